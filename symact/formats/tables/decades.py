"""Tables that print five or ten ages to a row."""

import re
from dataclasses import replace
from itertools import pairwise

from symact.formats.cells import age_in, folded, is_number
from symact.formats.grid import Sheet, trimmed
from symact.formats.tables.notes import ASSUMED

_SELECT = re.compile(r"sele[ck]|durat|dauer|issue|entry|policy year|\[")


def one_age_a_row(sheet: Sheet) -> Sheet:
    """The figure in the row of 40, under the heading 3 or +3, is that of age 43.

    Any other sheet is returned as it is, and so is one whose headings may be durations.
    """
    top = next((r for r, row in enumerate(sheet.rows[:30]) if _is_digits(row)), None)
    if top is None or _SELECT.search(folded(" ".join(map(" ".join, sheet.rows[: top + 1])))):
        return sheet
    width = len(trimmed(sheet.rows[top])) - 1
    below = list(zip(sheet.rows[top + 1 :], sheet.lines[top + 1 :], strict=True))
    data = [(row, line) for row, line in below if any(map(is_number, row))]
    firsts = [age.years for row, _ in data if (age := age_in(row[0]))]
    if len(firsts) < len(data) or {b - a for a, b in pairwise(firsts)} != {width}:
        return sheet
    if any(any(row[width + 1 :]) for row, _ in data):
        return sheet
    cells = [
        ([str(first + step), cell], line)
        for first, (row, line) in zip(firsts, data, strict=True)
        for step, cell in enumerate(row[1:])
        if cell
    ]
    titles = [[" ".join(filter(None, row)), ""] for row in sheet.rows[:top]]
    note = f"{ASSUMED}each row holds {width} ages, and the headings are not durations."
    return replace(
        sheet,
        rows=[*titles, ["Age", ""], *(row for row, _ in cells)],
        lines=[*sheet.lines[: top + 1], *(line for _, line in cells)],
        notes=(*sheet.notes, note),
    )


def _is_digits(row: list[str]) -> bool:
    headings = [re.sub(r"^(x ?)?\+ ?", "", cell) for cell in trimmed(row)[1:]]
    return len(headings) in (5, 10) and headings == [str(n) for n in range(len(headings))]
