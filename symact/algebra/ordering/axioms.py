"""Inequalities that hold for atoms by their nature, as rows for the elimination."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import permutations
from typing import Any, Protocol

from mpmath.ctx_iv import MPIntervalContext
from mpmath.libmp import to_rational

from symact.algebra.forms.atoms import (
    Apply,
    Exp,
    Floor,
    Log,
    Role,
    Tail,
    Variable,
    as_atom,
    exp,
    exponent_of,
    is_survival,
    log_of_positive,
)
from symact.algebra.forms.form import ONE, Form
from symact.algebra.forms.polynomial import Atom, Monomial, Polynomial, inverse, times
from symact.algebra.ordering.inequalities import Row, connected, tightened
from symact.algebra.ordering.signs import (
    ANY,
    NOT_NEGATIVE,
    NOT_POSITIVE,
    NULL,
    POSITIVE,
    Signs,
    rows_for,
)

MAX_TERMS = 40  # in a polynomial whose sign is sought

_MOST_FACTORS = 20
_intervals = MPIntervalContext()  # its precision never changes, so threads may share it
_intervals.prec = 200


class Known(Protocol):
    """What an axiom may ask of the facts that it adds to."""

    @property
    def rows(self) -> list[Row]: ...

    def is_whole_monomial(self, monomial: Monomial) -> bool: ...

    def signs(self, form: Form, deep: bool = True) -> Signs: ...


def is_variable(monomial: Monomial) -> bool:
    return len(monomial) == 1 and monomial[0][1] == 1 and isinstance(monomial[0][0], Variable)


def _is_exponential(monomial: Monomial) -> bool:
    return all(isinstance(atom, Exp) and not atom.complex for atom, _ in monomial)


def evident(polynomial: Polynomial) -> Signs:
    """The signs of a single atom, or of a constant."""
    if all(isinstance(atom, Variable) for atom in polynomial.atoms) and polynomial.atoms:
        return ANY
    atom = as_atom(Form(polynomial))
    if isinstance(atom, Exp) and not atom.complex:
        return NOT_NEGATIVE if atom.has_log_of_zero else POSITIVE
    if isinstance(atom, Apply) and atom.role is Role.POSITIVE_PART:
        return NOT_NEGATIVE
    if is_survival(atom) or is_survival(atom, 1):
        return NOT_NEGATIVE if is_survival(atom) else NOT_POSITIVE
    low, high = enclosure(Form(polynomial)) or (-1, 1)
    return ANY - {sign for sign, out in ((-1, low > 0), (0, low * high > 0), (1, high < 0)) if out}


def enclosure(form: Form) -> tuple[Fraction, Fraction] | None:
    """Bounds on a constant, by interval arithmetic."""
    if not all(isinstance(atom, Exp | Log) and not atom.complex for atom in form.within):
        return None
    return _ends(form)


@lru_cache(maxsize=1024)
def _ends(form: Form) -> tuple[Fraction, Fraction] | None:
    try:
        ends = _interval(form)._mpi_
    except (ArithmeticError, ValueError):
        return None
    if any(abs(end[2]) > 10_000 or (not end[1] and end[2]) for end in ends):  # vast or infinite
        return None
    low, high = (Fraction(*map(int, to_rational(end))) for end in ends)  # int, not gmpy2's mpz
    return low, high


def _interval(form: Form) -> Any:
    def number(value: Any) -> Any:
        return _intervals.mpf(value.numerator) / value.denominator

    def power(atom: Any, exponent: Any) -> Any:
        inner = _interval(atom.argument)
        if isinstance(atom, Log):
            return _intervals.log(inner) ** int(exponent)
        if abs(inner).b > 1e9:
            raise OverflowError
        return _intervals.exp(inner * number(exponent))

    terms = form.top.terms.items()
    top = sum((number(c) * math.prod(power(*item) for item in m) for m, c in terms), number(0))
    return top / math.prod(_interval(Form(f)) ** count for f, count in form.bottom.items())


def same_sign_polynomial(polynomial: Polynomial) -> Polynomial | None:
    """A polynomial of the same sign: logarithms for exponentials, or the other way round."""
    if not any(isinstance(atom, Exp | Log) for atom in polynomial.atoms):
        return None
    terms = sorted(polynomial.terms.items(), key=lambda item: -item[1])
    if len(terms) == 2 and terms[0][1] > 0 > terms[1][1] and not Form(polynomial).generic:
        (up, a), (down, b) = terms
        if _is_exponential(up + down):
            found = log_of_positive(Form.term(times(up, inverse(down)), Fraction(a) / -b))
            return None if found.bottom else found.top
    plain = all(len(m) == 1 and m[0][1] == 1 and c in range(-4, 5) for m, c in terms)
    if not plain or len(terms) > 6 or not any(isinstance(a, Log) for a in polynomial.atoms):
        return None
    if not all(isinstance(a, Log | Variable) and not a.complex for a in polynomial.atoms):
        return None
    sides = [exp(Form(Polynomial({m: c * s for m, c in terms if c * s > 0}))) for s in (1, -1)]
    found = sides[0] - sides[1]
    return None if found.bottom else found.top


def discounted(polynomial: Polynomial) -> Polynomial | None:
    """A polynomial of the same sign, with powers of v where this one has powers of 1 + i."""
    growths = (
        a
        for a in sorted(polynomial.atoms)
        if isinstance(a, Exp) and not (a.has_log_of_zero or a.complex)
    )
    highest = ((a, max(dict(m).get(a, 0) for m in polynomial.terms)) for a in growths)
    divisor = tuple(item for item in highest if item[1])
    return polynomial.scaled(inverse(divisor), 1) if divisor else None


def extended(facts: Known, rows: list[Row], asked: Iterable[Monomial], deep: bool) -> list[Row]:
    """`rows` with the axioms of the monomials in them and in the question."""
    question, rows, seen = list(asked), list(rows), set[Monomial]([()])
    for _ in range(3):
        fresh = {*question, *(m for row in rows for m, _ in row.terms)} - seen
        seen |= fresh
        added = [row for m in sorted(fresh) if not is_variable(m) for row in _about(facts, m, deep)]
        if not added:
            break
        joined = connected(facts.rows, (m for row in added for m, _ in row.terms))
        rows = list(dict.fromkeys([*rows, *added, *joined]))
    if deep:
        rows += [*_products(facts, rows, seen), *_falling_survival(facts, question)]
    return rows


def _holds(form: Form, signs: Signs) -> list[Row]:
    return [] if form.bottom else rows_for(form.top, signs)


def _about(facts: Known, monomial: Monomial, deep: bool) -> Iterator[Row]:
    form = Form.term(monomial)
    atom = as_atom(form)
    if any(each.complex for each, _ in monomial):
        return
    if isinstance(atom, Floor):
        yield from _holds(atom.argument - form, NOT_NEGATIVE)
        yield from _holds(form + 1 - atom.argument, POSITIVE)
    if (ends := enclosure(form)) is not None:
        yield from _holds(form - ends[0], NOT_NEGATIVE) + _holds(form - ends[1], NOT_POSITIVE)
    elif not deep:
        yield from _holds(form, evident(form.top) if atom else ANY)
    else:
        yield from _deeper(facts, monomial)


def _deeper(facts: Known, monomial: Monomial) -> Iterator[Row]:
    form = Form.term(monomial)
    tails = tuple(item for item in monomial if is_positive_tail(facts, item[0]))
    signs = facts.signs(form / Form.term(tails), deep=False)
    yield from _holds(form, signs | NULL if tails else signs)
    if _is_exponential(monomial) and not form.generic:
        exponent = exponent_of(monomial)
        signs = facts.signs(exponent, deep=False)
        yield from _holds(form - 1, signs)
        yield from _holds(form - 1 - exponent, NOT_NEGATIVE if 0 in signs else POSITIVE)
    if isinstance(atom := as_atom(form), Log) and not atom.generic:
        signs = facts.signs(form, deep=False)
        yield from _holds(atom.argument - 1 - form, NOT_NEGATIVE if 0 in signs else POSITIVE)


def is_positive_tail(facts: Known, atom: Atom) -> bool:
    """Discounted survivors: the series converges, so the atom is its tail."""
    if not isinstance(atom, Tail) or atom.at is None or atom.kernel.bottom or atom.complex:
        return False
    (monomial, number), *others = atom.kernel.top.terms.items()
    lives = [e for factor, e in monomial if not isinstance(factor, Exp)]
    if others or number < 0 or not all(is_survival(f) or isinstance(f, Exp) for f, _ in monomial):
        return False
    line = exponent_of(monomial).linear_in(atom.dummy)
    return (
        line is not None
        and min(lives, default=0) > 0
        and facts.signs(line[0], False) <= NOT_POSITIVE
    )


def _products(facts: Known, rows: list[Row], seen: set[Monomial]) -> Iterator[Row]:
    """Facts times a variable of known sign, or times each other, if no new monomial comes in."""
    nonlinear = {a for m in seen if len(m) > 1 or (m and m[0][1] != 1) for a, _ in m}
    rows = [tightened(row, facts.is_whole_monomial) if row.terms else row for row in rows]
    known = [(Polynomial.total([*row.terms, ((), row.constant)]), row.strict) for row in rows]
    factors = [pair for pair in known if pair[0].atoms <= nonlinear and len(pair[0].terms) > 1]
    for atom in sorted(atom for atom in nonlinear if isinstance(atom, Variable)):
        signs = facts.signs(Form.of(atom), deep=False)
        if len(side := signs - NULL) == 1:
            powers = (1,) if 0 in signs else (1, -1)
            factors += [(Polynomial({((atom, e),): min(side)}), 0 not in signs) for e in powers]
    for factor, is_strict in factors[-_MOST_FACTORS:]:
        for terms, strict in known:
            if all(times(a, b) in seen for a in factor.terms for b in terms.terms):
                yield from rows_for(
                    terms * factor, POSITIVE if strict and is_strict else NOT_NEGATIVE
                )


def _falling_survival(facts: Known, monomials: list[Monomial]) -> Iterator[Row]:
    """Of two terms, the one with the younger lives and the larger exponential is the larger."""
    living = [m for m in monomials if any(is_survival(atom) for atom, _ in m)]
    for larger, smaller in permutations(living[:12], 2):
        ratio = times(larger, inverse(smaller))
        growth = tuple(item for item in ratio if not is_survival(item[0]))
        if (
            _is_exponential(growth)
            and facts.signs(Form.term(growth) - ONE, deep=False) <= NOT_NEGATIVE
            and facts.signs(Form.term(smaller), deep=False) <= NOT_NEGATIVE
            and unmatched_lives(facts, inverse(ratio)) == 0
        ):
            yield from _holds(Form.term(larger) - Form.term(smaller), NOT_NEGATIVE)


def unmatched_lives(facts: Known, monomial: Iterable[tuple[Any, Any]]) -> int | None:
    """The survivors left in a numerator when each in the denominator takes one no younger.

    The matched ratios are at most 1. None if some denominator finds no match.
    """
    ages = [(atom.arguments, int(e)) for atom, e in monomial if is_survival(atom, None)]
    above = [age for age, count in ages for _ in range(count)]
    for age in (age for age, count in ages for _ in range(-count)):
        alike = (a for a in above if a[1:] == age[1:])  # selected at the same age, or not at all
        older = [
            a for a in alike if facts.signs((a[0] - age[0]).cancelled(), False) <= NOT_NEGATIVE
        ]
        if not older:
            return None
        above.remove(older[0])
    return len(above)
