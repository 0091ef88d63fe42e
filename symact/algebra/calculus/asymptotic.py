"""Limits. A variable goes to infinity, or its reciprocal or its distance from the target to 0."""

import math
from contextlib import suppress
from dataclasses import replace

import sympy
from sympy import Expr, oo

from symact.algebra.calculus.derivative import derivative
from symact.algebra.calculus.growth import Diverges, vanishes
from symact.algebra.calculus.linking import linked
from symact.algebra.calculus.regularity import require_smooth
from symact.algebra.forms.atoms import (
    Apply,
    Exp,
    Role,
    Tail,
    Variable,
    is_survival,
    with_roots_reduced,
)
from symact.algebra.forms.elementary import poles
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.markov.flows import Timed, holds_flow
from symact.algebra.ordering import lifetimes
from symact.algebra.ordering.axioms import is_positive_tail
from symact.algebra.ordering.signs import NEGATIVE, POSITIVE
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.reducing import Reduces
from symact.algebra.rules import Premise, Rule
from symact.algebra.scope import Periodic, Scope, Split, innermost
from symact.notation.variables import WHOLE

_ORDERS, _BOUNDS = 10, 8


def limit(reduce: Reduces, expr: Expr) -> Form:
    body, variable, target, side = expr.args
    reduce.scope.use(Rule.LIMIT)
    if body.is_Pow and all(variable in part.free_symbols for part in body.args):
        base, growth = (
            expr.func(f, *expr.args[1:]) for f in (body.base, body.exp * (body.base - 1))
        )
        if not reduce(base) - 1:  # log(b) is b - 1 to first order
            return reduce(sympy.exp(growth, evaluate=False))
    if target is -oo or (target is not oo and str(side) != "+"):
        raise Stuck("a limit from the left")
    try:
        if target is oo:
            return _at_infinity(reduce, body, variable)
        scope, nudge = reduce.scope.with_nudge()
        form = reduce.inner(scope, {variable: reduce(target) + Form.of(nudge)})(body)
        return _at_zero(reduce, scope, form, nudge)
    except Periodic:
        raise Stuck("a limit of a formula that keeps jumping") from None
    except Undefined as error:
        raise Stuck(f"a limit of a formula without a value: {error}") from None


def _at_infinity(reduce: Reduces, body: Expr, variable: Expr) -> Form:
    scope, index = reduce.scope.with_index(variable.name in WHOLE)
    scope = scope.assuming(Form.of(index) - 2, POSITIVE)
    for _ in range(_BOUNDS):
        try:
            form = linked(scope, reduce.inner(scope, {variable: Form.of(index)})(body)).cancelled()
            break
        except Split as split:  # in the end the index is past every bound
            if innermost(split.form) != index:
                raise
            if (line := split.form.linear_in(index)) is None or not (
                side := reduce.scope.sign(line[0])
            ):
                raise Stuck("a condition that may never settle") from None
            scope = scope.assuming(split.form, POSITIVE if side > 0 else NEGATIVE)
    else:
        raise Stuck("a condition that may never settle")
    if any(
        index in atom.within and (isinstance(atom, Timed) or holds_flow(atom))
        for atom in form.within
    ):
        raise Stuck("a limit in a multi-state model")
    if (found := _without_fading(reduce.scope, scope, form, index)) is not None:
        return found
    small, nudge = reduce.scope.with_nudge()  # it has the name of the index
    return _at_zero(reduce, small, form.subs({index: ONE / Form.of(nudge)}), nudge)


def _denominator(form: Form) -> Form:
    return math.prod((Form(f) ** count for f, count in form.bottom.items()), start=ONE)


def _without_fading(outer: Scope, scope: Scope, form: Form, index: Variable) -> Form | None:
    """Above and below the line, all but the leading terms fade."""
    for leading in _denominator(form).collected(lambda atom: index in atom.within):
        parts = [part / Form.term(leading) for part in (Form(form.top), _denominator(form))]
        trial = replace(scope, ledger=replace(scope.ledger, premises=set()))
        with suppress(Diverges, Stuck):
            if all(vanishes(trial, part, index) for part in parts):
                top, bottom = (
                    p.collected(lambda a: index in a.within).get((), ZERO) for p in parts
                )
                outer.ledger.premises.update(trial.ledger.premises)
                outer.ledger.reaches_infinity = True
                return top / _nonzero(outer, bottom)
    return None


