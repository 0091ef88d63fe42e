"""`check`: try to prove each link of a claim, and otherwise to refute it."""

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from sympy import Basic, Eq, Expr, Limit, Or, Tuple
from sympy.core.relational import Relational

from symact.algebra.cases import Case
from symact.algebra.forms.form import Form
from symact.algebra.forms.presentation import readable, relation
from symact.algebra.ordering.signs import ANY, Signs
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.rules import Premise
from symact.algebra.scope import Periodic, Split
from symact.caching import rare_collections
from symact.errors import LimitError, SymactError, TimeLimitError, UndefinedError
from symact.limits import CHECK_SECONDS, time_limit, within_nesting
from symact.notation.claims import Claim, Hypotheses, assumed, canonical
from symact.notation.fields import with_checked_call
from symact.notation.inference import refuse_moving_parameters
from symact.notation.numbers import exact
from symact.numeric.exact.compiler import Compiler
from symact.proof.counterexample import Counterexample
from symact.proof.domain import Domain
from symact.proof.edges import edge_samples
from symact.proof.prover import Link, Proof, Settled, Unproved, Unsettled, prove
from symact.proof.repair import repaired
from symact.proof.search import Search
from symact.proof.steps import Step, steps_of
from symact.proof.verdict import Verdict
from symact.syntax.parser import parse, parse_claim, parse_conditions
from symact.syntax.text import text

_PROOF_SHARE = 0.6  # of the time limit; the search for a counterexample has the rest
_LONGEST_RESIDUAL = 40  # terms
_EDGE_SECONDS = 1.0  # within which the edges of a proof are started
_DISPUTED = "the rules give a proof, but the numbers do not bear it out in every case tried"
_NO_RHS: Any = ...


@with_checked_call
def check(
    claim: Any, rhs: Any = _NO_RHS, *, given: Any = (), timeout: float = CHECK_SECONDS
) -> Verdict:
    """Prove or refute a claim: text, a SymPy relation, or the two sides of an equation.

    With no conditions it is about every survival function and every rate above 0, wherever both
    sides have a value. `given` takes conditions as text or objects, one or several. After
    `timeout` seconds the verdict is "undecided".

    >>> from symact import V, V_retro, endowment, n, t, x
    >>> policy = endowment(x, n)
    >>> check(V(policy, t), V_retro(policy, t)).verdict
    'proved'
    >>> check("A(x) == 1 - i*adue(x)")
    refuted: A_x = 1 − i ä_x
      counterexample:
        with DeMoivre(10), i = 0.1, x = 1
        A_x = 0.639891535...
        1 − i ä_x = 0.603880688...
      suggestion, proved: A_x = 1 − d ä_x
    """
    start = time.monotonic()
    with within_nesting(), time_limit(timeout):
        statement = read_claim(claim, rhs, given)
        try:
            verdict = _decide(statement, [Link(*link) for link in statement.links()], timeout)
        except TimeLimitError:
            verdict = Verdict("undecided", statement, reason=_too_slow(timeout))
    typed = isinstance(claim, str) and rhs is _NO_RHS
    written = claim.split("#")[0].strip() if typed else text(statement)
    return replace(verdict, claim=written, seconds=time.monotonic() - start)


def _too_slow(timeout: float) -> str:
    return f"the time limit of {timeout:g} s ran out"


def read_given(given: Any) -> tuple[list[Any], set[str]]:
    """Conditions as text or objects, one or several, and the functions that they declare."""
    conditions: list[Any] = []
    functions: set[str] = set()
    for each in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        read, declared = parse_conditions(each) if isinstance(each, str) else ([each], set())
        conditions, functions = conditions + read, functions | declared
    return [condition for condition in conditions if condition is not None], functions


