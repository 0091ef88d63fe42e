"""A Python module that needs NumPy alone: the tables, the columns, the formula and its runtime."""

import inspect
import textwrap
from pathlib import Path

import numpy as np

from symact.compiling.exporting.statement import program_for, statement
from symact.compiling.function import CompiledFormula
from symact.compiling.program import runtime
from symact.compiling.program.parts import Table
from symact.compiling.program.source import Source, comment

_HEAD = '''"""A formula in commutation columns. Call value({names}); it needs NumPy."""
'''
_VALUE = '''
def value({names}{comma}*, strict=True):
    """The formula, for numbers or for arrays that broadcast.

    A row that breaks a condition, lies outside the tables or would keep fewer than 8 digits
    raises ValueError. With strict=False it is NaN.
    """
    return checked(formula, [{names}], strict, [{kept}])
'''


def write_module(function: CompiledFormula, path: Path) -> None:
    program = program_for(function)
    source = Source(program.inputs)
    results = [program.value.named("result"), program.valid & program.accurate]
    source.function("formula", program.inputs, results)
    names = ", ".join(source.given.values())
    imports, definitions = inspect.getsource(runtime).split("import numpy as np\n")
    parts = [
        _HEAD.format(names=names),
        *(line for heading, words in statement(function) for line in _stated(heading, words)),
        imports.split("\n", 1)[1] + "import numpy as np\n",
        *_section("The basis. Each row of a table starts one place before the year 0."),
        *(line for line in source.constants if "Levels" not in line),
        *(line for name, table in source.tables.items() for line in _listed(name, table)),
        "",
        *_section("Columns on arrays. This part is the same for every formula."),
        definitions.strip(),
        "\n",
        *_section("The columns of this formula, and the formula for a row."),
        *(f"{line}\n\n" for line in source.constants if "Levels" in line),
        "\n".join(source.lines).rstrip() + "\n",
        _VALUE.format(names=names, comma=", " * bool(names), kept=", ".join(source.kept)),
    ]
    path.write_text("\n".join(parts), encoding="utf-8")


def _stated(heading: str, words: str) -> list[str]:
    return comment(f"{heading}: {words}" if heading else words)


def _section(title: str) -> list[str]:
    return ["# " + "-" * 98, f"# {title}", ""]


def _listed(name: str, table: Table) -> list[str]:
    numbers = (repr(n) if n == n else "np.nan" for n in np.ravel(table.values).tolist())
    body = textwrap.wrap(", ".join(numbers), 96, break_on_hyphens=False)
    rows = f", in rows of {table.values.shape[1]} by age at selection" * (len(table.values) > 1)
    about = comment(table.about[0].upper() + table.about[1:] + rows)
    return ["", *about, f"{name} = np.array([", *(f"    {line}" for line in body), "])"]
