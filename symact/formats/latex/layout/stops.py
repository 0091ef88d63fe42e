"""The full stop: a decimal point, the sign of a product, or the end of a formula."""

import re

from symact.formats.latex.layout.tokens import GAPS, Token, depth_change

UNCLEAR_STOP = r"\unclearstop"
_RELATIONS = ("=", "<", "<=", ">", ">=", ":=", r"\approx")
_BREAKS = (",", ";", "&", "\\\\", r"\quad", r"\qquad", r"\implies")
_NO_FACTOR = (*_RELATIONS, *_BREAKS, "+", "-", "/", ".", r"\cdot", r"\dots")
_COMMA_NUMBER = re.compile(
    r"(?<![0-9])(?<![0-9],)([0-9]+(?:\.[0-9]{3})*)(,|\{,\})([0-9]+)(?![0-9]|,[0-9.\\])"
)
_SURELY_DECIMAL = re.compile(
    r"(?<![0-9,])(?:0,[0-9]{2}|0\{,\}[0-9]|[0-9]+\{,\}(?:[0-9]{1,2}|[0-9]{4,})(?![0-9]))"
    r"|=\s*[0-9]+,(?:[0-9]{2}|[0-9]{4,})(?![0-9]|,[0-9.\\])"
)


def with_decimal_points(text: str) -> str:
    """A text that mostly writes 0,05, with points in their places and every offset kept."""
    points = re.findall(
        r"(?:[=({+-]\s*[0-9]+|\b0)\.(?:[0-9]{1,2}|[0-9]{4,})(?![0-9])|\b0\.[0-9]", text
    )
    if len(_SURELY_DECIMAL.findall(text)) <= len(points):
        return text
    text = re.sub(r"(?<=[0-9])(?<!\b0)\.(?=[0-9]{3}(?![0-9]))", "\x03", text)
    return _COMMA_NUMBER.sub(lambda m: m[1] + ".".ljust(len(m[2]), "\x03") + m[3], text)


def with_products(tokens: list[Token]) -> list[Token]:
    """A stop between two factors is a product."""
    return [
        token._replace(text=_meaning(tokens, place)) if token.text == "." else token
        for place, token in enumerate(tokens)
    ]


def _meaning(tokens: list[Token], place: int) -> str:
    before = [t.text for t in tokens[max(0, place - 400) : place] if t.text not in GAPS]
    after = tokens[place + 1 : place + 400]
    thin = next((n for n, t in enumerate(after) if GAPS.get(t.text, 99) > GAPS["~"]), len(after))
    rest = [token.text for token in after[thin:]]
    if not before or not rest or before[-1] in _NO_FACTOR or depth_change(before[-1]) > 0:
        return "."
    if rest[0] in _NO_FACTOR or rest[0].startswith('"') or depth_change(rest[0]) < 0:
        return "."
    is_script = before[-2:-1] in (["_"], ["^"])
    if rest[0].isdigit() and not thin and not after[0].spaced:
        is_number = before[-1].isdigit() and not is_script and not tokens[place].spaced
        return r"\cdot" if not is_number and rest[:2] == ["0", "."] else "."
    is_tight = not (thin or after[0].spaced)
    if not is_tight and re.fullmatch(r"\(([0-9.]+|[a-c]|[ivx]+)\)", "".join(rest)):
        return "."  # the number of the formula follows
    if is_tight or tokens[place].spaced or tokens[place - 1].text in GAPS:
        return r"\cdot"
    # In "a = b. c = d" it may as well end a sentence.
    is_between = _has_relation(before[::-1], -1) and _has_relation(rest, 1)
    return UNCLEAR_STOP if is_between else r"\cdot"


def _has_relation(texts: list[str], direction: int) -> bool:
    depth = 0
    for text in texts:
        depth += direction * depth_change(text)
        if depth < 0 or (not depth and text in _BREAKS and text != "&"):
            return False
        if not depth and text in _RELATIONS:
            return True
    return False
