"""Working out a problem exactly, by elimination."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from sympy import Abs, Add, Basic, Dummy, Expr, Gt, Rational, S, Symbol

from symact.algebra.cases import Case
from symact.algebra.elimination import Elimination, Equation, independent, without
from symact.algebra.forms.atoms import DELTA, Apply, Role, Tail, Variable, is_survival
from symact.algebra.forms.form import ZERO, Form
from symact.algebra.forms.polynomial import Atom, Polynomial
from symact.algebra.forms.presentation import readable
from symact.algebra.forms.readback import expression
from symact.algebra.ordering.signs import NOT_NULL, POSITIVE
from symact.algebra.outcomes import Stuck
from symact.algebra.reduction import Reducer
from symact.basis.basis import Basis
from symact.errors import ContradictionError, UndefinedError
from symact.finding.problems import bounds
from symact.finding.problems.admissible import broken_condition, fractional, outside
from symact.finding.problems.givens import Given
from symact.finding.problems.problem import Answer, Problem, counts_in
from symact.finding.problems.roots import equations
from symact.finding.problems.roots.equations import Root, System
from symact.finding.problems.roots.systems import answer_of, solutions
from symact.finding.reduced import GROWTH, Reduced, in_cases, under_logarithms
from symact.notation.variables import i
from symact.notation.varying_interest import VaryingRate
from symact.numeric.evaluation import evaluate
from symact.proof.regions import ANY_RATE, POSITIVE_RATE
from symact.proof.steps import OPEN_QUESTION
from symact.syntax.text import text

_NOUGHT = Rational(1, 10**11)  # a denominator this small beside its terms is 0


def contradiction(givens: Sequence[Given], problem: Problem) -> ContradictionError:
    parts = [*map(str, givens), *([] if problem.rate is None else [str(Given(i, problem.rate))])]
    words = "; ".join(dict.fromkeys(parts))
    return ContradictionError(f"the givens contradict each other beyond their rounding: {words}")


def cases_of(problem: Problem, work: Callable[[Reducer], Any]) -> list[tuple[Case, Any]]:
    if any(formula.has(VaryingRate) for formula in problem.formulas):
        raise Stuck("the interest varies")
    return in_cases(problem.formulas, problem.hypotheses, work, with_law=problem.model is None)


class Worked:
    """The givens of one case, eliminated."""

    def __init__(self, reduce: Reducer, problem: Problem, more: Sequence[Form] = ()) -> None:
        """`more` are further forms that are 0."""
        zeros = [*(reduce(each.left) - reduce(each.right) for each in problem.givens), *more]
        stated = len(problem.givens)
        implied = (Given(expression(each), S.Zero) for each in more)
        problem = replace(problem, givens=(*problem.givens, *implied))
        self.problem, self.basis = problem, Basis(i=problem.rate)
        forms = [reduce(problem.target), *zeros]
        # Under a logarithm, survivors are left to the numerical search.
        self.inner: dict[Atom, Atom] = {
            Variable(f"~{life}", Dummy()): life for life in under_logarithms(forms)
        }
        self.reduced = Reduced(reduce, forms, {a: Form.of(b) for b, a in self.inner.items()})
        self.flat = self.reduced.flat
        has_rate = problem.rate is not None
        self.known = {
            unknown
            for unknown, atom in self.flat.atoms.items()
            if not atom.generic
            and all(has_rate and a == DELTA for a in atom.within if isinstance(a, Variable))
        }
        self.zeros = [self.plain(form) for form in self.reduced.forms[1:]]
        # The givens with the most digits do the work, and the others are checked against them.
        order = sorted(range(len(zeros)), key=lambda n: (n < stated, problem.givens[n].share))
        flags = independent([self.zeros[n] for n in order], self.flat.atoms.keys() - self.known)
        self.spare = sorted(n for n, is_new in zip(order, flags, strict=True) if not is_new)
        self.elimination = self._eliminated()

    def beyond_the_end(self) -> list[Form]:
        """If the givens leave nobody at some age: the survivors and the tails from there on."""
        found, lives = (
            list[Form](),
            (life for life in self.reduced.lives if life in self.flat.roots),
        )
        for last in (life for life in lives if not self.elimination(self.flat(Form.of(life)))):
            found += [Form.of(b) for a, b in self.reduced.in_order() if a == last]
            found += [empty for tail in self.reduced.tails() for empty in _from_age(tail, last)]
        return list(dict.fromkeys(found))

    def plain(self, form: Form) -> Form:
        """Flat, and with a rational rate put in."""
        rate, form = self.problem.rate, self.flat(form)
        if rate is None or not rate.is_Rational or self.flat.roots.get(GROWTH) != 1:
            return form
        return form.subs({self.flat.unknowns[GROWTH]: self.reduced.reduce(1 + rate)}).cancelled()

    def _eliminated(self, nudged: int | None = None) -> Elimination:
        """With one given moved to the edge of its rounding."""
        ranks = {unknown: self._rank(unknown, atom) for unknown, atom in self.flat.atoms.items()}
        zeros = [ZERO if n in self.spare else zero for n, zero in enumerate(self.zeros)]
        if nudged is not None:
            zeros[nudged] -= self.reduced.reduce(self.problem.givens[nudged].rounding)
        return Elimination(ranks.get, self._is_nonzero).run(zeros)

    def _is_nonzero(self, form: Form) -> bool:
        return not form.atoms <= self.known or self.number(form) != 0

    def _reduced(self, form: Form, elimination: Elimination) -> Form:
        found = elimination(form)
        return without(found, found.atoms - self.known)

    def _rank(self, unknown: Atom, atom: Atom) -> int | None:
        if unknown in self.known or not self.reduced.is_free_standing(atom):
            return None
        if isinstance(atom, Variable) or (isinstance(atom, Apply) and atom.role is Role.FUNCTION):
            return 0
        return 1 if atom.generic else 2

    def number(self, form: Form) -> float:
        if form.number is not None:
            return float(form.number)
        return float(evaluate(expression(self.flat.restored(form)), self.basis))

    def result(self) -> Form:
        return self._reduced(self.plain(self.reduced.forms[0]), self.elimination)

    def in_variables(self) -> Expr | None:
        """The result, if the givens have left nothing about lives in it."""
        found = self._formula(self.result())
        return None if found.has(Dummy) or self.set_aside() else found

    def is_settled(self) -> bool:
        """By counting, where equations are left."""
        unknown = self._variables(self.result())
        sets = [self._variables(equation.form) for equation in self.elimination.left]
        return sum(bool(each) and each <= unknown for each in sets) >= len(unknown)

    def answer(self) -> Answer:
        target, unsolved, notes = self.result(), [], []
        facts, values = self.reduced.scope.facts, self._values({})
        if (broken := broken_condition(facts, values)) is not None:
            raise outside(broken)
        for each in self.elimination.left:
            if not each.form.atoms <= self.known:
                unsolved.append(each)
            elif self.number(each.form):
                raise contradiction(
                    [self.problem.givens[n] for n in sorted(each.sources)], self.problem
                )
        for n in self.spare:
            if (gap := self._reduced(self.zeros[n], self.elimination)).atoms <= self.known:
                notes += self._tolerated(n, self.number(gap))
            else:
                unsolved.append(Equation(Form(gap.top), frozenset(range(len(self.zeros)))))
        if target.atoms <= self.known:
            warnings = (*notes, *fractional(facts, values), *self._faults({}))
            return Answer((self.number(target),), warnings, fixed=frozenset(values))
        if not any(self._variables(each.form) & self._variables(target) for each in unsolved):
            return Answer()
        found = self._numerically(unsolved, target)
        return replace(found, warnings=(*notes, *found.warnings))

    def _values(self, point: dict[Symbol, float]) -> dict[Symbol, float]:
        """Those of the variables that elimination and `point` fix."""
        values = dict(point)
        known = point.keys() | ({i} if self.basis.i is not None else set())
        for name, form in self.reduced.reduce.values.items():
            if self.flat.covers(form) and name not in point:
                found = self._formula(self._reduced(self.plain(form), self.elimination))
                with suppress(UndefinedError):
                    if found.free_symbols <= known:
                        values[name] = float(evaluate(found, self.basis, at=point))
        if self.problem.rate is not None:
            values[i] = float(evaluate(self.problem.rate))
        return values

    def _tolerated(self, spare: int, gap: float) -> list[str]:
        """A given that the others imply must agree with them within their rounding."""
        givens, allowed = self.problem.givens, float(self.problem.givens[spare].rounding)
        others = [n for n in range(len(givens)) if n not in self.spare]
        if abs(gap) <= 1e-12 * (
            abs(float(givens[spare].right)) if givens[spare].right.is_number else 1
        ):
            return []
        for n in (n for n in others if givens[n].rounding and abs(gap) > allowed):
            moved = self._reduced(self.zeros[spare], self._eliminated(n))
            allowed += abs(self.number(moved) - gap) if moved.atoms <= self.known else 0
        if abs(gap) <= allowed * (1 + 1e-9):
            return [f"the other givens agree with {givens[spare]} only within their rounding"]
        for n in list(others):
            rest = [self.zeros[other] for other in (*others, spare) if other != n]
            if not independent(rest, self.flat.atoms.keys() - self.known)[-1]:
                others.remove(n)
        raise contradiction([givens[n] for n in sorted([*others, spare])], self.problem)

    def _faults(self, found: dict[Atom, float]) -> list[str]:
        """Why no survival model has these values, if that can be shown."""
        numbers = {unknown: self.number(Form.of(unknown)) for unknown in self.known} | found
        limits = [(Form.of(GROWTH), Form.of(1))] if self._has_usual_rate() else []
        for high, low in (*limits, *bounds.bounds(self.reduced)):
            try:
                if self.flat.covers(gap := high - low) and bounds.is_negative(
                    self.elimination(self.plain(gap)), self.reduced, numbers
                ):
                    a, b = (text(readable(self.reduced.scope, side)) for side in (high, low))
                    return [f"no survival model with i > 0 fits these givens: they make {a} < {b}"]
            except (*OPEN_QUESTION, OverflowError):
                continue
        return []

    def _has_usual_rate(self) -> bool:
        """Whether the rate is unknown, and above 0 in this case."""
        scope = self.reduced.scope
        return self.problem.rate is None and scope.knows(Form.of(DELTA), POSITIVE)

    def _ranges(self) -> tuple[Basic, ...]:
        """Clearing a denominator brings in its roots, so it must be kept from 0."""
        divisors = (self._formula(Form(factor)) for factor in self.elimination.nonzero)
        apart = (
            Gt(Abs(each, evaluate=False), _NOUGHT * Add(*map(_size, each.args)), evaluate=False)
            for each in sorted(divisors, key=str)
            if each.is_Add and not each.has(Dummy)
        )
        has_rate = self.problem.rate is not None
        rate = [] if has_rate else [POSITIVE_RATE if self._has_usual_rate() else ANY_RATE]
        return (*rate, *apart)

    def set_aside(self) -> list[Form]:
        """Formulas in the user's unknowns that elimination divided by, though they may be 0."""
        found = []
        for factor in self.elimination.assumed:
            form = self.flat.restored(Form(factor))
            names = (a for a in form.within if isinstance(a, Variable) and a != DELTA)
            is_own = not form.generic and all(
                a.shown is not None and a.shown.is_Symbol for a in names
            )
            if is_own and not factor.atoms <= self.known:
                found += [] if self.reduced.scope.knows(form, NOT_NULL) else [form]
        return found

    def _meaning(self, unknown: Atom) -> Expr:
        atom = self.flat.atoms[unknown]
        if not atom.generic:
            return expression(self.flat.restored(Form.of(unknown)))
        return Dummy("atom", dummy_index=5000 + int(unknown[1:])) * (
            -1 if is_survival(atom, 1) else 1
        )

    def _formula(self, form: Form) -> Expr:
        return expression(
            form.subs({u: Form.of(Variable(f"~{u}", self._meaning(u))) for u in form.atoms})
        )

    def _variables(self, form: Form) -> set[Any]:
        return {
            name
            for unknown in form.atoms - self.known
            for name in self._meaning(unknown).free_symbols
        }

    def _radix(self, unsolved: list[Equation]) -> dict[Symbol, Expr]:
        """Where only ratios of survivors count, the youngest may be taken as 1."""
        if any(map(counts_in, self.problem.formulas)):
            return {}
        present = {self.flat.atoms[u] for each in unsolved for u in each.form.atoms}
        present = {self.inner.get(atom, atom) for atom in present}
        later = {older for _, older in self.reduced.in_order()}
        lives = sorted(filter(is_survival, present), key=lambda life: (life in later, life))
        stand_ins = {life: atom for atom, life in self.inner.items()}
        return {self._meaning(self.flat.unknowns[stand_ins.get(a, a)]): S.One for a in lives[:1]}

    def _numerically(self, unsolved: list[Equation], target: Form) -> Answer:
        used = [
            self.problem.givens[n]
            for n in sorted(frozenset().union(*(e.sources for e in unsolved)))
        ]
        slack, words = 10 * max(given.share for given in used), "; ".join(map(str, used))
        sides = (map(self._formula, _by_sign(each.form)) for each in unsolved)
        system = System(
            tuple(equations.Equation(left, right, slack, words) for left, right in sides),
            self._formula(target),
            self.basis,
            self._ranges(),
            self._radix(unsolved),
        )
        roots, warnings = solutions(system)
        facts = self.reduced.scope.facts
        broken = [broken_condition(facts, self._values(root.settled)) for root in roots]
        if None not in broken:
            raise outside(broken[0])
        roots = [root for root, fault in zip(roots, broken, strict=True) if fault is None]

        def faults(root: Root) -> list[str]:
            meanings = (
                (u, self._meaning(u))
                for u in self.flat.atoms
                if u not in dict(self.elimination.solved)
            )
            at = {
                u: m
                for u, m in meanings
                if u not in self.known
                and m.free_symbols
                <= root.point.keys() | ({i} if self.basis.i is not None else set())
            }
            return self._faults({u: evaluate(m, self.basis, at=root.point) for u, m in at.items()})

        judged = [(root, faults(root)) for root in roots]
        sound = [root for root, found in judged if not found]
        settled = [self._values(root.settled) for root in sound or roots]
        formal = dict.fromkeys(warning for each in settled for warning in fractional(facts, each))
        found = answer_of(sound or roots, [*warnings, *formal, *([] if sound else judged[0][1])])
        return replace(found, fixed=frozenset.intersection(*map(frozenset, settled)))


def _size(term: Expr) -> Expr:
    return Abs(term, evaluate=False)


def _by_sign(form: Form) -> list[Form]:
    """The terms of a numerator, as the two sides of an equation."""
    terms = form.top.terms.items()
    return [Form(Polynomial({m: c * s for m, c in terms if c * s > 0})) for s in (1, -1)]


def _from_age(tail: Tail, last: Apply) -> Iterator[Form]:
    """The tail from its first term in which a life has reached the age of `last`."""
    assert tail.at is not None
    for life in tail.term(tail.at).atoms:
        if (
            isinstance(life, Apply)
            and is_survival(life)
            and life.arguments[1:] == last.arguments[1:]
        ):
            gap, step = (last.arguments[0] - life.arguments[0]).number, tail.step.number or 1
            if gap is not None and tail.step.number is not None:
                yield Form.of(tail.moved(tail.at + max(0, math.ceil(gap / step)) * step))
