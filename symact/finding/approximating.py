"""Approximations: a relation of their own, and never a proved equality."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sympy import Basic, Expr, Rel, S, oo

from symact.algebra.forms.form import Form
from symact.algebra.outcomes import Stuck
from symact.algebra.reduction import Reducer
from symact.basis.basis import Basis
from symact.errors import SymactError
from symact.finding import expansions
from symact.finding.expressing import in_terms_of, main_cases
from symact.finding.reduced import Reduced, in_cases
from symact.finding.tasks import Task, finding
from symact.finding.validity import carrying
from symact.finding.wording import Wording
from symact.notation.claims import Hypotheses
from symact.notation.conditions import whole
from symact.notation.fields import with_checked_call
from symact.notation.inference import needs
from symact.notation.quantity import Quantity
from symact.notation.symbols.complete_annuities import Apportioned
from symact.notation.symbols.insurances import E
from symact.notation.symbols.life_table import e_complete, e_curtate, mu_estimate
from symact.notation.symbols.survival import lx, mu
from symact.notation.variables import RATES, fresh, i
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import evaluate, read_point, read_variable
from symact.numeric.points import read_points
from symact.proof.domain import Domain
from symact.syntax.console import legible
from symact.syntax.latex import latex
from symact.syntax.unicode import pretty

_MOST_TERMS = 6


@dataclass(frozen=True, repr=False)
class Approximation:
    """`exact` ≈ `formula`, and `error` is the leading term of `exact - formula`.

    The error is derived for a smooth survival function. It is an estimate, and no bound.

    >>> approximate("e_complete(x)", terms=2)
    e̊_x ≈ e_x + 1/2
      leading error: −μ_x/12
    """

    exact: Expr
    formula: Expr
    error: Expr

    def table(
        self, over: Any, basis: Basis | None = None, *, at: Any = None
    ) -> dict[str, list[float]]:
        """Columns for a chapter or a data frame. `over` is (variable, from, to), or has values.

        >>> from symact import sult
        >>> columns = approximate("abar(x)").table(("x", [90]), Basis(sult, i=0.05))
        >>> [f"{columns[name][0]:.1e}" for name in ("error", "leading error")]
        ['-7.7e-07', '-7.7e-07']
        """
        (variable, values), point = read_points(over), read_point(at or {})
        exact, formula, error = (
            lambdify([variable, *point], each, basis)(values, *map(evaluate, point.values()))
            for each in (self.exact, self.formula, self.error)
        )
        columns = {
            "exact": exact,
            "approximation": formula,
            "error": exact - formula,
            "leading error": error,
        }
        return {str(variable): values} | {name: each.tolist() for name, each in columns.items()}

    @legible
    def __repr__(self) -> str:
        return (
            f"{pretty(self.exact)} ≈ {pretty(self.formula)}\n  leading error: {pretty(self.error)}"
        )

    def _repr_latex_(self) -> str:
        exact, formula, error = map(latex, (self.exact, self.formula, self.error))
        return rf"$\displaystyle {exact} \approx {formula} \quad\text{{(leading error: }} {error})$"


@with_checked_call
def approximate(
    expr: Any, by: Any = None, *, terms: int = 3, small: Any = None, given: Any = ()
) -> Approximation:
    """Derive an approximation and its leading error, or the error of the approximation `by`.

    Payments within the year go to yearly ones by Woolhouse's formula, to `terms` terms. A force of
    mortality goes to differences of the survivors at `terms` ages: 3 or 5. With `by`, the error is
    the first term of a series in the variable `small`, or in 1/m if that is m.

    >>> approximate("adue(x, m=m)", terms=2)
    ä⁽ᵐ⁾_x ≈ ä_x − (m − 1)/(2 m)
      leading error: ...
    >>> approximate("delta", by="i - i^2/2", small="i")
    δ ≈ i − i²/2
      leading error: i³/3
    """
    if type(terms) is not int or not 1 <= terms <= _MOST_TERMS:
        raise SymactError(f"terms must be a whole number from 1 to {_MOST_TERMS}")
    if (by is None) != (small is None):
        raise SymactError('give both by= and small=, as in by="i - i^2/2", small="i"')
    with finding():
        task = Task.of(expr, given)
        exact, hypotheses = task.formula, task.hypotheses
        if by is None:
            found = _derived(exact, terms, hypotheses)
        else:
            other = Task.of(by, given).formula
            error = _error(exact - other, read_variable(small), hypotheses)
            found = Approximation(exact, other, error)
        assumed = (*Domain.of((exact,), hypotheses).listed, *_grids(exact), *task.inherited)
        parts = (carrying(part, assumed) for part in (found.formula, found.error))
        return Approximation(task.result(exact), *parts)


def _grids(exact: Expr) -> list[Basic]:
    """What the symbols need of their arguments, such as a whole m."""
    return [condition for condition, _ in needs(exact) if isinstance(condition, whole | Rel)]


def _derived(exact: Expr, terms: int, hypotheses: Hypotheses) -> Approximation:
    if isinstance(exact, mu) and isinstance(exact.args[0], Expr):
        return _of_force(exact, terms, hypotheses)
    if isinstance(exact, Apportioned):
        regular = _by_woolhouse(exact.while_alive(), 2, hypotheses)
        mean, error = expansions.averaged(exact)
        return Approximation(exact, regular.formula + mean, regular.error + error)
    return _by_woolhouse(exact, terms, hypotheses)


def _in_one_formula(expr: Expr, hypotheses: Hypotheses, work: Callable[[Reducer], Any]) -> Any:
    found = {each for _, each in main_cases(in_cases([expr], hypotheses, work, with_law=False))}
    if len(found) > 1:
        raise Stuck("the formula falls into cases; choose one with given=")
    return found.pop()


def _worded(reduce: Reducer, form: Form, expr: Expr) -> Expr:
    form, using = expansions.in_forces(form), []
    for symbol in sorted(expr.atoms(Quantity), key=str):
        given = symbol.arguments
        if isinstance(symbol, e_complete):
            using.append(e_curtate(*symbol.args))
        elif "m" in given and reduce.scope.facts.is_whole(reduce(given.get("defer", S.Zero))):
            using.append(
                symbol.func(
                    *(given | {key: S.One for key in ("m", "steps") if key in given}).values()
                )
            )
        ends = [n for n in (given.get("n", oo), given.get("defer", oo)) if n not in (oo, 0)]
        using += [E(given["w"], n) for n in ends if "moment" in given and "w" in given]  # type: ignore[misc]
    elements = Reduced(reduce, [form]).elements()
    for chosen in ([], using, [*using, *elements], elements):
        if (found := in_terms_of(reduce, form, chosen)) is not None:
            return Wording([]).in_terms(found)
    raise Stuck("the series cannot be written in symbols")


def _by_woolhouse(exact: Expr, terms: int, hypotheses: Hypotheses) -> Approximation:
    def work(reduce: Reducer) -> tuple[Expr, ...]:
        parts = expansions.woolhouse(reduce.scope, reduce(exact), terms)
        return tuple(_worded(reduce, part, exact) for part in parts)

    return Approximation(exact, *_in_one_formula(exact, Hypotheses(hypotheses.relations), work))


def _error(difference: Expr, small: Expr, hypotheses: Hypotheses) -> Expr:
    if small in RATES.values() and small != i or small not in difference.free_symbols:
        raise SymactError(
            f"the small variable must be i, m or another variable of the formula, not {small}"
        )

    def work(reduce: Reducer) -> Expr:
        for order, form in expansions.first_terms(reduce, difference, small):
            if (worded := _worded(reduce, form, S.One)) != 0:
                return worded * small ** (-order if small.name == "m" else order)
        raise Stuck("the first terms cancel; for m, approximate(expr) gives Woolhouse's error")

    return _in_one_formula(difference, hypotheses, work)


def _of_force(exact: Expr, points: int, hypotheses: Hypotheses) -> Approximation:
    """The estimate with a step that may shrink shows its error."""
    age, step = exact.args[0] + exact.args[1], fresh("w", exact)
    estimate = mu_estimate(age, points).defined
    scaled = estimate.xreplace(
        {each: lx(age + (each.args[0] - age) * step) for each in estimate.atoms(lx)}
    )
    error = _error(exact - scaled / step, step, Hypotheses(hypotheses.relations))
    return Approximation(exact, estimate, error.xreplace({step: S.One}))
