"""A concrete model and point at which a claim fails."""

import shlex
from dataclasses import dataclass
from typing import Any

from sympy import Expr, Lambda, Symbol

from symact.basis.basis import Basis
from symact.syntax.console import legible
from symact.syntax.text import as_typed, number_text, text
from symact.syntax.unicode import pretty


@dataclass(frozen=True)
class Counterexample:
    """`evaluate(sides[0], basis, at=at)` gives `lhs`, and likewise `rhs`.

    `sides` are those of the link that fails, with `functions` put in for unspecified ones.

    >>> from symact import check, evaluate
    >>> found = check("A(x) == 1 - i*adue(x)").counterexample
    >>> evaluate(found.sides[0], found.basis, at=found.at) == found.lhs != found.rhs
    True
    """

    basis: Basis
    at: dict[Symbol, Expr]
    sides: tuple[Expr, Expr]
    lhs: float
    rhs: float
    difference: float
    digits: int  # enough to see the difference
    functions: dict[str, Lambda]

    def _model(self) -> dict[str, str]:
        survival, rate, fractional = self.basis.survival, self.basis.i, self.basis.fractional
        found = {
            "survival": survival and as_typed(survival),
            "interest": rate is not None and number_text(rate),
            "given": fractional and fractional.name,
        }
        return {key: value for key, value in found.items() if value}

    def commands(self) -> list[str]:
        """The two commands that compute the sides."""
        options = [word for key, value in self._model().items() for word in (f"--{key}", value)]
        options += [
            word
            for name, value in self.at.items()
            for word in ("--at", f"{name}={number_text(value)}")
        ]
        options += ["--digits", str(self.digits)] if self.digits > 12 else []
        return [shlex.join(["symact", "eval", text(side), *options]) for side in self.sides]

    def to_dict(self) -> dict[str, Any]:
        """The keys `survival`, `interest`, `given` and `at` are the options of `symact eval`."""
        functions = {name: text(formula.expr) for name, formula in self.functions.items()}
        return {
            **self._model(),
            "at": {str(name): _plain(value) for name, value in self.at.items()},
            **({"functions": functions} if functions else {}),
            "sides": [text(side) for side in self.sides],
            "lhs": self.lhs,
            "rhs": self.rhs,
            "difference": self.difference,
            "commands": self.commands(),
        }

    def setting(self) -> str:
        model = self._model()
        parts = [model.get("survival"), model.get("given")]
        parts += [f"i = {model['interest']}"] if "interest" in model else []
        parts += [f"{name} = {number_text(value)}" for name, value in self.at.items()]
        parts += [f"{name}(t) = {text(formula.expr)}" for name, formula in self.functions.items()]
        return ", ".join(filter(None, parts))

    @legible
    def __str__(self) -> str:
        values = zip(self.sides, (self.lhs, self.rhs), strict=True)
        lines = [f"with {self.setting()}"] if self.setting() else []
        lines += [f"{pretty(side)} = {value:.10g}" for side, value in values]
        lines += [f"the difference is {self.difference:.3g}"] if self.digits > 12 else []
        return "\n".join(lines)


def _plain(value: Expr) -> int | float | str:
    """A JSON number where one is exact, and otherwise text."""
    if value.is_Integer:
        return int(value)
    shown = number_text(value)
    return float(shown) if value.is_Rational and repr(float(value)) == shown else shown
