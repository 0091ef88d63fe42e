"""Short forms, and the relations that a formula satisfies."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from typing import Any

from sympy import Add, Basic, Derivative, Expr, Limit, Ne, Rel, S, Subs
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.algebra.forms.presentation import readable
from symact.algebra.reduction import Reducer
from symact.basis.schedule import schedule_of
from symact.deriving.derivation import Derivation
from symact.errors import NotDeterminedError, SymactError
from symact.finding.closed import closed_form
from symact.finding.expressing import fewest, in_terms_of, proved_formula
from symact.finding.families import COMMON, Surroundings
from symact.finding.reduced import Reduced
from symact.finding.tasks import Task, finding
from symact.finding.validity import carrying, with_conditions
from symact.finding.wording import Wording, length
from symact.limits import MAX_DERIVATIVE, tick
from symact.notation.claims import Hypotheses
from symact.notation.conditional import plain, provided
from symact.notation.conditions import AGE
from symact.notation.contracts.reserves import P
from symact.notation.differentiation import Differentiator
from symact.notation.fields import with_checked_call
from symact.notation.operations import rebuilt, replaced
from symact.notation.quantity import Quantity, unfold
from symact.notation.substitution import substituted
from symact.notation.symbols.survival import lx, lx_prime
from symact.notation.variables import AGES, DURATIONS, WHOLE, delta, fresh, i
from symact.numeric.evaluation import read_variable
from symact.proof.domain import Domain
from symact.proof.steps import OPEN_QUESTION
from symact.syntax.text import text


def _outer_symbols(expr: Basic) -> list[Expr]:
    if isinstance(expr, Quantity):
        return [expr]
    inner = (symbol for part in expr.args for symbol in _outer_symbols(part))
    return [symbol for symbol in dict.fromkeys(inner) if symbol.free_symbols <= expr.free_symbols]


def _choices(reduce: Reducer, formula: Expr) -> Iterator[list[Expr]]:
    own, around = _outer_symbols(formula), Surroundings(reduce, formula)
    elements = Reduced(reduce, [reduce(formula)]).elements()
    singles = [symbol for name in COMMON for symbol in around.instances(name)]
    yield from ([], own, elements)
    yield from ([symbol] for symbol in (*own, *singles))
    small = [symbol for symbol in elements if type(symbol).__name__ in ("p", "mu")]
    yield from ([*small, symbol] for symbol in (*own, *singles) if 0 < len(small) < 3)
    yield from map(list, combinations(own[:5], 2))
    premiums = sorted(unfold(formula, deep=False).atoms(P), key=str)
    yield from [[*own, *premiums, *small]] if premiums else []


def _shortest(formula: Expr, hypotheses: Hypotheses) -> Expr | None:
    wording = Wording([formula])

    def work(reduce: Reducer) -> Expr | None:
        form, found = reduce(formula), list[Expr]()
        for using in _choices(reduce, formula):
            if len(using) > 1 and any(not f.has(Add) and len(f.atoms(Quantity)) < 2 for f in found):
                continue  # two symbols cannot beat a multiple of one
            with suppress(*OPEN_QUESTION):
                answer = in_terms_of(reduce, form, using)
                found += (
                    [wording(answer)] if answer is not None and len(answer.top.terms) < 40 else []
                )
            if found and (found[-1].is_Atom or found[-1] in using):
                return found[-1]
        with suppress(*OPEN_QUESTION):
            found += [] if found else [readable(reduce.scope, form)]
        return min(found, key=length, default=None)

    return proved_formula(formula, hypotheses, [], work)


@with_checked_call
def simplify(expr: Any, *, given: Any = ()) -> Expr:
    """A short formula in actuarial symbols that is proved equal to `expr`; at worst `expr` itself.

    >>> simplify("1 - d*adue(x, n) - E(x, n)")
    A_term(x, n)
    >>> simplify("Sum(v^k*p(x, k), (k, 1, oo))")
    aimm(x)
    """
    task = Task.of(expr, given)
    formula, hypotheses = task.formula, task.hypotheses
    with suppress(NotDeterminedError), finding():
        found = _shortest(formula, hypotheses)
        is_plain = not formula.has(Derivative, Subs, Limit, ExprWithLimits)
        if found is not None and not (is_plain and length(formula) <= length(found)):
            return task.result(with_conditions(formula, found, hypotheses))
    return task.result(formula)


@with_checked_call
def sensitivity(expr: Any, variable: Any, order: int = 1, *, given: Any = ()) -> Expr:
    """The derivative in i, delta, v, an age or a parameter of the law, in actuarial symbols.

    >>> print(text(sensitivity("adue(x)", "i")))
    -v*Iaimm(x)
    >>> print(text(sensitivity("abar(x)", "A", given="Makeham(A, B, c)")))
    -Iabar(x)
    """
    if type(order) is not int or not 1 <= order <= MAX_DERIVATIVE:
        raise SymactError(f"the order must be a whole number from 1 to {MAX_DERIVATIVE}")
    with finding():
        task, by = Task.of(expr, given), read_variable(variable)
        formula, law, given = task.formula, task.hypotheses.law, list(task.hypotheses)
        if law is None or by not in law.free_symbols:
            return task.result(simplify(Derivative(formula, (by, order)), given=given))
        is_smooth = not (law.is_yearly or task.hypotheses.fractional or law.select_period != 0)
        if by in law.limiting_age.free_symbols or not is_smooth:
            return task.result(_of_closed_form(closed_form(formula, given=given), by, order))
        shift, schedule = fresh("w", formula, law), schedule_of(law)
        hazard, force = (_taylor(f, by, shift, order) for f in (schedule.hazard, schedule.force))
        factor = Add(*((-hazard) ** n / math.factorial(n) for n in range(order + 1)))
        moved = _with_other_law(unfold(formula), factor, force, {by: by + shift})
        found = simplify(Subs(Derivative(moved, (shift, order)), shift, 0), given=given)
        return task.result(carrying(found, Domain.of((formula,), task.hypotheses).listed))


def _of_closed_form(closed: Expr, by: Expr, order: int) -> Expr:
    """Branch by branch, which says nothing about the places where the branches meet."""
    found = plain(closed)
    tests = sorted((test for test in found.atoms(Rel) if by in test.free_symbols), key=text)
    for _ in range(order):
        tick()
        found = Differentiator({by: S.One})(found)
    apart = (Ne(*test.args, evaluate=False) for test in tests)
    return provided(found, [*getattr(closed, "provided", ()), *apart])


def _taylor(formula: Expr, by: Expr, shift: Expr, order: int) -> Expr:
    """Its change when `by` moves by `shift`."""
    terms = []
    for n in range(1, order + 1):
        tick()
        formula = Differentiator({by: S.One})(formula)
        terms.append(formula * shift**n / math.factorial(n))
    return Add(*terms)


def _with_other_law(expr: Basic, factor: Expr, force: Expr, values: dict[Basic, Expr]) -> Basic:
    """Survival under other parameters is the law's own times a factor, and has an extra force."""
    tick()
    if isinstance(expr, lx | lx_prime):
        factor, force = (replaced(f, {AGE: expr.args[0]}) for f in (factor, force))
        return factor * (expr if isinstance(expr, lx) else expr - force * lx(*expr.args))
    if not expr.args:
        return values.get(expr, expr)
    return rebuilt(expr, [_with_other_law(part, factor, force, values) for part in expr.args])


