"""Whether a formula is continuous in a variable, judged from how it is built.

Derivatives are taken from the right, so a step has the derivative 0 everywhere. Whatever is not
known to be continuous is refused.
"""

from sympy import Abs, Basic, Expr, Integral, Max, Min, Pow, S, Sum, Symbol, exp, log
from sympy.core.function import AppliedUndef

from symact.deriving import conditions
from symact.deriving.conditions import Conditions
from symact.errors import SymactError
from symact.notation.claims import Claim
from symact.notation.conditions import whole
from symact.notation.operations import at_most, outermost
from symact.notation.quantity import Quantity
from symact.notation.symbols.survival import lx
from symact.proof.checking import check
from symact.syntax.text import text


def require_continuous(expr: Basic, time: Symbol, known: Conditions) -> None:
    """Wherever `known` holds. Unspecified functions and survivors are continuous by premise."""
    if time not in expr.free_symbols or expr.is_Symbol:
        return None
    if isinstance(expr, Sum | Integral):
        return _of_range(expr, time, known)
    if isinstance(expr, Quantity) and not isinstance(expr, lx) and expr.defined != expr:
        return require_continuous(expr.defined, time, known)
    is_plain = expr.is_Add or expr.is_Mul or isinstance(expr, exp | Abs | Min | Max)
    if not (is_plain or isinstance(expr, AppliedUndef | lx) or _has_no_pole(expr, known)):
        raise SymactError(f"{text(expr)} is not known to be continuous throughout the range")
    for argument in expr.args:
        require_continuous(argument, time, known)
    return None


def _has_no_pole(expr: Basic, known: Conditions) -> bool:
    if isinstance(expr, log):
        return _has_sign(expr.args[0], ">", known)
    if not isinstance(expr, Pow):
        return False
    base, exponent = expr.args
    if exponent.is_Rational and exponent > 0:
        return bool(exponent.is_Integer) or _has_sign(base, ">=", known)
    return _has_sign(base, ">", known) or (exponent.is_Integer and _has_sign(base, "<", known))


def _has_sign(expr: Expr, relation: str, known: Conditions) -> bool:
    verdict = check(Claim((expr, S.Zero), (relation,)), given=known)
    return bool(verdict) and all(conditions.is_implied(c, known) for c in verdict.conditions)


def _of_range(expr: Expr, time: Symbol, known: Conditions) -> None:
    body, index, low, high = outermost(expr)
    moves = time != index and time in body.free_symbols
    if isinstance(expr, Sum) and time in low.free_symbols | high.free_symbols:
        raise SymactError(f"the number of terms of {text(expr)} jumps")
    if moves and (low.is_infinite or high.is_infinite):
        raise SymactError(f"the infinite range {text(expr)} is not known to be continuous")
    for limit in (low, high):
        require_continuous(limit, time, known)
    if moves:
        place = conditions.anonymous(expr, *known)
        inside = [whole(place - low)] if isinstance(expr, Sum) else []
        if inside or conditions.is_implied(at_most(low, high), known):
            inside += [at_most(low, place), at_most(place, high)]
        require_continuous(conditions.put(body, {index: place}), time, (*known, *inside))
