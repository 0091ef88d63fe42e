"""What is known about the variables, and the signs that follow from it."""

from collections.abc import Iterator

from symact.algebra.forms.atoms import Floor
from symact.algebra.forms.form import Form
from symact.algebra.forms.polynomial import UNIT, Atom, Monomial, Polynomial, Rational
from symact.algebra.ordering import axioms
from symact.algebra.ordering.inequalities import Row, connected, may_hold
from symact.algebra.ordering.signs import ANY, NOT_NULL, Signs, product, raised, rows_for, sign_of
from symact.caching import cached


def factors(form: Form) -> Iterator[tuple[Polynomial, Rational]]:
    """The canonical factors of a form that is not zero, apart from its number."""
    _, monomial, rest = form.top.factored
    yield from ((Form.of(atom).top, exponent) for atom, exponent in monomial)
    if rest.atoms:
        yield rest, 1
    yield from ((factor, -count) for factor, count in form.bottom.items())


def _is_linear(polynomial: Polynomial) -> bool:
    return all(map(axioms.is_variable, filter(None, polynomial.terms)))


class Facts:
    """The signs of some canonical polynomials, and the variables that are whole.

    Answers err only towards too many possible signs.
    """

    def __init__(self, known: dict[Polynomial, Signs], whole: frozenset[Atom]) -> None:
        self.known, self.whole = known, whole
        self._signs: dict[tuple[Polynomial, bool], Signs] = {}

    def assuming(self, form: Form, signs: Signs) -> "Facts":
        """With one fact more. A fact that is no statement about one polynomial is dropped."""
        if form.number is not None:
            return self if sign_of(form.number) <= signs else self.with_known(UNIT, frozenset())
        if (ends := axioms.enclosure(form)) is not None and ends[0] * ends[1] > 0:
            return self.assuming(Form.of(ends[0]), signs)
        outside, inside = sign_of(form.top.factored[0]), Form.of(1)
        for factor, exponent in factors(form):
            own = self.of_factor(factor) if exponent < 0 or len(factor.terms) == 1 else ANY
            if len(own := raised(own, exponent)) == 1 and 0 not in own:
                outside = product(outside, own)
            elif exponent > 0 and exponent.denominator == 1:
                inside *= Form(factor) ** int(exponent)
            else:
                return self
        return self.with_known(inside.top, product(signs, outside))

    def with_known(self, polynomial: Polynomial, signs: Signs) -> "Facts":
        signs &= self.known.get(polynomial, ANY)
        return Facts({**self.known, polynomial: signs}, self.whole)

    def with_whole(self, variable: Atom) -> "Facts":
        return Facts(self.known, self.whole | {variable})

    @property
    def rows(self) -> list[Row]:
        return self._rows

    @cached
    def _rows(self) -> list[Row]:
        found = []
        for polynomial, signs in self.known.items():
            alike = axioms.same_sign_polynomial(polynomial)
            found += rows_for(polynomial, signs) + ([] if alike is None else rows_for(alike, signs))
        return found

    @cached
    def _is_linear(self) -> bool:
        """Then no axiom has anything to add."""
        return all(map(_is_linear, self.known))

    def is_consistent(self) -> bool:
        unequal = (polynomial for polynomial, signs in self.known.items() if signs == NOT_NULL)
        rows = axioms.extended(self, self.rows, [], deep=True)
        return may_hold(rows, self.is_whole_monomial) and all(map(self.of_factor, unequal))

    def is_whole_monomial(self, monomial: Monomial) -> bool:
        return all(
            e > 0 and (atom in self.whole or isinstance(atom, Floor)) for atom, e in monomial
        )

    def is_whole(self, form: Form) -> bool:
        terms = form.top.terms.items()
        return not form.bottom and all(
            c.denominator == 1 and self.is_whole_monomial(monomial) for monomial, c in terms
        )

    def signs(self, form: Form, deep: bool = True) -> Signs:
        """The signs that `form` may have where it is defined. Axioms ask without `deep`."""
        if form.number is not None:
            return sign_of(form.number)
        found = sign_of(form.top.factored[0])
        for factor, exponent in factors(form):
            if any(atom.complex for atom in factor.atoms):
                return self.known.get(form.top, ANY) if not form.bottom else ANY
            found = product(found, raised(self.of_factor(factor, deep), exponent))
        return found

    def of_factor(self, polynomial: Polynomial, deep: bool = True) -> Signs:
        key = (polynomial, deep)
        if key not in self._signs:
            if deep:
                signs = self.of_factor(polynomial, False)
            else:
                signs = self.known.get(polynomial, ANY) & axioms.evident(polynomial)
            if len(signs) > 1 and not (deep and self._is_linear and _is_linear(polynomial)):
                discounted = axioms.discounted(polynomial) if deep else None
                for form in filter(
                    None, (polynomial, axioms.same_sign_polynomial(polynomial), discounted)
                ):
                    signs = self._narrowed(form, signs, deep) if len(signs) > 1 else signs
            self._signs[key] = signs
        return self._signs[key]

    def _narrowed(self, polynomial: Polynomial, signs: Signs, deep: bool) -> Signs:
        if len(polynomial.terms) > axioms.MAX_TERMS:
            return signs
        rows = axioms.extended(self, connected(self.rows, polynomial.terms), polynomial.terms, deep)
        return frozenset(
            sign
            for sign in signs
            if may_hold(rows + rows_for(polynomial, frozenset([sign])), self.is_whole_monomial)
        )
