"""The accounts of a scheme. Every financing formula is worked out from the identities here."""

from typing import Any

from sympy import Basic, Expr, Function, Integer, Symbol, sqrt
from sympy.core.function import AppliedUndef

from symact.caching import cached
from symact.deriving.derivation import Derivation
from symact.errors import SymactError
from symact.models.linear_equations import discounting, linear_parts, total_to
from symact.notation.claims import Claim
from symact.notation.conditions import whole
from symact.notation.fields import with_checked_call
from symact.notation.operations import at_most, rebuilt
from symact.notation.substitution import substituted
from symact.notation.variables import i, m, n, t, v
from symact.numeric.evaluation import read
from symact.syntax.parser import parse, parse_claim
from symact.syntax.text import text

FUNCTIONS = ("S", "B", "C", "I", "R", "F", "r")
S, B, C, I, R, F, r = map(Function, FUNCTIONS)
RATE, OPENING = Symbol("p"), Symbol("F0")


def formula(value: Any) -> Expr:
    return read(parse(value, FUNCTIONS) if isinstance(value, str) else value)


def at_year(expr: Expr, year: Any) -> Expr:
    return substituted(expr, {t: formula(year)})


def margins(target: Any) -> list[tuple[Expr, Expr]]:
    """A target as pairs (more, less): it is met where more >= less in each."""
    if isinstance(target, str):
        target = parse_claim(target, FUNCTIONS)
    elif isinstance(target, Basic) and target.is_Relational:
        target = Claim(target.args, (target.rel_op,))
    if not isinstance(target, Claim) or target.given:
        raise SymactError(f'a target is a relation such as "F(t - 1) >= 2*B(t)", not {target!r}')
    found = []
    sides = [read(side) for side in target.sides]
    for left, relation, right in zip(sides, target.relations, sides[1:], strict=False):
        if relation not in ("<=", ">=", "=="):
            raise SymactError(f"no lowest rate meets a target with {relation}; use <=, >= or ==")
        found += [(left, right)] * (relation != "<=") + [(right, left)] * (relation != ">=")
    return found


