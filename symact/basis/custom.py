"""A user's own law: a formula for the force, the survivors or the yearly death rate."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar

from sympy import Basic, Expr, Mul, Piecewise, Pow, S, floor, log, oo, powdenest, real_roots

from symact.basis.integration import accumulated
from symact.basis.pieces import beside, breaks, root, with_plain_breaks
from symact.basis.schedule import Schedule, Scheduled, from_rates
from symact.errors import SymactError
from symact.notation.conditions import AGE
from symact.notation.differentiation import Differentiator
from symact.notation.fields import with_checked_call
from symact.notation.named import Duration, Kind, Term, register
from symact.notation.operations import below, replaced
from symact.syntax.formulas import read_explicit

Formula = Annotated[Any, Kind("a formula in the age x", read=read_explicit)]
_MOST_DEGREE = 6


class _Custom(Scheduled, abstract=True):
    formula: Formula
    omega: Term
    start: Duration

    keyword: ClassVar[str]
    is_sure = False

    def requires(self) -> list[Any]:
        return [below(self.start, self.omega)]

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        formula, omega, start = self.args
        keywords = {self.keyword: formula} | ({} if omega is oo else {"omega": omega})
        return "CustomLaw", [], keywords | ({"start": start} if start != 0 else {})

    def _with_breaks(self, hazard: Expr, force: Expr) -> Schedule:
        _, omega, start = self.args
        return Schedule(hazard, force, start, omega, breaks(force, AGE), force.has(floor(AGE)))


class _ByForce(_Custom, hidden=True):
    keyword = "mu"

    def schedule(self, entry: Any) -> Schedule:
        force = with_plain_breaks(self.formula, AGE)
        return self._with_breaks(accumulated(force, AGE, self.start, AGE), force)


class _BySurvivors(_Custom, hidden=True):
    keyword = "lx"

    @property
    def radix(self) -> Expr:
        return replaced(with_plain_breaks(self.formula, AGE), {AGE: self.start})

    def schedule(self, entry: Any) -> Schedule:
        survivors = with_plain_breaks(self.formula, AGE)
        force = -Differentiator({AGE: S.One})(survivors) / survivors
        return self._with_breaks(-_logarithm(survivors), force)


class _ByRate(_Custom, hidden=True):
    keyword = "q"

    def schedule(self, entry: Any) -> Schedule:
        return from_rates(self.formula, self.start, self.omega)


def _logarithm(survivors: Expr) -> Expr:
    """An exponential comes out whole, since at old ages it is too small for a float."""
    powers = [factor.as_base_exp() for factor in Mul.make_args(survivors)]
    plain = Mul(*(base**power for base, power in powers if not base.is_positive))
    return sum(log(base) * power for base, power in powers if base.is_positive) + log(plain)


@register
@with_checked_call
def CustomLaw(
    *, mu: Any = None, lx: Any = None, q: Any = None, omega: Any = None, start: Any = 0
) -> Any:
    """A law from one formula in the age x: the force `mu`, the survivors `lx` or the rate `q`.

    It may be piecewise, and other names in it are parameters. It holds from the age `start` up
    to `omega`, which by default is where a polynomial factor takes survival to 0. A formula for
    q holds at whole ages, and its first value of 1 or more ends the table.

    >>> from symact import Basis, e_complete, evaluate, p
    >>> evaluate(e_complete(40), Basis(CustomLaw(lx="sqrt(100 - x)")))
    40.0
    >>> steps = CustomLaw(mu="Piecewise((0.01, x < 50), (0.03, True))")
    >>> round(evaluate(p(45, 10), Basis(steps)), 8)
    0.81873075
    """
    pairs = ((_ByForce, mu), (_BySurvivors, lx), (_ByRate, q))
    given = [(kind, read_explicit(value)) for kind, value in pairs if value is not None]
    if len(given) != 1:
        raise SymactError("CustomLaw: give one of mu, lx and q")
    kind, formula = given[0]
    law = kind(formula, oo if omega is None else omega, start)
    if not formula.has(AGE) and {str(name) for name in formula.free_symbols} & {"t", "y", "age"}:
        raise SymactError("CustomLaw: write the age as x")
    if omega is not None or kind is _ByRate:
        return law
    ends = _ends(with_plain_breaks(formula, AGE), 1 if kind is _BySurvivors else -1)
    later = [end for end in ends if not (end - law.start).is_nonpositive]
    if len(later) > 1 and not all(end.is_number for end in later):
        raise SymactError("CustomLaw: say with omega= where survival ends")
    return kind(formula, min(later, default=oo), start)


def _ends(formula: Expr, sign: int) -> Iterator[Expr]:
    """The zeros, or for sign -1 the poles, of the last piece that is not 0."""
    places = sorted(breaks(formula, AGE), key=lambda p: p if p.is_number else 0)
    last = formula
    for place in places:
        if (following := beside(last, AGE, place, after=True)) == 0 and sign > 0:
            yield place
            return
        last = last if isinstance(following, Piecewise) and not following.has(AGE) else following
    terms = last.args if sign < 0 and last.is_Add else [last]
    for base, power in (f.as_base_exp() for term in terms for f in Mul.make_args(term)):
        if base.has(AGE) and power.could_extract_minus_sign() == (sign < 0):
            found = _zeros(base)
            yield from (z for z in found if not places or not (z - places[-1]).is_negative)


def _zeros(base: Expr) -> list[Expr]:
    derivative = Differentiator({AGE: S.One})(base)
    if not derivative.has(AGE):
        falling = derivative.could_extract_minus_sign()
        return [-replaced(base, {AGE: S.Zero}) / derivative] if falling else []
    level, moving = base.as_independent(AGE, as_Add=True)
    size, power = moving.as_coeff_exponent(AGE)
    if power != 0 and not size.has(AGE) and size.could_extract_minus_sign():
        return [powdenest(Pow(-level / size, 1 / power), force=True)]
    if base.free_symbols == {AGE} and base.is_polynomial(AGE):
        small = all(part.exp <= _MOST_DEGREE for part in base.atoms(Pow) if part.has(AGE))
        return [z for z in real_roots(base.as_poly(AGE)) if z.is_Rational] if small else []
    return [found[0]] if (found := root(base, AGE)) else []
