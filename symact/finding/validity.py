"""The conditions under which a derived formula holds, and which it must therefore carry."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from sympy import (
    Abs,
    Basic,
    Derivative,
    Expr,
    Limit,
    Max,
    Min,
    Ne,
    Or,
    Piecewise,
    Rel,
    S,
    Symbol,
    ceiling,
    floor,
    log,
    oo,
)

from symact.algebra.calculus.growth import Diverges
from symact.algebra.cases import Case, explore
from symact.algebra.forms.presentation import relation
from symact.algebra.ordering.signs import ANY, NOT_POSITIVE
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.reduction import Mortality, Reducer
from symact.errors import LimitError, SymactError
from symact.limits import REPAIR_SECONDS, tick, time_limit
from symact.notation.claims import Hypotheses
from symact.notation.conditional import provided
from symact.notation.conditions import whole
from symact.notation.inference import needs, variable_range
from symact.notation.operations import at_least, distinct_parts
from symact.notation.quantity import Quantity, unfold
from symact.notation.substitution import substituted
from symact.notation.variables import AGES, i, v
from symact.proof.domain import Domain
from symact.proof.prover import Link, prove
from symact.proof.regions import ANY_RATE, POSITIVE_RATE, imply
from symact.proof.samples import needs_survival
from symact.syntax.text import text

_BRANCHING = (Abs, Max, Min, Rel, Limit, floor, ceiling)


def with_conditions(
    target: Expr, found: Expr, hypotheses: Hypotheses, limits: Iterable[Basic] | None = None
) -> Expr:
    """`found` was proved equal to `target` on their domain; it now refuses other values.

    `limits` say where the target has a value, if the caller knows better than `where_defined`.
    """
    if found == target:
        return provided(found, hypotheses.relations)
    domain = Domain.of((target, found), hypotheses)
    found, test = _without_usual_test(found, domain)
    defaults = _defaults(target, found, domain)
    conditions = [
        *(c for c in domain.conditions if c not in defaults),
        *_needed_defaults(Link(target, "==", found), hypotheses, defaults),
        *test,
        *(where_defined(target, target, hypotheses) if limits is None else limits),
        *_lost_denominators(target, found, domain),
    ]
    return carrying(found, conditions)


def carrying(formula: Expr, conditions: Iterable[Basic]) -> Expr:
    """With those of the conditions that the formula's own symbols do not enforce."""
    own = {c for c, source in needs(formula) if not isinstance(source, Derivative)}
    return provided(formula, (c for c in conditions if c not in own and c != ANY_RATE))


def _without_usual_test(found: Expr, domain: Domain) -> tuple[Expr, list[Basic]]:
    """A condition that every rate above 0 meets is carried, but not written out."""
    if isinstance(found, Piecewise) and len(found.args) == 1 and domain.allows_any_rate:
        value, test = found.args[0].args
        with suppress(SymactError):
            usual = Hypotheses.of([*domain.hypotheses, POSITIVE_RATE])
            if imply(Domain.of((found,), usual).regions, test):
                return value, [test]
    return found, []


def _defaults(target: Expr, found: Expr, domain: Domain) -> list[Basic]:
    """The conditions that nothing asks for but the name of a variable."""
    hypotheses = domain.hypotheses
    asked = {c for side in (target, found) for c, _ in needs(side)} | set(hypotheses.relations)
    asked |= set(hypotheses.law.conditions() if hypotheses.law else ())
    names = set().union(*(c.free_symbols for c in domain.conditions))
    by_name = {c for name in names for c in variable_range(name, whole_ages=False)}
    return [c for c in domain.conditions if c in by_name - asked]


def _needed_defaults(link: Link, hypotheses: Hypotheses, defaults: list[Basic]) -> list[Basic]:
    """A default range is dropped if the formula is proved without it."""
    kept = [c for c in defaults if c != POSITIVE_RATE]
    if kept and _holds(link, hypotheses, defaults, [c for c in defaults if c not in kept]):
        kept = []
    for condition in list(kept) if len(kept) > 1 else ():
        fewer = [c for c in defaults if c != condition and (c in kept or c == POSITIVE_RATE)]
        if _holds(link, hypotheses, defaults, fewer):
            kept.remove(condition)
    if POSITIVE_RATE not in defaults or _is_analytic_in_rate(link.left):
        return kept
    wider = (
        r for r in (ANY_RATE, at_least(i, 0)) if _holds(link, hypotheses, defaults, [*kept, r])
    )
    return [*kept, next(wider, POSITIVE_RATE)]


