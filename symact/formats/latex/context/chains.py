"""The links of one chain of relations, and the definitions and values that it leaves behind."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from sympy import Expr, S, Symbol, Tuple

from symact.formats.latex.causes import Cause, Doubt
from symact.formats.latex.context import models, phrases, premises, sides
from symact.formats.latex.context.conditions import RELATIONS
from symact.formats.latex.context.sides import Side
from symact.formats.latex.context.situation import Situation
from symact.formats.latex.documents.statements import Statement
from symact.formats.latex.judging import doubts
from symact.formats.latex.judging.link import Fact, Figures, Judgement, Link, Reading
from symact.formats.latex.layout.boxes import shown, within
from symact.formats.latex.reading import own
from symact.formats.latex.reading.models import Marks
from symact.formats.latex.reading.parts import letter_of
from symact.formats.latex.reading.reader import Reader
from symact.formats.latex.reading.scope import Choice, Definition
from symact.models.random_variables import is_random
from symact.notation.claims import Claim
from symact.notation.operations import replaced
from symact.notation.quantity import Quantity
from symact.notation.variables import AGES, DURATIONS, RATES, WHOLE, delta, i

EQUALITIES = ("=", ":=", r"\approx")
_STANDARD = {*AGES, *DURATIONS, *WHOLE, *RATES, "e", "omega", "mu"}
_LONGEST_LEAD = 250  # characters of prose after which a letter may have been given a new meaning
_MOST_PREMISES = 4  # earlier equations from which a link may follow
_MOST_NUMERALS = 24  # whose rounding is followed
_UNCLEAR_END = Doubt("it is not clear where the last side ends", Cause.BOUNDS)


@dataclass(frozen=True)
class Step:
    """A link between two sides of a chain, by their numbers."""

    first: int
    last: int
    content: Link | Judgement


class Chain:
    def __init__(
        self, statement: Statement, base: Link, reader: Reader, situation: Situation, marks: Marks
    ) -> None:
        self.base, self.situation = base, situation
        self.premises: list[tuple[Expr, str]] = []
        self.signs = [sign.text for sign in statement.signs]
        self.rows = [sides.row_of(side) for side in statement.sides]
        if statement.is_open_ended:
            self.rows[-1] = _UNCLEAR_END
        self.marks = Marks.of(row for row in self.rows if not isinstance(row, Doubt))
        self.readers, self.model_doubt = models.readers_for(reader, self.marks, marks)
        self.reader = self.readers[0]
        self.head = self._head()
        if self.head is None or self.head[1] in situation.definitions:
            situation.before_claim()
        definitions = {shape: each.definition for shape, each in situation.definitions.items()}
        self.readers = [replace(each, definitions=definitions) for each in self.readers]
        self.reader = self.readers[0]
        self.sides = [sides.read(row, self.reader) for row in self.rows]

    def _head(self) -> tuple[int, str, tuple[Symbol, ...]] | None:
        """The side that the chain may define, with its shape and parameters."""
        for place, sign in ((0, self.signs[0]), (len(self.signs), self.signs[-1])):
            row = self.rows[place]
            if sign not in ("=", ":=") or isinstance(row, Doubt):
                continue
            if not (found := own.head_of(row, self.reader)):
                continue
            side = sides.read(row, self.reader)
            is_letter = side.value is not None and side.value.is_Symbol
            if is_letter and str(side.value) in {*_STANDARD, *self.reader.names}:
                continue
            if side.value is None or is_letter or side.trace.guesses:
                is_new = found[0] not in self.situation.definitions
                return (place, *found) if is_new or not place else None
        return None

    def steps(self) -> Iterator[Step]:
        """A side that is not read is bridged: in a = b = c, a is then compared with c."""
        defines = self._defines()
        anchor, base = (
            0,
            self.base,
        )  # the last side that was read, if only equations have come since
        for number, sign in enumerate(self.signs, 1):
            is_read = self.sides[number].value is not None
            is_bridge = sign == "=" and self.sides[anchor].value is not None and is_read
            first = anchor if is_bridge else number - 1
            if sign in (*RELATIONS, *EQUALITIES):
                is_defining = defines and self.head is not None and self.head[0] in (first, number)
                role = doubts.DEFINITION if sign == ":=" or is_defining else base.role
                yield Step(first, number, self._link(first, number, sign, replace(base, role=role)))
            if sign == r"\approx":
                base = replace(base, may_be_approximate=True)
            if sign != "=" or is_read:
                anchor = number
        self._note_values()
        self.situation.premises = (*self.situation.premises, *self.premises)[-_MOST_PREMISES:]
        if defines:
            self._define()

    def _defines(self) -> bool:
        """A letter that is defined anew, and not one of which the chain says more."""
        if self.head is None:
            return False
        earlier, lead = self.situation.definitions.get(self.head[1]), self.situation.lead
        if earlier is None or not earlier.definition.is_firm or self.signs[0] == ":=":
            return True
        values = [side.value for side in self.sides[1:2] if side.value is not None]
        is_raw = any(is_random(value) for value in values) and not self.sides[1].trace.definitions
        is_changed = phrases.CHANGE.search(lead) or phrases.DEFINING.search(lead)
        is_far = len(lead) > _LONGEST_LEAD or (is_raw and not phrases.CONCLUDING.search(lead))
        is_setting = all(i not in each.free_symbols and not each.has(Quantity) for each in values)
        return bool(is_setting or is_changed or is_far or self.base.stated or self.base.role)

    def _define(self) -> None:
        assert self.head is not None
        place, shape, parameters = self.head
        head, run = self.sides[place].row, self._equal_to(place)
        name = (
            letter_of(head[0])[0]
            if head[0].text not in (r"\tilde", r"\hat")
            else str(replace(head[0], sub=(), sup=()))
        )
        if name == "K" and any(shown(side.row).startswith(r"\lceil") for side in run):
            self.situation.counts_year_of_death = True
        found = [side for side in run if side.value is not None]
        is_firm = bool(found) and (not place or self.signs[-1] == ":=")
        found = found or [
            s for side in run if (s := sides.anyhow(side, self.reader)).value is not None
        ]
        self.situation.doubt_definition(shape)
        for side in found[:1]:
            is_circular = any(
                box.text == head[0].text
                and box.rows == head[0].rows
                and box.sup == head[0].sup
                and bool(box.sub) == bool(head[0].sub)
                for box in within(side.row)
            )
            if side.value is None or side.value.is_number or is_circular or name in ("T", "K"):
                return
            is_firm &= not (
                _doubt_of(side) or self.base.doubt or self.model_doubt or self.marks.has_causes
            )
            is_firm &= not (
                self.base.may_be_approximate or self.base.stated or side.value.is_Symbol
            )
            self.situation.define(shape, Definition(name, parameters, side.value, is_firm))

    def _equal_to(self, place: int) -> list[Side]:
        """The sides that equations join to the first or the last, the nearest first."""
        signs, others = (
            (self.signs, self.sides[1:]) if not place else (self.signs[::-1], self.sides[-2::-1])
        )
        count = next((n for n, sign in enumerate(signs) if sign not in ("=", ":=")), len(signs))
        return others[:count]

    def _note_values(self) -> None:
        last, situation = self.sides[-1], self.situation
        if last.value is None or not last.value.is_number or not set(self.signs) <= set(EQUALITIES):
            return
        is_computed = any(s.value is not None and s.value.is_number for s in self.sides[:-1])
        if last.unit and (is_computed or len(self.sides) > 2):
            situation.results |= {numeral for numeral in last.trace.numerals if "." in numeral}
        is_rounded = last.unit and any(map(self._is_rounded, last.trace.numerals))
        first = self.sides[0]
        if self.head and not self.head[0] and self.head[1] in situation.definitions:
            first = sides.read(first.row, replace(self.reader, definitions={}))
        if first.value is not None and not first.value.is_number and not _doubt_of(first):
            rounding = last.unit / 2 if is_rounded else S.Zero
            situation.note(Fact(first.value, last.value, rounding, self.base.figures.is_given))

    def _is_rounded(self, numeral: str) -> bool:
        """A short decimal, or a rate such as 1.045, is exact unless it was computed."""
        is_long = "." in numeral and len(numeral.replace(".", "").lstrip("0")) > 2
        is_rate = re.fullmatch(r"1\.(0[0-9]([27]?5)?|1[0-9]?)|0\.0[0-9][27]5", numeral)
        return numeral in self.situation.results or bool(is_long and not is_rate)

    def _link(self, first: int, last: int, sign: str, base: Link) -> Link | Judgement:
        pair = self.sides[first], self.sides[last]
        base = replace(base, claim=replace(base.claim, relations=(RELATIONS.get(sign, "=="),)))
        base = replace(base, is_approximate=sign == r"\approx")
        problem = pair[1].problem or pair[0].problem
        if problem is None and self.head and not first and pair[0].value == pair[1].value:
            return Judgement("skipped", doubts.DEFINITION)  # to say it again proves nothing
        if problem is None:
            link = self._read_link(pair, base)
            return replace(
                link, others=(*self._with_force([Reading(link.claim), *link.others]), *link.others)
            )
        readings = [] if base.is_approximate else list(self._opaque(pair, base))
        readings += self._with_force(readings)
        if not readings:
            return Judgement("skipped", base.role) if base.role else Judgement.unread(problem)
        claim, words = readings[0].claim, readings[0].words
        return replace(
            base,
            claim=claim,
            words=words,
            others=tuple(readings[1:]),
            doubt=problem,
            is_opaque=True,
        )

    def _with_force(self, readings: list[Reading]) -> list[Reading]:
        """With the author's letter for the force of interest."""
        letter = self.situation.force
        return [
            Reading(
                replace(
                    claim, sides=tuple(replaced(side, {letter: delta}) for side in claim.sides)
                ),
                _joined(f"{letter} as the force of interest", words),
            )
            for claim, words in ((each.claim, each.words) for each in readings)
            if letter in Tuple(*claim.sides).free_symbols
        ]

    def _read_link(self, pair: tuple[Side, Side], base: Link) -> Link:
        used = [each for side in pair for each in side.trace.definitions]
        known = Tuple(*(each.value for each in used)).free_symbols
        both = set.intersection(*(set(_value(side).free_symbols) for side in pair))
        guesses = [guess.reason for side in pair for guess in side.trace.guesses]
        guesses += [
            f"{each.name.lstrip(chr(34))} as last defined" for each in used if not each.is_firm
        ]
        return replace(
            base,
            claim=_claim(pair, base),
            words=_joined(*guesses, models.in_words(self.reader, self.marks)),
            others=tuple(dict.fromkeys(self._other_readings(pair, base))),
            doubt=base.doubt or _doubt_of(pair[0]) or _doubt_of(pair[1]) or self.model_doubt,
            known=tuple(sorted(symbol.name for symbol in known & both)),
            has_contract=any(side.trace.has_contract for side in pair),
            is_defined=bool(used),
            figures=self._figures(pair, base),
        )

    def _again(self, pair: tuple[Side, Side], reader: Reader) -> tuple[Side, Side] | None:
        left, right = (sides.read(side.row, reader) for side in pair)
        return None if left.value is None or right.value is None else (left, right)

    def _other_readings(self, pair: tuple[Side, Side], base: Link) -> Iterator[Reading]:
        others = [(each, models.in_words(each, self.marks)) for each in self.readers[1:]]
        choices = dict.fromkeys(choice for side in pair for choice in side.trace.choices)
        others += [
            (replace(self.reader, choices=frozenset([each])), each.value) for each in choices
        ]
        if any(not each.is_firm for side in pair for each in side.trace.definitions):
            first = {shape: each.first for shape, each in self.situation.definitions.items()}
            others.append((replace(self.reader, definitions=first), "its symbols as first defined"))
            others.append((self._without_loose(), ""))
        for reader, words in others:
            if (again := self._again(pair, reader)) and _claim(again, base) != _claim(pair, base):
                yield Reading(_claim(again, base), words)
        if any(_doubt_of(side) for side in pair):
            yield from (r for r in self._opaque(pair, base) if r.claim != _claim(pair, base))

    def _without_loose(self) -> Reader:
        firm = {shape: each for shape, each in self.reader.definitions.items() if each.is_firm}
        return replace(self.reader, definitions=firm)

    def _opaque(self, pair: tuple[Side, Side], base: Link) -> Iterator[Reading]:
        """What holds whatever the unread symbols mean is proved all the same."""
        if base.claim.relations != ("==",):
            return
        bare = replace(
            self.reader, definitions={}, contract=None, choices=frozenset([Choice.OPAQUE])
        )
        full = self._again(pair, replace(self.reader, choices=bare.choices))
        is_plain = full and not any(s.trace.definitions or s.trace.has_contract for s in full)
        plain = full if is_plain else self._again(pair, bare)
        is_repeated = full and not is_plain and self.head and full[0].value == full[1].value
        claims = dict.fromkeys(
            _claim(each, base) for each in (full, plain) if each and not is_repeated
        )
        yield from (
            Reading(claim, Choice.OPAQUE.value) for claim in claims if doubts.is_balanced(claim)
        )
        if plain:
            claim = _claim(plain, base)
            yield from premises.consequences(claim, self.situation.premises)
            self.premises.append(
                (claim.sides[0] - claim.sides[1], " = ".join(shown(s.row) for s in pair))
            )

    def _figures(self, pair: tuple[Side, Side], base: Link) -> Figures:
        numerals = [numeral for side in pair for numeral in side.trace.numerals]
        computed = dict.fromkeys(n for side in pair if not side.unit for n in side.trace.numerals)
        rounded = [numeral for numeral in computed if self._is_rounded(numeral)][:_MOST_NUMERALS]
        nudged = []
        for numeral in rounded:
            if again := self._again(pair, replace(self.reader, nudged=numeral)):
                left, right = (_value(a if a.unit else b) for a, b in zip(pair, again, strict=True))
                nudged.append((left, right))
        is_number = all(_value(side).is_number for side in pair)
        return replace(
            base.figures,
            units=(pair[0].unit, pair[1].unit),
            nudged=tuple(nudged),
            has_decimals=any(
                "." in numeral and numeral.lstrip("0") not in (".5", ".25") for numeral in numerals
            ),
            has_percent=any(box.text == r"\%" for side in pair for box in within(side.row)),
            facts=()
            if is_number or not doubts.may_be_numeric(_claim(pair, base), self.situation.facts)
            else self.situation.facts,
        )


def _value(side: Side) -> Expr:
    assert side.value is not None
    return side.value


def _claim(pair: tuple[Side, Side], base: Link) -> Claim:
    return replace(base.claim, sides=tuple(map(_value, pair)))


def _joined(*words: str) -> str:
    return "; ".join(dict.fromkeys(filter(None, words)))


def _doubt_of(side: Side) -> Doubt | None:
    for guess in side.trace.guesses:
        return Doubt(f"it does not hold with {guess.reason}, which is a guess", guess.cause)
    for each in side.trace.definitions:
        if not each.is_firm:
            name = each.name.lstrip('"')
            return Doubt(f"{name} may no longer mean what it was defined as", Cause.SYMBOL)
    return None
