"""The chi-square test of a survival model against observed deaths."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import mpmath

from symact.basis.basis import Basis
from symact.basis.table import number
from symact.errors import SymactError
from symact.notation.fields import with_checked_call
from symact.notation.symbols.survival import p, q
from symact.notation.variables import t, x
from symact.numeric.compilation import lambdify

_FEW = 5


@dataclass(frozen=True)
class Fit:
    """The deaths by first age of their group, and the test on them."""

    observed: dict[float, float]
    expected: dict[float, float]
    statistic: float
    degrees_of_freedom: int
    p_value: float

    def __repr__(self) -> str:
        few = sum(deaths < _FEW for deaths in self.expected.values())
        doubt = f"; unreliable, as fewer than {_FEW} deaths are expected in {few} of the groups"
        return (
            f"chi-square {self.statistic:.4g}, degrees of freedom {self.degrees_of_freedom}, "
            f"p = {self.p_value:.4g}{doubt if few else ''}"
        )


@with_checked_call
def chi_square(
    survival: Any, deaths: Any, lives: Any = None, *, fitted: int = 0, sample: bool = False
) -> Fit:
    """Pearson's test: the sum over age groups of (observed - expected)^2/expected.

    `deaths` maps the first age of each group to its deaths; the last group is open. `lives` maps
    each age to the lives that start it, of whom the share q is expected to die. If the deaths
    are only a `sample`, the expected ones are scaled to their total, which costs a degree of
    freedom. Without `lives` they are a sample of the ages at death of one generation. Each
    parameter `fitted` to these deaths costs a degree of freedom too.

    >>> from symact import DeMoivre
    >>> chi_square(DeMoivre(100), {0: 20, 25: 30, 50: 50})
    chi-square 2, degrees of freedom 2, p = 0.3679
    """
    basis = survival if isinstance(survival, Basis) else Basis(survival)
    observed = _counts(deaths, "deaths")
    starts, exposed = list(observed), None if lives is None else _counts(lives, "lives")
    expected = _of_generation(basis, starts) if exposed is None else _among(basis, starts, exposed)
    for start, count in zip(starts, expected, strict=True):
        if not count:
            raise SymactError(f"chi_square: no deaths are expected in the group from age {start:g}")
    scaled = sample or lives is None
    if type(fitted) is not int or not 0 <= fitted < len(starts) - scaled:
        raise SymactError("chi_square: the groups and `fitted` must leave a degree of freedom")
    if scaled and not any(observed.values()):
        raise SymactError("chi_square: the sample has no deaths")
    scale = sum(observed.values()) / sum(expected) if scaled else 1
    by_group = {start: scale * count for start, count in zip(starts, expected, strict=True)}
    statistic = sum((observed[start] - count) ** 2 / count for start, count in by_group.items())
    freedom = len(starts) - scaled - fitted
    probability = mpmath.gammainc(freedom / 2, statistic / 2, regularized=True)
    return Fit(observed, by_group, statistic, freedom, float(probability))


def _counts(values: Any, name: str) -> dict[float, float]:
    if not (isinstance(values, Mapping) or hasattr(values, "items")) or not len(values):
        raise SymactError(f"chi_square: {name} must map ages to numbers")
    pairs = (
        (number(age, f"each age of {name}"), number(count, f"{name} at age {age}"))
        for age, count in values.items()
    )
    return {float(age): float(count) for age, count in sorted(pairs)}


def _of_generation(basis: Basis, starts: list[float]) -> list[float]:
    alive = lambdify(t, p(starts[0], t), basis)([start - starts[0] for start in starts]).tolist()
    return [now - later for now, later in pairwise([*alive, 0.0])]


def _among(basis: Basis, starts: list[float], lives: dict[float, float]) -> list[float]:
    if min(lives) < starts[0]:
        raise SymactError(f"chi_square: the lives aged {min(lives):g} belong to no group")
    rates = lambdify(x, q(x), basis)(list(lives)).tolist()
    dying = [(age, lives[age] * rate) for age, rate in zip(lives, rates, strict=True)]
    groups = pairwise([*starts, float("inf")])
    return [sum(count for age, count in dying if low <= age < high) for low, high in groups]
