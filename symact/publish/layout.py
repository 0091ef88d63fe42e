"""Breaking displays into lines that fit, from an estimate of their width in ems."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sympy import Add, Basic, Derivative, Expr, Integral, Mul, Pow, exp
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.notation.claims import Claim
from symact.notation.conditional import without_guards
from symact.notation.operations import last_derivative, outermost
from symact.publish.blocks import (
    Code,
    Display,
    Filled,
    Line,
    Lines,
    Math,
    Prose,
    Reference,
    Row,
    Series,
)
from symact.syntax.latex import RELATIONS, NotationPrinter
from symact.syntax.ordering import ordered_terms
from symact.syntax.text import fraction_parts

WIDTH = 37.0  # of a line, with room for the error of the estimate
_LETTER = 0.44  # ems of a letter in a reason, on average
_REFERENCE = 14  # letters, whatever its number turns out to be
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
_SIZES = {
    token: size
    for size, tokens in [
        (0.0, r"\bar \ddot \mathring \overline \mathrm \mathit \text \smash"),
        (-0.17, r"\!"),
        (0.17, r"\,"),
        (0.3, r"\; | . \left \right"),
        (0.4, "( ) ,"),
        (1.0, r"\quad \int \infty \sqrt"),
        (1.22, r"+ - \times"),
        (1.33, r"= < > \le \ge"),
        (1.6, r"\sum \prod \log \exp \lim"),
        (2.0, r"\qquad \min \max"),
    ]
    for token in tokens.split()
}


def width(latex: str) -> float:
    """Of a formula in the plain dialect."""
    return _row(iter(_TOKEN.findall(latex)), small=False)


def _row(tokens: Iterator[str], small: bool, displayed: bool = True) -> float:
    total = script = under = 0.0
    for token in tokens:
        if token == "}":
            break
        if token in "_^":
            script = max(script, 0.73 * _item(next(tokens), tokens, small=True) + 0.05 - under)
        elif token != " ":
            total, script = total + script + _item(token, tokens, small, displayed), 0.0
            under = _SIZES[token] if displayed and token in (r"\sum", r"\prod", r"\lim") else 0.0
    return total + script


def _item(token: str, tokens: Iterator[str], small: bool, displayed: bool = False) -> float:
    """Only in a displayed formula do the limits of a sum stand under and over it."""
    if token == "{":
        return _row(tokens, small, displayed)
    if token == r"\vphantom":
        return 0.0 * _item(next(tokens), tokens, small)
    if token in (r"\frac", r"\overset", r"\binom"):
        widest = max(_item(next(tokens), tokens, small) for _ in range(2))
        return widest + 0.24 * (token != r"\overset")
    size = _SIZES.get(token, 0.8 if token.isupper() or token == "m" else 0.55)
    return min(size, 0.8) if small else size


def inline(formula: Basic | Claim, printer: type[NotationPrinter]) -> Math:
    return Math(printer().show(formula), width(NotationPrinter().show(formula)))


class Typesetter:
    def __init__(self, printer: type[NotationPrinter]) -> None:
        self.printer = printer

    def lines(self, display: Display) -> Lines:
        display = self._run_on(display)
        lefts = [self._width(row.left) for row in display.rows if row.left is not None]
        widest = max(self._width(row.right) for row in display.rows)
        margin = max(
            [0.0, *(left for left in lefts if left <= max(WIDTH / 3, WIDTH - widest - 1.4))]
        )
        room, hanging = WIDTH - margin - 1.4, margin < max([0.0, *lefts])
        reasons = [self._reason(row.reason, min(room - 2, WIDTH * 0.8)) for row in display.rows]
        longest = max([0.0, *(size for reason in reasons for _, size in reason)])
        beside = all(len(r) < 2 for r in reasons) and widest + 2 + longest <= room and not hanging
        lines: list[Line] = []
        for row, reason in zip(display.rows, reasons, strict=True):
            own = self._row(row, margin, room, hanging)
            if len(reason) == 1 and (beside or self._width(row.right) + 2 + reason[0][1] <= room):
                own[-1] = replace(own[-1], reason=reason[0][0], beside=beside)
            else:
                own += [Line("", "", words) for words, _ in reason]
            lines += own
        return Lines(tuple(lines))

    def _reason(self, reason: Prose, room: float) -> list[tuple[Prose, float]]:
        """In lines, each with its width."""
        lines: list[tuple[Prose, float]] = []
        for item, size in self._items(("(", *reason, ")") if reason else ()):
            if not lines or (lines[-1][1] + size > room and str(lines[-1][0][-1]).endswith(" ")):
                lines.append(((), 0.0))
            items, used = lines[-1]
            if items and isinstance(item, str) and isinstance(last := items[-1], str):
                items, item = items[:-1], last + item
            lines[-1] = (*items, item), used + size
        return lines

    def _items(self, reason: Prose) -> Iterator[tuple[Any, float]]:
        for part in reason:
            if isinstance(part, str | Code):
                words = re.findall(r"\S* |\S+", part.text if isinstance(part, Code) else part)
                yield from ((word, _LETTER * len(word)) for word in words)
            elif isinstance(part, Reference):
                yield part, _LETTER * _REFERENCE * min(2, len(set(part.labels)))
            else:
                yield (found := inline(part, self.printer)), found.width

    def _run_on(self, display: Display) -> Display:
        """A short chain without reasons stays on one line."""
        chains: list[list[Row]] = []
        for row in display.rows:
            chains += [[]] if row.left is not None or not chains else []
            chains[-1].append(row)
        rows: list[Row] = []
        for chain in chains:
            joined = replace(chain[0], right=tuple(chain), reason=chain[-1].reason)
            short = self._width(chain[0].left) + self._width(joined.right) < WIDTH * 0.8
            rows += [joined] if short and not any(row.reason for row in chain[:-1]) else chain
        return Display(tuple(rows))

    def _row(self, row: Row, margin: float, room: float, hanging: bool) -> list[Line]:
        lines, left = [], ""
        if row.left is not None and self._width(row.left) <= margin:
            left = self._show(row.left, self.printer)
        elif row.left is not None:
            lines = [Line("", line) for line in self._broken(row.left, room)]
        first, *rest = self._broken(row.right, room)
        indent = r"\quad " if hanging and not margin else ""
        lines.append(Line(left, f"{indent}{RELATIONS.get(row.relation, row.relation)} {first}"))
        return lines + [Line("", line) for line in rest]

    def _show(self, value: Any, printer: type[NotationPrinter]) -> str:
        if isinstance(value, tuple):
            links = (
                f" {RELATIONS.get(r.relation, r.relation)} {self._show(r.right, printer)}"
                for r in value[1:]
            )
            return self._show(value[0].right, printer) + "".join(links)
        if isinstance(value, Series):
            terms = " + ".join([*map(printer().number, value.terms), *[r"\cdots"] * value.goes_on])
            return terms.replace("+ -", "- ")
        if isinstance(value, Filled):
            return printer(value.digits).show(value.expr)
        return printer().number(value) if isinstance(value, str) else printer().show(value)

    def _width(self, value: Any) -> float:
        return width(self._show(value, NotationPrinter))

    def _broken(self, value: Any, room: float) -> list[str]:
        if self._width(value) <= room or isinstance(value, str | tuple | Series):
            return [self._show(value, self.printer)]
        expr, digits = (value.expr, value.digits) if isinstance(value, Filled) else (value, {})
        expr = without_guards(expr)
        both = (
            list(_Pieces(kind(digits), NotationPrinter(digits), room - 3).of(expr))
            for kind in (self.printer, NotationPrinter)
        )
        lines, used = [""], 0.0
        for piece, plain in zip(*both, strict=True):
            if used and used + width(plain) > room - 1:
                times = (
                    ""
                    if plain[0] in "+-" or plain.startswith((r"\times", r"\Big/"))
                    else r"\times "
                )
                lines, used = [*lines, rf"\qquad {{}}{times}"], 2.0
            lines[-1] += " " + piece
            used += width(plain)
        return lines


class _Pieces:
    """A formula as strings between which a line may end."""

    def __init__(self, printer: NotationPrinter, ruler: NotationPrinter, room: float) -> None:
        self.printer, self.ruler, self.room = printer, ruler, room

    def fits(self, expr: Basic) -> bool:
        return width(self.ruler.show(expr)) <= self.room

    def of(self, expr: Expr) -> list[str]:
        if self.fits(expr):
            return [self.printer.show(expr)]
        if isinstance(expr, Add):
            return self._sum(expr)
        if isinstance(expr, Mul) or (isinstance(expr, Pow) and expr.exp.is_negative):
            return self._product(expr)
        if isinstance(expr, exp):
            return _between(r"\exp", self._bracketed(expr.args[0]), "")
        if isinstance(expr, Pow):
            return _between("", self._bracketed(expr.base), f"^{{{self.printer.small(expr.exp)}}}")
        if isinstance(expr, Derivative):
            body, variable = last_derivative(expr)
            return _between(self.printer.operator(variable), self._bracketed(body), "")
        if isinstance(expr, ExprWithLimits):
            body = outermost(expr)[0]
            inside = (
                self._bracketed(body)
                if body.is_Add or body.could_extract_minus_sign()
                else self.of(body)
            )
            end = (
                rf"\,\mathrm{{d}}{self.printer.show(outermost(expr)[1])}"
                if isinstance(expr, Integral)
                else ""
            )
            return _between(self.printer.range_sign(expr) + " ", inside, end)
        return [self.printer.show(expr)]

    def _sum(self, total: Add) -> list[str]:
        found: list[str] = []
        for term in ordered_terms(total):
            first, *rest = self.of(term)
            found += [first if not found or first.startswith("-") else f"+ {first}", *rest]
        return found

    def _bracketed(self, expr: Expr) -> list[str]:
        return _between(r"\biggl(", self.of(expr), r"\biggr)")

    def _factors(self, factors: list[Expr]) -> list[str]:
        found: list[str] = []
        for factor in factors:
            closed = factor.is_Add or (
                isinstance(factor, ExprWithLimits | Derivative) and factor != factors[-1]
            )
            own = self._bracketed(factor) if closed else self.of(factor)
            found += _between(
                r"\times " if found and own[0][0].isdigit() else r"\," if found else "", own, ""
            )
        return found or ["1"]

    def _product(self, product: Expr) -> list[str]:
        """A fraction too wide for one line gives up its bar."""
        negative, above, below = fraction_parts(product)
        found = self._factors(above)
        if below and self.fits(Mul(*below)):
            found = [rf"\frac{{1}}{{{self.printer.show(Mul(*below))}}}", *found]
        elif below:
            under = self._factors(below)
            found = _between(r"\biggl(", found, r"\biggr)") if len(above) > 1 else found
            found += (
                _between(r"\Big/ \biggl(", under, r"\biggr)")
                if len(below) > 1 or not below[0].is_Add
                else _between(r"\Big/ ", under, "")
            )
        return _between("-" if negative else "", found, "")


def _between(before: str, pieces: list[str], after: str) -> list[str]:
    found = [before + pieces[0], *pieces[1:]]
    return [*found[:-1], found[-1] + after]
