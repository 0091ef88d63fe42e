"""Splitting formula text into tokens."""

import re
import unicodedata
from dataclasses import dataclass

from symact.errors import ParseError
from symact.limits import MAX_LENGTH

_TOKEN = re.compile(
    r"""(?P<number>(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?%?)
      | (?P<name>[A-Za-z][A-Za-z0-9_]*|[α-ω][0-9]*)
      | (?P<sign>\*\*|==|!=|<=|>=|[-+*/^()\[\]{}:,<>=−×·≤≥≠])
      | (?P<quoted>"[^"#]*"|'[^'#]*')
      | (?P<space>\s+)""",
    re.VERBOSE,
)
_SPELLINGS = {"**": "^", "−": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">=", "≠": "!="}


@dataclass(frozen=True)
class Token:
    kind: str  # number, name, quoted, sign or end
    text: str
    column: int

    def __str__(self) -> str:
        return "the end of the text" if self.kind == "end" else f"'{self.text}'"


def tokenize(text: str) -> list[Token]:
    if len(text) > MAX_LENGTH:
        raise ParseError(
            f"a formula may have at most {MAX_LENGTH} characters", text, MAX_LENGTH + 1
        )
    tokens, place = [], 0
    while place < len(text) and text[place] != "#":
        match = _TOKEN.match(text, place)
        if match is None:
            raise ParseError(f"unexpected character {text[place]!r}", text, place + 1)
        if match.lastgroup != "space":
            tokens.append(Token(str(match.lastgroup), _spell(match.group()), place + 1))
        place = match.end()
    return [*tokens, Token("end", "", place + 1)]


def _spell(word: str) -> str:
    if "α" <= word[0] <= "ω":
        return unicodedata.name(word[0]).split()[-1].lower().replace("lamda", "lambda") + word[1:]
    return _SPELLINGS.get(word, word)
