"""Singular ends: integrals of powers and of logarithmic derivatives, and limits at 0."""

from symact.algebra.calculus.derivative import derivative
from symact.algebra.forms.atoms import Exp, Log, Variable
from symact.algebra.forms.elementary import may_jump, poles
from symact.algebra.forms.form import ZERO, Form
from symact.algebra.forms.polynomial import Monomial
from symact.algebra.ordering.facts import factors
from symact.algebra.ordering.signs import NEGATIVE, NOT_NULL, NULL, POSITIVE
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.rules import Rule
from symact.algebra.scope import Scope


def of_logarithm(scope: Scope, body: Form, index: Variable, low: Form, high: Form) -> Form | None:
    """The integral of c*D'/D. The integral exists, so D keeps its sign."""
    for pole in poles(body, index):
        if may_jump(pole, index) or not (change := derivative(scope, pole, index)):
            continue
        factor = ((body * pole).cancelled() / change).cancelled()
        below = (Form(part) for part, exponent in factors(factor) if exponent < 0)
        if index not in factor.within and all(
            scope.is_nonzero(part) or not scope.decide(part, NULL) for part in below
        ):
            scope.use(Rule.LOG_DERIVATIVE)
            return factor * scope.log(pole.subs({index: high}) / pole.subs({index: low}))
    return None


def of_powers(
    scope: Scope, inside: Scope, body: Form, index: Variable, low: Form, high: Form | None
) -> Form | None:
    """The integral of a sum of powers of one linear function."""
    base = next(iter(poles(body, index)), ZERO)
    if base.generic or (line := base.linear_in(index)) is None or not inside.knows(base, NOT_NULL):
        return None
    if not line[0] or not scope.is_nonzero(line[0]):
        return None
    side = inside.sign(base)
    base, coefficient, intercept = base * side, line[0] * side, line[1] * side
    powers = body.subs({index: (Form.of(index) - intercept) / coefficient}).cancelled()
    groups = powers.collected(lambda atom: index in atom.within)
    exponents = [_exponent(monomial, index) for monomial in groups]
    if any(index in factor.within for factor in powers.bottom) or None in exponents:
        return None
    ends = [None if end is None else base.subs({index: end}) for end in (low, high)]
    parts = []
    for exponent, factor in zip(exponents, groups.values(), strict=True):
        assert exponent is not None and ends[0] is not None
        value = _between(scope, exponent + 1, ends[0], ends[1])
        if value is None:
            return None
        parts.append(factor * value / coefficient)
    scope.use(Rule.INTEGRATE)
    return Form.total(parts)


def _exponent(monomial: Monomial, index: Variable) -> Form | None:
    """The e of a monomial that is index^e."""
    total = ZERO
    for atom, power in monomial:
        if atom == index:
            total += power
            continue
        logarithm = Log(Form.of(index))
        line = atom.argument.linear_in(logarithm) if isinstance(atom, Exp) else None
        if line is None or index in line[0].within | line[1].within:
            return None
        total += line[0] * power
    return total


def _between(scope: Scope, exponent: Form, start: Form, end: Form | None) -> Form | None:
    """The integral of u^(exponent - 1), or None where it diverges."""
    touches_zero = any(scope.decide(place, NULL) for place in (start, end) if place is not None)
    if scope.decide(exponent, NULL):
        return None if end is None or touches_zero else scope.log(end / start)
    if (touches_zero or end is None) and scope.decide(exponent, NEGATIVE) == touches_zero:
        return None
    if touches_zero and end is None:
        return None
    upper = ZERO if end is None else scope.power(end, exponent)
    return (upper - scope.power(start, exponent)) / exponent


def at_zero(scope: Scope, form: Form, nudge: Variable) -> Form:
    """The limit as `nudge` falls to 0. What it kept above 0 may be 0 there, so that is a case."""
    for pole in poles(form, nudge):
        if not pole.generic and pole != Form.of(nudge):
            scope.decide(pole.subs({nudge: ZERO}), NULL)
    logarithm = Log(Form.of(nudge))
    if logarithm not in form.within:
        return form.cancelled().subs({nudge: ZERO})
    powers = {a: e for a in form.within if (e := _exponent(((a, 1),), nudge)) is not None}
    vanishing = {atom: ZERO for atom, e in powers.items() if scope.knows(e, POSITIVE)}
    parts, growing = [], []
    for monomial, part in form.collected(powers.__contains__).items():
        sign, rest = scope.sign(_exponent(monomial, nudge) or ZERO), part.subs(vanishing)
        parts += [] if sign else [rest]
        growing += [rest] if sign < 0 else []
    if len(growing) == 1 and scope.is_nonzero(growing[0]):
        raise Undefined("the derivative is infinite")
    if growing:
        raise Stuck("a derivative that may be infinite")
    return Form.total(parts)
