"""`lambdify`. NumPy is imported on first use, which keeps it out of the start-up time."""

from typing import TYPE_CHECKING, Any

from symact.basis.basis import Basis
from symact.limits import within_nesting
from symact.notation.fields import with_checked_call
from symact.numeric.compilation import read_function

if TYPE_CHECKING:
    from symact.compiling.function import CompiledFormula


@with_checked_call
def lambdify(variables: Any, expr: Any, basis: Basis | None = None) -> "CompiledFormula":
    """A NumPy function of `variables`, which takes arrays and broadcasts them.

    Results are good to 1e-10 relatively, or to 1e-11 where they are reserves or near 0. A row
    without a value raises an error that names it. `i`, or a parameter of the law, may be among
    the variables. For a long call the formula is derived in commutation columns, and the
    function's `explain()` shows them.

    >>> from symact import V, endowment, n, sult, t, x
    >>> reserve = lambdify((x, n, t), V(endowment(x, n), t), Basis(sult, i=0.05))
    >>> reserve([40, 60], 40, [10, 35]).round(6).tolist()
    [0.11558, 0.786687]
    >>> reserve.explain().route
    'columns'
    """
    from symact.compiling.function import CompiledFormula

    with within_nesting():
        return CompiledFormula(*read_function(variables, expr, basis))
