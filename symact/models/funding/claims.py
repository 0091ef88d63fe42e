"""The distribution of a year's claims, or of a year's noise, by its cumulants."""

from collections.abc import Mapping, Sequence
from math import comb
from typing import Any

from sympy import Add, Dummy, Expr, Function, S, exp, log

from symact.errors import SymactError
from symact.numeric.evaluation import evaluate, read
from symact.syntax.parser import parse

KAPPA, GENERATING = Function("kappa"), Function("K")
_ROUNDING = 1e-12


def is_below(low: Any, high: Any) -> bool:
    """Whether these are numbers, and in this order."""
    gap = read(high) - read(low)
    return not gap.free_symbols and not gap.has(KAPPA) and evaluate(gap) > 0


def raw_moments(cumulants: Sequence[Expr]) -> list[Expr]:
    """The moments of order 0, 1, ... from the cumulants of order 1, 2, ..."""
    found = [S.One]
    for order in range(1, len(cumulants) + 1):
        terms = (comb(order - 1, j) * cumulants[j] * found[order - 1 - j] for j in range(order))
        found.append(Add(*terms))
    return found


def last_cumulant(moments: Sequence[Expr]) -> Expr:
    """The inverse of `raw_moments`, for the highest order."""
    found: list[Expr] = []
    for moment in moments[1:]:
        found.append(moment - raw_moments([*found, S.Zero])[-1])
    return found[-1]


class Claims:
    """Made from None (unspecified), an amount, {amount: probability}, a list of cumulants, or a
    cumulant generating function in s."""

    def __init__(self, given: Any, generating: Any = None) -> None:
        self._listed: list[Expr] | None = None
        self._probabilities: list[tuple[Expr, Expr]] = []
        self._point = Dummy("s")
        self._generating: Expr = GENERATING(self._point)
        if generating is not None:
            if given is not None:
                raise SymactError("give either claims or claims_cgf")
            self._generating = read(generating).xreplace({parse("s"): self._point})
            if not self._generating.has(self._point) or self.generating(S.Zero).expand() != 0:
                raise SymactError("claims_cgf is a formula in s that is 0 at s = 0")
        elif isinstance(given, Mapping):
            self._tabulate(
                [(read(amount), read(probability)) for amount, probability in given.items()]
            )
        elif isinstance(given, list | tuple):
            self._listed = [read(cumulant) for cumulant in given]
            if self._listed[1:] and is_below(self._listed[1], 0):
                raise SymactError("the variance of the claims must not be below 0")
        elif given is not None:
            self._probabilities = [(read(given), S.One)]
            self._generating = read(given) * self._point

    @property
    def formulas(self) -> list[Expr]:
        return self._listed or [self._generating]

    def _tabulate(self, probabilities: list[tuple[Expr, Expr]]) -> None:
        excess = Add(*(probability for _, probability in probabilities), -1).expand()
        if excess.free_symbols or abs(evaluate(excess)) > _ROUNDING:
            raise SymactError(f"the probabilities of the claims add up to {excess + 1}, not to 1")
        if any(is_below(probability, 0) for _, probability in probabilities):
            raise SymactError("the probability of a claim must not be below 0")
        self._probabilities = probabilities
        self._generating = log(Add(*(p * exp(amount * self._point) for amount, p in probabilities)))

    def generating(self, at: Expr) -> Expr:
        """The logarithm of the expectation of exp(at*X)."""
        return self._generating.xreplace({self._point: at})

    def cumulant(self, order: Expr) -> Expr:
        if self._listed is None and self._generating.has(GENERATING):
            return KAPPA(order)
        if not order.is_Integer:
            raise SymactError("the order of a cumulant of given claims must be a number")
        if self._listed is not None:
            if order > len(self._listed):
                raise SymactError(f"this needs the claims' cumulant of order {order}")
            return self._listed[order - 1]
        if self._probabilities:
            powers = range(order + 1)
            moments = [Add(*(p * amount**j for amount, p in self._probabilities)) for j in powers]
            return last_cumulant(moments).expand()
        return self._generating.diff(self._point, order).xreplace({self._point: S.Zero})

    def moments(self, order: int) -> list[Expr]:
        return raw_moments([self.cumulant(S(j)) for j in range(1, order + 1)])
