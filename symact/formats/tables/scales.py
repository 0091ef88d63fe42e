"""From series to an improvement scale, by age or by age and calendar year."""

from dataclasses import replace
from decimal import Decimal

from symact.basis.improvement import ImprovementScale
from symact.errors import SymactError
from symact.formats.tables.figures import Figure, divided, per, unbroken
from symact.formats.tables.life import described
from symact.formats.tables.notes import ASSUMED
from symact.formats.tables.picks import Picks
from symact.formats.tables.series import Series
from symact.formats.tables.vocabulary import Role

_CREDIBLE = Decimal("0.2")


def read_improvement(everything: list[Series], picks: Picks) -> ImprovementScale:
    by_year = _by_year(_usable(picks.filter(everything), picks), picks)
    first = next(iter(by_year.values()))
    unit = picks.unit or first.unit or first.title_unit or 1
    columns = [divided(unbroken(series, picks), unit) for series in by_year.values()]
    for series, column in zip(by_year.values(), columns, strict=True):
        if [f.age for f in column] != [f.age for f in columns[0]]:
            raise SymactError(f"{series.place}: {series.name} has other ages than {first.name}")
    sign = _sign(first, [figure for column in columns for figure in column], picks)
    if len(by_year) > 1:
        first = replace(first, labels={k: v for k, v in first.labels.items() if k != "year"})
    notes = [*described(first), f"Unit: {per(unit)}."]
    if first.role is not Role.IMPROVEMENT and picks.values is None:
        notes.append(f"{ASSUMED}{first.name} holds improvement rates.")
    rows = [[sign * figure.value for figure in row] for row in zip(*columns, strict=True)]
    start = columns[0][0].age
    try:
        if len(by_year) == 1:
            return ImprovementScale([row[0] for row in rows], start, notes=notes)
        return ImprovementScale(rows, start, first_year=min(by_year), notes=notes)
    except SymactError as error:
        raise SymactError(f"{first.place}: {error}") from None


def _usable(picked: list[Series], picks: Picks) -> list[Series]:
    for roles in ([Role.IMPROVEMENT], [Role.UNKNOWN], list(Role) if picks.values else []):
        if usable := [series for series in picked if series.role in roles]:
            return usable
    raise SymactError(
        f"{picked[0].place}: {picked[0].name} holds {picked[0].role.value}; that is no improvement "
        "scale. If it is one, say so with values='improvement'"
    )


def _by_year(usable: list[Series], picks: Picks) -> dict[int, Series]:
    if len(usable) == 1:
        return {0: usable[0]}
    years = [series.labels.get("year", "") for series in usable]
    if not all(map(str.isdigit, years)):
        raise picks.too_many(usable)
    if len(set(years)) < len(years):
        twice = next(year for year in years if years.count(year) > 1)
        raise picks.too_many([series for series in usable if series.labels["year"] == twice])
    found = dict(zip(map(int, years), usable, strict=True))
    for year in range(min(found), max(found)):
        if year not in found:
            raise SymactError(f"{usable[0].place}: the scale has no year {year}")
    return dict(sorted(found.items()))


def _sign(series: Series, found: list[Figure], picks: Picks) -> int:
    """Some publishers give the change in q, which is negative when mortality improves."""
    is_sure = picks.unit is not None or series.is_typed
    for figure in found:
        if abs(figure.value) >= (1 if is_sure else _CREDIBLE):
            raise figure.fault(
                "the rate", "too large for one year's improvement; if it is per cent, pick unit=100"
            )
    values = [figure.value for figure in found]
    if picks.sign is None and max(values) <= 0 and min(values) < 0:
        raise SymactError(
            f"{series.place}: no rate is above 0, so mortality would only worsen. If a negative "
            "rate is a fall in q, pick sign='change'; if it is a rise, pick sign='improvement'"
        )
    return picks.sign or 1
