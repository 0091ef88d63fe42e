"""Reading the interest of a basis: a number, yearly values, a formula in time or spot rates."""

import os
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import pairwise
from math import lcm
from typing import Any

from sympy import Add, Expr, S, Tuple, exp, floor, log

from symact.basis.integration import accumulated
from symact.basis.pieces import with_plain_breaks
from symact.basis.table import as_fraction
from symact.errors import LimitError, SymactError
from symact.limits import MAX_AGE
from symact.notation.claims import canonical
from symact.notation.conditions import TIME
from symact.notation.nodes.lookup import Lookup, Numbers
from symact.notation.operations import replaced, round_down, smaller
from symact.notation.quantity import Quantity
from symact.notation.variables import k, t
from symact.notation.varying_interest import VaryingRate
from symact.syntax.formulas import read_explicit
from symact.syntax.parser import Parser


def read_interest(value: Any, is_force: bool) -> Expr:
    """The effective yearly rate, level or varying."""
    name, given = "delta" if is_force else "i", value
    if isinstance(value, VaryingRate):
        return value
    value = _parsed(value) if isinstance(value, str) else value
    if isinstance(value, Iterable) and not isinstance(value, Mapping | set) and _has_length(value):
        return _by_years([_number(each, name, is_force) for each in value], is_force)
    found = read_explicit(value, {t: TIME}) if callable(value) else canonical(value)
    if isinstance(found, Expr) and found.free_symbols in ({t}, {k}, {TIME}):
        return _by_time(read_explicit(found, {t: TIME}), is_force)
    found = _number(found, name, is_force, given)
    return exp(found) - 1 if is_force else found


def _parsed(text: str) -> Any:
    parser = Parser(text)
    value = parser.sum()
    value = parser.tuple(value) if parser.next.text == "," else value
    parser.finish()
    return value


def _has_length(value: Any) -> bool:
    return getattr(value, "ndim", 1) != 0


def _number(value: Any, name: str, is_force: bool, given: Any = None) -> Expr:
    found = read_explicit(value, {}) if isinstance(value, str) else canonical(value)
    shown = value if given is None else given
    if (
        not isinstance(found, Expr)
        or found.free_symbols
        or found.has(Quantity)
        or found.is_infinite
    ):
        raise SymactError(
            f"{name} must be a number such as 0.05 or 5%, a list of them, or a formula in the "
            f"time t, not {shown}"
        )
    if not is_force and (found + 1).is_nonpositive:
        raise SymactError(f"the interest rate must be above -100%, not {shown}")
    return found


def _by_years(values: list[Expr], is_force: bool) -> Expr:
    """Each value holds through its year, and the last one for ever."""
    if not values or not all(value.is_Rational for value in values):
        raise SymactError("yearly interest must be a list of plain numbers, with at least one")
    if len(values) > MAX_AGE:
        raise LimitError(f"yearly interest may have at most {MAX_AGE} values")
    year = smaller(round_down(TIME), S(len(values) - 1))
    steps = [as_fraction(value) + (not is_force) for value in values]
    totals = [steps[0] * 0 + (not is_force)]
    for step in steps[:-1]:
        totals.append(totals[-1] + step if is_force else totals[-1] * step)
    so_far, now = (Lookup(Numbers(each), year) for each in (totals, steps))
    factor = exp(-Add(so_far, now * (TIME - year))) if is_force else now ** (year - TIME) / so_far
    return VaryingRate(factor, Tuple(*values), now if is_force else log(now))


def read_spot_rates(value: Any) -> VaryingRate:
    """Effective spot rates s: a list for the maturities 1, 2, ..., or a mapping from maturity.

    1 due at a maturity n is worth (1 + s)^-n. The logarithm of that is linear between maturities
    and from time 0 to the first, so the forward rate is constant. The last one goes on for ever.
    """
    rates = _by_maturity(value)
    maturities = [Fraction(0), *rates]
    parts = lcm(*(maturity.denominator for maturity in maturities))  # of a year, in the look-ups
    if parts > 12 or maturities[-1] > MAX_AGE / parts:
        raise SymactError(
            f"maturities must be whole months, up to {MAX_AGE // min(parts, 12)} years"
        )
    spans = [(a, b) for a, b in pairwise(maturities) for _ in range(int((b - a) * parts))]
    place = smaller(round_down(parts * TIME), S(len(spans) - 1))

    def by_span(values: Iterable[Fraction]) -> Expr:
        return Lookup(Numbers(values), place)

    stated = Tuple(*(Tuple(S(maturity), S(rate)) for maturity, rate in rates.items()))
    before = log(by_span(1 + rates.get(a, Fraction(0)) for a, _ in spans))
    after = log(by_span(1 + rates[b] for _, b in spans))
    start = by_span(a for a, _ in spans)
    force = before + by_span(b / (b - a) for a, b in spans) * (after - before)
    return VaryingRate(exp(-start * before - force * (TIME - start)), stated, force)


def _by_maturity(value: Any) -> dict[Fraction, Fraction]:
    if isinstance(value, os.PathLike) or re.search(r"(?i)\.[a-z]+$", str(value)[-20:]):
        raise SymactError(f"spot takes rates, not the file {value}; read_spot reads one")
    value = _parsed(value) if isinstance(value, str) else value
    if hasattr(value, "to_dict") and list(getattr(value, "index", [0]))[:1] != [0]:
        value = value.to_dict()  # a series that is labelled by maturity
    if isinstance(value, set | frozenset):
        raise SymactError("give the spot rates in order, as a list")
    listed = value if isinstance(value, Iterable) and _has_length(value) else [value]
    rates = {}
    for given, rate in value.items() if isinstance(value, Mapping) else enumerate(listed, 1):
        maturity, spot = _number(given, "a maturity", True), _number(rate, "a spot rate", False)
        if not (maturity.is_Rational and spot.is_Rational and maturity > 0):
            raise SymactError(f"expected a maturity above 0 and a plain rate, not {given}: {rate}")
        rates[as_fraction(maturity)] = as_fraction(spot)
    if not rates:
        raise SymactError("a spot curve needs at least one rate")
    return dict(sorted(rates.items()))


def _by_time(formula: Expr, is_force: bool) -> Expr:
    """A formula in k is the value for year k, which runs from time k - 1 to k."""
    yearly = replaced(formula, {k: floor(TIME) + 1})
    plain = yearly if formula.has(k) else with_plain_breaks(formula, TIME)
    force = plain if is_force else log(1 + plain)
    factor = exp(-accumulated(force, TIME, S.Zero, TIME), evaluate=False)
    return VaryingRate(factor, formula, force)
