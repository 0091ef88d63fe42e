"""The numbers of a worked example: which are rounded, and which values they give."""

import re
from dataclasses import replace

from sympy import S

from symact.formats.latex.context import sides
from symact.formats.latex.context.sides import Pair, Side
from symact.formats.latex.context.situation import Situation
from symact.formats.latex.judging import doubts
from symact.formats.latex.judging.link import Fact, Figures, Link
from symact.formats.latex.layout.boxes import within
from symact.formats.latex.reading.reader import Reader

_MOST_NUMERALS = 24  # whose rounding is followed
_RATE = re.compile(r"1\.(0[0-9]([27]?5)?|1[0-9]?)|0\.0[0-9][27]5")


def _is_rounded(numeral: str, situation: Situation) -> bool:
    """A short decimal, or a rate such as 1.045, is exact unless it was computed."""
    is_long = "." in numeral and len(numeral.replace(".", "").lstrip("0")) > 2
    return numeral in situation.results or (is_long and not _RATE.fullmatch(numeral))


def figures_of(pair: Pair, link: Link, reader: Reader, situation: Situation) -> Figures:
    numerals = [numeral for side in pair for numeral in side.trace.numerals]
    inputs = dict.fromkeys(each for side in pair if not side.unit for each in side.trace.numerals)
    nudged = []
    for numeral in [each for each in inputs if _is_rounded(each, situation)][:_MOST_NUMERALS]:
        if again := sides.both(pair, replace(reader, nudged=numeral)):
            left, right = (old if old.unit else new for old, new in zip(pair, again, strict=True))
            nudged.append(sides.values((left, right)))
    is_arithmetic = all(side.is_number for side in link.claim.sides)
    has_facts = not is_arithmetic and doubts.may_be_numeric(link.claim, situation.facts)
    return replace(
        link.figures,
        units=(pair[0].unit, pair[1].unit),
        nudged=tuple(nudged),
        has_decimals=any(
            "." in each and each.lstrip("0") not in (".5", ".25") for each in numerals
        ),
        has_percent=any(box.text == r"\%" for side in pair for box in within(side.row)),
        facts=situation.facts if has_facts else (),
    )


def note(chain: list[Side], is_given: bool, situation: Situation) -> None:
    """A chain of equations that ends in a number gives the value of its first side."""
    first, last = chain[0], chain[-1]
    if last.value is None or not last.value.is_number:
        return
    is_computed = len(chain) > 2 or (first.value is not None and first.value.is_number)
    if last.unit and is_computed:
        situation.results |= {numeral for numeral in last.trace.numerals if "." in numeral}
    if first.value is not None and not first.value.is_number and not first.doubt:
        is_rounded = any(_is_rounded(numeral, situation) for numeral in last.trace.numerals)
        situation.note(
            Fact(first.value, last.value, last.unit / 2 if is_rounded else S.Zero, is_given)
        )
