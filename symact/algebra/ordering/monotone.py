"""Signs by calculus: a formula that starts at or above 0 and rises, or is concave, stays there."""

import math
import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from symact.algebra.calculus.derivative import derivative
from symact.algebra.forms.atoms import Exp, Floor, Log, Variable, exponent_of, with_roots_reduced
from symact.algebra.forms.flat import factorised, value_of
from symact.algebra.forms.form import ZERO, Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.ordering.facts import factors
from symact.algebra.ordering.signs import NOT_NEGATIVE, POSITIVE
from symact.algebra.outcomes import Stuck
from symact.algebra.rules import Rule
from symact.algebra.scope import Scope, Split

_DEPTH, _ATTEMPTS, _LONGEST = 5, 300, 40
_REALS, _WHOLES = (0.05, 0.3, 0.55, 0.9, 1.4, 2.6, 4.3, 7.7, -0.6), (0, 1, 2, 3, 4, 6, 11)


class _Point(dict[Atom, Any]):
    """Values of the variables. They only steer the search, so no proof rests on them."""

    def __missing__(self, atom: Any) -> float:
        if not isinstance(atom, Exp | Log | Floor):
            return 0.7
        function = {Exp: math.exp, Log: math.log, Floor: math.floor}[type(atom)]
        return float(function(value_of(atom.argument, self)))

    def sign(self, form: Form) -> int:
        with suppress(ArithmeticError, ValueError, TypeError):
            terms = [value_of(term, self) for term in form.terms()]
            if abs(total := sum(terms)) > 1e-9 * sum(map(abs, terms)):
                return 1 if total > 0 else -1
        return 0


class Argument:
    """The search for one proof of a sign, with a bound on its effort."""

    def __init__(self, scope: Scope, form: Form) -> None:
        self.attempts, self.points = _ATTEMPTS, _points(scope, form)
        self.origins: dict[Atom, Atom] = {}  # the variable along which each other one runs

    def is_positive(self, scope: Scope, form: Form, strict: bool, depth: int = _DEPTH) -> bool:
        form = with_roots_reduced(form).cancelled()
        if not form or not self._looks_positive(form):
            return not form and not strict
        self.attempts -= 1
        if self.attempts > 0 and scope.facts.signs(form, deep=len(form.top.terms) < 7) <= (
            POSITIVE if strict else NOT_NEGATIVE
        ):
            return True
        if not depth or self.attempts < 0 or len(form.top.terms) > _LONGEST:
            return False
        gap = _between_exponents(form)
        if gap is not None and self.is_positive(scope, gap, strict, depth - 1):
            return True
        parts = [(part, e * n) for f, e in factors(form) for part, n in factorised(Form(f))]
        if (
            sum(len(part.top.terms) > 1 for part, _ in parts) > 1
            or form.bottom
            or any(e > 1 and len(p.top.terms) > 1 for p, e in parts)
        ):
            return self._by_factors(
                scope, [(Form.of(form.top.factored[0]), 1), *parts], strict, depth
            )
        outside = tuple(item for item in form.top.factored[1] if not isinstance(item[0], Exp))
        if outside and scope.facts.signs(Form.term(outside), deep=False) == POSITIVE:
            return self.is_positive(scope, form / Form.term(outside), strict, depth)
        lower = _under_tangents(form)
        if lower is not None and self.is_positive(scope, lower, strict, depth - 1):
            return True
        return any(self._along(scope, form, z, strict, depth - 1) for z in self._variables(form))

    def _looks_positive(self, form: Form) -> bool:
        return all(point.sign(form) >= 0 for point in self.points)

    def _by_factors(self, scope: Scope, parts: list[Any], strict: bool, depth: int) -> bool:
        total = 1
        for part, exponent in parts:
            strictly = strict and exponent > 0
            if exponent % 2 == 0 and not strictly:
                continue
            sides = (s for s in (1, -1) if self.is_positive(scope, part * s, strictly, depth))
            if (side := next(sides, 0)) == 0 or (side < 0 and exponent.denominator != 1):
                return False
            total *= side if exponent % 2 else 1
        return total > 0

    def _variables(self, form: Form) -> list[Variable]:
        stuck = {
            a
            for atom in form.within
            if atom.generic or isinstance(atom, Floor)
            for a in atom.within
        }
        found = [atom for atom in form.within - stuck if isinstance(atom, Variable)]
        return sorted(found, key=lambda z: (sum(z in t.within for t in form.terms()), z))

    def _along(self, scope: Scope, form: Form, z: Variable, strict: bool, depth: int) -> bool:
        ends = list(self._ends(scope, z))
        growths = form.collected(lambda atom: isinstance(atom, Exp) and z in atom.within)
        if self.attempts < 0 or any(atom.complex for atom in form.atoms):
            return False
        for scaled in (form / Form.term(monomial) for monomial in sorted(growths, key=len)[:3]):
            with suppress(Stuck, Split):
                if any(self._rises(scope, scaled, z, *end, strict, depth) for end in ends):
                    return True
                if z in scope.facts.whole and any(
                    self._steps_up(scope, scaled, z, *end, strict, depth) for end in ends
                ):
                    return True
                spans = ((a, b) for a, up in ends for b, down in ends if up > 0 > down)
                if any(self._is_concave(scope, scaled, z, *span, strict, depth) for span in spans):
                    return True
        return False

    def _ends(self, scope: Scope, z: Variable) -> Iterator[tuple[Form, int]]:
        """The bounds of z, each with the side on which z lies."""
        origin = self.origins.get(z, z)
        lines = (Form(known).linear_in(origin) for known in scope.facts.known)
        roots = [-line[1] / line[0] for line in lines if line is not None and line[0].number]
        for root in dict.fromkeys([*roots, ZERO]):
            if root.within.isdisjoint([z, *self.origins]) and not root.generic:
                gap = Form.of(z) - root
                yield from ((root, s) for s in (1, -1) if scope.knows(gap * s, NOT_NEGATIVE))

    def _between(
        self, scope: Scope, z: Variable, ends: Sequence[Form], whole: bool = False
    ) -> tuple[Scope, Variable]:
        (low, high), (inner, other) = ends, scope.with_index(whole)
        self.origins[other] = self.origins.get(z, z)
        for point in self.points:
            point[other] = point[z]
        return inner.assuming(Form.of(other) - low, POSITIVE).assuming(
            high - Form.of(other), POSITIVE
        ), other

    def _rises(
        self, scope: Scope, form: Form, z: Variable, end: Form, side: int, strict: bool, depth: int
    ) -> bool:
        try:
            opening, rise = form.subs({z: end}), derivative(scope, form, z) * side
        except Stuck:
            return False
        if not (self._looks_positive(opening) and self._looks_positive(rise)):
            return False
        if not scope.is_defined(opening) or not self.is_positive(scope, opening, False, depth):
            return False
        strictly = strict and not self.is_positive(scope, opening, True, depth)
        if strictly and not scope.knows((Form.of(z) - end) * side, POSITIVE):
            return False
        path, other = self._between(scope, z, (end, Form.of(z))[::side])
        moved, rise = (each.subs({z: Form.of(other)}) for each in (form, rise))
        return path.is_defined(moved) and self.is_positive(path, rise, strictly, depth)

    def _steps_up(
        self, scope: Scope, form: Form, z: Variable, end: Form, side: int, strict: bool, depth: int
    ) -> bool:
        """Induction, for a formula that may dip between whole values."""
        opening, rise = form.subs({z: end}), form.subs({z: Form.of(z) + side}) - form
        if not (
            scope.facts.is_whole(end)
            and self._looks_positive(opening)
            and self._looks_positive(rise)
        ):
            return False
        path, other = self._between(scope, z, (end - side, Form.of(z))[::side], whole=True)
        moved, rise = (each.subs({z: Form.of(other)}) for each in (form, rise))
        return (
            path.is_defined(moved)
            and self.is_positive(scope, opening, strict, depth)
            and self.is_positive(path, rise, False, depth)
        )

    def _is_concave(
        self, scope: Scope, form: Form, z: Variable, low: Form, high: Form, strict: bool, depth: int
    ) -> bool:
        bend = -derivative(scope, derivative(scope, form, z), z)
        ends = [form.subs({z: end}) for end in (low, high)]
        if not all(map(self._looks_positive, (bend, *ends))) or not all(
            map(scope.is_defined, ends)
        ):
            return False
        inside = strict and all(
            scope.knows(gap, POSITIVE) for gap in (Form.of(z) - low, high - Form.of(z))
        )
        strictly = strict and not all(self.is_positive(scope, end, True, depth) for end in ends)
        if (strictly and not inside) or not all(
            self.is_positive(scope, e, False, depth) for e in ends
        ):
            return False
        path, other = self._between(scope, z, (low, high))
        moved, bend = (each.subs({z: Form.of(other)}) for each in (form, bend))
        return path.is_defined(moved) and self.is_positive(path, bend, strictly, depth)


