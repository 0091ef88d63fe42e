"""A sum over dates, or an integral over time, as differences of commutation columns.

The range is cut where a test on its index turns. In each piece the summand is expanded into
terms: a coefficient, an exponential, and a kernel of lives and amounts that becomes a column.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product
from math import lcm

from sympy import Abs, Add, Basic, Expr, Max, Min, Mul, Pow, Rel, S, default_sort_key, exp, oo

from symact.compiling.commutation.symbols import (
    DATE,
    Deaths,
    Discount,
    Endless,
    Irreducible,
    OfLife,
    Power,
    Survivors,
    Tail,
    age_of,
    linear,
)
from symact.limits import MAX_COLUMN_TERMS, MAX_DATES_A_YEAR, tick
from symact.notation.conditions import whole
from symact.notation.differentiation import as_branches
from symact.notation.operations import (
    at_most,
    distinct_parts,
    larger,
    rebuilt,
    replaced,
    round_down,
    round_up,
    smaller,
)
from symact.notation.selection import select

_MOST_CUTS = 5
_FIXED_CUTS = 2  # with more tests that are alike for all rows, the amount joins the kernel
_NESTED = "a sum or an integral holds another that moves with its index"
Term = tuple[Expr, Expr, Expr]  # a coefficient, a growth and a kernel


@dataclass(frozen=True)
class Range:
    """The index runs from `start` up to `stop`, which a sum leaves out."""

    body: Expr
    index: Basic
    start: Expr
    stop: Expr
    is_sum: bool


@dataclass(frozen=True)
class Reduction:
    """The `span`, whose date is `offset` + index/m, is the total of coefficient times tails."""

    span: Range
    m: Expr
    offset: Expr
    terms: tuple[tuple[Expr, Tail], ...]
    cuts: tuple[str, ...]  # the relations of the tests at which its range was cut

    def date(self, index: Expr) -> Expr:
        return self.offset + (index if self.m is oo else index / self.m)

    @property
    def value(self) -> Expr:
        def at(tail: Tail, index: Expr) -> Expr:
            return S.Zero if index is oo else Tail(*tail.args[:4], self.date(index))

        start, stop = self.span.start, self.span.stop
        return Add(*(size * (at(tail, start) - at(tail, stop)) for size, tail in self.terms))


def reductions(span: Range, require: Callable[[Basic], None]) -> list[Reduction]:
    if any(tail.has(span.index) for tail in span.body.atoms(Tail)):
        raise Irreducible(_NESTED)
    pieces = _cut(replace(span, body=_by_date(span.body, span.index)), require, ())
    found = [_reduced(*piece) for piece in pieces]
    for step in (step for step in found if step.span.stop is oo):
        for _, tail in step.terms:
            require(Endless(tail.kernel))
    return found


def _by_date(expr: Basic, index: Basic) -> Basic:
    """With the index out of each age, and each Min, Max and Abs of a line in it as branches."""
    if not expr.has(index) or expr == index:
        return expr
    if isinstance(expr, OfLife) and expr.w.has(index):
        is_plain = isinstance(expr.w, Expr) and not any(s.has(index) for s in expr.w.atoms(select))
        if not is_plain or (line := linear(expr.w, index)) is None:
            raise Irreducible("the life changes from date to date")
        return expr.func(line[1], line[0] * index + expr.time, *expr.args[2:])
    if isinstance(expr, Min | Max | Abs) and all(linear(part, index) for part in expr.args):
        return _by_date(as_branches(expr), index)
    return rebuilt(expr, [_by_date(part, index) for part in expr.args])


def _cut(
    span: Range, require: Callable[[Basic], None], cuts: tuple[str, ...]
) -> list[tuple[Range, tuple[str, ...]]]:
    tick()
    if span.body == 0 or span.start == span.stop:
        return []
    turns = [turn for part in distinct_parts(span.body) if (turn := _turn(part, span.index))]
    moving = [turn for turn in turns if turn[1].free_symbols]
    if not moving and not 0 < len(turns) <= _FIXED_CUTS:
        return [(span, cuts)]
    if len(cuts) == _MOST_CUTS:
        raise Irreducible(f"a payment turns on more than {_MOST_CUTS} tests of the time")
    test, place, relation, before = (moving or turns)[0]
    if span.is_sum:
        require(whole(span.start))
        place = round_up(place) if relation == "<" else round_down(place) + 1
    elif span.stop is not oo:
        require(at_most(span.start, span.stop))
    edge = smaller(larger(place, span.start, signed=True), span.stop)
    early = replace(span, body=replaced(span.body, {test: S(before)}), stop=edge)
    late = replace(span, body=replaced(span.body, {test: S(not before)}), start=edge)
    return [piece for side in (early, late) for piece in _cut(side, require, (*cuts, relation))]


def _turn(test: Basic, index: Basic) -> tuple[Basic, Expr, str, bool] | None:
    """(test, place, relation, truth): the test has that truth just if `index relation place`."""
    if not isinstance(test, Rel) or test.rel_op in ("==", "!=") or not test.has(index):
        return None
    line = linear(test.lts - test.gts, index)
    if line is None or not line[0].is_Rational or line[0] == 0:
        return None
    is_rising, is_strict = bool(line[0] > 0), "=" not in test.rel_op
    return test, -line[1] / line[0], "<" if is_strict == is_rising else "<=", is_rising


def _reduced(span: Range, cuts: tuple[str, ...]) -> Reduction:
    m, offset = _dates(span)
    body = _with_deaths(in_dates(span.body, span.index, m, offset))
    found: dict[tuple[Expr, Expr], Expr] = defaultdict(lambda: S.Zero)
    for size, growth, kernel in _terms(body):
        found[_merged(growth), kernel] += size
    terms = []
    for (growth, kernel), size in found.items():
        if kernel.has(Tail):
            raise Irreducible(_NESTED)
        lives = lives_in(kernel)
        age = lives[0].age - DATE if lives else S.Zero
        age += max((life.span for life in lives if isinstance(life, Deaths)), default=0)  # as in Cx
        back = (Power(base, -power * age) for base, power in powers_in(growth) if age != 0)
        terms += [(Mul(size, *back), Tail(kernel, growth, age, m, DATE))] * (size != 0)
    return Reduction(span, m, offset, tuple(terms), cuts)


def lives_in(kernel: Expr) -> list[OfLife]:
    found = (part for part in kernel.atoms(OfLife) if part.has(DATE))
    return sorted(found, key=lambda part: default_sort_key((age_of(part.w), part.time)))


def powers_in(growth: Expr) -> list[tuple[Expr, Expr]]:
    factors = (factor.as_base_exp() for factor in Mul.make_args(growth) if factor != 1)
    return [(power.args[0], power.args[1] * times) for power, times in factors]


def _merged(growth: Expr) -> Expr:
    totals: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for base, power in powers_in(growth):
        totals[base] += power
    return Mul(*(Power(base, power) for base, power in totals.items() if power != 0))


def _dates(span: Range) -> tuple[Expr, Expr]:
    """The dates a year, and the date at the index 0, as the lives in the summand have them."""
    times = [part.time for part in span.body.atoms(OfLife) if part.has(span.index)]
    lines = [line for time in times if (line := linear(time, span.index))]
    if len(lines) < len(times) or len({step for step, _ in lines}) > 1:
        raise Irreducible("the lives in a sum or an integral do not age with its index")
    if not lines:
        steps = (linear(part.args[-1], span.index) for part in span.body.atoms(Pow, Discount))
        m = lcm(*(line[0].q for line in steps if line and line[0].is_Rational))
        return S(m if m <= MAX_DATES_A_YEAR else 1) if span.is_sum else oo, S.Zero
    m, offset = 1 / lines[0][0], min((rest for _, rest in lines), key=default_sort_key)
    if not (m.is_Integer and 0 < m <= (MAX_DATES_A_YEAR if span.is_sum else 1)):
        reason = f"the dates are not a fixed number a year, from 1 to {MAX_DATES_A_YEAR}"
        raise Irreducible(reason, frozenset(m.free_symbols))
    return m if span.is_sum else oo, offset


def in_dates(expr: Basic, index: Basic, m: Expr, offset: Expr) -> Basic:
    """`expr` with DATE in place of the index."""
    return replaced(expr, {index: (DATE - offset) * (1 if m is oo else m)})


def _with_deaths(body: Expr) -> Expr:
    """Survivors at the end of a period, as those at its start less its deaths.

    The probability that a group of lives fails in the period then holds no small difference.
    """
    alive = [part for part in body.atoms(Survivors) if part.has(DATE)]
    later = {
        end: start - Deaths(start.w, start.time, span)
        for start, end in product(alive, alive)
        if start.w == end.w and (span := end.time - start.time).is_Rational and 0 < span <= 1
    }
    return replaced(body, later)


def is_opaque(expr: Basic) -> bool:
    """Whether a formula in DATE is an amount that enters a kernel whole."""
    if expr.has(OfLife):
        return False
    if expr.is_Add:
        return expr.free_symbols == {DATE}
    return not (expr.is_Mul or _is_product(expr) or exponential(expr, DATE))


def _is_product(expr: Basic) -> bool:
    return bool(expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp < 9)


def exponential(expr: Basic, index: Basic) -> tuple[Expr, Expr, Expr] | None:
    """(base, a, b) for base^(a index + b)."""
    if not isinstance(expr, Pow | exp):
        return None
    base, exponent = expr.as_base_exp() if isinstance(expr, exp) else expr.args
    line = None if base.has(index) else linear(exponent, index)
    return None if line is None else (base, *line)


def _terms(expr: Expr) -> list[Term]:
    tick()
    if DATE not in expr.free_symbols:
        return [(expr, S.One, S.One)]
    if isinstance(expr, Deaths) and not (expr.span.is_Rational and 0 < expr.span <= 1):
        raise Irreducible("a sum holds the deaths of periods other than its own")
    if isinstance(expr, OfLife) or is_opaque(expr):
        return [(S.One, S.One, expr)]
    if found := exponential(expr, DATE):
        base, a, b = found
        return [(Power(base, b) if b != 0 else S.One, Power(base, a), S.One)]
    if expr.is_Add:
        return [term for part in expr.args for term in _terms(part)]
    if not (expr.is_Mul or _is_product(expr)):
        raise Irreducible("a payment is no sum of products of survivors and amounts")
    terms: list[Term] = [(S.One, S.One, S.One)]
    for factor in expr.args if expr.is_Mul else [expr.base] * int(expr.exp):
        pairs = product(terms, _terms(factor))
        terms = [(a * d, b * e, c * f) for (a, b, c), (d, e, f) in pairs]
        if len(terms) > MAX_COLUMN_TERMS:
            raise Irreducible(f"a payment expands to more than {MAX_COLUMN_TERMS} terms")
    return terms
