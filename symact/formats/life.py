"""From a series of q, p, l or d to a life table."""

from typing import Any

from symact.basis.table import LifeTable
from symact.errors import SymactError
from symact.formats.cells import is_missing
from symact.formats.figures import Figure, figures, unbroken
from symact.formats.notes import ASSUMED, CHECK
from symact.formats.picks import Picks
from symact.formats.rates import death_rates, disagreements, refuse_rising
from symact.formats.roles import adds_up_to_a_radix, agree, settled
from symact.formats.series import Series
from symact.formats.vocabulary import Role


def described(*series: Series) -> list[str]:
    """Which table was read, and from where."""
    labels = {**series[0].labels}
    chosen = ", ".join(f"{key}={value}" for key, value in labels.items())
    notes = [note for each in series for note in each.notes]
    return list(dict.fromkeys([*notes, *([f"Table: {chosen}."] if labels else [])]))


def read_life(series: Series, everything: list[Series], picks: Picks, close: str) -> LifeTable:
    series = settled(series, picks)
    found = unbroken(series, picks)
    notes = [*described(series), f"The {series.role.value} are in {series.name}."]
    blank = [e for e in series.entries() if e.age > found[-1].age and is_missing(e.text)]
    if blank:
        notes.append(f"{CHECK}{blank[0].place}: there is no value from age {blank[0].age} on.")
    if series.role is Role.L:
        refuse_rising(found)
        # Nobody outlives an open group.
        column: dict[str, Any] = {"lx": [f.value for f in found] + [0] * found[-1].entry.is_open}
    elif series.role is Role.D:
        column = {"dx": _deaths(found, notes)}
    else:
        lives = _survivors_beside(series, everything, picks)
        rates, unit = death_rates(series, found, lives, picks)
        notes += [*unit, *disagreements(rates, lives)]
        column = {"q": [rate.value for rate in until_certain(rates, notes)]}
    start = found[0].age + (series.slot.shift or 0 if series.slot else 0)
    try:
        return LifeTable(**column, start=start, close=close, notes=notes)
    except SymactError as error:
        raise SymactError(f"{series.place}: {error}") from None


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


def _survivors_beside(series: Series, everything: list[Series], picks: Picks) -> list[Figure]:
    """The l of the same table, to check q against. A picked column is trusted as it is."""
    tables = [each for each in everything if agree(each, series)]
    lives = [each for each in tables if each.role is Role.L and not each.slot]
    rivals = [each for each in tables if each.role is series.role]
    if len(lives) != 1 or len(rivals) > 1 or lives[0].labels != series.labels:
        return []
    is_trusted = "column" in picks.labels
    try:
        found = figures(lives[0], picks)
    except SymactError:
        return []
    if is_trusted or not found:
        return []
    refuse_rising(found)
    return found
