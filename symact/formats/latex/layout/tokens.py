"""LaTeX as tokens, with one spelling for what looks the same on the page."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from symact.errors import SymactError
from symact.formats.latex.causes import Cause

MAX_LATEX_LENGTH = 20_000  # characters in a formula
MAX_BRACES = 60  # braces and brackets inside one another


class Unread(SymactError):
    """LaTeX that has no reading, or more than one. `place` is an offset in the source."""

    def __init__(self, reason: str, place: int = -1, cause: Cause = Cause.SYNTAX) -> None:
        super().__init__(reason)
        self.place, self.cause = place, cause


class Endless(Unread):
    """A macro that expands without end."""


class Token(NamedTuple):
    text: str  # a character, a command, a word after ", or a variable's long name after `
    place: int
    end: int
    spaced: bool = False  # whether white space precedes it


STANDARD_LETTERS = frozenset("xyznhkjmtsuivd")
CONNECTIVES = frozenset(
    re.findall(
        r"\w+", "if for where and hence with when or by then thus so given since because under"
    )
)
FUNCTION_WORDS = frozenset(["exp", "log", "ln", "min", "max"])
GAPS = {r"\,": 3, r"\:": 4, r"\;": 5, "~": 6, r"\enspace": 9, r"\quad": 18, r"\qquad": 36}
BRACKETS = {
    "(": ")",
    "[": "]",
    r"\{": r"\}",
    r"\lfloor": r"\rfloor",
    r"\lceil": r"\rceil",
    r"\lvert": r"\rvert",
    r"\left.": r"\right|",
}
CLOSERS = frozenset(BRACKETS.values())

_TOKEN = re.compile(
    r"""(?P<unseen>\s+ | \x01[^\x01]*\x01 | \x03 | (?<![0-9])(?<![0-9][ ])%[^\n]*
          | (?<=[0-9])(?<![^0-9]0)(?:,|\{,\}|\\,)(?=[0-9]{3}(?![0-9])))
      | \\(?:begin|end|enclose)\s*\{[A-Za-z*]+\} | \\\\\*?(?:\[[-0-9.]+\s*[a-z]{2}\])?
      | \\[A-Za-z]+ | \\. | :=|=:|<=>|=\s?>|[<>]\ ?=|==|\.\.\.
      | (?P<letters>[A-Za-z]{2,}) | .""",
    re.VERBOSE | re.DOTALL,
)
_SAME = {
    "<=": r"\le \leq \leqq \leqslant ≤",
    ">=": r"\ge \geq \geqq \geqslant ≥",
    "!=": r"\ne \neq ≠",
    "<": r"\lt",
    ">": r"\gt",
    "=": "==",
    ":=": r"=: \equiv \triangleq \coloneqq \eqqcolon ≡",
    r"\approx": r"\simeq \cong \doteq \sim \approxeq \fallingdotseq \thickapprox ≈",
    r"\implies": r"=> <=> \Rightarrow \Longrightarrow \iff \Leftrightarrow \Longleftrightarrow "
    r"\therefore ⇒ ∴",
    '"because': r"\because \Leftarrow \Longleftarrow \impliedby ∵",
    r"\qquad": r"\hfill \Box \square \blacksquare \qed \checkmark",
    r"\mathbb": r"\mathds \mathbbm",
    r"\tilde": r"\widetilde",
    r"\hat": r"\widehat",
    r"\mathcal": r"\mathscr",
    r"\phi": r"\varphi",
    r"\bullet": "•",
    r"\to": r"\rightarrow \longrightarrow →",
    r"\dots": r"... \ldots \cdots \dotsb \dotsc …",
    r"\cdot": r"\times * \ast × · ⋅",
    "/": r"\div",
    "-": "− –",
    ":": r"\colon",
    "|": r"\mid \vert \urcorner",
    "'": r"\prime ′",
    "[": r"\lbrack",
    "]": r"\rbrack",
    r"\%": "%",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    r"\infty": "∞",
    r"\ell": "ℓ",
    r"\log": r"\ln",
    r"\frac": r"\dfrac \tfrac \cfrac \nicefrac",
    r"\binom": r"\dbinom \tbinom",
    r"\bar": r"\overline \widebar \joint",
    r"\overset": r"\stackrel \accentset",
    r"\angl": r"\enclose{actuarial} \lcroof \actuarialangle",
    r"\wedge": r"\land \cap",
    r"\vee": r"\lor \cup",
    r"\,": r"\thinspace",
    r"\:": r"\> \medspace",
}
_SPELLINGS = {other: one for one, others in _SAME.items() for other in others.split()}
_SPELLINGS |= {"\\ ": "~", "\\\n": "~", "\\\t": "~"}
_UNSEEN = re.compile(
    r"\$|\\(?:[!/()\[\]]|(?:display|text|script|scriptscript)style|(?:no)?limits|nonumber|notag"
    r"|[bB]igg?[lrm]?|middle|(?:math)?strut|hline|allowbreak|relax|xspace|qedhere|negthinspace)"
)
_WORDS = re.compile(r"\\(?:text(?:rm|it|bf|normal|up)?|math(?:rm|it|sf)|operatorname|[mh]box)")


def scan(source: str, start: int = 0, end: int | None = None) -> list[Token]:
    """The tokens of source[start:end], as typed."""
    end = len(source) if end is None else end
    if end - start > MAX_LATEX_LENGTH:
        raise Unread(f"a formula may have at most {MAX_LATEX_LENGTH} characters", start)
    tokens, spaced = [], False
    for match in _TOKEN.finditer(source, start, end):
        text, place = match.group(), match.start()
        if match["letters"] and not _is_word(text, source[place - 1 : place], match):
            tokens += [
                Token(c, at, at + 1, spaced and at == place) for at, c in enumerate(text, place)
            ]
        elif not match["unseen"]:
            tokens.append(Token(f'"{text}' if match["letters"] else text, *match.span(), spaced))
        spaced = text.isspace()
    return tokens


def _is_word(letters: str, before: str, match: re.Match[str]) -> bool:
    """Whether letters side by side spell a word, such as "if" or "EPV", and are no product."""
    if before in ("_", "^"):
        return False
    if letters in (*FUNCTION_WORDS, "PV"):
        return True
    if match.string.startswith(("_", "^"), match.end()):
        return False
    unusual = sum(letter not in STANDARD_LETTERS for letter in letters)
    return letters in CONNECTIVES or (len(letters) > 2 and unusual > 1)


def take_argument(stack: list[Token], place: int, ends: str = "{}") -> list[Token]:
    """Pop one argument, without its braces. The next token is the last of `stack`."""
    if not stack or stack[-1].text == "}":
        raise Unread("a command lacks an argument", place)
    first = stack.pop()
    if first.text != ends[0]:
        return [first]
    found: list[Token] = []
    depth = 0
    while stack and (depth or stack[-1].text != ends[1]):
        found.append(stack.pop())
        depth += (found[-1].text == "{") - (found[-1].text == "}")
    if not stack:
        raise Unread(f"unbalanced braces: a {ends[0]} is never closed", first.place)
    stack.pop()
    return found


def spelled(tokens: list[Token]) -> str:
    return "".join(" " * token.spaced + token.text.removeprefix('"') for token in tokens)


def normalised(tokens: list[Token]) -> list[Token]:
    _require_balance(tokens)
    return _with_fractions(list(_angles(_sized(list(_respelled(tokens))))))


def _with_fractions(tokens: list[Token]) -> list[Token]:
    """TeX's {a \\over b} takes all of its group."""
    commands = {r"\over": r"\frac", r"\choose": r"\binom"}
    groups: list[list[Token]] = [[]]
    for token in [*tokens, None]:
        if token and token.text != "}":
            groups += [[]] if token.text == "{" else []
            groups[-1].append(token)
            continue
        group = groups.pop()
        at = next((n for n, each in enumerate(group) if each.text in commands), None)
        if at is not None:
            start, sign = int(token is not None), group[at]
            first = group[start]._replace(text=commands[sign.text])
            opening, closing = sign._replace(text="{"), group[-1]._replace(text="}")
            above, below = group[start:at], group[at + 1 :]
            group[start:] = [first, opening, *above, closing, opening, *below, closing]
        if token:
            groups[-1] += [*group, token]
    return group


