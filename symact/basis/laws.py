"""Mortality laws. Each states one formula, for proofs and numbers alike."""

from collections.abc import Iterable
from typing import Annotated, Any

from sympy import Add, Expr, Rational, S, Tuple, exp, log
from sympy.logic.boolalg import Boolean

from symact.basis.integration import accumulated
from symact.basis.schedule import Schedule, Scheduled, from_rates
from symact.errors import SymactError
from symact.notation.conditions import AGE, RADIX, Law
from symact.notation.named import VOCABULARY, Kind, Positive, Real, is_finite
from symact.notation.numbers import exact
from symact.notation.operations import above, at_least, when
from symact.notation.special import NotNegative

Ageing = Annotated[Any, Kind("a number", is_finite, lambda c: [above(c, 1)])]
Listing = Annotated[Any, Kind("a list", lambda value: isinstance(value, Tuple))]
_OMEGA = S(121)


class _Classical(Law, abstract=True):
    has_finite_moments = True


class ConstantForce(_Classical):
    """The force of mortality is mu0 at every age.

    >>> from symact import Basis, e_complete, evaluate
    >>> evaluate(e_complete(30), Basis(ConstantForce(0.02)))
    50.0
    """

    mu0: Positive

    def survival(self, age: Expr) -> Expr:
        return exp(-self.mu0 * age)


class DeMoivre(_Classical):
    """lx(x) is proportional to (omega - x)^power, and 0 from the limiting age omega on.

    >>> from symact import Basis, e_complete, evaluate
    >>> evaluate(e_complete(40), Basis(DeMoivre(100, 2)))
    20.0
    """

    omega: Positive
    power: Positive = 1

    def survival(self, age: Expr) -> Expr:
        omega, power = self.args
        return (1 - age / omega) ** power

    @property
    def limiting_age(self) -> Expr:
        return self.omega


def _ageing(B: Expr, c: Expr, age: Expr) -> Expr:
    return B * (c**age - 1) / log(c)


class Gompertz(_Classical):
    """The force of mortality is B c^x, with B > 0 and c > 1.

    >>> from symact import check
    >>> check("mu(x) == B*c^x given Gompertz(B, c)").verdict
    'proved'
    """

    B: Positive
    c: Real

    def requires(self) -> list[Boolean]:
        return [above(self.c, 1)]

    def survival(self, age: Expr) -> Expr:
        B, c = self.args
        return exp(-_ageing(B, c, age))


class Makeham(_Classical):
    """The force of mortality is A + B c^x, with B > 0, c > 1 and A >= -B.

    >>> from symact import Basis, evaluate, q
    >>> round(evaluate(q(40), Basis(Makeham(0.00022, 2.7e-6, 1.124))), 6)
    0.000527
    """

    A: Real
    B: Positive
    c: Real

    def requires(self) -> list[Boolean]:
        A, B, c = self.args
        return [above(c, 1), at_least(A + B, 0)]

    def survival(self, age: Expr) -> Expr:
        A, B, c = self.args
        return exp(-A * age - _ageing(B, c, age))


class _ByForce(Scheduled, abstract=True):
    has_finite_moments = True

    def force(self, age: Expr) -> Expr:
        raise NotImplementedError

    def schedule(self, entry: Any) -> Schedule:
        force = self.force(AGE)
        return Schedule(accumulated(force, AGE, S.Zero, AGE), force)


class Weibull(_Classical):
    """The probability to reach age x is exp(-(x/scale)^shape).

    >>> from symact import Basis, e_complete, evaluate
    >>> round(evaluate(e_complete(50), Basis(Weibull(82, 7.5))), 8)
    27.79189255
    """

    scale: Positive
    shape: Positive

    def survival(self, age: Expr) -> Expr:
        scale, shape = self.args
        return exp(-((age / scale) ** shape))


class MakehamSecond(_ByForce):
    """Makeham's second law: the force of mortality is A + H x + B c^x.

    >>> from symact import check
    >>> check("mu(x) == A + H*x + B*c^x given MakehamSecond(A, H, B, c)").verdict
    'proved'
    """

    A: Real
    H: Real
    B: Positive
    c: Ageing

    def requires(self) -> list[Boolean]:
        return [at_least(self.A + self.B, 0)]

    @property
    def is_sure(self) -> bool:  # type: ignore[override]
        return bool(self.H.is_nonnegative)

    def force(self, age: Expr) -> Expr:
        A, H, B, c = self.args
        return A + H * age + B * c**age


