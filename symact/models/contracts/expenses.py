"""A contract with expenses, with a stated premium, or with modified premiums."""

from dataclasses import replace
from typing import Annotated, Any

from sympy import Basic, Expr, S, oo
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.models.contracts.amounts import Amount, At, Single, cover, shown, stream
from symact.notation.contracts.combination import combined
from symact.notation.contracts.legs import Cover, Leg, Maturity, Stream, future, past, scaled
from symact.notation.contracts.reserves import P, Prospective, per_survivor, valuation_of
from symact.notation.contracts.standard import AnyContract, Contract
from symact.notation.glyph import Glyph, Script
from symact.notation.named import Duration, Kind, Rate
from symact.notation.operations import below, larger, smaller
from symact.notation.variables import i


class Changed(Contract, abstract=True):
    """The contract `args[0]`, but for what a subclass says."""

    status = property(lambda self: self.args[0].status)
    term = property(lambda self: self.args[0].term)
    pay = property(lambda self: self.args[0].pay)
    premium_m = property(lambda self: self.args[0].premium_m)

    def benefits(self, rate: Expr = i) -> list[Leg]:
        return self.args[0].benefits(rate)

    def premiums(self) -> Stream:
        return self.args[0].premiums()

    def loadings(self) -> list[Leg]:
        return self.args[0].loadings()

    def end(self) -> Expr:
        return self.args[0].end()

    def durations(self, t: Expr) -> list[Boolean]:
        return self.args[0].durations(t)

    def benefit_notation(self) -> Glyph:
        return self.args[0].benefit_notation()

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        name, positional, keywords = super().call()
        return name, positional, {key: shown(value) for key, value in keywords.items()}

    def _balancing(self, rate: Expr, t: Expr, extra: Expr = S.Zero) -> Expr:
        """The premium from t on that meets the benefits from t on, and `extra` at issue."""
        valuation = valuation_of(self, rate)
        kept = self.premiums().future(valuation, t) - future(self.loadings(), valuation, t)
        return (future(self.benefits(rate), valuation, t) + extra) / kept


class with_premium(Changed):
    """The contract at a stated yearly premium, in place of the one that equivalence gives.

    >>> from symact import A, V, adue, check, whole_life, x
    >>> check(V(with_premium(whole_life(x), 0.02), 0), A(x) - 0.02*adue(x)).verdict
    'proved'
    """

    @staticmethod
    def parameters(c: AnyContract, premium: Expr) -> None: ...

    def stated_premium(self, rate: Expr) -> Expr:
        return self.args[1]

    def marks(self) -> Script:
        return (*self.args[0].marks(), "*")


def _promised(c: Contract, rate: Expr) -> list[Leg]:
    """The benefits, without any expenses."""
    if isinstance(c, combined):
        return [scaled(leg, size) for part, size in c.parts for leg in _promised(part, rate)]
    return _promised(c.args[0], rate) if isinstance(c, Changed) else c.benefits(rate)


class with_expenses(Changed):
    """The contract with its expenses: its `P` is the gross premium, and its `V` the gross reserve.

    `initial` is paid at issue and `settlement` with each claim or maturity. `yearly` and `per_sum`
    (for each unit insured) fall at the start of every year of the term, or flow if the premiums
    do. `per_premium` is a share. For these three, (a, b) is a in the first year and b afterwards.

    >>> from symact import P, check, whole_life, x
    >>> gross = with_expenses(whole_life(x), per_premium=0.2)
    >>> check(P(gross), 1.25*P(whole_life(x))).verdict
    'proved'
    """

    premium_letter = "G"

    @staticmethod
    def parameters(
        c: AnyContract,
        *,
        initial: Single = S.Zero,
        yearly: Amount = S.Zero,
        per_premium: Amount = S.Zero,
        per_sum: Amount = S.Zero,
        settlement: Single = S.Zero,
    ) -> None: ...

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if isinstance(values["c"], Basic) and values["c"].has(with_premium):
            raise SymactError("with_expenses: state the gross premium last, with with_premium")
        if isinstance(values["c"], Basic) and values["c"].has(zillmer, full_preliminary_term):
            raise SymactError("with_expenses: add the expenses first, and then modify the reserve")
        return values

    def marks(self) -> Script:
        return ("g",)

    @property
    def _m(self) -> Expr:
        return oo if self.premium_m is oo else S.One

    def _per_sum(self, leg: Leg) -> Stream:
        """A sum counts from issue, even if its cover is deferred."""
        share = At(self.arguments["per_sum"])

        def insured(time: Expr) -> Expr:
            if isinstance(leg, Maturity):
                return leg.size
            time = larger(time, leg.start)
            return leg.insured(time) if isinstance(leg, Cover) else leg.size * leg.amount(time)

        return Stream(S.Zero, leg.end, self._m, amount=lambda time: share(time) * insured(time))

    def _on_sums(self, legs: list[Leg]) -> list[Leg]:
        if self.arguments["per_sum"] == 0:
            return []
        covers = [leg for leg in legs if isinstance(leg, Cover)]
        if any(leg.cause is not None for leg in covers):
            raise SymactError("per_sum needs one sum insured; with sums by cause, use yearly")
        return list(map(self._per_sum, covers or legs))

    def _on_claims(self, legs: list[Leg]) -> list[Leg]:
        """Covers that overlap make one claim, so each is charged only where no earlier one is."""
        cost, found = self.arguments["settlement"], list[Leg]()
        covers = [leg for leg in legs if isinstance(leg, Cover)]
        if cost != 0 and len({leg.cause is None for leg in covers}) > 1:
            raise SymactError("settlement needs all the sums by cause, or none")
        for place, leg in enumerate(covers):
            spans = [(leg.start, leg.end)]
            for other in (o for o in covers[:place] if o.cause == leg.cause):
                before = [(a, larger(a, smaller(b, other.start))) for a, b in spans]
                after = [(smaller(b, larger(a, other.end)), b) for a, b in spans]
                spans = [(a, b) for a, b in before + after if a != b and a is not oo]
            found += [cover(a, b, leg.m, cost, leg.cause) for a, b in spans]
        ends = dict.fromkeys(leg.end for leg in legs if isinstance(leg, Maturity))
        return found + [Maturity(end, At(cost)(end)) for end in ends]

    def expenses(self, rate: Expr) -> list[Leg]:
        """All but the shares of the premium."""
        given, legs = self.arguments, _promised(self, rate)
        fixed: list[Leg] = [
            Maturity(S.Zero, At(given["initial"])(S.Zero)),
            stream(S.Zero, self.end(), self._m, given["yearly"]),
        ]
        return [
            leg for leg in (*fixed, *self._on_sums(legs), *self._on_claims(legs)) if leg.size != 0
        ]

    def benefits(self, rate: Expr = i) -> list[Leg]:
        return [*super().benefits(rate), *self.expenses(rate)]

    def shares(self) -> list[Leg]:
        share, pattern = self.arguments["per_premium"], self.premiums()
        if isinstance(share, Expr):
            return [] if share == 0 else [scaled(pattern, share)]
        return [replace(pattern, amount=lambda time: At(share)(time) * pattern.amount(time))]

    def loadings(self) -> list[Leg]:
        return [*super().loadings(), *self.shares()]


