"""National financing rules, as schedules of contribution rates.

Each makes the rate base(t) + p*shape(t), and takes the lowest p that meets a target.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from symact.errors import SymactError
from symact.models.financing.plan import FinancingPlan, gsp, stated_targets
from symact.models.financing.projection import Projection, as_projection, numbers, whole_number
from symact.notation.fields import with_checked_call


def _ahead(projection: Projection, year: int, count: int) -> Projection:
    """The years are counted from 1 again, so that all reviews share their compiled code."""
    part = projection.between(year, year + count - 1)
    return Projection(part.salaries, part.expenditure, part.interest)


def _reviewed(
    projection: Projection,
    fund: Any,
    start_rate: Any,
    every: int,
    needs: int,
    review: Callable[[Projection, Any, Any], Any],
) -> FinancingPlan:
    """Every so many years, `review` sets rates from the `needs` years ahead, the fund and the
    last rate. The plan ends where the projection no longer reaches that far."""
    import numpy as np

    starts = range(as_projection(projection).first_year, projection.last_year - needs + 2, every)
    if not starts:
        raise SymactError(f"this rule needs a projection of at least {needs} years")
    parts, held, rate = [], numbers("fund", fund), numbers("start_rate", start_rate)
    for year in starts:
        rates = review(_ahead(projection, year, needs), held, rate)[..., :every]
        part = FinancingPlan(_ahead(projection, year, every), rates, fund=held)
        held, rate = part.columns["fund"][..., -1], part.rates[..., -1]
        parts.append(part.rates)
    covered = projection.between(last=starts[-1] + every - 1)
    return FinancingPlan(covered, np.concatenate(parts, axis=-1), fund=fund)


@with_checked_call
def adequacy_rule(
    projection: Projection, *, fund: Any = 0, ratio: Any = 1, years: int = 10
) -> FinancingPlan:
    """Each year, the lowest rate that would pass the short-range test of the United States.

    Held level, it keeps the reserve ratio at `ratio` or more to the end of the `years` that begin
    with the current one, whose own ratio it cannot change. No rate is below 0.
    `FinancingPlan.is_adequate` is the test itself.

    >>> adequacy_rule(Projection(1000, range(100, 220, 10), 0), fund=100).rates.round(4)
    array([0.15  , 0.1556, 0.1616])
    """
    whole_number("years", years, 2)

    def review(ahead: Projection, held: Any, _: Any) -> Any:
        plan = gsp(ahead, fund=held, reserve_ratio=ratio, targets_from=ahead.first_year + 1)
        return plan.rates.clip(0)

    return _reviewed(projection, fund, 0, 1, years, review)


@with_checked_call
def minimum_reserve_rule(
    projection: Projection, *, fund: Any = 0, ratio: Any = 1 / 12
) -> FinancingPlan:
    """Germany's rule: each year, the lowest rate that leaves `ratio` of next year's expenditure.

    >>> minimum_reserve_rule(Projection(1000, [120, 240, 240], 0), fund=10).rates.round(4)
    array([0.13, 0.24])
    """
    return adequacy_rule(projection, fund=fund, ratio=ratio, years=2)


@with_checked_call
def fifteen_year_rule(
    projection: Projection,
    start_rate: Any,
    *,
    fund: Any = 0,
    ratio: Any = 2,
    horizon: int = 15,
    every: int = 5,
) -> FinancingPlan:
    """Canada's 15-year formula: the rate rises by equal yearly steps, revised `every` five years.

    The step is the lowest that, kept for `horizon` years, would leave `ratio` times the
    expenditure of the year after. `start_rate` is the rate of the year before the projection.

    >>> fifteen_year_rule(Projection(1000, [100] * 16, 0), 0.1, fund=80).rates.round(4)
    array([0.101, 0.102, 0.103, 0.104, 0.105])
    """
    import numpy as np

    from symact.models.financing.lowest import Target, lowest

    whole_number("horizon", horizon, whole_number("every", every, 1))
    shape, targets = np.arange(1.0, horizon + 2), [Target("the reserve", "F(m - 1) >= a0*B(m)")]

    def review(ahead: Projection, held: Any, rate: Any) -> Any:
        base = rate[..., None] + 0 * shape
        constants = {"F0": held, "a0": numbers("ratio", ratio)}
        step = lowest(ahead, targets, constants, {"base": base, "shape": shape}).value
        return base + step[..., None] * shape

    return _reviewed(projection, fund, start_rate, every, horizon + 1, review)


@with_checked_call
def stepped_rule(
    projection: Projection,
    start_rate: Any,
    ultimate_year: int | None = None,
    *,
    fund: Any = 0,
    step: Any = None,
    every: int = 5,
    ceiling: float = 0.2,
    **targets: Any,
) -> FinancingPlan:
    """Japan's rule: the rate rises by `step` now and `every` five years, then stays level.

    The ultimate rate, from `ultimate_year` on, is the lowest that meets the `targets` of `gsp`;
    it is the plan's `rate`. Without a `step`, all steps are equal, the last one included. Without
    a year, it is the latest year of a step that keeps all rates within `ceiling`.

    >>> plan = stepped_rule(Projection(1000, [150] * 6, 0), 0.1, 5, step=0.02, every=2)
    >>> plan.rates.round(4)
    array([0.12, 0.12, 0.14, 0.14, 0.19, 0.19])
    """
    import numpy as np

    from symact.models.financing.lowest import lowest

    whole_number("every", every, 1)
    try:
        wanted, constants = stated_targets(as_projection(projection), **targets)
    except TypeError as error:
        raise SymactError(str(error).replace("stated_targets", "stepped_rule")) from None
    constants["F0"], start = numbers("fund", fund), numbers("start_rate", start_rate)[..., None]
    rise = None if step is None else numbers("step", step)[..., None]
    elapsed = np.arange(len(projection.years))
    shares = {key: targets[key] for key in ("liquid_income", "liquid_fund") if key in targets}

    def plan(year: int) -> FinancingPlan:
        before = elapsed < year - projection.first_year
        steps = np.where(before, elapsed // every, -(-before.sum() // every)) + 1.0
        base, shape = (
            (start + 0 * steps, steps)
            if rise is None
            else ((start + rise * steps) * before, 1.0 - before)
        )
        found = lowest(projection, wanted, constants, {"base": base, "shape": shape})
        rates = base + found.value[..., None] * shape
        made = FinancingPlan(projection, rates, fund=fund, **shares)
        return made._solved(found, wanted, rates[..., -1])

    if ultimate_year is not None:
        return plan(projection.year("ultimate_year", ultimate_year))
    highest = numbers("ceiling", ceiling)
    for year in reversed(projection.years[::every]):
        with suppress(SymactError):
            if ((found := plan(year)).rates <= highest[..., None]).all():
                return found
    level = np.max(plan(projection.first_year).rate)
    raise SymactError(f"no schedule keeps within the ceiling: a level rate needs {level:.4%}")


@with_checked_call
def steady_state_rule(
    projection: Projection,
    years: tuple[int, int],
    *,
    fund: Any = 0,
    prescribed: Any = (),
) -> FinancingPlan:
    """Canada's steady-state rate: the lowest level rate at which the reserve ratio is as high in
    the later of two `years` as in the earlier. It follows any `prescribed` first rates.

    >>> round(steady_state_rule(Projection(1000, [100, 110, 121], 0), (1, 3), fund=200).rate, 4)
    0.126
    """
    import numpy as np

    from symact.models.financing.lowest import Target, lowest

    if not isinstance(years, tuple | list) or len(years) != 2:
        raise SymactError(f"years is a pair such as (2030, 2080), not {years!r}")
    early, late = sorted(as_projection(projection).year("a year", year) for year in years)
    fixed = np.atleast_1d(numbers("prescribed", prescribed)) if np.size(prescribed) else np.zeros(0)
    count, width = fixed.shape[-1], len(projection.years)
    if early == late or projection.first_year + count >= late:
        raise SymactError(f"the rate must start before {late}, and the two years must differ")
    base = np.concatenate([fixed, np.zeros((*fixed.shape[:-1], width - count))], axis=-1)
    shape = 1.0 * (np.arange(width) >= count)
    ratios = (f"F({year - 1})/B({year})" for year in (late, early))
    targets = [Target("a steady reserve ratio", " >= ".join(ratios))]
    constants = {"F0": numbers("fund", fund)}
    found = lowest(projection, targets, constants, {"base": base, "shape": shape})
    plan = FinancingPlan(projection, base + found.value[..., None] * shape, fund=fund)
    return plan._solved(found, targets, found.value)
