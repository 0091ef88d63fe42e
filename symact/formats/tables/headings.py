"""Telling titles from headings, and which headings stand over which column."""

from dataclasses import dataclass

from symact.formats.cells import folded
from symact.formats.tables.vocabulary import Role, key_in, names_age, role_in, sex_in, year_in


@dataclass(frozen=True)
class Headings:
    rows: list[list[str]]
    titles: list[str]
    ages: list[int]

    @classmethod
    def of(cls, above: list[list[str]], ages: list[int], is_split: bool) -> "Headings":
        """`is_split` says that the file's delimiter may have cut a title into cells."""
        rows: list[list[str]] = []
        titles: list[str] = []
        is_closed = False
        for row in reversed(above[-40:]):
            if not is_closed and _is_heading(row, rows, ages, is_split):
                rows.insert(0, row)
            else:
                titles.insert(0, ", ".join(filter(None, row)))
                is_closed = any(names_age(heading[ages[0]]) for heading in rows)
        return cls(rows, titles, ages)

    @property
    def width(self) -> int:
        return max((c + 1 for row in self.rows for c, cell in enumerate(row) if cell), default=0)

    def own(self, column: int) -> str:
        """The lowest heading in the column itself."""
        return next((row[column] for row in reversed(self.rows) if row[column]), "")

    def stacked(self, column: int) -> str:
        return " ".join(row[column] for row in self.rows if row[column])

    def repeats(self) -> bool:
        """Whether one column of ages has two columns with the same lowest heading."""
        lowest = [cell for row in self.rows[-1:] for cell in row if cell]
        return len(self.ages) == 1 and len(set(lowest)) < len(lowest)

    def over(self, columns: list[int]) -> dict[int, list[str]]:
        """For each column of values its headings from the top down, with those that span it."""
        groups = self._groups(columns)
        found: dict[int, list[str]] = {column: [] for column in columns}
        starts: set[int] = set()  # where the headings of the higher rows begin
        for row in self.rows[:-1]:
            for group, following in zip(groups, [*groups[1:], []], strict=True):
                inside = [row[c] for c in range(group[0], group[-1] + 1) if row[c]]
                # A merged cell is saved at the left of its span, a typed one often in the middle.
                is_whole = len(groups) > 1 and len(inside) == 1 and len(starts & {*group}) < 2
                is_whole &= not self._may_run_on(row, group, following)
                for column in group:
                    found[column].append(inside[0] if is_whole else self._left(row, column, starts))
            starts |= {column for column in columns if row[column]}
        for row in self.rows[-1:]:
            for column in columns:
                found[column].append(row[column])
        return {column: list(filter(None, texts)) for column, texts in found.items()}

    def _may_run_on(self, row: list[str], group: list[int], following: list[int]) -> bool:
        """Under two sexes, the headings qx, qx, qy, qy repeat, yet begin no tables."""
        lowest = [[self.rows[-1][column] for column in each] for each in (group, following)]
        is_bare = bool(following) and not any(row[group[-1] + 1 : following[-1] + 1])
        return is_bare and not row[group[0]] and lowest[0] != lowest[1]

    def _groups(self, columns: list[int]) -> list[list[int]]:
        """Tables side by side: a new one begins where the lowest headings begin to repeat."""
        groups: list[list[int]] = []
        seen: set[str] = set()
        for column in columns:
            name = self.rows[-1][column] if self.rows else ""
            if not groups or name in seen or any(groups[-1][-1] < a < column for a in self.ages):
                groups.append([])
                seen = set()
            groups[-1].append(column)
            seen |= {name} - {""}
        return groups

    def _left(self, row: list[str], column: int, starts: set[int]) -> str:
        """The heading that spans a column from its left. It ends where a higher one begins."""
        for left in range(column, -1, -1):
            if row[left] and not (left in self.ages and names_age(row[left])):
                is_corner = left <= self.ages[0] and len(self.ages) == 1 and key_in(row[left])
                return "" if is_corner else row[left]
            if left in self.ages or left in starts:
                break
        return ""


def _is_heading(row: list[str], below: list[list[str]], ages: list[int], is_split: bool) -> bool:
    """A title begins in the first column, and may be split by its own commas."""
    corner, cells = row[ages[0]], [cell for cell in row if cell]
    is_short = len(folded(corner).split()) <= 2
    if not any(row[ages[0] + 1 :]) and not (corner and len(cells) > 1):
        is_first = not any(lower[ages[0]] for lower in below) and len(corner.split()) <= 4
        return bool(corner) and (is_short or (is_first and bool(below))) and names_age(corner)
    if not below and len(cells) == 1 and role_in(cells[0]) is Role.UNKNOWN:
        return not (sex_in(cells[0]) or year_in(cells[0]))  # a subtitle between header and data
    if not below or not any(row[: ages[0] + 1]):
        return True
    others = row[ages[0] + 1 :]
    tells_apart = any(len(set(map(read, others)) - {""}) > 1 for read in (sex_in, year_in))
    if names_age(corner):
        is_only = not any(names_age(lower[ages[0]]) for lower in below)
        return is_short or is_only or tells_apart or not is_split
    if tells_apart and (is_short or not is_split):
        return True
    if sum(map(bool, others)) > 1:  # the middle line of headings that wrap
        has_role = any(role_in(cell) is not Role.UNKNOWN for cell in others)
        if not is_split or (has_role and len(corner.split()) == 1):
            return True
    heads_each_table = len(ages) > 1 and cells == [row[age] for age in ages]
    return heads_each_table or (len(corner.split()) == 1 and bool(key_in(corner)))
