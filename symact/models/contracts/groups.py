"""Totals over groups of independent lives, and their normal approximation."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any

from sympy import Add, Basic, Dummy, Expr, Mul, S, binomial, sqrt
from sympy.logic.boolalg import Boolean
from sympy.utilities.iterables import multiset_partitions

from symact.errors import LimitError, SymactError
from symact.models.contracts.normal_law import Normal
from symact.models.contracts.statistics import mean, variance
from symact.models.contracts.variables import lifetime
from symact.models.random_variables import Random, is_random, random_in, with_values
from symact.notation.conditions import Frequency
from symact.notation.fields import field
from symact.notation.glyph import Glyph
from symact.notation.labels import Name
from symact.notation.named import ABSENT, Duration, Real
from symact.notation.operations import below, summed, when
from symact.notation.symbols.statuses import Mortal, members, script
from symact.notation.symbols.survival import p
from symact.notation.variables import fresh
from symact.syntax.text import text

MAX_MOMENT = 4  # of a total


class OfGroup(Random, abstract=True):
    """The sum of `count` independent variables, each distributed as `each`."""

    _: KW_ONLY
    group: Name = None

    source = property(lambda self: Groups())

    @property
    def each(self) -> Expr:
        raise NotImplementedError

    @property
    def distinct_lives(self) -> set[Basic]:
        return {self, *_lives(self)}


class total(OfGroup):
    """The total of a random variable over `count` independent lives or policies.

    Its mean and its variance are `count` times those of X. For probabilities, take `normal` of it.
    Totals with one name for their `group` are over the same lives, and others are independent.

    >>> from symact import A, check, n, present_value, variance, x
    >>> check(variance(total(present_value(A(x)), n)), n*(A(x, moment=2) - A(x)**2)).verdict
    'proved'
    """

    X: Real
    size: Frequency = field(alias="count")

    examples = ("total(loss(whole_life(x)), n)",)

    each = property(lambda self: self.X)

    def validate(self) -> None:
        if not is_random(self.X):
            raise SymactError(f"total: {text(self.X)} is not random; take loss or present_value")
        _require_finite(self.size)

    def notation(self) -> Glyph:
        return Glyph("S", sub=(self.size,), inside=(self.X,))


class survivors(OfGroup):
    """How many of `count` independent lives are alive at t: binomial, with probability p(w, t).

    >>> from symact import check, n, p, q, t, variance, x
    >>> check(variance(survivors(x, t, n)), n*p(x, t)*q(x, t)).verdict
    'proved'
    """

    w: Mortal
    t: Duration
    size: Frequency = field(alias="count")

    examples = ("survivors(x, t, n)",)

    each = property(lambda self: when(below(self.t, lifetime(self.w)), S.One))

    def validate(self) -> None:
        _require_finite(self.size)

    def notation(self) -> Glyph:
        return Glyph("N", sub=script(self.w), left_sub=(self.t,), inside=(self.size,))


def _require_finite(count: Expr) -> None:
    if count.is_infinite:
        raise SymactError("a group has a finite number of lives")


@dataclass(frozen=True)
class Groups:
    """The joint law of all totals."""

    def conditions_of(self, formulas: Basic) -> list[Boolean]:
        _require_clear_groups(list(dict.fromkeys(random_in(formulas))))
        return []

    def expectation(self, formula: Expr, t: Expr) -> Expr:
        if t != 0:
            raise SymactError("a total is over lives that are all alive at first; leave out t=")
        names: dict[Any, Dummy] = {each: Dummy() for each in random_in(formula)}
        _require_clear_groups(list(names))
        polynomial = with_values(formula, names.__getitem__).as_poly(*names.values())
        if polynomial is None:
            return _binomial_mean(formula, list(names))
        terms = (
            size * _moment([each for each, n in zip(names, powers, strict=True) for _ in range(n)])
            for powers, size in polynomial.terms()
        )
        return Add(*terms)


def _lives(each: OfGroup) -> set[Basic]:
    inner = random_in(each.each)
    return {life for X in inner for life in ([X] if X.source else members(X.status))}


def _require_clear_groups(totals: list[Any]) -> None:
    for place, a in enumerate(totals):
        for b in totals[:place]:
            if ABSENT in (a.group, b.group) and _lives(a) & _lives(b):
                raise SymactError(
                    f"are {text(b)} and {text(a)} over the same lives? "
                    'Give both one name, as in group="a", or each its own'
                )
            is_same = a.group is not ABSENT and a.group == b.group
            if is_same and (a.size != b.size or mean(a.each).t != mean(b.each).t):
                raise SymactError(f"the totals of group {a.group} need one count and one duration")


def _moment(factors: list[OfGroup]) -> Expr:
    groups: dict[Basic, list[OfGroup]] = {}
    for each in factors:
        groups.setdefault(each if each.group is ABSENT else each.group, []).append(each)
    return Mul(*(Add(*_ways_to_pick_lives(group)) for group in groups.values()))


def _ways_to_pick_lives(factors: list[OfGroup]) -> Iterator[Expr]:
    """A product of totals picks a life from each. The factors of a block pick the same life."""
    if len(factors) > MAX_MOMENT:
        raise LimitError(f"a total has moments up to order {MAX_MOMENT}")
    for blocks in multiset_partitions(len(factors)):
        ways = Mul(*(factors[0].size - taken for taken in range(len(blocks))))
        yield ways * Mul(*(_mean_of_product([factors[n] for n in block]) for block in blocks))


def _mean_of_product(factors: list[OfGroup]) -> Expr:
    first = factors[0]
    if isinstance(first, survivors) and all(each == first for each in factors):
        return p(first.w, first.t)
    return mean(Mul(*(each.each for each in factors)))


def _binomial_mean(formula: Expr, totals: list[Random]) -> Expr:
    count, *others = totals
    if others or not isinstance(count, survivors):
        raise SymactError(
            "only the moments of a total are known exactly; for probabilities and quantiles "
            "by the normal approximation, write normal(...) around it"
        )
    k, alive = fresh("kjh", formula), p(count.w, count.t)
    weight = binomial(count.size, k, evaluate=False) * alive**k * (1 - alive) ** (count.size - k)
    return summed(weight * with_values(formula, lambda _: k), k, S.Zero, count.size)


class normal(Random):
    """The normal approximation: a normal variable with the mean and the variance of X.

    It makes no correction for continuity.

    >>> from symact import Basis, evaluate, quantile, sult
    >>> round(evaluate(quantile(normal(survivors(25, 70, 4000)), 0.1), Basis(sult)), 2)
    815.09
    """

    X: Real

    examples = ("normal(survivors(x, t, n))",)

    def validate(self) -> None:
        if not is_random(self.X):
            raise SymactError(f"normal: {text(self.X)} is not random")

    @property
    def source(self) -> Normal:
        return Normal(self, mean(self.X), sqrt(variance(self.X)))

    def notation(self) -> Glyph:
        return Glyph("N", accent="bar", inside=self.args)
