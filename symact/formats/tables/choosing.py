"""From the series of a file and the picks to a whole table, or to picks that lead to one."""

from math import prod

from symact.basis.select import SelectTable
from symact.basis.table import CLOSINGS, LifeTable
from symact.errors import SymactError
from symact.formats.tables.life import read_life
from symact.formats.tables.notes import CHECK
from symact.formats.tables.picks import Picks, SeveralTablesError
from symact.formats.tables.pieces import further_age
from symact.formats.tables.roles import chosen
from symact.formats.tables.select import read_select
from symact.formats.tables.series import Series

_TRIED = 24  # picks, in the search for one to suggest
_MANY, _MOST = 0.2, 0.5  # shares of the lives that outlive a table


def table_in(everything: list[Series], picks: Picks, close: str | None) -> LifeTable | SelectTable:
    """Without `close`, a year with q = 1 closes the table, unless it seems to be cut short."""
    if close is not None and close not in CLOSINGS:
        raise SymactError(f"close must be one of {', '.join(CLOSINGS)}, not {close!r}")
    try:
        return _closed(everything, picks, close)
    except SeveralTablesError as error:
        raise _with_tried_example(error, everything, picks) from None


def _read(everything: list[Series], picks: Picks, close: str) -> LifeTable | SelectTable:
    columns = chosen(everything, picks)
    if len(columns) > 1:
        return read_select(columns, picks, close)
    return read_life(columns[0], everything, picks, close)


def _closed(everything: list[Series], picks: Picks, close: str | None) -> LifeTable | SelectTable:
    table = _read(everything, picks, close or "append")
    if close is not None or (alive := _outliving(table)) < _MANY:
        return table
    words = f"{CHECK}the table ends at age {table.last_age} with {alive:.0%} of its lives alive"
    if further := further_age(everything, table.last_age):
        table = _read(everything, picks, "open")
        table.notes += (
            f"{words}, while {further.place} has age {further.age}. It is left open; "
            "--close append closes it.",
        )
    elif alive > _MOST:
        table.notes += (f"{words}, and all of them die in the next year; --close says otherwise.",)
    return table


def _outliving(table: LifeTable | SelectTable) -> float:
    ultimate = table.ultimate if isinstance(table, SelectTable) else table
    return prod(1 - float(q) for q in ultimate.q[: ultimate.last_age - ultimate.start + 1])


def _with_tried_example(
    error: SeveralTablesError, everything: list[Series], picks: Picks
) -> SeveralTablesError:
    """The example is the first pick that gives a whole table, if any does."""
    waiting = list(error.examples)
    for _ in range(_TRIED):
        if not waiting:
            break
        example = waiting.pop(0)
        try:
            table = _read(everything, picks.adding(example), "open")
        except SeveralTablesError as more:
            waiting.insert(0, example | more.examples[0])
        except SymactError:
            continue
        else:
            if _outliving(table) < _MANY or not further_age(everything, table.last_age):
                return SeveralTablesError(error.choices, [example])
    return error
