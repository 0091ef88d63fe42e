"""Proving one link of a claim, case by case."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

from sympy import Basic, Derivative, Dummy, Expr, Tuple

from symact.algebra.calculus.gamma import in_gamma_functions
from symact.algebra.calculus.induction import Induction, by_induction
from symact.algebra.calculus.linking import FAR, NEAR, all_linked, linked
from symact.algebra.calculus.regularity import Singular, require_finite_forces
from symact.algebra.cases import Case, explore
from symact.algebra.forms.atoms import DELTA, Variable, with_roots_reduced
from symact.algebra.forms.form import ZERO, Form
from symact.algebra.markov import flows, fundamental_matrix
from symact.algebra.ordering import comparison, lifetimes
from symact.algebra.ordering.signs import (
    NOT_NEGATIVE,
    NOT_POSITIVE,
    NULL,
    POSITIVE,
    RELATIONS,
    Signs,
)
from symact.algebra.ordering.survivors import Trend
from symact.algebra.ordering.terms import steps_in
from symact.algebra.outcomes import Dead, Stuck, Undefined
from symact.algebra.reduction import Mortality, Reducer
from symact.algebra.relations import (
    has_sign,
    modulo,
    on_common_grid,
    renormalised,
    with_fewer_integrals,
)
from symact.algebra.rules import Premise, Rule
from symact.algebra.scope import Periodic, Scope, Split
from symact.algebra.survival import RADIX, Survival
from symact.notation.claims import Hypotheses
from symact.notation.clock import Foldable, models_in
from symact.notation.conditions import TIME
from symact.notation.contracts.combination import Contract
from symact.notation.operations import above, at_least
from symact.notation.substitution import substituted
from symact.notation.symbols.present_value import PresentValue
from symact.notation.variables import i, m
from symact.proof.domain import Domain
from symact.proof.given_law import singularities, unfit_years
from symact.proof.poles import may_fail_at_a_pole
from symact.proof.regions import ANY_RATE
from symact.proof.trends import RANGES, LateLaw, compared_forces

_FREQUENCIES = ("m", "premium_m", "benefit_m")
_FEW = 12  # values of a whole variable that are tried one by one


@dataclass(frozen=True)
class Link:
    left: Expr
    relation: str
    right: Expr
    through: tuple[Expr, ...] = ()  # lines between the sides, each equal to the one before


@dataclass(frozen=True)
class Settled:
    """One case of a proof. The reducer remembers the value of every symbol."""

    reducer: Reducer
    induction: Induction | None = None


class Unsettled(Stuck):
    """The proof stopped in `case`, so that is where to look for a counterexample."""

    def __init__(self, reason: str, case: Case) -> None:
        super().__init__(reason)
        self.case = case


class Unproved(Unsettled):
    """The sides differ in `case` by `difference`, which no rule takes further."""

    def __init__(self, case: Case, scope: Scope, difference: Form) -> None:
        super().__init__("the sides have different normal forms", case)
        self.scope, self.difference = scope, difference


Proof = list[tuple[Case, Settled | Undefined]]


def prove(link: Link, domain: Domain) -> Proof:
    """Every case of a proof. Raises Stuck if there is none."""
    if link.through:
        lines = pairwise([link.left, *link.through, link.right])
        return [case for a, b in lines for case in prove(Link(a, "==", b), domain)]
    if link.relation != "==" and (proof := _for_any_frequency(link, domain)):
        return proof
    is_modelled = any(any(models_in(side)) for side in (link.left, link.right))
    sides = Tuple(link.left, link.right)
    if is_modelled and may_fail_at_a_pole(sides, link.relation, domain.hypotheses.law):
        raise Stuck("a probability or a discount factor may be 0 where a rate has a pole")
    treatments = _treatments(domain) if is_modelled else [{}]
    if is_modelled and link.relation != "==":
        treatments.insert(0, {"as_probabilities": True, "folded": frozenset([0])})
    obstacles = []
    for mortality in (replace(each, **how) for each in _mortalities(domain) for how in treatments):
        try:
            return _in_all_cases(link, domain, mortality)
        except Stuck as obstacle:
            obstacles.append(obstacle)
    last = obstacles[-len(treatments) :]
    raise next((each for each in last if isinstance(each, Unproved)), last[0])


def _for_any_frequency(link: Link, domain: Domain) -> Proof:
    """An inequality is easier for m payments a year than for 12, where the roots get in the way."""
    both = Tuple(link.left, link.right)
    given = [
        (part, name)
        for part in both.atoms(PresentValue, Contract)
        for name in _FREQUENCIES
        if name in part.kinds and part.arguments[name].is_Integer and part.arguments[name] > 1
    ]
    numbers = {part.arguments[name] for part, name in given}
    if len(numbers) != 1 or any(part.has(m) for part in (both, *domain.hypotheses)):
        return []
    general: dict[Basic, Any] = {}
    for part, name in given:
        general[part] = general.get(part, part).replacing(**{name: m})
    left, right = both.xreplace(general)
    with suppress(Stuck):
        wider = Domain.of((left, right), Hypotheses.of([*domain.hypotheses, above(m, 1)]))
        proof = prove(Link(left, link.relation, right), wider)
        return proof if all(isinstance(found, Settled) for _, found in proof) else []
    return []


def _mortalities(domain: Domain) -> Iterator[Mortality]:
    """What holds for every survival function needs no law, and is quicker to show without."""
    law, fractional = domain.hypotheses.law, domain.hypotheses.fractional
    kinked = fractional is not None or (law is not None and law.has_kinks)
    singular = singularities(law) if fractional is None else ()
    yield Mortality(kinked=kinked, singular=singular, late_law=None if kinked else law)
    unfit = None
    if fractional is not None and law is not None:
        unfit = unfit_years(law, fractional)
        yield Mortality(None, fractional, unfit=unfit)
    if fractional is not None or law is not None:
        yield Mortality(law, fractional, unfit=unfit)


@lru_cache(maxsize=256)
def _derivative_is_proved(symbol: Foldable, any_rate: bool) -> set[Premise]:
    """The premises of a proof of a symbol's derivative, from its definition and for any values."""
    masks = {name: Dummy("mask") for name in symbol.free_symbols - {i}}
    formulas = (symbol, symbol.derivative(), at_least(TIME, 0))
    body, guess, *given = (substituted(formula, masks) for formula in formulas)
    link = Link(Derivative(body, masks[TIME]), "==", guess)
    domain = Domain.of((link.left, guess), Hypotheses.of([*given, *[ANY_RATE] * any_rate]))
    proof = _in_all_cases(link, domain, Mortality(folded=frozenset([0, 1])))
    settled = (found for _, found in proof if isinstance(found, Settled))
    return set().union(*(found.reducer.scope.ledger.premises for found in settled))


