"""Models made from another one. Each applies to any law or table, select ones included."""

from dataclasses import replace
from typing import Annotated, Any

from sympy import Expr, S, floor, oo

from symact.basis.integration import accumulated
from symact.basis.pieces import breaks, with_plain_breaks
from symact.basis.schedule import Schedule, Scheduled, from_rates, schedule_of
from symact.notation.conditions import AGE, Law, whole
from symact.notation.named import Kind, Positive, Real, instance_of
from symact.notation.operations import at_least, larger, replaced
from symact.syntax.formulas import named_law, read_explicit

Model = Annotated[Any, replace(instance_of(Law, "a law or a table"), read=named_law)]
ByAge = Annotated[
    Any,
    Kind(
        "a number, or a formula in the age x",
        conditions=lambda value: [] if value.has(AGE) else [at_least(value, 0)],
        read=read_explicit,
    ),
]


class Modified(Scheduled, abstract=True):
    model: Model

    @property
    def select_period(self) -> Expr:
        return self.model.select_period

    @property
    def is_sure(self) -> bool:  # type: ignore[override]
        return self.model.is_sure and not any(part.has(AGE) for part in self.args[1:])


class age_rated(Modified):
    """A life aged x has the mortality of one aged x + years. A setback is negative.

    >>> from symact import Basis, evaluate, q, sult
    >>> evaluate(q(40), Basis(age_rated(sult, 5))) == evaluate(q(45), Basis(sult))
    True
    """

    years: Real

    def requires(self) -> list[Any]:
        return [whole(self.years)] if self.model.is_yearly or self._base(None).stepped else []

    def _base(self, entry: Expr | None) -> Schedule:
        return schedule_of(self.model, None if entry is None else entry + self.years)

    def schedule(self, entry: Expr | None) -> Schedule:
        base, years = self._base(entry), self.years
        hazard, force, rate = (
            None if formula is None else replaced(formula, {AGE: AGE + years})
            for formula in (base.hazard, base.force, base.rate)
        )
        start = larger(base.start - years, S.Zero, signed=True)
        limit, kinks = oo if base.limit is oo else base.limit - years, base.kinks
        return Schedule(
            hazard, force, start, limit, tuple(k - years for k in kinks), base.stepped, rate
        )


class force_multiple(Modified):
    """The force of mortality is `factor` times that of `model`, so p is raised to that power.

    >>> from symact import Basis, DeMoivre, evaluate, p
    >>> evaluate(p(0, 50), Basis(force_multiple(DeMoivre(100), 2)))
    0.25
    """

    factor: Positive

    def schedule(self, entry: Expr | None) -> Schedule:
        base, factor = schedule_of(self.model, entry), self.factor
        force = None if base.force is None else factor * base.force
        return replace(base, hazard=factor * base.hazard, force=force, rate=None)


class q_multiple(Modified):
    """At whole ages, q is `factor` times that of `model`. The first q to reach 1 ends the table.

    `factor` may be a formula in the age x.

    >>> from symact import LifeTable, Basis, e_curtate, evaluate
    >>> evaluate(e_curtate(0), Basis(q_multiple(LifeTable([0.25, 0.6, 0.7, 1]), 2)))
    0.5
    """

    factor: ByAge

    def schedule(self, entry: Expr | None) -> Schedule:
        base = schedule_of(self.model, entry)
        return from_rates(self.factor * base.yearly_rate(), base.start, base.limit)


class extra_force(Modified):
    """`extra`, a number or a formula in the age x, is added to the force of mortality.

    >>> from symact import check
    >>> check("abar(x) == 1/(delta + a + b) given extra_force(ConstantForce(a), b)").verdict
    'proved'
    """

    extra: ByAge

    def schedule(self, entry: Expr | None) -> Schedule:
        base, extra = schedule_of(self.model, entry), with_plain_breaks(self.extra, AGE)
        return replace(
            base,
            hazard=base.hazard + accumulated(extra, AGE, S.Zero, AGE),
            force=None if base.force is None else base.force + extra,
            kinks=(*base.kinks, *breaks(extra, AGE)),
            stepped=base.stepped or extra.has(floor(AGE)),
            rate=None,
        )
