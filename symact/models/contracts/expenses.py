"""A contract with expenses, with a stated premium, or with modified premiums."""

from dataclasses import KW_ONLY, replace
from functools import partial
from typing import Annotated, Any

from sympy import Add, Basic, Expr, Ne, Piecewise, S, oo
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.models.contracts.amounts import Amount, At, Single, stream
from symact.models.markov.terms import PolicyTerms
from symact.notation.conditions import TIME
from symact.notation.contracts.cash_flows import AnyContract
from symact.notation.contracts.combination import Contract, combined
from symact.notation.contracts.legs import Cover, Leg, Maturity, Stream, future, past, scaled
from symact.notation.contracts.refund import Refund
from symact.notation.contracts.reserves import P, Prospective, V
from symact.notation.fields import bind, field
from symact.notation.glyph import Glyph, Script
from symact.notation.named import Real, instance_of
from symact.notation.operations import at_most, below, branched, larger, when
from symact.notation.variables import i


class Changed(Contract, abstract=True):
    """The contract c, but for what a subclass says."""

    c: AnyContract

    status = property(lambda self: self.c.status)
    term = property(lambda self: self.c.term)
    pay = property(lambda self: self.c.pay)
    premium_m = property(lambda self: self.c.premium_m)
    fixed_premium = property(lambda self: self.c.fixed_premium)

    def __new__(cls, *args: Any, **kwargs: Any) -> Any:
        if isinstance(policy := args[0] if args else kwargs.get("c"), PolicyTerms):
            return cls.of_policy(policy, bind(cls.__name__, cls.__signature__, args, kwargs))
        return super().__new__(cls, *args, **kwargs)

    @classmethod
    def of_policy(cls, policy: PolicyTerms, given: dict[str, Any]) -> PolicyTerms:
        raise SymactError(f"{cls.__name__} needs one status; for a Policy, use with_expenses")

    def validate(self) -> None:
        if not isinstance(self, with_expenses) and self.fixed_premium is not None:
            raise SymactError(f"{type(self).__name__}: an account states its own premium")
        if self.refund() is None and any(c.refund() for c in self.c.atoms(Contract)):
            name = type(self).__name__
            raise SymactError(f"{name}: a part pays out its own reserve, so change each part")

    def promised(self, rate: Expr = i) -> list[Leg]:
        return self.c.promised(rate)

    def refund(self) -> Refund | None:
        return self.c.refund()

    def premiums(self) -> Stream:
        return self.c.premiums()

    def loadings(self) -> list[Leg]:
        return self.c.loadings()

    def end(self) -> Expr:
        return self.c.end()

    def benefit_notation(self) -> Glyph:
        return self.c.benefit_notation()


class with_premium(Changed):
    """The contract at a stated yearly premium, in place of the one that equivalence gives.

    >>> from symact import A, V, adue, check, whole_life, x
    >>> check(V(with_premium(whole_life(x), 0.02), 0), A(x) - 0.02*adue(x)).verdict
    'proved'
    """

    amount: Real = field(alias="premium")

    is_fair = False

    @classmethod
    def of_policy(cls, policy: PolicyTerms, given: dict[str, Any]) -> PolicyTerms:
        return policy.replacing(price=given["premium"])

    def premium(self, at: Any) -> Expr:
        return self.amount

    def marks(self) -> Script:
        return (*self.c.marks(), "*")


def _without_expenses(c: Contract, rate: Expr) -> list[Leg]:
    if isinstance(c, combined):
        return [
            scaled(leg, size) for part, size in c.parts for leg in _without_expenses(part, rate)
        ]
    if isinstance(c, Changed):
        return _without_expenses(c.c, rate)
    return [leg for leg in c.promised(rate) if getattr(leg, "is_claim", True)]


def _is_paid(amount: Expr) -> Expr:
    """1 where an amount is not 0, and 0 elsewhere."""
    size, rest = amount.as_coeff_Mul()
    if isinstance(rest, Piecewise) and size != 0:
        return branched(*((_is_paid(value), test) for value, test in rest.args))
    return S(int(amount != 0)) if amount.is_number else when(Ne(rest, 0, evaluate=False), S.One)


