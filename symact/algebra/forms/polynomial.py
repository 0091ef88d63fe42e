"""Sparse polynomials whose exponents may be negative or fractional."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from symact.algebra.outcomes import Stuck
from symact.caching import cached
from symact.limits import MAX_DIGITS, MAX_EXPONENT, MAX_POLYNOMIAL, tick

Rational: TypeAlias = int | Fraction


class Atom(str):
    """An unknown. Its text is its canonical name, so atoms hash and sort at the speed of text."""

    within: frozenset["Atom"]  # itself and every atom that it depends on
    height = 0  # how deep sums nest inside it
    generic = False  # whether it depends on an unspecified function
    has_log_of_zero = False  # whether it holds the logarithm of a probability that may be 0
    complex = False  # whether it holds the logarithm of a number that may be negative

    def substituted(self, values: Mapping["Atom", Any]) -> Any:
        """The form that results when the atoms inside this one take `values`."""
        raise NotImplementedError

    def root(self, values: Mapping["Atom", Any], exponent: Rational) -> Any:
        """A fractional power of `substituted`. Only an exponential has one."""
        raise NotImplementedError


Monomial: TypeAlias = tuple[tuple[Atom, Rational], ...]


def tidy(number: Rational) -> Rational:
    return number if type(number) is int or number.denominator != 1 else number.numerator


def reciprocal(number: Rational) -> Rational:
    return number if number in (1, -1) else tidy(1 / Fraction(number))


def times(a: Monomial, b: Monomial) -> Monomial:
    if not a or not b:
        return a or b
    exponents = dict(a)
    for atom, exponent in b:
        if atom in exponents:
            exponent = tidy(exponents.pop(atom) + exponent)
        if exponent:
            exponents[atom] = exponent
    return tuple(sorted(exponents.items()))


def inverse(monomial: Monomial) -> Monomial:
    return tuple((atom, -exponent) for atom, exponent in monomial)


class Polynomial:
    def __init__(self, terms: dict[Monomial, Rational]) -> None:
        tick()
        if len(terms) > MAX_POLYNOMIAL:
            raise Stuck(f"a formula grew past {MAX_POLYNOMIAL} terms")
        self.terms = terms

    @classmethod
    def total(cls, terms: Iterable[tuple[Monomial, Rational]]) -> "Polynomial":
        found: dict[Monomial, Rational] = {}
        for monomial, coefficient in terms:
            found[monomial] = found.get(monomial, 0) + coefficient
        return cls({monomial: tidy(c) for monomial, c in found.items() if c})

    @cached
    def key(self) -> str:
        try:
            terms = [
                f"{coefficient}{''.join([f'*{atom}^{exponent}' for atom, exponent in monomial])}"
                for monomial, coefficient in sorted(self.terms.items())
            ]
        except ValueError:  # Python's own limit on printing whole numbers
            raise Stuck("a number grew too long") from None
        return "+".join(terms)

    @cached
    def atoms(self) -> frozenset[Atom]:
        return frozenset([atom for monomial in self.terms for atom, _ in monomial])

    @cached
    def within(self) -> frozenset[Atom]:
        return frozenset().union(*[atom.within for atom in self.atoms])

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.terms == other.terms

    def __add__(self, other: "Polynomial") -> "Polynomial":
        return Polynomial.total([*self.terms.items(), *other.terms.items()])

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        if self is UNIT:
            return other
        if len(other.terms) == 1:
            return self.scaled(*next(iter(other.terms.items())))
        if len(self.terms) == 1:
            return other * self
        found: dict[Monomial, Rational] = {}
        for a, left in self.terms.items():
            tick()
            for b, right in other.terms.items():
                product = times(a, b)
                found[product] = found.get(product, 0) + left * right
            if len(found) > MAX_POLYNOMIAL:
                break  # the constructor refuses it
        Polynomial(found)
        return Polynomial.total(found.items())

    def __pow__(self, exponent: int) -> "Polynomial":
        if len(self.terms) == 1:
            ((monomial, c),) = self.terms.items()
            if (abs(c.numerator * c.denominator).bit_length() - 1) * exponent > 12 * MAX_DIGITS:
                raise Stuck("a number grew too long")
            raised = tuple((atom, tidy(e * exponent)) for atom, e in monomial if exponent)
            if any(atom.generic and max(e, -e) > MAX_EXPONENT for atom, e in raised):
                raise Stuck(f"an exponent is above {MAX_EXPONENT}")
            return Polynomial({raised: c**exponent})
        result = UNIT
        for _ in range(exponent):
            result *= self
        return result

    def scaled(self, monomial: Monomial, factor: Rational) -> "Polynomial":
        if not monomial and factor == 1:
            return self
        return Polynomial({times(m, monomial): tidy(c * factor) for m, c in self.terms.items()})

    def _extremes(self, atom: Atom) -> tuple[Rational, Rational]:
        exponents = [dict(monomial).get(atom, 0) for monomial in self.terms]
        return min(exponents), max(exponents)

    @cached
    def factored(self) -> tuple[Rational, Monomial, "Polynomial"]:
        """A number, a monomial and the canonical polynomial that remains. Not for zero."""
        if len(self.terms) == 1:
            ((monomial, coefficient),) = self.terms.items()
            return coefficient, monomial, UNIT
        rows = [dict(monomial) for monomial in self.terms]
        lowest = ((atom, min(row.get(atom, 0) for row in rows)) for atom in sorted(self.atoms))
        common = tuple(item for item in lowest if item[1])
        rest = self.scaled(inverse(common), 1)
        leading = rest.terms[max(rest.terms)]
        return leading, common, rest.scaled((), reciprocal(leading))

    def quotient(self, divisor: "Polynomial") -> "Polynomial | None":
        """The exact quotient, if there is one."""
        if len(self.terms) < 2 or not divisor.atoms <= self.atoms:
            return None
        atoms = sorted(divisor.atoms)
        ranges = [(self._extremes(atom), divisor._extremes(atom)) for atom in atoms]
        room = [(a[0] - b[0], a[1] - b[1]) for a, b in ranges]

        def degree(monomial: Monomial) -> list[Rational]:
            exponents = dict(monomial)
            return [exponents.get(atom, 0) for atom in atoms]

        head = max(divisor.terms, key=degree)
        down, scale = inverse(head), reciprocal(divisor.terms[head])
        rest, found = self, []
        while rest.terms:
            tick()
            degrees = {monomial: degree(monomial) for monomial in rest.terms}
            top = max(degrees.values())
            leaders = [
                (times(m, down), rest.terms[m] * scale) for m in degrees if degrees[m] == top
            ]
            steps = zip(degree(leaders[0][0]), room, strict=True)
            if not all(low <= exponent <= high for exponent, (low, high) in steps):
                return None
            found += leaders
            rest += divisor * Polynomial({monomial: -c for monomial, c in leaders})
        return Polynomial.total(found)


UNIT = Polynomial({(): 1})
