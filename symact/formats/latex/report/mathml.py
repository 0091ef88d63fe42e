"""A formula as MathML, which browsers typeset without a script. All of its text is escaped."""

import re
import unicodedata
from contextlib import suppress
from html import escape

from symact.formats.latex.layout.boxes import Box, Row, shown, split
from symact.formats.latex.layout.grammar import layout
from symact.formats.latex.layout.macros import expanded
from symact.formats.latex.layout.stops import UNCLEAR_STOP
from symact.formats.latex.layout.tokens import BRACKETS, Token, Unread, scan

_SIGNS = {
    "<=": "≤", ">=": "≥", "!=": "≠", ":=": "≔", "-": "−", "'": "′", r"\approx": "≈", r"\cdot": "·",
    r"\sum": "∑", r"\prod": "∏", r"\int": "∫", r"\to": "→", r"\dots": "⋯", r"\in": "∈", r"\pm": "±",
    r"\wedge": "∧", r"\vee": "∨", r"\circ": "∘", r"\bullet": "•", r"\%": "%", r"\{": "{",
    r"\lfloor": "⌊", r"\rfloor": "⌋", r"\lceil": "⌈", r"\rceil": "⌉", r"\lvert": "|",
    r"\left.": "", r"\right|": "|", r"\$": "$", UNCLEAR_STOP: ".", r"\}": "}", r"\rvert": "|",
}  # fmt: skip
_LETTERS = {
    r"\ell": "ℓ",
    r"\infty": "∞",
    r"\partial": "∂",
    r"\dif": "d",
    r"\lambda": "λ",
    r"\Lambda": "Λ",
}
_ACCENTS = {r"\ddot": "¨", r"\mathring": "˚", r"\dot": "˙", r"\tilde": "˜", r"\hat": "ˆ"}
_COMBINING = {r"\ddot": "\u0308", r"\mathring": "\u030a"}  # raised signs this small are lost
_STYLES = (r"\mathbb", r"\mathcal", r"\mathbf", "{")


def of_tokens(texts: list[str]) -> str | None:
    with suppress(Unread, RecursionError):
        row = layout([Token(text, 0, 0) for text in texts])
        return f'<math displaystyle="true">{_row(row)}</math>' if row else None
    return None


def of_latex(source: str) -> str | None:
    with suppress(Unread):
        return of_tokens([token.text for token in expanded(scan(source), {})])
    return None


def _row(row: Row) -> str:
    return f"<mrow>{''.join(map(_box, row))}</mrow>"


def _box(box: Box) -> str:
    body = _body(box)
    space = f'<mspace width="{min(box.gap, 36) / 18:.2f}em"></mspace>' * bool(box.gap)
    if box.is_bare:
        return space + body
    sub, sup, left_sub, left_sup = map(_row, box.scripts)
    if box.text in (r"\sum", r"\prod", r"\lim"):
        return f"{space}<munderover>{body}{sub}{sup}</munderover>"
    if box.left_sub or box.left_sup:
        left = f"<mprescripts></mprescripts>{left_sub}{left_sup}"
        return f"{space}<mmultiscripts>{body}{sub}{sup}{left}</mmultiscripts>"
    tag = "m" + "sub" * bool(box.sub) + "sup" * bool(box.sup)
    return f"{space}<{tag}>{body}{sub * bool(box.sub)}{sup * bool(box.sup)}</{tag}>"


def _body(box: Box) -> str:
    text = box.text
    if text == r"\cases":
        lines = (split(line, "&") for line in split(box.rows[0], ("\\\\",)) if line)
        cells = ("".join(f"<mtd>{_row(cell)}</mtd>" for cell in line) for line in lines)
        table = "".join(f"<mtr>{each}</mtr>" for each in cells)
        return f"<mrow><mo>{{</mo><mtable>{table}</mtable></mrow>"
    rows = list(map(_row, box.rows))
    if text in BRACKETS:
        return f"<mrow>{_leaf(text)}{rows[0]}{_leaf(BRACKETS[text])}</mrow>"
    if text in _COMBINING and re.fullmatch("[a-z]", letter := shown(box.rows[0])):
        return (
            f'<mi class="accented">{unicodedata.normalize("NFC", letter + _COMBINING[text])}</mi>'
        )
    if text in _ACCENTS:
        return f'<mover accent="true">{rows[0]}<mo>{_ACCENTS[text]}</mo></mover>'
    if text in (r"\bar", r"\angl"):
        return f'<mrow class="{text[1:]}">{rows[0]}</mrow>'
    if text in (r"\overset", r"\underset"):
        return f"<m{text[1:-3]}>{rows[1]}{rows[0]}</m{text[1:-3]}>"
    if text == r"\root":
        return (
            f"<msqrt>{rows[1]}</msqrt>"
            if box.rows[0] == (Box("2"),)
            else f"<mroot>{rows[1]}{rows[0]}</mroot>"
        )
    if text == r"\binom":
        return f'<mrow><mo>(</mo><mfrac linethickness="0">{"".join(rows)}</mfrac><mo>)</mo></mrow>'
    if text == r"\frac":
        return f"<mfrac>{''.join(rows)}</mfrac>"
    return rows[0] if text in _STYLES else f"<mn>{text}</mn>" if box.is_number else _leaf(text)


def _leaf(text: str) -> str:
    if text[:1] in ('"', "`") and text[1:]:
        return f"<mtext>&nbsp;{escape(text[1:])}&nbsp;</mtext>"
    if text in _SIGNS or not text.lstrip("\\").isalpha():
        tight = ' lspace="0" rspace="0" stretchy="false"' * (text in ("|", ":", "/", "'", r"\%"))
        return f"<mo{tight}>{escape(_SIGNS.get(text, text))}</mo>"
    name = text.lstrip("\\")
    with suppress(KeyError):
        size = "SMALL" if name.islower() else "CAPITAL"
        name = _LETTERS.get(text) or unicodedata.lookup(f"GREEK {size} LETTER {name.upper()}")
    return f"<mi>{escape(name)}</mi>"
