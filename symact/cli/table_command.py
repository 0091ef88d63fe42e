"""`symact table`."""

from typing import Any

import click

from symact.basis.select import SelectTable
from symact.basis.table import LifeTable
from symact.cli import basis_options as options
from symact.cli.output import json_option, say, say_json
from symact.formats.records.table_files import TableFiles
from symact.models.tabulation import life_table


@click.command("table")
@click.argument("spec")
@options.pick_option
@options.close_option
@options.interest_option
@options.force_option
@options.given_option
@options.encoding_option
@json_option
def run(
    spec: str,
    pick: tuple[str, ...],
    close: str | None,
    interest: str | None,
    force: str | None,
    given: tuple[str, ...],
    encoding: str | None,
    as_json: bool,
) -> None:
    """Show how a table file was read, and print the life table.

    SPEC is a file, soa:42, sult, or a law such as "DeMoivre(100)". Interest adds the commutation
    columns.
    """
    tables = TableFiles(encoding)
    model = options.survival_model(spec, pick, close, "SPEC", tables)
    if model not in tables.read.values():  # a file inside a formula
        options.tell_of(tables)
    columns = life_table(options.basis_of(model, interest, force, given))
    notes = list(getattr(model, "notes", ()))
    if as_json:
        return say_json({"source": spec, **_facts(model), "notes": notes, "columns": columns})
    if not isinstance(model, LifeTable | SelectTable):
        return say(str(columns))
    kind = "life table"
    if isinstance(model, SelectTable):
        kind = f"select table with a select period of {model.period}"
    closing = [] if model.closing else ["The table ends with q = 1, so needs no closing."]
    lines = [f"{spec[:200]}: {kind}, ages {model.start} to {model.last_age}"]
    return say("\n".join([*lines, *(f"  {words}" for words in notes + closing), "", str(columns)]))


def _facts(model: Any) -> dict[str, Any]:
    if not isinstance(model, LifeTable | SelectTable):
        return {"kind": "law"}
    facts = {"first_age": model.start, "last_age": model.last_age, "closing": model.closing}
    if isinstance(model, SelectTable):
        return {"kind": "select table", **facts, "select_period": model.period}
    return {"kind": "life table", **facts}
