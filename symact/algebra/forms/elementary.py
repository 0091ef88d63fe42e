"""Calculus that needs no facts: the chain rule, and where a form may be singular."""

from collections.abc import Callable

from symact.algebra.forms.atoms import Exp, Log, Variable, as_atom, is_survival
from symact.algebra.forms.form import ONE, Form
from symact.algebra.forms.polynomial import Atom, Polynomial, times
from symact.algebra.outcomes import Stuck


def no_rule(atom: Atom) -> Form:
    raise Stuck("a derivative of a function for which no rule is known")


def chain_rule(form: Form, variable: Variable, of_other: Callable[[Atom], Form] = no_rule) -> Form:
    """The derivative. `of_other` gives that of an atom which is no exponential or logarithm."""

    def of_atom(atom: Atom) -> Form:
        if isinstance(atom, Exp):
            return Form.of(atom) * chain_rule(atom.argument, variable, of_other)
        if isinstance(atom, Log):
            return chain_rule(atom.argument, variable, of_other) / atom.argument
        return ONE if atom == variable else of_other(atom)

    inner = {atom: of_atom(atom) for atom in sorted(form.atoms) if variable in atom.within}

    def of_polynomial(polynomial: Polynomial) -> Form:
        return Form.total(_partial(polynomial, atom) * change for atom, change in inner.items())

    parts = [of_polynomial(form.top) * Form(ONE.top, form.bottom)]
    for factor, count in form.bottom.items():
        parts.append(form * of_polynomial(factor) / Form(factor) * -count)
    return Form.total(parts)


def _partial(polynomial: Polynomial, atom: Atom) -> Form:
    terms = ((m, c, dict(m).get(atom)) for m, c in polynomial.terms.items())
    return Form(Polynomial.total((times(m, ((atom, -1),)), c * e) for m, c, e in terms if e))


def may_jump(form: Form, variable: Atom) -> bool:
    """Whether `form` holds a force of mortality that moves with `variable`."""
    forces = (a for a in form.within if is_survival(a, None) and not is_survival(a))
    return any(variable in atom.within for atom in forces)


def poles(body: Form, index: Variable) -> list[Form]:
    """The forms, moving with `index`, at whose zeros `body` may be singular. Lives aside."""
    inverted = {
        atom for m in body.top.terms for atom, e in m if e < 0 and not isinstance(atom, Exp)
    }
    found = [*map(Form, body.bottom), *map(Form.of, sorted(inverted))]
    for atom in sorted(atom for atom in body.within if index in atom.within):
        if isinstance(atom, Log):
            found.append(atom.argument)
        elif isinstance(atom, Exp):
            found += poles(atom.argument, index)
    moving = (form for form in found if index in form.within)
    return list(dict.fromkeys(form for form in moving if not is_survival(as_atom(form))))
