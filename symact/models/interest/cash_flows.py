"""Cash flows that are certain or weighted by survival, and their values under any interest."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from sympy import Add, Expr, Integral, Product, S, Sum, Symbol, exp

from symact.errors import SymactError
from symact.limits import EVALUATE_SECONDS, MAX_PAYMENTS, time_limit
from symact.models.interest.roots import roots_of_exponential_sum
from symact.notation.dates import date_in, years
from symact.notation.fields import with_checked_call
from symact.notation.operations import at_most, bound, integral, round_down, smaller, when
from symact.notation.symbols.interest import discount
from symact.notation.symbols.survival import reaches
from symact.notation.variables import DURATIONS, WHOLE, fresh, i, k, t
from symact.numeric.evaluation import evaluate, read, read_variable
from symact.syntax.text import text


@with_checked_call
def accumulation(start: Any, end: Any, *, rate: Any = None, force: Any = None) -> Expr:
    """What 1 at `start` is worth at `end`: by default (1 + i)^(end - start).

    `force` is a formula in the time t: exp of its integral. `rate` is an effective rate, or a
    formula in k for the rate of year k, from time k - 1 to k: a product over whole years.

    >>> accumulation(0, "n", force="0.03 + t/100")
    exp(Integral(s/100 + 3/100, (s, 0, n)))
    >>> accumulation(0, 2, rate=0.1)
    121/100
    """
    start, end = read(start), read(end)
    if rate is not None and force is not None:
        raise SymactError("give the rate or the force of interest, not both")
    if force is not None:
        force = read(force)
        time = fresh("sut", force, start, end)
        if not force.has(t):
            return exp(force * (end - start))
        backwards = end == 0 and start != 0
        area = integral(force.subs(t, time), time, *((end, start) if backwards else (start, end)))
        return exp(-area if backwards else area)
    rate = i if rate is None else read(rate)
    if rate.is_Number and rate <= -1:
        raise SymactError(f"the interest rate must be above -100%, not {text(rate)}")
    if not rate.has(k):
        return discount(start - end, rate) if end == 0 or rate != i else (1 + i) ** (end - start)
    year = fresh("jhk", rate, start, end)

    def from_zero(time: Expr) -> Expr:
        """One of the two products is empty."""
        ranges = (year, 1, time), (year, time + 1, 0)
        after, before = (bound(Product, 1 + rate.subs(k, year), limits) for limits in ranges)
        return S.One if time == 0 else after if _is_future(time) else after / before

    return from_zero(end) / from_zero(start)


def _is_future(time: Expr) -> bool:
    """Whether the names of its variables keep a time from being negative."""
    terms = (term.as_coeff_Mul() for term in Add.make_args(time))
    return all(c >= 0 and (rest == 1 or str(rest) in WHOLE | DURATIONS) for c, rest in terms)


@dataclass(frozen=True)
class _Payment:
    """`amount` at `time`; with a `kind`, summed or integrated over `time` between `limits`."""

    amount: Expr
    time: Expr
    kind: type | None = None
    limits: tuple[Expr, ...] = ()
    day: datetime.date | None = None
    start: datetime.date | None = None  # time 0, if the user has said which day that is


def _time_zero(payments: tuple[_Payment, ...]) -> datetime.date | None:
    starts = sorted({payment.start for payment in payments if payment.start})
    days = [payment.day for payment in payments if payment.day]
    if len(starts) > 1:
        raise SymactError(f"one cash flow has the start {starts[0]}, and another {starts[1]}")
    if not starts and 0 < len(days) < len(payments):
        raise SymactError("dates and times together need the day that is time 0, as start=")
    return min(starts or days, default=None)


def _timed(payments: Iterable[_Payment]) -> tuple[_Payment, ...]:
    """A dated payment takes its time from the cash flow that it is part of."""
    zero = _time_zero(payments := tuple(payments))
    return tuple(replace(p, time=years(zero, p.day)) if p.day else p for p in payments)


@with_checked_call
class CashFlow:
    """Amounts at times: a mapping from time to amount, or a list for the times 0, 1, 2, ...

    Cash flows add, subtract and scale. Amounts and times may be formulas. A date stands for
    the time `years(start, date)`, where `start` is the first date unless it is given.

    >>> project = CashFlow([-50, -100, 600, 300, -100])
    >>> [round(rate, 6) for rate in project.yields()]
    [-0.768895, 1.854418]
    >>> (CashFlow({2.5: 100}) + CashFlow.yearly("k", ("k", 1, "n"))).value()
    100*v**(5/2) + Sum(v**k*k, (k, 1, n))
    >>> CashFlow({"2025-01-01": -100, "2027-03-15": 120}).value()
    120*v**(11/5) - 100
    """

    def __init__(
        self, payments: Mapping[Any, Any] | Iterable[Any] = (), *, start: Any = None
    ) -> None:
        if isinstance(payments, str | set | frozenset) or not isinstance(payments, Iterable):
            raise SymactError(
                "a CashFlow takes a list of amounts, or a mapping from time to amount"
            )
        pairs = payments.items() if hasattr(payments, "items") else enumerate(payments)
        if (zero := date_in(start)) is None and start is not None:
            raise SymactError(f'start must be a date such as "2025-12-31", not {start!r}')
        dated = ((read(amount), time, date_in(time)) for time, amount in pairs)
        self._payments = _timed(
            _Payment(amount, S.Zero if day else read(time), day=day, start=zero)
            for amount, time, day in dated
        )

    @classmethod
    def _of(cls, payments: Iterable[_Payment]) -> "CashFlow":
        flow = cls()
        flow._payments = _timed(payments)
        return flow

    @classmethod
    def yearly(cls, amount: Any, times: tuple[Any, Any, Any]) -> "CashFlow":
        """`amount` at each time of the range `(k, first, last)`."""
        return cls._over(Sum, amount, times)

    @classmethod
    def continuous(cls, rate: Any, times: tuple[Any, Any, Any]) -> "CashFlow":
        """Payment at `rate` a year through the range `(t, start, end)`."""
        return cls._over(Integral, rate, times)

    @classmethod
    def _over(cls, kind: type, amount: Any, times: Any) -> "CashFlow":
        if not isinstance(times, tuple | list) or len(times) != 3:
            raise SymactError("the times are a range: (variable, from, to)")
        index = read_variable(times[0])
        if not isinstance(index, Symbol) or index == i:
            raise SymactError(f"{index} is the interest rate and cannot be a time; use k or t")
        return cls._of([_Payment(read(amount), index, kind, tuple(map(read, times[1:])))])

    def __add__(self, other: "CashFlow") -> "CashFlow":
        if not isinstance(other, CashFlow):
            raise SymactError(f"only a CashFlow adds to a CashFlow, not {other!r}")
        return self._of(self._payments + other._payments)

    def __radd__(self, other: Any) -> "CashFlow":
        return self if other == 0 else self + other  # `sum` starts from 0

    def __mul__(self, factor: Any) -> "CashFlow":
        number = read(factor)
        return self._of(replace(p, amount=p.amount * number) for p in self._clear_of(number))

    __rmul__ = __mul__

    def __neg__(self) -> "CashFlow":
        return self * -1

    def __sub__(self, other: "CashFlow") -> "CashFlow":
        return self + -other

    def __repr__(self) -> str:
        return f"<CashFlow worth {text(self.value())}>"

    def _time(self, at: Any) -> Expr:
        if (day := date_in(at)) is None:
            return read(at)
        if (zero := _time_zero(self._payments)) is None:
            raise SymactError(f"{day} is a date, but the cash flow has no dates and no start=")
        return years(zero, day)

    def _clear_of(self, *formulas: Any) -> Iterable[_Payment]:
        """The payments, with no index that would capture a variable of `formulas`."""
        for payment in self._payments:
            # An index that may be negative must not bear a name that says otherwise.
            past = payment.kind and not _is_future(payment.limits[0])
            if past or (payment.kind and any(payment.time in f.free_symbols for f in formulas)):
                letters = "w" if past else "kjh" if payment.kind is Sum else "tsu"
                index = fresh(letters, payment.amount, *formulas)
                payment = replace(
                    payment, amount=payment.amount.subs(payment.time, index), time=index
                )
            yield payment

    def while_alive(self, status: Any) -> "CashFlow":
        """The expected cash flow, if each amount is paid only while `status` is alive."""
        w = status if hasattr(status, "script") else read(status)
        return self._of(replace(p, amount=p.amount * reaches(w, p.time)) for p in self._clear_of(w))

    def value(self, at: Any = 0, *, rate: Any = None, force: Any = None) -> Expr:
        """The value of the payments at a time or a date, with interest as for `accumulation`."""
        date, parts = self._time(at), []
        formulas = ((f, own) for f, own in ((rate, k), (force, t)) if f is not None)
        interest = [symbol for f, own in formulas for symbol in read(f).free_symbols - {own}]
        for payment in self._clear_of(date, *interest):
            worth = payment.amount * accumulation(payment.time, date, rate=rate, force=force)
            limits = (payment.time, *payment.limits)
            parts.append(bound(payment.kind, worth, limits) if payment.kind else worth)
        return Add(*parts)

    def _by_time(self) -> dict[Any, Any]:
        totals: dict[Expr, Expr] = {}
        for payment in self._payments:
            times = [payment.time]
            if payment.kind is not None:
                count = payment.limits[1] - payment.limits[0] + 1
                if payment.kind is Integral or not count.is_Integer or count > MAX_PAYMENTS:
                    raise SymactError(
                        f"a yield needs a whole number of separate payments, up to {MAX_PAYMENTS}"
                    )
                times = [payment.limits[0] + place for place in range(count)]
            for time in times:
                amount = payment.amount.subs(payment.time, time) if payment.kind else payment.amount
                totals[time] = totals.get(time, S.Zero) + amount
        return totals

    def yields(self) -> list[float]:
        """Every effective rate above -100% at which the value is 0, in rising order."""
        with time_limit(EVALUATE_SECONDS):
            terms = [
                [evaluate(part, digits=60) for part in pair] for pair in self._by_time().items()
            ]
            if not any(amount for _, amount in terms):
                raise SymactError("a cash flow without payments has every rate for a yield")
            return roots_of_exponential_sum(terms)

    def simple_yield(self) -> Expr:
        """The rate at which the payments, each carried to the last at simple interest, total 0."""
        totals = self._by_time()
        if not all(time.is_Number for time in totals):
            raise SymactError("a simple yield needs times that are numbers")
        exposure = Add(*(amount * (max(totals) - time) for time, amount in totals.items()))
        if exposure == 0:
            raise SymactError("no simple rate changes the value of this cash flow")
        return -Add(*totals.values()) / exposure


@with_checked_call
def bond(coupon: Any, n: Any, redemption: Any = 100, *, price: Any = 0) -> CashFlow:
    """A coupon at the end of each of n years and the redemption with the last, less any price.

    >>> [round(rate, 8) for rate in bond(5, 10, price=95).yields()]
    [0.05668718]
    >>> bond("C", "n", "F").value()
    v**n*F + Sum(v**k*C, (k, 1, n))
    """
    coupons = CashFlow.yearly(1, (fresh("kjh", read(n)), 1, n)) * coupon
    return coupons + CashFlow({n: redemption}) - CashFlow([price])


@with_checked_call
def savings(
    deposits: CashFlow, at: Any, opening: Any = 0, *, rate: Any = None, force: Any = None
) -> Expr:
    """The balance at time `at` of an account that opens at time 0 and takes `deposits` until then.

    Deposits after `at` are left out. Interest is as for `accumulation`.

    >>> savings(CashFlow.yearly(10, ("k", 1, 40)), 3, opening=100, rate=0.05).doit()
    11783/80
    """
    if not isinstance(deposits, CashFlow):
        raise SymactError(f"the deposits must be a CashFlow, not {deposits!r}")
    date = deposits._time(at)
    made = CashFlow._of(replace(_until(p, date), day=None) for p in deposits._clear_of(date))
    return (CashFlow([opening]) + made).value(date, rate=rate, force=force)


def _until(payment: _Payment, end: Expr) -> _Payment:
    if payment.kind is None:
        return replace(payment, amount=when(at_most(payment.time, end), payment.amount))
    first, last = payment.limits
    if payment.kind is Integral:
        return replace(
            payment, limits=(first if first == 0 else smaller(first, end), smaller(last, end))
        )
    whole_end = end if (end - first).is_Integer or last == end else first + round_down(end - first)
    return replace(payment, limits=(first, smaller(last, whole_end)))
