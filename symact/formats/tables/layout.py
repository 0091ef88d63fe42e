"""From the sheets of an ordinary file to its series."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

from symact.errors import SymactError
from symact.formats.cells import age_in, decimal_marks, folded, is_missing, is_number, quoted
from symact.formats.grid import Sheet
from symact.formats.tables import vocabulary as words
from symact.formats.tables.blocks import Block, age_columns, blocks_in, without_outline
from symact.formats.tables.decades import one_age_a_row
from symact.formats.tables.headings import Headings
from symact.formats.tables.keys import MEASURE, Group, split
from symact.formats.tables.notes import ASSUMED
from symact.formats.tables.pieces import whole_tables
from symact.formats.tables.series import Entry, Series
from symact.formats.tables.vocabulary import Role, Slot

_VALUE = re.compile(r"(obs.)?(value|valeur|valore?|wert|waarde|numeric)")


def series_in(sheets: list[Sheet], age: str | None) -> list[Series]:
    """`age` names the column of ages, where the user does."""
    found = [series for sheet in sheets for series in _either_way(one_age_a_row(sheet), age)]
    if found:
        return whole_tables(found)
    sheet = sheets[0]
    top = " ".join(cell for row in sheet.rows[:10] for cell in row)
    if words.role_in_title(top) is Role.DECREMENT:
        raise SymactError(f"{sheet.place(0, 0)}: this file holds {Role.DECREMENT.value}")
    named = f" named {quoted(age)}" if age else ""
    problem = f"{sheet.file} has no column of ages{named} with numbers beside it"
    raise SymactError("\n".join([problem, *sheet.notes]))


def _either_way(sheet: Sheet, age: str | None) -> list[Series]:
    ages, is_named = age_columns(sheet, age)
    if not ages and sheet.width > 5 and len(sheet.rows) < 500:
        sheet = sheet.turned()
        ages, is_named = age_columns(sheet, age)
        # Without a heading, a few numbers along the top are as likely to be durations.
        ages = ages if is_named or len(sheet.rows) > 60 else []
    return list(_in_sheet(sheet, ages, is_named)) if ages else []


def _in_sheet(sheet: Sheet, ages: list[int], is_named: bool) -> Iterator[Series]:
    blocks = blocks_in(sheet := without_outline(sheet, ages[0]), ages)
    first = last = None
    names: list[str] = []
    for number, block in enumerate(blocks, 1):
        above = [sheet.rows[row] for row in block.above]
        headings = Headings.of(above, ages, is_split=sheet.delimiter in (",", " "))
        if last is not None and not headings.rows:
            headings = replace(headings, rows=last.rows)
        first, last = first or headings, headings
        labels = _title_labels(sheet.name, headings.titles)
        if labels.get("sex") == "total" and headings.repeats():
            del labels["sex"]  # "Males and females" over two columns of q says nothing of either
        if len(blocks) > 1:
            name = headings.titles[-1][:60] if headings.titles else ""
            names.append(name if name and name not in names else str(number))
            labels["table"] = names[-1]
        titles = [*first.titles, *headings.titles] if number > 1 else headings.titles
        yield from _Reader(sheet, block, headings, titles, labels, is_named).series()


def _title_labels(sheet: str, titles: list[str]) -> dict[str, str]:
    nearest = [sheet, *reversed(titles)]
    found = {
        "sheet": sheet,
        "sex": next(filter(None, map(words.sex_in, nearest)), ""),
        "year": next(filter(None, map(words.year_in, nearest)), ""),
    }
    return {key: value for key, value in found.items() if value}


@dataclass(frozen=True)
class _Reader:
    sheet: Sheet
    block: Block
    headings: Headings
    titles: list[str]
    labels: dict[str, str]
    is_named: bool

    @cached_property
    def rows(self) -> list[list[str]]:
        return [self.sheet.rows[row] for row in self.block.rows]

    def series(self) -> Iterator[Series]:
        columns, groups = split(self.rows, self.headings)
        if MEASURE in groups[0].extras:
            named = [c for c in columns if _VALUE.fullmatch(folded(self.headings.own(c)))]
            columns = named or columns
        over = self.headings.over(columns)
        sexes = words.sexes_in(text for texts in over.values() for text in texts)
        sexes |= words.sexes_by_age_letter(sexes)
        sample = self.rows[:: len(self.rows) // 40 + 1]
        marks = tuple(decimal_marks(row[c] for row in sample for c in columns[:40]))
        for group in groups:
            spans = {age: self._span(group, age) for age in self.headings.ages}
            measure = [group.extras[MEASURE]] if MEASURE in group.extras else []
            found = [
                self._series(column, [*measure, *over[column]], group, sexes, spans)
                for column in columns
            ]
            yield from (replace(series, marks=marks) for series in _without_idle_groups(found))

    def _span(self, group: Group, column: int) -> range:
        ages = [age.years for row in group.rows if (age := age_in(self.rows[row][column]))]
        return range(min(ages), max(ages) + 1) if ages else range(0)

    def _series(
        self,
        column: int,
        texts: list[str],
        group: Group,
        sexes: dict[str, str],
        spans: dict[int, range],
    ) -> Series:
        upward = texts[::-1]
        slot = next(filter(None, map(words.slot_in, upward)), None)
        if (
            "duration" in group.extras
            and words.role_in(self.headings.own(column)) is not Role.OTHER
        ):
            slot = words.slot_in(group.extras["duration"])
        age, slot = self._age_column(column, slot)
        rows = [self.block.rows[index] for index in group.rows]
        return Series(
            role=_role(upward, self.title_role),
            entries=partial(self._entries, rows, age, column),
            place=self.sheet.place(rows[0], column),
            heading=" ".join(dict.fromkeys(" ".join(text.split()) for text in texts)),
            column=self.sheet.column_name(column),
            labels={**self.labels, **_heading_labels(texts, sexes), **group.labels},
            extras=_extras(upward, [self.sheet.name, *self.headings.titles[::-1]], group),
            notes=self._notes(rows, age),
            slot=slot,
            kind_of_age=self._kind_of_age,
            unit=next(filter(None, map(words.unit_in, upward)), None),
            title_unit=self.title_unit,
            ages=spans[age],
        )

    @cached_property
    def title_role(self) -> Role:
        roles = [words.role_in_title(title) for title in [*self.titles[::-1], self.sheet.name]]
        return next((role for role in roles if role is not Role.UNKNOWN), Role.UNKNOWN)

    @cached_property
    def title_unit(self) -> int | None:
        return next(filter(None, map(words.unit_in, self.titles[::-1])), None)

    @cached_property
    def _kind_of_age(self) -> str:
        """A second column of attained ages shows that the first holds the ages at selection."""
        kinds = [words.kind_of_age(self.headings.stacked(age)) for age in self.headings.ages]
        return kinds[0] or ("selection" if "attained" in kinds else "")

    def _age_column(self, column: int, slot: Slot | None) -> tuple[int, Slot | None]:
        ages = self.headings.ages
        if slot is not None and slot.duration is None:
            for beside in {column - 1, column + 1}.intersection(ages[1:]):
                is_its_own = beside < column and slot.shift is None
                if is_its_own or words.kind_of_age(self.headings.stacked(beside)) == "attained":
                    return beside, Slot(None, 0)
        # Of neighbours such as "age from" and "age to", the first counts.
        left = [age for age in ages if age < column and age - 1 not in ages]
        return max(left, default=ages[0]), slot

    def _notes(self, rows: list[int], age: int) -> tuple[str, ...]:
        sheet, heading = self.sheet, self.headings.stacked(age)
        where = (f"sheet {quoted(sheet.name)}, " if sheet.name else "") + sheet.span(
            rows[0], rows[-1]
        )
        ages = sheet.column_name(age) + (f" ({quoted(heading)})" if heading else "")
        return (
            *(f"Title: {quoted(title)}." for title in self.titles[:1]),
            f"Read from {where}.",
            *sheet.notes,
            f"Ages are in {ages}." if self.is_named else f"{ASSUMED}{ages} holds the ages.",
        )

    def _entries(self, rows: list[int], age: int, column: int) -> list[Entry]:
        entries = []
        for index in sorted([*rows, *self.block.strays]):
            row, place = self.sheet.rows[index], self.sheet.place(index, column)
            if found := age_in(row[age]):
                self._refuse_shifted(row, place)
                entries.append(Entry(found.years, row[column], place, found.is_open))
            elif is_number(row[column]) or (index in rows and not is_missing(row[column])):
                raise SymactError(f"{place}: {quoted(row[age])} is no whole age")
        return entries

    def _refuse_shifted(self, row: list[str], place: str) -> None:
        """An unquoted 100,000 or 0,5 in a file of commas moves the cells after it."""
        width = self.headings.width
        if self.sheet.delimiter in (",", " ") and width > 1 and any(map(is_number, row[width:])):
            count = max(c for c, cell in enumerate(row, 1) if cell)
            raise SymactError(f"{place}: {count} values under {width} headings")


def _role(upward: list[str], of_title: Role) -> Role:
    roles = [words.role_in(text) for text in upward]
    role = next((role for role in roles if role is not Role.UNKNOWN), Role.UNKNOWN)
    if Role.DECREMENT in (of_title, *roles) and role in (Role.Q, Role.UNKNOWN):
        is_death = re.search("mort|death|dying", folded(" ".join(upward)))
        return role if is_death and role is Role.Q else Role.DECREMENT
    if role is Role.RATE and of_title is Role.CENTRAL:
        return of_title
    return of_title if role is Role.UNKNOWN else role


def _without_idle_groups(found: list[Series]) -> list[Series]:
    """Unknown words above a heading name a group only if they tell two like columns apart."""
    if len({each.labels.get("group") for each in found}) == 1:
        return found
    plain = [
        replace(
            each,
            labels={key: value for key, value in each.labels.items() if key != "group"},
            extras={**each.labels, **each.extras},
        )
        for each in found
    ]
    kinds = [
        (each.role, each.slot, each.ages, *each.labels.items())
        for each in plain
        if each.role not in (Role.OTHER, Role.CAPITAL_L)
    ]
    return found if len(set(kinds)) < len(kinds) else plain


def _extras(upward: list[str], titles: list[str], group: Group) -> dict[str, str]:
    """What a column may be picked by, though no error needs it to tell tables apart."""
    habits = [*map(words.smoker_named, [*group.labels.values(), *upward, *titles])]
    habits = [*map(words.smoker_by_initials, [*group.labels.values(), *upward]), *habits]
    found = {
        "smoker": next(filter(None, habits), ""),
        "number": next((text for text in upward if text.isdigit() and len(text) < 3), ""),
    }
    return {key: value for key, value in found.items() if value} | group.extras


def _heading_labels(texts: list[str], sexes: dict[str, str]) -> dict[str, str]:
    labels: dict[str, str] = {}
    rest = []
    for level, text in enumerate(texts, 1):
        is_measure = words.role_in(text) is not Role.UNKNOWN
        found = {"sex": sexes.get(text, ""), "year": words.year_in(text)}
        labels |= {key: value for key, value in found.items() if value}
        is_said = any(found.values()) or is_measure or words.key_in(text) or words.slot_in(text)
        if level < len(texts) and not is_said and "select" not in folded(text):
            rest.append(text)
    return labels | ({"group": " ".join(rest)} if rest else {})
