"""A pension scheme by age and time, and by generation."""

from collections.abc import Callable
from copy import copy
from typing import Any

from sympy import Expr, Integral, S, Symbol, exp, oo, powsimp

from symact.errors import SymactError
from symact.models.funding.claims import is_below
from symact.models.linear_equations import linear_parts
from symact.notation.differentiation import is_unbroken
from symact.notation.fields import with_checked_call
from symact.notation.operations import at_most, below, integral, larger, smaller, when
from symact.notation.substitution import substituted
from symact.notation.symbols.annuities import abar
from symact.notation.symbols.survival import mu, p
from symact.notation.variables import delta, fresh, s, t, x
from symact.numeric.evaluation import read, read_variable
from symact.syntax.text import text

Amount = Callable[[bool], Expr]  # in t and x, for an active member or a retired one


def _in_two(early: Expr, late: Expr, index: Symbol, start: Expr, turn: Expr, end: Expr) -> Expr:
    """The integral of `early` up to `turn`, and of `late` from there, as far as `end`."""
    if early == late:
        return integral(early, index, start, end)
    middle = smaller(turn, end)
    parts = (early, start, middle), (late, middle, end)
    return sum((integral(f, index, a, b) for f, a, b in parts if f != 0 and a != b), S.Zero)


def _at(expr: Expr, time: Expr, age: Expr = x) -> Expr:
    return substituted(expr, {t: time, x: age})


def _exposure(force: Expr, variable: Symbol, start: Expr, end: Expr) -> Expr:
    """The integral of a force. Exponentials of linear functions are integrated outright, which
    spares the evaluators one level of quadrature."""
    if not is_unbroken(force, variable):
        return integral(force, variable, start, end)
    found = S.Zero
    for term in force.expand().as_ordered_terms():
        term = powsimp(term)
        growth = (term.diff(variable) / term).expand() if term != 0 else term
        if not term.has(variable):
            found += term * (end - start)
        elif growth.is_number and growth != 0:
            ends = [substituted(term, {variable: place}) for place in (end, start)]
            found += (ends[0] - ends[1]) / growth
        elif term.is_polynomial(variable):
            whole = term.as_poly(variable).integrate().as_expr()
            found += substituted(whole, {variable: end}) - substituted(whole, {variable: start})
        else:
            return integral(force, variable, start, end)
    return found


def _decayed(exposure: Expr) -> Expr:
    """SymPy would try to compute an integral between numbers."""
    return exp(-exposure, evaluate=not exposure.has(Integral))