def _treatments(domain: Domain) -> list[dict[str, Any]]:
    """The less is unfolded, the shorter the proof. The ranks: intensities, premiums, reserves."""
    lemma = partial(_derivative_is_proved, any_rate=domain.allows_any_rate)
    return [
        {"folded": frozenset([0, 1, 2]), "lemma": lemma},
        {"folded": frozenset([1, 2]), "lemma": lemma},
        {"folded": frozenset([1])},
        {"explicit": True},
    ]


def _in_all_cases(link: Link, domain: Domain, mortality: Mortality) -> Proof:
    def work(case: Case) -> Settled:
        try:
            with suppress(Singular):
                return _settle(link, case, mortality, domain.hypotheses)
            # Where the force may be infinite, only the law itself can say.
            by_law = replace(mortality, law=domain.hypotheses.law, singular=())
            return _settle(link, case, by_law, domain.hypotheses)
        except Unproved:
            raise
        except Stuck as obstacle:
            raise Unsettled(str(obstacle), case) from None

    return [outcome for region in domain.regions for outcome in explore(region, work)]


@lru_cache(maxsize=256)
def _has_trend(hypotheses: Hypotheses, trend: Trend) -> bool:
    """Whether the law that is given has it wherever lives are alive, without any premise."""
    law = hypotheses.law
    if law is None or (forces := compared_forces(law, trend)) is None:
        return False
    domain = Domain.of(forces, Hypotheses.of([law, *hypotheses.relations, *RANGES]))
    try:
        proof = _in_all_cases(Link(forces[0], "<=", forces[1]), domain, Mortality(law))
    except Stuck:
        return False
    return all(
        not found.reducer.scope.ledger.premises
        if isinstance(found, Settled)
        else isinstance(found, Dead) or law.is_sure
        for _, found in proof
    )