def read_claim(claim: Any, rhs: Any = _NO_RHS, given: Any = ()) -> Claim:
    conditions, functions = read_given(given)
    if rhs is not _NO_RHS:
        sides = (parse(side, functions) if isinstance(side, str) else side for side in (claim, rhs))
        found = Claim(tuple(map(exact, sides)), ("==",))
    elif isinstance(claim, Claim):
        found = claim
    elif isinstance(claim, str):
        found = parse_claim(claim, functions)
    elif isinstance(claim, Relational) and claim.rel_op != "!=":
        found = Claim(claim.args, (claim.rel_op,))
    else:
        hint = "; in Python, == compares at once, so write check(lhs, rhs)"
        raise SymactError(f"{claim!r} is no claim{hint}")
    for side in found.sides:
        if not isinstance(side, Expr):
            raise SymactError(f"{text(side)} is not a number or a formula")
    conditions = [*found.given, *conditions]
    conditions += [
        c for part in (*found.sides, *conditions) if isinstance(part, Basic) for c in assumed(part)
    ]
    hypotheses = Hypotheses.of(canonical(c) if isinstance(c, Basic) else c for c in conditions)
    return Claim(tuple(map(canonical, found.sides)), found.relations, tuple(hypotheses))


@dataclass
class _Outcome:
    """What became of one link."""

    search: Search
    proof: Proof = field(default_factory=list)
    obstacle: Stuck | None = None
    counterexample: Counterexample | None = None


def check_together(chains: list[list[Expr]], given: Any, timeout: float) -> Verdict:
    """Chains of equations under common conditions. The numbers try only the ends of each."""
    sides = tuple(dict.fromkeys(side for chain in chains for side in chain))
    statement = Claim(sides, ("==",) * (len(sides) - 1), tuple(read_given(given)[0]))
    ends = [Link(chain[0], "==", chain[-1], tuple(chain[1:-1])) for chain in chains]
    with within_nesting(), time_limit(timeout):
        return _decide(statement, ends, timeout)


@rare_collections()
def _decide(statement: Claim, links: list[Link], timeout: float) -> Verdict:
    hypotheses = Hypotheses.of(statement.given)
    for side in statement.sides:
        refuse_moving_parameters(side, hypotheses.law)
    domain = Domain.of(statement.sides, hypotheses)
    models = [model for model in (hypotheses.law, hypotheses.fractional) if model is not None]
    base = Verdict("undecided", statement, conditions=(*models, *domain.listed))
    shared: dict[str, Any] = {"compiler": Compiler(), "settings": {}}
    outcomes = [_Outcome(Search(link, domain, **shared)) for link in links]
    for outcome in (each for each in outcomes if each.search.link.relation != "=="):
        # Failing to prove an inequality takes long, so a few numbers go first.
        with suppress(TimeLimitError), time_limit(timeout / 10):
            glance = replace(outcome.search, agreed=[], failures=[])  # but disputes are shared
            if found := glance.run(domain.regions, until_agreed=False, trials=4):
                return _refuted(base, found)
    for outcome in outcomes:
        _try_proof(outcome, timeout * _PROOF_SHARE / min(len(outcomes), 10), timeout)
    # The links without a proof are the likely ones to fail, so they get the time first.
    for outcome in sorted(outcomes, key=lambda outcome: outcome.obstacle is None):
        try:
            _try_numbers(outcome)
        except TimeLimitError:
            outcome.obstacle = outcome.obstacle or Stuck(_too_slow(timeout))
        if outcome.counterexample is not None:
            return _refuted(base, outcome.counterexample)
    for outcome in (each for each in outcomes if each.obstacle is None):
        _try_edges(outcome, min(timeout / 5, _EDGE_SECONDS) / len(outcomes))
        if outcome.counterexample is not None:
            return _refuted(base, outcome.counterexample)
    stuck = next((outcome for outcome in outcomes if outcome.obstacle is not None), None)
    if stuck is None:
        return _proved(base, outcomes)
    agreed = len(stuck.search.agreed)
    return replace(
        base, reason=str(stuck.obstacle), residual=_residual(stuck.obstacle), agreed=agreed
    )


def _try_proof(outcome: _Outcome, seconds: float, timeout: float) -> None:
    try:
        with time_limit(seconds), within_nesting():
            outcome.proof = prove(outcome.search.link, outcome.search.domain)
    except Stuck as obstacle:
        outcome.obstacle = obstacle
    except TimeLimitError:
        outcome.obstacle = Stuck(_too_slow(timeout))
    except LimitError as error:
        outcome.obstacle = Stuck(str(error))
    if outcome.proof and not any(isinstance(found, Settled) for _, found in outcome.proof):
        raise UndefinedError(f"the claim has no value: {outcome.proof[0][1]}")


