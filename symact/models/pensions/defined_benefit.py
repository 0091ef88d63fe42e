"""The defined benefit plan as users meet it."""

from typing import Any

from symact.models.pensions.plan import Plan
from symact.models.pensions.valuation import Valuation, valued


class DefinedBenefit(Plan):
    """A yearly pension of `accrual` times service times the average pay of the last years.

    `benefits` gives, for each cause of exit, what 1 of that pension is worth at the age x of
    exit. `average` is a number of years, or "career". Without a `salary` the pension is flat.
    A member's salary is `quoted` as the earnings of "last_year" or "this_year", or as a "rate".
    `service` is a `Decrements`, a `ServiceTable` or just a retirement age. Exits are valued at
    their "exact" `timing`, or at "midyear", which is the default for a table. In a career average,
    each year's pension grows by `revaluation` a year from the start of that year until the exit.

    >>> from symact import accrued_liability, adue, check, x
    >>> plan = DefinedBenefit(65, {"retirement": adue(x)}, accrual=100)
    >>> check(accrued_liability(plan, 50, 20), 2000 * adue(50, defer=15)).verdict
    'proved'
    """

    def value(self, members: Any, basis: Any, method: str = "puc") -> Valuation:
        """Liability and normal cost for a whole membership, from `read_members` or as columns.

        The columns are "age" and "service", and where they matter "salary", "past" and "count".

        >>> from symact import Basis, LifeTable
        >>> plan = DefinedBenefit(65, {"retirement": 10}, accrual=360)
        >>> members = {"age": [25, 45], "service": [0, 20], "count": [8, 2]}
        >>> found = plan.value(members, Basis(LifeTable([0] * 65), i=0))
        >>> found.liability, found.normal_cost, found.unfunded(assets=100000)
        (144000.0, 36000.0, 44000.0)
        """
        return valued(self, members, basis, method)
