"""Text for a console or a pipe whose encoding lacks mathematical signs, as on Windows."""

import re
import sys
import unicodedata
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

Arguments = ParamSpec("Arguments")

_SIGNS = {"−": "-", "–": "-", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "·": "*", "×": "*"}
_SIGNS |= {"∞": "oo", "Σ": "Sum", "Π": "Product", "∫": "Integral", "∂": "d", "′": "'", "→": "->"}
_SIGNS |= {"⌊": "floor(", "⌋": ")", "⌈": "ceiling(", "⌉": "|", "ℓ": "l", "λ": "lambda", "…": "..."}
_SIGNS |= {"±": "+-", "\u0304": "bar", "\u0305": "", "\u0308": "due", "\u030a": "ring"}
_CEILING, _OVERLINED = re.compile("⌈([^⌈⌉]*)⌉"), re.compile("(?:.\u0305)+")
_LOW = re.compile("[₀-ₜᵤ][₀-ₜᵤⱼ|]*|ⱼ[₀-ₜᵤⱼ|]*")
_HIGH = re.compile("[⁰¹²³⁴-ⁿᵉʰʲᵏᵐʳˢᵗᵘˣʸᶻ]+")


def legible(show: Callable[Arguments, str]) -> Callable[Arguments, str]:
    """Make a method give ASCII whenever standard output could not print its text."""

    @wraps(show)
    def shown(*arguments: Arguments.args, **options: Arguments.kwargs) -> str:
        words = show(*arguments, **options)
        try:
            words.encode(getattr(sys.stdout, "encoding", None) or "utf-8")
        except UnicodeEncodeError:
            return in_ascii(words)
        return words

    return shown


def in_ascii(words: str) -> str:
    """Signs are spelled out, and small letters marked as in TeX.

    >>> in_ascii("Ā_x ≤ 1 − δ vⁿ ₙp_x")
    'Abar_x <= 1 - delta v^{n} _{n}p_x'
    """
    words = _OVERLINED.sub(r"last(\g<0>)", _CEILING.sub(r"ceiling(\1)", words))
    words = _HIGH.sub(r"^{\g<0>}", _LOW.sub(r"_{\g<0>}", words))
    words = words.replace("≠", _SIGNS["≠"])  # which would come apart into = and a stroke
    return "".join(map(_spelled, unicodedata.normalize("NFKD", words)))


def _spelled(character: str) -> str:
    if character.isascii() or character in _SIGNS:
        return _SIGNS.get(character, character)
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        return name.split()[-1].title() if "CAPITAL" in name else name.split()[-1].lower()
    return "" if unicodedata.combining(character) else "?"
