"""Fractional-age assumptions: survival within a year, given survival over the whole year."""

from sympy import Expr

from symact.notation.conditions import FractionalAge
from symact.notation.named import VOCABULARY


class UniformDeaths(FractionalAge):
    """`udd`: deaths fall evenly over each year of age, so q(x, s) = s q(x).

    >>> from symact import check
    >>> check("Abar(x) == i/delta*A(x)", given=udd).verdict
    'proved'
    """

    name = "udd"
    allows_certain_death = True

    def survival(self, p: Expr, s: Expr) -> Expr:
        return 1 - s + s * p


class ConstantWithinYear(FractionalAge):
    """`constant_force`: the force is level within each year of age, so p(x, s) = p(x)^s.

    >>> from symact import check
    >>> check("p(x, 1/2)^2 == p(x)", given=constant_force).verdict
    'proved'
    """

    name = "constant_force"

    def survival(self, p: Expr, s: Expr) -> Expr:
        return p**s


class Balducci(FractionalAge):
    """`balducci`: 1/lx is linear within each year of age, so q(x + s, 1 - s) = (1 - s) q(x).

    >>> from symact import check
    >>> check("q(x + 1/4, 3/4) == 3/4*q(x)", given=balducci).verdict
    'proved'
    """

    name = "balducci"

    def survival(self, p: Expr, s: Expr) -> Expr:
        return p / (p + s * (1 - p))


class KingKarup(FractionalAge):
    """`king_karup`: lx is the cubic whose derivative at a whole x is (lx(x + 1) - lx(x - 1))/2.

    >>> from symact import check
    >>> check("mu(x + 1) == mu_estimate(x + 1)", given=king_karup).verdict
    'proved'
    """

    name = "king_karup"
    uses_neighbours = True

    def within(self, p: Expr, s: Expr, before: Expr, after: Expr) -> Expr:
        q = 1 - p
        return 1 - s * q - s * (1 - s) * ((1 - s) * (before - q) - s * (after - q)) / 2


udd, constant_force, balducci = UniformDeaths(), ConstantWithinYear(), Balducci()
king_karup = KingKarup()
VOCABULARY.update({each.name: each for each in (udd, constant_force, balducci, king_karup)})