def _settle(link: Link, case: Case, mortality: Mortality, hypotheses: Hypotheses) -> Settled:
    scope = case.scope()
    reduce = Reducer(scope, case.values, mortality)
    sides = [reduce(link.left), reduce(link.right)]
    require_finite_forces(reduce)
    wanted = RELATIONS[link.relation]
    # Between whole ages, a fractional-age assumption takes the place of the law.
    follows_law = mortality.law is None and mortality.fractional == hypotheses.fractional
    law = LateLaw(hypotheses, reduce, _has_trend) if follows_law and hypotheses.law else None
    if mortality.as_probabilities:
        return _settle_in_probabilities(reduce, sides[0] - sides[1], wanted, law)
    if flows.is_modelled(difference := sides[0] - sides[1] if mortality.folded else ZERO):
        return _settle_modelled(reduce, case, difference, wanted)
    tried: list[Form] = []
    for simpler in _simplifications(scope, case, sides):
        if (0 in wanted and not simpler) or (wanted != NULL and has_sign(scope, simpler, wanted)):
            return Settled(reduce)
        if wanted != NULL and not (tried and (simpler.generic or simpler in tried)):
            tried.append(simpler)
            if _has_sign(scope, simpler, wanted, law):
                return Settled(reduce)
    if tried and mortality.late_law and _has_sign_under_law(reduce, tried[0], wanted):
        return Settled(reduce)
    return _last_resort(reduce, case, simpler, wanted)


def _has_sign(scope: Scope, form: Form, wanted: Signs, law: LateLaw | None) -> bool:
    """A given law is likely to matter, and several frequencies make many cases of a lifetime."""
    methods: list[Callable[..., bool]] = [lifetimes.has_sign, partial(comparison.has_sign, law=law)]
    compares_first = law is not None or len(steps_in(form)) > 1
    return any(has(scope, form, wanted) for has in methods[:: -1 if compares_first else 1])


def _settle_in_probabilities(
    reduce: Reducer, difference: Form, wanted: Signs, law: LateLaw | None
) -> Settled:
    if not comparison.has_sign(reduce.scope, difference, wanted, law):
        raise Stuck("the signs of probabilities and intensities do not settle it")
    return Settled(reduce)


def _has_sign_under_law(reduce: Reducer, difference: Form, wanted: Signs) -> bool:
    """Reduced for any survival, insurances and reserves are annuities, whose terms compare well."""
    by_law = Reducer(reduce.scope, reduce.values, Mortality(reduce.mortality.late_law))
    scope = reduce.scope.assuming(Form.of(RADIX), POSITIVE)
    try:
        return comparison.has_sign(scope, Survival(by_law, ()).inserted(difference), wanted)
    except (Stuck, Split, Periodic, Undefined):
        return False


def _settle_modelled(reduce: Reducer, case: Case, difference: Form, wanted: Signs) -> Settled:
    if 0 in wanted and fundamental_matrix.is_zero(reduce.scope, difference):
        return Settled(reduce)
    return _last_resort(reduce, case, difference, wanted)


def _last_resort(reduce: Reducer, case: Case, difference: Form, wanted: Signs) -> Settled:
    scope = reduce.scope
    closed = None if flows.is_modelled(difference) else in_gamma_functions(scope, difference)
    for form in filter(None, (closed, difference)) if 0 in wanted else ():
        if (induction := by_induction(scope, form)) is not None:
            scope.use(Rule.INDUCTION if induction.whole else Rule.EQUAL_DERIVATIVES)
            return Settled(reduce, induction)
    _try_each_value(scope, difference)
    if wanted != NULL:
        _set_nought_apart(scope, difference)
        if DELTA in difference.within:  # a rate of either sign, or of 0
            scope.sign(Form.of(DELTA))
    raise Unproved(case, scope, difference)


def _simplifications(scope: Scope, case: Case, sides: list[Form]) -> Iterator[Form]:
    for reach in (NEAR, FAR):
        # The sides are linked before they are joined, so that equal denominators are seen as such.
        sides = all_linked(scope, sides, reach)
        yield (form := with_roots_reduced(sides[0] - sides[1]))
        yield (form := with_roots_reduced(modulo(scope, form, case.equations())))
    if (closed := in_gamma_functions(scope, form)) is not None:
        yield with_roots_reduced(closed)
    yield (form := linked(scope, on_common_grid(renormalised(scope, form)), FAR))
    yield with_roots_reduced(with_fewer_integrals(scope, form))


def _try_each_value(scope: Scope, difference: Form) -> None:
    """Split off the lowest value of a whole variable that has only a few."""
    for variable in sorted(difference.within & scope.facts.whole):
        form = Form.of(variable)
        if isinstance(variable, Variable) and scope.knows(form - _FEW, NOT_POSITIVE):
            lows = (low for low in range(_FEW, -_FEW, -1) if scope.knows(form - low, NOT_NEGATIVE))
            if (low := next(lows, None)) is not None and not scope.knows(form - low, NULL):
                raise Split(form - low, NULL)


def _set_nought_apart(scope: Scope, difference: Form) -> None:
    """An inequality may hold for an empty term by another reason than for the rest."""
    for variable in sorted(difference.within & scope.facts.whole):
        if isinstance(variable, Variable) and scope.facts.signs(Form.of(variable)) == NOT_NEGATIVE:
            raise Split(Form.of(variable), NULL)
