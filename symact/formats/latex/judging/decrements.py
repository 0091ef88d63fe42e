"""Formulas of multiple decrements that hold by the way in which exits fall within a year."""

from collections.abc import Callable, Iterator
from functools import partial

from sympy import Add, Basic, Gt, Lt, Rational, Symbol, Tuple
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.formats.latex.causes import Cause, Doubt
from symact.formats.latex.judging.link import LIFELONG, Conditions, Judgement, Link
from symact.formats.latex.judging.trials import changed, may_hold, proof, variables
from symact.models.lives.decrements import Decrements
from symact.models.lives.statuses import life
from symact.notation.claims import Claim
from symact.notation.conditions import whole
from symact.notation.named import look_up
from symact.notation.operations import replaced
from symact.notation.quantity import Quantity
from symact.notation.symbols.survival import p, q
from symact.notation.variables import AGES, DURATIONS, s, t, x

Builder = Callable[[dict[str, Basic]], Basic]
_ONE_YEAR = {span for length in (1, t, s) for span in ((length,), (length, 0))}
_SPREADS = {
    "udd": ("udd", "q", "exits that are uniform in the multiple-decrement table"),
    "udd_single": ("udd", "single", "exits that are uniform in each single-decrement table"),
    "constant_force": ("constant_force", "single", "forces that are constant within each year"),
}


def within_the_year(claim: Claim, link: Link, timeout: float) -> Judgement | None:
    """None if no assumption that the text allows makes it hold."""
    model, *others = Tuple(*claim.sides).atoms(Decrements)
    rates = [Symbol(f"r{number}") for number, _ in enumerate(model.causes, 1)]
    bounds = (*(Gt(each, 0) for each in rates), Lt(Add(*rates), 1))

    def on(build: Builder, values: list[Basic]) -> Claim:
        other = build(dict(zip(model.causes, values, strict=True)))
        return changed(claim, partial(replaced, values={model: other}))

    for build, words, is_level in () if others else _models(link):
        growth = 1 if is_level else (x + 1) / (x + 2)
        conditions = () if is_level else _in_one_year(claim)
        if may_hold(
            on(build, [Rational(n + 1, 29) * growth for n in range(len(rates))]), conditions
        ):
            is_general = is_level or _is_about_one_year(claim)
            if is_general and (verdict := proof(on(build, rates), (*conditions, *bounds), timeout)):
                return Judgement("proved", f"with {words}", checked=verdict)
            return Judgement.unread(Doubt(f"it seems to hold only with {words}", Cause.CONDITION))
    return None


def _in_one_year(claim: Claim) -> Conditions:
    durations = [each for each in variables(claim) if each.name in DURATIONS]
    found = [whole(each) for each in variables(claim) if each.name in AGES]
    found += [*(Gt(each, 0) for each in durations), Lt(Add(*durations), 1)] if durations else []
    return tuple(found)


def _is_about_one_year(claim: Claim) -> bool:
    """Only then do rates that are the same at all ages stand for any rates."""
    sides = Tuple(*claim.sides)
    spans = (isinstance(e, p | q) and e.args[1:] in _ONE_YEAR for e in sides.atoms(Quantity))
    return (
        all(spans)
        and {each.args[0] for each in sides.atoms(life)} == {x}
        and not sides.has(ExprWithLimits)
    )


def _models(link: Link) -> Iterator[tuple[Builder, str, bool]]:
    allowed = link.named or link.mentioned or ("udd", "constant_force")
    if LIFELONG in allowed:
        yield Decrements, "constant forces", True
    for within, (name, key, words) in _SPREADS.items():
        if name in allowed:
            yield partial(_yearly, key, within), words, False


def _yearly(key: str, within: str, rates: dict[str, Basic]) -> Basic:
    return look_up("Decrements")(**{key: rates}, within=within)
