"""The order in which a textbook writes terms and factors."""

from sympy import Add, Basic, Derivative, Expr, Mul, Pow, Symbol
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.notation.quantity import Quantity
from symact.notation.variables import AGES, RATES, v

_LETTERS = "nhmkjtsu"


def _term_rank(term: Expr, in_script: bool) -> tuple[int, int, int]:
    """Positive terms first. Ages lead and numbers trail in x + t + 1, but 1 leads in 1 + i."""
    negative = term.could_extract_minus_sign()
    letter = term.as_coeff_Mul()[1]
    if isinstance(letter, Symbol) and letter.name in AGES:
        return negative, 0, 0
    if isinstance(letter, Symbol) and letter.name in _LETTERS:
        return negative, 1, _LETTERS.index(letter.name)
    trailing = in_script or (term.is_Rational and term.q != 1)
    return negative, (3 if trailing else 0) if term.is_Number else 2, 0


def ordered_terms(total: Add) -> list[Expr]:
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
        return early.get(name, 6 if name in ("q", "mu") else 7)
    if isinstance(base, Add):
        return 8 if base.has(Quantity) else 3
    if base in RATES.values():
        return 2 if base == factor else 2.5
    return 1 if base.is_Atom else 4


def ordered_factors(product: Expr) -> list[Expr]:
    factors = sorted(Mul.make_args(product), key=lambda factor: factor.sort_key())
    return sorted(factors, key=_factor_rank)


def _is_negated(exponent: Expr) -> bool:
    return all(term.could_extract_minus_sign() for term in Add.make_args(exponent))


def as_fraction(product: Expr) -> tuple[bool, list[Expr], list[Expr]]:
    """Whether a product is negative, and the factors above and below its line."""
    coefficient, rest = product.as_coeff_Mul(rational=True)
    above = [] if abs(coefficient.p) == 1 else [abs(coefficient * coefficient.q)]
    below = [] if coefficient.q == 1 else [coefficient.as_numer_denom()[1]]
    for factor in ordered_factors(rest):
        if isinstance(factor, Pow) and factor.exp.is_Rational and factor.exp < 0:
            inverse = Pow(factor.base, -factor.exp, evaluate=False)
            below.append(factor.base if factor.exp == -1 else inverse)
        elif isinstance(factor, Pow) and factor.base == v and _is_negated(factor.exp):
            below.append(v**-factor.exp)
        elif factor != 1:
            above.append(factor)
    return coefficient < 0, above, below
