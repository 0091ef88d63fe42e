"""Worked examples: arithmetic to the digits shown, and values that follow from the givens."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from sympy import Basic, Eq, Expr, S, Tuple
from sympy.core.function import AppliedUndef

from symact.basis.fractional import balducci, constant_force, udd
from symact.errors import SymactError
from symact.formats.latex.causes import Cause
from symact.formats.latex.judging import doubts, excuses
from symact.formats.latex.judging.link import Conditions, Fact, Judgement, Link
from symact.limits import tick, time_limit
from symact.notation.claims import Claim
from symact.notation.conditions import Law
from symact.notation.substitution import substituted
from symact.notation.symbols.survival import mu
from symact.notation.variables import AGES, DURATIONS, WHOLE, i, x, y, z
from symact.numeric.evaluation import evaluate
from symact.numeric.exact.compiler import COMPARISONS
from symact.syntax.text import text

Values = tuple[float, float]
_NOISE = 1e-11  # of a float, as a share
_UNSHOWN_ROUNDING = 2e-4  # the share by which values rounded to four digits may move a result
_EXAMPLE_SHARE, _SOLVE_SHARE = 0.3, 0.06  # of the time limit, for a link and for one value
# With x left in it, `solve` might take q_x = 0.05 to hold at every age.
_ANY_AGES = {x: S(130), y: S(160), z: S(190)}
_ROUGH = 0.03  # the share that a sign of approximation allows


def is_arithmetic(claim: Claim) -> bool:
    sides = Tuple(*claim.sides)
    return not (sides.free_symbols or sides.has(AppliedUndef) or doubts.has_lives(sides))


def by_arithmetic(link: Link, timeout: float) -> Judgement:
    def values(sides: tuple[Expr, ...]) -> Values:
        return float(evaluate(sides[0])), float(evaluate(sides[1]))

    if any(side.is_infinite for side in link.claim.sides):
        return Judgement("skipped", doubts.EXAMPLE)
    with time_limit(timeout):
        found = values(link.claim.sides)
        compared = _compared(
            link, found, lambda: _spread(found, list(map(values, link.figures.nudged)))
        )
    first = link.claim.sides[0]  # a count or the letter e, on its own, is the name of something
    is_name = first == S.Exp1 or (first.is_Integer and link.figures.units[0] and first < 100)
    is_label = is_name or all(link.figures.units) or bool(link.role) or link.is_defined
    if compared.verdict == "refuted" and (is_label or _is_in_percent(link, found)):
        return Judgement("skipped", link.role or doubts.EXAMPLE)
    is_doubted = link.doubt and link.doubt.cause is not Cause.CONDITION
    return (
        Judgement.unread(link.doubt)
        if compared.verdict == "refuted" and link.doubt and is_doubted
        else compared
    )


def _is_in_percent(link: Link, found: Values) -> bool:
    """As in 0.05 * 100 = 5%."""
    return link.figures.has_percent and abs(found[0] - 100 * found[1]) <= abs(found[0]) / 100


def _spread(found: Values, moved: list[Values]) -> float:
    return sum(abs((left - right) - (found[0] - found[1])) for left, right in moved)


def _compared(link: Link, found: Values, spread: Callable[[], float]) -> Judgement:
    """`spread` is how far the rounding of the numbers that go in can move the difference."""
    gap, size = abs(found[0] - found[1]), max(map(abs, found))
    shown = 1 if link.figures.units[1] else 0
    unit, value = float(link.figures.units[shown]), found[1 - shown]
    figures = f"the left side is {found[0]:.10g} and the right side {found[1]:.10g}"
    if (relation := link.claim.relations[0]) != "==":
        is_level = gap <= _NOISE * size
        holds = COMPARISONS[relation](*((0, 0) if is_level else found))
        return Judgement("proved") if holds else Judgement("refuted", figures)
    right = "approximate" if link.is_approximate else "proved"
    if gap <= _NOISE * size:
        return Judgement(right)
    is_cut = abs(found[shown]) < abs(value) and gap < unit and unit < 1
    if gap <= unit / 2 * (1 + _NOISE) + _NOISE * size or is_cut:
        return Judgement(right if gap < size / 20 else "approximate", "to the digits shown")
    allowed = unit / 2 + spread()
    if gap <= allowed:
        return Judgement(
            right if gap < size / 100 else "approximate", "within the rounding of its numbers"
        )
    is_rough = link.is_approximate or link.may_be_approximate
    is_exact = not (link.figures.has_decimals or size > 1000 or is_rough)
    if (
        gap
        <= allowed
        + max(unit * (unit < min(1, size / 50)), size * (_ROUGH if is_rough else _UNSHOWN_ROUNDING))
        and not is_exact
    ):
        return Judgement("approximate", f"{figures}, as after rounding on the way")
    return Judgement(
        "refuted", figures, value=_numeral(value, unit, link) if unit and shown else ""
    )


def _numeral(value: float, unit: float, link: Link) -> str:
    """With as many decimals as the numeral that it replaces."""
    is_percent = link.figures.has_percent and abs(value) < 10 and unit < 0.011
    scale = 100 if is_percent else 1
    places = next(n for n in range(40) if unit * scale * 10**n > 0.9 or n == 39)
    return f"{value * scale:.{places}f}" + r"\%" * is_percent


def by_givens(link: Link, timeout: float) -> Judgement | None:
    """None, if the earlier values of its example do not settle it."""
    facts, is_clear = _latest(link.figures.facts)
    sides, shown = link.claim.sides, link.figures
    if link.is_opaque or link.claim.relations != ("==",):
        return None
    restated = [fact for fact in facts if fact.left in sides]
    if shown.is_given and any(side.is_number for side in sides):
        return None
    with suppress(SymactError), time_limit(timeout * _EXAMPLE_SHARE):
        example = _Example(facts, _models(link), timeout * _SOLVE_SHARE)
        found = example.values(sides)
        compared = _compared(
            link, found, lambda: _spread(found, example.moved(sides, shown.nudged))
        )
        used = ", ".join(
            f"{text(f.left)} = {float(f.value):.10g}" for f in example.bearing_on(sides)
        )
        reason = "; ".join(filter(None, [f"from {used}" * bool(used), compared.reason]))
        if compared.verdict != "refuted":
            return None if restated and any(shown.units) else replace(compared, reason=reason)
        is_sure = (
            is_clear
            and not (shown.is_unsettled or link.doubt or restated)
            and example.is_sure(sides)
        )
        small, large = sorted(map(abs, found))
        is_sure &= not (
            large > 50 * small > 0 and large > 50
        )  # the symbol may be for the sum insured
        if is_sure and link.role not in (doubts.DEFINITION, doubts.ASSUMPTION):
            return replace(compared, reason=reason)
    return None


def _latest(facts: tuple[Fact, ...]) -> tuple[tuple[Fact, ...], bool]:
    """A new value of a symbol ends what was found from the old one. Also, whether none was new."""
    kept: list[Fact] = []
    is_clear = True
    for fact in facts:
        earlier = [each for each in kept if each.left == fact.left]
        if earlier and abs(earlier[0].value - fact.value) > earlier[0].rounding + fact.rounding:
            kept = [each for each in kept if each.is_given and each.left != fact.left]
            is_clear = False
        elif earlier:
            continue
        kept.append(fact)
    return tuple(kept), is_clear


def _models(link: Link) -> Conditions:
    laws = excuses.named_laws(link.named)[:1]
    fractional = [each for each in (udd, constant_force, balducci) if each.name in link.named]
    hinted = [each for each in link.claim.given if not each.is_Relational]
    return tuple(hinted or laws or fractional[:1])


class _Example:
    def __init__(self, facts: tuple[Fact, ...], models: Conditions, seconds: float) -> None:
        self.facts, self.models, self.seconds = facts, models, seconds
        self.letters = {f.left: f.value for f in facts if f.left.is_Symbol and f.left != i}

    def _put(self, expr: Basic) -> Basic:
        return substituted(expr, self.letters)

    def bearing_on(self, sides: tuple[Expr, ...]) -> list[Fact]:
        names, of_lives = Tuple(*sides, *self.models).free_symbols, doubts.has_lives(*sides)
        letters = [fact for fact in self.facts if fact.left in self.letters and fact.left in names]
        return letters + list(self._equations(of_lives, i in names))

    def _equations(self, of_lives: bool, has_rate: bool) -> tuple[Fact, ...]:
        found = [
            replace(f, left=self._put(f.left)) for f in self.facts if f.left not in self.letters
        ]
        found = [
            f
            for f in found
            if {s.name for s in f.left.free_symbols} <= {"i", *AGES} and not f.left.is_number
        ]
        if not of_lives:
            found = [fact for fact in found if has_rate and not doubts.has_lives(fact.left)]
        return _independent(
            tuple(found), tuple(map(self._put, self.models)) if of_lives else (), self.seconds
        )

    def _value(self, side: Expr) -> float:
        side = self._put(side)
        if not side.free_symbols and not doubts.has_lives(side):
            return float(evaluate(side))
        of_lives = doubts.has_lives(side)
        facts = self._equations(of_lives, True)
        models = tuple(map(self._put, self.models)) if of_lives else ()
        if (value := _solved(side, facts, models, self.seconds)) is None and not of_lives:
            value = _solved(
                side, self._equations(True, True), tuple(map(self._put, self.models)), self.seconds
            )
        if value is None:
            raise SymactError("the givens do not settle it")
        return value

    def values(self, sides: tuple[Expr, ...]) -> Values:
        return self._value(sides[0]), self._value(sides[1])

    def moved(self, sides: tuple[Expr, ...], nudged: tuple[tuple[Expr, Expr], ...]) -> list[Values]:
        found = [self.values(each) for each in nudged]
        for fact in (each for each in self.facts if each.rounding):
            facts = (replace(f, value=f.value + f.rounding) if f is fact else f for f in self.facts)
            found.append(_Example(tuple(facts), self.models, self.seconds).values(sides))
        return found

    def is_sure(self, sides: tuple[Expr, ...]) -> bool:
        """A letter for an age or a time takes many values in one example."""
        used = Tuple(*sides, *(fact.left for fact in self.facts if not fact.left.is_Symbol))
        is_of_two = len({name.name for name in used.free_symbols} & AGES) > 1
        if is_of_two and _has_law(self.facts, self.models):
            return False  # the law may be that of one life alone
        running = {name.name for name in used.free_symbols & self.letters.keys()}
        return not running & {*DURATIONS, *WHOLE, *AGES} and not any(
            s.is_Symbol and s != i for s in sides
        )


def _has_law(facts: tuple[Fact, ...], models: Conditions) -> bool:
    return any(isinstance(each, Law) for each in models) or any(f.left.has(mu) for f in facts)


@lru_cache(maxsize=512)
def _independent(facts: tuple[Fact, ...], models: Conditions, seconds: float) -> tuple[Fact, ...]:
    """Without the values that follow from earlier ones."""
    if not facts:
        return ()
    earlier = _independent(facts[:-1], models, seconds)
    is_new = not (earlier or models) or _solved(facts[-1].left, earlier, models, seconds) is None
    return (*earlier, facts[-1]) if is_new else earlier


@lru_cache(maxsize=512)
def _solved(
    target: Expr, facts: tuple[Fact, ...], models: Conditions, seconds: float
) -> float | None:
    from symact.finding.solving import solve

    if not (facts or models) or {name.name for name in target.free_symbols} - {"i", *AGES}:
        return None
    ages = {} if _has_law(facts, models) else _ANY_AGES
    target = substituted(target, ages)
    equations = [Eq(substituted(f.left, ages), f.value, evaluate=False) for f in facts]
    try:
        with time_limit(seconds):
            solution = solve(target, [*equations, *models])
    except SymactError:
        tick()  # if the link's own time ran out, nothing is known, and nothing is kept
        return None
    return solution.values[0] if len(solution.values) == 1 else None
