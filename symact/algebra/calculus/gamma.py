"""Integrals that the substitution z = z(t) turns into incomplete gamma functions."""

from collections.abc import Iterator
from dataclasses import dataclass

from symact.algebra.calculus.derivative import derivative
from symact.algebra.forms.atoms import Apply, Log, Role, Tail, exp, exponent_of
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.ordering.signs import POSITIVE
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.rules import Rule
from symact.algebra.scope import Scope

_MOST_STEPS = 12
_NAME = "uppergamma"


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
    values = {a: Form.total(g.factor * _atom(g.order, g.z) for g in found[a]) for a in found}
    families = {atom.family for atom in found}
    values |= {a: ZERO for a in tails if a.at is None and a.family in families}
    return lowered(scope, [form.subs(values)])[0]


def _atom(order: Form, z: Form) -> Form:
    return Form.of(Apply(_NAME, Role.FUNCTION, (order, z)))


def _recognised(scope: Scope, atom: Tail, at: Form) -> list[_Gamma]:
    try:
        found = [next(_as_gamma(scope, term, atom, at), None) for term in atom.kernel.terms()]
    except (Stuck, Undefined):
        return []
    return [] if None in found else [gamma for gamma in found if gamma]


def _as_gamma(scope: Scope, term: Form, atom: Tail, at: Form) -> Iterator[_Gamma]:
    """`term` is c*z^a*exp(-z)*z'/z if a comes out constant. z must rise for ever."""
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
    if t in order.within:
        return
    if not start and scope.decide(order, POSITIVE):  # c is then read off a little further on
        here = {t: at + 1}
    if all(scope.decide(each.subs(here), POSITIVE) for each in (z, pace)):
        size = scope.power(z.subs(here), order)
        logs = (a for a in rest.within if isinstance(a, Log) and t in a.within)
        here |= {log: scope.log(log.argument.subs(here)) for log in logs}
        yield _Gamma(rest.subs(here) / size, order, start)


def _inner(exponent: Form, atom: Tail) -> Form:
    """The z of exp(-z): the terms that outgrow a line, or failing those the line."""
    moving = [term for term in exponent.terms() if atom.dummy in term.top.within]
    powers = [
        t for t in moving if not any(isinstance(a, Log) and atom.dummy in a.within for a in t.atoms)
    ]
    steep = [term for term in powers if term.linear_in(atom.dummy) is None]
    return -Form.total(steep or powers).cancelled()


def _gammas(form: Form) -> list[Apply]:
    calls = (atom for atom in form.within if isinstance(atom, Apply))
    return [atom for atom in calls if atom.name == _NAME and atom.orders == (0, 0)]


def holds_gamma(form: Form) -> bool:
    return bool(_gammas(form))


def lowered(scope: Scope, forms: list[Form]) -> list[Form]:
    """Down to the lowest order present, by parts: Γ(a + 1, z) = a Γ(a, z) + z^a exp(-z)."""
    atoms = sorted({atom for form in forms for atom in _gammas(form)})
    orders = [ONE, *(atom.arguments[0] for atom in atoms)]
    values = {atom: _lowered(scope, atom.arguments[0], atom.arguments[1], orders) for atom in atoms}
    return [form.subs(values) for form in forms]


def _lowered(scope: Scope, order: Form, z: Form, orders: list[Form]) -> Form:
    gaps = ((order - low).cancelled().number for low in orders if z or scope.knows(low, POSITIVE))
    steps = max((int(g) for g in gaps if g is not None and g in range(_MOST_STEPS + 1)), default=0)
    lowest = order - steps
    value = exp(-z) if lowest == ONE else _atom(lowest, z)
    for each in (lowest + step for step in range(steps)):
        value = each * value + (scope.power(z, each) * exp(-z) if z else ZERO)
    return value
