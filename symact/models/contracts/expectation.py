"""The expected value of a formula in random variables, from the law of the times of failure."""

from collections.abc import Callable, Iterator
from functools import reduce
from itertools import permutations, product

from sympy import Add, And, Basic, Expr, Integral, Mul, S, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.errors import LimitError, SymactError
from symact.models.contracts.losses import OfYear
from symact.models.contracts.variables import is_whole, outcome
from symact.models.random_variables import Random, is_random, random_in, with_values
from symact.notation.contracts.failures import finest_grid, over_failures
from symact.notation.operations import integral, larger, replaced, summed, times
from symact.notation.symbols.dependence import failing_before, failing_by, together
from symact.notation.symbols.payments import Window, dates_of
from symact.notation.symbols.statuses import is_dependent, is_sure_to_fail, members
from symact.notation.symbols.survival import p
from symact.notation.variables import fresh

MAX_PRODUCTS = 400  # when a formula in several statuses is multiplied out


def _ranges_around(expr: Basic) -> Iterator[tuple[Basic, bool]]:
    """The index of each range over random variables, and whether it runs over whole numbers."""
    if not is_random(expr) or isinstance(expr, Random):
        return
    if isinstance(expr, ExprWithLimits):
        for index, low, _ in expr.limits:
            yield index, not isinstance(expr, Integral) and is_whole(low)
    yield from (found for part in expr.args for found in _ranges_around(part))


def statuses_in(formula: Basic) -> list[Basic]:
    found = list(dict.fromkeys(each.status for each in random_in(formula)))
    for index, _ in _ranges_around(formula):
        if any(index in w.free_symbols for w in found):
            raise SymactError(
                f"the status of a random variable cannot change with the index {index}; "
                "write the terms out, or take the mean inside the sum"
            )
    return found


def grid_of(formula: Basic, t: Expr) -> Expr:
    found = list(random_in(formula))
    sliding = {index for index, on_wholes in _ranges_around(formula) if not on_wholes}
    if any(sliding & each.free_symbols for each in found):
        return oo
    grid = finest_grid(each.grid for each in found)
    starts = (each.start * grid for each in found if each.start != t and grid is not oo)
    return oo if any(start.is_Number and not start.is_Integer for start in starts) else grid


def _end(formula: Basic) -> Expr:
    indices = {index for index, _ in _ranges_around(formula)}

    def end(each: Random) -> Expr:
        ends = [each.start + 1, each.end] if isinstance(each, OfYear) else [each.end]
        return next((end for end in ends if indices.isdisjoint(end.free_symbols)), oo)

    return reduce(larger, dict.fromkeys(map(end, random_in(formula))))


def _at(formula: Expr, failures: dict[Basic, Expr], cause: Basic | None = None) -> Expr:
    def value(each: Random) -> Expr:
        time = failures[each.status]
        if time is oo and each.on(oo, None) is oo:
            raise SymactError("this status may never fail, so its lifetime has no moments")
        return outcome(each, time, cause if each.by_cause else None)

    return with_values(formula, value)


def _products(formula: Expr) -> list[Expr]:
    """The terms of a formula, multiplied out where they join several statuses."""
    if formula.is_Add and len(statuses_in(formula)) > 1:
        return [term for part in formula.args for term in _products(part)]
    base, power = formula.as_base_exp()
    is_power = power.is_Integer and 1 < power < 9 and len(statuses_in(base)) > 1
    if not (formula.is_Mul or is_power):
        return [formula]
    choices = list(map(_products, [base] * int(power) if is_power else formula.args))
    if Mul(*map(len, choices)) > MAX_PRODUCTS:
        raise LimitError(f"a formula in several statuses may have {MAX_PRODUCTS} terms at most")
    return list(Add.make_args(Add(*(Mul(*chosen) for chosen in product(*choices)))))


def expected(formula: Expr, t: Expr, checked: bool) -> Expr:
    """Among those alive at t."""
    statuses = statuses_in(formula)
    if len(statuses) < 2:
        return _of_one(formula, statuses[0], t, checked) if statuses else formula
    if t != 0:
        raise SymactError("random variables of several statuses can be joined at duration 0 only")
    return Add(*(_of_product(term, checked) for term in _products(formula)))


def _of_one(formula: Expr, w: Basic, t: Expr, checked: bool) -> Expr:
    end = _end(formula)
    window = Window(t, end, grid_of(formula, t), (formula, t), ragged_start=t != 0)
    by_cause = any(each.by_cause for each in random_in(formula))
    total = over_failures(w, window, lambda time, j: _at(formula, {w: time}, j), by_cause, checked)
    return total if t == 0 else total / p(w, t)


