"""Symbols and contracts, as sums over payments. Each takes the discount factor first."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from fuzzing.brute.calculus import NoValue, Unknown, integral
from fuzzing.brute.survival import Survival, horizon

oo = math.inf


def require(condition):
    if not condition:
        raise NoValue("an argument is out of range")


def _periods(v, w, n, defer, m):
    """The start of each period of 1/m years."""
    require(n >= 0 and defer >= 0 and m >= 1 and m % 1 == 0 and (n == oo or n * m % 1 == 0))
    years = n if n < 40 else min(n, horizon(w, v))
    step = 1 if m == 1 else Fraction(1, int(m))
    return [defer + count * step for count in range(int(years * m))], step


def _level(time):
    return 1


def _over_time(v, w, f, n, defer):
    require(n >= 0 and defer >= 0)
    end = min(defer + (n if n < 40 else min(n, horizon(w, v))), w.end)
    return integral(lambda t: v**t * f(t), min(defer, end), end, w.kinks)


def annuity(v, w, n=oo, defer=0, m=1, amount=_level, arrears=0):
    if m == oo:
        return _over_time(v, w, lambda t: amount(t) * w.alive(t), n, defer)
    starts, step = _periods(v, w, n, defer, m)
    late = arrears * step
    return float(step) * sum(amount(t) * v ** (t + late) * w.alive(t + late) for t in starts)


def insurance(v, w, n=oo, defer=0, m=1, amount=_level):
    if m == oo:
        return _over_time(v, w, lambda t: amount(t) * w.density(t), n, defer)
    starts, step = _periods(v, w, n, defer, m)
    return sum(amount(t) * v ** (t + step) * (w.alive(t) - w.alive(t + step)) for t in starts)


def survives(w, t=1):
    require(t >= 0)
    return w.alive(t)


def pure_endowment(v, w, n):
    return v**n * survives(w, n)


def fails(v, w, t=1, defer=0):
    require(t >= 0)
    return survives(w, defer) - survives(w, defer + t)


def force(v, w, t=0):
    require(survives(w, t) > 0)
    return w.density(t) / w.alive(t)


def dies_first(v, a, b, n=oo):
    both = replace(a, kinks=a.kinks + b.kinks)
    return _over_time(v, both, lambda t: a.density(t) * b.alive(t), n, 0)


SYMBOLS = {
    "p": lambda v, w, t=1: survives(w, t),
    "q": fails,
    "mu": force,
    "E": pure_endowment,
    "e_curtate": lambda v, w, n=oo: annuity(1.0, w, n, arrears=1),
    "e_complete": lambda v, w, n=oo: annuity(1.0, w, n, m=oo),
    "A": insurance,
    "A_term": insurance,
    "A_endow": lambda v, w, n, m=1: insurance(v, w, n, m=m) + pure_endowment(v, w, n),
    "Abar": lambda v, w, defer=0: insurance(v, w, oo, defer, oo),
    "Abar_term": lambda v, w, n, defer=0: insurance(v, w, n, defer, oo),
    "Abar_endow": lambda v, w, n: insurance(v, w, n, m=oo) + pure_endowment(v, w, n),
    "IA": lambda v, w, n=oo: insurance(v, w, n, amount=lambda t: t + 1),
    "DA": lambda v, w, n: insurance(v, w, n, amount=lambda t: n - t),
    "IAbar": lambda v, w, n=oo: insurance(v, w, n, m=oo, amount=lambda t: t),
    "adue": annuity,
    "aimm": lambda v, w, n=oo, defer=0, m=1: annuity(v, w, n, defer, m, arrears=1),
    "abar": lambda v, w, n=oo, defer=0: annuity(v, w, n, defer, oo),
    "Iadue": lambda v, w, n=oo: annuity(v, w, n, amount=lambda t: t + 1),
    "sdue": lambda v, w, n: annuity(v, w, n) / pure_endowment(v, w, n),
    "q_first": lambda v, a, b, n=oo: dies_first(1.0, a, b, n),
    "q_second": lambda v, a, b, n=oo: insurance(1.0, a, n, m=oo) - dies_first(1.0, a, b, n),
    "Abar_first": dies_first,
}


@dataclass(frozen=True)
class Contract:
    w: Survival
    n: float = oo
    death: tuple = (1,)  # by policy year; the last goes on
    maturity: float = 0
    pay: float = oo
    premium_m: float = 1
    benefit_m: float = 1
    initial: float = 0
    yearly: float = 0
    per_premium: float = 0
    settlement: float = 0

    def claim(self, benefit):
        return benefit + self.settlement if benefit else 0

    def on_death(self, time):
        return self.claim(self.death[min(int(time), len(self.death) - 1)])


def contract(w, n=None, death=0, maturity=0, pay=oo, premium_m=1, benefit_m=1, continuous=False):
    listed = isinstance(death, tuple)
    n = (len(death) if listed else oo) if n is None else n
    require(n > 0 and pay > 0 and (pay == oo or pay <= n))
    frequencies = (oo, oo) if continuous else (premium_m, benefit_m)
    return Contract(w, n, death if listed else (death,), maturity, min(pay, n), *frequencies)


def _from(t, m):
    """The first time of payment at or after t."""
    return t if m == oo else Fraction(math.ceil(t * m), m)


def _due(v, c, t, until, m):
    first = _from(t, m)
    return annuity(v, c.w, max(0, until - first), first, m)


def _outgo(v, c, t):
    """The value at issue of the benefits and fixed expenses from t on."""
    first, m = _from(t, c.benefit_m), c.benefit_m
    total = insurance(v, c.w, c.n - first, first, m, c.on_death)
    total += c.on_death(t) * v**first * (c.w.alive(t) - c.w.alive(first))
    total += c.claim(c.maturity) * pure_endowment(v, c.w, c.n) if c.maturity else 0
    total += c.yearly * _due(v, c, t, c.n, 1) if c.yearly else 0
    return total + (c.initial if t == 0 else 0)


def _income(v, c, t):
    return (1 - c.per_premium) * _due(v, c, t, c.pay, c.premium_m)


def premium(v, c):
    return _outgo(v, c, 0) / _income(v, c, 0)


def reserve(v, c, t):
    require(0 <= t <= c.n)
    if t >= c.w.end:
        raise Unknown("nobody is left to hold the reserve")
    if (discount := pure_endowment(v, c.w, t)) < 1e-4:
        raise Unknown("the horizon is too near")
    return (_outgo(v, c, t) - premium(v, c) * _income(v, c, t)) / discount


def loss(v, c, level, lifetime):
    """At issue, for a contract without expenses and with the premium `level`."""
    paying = min(lifetime, c.pay)
    if c.premium_m == oo:
        income = paying if v == 1 else (v**paying - 1) / math.log(v)
    else:
        m = c.premium_m
        income = sum(v ** (count / m) for count in range(math.ceil(paying * m))) / m
    if lifetime > c.n:
        return c.maturity * v**c.n - level * income
    return c.on_death(lifetime) * v ** _from(lifetime, c.benefit_m) - level * income


CONTRACTS = {
    "contract": contract,
    "whole_life": lambda w, **options: contract(w, oo, 1, **options),
    "term": lambda w, n, **options: contract(w, n, 1, **options),
    "endowment": lambda w, n, **options: contract(w, n, 1, 1, **options),
    "pure_endowment": lambda w, n, **options: contract(w, n, 0, 1, **options),
    "with_expenses": replace,
}
OF_CONTRACTS = {
    "P": premium,
    "V": reserve,
    "V_retro": reserve,  # under equivalence they are equal
    "single_premium": lambda v, c: _outgo(v, c, 0) / (1 - c.per_premium),
}
