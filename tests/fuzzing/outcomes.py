"""What became of a case."""

from dataclasses import dataclass

KINDS = {
    "A": "the verdict is about something other than what it shows",
    "B": "a proof that fails at an edge",
    "C": "a counterexample that is none",
    "D": "a sum or an integral that misses part of its range",
    "E": "a formula handed out without its conditions",
    "F": "a value that depends on spelling",
    "G": "SymPy behaves otherwise than was assumed",
    "H": "no answer, or a false reason",
    "V": "another wrong value",
}


@dataclass(frozen=True)
class Outcome:
    name: str
    compared: int = 0  # values that were set against an independent one
    refused: int = 0  # values that brute force has, and symact would not give


class Disagreement(Exception):
    def __init__(self, kind, call, finding):
        super().__init__(f"{kind}: {call}  # {finding}")
        self.kind = kind


def shown(point):
    return "{" + ", ".join(f"'{name}': {_typed(value)}" for name, value in point.items()) + "}"


def _typed(value):
    return repr(value) if isinstance(value, int) else repr(float(value))
