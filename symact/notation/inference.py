"""The conditions that a formula brings with it."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from sympy import (
    Add,
    Basic,
    Derivative,
    Expr,
    Ge,
    Gt,
    Integral,
    Le,
    Limit,
    Lt,
    Mul,
    Piecewise,
    Pow,
    Rel,
    S,
    Subs,
    Symbol,
    log,
    oo,
    sift,
)
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef

from symact.errors import SymactError
from symact.notation.clock import TimeDependentModel
from symact.notation.conditions import TIME, Alive, Anniversary, whole
from symact.notation.operations import above, at_least, last_derivative, outermost
from symact.notation.printing import text
from symact.notation.quantity import Quantity
from symact.notation.variables import AGES, DURATIONS, WHOLE

Sourced = tuple[Basic, Basic]  # a condition, and the part of the formula that needs it


def variable_range(symbol: Symbol, whole_ages: bool) -> list[Basic]:
    """What the name of a free variable says about it."""
    name = symbol.name
    found = [whole(symbol)] if name in WHOLE or (whole_ages and name in AGES) else []
    if name == "i":
        return [above(symbol, 0)]
    if name in AGES | WHOLE | DURATIONS:
        found.append(at_least(symbol, 1 if name == "m" else 0))
    return found


def needs(expr: Basic) -> Iterator[Sourced]:
    """Conditions on the free variables without which `expr` has no meaning.

    Leaving one out is safe: it only makes a claim more general. So the conditions of a part that
    may not be reached (a branch, a term of a limit) are dropped, not guessed at.
    """
    if isinstance(expr, ExprWithLimits):
        yield from _over_range(expr)
    elif isinstance(expr, Derivative):
        body, variable = last_derivative(expr)
        yield from ((_room_to_move(c, variable), source) for c, source in needs(body))
        for symbol in sorted(body.atoms(Quantity), key=lambda symbol: symbol.sort_key()):
            moved = (c for c in symbol.is_continuous_where() if variable in c.free_symbols)
            yield from ((c, expr) for c in moved if c.free_symbols <= body.free_symbols)
    elif isinstance(expr, TimeDependentModel):
        yield from _of_model(expr)
    elif isinstance(expr, Limit | Subs):
        gone = {expr.args[1]} if isinstance(expr, Limit) else set(expr.variables)
        yield from (pair for pair in needs(expr.args[0]) if not pair[0].free_symbols & gone)
    elif not isinstance(expr, Piecewise):
        inner = [pair for argument in expr.args for pair in needs(argument)]
        if isinstance(expr, Quantity):  # which may have variables of its own
            inner = [pair for pair in inner if pair[0].free_symbols <= expr.free_symbols]
        yield from inner
        yield from ((c, expr) for c in _own(expr) if c is not S.true and not _is_random(c))


def _is_random(condition: Basic) -> bool:
    """Such a condition restricts no variable. The statistic around it answers for it."""
    return any(symbol.is_random for symbol in condition.atoms(Quantity))


def _own(expr: Basic) -> Iterable[Basic]:
    if isinstance(expr, Quantity):
        inherited = [] if expr.is_own() else [c for c, _ in needs(expr.defined)]
        return [*expr.conditions(), *inherited]
    if isinstance(expr, log) and not expr.args[0].has(Quantity, AppliedUndef):
        return [above(expr.args[0], 0)]
    if isinstance(expr, Pow) and expr.exp.is_Rational and expr.exp.q != 1:
        return [] if expr.base.has(Quantity, AppliedUndef) else [at_least(expr.base, 0)]
    return []


def slack(relation: Rel) -> Expr:
    """What an inequality says is above, or at least, 0."""
    difference = relation.lhs - relation.rhs
    return difference if isinstance(relation, Ge | Gt) else -difference


def linear_coefficient(expr: Expr, variable: Expr) -> Expr | None:
    """The coefficient of `variable`, if `expr` is linear in it and that is a number."""
    coefficient = symbolic_coefficient(expr, variable)
    return coefficient if coefficient is not None and coefficient.is_Number else None


def symbolic_coefficient(expr: Expr, variable: Expr) -> Expr | None:
    """Found without multiplying out, which has no time limit."""
    if expr == variable or not expr.has(variable):
        return S(int(expr == variable))
    if expr.is_Add:
        parts = [symbolic_coefficient(term, variable) for term in expr.args]
        return None if any(part is None for part in parts) else Add(*parts)
    moving, fixed = sift(Mul.make_args(expr), lambda factor: factor.has(variable), binary=True)
    inner = symbolic_coefficient(moving[0], variable) if fixed and len(moving) == 1 else None
    return None if inner is None else Mul(inner, *fixed)


def _room_to_move(condition: Basic, variable: Expr) -> Basic:
    """A derivative is taken from the right, so its variable must stay below an upper bound."""
    if isinstance(condition, Ge | Le) and (linear_coefficient(slack(condition), variable) or 0) < 0:
        return (Gt if isinstance(condition, Ge) else Lt)(*condition.args, evaluate=False)
    return condition


@lru_cache(maxsize=256)
def _of_model(model: TimeDependentModel) -> list[Sourced]:
    inner = (pair for part in model.args for pair in needs(part))
    return [pair for pair in inner if TIME not in pair[0].free_symbols]


def _over_range(expr: Expr) -> Iterator[Sourced]:
    body, index, low, high = outermost(expr)
    yield from (pair for limit in (low, high) for pair in needs(limit))
    discrete = not isinstance(expr, Integral)
    if discrete and high is not oo and low is not -oo:
        yield whole(high - low), expr
    for condition, source in needs(body):
        if index not in condition.free_symbols:
            yield condition, source
        else:
            yield from ((c, source) for c in _for_all(condition, index, low, high, discrete))


def _for_all(condition: Basic, index: Symbol, low: Expr, high: Expr, discrete: bool) -> list[Basic]:
    """What it takes for a linear condition to hold along a range."""
    if isinstance(condition, Anniversary):
        return [Anniversary(condition.args[0].subs(index, 0 if low is -oo else low))]
    if isinstance(condition, whole):
        steady = (
            discrete
            and low is not -oo
            and (linear_coefficient(condition.args[0], index) or S.Half).is_Integer
        )
        return [whole(condition.args[0].subs(index, low))] if steady else []
    if isinstance(condition, Alive) or not isinstance(condition, Rel):
        return []
    direction = linear_coefficient(slack(condition), index)
    if direction is None:
        return []
    end = low if direction >= 0 else high
    if end.is_infinite:
        return []
    kind = type(condition) if discrete else Ge if isinstance(condition, Ge | Gt) else Le
    return [kind(*(side.subs(index, end) for side in condition.args), evaluate=False)]


def refuse_moving_parameters(expr: Basic, law: Basic | None) -> None:
    """A law's parameters are fixed for the whole formula; moving one would leave the law behind."""
    if law is None:
        return
    for part in expr.atoms(Derivative, Subs, Limit):
        moved = [part.args[1]] if isinstance(part, Limit) else part.variables
        if any(variable.free_symbols & law.free_symbols for variable in moved):
            raise SymactError(f"{text(part)} varies a parameter of {text(law)}, which stays fixed")
