"""`read_table` and `read_scale`. The readers are imported on first use, for a quick start."""

import os
from collections.abc import Mapping
from typing import Any

from symact.basis.improvement import ImprovementScale
from symact.basis.select import SelectTable
from symact.basis.table import LifeTable
from symact.errors import SymactError
from symact.notation.fields import with_checked_call

Source = str | os.PathLike[str]


@with_checked_call
def read_table(
    source: Source, *, pick: Mapping[str, Any] | None = None, close: str | None = None, **picks: Any
) -> LifeTable | SelectTable:
    """The mortality table in a file, or in `"soa:42"`. Its `notes` say how it was read.

    The file may be XTbML, delimited or aligned text, or a workbook. If it holds several tables,
    the error lists them; choose with `sex="female"` or `pick={"sex": "female"}`. `close` says
    what follows a last q below 1, as for `LifeTable`. The default is "append", but a table that
    many lives outlive is left open if the file holds further ages.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "tafel.csv")
    ...     _ = path.write_text("Alter;qx Mann;qx Frau\\n98;0,4;0,3\\n99;0,5;0,45\\n")
    ...     table = read_table(path, sex="female")
    >>> table
    LifeTable(q=(0.3, 0.45, 1), start=98)
    >>> table.closing
    'The table ends at age 99 with q = 0.45, and is closed with q = 1 at age 100.'
    """
    from symact.formats.tables.choosing import table_in
    from symact.formats.tables.picks import Picks
    from symact.formats.tables.sources import read_series

    picked = Picks.of(file_name(source), pick, picks)
    return table_in(read_series(picked), picked, close)


@with_checked_call
def read_scale(
    source: Source, *, pick: Mapping[str, Any] | None = None, **picks: Any
) -> ImprovementScale:
    """The improvement scale in a file, by age or by age and year. See `read_table`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "scale.csv")
    ...     _ = path.write_text("Age,Improvement (%)\\n60,2\\n61,1.5\\n")
    ...     read_scale(path)
    ImprovementScale((0.02, 0.015), start=60)
    """
    from symact.formats.tables.picks import Picks
    from symact.formats.tables.scales import read_improvement
    from symact.formats.tables.sources import read_series

    picked = Picks.of(file_name(source), pick, picks)
    return read_improvement(read_series(picked, wants_scale=True), picked)


def file_name(source: Source) -> str:
    if not isinstance(source, str | os.PathLike):
        raise SymactError(f'expected a path or a name such as "soa:42", not {source!r}')
    return os.fsdecode(source)
