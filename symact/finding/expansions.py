"""The series behind the approximations. Each gives a formula, and the first term left out."""

import math
from collections.abc import Iterator
from fractions import Fraction

from sympy import Derivative, Expr, Rational, S, Subs, bernoulli, oo

from symact.algebra.calculus.asymptotic import leading_term
from symact.algebra.calculus.derivative import derivative
from symact.algebra.calculus.linking import NEAR, all_linked
from symact.algebra.forms.atoms import Apply, Tail, Variable, is_survival
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.forms.readback import age_of, named
from symact.algebra.outcomes import Stuck
from symact.algebra.reduction import Reducer
from symact.algebra.scope import Scope
from symact.finding.closed import closed_form
from symact.notation.conditional import plain
from symact.notation.operations import integral
from symact.notation.symbols.complete_annuities import Apportioned
from symact.notation.symbols.insurances import A
from symact.notation.symbols.survival import mu
from symact.notation.variables import AGES, delta, fresh, i, s

_NEXT = Variable("next")  # the weight of the first term that is left out

_CANCELLING = 4  # terms of a series that are tried


def woolhouse(scope: Scope, form: Form, terms: int) -> tuple[Form, Form]:
    """Euler and Maclaurin's formula links each sum, on any grid, to one integral."""
    finer = [a for a in form.atoms if isinstance(a, Tail) and a.at is not None and a.step != ONE]
    if not finer:
        raise Stuck("the formula has no payments between whole years")
    series = form.subs({atom: _yearly(scope, atom, terms) for atom in finer})
    (both,) = all_linked(scope, [series], NEAR, down=True)
    return both.subs({_NEXT: ZERO}), derivative(scope, both, _NEXT).subs({_NEXT: ZERO})


def _yearly(scope: Scope, atom: Tail, terms: int) -> Form:
    """h G(a + θh) = the integral from a, less the sum of B_k(θ) h^k f^(k-1)(a)/k!."""
    assert atom.at is not None
    step, at = atom.step, atom.at
    offset = min(map(Fraction, ("0", "1", "1/2")), key=lambda share: _oddness(at - step * share))
    at, kept = at - step * offset, max(0, 2 * terms - 4) if terms != 2 else 1
    found, term = Form.of(Tail(atom.kernel, atom.dummy, ONE, at)), atom.kernel
    for k in range(1, kept + 3):
        own, yearly = (bernoulli(k, Rational(*o.as_integer_ratio())) for o in (offset, Fraction(0)))
        weight = (Fraction(yearly.p, yearly.q) - step**k * Fraction(own.p, own.q)) / math.factorial(
            k
        )
        found += weight * term.subs({atom.dummy: at}) * (ONE if k <= kept else Form.of(_NEXT))
        if k > kept and weight:
            break
        term = derivative(scope, term, atom.dummy)
    return found / (step or 1)


def _oddness(age: Form) -> int:
    return sum(c.denominator > 1 or any(e < 0 for _, e in m) for m, c in age.top.terms.items())


def in_forces(form: Form) -> Form:
    """With each derivative of lx written in the force of mortality and its own derivatives."""
    values: dict[Atom, Form] = {}
    for atom in (
        a for a in form.atoms if isinstance(a, Apply) and is_survival(a, None) and a.orders[0]
    ):
        age, derivatives = age_of(*atom.arguments), [Form.of(atom.with_orders(0))]
        for n in range(atom.orders[0]):  # Leibniz's rule on lx' = -mu*lx
            parts = (
                named(_force_derivative(age, k)) * derivatives[n - k] * math.comb(n, k)
                for k in range(n + 1)
            )
            derivatives.append(-Form.total(parts))
        values[atom] = derivatives[-1]
    return form.subs(values)


def _force_derivative(age: Expr, order: int) -> Expr:
    if not order:
        return mu(age)
    letters = [each for each in age.free_symbols if each.name in AGES and age.diff(each) == 1]
    by = letters[0] if letters else fresh("yz", age)
    return (
        Derivative(mu(age), (by, order))
        if letters
        else Subs(Derivative(mu(by), (by, order)), by, age)
    )


def averaged(symbol: Apportioned) -> tuple[Expr, Expr]:
    """The final payment at its mean over a period. Its change within the period leaves an error."""
    x, m, rate = symbol.args
    if symbol.is_delayed and not m.is_Integer:
        raise Stuck("give the number of payments a year")
    paid = symbol.amount(s / m)  # on a death after the share s of a period

    def mean(weight: Expr, low: Expr = S.Zero, high: Expr = S.One) -> Expr:
        return plain(closed_form(integral(paid * weight, s, low, high)))

    turn, cover = 1 - symbol.phase, A(x, m=oo, rate=rate)  # at `turn` a period from the start ends
    tilt = mean(turn - S.Half - s, high=turn) + (
        mean(turn + S.Half - s, low=turn) if symbol.phase else 0
    )
    delay = mean(1 - s) * delta.subs(i, rate) * cover if symbol.is_delayed else 0
    return mean(S.One) * cover, (tilt * mu(x) - delay) / m


def first_terms(reduce: Reducer, difference: Expr, small: Expr) -> Iterator[tuple[int, Form]]:
    """The lowest powers of `small`, or of 1/m, with coefficients that may yet turn out to be 0."""
    scope, nudge = reduce.scope.with_nudge()
    if small.name == "m":
        form = reduce(difference).subs({next(iter(reduce(small).atoms)): ONE / Form.of(nudge)})
    else:
        form = reduce.inner(scope, {small: Form.of(nudge)})(difference)
    if not form:
        raise Stuck("the formula is exact")
    # A sum on a fine grid is known only to its first term.
    has_grid = any(isinstance(atom, Tail) and nudge in atom.step.within for atom in form.within)
    for _ in range(1 if has_grid else _CANCELLING):
        order, value = leading_term(reduce, scope, form := form.cancelled(), nudge)
        yield order, value
        form -= value * Form.of(nudge) ** order
