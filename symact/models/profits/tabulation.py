"""A profit test as a table by year."""

from typing import Any

from sympy import S

from symact.errors import SymactError
from symact.limits import MAX_TABLE_ROWS
from symact.models.profits.measures import npv, profit, profit_signature
from symact.models.profits.testing import profit_test
from symact.models.tabulation import Columns
from symact.notation.contracts.reserves import V
from symact.notation.fields import with_checked_call
from symact.notation.named import ABSENT
from symact.notation.variables import fresh
from symact.numeric.evaluation import evaluate, read


@with_checked_call
def profit_table(test: Any, basis: Any = None, risk_rate: Any = None, years: Any = None) -> Columns:
    """The reserves, the profit vector, the signature and any partial npv, by year.

    >>> from symact import Basis, DeMoivre, term
    >>> test = profit_test(100*term(90, 2), premium=20, reserves=0)
    >>> profit_table(test, Basis(DeMoivre(100), 0))
    year  reserve  profit  signature
       0     0.00    0.00       0.00
       1     0.00   10.00      10.00
       2     0.00    8.89       8.00
    """
    test = test if isinstance(test, profit_test) else profit_test(test)
    last = test.years.end if years is None else read(years)
    if not last.is_Integer or last > MAX_TABLE_ROWS:
        raise SymactError(f"a table needs years=, a whole number up to {MAX_TABLE_ROWS}")
    k = fresh("kjh", test)
    columns: dict[str, Any] = {}
    for a in test.years.states:
        suffix = "" if a is ABSENT else f" {a.name}"
        columns |= {f"reserve{suffix}": V(test, k, a), f"profit{suffix}": profit(test, k, a)}
    columns["signature"] = profit_signature(test, k)
    columns |= {} if risk_rate is None else {"npv": npv(test, read(risk_rate), k)}
    numbers = list(range(last + 1))
    in_force = test.years.if_in_force(k, S.One)
    if (end := next((n for n in numbers if not evaluate(in_force, basis, at={k: n})), 0)) > 0:
        numbers = numbers[: end + 1]  # nobody begins a later year
        columns["reserve"] = test.years.if_in_force(k, columns["reserve"])
    found = {
        name: [evaluate(each, basis, at={k: year}) for year in numbers]
        for name, each in columns.items()
    }
    return Columns({"year": numbers, **found})
