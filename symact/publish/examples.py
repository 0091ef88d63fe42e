"""The working of an example: its formulas, then the same with numbers in them, then the value."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from typing import Any

from sympy import Basic, Derivative, Expr, Max, Min, Piecewise, Subs, Sum, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.basis.basis import Basis
from symact.deriving.moves.directed import reducer_for
from symact.errors import SymactError
from symact.limits import LINK_SECONDS, time_limit
from symact.notation.claims import Claim
from symact.notation.conditions import FractionalAge, Law
from symact.notation.operations import outermost
from symact.notation.quantity import Quantity
from symact.notation.substitution import labelled, substituted
from symact.numeric.evaluation import Setting, evaluate, read, read_point
from symact.proof.steps import resolved
from symact.publish.blocks import Display, Filled, Row, Series
from symact.publish.layout import WIDTH, width
from symact.syntax.latex import NotationPrinter
from symact.syntax.written import as_typed_in, plain, written

_TERMS = 3  # of a sum, before its dots


def significant(value: float, digits: int) -> str:
    """Never fewer than all the digits before the point."""
    if not value:
        return "0"
    places = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    if places > digits + 5 or abs(value) >= 1e15:
        return f"{value:.{digits - 1}e}"
    shown = f"{value:.{places}f}"
    return shown.rstrip("0").rstrip(".") if places and float(shown) == value else shown


def meaning(symbol: Quantity) -> Expr:
    """Its definition, as the proofs use it."""
    with time_limit(LINK_SECONDS):
        return resolved(symbol.defined, reducer_for((symbol,), ()))


@dataclass(frozen=True)
class Numbers:
    basis: Basis | None
    point: dict[Any, Expr]
    digits: int

    @classmethod
    def of(cls, basis: Basis | None, at: Any, digits: int) -> "Numbers":
        if digits not in range(1, 16):
            raise SymactError(f"digits must be a whole number from 1 to 15, not {digits!r}")
        return cls(basis, read_point(at or {}), digits)

    def _value(self, expr: Basic) -> float:
        return float(evaluate(plain(expr), self.basis, at=self.point))

    def _digits(self, expr: Basic) -> str:
        return significant(self._value(expr), self.digits)

    def computed(
        self, claim: Claim, conditions: tuple[Basic, ...] = (), name: Expr | None = None
    ) -> Display:
        """A chain of equal formulas, worked out."""
        _require(conditions, self.basis, self.point)
        values = list(map(self._value, claim.sides))
        if set(claim.relations) - {"=="} or not all(
            math.isclose(v, values[0], rel_tol=1e-9, abs_tol=1e-12) for v in values
        ):
            raise SymactError(f"the sides are not equal on this basis: they come to {values}")
        sides = [labelled(side, self.point) for side in claim.sides]
        lines = [*sides, *self._working(sides[-1]), significant(values[0], self.digits)]
        first, *rest = lines if name is None else [name, *lines]
        return Display(tuple(Row(None if n else first, "==", line) for n, line in enumerate(rest)))

    def _working(self, line: Expr) -> list[Any]:
        if isinstance(line, Quantity):
            with suppress(SymactError):  # a definition may hold parts that have no value alone
                return self._unfolded(line)
            return []
        if isinstance(line, Sum):
            return self._series(line)
        parts = list(_parts_with_values(line))
        if not parts or parts == [line]:
            return []
        return [Filled(line, {part: self._digits(part) for part in parts})]

    def _unfolded(self, symbol: Quantity) -> list[Any]:
        """A symbol alone is worked out from its definition, if that fits on a line."""
        if symbol.defined == symbol or (found := meaning(symbol)).is_Number:
            return []
        if found.has(Piecewise, Max, Min) or width(NotationPrinter().show(found)) > 0.85 * WIDTH:
            return []
        return [found, *self._working(found)]

    def _series(self, total: Sum) -> list[Any]:
        body, index, low, high = outermost(total)
        count = math.inf if high is oo else round(self._value(high - low)) + 1
        places = range(int(min(count, _TERMS + (count == _TERMS + 1))))
        terms = tuple(self._digits(substituted(body, {index: low + n})) for n in places)
        return [Series(terms, count > len(terms))] if len(terms) > 1 else []

    def stated(self, name: Any, value: Any) -> Display:
        """A named formula, or a number that the chapter's own code has computed."""
        if isinstance(value, Expr | str) and not read(value).is_Number:
            label, formula = read(name), written(read(value), as_typed_in(value))
            if label.has(Quantity):  # a symbol has a value of its own, which must agree
                return self.computed(Claim((label, formula), ("==",)))
            return self.computed(Claim((formula,), ()), name=label)
        if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
            raise SymactError(f"the value of {name} must be a number, not {value!r}")
        return Display((Row(read(name), "==", significant(float(value), self.digits)),))


def _require(conditions: tuple[Basic, ...], basis: Basis | None, point: dict[Any, Expr]) -> None:
    """A result may be used on numbers only inside its conditions."""
    setting = Setting(basis or Basis(), point)
    for condition in conditions:
        variables = condition.free_symbols <= set(setting.point)
        if (
            variables
            and not isinstance(condition, Law | FractionalAge)
            and not setting.rough(condition, 30)
        ):
            raise SymactError(f"these numbers break the condition {condition}")


def _parts_with_values(expr: Basic) -> Iterator[Basic]:
    if isinstance(expr, Quantity | ExprWithLimits | Derivative | Subs) or expr.is_symbol:
        yield expr
    else:
        yield from (part for argument in expr.args for part in _parts_with_values(argument))