def _between_exponents(form: Form) -> Form | None:
    """a - b, if `form` is a positive multiple of exp(a) - exp(b)."""
    terms = sorted(form.top.terms.items(), key=lambda term: -term[1])
    is_real = all(isinstance(atom, Exp) and not atom.complex for atom in form.atoms)
    if form.bottom or not is_real or len(terms) != 2 or terms[0][1] != -terms[1][1]:
        return None
    return exponent_of(terms[0][0]) - exponent_of(terms[1][0])


def _under_tangents(form: Form) -> Form | None:
    """With 1 + y for a term exp(y) whose exponent holds exponentials, as under a law of ageing."""

    def is_nested(atom: Atom) -> bool:
        return isinstance(atom, Exp) and any(isinstance(a, Exp) for a in atom.argument.atoms)

    groups = form.collected(is_nested)
    rest = groups.pop((), ZERO)
    if len(groups) != 1 or any(atom.complex for atom in form.atoms):
        return None
    ((monomial, weight),) = groups.items()
    is_positive = not weight.bottom and all(
        c > 0 and all(isinstance(atom, Exp) for atom, _ in m) for m, c in weight.top.terms.items()
    )
    return rest + weight * (1 + exponent_of(monomial)) if is_positive and not form.generic else None


def _points(scope: Scope, form: Form) -> list[_Point]:
    facts = [(Form(known), signs) for known, signs in scope.facts.known.items()]
    facts = [fact for fact in facts if not fact[0].generic]
    within = form.within.union(*(known.within for known, _ in facts))
    names, generator = sorted(a for a in within if isinstance(a, Variable)), random.Random(0)
    found: list[_Point] = []
    for _ in range(300):
        point = _Point(
            {z: generator.choice(_WHOLES if z in scope.facts.whole else _REALS) for z in names}
        )
        for _ in range(3):  # draw again whatever stands in a fact that fails
            wrong = {z for f, signs in facts if point.sign(f) not in signs for z in f.within}
            for z in wrong.intersection(names) and sorted(wrong.intersection(names)):
                point[z] = generator.choice(_WHOLES if z in scope.facts.whole else _REALS)
        if not wrong:
            found.append(point)
        if len(found) == 6:
            break
    return found


def by_calculus(scope: Scope, form: Form, strict: bool) -> bool:
    if found := Argument(scope, form).is_positive(scope, form, strict):
        scope.use(Rule.MONOTONE)
    return found
