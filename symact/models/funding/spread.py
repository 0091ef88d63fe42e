"""A fund whose unfunded liability is spread. All formulas follow from one year's movement."""

import math
from collections.abc import Callable
from copy import copy
from typing import Any

from sympy import Dummy, Expr, Function, Rational, S, Symbol, exp, log, oo
from sympy.logic.boolalg import Boolean

from symact.errors import LimitError, SymactError, UndefinedError
from symact.models.funding.claims import Claims, is_below, last_cumulant
from symact.models.funding.returns import Motion, MovingAverage, moments, shifted, stability
from symact.models.linear_equations import linear_parts
from symact.notation.fields import with_checked_call
from symact.notation.operations import below, integral, summed, when
from symact.notation.symbols.survival import p
from symact.notation.variables import delta, fresh, i, n, s, t
from symact.numeric.evaluation import evaluate, read

MAX_ORDER = 20  # of a cumulant
_GRID, _SPREAD_DIGITS = 20, 7  # of the search for the best spread
_FUND, _CLAIM = Dummy("F"), Dummy("X")


@with_checked_call
class SpreadFund:
    """A fund that starts at its `liability` A, and takes in c + f*(A - F) for claims X.

    In discrete time all falls at the start of the year, and the claims are independent:
    F(n + 1) = (1 + interest)*(F(n) + c + f*(A - F(n)) - X(n)). The methods return formulas, in
    which a time may be oo.

    `claims` is an amount, {amount: probability}, or a list of cumulants [mean, variance, ...];
    `claims_cgf` is their cumulant generating function in s. By default that is an unspecified
    K, with cumulants kappa(1), kappa(2), ... `interest` is a rate or a `MovingAverage`.

    >>> from symact import evaluate, oo
    >>> fund = SpreadFund(100, 10, 0.2, {0: 0.2, 10: 0.5, 30: 0.3}, interest=0.05)
    >>> evaluate(fund.mean(oo)), round(evaluate(fund.variance(10)), 6)
    (105.0, 450.162979)
    """

    def __init__(
        self,
        liability: Any = "A",
        contribution: Any = "c",
        spread: Any = "f",
        claims: Any = None,
        *,
        interest: Any = i,
        claims_cgf: Any = None,
    ) -> None:
        self.liability, self.contribution, self.spread = map(
            read, (liability, contribution, spread)
        )
        self._claims = Claims(claims, claims_cgf)
        self.interest = interest if isinstance(interest, MovingAverage) else read(interest)
        rate = interest.mean if isinstance(interest, MovingAverage) else read(interest)
        if rate == -1 or is_below(rate, -1):
            raise SymactError("interest must be above -100%")
        for given in (self.liability, self.contribution, self.spread, rate):
            if given.free_symbols & {n, t}:
                raise SymactError(f"the parameters of a fund are constant, unlike {given}")
        if any(each.free_symbols & {n, t} for each in self._claims.formulas):
            raise SymactError("the claims have one distribution in every year, so hold no n or t")

    def __repr__(self) -> str:
        stated = f"{self.liability}, {self.contribution}, {self.spread}"
        return f"SpreadFund({stated}, ..., interest={self.interest})"

    def _net(self, fund: Expr, claim: Expr) -> Expr:
        return self.contribution + self.spread * (self.liability - fund) - claim

    @property
    def _rate(self) -> Expr:
        if isinstance(self.interest, MovingAverage):
            raise SymactError("this formula needs a fixed rate of interest")
        return self.interest

    @property
    def _force(self) -> Expr:
        return delta if self._rate == i else log(1 + self._rate)

    def _parts(self, movement: Expr) -> tuple[Expr, Expr, Expr]:
        """The factors of the fund and of the claim, and the rest."""
        of_fund, rest = linear_parts(movement, _FUND)
        return of_fund, *linear_parts(rest, _CLAIM)

    def _index(self, letters: str, *around: Expr) -> Symbol:
        stated = self.step(0, self._claims.generating(S.One)), self._claims.cumulant(S.One)
        return fresh(letters, *stated, *around)

    def derivative(self, fund: Any) -> Expr:
        """dF/dt in continuous time, with claims flowing at their mean rate."""
        level = fund if isinstance(fund, Expr) else read(fund)
        return self._force * level + self._net(level, self._claims.cumulant(S.One))

    slope = derivative

    def continuous(self, time: Any = t) -> Expr:
        """The solution of dF/dt = derivative(F) with F(0) = A, by the integrating factor."""
        growth, inflow = linear_parts(self.derivative(_FUND), _FUND)
        end = read(time)
        if end is oo and (is_below(0, growth) or growth == 0):
            raise UndefinedError("the fund has a limit only if the spread exceeds the force")
        if end is not oo and is_below(end, 0):
            raise SymactError(f"the time must not be below 0, unlike {end}")
        if end is oo and inflow == 0:  # no integral is left to diverge
            return when(below(growth, S.Zero), S.Zero, None)
        u = self._index("us", end)
        carried = S.Zero if end is oo else self.liability * exp(growth * end)
        return carried + inflow * integral(exp(growth * u), u, S.Zero, end)

    def step(self, fund: Any, claim: Any) -> Expr:
        """The fund a year later, in discrete time."""
        level, paid = read(fund), read(claim)
        return (1 + self._rate) * (level + self._net(level, paid))

    def _years(self, time: Any, order: Expr = S.One) -> Expr:
        years = read(time)
        if years is oo and self.stability(order if order.is_Integer else 1) is S.false:
            raise UndefinedError("this fund is not stable, so the moment has no limit")
        if years.is_number and years is not oo and not (years.is_Integer and years >= 0):
            raise SymactError(f"the time is a whole number of years from 0, or oo, not {years}")
        return years

    def _solution(self, years: Expr, claim: Callable[[Expr], Expr]) -> Expr:
        """What entered j years before the last has been carried on j times."""
        carry, weight, inflow = self._parts(self.step(_FUND, _CLAIM))
        j = self._index("jkh", years, claim(years))
        carried = S.Zero if years is oo else self.liability * carry**years
        entered = -weight * (inflow / -weight - claim(years - 1 - j))
        if years is oo and entered == 0:  # no series is left to diverge
            return when(self.stability(1), S.Zero, None)
        if entered.has(j):
            return carried + summed(carry**j * entered, j, S.Zero, years - 1)
        return carried + entered * summed(carry**j, j, S.Zero, years - 1)

    def path(self, time: Any = n) -> Expr:
        """F(n) in terms of the unspecified claims X(0), ..., X(n - 1)."""
        if (years := self._years(time)) is oo:
            raise SymactError("a path needs a finite time")
        return self._solution(years, Function("X"))

    def cumulant_generating(self, time: Any = n, at: Any = s) -> Expr:
        """The logarithm of the expectation of exp(s*F(n)). Independent claims add theirs."""
        years, point = self._years(time), read(at)
        carry, weight, _ = self._parts(self.step(_FUND, _CLAIM))
        j = self._index("jkh", years, point)
        one_claim = self._claims.generating(-(-weight * carry**j * point))
        claims = summed(one_claim, j, S.Zero, years - 1)
        return point * self._solution(years, lambda _: S.Zero) + claims

    def generating(self, time: Any = n, at: Any = s) -> Expr:
        """The probability generating function: the expectation of s^F(n)."""
        return exp(self.cumulant_generating(time, log(read(at))))

    def cumulant(self, order: Any, time: Any = n) -> Expr:
        """The derivative of that order, at 0, of `cumulant_generating`."""
        rank = read(order)
        if rank.is_number and not (rank.is_Integer and rank >= 1):
            raise SymactError(f"the order of a cumulant is a whole number from 1, not {rank}")
        if rank.is_Integer and rank > MAX_ORDER:
            raise LimitError(f"a cumulant may have order {MAX_ORDER} at most")
        years = self._years(time, rank)
        if isinstance(self.interest, MovingAverage):
            return self._random_cumulant(self.interest, rank, years)
        carry, weight, _ = self._parts(self.step(_FUND, _CLAIM))
        j, of_claims = self._index("jkh", years, rank), self._claims.cumulant(rank)
        if rank == 1:
            return self._solution(years, lambda _: of_claims)
        carried = summed(carry ** (rank * j), j, S.Zero, years - 1)
        spread = of_claims * (-1) ** rank * (-weight) ** rank * carried
        return spread if rank.is_Integer else when(below(S.One, rank), spread, self.mean(years))

    def _random_cumulant(self, returns: MovingAverage, order: Expr, years: Expr) -> Expr:
        if not order.is_Integer:
            raise SymactError("under random returns the order of a cumulant must be a number")
        keep, weight, inflow = self._parts(_FUND + self._net(_FUND, _CLAIM))
        payment = shifted(self._claims.moments(int(order)), inflow, weight)
        found = last_cumulant(moments(returns, Motion(self.liability, keep, payment), years))
        return when(self.stability(order), found, None) if years is oo else found

    def mean(self, time: Any = n) -> Expr:
        """The first cumulant."""
        return self.cumulant(1, time)

    def variance(self, time: Any = n) -> Expr:
        """The second cumulant."""
        return self.cumulant(2, time)

    def contribution_variance(self, time: Any = n) -> Expr:
        """The variance of the whole contribution, c + f*(A - F(n))."""
        return self._parts(self._net(_FUND, _CLAIM))[0] ** 2 * self.variance(time)

    def mean_with_survival(self, age: Any, time: Any = n) -> Expr:
        """The mean if each claim is weighted by survival through its year, from `age` on."""
        if (years := self._years(time)) is oo:
            raise SymactError("a life needs a finite time")
        start, claim = read(age), self._claims.cumulant(S.One)
        return self._solution(years, lambda year: claim * p(start + year))

    def stability(self, order: Any = 2) -> Boolean:
        """The condition for the moments up to `order` to have limits. Up to f = 1 and at a fixed
        rate it is f > d."""
        if not (rank := read(order)).is_Integer or rank < 1:
            raise SymactError(f"the order of a moment is a whole number from 1, not {rank}")
        keep = self._parts(_FUND + self._net(_FUND, _CLAIM))[0]
        if isinstance(self.interest, MovingAverage):
            found = stability(self.interest, keep, int(rank))
        else:
            found = below(((1 + self._rate) * keep) ** 2, S.One)
        return found if found.free_symbols else S(bool(found.simplify()))

    def best_spread(self, time: Any = oo, *, of: str = "fund") -> float:
        """The spread from 0 to 1 with the least variance `of` the "fund" or the "contribution".

        In the limit, only spreads under which the fund is stable count.
        """
        if of not in ("fund", "contribution"):
            raise SymactError(f'of is "fund" or "contribution", not {of!r}')

        def variance(spread: float) -> float:
            trial = copy(self)
            trial.spread = Rational(round(spread * 10**9), 10**9)
            if read(time) is oo and trial.stability() is S.false:
                return math.inf
            return evaluate((trial.variance if of == "fund" else trial.contribution_variance)(time))

        return round(_least(variance), _SPREAD_DIGITS - 1)


def _least(function: Callable[[float], float]) -> float:
    """A grid finds the valley, and golden sections its floor."""
    values = {step / _GRID: function(step / _GRID) for step in range(_GRID + 1)}
    best = min(values, key=values.__getitem__)
    if len(set(values.values())) == 1:
        raise UndefinedError("no spread is best: the variance is the same, or endless, for all")
    low, high, golden = max(best - 1 / _GRID, 0), min(best + 1 / _GRID, 1), (3 - 5**0.5) / 2
    while high - low > 10**-_SPREAD_DIGITS:
        trial = best + golden * (high - best if high - best > best - low else low - best)
        values[trial] = function(trial)
        best, worse = (trial, best) if values[trial] < values[best] else (best, trial)
        low, high = (worse, high) if worse < best else (low, worse)
    return best
