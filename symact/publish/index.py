"""The order of an index of notation: by the main letter, Latin before Greek."""

import unicodedata
from typing import Any

from symact.notation.quantity import Quantity
from symact.syntax.unicode import UnicodePrinter, pretty


def sort_key(symbol: Any) -> str:
    shown = symbol if isinstance(symbol, str) else pretty(symbol)
    if isinstance(symbol, Quantity):
        glyph = symbol.notation()
        shown = UnicodePrinter().letter((glyph.prefix or glyph).letter)
    letters = (c for c in unicodedata.normalize("NFKD", shown) if c.isalpha())
    first = next(letters, " ")
    return first.lower() + str(int(first.isupper()))