def _nonzero(scope: Scope, form: Form) -> Form:
    if not form or not lifetimes.is_nonzero(scope, form):
        raise Stuck("a limit whose denominator may tend to 0")
    return form


def _at_zero(reduce: Reduces, scope: Scope, form: Form, nudge: Variable) -> Form:
    order, value = leading_term(reduce, scope, form, nudge)
    if order < 0:
        raise Stuck("a limit that may be infinite")
    return ZERO if order else value


def leading_term(reduce: Reduces, scope: Scope, form: Form, nudge: Variable) -> tuple[int, Form]:
    """The k and c for which `form` is (c + o(1))*nudge^k."""
    moving = [atom for atom in form.within if nudge in atom.within]
    if any(isinstance(atom, Timed) or holds_flow(atom) for atom in moving):
        raise Stuck("a limit in a multi-state model")
    if any(isinstance(a, Apply) and a.role is Role.FUNCTION for a in moving):
        scope.ledger.premises.add(Premise.SMOOTH_FUNCTIONS)
    for atom in (atom for atom in moving if isinstance(atom, Tail)):
        # Discounted survivors are bounded by survivors, so the limit passes inside.
        if poles(atom.kernel, atom.dummy) or (
            nudge in atom.kernel.within and not _is_dominated(scope, atom)
        ):
            raise Stuck("a limit of a sum or an integral whose terms have no known bound")
        if nudge in atom.kernel.within:
            scope.ledger.premises.add(Premise.MOMENTS)
    inverted = (
        tuple((a, -e) for a, e in form.top.factored[1] if e < 0 and a in moving) if form else ()
    )
    (above, top), (below, bottom) = (
        _lowest(scope, p * Form.term(inverted), nudge) for p in (Form(form.top), _denominator(form))
    )
    require_smooth(reduce, scope, moving, nudge, order=max(above, below, 0))
    return above - below, top / _nonzero(reduce.scope, bottom)


def _is_dominated(scope: Scope, atom: Tail) -> bool:
    powers = atom.kernel.collected(atom.dummy.__eq__).values()
    return all(
        is_positive_tail(scope.facts, Tail(part, atom.dummy, atom.step, atom.at)) for part in powers
    )


def _lowest(scope: Scope, form: Form, nudge: Variable) -> tuple[int, Form]:
    """A sum on a grid that becomes fine, times its step, tends to an integral."""
    terms = []
    for monomial, part in form.collected(
        lambda a: isinstance(a, Tail) and nudge in a.step.within
    ).items():
        integrals = ONE
        for atom, exponent in monomial:
            assert isinstance(atom, Tail)
            if atom.step.subs({nudge: ZERO}) or not _is_continuous(atom, nudge):
                raise Stuck("a sum whose terms may jump")
            whole = Form.of(Tail(atom.kernel, atom.dummy, ZERO, atom.at)).subs({nudge: ZERO})
            part, integrals = part / atom.step ** int(exponent), integrals * whole ** int(exponent)
        order, value = _by_taylor(scope, part.cancelled(), nudge)
        terms.append((order, value * integrals))
    lowest = min((order for order, _ in terms), default=_ORDERS)
    return lowest, Form.total(value for order, value in terms if order == lowest)


def _is_continuous(atom: Tail, nudge: Variable) -> bool:
    moving = (other for other in atom.kernel.within if atom.dummy in other.within)
    smooth = all(is_survival(a) or isinstance(a, Exp | Variable) for a in moving)
    return (
        smooth
        and atom.at is not None
        and not atom.kernel.bottom
        and nudge not in atom.kernel.within
    )


def _by_taylor(scope: Scope, form: Form, nudge: Variable) -> tuple[int, Form]:
    if form.bottom:
        raise Stuck("a step that is no multiple of the small variable")
    shift = int(dict(form.top.factored[1]).get(nudge, 0))
    form /= Form.of(nudge) ** shift
    for order in range(_ORDERS):
        if value := with_roots_reduced(form.subs({nudge: ZERO})):
            if not scope.is_defined(value):
                raise Stuck("a limit whose terms may have a pole")
            return shift + order, value / math.factorial(order)
        form = derivative(scope, form, nudge).cancelled()
    raise Stuck("a limit of too high an order")