@with_checked_call
def duration(expr: Any, *, modified: bool = False, given: Any = ()) -> Expr:
    """Minus the derivative in delta, or if `modified` in i, over the value.

    >>> duration("A(x)")
    IA(x)/A(x)
    """
    return -_per_unit(expr, i if modified else delta, 1, given)


@with_checked_call
def convexity(expr: Any, *, modified: bool = False, given: Any = ()) -> Expr:
    """The second derivative in delta, or if `modified` in i, over the value.

    >>> convexity("E(x, n)")
    n**2
    """
    return _per_unit(expr, i if modified else delta, 2, given)


def _per_unit(expr: Any, by: Expr, order: int, given: Any) -> Expr:
    return sensitivity(expr, by, order, given=given) / Task.of(expr, given).formula


def _as_derivation(left: Expr, right: Expr, task: Task) -> Derivation:
    found = Derivation(left, given=list(task.hypotheses)).equals(right)
    found.rhs = task.result(with_conditions(left, right, task.hypotheses))
    return found


def _relation(target: Expr, known: Expr, hypotheses: Hypotheses, most: int) -> Expr | None:
    """`target` from `known`, premiums, one-year probabilities and forces, and `most` others."""
    wording, premiums = Wording([target]), sorted(unfold(known, deep=False).atoms(P), key=str)

    def work(reduce: Reducer) -> Expr | None:
        reduced = Reduced(reduce, [reduce(target), reduce(known)])
        near = [*(c for c in reduced.probabilities() if c.args[1].is_Rational), *reduced.forces()]
        others = [*premiums, *(e for e in reduced.elements() if e not in near and most)]
        if in_terms_of(reduce, reduce(target), [known, *near]) is None:
            more = fewest(
                others,
                lambda m: in_terms_of(reduce, reduce(target), [known, *near, *m]) is not None,
            )
            near += more if len(set(more) - set(premiums)) <= most else []
        found = in_terms_of(reduce, reduce(target), [known, *near])
        return found if found is None else wording(found)

    return proved_formula(target, hypotheses, [known], work)


