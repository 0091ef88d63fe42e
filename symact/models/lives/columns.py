"""Counts and central rates for lives with their own model, and exits at one moment."""

from typing import Annotated, Any, ClassVar

from sympy import Add, Basic, Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.models.lives.statuses import OwnLife, cause, life
from symact.models.lives.year import same
from symact.notation.fields import field
from symact.notation.glyph import Glyph
from symact.notation.named import Duration, Kind
from symact.notation.operations import at_most, below, round_down, when
from symact.notation.quantity import Quantity
from symact.notation.symbols import life_table, survival
from symact.notation.symbols.life_table import e_complete
from symact.notation.symbols.payments import dates_of
from symact.notation.symbols.statuses import Failing, Mortal, marks, script
from symact.notation.symbols.survival import p, q, unless_one

Counted = Annotated[
    OwnLife, Kind("a life or one of its causes", lambda w: isinstance(w, life | cause))
]
Rated = Annotated[
    OwnLife, Kind("a life", lambda w: isinstance(w, OwnLife), lambda w: w.conditions())
]


class Column(Quantity, abstract=True):
    letter: ClassVar[str]

    def requires(self) -> list[Boolean]:
        """A count is 0, and no error, at an age that nobody reaches."""
        w = self.w.life
        if w.risk is None:
            return [*w.model.conditions(), at_most(w.model.body.start, w.age)]
        return [*w.risk.conditions(), at_most(w.risk.start, w.age)]

    def notation(self) -> Glyph:
        w, *n = self.args
        return Glyph(self.letter, sub=script(w), sup=marks(w), left_sub=unless_one(*n or [S.One]))


def _leavers(w: Any, n: Expr) -> Expr:
    present = lx(w.life)
    return when(below(S.Zero, present), present * q(w, n))


class lx(Column, overloads=survival.lx):
    """Those present at the age of w; for a cause, those of them who will leave by it."""

    w: Counted

    letter = "ℓ"

    def definition(self) -> Expr:
        return (
            self.w.survivors(False) if isinstance(self.w, life) else lx(self.w.life) * q(self.w, oo)
        )

    @cached
    def computed(self) -> Expr:
        w = self.w
        return w.survivors(True) if isinstance(w, life) else _leavers(w, oo)


class dx(Column, overloads=life_table.dx):
    w: Counted
    term: Duration = field(default=1, alias="n")

    letter = "d"

    def definition(self) -> Expr:
        return lx(self.w.life) * q(self.w, self.term)

    @cached
    def computed(self) -> Expr:
        return _leavers(*self.args)


class mx(Column, overloads=life_table.mx):
    w: Rated
    term: Duration = field(default=1, alias="n")

    letter = "m"

    def definition(self) -> Expr:
        return q(self.w, self.term) / e_complete(self.w.whole, self.term)


def _at_once(w: Basic, t: Expr, early: bool) -> Expr:
    parts = []
    for dates in dates_of(w):
        if dates.early and not early:
            continue
        gap = t - dates.time
        value = when(same(gap, round_down(gap) if dates.yearly else 0), dates.probability(t))
        parts.append(value if dates.early else when(below(S.Zero, t), value))
    return Add(*parts)


class q_exact(Quantity):
    """The probability to fail at exactly the duration t, by any cause or by one.

    >>> from symact import Decrements, evaluate, life
    >>> w = life(58, Decrements({"death": 0}, exits={"retirement": {60: 0.3, 65: 1}}))
    >>> evaluate(q_exact(w, 7))
    0.7
    """

    w: Failing
    t: Duration

    examples = ("q_exact(x, t)",)

    def definition(self) -> Expr:
        return _at_once(self.w, self.t, True)

    def notation(self) -> Glyph:
        w, t = self.args
        return Glyph("q", sub=script(w), sup=marks(w), left_sub=("[", t, "]"))


class p_before(Quantity):
    """The probability to be alive just before the duration t: the left limit of `p`.

    >>> from symact import Decrements, evaluate, life
    >>> w = life(58, Decrements({"death": 0}, exits={"retirement": {60: 0.3, 65: 1}}))
    >>> evaluate(p_before(w, 2)), evaluate(p(w, 2))
    (1.0, 0.7)
    """

    w: Mortal
    t: Duration

    examples = ("p_before(x, t)",)

    def definition(self) -> Expr:
        return p(self.w, self.t) + _at_once(self.w, self.t, False)

    def notation(self) -> Glyph:
        w, t = self.args
        return Glyph("p", sub=script(w), sup=marks(w), left_sub=(t, "-"))