@with_checked_call
class Generations:
    """A scheme that members join at `entry_age`, in a flow of `entrants` a year from time 0.

    They pay `contribution` until `retirement_age` and then draw `benefit`, continuously. These,
    the actual `mortality` and any `dividend` are formulas in the time t and the age x; `entrants`
    and the actual `force` of interest are formulas in t. The basis on which a formula is evaluated
    is the technical one. By default it is the actual one too, and the contribution is the level
    one that is fair on it. A `mature` scheme has always had entrants. The methods return formulas.

    >>> from symact import Basis, ConstantForce, evaluate
    >>> scheme = Generations(20, 60, contribution="c", benefit=1, mature=True)
    >>> payg = scheme.balancing("c", scheme.cash_flow(0))
    >>> round(evaluate(payg, Basis(ConstantForce(0.02))), 6)
    0.815966
    """

    def __init__(
        self,
        entry_age: Any,
        retirement_age: Any,
        *,
        entrants: Any = 1,
        contribution: Any = None,
        benefit: Any = 1,
        mortality: Any = None,
        force: Any = delta,
        dividend: Any = 0,
        opening_fund: Any = 0,
        mature: bool = False,
    ) -> None:
        self.entry_age, self.retirement_age = read(entry_age), read(retirement_age)
        self.entrants, self.benefit, self.force = map(read, (entrants, benefit, force))
        self.dividend, self.opening_fund, self.mature = read(dividend), read(opening_fund), mature
        self.mortality = None if mortality is None else read(mortality)
        self._refuse_bad_terms()
        self._is_fair, self.contribution = contribution is None, S.Zero  # until it is known
        self.contribution = self._fair() if contribution is None else read(contribution)

    def _refuse_bad_terms(self) -> None:
        ages = (self.entry_age, self.retirement_age)
        if is_below(ages[0], 0) or is_below(ages[1], ages[0]) or ages[0] == ages[1]:
            raise SymactError("the entry age is at least 0, and below the retirement age")
        for given, barred in [
            *((each, {x}) for each in (self.entrants, self.force)),
            *((each, {x, t}) for each in (*ages, self.opening_fund)),
        ]:
            for variable in given.free_symbols & barred:
                meaning = "the age" if variable == x else "the time"
                raise SymactError(f"{text(given)} may not depend on {variable}, {meaning}")

    def __repr__(self) -> str:
        return f"<Generations from age {self.entry_age}, retiring at {self.retirement_age}>"

    def _index(self, letters: str, *around: Expr) -> Symbol:
        stated = (value for value in vars(self).values() if isinstance(value, Expr))
        taken = (free for part in (*stated, *around) for free in part.free_symbols)
        return fresh(letters, t, x, *taken)

    def _fair(self) -> Expr:
        if self.benefit.has(t):
            raise SymactError("a benefit that changes with time needs a contribution")
        unpaid = copy(self)
        unpaid.contribution = unknown = self._index("c")
        return self.balancing(unknown, unpaid._on_entry)

    @property
    def _on_entry(self) -> Expr:
        return self._reserve(self.entry_age, self.retirement_age - self.entry_age)

    def _paid(self, is_retired: bool) -> Expr:
        return (-self.benefit if is_retired else self.contribution) - self.dividend

    def members(self, time: Any = t, age: Any = x) -> Expr:
        """The density of members by age. It is 0 at ages that nobody has reached yet."""
        now, old = read(time), read(age)
        found = self._members(now, old)
        return found if self.mature else when(at_most(old - self.entry_age, now), found)

    def _members(self, now: Expr, old: Expr) -> Expr:
        joined = now - old + self.entry_age
        if self.mortality is None:
            return _at(self.entrants, joined) * p(self.entry_age, old - self.entry_age)
        y = self._index("yzw", now, old)
        force = _at(self.mortality, now - old + y, y)
        return _at(self.entrants, joined) * _decayed(_exposure(force, y, self.entry_age, old))

    def discount(self, time: Any = t) -> Expr:
        """The value at time 0 of 1 due at `time`, at the actual force."""
        u = self._index("wu", read(time))
        return _decayed(_exposure(_at(self.force, u), u, S.Zero, read(time)))

    def _over_ages(self, amount: Amount, time: Expr) -> Expr:
        """An amount for each member, added up over the members at `time`."""
        age = x if x not in time.free_symbols else self._index("yzw", time)
        active, retired = (
            _at(amount(each) * self._members(t, x), time, age) for each in (False, True)
        )
        oldest = oo if self.mature else self.entry_age + time
        if oldest == self.entry_age:
            return S.Zero
        return _in_two(active, retired, age, self.entry_age, self.retirement_age, oldest)

    def _over_life(self, amount: Amount, joined: Expr, time: Expr) -> Expr:
        """The same over the life of one generation from time 0 to `time`, and discounted."""
        u = self._index("uw", joined, time)
        active, retired = (
            self.discount(u)
            * _at(amount(each) * self._members(t, x), u, self.entry_age + u - joined)
            for each in (False, True)
        )
        ends = joined, joined + self.retirement_age - self.entry_age
        start, retiring = (larger(end, S.Zero, signed=True) if self.mature else end for end in ends)
        return _in_two(active, retired, u, start, retiring, time)

    def cash_flow(self, time: Any = t) -> Expr:
        """A year's contributions less benefits and dividends. Under pay-as-you-go it is 0."""
        return self._over_ages(self._paid, _time(time))

    def fund(self, time: Any = t) -> Expr:
        """The opening fund and the cash flow since time 0, with interest."""
        end = _time(time)
        u = self._index("uw", end)
        paid = integral(self.discount(u) * self.cash_flow(u), u, S.Zero, end)
        return (self.opening_fund + paid) / self.discount(end)

    def generation_value(self, joined: Any = s, time: Any = oo) -> Expr:
        """The value at time 0 of a generation's net payments up to `time`. Over a whole life,
        equivalence makes it 0."""
        start, end = self._generation(joined, time)
        return self._over_life(self._paid, start, end)

    def _generation(self, joined: Any, time: Any) -> tuple[Expr, Expr]:
        start, end = read(joined), read(time)
        if (is_below(start, 0) and not self.mature) or (end is not oo and is_below(end, start)):
            raise SymactError(f"the generation of time {start} has not joined by time {end}")
        return start, end

    def _over_generations(self, value: Callable[[Expr, Expr], Expr], time: Expr) -> Expr:
        joined = self._index("sw", time)
        earlier = integral(value(-joined, time), joined, S.Zero, oo) if self.mature else S.Zero
        return earlier + integral(value(joined, time), joined, S.Zero, time)

    def fund_by_generation(self, time: Any = t) -> Expr:
        """The fund as the sum of the accounts of the generations."""
        end = _time(time)
        paid = self._over_generations(self.generation_value, end)
        return (self.opening_fund + paid) / self.discount(end)

    def reserve(self, age: Any = x) -> Expr:
        """A member's technical reserve: benefits less contributions to come, without dividends."""
        old = read(age)
        return self._reserve(old, larger(self.retirement_age - old, S.Zero, signed=True))

    def _reserve(self, age: Expr, wait: Expr) -> Expr:
        if self.contribution.has(t) or self.benefit.has(t):
            raise SymactError("a technical reserve needs payments that depend on age alone")
        if x not in self.contribution.free_symbols | self.benefit.free_symbols:
            due = S.Zero if wait == 0 else self.contribution * abar(age, wait)
            return self.benefit * abar(age, defer=wait) - due
        u = self._index("wuy", age)
        drawn, paid = (
            exp(-delta * u) * p(age, u) * _at(amount, t, age + u)
            for amount in (self.benefit, self.contribution)
        )
        return integral(drawn, u, wait, oo) - integral(paid, u, S.Zero, wait)

    def _held(self, is_retired: bool) -> Expr:
        return self._reserve(x, S.Zero if is_retired else self.retirement_age - x)

    def liability(self, time: Any = t) -> Expr:
        """The technical reserves of all members."""
        return self._over_ages(self._held, _time(time))

    def net_surplus(self, time: Any = t) -> Expr:
        """The fund, after dividends, less the liability."""
        return self.fund(time) - self.liability(time)

    def surplus_rate(self, time: Any = t, age: Any = x) -> Expr:
        """The surplus that a member's reserve gives in a year, from interest and from mortality."""
        return _at(self._gain * self.reserve(), read(time), read(age))

    @property
    def _gain(self) -> Expr:
        return self.force - delta + (0 if self.mortality is None else self.mortality - mu(x))

    def generation_surplus(self, joined: Any = s, time: Any = oo) -> Expr:
        """The value at time 0 of the surplus that a generation gives up to `time`, less its
        dividends and any loss on entry."""
        start, end = self._generation(joined, time)
        loss = S.Zero if self._is_fair else self._on_entry  # a fair contribution was solved for 0
        on_entry = self.discount(start) * _at(self.entrants, start) * loss
        emerged = self._over_life(
            lambda is_retired: self._gain * self._held(is_retired) - self.dividend, start, end
        )
        return emerged - (when(below(start, S.Zero), S.Zero, on_entry) if self.mature else on_entry)

    def net_surplus_by_generation(self, time: Any = t) -> Expr:
        """The net surplus at the start and what each generation has given since, with interest."""
        end = _time(time)
        shares = self._over_generations(self.generation_surplus, end)
        return (self.opening_fund - self.liability(0) + shares) / self.discount(end)

    def balancing(self, unknown: Any, balance: Any) -> Expr:
        """The value of a parameter, such as a level of contribution, benefit or dividend, that
        makes the formula `balance` 0. It must be linear in the parameter."""
        coefficient, rest = linear_parts(read(balance), read_variable(unknown))
        if coefficient == 0:
            raise SymactError(f"this balance does not depend on {unknown}")
        return -rest / coefficient


def _time(time: Any) -> Expr:
    found = read(time)
    if found is oo or is_below(found, 0):
        raise SymactError(f"the time must be finite and at least 0, not {found}")
    return found
