"""Integrals of piecewise powers and exponentials, by Euler's gamma and beta integrals."""

from collections import defaultdict
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import sympy
from sympy import Add, Expr, Function, Piecewise, Pow, Rel, S, Symbol, exp, factorial, log, oo

from symact.errors import UndefinedError
from symact.limits import tick
from symact.models.processes.known import Known, Open
from symact.models.processes.rules import line
from symact.notation.operations import integral
from symact.notation.substitution import substituted

Body = Callable[[Symbol, Known], Expr]


class Kernel(NamedTuple):
    """exp(-decay*w) w^rising (length - w)^falling other, where w counts from the lower limit."""

    decay: Expr = S.Zero
    rising: Expr = S.Zero
    falling: Expr = S.Zero
    other: Expr = S.One


Terms = dict[Kernel, Expr]


def integrated(body: Body, low: Expr, high: Expr, known: Known) -> Expr:
    """The range is cut wherever `body` meets an open question about its variable."""
    inner, w = known.with_index("wu")
    return _in_pieces(body, w, low, high, inner, ())


def _in_pieces(
    body: Body, w: Symbol, low: Expr, high: Expr, known: Known, settled: tuple[Rel, ...]
) -> Expr:
    ends = [Rel(w, low, ">", evaluate=False), Rel(w, high, "<", evaluate=False)]
    try:
        value = body(w, known.given(*ends[: 1 + (high is not oo)], *settled))
    except Open as question:
        if w not in question.gap.free_symbols:
            raise
        gap = question.gap
    else:
        return _area(value, w, low, high, known)
    coefficient, rest = line(gap, w, lambda part: False)
    if known.holds(coefficient, "=="):
        is_null = known.holds(rest, "==")
        pieces = [(low, high, "==" if is_null else ">" if known.holds(rest, ">") else "<")]
    else:
        root, (before, after) = (
            (-rest / coefficient).expand(),
            "<>" if known.holds(coefficient, ">") else "><",
        )
        if known.is_before(root, low):
            pieces = [(low, high, after)]
        elif high is not oo and known.is_before(high, root):
            pieces = [(low, high, before)]
        else:
            pieces = [(low, root, before), (root, high, after)]
    return Add(
        *(
            _in_pieces(body, w, a, b, known, (*settled, Rel(gap, 0, sign, evaluate=False)))
            for a, b, sign in pieces
            if b is oo or known.holds(a, "<", b)
        )
    )


def _area(value: Expr, w: Symbol, low: Expr, high: Expr, known: Known) -> Expr:
    length = oo if high is oo else high - low
    terms = _terms(substituted(value, {w: low + w}), w, length)
    plain = (c * _of_kernel(k, w, length, known) for k, c in terms.items() if k.other == 1)
    rest = Add(*(c * _formula(k, w, length) for k, c in terms.items() if k.other != 1))
    return Add(*plain, rest and _by_sympy(rest, w, length))


def _terms(expr: Expr, w: Symbol, length: Expr) -> Terms:
    """SymPy's `expand` would tear symbolic powers apart, and move exponentials into divisors."""
    tick()
    if w not in expr.free_symbols:
        return {Kernel(): expr} if expr != 0 else {}
    if expr.is_Add:
        return _gathered([pair for part in expr.args for pair in _terms(part, w, length).items()])
    if expr.is_Mul:
        return reduce(_times, (_terms(part, w, length) for part in expr.args))
    base, power = expr.as_base_exp()
    if base != w and expr.is_Pow and power.is_Integer and power > 0:
        return reduce(_times, [_terms(base, w, length)] * int(power))
    moving = power if w in power.free_symbols else base
    if not moving.is_polynomial(w) or moving.diff(w).has(w) or (base.has(w) and power.has(w)):
        return {Kernel(other=expr): S.One}
    coefficient, rest = line(moving, w, lambda part: False)
    if coefficient == 0:
        return {Kernel(): expr.subs(w, 0)}
    if moving is power:
        return {Kernel(decay=(-coefficient * log(base)).expand()): Pow(base, rest)}
    if rest == 0:
        return {Kernel(rising=power): coefficient**power}
    if length is not oo and (rest + coefficient * length).expand() == 0:
        return {Kernel(falling=power): (-coefficient) ** power}
    return {Kernel(other=expr): S.One}


