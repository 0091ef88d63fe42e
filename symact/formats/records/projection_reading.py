"""`read_projection`. The reader is imported on first use, for a quick start."""

import os
from collections.abc import Mapping
from typing import Any

from symact.errors import SymactError
from symact.models.financing.projection import Projection
from symact.notation.fields import with_checked_call


@with_checked_call
def read_projection(
    source: str | os.PathLike[str],
    *,
    interest: Any = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Projection:
    """The projection in a text file or a workbook. Its `notes` say how it was read.

    The columns are year, salaries, expenditure and, unless `interest` is given, interest.
    `columns` names any that have unusual headings, as in {"expenditure": "Pensions paid"}.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "scheme.csv")
    ...     _ = path.write_text("Year;Wages;Cost;Yield %\\n2030;1000;99,5;4\\n2031;1040;110;3,5")
    ...     projection = read_projection(path)
    >>> projection, projection.interest
    (<Projection of the years 2030 to 2031>, array([0.04 , 0.035]))
    """
    from symact.formats.records.projections import projection_in

    if not isinstance(source, str | os.PathLike):
        raise SymactError(f"expected a path, not {source!r}")
    return projection_in(os.fsdecode(source), interest, sheet, columns or {})
