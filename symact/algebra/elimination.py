"""Solving equations between flat forms, one unknown at a time wherever it stands linearly."""

import math
import random
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from symact.algebra.calculus.derivative import derivative
from symact.algebra.forms.atoms import Variable
from symact.algebra.forms.flat import factorised
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom, Polynomial
from symact.algebra.ordering.facts import Facts, factors
from symact.algebra.outcomes import Stuck
from symact.algebra.scope import Scope

_PRIME = 2**61 - 1  # modulo which a power takes no time, however high it is

Rank = Callable[[Atom], int | None]  # lower ones are solved for first; from 2 on they are never 0


@dataclass(frozen=True)
class Equation:
    """`form` is 0, as follows from the equations numbered `sources`."""

    form: Form
    sources: frozenset[int]


@dataclass
class Elimination:
    rank: Rank
    is_nonzero: Callable[[Form], bool] = bool
    solved: list[tuple[Atom, Form]] = field(default_factory=list)
    left: list[Equation] = field(default_factory=list)
    nonzero: set[Polynomial] = field(default_factory=set)  # denominators, and single atoms
    assumed: list[Polynomial] = field(default_factory=list)  # what else a step has divided by

    def run(self, zeros: Iterable[Form]) -> "Elimination":
        zeros = list(zeros)
        for zero in filter(None, zeros):
            self.nonzero.update(factor for factor, exponent in factors(zero) if exponent < 0)
        self.left = [Equation(self._bare(zero), frozenset([n])) for n, zero in enumerate(zeros)]
        while (best := min(self._pivots(), key=lambda pivot: pivot[0], default=None)) is not None:
            _, used, atom, value = best
            self.solved.append((atom, value))
            line = used.form.linear_in(atom)
            assert line is not None
            self._assume(line[0])
            self._carry(atom, value)
            others = (each for each in self.left if each is not used)
            self.left = [self._after(each, used, atom, value) for each in others]
        self.left = [equation for equation in self.left if equation.form]
        return self

    def __call__(self, form: Form) -> Form:
        for atom, value in self.solved:
            form = form.subs({atom: value}).cancelled() if atom in form.atoms else form
        return form

    def _assume(self, divisor: Form) -> None:
        for part in (part for own, _ in factors(divisor) for part, _ in factorised(Form(own))):
            new = (f for f, _ in factors(part) if f not in self.nonzero and f not in self.assumed)
            self.assumed += new

    def _carry(self, atom: Atom, value: Form) -> None:
        moved = {factor for factor in self.nonzero if atom in factor.atoms}
        forms = [Form(ONE.top, value.bottom), *(Form(f).subs({atom: value}) for f in moved)]
        parts = (
            part for f in forms if f for own, _ in factors(f) for part, _ in factorised(Form(own))
        )
        self.nonzero = (self.nonzero - moved) | {f for part in parts for f, _ in factors(part)}

    def _after(self, equation: Equation, used: Equation, atom: Atom, value: Form) -> Equation:
        if atom not in equation.form.atoms:
            return equation
        return Equation(
            self._bare(equation.form.subs({atom: value})), equation.sources | used.sources
        )

    def _bare(self, form: Form) -> Form:
        """Without the factors that cannot be 0."""
        if not form:
            return form
        _, monomial, rest = form.top.factored
        for divisor in (factor for factor in self.nonzero if len(factor.terms) > 1):
            while (quotient := rest.quotient(divisor)) is not None:
                rest = quotient
        if len(rest.terms) > 1:
            self._assume(Form.term(tuple((atom, 1) for atom, e in monomial if e > 0)))
            return Form(rest)
        may_vanish = (a for a, e in monomial if e > 0 and Form.of(a).top not in self.nonzero)
        return Form.term(tuple((atom, 1) for atom in may_vanish if self.rank(atom) in (0, 1)))

    def _pivots(self) -> Iterator[tuple[tuple[int, ...], Equation, Atom, Form]]:
        """Those of the shortest equation that has any."""
        by_length = sorted(self.left, key=lambda e: (len(e.form.atoms) > 1, len(e.form.top.terms)))
        for equation in by_length:
            form, found = equation.form, False
            for atom in sorted(form.atoms, reverse=True):
                line = None if (rank := self.rank(atom)) is None else form.linear_in(atom)
                if rank is None or line is None or not self.is_nonzero(line[0]):
                    continue
                if line[1] or len(form.atoms) == 1:
                    uses = sum(atom in other.form.atoms for other in self.left)
                    cost = rank, len(form.top.terms), len(line[0].top.terms), uses
                    found |= rank < 2 or len(form.atoms) == 1
                    yield cost, equation, atom, (-line[1] / line[0]) if line[1] else ZERO
            if found:
                return


def without(form: Form, atoms: Iterable[Atom]) -> Form:
    """`form` without those of `atoms` on which it only seems to depend."""
    generator = random.Random(0)
    for atom in sorted(atoms):
        if atom in form.atoms:
            try:
                fixed = form.subs({atom: ONE * generator.randrange(1009, 9999)}).cancelled()
            except Stuck:
                continue
            form = form if form - fixed else fixed
    return form


def _residue(form: Form, point: dict[Atom, int]) -> int:
    def total(polynomial: Polynomial) -> int:
        return sum(
            c.numerator
            * pow(c.denominator, -1, _PRIME)
            * math.prod(pow(point[atom], int(e), _PRIME) for atom, e in monomial)
            for monomial, c in polynomial.terms.items()
        )

    below = (pow(total(factor), -count, _PRIME) for factor, count in form.bottom.items())
    return total(form.top) * math.prod(below) % _PRIME


def independent(forms: Sequence[Form], unknowns: Collection[Atom]) -> list[bool]:
    """Whether each flat form is no function of those before it, by their gradients at one point."""
    generator, scope = random.Random(0), Scope(Facts({}, frozenset()))
    atoms = sorted({atom for form in forms for atom in form.atoms})
    point = {atom: generator.randrange(2, _PRIME) for atom in atoms}
    basis: dict[Atom, dict[Atom, int]] = {}
    found = []
    for form in forms:
        moving = (a for a in form.atoms if a in unknowns and isinstance(a, Variable))
        row: dict[Atom, int] = {a: _residue(derivative(scope, form, a), point) for a in moving}
        for pivot, other in basis.items():
            if share := row.get(pivot):
                row |= {a: (row.get(a, 0) - share * c) % _PRIME for a, c in other.items()}
        leading = next((atom for atom in sorted(row) if row[atom]), None)
        if leading is not None:
            scale = pow(row[leading], -1, _PRIME)
            basis[leading] = {atom: c * scale % _PRIME for atom, c in row.items() if c}
        found.append(leading is not None)
    return found