class GompertzMakeham(_ByForce):
    """The force is A0 + A1 x + A2 x^2 + ... plus B c^x for each pair (B, c) of `exponentials`.

    >>> from symact import Basis, evaluate, mu
    >>> evaluate(mu(2), Basis(GompertzMakeham((0.1, 0.01), ((0.001, 2), (0.002, 3)))))
    0.142
    """

    polynomial: Listing
    exponentials: Listing

    has_finite_moments = is_sure = False

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        polynomial, pairs = (_listed(values[name]) for name in cls.kinds)
        pairs = [pairs] if pairs and not isinstance(pairs[0], Iterable) else pairs
        if any(len(_listed(pair)) != 2 for pair in pairs):
            raise SymactError("GompertzMakeham: each exponential is a pair (B, c)")
        exponentials = Tuple(*(Tuple(*map(exact, pair)) for pair in pairs))
        return {"polynomial": Tuple(*map(exact, polynomial)), "exponentials": exponentials}

    def requires(self) -> list[Boolean]:
        return [above(c, 0) for _, c in self.exponentials]

    def force(self, age: Expr) -> Expr:
        polynomial, exponentials = self.args
        powers = (A * age**degree for degree, A in enumerate(polynomial))
        return Add(*powers, *(B * c**age for B, c in exponentials))


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


class Thiele(_ByForce):
    """Thiele's law for all ages: the force is a1 e^(-b1 x) + a2 e^(-b2 (x - c)^2/2) + a3 e^(b3 x).

    >>> from symact import Basis, e_complete, evaluate
    >>> law = Thiele(0.02, 0.9, 0.001, 0.02, 23, 0.00005, 0.092)
    >>> round(evaluate(e_complete(0), Basis(law)), 8)
    72.94797548
    """

    a1: NotNegative
    b1: Positive
    a2: NotNegative
    b2: Positive
    c: Real
    a3: Positive
    b3: Positive

    def force(self, age: Expr) -> Expr:
        a1, b1, a2, b2, c, a3, b3 = self.args
        return a1 * exp(-b1 * age) + a2 * exp(-b2 * (age - c) ** 2 / 2) + a3 * exp(b3 * age)


class Perks(_ByForce):
    """The force of mortality is (A + B c^x)/(1 + D c^x), which levels off at B/D.

    >>> from symact import Basis, evaluate, mu
    >>> evaluate(mu(1), Basis(Perks(0.1, 0.2, 2, 0.5)))
    0.25
    """

    A: NotNegative
    B: Positive
    c: Ageing
    D: Positive

    def force(self, age: Expr) -> Expr:
        A, B, c, D = self.args
        return (A + B * c**age) / (1 + D * c**age)


class Kannisto(_ByForce):
    """The force of mortality is B c^x/(1 + B c^x): Perks's law with A = 0 and D = B.

    >>> from symact import check
    >>> check("mu(x)/(1 - mu(x)) == B*c^x given Kannisto(B, c)").verdict
    'proved'
    """

    B: Positive
    c: Ageing

    def force(self, age: Expr) -> Expr:
        B, c = self.args
        return Perks(0, B, c, B).force(age)


class HeligmanPollard(Scheduled):
    """At whole ages, q is A^((x + B)^C) + D exp(-E log(x/F)^2) + G H^x/(1 + G H^x).

    The middle term is 0 at birth, and q is 1 in the year before `omega`.

    >>> from symact import Basis, e_complete, evaluate
    >>> law = HeligmanPollard(0.0005, 0.01, 0.1, 0.001, 10, 20, 0.00005, 1.1)
    >>> round(evaluate(e_complete(0), Basis(law)), 8)
    72.61147869
    """

    A: Positive
    B: NotNegative
    C: Positive
    D: NotNegative
    E: Positive
    F: Positive
    G: Positive
    H: Positive
    omega: Positive = _OMEGA

    has_finite_moments = True

    def rate(self, early: Expr, late: Expr) -> Expr:
        return early + late / (1 + late)

    def schedule(self, entry: Any) -> Schedule:
        A, B, C, D, E, F, G, H, omega = self.args
        hump = when(above(AGE, 0), D * exp(-E * log(AGE / F) ** 2))
        return from_rates(self.rate(A ** ((AGE + B) ** C) + hump, G * H**AGE), S.Zero, omega)


class HeligmanPollardOdds(HeligmanPollard):
    """The form for the odds: q/p is A^((x + B)^C) + D exp(-E log(x/F)^2) + G H^x.

    >>> from symact import Basis, evaluate, q
    >>> evaluate(q(0), Basis(HeligmanPollardOdds(0.2, 1, 1, 0.001, 10, 20, 0.05, 1.1)))
    0.2
    """

    def rate(self, early: Expr, late: Expr) -> Expr:
        return (early + late) / (1 + early + late)


sult = VOCABULARY["sult"] = Makeham(0.00022, 2.7e-6, 1.124)
"""The Standard Ultimate Life Table."""

ilt = VOCABULARY["ilt"] = Makeham(0.0007, 0.00005, 10 ** Rational(1, 25))
"""The law of the Illustrative Life Table, which follows it from age 13."""

RADIXES: dict[Law, tuple[int, Expr]] = {sult: (20, S(RADIX)), ilt: (13, Rational(9680788, 100))}
"""An age and its survivors, for the models that do not count from their first age."""