def is_apart(formula: Basic) -> bool:
    """Whether it has several independent statuses, and one at most in each factor or event."""
    statuses = statuses_in(formula)
    lives = [life for w in statuses for life in set(members(w))]
    parts = formula.args if isinstance(formula, Mul | And) else (formula,)
    return (
        len(statuses) > 1
        and len(set(lives)) == len(lives)
        and not is_dependent(*statuses)
        and all(len(statuses_in(part)) < 2 for part in parts)
    )


def _of_product(term: Expr, checked: bool) -> Expr:
    statuses = statuses_in(term)
    if len(statuses) < 2:
        return expected(term, S.Zero, checked)
    factors = [(statuses_in(factor), factor) for factor in Mul.make_args(term)]
    if is_apart(term):
        groups = (
            Mul(*(f for own, f in factors if own == key)) for key in ([], *([w] for w in statuses))
        )
        return Mul(*(expected(group, S.Zero, checked) for group in groups))
    if len(statuses) > 2 or any(each.by_cause for each in random_in(term)):
        raise SymactError("one term may join two statuses at most, and no benefits by cause")
    end, m = _end(term), grid_of(term, S.Zero)
    if (m is oo and any(map(dates_of, statuses))) or (
        end is oo and not all(map(is_sure_to_fail, statuses))
    ):
        raise SymactError("to be joined, two statuses must be sure to fail, and at no fixed moment")
    a, b = statuses
    total = _in_continuous_time(term, a, b, end) if m is oo else _by_periods(term, a, b, end, m)
    if end is not oo:
        total += _at(term, {a: oo, b: oo}) * together([(a, end), (b, end)], same=True)
    return total


def _factored(value: Expr, probability: Expr, index: Expr, over: Callable[[Expr], Expr]) -> Expr:
    """With all that the index does not touch outside, the inner range is a running total."""
    groups: dict[Expr, Expr] = {}
    for each in Add.make_args(probability):
        outside, inside = (value * each).as_independent(index, as_Add=False)
        groups[inside] = groups.get(inside, S.Zero) + outside
    return Add(*(outside * over(inside) for inside, outside in groups.items() if outside != 0))


def _is_symmetric(
    term: Expr, failures: dict[Basic, Expr], probability: Expr, s: Expr, u: Expr
) -> bool:
    """Then the failures in one order are half of all pairs of times, and the two ranges part."""
    value = with_values(term, lambda each: each.on(failures[each.status], None))
    return all(replaced(part, {s: u, u: s}) == part for part in (value, probability))


def _in_continuous_time(term: Expr, a: Basic, b: Basic, end: Expr) -> Expr:
    s = fresh("stu", term)
    u = fresh("uts", term, s)
    tie = failing_by(a, b, u, True) - failing_before(a, b, u, True)
    body = _at(term, {a: u, b: u}) * tie
    for first, second in permutations((a, b)):
        probability = together([(first, s), (second, u)], [0, 1], same=True)
        value = _at(term, {first: s, second: u})
        if _is_symmetric(term, {first: s, second: u}, probability, s, u):
            body += (
                _factored(value, probability, s, lambda inner: integral(inner, s, S.Zero, end)) / 2
            )
        else:
            body += _factored(value, probability, s, lambda inner: integral(inner, s, S.Zero, u))
        if end is not oo:
            body += _at(term, {first: u, second: oo}) * together(
                [(first, u), (second, end)], [0], True
            )
    return integral(body, u, S.Zero, end)


def _by_periods(term: Expr, a: Basic, b: Basic, end: Expr, m: Expr) -> Expr:
    j = fresh("jkh", term)
    k, last = fresh("kjh", term, j), times(m, end) - 1

    def alive(first: Basic, early: Expr, second: Basic, late: Expr) -> Expr:
        return together([(first, early / m), (second, late / m)], same=True)

    tie = (
        alive(a, k, b, k)
        - alive(a, k, b, k + 1)
        - alive(b, k, a, k + 1)
        + alive(a, k + 1, b, k + 1)
    )
    body = _at(term, dict.fromkeys((a, b), (k + 1) / m)) * tie
    for first, second in permutations((a, b)):
        corners = product((0, 1), repeat=2)
        probability = Add(
            *((-1) ** (x + y) * alive(first, j + x, second, k + y) for x, y in corners)
        )
        value = _at(term, failures := {first: (j + 1) / m, second: (k + 1) / m})
        if _is_symmetric(term, failures, probability, j, k):
            square = _factored(value, probability, j, lambda inner: summed(inner, j, S.Zero, last))
            body += (square - replaced(value * probability, {j: k})) / 2
        else:
            body += _factored(value, probability, j, lambda inner: summed(inner, j, S.Zero, k - 1))
        if end is not oo:
            lasting = alive(first, k, second, m * end) - alive(first, k + 1, second, m * end)
            body += _at(term, {first: (k + 1) / m, second: oo}) * lasting
    return summed(body, k, S.Zero, last)
