"""Reading a commutation column at an exact age, from values on the grid of its dates.

Each life in the kernel has a clock, and so has an amount or a discount that varies with time.
The first clock gives the position in the column. The others are a fixed time ahead of it, which
is a key, so two lives take a column for each difference in age.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from sympy import Expr, Mul, oo

from symact.compiling.commutation.notation import ColumnNames
from symact.compiling.commutation.ranges import lives_in, powers_in
from symact.compiling.commutation.symbols import DATE, Deaths, Density, Irreducible, Tail
from symact.compiling.program import nodes
from symact.compiling.program.amounts import cells_of, is_regular
from symact.compiling.program.arithmetic import Arithmetic, Value
from symact.compiling.program.lives import HORIZON, Life
from symact.compiling.program.nodes import ONE, ZERO, Node, cell, compared, function, made, node
from symact.compiling.program.parts import Column, Integrand
from symact.compiling.program.runtime import EXACT_POINTS
from symact.notation.variables import i

_GAUSS, _OTHER_RULE = 8, 15  # points in a period
_RATE_CELLS = 256  # to a unit of a rate that differs for every row
_FOR_LAWS = 14, Fraction(1, 4)  # points and cells a year, in the difference from a smooth life
_MOST_UNROLLED = 12  # dates a year


@dataclass(frozen=True)
class Clock:
    """That of a life, or for None the time since issue."""

    life: Life | None
    now: Node
    entry: Node
    factors: tuple[tuple[Any, int], ...]

    @property
    def is_kinked(self) -> bool:
        return self.life is None or self.life.is_kinked

    @property
    def span(self) -> Fraction:
        """That of its deaths, which have a kink so long before each birthday."""
        spans = (part.span for part, _ in self.factors if isinstance(part, Deaths))
        return next((Fraction(span.p, span.q) for span in spans), Fraction(0))

    @property
    def degree(self) -> int | None:
        if self.life is None or self.life.degree is None:
            return None
        return self.life.degree * sum(power for _, power in self.factors)


@dataclass(frozen=True)
class Place:
    """Where a kernel is evaluated: its clocks, and the values of the variables in it."""

    clocks: tuple[Clock, ...]
    variables: dict[Any, Node]

    def later(self, time: Any) -> "Place":
        return replace(self, clocks=tuple(replace(c, now=c.now + time) for c in self.clocks))


class Keys:
    """The parameters of a column, each with the value that a row gives it."""

    def __init__(self) -> None:
        self.keys: dict[Node, Node] = {}
        self.phases: dict[Node, tuple[Node, int]] = {}

    def key(self, value: Node) -> Node:
        if value.op == "number":
            return value
        terms = nodes.terms_of(value)
        constant = terms.pop(ONE, 0)
        is_plain = all(term.grain == 1 for term in terms) and constant % 1 == 0
        step = math.gcd(*map(int, terms.values())) if is_plain else 1
        found = made("input", (), f"key{len(self.keys) + 1}", 1)
        self.keys[found] = (value - constant) / step if is_plain else value
        return found * step + constant if is_plain else found

    def phase(self, value: Node, points: int, is_dated: bool = False) -> Node:
        """A part of a period. If it has only a few values, each gets a column of its own."""
        if value.op == "number":
            return value
        if value.grain and value.grain <= max(points, _MOST_UNROLLED * is_dated):
            return self.key(nodes.nearest(value * value.grain)) / value.grain
        if points == 0:
            raise Irreducible("an amount has steps, and its dates are not on one grid")
        found = made("input", (), f"part{len(self.phases) + 1}")
        self.phases[found] = value, points
        return found

    def either_side(self, value: Node, kink: Fraction, points: int) -> Node:
        """A part of a period in which the column has one more kink."""

        def sides(is_late: Node) -> tuple[Node, Node]:
            return is_late * kink, is_late * (1 - 2 * kink) + kink

        if value.op == "number":
            return value
        is_late = nodes.where(compared("<", value, node(kink)), ZERO, ONE)
        (start, width), (inner_start, inner_width) = sides(is_late), sides(self.key(is_late))
        return inner_start + inner_width * self.phase((value - start) / width, points)

    def smooth(self, value: Node, points: int, cells: int | Fraction = 1) -> Node:
        if value.grain == 1:
            return self.key(value)
        whole, part = cell(value * cells)
        return (self.key(whole) + self.phase(part, points)) / cells


class Tails:
    """The columns of one program. `lower` gives the nodes of formulas in a row's variables."""

    def __init__(
        self,
        lower: Arithmetic,
        clock_of: Callable[[Any], tuple[Life, Node, Node]],
        dense: frozenset[Any],
        names: ColumnNames,
    ) -> None:
        self.lower, self.clock_of, self.dense, self.names = lower, clock_of, dense, names
        self._columns: dict[Any, Column] = {}
        self._integrands: dict[Node, Integrand] = {}

    def clocks(self, kernel: Expr, date: Node) -> tuple[Clock, ...]:
        found: dict[tuple[Any, Node, Node], list[tuple[Any, int]]] = {}
        for factor in (self.lower.written_out(f) for f in Mul.make_args(kernel) if f != 1):
            if lives := lives_in(factor):
                life, clock, entry = self.clock_of(lives[0].func(lives[0].w, lives[0].time - DATE))
                power = int(factor.exp) if factor.is_Pow else 1
                found.setdefault((life, clock + date, entry), []).append((lives[0], power))
            else:
                found.setdefault((None, date, ZERO), []).append((factor, 1))
        clocks = [Clock(*key, tuple(factors)) for key, factors in found.items()]
        clocks.sort(key=lambda c: (c.life is not None, not c.is_kinked))
        return tuple(clocks) or (Clock(None, date, ZERO, ()),)

    def is_endless(self, kernel: Expr) -> bool:
        """Whether its column holds every term up to infinity."""
        clocks = self.clocks(kernel, ZERO)
        lives = (clock.life for clock in clocks if clock.life is not None)
        return _end(clocks)[1] and all(life.is_closed or life.is_law for life in lives)

    def read(self, tail: Tail) -> Value:
        lower, date = self.lower, self.lower(tail.time).node
        clocks = self.clocks(tail.kernel, date)
        amounts = [f for clock in clocks if clock.life is None for f, _ in clock.factors]
        names = set().union(*(part.free_symbols for part in (tail.growth, *amounts))) - {DATE}
        place = Place(clocks, {name: lower(name).node for name in sorted(names, key=str)})
        self._require(tail, clocks)
        for base, _ in powers_in(tail.growth):
            lower.log(base)  # which tests it
        age = lower(tail.age).node + date
        if tail.m is oo:
            return self._integral(tail, place, age, cells_of(amounts))
        m = int(tail.m)
        moving = [c for c in clocks if c.is_kinked and (c.now * m).grain != 1]
        is_smooth = clocks[0].life is not None or clocks[0] not in moving or is_regular(amounts, 1)
        is_select = any(clock.entry is not ZERO for clock in clocks)
        if (
            len(moving) + (is_select and len(lives_in(tail.kernel)) > 1) < 2
            or not 1 < m <= _MOST_UNROLLED
            or not is_smooth
        ):
            return self._sum(tail, place, age, m, amounts)
        # A column for each month of difference in age is large: each month reads a yearly one.
        dates = [Fraction(n, m) for n in range(m)]
        found = [self._sum(tail, place.later(date), age + date, 1, amounts) for date in dates]
        value = nodes.combination((each.node, 1) for each in found)
        size = nodes.combination((each.bound, 1) for each in found)
        return Value(nodes.held(value), nodes.held(size))

    def _require(self, tail: Tail, clocks: tuple[Clock, ...]) -> None:
        if tail.m is oo and tail.kernel.has(Deaths):
            raise Irreducible("an integral holds the deaths of a period")
        for deaths in tail.kernel.atoms(Deaths):
            if deaths.span * tail.m != 1:
                raise Irreducible("a sum holds the deaths of periods other than its own")
        for clock in (clock for clock in clocks if clock.life is not None):
            assert clock.life is not None
            self.lower.tests.append(clock.life.covers(clock.now, clock.entry))
            if clocks[0].life is None:  # the column ends when a life aged 0 at issue would
                self.lower.tests.append(compared("<=", ZERO, clock.now - clocks[0].now))

    def _arithmetic(self, variables: dict[Any, Node]) -> Arithmetic:
        return Arithmetic(variables, self.lower.tables)

    def _force(self, tail: Tail, place: Place) -> Node:
        """The logarithm of the growth: for v, minus the force of interest."""
        lower = self._arithmetic(place.variables)
        parts = (lower.log(base).node * lower(n).node for base, n in powers_in(tail.growth))
        return nodes.held(sum(parts, ZERO))

    def _kernel(self, place: Place) -> Node:
        found = ONE
        for clock in place.clocks:
            for factor, power in clock.factors:
                if clock.life is None:
                    lower = self._arithmetic({**place.variables, DATE: clock.now})
                    value = lower(factor).node
                    tests = (test for test in lower.tests if test.op != "==")  # its dates are exact
                    value = nodes.where(nodes.all_of(tests), value, nodes.NAN)
                elif isinstance(factor, Deaths):
                    span = Fraction(factor.span.p, factor.span.q)
                    value = clock.life.deaths(clock.now, span, clock.entry)
                else:
                    count = (
                        clock.life.density if isinstance(factor, Density) else clock.life.survivors
                    )
                    value = count(clock.now, clock.entry).node
                found = reduce(Node.__mul__, [value] * power, found)
        return found

    def _shared(self, keys: Keys, place: Place) -> Place:
        """The place with parameters of the column for its variables and its ages at selection."""
        variables = {}
        for name, value in place.variables.items():
            if value.op in ("constant", "number"):
                variables[name] = value
            elif name in self.dense:
                variables[name] = keys.smooth(value, 10, _RATE_CELLS)
            else:
                label = "i" if name == i else str(name)
                number = keys.key(made("level", (value,), label, 1))
                variables[name] = made("value", (number,), label)
        clocks = []
        for clock in place.clocks:
            is_whole = clock.life is not None and clock.life.needs_whole_entry
            entry = keys.smooth(nodes.nearest(clock.entry) if is_whole else clock.entry, 10)
            clocks.append(replace(clock, entry=entry))
        return Place(tuple(clocks), variables)

    def _sum(self, tail: Tail, place: Place, age: Node, m: int, amounts: list[Expr]) -> Value:
        keys, position = Keys(), made("input", (), "position", 1)
        shared, first = self._shared(keys, place), place.clocks[0]
        start, clocks = cell(first.now * m)[0], list[Clock]()
        for clock, inner in zip(place.clocks, shared.clocks, strict=True):
            if clocks and not clock.is_kinked:
                now = clocks[0].now + keys.smooth(clock.now - first.now, *_FOR_LAWS)
            else:
                whole, part = cell(clock.now * m)
                is_pure = bool(clocks) or all(each.is_kinked for each in place.clocks)
                points = _points(clock, m, is_pure)
                if clock.life is None and clock.factors and not is_regular(amounts, m):
                    points = 0
                if m != tail.m and clock.life is not None:  # all the months share one column
                    part = made("held", (part,))
                if isinstance(clock.life, Life) and clock.is_kinked and clock.span * m % 1:
                    part = keys.either_side(part, 1 - clock.span * m, points)
                else:
                    part = keys.phase(part, points, clock.life is None)
                now = (position + keys.key(whole - start) + part) / m
            clocks.append(replace(inner, now=now))
        shared = replace(shared, clocks=tuple(clocks))
        term = function("exp", self._force(tail, shared) * position / m) * self._kernel(shared)
        return self._looked_up(tail, keys, (shared, place), (position, start), m, age, [term])

    def _integral(self, tail: Tail, place: Place, age: Node, m: int) -> Value:
        """The column from the last date of the grid, less the part of the period that has gone."""
        keys, position = Keys(), made("input", (), "position", 1)
        shared, first = self._shared(keys, place), place.clocks[0]
        start, part = cell(first.now * m)
        gone, clocks = part / m, list[Clock]()
        for clock, inner in zip(place.clocks, shared.clocks, strict=True):
            ahead = keys.smooth(clock.now - first.now, *((10, m) if clock.is_kinked else _FOR_LAWS))
            clocks.append(replace(inner, now=position / m + ahead))
        shared = replace(shared, clocks=tuple(clocks))
        opening = [replace(c, now=start / m + (c.now - first.now)) for c in place.clocks]
        place, age = replace(place, clocks=tuple(opening)), start / m + (age - first.now)
        grown = function("exp", self._force(tail, shared) * position / m)
        terms = [grown * self._period(tail, shared, ONE / m, m, n) for n in (_GAUSS, _OTHER_RULE)]
        found = self._looked_up(tail, keys, (shared, place), (position, start), m, age, terms)
        if gone is ZERO:
            return found
        grown = function("exp", self._force(tail, place) * age)
        value = nodes.held(found.node - grown * self._period(tail, place, gone, m, _GAUSS))
        value = nodes.positive(value) if found.node.is_positive else value
        return Value(value.named(self.names.in_code(tail)), found.bound)

    def _period(self, tail: Tail, place: Place, length: Node, m: int, points: int) -> Node:
        """The integral over the first `length` of a period, cut at another life's birthday."""
        force, first = self._force(tail, place), place.clocks[0]
        if first.degree == 1 and isinstance(tail.kernel, Density):
            # Deaths are uniform, so only the discount moves. The 1e-100 gives the limit at 0.
            force = nodes.held(force + 1e-100)
            return self._kernel(place) * (function("expm1", force * length) / force)
        parts = (cell((c.now - first.now) * m)[1] for c in place.clocks[1:] if c.is_kinked)
        cuts = list(dict.fromkeys(part for part in parts if part is not ZERO))
        if len(cuts) > 1:
            raise Irreducible("an integral has three tables or steps, each with its own dates")
        ends = [ZERO, *(nodes.extreme("min", (1 - part) / m, length) for part in cuts), length]
        given = (*(n for c in place.clocks for n in (c.now, c.entry)), *place.variables.values())
        integrand = self._integrand(tail, place)
        pieces = zip(ends, ends[1:], strict=False)
        return sum((made("integral", (a, b, *given), (integrand, points)) for a, b in pieces), ZERO)

    def _integrand(self, tail: Tail, place: Place) -> Integrand:
        def build(time: Node, *given: Node) -> Node:
            pairs = zip(place.clocks, given[::2], given[1::2], strict=False)
            clocks = tuple(replace(clock, now=now + time, entry=at) for clock, now, at in pairs)
            variables = dict(zip(place.variables, given[2 * len(clocks) :], strict=True))
            moved = Place(clocks, variables)
            return function("exp", self._force(tail, moved) * time) * self._kernel(moved)

        names = [f"{word}{n + 1}" for n in range(len(place.clocks)) for word in ("age", "entry")]
        names += [f"rate{n + 1}" for n in range(len(place.variables))]
        parameters = tuple(made("input", (), name) for name in ("time", *names))
        found = Integrand(f"{self.names.in_code(tail)}_integrand", parameters, build)
        return self._integrands.setdefault(build(*parameters), found)

    def _scale(self, tail: Tail, place: Place, time: Node) -> Node:
        """What takes the steepness out of a column, so that few points interpolate it."""
        laws = (c for c in place.clocks if c.life is not None and c.life.is_law)
        found = reduce(
            Node.__mul__, (c.life.survivors(c.now, c.entry).node for c in laws if c.life), ONE
        )
        is_dense = not self.dense.isdisjoint(place.variables)
        return found * function("exp", self._force(tail, place) * time) if is_dense else found

    def _looked_up(
        self,
        tail: Tail,
        keys: Keys,
        places: tuple[Place, Place],
        positions: tuple[Node, Node],
        m: int,
        age: Node,
        terms: list[Node],
    ) -> Value:
        """Places and positions are first those of the column's terms, and then those of the row."""
        points = tuple(count for _, count in keys.phases.values())
        is_fitted = max(points, default=0) > EXACT_POINTS
        pairs = zip(places, positions, strict=True)
        inner, outer = (self._scale(tail, p, n / m) if is_fitted else ONE for p, n in pairs)
        end, is_closed = _end(places[0].clocks)
        name, about = self.names.in_code(tail), partial(self.names.in_words, tail)
        column = Column(
            name,
            about,
            positions[0],
            tuple(keys.keys),
            tuple(keys.phases),
            points,
            terms[0],
            None if terms[-1] is terms[0] else terms[-1],
            None if inner is ONE else inner,
            end * m,
            is_closed,
        )
        column = self._columns.setdefault((column.term, column.parameters, points, end * m), column)
        arguments = (positions[1], *keys.keys.values(), *(v for v, _ in keys.phases.values()))
        is_positive = all(c.life is not None or not c.factors for c in places[0].clocks)
        found = made("read", arguments, column, None, is_positive).named(name) * outer
        found *= function("exp", self._force(tail, places[1]) * (age - positions[1] / m))
        return Value(found, nodes.magnitude(found) * (2 if is_fitted else 1))


def _end(clocks: tuple[Clock, ...]) -> tuple[int, bool]:
    """The year of the first clock at which a column ends, and whether nobody is left by then."""
    if (life := clocks[0].life) is not None:
        return life.end, life.is_closed
    ends = [clock.life.end for clock in clocks if clock.life is not None and clock.life.is_closed]
    return min(ends, default=HORIZON), bool(ends)


def _points(clock: Clock, m: int, is_pure: bool) -> int:
    """In the phase of a clock. It `is_pure` unless a smooth life moves with it."""
    if is_pure and clock.degree is not None and clock.degree < EXACT_POINTS:
        return clock.degree + 1
    if clock.life is None and not clock.factors:
        return 2
    is_law = clock.life is not None and clock.life.is_law
    return (6 + (m < 12) if is_law else 8) if m >= 4 else 9 if is_law else 12
