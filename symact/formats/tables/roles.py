"""Choosing the series that make up the table, and settling what they hold."""

from dataclasses import replace
from itertools import dropwhile, pairwise

from symact.errors import SymactError
from symact.formats.cells import folded
from symact.formats.tables.figures import Figure, figures
from symact.formats.tables.notes import ASSUMED
from symact.formats.tables.picks import Picks
from symact.formats.tables.pieces import joined
from symact.formats.tables.series import HOME, Series
from symact.formats.tables.vocabulary import Role, Slot

# Rates are the most exact; survivors and deaths are rounded.
_BEST_FIRST = (
    Role.Q,
    Role.P,
    Role.L,
    Role.CAPITAL_L,
    Role.D,
    Role.RATE,
    Role.UNKNOWN,
    Role.DEATHS,
    Role.CAPITAL_D,
)
_SURE = (Role.Q, Role.P, Role.L, Role.D)
_MOST_TELLING = (Role.DECREMENT, Role.IMPROVEMENT, Role.CENTRAL)


def agree(one: Series, other: Series) -> bool:
    """Whether two series may belong to the same table."""
    return all(other.labels.get(key, value) == value for key, value in one.labels.items())


def chosen(everything: list[Series], picks: Picks) -> list[Series]:
    """One series, or the columns of one select table."""
    picked = picks.filter(everything)
    if picks.values is not None:
        usable = [each for each in picked if each.role is picks.values] or picked
    else:
        usable = _usable(picked, picks)
    if any(each.slot and each.slot.duration is not None for each in usable) and len(usable) > 1:
        columns = _select_columns(usable, picks)
    else:
        columns = [_only(_best(usable), picks)]
    return columns


def _usable(picked: list[Series], picks: Picks) -> list[Series]:
    usable = [each for each in picked if each.role in _BEST_FIRST]
    telling = [each for each in picked if each.role in _MOST_TELLING]
    # Beside a column of m, an unexplained column or a count of deaths is hardly the table.
    homes = {each.home for each in telling}
    named = (*_SURE, Role.CAPITAL_L, Role.RATE)
    usable = [each for each in usable if each.role in named or each.home not in homes]
    if not usable:
        raise _refusal((telling or picked)[0])
    return usable


def _refusal(series: Series, why: str = "") -> SymactError:
    return SymactError(
        f"{series.place}: {series.name} holds {series.role.value}{why}. "
        "If it does hold q, p, l or d, say so, as in --pick values=q"
    )


def _best(usable: list[Series]) -> list[Series]:
    """Of each table, only the series of its best kind."""
    kept: list[Series] = []
    for role in dict.fromkeys([*_BEST_FIRST, *Role]):
        better = {tuple(each.labels.items()): each for each in kept}
        kept += [
            each
            for each in usable
            if each.role is role
            and tuple(each.labels.items()) not in better
            and not any(agree(each, other) for other in better.values())
        ]
    return kept


def _only(series: list[Series], picks: Picks) -> Series:
    if len(series) == 1:
        return series[0]
    if all(each.labels == series[0].labels for each in series) and (whole := joined(series)):
        return whole
    raise picks.too_many(series)


def _select_columns(usable: list[Series], picks: Picks) -> list[Series]:
    slotted = [each for each in usable if each.slot and each.slot.duration is not None]
    role = _best(slotted)[0].role
    homes = {each.home for each in slotted}
    usable = [each if each.home in homes else _as_ultimate(each) for each in usable]
    # "Ultimate" or "qx" beside columns headed 1, 2, 3 holds the same kind of number as they do.
    columns = [
        each
        for each in usable
        if each.role is role
        or (each.role is Role.Q and role in (Role.UNKNOWN, Role.RATE))
        or (each.slot and each.role is Role.UNKNOWN)
    ]
    if not all(agree(columns[0], each) and agree(columns[-1], each) for each in columns):
        raise picks.too_many(columns)
    by_slot: dict[object, list[Series]] = {}
    for each in columns:
        by_slot.setdefault(each.slot and each.slot.duration, []).append(replace(each, role=role))
    # An unexplained column is no ultimate column.
    ultimate = [each for each in by_slot.pop(None, []) if each.slot or _is_symbol(each, columns)]
    groups = [*by_slot.values(), *filter(None, [ultimate])]
    return [_only(group, picks) for group in groups]


def _as_ultimate(series: Series) -> Series:
    """The ultimate rates may have a block or a sheet of their own, which is by attained age."""
    if "ultimate" not in folded(" ".join([series.heading, *series.home])):
        return series
    labels = {key: value for key, value in series.labels.items() if key not in HOME}
    return replace(series, labels=labels, slot=Slot(None, 0))


def _is_symbol(series: Series, columns: list[Series]) -> bool:
    return any(each.column == series.column and each.role in _SURE for each in columns)


def settled(series: Series, picks: Picks) -> Series:
    """The series as q, p, l or d. Where the heading does not say which, the numbers must."""
    if picks.values is not None:
        if picks.values not in _SURE:
            raise SymactError("values=improvement is for read_scale")
        return replace(series, role=picks.values)
    if series.role in _SURE:
        return series
    found = figures(series, picks)
    role = _by_shape(series.role, found) if found else Role.Q
    if role is None:
        raise _refusal(series)
    is_rate = (series.role, role) == (Role.RATE, Role.Q)
    why = ", not central rates m" if is_rate else ", by the look of its numbers"
    note = f"{ASSUMED}{series.name} holds {role.value}{why}."
    return replace(series, role=role, notes=(*series.notes, note))


def _by_shape(role: Role, found: list[Figure]) -> Role | None:
    if role is Role.RATE:
        # "Deaths per 100,000" may be per 100,000 born.
        is_large = sum(figure.value for figure in found) > 1000
        return Role.D if is_large and adds_up_to_a_radix(found) else Role.Q
    if role in (Role.DEATHS, Role.CAPITAL_D):
        return Role.D if adds_up_to_a_radix(found) else None
    values = [figure.value for figure in from_first_survivor(found)]
    falls = sum(a >= b for a, b in pairwise(values))
    if len(values) > 1 and _is_radix(float(values[0]), 0) and falls >= 0.9 * (len(values) - 1):
        return Role.L
    if role is Role.CAPITAL_L:
        return None
    values = [figure.value for figure in found]
    # Mortality ends higher than it begins, or than it is in youth.
    is_rising = values[-1] > values[0] or values[-1] > values[len(values) // 4]
    return Role.Q if is_rising else None


def from_first_survivor(lives: list[Figure]) -> list[Figure]:
    """Generation tables hold 0 at the ages that a generation had passed when they were made."""
    return list(dropwhile(lambda life: not life.value, lives)) or lives


def adds_up_to_a_radix(deaths: list[Figure]) -> bool:
    rounding = 2 * sum(figure.step**2 for figure in deaths) ** 0.5
    total = float(sum(figure.value for figure in deaths))
    return _is_radix(total, min(rounding, total / 1000))


def _is_radix(value: float, slack: float) -> bool:
    return any(abs(value - 10**power) <= slack for power in range(9))
