"""Unfolding the definitions down to single lives, with each sum and integral put in columns."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

from sympy import (
    Basic,
    Expr,
    Le,
    Max,
    Min,
    Mul,
    Not,
    Or,
    Piecewise,
    Pow,
    Product,
    S,
    Sum,
    Tuple,
    oo,
)
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.compiling.commutation.ranges import Range, Reduction, reductions
from symact.compiling.commutation.symbols import (
    Deaths,
    Density,
    Irreducible,
    NonZero,
    Reserve,
    Survivors,
    linear,
)
from symact.limits import tick
from symact.notation.conditions import Alive, Anniversary, whole
from symact.notation.contracts.cash_flows import single_premium
from symact.notation.contracts.combination import Contract
from symact.notation.contracts.legs import level
from symact.notation.contracts.reserves import AtDuration
from symact.notation.nodes.lookup import Lookup
from symact.notation.operations import at_most, below, outermost, rebuilt, replaced
from symact.notation.quantity import Quantity
from symact.notation.selection import select
from symact.notation.symbols.statuses import Modelled
from symact.notation.symbols.survival import density, lx, lx_prime, mu, p, q
from symact.notation.variables import i
from symact.syntax.unicode import brief

_NAMES = (
    "Discount Add Mul Pow exp log floor ceiling Abs Min Max And Or Not whole Piecewise "
    "ExprCondPair Equality Unequality LessThan StrictLessThan GreaterThan StrictGreaterThan"
)
_ELEMENTARY = frozenset(_NAMES.split())


def is_single(w: Basic) -> bool:
    """Whether a status is one life, or one of its causes of exit."""
    return isinstance(w, Expr) or (isinstance(w, Modelled) and hasattr(w, "life"))


@dataclass
class Unfolder:
    """It collects the `conditions` of what it unfolds, and the `steps` that need a proof.

    As in the evaluators, a symbol of symact's own answers for those in its definition, which are
    then not `checked`.
    """

    steps: list[Reduction] = field(default_factory=list)
    known: frozenset[Basic] = frozenset()  # conditions of the formula around this one
    conditions: dict[Basic, bool] = field(default_factory=dict)
    _found: dict[tuple[Basic, bool], Any] = field(default_factory=dict)

    def __call__(self, expr: Basic, checked: bool = True) -> Any:
        if expr.is_Atom:
            return expr
        if (expr, checked) not in self._found:
            tick()
            self._found[expr, checked] = self._unfolded(expr, checked)
        return self._found[expr, checked]

    def require(self, condition: Basic, is_own: bool = False) -> None:
        """A condition `is_own` if only the columns need it, and no symbol states it."""
        if condition is not S.true:
            self.conditions[condition] = is_own and self.conditions.get(condition, True)

    def _holds(self, condition: Basic) -> bool:
        return condition in self.conditions or condition in self.known

    def _inner(self, index: Basic | None = None) -> "Unfolder":
        known = (c for c in (*self.known, *self.conditions) if index is None or not c.has(index))
        return Unfolder(self.steps, frozenset(known))

    def _unfolded(self, expr: Any, checked: bool) -> Any:
        if isinstance(expr, Quantity):
            return self._symbol(expr, checked)
        if isinstance(expr, ExprWithLimits) and not isinstance(expr, Product):
            return self._range(expr, checked)
        if isinstance(expr, Piecewise):
            return self._branches(expr, checked)
        if isinstance(expr, Lookup):
            return Lookup(expr.args[0], self(expr.args[1], checked))
        if not any(kind.__name__ in _ELEMENTARY for kind in type(expr).__mro__):
            if isinstance(expr, Expr) and not expr.free_symbols and not expr.has(Quantity):
                return expr
            raise Irreducible(f"{brief(expr)} has no form in columns")
        parts = [self(part, checked) for part in expr.args]
        if isinstance(expr, Le) and (parts[0] == parts[1] or self._holds(at_most(*parts))):
            return S.true
        if isinstance(expr, Min | Max) and len(parts) == 2:
            for low, high in (parts, parts[::-1]):
                if self._holds(at_most(low, high)):
                    return low if isinstance(expr, Min) else high
        if isinstance(expr, Pow) and checked and expr.exp.is_negative and expr.base.has(Quantity):
            self.require(NonZero(parts[0]))
        return expr if tuple(parts) == expr.args else rebuilt(expr, parts)

    def _branches(self, expr: Piecewise, checked: bool) -> Expr:
        """The conditions of a branch count only where it is taken."""
        pairs: list[Basic] = []
        for pair in expr.args:
            test, inner = self(pair.args[1], checked), self._inner()
            value = inner(pair.args[0], checked)
            excuses = [*(earlier.args[1] for earlier in pairs), Not(test, evaluate=False)]
            excuses = excuses[:-1] if test is S.true else excuses
            for condition in (c for c in inner.conditions if not self._holds(c)):
                is_plain = not excuses or isinstance(condition, NonZero) or not checked
                excused = condition if is_plain else Basic.__new__(Or, *excuses, condition)
                self.require(excused, inner.conditions[condition])
            pairs.append(rebuilt(pair, [value, test]))
            if test is S.true:
                break
        return rebuilt(expr, pairs)

    def _symbol(self, symbol: Quantity, checked: bool) -> Expr:
        for condition in symbol.conditions() if checked else ():
            if isinstance(condition, Alive):
                alive = self(p(*condition.args), False)
                parts = [part.as_base_exp()[0] for part in Mul.make_args(alive)]
                is_joint = all(isinstance(part, Survivors) for part in parts)
                for each in map(NonZero, parts) if is_joint else [below(S.Zero, alive)]:
                    self.require(each)
            elif not isinstance(condition, Anniversary):
                self.require(self(condition))
        if isinstance(symbol, p | q | density | mu | lx | lx_prime) and is_single(symbol.args[0]):
            return self._of_life(symbol, checked)
        if symbol.computed == symbol:
            raise Irreducible(f"{brief(symbol)} has no form in columns")
        value = self(symbol.computed, not symbol.is_own())
        if isinstance(symbol, AtDuration) and isinstance(symbol.args[0], Contract):
            return Reserve(value, *self._sums_insured(symbol)) if checked else value
        return value

    def _sums_insured(self, symbol: AtDuration) -> list[Expr]:
        c, rate = symbol.args[0], symbol.arguments.get("rate", i)
        legs = c.promised(rate)
        sums = [leg.size for leg in legs]
        if any(getattr(leg, "amount", level) is not level for leg in legs):
            sums.append(single_premium(c, rate=rate))
        return [self(amount, False) for amount in dict.fromkeys(sums)]

    def _of_life(self, symbol: Quantity, checked: bool) -> Expr:
        w, *times = symbol.args
        times = [self(time, checked) for time in times]
        if any(part.has(Quantity) for part in symbol.args):
            raise Irreducible(f"the age or the time in {brief(symbol)} is itself a value")
        if isinstance(symbol, lx | lx_prime):
            if not isinstance(w, Expr) or w.has(select):
                raise Irreducible(f"{brief(symbol)} counts lives that the basis does not")
            return Survivors(w, S.Zero) if isinstance(symbol, lx) else -Density(w, S.Zero)
        all_causes = w if isinstance(w, Expr) else w.whole
        start = times[0] if isinstance(symbol, mu) else S.Zero
        self.require(NonZero(alive := Survivors(all_causes, start)))
        if isinstance(symbol, q):
            if times[0] is oo:
                return Survivors(w, times[1]) / alive
            return S.Zero if times[0] == 0 else Deaths(w, times[1], times[0]) / alive
        if times[0] is oo:
            return self(symbol.computed, False)
        return (Survivors if isinstance(symbol, p) else Density)(w, times[0]) / alive

    def _range(self, expr: Expr, checked: bool) -> Expr:
        body, index, low, high = outermost(expr)
        low, high, inner = self(low, checked), self(high, checked), self._inner(index)
        if low.is_infinite or high is -oo:
            raise Irreducible(f"{brief(expr)} has no first payment")
        is_sum = isinstance(expr, Sum)
        span = Range(inner(body, checked), index, low, high + int(is_sum), is_sum)
        for condition, is_own in inner.conditions.items():
            if condition.has(index):
                self._throughout(condition, span, expr)
            else:
                self.require(condition, is_own)
        if is_sum and high is not oo:
            self.require(whole(span.stop - low), is_own=True)
            self.require(at_most(low, span.stop), is_own=True)
        found = reductions(span, partial(self.require, is_own=True))
        self.steps += found
        return sum((step.value for step in found), S.Zero)

    def _throughout(self, condition: Basic, span: Range, expr: Expr) -> None:
        """A linear bound holds through a range if it holds at both ends."""
        if isinstance(condition, NonZero) and isinstance(condition.args[0], Survivors):
            if span.body.has(1 / condition.args[0]):
                raise Irreducible(f"{brief(expr)} divides by the survivors at each date")
            return  # they cancel, and a payment to nobody is 0
        is_bound = getattr(condition, "rel_op", "==") not in ("==", "!=")
        line = linear(condition.gts - condition.lts, span.index) if is_bound else None
        if line is None or (span.stop is oo and not line[0].is_positive):
            raise Irreducible(f"a condition in {brief(expr)} changes from date to date")
        for end in Tuple(span.start, span.stop - int(span.is_sum)):
            self.require(S.true if end is oo else replaced(condition, {span.index: end}))
