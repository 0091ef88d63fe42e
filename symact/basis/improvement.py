"""Mortality that improves with the calendar year."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate
from operator import mul
from typing import Annotated, Any

from sympy import Basic, Expr, Rational, S, Tuple

from symact.basis.modifications import Modified
from symact.basis.schedule import Schedule, from_rates, schedule_of
from symact.basis.table import Listed, as_fraction, by_age, number
from symact.errors import SymactError
from symact.notation.conditions import AGE, whole
from symact.notation.named import Kind, Real, register
from symact.notation.nodes.lookup import Lookup, Numbers
from symact.notation.numbers import exact
from symact.notation.operations import at_most, below, larger, smaller, when
from symact.syntax.formulas import read_explicit


@register
class ImprovementScale(Listed):
    """Yearly falls in q, by age from `start` on or mapped from age.

    With `first_year`, each age has a list by calendar year: the falls into that year from the one
    before. The last age and the last year serve for all later ones.

    >>> ImprovementScale([0.02, 0.01], start=60)
    ImprovementScale((0.02, 0.01), start=60)
    """

    rates: tuple[Any, ...]
    start: int
    first_year: int | None

    def __new__(
        cls, rates: Any, start: Any = 0, *, first_year: Any = None, notes: Iterable[str] = ()
    ) -> Any:
        scale = Basic.__new__(cls)
        scale.start, listed = by_age(rates, start, "ImprovementScale")
        if first_year is not None and not exact(first_year).is_Integer:
            raise SymactError(f"ImprovementScale: first_year must be whole, not {first_year}")
        scale.first_year, scale.notes = None if first_year is None else int(first_year), (*notes,)
        if first_year is None:
            scale.rates = tuple(_fall(rate, age) for age, rate in enumerate(listed, scale.start))
            return scale
        rows = [list(row) if isinstance(row, Iterable) else [row] for row in listed]
        if len({len(row) for row in rows}) > 1 or not rows[0]:
            raise SymactError("ImprovementScale: every age needs a rate for every year")
        aged = enumerate(rows, scale.start)
        scale.rates = tuple(tuple(_fall(rate, age) for rate in row) for age, row in aged)
        return scale

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        keywords = {"start": self.start or None, "first_year": self.first_year}
        given = {name: S(value) for name, value in keywords.items() if value is not None}
        return "ImprovementScale", [Tuple(*self.rates)], given

    def factor(self, base: Expr, year: Expr) -> Expr:
        """What q at AGE in the year `base` is multiplied by to give that of `year`."""
        row = smaller(AGE - self.start, S(len(self.rates) - 1))
        missing = f"the improvement scale starts at age {self.start}"
        if self.first_year is None:
            return (1 - Lookup(Numbers(map(as_fraction, self.rates), missing), row)) ** (
                year - base
            )
        width = len(self.rates[0])
        last = Lookup(Numbers((as_fraction(each[-1]) for each in self.rates), missing), row)
        products = Numbers(
            (value for each in self.rates for value in _products(each)),
            f"{missing}, and from the year {self.first_year - 1}",
        )

        def since_first(target: Expr) -> Expr:
            years = target - (self.first_year or 0) + 1
            place = when(
                at_most(S.Zero, years), row * (width + 1) + smaller(years, S(width)), -S.One
            )
            beyond = when(below(S(width), years), (1 - last) ** (years - width), S.One)
            return Lookup(products, place) * beyond

        return since_first(year) / since_first(base)


def _fall(rate: Any, age: int) -> Rational:
    found = number(rate, f"ImprovementScale: the rate at age {age}", 1, -1)
    if found == 1:
        raise SymactError(f"ImprovementScale: the rate at age {age} must be below 1")
    return found


def _products(rates: Iterable[Rational]) -> Iterable[Fraction]:
    return accumulate((1 - as_fraction(rate) for rate in rates), mul, initial=Fraction(1))


Scale = Annotated[
    Any,
    Kind(
        "a rate, a formula in the age x, or an ImprovementScale",
        lambda scale: isinstance(scale, Expr | ImprovementScale),
        lambda scale: (
            [below(scale, S.One)] if isinstance(scale, Expr) and not scale.has(AGE) else []
        ),
        read_explicit,
    ),
]
Year = Annotated[Any, Kind("a calendar year, or a formula in the age x", read=read_explicit)]


class improved(Modified):
    """The rates of `model`, which are those of the year `base`, projected to `year`.

    Each year multiplies q by 1 - scale. `year` may be a formula in the age x: the generation born
    in 1960 has `year=1960 + x`.

    >>> from symact import Basis, LifeTable, evaluate, q, x
    >>> cohort = improved(LifeTable([0.1, 0.2, 1], start=60), 0.5, base=2020, year=1960 + x)
    >>> evaluate(q(60), Basis(cohort)), evaluate(q(61), Basis(cohort))
    (0.1, 0.1)
    """

    scale: Scale
    base: Real
    year: Year

    def requires(self) -> list[Any]:
        _, scale, base, _ = self.args
        return [] if getattr(scale, "first_year", None) is None else [whole(base)]

    def schedule(self, entry: Expr | None) -> Schedule:
        own, (_, scale, base, year) = schedule_of(self.model, entry), self.args
        if not isinstance(scale, ImprovementScale):
            factor, start = (1 - scale) ** (year - base), own.start
        else:
            factor, start = scale.factor(base, year), larger(own.start, S(scale.start))
        return from_rates(factor * own.yearly_rate(), start, own.limit)
