"""Printing actuarial notation on one line of a terminal."""

import re
import unicodedata
from typing import Any

from sympy import Basic, Derivative, Expr, Pow, S
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.notation.conditional import Guard
from symact.notation.conditions import whole
from symact.notation.fields import with_checked_call
from symact.notation.glyph import Angle, Bar, Glyph, Order, Script, indexed
from symact.notation.operations import last_derivative, outermost
from symact.notation.printing import PRINTERS
from symact.notation.quantity import Quantity
from symact.syntax.ordering import Factors
from symact.syntax.parser import parse_any
from symact.syntax.text import TextPrinter

_LOW = dict(zip("0123456789+−()hjkmnstux|", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₕⱼₖₘₙₛₜᵤₓ|", strict=True))
_HIGH = dict(zip("0123456789+−()ehjkmnrstuxyz′*", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵉʰʲᵏᵐⁿʳˢᵗᵘˣʸᶻ′*", strict=True))
_ACCENTS = {"": "", "bar": "\u0304", "dots": "\u0308", "ring": "\u030a"}
_NAMES = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "theta",
    "lambda",
    "mu",
    "rho",
    "sigma",
    "tau",
    "omega",
]
_GREEK = dict(zip(_NAMES, "αβγδθλμρστω", strict=True)) | {"Gamma": "Γ", "pi": "π", "nu": "ν"}
_GREEK |= {"Phi": "Φ", "Pi": "Π"}
_RELATIONS = {"==": "=", "<=": "≤", ">=": "≥", "!=": "≠"}


def _marked(mark: str, script: str) -> str:
    plain = len(script) == 1 or script.isdigit()
    return mark + (script if plain else f"{{{script}}}") if script else ""


def _small(mark: str, script: str, letters: dict[str, str]) -> str:
    if all(character in letters for character in script):
        return "".join(letters[character] for character in script)
    return f"{mark}{{{script}}}"


class UnicodePrinter(TextPrinter):
    minus = " − "

    def letter(self, name: str) -> str:
        match = re.fullmatch(r"([A-Za-z]+)([0-9]*)", name)
        return (
            _GREEK[match[1]] + _small("_", match[2], _LOW) if match and match[1] in _GREEK else name
        )

    def declared(self, sides: tuple[Expr, ...]) -> list[str]:
        """Not those that only a model holds, since its symbols do not show them."""
        shown = " ".join(map(self._print, sides))
        return [name for name in super().declared(sides) if f"{name}(" in shown]

    def relation(self, sign: str) -> str:
        return _RELATIONS.get(sign, sign)

    def row(self, factors: list[Expr]) -> str:
        shown = enumerate(map(self.factor, factors))
        return "".join(("·" if f[0] in "0123456789" else " ") * (n > 0) + f for n, f in shown)

    def fraction(self, product: Expr) -> str:
        """In a line of a derivation, a sum that ends a product needs no brackets."""
        if isinstance(product, Factors) and isinstance(product.args[-1], ExprWithLimits):
            before = super().fraction(Factors(*product.args[:-1])) if product.args[1:] else "1"
            last = self._print(product.args[-1])
            return before[:-1] + last if before in ("1", "−1") else f"{before} {last}"
        return super().fraction(product)

    def side_by_side(self, parts: list[str]) -> str:
        sign = "−" if parts[0].startswith("−") else ""
        *early, last = [parts[0].removeprefix("−"), *parts[1:]]
        return sign + " ".join([*(f"({part})" for part in early), last])

    def word(self, word: Any) -> str:
        if isinstance(word, whole):
            return f"{self._print(word.args[0])} whole"
        return self.glyph(word.notation()) if isinstance(word, Quantity) else super().word(word)

    def compact(self, expr: Basic) -> str:
        return re.sub(r" ([+−]) ", r"\1", self._print(expr)).replace(" ", "·")

    def script(self, script: Script) -> str:
        return "".join(map(self._part, script))

    def _part(self, part: Any) -> str:
        if isinstance(part, Angle):
            return self.compact(part.term) + "⌉"
        if isinstance(part, Bar):
            return "".join(character + "\u0305" for character in self.script(part.script))
        if isinstance(part, Order):
            inner = self.script(part.script)
            grouped = f"({inner})" if re.search("[+−]|[0-9]$", inner) and inner[0] != "(" else inner
            return grouped + _HIGH[str(part.numeral)]
        return part if isinstance(part, str) else self.compact(part)

    def glyph(self, glyph: Glyph) -> str:
        body = unicodedata.normalize("NFC", self.letter(glyph.letter) + _ACCENTS[glyph.accent])
        if glyph.prefix:
            body = f"({self.glyph(glyph.prefix)}{body})"
        left = _small("^", self.script(glyph.left_sup), _HIGH)
        left += _small("_", self.script(glyph.left_sub), _LOW)
        right = _small("^", self.script(glyph.sup), _HIGH) + _marked("_", self.script(glyph.sub))
        inside = (self.glyph(x) if isinstance(x, Glyph) else self._print(x) for x in glyph.inside)
        return left + body + right + (f"({', '.join(inside)})" if glyph.inside else "")

    def is_tight(self, expr: Expr) -> bool:
        return super().is_tight(expr) and not isinstance(expr, ExprWithLimits | Derivative)

    def _print_Pow(self, power: Pow, rational: bool = False) -> str:
        if power.exp in (S.Half, S.NegativeOne):
            return super()._print_Pow(power)
        if power.exp.is_Integer and power.exp < 0:
            return self._print_Mul(power)
        base, exponent = self.tight(power.base), self.compact(power.exp)
        base = f"({base})" if isinstance(power.base, Quantity) else base
        return base + _small("^", exponent, _HIGH)

    def _print_Rational(self, number: Expr) -> str:
        return super()._print_Rational(number).replace("-", "−")

    def _print_Integer(self, number: Expr) -> str:
        return str(number.p).replace("-", "−")

    def _print_AppliedUndef(self, call: Expr) -> str:
        glyph = indexed(call)
        return str(super()._print_Function(call)) if glyph is None else self.glyph(glyph)

    def _print_Label(self, label: Basic) -> str:
        return str(label.name)

    def _print_Infinity(self, expr: Expr) -> str:
        return "∞"

    def _print_Or(self, expr: Basic) -> str:
        return f"({' or '.join(map(self._print, expr.args))})"

    def _print_floor(self, expr: Expr) -> str:
        return f"⌊{self._print(expr.args[0])}⌋"

    def _print_ceiling(self, expr: Expr) -> str:
        return f"⌈{self._print(expr.args[0])}⌉"

    def _body(self, body: Expr) -> str:
        return f"({self._print(body)})" if body.is_Add else self._print(body)

    def _print_Sum(self, expr: Expr, sign: str = "Σ") -> str:
        body, index, first, last = outermost(expr)
        start = f"{self._print(index)}={self.compact(first)}"
        return f"{sign}{_marked('_', start)}{_marked('^', self.compact(last))} {self._body(body)}"

    def _print_Product(self, expr: Expr) -> str:
        return self._print_Sum(expr, "Π")

    def _print_Integral(self, expr: Expr) -> str:
        body, index, start, end = outermost(expr)
        limits = _marked("_", self.compact(start)) + _marked("^", self.compact(end))
        return f"∫{limits} {self._body(body)} d{self._print(index)}"

    def _print_Subs(self, expr: Expr) -> str:
        values = (
            f"{self._print(a)}={self.compact(b)}" for a, b in zip(*expr.args[1:], strict=True)
        )
        return f"[{self._print(expr.expr)}]_{{{','.join(values)}}}"

    def _print_Derivative(self, expr: Expr) -> str:
        if len(expr.variable_count) == 1 and expr.derivative_count > 1:
            order = _small("^", str(expr.derivative_count), _HIGH)
            return f"∂{order}/∂{self._print(expr.variables[0])}{order} {self.factor(expr.expr)}"
        body, variable = last_derivative(expr)
        return f"∂/∂{self._print(variable)} {self.factor(body)}"


@with_checked_call
def pretty(expr: Any) -> str:
    """A formula or a claim in actuarial notation, on one line of Unicode text.

    >>> pretty("A_term(x, n) == 1 - d*adue(x, n) - E(x, n)")
    'A_{x¹:n⌉} = 1 − ₙE_x − d ä_{x:n⌉}'
    """
    return UnicodePrinter().show(parse_any(expr) if isinstance(expr, str) else expr)


def brief(expr: Basic) -> str:
    """For a message: as it is typed, unless a model would fill the screen."""
    if isinstance(expr, Guard):
        return "the formula"
    typed = TextPrinter().show(expr)
    return typed if len(typed) < 120 else pretty(expr)


PRINTERS["unicode"] = UnicodePrinter