def _require_balance(tokens: list[Token]) -> None:
    opened = []
    for token in tokens:
        if token.text == "{":
            opened.append(token)
        elif token.text == "}" and not (opened and opened.pop()):
            raise Unread("unbalanced braces: a } closes nothing", token.place)
    if opened:
        raise Unread("unbalanced braces: a { is never closed", opened[-1].place)


def _respelled(tokens: list[Token]) -> Iterator[Token]:
    stack = tokens[::-1]
    while stack:
        token = stack.pop()
        text = _spelling(token.text)
        if _WORDS.fullmatch(text):
            inside = take_argument(stack, token.place)
            end = stack[-1].place if stack else max(t.end for t in (token, *tokens[-1:]))
            token, text = token._replace(end=end), _word(spelled(inside), text)
        elif text == r"\overset" and (relation := _labelled_relation(stack, token.place)):
            text = relation
        if text and not _UNSEEN.fullmatch(text):
            yield token._replace(text=text)


def _spelling(text: str) -> str:
    if text.startswith("\\\\"):
        return "\\\\"
    if text.startswith('"') and text[1:] in FUNCTION_WORDS:
        text = "\\" + text[1:]
    if len(text) == 1 and "α" <= text <= "ω":
        return "\\" + unicodedata.name(text).split()[-1].lower().replace("lamda", "lambda")
    return _SPELLINGS.get(text.replace(" ", "") if text != "\\ " else text, text)


