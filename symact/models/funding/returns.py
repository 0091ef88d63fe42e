"""Random returns, and the moments of a fund that earns them.

The fund moves by F' = a*(keep*F + Y), where Y is the year's net payment, independent of the rest.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import comb
from typing import Any, NamedTuple

from sympy import Add, And, Dummy, Expr, Matrix, Poly, S, Symbol, binomial, factorial, oo, symbols
from sympy.logic.boolalg import Boolean
from sympy.polys.matrices import DomainMatrix

from symact.deriving.derivation import Derivation
from symact.errors import LimitError, SymactError
from symact.models.funding.claims import is_below, raw_moments
from symact.models.funding.pairings import DrawnOnce, Neighbours
from symact.notation.fields import with_checked_call
from symact.notation.operations import below, round_down, smaller, summed
from symact.notation.substitution import substituted
from symact.notation.variables import fresh
from symact.numeric.evaluation import read

MAX_RANDOM_ORDER = 4  # of a moment under random returns
MAX_RANDOM_YEARS = 1000
MAX_SYMBOLIC_YEARS = 12  # where the moments are polynomials in parameters
_WRITTEN_OUT = 10  # terms of a sum


class Motion(NamedTuple):
    start: Expr
    keep: Expr
    payment: Sequence[Expr]  # the raw moments of Y, up to the order wanted


@with_checked_call
class MovingAverage:
    """Returns with the growth factor 1 + mean + e(t) - theta*e(t - 1), for normal noise e.

    `sigma` is the standard deviation of the noise, and theta = 0 gives independent returns. With
    `drawn_once`, one factor of that distribution is drawn at the outset and kept.

    >>> from symact import SpreadFund, evaluate
    >>> for once in (False, True):
    ...     returns = MovingAverage(0.05, 0.1, theta=0.5, drawn_once=once)
    ...     print(round(evaluate(SpreadFund(100, 10, 0.2, 14, interest=returns).mean(10)), 4))
    102.1999
    125.1822
    """

    def __init__(self, mean: Any, sigma: Any, theta: Any = 0, *, drawn_once: bool = False) -> None:
        self.mean, self.sigma, self.theta = map(read, (mean, sigma, theta))
        self.drawn_once = drawn_once
        if is_below(self.sigma, 0):
            raise SymactError("sigma is a standard deviation, so must not be below 0")

    def __repr__(self) -> str:
        once = ", drawn_once=True" * self.drawn_once
        return f"MovingAverage({self.mean}, {self.sigma}, theta={self.theta}{once})"

    def accumulation(self, years: Any) -> Expr:
        """The expected product of the growth factors of so many years in a row.

        Multiplied out, the product keeps the terms in which the noise comes in pairs. Any two
        factors of a single draw can pair; in the true process only neighbours can.
        """
        count = read(years)
        pairs = fresh("hjk", count, self.mean, self.sigma, self.theta)
        if self.drawn_once:
            ways = binomial(count, 2 * pairs) * factorial(2 * pairs) / factorial(pairs) / 2**pairs
            covariance = (1 + self.theta**2) * self.sigma**2
        else:
            ways, covariance = binomial(count - pairs, pairs), -self.theta * self.sigma**2
        if covariance == 0:
            return (1 + self.mean) ** count
        term = ways * (1 + self.mean) ** (count - 2 * pairs) * covariance**pairs
        return _total(lambda h: substituted(term, {pairs: h}), pairs, round_down(count / 2))

    def derive(self, subject: str = "accumulation") -> Derivation:
        """`accumulation(n)` for any n, or its "recursion", derived from the law of the noise."""
        if subject not in ("accumulation", "recursion"):
            raise SymactError(f'the subject is "accumulation" or "recursion", not {subject!r}')
        kind = DrawnOnce if self.drawn_once else Neighbours
        return kind(self.mean, self.sigma, self.theta).theorem(subject)


def _total(term: Callable[[Expr], Expr], index: Symbol, last: Expr) -> Expr:
    """A short sum is written out, since a proof has no rules for sums of binomial coefficients."""
    if last.is_Integer and last < _WRITTEN_OUT:
        return Add(*(term(S(place)) for place in range(last + 1)))
    return summed(term(index), index, S.Zero, last)


def moments(returns: MovingAverage, motion: Motion, years: Expr) -> list[Expr]:
    """The raw moments of the fund, from order 0."""
    order = len(motion.payment) - 1
    if order > (most := 2 if returns.drawn_once else MAX_RANDOM_ORDER):
        raise LimitError(f"under these returns a cumulant may have order {most} at most")
    if years.is_Integer and years > MAX_RANDOM_YEARS:
        raise LimitError(f"random returns are followed for {MAX_RANDOM_YEARS} years at most")
    if returns.drawn_once and years is oo:
        raise SymactError("under one normal rate, drawn once, the moments have no limit")
    if returns.drawn_once or not (years.is_Integer or years is oo):
        if order > 1 and not returns.drawn_once:
            raise SymactError("the variance under a moving average needs a number of years, or oo")
        return _from_accumulations(returns, motion, years)[: order + 1]
    states, step, start = _system(returns, motion)
    if years is oo:
        found = [S.One, *_fixed_point(step)]
    elif years > MAX_SYMBOLIC_YEARS and not all(entry.is_Rational for entry in step):
        raise LimitError(
            f"past {MAX_SYMBOLIC_YEARS} years, a moving average needs plain numbers as parameters"
        )
    else:
        matrix, column = DomainMatrix.from_Matrix(step).unify(DomainMatrix.from_Matrix(start))
        for _ in range(years):
            column = matrix * column
        found = list(column.to_Matrix())
    return [found[states.index((power, 0))] for power in range(order + 1)]


def _fixed_point(step: Matrix) -> list[Expr]:
    """The first state is the constant 1."""
    system = Matrix.eye(step.rows - 1) - step[1:, 1:]
    return list(system.LUsolve(step[1:, 0], iszerofunc=lambda entry: entry == 0))


def _from_accumulations(returns: MovingAverage, motion: Motion, years: Expr) -> list[Expr]:
    """What is paid j years before the last is worth keep^j*Y times j + 1 growth factors."""
    start, keep, (_, paid, *square) = motion
    j = fresh("jkh", years, start, keep, *motion.payment, returns.accumulation(1))
    grown = returns.accumulation

    def total(term: Callable[[Expr], Expr], count: Expr = years) -> Expr:
        return _total(term, j, count - 1)

    found = [
        S.One,
        start * keep**years * grown(years) + paid * total(lambda j: keep**j * grown(j + 1)),
    ]
    if square:
        # Of the pairs of payments, so many have ages that add up to j.
        def pairs(j: Expr) -> Expr:
            return smaller(j + 1, 2 * years - 1 - j)

        found.append(
            start**2 * keep ** (2 * years) * grown(2 * years)
            + 2 * start * paid * total(lambda j: keep ** (years + j) * grown(years + j + 1))
            + paid**2 * total(lambda j: pairs(j) * keep**j * grown(j + 2), 2 * years)
            + (square[0] - paid**2) * total(lambda j: keep ** (2 * j) * grown(2 * j + 2))
        )
    return found


_GROWTH, _THETA, _VARIANCE, _KEEP = symbols("growth theta variance keep", cls=Dummy)
_PAID = [S.One, *symbols(f"paid1:{MAX_RANDOM_ORDER + 1}", cls=Dummy)]


@lru_cache
def _general_system(order: int) -> tuple[list[tuple[int, int]], Matrix, list[Expr]]:
    """The expectations of F^a*e^b, with e the latest noise, follow one another linearly."""
    fund, old, new, paid = symbols("F old new paid", cls=Dummy)
    noise = raw_moments([S.Zero, _VARIANCE, *[S.Zero] * (2 * order)])
    moved = (_GROWTH + new - _THETA * old) * (_KEEP * fund + paid)
    states = [(a, b) for a in range(order + 1) for b in range(order + 1)]
    step = Matrix.zeros(len(states))
    for row, (a, b) in enumerate(states):
        for (f, e, fresh_noise, y), factor in Poly(moved**a * new**b, fund, old, new, paid).terms():
            step[row, states.index((f, e))] += factor * noise[fresh_noise] * _PAID[y]
    return states, step, noise


def _system(returns: MovingAverage, motion: Motion) -> tuple[list[tuple[int, int]], Matrix, Matrix]:
    states, step, noise = _general_system(len(motion.payment) - 1)
    values = {_GROWTH: 1 + returns.mean, _THETA: returns.theta, _VARIANCE: returns.sigma**2}
    values |= {_KEEP: motion.keep, **dict(zip(_PAID[1:], motion.payment[1:], strict=False))}
    start = Matrix([motion.start**a * noise[b].xreplace(values) for a, b in states])
    return states, step.xreplace(values), start


def stability(returns: MovingAverage, keep: Expr, order: int) -> Boolean:
    """Each power of the fund feeds on itself through one block, whose roots must be within 1."""
    if order > MAX_RANDOM_ORDER:
        raise LimitError(
            f"under these returns a cumulant may have order {MAX_RANDOM_ORDER} at most"
        )
    if returns.drawn_once:
        return S.false
    states, step, _ = _system(returns, Motion(S.Zero, keep, [S.One] * (order + 1)))
    tests = []
    for power in range(1, order + 1):
        block = [states.index((power, b)) for b in range(power + 1)]
        tests += _roots_within_one(step.extract(block, block).charpoly().all_coeffs())
    return And(*tests)


def _roots_within_one(coefficients: list[Expr]) -> list[Boolean]:
    """The test of Schur and Cohn."""
    first, last = coefficients[0], coefficients[-1]
    if len(coefficients) == 1:
        return []
    if last == 0:
        return _roots_within_one(coefficients[:-1]) if first != 0 else [S.false]
    pairs = zip(coefficients[:-1], coefficients[:0:-1], strict=True)
    lower = [first * ahead - last * behind for ahead, behind in pairs]
    return [below(last**2, first**2), *_roots_within_one(lower)]


def shifted(moments: Sequence[Expr], constant: Expr, factor: Expr) -> list[Expr]:
    """The raw moments of constant + factor*X."""
    return [
        Add(*(comb(a, j) * constant ** (a - j) * factor**j * moments[j] for j in range(a + 1)))
        for a in range(len(moments))
    ]
