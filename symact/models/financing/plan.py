"""Contribution rates with the fund that they lead to, and the Generalized Scaled Premium."""

from functools import cache
from typing import TYPE_CHECKING, Any

from symact.caching import cached
from symact.errors import LimitError, SymactError
from symact.models.financing.account import OPENING, B, margins
from symact.models.financing.projection import (
    Projection,
    as_projection,
    common_shape,
    numbers,
    whole_number,
)
from symact.notation.fields import with_checked_call

if TYPE_CHECKING:
    from symact.models.financing.lowest import Lowest, Target

_ROUNDING = 1e-10  # of a year's expenditure, or of a ratio
_MOST_CANCELLED = 1e9  # accumulated payments, over the fund and a year's salaries
_PERCENT = ("rate", "payg_rate")
_RATIOS = ("payg_rate", "reserve_ratio", "balance_ratio", "liquid_ratio")


@cache
def _column_formulas() -> dict[str, Any]:
    from symact.models.financing.lowest import GIVEN

    entries = {"salaries": "S(t)", "expenditure": "B(t)", "interest": "r(t)"}
    entries |= {"contributions": "C(t)", "income": "I(t)", "fund": "F(t)"}
    formulas = {name: GIVEN.value(entry) for name, entry in entries.items()}
    # The fund if nothing cancelled, which is what its rounding error is a share of.
    gross = formulas["fund"].replace(B, lambda year: -B(year))
    formulas["gross"] = gross.xreplace({OPENING: abs(OPENING)})
    return formulas | {name: getattr(GIVEN, name)() for name in _RATIOS}


def plain(array: Any) -> Any:
    return array.item() if array.ndim == 0 else array


@with_checked_call
class FinancingPlan:
    """A projection that is financed from an opening `fund` at one rate, or one for each year.

    `columns` holds the yearly accounts and indicators. A plan that was solved for also has its
    `rate`, and the `binding_year` and `binding_target` that set it. With scenarios, all are arrays.
    `liquid_income` and `liquid_fund` are the shares of the liquid ratio.

    >>> plan = FinancingPlan(Projection([1000, 1000], [100, 300], 0.21), 0.2, fund=100)
    >>> plan.columns["fund"].round(2), plan.columns["stage"]
    (array([231.  , 169.51]), array([1, 3]))
    """

    rate: Any = None
    binding_year: Any = None
    binding_target: Any = None

    def __init__(
        self,
        projection: Projection,
        rates: Any,
        *,
        fund: Any = 0,
        liquid_income: Any = 1,
        liquid_fund: Any = 0,
    ) -> None:
        import numpy as np

        self.projection, self.fund = as_projection(projection), plain(numbers("fund", fund))
        self._constants = {"F0": numbers("fund", fund), **_shares(liquid_income, liquid_fund)}
        given, width = numbers("rates", rates), len(projection.years)
        if given.shape[-1:] not in ((), (1,), (width,)):
            raise SymactError(f"there are {given.shape[-1]} rates for {width} years")
        shapes = (constant.shape for constant in self._constants.values())
        self.scenarios = common_shape(projection.scenarios, given.shape[:-1], *shapes)
        self.rates = np.broadcast_to(given, (*self.scenarios, width))
        self.rate = None if given.ndim else float(given)

    def _solved(self, found: "Lowest", targets: list["Target"], rate: Any) -> "FinancingPlan":
        import numpy as np

        names = np.array([target.name for target in targets], dtype=object)
        self.rate, self.binding_year = plain(np.asarray(rate)), plain(found.year)
        self.binding_target = names[found.target]
        return self

    def _values(self, *formulas: Any) -> list[Any]:
        from symact.models.financing.lowest import yearly_values

        return yearly_values(self.projection, formulas, self.rates, self._constants)

    @cached
    def columns(self) -> dict[str, Any]:
        """Arrays by heading, with the year as the last axis. A ratio over 0 is NaN."""
        import numpy as np

        formulas = _column_formulas()
        found = dict(zip(formulas, self._values(*formulas.values()), strict=True))
        if not np.isfinite(found["fund"]).all():
            raise SymactError("the fund grows past the range of a float")
        size = abs(found["fund"]) + found["salaries"]
        for *_, place in np.argwhere(found.pop("gross") > _MOST_CANCELLED * size)[:1]:
            year = self.projection.years[place]
            raise LimitError(f"from year {year} interest makes the fund mere rounding error")
        for name in _RATIOS:
            found[name][np.isinf(found[name])] = np.nan
        cash = found["contributions"] - found["expenditure"]
        noise = -_ROUNDING * found["expenditure"]
        stage = np.where(cash + found["income"] < noise, 3, np.where(cash < noise, 2, 1))
        years = np.array(self.projection.years)
        return {"year": years, "rate": self.rates, **found, "stage": stage}

    @property
    def actuarial_balance(self) -> Any:
        """The opening fund and the present value of contributions, less that of expenditure."""
        from symact.models.financing.lowest import GIVEN

        return plain(self._values(GIVEN.actuarial_balance())[0][..., -1])

    def is_adequate(self, years: int = 10, ratio: float = 1) -> Any:
        """Whether the reserve ratio is at least `ratio` in each of the first `years` years."""
        if whole_number("years", years, 1) > len(self.projection.years):
            raise SymactError(f"the test needs a projection of {years} years")
        from symact.models.financing.lowest import GIVEN

        held, spent = self._values(GIVEN.fund("t - 1"), GIVEN.value("B(t)"))
        least = numbers("ratio", ratio)[..., None] - _ROUNDING
        return plain((held >= least * spent)[..., :years].all(axis=-1))

    def __repr__(self) -> str:
        if self.scenarios:
            return f"<FinancingPlan for scenarios of shape {self.scenarios}>"
        hidden = ["salaries", "interest"]
        if (self._constants["alpha"], self._constants["beta"]) == (1, 0):
            hidden.append("liquid_ratio")
        cells = [
            [name.replace("_", " "), *(_cell(name, value) for value in values.tolist())]
            for name, values in self.columns.items()
            if name not in hidden
        ]
        widths = [max(map(len, column)) for column in cells]
        return "\n".join("  ".join(map(str.rjust, row, widths)) for row in zip(*cells, strict=True))


