"""The rates, the fund and the phase diagram of a financing plan."""

from typing import Any

from symact.errors import SymactError
from symact.models.financing.account import SchemeAccount
from symact.models.financing.plan import FinancingPlan
from symact.notation.fields import with_checked_call
from symact.notation.variables import i
from symact.numeric.compilation import lambdify
from symact.publish.plots import new_figure

_STAGES = {1: ("I", "o", "C2"), 2: ("II", "s", "C1"), 3: ("III", "v", "C3")}


@with_checked_call
def plot_financing(plan: FinancingPlan) -> Any:
    """A Matplotlib figure of a plan's rates, its fund, and its path in the phase diagram.

    >>> from symact import Projection, gsp
    >>> figure = plot_financing(gsp(Projection(1000, range(100, 200, 5), 0.04), fund=250))
    >>> [axes.get_title() for axes in figure.axes]
    ['Rates', 'Fund at the end of the year', 'Phase diagram']
    """
    if not isinstance(plan, FinancingPlan) or plan.scenarios:
        raise SymactError("a plot shows a FinancingPlan of one scenario")
    figure = new_figure(12, 3.8)
    rates, fund, phases = figure.subplots(1, 3)
    columns = plan.columns
    rates.plot(columns["year"], columns["rate"], drawstyle="steps-mid", label="contribution")
    rates.plot(columns["year"], columns["payg_rate"], "--", label="pay-as-you-go")
    rates.yaxis.set_major_formatter(lambda value, _: f"{100 * value:.4g}%")
    rates.set(title="Rates", xlabel="year", ylabel="share of salaries")
    fund.plot(columns["year"], columns["fund"])
    fund.axhline(0, color="black", linewidth=0.6)
    fund.set(title="Fund at the end of the year", xlabel="year", ylabel="fund")
    for axes in (rates, fund):
        axes.locator_params(axis="x", integer=True, nbins=7)
        if plan.binding_year is not None:
            axes.axvline(plan.binding_year, color="grey", linestyle=":", label="binding year")
    _phases(phases, plan)
    for axes in (rates, phases):
        axes.legend(frameon=False, fontsize=9)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
    return figure


def _phases(axes: Any, plan: FinancingPlan) -> None:
    """Stages follow each year's own interest; the critical line is drawn at the mean rate."""
    columns = plan.columns
    cash = columns["contributions"] - columns["expenditure"]
    opening = columns["fund"] - cash - columns["income"]
    axes.plot(cash, opening, color="grey", linewidth=0.8)
    for stage, (name, marker, colour) in _STAGES.items():
        if (inside := columns["stage"] == stage).any():
            axes.plot(
                cash[inside], opening[inside], marker, color=colour, ms=3.5, label=f"stage {name}"
            )
    for place in (0, -1):
        point = cash[place], opening[place]
        axes.annotate(columns["year"][place], point, (4, 4), textcoords="offset points", size=8)
    axes.axvline(0, color="black", linewidth=0.6)
    axes.axhline(0, color="black", linewidth=0.6)
    axes.set(title="Phase diagram", xlabel="contributions less expenditure", ylabel="opening fund")
    if abs(rate := float(columns["interest"].mean())) > 1e-9:
        slope = lambdify(i, SchemeAccount().critical_fund(1))(rate)
        axes.axline(
            (0, 0), slope=slope, color="black", ls="--", lw=1, label=f"critical line, {rate:.2%}"
        )
