"""From a derived formula to its program, for rows of one kind."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

from sympy import Basic, Expr

from symact.basis.basis import Basis
from symact.compiling.commutation.derivation import Derivation
from symact.compiling.commutation.notation import ColumnNames
from symact.compiling.commutation.symbols import (
    Deaths,
    Density,
    Discount,
    Discounted,
    Endless,
    Irreducible,
    OfLife,
    Reserve,
    Tail,
)
from symact.compiling.program import nodes
from symact.compiling.program.arithmetic import EPSILON, Arithmetic, Value, times, total
from symact.compiling.program.lives import Life, life_of
from symact.compiling.program.nodes import ONE, ZERO, Node, compared, held, made, magnitude, node
from symact.compiling.program.parts import Program
from symact.compiling.program.tails import Tails
from symact.notation.conditions import whole
from symact.notation.operations import at_least, replaced
from symact.notation.variables import i
from symact.numeric.evaluation import RATE_FROM, evaluate, level_rate

# As on the general route: relatively; for a value that cannot be told from 0; for a reserve.
_ACCURACY, _NOUGHT, _RESERVE_NOUGHT = 1e-10, 1e-12, 1e-11


@dataclass(frozen=True)
class Kinds:
    """The variables that are `whole` in every row, and those that differ too often to be keys."""

    whole: frozenset[Basic] = frozenset()
    dense: frozenset[Basic] = frozenset()
    accuracy: float = _ACCURACY  # that is asked of their values


class Lowering(Arithmetic):
    has_reserve = False

    def __init__(
        self, variables: dict[Any, Node], basis: Basis, dense: frozenset[Any], names: ColumnNames
    ) -> None:
        super().__init__(variables)
        self.basis, self.tails = basis, Tails(self, self.clock_of, dense, names)

    def clock_of(self, part: OfLife) -> tuple[Life, Node, Node]:
        """The model of a life, its clock and its age at selection."""
        life, selected = life_of(part.w, self.basis)
        entry = ZERO if selected is None else self(selected).node
        if life.needs_whole_entry:
            self.tests.append(nodes.is_whole(entry))
        return life, self(part.age).node - entry, entry

    def written_out(self, expr: Expr) -> Expr:
        rate: Any = self.basis.i
        return replaced(expr, {d: rate.discount(d.args[0]) for d in expr.atoms(Discount)})

    def _value(self, expr: Any) -> Value:
        if isinstance(expr, Discount):
            return self(self.written_out(expr))
        if isinstance(expr, Tail):
            return self.tails.read(expr)
        if isinstance(expr, Reserve):
            return self._reserve(*map(self, expr.args))
        if (ends := _ends_of_range(expr)) and not self.has_reserve:  # an empty one is exactly 0
            found, is_empty = super()._value(expr), compared("==", *(self(t).node for t in ends))
            return Value(found.node, nodes.where(is_empty, magnitude(found.node), found.bound))
        if not isinstance(expr, OfLife):
            return super()._value(expr)
        life, clock, entry = self.clock_of(expr)
        later = clock + self(expr.span).node if isinstance(expr, Deaths) else clock
        # At the age that ends an open table, the survivors are known but not the force.
        self.tests.append(life.covers(later + 1e-9 * isinstance(expr, Density), entry))
        if isinstance(expr, Density):
            if life.is_kinked:  # the force jumps at a birthday
                self.settled(partial(nodes.floor, clock))
            return life.density(clock, entry)
        alive = life.survivors(clock, entry)
        if isinstance(expr, Discounted):
            found = times(self._power(expr.base, expr.age), alive)
            found.node.named("D")
            return found
        if not isinstance(expr, Deaths):
            if not isinstance(expr.w, Expr) and expr.w.is_part and not life.is_closed:
                raise Irreducible("the table does not say who leaves by a cause in the end")
            return alive
        if expr.span.is_Rational and 0 < expr.span <= 1:
            deaths = life.deaths(clock, self(expr.span).node.data, entry)
            is_exact = clock.grain == 1 and expr.span == 1 and not life.is_law
            return Value(deaths, None if is_exact else alive.bound)
        left = life.survivors(later, entry)
        return total([alive, left._replace(node=-left.node)])

    def _reserve(self, value: Value, *sums: Value) -> Value:
        """A reserve near 0 is a difference, so its error is measured against the sum insured."""
        if value.size is None:
            return value
        sizes = (magnitude(each.node) for each in sums)
        unit = reduce(lambda a, b: nodes.extreme("max", a, b), sizes, ONE)
        is_near = compared("<=", value.size, unit * (_RESERVE_NOUGHT / EPSILON))
        return Value(value.node, nodes.where(is_near, magnitude(value.node), value.size))

    def condition(self, expr: Any) -> Node:
        if not isinstance(expr, Endless):
            return super().condition(expr)
        if not self.tails.is_endless(expr.args[0]):
            raise Irreducible("payments go on beyond any age at which a column could end")
        return nodes.TRUE


def _ends_of_range(expr: Expr) -> list[Expr]:
    """The two dates, if `expr` is a column at one less the same column at the other."""
    terms = [term.as_coeff_Mul() for term in expr.args] if expr.is_Add else []
    if len(terms) != 2 or not all(isinstance(tail, Tail) for _, tail in terms):
        return []
    (a, first), (b, second) = terms
    return [first.time, second.time] if a == -b and first.args[:4] == second.args[:4] else []


def program_of(found: Derivation, variables: Sequence[Expr], basis: Basis, kinds: Kinds) -> Program:
    inputs = {
        name: made("input", (), ("given", str(name)), 1 if name in kinds.whole else None)
        for name in variables
    }
    values, tests = dict(inputs), list[Node]()
    for condition in (c for c in found.conditions if isinstance(c, whole)):
        periods, name = condition.args[0].as_coeff_Mul()
        if periods.is_Integer and periods > 0 and name in inputs and not values[name].grain:
            tests.append(nodes.is_whole(inputs[name] * int(periods)))
            values[name] = nodes.nearest(inputs[name] * int(periods)) / int(periods)
    for name in (name for name in inputs if at_least(name, 0) in found.conditions):
        tests.append(compared("<=", ZERO, inputs[name]))
        values[name] = nodes.positive(values[name])
    for rate in level_rate(basis).values():
        values.setdefault(i, made("constant", (), ("interest", evaluate(rate))))
    for alias in (name for name in variables if name in RATE_FROM):
        converted = Arithmetic({i: values.pop(alias)})
        values[i] = converted(RATE_FROM[alias](i)).node
    dense = frozenset(i if name in RATE_FROM else name for name in kinds.dense)
    lower = Lowering(values, basis, dense, ColumnNames(found.formula))
    lower.has_reserve = found.formula.has(Reserve)
    tests += map(lower.condition, found.conditions)
    value, size = lower(found.formula)
    if i in values:
        tests.append(compared("<", node(-1), values[i]))
    floats = (magnitude(values.get(n, each)) for n, each in inputs.items() if each.grain is None)
    tests.append(compared("<", held(sum(floats, magnitude(value))), node(1e300)))
    valid = nodes.all_of([*tests, *lower.tests]).named("is_valid")
    return Program(
        tuple(inputs.values()), value, valid, _is_accurate(Value(value, size), kinds.accuracy)
    )


def _is_accurate(found: Value, accuracy: float) -> Node:
    if found.size is None:
        return nodes.TRUE
    size, value = found.size, magnitude(found.node)
    is_nought = compared("<=", size, node(_NOUGHT / EPSILON)) & compared(
        "<=", value, size * EPSILON
    )
    return compared("<=", size * (EPSILON / accuracy), value) | is_nought
