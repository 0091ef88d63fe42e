"""The assumptions that hold at one place of a document."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from symact.formats.latex.context import phrases
from symact.formats.latex.judging.link import IN_GENERAL, LIFELONG, NO_INTEREST

BLOCK = 99  # the level of an example or a theorem, below all headings
_FRACTIONAL = {"udd", "constant_force", "balducci"}
_LAWS = {"DeMoivre", "Gompertz", "Makeham", LIFELONG}


@lru_cache(maxsize=64)
def named_in(words: str) -> tuple[frozenset[str], frozenset[str]]:
    """The assumptions that some words state, and those that they give up."""
    plain = phrases.FORCE_OF_INTEREST.sub(" ", words)
    found = {
        name
        for name, spelling in phrases.ASSUMPTIONS.items()
        if spelling.search(plain if name == "constant_force" else words)
    }
    if "constant_force" in found and not phrases.WITHIN_YEARS.search(words):
        found.add(LIFELONG)
    if "udd" in found and re.search(r"omega|ω", words):
        found.add("DeMoivre")
    ended = set(found) if phrases.NEGATION.search(words) else set()
    ended |= (
        {NO_INTEREST} if phrases.SOME_INTEREST.search(words) and NO_INTEREST not in found else set()
    )
    if phrases.VARYING_FORCE.search(plain) and "constant_force" not in found:
        ended |= {LIFELONG, "constant_force"}
    if phrases.IN_GENERAL.search(words) and not found - ended:
        return frozenset([IN_GENERAL]), frozenset(ended)
    return frozenset(found - ended), frozenset(ended)


def _rivals(names: frozenset[str]) -> set[str]:
    if IN_GENERAL in names:
        return _FRACTIONAL | _LAWS
    found = {IN_GENERAL} if names - {NO_INTEREST} else set()
    found |= _FRACTIONAL | {LIFELONG} if names & _FRACTIONAL else set()
    return found | (_LAWS if names & _LAWS else set())


@dataclass(frozen=True)
class Assumptions:
    """Each event lasts until a heading of its level, and the later one prevails."""

    events: tuple[tuple[int, frozenset[str], frozenset[str]], ...] = ()

    def after(self, words: str, level: int) -> "Assumptions":
        stated, ended = named_in(words)
        if not (stated or ended):
            return self
        return replace(self, events=(*self.events[-50:], (level, stated, ended)))

    def above(self, level: int) -> "Assumptions":
        return Assumptions(tuple(event for event in self.events if event[0] < level))

    def names(self, *local: str) -> frozenset[str]:
        """With the `local` sentences on top."""
        found: set[str] = set()
        for stated, ended in [*(event[1:] for event in self.events), *map(named_in, local)]:
            found = (found - ended - _rivals(stated)) | stated
        return frozenset(found)
