"""`symact finance`."""

import io
import os
from collections.abc import Callable
from typing import Any, TypeVar

import click

from symact.cli.basis_options import assignments, column_option
from symact.cli.output import SHOWN_DIGITS, json_option, note, say, say_json, warn
from symact.cli.spool import spooled
from symact.errors import SymactError
from symact.formats.records.projection_reading import read_projection
from symact.models.financing.plan import FinancingPlan, gsp
from symact.numeric.evaluation import evaluate
from symact.publish.financing_plots import plot_financing

Command = TypeVar("Command", bound=Callable[..., Any])
_PICTURES = ("png", "pdf", "svg")


def _number(flag: str, words: str, **more: Any) -> Callable[[Command], Command]:
    def read(_context: Any, _option: Any, value: str | None) -> float | None:
        try:
            return None if value is None else evaluate(value)
        except SymactError as error:
            raise SymactError(f"{flag} must be a number: {error}") from None

    return click.option(flag, callback=read, metavar="NUMBER", help=words, **more)


@click.command("finance")
@click.argument("file")
@_number("--fund", "The fund at the start of the period.  [default: 0]", default="0")
@_number("--reserve-ratio", "The least opening fund, in years of expenditure.")
@_number("--balance-ratio", "The greatest share of investment income that may be spent.")
@_number("--liquid-ratio", "The greatest share of the liquid means that may be spent.")
@_number("--liquid-income", "The liquid share of investment income.  [default: 1]", default="1")
@_number("--liquid-fund", "The liquid share of the fund.  [default: 0]", default="0")
@click.option("--target", multiple=True, help='Your own target, such as "F(t) >= S(t)/2".')
@click.option("--targets-from", type=int, metavar="YEAR", help="Targets hold from this year on.")
@_number("--rate", "Show the fund at this contribution rate, in place of solving for one.")
@_number("--interest", "One yearly rate, in place of a column of the file.")
@click.option("--from", "first", type=int, metavar="YEAR", help="The first year of the period.")
@click.option("--to", "last", type=int, metavar="YEAR", help="The last year of the period.")
@click.option("--sheet", help="The sheet of a workbook.")
@column_option
@click.option("-o", "--out", metavar="FILE", help="Write the yearly table as CSV.")
@click.option("--plot", metavar="FILE", help="Draw rates, fund and phase diagram (png, pdf, svg).")
@json_option
def run(
    file: str,
    rate: float | None,
    interest: float | None,
    first: int | None,
    last: int | None,
    sheet: str | None,
    column: tuple[str, ...],
    out: str | None,
    plot: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Find the lowest level contribution rate that meets the targets in every year.

    FILE has the columns year, salaries, expenditure and, without --interest, interest. With no
    target the rate is the level premium, which leaves a final fund of 0.
    """
    _refuse_outputs(file, out, plot, as_json)
    columns = assignments("--column", column, "expenditure=Pensions")
    projection = read_projection(file, interest=interest, sheet=sheet, columns=columns)
    for words in projection.notes:
        note(words)
    if interest is not None and interest >= 1:
        warn(f"--interest {interest:g} is {interest:.0%} a year; did you mean {interest:g}%?")
    plan = _plan(projection.between(first, last), rate, options)
    rows = _rows(plan)
    picture = None if plot is None else _picture(plan, plot)
    if out is not None:
        with spooled(out) as spool:
            for cells in (rows[0], *(map(_csv_cell, row.values()) for row in rows)):
                spool.write(",".join(cells) + "\n")
    if plot is not None and picture is not None:
        _save(picture, plot)
    _warn_of(plan)
    if as_json:
        found = {name: getattr(plan, name) for name in ("rate", "binding_year", "binding_target")}
        say_json({**found, "actuarial_balance": plan.actuarial_balance, "years": rows})
    elif out != "-":
        say(_summary(plan) + ("" if out else f"\n\n{plan}"))


def _plan(projection: Any, rate: float | None, options: dict[str, Any]) -> FinancingPlan:
    if rate is None:
        return gsp(projection, **options)
    kept = {name: options.pop(name) for name in ("fund", "liquid_income", "liquid_fund")}
    if any(value not in (None, ()) for value in options.values()):
        raise SymactError("--rate fixes the rate, so it takes no target")
    return FinancingPlan(projection, rate, **kept)


def _refuse_outputs(file: str, out: str | None, plot: str | None, as_json: bool) -> None:
    if out == "-" and as_json:
        raise SymactError("--json and -o - would both write to standard output")
    if plot is not None and plot.rpartition(".")[2].lower() not in _PICTURES:
        raise SymactError(f"cannot draw {plot}: name a .png, .pdf or .svg file")
    paths = [os.path.realpath(path) for path in (file, out, plot) if path not in (None, "-")]
    if len(set(paths)) < len(paths):
        raise SymactError("the projection, the table and the plot need a file each")


def _rows(plan: FinancingPlan) -> list[dict[str, Any]]:
    """A ratio without a value is None."""
    rows = zip(*(values.tolist() for values in plan.columns.values()), strict=True)
    return [
        {name: v if v == v else None for name, v in zip(plan.columns, row, strict=True)}
        for row in rows
    ]


def _csv_cell(value: float | None) -> str:
    return "" if value is None else f"{value:.{SHOWN_DIGITS}g}"


def _picture(plan: FinancingPlan, path: str) -> bytes:
    drawn = io.BytesIO()
    plot_financing(plan).savefig(drawn, format=path.rpartition(".")[2].lower(), dpi=150)
    return drawn.getvalue()


def _save(picture: bytes, path: str) -> None:
    partial = f"{path}.{os.getpid()}.partial"
    try:
        with open(partial, "xb") as file:
            file.write(picture)
        os.replace(partial, path)
    except OSError as error:
        if os.path.exists(partial):
            os.unlink(partial)
        raise SymactError(f"cannot write {path}: {error.strerror}") from None


def _warn_of(plan: FinancingPlan) -> None:
    if not 0 <= plan.rate <= 1:
        warn(f"the rate is {'below 0' if plan.rate < 0 else 'above 100% of salaries'}")
    columns = plan.columns
    in_debt = columns["year"][columns["fund"] < -1e-9 * abs(columns["fund"]).max() - 1e-9]
    if len(in_debt):
        warn(f"the fund is below 0 at the end of {len(in_debt)} years, first of {in_debt[0]}")


def _summary(plan: FinancingPlan) -> str:
    years = plan.projection.years
    lines = [f"rate: {plan.rate:.6%}"]
    if plan.binding_year is not None:
        lines.append(f"binding year: {plan.binding_year}, for {plan.binding_target}")
    lines.append(f"period: {years[0]} to {years[-1]}, from a fund of {plan.fund:.{SHOWN_DIGITS}g}")
    return "\n".join(
        [*lines, f"actuarial balance: {plan.actuarial_balance:z.2f}, in the money of the file"]
    )
