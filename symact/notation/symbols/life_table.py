"""Life table functions and expectations of life."""

from typing import Annotated, Any, ClassVar

from sympy import Add, Expr, Integral, Mul, S, finite_diff_weights, ilcm, oo
from sympy.logic.boolalg import Boolean

from symact.notation.conditions import on_grid
from symact.notation.fields import field
from symact.notation.glyph import Glyph
from symact.notation.named import Age, Duration, Kind, Term
from symact.notation.quantity import Quantity
from symact.notation.selection import age_conditions
from symact.notation.symbols.payments import Window, annuity
from symact.notation.symbols.present_value import with_term
from symact.notation.symbols.statuses import Status, terms
from symact.notation.symbols.survival import lx, unless_one
from symact.notation.variables import fresh

_THREE = S(3)
Points = Annotated[Any, Kind("3 or 5", lambda points: points in (3, 5))]


class Column(Quantity, abstract=True):
    x: Age
    term: Duration = field(default=1, alias="n")

    letter: ClassVar[str]

    def notation(self) -> Glyph:
        x, n = self.args
        return Glyph(self.letter, sub=(x,), left_sub=unless_one(n))


class dx(Column):
    """Deaths between ages x and x + n.

    >>> from symact import unfold, x
    >>> unfold(dx(x))
    lx(x) - lx(x + 1)
    """

    letter = "d"

    def definition(self) -> Expr:
        return lx(self.x) - lx(self.x + self.term)


def _years_lived(x: Expr, n: Expr) -> Expr:
    t = fresh("tsu", x, n)
    return Integral(lx(x + t), (t, 0, n))


class Lx(Column):
    """Years lived between ages x and x + n.

    >>> from symact import unfold, x
    >>> unfold(Lx(x))
    Integral(lx(x + t), (t, 0, 1))
    """

    letter = "L"

    def definition(self) -> Expr:
        return _years_lived(self.x, self.term)


class mx(Column):
    """The central death rate.

    >>> from symact import unfold, x
    >>> unfold(mx(x), deep=False)
    dx(x)/Lx(x)
    """

    letter = "m"

    def definition(self) -> Expr:
        return dx(self.x, self.term) / Lx(self.x, self.term)


class Tx(Quantity):
    """Years lived beyond age x.

    >>> from symact import unfold, x
    >>> unfold(Tx(x))
    Integral(lx(x + t), (t, 0, oo))
    """

    x: Age

    def definition(self) -> Expr:
        return _years_lived(self.x, oo)

    def notation(self) -> Glyph:
        return Glyph("T", sub=self.args)


class mu_estimate(Quantity):
    """The force of mortality from the survivors at 3 or 5 whole steps around x.

    It is exact where lx is a polynomial of degree below `points`.

    >>> from symact import unfold, x
    >>> unfold(mu_estimate(x))
    (lx(x - 1) - lx(x + 1))/(2*lx(x))
    """

    x: Age
    points: Points = _THREE

    def definition(self) -> Expr:
        steps = list(range(-(int(self.points) // 2), int(self.points) // 2 + 1))
        weights = finite_diff_weights(1, steps, 0)[1][-1]
        scale = ilcm(*(weight.q for weight in weights))
        fall = Add(
            *(-scale * w * lx(self.x + step) for w, step in zip(weights, steps, strict=True))
        )
        return Mul(fall, 1 / (scale * lx(self.x)))

    def requires(self) -> list[Boolean]:
        x, points = self.args
        return age_conditions(x - points // 2)

    def notation(self) -> Glyph:
        x, points = self.args
        return Glyph("μ", sub=(x,), sup=("[", points, "]"))


class e_curtate(Quantity):
    """The expected number of whole years lived within the next n.

    >>> from symact import unfold, x
    >>> unfold(e_curtate(x), deep=False)
    Sum(p(x, k), (k, 1, oo))
    """

    w: Status
    term: Term = field(default=oo, alias="n")

    def definition(self) -> Expr:
        return annuity(
            self.w,
            Window(S.Zero, self.term, S.One, (self.w, self.term)),
            lambda time: S.One,
            arrears=True,
        )

    def requires(self) -> list[Boolean]:
        w, n = self.args
        return [c for length in (n, *terms(w)) for c in on_grid(length, S.One)]

    def notation(self) -> Glyph:
        return Glyph("e", sub=with_term(*self.args))


class e_complete(Quantity):
    """The expected time lived within the next n years.

    >>> from symact import unfold, x
    >>> unfold(e_complete(x), deep=False)
    Integral(p(x, t), (t, 0, oo))
    """

    w: Status
    term: Term = field(default=oo, alias="n")

    def definition(self) -> Expr:
        return annuity(
            self.w, Window(S.Zero, self.term, oo, (self.w, self.term)), lambda time: S.One
        )

    def notation(self) -> Glyph:
        return Glyph("e", "ring", sub=with_term(*self.args))
