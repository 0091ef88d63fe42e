"""What insurances and annuities share: their windows of payment and their notation."""

from dataclasses import KW_ONLY
from typing import Any, ClassVar, Literal

from sympy import Basic, Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.notation.conditions import on_grid
from symact.notation.glyph import Angle, Glyph, Script
from symact.notation.named import Positive
from symact.notation.operations import round_down, round_up
from symact.notation.quantity import AtRate
from symact.notation.symbols.interest import at_rate, discount, frequency
from symact.notation.symbols.statuses import certain, marks, script, terms
from symact.notation.symbols.survival import deferral, unless_one


def with_term(w: Basic, n: Expr) -> Script:
    return script(w) if n is oo or w == certain(n) else (*script(w), ":", Angle(n))


def steps_begun(time: Expr, m: Expr, steps: Expr, in_advance: bool = False) -> Expr:
    """The length of all the periods 1/steps begun by a payment on the grid 1/m."""
    if steps is oo:
        return time
    if in_advance:
        return time + 1 / m if m == steps else (round_down(steps * time) + 1) / steps
    return time if m == steps else round_up(steps * time) / steps


class Moment(AtRate, abstract=True):
    """A value at `moment` times the force of interest: the left superscript."""

    _: KW_ONLY
    moment: Positive = 1

    def discount(self, time: Expr) -> Expr:
        return discount(time, self.rate, self.moment)


class PresentValue(Moment, abstract=True):
    """A symbol whose notation and conditions follow from its standard arguments."""

    letter: ClassVar[str]
    accent: ClassVar[Literal["", "dots"]] = ""
    trend: ClassVar[str] = ""  # I or D
    needs_term: ClassVar[bool] = False
    follows_time = True

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if cls.needs_term and values["n"] is None and isinstance(values["w"], certain):
            values["n"] = values["w"].args[0]
        if cls.needs_term and (values["n"] is None or values["n"] is oo):
            raise SymactError(f"{cls.__name__}(w, n) needs a finite term n")
        return values

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        name, positional, keywords = super().call()
        if self.needs_term and positional[0] == certain(positional[1]):
            positional.pop()
        return name, positional, keywords

    def requires(self) -> list[Boolean]:
        given = self.arguments
        m, steps = given.get("m", S.One), given.get("steps")
        grids = on_grid(given.get("n", oo), m)
        if steps is not None and m is not oo:
            grids += [S.false] if steps is oo else on_grid(1 / steps, m)
        if self.trend == "D":
            grids += on_grid(given["n"], steps)
        if self.letter != "A":
            grids += [c for term in terms(self.args[0]) for c in on_grid(term, m)]
        return grids

    def subscript(self) -> Script:
        return with_term(self.args[0], self.arguments.get("n", oo))

    def _bracketed(self, subscript: Script) -> Script:
        """A term inside a joint status is not deferred, as the term of x:n would be."""
        w = self.args[0]
        inner = self.arguments.get("defer", 0) != 0 and terms(w) and not isinstance(w, certain)
        return ("(", *subscript, ")") if inner else subscript

    def notation(self) -> Glyph:
        given = self.arguments
        m, steps = given.get("m", S.One), given.get("steps", S.One)
        prefix = Glyph(self.trend, "bar" if steps is oo else "", sup=frequency(steps))
        return Glyph(
            self.letter,
            "bar" if m is oo else self.accent,
            sub=self._bracketed(self.subscript()) + at_rate(given["rate"]),
            sup=frequency(m) + marks(self.args[0]),
            left_sub=deferral(given.get("defer", S.Zero)),
            left_sup=unless_one(given["moment"]),
            prefix=prefix if self.trend else None,
        )
