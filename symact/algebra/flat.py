"""Forms as plain rational functions, in which each atom is an unknown with whole powers."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from sympy import QQ
from sympy.polys.rings import ring

from symact.algebra.atoms import Variable
from symact.algebra.form import ONE, Form
from symact.algebra.polynomial import Atom, Monomial, Polynomial, tidy

_FACTORED = 60  # terms, beyond which factoring would take too long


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
    """The irreducible factors of a polynomial form, its number and monomial among them."""
    flat = Flat([form])
    number, monomial, rest = flat(form).top.factored
    if not 2 < len(rest.terms) <= _FACTORED or _is_best_left(rest):
        return [(form, 1)]
    names = sorted(rest.atoms)
    rows = {tuple(dict(m).get(a, 0) for a in names): c for m, c in rest.terms.items()}
    polynomials = ring([f"x{n}" for n in range(len(names))], QQ)[0]
    lead, parts = polynomials(
        {k: QQ(c.numerator, c.denominator) for k, c in rows.items()}
    ).factor_list()

    def back(part: Any) -> Form:
        terms = (
            (_monomial(names, k), Fraction(int(c.numerator), int(c.denominator)))
            for k, c in part.items()
        )
        return flat.restored(Form(Polynomial.total(terms)))

    outside = Form.term(monomial, number) * Fraction(int(lead.numerator), int(lead.denominator))
    return [(flat.restored(outside), 1), *((back(part), count) for part, count in parts)]


def _is_best_left(polynomial: Polynomial) -> bool:
    """It is plainly irreducible, or so large that SymPy, which has no time limit, might hang."""
    powers = [item for monomial in polynomial.terms for item in monomial]
    counts = Counter(atom for atom, _ in powers)
    bits = max(abs(c.numerator * c.denominator).bit_length() for c in polynomial.terms.values())
    is_large = len(counts) > 1 and (
        bits > 100 or max(e for _, e in powers) > 15 or len(counts) > 10
    )
    return is_large or any(counts[atom] == 1 and exponent == 1 for atom, exponent in powers)


def _monomial(names: list[Atom], powers: tuple[int, ...]) -> Monomial:
    return tuple((name, power) for name, power in zip(names, powers, strict=True) if power)


def lowest_terms(form: Form) -> Form:
    """`cancelled`, after splitting the denominators into their factors."""
    found = Form(form.top)
    for factor, count in form.bottom.items():
        for part, times in factorised(Form(factor)):
            found *= (ONE / part) ** (count * times)
    return found.cancelled()
