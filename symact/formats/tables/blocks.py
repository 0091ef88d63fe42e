"""Finding the ages in a sheet, and the blocks of rows that they head."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import pairwise

from symact.errors import SymactError
from symact.formats.cells import TOTAL, age_in, folded, is_number, is_part_of_year, unflagged
from symact.formats.grid import Sheet, letters
from symact.formats.tables.vocabulary import key_in, names_age, sex_in, year_in


@dataclass
class Block:
    """Rows of data, and the rows of text above them. Each is an index into the sheet."""

    above: list[int]
    rows: list[int] = field(default_factory=list)
    strays: list[int] = field(default_factory=list)  # rows that touch the data, but have no age


def age_columns(sheet: Sheet, wanted: str | None) -> tuple[list[int], bool]:
    """The columns of ages, and whether a heading or the user says that this is what they are."""
    found = {c: ages for c in range(sheet.width) if (ages := _ages(sheet, c))}
    above = {c: _texts_above(sheet, c, min(ages)) for c, ages in found.items()}
    if wanted is not None:
        names = {c: map(folded, [letters(c), *above[c]]) for c in found}
        return [c for c in found if folded(wanted) in names[c]], True
    if named := [c for c in found if any(map(names_age, above[c]))]:
        return named, True
    counting = [
        c
        for c, ages in found.items()
        if _counts_up(list(ages.values())) and not _is_by_time(sheet, c, ages, above[c])
    ]
    if len(counting) > 1 and not sheet.is_turned:
        first, second = map(letters, counting[:2])
        raise SymactError(
            f"{sheet.place(min(found[counting[0]]), 0)}: column {first} or column {second} may "
            f"hold the ages; say which, as in --pick age={second}"
        )
    return counting[:1], any(_is_worded(sheet, c, found[c]) for c in counting)


def _ages(sheet: Sheet, column: int) -> dict[int, int]:
    """The age of each row that has one, if most numbers of the column are ages."""
    ages: dict[int, int] = {}
    others = 0
    for index, row in enumerate(sheet.rows):
        if age := age_in(row[column]):
            ages[index] = age.years
        elif row[column][:1].isdigit() and is_number(row[column]):
            others += 1
            if others > 8 + len(ages):
                return {}
    return ages if len(ages) > 2 * others else {}


def _texts_above(sheet: Sheet, column: int, first: int) -> list[str]:
    """The nearest headings. A long text that is alone in its row is a title."""
    rows = [row for row in sheet.rows[max(0, first - 5) : first] if row[column]]
    return [r[column] for r in rows if len(r[column].split()) < 3 or sum(map(bool, r)) > 1][-3:]


def _counts_up(ages: list[int]) -> bool:
    steps = [b - a for a, b in pairwise(ages) if a != b]
    return bool(steps) and sum(step in (1, 5) for step in steps) > 0.7 * len(steps)


def _is_worded(sheet: Sheet, column: int, ages: dict[int, int]) -> bool:
    return any(re.search("[a-zA-Z]", sheet.rows[row][column]) for row in ages)


def _is_by_time(sheet: Sheet, column: int, ages: dict[int, int], above: list[str]) -> bool:
    words = above[-1] if above and not sheet.is_turned else ""
    is_time = key_in(words) or folded(words) in ("t", "k", "n", "month", "term")
    return bool(is_time) and not _is_worded(sheet, column, ages)


def without_outline(sheet: Sheet, age: int) -> Sheet:
    """Labels that are indented by level, each on a row of its own, go beside the ages below."""
    levels: dict[int, int] = {}  # the column of the label in a row
    below = -1
    for index in range(len(sheet.rows))[::-1] if age > 1 and not sheet.is_turned else ():
        filled = [column for column, cell in enumerate(sheet.rows[index]) if cell]
        if len(filled) == 1 and filled[0] < below:
            levels[index] = below = filled[0]
        else:
            below = age if filled[0] == age and age_in(sheet.rows[index][age]) else -1
    if sum(count > 1 for count in Counter(levels.values()).values()) < 2:
        return sheet
    rows, lines, labels = [], [], [""] * age
    for index, row in enumerate(sheet.rows):
        if index in levels:
            labels[levels[index] :] = row[levels[index] : age]
        else:
            rows.append([*labels, *row[age:]] if age_in(row[age]) else row)
            lines.append(sheet.lines[index])
    return replace(sheet, rows=rows, lines=lines)


def blocks_in(sheet: Sheet, ages: list[int]) -> list[Block]:
    """Text starts a new block, unless the ages run on below it, as after a page break."""
    data = _data_rows(sheet, ages)
    blocks: list[Block] = []
    text: list[int] = []
    for index, row in enumerate(sheet.rows):
        if index in data:
            if not blocks or (text and not _runs_on(sheet, blocks, text, index, ages[0])):
                blocks.append(Block(text))
            blocks[-1].rows.append(index)
            text = []
        elif not _has_figures(row, ages[0]) and not _is_numbering(row, ages[0]):
            text.append(index)
    for block in blocks:
        around = {r + step for r in block.rows for step in (-1, 1) if _touches(sheet, r, r + step)}
        block.strays = [
            r for r in sorted(around - data) if _is_stray(sheet.rows[r], ages[0], r > block.rows[0])
        ]
    return blocks


def _data_rows(sheet: Sheet, ages: list[int]) -> set[int]:
    aged, sure = {}, set()
    for index, row in enumerate(sheet.rows):
        age = next(filter(None, (age_in(row[column]) for column in ages)), None)
        if age is None or (index - 1 not in aged and _is_numbering(row, ages[0])):
            continue
        aged[index] = age.years
        if any(is_number(unflagged(cell)) for c, cell in enumerate(row) if c not in ages):
            sure.add(index)
    # A numbered footnote has no figure either, but does not continue the ages.
    for step in (1, -1):
        for index in list(aged)[::step]:
            if index - step in sure and aged[index] - aged[index - step] == step:
                sure.add(index)
    return sure


def _is_numbering(row: list[str], age: int) -> bool:
    """A row that numbers the columns: (1), (2), (3)."""
    cells = [cell.strip("()") for cell in row if cell]
    counts = ([str(n) for n in range(first, first + len(cells))] for first in (0, 1))
    return bool(row[age]) and (len(cells) > 2 or row[age][0] == "(") and cells in counts


def _has_figures(row: list[str], age: int) -> bool:
    """Years and durations may be headings; other numbers may not."""
    numbers = [cell for cell in row if is_number(cell)]
    if names_age(row[age]):
        return False
    return any(TOTAL.fullmatch(row[age]) or not re.fullmatch("[0-9]{1,4}", n) for n in numbers)


def _touches(sheet: Sheet, row: int, other: int) -> bool:
    if not 0 <= other < len(sheet.rows):
        return False
    return sheet.is_turned or abs(sheet.lines[row] - sheet.lines[other]) == 1


def _is_stray(row: list[str], age: int, is_below: bool) -> bool:
    if TOTAL.fullmatch(row[age]) or names_age(row[age]) or _is_numbering(row, age):
        return False
    if is_part_of_year(row[age]):
        return False  # the first weeks and months, beside a row for the whole first year
    if _has_figures(row, age):
        return True
    return is_below and bool(row[age]) and any(c.isdigit() and not year_in(c) for c in row)


def _runs_on(sheet: Sheet, blocks: list[Block], text: list[int], index: int, age: int) -> bool:
    block = blocks[-1]
    last, following = age_in(sheet.rows[block.rows[-1]][age]), age_in(sheet.rows[index][age])
    if last and following and following.years <= last.years:
        return False
    seen = [sheet.rows[r] for r in block.above]
    new = [sheet.rows[r] for r in text if sheet.rows[r] not in seen]
    # The title of an earlier table, or a new heading, may begin the next page of another table.
    earlier = [sheet.rows[r] for other in blocks[:-1] for r in other.above[-10:]]
    return not any(names_age(row[age]) or sex_in(" ".join(row)) or row in earlier for row in new)
