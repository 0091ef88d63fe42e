"""Elementary formulas as nodes, each with a bound on the error that cancellation adds to it."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np
import sympy
from sympy import Basic, Expr, S

from symact.compiling.commutation.symbols import Irreducible, NonZero, Part
from symact.compiling.program import nodes
from symact.compiling.program.nodes import (
    NAN,
    ONE,
    ZERO,
    Node,
    combination,
    compared,
    function,
    held,
    magnitude,
    node,
    where,
)
from symact.compiling.program.parts import Table
from symact.errors import SymactError
from symact.notation.conditions import whole
from symact.notation.nodes.lookup import Lookup, Numbers
from symact.notation.variables import RateAlias, delta, i, v
from symact.numeric.evaluation import evaluate
from symact.syntax.unicode import brief

EPSILON = 4e-15  # the error of a value, for each unit of its size


class Value(NamedTuple):
    """`size` is what the value would be if nothing cancelled in it; None if nothing can."""

    node: Node
    size: Node | None = None

    @property
    def bound(self) -> Node:
        return magnitude(self.node) if self.size is None else self.size


def total(terms: list[Value]) -> Value:
    found = combination((term.node, 1) for term in terms)
    one_sign = any(all((term.node * sign).is_positive for term in terms) for sign in (1, -1))
    if (one_sign or found.grain == 1) and all(term.size is None for term in terms):
        return Value(found)
    return Value(found, held(combination((term.bound, 1) for term in terms)))


def times(a: Value, b: Value) -> Value:
    if a.size is None or b.size is None:
        return Value(a.node * b.node, None if a.size is b.size else a.bound * b.bound)
    size = a.size * (magnitude(b.node) + b.size * EPSILON) + magnitude(a.node) * b.size
    return Value(a.node * b.node, held(size))


def over(a: Value, b: Value) -> Value:
    found, bottom = a.node / b.node, magnitude(b.node)
    if b.size is None:
        return Value(found, None if a.size is None else a.size / bottom)
    return Value(found, (a.bound + magnitude(found) * b.size) / bottom)


def is_nonzero(a: Value) -> Node:
    """Also false for what is infinite, or too small to tell from 0."""
    if a.size is None and a.node.op == "entry":
        return compared("<", ZERO, magnitude(a.node))
    return compared("<", held(a.bound * 1e-12), magnitude(a.node))


class Arithmetic:
    """It turns formulas in the `variables` into nodes, and collects the tests that they need."""

    def __init__(
        self, variables: Mapping[Any, Node], tables: dict[Any, Table] | None = None
    ) -> None:
        self.variables, self.tests = dict(variables), list[Node]()
        self.tables = {} if tables is None else tables
        self._found: dict[Basic, Value] = {}

    def __call__(self, expr: Basic) -> Value:
        if expr not in self._found:
            self._found[expr] = self._value(expr)
        return self._found[expr]

    def written_out(self, expr: Expr) -> Expr:
        """With formulas for the symbols that depend on the basis alone."""
        return expr

    def _value(self, expr: Any) -> Value:
        if expr in self.variables:
            return Value(self.variables[expr])
        if expr.is_Rational:
            if max(abs(expr.p), expr.q) > 1e300 and not 1e-300 < abs(expr) < 1e300:
                raise Irreducible("a number in the formula is beyond the range of floats")
            return Value(node(Fraction(expr.p, expr.q)))
        if expr is delta or expr == delta:
            return Value(function("log1p", self.variables[i]).named("delta"))
        if expr == v:
            return Value(function("exp", -self(delta).node).named("v"))
        if isinstance(expr, RateAlias):
            return Value(self.variables[i] * self(v).node)
        if expr.is_Add:
            return total(list(map(self, expr.args)))
        if expr.is_Mul:
            return self._product(expr.args)
        if isinstance(expr, sympy.Pow):
            return self._power(*expr.args)
        if isinstance(expr, sympy.exp):
            return _exp(self._finite(expr.args[0]))
        if isinstance(expr, sympy.log):
            return self.log(expr.args[0])
        return self._piecewise(expr)

    def _piecewise(self, expr: Any) -> Value:
        if isinstance(expr, sympy.floor | sympy.ceiling):
            rounded = nodes.floor if isinstance(expr, sympy.floor) else nodes.ceiling
            return Value(self.settled(partial(rounded, self._sharp(expr.args[0]))))
        if isinstance(expr, sympy.Abs):
            return (inner := self(expr.args[0]))._replace(node=magnitude(inner.node))
        if isinstance(expr, sympy.Min | sympy.Max):
            op, parts = type(expr).__name__.lower(), list(map(self._finite, expr.args))
            found = reduce(lambda a, b: nodes.extreme(op, a, b), (part.node for part in parts))
            is_exact = all(part.size is None for part in parts)
            return Value(found, None if is_exact else combination((p.bound, 1) for p in parts))
        if isinstance(expr, sympy.Piecewise):
            value = Value(NAN)
            for formula, condition in (pair.args for pair in reversed(expr.args)):
                test, branch = self.test(condition), self(formula)
                is_exact = branch.size is None and (value.size is None or test is nodes.TRUE)
                size = None if is_exact else where(test, branch.bound, value.bound)
                value = Value(where(test, branch.node, value.node), size)
            return value
        if isinstance(expr, Lookup):
            return Value(self._looked_up(expr.args[0], self._sharp(expr.args[1])))
        if expr.free_symbols or expr.has(Part):
            raise Irreducible(f"{brief(expr)} has no form in columns")
        return Value(NAN if expr is S.Infinity else constant(expr))

    def _product(self, factors: tuple[Expr, ...]) -> Value:
        below = [f for f in factors if f.is_Pow and f.exp.is_Integer and f.exp < 0]
        found = reduce(times, (self(f) for f in factors if f not in below), Value(ONE))
        for factor in below:
            bottom = self._power(factor.base, -factor.exp)
            self.tests.append(is_nonzero(bottom))
            found = over(found, bottom)
        return found

    def _power(self, base: Expr, exponent: Expr) -> Value:
        if not (exponent.is_Integer and abs(exponent) < 9):
            return _exp(times(self.log(base), self._finite(exponent)))
        if exponent < 0:
            return self._product((sympy.Pow(base, exponent, evaluate=False),))
        return reduce(times, [self(base)] * int(exponent), Value(ONE))

    def log(self, expr: Expr) -> Value:
        if expr == v or expr is S.Exp1:
            return Value(-self(delta).node if expr == v else ONE)
        if expr.is_Pow and expr.exp.is_Rational and expr.exp.q % 2 and expr.exp.p % 2:
            return times(self.log(expr.base), self(expr.exp))
        if expr.is_Rational and expr > 0:
            return Value(node(float(sympy.log(expr, evaluate=False).evalf(20))))
        if expr.is_Add and S.One in expr.args:
            rest = self._finite(expr - 1)
            found, inner = function("log1p", rest.node), Value(rest.node + 1, rest.size)
        else:
            found = function("log", (inner := self._finite(expr)).node)
        self.tests.append(compared("<", held(inner.bound * 1e-12), inner.node))
        return Value(found, magnitude(found) + inner.bound / inner.node)

    def _finite(self, expr: Expr) -> Value:
        """An argument of a function that could hide an overflow or a missing value."""
        found = self(expr)
        if any(part.op in ("exp", "entry", "nan") for part in nodes.ordered([found.node])):
            self.tests.append(compared("<", magnitude(found.node), node(1e300)))
        return found

    def _sharp(self, expr: Expr) -> Node:
        """An argument on which the result jumps, so that it must have all its digits."""
        if expr.has(Part, sympy.exp, sympy.log) or any(
            not power.exp.is_Integer for power in expr.atoms(sympy.Pow)
        ):
            raise Irreducible("a test or a rounding turns on a computed value")
        return self._finite(expr).node

    def settled(self, decide: Callable[[nodes.Margin], Node]) -> Node:
        """A test or a rounding. A row for which it hangs on the last digits has no value here."""
        found, other = decide(nodes.noise), decide(nodes.doubt)
        self.tests.append(nodes.TRUE if found is other else nodes.made("==", (found, other)))
        return found

    def _looked_up(self, numbers: Numbers, place: Node) -> Node:
        if numbers not in self.tables:
            values = [np.nan, *(np.nan if v is None else float(v) for v in numbers.values), np.nan]
            about = "numbers by year that the basis or the formula lists"
            self.tables[numbers] = Table("listed", about, np.array([values]))
        return where(
            nodes.is_whole(place), self.tables[numbers].at(nodes.nearest(place) + 1, False), NAN
        )

    def test(self, expr: Any) -> Node:
        if expr is S.true or expr is S.false:
            return nodes.truth(bool(expr))
        if isinstance(expr, sympy.And | sympy.Or):
            join = Node.__and__ if isinstance(expr, sympy.And) else Node.__or__
            return reduce(join, map(self.test, expr.args))
        if isinstance(expr, sympy.Not):
            return ~self.test(expr.args[0])
        if isinstance(expr, whole):
            return self.settled(partial(nodes.is_whole, self._sharp(expr.args[0])))
        if not isinstance(expr, sympy.Rel):
            raise Irreducible(f"the test {brief(expr)} has no form in columns")
        is_equation = expr.rel_op in ("==", "!=")
        low, high = map(self._sharp, expr.args if is_equation else (expr.lts, expr.gts))
        op = "==" if is_equation else "<=" if "=" in expr.rel_op else "<"
        found = self.settled(partial(nodes.nearly, op, low, high))
        return ~found if expr.rel_op == "!=" else found

    def condition(self, expr: Any) -> Node:
        """A test that may also fail where floats cannot tell, since a slower route then does."""
        if isinstance(expr, NonZero):
            return is_nonzero(self(expr.args[0]))
        if isinstance(expr, whole):
            return nodes.is_whole(self._sharp(expr.args[0]))
        if isinstance(expr, sympy.Or):
            return reduce(Node.__or__, map(self.condition, expr.args))
        if not isinstance(expr, sympy.Rel) or expr.rel_op in ("==", "!="):
            return self.test(expr)
        op = "<=" if "=" in expr.rel_op else "<"
        low, high = self(expr.lts), self(expr.gts)
        if op == "<=" and low.node is ZERO and high.node.is_positive and not expr.has(Part):
            return nodes.TRUE  # by the test that gave it its sign
        if expr.has(Part, sympy.exp, sympy.log, sympy.Pow):
            if low.node is ZERO and high.node.is_positive and op == "<":
                return is_nonzero(high)
            margin = held((low.bound + high.bound) * 1e-12)
            return compared("<", margin, high.node - low.node)
        is_rounded = {low.node.grain, high.node.grain} - {1, None}
        if op == "<=" and all(side.is_Atom for side in expr.args) and not is_rounded:
            return compared(op, low.node, high.node)
        return nodes.nearly(op, low.node, high.node, nodes.doubt if op == "<" else nodes.noise)


def _exp(argument: Value) -> Value:
    found = function("exp", argument.node)
    return Value(found, None if argument.size is None else found * (argument.size + 1))


def constant(expr: Expr) -> Node:
    try:
        return node(evaluate(expr))
    except SymactError as error:
        raise Irreducible(str(error)) from None