def _times(a: Terms, b: Terms) -> Terms:
    def product(p: Kernel, q: Kernel) -> Kernel:
        return Kernel(p[0] + q[0], p[1] + q[1], p[2] + q[2], p.other * q.other)

    tick()
    return _gathered([(product(p, q), c * d) for p, c in a.items() for q, d in b.items()])


def _gathered(pairs: list[tuple[Kernel, Expr]]) -> Terms:
    found = defaultdict(list)
    for kernel, coefficient in pairs:
        found[kernel].append(coefficient)
    return {kernel: total for kernel, parts in found.items() if (total := Add(*parts)) != 0}


def _formula(kernel: Kernel, w: Symbol, length: Expr) -> Expr:
    falling = (length - w) ** kernel.falling if kernel.falling != 0 else 1
    return exp(-kernel.decay * w) * w**kernel.rising * falling * kernel.other


def _factorial(power: Expr, known: Known) -> Expr:
    if not known.holds(power, ">", -1):
        raise UndefinedError("the expected value diverges")
    return factorial(power) if known.is_whole(power) else sympy.gamma(power + 1)


def _of_kernel(kernel: Kernel, w: Symbol, length: Expr, known: Known) -> Expr:
    r, p, q, _ = kernel
    if length is oo:
        if not known.holds(r, ">"):
            raise UndefinedError("the expected value diverges")
        return _factorial(p, known) / r ** (p + 1)
    if known.holds(r, "=="):
        beta = _factorial(p, known) * _factorial(q, known) / _factorial(p + q + 1, known)
        return beta * length ** (p + q + 1)
    if q == 0 and p.is_Integer and p >= 0:
        early = Add(*((r * length) ** j / factorial(j) for j in range(p + 1)))
        return factorial(p) / r ** (p + 1) * (1 - exp(-r * length) * early)
    return integral(_formula(kernel, w, length), w, S.Zero, length)


def _by_sympy(body: Expr, w: Symbol, length: Expr) -> Expr:
    """It is quick and right for rational functions with numbers; the rest stays an integral."""
    if body.free_symbols == {w} and length.is_number and body.is_rational_function(w):
        found = sympy.integrate(sympy.apart(body, w), (w, 0, length))
        if found.has(oo, -oo, S.NaN, S.ComplexInfinity):
            raise UndefinedError("the expected value diverges")
        if not found.has(Piecewise, S.ImaginaryUnit) and found.atoms(Function) <= found.atoms(log):
            return found
    if (powers := _as_powers(body, w)) is None:
        return integral(body, w, S.Zero, length)
    if length is oo and any(power > -1 for _, _, power in powers):
        raise UndefinedError("the expected value diverges")
    return Add(
        *(
            c * ((0 if length is oo else (a + length) ** (p + 1)) - a ** (p + 1)) / (p + 1)
            for c, a, p in powers
        )
    )


def _as_powers(body: Expr, w: Symbol) -> list[tuple[Expr, Expr, Expr]] | None:
    """`body` as terms c (a + w)^p, where p is a number other than -1."""
    found = []
    for term in Add.make_args(body):
        powers = [f for f in sympy.Mul.make_args(term) if not f.is_polynomial(w)]
        if len(powers) != 1 or not powers[0].is_Pow or powers[0].base.diff(w) != 1:
            return None
        a, power = powers[0].base - w, powers[0].exp
        shifted = sympy.Poly((term / powers[0]).subs(w, w - a), w)
        found += [(c, a, j + power) for (j,), c in shifted.terms()]
    return found if all(p.is_Rational and p != -1 for _, _, p in found) else None
