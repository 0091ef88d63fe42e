"""The gain of a year over its expected profit, by source."""

from collections.abc import Mapping
from dataclasses import KW_ONLY
from typing import Annotated, Any

from sympy import Add, Basic, Expr, S, Subs, Symbol, Tuple
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.models.contracts.amounts import ByCause, InTime, show_amount
from symact.models.lives.decrements import Decrements
from symact.models.lives.statuses import life
from symact.models.markov.model import MarkovModel
from symact.models.markov.terms import PolicyTerms
from symact.models.profits.bases import Assumptions, charging
from symact.models.profits.measures import profit
from symact.models.profits.testing import ZEROISED, OfTest, Tested, profit_test
from symact.notation.conditions import TIME, Law
from symact.notation.glyph import Glyph
from symact.notation.labels import Label, Name
from symact.notation.named import ABSENT, Duration, Kind, Rate
from symact.notation.operations import at_least, below
from symact.notation.symbols.survival import p, q
from symact.notation.variables import fresh
from symact.numeric.evaluation import read
from symact.syntax.formulas import named_law

_INTEREST, _EXPENSES, _MORTALITY = map(Label, ("interest", "expenses", "mortality"))


def _read_exits(value: Any) -> Basic:
    if isinstance(value, Mapping):
        return ByCause(*(Tuple(Label(cause), read(rate)) for cause, rate in value.items()))
    value = named_law(value)
    return value if isinstance(value, Law | Decrements | MarkovModel | ByCause) else read(value)


def _read_order(value: Any) -> Basic:
    return Tuple(*map(Label, value if isinstance(value, tuple | list | Tuple) else [value]))


Exits = Annotated[Any, Kind("rates", lambda _: True, read=_read_exits, show=show_amount)]
Order = Annotated[Any, Kind("sources", lambda _: True, read=_read_order, show=show_amount)]


class gain(OfTest):
    """The profit of year k less its expected profit, for a policy in force at the year's start.

    What really happened is the `interest` earned, the contract with the `expenses` incurred, and
    the `mortality`: a share that died, shares by cause, a law or a model. A `source` has the change
    in profit as its assumption gives way, after those before it in the `order`. That is by default
    interest, expenses, mortality (or each cause). Premiums and reserves stay as they were.

    >>> from symact import V, check, k, parse, q, whole_life, x
    >>> c, share = whole_life(x), parse("r")
    >>> check(gain(c, k + 1, mortality=share), (q(x + k) - share)*(1 - V(c, k + 1))).verdict
    'proved'
    """

    k: Duration
    source: Name = None
    _: KW_ONLY
    interest: Rate = None
    expenses: Tested = None
    mortality: Exits = None
    order: Order = None
    state: Name = None

    examples = ('gain(whole_life(x), k, "interest", interest=r)',)

    @property
    def _sources(self) -> list[Basic]:
        by_cause = isinstance(self.mortality, ByCause)
        known = [_INTEREST, _EXPENSES, *(dict(self.mortality) if by_cause else [_MORTALITY])]
        first = [] if self.order is ABSENT else list(self.order)
        for name in (*first, self.source):
            if name is not ABSENT and (name not in known or first.count(name) > 1):
                raise SymactError(f"gain: the sources are {', '.join(map(str, known))}, once each")
        return [*first, *(name for name in known if name not in first)]

    def validate(self) -> None:
        self._profit_with(self._sources)

    def _goes_unnamed(self, name: str) -> bool:
        return name == "source"

    def requires(self) -> list[Boolean]:
        shares = self._shares(self._sources).values() if self._is_by_shares else ()
        expected = profit(self.test, self.k, self.state).conditions()
        possible = [*(at_least(share, 0) for share in shares), below(Add(*shares), S.One)]
        return [*expected, at_least(self.k, 1), *possible]

    def definition(self) -> Expr:
        sources = self._sources
        if self.source is ABSENT:
            return self._profit_with(sources) - self._profit_with([])
        place = sources.index(self.source)
        return self._profit_with(sources[: place + 1]) - self._profit_with(sources[:place])

    @property
    def _is_by_shares(self) -> bool:
        return isinstance(self.mortality, Expr | ByCause)

    def _shares(self, actual: list[Basic]) -> dict[Basic, Expr]:
        """The share of those in force that leaves by each cause."""
        if isinstance(self.test.c, PolicyTerms) or not isinstance(
            w := self.test.c.status, Expr | life
        ):
            raise SymactError(
                "gain: shares that leave are those of one life; give a law or a model"
            )
        causes = getattr(w, "causes", {})
        given = dict(self.mortality) if isinstance(self.mortality, ByCause) else {}
        if not given and not causes:
            return {_MORTALITY: self.mortality}
        if not given or not given.keys() <= causes.keys():
            raise SymactError(f"gain: the causes of this life are: {', '.join(map(str, causes))}")
        expected = {j: q(part, 1, self.k - 1) / p(w, self.k - 1) for j, part in causes.items()}
        return expected | {j: share for j, share in given.items() if j in actual}

    def _profit_with(self, actual: list[Basic]) -> Expr:
        """The profit, if these sources are as they really were."""
        test = _with_stated_reserves(self.test)
        if _INTEREST in actual and self.interest is not ABSENT:
            test = test.replacing(earned=self.interest)
        if _EXPENSES in actual and self.expenses is not ABSENT:
            test = test.replacing(c=_on_lives_of(test.c, charging(self.expenses, test.c)))
        if self.mortality is ABSENT or {_INTEREST, _EXPENSES} >= set(actual):
            return profit(test, self.k, self.state)
        if not self._is_by_shares:
            moved = Assumptions(self.mortality).applied(test.c)
            return profit(test.replacing(c=moved), self.k, self.state)
        # A model would read an x in a share as the age attained, so the shares go in by name.
        shares, names = self._shares(actual), dict[Basic, Symbol]()
        for cause in shares:
            names[cause] = fresh("w", self, *names.values())
        moved = Assumptions(Decrements(q=names)).applied(test.c)
        found = profit(test.replacing(c=moved), self.k, self.state)
        for cause, share in shares.items():
            found = Subs(found, names[cause], share)
        return found

    def notation(self) -> Glyph:
        return Glyph("Gain", sub=(self.k,), sup=() if self.source is ABSENT else (self.source,))


def _with_stated_reserves(test: profit_test) -> profit_test:
    """Zeroised reserves would otherwise follow the experience."""
    if test.reserves != ZEROISED:
        return test
    held = [Tuple(a, InTime(test.held(a, TIME))) for a in test.years.states]
    return test.replacing(
        reserves=ByCause(*held) if isinstance(test.c, PolicyTerms) else held[0][1]
    )


def _on_lives_of(tested: Any, c: Any) -> Any:
    """c with the survival that the test expects."""
    if isinstance(tested, PolicyTerms) != isinstance(c, PolicyTerms):
        raise SymactError("gain: expenses= is the same contract, with the expenses incurred")
    if isinstance(c, PolicyTerms):
        return Assumptions(tested.model).applied(c)
    own = next(iter(tested.status.atoms(life)), None)
    if c.status != tested.status and own is not None:
        c = Assumptions(own.model, fractional=own.fractional).applied(c)
    if c.status != tested.status:
        raise SymactError("gain: expenses= is the same contract, with the expenses incurred")
    return c
