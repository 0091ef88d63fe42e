"""What a search knows of its claim: where it is made, and the durations that it names."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import permutations
from typing import Any

from sympy import Basic, Expr, Max, Min, Piecewise, S, ceiling, floor, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.algebra.forms.readback import expression
from symact.algebra.reduction import Mortality, Reducer
from symact.caching import cached
from symact.deriving.lines import Span, Spans, is_arithmetic, variables
from symact.deriving.symbols import is_word
from symact.notation.claims import Hypotheses
from symact.notation.clock import TimeDependentModel
from symact.notation.conditions import TIME, Alive, Anniversary, whole
from symact.notation.inference import needs
from symact.notation.named import ABSENT, Named
from symact.notation.operations import bound, distinct_parts, rebuilt
from symact.notation.quantity import Quantity
from symact.notation.symbols.commutation import Commutation
from symact.notation.symbols.life_table import Column, Tx
from symact.notation.symbols.statuses import lives, modelled
from symact.notation.symbols.survival import lx, lx_prime
from symact.notation.variables import RATES
from symact.proof.domain import Domain
from symact.proof.steps import OPEN_QUESTION, inside

_DURATIONS = ("n", "t", "defer", "pay")
_MOST_DURATIONS = 6
_ANY = Mortality()


def _ages(w: Basic) -> list[Expr]:
    return [*lives(w), *(member.age for member in modelled(w) if hasattr(member, "age"))]


class OpenCase(Exception):
    """The next line depends on whether `condition` holds."""

    def __init__(self, condition: Basic) -> None:
        self.condition = condition


class Setting:
    def __init__(self, sides: tuple[Expr, ...], given: Iterable[Basic]) -> None:
        self.sides, self.hypotheses = sides, Hypotheses.of(given)
        self.domain = Domain.of(sides, self.hypotheses)
        self.parts = [part for side in sides for part in distinct_parts(side)]
        self.kinds = {type(part) for part in self.parts}
        self.variables = frozenset().union(*map(variables, (*sides, *self.hypotheses)))
        self._known: dict[tuple[Basic, Spans], bool] = {}
        self._reducers: dict[tuple[Spans, Mortality], list[Reducer]] = {}

    def has(self, kind: Any) -> bool:
        return any(issubclass(each, kind) for each in self.kinds)

    @cached
    def has_table(self) -> bool:
        return self.has(lx | lx_prime | Column | Tx | Commutation)

    @cached
    def has_variance(self) -> bool:
        names = ("mean", "variance", "covariance", "loss_variance")
        return any(is_word(part, *names) for part in self.parts)

    @cached
    def frequencies(self) -> list[Expr]:
        """Those between yearly and continuous."""
        return [m for m in self.arguments("m", "premium_m", "benefit_m") if m not in (1, oo)]

    def arguments(self, *names: str) -> list[Expr]:
        """The values that the claim gives to arguments of these names."""
        words = (part.arguments for part in self.parts if isinstance(part, Named))
        return list(
            dict.fromkeys(
                a[name] for a in words for name in names if a.get(name, ABSENT) is not ABSENT
            )
        )

    @cached
    def durations(self) -> list[Expr]:
        """Where a term might be split: the claim's own terms, and the gaps between its ages."""
        ages = list(dict.fromkeys(age for w in self.arguments("w", "x") for age in _ages(w)))
        gaps = (a - b for a, b in permutations(ages[:6], 2))
        ends = (
            end
            for part in self.parts
            if isinstance(part, ExprWithLimits)
            for _, low, high in part.limits
            for end in (low, high + Span.of(part).step)
        )
        found = dict.fromkeys([*self.arguments(*_DURATIONS), *gaps, *ends])
        return [each for each in found if self._is_duration(each)][:_MOST_DURATIONS]

    def _is_duration(self, length: Basic) -> bool:
        if not isinstance(length, Expr) or length in (0, oo) or not is_arithmetic(length):
            return False
        return variables(length) <= self.variables and self.holds(length >= 0)

    def reducers(self, spans: Spans = (), mortality: Mortality = _ANY) -> list[Reducer]:
        """One for each region of the claim, inside the ranges."""
        if (spans, mortality) not in self._reducers:
            if spans:
                frame = bound(spans[-1].kind, S.One, spans[-1][1:])
                found = [inside(frame, each) for each in self.reducers(spans[:-1], mortality)]
            else:
                found = [Reducer(r.scope(), r.values, mortality) for r in self.domain.regions]
            self._reducers[spans, mortality] = found
        return self._reducers[spans, mortality]

    def holds(self, condition: Basic, spans: Spans = ()) -> bool:
        """Whether the condition is known to hold wherever the claim is made."""
        if condition is S.true or condition is S.false:
            return bool(condition)
        if not any(span.variable in variables(condition) for span in spans):
            spans = ()
        if (condition, spans) not in self._known:
            self._known[condition, spans] = self._shown(condition, spans)
        return self._known[condition, spans]

    def _known_in(self, spans: Spans) -> frozenset[Basic]:
        return self.variables | {*RATES.values(), *(span.variable for span in spans)}

    def _shown(self, condition: Basic, spans: Spans) -> bool:
        if isinstance(condition, Alive | Anniversary) or condition in self.domain.conditions:
            return True
        if TIME in condition.free_symbols or not variables(condition) <= self._known_in(spans):
            return False
        with suppress(*OPEN_QUESTION):
            if not isinstance(condition, whole):
                return all(reduce.holds(condition) for reduce in self.reducers(spans))
            forms = ((each, each(condition.args[0]).cancelled()) for each in self.reducers(spans))
            return all(reduce.scope.facts.is_whole(form) for reduce, form in forms)
        return False

    def allows(self, formula: Expr, spans: Spans = ()) -> bool:
        """Whether a plain formula has a meaning wherever the claim is made."""
        return all(self.holds(condition, spans) for condition, _ in needs(formula))

    def settled(self, expr: Basic, spans: Spans = ()) -> Basic:
        """A definition without the choices that the claim's conditions settle."""
        if isinstance(expr, Quantity) and not expr.has(Min, Max, floor, ceiling) or not expr.args:
            return expr
        if isinstance(expr, TimeDependentModel) or not variables(expr) <= self._known_in(spans):
            return expr
        if isinstance(expr, Piecewise):
            return next(self._branches(expr, spans), expr)
        if isinstance(expr, Min | Max | floor | ceiling):
            with suppress(*OPEN_QUESTION):
                found = {expression(reduce(expr)) for reduce in self.reducers(spans)}
                return found.pop() if len(found) == 1 else expr
        if isinstance(expr, ExprWithLimits) and len(expr.limits) == 1:
            kind, index, low, high = Span.of(expr)
            span = Span(kind, index, self.settled(low, spans), self.settled(high, spans))
            return bound(kind, self.settled(expr.function, (*spans, span)), span[1:])
        parts = [self.settled(part, spans) for part in expr.args]
        return expr if parts == list(expr.args) else rebuilt(expr, parts)

    def _branches(self, choice: Piecewise, spans: Spans) -> Iterator[Basic]:
        for value, test in (branch.args for branch in choice.args):
            if self.holds(test, spans):
                yield self.settled(value, spans)
            elif not test.is_Relational or not self.holds(test.negated, spans):
                return