@with_checked_call
class SchemeAccount:
    """The accounts of a scheme with unspecified salaries S(t) and expenditure B(t).

    Contributions are C(t) = rate*S(t). They and the expenditure fall at mid-year, so investment
    income is I(t) = interest*F(t - 1) + (sqrt(1 + interest) - 1)*(C(t) - B(t)). Revenue is
    R(t) = C(t) + I(t), and the year-end fund F(t) = F(t - 1) + R(t) - B(t).

    `interest` is i, or a formula in the year t such as "r(t)". `rate` is linear in the unknown p.
    The period starts with the year `first` and the fund F0.

    >>> from symact import check
    >>> account = SchemeAccount(first=1)
    >>> account.recursion().rhs
    sqrt(i + 1)*(p*S(t) - B(t)) + (i + 1)*F(t - 1)
    >>> level = "(Sum(v^(k - 1/2)*B(k), (k, 1, m)) - F0)/Sum(v^(k - 1/2)*S(k), (k, 1, m))"
    >>> check(account.yearly_rate("F(m) >= 0"), level, given="function(S, B)").verdict
    'proved'
    """

    def __init__(self, interest: Any = i, *, first: Any = n, rate: Any = RATE) -> None:
        self.interest, self.first, self.rate = map(formula, (interest, first, rate))
        for given in (self.interest, self.first, self.rate):
            if given.has(C, I, R, F):
                raise SymactError(f"{text(given)} may not depend on the accounts")
        if self.interest.has(RATE) or self.first.has(t, RATE):
            raise SymactError("the interest may not hold p, nor the first year p or t")
        half_year = sqrt(1 + self.interest) - 1
        self._entries = {
            R: C(t) + I(t),
            I: self.interest * F(t - 1) + half_year * (C(t) - B(t)),
            C: self.rate * S(t),
        }
        self._closing = F(t - 1) + R(t) - B(t)

    def __repr__(self) -> str:
        return f"SchemeAccount({self.interest}, first={self.first}, rate={self.rate})"

    @cached
    def _step(self) -> tuple[Expr, Expr]:
        """(growth, inflow) with F(t) = growth*F(t - 1) + inflow."""
        growth, inflow = linear_parts(_put(self._closing, self._entries), F(t - 1))
        weight, net = -linear_parts(inflow, B(t))[0], self.rate * S(t) - B(t)
        return growth, weight * net + (inflow - weight * net).expand()

    @cached
    def _discount(self) -> Expr:
        growth = self._step[0]
        return v ** (t - self.first + 1) if growth == 1 + i else discounting(growth, t, self.first)

    def _discounted_fund(self) -> Expr:
        """Discounted, the recursion telescopes."""
        income, rest = linear_parts(self._discount * self._step[1], RATE)
        return OPENING + RATE * total_to(income, t, self.first) - total_to(-rest, t, self.first)

    @cached
    def _solved(self) -> dict[Any, Expr]:
        return {**self._entries, F: self._discounted_fund() / self._discount}

    def value(self, expr: Any) -> Expr:
        """A formula in F, C, I and R, in terms of salaries, expenditure, interest, p and F0."""
        return _put(formula(expr), self._solved)

    def fund(self, year: Any = t) -> Expr:
        """F(t), the solution of the recursion."""
        if (formula(year) - self.first + 1).is_negative:
            raise SymactError(f"the year {year} lies before the opening fund")
        return self.value(F(formula(year)))

    def payg_rate(self, year: Any = t) -> Expr:
        """The rate at which contributions equal expenditure: B(t)/S(t)."""
        return at_year(linear_solution(RATE * S(t) - B(t)), year)

    def reserve_ratio(self, year: Any = t) -> Expr:
        """F(t - 1)/B(t): the years of expenditure that the opening fund would pay."""
        return at_year(self.value(F(t - 1) / B(t)), year)

    def balance_ratio(self, year: Any = t) -> Expr:
        """(B(t) - C(t))/I(t): the share of investment income that is spent."""
        return at_year(self.value((B(t) - C(t)) / I(t)), year)

    def liquid_ratio(self, year: Any = t, *, income: Any = "alpha", fund: Any = "beta") -> Expr:
        """(B(t) - C(t))/(income*I(t) + fund*F(t - 1)), for the shares that can be made cash."""
        liquid = formula(income) * I(t) + formula(fund) * F(t - 1)
        return at_year(self.value((B(t) - C(t)) / liquid), year)

    def critical_fund(self, cash_flow: Any = "D") -> Expr:
        """The opening fund that stays level when contributions exceed expenditure by D."""
        flow, opening = Symbol("cash flow"), Symbol("opening fund")
        change = _put(R(t) - B(t), {**self._entries, C: B(t) + flow, F: opening})
        return linear_solution(change, opening).xreplace({flow: formula(cash_flow)}).factor()

    def actuarial_balance(self, last: Any = m) -> Expr:
        """F0 and the present value of contributions, less that of expenditure, to `last` or oo."""
        return at_year(self._discounted_fund(), last)

    def unfunded_liability(self, last: Any = m) -> Expr:
        """The actuarial balance with the other sign."""
        return -self.actuarial_balance(last)

    def yearly_rate(self, target: Any) -> Expr:
        """Q(t): the p at which a target that is linear in it is just met in the year t."""
        more, less = _one(target)
        return linear_solution(self.value(more - less))

    def coefficient(self, target: Any) -> Expr:
        """How the target's margin grows with p. Where this is above 0, it asks for p >= Q(t)."""
        more, less = _one(target)
        return linear_parts(self.value(more - less), RATE)[0]

    slope = coefficient

    def _given(self, year: Expr = t, back: int = 0) -> list[Basic]:
        if self.first.is_number and not (self.first.is_Integer and self.first >= 1):
            raise SymactError(f"a derivation needs a whole first year from 1, not {self.first}")
        counted = [at_most(Integer(1), self.first)] if self.first.free_symbols else []
        return [*counted, whole(year), at_most(self.first - back, year)]

    def _identity(self, name: Any) -> Derivation:
        value = self._closing if name == F else self._entries[name]
        return Derivation.assume(Claim((name(t), value), ("==",)), for_all=t, given=self._given())

    def recursion(self) -> Derivation:
        """F(t) from F(t - 1), derived from the four identities."""
        found = self._identity(F)
        for name, reason in ((R, "revenue"), (I, "investment income"), (C, "contributions")):
            found = found.use(self._identity(name), reason)
        growth, inflow = self._step
        return found.equals(growth * F(t - 1) + inflow, "collect terms")

    @cached
    def _solution(self) -> Derivation:
        before, (growth, inflow) = F(self.first - 1), self._step
        # Solved for the year's cash flow, the recursion fits one place in the sum and no other.
        spent = self.recursion().solve_for(B(t))
        changes = total_to(self._discount * (F(t) - growth * F(t - 1)), t, self.first)
        flows = total_to(self._discount * inflow, t, self.first)
        return (
            Derivation((before + flows) / self._discount, given=self._given(back=1))
            .use(spent, "by the recursion")
            .equals((before + changes) / self._discount)
            .equals(F(t), "the sum telescopes")
            .solve_for(F(t), "turn round")
            .use(Derivation.assume(Claim((before, OPENING), ("==",))), "the opening fund")
            .equals(self._solved[F], "collect terms")
        )

    def solution(self) -> Derivation:
        """F(t) from F0, derived from the recursion."""
        return self._solution

    def _in_range(self, margin: Expr) -> list[Basic]:
        return [
            condition
            for call in sorted(margin.atoms(F, C, I, R), key=str)
            for condition in self._given(call.args[0], back=int(call.func == F))
            if condition.free_symbols
            and condition.free_symbols <= margin.free_symbols | self.first.free_symbols
        ]

    def _worked_out(self, found: Derivation) -> Derivation:
        for name, reason in ((R, "revenue"), (I, "investment income"), (C, "contributions")):
            if found.rhs.has(name):
                found = found.use(self._identity(name), reason)
        return found.use(self._solution, "the fund") if found.rhs.has(F) else found

    def margin(self, target: Any) -> Derivation:
        """By how much a target is met, derived in terms of salaries, expenditure and p."""
        more, less = _one(target)
        return self._worked_out(Derivation(more - less, given=self._in_range(more - less)))

    def derive(self, target: Any) -> Derivation:
        """The derivation of p = Q(t) from a target that is met with equality in the year t."""
        more, less = _one(target)
        met = Claim((0 * RATE, more - less), ("==",))
        found = Derivation.assume(met, given=self._in_range(more - less))
        return self._worked_out(found).solve_for(RATE)


def linear_solution(expr: Expr, unknown: Basic = RATE) -> Expr:
    coefficient, rest = linear_parts(expr, unknown)
    if coefficient == 0:
        raise SymactError(f"{text(expr)[:120]} does not depend on {text(unknown)}")
    return -rest / coefficient


def _one(target: Any) -> tuple[Expr, Expr]:
    found = margins(target)
    if len({frozenset(pair) for pair in found}) > 1:
        raise SymactError("a formula is derived for one relation at a time")
    return found[0]


def _put(expr: Basic, entries: dict[Any, Expr]) -> Expr:
    """`expr` with each entry of the accounts replaced by its meaning, at any year."""
    if isinstance(expr, AppliedUndef) and expr.func in entries:
        if len(expr.args) != 1:
            raise SymactError(f"{text(expr)} takes one argument, the year")
        return _put(substituted(entries[expr.func], {t: expr.args[0]}), entries)
    return rebuilt(expr, [_put(part, entries) for part in expr.args]) if expr.args else expr
