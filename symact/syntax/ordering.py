"""The order in which a textbook writes terms and factors."""

from typing import Any

from sympy import Add, Basic, Derivative, Expr, Mul, Pow, S, Symbol
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.notation.quantity import Quantity
from symact.notation.selection import select
from symact.notation.symbols.statuses import certain
from symact.notation.variables import AGES, RATES, v

_AN_AGE = 15
_LETTERS = "nhmkjtsu"


class _InOrder:
    """SymPy would sort the arguments, and multiply out a number before a bracket."""

    is_commutative = True

    def __new__(cls, *parts: Expr, **options: Any) -> Any:
        return Expr.__new__(cls, *parts)


class Terms(_InOrder, Add):
    """A sum that is printed in the order of its arguments."""


class Factors(_InOrder, Mul):
    """A product that is printed in the order of its arguments."""


def _term_rank(term: Expr, counting: bool) -> tuple[int, ...]:
    """Positive and short terms first. The age leads in x + t + 1 and 65 + t, and 1 in 1 + i."""
    negative = term.could_extract_minus_sign()
    letter = term.as_coeff_Mul()[1]
    if isinstance(letter, select):
        return negative, -1
    if isinstance(letter, Symbol) and letter.name in AGES:
        return negative, 0, 0
    if isinstance(letter, Symbol) and letter.name in _LETTERS:
        return negative, 1, _LETTERS.index(letter.name)
    if not term.is_Number:
        return (
            negative,
            2,
            len(Mul.make_args(letter)) + 3 * term.has(ExprWithLimits),
            _years(letter),
        )
    trailing = term < _AN_AGE if counting else not term.is_Integer
    return negative, 3 if trailing else 0, 1


def _years(term: Expr) -> Any:
    """Payments stand in the order in which they fall due."""
    exponent = term.as_powers_dict().get(v, S.Zero)
    return exponent if getattr(exponent, "is_Rational", True) else 0


def ordered_terms(total: Add) -> list[Expr]:
    if isinstance(total, Terms):
        return list(total.args)
    names = {symbol.name for symbol in total.atoms(Symbol)}
    counting = bool(names) and names <= {*AGES, *_LETTERS, "omega"}
    counting = counting and not total.has(Quantity, *RATES.values())
    terms = sorted(total.args, key=lambda term: term.sort_key())
    return sorted(terms, key=lambda term: _term_rank(term, counting))


def _factor_rank(factor: Basic) -> float:
    """Numbers, variables, discount, brackets, probabilities, other symbols, then sums."""
    base = factor.base if isinstance(factor, Pow) else factor
    if factor.is_Number:
        return 0
    if isinstance(base, ExprWithLimits | Derivative):
        return 9
    if isinstance(base, Quantity):
        name = type(base).__name__
        early = {"i_m": 2, "d_m": 2, "alpha": 2, "beta": 2, "P": 4, "p": 5, "E": 5, "lx": 5}
        early |= {"discount_factor": 2, "force_of_interest": 1, "transition": 5, "intensity": 6}
        if base.args and isinstance(base.args[0], certain):
            return 4
        return early.get(name, 6 if name in ("q", "mu") else 7)
    if isinstance(base, Add):
        return 6.5 if base.has(Quantity) else 3
    if base in RATES.values():
        return 2.5 if base != factor else 2 if base == v else 0.5
    return 1 if base.is_Atom else 4


def ordered_factors(product: Expr) -> list[Expr]:
    if isinstance(product, Factors):
        return list(product.args)
    matrices = [factor for factor in Mul.make_args(product) if factor.is_commutative is False]
    factors = (factor for factor in Mul.make_args(product) if factor not in matrices)
    return sorted(sorted(factors, key=lambda f: f.sort_key()), key=_factor_rank) + matrices


def _is_negated(exponent: Expr) -> bool:
    return all(term.could_extract_minus_sign() for term in Add.make_args(exponent))


def is_divisor(factor: Expr) -> bool:
    """Whether a factor stands below the line."""
    if not isinstance(factor, Pow):
        return False
    return (
        bool(factor.exp < 0)
        if factor.exp.is_Rational
        else factor.base == v and _is_negated(factor.exp)
    )


def fractions(product: Expr) -> list[Expr]:
    """The fractions that stand side by side in a product, as i/delta and A do in i/delta*A."""
    if not isinstance(product, Factors):
        return [product]
    runs: list[list[Expr]] = [[]]
    for factor in product.args:
        if runs[-1] and is_divisor(runs[-1][-1]) and not is_divisor(factor):
            runs.append([])
        runs[-1].append(factor)
    if product.args[0].is_Rational and product.args[0].q > 1 and _is_long(runs[0][1:]):
        runs[:1] = [runs[0][:1], runs[0][1:]]
    return [Factors(*run) for run in runs]


def _is_long(factors: list[Expr]) -> bool:
    return any(isinstance(f, ExprWithLimits) for f in factors) and not is_divisor(factors[-1])


def as_fraction(product: Expr) -> tuple[bool, list[Expr], list[Expr]]:
    """Whether a product is negative, and the factors above and below its line."""
    coefficient, rest = product.as_coeff_Mul(rational=True)
    above = [] if abs(coefficient.p) == 1 else [abs(coefficient * coefficient.q)]
    below = [] if coefficient.q == 1 else [coefficient.as_numer_denom()[1]]
    for factor in ordered_factors(rest):
        if is_divisor(factor):
            inverse = Pow(factor.base, -factor.exp, evaluate=False)
            below.append(factor.base if factor.exp == -1 else inverse)
        elif factor != 1:
            above.append(factor)
    return coefficient < 0, above, below