def _is_running(leg: Cover, time: Expr, just_after: bool) -> Expr:
    """1 if a payment at this time belongs to the leg."""
    opens, closes = (at_most, below) if just_after else (below, at_most)
    inside = when(closes(time, leg.end), S.One)
    return inside if leg.start == 0 else when(opens(leg.start, time), inside)


def _settlement(covers: list[Cover], place: int, cost: Basic, time: Expr, just_after: bool) -> Expr:
    """Covers that overlap make one claim, which the first is charged for, unless it is 0."""
    own, claim, charge = covers[place], [], At(cost, not just_after)(time)
    for at, leg in ((at, leg) for at, leg in enumerate(covers) if leg.cause == own.cause):
        running = S.One if at == place else _is_running(leg, time, just_after)
        amount = (just_after and leg.just_after) or leg.amount
        claim.append(running * leg.size * amount(time))
        charge *= 1 - running if at < place else 1
    return charge * _is_paid(Add(*claim))


class with_expenses(Changed):
    """The contract with its expenses: its `P` is the gross premium, and its `V` the gross reserve.

    `initial` is paid at issue and `settlement` with each claim or maturity. `yearly` and `per_sum`
    (for each unit insured) fall at the start of every year of the term, or flow if the premiums
    do. `per_premium` is a share. For these three, (a, b) is a in the first year and b afterwards.
    A `Policy` gives a policy, with `yearly` in every state that can be left.

    >>> from symact import P, check, whole_life, x
    >>> gross = with_expenses(whole_life(x), per_premium=0.2)
    >>> check(P(gross), 1.25*P(whole_life(x))).verdict
    'proved'
    """

    _: KW_ONLY
    initial: Single = 0
    yearly: Amount = 0
    per_premium: Amount = 0
    per_sum: Amount = 0
    settlement: Single = 0

    premium_letter = "G"

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if isinstance(values["c"], Basic) and values["c"].has(with_premium):
            raise SymactError("with_expenses: state the gross premium last, with with_premium")
        if isinstance(values["c"], Basic) and values["c"].has(zillmer, full_preliminary_term):
            raise SymactError("with_expenses: add the expenses first, and then modify the reserve")
        return values

    @classmethod
    def of_policy(cls, policy: PolicyTerms, given: dict[str, Any]) -> PolicyTerms:
        if given["per_sum"] != 0:
            raise SymactError("per_sum needs one sum insured; for a Policy, use yearly")
        names = ("initial", "yearly", "per_premium", "settlement")
        amounts = {name: At(cls.checked(name, given[name]))(TIME) for name in names}
        return policy.with_expenses(**amounts, is_paid=_is_paid)

    def marks(self) -> Script:
        return ("g",)

    @property
    def _m(self) -> Expr:
        return oo if self.premium_m is oo else S.One

    def _per_sum(self, leg: Leg) -> Stream:
        """A sum counts from issue, even if its cover is deferred."""
        share = At(self.per_sum)

        def insured(time: Expr) -> Expr:
            if isinstance(leg, Maturity):
                return leg.size
            time = larger(time, leg.start)
            return leg.insured(time) if isinstance(leg, Cover) else leg.size * leg.amount(time)

        return Stream(S.Zero, leg.end, self._m, amount=lambda time: share(time) * insured(time))

    def _on_sums(self, legs: list[Leg]) -> list[Leg]:
        if self.per_sum == 0:
            return []
        covers = [leg for leg in legs if isinstance(leg, Cover)]
        if any(leg.cause is not None for leg in covers):
            raise SymactError("per_sum needs one sum insured; with sums by cause, use yearly")
        return list(map(self._per_sum, covers or legs))

    def _on_claims(self, legs: list[Leg]) -> list[Leg]:
        if self.settlement == 0:
            return []
        covers = [leg for leg in legs if isinstance(leg, Cover)]
        if (refund := self.refund()) is not None and not covers:
            covers = [refund.cover(lambda time: S.One)]
        if len({leg.cause is None for leg in covers}) > 1:
            raise SymactError("settlement needs all the sums by cause, or none")
        found: list[Leg] = []
        for place, leg in enumerate(covers):
            cost = partial(_settlement, covers, place, self.settlement)
            on_date, after = (partial(cost, just_after=side) for side in (False, True))
            found.append(Cover(leg.start, leg.end, leg.m, S.One, on_date, leg.cause, after))
        maturities = [leg for leg in legs if isinstance(leg, Maturity)]
        for end in dict.fromkeys(leg.end for leg in maturities):
            total = Add(*(leg.size for leg in maturities if leg.end == end))
            found.append(Maturity(end, At(self.settlement)(end) * _is_paid(total)))
        return found

    def expenses(self, rate: Expr) -> list[Leg]:
        """All but the shares of the premium."""
        legs = _without_expenses(self, rate)
        fixed: list[Leg] = [
            Maturity(S.Zero, At(self.initial)(S.Zero)),
            stream(S.Zero, self.end(), self._m, self.yearly),
        ]
        found = (*fixed, *self._on_sums(legs), *self._on_claims(legs))
        return [leg for leg in found if leg.size != 0]

    def promised(self, rate: Expr = i) -> list[Leg]:
        return [*super().promised(rate), *self.expenses(rate)]

    def shares(self) -> list[Leg]:
        share, pattern = self.per_premium, self.premiums()
        if isinstance(share, Expr):
            return [] if share == 0 else [scaled(pattern, share)]
        return [replace(pattern, amount=lambda time: At(share)(time) * pattern.amount(time))]

    def loadings(self) -> list[Leg]:
        return [*super().loadings(), *self.shares()]


