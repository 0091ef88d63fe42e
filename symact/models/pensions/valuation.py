"""Totals over a membership. Members of one age and service share their work."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from sympy import Symbol

from symact.errors import RowError, SymactError
from symact.models.pensions.funding import accrued_liability, normal_cost
from symact.models.pensions.plan import BY_SCALE, LEVEL, DefinedBenefit
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import evaluate

COLUMNS = ("age", "service", "salary", "past", "count")
_NAMES = {name: Symbol(name) for name in COLUMNS[:4]}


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


def valued(plan: DefinedBenefit, members: Any, basis: Any, method: str) -> Valuation:
    import numpy as np

    place = members.place if isinstance(members, Members) else "member {}".format
    columns = _columns(plan, members, place)
    count = columns.pop("count", 1)
    salary, past = (_NAMES[name] if name in columns else usual for name, usual in _USUAL.items())
    arguments = plan, _NAMES["age"], _NAMES["service"], salary, method, past
    parts = []
    for symbol in (accrued_liability(*arguments), normal_cost(*arguments)):
        try:
            parts.append(count * lambdify(list(columns), symbol, basis)(*columns.values()))
        except RowError as error:
            row = {_NAMES[name]: column[error.index[0]] for name, column in columns.items()}
            raise SymactError(f"{place(error.index[0])}: {_reason(symbol, row, error)}") from None
    return Valuation(*(float(np.sum(part)) for part in parts), *parts)  # type: ignore[call-arg]


_USUAL = {"salary": 1, "past": BY_SCALE}


def _reason(symbol: Any, row: Mapping[Symbol, float], error: RowError) -> str:
    """With numbers in it, a symbol says more plainly what is wrong."""
    try:
        _ = symbol.func(
            *(float(row[part]) if part in row else part for part in symbol.args)
        ).defined
    except SymactError as plainer:
        return str(plainer)
    return error.reason


def _columns(plan: DefinedBenefit, members: Any, place: Callable[[int], str]) -> dict[str, Any]:
    import numpy as np

    names = list(getattr(members, "columns", members if isinstance(members, Mapping) else ()))
    needed = ["age", "service", *["salary"] * (plan.scale != LEVEL)]
    if missing := [name for name in needed if name not in names]:
        raise SymactError(f"the members need a column {missing[0]!r}")
    found = {}
    for name in (n for n in COLUMNS if n in names and (n != "past" or plan.is_career)):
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
