"""`symact eval`."""

import csv
import difflib
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click
from sympy import Expr

from symact.basis.basis import Basis
from symact.cli.output import FORMULAS, harmless, json_option, say, say_json, warn
from symact.cli.rows_file import RowsFile
from symact.errors import RowError, SymactError
from symact.limits import EVALUATE_SECONDS, time_limit
from symact.notation.claims import Hypotheses
from symact.notation.conditions import Law
from symact.notation.parser import parse_conditions
from symact.notation.variables import RATES, i
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import evaluate, read, read_point, read_variable

_SHOWN_DIGITS = 12


@click.command("eval", context_settings=FORMULAS)
@click.argument("expr")
@click.option(
    "--survival",
    metavar="SPEC",
    help='sult, a law such as "DeMoivre(100)", or "LifeTable(q=(0.1, 1))".',
)
@click.option("--interest", metavar="RATE", help="The effective yearly rate: 0.05 or 5%.")
@click.option("--given", multiple=True, metavar="COND", help="udd, constant_force or balducci.")
@click.option("--at", multiple=True, metavar="NAME=VALUE", help="The value of a variable. Repeats.")
@click.option("--rows", metavar="FILE", help="A CSV file with a column for each variable.")
@click.option(
    "--digits", type=int, metavar="N", help=f"Digits to print.  [default: {_SHOWN_DIGITS}]"
)
@json_option
@click.option(
    "--timeout",
    type=float,
    metavar="SECONDS",
    help=f"The time limit.  [default: {EVALUATE_SECONDS:g}; none with --rows]",
)
def run(
    expr: str,
    survival: str | None,
    interest: str | None,
    given: tuple[str, ...],
    at: tuple[str, ...],
    rows: str | None,
    digits: int | None,
    as_json: bool,
    timeout: float | None,
) -> None:
    """Compute a formula, once or for each row of a file."""
    formula, basis, point = read(expr), _basis(survival, interest, given), _point(at)
    if basis.i is not None and basis.i >= 1 and "%" not in str(interest):
        warn(f"--interest {interest} is {float(basis.i):.0%}; write {interest}% for a percentage")
    if basis.i is not None and i in point:
        raise SymactError("the interest rate is given twice, by --interest and by --at")
    if rows is not None:
        if digits is not None:
            raise SymactError("--rows computes in floats, so takes no --digits")
        with time_limit(float("inf") if timeout is None else timeout):
            return _for_rows(formula, basis, point, rows, as_json)
    seconds = EVALUATE_SECONDS if timeout is None else timeout
    value = evaluate(formula, basis, digits, at=point, timeout=seconds)
    if as_json:
        return say_json(
            {"value": value} if digits is None else {"value": _float(value), "digits": str(value)}
        )
    return say(f"{value:.{_SHOWN_DIGITS}g}" if digits is None else str(value))


def _float(value: Any) -> float | None:
    return float(value) if abs(value) < sys.float_info.max else None


@contextmanager
def _option(name: str) -> Iterator[None]:
    try:
        yield
    except SymactError as error:
        raise SymactError(f"{name}: {error}") from None


def _basis(survival: str | None, interest: str | None, given: tuple[str, ...]) -> Basis:
    with _option("--given"):
        hypotheses = Hypotheses.of(c for each in given for c in parse_conditions(each)[0])
        if hypotheses.relations:
            raise SymactError("expected udd, constant_force or balducci; give values with --at")
        if survival is not None and hypotheses.law is not None:
            raise SymactError("the survival model is already given by --survival")
    with _option("--survival"):
        model = Basis(survival).survival or hypotheses.law
    with _option("--interest"):
        return Basis(model, interest, fractional=hypotheses.fractional)


def _point(assignments: tuple[str, ...]) -> dict[Any, Expr]:
    values: dict[str, str] = {}
    for assignment in assignments:
        name, sign, value = (part.strip() for part in assignment.partition("="))
        if not sign or name in values:
            problem = "is given twice" if sign else "is not of the form x=40"
            raise SymactError(f"--at: {name!r} {problem}")
        values[name] = value
    with _option("--at"):
        return read_point(values)


def _for_rows(
    formula: Expr, basis: Basis, point: dict[Any, Expr], name: str, as_json: bool
) -> None:
    law = basis.survival if isinstance(basis.survival, Law) else None
    needed = formula.free_symbols | (law.free_symbols if law else set())
    table = RowsFile.read(name, {str(symbol) for symbol in needed})
    columns: dict[Any, Any] = {}
    for symbol in sorted(needed, key=str):
        fixed = symbol in point or (symbol == i and basis.i is not None)
        # A column named d or v is more likely data than a rate, so the option wins over it.
        spellings = RATES if symbol == i and not fixed else [str(symbol)]
        found = {s: place for s in spellings if (place := table.place_of(s)) is not None}
        if len(found) + fixed > 1:
            raise SymactError(f"{symbol} is given twice, once by a column of {name}")
        if not found and not fixed:
            raise SymactError(_missing(str(symbol), table))
        columns |= {read_variable(s): table.numbers(place) for s, place in found.items()}
    values = {**columns, **{symbol: evaluate(value) for symbol, value in point.items()}}
    try:
        results = lambdify(list(values), formula, basis)(*values.values())
    except RowError as error:
        raise SymactError(f"{name}:{table.lines[error.index[0]]}: {error.reason}") from None
    listed = results.tolist() if columns else [results] * len(table.cells)
    (_write_json if as_json else _write_csv)(table, columns, listed)


def _missing(variable: str, table: RowsFile) -> str:
    names = {heading.strip().lower(): heading.strip() for heading in table.header}
    close = difflib.get_close_matches(variable.lower(), names, n=1, cutoff=0.9)
    hint = f"; names are case-sensitive, and it has '{names[close[0]]}'" if close else ""
    option = "--interest" if variable == "i" else "--at"
    return f"{table.name} has no column '{variable}', and {option} does not give it{hint}"


def _write_json(table: RowsFile, columns: dict[Any, Any], values: list[float]) -> None:
    for row, (line, value) in enumerate(zip(table.lines, values, strict=True)):
        at = {str(name): column[row] for name, column in columns.items()}
        sys.stdout.write(json.dumps({"value": value, "line": line, "at": at}) + "\n")


def _write_csv(table: RowsFile, columns: dict[Any, Any], values: list[float]) -> None:
    writer = csv.writer(sys.stdout, delimiter=table.delimiter, lineterminator="\n")
    safe = {cell: _inert(cell) for cell in {c for row in (table.header, *table.cells) for c in row}}
    writer.writerow([*map(safe.get, table.header), "value"])
    comma = table.delimiter != "," and any("," in cell for cell in safe if cell[:1].isdigit())
    shown = (f"{value:.{_SHOWN_DIGITS}g}".replace(".", "," if comma else ".") for value in values)
    writer.writerows([*map(safe.get, row), v] for row, v in zip(table.cells, shown, strict=True))


def _inert(cell: str) -> str:
    """A spreadsheet must not take a cell of text for a formula."""
    numeric = not cell.strip("+-0123456789.,eE% ") and not any(
        c in "+-" for c in cell.strip()[1:].lower().replace("e-", "").replace("e+", "")
    )
    return harmless("'" + cell if cell.lstrip()[:1] in tuple("=+-@") and not numeric else cell)
