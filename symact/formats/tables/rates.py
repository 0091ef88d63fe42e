"""The unit of a column of rates, and the checks that rates and survivors must pass."""

from collections.abc import Sequence
from itertools import pairwise
from math import log10
from statistics import median

from symact.errors import SymactError
from symact.formats.tables.figures import Figure, divided, per
from symact.formats.tables.notes import CHECK
from symact.formats.tables.picks import Picks
from symact.formats.tables.series import Series
from symact.formats.tables.vocabulary import Role

_OLD, _LEAST_WHEN_OLD = 85, 0.005
_ADULT, _MOST_WHEN_ADULT = range(15, 46), 0.2


def death_rates(
    series: Series, found: list[Figure], lives: list[Figure], picks: Picks
) -> tuple[list[Figure], list[str]]:
    """q from a column of q or of p, and a note on its unit. `lives` is l, if the file has it."""
    unit, source = _unit(series, found, lives, picks)
    rates = divided(found, unit)
    name = "p" if series.role is Role.P else "q"
    for rate in rates:
        if rate.value < 0:
            raise rate.fault(name, "which is below 0")
        if rate.value > 1:
            hint = "; if the column is per mille, say so with --pick unit=1000"
            raise rate.fault(
                name, f"{per(unit)}, which is above 1" if unit > 1 else f"which is above 1{hint}"
            )
    if series.role is Role.P:
        if picks.values is None:
            _refuse_cumulative(rates)
        rates = [rate._replace(value=1 - rate.value) for rate in rates]
    if picks.unit is None and picks.values is None:
        _refuse_incredible(rates, unit)
    has_signs = any(rate.entry.text.endswith(("%", "‰")) for rate in rates)
    return rates, [f"Unit: {'as signed in each cell' if has_signs else per(unit) + source}."]


def _unit(
    series: Series, found: list[Figure], lives: list[Figure], picks: Picks
) -> tuple[int, str]:
    if picks.unit is not None:
        return picks.unit, ", as picked"
    if all(figure.entry.text.endswith(("%", "‰")) for figure in found):
        return 1, ""
    implied = _implied_unit(series, found, lives)
    if series.unit is not None:
        if implied not in (None, series.unit):
            raise SymactError(
                f"{series.place}: {series.name} is headed {per(series.unit)}, but the survivors "
                f"show {per(implied or 1)}; say which is right, as in --pick unit={implied}"
            )
        return series.unit, ", as the heading says" + (" and the survivors confirm" * bool(implied))
    if implied is not None:
        return implied, ", as the survivors show"
    # "Per 100,000" in a title may be about the survivors alone.
    is_plain = max(figure.value for figure in found) <= 1 and found[-1].age >= 70
    if series.title_unit is not None and not is_plain:
        return series.title_unit, ", as the title says"
    return 1, ""


def _implied(lives: Sequence[Figure]) -> dict[int, tuple[float, float]]:
    """q by age from l, and how far the rounding of l may have moved it."""
    step = min((life.step for life in lives), default=1.0)
    return {
        a.age: (float(1 - b.value / a.value), 1.01 * step / float(a.value))
        for a, b in pairwise(lives)
        if a.value > 0 and b.age == a.age + 1
    }


def _implied_unit(series: Series, found: list[Figure], lives: list[Figure]) -> int | None:
    ratios = []
    implied = _implied(lives)
    for figure in found:
        q, doubt = implied.get(figure.age, (0, 1))
        rate = 1 - q if series.role is Role.P else q
        if rate > 10 * doubt and figure.value > 0:
            ratios.append(float(figure.value) / rate)
    if not ratios or not 0 < median(ratios) < 1e300:
        return None
    power = log10(median(ratios))
    if abs(power - round(power)) > 0.1 or not 0 <= round(power) <= 8:
        raise SymactError(
            f"{series.place}: {series.name} does not agree with the survivors beside it, in any "
            "unit; say which column to trust with --pick column=..."
        )
    return int(10 ** round(power))


def _refuse_cumulative(probabilities: list[Figure]) -> None:
    if len(probabilities) > 2 and probabilities[0].value == 1 > probabilities[1].value:
        raise probabilities[0].fault(
            "p",
            "so the column may be survival from that age, not over each year; say which with "
            "--pick values=l or --pick values=p",
        )


def _refuse_incredible(rates: list[Figure], unit: int) -> None:
    """A unit applied twice, or not at all, can still leave every rate between 0 and 1."""
    old = [rate for rate in rates if rate.age >= _OLD]
    if unit > 1 and old and max(rate.value for rate in old) < _LEAST_WHEN_OLD:
        raise old[0].fault(
            "q",
            f"too small to be {per(unit)}; say which unit is right with --pick unit=1 or "
            f"--pick unit={unit}",
        )
    adult = [rate for rate in rates if rate.age in _ADULT]
    if len(adult) >= 10 and median(rate.value for rate in adult) > _MOST_WHEN_ADULT:
        raise adult[len(adult) // 2].fault(
            "the rate",
            "too high for mortality; give the unit, as in --pick unit=1000, or --pick unit=1 if "
            "it is right",
        )


def refuse_rising(lives: list[Figure]) -> None:
    for before, life in pairwise(lives):
        if life.value > before.value:
            raise life.fault("l", f"which is more than the {before.entry.text} before it")
    for life in lives:
        if life.value < 0 or (life is lives[0] and not life.value):
            raise life.fault("l", "which is no number of survivors")


def disagreements(rates: list[Figure], lives: list[Figure], slack: float = 0.02) -> list[str]:
    """A note if q and l differ by more than their rounding: one of them is mistyped."""
    implied = _implied(lives)
    step = min(rate.step for rate in rates)
    for rate in rates:
        q, doubt = implied.get(rate.age, (0, 1))
        if abs(float(rate.value) - q) > doubt + step + q * slack:
            return [
                f"{CHECK}{rate.entry.place}: q at age {rate.age} is {rate.value:f}, but the "
                f"survivors give {q:.6f}; q is used."
            ]
    return []
