"""An account that rolls forward by any recursion."""

from typing import Annotated, Any

from sympy import Basic, Dummy, Expr, S, Symbol
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.notation.clock import TimeDependentModel
from symact.notation.conditions import TIME, on_grid
from symact.notation.glyph import Glyph
from symact.notation.named import Duration, Kind, Real
from symact.notation.nodes.recursion import Recursion
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.variables import t
from symact.syntax.formulas import read_formula

_TYPED, _PREVIOUS = Symbol("previous"), Dummy("previous", dummy_index=0)


class Rule(TimeDependentModel):
    """A formula in TIME and in the value one step earlier."""

    @property
    def free_symbols(self) -> set[Basic]:
        return super().free_symbols - {_PREVIOUS}

    def at(self, before: Expr, time: Expr) -> Expr:
        return substituted(self.args[0], {_PREVIOUS: before, TIME: time})


def _read_rule(value: Any) -> Rule:
    if isinstance(value, Rule):
        return value
    return Rule(substituted(read_formula(value, "a step"), {_TYPED: _PREVIOUS, t: TIME}))


Step = Annotated[
    Any, Kind("a formula", lambda _: True, read=_read_rule, show=lambda rule: rule.at(_TYPED, t))
]


class roll_forward(Quantity):
    """a(k), where a(0) is `opening`, and `step` gives a(t) from t and the `previous` value.

    >>> from symact import check, evaluate
    >>> evaluate(roll_forward("Max(2*previous - t, 5)", 3, opening=4))
    21.0
    >>> check("roll_forward((previous + 1)*(1 + i), n) == sdue(certain(n))").verdict
    'proved'
    """

    step: Step
    k: Duration
    opening: Real = 0

    examples = ("roll_forward((previous + 1)*(1 + i), n)",)

    def requires(self) -> list[Boolean]:
        return on_grid(self.k, S.One)

    @cached
    def computed(self) -> Recursion:
        return Recursion.of(lambda before, k: [self.step.at(before[0], k)], [self.opening], self.k)

    def definition(self) -> Expr:
        return self.computed.solved()

    def notation(self) -> Glyph:
        return Glyph("F", sub=(self.k,), inside=(self.step.at(_TYPED, t), self.opening))
