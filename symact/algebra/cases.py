"""Cases: sets of values of the variables, narrowed until every question has one answer."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

from sympy import Basic, Symbol

from symact.algebra.forms.atoms import DELTA, Exp, Floor, Log, Variable, exp
from symact.algebra.forms.form import Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.forms.readback import expression
from symact.algebra.ordering.axioms import same_sign_polynomial
from symact.algebra.ordering.facts import Facts
from symact.algebra.ordering.signs import ANY, NOT_NULL, NULL, POSITIVE, Signs, product, sign_of
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.scope import Scope, Split
from symact.limits import MAX_CASES, tick
from symact.notation.variables import i

Found = TypeVar("Found")


@dataclass(frozen=True)
class Case:
    """An equation is used by solving it for a variable, so `values` holds what is left of each."""

    values: dict[Basic, Form]
    facts: Facts
    made: tuple[tuple[Form, Signs], ...] = ()  # the assumptions that tell it from its siblings
    common: Facts | None = None  # the facts before those

    @classmethod
    def of(cls, symbols: Iterable[Symbol]) -> "Case":
        """Each variable is any real number, and the rate i any above -100%."""
        values = {}
        for place, symbol in enumerate(sorted(symbols, key=lambda symbol: symbol.name)):
            values[symbol] = Form.of(Variable(f"${symbol.name!r}{place}", symbol))
        if i in values:
            values[i] = exp(Form.of(DELTA)) - 1
        return cls(values, Facts({}, frozenset()))

    def scope(self) -> Scope:
        return Scope(self.facts)

    def as_root(self) -> "Case":
        return replace(self, made=(), common=self.facts)

    def assumptions(self) -> list[tuple[Form, Signs]]:
        """`made`, without those that the others imply."""
        merged: dict[Form, Signs] = {}
        for form, signs in self.made:
            if any(isinstance(atom, Log) for atom in form.atoms) or _is_rate(form):
                form = Form(same_sign_polynomial(form.top) or form.top)
            number, _, _ = form.top.factored
            form, signs = form / number, product(signs, sign_of(number))
            merged[form] = signs & merged.get(form, ANY)
        kept = list(merged.items())
        for form, signs in merged.items():
            facts = self.common or Facts({}, self.facts.whole)
            others = [pair for pair in kept if pair != (form, signs)]
            for other in others:
                facts = facts.assuming(*other)
            kept = others if facts.signs(form) <= signs else kept
        return kept

    def variables(self) -> list[Variable]:
        found = {atom for form in self.values.values() for atom in form.within}
        return sorted(atom for atom in found if isinstance(atom, Variable))

    def assuming(self, form: Form, signs: Signs) -> "Case | None":
        """The part of this case in which `form` has one of `signs`, or None if there is none."""
        signs &= self.facts.signs(form)
        made = (*self.made, (form, signs))
        return replace(self, facts=self.facts.assuming(form, signs), made=made)._settled()

    def assuming_whole(self, form: Form) -> "Case | None":
        """Where no variable can be solved for, the assumption is left out, which is safe."""
        rest = self.scope().whole_part(form.cancelled())[1]
        if rest.number is not None:
            return None if rest else self
        for sign in (1, -1):
            if (own := next(iter(rest.atoms))) in self.variables() and rest == Form.of(own) * sign:
                return replace(self, facts=self.facts.with_whole(own))._settled()
        count = Variable(f"%{rest.key}", expression(rest))
        counted = replace(self, facts=self.facts.with_whole(count))
        solution = counted._solution(rest - Form.of(count), keep=count)
        return self if solution is None else counted.bound(*solution)

    def bound(self, variable: Atom, value: Form) -> "Case | None":
        return self.with_value(variable, value)._settled()

    def with_value(self, variable: Atom, value: Form) -> "Case":
        change, facts = {variable: value}, Facts({}, self.facts.whole)
        for polynomial, signs in self.facts.known.items():
            if variable not in polynomial.within:
                facts = facts.with_known(polynomial, signs)
            else:
                facts = facts.assuming(Form(polynomial).subs(change), signs)
        values = {symbol: form.subs(change).cancelled() for symbol, form in self.values.items()}
        return replace(self, values=values, facts=facts)

    def _settled(self) -> "Case | None":
        if not self.facts.is_consistent():
            return None
        for zero in self.equations():
            floors = (atom for atom in zero.atoms if isinstance(atom, Floor))
            for atom in floors:
                gap = atom.argument - Form.of(atom)
                if (zero / gap).cancelled().number and not self.facts.is_whole(atom.argument):
                    return self._without(zero).assuming_whole(atom.argument)
            if (solution := self._solution(zero)) is not None:
                try:
                    return self.bound(*solution)
                except Stuck:
                    continue
        return self

    def _without(self, zero: Form) -> "Case":
        known = {key: signs for key, signs in self.facts.known.items() if key != zero.top}
        return replace(self, facts=Facts(known, self.facts.whole))

    def equations(self) -> Iterator[Form]:
        """The forms that the facts force to be 0."""
        for polynomial, signs in self.facts.known.items():
            form = Form(polynomial)
            if form.number is not None or signs == NOT_NULL:
                continue
            scaled = form * math.lcm(*(c.denominator for c in polynomial.terms.values()))
            if 0 not in signs and signs and self.facts.is_whole(scaled):
                form = scaled - min(signs)
            elif 0 not in signs:
                continue
            if signs == NULL or self.facts.signs(form) == NULL:
                yield form
                if (other := same_sign_polynomial(form.top)) is not None:
                    yield Form(other)

    def _solution(self, zero: Form, keep: Atom | None = None) -> tuple[Atom, Form] | None:
        """A variable and its value. One that is whole must stay so."""
        scope, zero = self.scope(), Form(zero.top)
        candidates = (v for v in self.variables()[::-1] if v in zero.within and v != keep)
        for variable in sorted(candidates, key=lambda v: (v == DELTA, v in self.facts.whole)):
            powers = sorted(a for a in zero.atoms if isinstance(a, Exp) and variable in a.within)
            for unknown in (variable, *powers):
                value = _root(scope, zero, unknown, variable)
                if value is not None and isinstance(unknown, Exp):
                    value = _from_exponential(scope, unknown, value, variable)
                if value is not None and (
                    variable not in self.facts.whole or self.facts.is_whole(value)
                ):
                    return variable, value
        return None


def _is_rate(form: Form) -> bool:
    """Whether it is i, d or a like form with the sign of delta."""
    alike = same_sign_polynomial(form.top)
    return alike is not None and len(alike.terms) == 1 and alike.atoms == {DELTA}


def _root(scope: Scope, zero: Form, unknown: Atom, variable: Variable) -> Form | None:
    """The value of `unknown` that makes `zero` 0, if it is free of `variable`."""
    line = zero.linear_in(unknown)
    if line is None or variable in line[0].within | line[1].within:
        return None
    if not line[0] or not scope.knows(line[0], NOT_NULL):
        return None
    value = (-line[1] / line[0]).cancelled()
    return None if value.generic else value


def _from_exponential(scope: Scope, power: Exp, value: Form, variable: Variable) -> Form | None:
    if power.complex or not scope.knows(value, POSITIVE):
        return None
    try:
        return _root(scope, power.argument - scope.log(value), variable, variable)
    except Split:
        return None


def explore(case: Case, work: Callable[[Case], Found]) -> Iterator[tuple[Case, Found | Undefined]]:
    """Run `work` on `case`, and afresh on each part of it whenever a question splits it."""
    waiting = [case]
    for _ in range(MAX_CASES):
        if not waiting:
            return
        tick()
        case = waiting.pop()
        try:
            found: Found | Undefined = work(case)
        except Undefined as error:
            found = error
        except Split as split:
            parts = (case.assuming(split.form, s) for s in (ANY - split.wanted, split.wanted))
            waiting += [part for part in parts if part is not None]
            continue
        yield case, found
    raise Stuck(f"more than {MAX_CASES} cases")
