"""Totals over a membership. Members of one age and service share their work."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from operator import add, mul
from typing import Any

from sympy import Expr, S, Symbol

from symact.errors import RowError, SymactError
from symact.models.pensions.funding import accrued_liability, normal_cost, normal_rate
from symact.models.pensions.plan import BY_SCALE, Plan
from symact.notation.operations import when
from symact.notation.quantity import Quantity
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import evaluate
from symact.syntax.text import text

COLUMNS = ("age", "service", "salary", "past", "count")
_NAMES = {name: Symbol(name) for name in COLUMNS[:4]}
_AGE, _USUAL = _NAMES["age"], {"salary": 1, "past": BY_SCALE}
_AGE_DECIMALS = 11  # an age less a service is off by its rounding


class Members(dict[str, Any]):
    """Columns from a file, which know where each of their rows stands."""

    place: Callable[[int], str]


@dataclass(frozen=True)
class Valuation:
    """The totals, and their parts for each row of the membership."""

    liability: float
    normal_cost: float
    liabilities: Any = field(repr=False)
    normal_costs: Any = field(repr=False)

    def unfunded(self, assets: Any) -> float:
        return self.liability - float(evaluate(assets))


def valued(plan: Plan, members: Any, basis: Any, method: str) -> Valuation:
    import numpy as np

    place = members.place if isinstance(members, Members) else "member {}".format
    columns = _columns(plan, members, place)
    count = columns.pop("count", 1)
    salary, past = (_NAMES[name] if name in columns else usual for name, usual in _USUAL.items())
    arguments = plan, _NAMES["age"], _NAMES["service"], salary, method, past
    liability, cost = accrued_liability(*arguments), normal_cost(*arguments)
    rows = _Rows({_NAMES[name]: column for name, column in columns.items()}, basis)
    try:
        rows.require(liability)
        liabilities, costs = (count * rows.values(each.computed) for each in (liability, cost))
    except RowError as error:
        (row,) = error.index
        raise SymactError(
            f"{place(row)}: {rows.objection(liability, row) or error.reason}"
        ) from None
    return Valuation(float(np.sum(liabilities)), float(np.sum(costs)), liabilities, costs)


@dataclass
class _Rows:
    """A formula is a few sums and products of costly parts, each of which depends on one age."""

    columns: dict[Symbol, Any]
    basis: Any
    _known: dict[Expr, Any] = field(default_factory=dict)

    def values(self, formula: Expr) -> Any:
        import numpy as np

        if formula not in self._known:
            self._known[formula] = self._values(formula) + np.zeros(len(self.columns[_AGE]))
        return self._known[formula]

    def _values(self, formula: Expr) -> Any:
        import numpy as np

        used = [name for name in self.columns if name in formula.free_symbols]
        if isinstance(formula, normal_rate):
            plan, entry, rate = formula.args
            entries = np.round(self.values(entry), _AGE_DECIMALS)
            return self._by_age(normal_rate(plan, _AGE, rate=rate), entries)
        if formula in self.columns:
            return self.columns[formula]
        if formula.is_Add or formula.is_Mul:
            return reduce(add if formula.is_Add else mul, map(self.values, formula.args))
        if used == [_AGE]:
            return self._by_age(formula, self.columns[_AGE])
        if formula.is_Piecewise and formula.has(normal_rate):  # it is 0 for an entrant
            value, test = formula.args[0]
            return self.values(value) * self.values(when(test, S.One))
        return lambdify(used, formula, self.basis)(*(self.columns[name] for name in used))

    def _by_age(self, formula: Expr, ages: Any) -> Any:
        import numpy as np

        distinct, firsts, back = np.unique(ages, return_index=True, return_inverse=True)
        try:
            return lambdify(_AGE, formula, self.basis)(distinct)[back]
        except RowError as error:
            raise RowError(error.reason, (int(firsts[error.index]),)) from None

    def require(self, symbol: Quantity) -> None:
        for condition in symbol.conditions():
            is_met = self.values(when(condition, S.One))
            if not is_met.all():
                raise RowError(f"the plan needs {text(condition)}", (int(is_met.argmin()),))

    def objection(self, symbol: Quantity, row: int) -> str | None:
        """With numbers in it, a symbol says more plainly what is wrong."""
        numbers = {name: float(column[row]) for name, column in self.columns.items()}
        try:
            _ = symbol.func(*(numbers.get(part, part) for part in symbol.args)).defined
        except SymactError as error:
            return str(error)
        return None


def _columns(plan: Plan, members: Any, place: Callable[[int], str]) -> dict[str, Any]:
    import numpy as np

    names = list(getattr(members, "columns", members if isinstance(members, Mapping) else ()))
    needed = ["age", "service", *["salary"] * (not plan.is_flat)]
    if missing := [name for name in needed if name not in names]:
        raise SymactError(f"the members need a column {missing[0]!r}")
    found = {}
    wanted = [*needed, *["past"] * plan.is_career, "count"]
    for name in names:
        if (meant := str(name).strip().lower()) in wanted and meant not in names:
            raise SymactError(f"the column {name!r} must be named {meant!r}")
    for name in (name for name in wanted if name in names):
        try:
            found[name] = column = np.atleast_1d(np.asarray(members[name], dtype=float))
        except (TypeError, ValueError):
            raise SymactError(f"the column {name!r} must hold numbers") from None
        if column.shape != found["age"].shape or column.ndim != 1:
            raise SymactError("the columns of the members must have one length")
        if len(bad := np.flatnonzero(~(np.isfinite(column) & (column >= 0)))):
            value = column[bad[0]]
            raise SymactError(
                f"{place(int(bad[0]))}: {name} must be a number from 0, not {value:g}"
            )
    return found
