"""The atoms of the normal form, and the constructors that keep them canonical."""

import math
from collections.abc import Mapping
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from typing import Any, Self

from sympy import Expr, factorint, multiplicity, primerange

from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom, Monomial, Polynomial, Rational, tidy
from symact.algebra.outcomes import Stuck
from symact.notation.variables import delta

Values = Mapping[Atom, Form]

_SMALL_PRIMES, _FACTORED_BITS = tuple(map(int, primerange(1000))), 1000


class Variable(Atom):
    """`shown` is how a reader knows it. Indices and nudges have a `level`: how deep they stand."""

    shown: Expr | None
    level: int

    def __new__(cls, name: str, shown: Expr | None = None, level: int = 0) -> Self:
        atom = super().__new__(cls, name)
        atom.within, atom.shown, atom.level = frozenset([atom]), shown, level
        return atom


class Compound(Atom):
    @classmethod
    def named(cls, name: str, *parts: Form) -> Self:
        atom = str.__new__(cls, f"{name}[{','.join(part.key for part in parts)}]")
        atom.within = frozenset([atom]).union(*[part.within for part in parts])
        for other in [
            other for part in parts for other in part.atoms if type(other) is not Variable
        ]:
            atom.height = max(atom.height, other.height)
            atom.generic |= other.generic
            atom.has_log_of_zero |= other.has_log_of_zero
            atom.complex |= other.complex
        return atom


class Exp(Compound):
    """The exponential of a single term with coefficient 1."""

    argument: Form
    base: Form | None  # b, if this is exp(log(b)): such an atom serves for roots only

    def __new__(cls, argument: Form) -> Self:
        atom = cls.named("exp", argument)
        logarithm = as_atom(argument)
        atom.argument = argument
        atom.base = logarithm.argument if isinstance(logarithm, Log) else None
        return atom

    def substituted(self, values: Values) -> Form:
        return exp(with_roots_reduced(self.argument.subs(values)))

    def root(self, values: Values, exponent: Rational) -> Form:
        return exp(self.argument.subs(values) * exponent)


class Log(Compound):
    """The logarithm of a positive form, or any one branch of it if `complex`."""

    argument: Form

    def __new__(cls, argument: Form, complex: bool = False) -> Self:
        atom = cls.named("Log" if complex else "log", argument)
        atom.argument, atom.complex = argument, complex or atom.complex
        atom.has_log_of_zero = atom.generic
        return atom

    def substituted(self, values: Values) -> Form:
        argument = self.argument.subs(values).cancelled()
        if self.startswith("Log") and argument:
            return Form.of(Log(argument, complex=True))
        return log_of_positive(argument)


class Floor(Compound):
    argument: Form

    def __new__(cls, argument: Form) -> Self:
        atom = cls.named("floor", argument)
        atom.argument = argument
        return atom

    def substituted(self, values: Values) -> Form:
        argument = self.argument.subs(values).cancelled()
        return Form.of(Floor(argument) if argument.number is None else math.floor(argument.number))


class Role(Enum):
    FUNCTION = "an unspecified function"
    SURVIVAL = "the survival function"
    POSITIVE_PART = "the larger of 0 and its argument"
    OPAQUE = "a known function about which no rule is known"


class Apply(Compound):
    """A function at `arguments`, differentiated `orders` times in each."""

    name: str
    role: Role
    arguments: tuple[Form, ...]
    orders: tuple[int, ...]

    def __new__(
        cls, name: str, role: Role, arguments: tuple[Form, ...], orders: tuple[int, ...] = ()
    ) -> Self:
        arguments = tuple(argument.cancelled() for argument in arguments)
        orders = orders or (0,) * len(arguments)
        atom = cls.named(f"{role.name[0]}{name!r}{list(orders)}", *arguments)
        atom.name, atom.role, atom.arguments, atom.orders = name, role, arguments, orders
        atom.generic = atom.generic or role is not Role.OPAQUE
        return atom

    def with_orders(self, *orders: int) -> "Apply":
        """Orders that are left out stay as they are."""
        return Apply(self.name, self.role, self.arguments, orders + self.orders[len(orders) :])

    def substituted(self, values: Values) -> Form:
        arguments = tuple(argument.subs(values) for argument in self.arguments)
        if self.role is Role.OPAQUE:
            return binomial(*arguments)
        return Form.of(Apply(self.name, self.role, arguments, self.orders))


class Tail(Compound):
    """G(at), where G(a) - G(a + step) is `kernel` at a. With step 0, -G'(a) is.

    Where the series converges G is its tail, a generalised commutation function. Elsewhere any
    solution will do, for only differences of G occur. `at` is None for the limit at infinity.
    """

    kernel: Form
    dummy: Variable
    step: Form
    at: Form | None
    family: str  # the same for every `at`

    def __new__(cls, kernel: Form, dummy: Variable, step: Form, at: Form | None) -> Self:
        places = () if at is None else (at.cancelled(),)
        atom = cls.named(f"tail{dummy}", kernel, step, *places)
        atom.kernel, atom.dummy, atom.step, atom.at = kernel, dummy, step, next(iter(places), None)
        atom.family = f"{dummy}{kernel.key}{step.key}"
        outside = (other for other in kernel.within if dummy not in other.within)
        atom.within = step.within.union([atom], outside, *(place.within for place in places))
        atom.height = max(atom.height, int(dummy[1:]))
        return atom

    def moved(self, at: Form | None) -> "Tail":
        return Tail(self.kernel, self.dummy, self.step, at)

    def term(self, at: Form) -> Form:
        return self.kernel.subs({self.dummy: at})

    def substituted(self, values: Values) -> Form:
        free = {atom: value for atom, value in values.items() if self.dummy not in atom.within}
        at = None if self.at is None else self.at.subs(values)
        return Form.of(Tail(self.kernel.subs(free), self.dummy, self.step.subs(values), at))


