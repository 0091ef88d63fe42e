"""When a benefit or a premium of a multi-state policy is paid."""

from dataclasses import KW_ONLY
from typing import Annotated, Any

from sympy import Expr, Ne, S, oo
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.notation.fields import field
from symact.notation.named import Duration, Kind, Named, Term, is_length
from symact.notation.operations import above, round_down, round_up
from symact.syntax.formulas import read_formula


def _truth(value: Any) -> Any:
    return S(bool(value)) if value in (True, False) else None


Amount = Annotated[Any, Kind("a formula in t", read=lambda value: read_formula(value, "an amount"))]
Flag = Annotated[Any, Kind("True or False", lambda _: True, read=_truth)]
Frequency = Annotated[
    Any, Kind("a number of payments a year", is_length, lambda m: [] if m is oo else [above(m, 0)])
]


class payable(Named):
    """An amount of a `Policy` on a `MultiState` model, with the terms of its payment.

    A yearly rate is paid in m instalments a year, at the dates start + k/m, if the policy is then
    in the state. They are `due` in advance, as a premium is by default, or else in arrears. In each
    spell in the state, payment begins after the `waiting` period and lasts `limit` years at most.
    A sum on a transition is paid at the end of the 1/m year. Nothing is paid before `start`.

    >>> from symact import MultiState, P, Policy, evaluate
    >>> model = MultiState({("well", "ill"): 0.05, ("ill", "well"): 0.5}, delta=0.03)
    >>> benefit = payable(12000, m=12, waiting=0.25)
    >>> policy = Policy(model, 10, rates={"ill": benefit}, premium={"well": payable(1, m=12)})
    >>> round(evaluate(P(policy)/12), 2)
    67.14
    """

    amount: Amount
    _: KW_ONLY
    m: Frequency = oo
    due: Flag = None
    waiting: Duration = 0
    longest: Term = field(default=oo, alias="limit")
    start: Duration = 0

    def validate(self) -> None:
        periods = self.waiting, self.longest, self.start
        if self.m.is_nonpositive or any(period.is_negative for period in periods):
            raise SymactError("payable: m must be above 0, and no period may be below 0")

    @property
    def depends_on_spell(self) -> bool:
        return self.waiting != 0 or self.longest is not oo

    @property
    def is_plain(self) -> bool:
        return self.m is oo and self.start == 0 and not self.depends_on_spell

    def date(self, k: Expr) -> Expr:
        return self.start + k / self.m

    def first_from(self, time: Expr) -> Expr:
        """The number of the first instalment for a period that is not over at `time`."""
        if time is oo:
            return oo
        periods = (self.m * (time - self.start)).expand(deep=False)
        return round_up(periods) if self.due is S.true else round_down(periods) + 1

    def between_dates(self, time: Expr) -> list[Boolean]:
        if self.m is oo:
            return []
        periods = self.m * (time - self.start)
        return [Ne(periods, round_down(periods), evaluate=False)]
