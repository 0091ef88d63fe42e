"""Integrals that the substitution z = z(t) turns into incomplete gamma functions."""

from collections.abc import Iterator
from dataclasses import dataclass

from symact.algebra.calculus.derivative import derivative
from symact.algebra.forms.atoms import Apply, Log, Role, Tail, exp, exponent_of
from symact.algebra.forms.form import ZERO, Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.ordering.signs import POSITIVE
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.rules import Rule
from symact.algebra.scope import Scope

_MOST_STEPS = 12


@dataclass(frozen=True)
class _Gamma:
    """factor*uppergamma(order, z)."""

    factor: Form
    order: Form
    z: Form


def in_gamma_functions(scope: Scope, form: Form) -> Form | None:
    """`form` with each tail that is such a function written as one; None if none is.

    These tails converge, and the true tail is one of the solutions that an atom may stand for.
    """
    tails = [a for a in sorted(form.within) if isinstance(a, Tail) and not (a.step or a.generic)]
    found = {a: g for a in tails if a.at is not None and (g := _recognised(scope, a, a.at))}
    if not found:
        return None
    scope.use(Rule.GAMMA)
    orders = [gamma.order for gammas in found.values() for gamma in gammas]
    values = {a: Form.total(_lowered(scope, g, orders) for g in found[a]) for a in found}
    families = {atom.family for atom in found}
    return form.subs(values | {a: ZERO for a in tails if a.at is None and a.family in families})


def _recognised(scope: Scope, atom: Tail, at: Form) -> list[_Gamma]:
    try:
        found = [next(_as_gamma(scope, term, atom, at), None) for term in atom.kernel.terms()]
    except (Stuck, Undefined):
        return []
    return [] if None in found else [gamma for gamma in found if gamma]


def _as_gamma(scope: Scope, term: Form, atom: Tail, at: Form) -> Iterator[_Gamma]:
    """`term` is c*z^a*exp(-z)*z'/z if a comes out constant. z must rise for ever from above 0."""
    t = atom.dummy
    here: dict[Atom, Form] = {t: at}
    z = _inner(exponent_of(next(iter(term.top.terms))), atom)
    if not z:
        return
    pace = (z / derivative(scope, z, t)).cancelled()  # constant, or linear for a power
    line = pace.linear_in(t)
    if line is None or t in line[0].within or (line[0] and not scope.knows(line[0], POSITIVE)):
        return
    rest = (term * exp(z) * pace).cancelled()
    order = (derivative(scope, rest, t) / rest * pace).cancelled()
    start = z.subs(here)
    if t not in order.within and all(scope.decide(f, POSITIVE) for f in (start, pace.subs(here))):
        logs = (a for a in rest.within if isinstance(a, Log) and t in a.within)
        here |= {log: scope.log(log.argument.subs(here)) for log in logs}
        yield _Gamma(rest.subs(here) / scope.power(start, order), order, start)


def _inner(exponent: Form, atom: Tail) -> Form:
    """The z of exp(-z): the terms that outgrow a line, or failing those the line."""
    moving = [term for term in exponent.terms() if atom.dummy in term.top.within]
    powers = [
        t for t in moving if not any(isinstance(a, Log) and atom.dummy in a.within for a in t.atoms)
    ]
    steep = [term for term in powers if term.linear_in(atom.dummy) is None]
    return -Form.total(steep or powers).cancelled()


def _lowered(scope: Scope, gamma: _Gamma, orders: list[Form]) -> Form:
    """Down to the lowest order present, by uppergamma(a + 1, z) = a uppergamma(a, z) + z^a e^-z."""
    gaps = ((gamma.order - other).cancelled().number for other in orders)
    steps = max(int(g) for g in gaps if g is not None and g.denominator == 1 and g <= _MOST_STEPS)
    lowest = gamma.order - steps
    value = Form.of(Apply("uppergamma", Role.FUNCTION, (lowest, gamma.z)))
    for order in (lowest + step for step in range(steps)):
        value = order * value + scope.power(gamma.z, order) * exp(-gamma.z)
    return gamma.factor * value
