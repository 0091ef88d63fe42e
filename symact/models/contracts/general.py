"""A contract with any benefits and any pattern of premiums."""

from dataclasses import replace
from typing import Annotated, Any

from sympy import Basic, Expr, Product, S, Tuple, oo
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.models.contracts.amounts import (
    Amount,
    At,
    ByCause,
    Single,
    Sums,
    by_cause,
    cover,
    read_amount,
    shown,
    stream,
)
from symact.notation.conditions import Frequency, on_grid
from symact.notation.contracts.legs import Cover, Leg, Maturity, Stream, Valuation, scaled
from symact.notation.contracts.reserves import V
from symact.notation.contracts.standard import StandardContract
from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.named import Duration, Kind, Term
from symact.notation.operations import at_most, bound, replaced, round_down, smaller
from symact.notation.symbols.payments import Window, Worth, dates_of
from symact.notation.symbols.statuses import Mortal
from symact.notation.symbols.survival import p, q
from symact.notation.variables import fresh, i, t

Title = Annotated[
    Basic,
    Kind(
        "a name",
        lambda name: True,
        read=lambda name: S.false if name is None or name is S.false else Label(name),
    ),
]


class _AtAttainedAge(Cover):
    """Cover on one life, with its survival as a factor that a weight 1/p cancels.

    Without a term such a sum runs on long after the probability to be alive is too small to hold.
    """

    def expected(self, valuation: Valuation, window: Window) -> Expr:
        found, age = super().expected(valuation, window), valuation.w
        deaths = (each for each in found.atoms(q) if each.args[0] == age and each.args[2] != 0)
        return replaced(
            found, {e: p(age, e.args[2]) * q(age + e.args[2], e.args[1]) for e in deaths}
        )


class contract(StandardContract):
    """Pays `death` on failure and `annuity` a year from `defer` to n, and `maturity` at n.

    An amount is a formula in the time t at which it is paid, or a list by policy year whose last
    value goes on. `death` may map causes to amounts. `premiums` is the pattern that `P`
    multiplies. A failure in the first `reserve_years` also pays `reserve` times the reserve.

    >>> from symact import Basis, ConstantForce, P, evaluate
    >>> c = contract(40, death="1000*exp(0.03*t)", premiums="exp(0.02*t)", continuous=True)
    >>> evaluate(P(c), Basis(ConstantForce(0.01), delta=0.06))
    12.5
    """

    @staticmethod
    def parameters(
        w: Mortal,
        n: Term = None,
        *,
        death: Sums = S.Zero,
        maturity: Single = S.Zero,
        annuity: Amount = S.Zero,
        defer: Duration = S.Zero,
        premiums: Amount = S.One,
        reserve: Expr = S.Zero,
        reserve_years: Term = oo,
        name: Title = None,
        pay: Term = None,
        benefit_m: Frequency = S.One,
        premium_m: Frequency = S.One,
    ) -> None: ...

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        values |= {key: read_amount(values[key]) for key in ("death", "annuity")}
        amounts = [amount for _, amount in by_cause(values["death"])] + [values["annuity"]]
        if values["n"] is None:
            values["n"] = max((len(a) for a in amounts if isinstance(a, Tuple)), default=oo)
        if values["pay"] is None and values["defer"] != 0:
            values["pay"] = values["defer"]
        if values["maturity"] != 0 and values["n"] == oo:
            raise SymactError("contract: a maturity benefit needs a finite term n")
        if t in getattr(values["reserve"], "free_symbols", ()):
            raise SymactError("contract: the share of the reserve cannot depend on t")
        if isinstance(values["death"], ByCause):
            known = getattr(values["w"], "causes", {})
            if unknown := [name for name, _ in values["death"] if name not in known]:
                raise SymactError(f"contract: the status has no cause {unknown[0]}")
        return super().complete(values)

    @property
    def usual_pay(self) -> Expr:
        return self.term if self.arguments["defer"] == 0 else self.arguments["defer"]

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        name, positional, keywords = super().call()
        if keywords["name"] is S.false:
            del keywords["name"]
        if self.term is oo and not any(isinstance(value, Tuple) for value in keywords.values()):
            positional.pop()
        return name, positional, {key: shown(value) for key, value in keywords.items()}

    def end(self) -> Expr:
        return self.term

    def requires(self) -> list[Boolean]:
        return [*super().requires(), at_most(self.arguments["defer"], self.term)]

    def durations(self, t: Expr) -> list[Boolean]:
        return [] if self.arguments["reserve"] == 0 else on_grid(t, self.benefit_m)

    def _stated(self) -> list[Leg]:
        given = self.arguments
        span = given["defer"], self.term, self.benefit_m
        covers = [cover(*span, amount, cause) for cause, amount in by_cause(given["death"])]
        legs: list[Leg] = [
            *covers,
            stream(*span, given["annuity"]),
            Maturity(self.term, At(given["maturity"])(self.term)),
        ]
        return [leg for leg in legs if leg.size != 0]

    def benefits(self, rate: Expr = i) -> list[Leg]:
        if (share := self.arguments["reserve"]) == 0:
            return self._stated()
        end = smaller(self.term, self.arguments["reserve_years"])
        held = Cover(S.Zero, end, self.benefit_m, share, lambda time: V(self, time, rate=rate))
        return [*self._stated(), held]

    def premiums(self) -> Stream:
        return stream(S.Zero, self.pay, self.premium_m, self.arguments["premiums"])

    def _weight(self, time: Expr) -> Expr:
        """Those who hold a reserve at a time on the grid, for each survivor.

        A failure that is paid a share of the reserve leaves that share in the fund's books, just
        as if that share of the life had survived.
        """
        w, m, share = self.status, self.benefit_m, self.arguments["reserve"]
        time = smaller(time, self.arguments["reserve_years"])
        if time == 0:
            return S.One
        if share == 1 or m is oo:
            if share != 1 and dates_of(w):
                raise SymactError(
                    "with exits at fixed moments, pay the whole reserve or pay it yearly"
                )
            return p(w, time) ** -share
        k = fresh("jhk", self, time)
        return bound(
            Product, 1 - share + share * p(w, k / m) / p(w, (k + 1) / m), (k, 0, m * time - 1)
        )

    def _weighted(self, leg: Any) -> Any:
        m = self.benefit_m
        if isinstance(leg, Maturity):
            return scaled(leg, self._weight(leg.end))

        def amount(time: Expr) -> Expr:
            begun = time - 1 / m if isinstance(leg, Cover) else time
            begun = begun if m is oo or leg.m == m else round_down(m * time) / m
            return leg.amount(time) * self._weight(begun)

        if isinstance(leg, Cover) and self.term is oo and isinstance(self.status, Expr):
            leg = _AtAttainedAge(**vars(leg))
        return replace(leg, amount=amount)

    def without_reserve(self, rate: Expr) -> tuple[list[Leg], Stream, Worth] | None:
        if self.arguments["reserve"] == 0:
            return None
        return (
            list(map(self._weighted, self._stated())),
            self._weighted(self.premiums()),
            self._weight,
        )

    def benefit_notation(self) -> Glyph:
        name = self.arguments["name"]
        return Glyph("A", sub=() if name is S.false else (name,))
