"""Closed forms: the normal form, read back wherever it holds no sum or integral."""

from typing import Any

import sympy
from sympy import Add, And, Basic, Dummy, Eq, Expr, Ge, Gt, Mul, Pow, S

from symact.algebra.calculus.gamma import in_gamma_functions
from symact.algebra.calculus.growth import Diverges
from symact.algebra.cases import Case, explore
from symact.algebra.forms.atoms import Exp, Tail, with_roots_reduced
from symact.algebra.forms.form import ONE, Form
from symact.algebra.forms.presentation import relation
from symact.algebra.forms.readback import expression
from symact.algebra.ordering.signs import NOT_NULL, NULL
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.reduction import Mortality, Reducer
from symact.errors import SymactError
from symact.finding.tasks import Task, finding
from symact.finding.validity import where_defined, with_conditions
from symact.finding.wording import in_factors
from symact.notation.claims import Hypotheses
from symact.notation.clock import Markov, models_in
from symact.notation.contracts.reserves import P, V
from symact.notation.fields import with_checked_call
from symact.notation.operations import branched, rebuilt, replaced
from symact.notation.quantity import Quantity
from symact.notation.special import cubic_root, uppergamma
from symact.proof.domain import Domain
from symact.proof.prover import Link
from symact.proof.search import Search
from symact.proof.steps import OPEN_QUESTION
from symact.syntax.text import text

_UNSOLVED = (
    "states are linked both ways by intensities that vary, or their eigenvalues are complex "
    "or solve no cubic"
)


@with_checked_call
def closed_form(expr: Any, *, given: Any = ()) -> Expr:
    """A formula without sums, integrals or actuarial symbols, under a law or constant intensities.

    Cases such as equal intensities become the branches of a Piecewise. The result carries
    the conditions that it needs, such as that of convergence.

    >>> from symact import MultiState, pretty, t, transition
    >>> closed_form("abar(x)", given="ConstantForce(mu0)")
    1/(delta + mu0)
    >>> model = MultiState({(0, 1): "a", (1, 2): "b"})
    >>> closed_form(transition(model, 0, 1, t))
    Piecewise((a*t*exp(-a*t), Eq(b, a)), (a*exp(-b*t)/(a - b) - a*exp(-a*t)/(a - b), True))
    """
    with finding():
        task, roots = Task.of(expr, given), dict[Expr, Dummy]()
        formula, hypotheses = task.formula, task.hypotheses
        # What holds for intensities above 0 holds at 0 too, by continuity, if it has a value there.
        rates = [c for model in models_in(formula) for c in model.conditions()]
        strict = [Gt(*c.args) for c in rates if isinstance(c, Ge) and c.lhs.is_Symbol]
        try:
            solved = _solved(formula, roots)
            inner = Hypotheses.of([*hypotheses, *strict, *(Gt(r, 0) for r in roots.values())])
            found = _by_cases(formula, solved, inner, roots)
        except Stuck as obstacle:
            raise SymactError(f"no closed form was found: {obstacle}") from None
        domain = Domain.of((formula,), Hypotheses.of([*hypotheses, *strict]))
        if Search(Link(formula, "==", found), domain).run(domain.regions, until_agreed=True):
            raise SymactError(f"no closed form was found: {text(found)} fails on numbers")
        powers = {root: power for power, root in roots.items()}
        limits = (replaced(c, powers) for c in where_defined(formula, solved, inner))
        return task.result(with_conditions(formula, found, hypotheses, limits))


def _solved(expr: Basic, roots: dict[Expr, Dummy]) -> Basic:
    """With the forward equations solved, and a variable for the root in each eigenvalue."""
    if isinstance(expr, Markov):
        if expr.explicit is None:
            raise Stuck(_UNSOLVED)
        found = [power for power in expr.explicit.atoms(Pow) if power.exp is S.Half]
        found += expr.explicit.atoms(cubic_root)
        fixed = (power for power in found if power.free_symbols <= expr.args[0].free_symbols)
        return expr.explicit.xreplace(
            {power: roots.setdefault(power, Dummy("r")) for power in fixed}
        )
    if not any(models_in(expr)):
        return expr
    if isinstance(expr, P | V) and (level := expr.c.explicit(expr)) is not None:
        return _solved(level, roots)
    if isinstance(expr, Quantity):
        return _solved(expr.defined, roots)
    return rebuilt(expr, [_solved(part, roots) for part in expr.args])


def _by_cases(
    formula: Expr, solved: Expr, hypotheses: Hypotheses, roots: dict[Expr, Dummy]
) -> Expr:
    mortality = Mortality(hypotheses.law, hypotheses.fractional, explicit=True)

    def work(case: Case) -> Form:
        form = Reducer(scope := case.scope(), case.values, mortality)(solved)
        form = with_roots_reduced(in_gamma_functions(scope, form) or form).cancelled()
        if any(isinstance(atom, Tail) for atom in form.within):
            raise Stuck("a sum or an integral is left")
        return form

    regions = Domain.of((formula,), hypotheses).regions
    branches, is_complete, may_diverge = [], True, False
    for case, value in (pair for region in regions for pair in explore(region, work)):
        made = case.assumptions()
        tests = [relation(form, signs) for form, signs in made if not _has_root(form, roots)]
        is_complete &= all(signs in (NULL, NOT_NULL) for _, signs in made)
        may_diverge |= isinstance(value, Diverges)
        # Where an eigenvalue meets another rate, the general formula divides by 0.
        if not isinstance(value, Undefined) and all(
            s != NULL for f, s in made if _has_root(f, roots)
        ):
            branches.append((sum(signs == NULL for _, signs in made), case, value, And(*tests)))
    if not branches:
        raise Stuck("the formula has no value")
    *special, (_, _, form, test) = sorted(branches, key=lambda branch: -branch[0])
    general = _by_exponentials(form)
    pairs = [
        (_in_parts(_by_exponentials(own), test), test)
        for _, case, own, test in special
        if not (is_complete and _holds_in(case, general, own))
    ]
    if pairs or (may_diverge and test is not S.true):
        general = branched(*pairs, (general, S.true if is_complete and pairs else test))
    return general.xreplace({root: power for power, root in roots.items()})


def _holds_in(case: Case, general: Expr, own: Form) -> bool:
    try:
        return not with_roots_reduced(Reducer(case.scope(), case.values)(general) - own)
    except OPEN_QUESTION:
        return False


def _in_parts(value: Expr, test: Basic) -> Expr:
    """Where a + b = c, a reads better than c - b."""
    for equation in test.atoms(Eq):
        for whole, parts in (equation.args, equation.args[::-1]):
            value = value.xreplace({whole: parts}) if whole.is_Symbol and parts.is_Add else value
    return value


def _has_root(form: Form, roots: dict[Expr, Dummy]) -> bool:
    return bool(roots) and bool(expression(form).has(*roots.values()))


def _by_exponentials(form: Form) -> Expr:
    """One term for each exponential, its coefficient in factors."""

    def gathered(part: Form) -> Expr:
        groups = part.collected(lambda atom: isinstance(atom, Exp)).items()
        return Add(*(in_factors(c.cancelled()) * expression(Form.term(m)) for m, c in groups))

    growing = [f for f in form.bottom if any(isinstance(atom, Exp) for atom in f.atoms)]
    plain = Form(ONE.top, {f: count for f, count in form.bottom.items() if f not in growing})
    below = (gathered(Form(factor)) ** -form.bottom[factor] for factor in growing)
    found = Mul(gathered(Form(form.top) * plain), *below)
    return found.replace(sympy.Function("uppergamma"), uppergamma)
