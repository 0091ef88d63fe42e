"""Probabilities and moments of a chain's path X(n), by the Markov property."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

from sympy import Add, Basic, Eq, Expr, Ge, Integer, Rel, S, preorder_traversal

from symact.errors import SymactError, UndefinedError
from symact.limits import tick
from symact.models.markov.discrete.steps import Steps, Vector
from symact.models.processes.known import Known, whole_number
from symact.models.processes.process import Mean, Process
from symact.models.processes.rules import Rules, open_rules
from symact.notation.labels import Label
from symact.notation.operations import replaced

_QUOTED = re.compile(r"""(["'])(.*?)\1""")


class Paths(Steps, Process, abstract=True):
    """X(n) is the state if all states are whole numbers, and otherwise its place, from 0."""

    letters = "X"

    def _opening(self) -> Vector:
        if not self.initial:
            raise SymactError("this needs a start: give the chain initial=, or name an early state")
        return self.initial

    def _levels(self) -> Vector:
        with suppress(ValueError):
            numbers = {state: Integer(int(state.name)) for state in self.states}
            if len(set(numbers.values())) == len(numbers):
                return numbers
        return {state: Integer(place) for place, state in enumerate(self.states)}

    def _level(self, value: Any) -> Expr:
        return self._levels()[self.state(value)]

    def _events(self, given: Any) -> list[Basic]:
        """A state may stand in quotes."""

        def level(quoted: re.Match[str]) -> str:
            found = self._level(quoted[2])
            if Label(found) in self.states and Label(found) != Label(quoted[2]):
                raise SymactError("these states mix names and numbers, so give events as mappings")
            return f"({found})"

        return super()._events(_QUOTED.sub(level, given) if isinstance(given, str) else given)

    def _own(self, expr: Basic) -> Basic:
        """In X(n) == dead, the bare name is a state."""
        changes = {}
        for test in (part for part in preorder_traversal(expr) if isinstance(part, Rel)):
            for side, other in (test.args, test.args[::-1]):
                is_named = other.is_symbol and Label(other) in self.states
                is_bare = other.is_symbol or (other.is_Integer and test.rel_op in ("==", "!="))
                if side in self._observed(side) and (is_named or is_bare):
                    is_place = other.is_Integer and Label(other) not in self.states
                    if not (is_place and other in self._levels().values()):
                        level = self._level(other)
                        changes[test] = test.func(*(a if a is side else level for a in test.args))
        return super()._own(expr.xreplace(changes))

    def _parameter_ranges(self) -> list[Basic]:
        return self.conditions()

    def _ranges(self, variable: Expr) -> list[Basic]:
        return [whole_number(variable.args[0]), Ge(variable.args[0], 0)]

    def _times_of(self, *formulas: Basic) -> set[Expr]:
        return {each.args[0] for formula in formulas for each in self._observed(formula)}

    def _given(self, asked: list[Basic], events: list[Basic], known: Known) -> Mean:
        """Once a state is known, what came before it is of no account."""
        states = {level: state for state, level in self._levels().items()}
        pins = {
            event.lhs.args[0]: states[event.rhs]
            for event in events
            if isinstance(event, Eq) and event.lhs in self._observed(event) and event.rhs in states
        }
        for now in reversed(known.in_order(set(pins))):
            later = [e for e in events if not self._is_within(e, "<", now, known)]
            if all(self._is_within(each, ">=", now, known) for each in (*asked, *later)):
                if self.initial and all(
                    self._is_within(e, ">=", self.first, known) for e in events
                ):
                    self._require_possible(
                        [e for e in events if self._is_within(e, "<=", now, known)], known
                    )
                return Process._given(_From(self, now, {pins[now]: S.One}), asked, later, known)
        return Process._given(_From(self, self.first, self._opening()), asked, events, known)

    def _require_possible(self, events: list[Basic], known: Known) -> None:
        if all(time.is_Integer for time in self._times_of(*events)):
            Process._given(_From(self, self.first, self.initial), [], events, known)

    def _is_within(self, formula: Basic, relation: str, now: Expr, known: Known) -> bool:
        return all(known.surely(time, relation, now) for time in self._times_of(formula))


@dataclass(frozen=True)
class _From(Process):
    chain: Paths
    start: Expr
    vector: Vector
    letters = "X"

    def _expected(self, value: Expr, rules: Rules, known: Known) -> Expr:
        levels = self.chain._levels()

        @cache
        def onwards(state: Label | None, now: Expr, value: Expr, rules: Rules) -> Expr:
            tick()
            left = open_rules(rules, self._is_random, known)
            if left is None or value == 0:
                return S.Zero
            observed = set().union(*map(self._observed, (value, *(rule.form for rule in left))))
            if not observed:
                return value
            time = known.in_order({each.args[0] for each in observed})[0]
            if not known.is_before(now, time):
                raise UndefinedError(f"the chain starts at time {now}, so has no X({time})")
            (variable,) = (each for each in observed if each.args[0] == time)
            probabilities = self.chain.moved(
                self.vector if state is None else {state: S.One}, now, time
            )
            terms = []
            for target, probability in probabilities.items():
                at = {variable: levels[target]}
                kept = tuple(rule.changed(lambda form: replaced(form, at)) for rule in left)  # noqa: B023
                terms.append(probability * onwards(target, time, replaced(value, at), kept))
            return Add(*terms)

        return onwards(None, self.start, value, rules)
