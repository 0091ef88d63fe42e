"""The survival function, and the probabilities defined from it."""

from sympy import Basic, Eq, Expr, S, oo

from symact.caching import cached
from symact.notation.glyph import Glyph, Script
from symact.notation.named import Age, Duration, Term
from symact.notation.operations import at_most, below, plus, when
from symact.notation.quantity import Quantity
from symact.notation.selection import select
from symact.notation.symbols.statuses import (
    Compound,
    Failing,
    Group,
    Modelled,
    Status,
    certain,
    is_dependent,
    marks,
    modelled,
    script,
    terms,
)

NAMED_SURVIVORS = "l'"  # how the name of a further, unspecified survival function begins
NAMED_CAUSE = "l''"  # and that of one which need not fall to 0


def unless_one(value: Expr) -> Script:
    return () if value == 1 else (value,)


def deferral(defer: Expr) -> Script:
    return () if defer == 0 else (defer, "|")


class lx(Quantity):
    """The survivors at age x: the primitive from which all survival is defined.

    >>> from symact import Basis, evaluate, sult
    >>> round(evaluate(lx(40), Basis(sult)), 1)
    99338.3
    """

    x: Age

    def notation(self) -> Glyph:
        return Glyph("ℓ", sub=self.args)

    def _eval_derivative(self, variable: Expr) -> Expr | None:
        if self.has(select):
            return super()._eval_derivative(variable)
        return lx_prime(*self.args) * self.x.diff(variable)


class lx_prime(Quantity):
    """The derivative of `lx` at age x, from the right at a kink."""

    x: Age

    def notation(self) -> Glyph:
        return Glyph("ℓ", sub=self.args, sup=("′",))


def _together(w: Basic, t: Expr, **options: bool) -> Expr:
    """Dependent lives know how to fail together."""
    return next(life for life in modelled(w) if life.is_dependent).with_others(w, t, **options)


class p(Quantity):
    """The probability to be alive at duration t: for a life, lx(x + t)/lx(x).

    >>> from symact import t, unfold, x
    >>> unfold(p(x, t))
    lx(x + t)/lx(x)
    """

    w: Status
    t: Term = 1

    def definition(self) -> Expr:
        if isinstance(self.w, certain):
            return S.One if self.w.args[0] is oo else when(below(self.t, self.w.args[0]), S.One)
        if isinstance(self.w, Modelled):
            return self.w.alive(self.t, False)
        if is_dependent(self.w):
            return _together(self.w, self.t)
        if isinstance(self.w, Compound):
            return self.w.combine(lambda member: p(member, self.t))
        return S.Zero if self.t is oo else lx(self.w + self.t) / lx(self.w)

    @cached
    def computed(self) -> Expr:
        w, t = self.args
        return w.alive(t, True) if isinstance(w, Modelled) else self.defined

    def notation(self) -> Glyph:
        w, t = self.args
        return Glyph("p", sub=script(w), sup=marks(w), left_sub=unless_one(t))


def reaches(w: Basic, t: Expr) -> Expr:
    """Like `p`, but a term certain that ends at t counts as alive."""
    if not terms(w):
        return p(w, t)
    if isinstance(w, certain):
        return when(at_most(t, w.args[0]), S.One)
    if is_dependent(w):
        return _together(w, t, reaching=True)
    return w.combine(lambda member: reaches(member, t))


class q(Quantity):
    """The probability to fail within t years after `defer` years: p(w, defer) - p(w, defer + t).

    >>> from symact import Basis, DeMoivre, evaluate
    >>> evaluate(q(50, 10, defer=5), Basis(DeMoivre(100)))
    0.2
    """

    w: Failing
    t: Term = 1
    defer: Duration = 0

    def definition(self) -> Expr:
        if (
            isinstance(self.w, Modelled)
            and (own := self.w.failing(self.t, self.defer, False)) is not None
        ):
            return own
        return (1 if self.defer == 0 else p(self.w, self.defer)) - p(
            self.w, plus(self.defer, self.t)
        )

    @cached
    def computed(self) -> Expr:
        w, t, defer = self.args
        own = w.failing(t, defer, True) if isinstance(w, Modelled) else None
        return self.defined if own is None else own

    def notation(self) -> Glyph:
        w, t, defer = self.args
        return Glyph("q", sub=script(w), sup=marks(w), left_sub=deferral(defer) + unless_one(t))


class density(Quantity):
    """The density of the time to failure: -d/dt p(w, t), apart from the end of a term certain.

    >>> from symact import check
    >>> check("density(x, t) == p(x, t)*mu(x + t)").verdict
    'proved'
    """

    w: Failing
    t: Duration

    def definition(self) -> Expr:
        if isinstance(self.w, Modelled):
            return self.w.dying(self.t, False)
        if is_dependent(self.w):
            return _together(self.w, self.t, falling=True)
        if isinstance(self.w, Group):
            return self.w.density(
                lambda member: p(member, self.t), lambda member: density(member, self.t)
            )
        return S.Zero if isinstance(self.w, certain) else -lx_prime(self.w + self.t) / lx(self.w)

    @cached
    def computed(self) -> Expr:
        w, t = self.args
        return w.dying(t, True) if isinstance(w, Modelled) else self.defined

    def notation(self) -> Glyph:
        w, t = self.args
        return Glyph("f", sub=script(w), sup=marks(w), inside=(t,))


def sudden_failures(w: Basic) -> list[tuple[Expr, Expr]]:
    """The ends of the terms certain in `w`, each with the probability that `w` fails just then."""
    ends = terms(w)
    failures = []
    for place, end in enumerate(ends):
        probability = reaches(w, end) - p(w, end)
        for earlier in ends[:place]:
            probability = when(Eq(end, earlier), S.Zero, probability)
        failures.append((end, probability))
    return failures


class mu(Quantity):
    """The force of failure at duration t: -(d/dt p(w, t))/p(w, t), from the right at a kink.

    >>> from symact import Basis, DeMoivre, evaluate
    >>> evaluate(mu(60), Basis(DeMoivre(100)))
    0.025
    """

    w: Failing
    t: Duration = 0

    def definition(self) -> Expr:
        if isinstance(self.w, Compound):
            return density(self.w, self.t) / p(
                self.w.whole if isinstance(self.w, Modelled) else self.w, self.t
            )
        return -lx_prime(self.w + self.t) / lx(self.w + self.t)

    def notation(self) -> Glyph:
        w, t = self.args
        return Glyph("μ", sub=script(w), sup=marks(w), inside=() if t == 0 else (t,))
