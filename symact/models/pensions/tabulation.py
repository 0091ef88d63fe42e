"""Making the service table of a decrement model."""

from typing import Any

from sympy import Expr, S

from symact.errors import SymactError
from symact.limits import MAX_TABLE_AGE
from symact.models.lives.columns import q_exact
from symact.models.lives.decrements import Decrements
from symact.models.lives.statuses import cause, life
from symact.models.pensions.service import Service
from symact.models.pensions.service_table import MOST_DECIMALS, ServiceTable
from symact.notation.fields import with_checked_call
from symact.notation.labels import Label
from symact.notation.symbols.survival import p
from symact.notation.variables import fresh
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import evaluate, read

Rows = dict[tuple[int, str], tuple[float, ...]]  # by age, and "-" or "+" as in "60-"


@with_checked_call
def service_table(
    model: Decrements, start: Any, radix: Any = 10**6, basis: Any = None, decimals: int = 0
) -> ServiceTable:
    """The rounded table of `radix` members aged `start`. A `basis` gives any force `mu(x)`.

    >>> model = Decrements({"death": 0.1}, exits={"retirement": {65: 1}})
    >>> service_table(model, 63, radix=1000).columns
    {'age': [63, 64, '65-'], 'l': [1000, 905, 819], 'death': [95, 86, 0], 'retirement': [0, 0, 819]}
    """
    if not isinstance(model, Decrements) or decimals not in range(MOST_DECIMALS):
        raise SymactError(f"a service table needs Decrements, and under {MOST_DECIMALS} decimals")
    service, first, size = Service(model), read(start), evaluate(radix)
    service.require_member(first)
    sudden = {age for _, age, _ in model.exits()}
    is_whole = all(age.is_Integer and age <= MAX_TABLE_AGE for age in {first, service.end, *sudden})
    if not is_whole or size <= 0 or any(dates.yearly for dates in life(first, model).dates()):
        raise SymactError(
            "a service table needs a radix above 0, a last age, and any sudden exits in `exits`, "
            "at whole ages"
        )
    rows = _years(service, first, basis) | _exact_ages(service, first, sudden, basis)
    keys = sorted(rows, key=lambda key: (key[0], key[1] == "+"))
    cells = zip(*([round(size * c, decimals) for c in rows[key]] for key in keys), strict=True)
    columns = dict(zip(["l", *model.causes], cells, strict=True))
    return ServiceTable({"age": [f"{age}{mark}" for age, mark in keys], **columns})


def _years(service: Service, first: Expr, basis: Any) -> Rows:
    y, ages = fresh("y", service.model), list(range(first, service.end))
    formulas = [p(life(first, service.model), y - first)]
    for name in map(Label, service.model.causes):
        formulas.append(
            service.spread(name, first, y, y + 1) if service.spread_ages(name) else S.Zero
        )
    columns = (lambdify(y, formula, basis)(ages).tolist() for formula in formulas)
    return {(age, "+"): (*row,) for age, *row in zip(ages, *columns, strict=True)}


def _exact_ages(service: Service, first: Expr, ages: set[Expr], basis: Any) -> Rows:
    member, rows = life(first, service.model), {}
    for age in (age for age in ages if first < age <= service.end):
        exits = (q_exact(cause(member, name), age - first) for name in service.model.causes)
        formulas = (service.reaching(first, age - first), *exits)
        rows[int(age), "-"] = tuple(evaluate(formula, basis) for formula in formulas)
    return rows