def _holds(link: Link, hypotheses: Hypotheses, defaults: list[Basic], kept: list[Basic]) -> bool:
    """Whether the link is proved with `kept` for the defaults. Renaming sheds those."""
    names = set().union(*(c.free_symbols for c in defaults)) - {i}
    if hypotheses.fractional is not None:  # which makes ages whole, by their names
        kept = [*kept, *(whole(name) for name in sorted(names, key=str) if name.name in AGES)]
    plain = {name: Symbol(f"any {name}") for name in names}
    try:
        with time_limit(REPAIR_SECONDS):
            left, right, *given = (
                substituted(part, plain) for part in (link.left, link.right, *hypotheses, *kept)
            )
            proof = prove(Link(left, "==", right), Domain.of((left, right), Hypotheses.of(given)))
    except (Stuck, SymactError):
        tick()
        return False
    return not any(isinstance(outcome, Undefined) for _, outcome in proof)


def _is_analytic_in_rate(formula: Expr) -> bool:
    """Then an identity for rates above 0 extends to every rate at which its sides converge."""
    branches = (part for part in distinct_parts(unfold(formula)) if isinstance(part, _BRANCHING))
    roots = (
        part.args[0]
        for part in distinct_parts(formula)
        if isinstance(part, log) or (part.is_Pow and not part.exp.is_Integer)
    )
    singular = (*branches, *(base for base in roots if base not in (v, 1 + i)))
    return not any(i in part.free_symbols for part in singular)


def where_defined(target: Expr, reduced: Expr, hypotheses: Hypotheses) -> list[Basic]:
    """What rules out the cases, at any rate, in which the target diverges or has no value.

    `reduced` is the target as the normal form takes it.
    """
    if not unfold(reduced).has(oo, Piecewise):
        return []
    regions = Domain.of((target, i), Hypotheses.of([*hypotheses, ANY_RATE])).regions
    mortality = Mortality(hypotheses.law, hypotheses.fractional, explicit=reduced is not target)
    found = []
    try:
        with time_limit(REPAIR_SECONDS):
            for part in dict.fromkeys(_operands(reduced)):
                for case in (c for region in regions for c in _undefined(part, region, mortality)):
                    made = case.assumptions()
                    found += [Or(*(relation(f, ANY - signs) for f, signs in made))] if made else []
    except (Stuck, LimitError):
        tick()
        return [*found, POSITIVE_RATE]
    return found


def _operands(formula: Expr) -> Iterator[Expr]:
    """The formula has a value only where each of these has."""
    if formula.is_Add or formula.is_Mul or formula.is_Pow:
        yield from (part for each in formula.args for part in _operands(each))
    elif formula.args:
        yield formula


def _undefined(part: Expr, region: Case, mortality: Mortality) -> Iterator[Case]:
    """With no law, the symbols of the result say whether a life's sums converge."""
    is_explicit = mortality.law is not None or not needs_survival(part)

    def is_doubtful(case: Case) -> bool:
        try:
            Reducer(scope := case.scope(), case.values, mortality)(part)
        except Stuck:
            return is_explicit and scope.knows(case.values[i], NOT_POSITIVE)
        return False

    for case, outcome in explore(region, is_doubtful):
        is_removable = not case.values[i] and not isinstance(outcome, Diverges)  # such as 1/d
        if outcome is True or (isinstance(outcome, Undefined) and not is_removable):
            yield case


def _denominators(formula: Expr) -> Iterator[Expr]:
    if formula.is_Pow and formula.exp.is_negative:
        yield formula.base
    if formula.is_Add or formula.is_Mul or formula.is_Pow:
        yield from (base for part in formula.args for base in _denominators(part))


def _lost_denominators(target: Expr, found: Expr, domain: Domain) -> Iterator[Basic]:
    """Those that have cancelled. One in the rate alone leaves a formula that is right at 0."""
    for base in sorted(set(_denominators(target)) - set(_denominators(found)), key=text):
        if base.free_symbols - {i} and not base.has(Quantity):
            condition = Ne(base, S.Zero, evaluate=False)
            yield from [] if imply(domain.regions, condition) else [condition]