def dummy_for(*forms: Form) -> Variable:
    """A variable for a kernel that no sum inside `forms` binds."""
    heights = (atom.height for form in forms for atom in form.atoms)
    return Variable(f"#{1 + max(heights, default=0)}")


def as_atom(form: Form) -> Atom | None:
    if len(form.top.terms) != 1 or form.bottom:
        return None
    ((monomial, coefficient),) = form.top.terms.items()
    return monomial[0][0] if coefficient == 1 and [e for _, e in monomial] == [1] else None


def survivors(age: Form, *entry: Form) -> Form:
    """At an attained age: ultimate ones, or those selected at the age `entry`."""
    return Form.of(Apply("lx", Role.SURVIVAL, (age, *entry)))


def is_survival(atom: Any, order: int | None = 0) -> bool:
    """Whether `atom` is the derivative of that order, or of any for None, of survival."""
    found = isinstance(atom, Apply) and atom.role is Role.SURVIVAL
    return found and order in (None, atom.orders[0])


def exp(form: Form) -> Form:
    form = form.cancelled()
    terms = form.top.terms.items()
    powers = sorted((Exp(Form(Polynomial({m: 1}), form.bottom)), c) for m, c in terms)
    result = Form.term(tuple(item for item in powers if item[0].base is None))
    for atom, exponent in powers:
        result = result if atom.base is None else result * _root(atom, atom.base, exponent)
    return result


def _root(atom: Exp, base: Form, exponent: Rational) -> Form:
    whole = math.floor(exponent)
    return base**whole * Form.term(() if whole == exponent else ((atom, tidy(exponent - whole)),))


def with_roots_reduced(form: Form) -> Form:
    """Multiplying may have made whole powers of roots: sqrt(2)*sqrt(2) is 2."""
    roots = {atom for atom in form.top.atoms if isinstance(atom, Exp) and atom.base is not None}
    if not roots:
        return form
    groups = form.collected(roots.__contains__).items()
    return Form.total(part * exp(exponent_of(monomial)) for monomial, part in groups)


def exponent_of(monomial: Monomial) -> Form:
    """The logarithm of the exponentials in `monomial`."""
    return Form.total(atom.argument * power for atom, power in monomial if isinstance(atom, Exp))


def log_of_positive(form: Form) -> Form:
    """Numbers and exponentials come out; the signs of other factors are not known here."""
    if not form:
        raise Stuck("a step would take the logarithm of zero")
    number, monomial, rest = form.top.factored
    plain = tuple(item for item in monomial if isinstance(item[0], Exp) and not item[0].complex)
    kept = tuple(item for item in monomial if item not in plain)
    left = Form(rest.scaled(kept, 1 if number > 0 else -1), form.bottom)
    if left.number == -1:
        raise Stuck("a step would take the logarithm of a negative number")
    inner = ZERO if left == ONE else Form.of(Log(left))
    scale = ZERO if abs(number) == 1 else _log_of_number(abs(Fraction(number)))
    return Form.total([scale, exponent_of(plain), inner])


def _log_of_number(number: Fraction) -> Form:
    parts = []
    for whole, sign in ((number.numerator, 1), (number.denominator, -1)):
        parts += [Form.of(Log(Form.of(p))) * (sign * n) for p, n in _factors(whole).items()]
    return Form.total(parts)


@lru_cache(maxsize=1024)
def _factors(whole: int) -> dict[int, int]:
    """Those that are quick to find. SymPy tests what is left for a prime, with no time limit."""
    small = (p for p in _SMALL_PRIMES if whole % p == 0)
    found = {p: int(multiplicity(p, whole)) for p in small}
    rest = whole // math.prod(p**n for p, n in found.items())
    if rest.bit_length() > _FACTORED_BITS:
        return found | {rest: 1}
    others = factorint(rest, limit=1000, use_rho=False, use_pm1=False, use_ecm=False)
    return found | {int(p): int(n) for p, n in others.items()}


LOG_MINUS_ONE = Log(-ONE, complex=True)
DELTA = Variable("delta", delta)  # the one variable for interest: i is exp(delta) - 1


def binomial(top: Form, bottom: Form) -> Form:
    count = bottom.number
    if count is None or count.denominator != 1 or count > (12 if top.number is None else 5000):
        return Form.of(Apply("binomial", Role.OPAQUE, (top, bottom)))
    result = ONE if count >= 0 else ZERO
    for place in range(int(count)):
        result = result * (top - place) / (place + 1)
    return result
