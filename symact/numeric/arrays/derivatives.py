"""Derivatives as formulas that compile. Where one may not exist, the row is left to `evaluate`."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import sympy
from sympy import (
    Add,
    Basic,
    Derivative,
    Dummy,
    Expr,
    Integral,
    Mul,
    Piecewise,
    Product,
    Rel,
    S,
    Subs,
)
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.notation.clock import at_time
from symact.notation.differentiation import Differentiator, NoDerivative
from symact.notation.nodes.system import Solved
from symact.notation.operations import bound, last_derivative, outermost, replaced, round_down
from symact.notation.quantity import Quantity, unfold
from symact.notation.selection import attained, entry_of
from symact.notation.substitution import substituted
from symact.notation.symbols.survival import density, lx, lx_prime, mu, p
from symact.notation.variables import RateAlias, i
from symact.numeric.exact.compiler import is_single_life
from symact.numeric.exact.edges import OF_AGES, WITHOUT_JUMP, At, edges_along


class Apart(Expr):
    """0, but without a value where its two arguments meet."""

    is_commutative = True
    is_number = False


class ForceDerivative(Expr):
    """The derivative of order `args[1]` of the force `args[0]`, in age."""

    is_commutative = True
    is_number = False


def derivative_of(expr: Derivative, kinked: bool) -> Expr:
    body, variable = last_derivative(expr)
    speeds = {i: i.diff(variable)} if isinstance(variable, RateAlias) else {variable: S.One}
    return LifeDerivatives(speeds, kinked)(body)


def _without_guards(derivative: Expr) -> Expr:
    bare = replaced(derivative, dict.fromkeys(derivative.atoms(Apart), S.Zero))
    return bare.replace(lambda e: isinstance(e, Piecewise) and not any(v for v, _ in e.args), _zero)


def _zero(expr: Basic) -> Expr:
    return S.Zero


def _has_force(expr: Expr) -> bool:
    return bool(unfold(expr).has(lx_prime))


def _by_forces(body: Expr) -> list[Expr]:
    """The terms of an integrand, apart wherever they hold the forces of different lives."""
    if not _has_force(body) or is_single_life(body):
        return [body]
    if isinstance(body, Quantity):
        return _by_forces(body.computed)
    if isinstance(body, Mul):
        return [Mul(*chosen) for chosen in product(*map(_by_forces, body.args))]
    return [term for part in body.args for term in _by_forces(part)] if body.is_Add else [body]


class LifeDerivatives(Differentiator):
    """`kinked` says that survival has kinks; `spread` that no single point matters."""

    def __init__(self, speeds: Mapping[Basic, Expr], kinked: bool, spread: bool = False) -> None:
        super().__init__(speeds)
        self.kinked, self.spread = kinked, spread

    def moving(self, speeds: Mapping[Basic, Expr], spread: bool = False) -> "LifeDerivatives":
        return LifeDerivatives({**self.speeds, **speeds}, self.kinked, self.spread or spread)

    def of(self, expr: Any) -> Expr:
        if isinstance(expr, Apart):
            return expr
        if isinstance(expr, ForceDerivative):
            return ForceDerivative(expr.args[0], expr.args[1] + 1) * self._ageing(
                expr.args[0].args[0]
            )
        if isinstance(expr, Quantity):
            return self._of_symbol(expr)
        if isinstance(expr, Derivative):
            return self(derivative_of(expr, self.kinked))
        if isinstance(expr, Solved):
            return self._of_solution(expr)
        if isinstance(expr, Subs):
            names = {variable: Dummy() for variable in expr.variables}
            speeds = dict(zip(names.values(), map(self, expr.point), strict=True))
            inner = self.moving(speeds)(substituted(expr.expr, names))
            return Subs(inner, tuple(names.values()), expr.point)
        if isinstance(expr, ExprWithLimits):
            return self._of_range(expr)
        return super().of(expr) + self._guards(expr)

    def _guards(self, expr: Expr) -> Expr:
        if self.spread:
            return S.Zero
        if isinstance(expr, sympy.floor | sympy.ceiling):
            speed = _without_guards(self(inner := expr.args[0]))
            rising = isinstance(expr, sympy.floor) and speed.is_positive
            return S.Zero if speed == 0 or rising else Apart(inner, round_down(inner))
        tests = (t for _, c in expr.args for t in c.atoms(Rel)) if expr.is_Piecewise else ()
        finite = (test for test in tests if not any(side.is_infinite for side in test.args))
        return Add(*(Apart(*test.args) for test in finite if self(test.lhs - test.rhs) != 0))

    def _ageing(self, age: Expr) -> Expr:
        """The force at a kink is that after it, so there an age must not move backwards."""
        entry, speed = entry_of(age), self(attained(age))
        if entry is not None and self(entry) != 0:
            raise NoDerivative("the age at selection moves")
        if self.kinked and not self.spread and not _without_guards(speed).is_nonnegative:
            raise NoDerivative("an age may move backwards")
        return speed

    def _of_symbol(self, symbol: Quantity) -> Expr:
        if not is_single_life(symbol):
            if symbol.computed == symbol:
                raise NoDerivative(f"{symbol} is unspecified")
            return self(symbol.computed)
        age, later = symbol.args[0], Add(*symbol.args)
        if isinstance(symbol, lx):
            return lx_prime(age) * self._ageing(age)
        if isinstance(symbol, mu):
            return ForceDerivative(mu(later), S.One) * self._ageing(later)
        if isinstance(symbol, p):
            return symbol * mu(age) * self._ageing(age) - density(*symbol.args) * self._ageing(
                later
            )
        return self(
            -lx(age) * mu(age) if isinstance(symbol, lx_prime) else p(*symbol.args) * mu(later)
        )

    def _of_solution(self, expr: Solved) -> Expr:
        """Where only the time moves, the differential equation is the derivative."""
        system, output, start, end = expr.args
        if any(not part.free_symbols.isdisjoint(self.speeds) for part in (system, start)):
            raise NoDerivative("a parameter of a differential equation moves")
        if output not in system.unknowns or not self(end).is_positive:
            raise NoDerivative("time may move backwards")
        derivative = system.args[0][system.unknowns.index(output)]
        values = {name: Solved(system, name, start, end) for name in system.unknowns}
        guards = (Apart(end, time) for time, _, _ in system.args[2])
        return Add(substituted(at_time(derivative, end), values) * self(end), *guards)

    def _of_range(self, expr: Expr) -> Expr:
        body, old, low, high = outermost(expr)
        index = Dummy(old.name)
        body = substituted(body, {old: index})
        if isinstance(expr, Integral):
            terms = _by_forces(body) if self.kinked else [body]
            return Add(*(self._of_integral(term, index, low, high) for term in terms))
        guards = [self(low), self(high)]
        if any(_without_guards(guard) != 0 for guard in guards):
            raise NoDerivative("a limit of a sum moves")
        derivative, is_product = self(body), isinstance(expr, Product)
        total = bound(
            sympy.Sum, derivative / body if is_product else derivative, (index, low, high)
        )
        return Add(*guards, 0 if derivative == 0 else expr * total if is_product else total)

    def _of_integral(self, body: Expr, index: Dummy, low: Expr, high: Expr) -> Expr:
        """Leibniz's rule, with the index drifting so that the jumps of the body stand still."""
        jumpy = [part for part in Mul.make_args(body) if self.kinked and _has_force(part)]
        edges = [(edge, at) for edge, at in edges_along(body, index) if at not in WITHOUT_JUMP]
        jumps = [edge for edge, at in edges if at not in OF_AGES]
        jumps += [edge for part in jumpy for edge, at in edges_along(part, index) if at in OF_AGES]
        drift = self._drift(jumps, index)
        derivative = self.moving({index: drift}, spread=True)(body)
        parts = [S.Zero if derivative == 0 else bound(Integral, derivative, (index, low, high))]
        for end, sign in ((low, -1), (high, 1)):
            if end.is_infinite or (speed := self(end) - drift) == 0:
                continue
            if jumpy and not _without_guards(speed).is_nonnegative:
                raise NoDerivative("an end moves backwards over a jump")
            own = ((substituted(e, {index: end}), at) for e, at in edges if at not in OF_AGES)
            parts += [Apart(e, round_down(e) if at is At.WHOLE else S.Zero) for e, at in own]
            parts.append(sign * speed * substituted(body, {index: end}))
        return Add(*parts)

    def _drift(self, jumps: list[Expr], index: Dummy) -> Expr:
        along, still = (
            LifeDerivatives({index: S.One}, self.kinked, True),
            self.moving({}, spread=True),
        )
        drifts = {S.Zero if (speed := still(e)) == 0 else -speed / along(e) for e in jumps}
        drift = next(iter(drifts), S.Zero)
        if len(drifts) > 1 or drift.has(index, S.ComplexInfinity):
            raise NoDerivative("the jumps of an integrand move apart")
        return drift
