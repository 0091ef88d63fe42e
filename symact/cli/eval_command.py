"""`symact eval`."""

import json
import math
import os
import re
import sys
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import click

from symact.cli import basis_options as options
from symact.cli.output import FORMULAS, SHOWN_DIGITS, Status, json_option, note, say, warn
from symact.cli.results import results_json, shown_value
from symact.errors import SymactError
from symact.formats.records.formulas import VALUE, Formulas
from symact.formats.records.table_files import TableFiles
from symact.limits import EVALUATE_SECONDS, time_limit
from symact.notation.variables import RATES
from symact.numeric.evaluation import evaluate, read_variable

_NAMED = re.compile(r"\s*([A-Za-z][A-Za-z0-9_]*)\s*=(?!=)(.*)", re.DOTALL)
_FOR_ROWS = ("column", "decimal", "dates", "unit", "total", "total_by", "rejects")


@dataclass(frozen=True)
class Options:
    expr: tuple[str, ...]
    survival: str | None
    pick: tuple[str, ...]
    close: str | None
    interest: str | None
    force: str | None
    spot: str | None
    curve: tuple[str, ...]
    given: tuple[str, ...]
    at: tuple[str, ...]
    rows: str | None
    sheet: str | None
    column: tuple[str, ...]
    decimal: str | None
    dates: tuple[str, ...]
    unit: tuple[str, ...]
    encoding: str | None
    total: bool
    total_by: tuple[str, ...]
    rejects: str | None
    out: str | None
    digits: int | None
    as_json: bool
    timeout: float | None


@click.command("eval", context_settings=FORMULAS)
@click.argument("expr", nargs=-1, required=True)
@click.option(
    "--survival", metavar="SPEC", help='sult, a law such as "DeMoivre(100)", soa:42 or a file.'
)
@options.pick_option
@options.close_option
@options.interest_option
@options.force_option
@options.spot_option
@click.option(
    "--curve", multiple=True, metavar="KEY=VALUE", help="Choose from a file of curves. Repeats."
)
@click.option(
    "--given",
    multiple=True,
    metavar="COND",
    help="udd, constant_force, balducci or king_karup; woolhouse(2), woolhouse(3) or "
    "claims_acceleration. Repeats.",
)
@click.option(
    "--at",
    multiple=True,
    metavar="NAME=VALUE",
    help="A number, a date such as 2025-12-31, a formula, or a range such as 20:100:5. Repeats.",
)
@click.option("--rows", metavar="FILE", help="A CSV file or workbook with a column a variable.")
@click.option("--sheet", metavar="NAME", help="The sheet of --rows, if several would do.")
@options.column_option
@click.option("--decimal", type=click.Choice(["point", "comma"]), help="The mark in --rows.")
@click.option(
    "--dates",
    multiple=True,
    metavar="[COLUMN=]STYLE",
    help="day-first or month-first; from-1930 for years of two digits. Repeats.",
)
@click.option(
    "--unit", multiple=True, metavar="COLUMN=100", help="Bare numbers there are per cent. Repeats."
)
@options.encoding_option
@click.option("--total", is_flag=True, help="Print the totals; the rows go to -o, if given.")
@click.option("--total-by", multiple=True, metavar="COLUMN", help="Totals by a column. Repeats.")
@click.option("--rejects", metavar="FILE", help="Set rows without a value aside here, and go on.")
@click.option("-o", "--output", "out", metavar="FILE", help="Write here, once all is computed.")
@click.option(
    "--digits", type=int, metavar="N", help=f"Digits to print.  [default: {SHOWN_DIGITS}]"
)
@json_option
@click.option(
    "--timeout",
    type=float,
    metavar="SECONDS",
    help=f"The time limit.  [default: {EVALUATE_SECONDS:g}; none with --rows or a range]",
)
def run(**given: Any) -> None:
    """Compute formulas: once, over ranges, or for each row of a file.

    Several formulas need names, as in "premium = S*P(term(x, n))". Later ones may use them.
    """
    asked = Options(**given)
    values = options.assignments("--at", asked.at, "x=40")
    spans = {name: text for name, text in values.items() if re.search(r"^[^\"']*:", text)}
    refuse_clashes(asked, spans)
    formulas = formulas_of(
        asked, {name: values[name] for name in values if name not in spans}, spans
    )
    if asked.rows is not None:
        return _for_rows(asked, formulas, asked.rows)
    tell_of(formulas)
    if not spans and asked.out is None:
        return say(_once(asked, formulas))

    from symact.cli.ranges import read_ranges, tabulate
    from symact.cli.spool import spooled

    with spooled(asked.out) as spool, time_limit(_seconds(asked, math.inf)):
        if not spans:
            spool.write(_once(asked, formulas) + "\n")
            return None
        with options.option("--at"):
            ranges = read_ranges(spans)
        tabulate(formulas, ranges, asked.digits, asked.as_json, spool)
    return None


