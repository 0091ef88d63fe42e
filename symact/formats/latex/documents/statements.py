"""Cutting a display into chains of relations, with the words and conditions around them."""

import re
from dataclasses import dataclass, field

from symact.formats.latex.layout.tokens import CONNECTIVES, GAPS, Token, depth_change

CHAIN_SIGNS = ("=", "<", "<=", ">", ">=", "!=", ":=", r"\approx", r"\to", r"\in")
OPERATORS = ("+", "-", r"\cdot", "/")
_JOINERS = (*CHAIN_SIGNS, *OPERATORS)
_WIDE = (r"\quad", r"\qquad", "&")
_LONGEST_REMARK = 200  # tokens in brackets
_LINE_END = "\\\\"
_LAYOUT = re.compile(
    r"\\(begin|end)\{(aligned|alignedat|split|gathered|array|align|gather|equation|eqnarray"
    r"|multline|multlined)\*?\}"
)


@dataclass
class Statement:
    sides: list[list[Token]] = field(default_factory=lambda: [[]])
    signs: list[Token] = field(default_factory=list)
    before: str = ""  # the words or the sign that part it from the statement before
    is_open_ended: bool = False  # whether what follows might belong to its last side

    @property
    def tokens(self) -> list[Token]:
        links = zip(self.signs, self.sides[1:], strict=True)
        return [*self.sides[0], *(token for sign, side in links for token in (sign, *side))]


def statements(tokens: list[Token]) -> list[Statement]:
    found = [Statement()]
    tokens = _without_layout(tokens)
    depth, on_line = 0, 0  # the number of statements when the line began
    for place, token in enumerate(tokens):
        if token.text == _LINE_END and not depth:
            if len(found) > max(on_line, 1) and _is_aside(found[-1]):
                found.append(Statement())  # a line that goes on may not go on from the aside
            on_line = len(found) + 1 - _goes_on(tokens[place + 1 : place + 9], found[-1])
        current = found[-1]
        depth = max(0, depth + depth_change(token.text))
        if depth and token.text in ("&", _LINE_END) and not _is_in_cases(current.sides[-1]):
            continue
        if depth or depth_change(token.text):
            current.sides[-1].append(token)
        elif token.text in CHAIN_SIGNS:
            current.signs.append(token)
            current.sides.append([])
        elif _may_part(token.text) and _parts(token, current, tokens[place + 1 : place + 400]):
            if current.tokens:
                found.append(Statement())
            found[-1].before += f" {token.text.lstrip(chr(34))}"
        elif token.text not in (*_WIDE, _LINE_END) and (
            current.sides[-1] or token.text not in GAPS
        ):
            current.sides[-1].append(token)
    found = [inner for statement in found for inner in _unbracketed(statement)]
    for statement, following in zip(found, found[1:], strict=False):
        statement.is_open_ended = _may_continue(following)
    return found


def _is_aside(statement: Statement) -> bool:
    """An equation at the margin of a line, or a reason for it."""
    words = set(statement.before.lower().split())
    is_apart = words & {*_WIDE, "since", "because", "as", "("}
    return bool(statement.signs and statement.sides[-1] and is_apart) and r"\implies" not in words


def _goes_on(ahead: list[Token], current: Statement) -> bool:
    following = next((token.text for token in ahead if token.text not in (*GAPS, "&")), "")
    return following in _JOINERS or not current.tokens


def _is_in_cases(side: list[Token]) -> bool:
    return sum(depth_change(token.text) for token in side if token.text.endswith("cases}")) > 0


def _without_layout(tokens: list[Token]) -> list[Token]:
    found: list[Token] = []
    stream = iter(tokens)
    for token in stream:
        layout = _LAYOUT.fullmatch(token.text)
        if not layout:
            found.append(token)
        elif layout[1] == "begin" and layout[2] in ("array", "alignedat"):
            next((column for column in stream if column.text == "}"), None)
    return found


def _may_part(text: str) -> bool:
    return text in (*_WIDE, _LINE_END, ",", ";", ".", r"\implies", r"\forall") or text[0] == '"'


def _parts(token: Token, current: Statement, ahead: list[Token]) -> bool:
    """Whether `token`, outside all brackets, ends a statement."""
    text = token.text
    seen = [t.text for t in ahead if t.text not in (*GAPS, "&", _LINE_END)]
    following = next((each for each in seen if each not in "{}"), "")
    side = [t.text for t in current.sides[-1] if t.text not in GAPS]
    is_waiting = side[-1] in OPERATORS if side else bool(current.signs)
    if text in (",", ";", r"\implies", r"\forall"):
        return True
    if text == ".":
        return not (ahead and ahead[0].text.isdigit() and not ahead[0].spaced)
    if text.startswith('"'):
        words = text[1:].lower().strip(",.:;( ").split()
        is_term = is_waiting or following in (*_JOINERS, "(", "[", "_", "^")
        return not words or words[0] in CONNECTIVES or text.endswith(":") or not is_term
    if text not in (*_WIDE, _LINE_END) or is_waiting:
        return False
    if text == _LINE_END and ahead and ahead[0].text in ("+", "-"):
        line = [t.text for t in ahead] + [_LINE_END]
        line = line[: line.index(_LINE_END)]
        return "&" in line and any(sign in line for sign in CHAIN_SIGNS)  # as in -a &= b
    return following not in _JOINERS


def _may_continue(following: Statement) -> bool:
    """Mathematics without a relation, after a space or a noun, may be more of the side before."""
    words = following.before.lower().split()
    if following.signs or {*CONNECTIVES, ",", ";", ".", r"\forall", "(", "see"}.intersection(words):
        return False
    return any(token.text in ("_", "^", r"\frac", *OPERATORS) for token in following.tokens)


def _unbracketed(statement: Statement) -> list[Statement]:
    """(0 < t < 1) is a remark, also at the end of a side, after a space."""
    side = statement.sides[-1]
    while side and side[-1].text in GAPS:
        side.pop()
    start = _last_brackets(side)
    if start is None or len(side) - start > _LONGEST_REMARK:
        return [statement] if statement.tokens or statement.before else []
    if not any(token.text in CHAIN_SIGNS for token in side[start:]):
        return [statement]
    is_alone = not statement.signs and not start
    if not is_alone and (not start or side[start - 1].text not in GAPS):
        return [statement]
    remarks = statements(side[start + 1 : -1])
    del side[start:]
    for remark in remarks[:1]:
        remark.before = f"{statement.before * is_alone} ( {remark.before}"
    return remarks if is_alone else [statement, *remarks]


def _last_brackets(side: list[Token]) -> int | None:
    if not side or side[-1].text != ")":
        return None
    depth = 0
    for place in reversed(range(len(side))):
        depth += depth_change(side[place].text)
        if not depth:
            return place if side[place].text == "(" else None
    return None
