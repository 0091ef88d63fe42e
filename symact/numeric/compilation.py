"""`lambdify`. NumPy is imported on first use, which keeps it out of the start-up time."""

from collections.abc import Callable, Iterable
from typing import Any

from sympy.core.function import AppliedUndef

from symact.basis.basis import Basis
from symact.errors import SymactError
from symact.limits import within_nesting
from symact.notation.fields import with_checked_call
from symact.notation.variables import RATES, i
from symact.numeric.evaluation import (
    as_basis,
    level_rate,
    on_basis,
    read,
    read_variable,
    require_values,
)


@with_checked_call
def lambdify(variables: Any, expr: Any, basis: Basis | None = None) -> Callable[..., Any]:
    """A NumPy function of `variables`, which takes arrays and broadcasts them.

    Results are good to 1e-10 relatively, or to 1e-11 where they are reserves or near 0. A row
    without a value raises an error that names it. `i`, or a parameter of the law, may be among
    the variables.

    >>> from symact import V, endowment, n, sult, t, x
    >>> reserve = lambdify((x, n, t), V(endowment(x, n), t), Basis(sult, i=0.05))
    >>> reserve([40, 60], 40, [10, 35]).round(6)
    array([0.11558 , 0.786687])
    """
    from symact.numeric.arrays.compiled import Compiled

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
    with within_nesting():
        formula, basis = read(expr), as_basis(basis)
        computed = on_basis(formula, basis, known)
        if basis.survival is not None:
            require_values(basis.survival, {*known, *level_rate(basis)})
        for call in formula.atoms(AppliedUndef):
            raise SymactError(f"{call} is unspecified, so has no value")
        return Compiled(names, computed, basis)
