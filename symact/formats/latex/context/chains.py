"""The links of one chain of relations."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sympy import Tuple

from symact.formats.latex.causes import Cause, Doubt
from symact.formats.latex.context import definitions, models, sides, values
from symact.formats.latex.context.conditions import RELATIONS
from symact.formats.latex.context.readings import Readings, joined
from symact.formats.latex.context.sides import Pair
from symact.formats.latex.context.situation import Situation
from symact.formats.latex.documents.statements import Statement
from symact.formats.latex.judging import doubts
from symact.formats.latex.judging.link import Judgement, Link
from symact.formats.latex.reading.models import Marks
from symact.formats.latex.reading.reader import Reader

_EQUALITIES = ("=", ":=", r"\approx")
_MOST_PREMISES = 4  # earlier equations from which a link may follow
_UNCLEAR_END = Doubt("it is not clear where the last side ends", Cause.BOUNDS)
_OWN_INEQUALITY = Doubt("it may hold only in the author's setting", Cause.CONDITION)


@dataclass(frozen=True)
class Step:
    """A link between two sides of a chain, by their numbers."""

    first: int
    last: int
    content: Link | Judgement


class Chain:
    """`base` holds what all its links share."""

    def __init__(
        self, statement: Statement, base: Link, reader: Reader, situation: Situation, nearby: Marks
    ) -> None:
        self.base, self.situation = base, situation
        self.signs = [sign.text for sign in statement.signs]
        rows = [sides.row_of(side) for side in statement.sides]
        if statement.is_open_ended:
            rows[-1] = _UNCLEAR_END
        self.marks = Marks.of(row for row in rows if not isinstance(row, Doubt))
        readers, self.model_doubt = models.readers_for(reader, self.marks, nearby)
        self.head = definitions.head_of(rows, self.signs, readers[0], situation)
        if self.head is None or self.head.shape in situation.definitions:
            situation.before_claim()
        known = {shape: each.definition for shape, each in situation.definitions.items()}
        self.reader, *others = (replace(each, definitions=known) for each in readers)
        self.sides = [sides.read(row, self.reader) for row in rows]
        named = [(each, models.in_words(each, self.marks)) for each in others]
        self.readings = Readings(self.reader, named, situation, self.head is not None)

    def steps(self) -> Iterator[Step]:
        """A side that is not read is bridged: in a = b = c, a is then compared with c."""
        base, defined = self.base, self._defined()
        anchor = 0  # the last side that was read, if only equations have come since
        for number, sign in enumerate(self.signs, 1):
            is_read = self.sides[number].value is not None
            is_bridge = sign == "=" and self.sides[anchor].value is not None and is_read
            first = anchor if is_bridge else number - 1
            if sign in (*RELATIONS, *_EQUALITIES):
                is_defining = sign == ":=" or (defined and defined.place in (first, number))
                link = replace(base, role=doubts.DEFINITION if is_defining else base.role)
                yield Step(first, number, self._link(first, number, sign, link))
            if sign == r"\approx":
                base = replace(base, may_be_approximate=True)
            if sign != "=" or is_read:
                anchor = number
        self._leave_behind(defined)

    def _defined(self) -> definitions.Head | None:
        if self.head and self.head.place and self.sides[-2].value is None and self.signs[-1] == "=":
            return None
        is_marked = self.signs[0] == ":=" or self.base.stated or self.base.role
        if self.head and (
            is_marked or definitions.is_anew(self.head, self.sides[1], self.situation)
        ):
            return self.head
        return None

    def _leave_behind(self, defined: definitions.Head | None) -> None:
        situation, base, chain = self.situation, self.base, list(self.sides)
        situation.premises = (*situation.premises, *self.readings.equations)[-_MOST_PREMISES:]
        if self.head and not self.head.place and self.head.shape in situation.definitions:
            chain[0] = sides.read(chain[0].row, replace(self.reader, definitions={}))
        if set(self.signs) <= set(_EQUALITIES):
            values.note(chain, base.figures.is_given, situation)
        if defined is None:
            return
        signs, chain = (self.signs[::-1], chain[::-1]) if defined.place else (self.signs, chain)
        count = next((n for n, sign in enumerate(signs) if sign not in ("=", ":=")), len(signs))
        is_open = base.doubt or base.may_be_approximate or base.stated or self.model_doubt
        is_firm = not (is_open or self.marks.has_causes or (defined.place and signs[0] != ":="))
        equals = chain[1 : count + 1]
        definitions.define(defined, chain[0].row[0], equals, is_firm, self.reader, situation)

    def _link(self, first: int, last: int, sign: str, base: Link) -> Link | Judgement:
        pair = self.sides[first], self.sides[last]
        claim = replace(base.claim, relations=(RELATIONS.get(sign, "=="),))
        base = replace(base, claim=claim, is_approximate=sign == r"\approx")
        if (problem := pair[1].problem or pair[0].problem) is None:
            if self.head and not first and pair[0].value == pair[1].value:
                return Judgement("skipped", doubts.DEFINITION)  # to say it again proves nothing
            link = self._read(pair, base)
            return replace(link, figures=values.figures_of(pair, link, self.reader, self.situation))
        if base.is_approximate or not (found := self.readings.of_unread(pair, claim)):
            return Judgement("skipped", base.role) if base.role else Judgement.unread(problem)
        base = replace(base, claim=found[0].claim, words=found[0].words, others=tuple(found[1:]))
        return replace(base, doubt=problem, is_opaque=True)

    def _read(self, pair: Pair, base: Link) -> Link:
        left, right = sides.values(pair)
        claim = replace(base.claim, sides=(left, right))
        used = [each for side in pair for each in side.trace.definitions]
        known = Tuple(*(each.value for each in used)).free_symbols
        guesses = [guess.reason for side in pair for guess in side.trace.guesses]
        guesses += [f"{each.title} as last defined" for each in used if not each.is_firm]
        doubt = base.doubt or pair[0].doubt or pair[1].doubt or self.model_doubt
        return replace(
            base,
            claim=claim,
            words=joined(*guesses, models.in_words(self.reader, self.marks)),
            others=tuple(self.readings.of_read(pair, claim)),
            doubt=doubt or (_OWN_INEQUALITY if used and claim.relations != ("==",) else None),
            known=tuple(sorted(map(str, known & left.free_symbols & right.free_symbols))),
            has_contract=any(side.trace.has_contract for side in pair),
            is_defined=bool(used),
        )
