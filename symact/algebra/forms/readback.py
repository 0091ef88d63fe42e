"""From a normal form back to a formula, literally."""

import sympy
from sympy import Add, Expr, Mul, Rational, Symbol, oo

from symact.algebra.forms.atoms import (
    DELTA,
    Apply,
    Exp,
    Floor,
    Log,
    Role,
    Tail,
    Variable,
    exponent_of,
)
from symact.algebra.forms.form import Form
from symact.algebra.forms.polynomial import Atom, Monomial, Polynomial
from symact.algebra.markov.flows import Timed, shown
from symact.algebra.markov.probabilities import Probability
from symact.algebra.outcomes import Stuck
from symact.notation.operations import integral, summed
from symact.notation.selection import select
from symact.notation.symbols.survival import lx, lx_prime
from symact.notation.variables import fresh, i, v


def named(expr: Expr) -> Form:
    """A formula as one atom."""
    return Form.of(Variable(f"~{expr}", expr))


def expression(form: Form) -> Expr:
    below = (_polynomial(factor) ** -count for factor, count in form.bottom.items())
    return Mul(_polynomial(form.top), *below)


def _polynomial(polynomial: Polynomial) -> Expr:
    terms = polynomial.terms.items()
    return Add(*(Mul(Rational(c.numerator, c.denominator), *_factors(m)) for m, c in terms))


def _factors(monomial: Monomial) -> list[Expr]:
    plain = [_atom(atom) ** int(e) for atom, e in monomial if not isinstance(atom, Exp)]
    return plain + _exponentials(exponent_of(monomial))


def _exponentials(exponent: Form) -> list[Expr]:
    """exp(t*log(b)) as b^t, and exp(-t*delta) as v^t."""
    found = []
    for atom in [*sorted(a for a in exponent.atoms if isinstance(a, Log)), DELTA]:
        line = exponent.linear_in(atom)
        if line is None or not line[0]:
            continue
        power, exponent = expression(line[0]), line[1]
        if isinstance(atom, Log):
            found.append(sympy.Pow(expression(atom.argument), power))
        else:
            falling = power.could_extract_minus_sign() or power.is_Add
            found.append(v**-power if falling else (1 + i) ** power)
    return [*found, sympy.exp(expression(exponent))]


def _atom(atom: Atom) -> Expr:
    if isinstance(atom, Variable):
        return Symbol(atom) if atom.shown is None else atom.shown
    if isinstance(atom, Log):
        return sympy.log(expression(atom.argument))
    if isinstance(atom, Floor):
        return sympy.floor(expression(atom.argument), evaluate=False)
    if isinstance(atom, Tail):
        return series(atom)
    assert isinstance(atom, Apply)
    return _call(atom)


def age_of(age: Form, entry: Form | None = None) -> Expr:
    return expression(age) if entry is None else select(expression(entry)) + expression(age - entry)


def _call(atom: Apply) -> Expr:
    arguments = [expression(argument) for argument in atom.arguments]
    if isinstance(atom, Probability):
        raise Stuck("a transition probability is shown as it is written")
    if atom.role is Role.POSITIVE_PART:
        return arguments[0]
    if isinstance(atom, Timed):
        return shown(atom, arguments)
    if atom.role is Role.OPAQUE:
        return sympy.binomial(*arguments, evaluate=False)
    function, orders = sympy.Function(atom.name), list(atom.orders)
    if atom.role is Role.SURVIVAL:
        function, orders = (lx_prime, [orders[0] - 1]) if orders[0] else (lx, [0])
        arguments = [age_of(*atom.arguments)]
    if not any(orders):
        return function(*arguments)
    letters: list[Expr] = []
    for argument in arguments:
        usable = argument.is_Symbol and sum(other.has(argument) for other in arguments) == 1
        letters.append(argument if usable else fresh("ust", *arguments, *letters))
    moves = [(letter, order) for letter, order in zip(letters, orders, strict=True) if order]
    derivative = sympy.Derivative(function(*letters), *moves, evaluate=False)
    for letter, argument in zip(letters, arguments, strict=True):
        derivative = derivative if letter == argument else sympy.Subs(derivative, letter, argument)
    return derivative


def index_for(atom: Tail, *around: Form) -> Symbol:
    others = atom.within.union(*(form.within for form in around))
    names = [other.shown for other in others if isinstance(other, Variable) and other.shown]
    return fresh("kjh" if atom.step else "tsu", *names)


def series(atom: Tail) -> Expr:
    """The tail as an infinite series. Its limit at infinity is then 0."""
    if atom.at is None:
        return sympy.S.Zero
    index = index_for(atom)
    body = expression(atom.term(atom.at + named(index) * (atom.step or 1)))
    return (summed if atom.step else integral)(body, index, sympy.S.Zero, oo)