def _word(words: str, command: str) -> str:
    words = words.replace(r"\_", "_").replace("\\ ", " ").replace("~", " ").strip()
    if words == "d" and command != r"\mathit":
        return r"\dif"
    if len(words) <= 1:
        return words or "~"
    is_name = command == r"\mathit" and words not in CONNECTIVES
    return f"`{words}" if is_name else _spelling(f'"{words}')


def _labelled_relation(stack: list[Token], place: int) -> str:
    """Pop the arguments of \\overset if they are a label and a relation."""
    ahead = stack[-200:]
    size = len(ahead)
    label, under = take_argument(ahead, place), take_argument(ahead, place)
    relation = _spelling(spelled(under).strip())
    if relation not in ("=", "<", ">", "<=", ">=", r"\approx"):
        return ""
    del stack[len(ahead) - size :]
    is_identity = not re.search(r"(?i)def|delta|triangle|[?!.]|dot|^\W*d\W*$", spelled(label))
    return relation if is_identity else ":="


def _sized(tokens: list[Token]) -> list[Token]:
    """Without \\left and \\right, which also tell whether a bar opens or closes."""
    found: list[Token] = []
    opened: list[int] = []
    stream = iter(tokens)
    for token in stream:
        if token.text not in (r"\left", r"\right"):
            found.append(token)
            continue
        sign = next(stream, token)._replace(place=token.place, spaced=token.spaced)
        if token.text == r"\left":
            opened.append(len(found))
        elif opened and (left := found[(at := opened.pop())]).text in ("|", ".") and sign[0] == "|":
            opener = r"\lvert" if left.text == "|" else r"\left."
            found[at], sign = left._replace(text=opener), sign._replace(text=BRACKETS[opener])
        found.append(sign._replace(end=-1) if sign.text == "." else sign)
    return [token for token in found if (token.text, token.end) != (".", -1)]


def _angles(tokens: list[Token]) -> Iterator[Token]:
    """A ceiling that was never opened is the bar of an angle."""
    ceilings = 0
    for token in tokens:
        if token.text == r"\rceil" and not ceilings:
            token = token._replace(text="|")
        ceilings += (token.text == r"\lceil") - (token.text == r"\rceil")
        yield token


def depth_change(text: str) -> int:
    if text == "{" or text in BRACKETS or text.startswith(r"\begin"):
        return 1
    return -1 if text == "}" or text in CLOSERS or text.startswith(r"\end{") else 0
