"""Putting formulas for variables, so that no sum, integral or derivative captures them."""

from collections.abc import Mapping

from sympy import Basic, Derivative, Dummy, Expr, Integral, Limit, Subs, Symbol
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.errors import SymactError
from symact.notation.operations import bound, last_derivative, outermost
from symact.notation.quantity import Quantity
from symact.notation.variables import RATES, fresh, i

Values = Mapping[Basic, Basic]


def substituted(expr: Basic, values: Values) -> Basic:
    """All at once. The interest rate is not among the variables."""
    values = {name: values[name] for name in expr.free_symbols if name in values}
    if not values or expr in values:
        return values.get(expr, expr)
    if isinstance(expr, ExprWithLimits):
        body, index, low, high = outermost(expr)
        body, index = _under(body, index, values, "tsu" if isinstance(expr, Integral) else "kjh")
        return bound(type(expr), body, (index, substituted(low, values), substituted(high, values)))
    if isinstance(expr, Derivative):
        return _of_derivative(expr, values)
    if isinstance(expr, Limit):
        body, variable = _under(expr.args[0], expr.args[1], values, "u")
        return Limit(body, variable, substituted(expr.args[2], values), expr.args[3])
    if isinstance(expr, Subs):
        if len(expr.variables) > 1:
            raise SymactError(f"write {expr} with one variable at a time")
        body, variable = _under(expr.expr, expr.variables[0], values, "ust")
        return Subs(body, variable, substituted(expr.point[0], values))
    if isinstance(expr, Quantity) and expr.would_merge(lambda part: substituted(part, values)):
        return _kept_apart(expr, values)
    return expr.func(*(substituted(argument, values) for argument in expr.args))


def _kept_apart(symbol: Quantity, values: Values) -> Expr:
    """Two lives or shocks stay two when their values turn out equal."""
    names = {name: Dummy(name.name) for name in values}
    found = substituted(symbol, names)
    for name, mask in names.items():
        own = fresh("w", found, *values.values())
        found = Subs(substituted(found, {mask: own}), own, values[name])
    return found


def _under(body: Expr, variable: Expr, values: Values, letters: str) -> tuple[Expr, Expr]:
    """A body with the values in it, and a name for its own variable that they do not use."""
    others = {name: value for name, value in values.items() if name != variable}
    if variable in RATES.values():
        if any(i in value.free_symbols for value in others.values()):
            raise SymactError(f"a value that holds the interest rate cannot go into {body}")
        return substituted(body, others), variable
    captures = any(variable in value.free_symbols for value in others.values())
    name = fresh(letters, body, *others.values()) if captures else variable
    return substituted(body, {**others, variable: name}), name


def _of_derivative(expr: Expr, values: Values) -> Expr:
    """The derivative is taken first, and the value of its variable is put in after."""
    body, variable = last_derivative(expr)
    place = values.get(variable, variable)
    if isinstance(place, Symbol) and place != i and variable not in RATES.values():
        mask = Dummy()
        if place not in substituted(body, {**values, variable: mask}).free_symbols:
            return Derivative(substituted(body, values), place)
    body, name = _under(body, variable, values, "ust")
    return Derivative(body, name) if name == place else Subs(Derivative(body, name), name, place)


def labelled(expr: Basic, values: Values) -> Basic:
    """`expr` for a reader: with values in its symbols and ranges, but not for the rate."""
    inside = set().union(*(part.free_symbols for part in expr.atoms(Quantity, ExprWithLimits)))
    return substituted(expr, {name: values[name] for name in inside - {i} if name in values})