def tell_of(formulas: Formulas) -> None:
    options.tell_of(formulas.tables)
    if not formulas.requests and (closing := getattr(formulas.basis.survival, "closing", "")):
        note(closing)


def _seconds(asked: Options, default: float) -> float:
    return default if asked.timeout is None else asked.timeout


def refuse_clashes(asked: Options, spans: dict[str, str]) -> None:
    for word in (word for word in asked.expr if re.match("--[a-z]", word) and len(asked.expr) > 1):
        raise SymactError(f"no such option: {word}")
    if asked.rows is None:
        if asked.sheet is not None:
            raise SymactError("--sheet is for --rows; for a table, use --pick sheet=NAME")
        for name in (name for name in _FOR_ROWS if getattr(asked, name)):
            raise SymactError(f"--{name.replace('_', '-')} is for --rows")
    elif asked.digits is not None:
        raise SymactError("--rows computes in floats, so takes no --digits")
    elif spans:
        raise SymactError("give --rows or a range in --at, not both")
    elif asked.rejects is not None:
        others = [os.path.realpath(name) for name in (asked.rows, asked.out) if name]
        if asked.rejects == "-" or os.path.realpath(asked.rejects) in others:
            raise SymactError("--rejects needs a file of its own")


def formulas_of(asked: Options, values: dict[str, str], spans: dict[str, str]) -> Formulas:
    formulas = Formulas(TableFiles(asked.encoding))
    model = options.survival_of(formulas, asked.survival, asked.pick, asked.close)
    spot = options.spot_rates(asked.spot, asked.curve, asked.encoding)
    rules = options.approximations_in(asked.given)
    formulas.basis = options.basis_of(model, asked.interest, asked.force, asked.given, spot, rules)
    for each in asked.expr:
        named = _NAMED.fullmatch(each)
        if named is None and len(asked.expr) > 1:
            raise SymactError(f'several formulas need names, as in "reserve = {each.strip()[:60]}"')
        formulas.add(*(named.groups() if named else (VALUE, each)))
    with options.option("--at"):
        formulas.fix(values)
        names = [str(read_variable(name)) for name in (*values, *spans)]
        if len(rates := [name for name in names if name in RATES]) > 1:
            raise SymactError("i is given twice")
    formulas.refuse_idle_picks()
    if rates and formulas.basis.i is not None:
        option = "--spot" if asked.spot else "--interest"
        raise SymactError(f"the interest rate is given twice, by {option} and by --at")
    if rules:
        _approximate(formulas, rules)
    return formulas


def _approximate(formulas: Formulas, rules: list[Any]) -> None:
    from symact.notation.approximations import with_approximations

    stated = formulas.results
    formulas.results = {name: with_approximations(each, rules) for name, each in stated.items()}
    if formulas.results != stated:
        note(f"the result rests on {' and on '.join(rule.description for rule in rules)}")


def _once(asked: Options, formulas: Formulas) -> str:
    digits, seconds = asked.digits, _seconds(asked, EVALUATE_SECONDS)
    values = {
        name: evaluate(formula, formulas.basis, digits, at=formulas.point, timeout=seconds)
        for name, formula in formulas.single()
    }
    if asked.as_json:
        return json.dumps(results_json(values, digits))
    shown = {name: shown_value(value, digits) for name, value in values.items()}
    if [*shown] == [VALUE]:
        return shown[VALUE]
    return "\n".join(f"{name} = {value}" for name, value in shown.items())


def _for_rows(asked: Options, formulas: Formulas, name: str) -> None:
    from symact.cli.rows import Outputs, for_rows
    from symact.cli.spool import spooled
    from symact.formats.records.inputs import Reading

    headings = options.assignments("--column", asked.column, "x=Age")
    has_totals = asked.total or bool(asked.total_by)
    with ExitStack() as stack, time_limit(_seconds(asked, math.inf)):
        totals = stack.enter_context(spooled(None)) if has_totals else None
        rejects = None if asked.rejects is None else stack.enter_context(spooled(asked.rejects))
        is_shown = asked.out is not None or not has_totals
        rows = stack.enter_context(spooled(asked.out)) if is_shown else None
        outputs = Outputs(rows, totals, rejects, asked.total_by, asked.as_json)
        reading = Reading(headings, asked.decimal, asked.dates, asked.unit)
        try:
            count, rejected = for_rows(formulas, name, asked.sheet, reading, outputs)
        finally:
            tell_of(formulas)
    if rejected:
        warn(f"{rejected:,} of {count:,} rows have no value, and are set aside in {asked.rejects}")
        sys.exit(Status.BAD_INPUT)
