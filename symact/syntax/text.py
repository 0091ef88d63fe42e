"""Printing in the text language, so that the parser reads the same expression back."""

from decimal import Decimal
from typing import Any

from sympy import Add, Basic, Expr, Mul, Pow, Rational, S, Tuple
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from symact.notation.claims import Claim
from symact.notation.conditional import without_guards
from symact.notation.conditions import Law
from symact.notation.fields import with_checked_call
from symact.notation.named import VOCABULARY
from symact.notation.numbers import exact
from symact.notation.printing import PRINTERS, Printable
from symact.syntax.ordering import as_fraction, fractions, ordered_terms


def decimal(number: Rational, always: bool = False) -> str | None:
    """The number as a terminating decimal, where that reads better than a fraction."""
    if number.q in (1, 2, 4, 8) and abs(number.p) < 10 and not always:
        return None
    places = next((place for place in range(1, 25) if 10**place % number.q == 0), None)
    if places is None or number.q == 1:
        return None
    scaled = number.p * 10**places // number.q
    return f"{Decimal(f'{scaled}e-{places}'):f}"


def number_text(value: Expr) -> str:
    """A value as one would type it: 0.5, where a formula has 1/2."""
    return (value.is_Rational and decimal(value, always=True)) or text(value)


def as_typed(value: Basic) -> str:
    """A law by its name if it has one, or an argument of a law or a table."""
    if isinstance(value, Tuple):
        return f"({', '.join(map(as_typed, value))}{',' * (len(value) == 1)})"
    names = (name for name, word in VOCABULARY.items() if isinstance(word, Law) and word == value)
    return (isinstance(value, Law) and next(names, None)) or number_text(value)


def fraction_parts(product: Expr) -> tuple[bool, list[Expr], list[Expr]]:
    """Like `as_fraction`, but a decimal coefficient stays whole above the line."""
    coefficient, rest = product.as_coeff_Mul(rational=True)
    if decimal(coefficient) is None:
        return as_fraction(product)
    _, above, below = as_fraction(rest)
    return coefficient < 0, [abs(coefficient), *above], below


class TextPrinter(StrPrinter):
    printmethod = "_symact_text"
    plus, minus = " + ", " - "

    def _print(self, expr: Any, **kwargs: Any) -> str:
        if isinstance(expr, Printable):
            return self.word(expr)
        if isinstance(expr, Basic) and expr.is_symbol:
            return self.letter(expr.name)
        return str(super()._print(expr, **kwargs))

    def letter(self, name: str) -> str:
        return name

    def word(self, word: Any) -> str:
        name, positional, keywords = word.call()
        show = as_typed if isinstance(word, Law) or not word.args else self._print
        named = (f"{key}={show(value)}" for key, value in keywords.items())
        arguments = [*map(show, positional), *named]
        return f"{name}({', '.join(arguments)})" if arguments else str(name)

    def apply(self, name: str, *arguments: Any) -> str:
        return f"{name}({', '.join(map(self._print, arguments))})"

    def is_tight(self, expr: Expr) -> bool:
        """Whether `expr` can stand as a base or an exponent without brackets."""
        if expr.is_Rational:
            return bool(expr >= 0 and (expr.q == 1 or decimal(expr)))
        return not isinstance(expr, Add | Mul | Pow) and expr is not S.NegativeInfinity

    def tight(self, expr: Expr) -> str:
        return self._print(expr) if self.is_tight(expr) else f"({self._print(expr)})"

    def factor(self, expr: Expr) -> str:
        return self._print(expr) if isinstance(expr, Pow) else self.tight(expr)

    def row(self, factors: list[Expr]) -> str:
        return "*".join(map(self.factor, factors))

    def _print_Rational(self, number: Rational) -> str:
        return decimal(number) or str(super()._print_Rational(number))

    def _print_Add(self, total: Add, order: Any = None) -> str:
        first, *rest = (self._print(term) for term in ordered_terms(total))
        negative = self.minus.strip()
        return first + "".join(
            self.minus + term[1:] if term.startswith(negative) else self.plus + term
            for term in rest
        )

    def _print_Mul(self, product: Expr) -> str:
        return self.side_by_side([self.fraction(part) for part in fractions(product)])

    def side_by_side(self, parts: list[str]) -> str:
        return "*".join(parts)

    def fraction(self, product: Expr) -> str:
        negative, above, below = fraction_parts(product)
        shown = self.row(above) or "1"
        under = self.row(below)
        if below:
            shown += f"/({under})" if len(below) > 1 else f"/{under}"
        return self.minus.strip() + shown if negative else shown

    def _print_Pow(self, power: Pow, rational: bool = False) -> str:
        if power.exp is S.Half:
            return self.apply("sqrt", power.base)
        if power.exp is S.NegativeOne:
            return f"1/{self.factor(power.base)}"
        return f"{self.tight(power.base)}^{self.tight(power.exp)}"

    def _print_Label(self, label: Basic) -> str:
        return str(label._sympystr(self))

    def _print_select(self, life: Expr) -> str:
        return f"[{self._print(life.args[0])}]"

    def _print_Exp1(self, expr: Expr) -> str:
        return "exp(1)"

    def _print_Derivative(self, expr: Expr) -> str:
        return self.apply("diff", expr.expr, *expr.variables)

    def _print_Limit(self, expr: Expr) -> str:
        return self.apply("limit", *expr.args[:3])

    def _print_Product(self, expr: Expr) -> str:
        return self.apply("Product", *expr.args)

    def _print_And(self, expr: Basic) -> str:
        return self.apply(type(expr).__name__, *expr.args)

    _print_Or = _print_And

    def _print_Relational(self, relation: Basic) -> str:
        return self.chain(relation.args, (relation.rel_op,))

    def relation(self, sign: str) -> str:
        return sign

    def chain(self, sides: tuple[Expr, ...], relations: tuple[str, ...]) -> str:
        links = zip(relations, sides[1:], strict=True)
        rest = "".join(f" {self.relation(sign)} {self._print(side)}" for sign, side in links)
        return self._print(sides[0]) + rest

    def declared(self, sides: tuple[Expr, ...]) -> list[str]:
        return function_names(*sides)

    def show(self, value: Any) -> str:
        if not isinstance(value, Claim):
            return self._print(without_guards(exact(value)))
        given = [self._print(condition) for condition in value.given]
        given += [f"function({name})" for name in self.declared(value.sides)]
        chain = self.chain(tuple(map(without_guards, value.sides)), value.relations)
        return f"{chain} given {', '.join(given)}" if given else chain


def function_names(*formulas: Basic) -> list[str]:
    return sorted({call.name for each in formulas for call in each.atoms(AppliedUndef)})


@with_checked_call
def text(expr: Any) -> str:
    """A formula in the text language; `parse` reads it back.

    >>> from symact import adue, d, n, v, x
    >>> text(-d * adue(x + 1) * v**n + 1)
    '1 - d*v^n*adue(x + 1)'
    """
    return TextPrinter().show(expr)


PRINTERS["text"] = TextPrinter
