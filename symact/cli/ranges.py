"""`symact eval --at x=20:100`: a formula for every combination of some ranges."""

import json
import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, product
from typing import Any

from symact.cli.results import results_json, shown_value
from symact.cli.spool import Progress, Spool
from symact.errors import LimitError, RowError, SymactError
from symact.formats.records.formulas import Formulas
from symact.formats.records.plans import compiled
from symact.limits import MAX_RANGE_POINTS, tick
from symact.numeric.evaluation import evaluate, read, read_variable

_CHUNK = 50_000
Ranges = dict[str, list[Fraction]]
_Rows = Iterator[tuple[tuple[float, ...], tuple[Any, ...]]]  # the variables, and the results


def read_ranges(texts: dict[str, str]) -> Ranges:
    """FIRST:LAST or FIRST:LAST:STEP, with both ends. Exact steps cannot miss the last value."""
    spans = {
        str(read_variable(name)): _span(f"{name}={text}", text) for name, text in texts.items()
    }
    if math.prod(count for _, _, count in spans.values()) > MAX_RANGE_POINTS:
        raise LimitError(f"the ranges have more than {MAX_RANGE_POINTS} combinations")
    return {name: [a + k * step for k in range(count)] for name, (a, step, count) in spans.items()}


def _span(name: str, text: str) -> tuple[Fraction, Fraction, int]:
    parts = text.split(":")
    numbers = [read(part) for part in parts if part.strip()]
    if len(parts) > 3 or len(numbers) < len(parts) or not all(n.is_Rational for n in numbers):
        raise SymactError(f"{name} is no range such as x=20:100 or x=20:100:5")
    first, last, step = [*(Fraction(n.p, n.q) for n in numbers), Fraction(1)][:3]
    if max(abs(first), abs(last)) > 1e300:
        raise LimitError(f"{name} is too large for floats")
    if not step or (last - first) / step < 0:
        raise SymactError(f"{name} never reaches its end; the form is FIRST:LAST:STEP")
    if len(parts) == 2 and 0 < last - first < 1:
        raise SymactError(f"{name} is shorter than the step of 1; the form is FIRST:LAST:STEP")
    return first, step, (last - first) // step + 1


def tabulate(
    formulas: Formulas, ranges: Ranges, digits: int | None, as_json: bool, spool: Spool
) -> None:
    for name in ranges.keys() & formulas.results.keys():
        raise SymactError(f"{name} is a result, so can be given no value")
    if not as_json:
        spool.write(",".join([*ranges, *formulas.results]) + "\n")
    total = math.prod(map(len, ranges.values()))
    rows = _in_floats(formulas, ranges) if digits is None else _precisely(formulas, ranges, digits)
    with Progress() as progress:
        for done, (row, values) in enumerate(rows, 1):
            if as_json:
                found = results_json(dict(zip(formulas.results, values, strict=True)), digits)
                spool.write(json.dumps({**found, "at": dict(zip(ranges, row, strict=True))}) + "\n")
            else:
                shown = (shown_value(value, digits) for value in values)
                spool.write(",".join([*(f"{at:.15g}" for at in row), *shown]) + "\n")
            if digits is not None or not done % _CHUNK:
                progress.show(done, done / total)


def _plain(value: Fraction) -> float:
    return value.numerator if value.denominator == 1 else float(value)


def _at(ranges: Ranges, row: tuple[Any, ...]) -> str:
    return "at " + ", ".join(f"{name}={float(v):g}" for name, v in zip(ranges, row, strict=True))


def _in_floats(formulas: Formulas, ranges: Ranges) -> _Rows:
    varying = list(map(read_variable, ranges))
    functions = [compiled(f, formulas.basis, formulas.point, varying) for _, f in formulas.single()]
    combinations = product(*(map(_plain, values) for values in ranges.values()))
    while rows := list(islice(combinations, _CHUNK)):
        tick()
        columns = [list(map(float, column)) for column in zip(*rows, strict=True)]
        try:
            values = [function(*columns, *fixed).tolist() for function, fixed in functions]
        except RowError as error:
            raise SymactError(f"{_at(ranges, rows[error.index[0]])}: {error.reason}") from None
        yield from zip(rows, zip(*values, strict=True), strict=True)


def _precisely(formulas: Formulas, ranges: Ranges, digits: int) -> _Rows:
    results = [formula for _, formula in formulas.single()]
    for row in product(*ranges.values()):
        tick()
        point = formulas.point | dict(zip(ranges, row, strict=True))
        try:
            values = tuple(evaluate(each, formulas.basis, digits, at=point) for each in results)
        except SymactError as error:
            raise SymactError(f"{_at(ranges, row)}: {error}") from None
        yield tuple(map(_plain, row)), values
