"""Forms as plain rational functions, in which each atom is an unknown with whole powers."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from sympy import QQ
from sympy.polys.rings import ring

from symact.algebra.forms.atoms import Variable
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom, Monomial, Polynomial, tidy
from symact.limits import tick

_FACTORED, _BY_SYMPY = 500, 60  # terms, beyond which factoring would take too long
_FACTORED_BITS = 8000  # and likewise the bits of a coefficient times the degree


class Flat:
    """Each unknown is a root of its atom. Nothing lies within it, so substitution is simple."""

    def __init__(self, forms: Iterable[Form]) -> None:
        self.roots: dict[Atom, int] = {}
        for polynomial in (part for form in forms for part in (form.top, *form.bottom)):
            for atom, exponent in (item for monomial in polynomial.terms for item in monomial):
                self.roots[atom] = math.lcm(self.roots.get(atom, 1), exponent.denominator)
        self.unknowns = {a: Variable(f"={n:04}") for n, a in enumerate(sorted(self.roots))}
        self.atoms: dict[Atom, Atom] = {unknown: atom for atom, unknown in self.unknowns.items()}

    def covers(self, form: Form) -> bool:
        items = (i for part in (form.top, *form.bottom) for m in part.terms for i in m)
        return all(a in self.roots and not self.roots[a] % e.denominator for a, e in items)

    def __call__(self, form: Form) -> Form:
        return _mapped(form, lambda a, e: (self.unknowns[a], int(e * self.roots[a])))

    def restored(self, form: Form) -> Form:
        def back(unknown: Atom, exponent: int) -> Any:
            atom = self.atoms.get(unknown, unknown)
            return atom, tidy(Fraction(exponent, self.roots.get(atom, 1)))

        return _mapped(form, back)


def _mapped(form: Form, change: Any) -> Form:
    def moved(polynomial: Polynomial) -> Form:
        terms = polynomial.terms.items()
        return Form(Polynomial({tuple(sorted(change(*i) for i in m)): c for m, c in terms}))

    found = moved(form.top)
    for factor, count in form.bottom.items():
        found *= moved(factor) ** -count
    return found


def value_of(form: Form, numbers: Mapping[Atom, Any], as_number: Any = float) -> Any:
    """For floats, arrays or whatever else `numbers` holds."""

    def total(polynomial: Polynomial) -> Any:
        terms = polynomial.terms.items()
        return sum(as_number(c) * math.prod(numbers[a] ** e for a, e in m) for m, c in terms)

    return total(form.top) / math.prod(total(f) ** count for f, count in form.bottom.items())


def factorised(form: Form) -> list[tuple[Form, int]]:
    """The factors of a polynomial form that are quick to find, its number and monomial first."""
    if not 1 < len(form.top.terms) <= _FACTORED:
        return [(form, 1)]
    flat = Flat([form])
    parts = Counter(_factors(flat(form).top.factored[2]))
    outside = flat(form)
    for part, count in parts.items():
        outside /= Form(part) ** count
    return [
        (flat.restored(each), n)
        for each, n in ((outside.cancelled(), 1), *((Form(p), n) for p, n in parts.items()))
    ]


def _factors(polynomial: Polynomial) -> list[Polynomial]:
    """A factor that lacks some atom divides each coefficient of that atom."""
    if len(polynomial.terms) < 2:
        return []
    for atom in sorted(polynomial.atoms):
        tick()
        coefficients = Form(polynomial).collected(atom.__eq__).values()
        shortest = min(coefficients, key=lambda each: len(each.top.terms))
        for factor in _factors(shortest.top.factored[2]):
            if (rest := polynomial.quotient(factor)) is not None:
                return [factor, *_factors(rest.factored[2])]
    powers = [item for monomial in polynomial.terms for item in monomial]
    count, degree = len(polynomial.atoms), max(exponent for _, exponent in powers)
    bits = max((c.numerator * c.denominator).bit_length() for c in polynomial.terms.values())
    # SymPy has no time limit, and is slow in many variables or with long numbers.
    is_small = count < 4 and degree**count <= 64 and bits * degree <= _FACTORED_BITS
    if degree == 1 or len(polynomial.terms) > _BY_SYMPY:
        return [polynomial]
    return _by_sympy(polynomial) if is_small else _as_quadratic(polynomial)


def _as_quadratic(polynomial: Polynomial) -> list[Polynomial]:
    """Of degree 2 in some atom, it falls apart exactly if its discriminant is a square."""
    for atom in sorted(polynomial.atoms):
        parts = Form(polynomial).collected(atom.__eq__)
        if max(dict(monomial).get(atom, 0) for monomial in parts) != 2:
            continue
        c, b, a = (parts.get(m, ZERO) for m in ((), ((atom, 1),), ((atom, 2),)))
        if (root := _square_root(b * b - a * c * 4)) is not None:
            for factor in _factors((a * 2 * Form.of(atom) + b + root).top.factored[2]):
                if atom in factor.atoms and (rest := polynomial.quotient(factor)) is not None:
                    return [factor, *_factors(rest.factored[2])]
        break
    return [polynomial]


def _square_root(square: Form) -> Form | None:
    """Term by term from the highest, as by long division."""
    names = sorted(square.atoms)

    def leading(form: Form) -> tuple[Monomial, Any]:
        return max(form.top.terms.items(), key=lambda t: [dict(t[0]).get(a, 0) for a in names])

    if not square:
        return square
    monomial, number = leading(square)
    size = Fraction(math.isqrt(abs(number.numerator)), math.isqrt(number.denominator))
    if size**2 != number or any(exponent % 2 for _, exponent in monomial):
        return None
    root = first = Form.term(tuple((a, e // 2) for a, e in monomial), tidy(size))
    for _ in range(_BY_SYMPY):
        if not (rest := square - root * root):
            return root
        term = Form.term(*leading(rest)) / first / 2
        if any(exponent < 0 for _, exponent in leading(term)[0]):
            break
        root += term
    return None


def _by_sympy(polynomial: Polynomial) -> list[Polynomial]:
    names = sorted(polynomial.atoms)
    rows = {tuple(dict(m).get(a, 0) for a in names): c for m, c in polynomial.terms.items()}
    polynomials = ring([f"x{n}" for n in range(len(names))], QQ)[0]
    whole = polynomials({key: QQ(c.numerator, c.denominator) for key, c in rows.items()})
    found = []
    for part, count in whole.factor_list()[1]:
        terms = (
            (_monomial(names, k), Fraction(int(c.numerator), int(c.denominator)))
            for k, c in part.items()
        )
        found += [Polynomial.total(terms).factored[2]] * count
    return found


def _monomial(names: list[Atom], powers: tuple[int, ...]) -> Monomial:
    return tuple((name, power) for name, power in zip(names, powers, strict=True) if power)


def lowest_terms(form: Form) -> Form:
    """`cancelled`, after splitting the denominators into their factors."""
    found = Form(form.top)
    for factor, count in form.bottom.items():
        for part, times in factorised(Form(factor)):
            found *= (ONE / part) ** (count * times)
    return found.cancelled()
