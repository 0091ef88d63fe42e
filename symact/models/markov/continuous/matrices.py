"""A normal form for products of matrices of any size, with their integrals and derivatives.

All that it knows of P is that P(s, t) = Ψ(s)Φ(t) with Ψ the inverse of Φ, which is the
Chapman-Kolmogorov equation, and that P(t, t + h) has the derivative Q(t) at h = 0.
"""

from typing import Any

from sympy import Add, Basic, Derivative, Dummy, Expr, Integral, Mul, S, Subs, Symbol, Tuple

from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.numbers import exact
from symact.notation.operations import outermost
from symact.notation.quantity import Quantity

_INDEX = Dummy("u")


class Letter(Quantity, abstract=True):
    """Letter(name, time, ...). A name that ends in ~ belongs to the technical basis."""

    is_commutative = False

    def __new__(cls, *args: Any) -> Any:
        return Basic.__new__(cls, *args)

    @property
    def name(self) -> str:
        return str(self.args[0].name)

    def conditions(self) -> list[Any]:
        return []

    def notation(self) -> Glyph:
        return Glyph(self.name.rstrip("~"), "bar" if "~" in self.name else "", inside=self.args[1:])

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        return self.name.replace("~", "bar"), list(self.args[1:]), {}


class Scalar(Letter, abstract=True):
    is_commutative = True


def letter(name: str, *times: Any) -> Expr:
    kind = Scalar if name.rstrip("~") in ("v", "delta", "D") else Letter
    return kind(Label(name), *map(exact, times))


def _relative(of: Letter, name: str, *times: Expr) -> Expr:
    return letter(name + "~" * ("~" in of.name), *times)


def over(body: Expr, index: Symbol, start: Any, end: Any) -> Expr:
    found = Expr.__new__(Integral, body, Tuple(index, start, end))
    found.is_commutative = body.is_commutative
    return found


class _Area(Expr):
    """An antiderivative of args[0], a product in _INDEX, at args[1]."""

    is_commutative = False

    @property
    def free_symbols(self) -> set[Basic]:
        return (self.args[0].free_symbols - {_INDEX}) | self.args[1].free_symbols


def normal(expr: Expr, meanings: dict[str, Any]) -> Expr:
    """`meanings` defines some letters, as functions of their times."""
    if isinstance(expr, Letter):
        return _of_letter(expr, meanings)
    if isinstance(expr, Integral):
        body, index, start, end = outermost(expr)
        terms = Add.make_args(normal(body.xreplace({index: _INDEX}), meanings))
        return _tidied(Add(*(_integrated(term, start, end) for term in terms if term)))
    if isinstance(expr, Derivative):
        return _tidied(_derivative(normal(expr.expr, meanings), expr.variables[0]))
    if isinstance(expr, Subs):
        return _tidied(normal(expr.expr, meanings).xreplace({expr.variables[0]: expr.point[0]}))
    return (
        _tidied(expr.func(*(normal(part, meanings) for part in expr.args))) if expr.args else expr
    )


def _of_letter(symbol: Letter, meanings: dict[str, Any]) -> Expr:
    times, base = symbol.args[1:], symbol.name.rstrip("~")
    if symbol.name in meanings:
        return normal(meanings[symbol.name](*times), meanings)
    if base == "P":
        return _tidied(_relative(symbol, "Psi", times[0]) * _relative(symbol, "Phi", times[1]))
    if base == "v":
        return _relative(symbol, "D", times[1]) / _relative(symbol, "D", times[0])
    return symbol


def _integrated(term: Expr, start: Expr, end: Expr) -> Expr:
    """Constant scalars, and constant matrices on the left, come out."""
    scalars, matrices = term.args_cnc()
    first = next((n for n, each in enumerate(matrices) if _INDEX in each.free_symbols), 0)
    moving = [each for each in scalars if _INDEX in each.free_symbols]
    kernel = Mul(*moving, *matrices[first:])
    outside = Mul(*(each for each in scalars if each not in moving), *matrices[:first])
    return outside * (_Area(kernel, end) - _Area(kernel, start))


def _derivative(expr: Expr, by: Symbol) -> Expr:
    if by not in expr.free_symbols:
        return S.Zero
    if expr.is_Add:
        return Add(*(_derivative(term, by) for term in expr.args))
    if expr.is_Mul:
        parts = expr.args
        return Add(
            *(Mul(*parts[:n], _derivative(f, by), *parts[n + 1 :]) for n, f in enumerate(parts))
        )
    if expr.is_Pow and expr.is_commutative:
        return expr.exp * expr.base ** (expr.exp - 1) * _derivative(expr.base, by)
    return _rate(expr) * expr.args[-1].diff(by)


def _rate(atom: Expr) -> Expr:
    time = atom.args[-1]
    if isinstance(atom, _Area):
        return atom.args[0].xreplace({_INDEX: time})
    base = atom.name.rstrip("~")
    if base == "D":
        return -_relative(atom, "delta", time) * atom
    if base == "Phi":  # Φ(t + h) is Φ(t)P(t, t + h)
        return atom * _relative(atom, "Q", time)
    if base == "Psi":  # the derivative of an inverse
        return -atom * _rate(_relative(atom, "Phi", time)) * atom
    raise NotImplementedError(f"{atom} has no derivative")


def _tidied(expr: Expr) -> Expr:
    return Add(*map(_shortened, Add.make_args(expr.expand(deep=False) if expr.is_Mul else expr)))


def _shortened(term: Expr) -> Expr:
    """A matrix beside its inverse drops out, and Q e is 0, where e is a column of ones."""
    if any(factor.is_Add for factor in Mul.make_args(term)):
        return _tidied(term)
    scalars, matrices = term.args_cnc()
    kept: list[Expr] = []
    for factor in matrices:
        letters = [each for each in (*kept[-1:], factor) if isinstance(each, Letter)]
        names = sorted(each.name for each in letters)
        if names in (["Q", "e"], ["Q~", "e"]):
            return S.Zero
        is_inverse = names in (["Phi", "Psi"], ["Phi~", "Psi~"])
        cancels = is_inverse and letters[0].args[1:] == letters[1].args[1:]
        kept = kept[:-1] if cancels else [*kept, factor]
    return Mul(*scalars, *kept)
