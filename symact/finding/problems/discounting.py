"""Under interest that varies, the algebra is handed each payment with its discount factor."""

from sympy import Add, Basic, Expr, Rational, S, Sum
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.algebra.outcomes import Stuck
from symact.finding.problems.roots.linear import DIGITS
from symact.limits import MAX_TABLE_AGE, tick
from symact.notation.nodes.lookup import Lookup
from symact.notation.operations import outermost, rebuilt
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.varying_interest import VaryingRate
from symact.numeric.evaluation import evaluate
from symact.numeric.exact.arithmetic import as_fraction
from symact.proof.samples import needs_survival


def written_out(expr: Basic, is_inside: bool = False) -> Basic:
    """Inside a symbol at such interest, a look-up gives the rate of a year."""
    tick()
    if not expr.has(VaryingRate) and not (is_inside and expr.has(Lookup)):
        return expr
    if isinstance(expr, Expr) and not expr.free_symbols and not needs_survival(expr):
        return Rational(*as_fraction(evaluate(expr, digits=DIGITS)).as_integer_ratio())
    if isinstance(expr, Quantity) and expr.defined != expr:
        return written_out(expr.defined, True)
    if isinstance(expr, Sum):
        body, index, low, high = outermost(expr)
        if low.is_Integer and high.is_Integer and high - low <= MAX_TABLE_AGE:
            terms = (substituted(body, {index: S(value)}) for value in range(low, high + 1))
            return Add(*(written_out(term, is_inside) for term in terms))
    if isinstance(expr, VaryingRate | ExprWithLimits):
        raise Stuck("interest that varies needs a limited number of payments")
    return rebuilt(expr, [written_out(part, is_inside) for part in expr.args])
