"""Which heading of a file stands for which of the wanted columns."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from symact.errors import SymactError
from symact.formats.cells import folded


def words_of(heading: str) -> str:
    """A heading without case, accents and punctuation: "Birth_Date" gives "birth date"."""
    return " ".join(re.findall(r"[^\W_]+|[%‰]", folded(heading)))


@dataclass(frozen=True)
class Wanted:
    """The columns that a reader looks for, by their names.

    `usual` has a pattern of words for each name, or None where the heading is the name itself.
    `given` has the headings that the user names. `ignored` matches what a heading may add.
    """

    usual: Mapping[str, str | None]
    given: Mapping[str, str] = field(default_factory=dict)
    ignored: str = "$^"

    @classmethod
    def named(cls, names: Iterable[str], given: Mapping[str, str] | None = None) -> "Wanted":
        return cls(dict.fromkeys(names), given or {})

    def places(self, header: Sequence[str]) -> dict[str, list[int]]:
        """For each name that the header has, the columns that fit it best."""
        headings = [heading.strip(' "\xa0\t')[:200] for heading in header]
        found = {name: self._spelled(name, headings) for name in self.usual}
        taken = {place for places in found.values() for place in places}
        for name, pattern in self.usual.items():
            if pattern is not None and name not in self.given:
                fitting = (p for p, heading in enumerate(headings) if self._fits(pattern, heading))
                found[name] = [place for place in fitting if place not in taken]
        return {name: places for name, places in found.items() if places}

    def single(self, header: Sequence[str], file: str) -> dict[str, int]:
        """As `places`, where no name may fit twice."""
        found = self.places(header)
        for name, places in found.items():
            if len(places) > 1:
                raise SymactError(f"{file} has two columns named {name}")
        return {name: places[0] for name, places in found.items()}

    def _spelled(self, name: str, headings: list[str]) -> list[int]:
        """Spelling is free, unless it alone tells two names apart, as s and S."""
        if name not in self.given and self.usual[name] is not None:
            return []
        wanted = self.given.get(name, name)
        exact = [place for place, heading in enumerate(headings) if heading == wanted]
        others = {self.given.get(other, other) for other in self.usual} - {wanted}
        if exact or not _letters(wanted) or _letters(wanted) in map(_letters, others):
            return exact
        return [p for p, heading in enumerate(headings) if _letters(heading) == _letters(wanted)]

    def _fits(self, pattern: str, heading: str) -> bool:
        plain = folded(heading).replace("_", " ").replace(".", " ")
        words = words_of(re.sub(self.ignored, " ", plain))
        return any(re.fullmatch(pattern, each) for each in (words, words.replace(" ", "")))


def _letters(heading: str) -> str:
    # In "x+1" or "n-t" a sign is no punctuation.
    return (
        heading if re.search(r"(?<!\w)\w ?[-+*/]", heading) else words_of(heading).replace(" ", "")
    )


def listed_headings(header: Sequence[str]) -> str:
    return ", ".join(heading.strip()[:30] for heading in header[:20])
