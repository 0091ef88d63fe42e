"""Short forms, and the relations that a formula satisfies."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate, combinations
from typing import Any

from sympy import Add, Basic, Derivative, Expr, Limit, S, Subs
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.algebra.forms.presentation import readable
from symact.algebra.reduction import Reducer
from symact.basis.schedule import schedule_of
from symact.deriving.derivation import Derivation
from symact.errors import NotDeterminedError, SymactError
from symact.finding.closed import closed_form
from symact.finding.expressing import (
    fewest,
    finding,
    in_terms_of,
    proved_formula,
    read_problem,
)
from symact.finding.families import COMMON, Surroundings
from symact.finding.reduced import Reduced
from symact.finding.wording import Wording, length
from symact.limits import MAX_DERIVATIVE
from symact.notation.claims import Hypotheses
from symact.notation.conditions import AGE
from symact.notation.contracts.reserves import P
from symact.notation.differentiation import Differentiator
from symact.notation.operations import rebuilt, replaced
from symact.notation.quantity import Quantity, unfold
from symact.notation.substitution import substituted
from symact.notation.symbols.survival import lx, lx_prime
from symact.notation.variables import AGES, DURATIONS, WHOLE, delta, fresh, i
from symact.numeric.evaluation import read_variable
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


def simplify(expr: Any, *, given: Any = ()) -> Expr:
    """A short formula in actuarial symbols that is proved equal to `expr`; at worst `expr` itself.

    >>> simplify("1 - d*adue(x, n) - E(x, n)")
    A_term(x, n)
    >>> simplify("Sum(v^k*p(x, k), (k, 1, oo))")
    aimm(x)
    """
    formula, hypotheses = read_problem(expr, given)
    with suppress(NotDeterminedError), finding():
        found = _shortest(formula, hypotheses)
        is_plain = not formula.has(Derivative, Subs, Limit, ExprWithLimits)
        if found is not None and not (is_plain and length(formula) <= length(found)):
            return found
    return formula


def sensitivity(expr: Any, variable: Any, order: int = 1, *, given: Any = ()) -> Expr:
    """The derivative in i, delta, v, an age or a parameter of the law, in actuarial symbols.

    >>> print(text(sensitivity("adue(x)", "i")))
    -v*Iaimm(x)
    >>> print(text(sensitivity("abar(x)", "A", given="Makeham(A, B, c)")))
    -Iabar(x)
    """
    formula, hypotheses = read_problem(expr, given)
    if type(order) is not int or not 1 <= order <= MAX_DERIVATIVE:
        raise SymactError(f"the order must be a whole number from 1 to {MAX_DERIVATIVE}")
    by, law = read_variable(variable), hypotheses.law
    if law is None or by not in law.free_symbols:
        return simplify(Derivative(formula, (by, order)), given=list(hypotheses))
    if (
        by in law.limiting_age.free_symbols
        or hypotheses.fractional
        or law.is_yearly
        or law.select_period != 0
    ):
        found = closed_form(formula, given=list(hypotheses))
        for _ in range(order):
            found = Differentiator({by: S.One})(found)
        return found
    shift, schedule = fresh("w", formula, law), schedule_of(law)
    hazard, force = (_taylor(f, by, shift, order) for f in (schedule.hazard, schedule.force))
    factor = Add(*((-hazard) ** n / math.factorial(n) for n in range(order + 1)))
    moved = _with_other_law(unfold(formula), factor, force, {by: by + shift})
    return simplify(Subs(Derivative(moved, (shift, order)), shift, 0), given=list(hypotheses))


def _taylor(formula: Expr, by: Expr, shift: Expr, order: int) -> Expr:
    """Its change when `by` moves by `shift`."""
    slopes = accumulate(range(order), lambda f, _: Differentiator({by: S.One})(f), initial=formula)
    return Add(*(slope * shift**n / math.factorial(n) for n, slope in enumerate(slopes) if n))


def _with_other_law(expr: Basic, factor: Expr, force: Expr, values: dict[Basic, Expr]) -> Basic:
    """Survival under other parameters is the law's own times a factor, and has an extra force."""
    if isinstance(expr, lx | lx_prime):
        factor, force = (replaced(f, {AGE: expr.args[0]}) for f in (factor, force))
        return factor * (expr if isinstance(expr, lx) else expr - force * lx(*expr.args))
    if not expr.args:
        return values.get(expr, expr)
    return rebuilt(expr, [_with_other_law(part, factor, force, values) for part in expr.args])


def duration(expr: Any, *, modified: bool = False, given: Any = ()) -> Expr:
    """Minus the derivative in delta, or if `modified` in i, over the value.

    >>> duration("A(x)")
    IA(x)/A(x)
    """
    return -sensitivity(expr, i if modified else delta, given=given) / read_problem(expr, given)[0]


def convexity(expr: Any, *, modified: bool = False, given: Any = ()) -> Expr:
    """The second derivative in delta, or if `modified` in i, over the value.

    >>> convexity("E(x, n)")
    n**2
    """
    return (
        sensitivity(expr, i if modified else delta, 2, given=given) / read_problem(expr, given)[0]
    )


def _relation(target: Expr, known: Expr, hypotheses: Hypotheses, most: int) -> Expr | None:
    """`target` from `known`, premiums, one-year probabilities and forces, and `most` other symbols."""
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


def recursion(expr: Any, variable: Any, *, given: Any = ()) -> Derivation:
    """A formula in terms of its value one year on. A term shortens with the step, if that helps.

    >>> recursion("A(x)", "x")
    A_x = v q_x + v p_x A_{x+1}
    >>> recursion("adue(x, n)", "x")
    ä_{x:n⌉} = 1 + v p_x ä_{x+1:n−1⌉}
    where n ≥ 1
    """
    with finding():
        (formula, hypotheses), by = read_problem(expr, given), read_variable(variable)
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
                return Derivation(formula, given=list(hypotheses)).equals(found)
    raise NotDeterminedError(f"no recursion was found for {text(formula)}")


def differential_equation(expr: Any, variable: Any, *, given: Any = ()) -> Derivation:
    """The derivative of a formula, in terms of the formula itself.

    >>> differential_equation("abar(x)", "x")
    ∂/∂x ā_x = ...
    >>> print(text(differential_equation("p(x, t)", "t").rhs))
    -p(x, t)*mu(x + t)
    """
    with finding():
        formula, hypotheses = read_problem(expr, given)
        slope = Derivative(formula, read_variable(variable))
        for most in range(4):
            if (found := _relation(slope, formula, hypotheses, most)) is not None:
                return Derivation(slope, given=list(hypotheses)).equals(found)
    raise NotDeterminedError(f"no differential equation was found for {text(formula)}")
