"""Formulas that are typed in pieces: `$a$ = $b$ + 1`, or a chain of several displays."""

import re
from dataclasses import replace

from symact.formats.latex.documents.pages import Formula
from symact.formats.latex.documents.statements import CHAIN_SIGNS, OPERATORS
from symact.formats.latex.layout.macros import expanded
from symact.formats.latex.layout.tokens import (
    GAPS,
    MAX_LATEX_LENGTH,
    Token,
    Unread,
    depth_change,
    scan,
)

_JOINERS = (*CHAIN_SIGNS, *OPERATORS)
_SIGN = r"(?:<=|>=|[=≈≤≥+×·/−]|(?<=\s)[-*<>](?=\s)|(?<=[0-9)])[-*](?=[0-9(]))"
_ATOM = r"(?:[0-9]+(?:[.,][0-9]+)*(?:\s?\\?%)?|(?<![^\W\d])[^\W\d_](?![^\W\d_]|['’]))"
_PIECES = rf"(?:{_SIGN}|{_ATOM}|[()^]|[ \t~])"
_BETWEEN = re.compile(rf"{_PIECES}*+(?:\n(?![ \t]*[-+*>0-9(\n]){_PIECES}*+)?")
_AFTER = re.compile(rf"[ \t~]*(?={_SIGN}){_PIECES}++(?=[.,;:](?![0-9])|[\n\f\x01|]|\\\\|\Z)")
_BEFORE = re.compile(rf"(?:^|(?<=[:,.] ))[ \t]*((?={_ATOM}){_PIECES}*{_SIGN}[ \t~]*)\Z", re.M)
_LONGEST_PIECE = 80  # characters of a formula that are typed as prose


def joined(formulas: list[Formula]) -> list[Formula]:
    found: list[Formula] = []
    for formula in formulas:
        whole = _joined(found[-1], formula) if found else None
        found[len(found) - bool(whole) :] = [whole or formula]
    limits = [0, *(each.end for each in found)], [*(each.start for each in found[1:]), None]
    return [_with_ends(*each) for each in zip(found, *limits, strict=False)]


def _joined(last: Formula, formula: Formula) -> Formula | None:
    if not (last.tokens and formula.tokens) or formula.end - last.start > MAX_LATEX_LENGTH:
        return None
    text, gap = last.page.text, (last.end, formula.start)
    between = text[last.end : formula.start]
    is_inline = last.is_inline and formula.is_inline
    if not between.strip():
        is_factor = is_inline and last.outside and "\n" not in between
        if not (is_factor or _continues(last, formula)):
            return None
        glue = [Token("~" if is_factor else "\\\\", last.end, last.end)]
    elif formula.is_inline and between.strip() in ("=", "≈"):
        glue = _tokens(text, *gap)
    elif is_inline and len(between) < _LONGEST_PIECE and _BETWEEN.fullmatch(text, *gap):
        if not re.search(_SIGN, between) or _is_dash(between, last, formula):
            return None
        glue = _tokens(text, *gap)
    else:
        return None
    outside = (*last.outside, gap) if between.strip() else last.outside
    tokens = [*last.tokens, *glue, *formula.tokens]
    return replace(last, end=formula.end, tokens=tokens, outside=outside) if glue else None


def _is_dash(between: str, last: Formula, formula: Formula) -> bool:
    """Between two equations, a dash or a word of one letter is prose."""
    states = (any(t.text in CHAIN_SIGNS for t in each.tokens) for each in (last, formula))
    return all(states) and not re.search("[=≈+]", between)


def _continues(last: Formula, formula: Formula) -> bool:
    """A display that begins with a relation or an operator continues the one just before it."""
    signs = [t.text for t in formula.tokens if t.text not in (*GAPS, "&") and "begin" not in t.text]
    if not signs:
        return False
    if signs[0] == "-" and "=" in signs:
        return last.tokens[-1].text in CHAIN_SIGNS
    return not {signs[0], last.tokens[-1].text}.isdisjoint(_JOINERS)


def _with_ends(formula: Formula, low: int, high: int | None) -> Formula:
    """With what stands before and after it, if that is mathematics up to a punctuation mark."""
    if not (formula.is_inline and formula.tokens):
        return formula
    text, start, end = formula.page.text, formula.start, formula.end
    tokens, outside = formula.tokens, formula.outside
    if (depth := sum(depth_change(token.text) for token in tokens)) > 0 and outside:
        closed = re.compile(rf"(?:(?:(?![()]){_PIECES})*+\)){{{depth}}}").match(
            text, end, end + _LONGEST_PIECE
        )
        if closed and closed.end() <= (high or len(text)):
            tokens, outside, end = (
                tokens + _tokens(text, *closed.span()),
                (*outside, closed.span()),
                closed.end(),
            )
    after = _AFTER.match(text, end, end + _LONGEST_PIECE)
    if after and after.end() < min(high or len(text) + 1, end + _LONGEST_PIECE):
        more = _tokens(text, *after.span())
        if more and more[-1].text not in _JOINERS:
            tokens, outside, end = tokens + more, (*outside, after.span()), after.end()
    if text[max(0, start - 4) : start].rstrip(" ~")[-1:] in tuple("=+-≈"):
        before = _BEFORE.search(text, max(low, start - _LONGEST_PIECE), start)
        if (
            before
            and not re.match(r"\w[.)]", before[1])
            and (more := _tokens(text, *before.span(1)))
        ):
            tokens, outside, start = more + tokens, (before.span(1), *outside), before.start(1)
    return replace(formula, start=start, end=end, tokens=tokens, outside=outside)


def _tokens(text: str, start: int, end: int) -> list[Token]:
    try:
        return expanded(scan(text, start, end), {})
    except Unread:
        return []