Gross = Annotated[Any, instance_of(with_expenses, "a contract with_expenses")]


class expense_reserve(Prospective):
    """Future expenses, less the future excess of the gross premium over the net one.

    >>> from symact import V, check, t, whole_life, x
    >>> gross = with_expenses(whole_life(x), initial=0.03)
    >>> check(expense_reserve(gross, t), V(gross, t) - V(whole_life(x), t)).verdict
    'proved'
    """

    c: Gross

    examples = ("expense_reserve(with_expenses(whole_life(x), initial=e), t)",)

    def definition(self) -> Expr:
        c, t, rate = self.args
        if c.refund() is not None:  # the expenses change the reserve that is paid out, too
            return V(c, t, rate=rate) - V(c.c, t, rate=rate)
        gross, plain = P(c, rate=rate), P(c.c, rate=rate)
        legs = [*c.expenses(rate), *(scaled(leg, gross) for leg in c.shares())]
        legs += [scaled(leg, gross - plain) for leg in c.c.loadings()]
        legs.append(scaled(c.premiums(), plain - gross))
        return c.per_survivor(future(legs, c.valuation(rate, t), t), t, rate)

    def notation(self) -> Glyph:
        glyph = self.c.glyph(self, "V")
        return replace(glyph, sup=(*glyph.sup[:-1], "e"))


class zillmer(Changed):
    """The contract with a premium that also repays an `allowance` for expenses at issue.

    Its `V` is the Zillmer reserve, which starts at minus the allowance.

    >>> from symact import V, check, whole_life, x
    >>> check(V(zillmer(whole_life(x), 0.025), 0), -0.025).verdict
    'proved'
    """

    allowance: Real

    is_fair = False

    def premium(self, at: Any) -> Expr:
        return self.balancing_premium(at.rate, extra=self.allowance)

    def marks(self) -> Script:
        return ("Z",)


class full_preliminary_term(Changed):
    """The contract with a first-year premium that pays for the first year alone.

    Its `P` is the premium of the later years, and its `V` the full preliminary term reserve.

    >>> from symact import P, check, whole_life, x
    >>> check(P(full_preliminary_term(whole_life(x))), P(whole_life(x + 1))).verdict
    'proved'
    """

    def requires(self) -> list[Boolean]:
        if self.c.loadings():
            raise SymactError("full_preliminary_term modifies a net premium, without per_premium")
        return [below(S.One, self.pay)]

    def premium(self, at: Any) -> Expr:
        return self.balancing_premium(at.rate, S.One)

    def stated_income(self, rate: Expr) -> list[Stream]:
        valuation, pattern = self.valuation(rate), self.premiums()
        benefits, premiums = (
            past(self.solved(legs), valuation, S.One) for legs in (self.promised(rate), [pattern])
        )
        return [
            scaled(replace(pattern, end=S.One), benefits / premiums),
            scaled(replace(pattern, start=S.One), P(self, rate=rate)),
        ]

    def marks(self) -> Script:
        return ("FPT",)
