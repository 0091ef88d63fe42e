"""Derivatives of forms. Each atom knows its own, which is what gives Thiele's equation."""

from symact.algebra.forms.atoms import Apply, Exp, Log, Role, Tail, Variable, is_survival
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom, Polynomial, times
from symact.algebra.markov.flows import Timed
from symact.algebra.outcomes import Stuck
from symact.algebra.rules import Premise
from symact.algebra.scope import Scope


def derivative(scope: Scope, form: Form, variable: Variable) -> Form:
    moving = [atom for atom in sorted(form.atoms) if variable in atom.within]
    slopes = {atom: _of_atom(scope, atom, variable) for atom in moving}

    def of_polynomial(polynomial: Polynomial) -> Form:
        return Form.total(_partial(polynomial, atom) * slope for atom, slope in slopes.items())

    parts = [of_polynomial(form.top) * Form(ONE.top, form.bottom)]
    for factor, count in form.bottom.items():
        parts.append(form * of_polynomial(factor) / Form(factor) * -count)
    return Form.total(parts)


def _partial(polynomial: Polynomial, atom: Atom) -> Form:
    terms = ((m, c, dict(m).get(atom)) for m, c in polynomial.terms.items())
    return Form(Polynomial.total((times(m, ((atom, -1),)), c * e) for m, c, e in terms if e))


def _of_atom(scope: Scope, atom: Atom, variable: Variable) -> Form:
    if atom == variable:
        return ONE
    if isinstance(atom, Exp):
        return Form.of(atom) * derivative(scope, atom.argument, variable)
    if isinstance(atom, Log):
        return derivative(scope, atom.argument, variable) / atom.argument
    if isinstance(atom, Tail):
        return _of_tail(scope, atom, variable)
    if isinstance(atom, Timed):
        if any(variable in parameter.within for parameter in atom.arguments[1:]):
            raise Stuck("a derivative in a parameter of a multi-state model")
        return atom.slope(scope) * derivative(scope, atom.arguments[0], variable)
    if not isinstance(atom, Apply) or atom.role is Role.OPAQUE:
        raise Stuck("a derivative of a function for which no rule is known")
    if atom.role is Role.FUNCTION:
        scope.ledger.premises.add(Premise.SMOOTH_FUNCTIONS)
    if atom.role is Role.SURVIVAL and any(variable in a.within for a in atom.arguments[1:]):
        raise Stuck("a derivative in the age at selection")
    parts = []
    for place, argument in enumerate(atom.arguments):
        orders = (order + (other == place) for other, order in enumerate(atom.orders))
        parts.append(Form.of(atom.with_orders(*orders)) * derivative(scope, argument, variable))
    return Form.total(parts)


def _of_tail(scope: Scope, atom: Tail, variable: Variable) -> Form:
    from symact.algebra.calculus.tails import tail  # tails are found by parts, which differentiates

    if atom.at is None or variable in atom.step.within:
        raise Stuck("a derivative of a sum that is not known to converge")
    discrete, speed = bool(atom.step), derivative(scope, atom.at, variable)
    edge = ZERO if discrete else -atom.term(atom.at) * speed
    if not discrete and variable not in atom.kernel.within:
        return edge
    if not scope.is_defined(atom.kernel):
        raise Stuck("a derivative of a sum or an integral whose terms may have a pole")
    # The same indefinite sum must serve every start, so it is found without the start.
    inner, index = scope.with_index(whole=False)
    unit = atom.step or ONE
    term = atom.term(Form.of(index) * unit)
    change = derivative(inner, term, variable)
    change += derivative(inner, term, index) * speed / unit if discrete and speed else ZERO
    return edge + tail(inner, change, index, discrete).subs({index: atom.at / unit})


def may_jump(form: Form, variable: Atom) -> bool:
    """Whether `form` holds a force of mortality that moves with `variable`."""
    slopes = (a for a in form.within if is_survival(a, None) and not is_survival(a))
    return any(variable in atom.within for atom in slopes)
