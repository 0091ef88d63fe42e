"""The setting of a reduction: the facts in force, and the questions that facts must settle."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from symact.algebra.forms.atoms import (
    LOG_MINUS_ONE,
    Apply,
    Exp,
    Floor,
    Log,
    Tail,
    Variable,
    as_atom,
    exp,
    is_survival,
    log_of_positive,
    with_roots_reduced,
)
from symact.algebra.forms.elementary import chain_rule
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom, Polynomial
from symact.algebra.ordering.axioms import enclosure
from symact.algebra.ordering.facts import Facts, factors
from symact.algebra.ordering.signs import (
    NEGATIVE,
    NOT_NEGATIVE,
    NOT_NULL,
    NOT_POSITIVE,
    NULL,
    POSITIVE,
    Signs,
    product,
    raised,
    sign_of,
)
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.rules import Premise, Rule
from symact.limits import MAX_EXPONENT

_FLOOR_CASES = 2  # a floor with at most this many steps in its range is split into cases


class Split(Exception):
    """The facts do not say whether `form` has one of the `wanted` signs."""

    def __init__(self, form: Form, wanted: Signs) -> None:
        self.form, self.wanted = form, wanted


class Periodic(Exception):
    """The floor of `form` is needed, and an index runs through many of its steps."""

    def __init__(self, form: Form) -> None:
        self.form = form


@dataclass
class Ledger:
    """What one reduction has used so far."""

    rules: list[Rule] = field(default_factory=list)
    premises: set[Premise] = field(default_factory=set)
    divisors: set[Polynomial] = field(default_factory=set)  # the claim itself divides by these
    alive: set[Atom] = field(default_factory=set)  # and by these survivors
    forces: set[Apply] = field(default_factory=set)  # derivatives of lx that the claim states
    taken_as_finite: set[Apply] = field(default_factory=set)  # and those that its calculus needs
    open_ranges: int = 0  # what is reduced inside one may never be evaluated
    reaches_infinity: bool = False


def innermost(form: Form) -> Variable | None:
    bound = [atom for atom in form.within if isinstance(atom, Variable) and atom.level]
    return max(bound, key=lambda atom: atom.level, default=None)


@dataclass(frozen=True)
class Scope:
    facts: Facts
    ledger: Ledger = field(default_factory=Ledger)
    level: int = 0
    nudges: frozenset[Variable] = frozenset()

    def use(self, rule: Rule) -> None:
        self.ledger.rules.append(rule)

    def assuming(self, form: Form, signs: Signs) -> "Scope":
        return replace(self, facts=self.facts.assuming(form, signs))

    def with_index(self, whole: bool, shown: Any = None) -> tuple["Scope", Variable]:
        index = Variable(f"@{self.level + 1}", shown, self.level + 1)
        facts = self.facts.with_whole(index) if whole else self.facts
        return replace(self, facts=facts, level=index.level), index

    def with_nudge(self) -> tuple["Scope", Variable]:
        """With a variable that is above 0, and smaller than anything outside it."""
        inner, nudge = self.with_index(whole=False)
        inner = inner.assuming(Form.of(nudge), POSITIVE)
        return replace(inner, nudges=self.nudges | {nudge}), nudge

    def knows(self, form: Form, wanted: Signs) -> bool:
        if self.facts.signs(form := form.cancelled()) <= wanted:
            return True
        nudge = innermost(form) if self.nudges else None
        line = form.linear_in(nudge) if nudge in self.nudges else None
        return line is not None and self.knows(line[1], wanted - NULL)

    def decide(self, form: Form, wanted: Signs) -> bool:
        """Whether `form` has one of the `wanted` signs. Raises Split if that depends on a case."""
        form = with_roots_reduced(form).cancelled()
        signs = self.facts.signs(form)
        if signs <= wanted or not signs & wanted:
            return signs <= wanted
        if any(atom.complex for atom in form.atoms):
            raise Stuck("the sign of a power of a number that may be negative")
        if (nudge := innermost(form)) in self.nudges:
            return self._sign_when_nudged(form, nudge) in wanted
        settled, open_factors = sign_of(form.top.factored[0]), []
        for factor, exponent in factors(form):
            signs = raised(self.facts.of_factor(factor), exponent)
            settled = product(settled, signs) if len(signs) == 1 else settled
            open_factors += [(Form(factor), exponent)] if len(signs) > 1 else []
        first, exponent = open_factors[0]
        if len(open_factors) == 1 and exponent == 1:
            raise Split(first, product(wanted, settled))
        raise Split(first, frozenset([max(self.facts.signs(first))]))

    def sign(self, form: Form) -> int:
        return 1 if self.decide(form, POSITIVE) else -1 if self.decide(form, NEGATIVE) else 0

    def _sign_when_nudged(self, form: Form, nudge: Any) -> int:
        for _ in range(3):
            if sign := self.sign(form.subs({nudge: ZERO})):
                return sign
            if form.generic:
                break
            form = chain_rule(form, nudge)
        raise Stuck("a derivative at a point where the formula changes")

    def reciprocal(self, form: Form) -> Form:
        """A division that the claim makes, and so asserts to be possible."""
        form = with_roots_reduced(form).cancelled()
        if not form or (not form.generic and self.knows(form, NULL)):
            raise Undefined("division by zero")
        for factor, exponent in factors(form):
            if exponent > 0 and is_survival(as_atom(Form(factor))) and not innermost(Form(factor)):
                self.ledger.alive.update(factor.atoms)
            if exponent < 0 or is_survival(as_atom(Form(factor))):
                continue
            if self.facts.known.get(factor) == NULL:
                raise Undefined("division by zero")
            if not self.level and not self.ledger.open_ranges:
                self.ledger.divisors.add(factor)
        return ONE / form

    def may_divide_by(self, factor: Polynomial) -> bool:
        """Whether a step of our own may. Lives that a claim speaks of are alive."""
        alive = is_survival(as_atom(Form(factor)))
        return alive or factor in self.ledger.divisors or 0 not in self.facts.signs(Form(factor))

    def is_defined(self, form: Form) -> bool:
        """Whether `form` has a value wherever the claim has one."""
        divisors = [*form.bottom]
        inverted = {a for m in form.top.terms for a, e in m if e < 0 and not isinstance(a, Exp)}
        divisors += [Form.of(atom).top for atom in inverted]
        return all(map(self.may_divide_by, divisors)) and all(map(self._exists, form.atoms))

    def _exists(self, atom: Atom) -> bool:
        if isinstance(atom, Log) and not is_survival(as_atom(atom.argument)):
            positive = self.knows(atom.argument, NOT_NULL if atom.complex else POSITIVE)
            return (positive or atom.generic) and self.is_defined(atom.argument)
        if isinstance(atom, Exp | Floor):
            return self.is_defined(atom.argument)
        if isinstance(atom, Tail):
            steps = not atom.step or self.is_nonzero(atom.step)
            return steps and self.is_defined(atom.step + (atom.at or ZERO))
        return not isinstance(atom, Apply) or all(map(self.is_defined, atom.arguments))

    def is_nonzero(self, form: Form) -> bool:
        return bool(form) and all(self.may_divide_by(f) for f, _ in factors(form.cancelled()))

    def log(self, form: Form, real: bool = True) -> Form:
        """The logarithm of a form that is not 0. Unless `real`, the form may be negative."""
        form = with_roots_reduced(form).cancelled()
        if not form:
            raise Undefined("the logarithm of 0")
        number = form.top.factored[0]
        parts, rest = (
            [log_of_positive(Form.of(max(number, -number)))],
            Form.of(1 if number > 0 else -1),
        )
        for polynomial, exponent in factors(form):
            factor = Form(polynomial)
            sign = self._sign_of_factor(factor)
            if sign is None and exponent.denominator != 1:
                raise Stuck("a root of a number that may be negative")
            if sign is not None:
                parts.append(log_of_positive(factor * sign) * exponent)
            if sign != 1:
                rest *= (factor if sign is None else -ONE) ** int(exponent)
        if rest.number == -1 and real:
            raise Undefined("the logarithm of a negative number")
        if rest != ONE:
            parts.append(Form.of(LOG_MINUS_ONE if rest.number == -1 else Log(rest, not real)))
        return Form.total(parts)

    def log_of_factor(self, form: Form) -> Form:
        """Some logarithm of a factor of a product. Only whole multiples of it may be taken."""
        form = form.cancelled()
        if not form.generic or any(exponent.denominator != 1 for _, exponent in factors(form)):
            return self.log(form, real=False)
        parts = [(Form.of(form.top.factored[0]), 1), *((Form(f), e) for f, e in factors(form))]
        return Form.total(self.log(part, real=False) * exponent for part, exponent in parts)

    def _sign_of_factor(self, factor: Form) -> int | None:
        """Cases are made on variables only. Unspecified functions are kept off 0 by continuity."""
        if factor.generic or any(atom.complex for atom in factor.atoms):
            signs = self.facts.signs(factor)
            return 1 if signs <= NOT_NEGATIVE else -1 if signs <= NOT_POSITIVE else None
        if not (sign := self.sign(factor)):
            raise Undefined("the logarithm of 0")
        return sign

    def power(self, base: Form, exponent: Form) -> Form:
        number = (exponent := exponent.cancelled()).number
        if number is not None and number.denominator == 1:
            if abs(int(number)) > MAX_EXPONENT:
                raise Stuck(f"an exponent is above {MAX_EXPONENT}")
            return base ** int(number) if number >= 0 else self.reciprocal(base) ** -int(number)
        if not self.is_zero_base(base):
            return exp(exponent * self.log(base, real=number is not None))
        if (sign := self.sign(exponent)) < 0:
            raise Undefined("division by zero")
        return ZERO if sign else ONE

    def is_zero_base(self, base: Form) -> bool:
        base = with_roots_reduced(base).cancelled()
        own = (Form(f) for f, exponent in factors(base) if exponent > 0) if base else [base]
        return any(not factor.generic and self.decide(factor, NULL) for factor in own)

    def ceiling(self, form: Form) -> Form:
        return -self.floor(-form)

    def floor(self, form: Form) -> Form:
        whole, rest = self.whole_part(with_roots_reduced(form).cancelled())
        if rest.number is not None:
            return whole
        if (ends := enclosure(rest)) and math.floor(ends[0]) == math.floor(ends[1]):
            return whole + math.floor(ends[0])
        if (inner := innermost(rest)) in self.nudges:
            near = self.floor(rest.subs({inner: ZERO}))
            return whole + (near if self.decide(rest - near, NOT_NEGATIVE) else near - 1)
        if (low := self._near_floor(rest)) is not None:
            while self.decide(rest - low - 1, NOT_NEGATIVE):
                low += 1
            return whole + low
        if inner is not None:
            raise Periodic(rest)
        if rest.top.factored[0] > 0 or not self.whole_part(-rest)[1].top.factored[0] > 0:
            return whole + Form.of(Floor(rest))
        mirrored = self.floor(-rest)
        return whole - mirrored - int(self.decide(-rest - mirrored, POSITIVE))

    def whole_part(self, form: Form) -> tuple[Form, Form]:
        terms = {} if form.bottom else form.top.terms
        whole = Polynomial.total(
            (m, math.floor(c))
            for m, c in terms.items()
            if not m or (c.denominator == 1 and self.facts.is_whole_monomial(m))
        )
        return Form(whole), form - Form(whole)

    def _near_floor(self, form: Form) -> Form | None:
        """A whole number a little below `form`, from the bounds that the facts put on it."""
        monomial, coefficient = max(form.top.terms.items())
        bounds = [ZERO]
        for known in self.facts.known:
            if monomial in known.terms:
                whole, rest = self.whole_part(
                    form - Form(known) * coefficient / known.terms[monomial]
                )
                bounds += [whole] if rest.number is not None else []
        for low in dict.fromkeys(b - gap for b in bounds for gap in range(_FLOOR_CASES + 1)):
            above = form - low
            if self.knows(above, NOT_NEGATIVE) and self.knows(above - _FLOOR_CASES, NOT_POSITIVE):
                return low
        return None
