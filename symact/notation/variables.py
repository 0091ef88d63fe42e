"""The standard variables, and the one interest rate under its four names.

Variables carry no SymPy assumptions. Their ranges follow from their names, and only where they
are free, so that `k` or `t` can also be an index that runs over negative numbers.
"""

from typing import Any

from sympy import AtomicExpr, Basic, Expr, S, Symbol, log

AGES = frozenset("xyz")
WHOLE = frozenset("nhkjm")
DURATIONS = frozenset("tsu")

x, y, z, n, h, k, j, m, t, s, u = (Symbol(name) for name in "xyznhkjmtsu")


class InterestRate(Symbol):
    """The effective yearly rate i. It knows how it varies with v, d and delta."""

    def _eval_derivative(self, variable: Expr) -> Expr:
        if isinstance(variable, RateAlias):
            return 1 / variable.in_terms_of(self).diff(self)
        return S.One if variable == self else S.Zero

    _eval_derivative_n_times = Basic._eval_derivative_n_times  # an atom's own would give 0


i = InterestRate("i")


class RateAlias(AtomicExpr):
    """v, d or delta: prints as a letter, and is a function of i for `subs` and `diff`."""

    name: str
    is_symbol = True
    is_number = False
    is_commutative = True
    _diff_wrt = True

    def in_terms_of(self, rate: Expr) -> Expr:
        raise NotImplementedError

    @property
    def free_symbols(self) -> set[Basic]:
        return {i}

    def _eval_subs(self, old: Basic, new: Basic) -> Expr | None:
        return self.in_terms_of(new) if old == i else None

    def _eval_derivative(self, variable: Expr) -> Expr:
        return S.One if variable == self else self.in_terms_of(i).diff(i) * i.diff(variable)

    _eval_derivative_n_times = Basic._eval_derivative_n_times

    def _sympystr(self, printer: Any) -> str:
        return self.name

    def _latex(self, printer: Any) -> str:
        return str(printer._print(Symbol(self.name)))

    def _pretty(self, printer: Any) -> Any:
        return printer._print(Symbol(self.name))

    def sort_key(self, order: Any = None) -> Any:
        return Symbol(self.name).sort_key(order)


class DiscountFactor(RateAlias):
    name = "v"

    def in_terms_of(self, rate: Expr) -> Expr:
        return 1 / (1 + rate)


class DiscountRate(RateAlias):
    name = "d"

    def in_terms_of(self, rate: Expr) -> Expr:
        return rate / (1 + rate)


class ForceOfInterest(RateAlias):
    name = "delta"

    def in_terms_of(self, rate: Expr) -> Expr:
        return log(1 + rate)


v, d, delta = DiscountFactor(), DiscountRate(), ForceOfInterest()
RATES: dict[str, Expr] = {"i": i, "v": v, "d": d, "delta": delta}


def variable(name: str) -> Expr:
    return RATES[name] if name in RATES else Symbol(name)


def fresh(names: str, *around: Basic) -> Symbol:
    """An index that captures nothing in `around`: the first free letter of `names`."""
    taken = {symbol.name for part in around for symbol in part.atoms(Symbol)}
    numbered = (f"{names[0]}{number}" for number in range(1, len(taken) + 2))
    return Symbol(next(name for name in (*names, *numbered) if name not in taken))
