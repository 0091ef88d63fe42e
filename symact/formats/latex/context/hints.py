"""Comments that guide the check."""

import re
from dataclasses import dataclass, replace
from typing import Any

from sympy import Basic, Expr

from symact.errors import SymactError
from symact.formats.latex.reading.formulas import knowing
from symact.formats.latex.reading.reader import Reader
from symact.notation.contracts.standard import StandardContract
from symact.syntax.parser import parse, parse_conditions

_USAGE = (
    "expected skip, off, on, given CONDITIONS, assume CONDITIONS, LETTER = FORMULA, "
    "contract CONTRACT, causes LABELS, transitions PAIRS or K is the year of death"
)


@dataclass(frozen=True)
class Guidance:
    standing: Reader = Reader()
    everywhere: tuple[Basic, ...] = ()  # from the command line
    assumed: tuple[Basic, ...] = ()
    is_off: bool = False
    given: tuple[Basic, ...] = ()  # these two hold for one formula
    skips: bool = False

    @property
    def conditions(self) -> tuple[Basic, ...]:
        return self.everywhere + self.assumed + self.given

    @property
    def reader(self) -> Reader:
        return knowing(self.standing, self.conditions)

    def spent(self) -> "Guidance":
        return replace(self, given=(), skips=False)

    def after(self, hint: str) -> "Guidance":
        verb, _, rest = hint.strip().partition(" ")
        if verb.rstrip(":,") == "skip":
            return replace(self, skips=True)
        if verb in ("off", "on"):
            return replace(self, is_off=verb == "off")
        if verb in ("given", "assume"):
            conditions, functions = ([], set()) if rest == "nothing" else parse_conditions(rest)
            reader = replace(self.standing, functions=self.standing.functions | functions)
            if verb == "given":
                return replace(self, standing=reader, given=(*self.given, *conditions))
            return replace(self, standing=reader, assumed=tuple(conditions))
        if verb in ("contract", "causes", "transitions") and not rest.startswith("="):
            return replace(self, standing=replace(self.standing, **{verb: _model(verb, rest)}))
        if hint.split() == ["K", "is", "the", "year", "of", "death"]:
            return replace(self, standing=replace(self.standing, counts_year_of_death=True))
        meaning = re.fullmatch(r"\\?([A-Za-z]+)_?\{?([0-9]*)\}?\s*=(.+)", hint.strip())
        if meaning is None or not isinstance(value := parse(meaning[3]), Expr):
            raise SymactError(_USAGE)
        names = {**self.standing.names, meaning[1] + meaning[2]: value}
        return replace(self, standing=replace(self.standing, names=names))


def _model(verb: str, words: str) -> Any:
    if words == "nothing":
        return None if verb == "contract" else ()
    if verb == "contract":
        if not isinstance(contract := parse(words), StandardContract):
            raise SymactError("expected a standard contract, such as endowment(x, n)")
        return contract
    labels = sorted(set(words.replace(",", " ").split()))
    form = r"\w+" if verb == "causes" else r"([0-9a-z])(?!\1)[0-9a-z]"
    if not labels or not all(re.fullmatch(form, label) for label in labels):
        raise SymactError(f"expected {verb} such as {'1, 2' if verb == 'causes' else '01, 02'}")
    return tuple(labels if verb == "causes" else map(tuple, labels))
