"""`symact export`."""

import math
import os
from dataclasses import fields
from typing import Any

import click

from symact.cli import basis_options, eval_command
from symact.cli.output import FORMULAS, warn
from symact.errors import SymactError
from symact.formats.records.formulas import Formulas
from symact.limits import MAX_EXPORT_ROWS

_AS_IN_EVAL = (
    *("survival", "pick", "close", "interest", "force", "spot", "curve", "given"),
    *("rows", "sheet", "column", "decimal", "dates", "unit", "encoding"),
)


@click.command(
    "export",
    context_settings=FORMULAS,
    params=[each for each in eval_command.run.params if each.name in _AS_IN_EVAL],
)
@click.argument("expr")
@click.option("--at", multiple=True, metavar="NAME=VALUE", help="A number, a date or a formula.")
@click.option("-o", "--output", "out", metavar="FILE", required=True, help="FILE.py or FILE.xlsx.")
def run(expr: str, **given: Any) -> None:
    """Write a formula in commutation columns, for people without symact.

    FILE.py is a module that needs NumPy alone. FILE.xlsx is a workbook with live formulas for
    each row of --rows.
    """
    from symact.formats.records.exporting import export_formula, is_workbook

    unused: dict[str, Any] = dict.fromkeys(each.name for each in fields(eval_command.Options))
    unused["expr"] = (expr,)
    asked = eval_command.Options(**(unused | given))
    is_workbook(asked.out, asked.rows is not None)
    eval_command.refuse_clashes(asked, {})
    values = basis_options.assignments("--at", asked.at, "x=40")
    formulas = eval_command.formulas_of(asked, values, {})
    if asked.rows is None:
        export_formula(formulas, asked.out)
    else:
        _with_rows(asked, formulas, asked.rows)
    eval_command.tell_of(formulas)


def _with_rows(asked: eval_command.Options, formulas: Formulas, name: str) -> None:
    from symact.formats.decoding import opened
    from symact.formats.records.cases import Chunk, Records
    from symact.formats.records.exporting import export_rows
    from symact.formats.records.inputs import Reading, wanted_by
    from symact.formats.records.valuing import Batch

    if os.path.realpath(name) == os.path.realpath(str(asked.out)):
        raise SymactError("the workbook would replace the file of --rows; choose another name")
    headings = basis_options.assignments("--column", asked.column, "x=Age")
    reading, whole = Reading(headings, asked.decimal, asked.dates, asked.unit), Chunk([], [], {})
    with opened(name, math.inf) as file:
        wanted = wanted_by(formulas, reading, ())
        records = Records.of(file, name, wanted, asked.sheet, asked.encoding)
        for chunk in records.chunks():
            whole.faults |= {len(whole.rows) + row: why for row, why in chunk.faults.items()}
            whole.lines, whole.rows = whole.lines + chunk.lines, whole.rows + chunk.rows
            if len(whole.rows) > MAX_EXPORT_ROWS:
                break  # enough to be refused
        batch = Batch(len(whole.rows), whole.cells, whole.faults)
        warnings = export_rows(
            formulas, records, reading, batch, lambda n: records.place(whole.lines[n]), asked.out
        )
    for words in filter(None, [records.guess, *warnings]):
        warn(words)