def _try_numbers(outcome: _Outcome) -> None:
    """A proof, too, must meet one concrete case: it shows that the claim is about something."""
    search, obstacle = outcome.search, outcome.obstacle
    cases = [case for case, found in outcome.proof if isinstance(found, Settled)]
    if isinstance(obstacle, Unsettled):
        cases = [obstacle.case, *search.domain.regions]
    if isinstance(obstacle, Unproved) and not obstacle.difference:
        outcome.counterexample = search.at_equality(obstacle.case)
    if outcome.counterexample is None:
        cases = cases or list(search.domain.regions)
        outcome.counterexample = search.run(cases, until_agreed=obstacle is None)
    if outcome.counterexample is None and not search.agreed:
        # Numbers may fail to settle on a limit that the rules have found.
        sides = Tuple(search.link.left, search.link.right)
        is_found = obstacle is None and sides.has(Limit)
        if not is_found and (error := search.reason_for_no_value()) is not None:
            raise UndefinedError(f"the claim has no value in any case tried: {error}")
        equations = any(c.has(Eq) for c in search.domain.hypotheses.relations)
        if not (search.failures or search.unclear or equations):
            given = ", ".join(map(text, search.domain.listed))
            raise SymactError(
                f"no values were found with {given}: the conditions seem to contradict each other"
            )
        outcome.obstacle = obstacle or Stuck(
            "no values were found at which the claim can be computed"
        )


def _try_edges(outcome: _Outcome, seconds: float) -> None:
    """A proof that meets a disagreement, confirmed or not, is never reported as one."""
    search = outcome.search
    with suppress(TimeLimitError):
        outcome.counterexample = search.at_each(edge_samples(search, outcome.proof), seconds)
    if outcome.counterexample is None and search.disputed:
        outcome.obstacle = Stuck(_DISPUTED)


def _residual(obstacle: Stuck | None) -> Expr | None:
    if isinstance(obstacle, Unproved) and len(obstacle.difference.top.terms) <= _LONGEST_RESIDUAL:
        with suppress(Stuck, Split, Periodic, Undefined, TimeLimitError):
            return readable(obstacle.scope, obstacle.difference)
    return None


def _exclusions(cases: list[Case]) -> list[Basic]:
    """Conditions that rule out the cases in which the claim has no value."""
    single: dict[Form, Signs] = {}
    several = []
    for made in (case.assumptions() for case in cases):
        if len(made) == 1:
            single[made[0][0]] = single.get(made[0][0], ANY) - made[0][1]
        elif made:
            several.append(Or(*(relation(form, ANY - signs) for form, signs in made)))
    return [*(relation(form, signs) for form, signs in single.items() if signs), *several]


def _refuted(base: Verdict, found: Counterexample) -> Verdict:
    repair = partial(repaired, base._statement, found, check)
    return replace(base, verdict="refuted", counterexample=found, _repair=repair)


def _proved(base: Verdict, outcomes: list[_Outcome]) -> Verdict:
    cases = [pair for outcome in outcomes for pair in outcome.proof]
    ledgers = [found.reducer.scope.ledger for _, found in cases if isinstance(found, Settled)]
    used = set().union(*(ledger.premises for ledger in ledgers))
    law = outcomes[0].search.domain.hypotheses.law
    if law is not None and law.has_finite_moments:
        used.discard(Premise.MOMENTS)
    if law is not None and not law.is_sure:
        used.add(Premise.SURVIVAL_LAW)
    premises = [premise.value for premise in Premise if premise in used]
    excluded = _exclusions([case for case, found in cases if isinstance(found, Undefined)])

    def retell() -> tuple[Step, ...]:
        with suppress(TimeLimitError), time_limit(CHECK_SECONDS):
            return tuple(s for each in outcomes for s in steps_of(each.search.link, each.proof))
        return (Step("The steps are too long to show."),)

    conditions = tuple(dict.fromkeys([*base.conditions, *excluded]))
    return replace(
        base, verdict="proved", conditions=conditions, premises=tuple(premises), _retell=retell
    )
