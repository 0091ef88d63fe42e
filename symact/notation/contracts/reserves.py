"""Premiums, reserves and what is read off them. Each is one symbol, which asks the model."""

from typing import Any, ClassVar

from sympy import Basic, Expr
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import SymactError
from symact.notation.clock import Foldable
from symact.notation.contracts.protocol import AnyValuable, Valuable, Valuer
from symact.notation.glyph import Glyph
from symact.notation.labels import Name
from symact.notation.named import Duration
from symact.notation.quantity import AtRate


class OfValuable(AtRate, abstract=True):
    c: AnyValuable

    asks: ClassVar[str] = ""  # a method of `Valuer`
    letter: ClassVar[str]
    mark: ClassVar[str] = ""
    follows_time = True

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if not isinstance(c := values["c"], Valuable):
            return values
        if cls.asks and getattr(type(c.definitions), cls.asks) is getattr(Valuer, cls.asks):
            raise SymactError(f"{cls.__name__}: {type(c).__name__} has no method {cls.asks}")
        if values.get("t", 0) is None:
            values["t"] = c.issue
        return c.located(values)

    def usual(self) -> dict[str, Any]:
        return {"t": self.c.issue} if self.defaults.get("t", 0) is None else {}

    def definition(self) -> Expr:
        return getattr(self.c.definitions, self.asks)(self)

    @cached
    def computed(self) -> Expr:
        valuer = self.c.computations if self.asks else None
        return self.defined if valuer is None else getattr(valuer, self.asks)(self)

    def notation(self) -> Glyph:
        return self.c.glyph(self, self.letter, self.mark)


class P(OfValuable, Foldable):
    """The yearly net premium: the benefits' expected present value over that of 1 a year.

    >>> from symact import Basis, evaluate, sult, whole_life
    >>> round(evaluate(P(whole_life(40)), Basis(sult, i=0.05)), 8)
    0.00655872
    """

    asks, letter, rank = "premium", "P", 1

    def folded(self) -> Any:
        return self.c.folded(self)


class AtDuration(OfValuable, abstract=True):
    t: Duration

    def requires(self) -> list[Boolean]:
        return self.c.durations(self.t)

    def is_continuous_where(self) -> list[Basic]:
        return self.c.continuous_at(self.t)


class Prospective(AtDuration, abstract=True):
    def requires(self) -> list[Boolean]:
        return [*super().requires(), *self.c.in_force(self.t)]


class V(Prospective, Foldable):
    """The prospective reserve: future benefits less future premiums, if the status is alive at t.

    It stands just before any premium or survival benefit due at t. For a `Policy` it is the
    reserve in a `state`, by default the first.

    >>> from symact import Basis, endowment, evaluate, sult
    >>> round(evaluate(V(endowment(60, 40), 35), Basis(sult, i=0.05)), 9)
    0.786686938
    """

    state: Name = None

    asks, letter, rank = "reserve", "V", 2

    def folded(self) -> Any:
        return self.c.folded(self)

    def derivative(self) -> Expr | None:
        return self.c.reserve_derivative(self)


class V_retro(AtDuration):
    """The retrospective reserve: past premiums less past benefits, accumulated per survivor.

    >>> from symact import check, endowment, n, t, x
    >>> check(V_retro(endowment(x, n), t), V(endowment(x, n), t)).verdict
    'proved'
    """

    asks, letter, mark = "retrospective_reserve", "V", "ret"


class loss_variance(Prospective):
    """The variance of the loss at t, over the distribution of the time of failure.

    >>> from symact import Basis, ConstantForce, evaluate, whole_life
    >>> policy = whole_life(40, continuous=True)
    >>> evaluate(loss_variance(policy), Basis(ConstantForce(0.02), delta=0.03))
    0.25
    """

    t: Duration = None
    state: Name = None

    asks, letter = "loss_variance", "L"

    def notation(self) -> Glyph:
        return Glyph("Var", inside=(super().notation(),))


class OfPeriod(Prospective, abstract=True):
    state: Name = None

    def requires(self) -> list[Boolean]:
        return [*super().requires(), *self.c.period(self)]


class sum_at_risk(OfPeriod):
    """The net amount at risk in the period from t: the benefit less the reserve at its end.

    A benefit paid earlier counts with its interest, and sums by cause with their mean. For a
    `Policy` it is that of the transition from `state` to the state `to`.

    >>> from symact import V, check, t, whole_life, x
    >>> check(sum_at_risk(whole_life(x), t), 1 - V(whole_life(x), t + 1)).verdict
    'proved'
    """

    to: Name = None

    asks, letter = "sum_at_risk", "R"


class risk_premium(OfPeriod):
    """The cost at t of the period's amount at risk: v q R, or in continuous time the rate mu R.

    >>> from symact import P, check, t, whole_life, x
    >>> c = whole_life(x)
    >>> check(risk_premium(c, t) + savings_premium(c, t), P(c)).verdict
    'proved'
    """

    asks, letter, mark = "risk_premium", "pi", "r"


class savings_premium(OfPeriod):
    """What the reserve needs beyond its interest: v V(t + 1) - V(t), or the rate V' - delta V.

    >>> from symact import V, check, t, v, whole_life, x
    >>> c = whole_life(x)
    >>> check((V(c, t) + savings_premium(c, t))/v, V(c, t + 1)).verdict
    'proved'
    """

    asks, letter, mark = "savings_premium", "pi", "s"
