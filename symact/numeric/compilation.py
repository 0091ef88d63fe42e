"""The general route to arrays. NumPy is imported on first use, to keep start-up short."""

from collections.abc import Callable, Iterable
from typing import Any

from sympy import Expr
from sympy.core.function import AppliedUndef

from symact.basis.basis import Basis
from symact.errors import SymactError
from symact.limits import within_nesting
from symact.notation.variables import RATES, i
from symact.numeric.evaluation import (
    as_basis,
    level_rate,
    on_basis,
    read,
    read_variable,
    require_values,
)


def lambdify(variables: Any, expr: Any, basis: Basis | None = None) -> Callable[..., Any]:
    """A function of arrays that computes the definitions, and relies on no proof."""
    from symact.numeric.arrays.compiled import Compiled

    with within_nesting():
        return Compiled(*read_function(variables, expr, basis))


def read_function(variables: Any, expr: Any, basis: Any) -> tuple[list[Expr], Expr, Basis]:
    """The variables, the formula as it is computed, and the basis."""
    if isinstance(variables, str):
        variables = variables.replace(",", " ").split()
    if isinstance(variables, set | frozenset):
        raise SymactError("give the variables in order, as a tuple or a list")
    names = [
        read_variable(v) for v in (variables if isinstance(variables, Iterable) else [variables])
    ]
    known = [i if name in RATES.values() else name for name in names]
    if len(set(known)) < len(known):
        raise SymactError(f"a variable is given twice in {names}")
    formula, basis = read(expr), as_basis(basis)
    computed = on_basis(formula, basis, known)
    if basis.survival is not None:
        require_values(basis.survival, {*known, *level_rate(basis)})
    for call in formula.atoms(AppliedUndef):
        raise SymactError(f"{call} is unspecified, so has no value")
    return names, computed, basis
