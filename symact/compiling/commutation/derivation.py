"""A formula in commutation columns: unfolded, proved, and with common factors cancelled."""

from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

from sympy import Add, Basic, Expr, Mul, Piecewise, Pow, S, default_sort_key

from symact.compiling.commutation.proofs import require_proof
from symact.compiling.commutation.symbols import (
    Deaths,
    Discount,
    Discounted,
    Endless,
    Irreducible,
    Power,
    Survivors,
    Tail,
    age_of,
)
from symact.compiling.commutation.unfolding import Unfolder
from symact.errors import LimitError, TimeLimitError
from symact.limits import COMPILE_SECONDS, tick, time_limit, within_nesting
from symact.notation.conditions import TIME
from symact.notation.operations import branched, rebuilt
from symact.notation.variables import v
from symact.notation.varying_interest import VaryingRate


@dataclass(frozen=True)
class Derivation:
    formula: Expr
    conditions: tuple[Basic, ...]
    stated: tuple[Basic, ...]  # those that a reader should see
    ranges: int  # the sums and integrals that were proved equal to their columns


@lru_cache(maxsize=64)
def derived(expr: Expr, varying: VaryingRate | None = None) -> Derivation:
    """Raises Irreducible unless every sum and integral in `expr` reduces, with a proof."""
    unfold, tidy = Unfolder(), _Tidier()
    try:
        with time_limit(COMPILE_SECONDS), within_nesting():
            formula = unfold(expr if varying is None else expr.xreplace({varying: _open(varying)}))
            for step in unfold.steps:
                require_proof(step)
            conditions = tuple(dict.fromkeys(map(tidy, unfold.conditions)))
            stated = tuple(tidy(c) for c, is_own in unfold.conditions.items() if not is_own)
            return Derivation(tidy(formula), conditions, stated, len(set(unfold.steps)))
    except TimeLimitError:
        tick()  # the caller's own limit is no fault of the formula
        raise Irreducible(f"deriving its columns takes over {COMPILE_SECONDS:g} s") from None
    except LimitError as error:
        raise Irreducible(str(error)) from None


def _open(rate: VaryingRate) -> VaryingRate:
    """The derivation holds for any discount factor, and so does not look into it."""
    return VaryingRate(Discount(TIME), *rate.args[1:])


class _Tidier:
    """It takes common factors out of sums, and writes v^x lx(x) as Dx(x)."""

    def __init__(self) -> None:
        self._found: dict[Basic, Basic] = {}

    def __call__(self, expr: Basic) -> Basic:
        if not expr.args or isinstance(expr, Tail | Survivors | Endless):
            return expr
        if expr not in self._found:
            parts = list(map(self, expr.args))
            self._found[expr] = _tidied(expr, parts)
        return self._found[expr]


def _tidied(expr: Basic, parts: list[Basic]) -> Basic:
    if isinstance(expr, Power):
        return Pow(*parts)
    if expr.is_Mul:
        return _with_discounted(Mul(*parts))
    if expr.is_Add:
        common = _common(parts)
        return common * Add(*(part / common for part in parts))
    if isinstance(expr, Piecewise):
        common = _common([pair.args[0] for pair in parts])
        return common * branched(*((pair.args[0] / common, pair.args[1]) for pair in parts))
    return expr if tuple(parts) == expr.args else rebuilt(expr, parts)


def _common(terms: list[Expr]) -> Expr:
    """The survivors that divide every term. The conditions say that they are not 0."""
    shares = [
        {
            factor
            for factor in Mul.make_args(term)
            if factor.is_Pow
            and factor.exp == -1
            and isinstance(factor.base, Survivors | Discounted)
        }
        for term in terms
        if term != 0
    ]
    return Mul(*set.intersection(*shares)) if shares else S.One


def _with_discounted(product: Expr) -> Expr:
    exponents: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for factor in Mul.make_args(product):
        base, exponent = factor.args if factor.is_Pow else (factor, S.One)
        exponents[base] += exponent
    counts = [part for part in exponents if isinstance(part, Survivors)]
    is_death = any(isinstance(part, Deaths) for part in exponents)
    for w in sorted({part.w for part in counts}, key=lambda w: default_sort_key(age_of(w))):
        own = [part for part in counts if part.w == w]
        ages = Add(*(exponents[part] * part.age for part in own))
        for base, exponent in exponents.items():
            if ages == 0 or not (base == v or exponent.free_symbols):
                continue
            times = next((n for n in (1, -1, 2) if exponent == n * ages), None)
            if times is not None or (is_death and base == v):
                rest = exponents | {base: exponent - (times or 1) * ages}
                new = {Discounted(*part.args, base ** (times or 1)): rest.pop(part) for part in own}
                return Mul(*(b**e for b, e in (*rest.items(), *new.items())))
    return product
