"""Formulas of multiple decrements that hold by the way in which exits fall within a year."""

from collections.abc import Callable, Iterator
from functools import partial

from sympy import Add, Basic, Gt, Lt, Rational, Symbol, Tuple

from symact.formats.latex.causes import Cause, Doubt
from symact.formats.latex.judging import doubts
from symact.formats.latex.judging.link import LIFELONG, Conditions, Judgement, Link
from symact.formats.latex.judging.trials import changed, may_hold, under, variables
from symact.models.lives.decrements import Decrements
from symact.notation.claims import Claim
from symact.notation.conditions import whole
from symact.notation.named import look_up
from symact.notation.operations import replaced
from symact.notation.variables import AGES, DURATIONS

_SPREADS = {
    "udd": ("udd", "q", "exits that are uniform in the multiple-decrement table"),
    "udd_single": ("udd", "single", "exits that are uniform in each single-decrement table"),
    "constant_force": ("constant_force", "single", "forces that are constant within each year"),
}


def within_the_year(claim: Claim, link: Link, timeout: float) -> Judgement | None:
    """None if no assumption that the text allows makes it hold."""
    (model, *others), names = Tuple(*claim.sides).atoms(Decrements), variables(claim)
    durations = [each for each in names if each.name in DURATIONS]
    year = [whole(each) for each in names if each.name in AGES]
    year += [*(Gt(each, 0) for each in durations), Lt(Add(*durations), 1)] if durations else []
    rates = [Symbol(f"r{number}") for number, _ in enumerate(model.causes, 1)]
    bounds = (*(Gt(each, 0) for each in rates), Lt(Add(*rates), 1))
    for build, words, is_general in () if others else _models(link):
        numbers = [Rational(n, 17) for n in range(1, len(rates) + 1)]
        concrete, general = (
            changed(
                claim,
                partial(
                    replaced, values={model: build(dict(zip(model.causes, each, strict=True)))}
                ),
            )
            for each in (numbers, rates)
        )
        conditions: Conditions = () if is_general else tuple(year)
        if may_hold(concrete, conditions):
            # Rates that are the same at all ages stand for any rates only within one year.
            is_one_year = len({age for side in claim.sides for age in doubts.ages(side)}) == 1
            is_one_year &= not any(each.name not in (*AGES, *DURATIONS) for each in names)
            if (is_general or is_one_year) and (
                verdict := under(general, (*conditions, *bounds), timeout)
            ):
                return Judgement("proved", f"with {words}", checked=verdict)
            return Judgement.unread(Doubt(f"it seems to hold only with {words}", Cause.CONDITION))
    return None


def _models(link: Link) -> Iterator[tuple[Callable[[dict[str, Basic]], Basic], str, bool]]:
    allowed = link.named or link.mentioned or ("udd", "constant_force")
    if LIFELONG in allowed:
        yield Decrements, "constant forces", True
    for within, (name, key, words) in _SPREADS.items():
        if name in allowed:
            yield partial(_yearly, key, within), words, False


def _yearly(key: str, within: str, rates: dict[str, Basic]) -> Basic:
    return look_up("Decrements")(**{key: rates}, within=within)