Gross = Annotated[
    with_expenses,
    Kind(
        "a contract with_expenses", lambda c: isinstance(c, with_expenses), lambda c: c.conditions()
    ),
]


class expense_reserve(Prospective):
    """Future expenses, less the future excess of the gross premium over the net one.

    >>> from symact import V, check, t, whole_life, x
    >>> gross = with_expenses(whole_life(x), initial=0.03)
    >>> check(expense_reserve(gross, t), V(gross, t) - V(whole_life(x), t)).verdict
    'proved'
    """

    examples = ("expense_reserve(with_expenses(whole_life(x), initial=e), t)",)

    @staticmethod
    def definition(c: Gross, t: Duration, *, rate: Rate = i) -> Expr:
        gross, plain = P(c, rate=rate), P(c.args[0], rate=rate)
        legs = [*c.expenses(rate), *(scaled(leg, gross) for leg in c.shares())]
        legs += [scaled(leg, gross - plain) for leg in c.args[0].loadings()]
        legs.append(scaled(c.premiums(), plain - gross))
        return per_survivor(future(legs, valuation_of(c, rate, t), t), c, t, rate)

    def notation(self) -> Glyph:
        glyph = self._at_duration("V")
        return replace(glyph, sup=(*glyph.sup[:-1], "e"))


class zillmer(Changed):
    """The contract with a premium that also repays an `allowance` for expenses at issue.

    Its `V` is the Zillmer reserve, which starts at minus the allowance.

    >>> from symact import V, check, whole_life, x
    >>> check(V(zillmer(whole_life(x), 0.025), 0), -0.025).verdict
    'proved'
    """

    @staticmethod
    def parameters(c: AnyContract, allowance: Expr) -> None: ...

    def stated_premium(self, rate: Expr) -> Expr:
        return self._balancing(rate, S.Zero, self.args[1])

    def marks(self) -> Script:
        return ("Z",)


class full_preliminary_term(Changed):
    """The contract with a first-year premium that pays for the first year alone.

    Its `P` is the premium of the later years, and its `V` the full preliminary term reserve.

    >>> from symact import P, check, whole_life, x
    >>> check(P(full_preliminary_term(whole_life(x))), P(whole_life(x + 1))).verdict
    'proved'
    """

    @staticmethod
    def parameters(c: AnyContract) -> None: ...

    def requires(self) -> list[Boolean]:
        if self.args[0].loadings():
            raise SymactError("full_preliminary_term modifies a net premium, without per_premium")
        return [below(S.One, self.pay)]

    def stated_premium(self, rate: Expr) -> Expr:
        return self._balancing(rate, S.One)

    def stated_income(self, rate: Expr) -> list[Stream]:
        valuation, pattern = valuation_of(self, rate), self.premiums()
        first = past(self.benefits(rate), valuation, S.One) / pattern.past(valuation, S.One)
        return [
            scaled(replace(pattern, end=S.One), first),
            scaled(replace(pattern, start=S.One), P(self, rate=rate)),
        ]

    def marks(self) -> Script:
        return ("FPT",)
