"""The standard variables, and the one interest rate under its four names.

Variables carry no SymPy assumptions. Their ranges follow from their names, and only where they
are free, so that `k` or `t` can also be an index that runs over negative numbers.
"""

from collections.abc import Callable, Mapping
from typing import Any

from sympy import Basic, Expr, S, Symbol, exp, log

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

    def _eval_subs(self, old: Basic, new: Basic) -> Expr | None:
        if isinstance(old, RateAlias) and _names_of_rate(new) <= {old}:  # v -> 1 - d only rewrites
            return old.rate_at(new)
        if _is_plain_namesake(old):
            return self._subs(RATES[old.name], new)
        return super()._eval_subs(old, new)

    xreplace = Basic.xreplace  # an atom's own would not ask `_xreplace`

    def _xreplace(self, rule: Mapping[Basic, Any]) -> tuple[Any, bool]:
        """A value for v, d or delta alone is one for the rate too."""
        named = [rate for rate in RATES.values() if rate in rule]
        if len(named) == 1 and isinstance(named[0], RateAlias):
            return self._subs(named[0], S(rule[named[0]])), True
        return super()._xreplace(rule)

    def _eval_is_meromorphic(self, variable: Expr, at: Expr) -> bool:
        _refuse_limit_in(variable)
        return True


def _refuse_limit_in(variable: Expr) -> None:
    """SymPy asks whether a formula is meromorphic before it takes a limit, which needs a symbol."""
    if isinstance(variable, RateAlias):
        raise NotImplementedError(f"SymPy takes limits and series in i, not in {variable}")


def _names_of_rate(expr: Basic) -> set[Basic]:
    if isinstance(expr, InterestRate | RateAlias):
        return {expr}
    if i not in expr.free_symbols:
        return set()
    return set().union(*map(_names_of_rate, expr.args)) or {i}


def _is_plain_namesake(symbol: Basic) -> bool:
    """SymPy reads the "i" of subs("i", 0.05) as a plain symbol."""
    return type(symbol) is Symbol and symbol.name in RATES


i = InterestRate("i")


class RateAlias(Expr):
    """v, d or delta: a function of i that prints as a letter.

    It holds i as its argument, so that SymPy never takes it for a constant. At any other rate it
    is its formula.

    >>> v.has(i), v.subs(i, 1)
    (True, 1/2)
    """

    name: str
    is_Atom = is_symbol = True  # to be printed, and differentiated by, as one letter
    is_Function = True
    is_number = False
    is_commutative = True
    _diff_wrt = True

    def __new__(cls, rate: Expr = i) -> Any:
        return Expr.__new__(cls, rate) if rate == i else cls.in_terms_of(S(rate))

    @staticmethod
    def in_terms_of(rate: Expr) -> Expr:
        raise NotImplementedError

    @staticmethod
    def rate_at(value: Expr) -> Expr:
        """The rate i at which this one is `value`."""
        raise NotImplementedError

    @property
    def formula(self) -> Expr:
        return self.in_terms_of(i)

    def _eval_subs(self, old: Basic, new: Basic) -> Expr | None:
        return self._subs(RATES[old.name], new) if _is_plain_namesake(old) else None

    def inverse(self, argindex: int = 1) -> Callable[[Expr], Expr]:
        """For `sympy.solve`."""
        return self.rate_at

    def _has_matcher(self) -> Callable[[Basic], bool]:
        return lambda part: part == i

    def _eval_nseries(self, variable: Expr, n: int, logx: Any, cdir: int = 0) -> Expr:
        return self if variable == self else self.formula._eval_nseries(variable, n, logx, cdir)

    def _eval_as_leading_term(self, variable: Expr, logx: Any, cdir: int) -> Expr:
        return self.formula.as_leading_term(i, logx=logx, cdir=cdir) if variable == i else self

    def _eval_is_meromorphic(self, variable: Expr, at: Expr) -> bool | None:
        _refuse_limit_in(variable)
        return self.formula.is_meromorphic(variable, at)

    def _code(self, printer: Any) -> str:
        return f"({printer._print(self.formula)})"

    def _pythoncode(self, printer: Any) -> str:
        """`sympy.lambdify` may have this letter for an argument, or i."""
        return f"({self.name} if {self.name!r} in locals() else {self._code(printer)})"

    _lambdacode = _numpycode = _mpmathcode = _pythoncode
    _ccode = _fcode = _code

    def _eval_derivative(self, variable: Expr) -> Expr:
        return S.One if variable == self else self.in_terms_of(i).diff(i) * i.diff(variable)

    def _sympystr(self, printer: Any) -> str:
        return self.name

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return str(printer._print(Symbol(self.name))) + ("" if exp is None else f"^{{{exp}}}")

    def _pretty(self, printer: Any) -> Any:
        return printer._print(Symbol(self.name))

    @classmethod
    def class_key(cls) -> tuple[int, int, str]:
        return 2, 0, cls.__name__  # that of an atom, so that it prints among the letters

    def sort_key(self, order: Any = None) -> Any:
        return Symbol(self.name).sort_key(order)


class DiscountFactor(RateAlias):
    name = "v"

    @staticmethod
    def in_terms_of(rate: Expr) -> Expr:
        return 1 / (1 + rate)

    @staticmethod
    def rate_at(value: Expr) -> Expr:
        return 1 / value - 1


class DiscountRate(RateAlias):
    name = "d"

    @staticmethod
    def in_terms_of(rate: Expr) -> Expr:
        return rate / (1 + rate)

    @staticmethod
    def rate_at(value: Expr) -> Expr:
        return value / (1 - value)


class ForceOfInterest(RateAlias):
    name = "delta"

    @staticmethod
    def in_terms_of(rate: Expr) -> Expr:
        return log(1 + rate)

    @staticmethod
    def rate_at(value: Expr) -> Expr:
        return exp(value) - 1


v, d, delta = DiscountFactor(), DiscountRate(), ForceOfInterest()
RATES: dict[str, Expr] = {"i": i, "v": v, "d": d, "delta": delta}


def variable(name: str) -> Expr:
    return RATES[name] if name in RATES else Symbol(name)


def fresh(names: str, *around: Basic) -> Symbol:
    """An index that captures nothing in `around`: the first free letter of `names`."""
    taken = {symbol.name for part in around for symbol in part.atoms(Symbol)}
    numbered = (f"{names[0]}{number}" for number in range(1, len(taken) + 2))
    return Symbol(next(name for name in (*names, *numbered) if name not in taken))
