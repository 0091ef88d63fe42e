"""Independent lifetimes, with their minima and maxima."""

from collections.abc import Mapping
from typing import Any

from sympy import Abs, Add, Basic, Expr, Function, Ge, Gt, Interval, Le, Max, Min, Mul, S, exp, oo

from symact.caching import cached
from symact.errors import SymactError
from symact.models.processes.integration import Body, integrated
from symact.models.processes.known import Known, by_cases, whole_number
from symact.models.processes.process import Process
from symact.models.processes.rules import (
    DENSITY,
    Rules,
    Signed,
    in_echelon,
    line,
    open_rules,
    unbranched,
)
from symact.notation.clock import TimeDependentModel, at_time
from symact.notation.conditions import TIME
from symact.notation.operations import replaced, when
from symact.notation.substitution import substituted
from symact.notation.variables import t
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import evaluate, read
from symact.syntax.formulas import in_time
from symact.syntax.text import text

_T = Function("T")
_TRIED = [1.3**power for power in range(-30, 31)]  # the times at which a density is tested
Densities = Mapping[Expr, Body]


class Lifetimes(TimeDependentModel, Process):
    """Independent lifetimes T(1), T(2), ...: exponential with the given means, or with densities.

    A formula in t is a density for t above 0. A continuous variable of sympy.stats serves too.

    >>> parts = Lifetimes(20, 15)
    >>> parts.mean("Max(T(1), T(2))"), parts.probability("T(1) < T(2)")
    (185/7, 3/7)
    >>> Lifetimes("theta", "theta").density("Min(T(1), T(2))")
    2*exp(-2*t/theta)/theta
    """

    letters = continuous = "T"

    def __new__(cls, *lifetimes: Any) -> Any:
        if not lifetimes:
            raise SymactError(
                "give the mean or the density of each lifetime, as in Lifetimes(2, 3)"
            )
        given = (_density_of(each) if hasattr(each, "pspace") else read(each) for each in lifetimes)
        made = Basic.__new__(cls, *map(in_time, given))
        if invalid := [mean for mean in made.means if mean.is_infinite or mean.is_nonpositive]:
            raise SymactError(f"the mean of a lifetime must be above 0, not {text(invalid[0])}")
        for each in dict.fromkeys(each for each in made.args if each.free_symbols == {TIME}):
            _require_density(at_time(each, t))
        return made

    @property
    def means(self) -> list[Expr]:
        """Those of the exponential lifetimes."""
        return [each for each in self.args if TIME not in each.free_symbols]

    @cached
    def densities(self) -> list[Expr]:
        return [
            exp(-t / each) / each if each in self.means else at_time(each, t) for each in self.args
        ]

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        return "Lifetimes", [at_time(each, t) for each in self.args], {}

    def __call__(self, number: Any) -> Expr:
        """T(number), counted from 1."""
        return self._variable("T", number)

    def _parameter_ranges(self) -> list[Basic]:
        names = set().union(*(each.free_symbols for each in self.densities)) - {t}
        named = [Ge(name, name, evaluate=False) for name in sorted(names, key=str)]
        return [*(Gt(mean, 0) for mean in self.means), *named]

    def _ranges(self, variable: Expr) -> list[Basic]:
        (number,) = variable.args
        if not number.is_number:
            return [S.false]
        return [whole_number(number), Ge(number, 1), Le(number, len(self.densities))]

    def _weighted(self, value: Expr, event: Signed, known: Known) -> Expr:
        terms = []
        for sign, rules in event:
            densities = {_T(n): _body(each) for n, each in enumerate(self.densities, 1)}
            merged, rules = self._merged(value, rules, densities)
            for other, branch, within in unbranched(merged, rules, self._is_random):
                terms.append(sign * other * self._over(branch, within, densities, known))
        return Add(*terms)

    def _merged(self, value: Expr, rules: Rules, densities: dict[Expr, Body]) -> tuple[Expr, Rules]:
        """The first or last of lifetimes that occur nowhere else is an independent lifetime."""
        forms = [value, *(rule.form for rule in rules)]
        for part in sorted(set().union(*(form.atoms(Min, Max) for form in forms)), key=str):
            new = _T(len(densities) + 1)
            changed = [replaced(form, {part: new}) for form in forms]
            if all(a in densities and not any(f.has(a) for f in changed) for a in part.args):
                densities[new] = _extreme([densities[a] for a in part.args], isinstance(part, Min))
                kept = tuple(r._replace(form=f) for r, f in zip(rules, changed[1:], strict=True))
                return self._merged(changed[0], kept, densities)
        return value, rules

    def _over(self, value: Expr, rules: Rules, densities: Densities, known: Known) -> Expr:
        rules = in_echelon(rules, sorted(densities, key=str), self._is_random, known)
        left = open_rules(rules, self._is_random, known)
        if left is None or value == 0:
            return S.Zero
        if not left and value.is_Add:
            return Add(*(self._over(term, (), densities, known) for term in value.args))
        variables = set().union(*map(self._observed, (value, *(rule.form for rule in left))))
        if not variables:
            return value

        def at(variable: Expr, time: Expr, kept: Rules, known: Known) -> Expr:
            if (density := densities[variable](time, known)) == 0:
                return S.Zero
            kept = tuple(rule.changed(lambda f: replaced(f, {variable: time})) for rule in kept)
            return density * self._over(replaced(value, {variable: time}), kept, densities, known)

        for rule in left:
            if rule.relation == DENSITY and len(alone := self._observed(rule.form)) == 1:
                coefficient, rest = line(rule.form, variable := alone.pop(), self._is_random)
                if not known.holds(time := (-rest / coefficient).expand(), ">"):
                    return S.Zero
                return at(variable, time, tuple(r for r in left if r is not rule), known) / Abs(
                    coefficient
                )
        first = min(variables, key=str)
        return integrated(lambda time, inner: at(first, time, left, inner), S.Zero, oo, known)


def _require_density(density: Expr) -> None:
    total = evaluate(by_cases(lambda known: integrated(_body(density), S.Zero, oo, known), Known()))
    if abs(total - 1) > 1e-9:
        raise SymactError(f"{text(density)} is no density: it adds up to {total:.6g}, not 1")
    if any((value or 0) < 0 for value in lambdify([t], density).where_defined(_TRIED)):  # type: ignore[attr-defined]
        raise SymactError(f"{text(density)} is no density: it is below 0 in places")


def _body(density: Expr) -> Body:
    return lambda time, known: known.chosen(substituted(density, {t: time}))


def _extreme(members: list[Body], is_first: bool) -> Body:
    """One member fails now, while all the others are still alive, or else all dead."""

    def density(time: Expr, known: Known) -> Expr:
        alive = [integrated(member, time, oo, known) for member in members]
        others = alive if is_first else [1 - probability for probability in alive]
        return Add(
            *(
                Mul(member(time, known), *others[:place], *others[place + 1 :])
                for place, member in enumerate(members)
            )
        )

    return density


def _density_of(variable: Any) -> Expr:
    distribution = getattr(variable.pspace, "distribution", None)
    support = getattr(distribution, "set", None)
    if not isinstance(support, Interval) or not support.start.is_nonnegative:
        raise SymactError(f"{variable} must be continuous and never below 0")
    inside = read(variable.pspace.distribution.pdf(t))
    return when(
        Ge(t, support.start), inside if support.end is oo else when(Le(t, support.end), inside)
    )
