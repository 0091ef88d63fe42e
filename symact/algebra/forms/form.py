"""The normal form: a polynomial in atoms over a product of canonical factors.

A form is zero exactly when its numerator has no terms, so no greatest common divisor is needed.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias

from symact.algebra.forms.polynomial import (
    UNIT,
    Atom,
    Monomial,
    Polynomial,
    Rational,
    inverse,
    reciprocal,
    tidy,
)
from symact.algebra.outcomes import Stuck
from symact.caching import cached

Factors: TypeAlias = dict[Polynomial, int]
Operand: TypeAlias = "Form | Rational"


def _expanded(factors: Iterable[tuple[Polynomial, int]]) -> Polynomial:
    product = UNIT
    for factor, count in factors:
        product = product * factor**count if count else product
    return product


class Form:
    def __init__(self, top: Polynomial, bottom: Factors | None = None) -> None:
        self.top = top
        self.bottom = bottom if bottom and top.terms else {}

    @staticmethod
    def of(value: "Operand | Atom") -> "Form":
        if isinstance(value, Form):
            return value
        if isinstance(value, Atom):
            return Form(Polynomial({((value, 1),): 1}))
        return Form(Polynomial({(): tidy(value)} if value else {}))

    @staticmethod
    def term(monomial: Monomial, coefficient: Rational = 1) -> "Form":
        return Form(Polynomial({monomial: coefficient}))

    @staticmethod
    def total(forms: Iterable["Form"]) -> "Form":
        parts = [form for form in forms if form]
        if len(parts) == 1:
            return parts[0]
        common: Factors = {}
        if not any(part.bottom for part in parts):
            return Form(Polynomial.total(item for p in parts for item in p.top.terms.items()))
        for part in parts:
            for factor, count in part.bottom.items():
                common[factor] = max(count, common.get(factor, 0))
        tops = (
            part.top * _expanded((f, count - part.bottom.get(f, 0)) for f, count in common.items())
            for part in parts
        )
        return Form(Polynomial.total(item for top in tops for item in top.terms.items()), common)

    @cached
    def key(self) -> str:
        below = sorted(f"/({factor.key})^{count}" for factor, count in self.bottom.items())
        return f"({self.top.key}){''.join(below)}"

    @cached
    def atoms(self) -> frozenset[Atom]:
        atoms = self.top.atoms
        return atoms.union(*(factor.atoms for factor in self.bottom)) if self.bottom else atoms

    @cached
    def within(self) -> frozenset[Atom]:
        within = self.top.within
        return within.union(*(factor.within for factor in self.bottom)) if self.bottom else within

    @property
    def generic(self) -> bool:
        return any(atom.generic for atom in self.atoms)

    @property
    def number(self) -> Rational | None:
        """The value, if this is a rational number."""
        return None if self.atoms else self.top.terms.get((), 0)

    def __repr__(self) -> str:
        return self.key

    def __bool__(self) -> bool:
        return bool(self.top.terms)

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Form) and (self.top, self.bottom) == (other.top, other.bottom)

    def __add__(self, other: Operand) -> "Form":
        return Form.total([self, Form.of(other)])

    __radd__ = __add__

    def __neg__(self) -> "Form":
        return Form(self.top.scaled((), -1), self.bottom)

    def __sub__(self, other: Operand) -> "Form":
        return self + -other

    def __rsub__(self, other: Operand) -> "Form":
        return -self + other

    def __mul__(self, other: Operand) -> "Form":
        other = Form.of(other)
        if not other.bottom:
            return Form(self.top * other.top, self.bottom)
        bottom = dict(self.bottom)
        for factor, count in other.bottom.items():
            bottom[factor] = bottom.get(factor, 0) + count
        return Form(self.top * other.top, bottom)

    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> "Form":
        other = Form.of(other)
        if not other:
            raise Stuck("a step would divide by zero")
        number, monomial, rest = other.top.factored
        bottom = dict(self.bottom)
        if rest.atoms:
            bottom[rest] = bottom.get(rest, 0) + 1
        raised = []
        for factor, count in other.bottom.items():
            shared = min(count, bottom.get(factor, 0))
            bottom[factor] = bottom.get(factor, 0) - shared
            raised.append((factor, count - shared))
        top = self.top.scaled(inverse(monomial), reciprocal(number)) * _expanded(raised)
        return Form(top, {factor: count for factor, count in bottom.items() if count})

    def __pow__(self, exponent: int) -> "Form":
        if exponent == 1:
            return self
        if exponent < 0:
            return (ONE / self) ** -exponent
        bottom = {factor: count * exponent for factor, count in self.bottom.items() if exponent}
        return Form(self.top**exponent, bottom)

    def cancelled(self) -> "Form":
        """Without the factors that divide the numerator."""
        if not self.bottom:
            return self
        top, bottom = self.top, {}
        for factor, count in self.bottom.items():
            while count and (quotient := top.quotient(factor)) is not None:
                top, count = quotient, count - 1
            if count:
                bottom[factor] = count
        return self if top is self.top else Form(top, bottom)

    def terms(self) -> Iterator["Form"]:
        return (Form(Polynomial({m: c}), self.bottom) for m, c in self.top.terms.items())

    def collected(self, chosen: Callable[[Atom], bool]) -> dict[Monomial, "Form"]:
        """The coefficient of each product of the `chosen` atoms of the numerator."""
        picked = {atom for atom in self.top.atoms if chosen(atom)}
        groups: dict[Monomial, dict[Monomial, Rational]] = {}
        for monomial, coefficient in self.top.terms.items():
            inside = tuple([item for item in monomial if item[0] in picked])
            outside = tuple([item for item in monomial if item[0] not in picked])
            groups.setdefault(inside, {})[outside] = coefficient
        return {key: Form(Polynomial(terms), self.bottom) for key, terms in groups.items()}

    def linear_in(self, atom: Atom) -> tuple["Form", "Form"] | None:
        """The coefficient and the constant term, if this is a linear function of `atom`."""
        groups = self.collected(lambda other: atom in other.within)
        if any(atom in f.within for f in self.bottom) or not set(groups) <= {(), ((atom, 1),)}:
            return None
        return groups.get(((atom, 1),), ZERO).cancelled(), groups.get((), ZERO).cancelled()

    def subs(self, values: Mapping[Any, "Form"]) -> "Form":
        if self.within.isdisjoint(values):
            return self
        changed = {
            atom: values[atom] if atom in values else atom.substituted(values)
            for atom in self.atoms
            if not atom.within.isdisjoint(values)
        }

        def replaced(polynomial: Polynomial) -> Form:
            parts = []
            for monomial, part in Form(polynomial).collected(changed.__contains__).items():
                for atom, exponent in monomial:
                    whole = exponent.denominator == 1 or not changed[atom]
                    part *= (
                        changed[atom] ** math.ceil(exponent)
                        if whole
                        else atom.root(values, exponent)
                    )
                parts.append(part)
            return Form.total(parts)

        result = replaced(self.top)
        for factor, count in self.bottom.items():
            result *= replaced(factor) ** -count
        return result


ZERO, ONE = Form.of(0), Form(UNIT)
