"""Macros: the author's own, those of the package actuarialsymbol, and mere decoration."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from symact.formats.latex.layout.stops import with_products
from symact.formats.latex.layout.tokens import (
    Endless,
    Token,
    Unread,
    normalised,
    scan,
    spelled,
    take_argument,
)

MAX_EXPANSION = 50_000  # tokens that the macros of one formula may produce


@dataclass(frozen=True)
class Macro:
    """In `signature`, m is an argument, o one in square brackets, g one in braces that may be
    left out, and _ a label to drop.
    """

    signature: str
    body: str
    default: str = ""  # of the first optional argument
    with_third: str = ""  # the body, if a third optional argument is given


def _symbol(letter: str) -> Macro:
    return Macro("oomo", rf"{{{{}}_{{#1}}^{{#2}}{letter}_{{#3}}^{{#4}}}}")


def _starred(name: str, *letters: str) -> dict[str, Macro]:
    return {f"\\{name}{'*' * stars}": _symbol(letter) for stars, letter in enumerate(letters)}


def _varying() -> dict[str, Macro]:
    trends = {"I": "I", "D": "D", "Ib": r"\bar I", "Db": r"\bar D"}
    trends |= {"Im": "I^{(m)}", "Dm": "D^{(m)}"}
    return {
        f"\\{name}{letter}{'*' * stars}": Macro("g", f"({trend} {accent} {letter})_{{#1}}")
        for name, trend in trends.items()
        for letter in "Aas"
        for stars, accent in enumerate(("", r"\bar", r"\ddot"))
    }


def _contract(letter: str) -> Macro:
    return Macro("oomo", rf"{{{{}}_{{#1}}^{{#2}}{letter}^{{#4}}(#3)}}")


_PACKAGE = {
    r"\actsymb": Macro(
        "ooommo", "{{}_{#1}^{#2}{#4}_{#5}^{#6}}", with_third="{{}_{#1}^{#2}{#3}^{#6}({#4}_{#5})}"
    ),
    r"\twoletsymb": Macro("omm", "(#2#3)"),
    **{f"\\{letter}x": _symbol(letter) for letter in "dpqEPV"},
    **_starred("lx", r"\ell"),
    **_starred("eringx", r"\mathring e"),
    **_starred("Ax", "A", r"\bar A"),
    **_starred("ax", "a", r"\bar a", r"\ddot a"),
    **_starred("sx", "s", r"\bar s", r"\ddot s"),
    **_varying(),
    r"\premium": _contract("P"),
    r"\premium*": _contract(r"\bar P"),
    r"\reserve": _contract("V"),
    r"\reserve*": _contract(r"\bar V"),
    **dict.fromkeys((r"\nthtop", r"\nthtop*"), Macro("omm", r"\overset{#2}{#3}")),
    **{
        f"\\{name}top{star}": Macro("om", rf"\overset{{{numeral}}}{{#2}}")
        for name, numeral in {"i": 1, "first": 1, "ii": 2, "second": 2}.items()
        for star in ("", "*")
    },
    r"\term": Macro("mm", r"\overset{1}{#1}:\angl{#2}"),
    r"\pureendow": Macro("mm", r"#1:\overset{1}{\angl{#2}}"),
    r"\endow": Macro("mm", r"#1:\angl{#2}"),
    **{f"\\{name}xn": Macro("", rf"\{name} x n") for name in ("term", "pureendow", "endow")},
    **{f"\\angl{letter}": Macro("", rf"\angl {letter}") for letter in "nrk"},
}
_DECORATION = {
    r"\prescript": Macro("mmm", "{}^{#1}_{#2}#3"),
    r"\sqrt": Macro("om", r"\root{#1}{#2}", default="2"),
    r"\smash": Macro("om", "{#2}"),
    r"\textcolor": Macro("mm", "{#2}"),
    r"\underbrace": Macro("m_", "{#1}"),
    r"\overbrace": Macro("m_", "{#1}"),
    r"\intertext": Macro("m", r"\\"),
    "ä": Macro("", r"\ddot a"),
    "ā": Macro("", r"\bar a"),
    "Ā": Macro("", r"\bar A"),
    **dict.fromkeys(
        [r"\vphantom", r"\label", r"\tag", r"\tag*", r"\color", r"\vspace"], Macro("m", "")
    ),
    **dict.fromkeys(
        [
            r"\boxed",
            r"\underline",
            r"\ensuremath",
            r"\mathop",
            r"\mathord",
            r"\mathrel",
            r"\substack",
            r"\lefteqn",
        ],
        Macro("m", "#1"),
    ),
}
_POINTS = {"cm": 28.5, "mm": 2.85, "in": 72, "em": 10, "ex": 4.3, "mu": 0.55}
_BUILT_IN = _PACKAGE | _DECORATION
# Authors draw these with rules and boxes, which say less than the name does.
_KNOWN_BY_NAME = (r"\angl", r"\angln", r"\lcroof", r"\actuarialangle")
DEFINERS = r"\\(?:(?:new|renew|provide)command|DeclareRobustCommand|DeclareMathOperator|g?def|let)"


def definition(stack: list[Token]) -> dict[str, Macro]:
    """Pop a \\newcommand or its like. One that is not simple defines an unknown command."""
    definer = stack.pop()
    if stack and stack[-1].text == "*":
        stack.pop()
    name = spelled(take_argument(stack, definer.place)).strip()
    options, parameters = [], ""
    if definer.text == r"\let" and stack and stack[-1].text == "=":
        stack.pop()
    while definer.text.endswith("def") and stack and stack[-1].text != "{":
        parameters += stack.pop().text
    while stack and stack[-1].text == "[":
        options.append(spelled(take_argument(stack, definer.place, "[]")).strip())
    body = spelled(take_argument(stack, definer.place))
    count = options[0] if options else str(len(parameters) // 2)
    if name in _KNOWN_BY_NAME or not name.startswith("\\"):
        return {}
    if not re.fullmatch("[0-9]", count) or not re.fullmatch("(#[1-9])*", parameters):
        return {name: Macro("", r"\unexpandable")}
    if definer.text == r"\DeclareMathOperator":
        body = rf"\operatorname{{{body}}}"
    signature = ("o" * len(options[1:2]) + "m" * 9)[: int(count)]
    return {name: Macro(signature, body, "".join(options[1:2]))}


def expanded(tokens: list[Token], own: Mapping[str, Macro]) -> list[Token]:
    """The normalised tokens of a formula, with no macro left."""
    stack, found, budget = tokens[::-1], [], MAX_EXPANSION
    while stack:
        token = stack.pop()
        name = token.text
        while name not in own and stack and stack[-1].text == "*" and f"{name}*" in _BUILT_IN:
            name += stack.pop().text
        macro = own.get(name) or _BUILT_IN.get(name)
        if name in (r"\phantom", r"\hphantom"):
            hidden = take_argument(stack, token.place)
            found += [token._replace(text=r"\enspace") for t in hidden if t.text not in "{}"]
        elif name in (r"\hspace", r"\hskip", r"\kern") and macro is None:
            found.append(token._replace(text=_space(stack, token.place)))
        elif macro is None:
            found.append(token)
        else:
            produced = _call(macro, token, stack)
            budget -= len(produced) + 1
            if budget < 0:
                raise Endless(f"the macro {name} expands without end", token.place)
            stack += produced[::-1]
    return with_products(normalised(found))


def _space(stack: list[Token], place: int) -> str:
    """A wide space parts two formulas. A numeral after a narrow one marks nothing."""
    if stack and stack[-1].text == "*":
        stack.pop()
    if stack and stack[-1].text == "{":
        length = spelled(take_argument(stack, place))
    else:
        length = ""
        while stack and not re.search("[a-z]{2}", length):
            length += stack.pop().text
    size = re.fullmatch(r"([0-9]*\.?[0-9]+)([a-z]{2})", length.replace(" ", ""))
    is_narrow = "-" in length or (size and float(size[1]) * _POINTS.get(size[2], 1) < 10)
    return r"\;" if is_narrow else r"\quad"


@cache
def _scanned(body: str) -> list[Token]:
    return scan(body)


def _call(macro: Macro, call: Token, stack: list[Token]) -> list[Token]:
    arguments, last = [], stack[0].end if stack else call.end
    for kind in macro.signature:
        following = stack[-1].text if stack else ""
        if kind == "m" or (kind, following) in (("o", "["), ("g", "{")):
            arguments.append(take_argument(stack, call.place, "[]" if kind == "o" else "{}"))
        elif kind in "og":
            arguments.append(_scanned(macro.default))
        elif following in ("_", "^"):
            take_argument(stack, stack.pop().place)
    produced: list[Token] = []
    body = iter(_scanned(macro.with_third if macro.with_third and arguments[2] else macro.body))
    for token in body:
        if token.text != "#":
            produced.append(token)
        elif (number := next(body, token).text) in list("123456789"[: len(arguments)]):
            produced += arguments[int(number) - 1]
        else:
            raise Unread(f"the macro {call.text} uses an argument that it lacks", call.place)
        if len(produced) > MAX_EXPANSION:
            break
    # All that a macro produces stands where the macro does.
    end = max(call.end, stack[-1].place if stack else last)
    return [
        Token(token.text, call.place, end, token.spaced if n else call.spaced)
        for n, token in enumerate(produced)
    ]
