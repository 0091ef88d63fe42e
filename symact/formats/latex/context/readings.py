"""The less likely readings of a link. Each can prove it, and none can refute it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from sympy import Expr, Tuple

from symact.formats.latex.context import premises, sides
from symact.formats.latex.context.sides import Pair
from symact.formats.latex.context.situation import Situation
from symact.formats.latex.judging import doubts
from symact.formats.latex.judging.link import Reading
from symact.formats.latex.layout.boxes import shown
from symact.formats.latex.reading.reader import Reader
from symact.formats.latex.reading.scope import Choice
from symact.notation.claims import Claim
from symact.notation.operations import replaced
from symact.notation.variables import delta


def joined(*words: str) -> str:
    return "; ".join(dict.fromkeys(filter(None, words)))


@dataclass
class Readings:
    reader: Reader
    models: list[tuple[Reader, str]]  # for other causes or transitions, with the words for them
    situation: Situation
    has_head: bool
    equations: list[tuple[Expr, str]] = field(default_factory=list)  # of this chain, in own symbols

    def of_read(self, pair: Pair, claim: Claim) -> list[Reading]:
        found = [
            Reading(replace(claim, sides=sides.values(again)), words)
            for reader, words in self._readers(pair)
            if (again := sides.both(pair, reader))
        ]
        found += self._opaque(pair, claim) if any(side.doubt for side in pair) else []
        found = [*self._with_force([Reading(claim), *found]), *found]
        return list(dict.fromkeys(each for each in found if each.claim != claim))

    def of_unread(self, pair: Pair, claim: Claim) -> list[Reading]:
        found = list(self._opaque(pair, claim))
        return found + self._with_force(found)

    def _readers(self, pair: Pair) -> Iterator[tuple[Reader, str]]:
        yield from self.models
        if self.reader.counts_year_of_death and any("K" in shown(side.row) for side in pair):
            yield replace(self.reader, counts_year_of_death=False), "K as the curtate lifetime"
        for choice in dict.fromkeys(each for side in pair for each in side.trace.choices):
            yield replace(self.reader, choices=frozenset([choice])), choice.value
        if any(not each.is_firm for side in pair for each in side.trace.definitions):
            first = {shape: each.first for shape, each in self.situation.definitions.items()}
            firm = {shape: each for shape, each in self.reader.definitions.items() if each.is_firm}
            yield replace(self.reader, definitions=first), "its symbols as first defined"
            yield replace(self.reader, definitions=firm), ""

    def _with_force(self, readings: list[Reading]) -> list[Reading]:
        """With the author's letter for the force of interest."""
        letter, found = self.situation.force, []
        for each in (r for r in readings if letter in Tuple(*r.claim.sides).free_symbols):
            both = tuple(replaced(side, {letter: delta}) for side in each.claim.sides)
            words = joined(f"{letter} as the force of interest", each.words)
            found.append(Reading(replace(each.claim, sides=both), words))
        return found

    def _opaque(self, pair: Pair, claim: Claim) -> Iterator[Reading]:
        """What holds whatever the unread symbols mean is proved all the same."""
        if claim.relations != ("==",):
            return
        reader = replace(self.reader, choices=frozenset([Choice.OPAQUE]))
        full = plain = sides.both(pair, reader)
        if not full or any(side.trace.definitions or side.trace.has_contract for side in full):
            plain = sides.both(pair, replace(reader, definitions={}, contract=None))
            if full and self.has_head and full[0].value == full[1].value:
                return  # to say a definition again proves nothing
        for both in dict.fromkeys(sides.values(each) for each in (full, plain) if each):
            if doubts.is_balanced(found := replace(claim, sides=both)):
                yield Reading(found, Choice.OPAQUE.value)
        if plain:
            left, right = sides.values(plain)
            found = replace(claim, sides=(left, right))
            yield from premises.consequences(found, self.situation.premises)
            self.equations.append((left - right, " = ".join(shown(side.row) for side in pair)))
