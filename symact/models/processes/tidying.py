"""The shortest of a few equal forms of an answer."""

import sympy
from sympy import Dummy, Expr, Mul, Piecewise, factorial, gamma
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.notation.operations import branched
from symact.notation.quantity import Quantity
from symact.notation.variables import WHOLE, RateAlias

_LONGEST = 600  # operations; SymPy is too slow on more
_HIGHEST = 40  # a power that is worth multiplying out


def tidied(expr: Expr) -> Expr:
    if isinstance(expr, Piecewise):
        return branched(*((tidied(value), test) for value, test in expr.args))
    powers = (abs(power.exp) for power in expr.atoms(sympy.Pow) if power.exp.is_Integer)
    if expr.is_Atom or sympy.count_ops(expr) > _LONGEST or max(powers, default=0) > _HIGHEST:
        return expr
    masks = {part: Dummy() for part in expr.atoms(ExprWithLimits, Quantity, RateAlias, Piecewise)}
    masks |= {s: Dummy(s.name, integer=True) for s in expr.free_symbols if s.name in WHOLE}
    masked = expr.xreplace(masks)
    if any(_is_symbolic(power) for power in masked.atoms(sympy.Pow)):
        # Factoring would turn (t - s)^k into (-1)^k (s - t)^k.
        masked = masked.replace(_is_symbolic, lambda p: sympy.factor_terms(p.base) ** p.exp)
        masked = sympy.expand_power_base(masked)
        bases = {
            p.base: Dummy() for p in masked.atoms(sympy.Pow) if _is_symbolic(p) and p.base.is_Add
        }
        masked = masked.xreplace(bases)
        masks |= {base.xreplace({m: p for p, m in masks.items()}): m for base, m in bases.items()}
    factored = sympy.powsimp(sympy.factor(sympy.powsimp(masked)), combine="exp")
    forms = [factored, sympy.powsimp(masked.expand(), combine="exp"), masked]
    if masked.has(factorial):
        fewer = sympy.combsimp(factored).replace(gamma, lambda value: factorial(value - 1))
        forms.insert(0, sympy.powsimp(sympy.factor(fewer), combine="exp"))
    back = {mask: part for part, mask in masks.items()}
    found = min((_signs_turned(form) for form in forms), key=_size).xreplace(back)
    return found.replace(lambda e: isinstance(e, sympy.exp) and e.exp.is_Add, _shortest_exponent)


def _shortest_exponent(power: Expr) -> Expr:
    return sympy.exp(min(power.exp, power.exp.expand(), key=_size))


def _is_symbolic(part: Expr) -> bool:
    return bool(part.is_Pow and not part.exp.is_Number)


def _size(form: Expr) -> int:
    return int(sympy.count_ops(form) + 5 * len(form.atoms(factorial)))


def _signs_turned(form: Expr) -> Expr:
    """1 - p, not -(p - 1)."""
    factors = []
    for base, power in (factor.as_base_exp() for factor in Mul.make_args(form)):
        turned = form.is_Mul and base.is_Add and power.is_Integer and base.as_coeff_Add()[0] < 0
        factors += [(-1) ** power, (-base) ** power] if turned else [base**power]
    found = Mul(*factors)
    differences = [f for f in Mul.make_args(found) if f.is_Add and not f.as_coeff_Add()[0]]
    if found.is_Mul and found.could_extract_minus_sign() and differences:
        found = Mul(-found / differences[0], -differences[0])
    return form if found.could_extract_minus_sign() > form.could_extract_minus_sign() else found