def _cell(name: str, value: float) -> str:
    if name in ("year", "stage"):
        return "I" * int(value) if name == "stage" else str(value)
    if value != value:
        return "-"
    return f"{value:z.3%}" if name in _PERCENT else f"{value:z.{3 if 'ratio' in name else 2}f}"


def _shares(income: Any, fund: Any) -> dict[str, Any]:
    shares = {"alpha": numbers("liquid_income", income), "beta": numbers("liquid_fund", fund)}
    if any(share.min() < 0 or share.max() > 1 for share in shares.values()):
        raise SymactError("the liquid shares of income and of the fund lie between 0 and 1")
    return shares


def stated_targets(
    projection: Projection,
    *,
    reserve_ratio: Any = None,
    balance_ratio: Any = None,
    liquid_ratio: Any = None,
    liquid_income: Any = 1,
    liquid_fund: Any = 0,
    target: Any = (),
    targets_from: int | None = None,
) -> tuple[list["Target"], dict[str, Any]]:
    """The targets, and the values of their constants. Ratios are multiplied out."""
    from symact.models.financing.lowest import Target

    start = None if targets_from is None else projection.year("targets_from", targets_from)
    found, constants = [], _shares(liquid_income, liquid_fund)
    for name, level, constant, relation in (
        ("reserve", reserve_ratio, "a0", "F(t - 1) >= a0*B(t)"),
        ("balance", balance_ratio, "b0", "B(t) - C(t) <= b0*I(t)"),
        ("liquid", liquid_ratio, "l0", "B(t) - C(t) <= l0*(alpha*I(t) + beta*F(t - 1))"),
    ):
        if level is not None:
            constants[constant] = numbers(f"{name}_ratio", level)
            found.append(Target(f"the {name} ratio", relation, start))
    for own in target if isinstance(target, list | tuple) else [target]:
        margins(own)
        found.append(Target(f"the target {str(own).strip()[:200]}", own, start))
    return found or [Target("the final fund of 0", "F(m) >= 0")], constants


@with_checked_call
def gsp(
    projection: Projection,
    *,
    fund: Any = 0,
    reserve_ratio: Any = None,
    balance_ratio: Any = None,
    liquid_ratio: Any = None,
    liquid_income: Any = 1,
    liquid_fund: Any = 0,
    target: Any = (),
    targets_from: int | None = None,
) -> FinancingPlan:
    """The Generalized Scaled Premium: the lowest level rate that meets every target in every year.

    It is the maximum of the yearly rates Q(t) that `SchemeAccount` derives. The reserve ratio is a
    floor; the balance and liquid ratios are ceilings. `target` takes your own relations, linear in
    the rate, such as "F(t) >= S(t)/2". Without any, this is the level premium, which leaves a final
    fund of 0. Targets hold from the year `targets_from`. All numbers broadcast over scenarios.

    >>> projection = Projection([1000, 1000, 1000], [100, 150, 200], 0.04, first_year=2030)
    >>> plan = gsp(projection, fund=250, reserve_ratio=2)
    >>> round(plan.rate, 6), plan.binding_year
    (0.186806, 2032)
    >>> gsp(projection, fund=[250, 300], balance_ratio=1).rate.round(4)
    array([0.1845, 0.1825])
    """
    from symact.models.financing.lowest import lowest

    shares = {"liquid_income": liquid_income, "liquid_fund": liquid_fund}
    targets, constants = stated_targets(
        as_projection(projection),
        reserve_ratio=reserve_ratio,
        balance_ratio=balance_ratio,
        liquid_ratio=liquid_ratio,
        target=target,
        targets_from=targets_from,
        **shares,
    )
    found = lowest(projection, targets, {"F0": numbers("fund", fund), **constants})
    plan = FinancingPlan(projection, found.value[..., None], fund=fund, **shares)
    return plan._solved(found, targets, found.value)
