"""A result as a chapter states it, and the assumptions that a chapter states for all results."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from sympy import Tuple

from symact.deriving.conditions import is_implied, is_model, ranges
from symact.deriving.derivation import Derivation
from symact.errors import SymactError
from symact.notation.claims import Claim, Hypotheses
from symact.proof.checking import read_claim, read_given
from symact.proof.domain import Domain
from symact.proof.verdict import Verdict
from symact.publish import working
from symact.publish.blocks import Piece, Prose
from symact.publish.prose import proved
from symact.publish.provisos import PREMISES, Provisos, premise_of, scope
from symact.syntax.parser import parse_any
from symact.syntax.written import as_typed_in, written

UNPROVED = "Stated without proof."
CHECKED = "Stated without proof; symact has checked it."


def as_typed(claim: Claim, source: Any, functions: Iterable[str]) -> Claim:
    """With its terms in the author's order."""
    typed = as_typed_in(source, functions)
    sides = tuple(written(side, typed) for side in claim.sides) if typed else claim.sides
    return Claim(sides, claim.relations)


@dataclass(frozen=True)
class Theorem:
    claim: Claim
    provisos: Provisos
    result: Derivation
    verdict: Verdict | None = None  # if it came as a claim

    @classmethod
    def of(cls, source: Any, functions: tuple[str, ...], standing: Provisos) -> "Theorem":
        if isinstance(source, Derivation):
            if not source.steps:
                raise SymactError("this derivation has no link yet")
            # A standing condition may reach beyond the range that a variable had in the proof.
            own = (c for c in ranges(source.lhs, source.rhs) if is_implied(c, source.conditions))
            widened = (c for c in own if not is_implied(c, standing.conditions))
            provisos = Provisos((*source.conditions, *widened), source._premises, source._assumed)
            return cls(working.statement_of(source), provisos, source)
        claim = read_claim(parse_any(source, functions) if isinstance(source, str) else source)
        variables = Tuple(*claim.sides).free_symbols
        given = [c for c in standing.conditions if is_model(c) or c.free_symbols <= variables]
        verdict = proved(claim, given)
        shown = as_typed(verdict._statement, source, functions)
        provisos = Provisos(verdict.conditions, verdict.premises)
        return cls(shown, provisos, Derivation._of(verdict), verdict)

    def statement(self, standing: Provisos) -> tuple[Piece, ...]:
        return working.stated([(self.claim, self.provisos.beyond(standing))])

    def standing(self, standing: Provisos) -> Prose:
        """What the statement leaves to the chapter."""
        shown = self.provisos.beyond(standing)
        words = self.provisos.beyond(shown).in_words() if standing != Provisos() else ()
        return ("Here ", *words, ".") if words else ()

    def proof(self, earlier: list[Derivation], steps: bool | None) -> tuple[Piece, ...]:
        if self.verdict is None:
            return working.filled_in(self.result)
        if steps is None:
            return working.found_for(self.verdict, earlier)
        return working.automatic(self.verdict, earlier) if steps else ()

    def mark(self, proof: tuple[Piece, ...]) -> str:
        return "" if proof else CHECKED


def assumptions(
    results: Iterable[Any], given: Any, premises: Any, standing: Provisos, throughout: str
) -> tuple[Provisos, tuple[Piece, ...]]:
    """New standing assumptions, and their statement."""
    names = premises.replace(",", " ").split() if isinstance(premises, str) else list(premises)
    if unknown := [name for name in names if name not in PREMISES]:
        raise SymactError(f"a premise is one of {', '.join(PREMISES)}, not {unknown[0]!r}")
    if not all(isinstance(result, Derivation) for result in results):
        raise SymactError("assume() takes derivations, whose premises it states; or use given=")
    stated = Hypotheses.of(read_given(given)[0])
    Domain.of((), Hypotheses.of([*standing.conditions, *stated]))  # they must not contradict
    plain = Provisos(tuple(stated), tuple(PREMISES[name] for name in names))
    every = dict.fromkeys(each for result in results for each in result._assumed)
    assumed = tuple(each for each in every if each not in standing.assumed)
    if not assumed and plain == Provisos():
        raise SymactError("there is nothing new to assume")
    shown: list[Piece] = []
    if assumed:
        rows = ((working.chain(premise_of(a)), scope(a, standing | plain)) for a in assumed)
        shown.append(working.side_by_side(rows))
    if words := plain.in_words():
        shown.append((f"Throughout this {throughout}, ", *words, "."))
    return plain | Provisos(assumed=assumed), tuple(shown)
