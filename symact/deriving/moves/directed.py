"""Named moves on a formula. They only propose the next line; the prover checks it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from sympy import Add, Basic, Derivative, Dummy, Expr, Integral, Mul, Product, S, Sum, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.algebra.calculus.derivative import derivative
from symact.algebra.calculus.linking import FAR, NEAR, all_linked, linked
from symact.algebra.calculus.tails import tail
from symact.algebra.forms.atoms import Tail
from symact.algebra.forms.presentation import readable
from symact.algebra.reduction import Mortality, Reducer
from symact.errors import SymactError
from symact.notation.claims import Hypotheses
from symact.notation.operations import bound, kind_of, outermost
from symact.notation.quantity import Quantity
from symact.notation.symbols.survival import density, mu, p, q
from symact.proof.domain import Domain
from symact.proof.steps import OPEN_QUESTION, inside, resolved
from symact.syntax.ordering import ordered_factors, ordered_terms
from symact.syntax.text import text


def reducer_for(formulas: tuple[Expr, ...], given: tuple[Basic, ...]) -> Reducer:
    hypotheses = Hypotheses.of(given)
    region = Domain.of(formulas, hypotheses).regions[0]
    return Reducer(region.scope(), region.values, Mortality(hypotheses.law, hypotheses.fractional))


@contextmanager
def _attempt(what: str) -> Iterator[None]:
    try:
        yield
    except OPEN_QUESTION:
        raise SymactError(f"cannot {what}; write the next line with equals()") from None


def parts(expr: Basic) -> Iterator[Basic]:
    """`expr` and everything in it outside symbols, in the order in which it is printed."""
    yield expr
    order = ordered_terms if expr.is_Add else ordered_factors if expr.is_Mul else None
    for part in () if isinstance(expr, Quantity) else order(expr) if order else expr.args:
        yield from parts(part)


def rewritten(expr: Basic, reduce: Reducer, rule: Callable[[Any, Reducer], Expr | None]) -> Basic:
    """`expr` with `rule` applied to its outermost parts that it accepts."""
    if (found := rule(expr, reduce)) is not None:
        return found
    if isinstance(expr, ExprWithLimits):
        body, index, low, high = outermost(expr)
        with _attempt(f"work inside {text(expr)}"):
            inner = inside(expr, reduce)
        return bound(type(expr), rewritten(body, inner, rule), (index, low, high))
    if isinstance(expr, Quantity) or not expr.args:
        return expr
    return expr.func(*(rewritten(argument, reduce, rule) for argument in expr.args))


def unfolded(expr: Expr, wanted: Callable[[Quantity], bool] | None, reduce: Reducer) -> Expr:
    """By default probabilities stay folded, as long as there is anything else to unfold."""
    symbols = [part for part in parts(expr) if isinstance(part, Quantity) and part.defined != part]
    larger = [part for part in symbols if not isinstance(part, p | q | mu | density)]
    chosen = list(filter(wanted, symbols)) if wanted else larger or symbols
    if not chosen:
        raise SymactError(f"there is no such symbol to unfold in {text(expr)}")
    return rewritten(expr, reduce, lambda e, r: resolved(e.defined, r) if e in chosen else None)


def folded(expr: Expr, symbol: Expr, reduce: Reducer) -> Expr:
    """Parts equal to `symbol`, and sums that are a plain multiple of it, in terms of it."""

    def fold(part: Basic, inner: Reducer) -> Expr | None:
        if not isinstance(part, Expr) or part.is_Atom or isinstance(part, Quantity):
            return None
        try:
            mine, theirs = all_linked(inner.scope, [inner(part), inner(symbol)], FAR)
            ratio = (mine / theirs).cancelled()
            plain = not any(isinstance(atom, Tail) for atom in ratio.within) and not ratio.bottom
            if ratio.number == 1 or (plain and ratio and isinstance(part, Sum | Integral)):
                return readable(inner.scope, ratio) * symbol
        except OPEN_QUESTION:
            pass
        return None

    found = rewritten(expr, reduce, fold)
    if found == expr:
        raise SymactError(f"no part of {text(expr)} is a multiple of {text(symbol)}")
    return found


def range_in(expr: Expr, which: int, kinds: Any = ExprWithLimits) -> Expr:
    found = [part for part in parts(expr) if isinstance(part, kinds)]
    if type(which) is not int or not 1 <= which <= len(found):
        noun = "integral" if kinds is Integral else "sum or integral"
        raise SymactError(f"{text(expr)} has no {noun} number {which}")
    return found[which - 1]


def _over(kind: type, body: Expr, index: Expr, low: Expr, high: Expr) -> Expr:
    if kind is not Integral and low == high:
        return without_trivia(body.subs(index, low))
    return bound(kind, body, (index, low, high))


def without_trivia(expr: Expr) -> Expr:
    """A life is alive at duration 0."""
    trivial = (e for e in expr.atoms(p) if e.args[1] == 0 and isinstance(e.args[0], Expr))
    return expr.xreplace(dict.fromkeys(trivial, S.One))


def split(whole: Expr, at: Expr) -> Expr:
    body, index, low, high = outermost(whole)
    kind = kind_of(type(whole))
    before = _over(kind, body, index, low, at if kind is Integral else at - 1)
    return (Mul if kind is Product else Add)(before, _over(kind, body, index, at, high))


def shifted(whole: Expr, by: Expr) -> Expr:
    body, index, low, high = outermost(whole)
    if by.has(index):
        raise SymactError(f"the shift may not hold the index {index}")
    return bound(
        type(whole),
        body.subs(index, index + by),
        (index, low - by, oo if high is oo else high - by),
    )


def by_parts(whole: Expr, factor: Expr, reduce: Reducer) -> Expr:
    """Differentiate `factor`, integrate the rest, and take the product to vanish at infinity."""
    body, index, low, high = outermost(whole)
    with _attempt(f"integrate {text(body / factor)}"):
        inner = inside(whole, reduce)
        (variable,) = inner.values[index].atoms
        rest = -tail(inner.scope, inner(body / factor).cancelled(), variable, discrete=False)  # type: ignore[arg-type]
        change = derivative(inner.scope, inner(factor), variable)  # type: ignore[arg-type]
        integrated, change = (readable(inner.scope, form) for form in (rest, change))
        ends = [(-1, low), *([] if high is oo else [(1, high)])]
        values = (side * (factor * integrated).subs(index, end) for side, end in ends)
        edge = Add(*(without_trivia(value) for value in values if reduce(value)))
    constant, moving = (change * integrated).as_independent(index, as_Add=False)
    return edge - constant * bound(Integral, moving, (index, low, high))


def with_derivatives_done(expr: Expr, reduce: Reducer) -> Expr:
    def done(part: Basic, inner: Reducer) -> Expr | None:
        if not isinstance(part, Derivative):
            return None
        with _attempt(f"work out {text(part)} in one formula"):
            form = linked(inner.scope, inner(part), NEAR)
            return readable(
                inner.scope, all_linked(inner.scope, [form, inner(part.expr)], NEAR, True)[0]
            )

    if not expr.has(Derivative):
        raise SymactError(f"{text(expr)} holds no derivative; name a variable to differentiate by")
    return rewritten(expr, reduce, done)


def solved(lhs: Expr, rhs: Expr, quantity: Expr) -> tuple[Expr, Expr]:
    """`quantity` from an equation that is linear in it but for fractions, and the divisor."""
    unknown = Dummy()
    opaque = {
        part: Dummy()
        for part in parts(lhs - rhs)
        if isinstance(part, Quantity | ExprWithLimits | Derivative)
    }
    hidden = (lhs - rhs).xreplace({**opaque, quantity: unknown})
    for numerator in (hidden, hidden.as_numer_denom()[0]):
        size = numerator.diff(unknown)
        if size != 0 and not size.has(unknown):
            rest = numerator.xreplace({unknown: S.Zero})
            top, bottom = (rest, -size) if size.could_extract_minus_sign() else (-rest, size)
            back = {new: old for old, new in opaque.items()}
            found = (top / bottom).xreplace(back)
            if not found.has(quantity):
                return found, bottom.xreplace(back)
    raise SymactError(f"{text(lhs)} == {text(rhs)} is not linear in {text(quantity)}")
