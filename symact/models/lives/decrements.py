"""The multiple-decrement model."""

from dataclasses import KW_ONLY, InitVar
from functools import reduce
from typing import Any

from sympy import Add, Expr, Mul, S, oo
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import SymactError
from symact.models.lives.reading import read_model
from symact.models.lives.risks import Body, Competing, Unspecified, risk_of, within
from symact.models.lives.yearly import Yearly
from symact.notation.clock import Model
from symact.notation.conditions import RADIX
from symact.notation.fields import field
from symact.notation.labels import Label
from symact.notation.named import Part
from symact.notation.operations import at_least, at_most, below, smaller, when
from symact.notation.variables import x
from symact.syntax.formulas import Shown

Exit = tuple[Label, Expr, Expr]  # a cause, an exact age, and the share of those present who leave


class Decrements(Model):
    """Several causes of exit. `life(x, model)` is a status; `cause` and `alone` pick one cause.

    Give one mapping by cause: `forces`, dependent yearly rates `q`, associated `single` rates, or
    counts (`dx` with `lx`, or `lx` alone for those who will leave by each cause). A value is a
    formula in the age x, a law, or a list from the age `start` on. A list of names in place of
    `forces` leaves them unspecified. `within` is "udd" (in the multiple table), "udd_single" or
    "constant_force". `timing` confines a cause to one moment of each year. `exits` maps a cause
    and an exact age to the share who leave then, or in a table of counts to their number.

    >>> from symact import cause, evaluate, life, q
    >>> model = Decrements(single={"death": 0.05, "lapse": 0.02}, within="udd_single")
    >>> evaluate(q(cause(life(40, model), "death")))
    0.0495
    """

    forces: InitVar[Any] = None
    _: KW_ONLY
    q: InitVar[Any] = None
    single_rates: InitVar[Any] = field(default=None, alias="single")
    dx: InitVar[Any] = None
    kind: Part = field(init=False)  # "forces", "q" or "single"
    given: Part = field(init=False)  # pairs of a cause and its force or rates
    radix: Part = field(default=None, alias="lx")
    start: Part = None
    within: Part = None
    timing: Part = None
    exact_exits: Part = field(default=None, alias="exits")
    rest: InitVar[Any] = None

    @classmethod
    def read_call(cls, values: dict[str, Any]) -> dict[str, Any]:
        given = {key: values[key] for key in ("forces", "q", "single", "dx", "lx")}
        options = (values[key] for key in ("start", "within", "timing", "exits", "rest"))
        try:
            return read_model(given, *options)
        except SymactError as error:
            raise SymactError(f"Decrements: {error}") from None

    def validate(self) -> None:
        _ = self.body  # it refuses rates that are no probabilities

    @property
    def causes(self) -> tuple[str, ...]:
        """The names of the causes, in the order given."""
        return tuple(name.name for name, _ in self.given)

    @cached
    def body(self) -> Body:
        kind, given, _, start, spread, timing, _ = self.args
        if kind.name == "forces":
            return Competing({name: risk_of(force, name) for name, force in given}, start)
        moments = dict(timing.args)
        return Yearly(dict(given.args), start, kind.name == "q", spread.name, moments)

    def label(self, name: Any) -> Label:
        if (found := Label(name)).name not in self.causes:
            known = ", ".join(self.causes)
            raise SymactError(f"the model has no cause {found}; its causes are {known}")
        return found

    def exits(self, only: Label | None = None) -> list[Exit]:
        return [(name, age, share) for name, age, share in self.exact_exits if only in (None, name)]

    def limit(self, only: Label | None = None) -> Expr:
        """The exact age at which all who are left go."""
        return reduce(smaller, (age for _, age, share in self.exits(only) if share == 1), oo)

    def is_sure(self, only: Label | None) -> bool:
        if self.limit(only) is not oo or only is None:
            return self.limit(only) is not oo or self.body.is_sure
        return isinstance(self.body, Competing) and self.body.risks[only].is_sure

    def spared(self, age: Expr, later: Expr, only: Label | None, left: bool = False) -> Expr:
        """Survival through the exits at exact ages; if `left`, not those at `later`."""
        order = below if left else at_most
        return Mul(
            *(
                when(below(age, at), when(order(at, later), 1 - share, S.One), S.One)
                for _, at, share in self.exits(only)
            )
        )

    def drop(self, age: Expr, place: int, only: Label | None) -> Expr:
        """The probability to go at one of the exits, if nothing but they took anybody."""
        exits = self.exits(only)
        _, at, share = exits[place]
        factors = (
            when(
                below(age, other),
                when((at_most if n < place else below)(other, at), 1 - gone, S.One),
                S.One,
            )
            for n, (_, other, gone) in enumerate(exits)
            if n != place
        )
        return Mul(share, *factors)

    def survival(self, age: Expr, later: Expr, only: Label | None, checked: bool) -> Expr:
        value = self.body.survival(age, later, only, checked) * self.spared(age, later, only)
        return when(below(later, self.limit(only)), value)

    def density(self, age: Expr, later: Expr, by: Label, alone: bool, checked: bool) -> Expr:
        only = by if alone else None
        value = self.body.density(age, later, by, alone, checked) * self.spared(age, later, only)
        return when(below(later, self.limit(only)), value)

    def leaving(self, age: Expr, low: Expr, high: Expr, by: Label, checked: bool) -> Expr | None:
        """From a yearly table, the probability to leave by one cause between two ages."""
        if not isinstance(body := self.body, Yearly):
            return None
        low, high = smaller(low, self.limit()), smaller(high, self.limit())
        parts = [self.spared(age, high, None) * body.leaving(age, low, high, by, checked)]
        for place, (name, at, _) in enumerate(self.exits()):
            # Those who go at an exact age were exposed until then.
            value = body.leaving(age, low, at, by, checked)
            value += body.survival(age, at, None, checked) if name == by else 0
            value *= self.drop(age, place, None)
            parts.append(when(below(low, at), when(at_most(at, high), value)))
        return Add(*parts)

    def conditions(self) -> list[Boolean]:
        shares = (
            c for *_, share in self.exits() for c in (at_least(share, 0), at_most(share, S.One))
        )
        return [*self.body.conditions(), *shares]

    def ages(self, age: Expr, only: Label | None) -> list[Boolean]:
        """What it takes for a life of this age to be in the model."""
        risks = self.body.risks if isinstance(self.body, Competing) else {}
        acting = (risk for name, risk in risks.items() if only in (None, name))
        own = (c for risk in acting for c in within(risk, age))
        return [*within(self.body, age), *own, below(age, self.limit(only))]

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        kind, given, radix, start, spread, timing, exits = self.args
        first: Any = dict(given.args)
        if all(isinstance(value, Unspecified) for value in first.values()):
            first = tuple(first)
        dated: dict[Label, dict[Expr, Expr]] = {}
        for name, age, share in exits:
            dated.setdefault(name, {})[age] = share
        usual = "udd_single" if timing else "udd"
        options = {
            kind.name: first,
            "lx": None if radix == RADIX else radix,
            "start": start if start != 0 else None,
            "within": spread if spread.name != usual else None,
            "timing": dict(timing.args) or None,
            "exits": dated or None,
        }
        keywords = {key: Shown(value, x) for key, value in options.items() if value is not None}
        return "Decrements", [keywords.pop("forces")] if "forces" in keywords else [], keywords
