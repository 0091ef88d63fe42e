"""What one cell says: a number under either decimal mark, an age, or nothing."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from symact.limits import MAX_TABLE_AGE


class Stored(str):
    """A number that a workbook or XML holds as a number: its point is a decimal point."""

    __slots__ = ()


class Age(NamedTuple):
    years: int
    is_open: bool = False  # "110+"


def _spelling(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?P<by>[{group} '])[0-9]{{3}}(?:(?P=by)[0-9]{{3}})*"
    fraction = r"[0-9]*|(?:[0-9]{3} )+[0-9]{1,3}"
    return re.compile(
        rf"(?P<sign>[-+]?)(?=[{mark}]?[0-9])(?P<whole>{whole})?(?:[{mark}](?P<part>{fraction}))?"
        r"(?:[eE](?P<power>[-+]?[0-9]{1,3}))? ?(?P<unit>[%‰]?)"
    )


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}
_PLAIN = str.maketrans("−\xa0\u202f\u2009’·．０１２３４５６７８９", "-   '..0123456789", "\u200b")
_SHIFTS = {"": 0, "%": 2, "‰": 3}
_LONGEST = 60
_MISSING = re.compile(r"(?i)[-–—.…:*/x ]*|n/?a|n\.a\.|nan|null|none|#n/a")
TOTAL = re.compile(
    r"(?i)(grand |sub)?(totals?|totale|totaal|totalt|sum|summe|gesamt|insgesamt|all ages):?"
)

_YEARS = (
    r"(?:years?(?: old)?|yrs?|y|jahre?|jahrige?|ans?|ann[oi]|anos?|ani|jaar|ar|ara|vuotta|v"
    r"|lata?|let|rok[uy]?|rokov|ev|eves|yas|godin[ae]?|aastat?|gadi|metai|tahun|tuoi)\.?"
)
_AND_OVER = (
    r"\+|〜|plus|w|"
    r"(?:and|or|&|und|u\.|oder|et|ou|e|y|o|of|en|och|og|eller"
    r"|ja|i|a) ?"
    r"(?:over|older|above|more|up|mehr|alter|plus|oltre|piu|mas|mais|ouder|meer|aldre|derover|mer"
    r"|yli|wiecej|vice|viac)"
)
_AGE = re.compile(
    rf"(?:age |y|(?P<from>>= ?|≥ ?|y_ge))?\[?(?P<age>[0-9]{{1,3}})(?:[.,]0+)?\]?(?: ?{_YEARS})?"
    rf"(?: ?(?:[-–—~]|to|bis(?: unter)?|a|tot) ?(?P<to>[0-9]{{1,3}})"
    rf"| ?(?P<over>{_AND_OVER}|[-–~]))?"
    rf"(?: ?{_YEARS})?(?: ?(?P<after>{_AND_OVER}))?(?: ?(?:\*+|\([a-z0-9]\)|\[[a-z0-9 ]+\]))?\.*"
)
_INFANT = re.compile(
    r"(?:<|y_lt|under|less than|unter|moins d[e']|meno di|menos de|menor(?:es)? de|jonger dan)"
    rf" ?(?:1|one|un)(?: ?{_YEARS})?"
)
# A dash that was lost in saving becomes "?", or up to three signs of another encoding.
_LOST_DASH = re.compile(r"([0-9]{1,3}) ?(?:[?_]|[^\x00-\x7f\s·’．]|â[^0-9]{2}) ?([0-9]{1,3})")
_OTHER_SCRIPT = re.compile(
    r"(?:만 ?|满|満)?([0-9]{1,3}) ?([\u0370-\u1dff\u3040-\ud7af. ]{1,24}[+~～〜]?)"
)
_OVER_IN_SCRIPT = re.compile(
    r"[+~～〜]|이상|以上|старш|более|выше|більше|повече|άνω|فأكثر|ומעלה|ขึ้นไป"
)
_PART_OF_YEAR = re.compile(
    r"(?i)[-0-9 ]+(?:[週周月日天주월일]|[ヶかカ个個]月|개월|мес|нед|дн|day|week|month"
    r"|tag|woche|monat|jour|semaine|mois|d[ií]a|semana|mes).*"
)


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Text without case, accents and spare spaces."""
    return unaccented(text).casefold().replace("ø", "o").replace("æ", "ae")


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.replace("’", "'"))
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def number(text: str, mark: str) -> Decimal | None:
    """The number in a cell whose decimal mark is `mark`, with the digits as they are written."""
    if len(text) > _LONGEST:
        return None
    spelling = _SPELLINGS["." if isinstance(text, Stored) else mark]
    found = spelling.fullmatch(text.translate(_PLAIN).strip())
    if found is None:
        return None
    whole, part = (re.sub("[^0-9]", "", found[name] or "") for name in ("whole", "part"))
    power = int(found["power"] or 0) - _SHIFTS[found["unit"]]
    return Decimal(f"{found['sign']}{whole or 0}.{part}e{power}")


def is_number(text: str) -> bool:
    plain = text.translate(_PLAIN).strip()
    return len(text) <= _LONGEST and any(s.fullmatch(plain) for s in _SPELLINGS.values())


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))


def unflagged(text: str) -> str:
    """Statistical offices put a star or a letter after an estimated or provisional figure."""
    if text[-1:].isdigit() or len(text) > _LONGEST:
        return text
    return re.sub(r"(?<=[0-9])(?: ?\*+| [bdepru]{1,3})$", "", text)


def decimal_marks(texts: Iterable[str]) -> list[str]:
    """The marks that some cell needs as its decimal mark, the most needed first."""
    votes = {".": 0, ",": 0}
    for text in texts:
        if not isinstance(text, Stored) and not text.isdigit():
            possible = [mark for mark in votes if number(text, mark) is not None]
            if len(possible) == 1:
                votes[possible[0]] += 1
    return sorted(filter(votes.__getitem__, votes), key=votes.__getitem__, reverse=True)


@lru_cache(maxsize=4096)
def age_in(text: str) -> Age | None:
    """The age of a row. A group, such as "0-1" or "100 and over", counts as its lower bound."""
    if len(text) > _LONGEST:
        return None
    # Folding would turn a raised footnote mark into one more digit.
    words = folded(re.sub("[⁰¹²³⁴-⁹]+[)⁾]?", "", text))
    if _INFANT.fullmatch(words):
        return Age(0)
    if (lost := _LOST_DASH.fullmatch(text)) and int(lost[2]) > int(lost[1]):
        words = f"{lost[1]}-{lost[2]}"
    elif (unit := _OTHER_SCRIPT.fullmatch(text.translate(_PLAIN))) and not is_part_of_year(text):
        words = unit[1] + "+" * bool(_OVER_IN_SCRIPT.search(unit[2]))
    found = _AGE.fullmatch(words)
    if found is None or int(found["age"]) > MAX_TABLE_AGE:
        return None
    years = int(found["age"])
    is_wide = int(found["to"] or 0) > years + 1
    return Age(years, is_wide or any(found.group("from", "over", "after")))


def is_part_of_year(text: str) -> bool:
    """Whether a cell counts days, weeks or months."""
    return bool(_PART_OF_YEAR.fullmatch(text))


def quoted(text: str) -> str:
    """Users' text in a message."""
    words = " ".join(text.split())
    return repr(words if len(words) <= 80 else words[:77] + "...")