@with_checked_call
def recursion(expr: Any, variable: Any, *, given: Any = ()) -> Derivation:
    """A formula in terms of its value one year on. A term shortens with the step, if that helps.

    >>> recursion("A(x)", "x")
    A_x = v q_x + v p_x A_{x+1}
    >>> recursion("adue(x, n)", "x")
    ä_{x:n⌉} = 1 + v p_x ä_{x+1:n−1⌉}
    where n ≥ 1
    """
    with finding():
        task, by = Task.of(expr, given), read_variable(variable)
        formula, hypotheses = task.formula, task.hypotheses
        if by not in formula.free_symbols - {i}:
            raise SymactError(f"{text(formula)} has no age or duration {by}")
        terms = sorted(
            (s for s in formula.free_symbols - {by} if s.name in (WHOLE | DURATIONS) - {"m"}),
            key=str,
        )
        steps = [
            {by: by + 1} | {s: s - 1 for s in fewer}
            for size in range(3)
            for fewer in combinations(terms, size)
        ]
        ages = {s: s + 1 for s in formula.free_symbols if s.name in AGES and by.name in AGES}
        steps = [step | ages for step in steps if len(ages) > 1] + steps
        for most, step in ((most, step) for most in range(4) for step in steps):
            found = _relation(formula, later := substituted(formula, step), hypotheses, most)
            if (
                found is not None
                and found.has(*later.atoms(Quantity) or found.free_symbols)
                and not found.has(formula)
            ):
                return _as_derivation(formula, found, task)
    raise NotDeterminedError(f"no recursion was found for {text(formula)}")


@with_checked_call
def differential_equation(expr: Any, variable: Any, *, given: Any = ()) -> Derivation:
    """The derivative of a formula, in terms of the formula itself.

    >>> differential_equation("abar(x)", "x")
    ∂/∂x ā_x = ...
    >>> print(text(differential_equation("p(x, t)", "t").rhs))
    -p(x, t)*mu(x + t)
    """
    with finding():
        task = Task.of(expr, given)
        derivative = Derivative(task.formula, read_variable(variable))
        for most in range(4):
            if (found := _relation(derivative, task.formula, task.hypotheses, most)) is not None:
                return _as_derivation(derivative, found, task)
    raise NotDeterminedError(f"no differential equation was found for {text(task.formula)}")
