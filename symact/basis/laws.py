"""Mortality laws. Each states its survival function once, for proofs and numbers alike."""

from sympy import Expr, S, exp, log
from sympy.logic.boolalg import Boolean

from symact.notation.conditions import Law
from symact.notation.named import VOCABULARY, Positive
from symact.notation.operations import above, at_least


class _Classical(Law, abstract=True):
    has_finite_moments = True


class ConstantForce(_Classical):
    """The force of mortality is mu0 at every age.

    >>> from symact import Basis, e_complete, evaluate
    >>> evaluate(e_complete(30), Basis(ConstantForce(0.02)))
    50.0
    """

    @staticmethod
    def parameters(mu0: Positive) -> None: ...

    def survival(self, age: Expr) -> Expr:
        return exp(-self.args[0] * age)


class DeMoivre(_Classical):
    """lx(x) is proportional to (omega - x)^power, and 0 from the limiting age omega on.

    >>> from symact import Basis, e_complete, evaluate
    >>> evaluate(e_complete(40), Basis(DeMoivre(100, 2)))
    20.0
    """

    @staticmethod
    def parameters(omega: Positive, power: Positive = S.One) -> None: ...

    def survival(self, age: Expr) -> Expr:
        omega, power = self.args
        return (1 - age / omega) ** power

    @property
    def limiting_age(self) -> Expr:
        return self.args[0]


def _ageing(B: Expr, c: Expr, age: Expr) -> Expr:
    return B * (c**age - 1) / log(c)


class Gompertz(_Classical):
    """The force of mortality is B c^x, with B > 0 and c > 1.

    >>> from symact import check
    >>> check("mu(x) == B*c^x given Gompertz(B, c)").verdict
    'proved'
    """

    @staticmethod
    def parameters(B: Positive, c: Expr) -> None: ...

    def requires(self) -> list[Boolean]:
        return [above(self.args[1], 1)]

    def survival(self, age: Expr) -> Expr:
        B, c = self.args
        return exp(-_ageing(B, c, age))


class Makeham(_Classical):
    """The force of mortality is A + B c^x, with B > 0, c > 1 and A >= -B.

    >>> from symact import Basis, evaluate, q
    >>> round(evaluate(q(40), Basis(Makeham(0.00022, 2.7e-6, 1.124))), 6)
    0.000527
    """

    @staticmethod
    def parameters(A: Expr, B: Positive, c: Expr) -> None: ...

    def requires(self) -> list[Boolean]:
        A, B, c = self.args
        return [above(c, 1), at_least(A + B, 0)]

    def survival(self, age: Expr) -> Expr:
        A, B, c = self.args
        return exp(-A * age - _ageing(B, c, age))


sult = VOCABULARY["sult"] = Makeham(0.00022, 2.7e-6, 1.124)
"""The Standard Ultimate Life Table."""

RADIX = 100_000
RADIX_AGES = {sult: 20}  # where lx is the radix, if not at birth
