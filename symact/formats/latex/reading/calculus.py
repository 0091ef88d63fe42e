"""Operators that reach over what follows them: sums, integrals, limits and derivatives."""

from collections import deque
from dataclasses import replace

from sympy import Derivative, Expr, Mul, Symbol, exp, oo

from symact.formats.latex.causes import Cause
from symact.formats.latex.layout.boxes import Box, Row, ambiguous, shown, split, unknown, within
from symact.formats.latex.layout.tokens import Unread
from symact.formats.latex.reading.models import over_labels
from symact.formats.latex.reading.scope import Scope
from symact.notation.operations import replaced
from symact.notation.substitution import substituted
from symact.notation.variables import DURATIONS, RATES, d, delta, i, v
from symact.syntax.mathematics import FUNCTIONS

DIFFERENTIALS = ("d", r"\dif", r"\partial")


def _index(reader: Scope, row: Row, body: Row) -> tuple[Expr, Scope]:
    """A bound variable, and the reader for its scope. An index i is not the rate."""
    name = reader.name_of(row[0]) if len(row) == 1 and not row[0].sup else None
    if name is None:
        raise Unread(f"{shown(row)} is no variable", row[0].place if row else -1)
    index = Symbol(name)
    if name in RATES:
        if name != "i" or "(1+i)" in shown(body):
            raise ambiguous(row[0], "could be the index or the interest rate")
        used = {box.text for box in within(body)} | {str(v) for v in reader.names.values()}
        index = Symbol(next((c for c in "jkhr" if c not in used), f"i{len(reader.names)}"))
    return index, replace(reader, names={**reader.names, name: index})


def series(reader: Scope, sign: Box, rest: deque[Box]) -> Expr:
    if (written_out := over_labels(reader, sign, rest)) is not None:
        return written_out
    parts = split(sign.sub, ("=", ">="))
    if len(parts) != 2 or not (sign.sup or Box(">=") in sign.sub):
        raise unknown(sign, "lacks an index with two limits", Cause.OTHER)
    index, inner = _index(reader, parts[0], tuple(rest))
    limits = (index, reader.small(parts[1]), reader.small(sign.sup) if sign.sup else oo)
    factors = inner.product(rest)
    if sign.text == r"\prod" and len(factors) > 1 and not factors[-1].has(index):
        raise ambiguous(sign, "could end before its last factor, or after it")
    return FUNCTIONS["Sum" if sign.text == r"\sum" else "Product"](Mul(*factors), limits)


def _is_differential(box: Box, following: Box, reader: Scope) -> bool:
    name = None if following.sup or following.left_sub else reader.name_of(following)
    if box == Box("d") and (name in RATES or following.sub):
        return False  # the rate of discount, as a factor
    return box.is_bare and box.text in ("d", r"\dif") and name is not None


def integral(reader: Scope, sign: Box, rest: deque[Box]) -> Expr:
    *named, low = split(sign.sub, "=")
    if not (low and sign.sup) or len(named) > 1:
        raise unknown(sign, "lacks a limit", Cause.OTHER)
    high = split(sign.sup, "=")[-1]
    body: list[Box] = []
    depth = 1
    variable: Row = ()
    while rest and not variable:
        body.append(rest.popleft())
        depth += (body[-1].text == r"\int") - bool(
            rest and _is_differential(body[-1], rest[0], reader)
        )
        variable = () if depth else (rest.popleft(),)
    if variable:
        body.pop()
    else:
        variable = _implied_variable(reader, sign, tuple(body), named)
    if named and named[0] != variable:
        raise unknown(sign, "names another variable than its differential", Cause.SYNTAX)
    index, inner = _index(reader, variable, tuple(body))
    body = body[:-1] if body[-1:] == [Box(r"\cdot")] else body
    value = inner.formula(tuple(body) or (Box("1"),))
    return FUNCTIONS["Integral"](value, (index, reader.small(low), reader.small(high)))


def _implied_variable(reader: Scope, sign: Box, body: Row, named: list[Row]) -> Row:
    """Without a differential, the integrand must be one product with one duration of its own."""
    outer = {box.text for box in within(sign.sub + sign.sup)} | reader.names.keys()
    own = {box.text for box in within(body) if box.text in DURATIONS} - outer
    has_more = any(box.text in ("+", "-", r"\int") for box in body)
    has_more |= any(box.text in DIFFERENTIALS and box.is_bare for box in within(body))
    if not reader.in_notes or has_more or not (named or len(own) == 1):
        raise unknown(sign, "has no differential at its end", Cause.SYNTAX)
    return named[0] if named else (Box(own.pop()),)


def limit(reader: Scope, sign: Box, rest: deque[Box]) -> Expr:
    parts = split(sign.sub, (r"\to",))
    if len(parts) != 2 or sign.sup:
        raise unknown(sign, "lacks a variable and its target")
    variable, target = map(reader.small, parts)
    return FUNCTIONS["limit"](Mul(*reader.product(rest)), variable, target)


def is_derivative(fraction: Box) -> bool:
    above, below = fraction.rows
    return (
        bool(above)
        and len(below) > 1
        and below[0].is_bare
        and above[0].text == below[0].text
        and above[0].text in DIFFERENTIALS
        and not above[0].sub
        and not below[1].sub
        and below[1].text not in ("+", "-")
    )


def derivative(reader: Scope, fraction: Box, rest: deque[Box]) -> Expr:
    above, below = fraction.rows
    variables = []
    for part in split(below, DIFFERENTIALS[1:] if below[0].text != "d" else "d")[1:]:
        order = shown(part[0].sup) or "1" if len(part) == 1 else ""
        if order not in list("12345678"):
            raise unknown(fraction, "is no derivative that is read")
        variables += [reader.formula((replace(part[0], sup=()),))] * int(order)
    if (shown(above[0].sup) or "1") != str(len(variables)) or not fraction.is_bare:
        raise unknown(fraction, "has orders that do not match")
    if above[1:]:
        return FUNCTIONS["diff"](reader.formula(above[1:]), *variables)
    first = reader.factor(rest)
    later = reader.product(rest, started=True)
    moving = set().union(*(variable.free_symbols for variable in variables))
    if all(any(factor.free_symbols & moving for factor in part) for part in (first, later)):
        raise ambiguous(fraction, "could apply to the next factor, or to the whole product")
    return FUNCTIONS["diff"](Mul(*first, *later), *variables)


def substitution(reader: Scope, box: Box) -> Expr:
    """A bar with one value, or in a document with several, as in |_{x=45, v=1/1.05}."""
    pairs = [split(part, "=") for part in split(box.sub, ",")]
    if any(len(pair) != 2 for pair in pairs) or box.sup or (pairs[1:] and not reader.in_notes):
        raise unknown(box, "is no substitution that is read", Cause.OTHER)
    value = reader.formula(box.rows[0])
    values = {reader.formula(name): reader.formula(given) for name, given in pairs}
    if not reader.in_notes or value.has(Derivative):
        for name, given in values.items():
            value = FUNCTIONS["Subs"](value, name, given)
        return value
    as_rate = {i: i, v: 1 / i - 1, d: i / (1 - i), delta: exp(i) - 1}  # with i for the value given
    value = replaced(value, {name: a for name, a in values.items() if not name.is_Atom})
    value = substituted(value, {n: a for n, a in values.items() if n.is_Atom and n not in as_rate})
    for name in as_rate.keys() & values.keys():
        value = FUNCTIONS["Subs"](value, i, as_rate[name].xreplace({i: values[name]}))
    return value
