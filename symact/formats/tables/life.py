"""From a series of q, p, l or d to a life table."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

from symact.basis.table import LifeTable
from symact.errors import SymactError
from symact.formats.tables.figures import Figure, figures, unbroken
from symact.formats.tables.notes import ASSUMED, CHECK
from symact.formats.tables.picks import Picks
from symact.formats.tables.rates import death_rates, disagreements, refuse_rising
from symact.formats.tables.roles import adds_up_to_a_radix, agree, from_first_survivor, settled
from symact.formats.tables.series import Series
from symact.formats.tables.vocabulary import Role


def described(*series: Series) -> list[str]:
    """Which table was read, and from where."""
    labels = {**series[0].labels}
    chosen = ", ".join(f"{key}={value}" for key, value in labels.items())
    notes = [note for each in series for note in each.notes]
    return list(dict.fromkeys([*notes, *([f"Table: {chosen}."] if labels else [])]))


def read_life(series: Series, everything: list[Series], picks: Picks, close: str) -> LifeTable:
    series = settled(_confirmed_rates(series, everything, picks) or series, picks)
    found = unbroken(series, picks)
    notes = [*described(series), f"The {series.role.value} are in {series.name}."]
    notes += _blank_ends(series, found)
    if series.role is Role.L:
        found = from_first_survivor(found)
        refuse_rising(found)
        last = _after_the_last(series, found, everything, picks, notes)
        column: dict[str, Any] = {"lx": [*(figure.value for figure in found), *last]}
    elif series.role is Role.D:
        column = {"dx": _deaths(found, notes)}
    else:
        lives = from_first_survivor(_legible(_beside(series, Role.L, everything, picks), picks))
        refuse_rising(lives)
        rates, unit = death_rates(series, found, lives, picks)
        notes += [*unit, *disagreements(rates, lives), *_leading_zeros(rates)]
        column = {"q": [rate.value for rate in until_certain(rates, notes)]}
    start = found[0].age + (series.slot.shift or 0 if series.slot else 0)
    try:
        return LifeTable(**column, start=start, close=close, notes=notes)
    except SymactError as error:
        raise SymactError(f"{series.place}: {error}") from None


def _blank_ends(series: Series, found: list[Figure]) -> list[str]:
    ends = {found[0].age - 1: "begins after", found[-1].age + 1: "ends before"}
    return [
        f"{CHECK}{entry.place}: age {entry.age} has no value, so the table {ends[entry.age]} it."
        for entry in series.entries()
        if entry.age in ends
    ]


def _leading_zeros(rates: list[Figure]) -> list[str]:
    first = next((rate for rate in rates if rate.value), rates[-1])
    if first.age < rates[0].age + 2:
        return []
    return [f"{CHECK}{first.entry.place}: q is 0 before age {first.age}, so nobody dies younger."]


def until_certain(rates: list[Figure], notes: list[str]) -> list[Figure]:
    """Nobody is left after a q of 1, so later rates mean nothing."""
    end = next((k for k, rate in enumerate(rates, 1) if rate.value == 1), len(rates))
    last, later = rates[end - 1], [rate.value for rate in rates[end:]]
    if len(later) > end and any(0 < value < 1 for value in later):
        raise last.fault("q", "so nobody would live to the ages that follow")
    if later:
        mark = CHECK if any(0 < value < 1 for value in later) else ""
        notes.append(
            f"{mark}{last.entry.place}: q is 1 at age {last.age}, so the ages up to "
            f"{rates[-1].age} are left out."
        )
    elif last.value == 0:
        notes.append(f"{CHECK}{last.entry.place}: q is 0 at the last age.")
    elif last.entry.is_open and last.value < 1:
        notes.append(f"The open group from age {last.age} is read as that one age.")
    return rates[:end]


def _deaths(found: list[Figure], notes: list[str]) -> list[Any]:
    for figure in found:
        if figure.value < 0:
            raise figure.fault("d", "which is below 0")
    if not adds_up_to_a_radix(found):
        total = sum(figure.value for figure in found)
        notes.append(f"{ASSUMED}the {total:f} deaths are all there are: nobody outlives the table.")
    return [figure.value for figure in found]


def _beside(series: Series, role: Role, everything: list[Series], picks: Picks) -> Series | None:
    """The one column of another kind in the same table. A picked column stands alone."""
    table = [each for each in everything if agree(each, series)]
    found = [each for each in table if each.role is role and not each.slot]
    rivals = [each for each in table if each.role is series.role]
    if "column" in picks.labels or len(found) != 1 or len(rivals) > 1:
        return None
    return found[0] if found[0].labels == series.labels else None


def _legible(series: Series | None, picks: Picks) -> list[Figure]:
    """A column that only supports the table need not be readable."""
    try:
        return [] if series is None else figures(series, picks)
    except SymactError:
        return []


def _confirmed_rates(series: Series, everything: list[Series], picks: Picks) -> Series | None:
    """A "mortality rate" that the survivors show to be q is more exact than they are."""
    is_open = series.role is Role.L and picks.values is None
    if not is_open or (rates := _beside(series, Role.RATE, everything, picks)) is None:
        return None
    lives, rates = _legible(series, picks), replace(rates, role=Role.Q)
    try:
        found = death_rates(rates, unbroken(rates, picks), lives, picks)[0]
    except SymactError:
        return None
    is_whole = len(found) >= len(lives) - 1 > 0 and found[0].age == lives[0].age
    return rates if is_whole and not disagreements(found, lives, slack=0) else None


def _after_the_last(
    series: Series, lives: list[Figure], everything: list[Series], picks: Picks, notes: list[str]
) -> list[Any]:
    """Who survives the last age, if the file tells: by an open group, or by its deaths."""
    if lives[-1].entry.is_open:
        return [0]
    column = _beside(series, Role.D, everything, picks)
    deaths = {figure.age: figure.value for figure in _legible(column, picks)}
    step = 2 * max(life.step for life in lives)
    fits = all(abs(a.value - b.value - deaths.get(a.age, 0)) <= step for a, b in pairwise(lives))
    if column is None or not fits or not 0 < deaths.get(lives[-1].age, 0) <= lives[-1].value:
        return []
    notes.append(f"The deaths at the last age are in {column.name}.")
    return [lives[-1].value - deaths[lives[-1].age]]
