"""The prover's verdict on each step from a definition to columns.

Two rules are proved once, for any function: how a range is cut, and that it is a difference of two
columns. Those end at a date that is left open, so nothing is assumed about convergence. What is
proved for each summand, for any survivors, amounts and rate, is that it equals the columns' terms.
"""

from functools import lru_cache
from typing import Any

from sympy import Add, Basic, Expr, Function, Mul, Pow, Symbol, exp, oo

from symact.algebra.outcomes import Stuck
from symact.caching import rare_collections
from symact.compiling.commutation.ranges import (
    Reduction,
    exponential,
    in_dates,
    is_opaque,
    powers_in,
)
from symact.compiling.commutation.symbols import (
    DATE,
    Deaths,
    Density,
    Irreducible,
    OfLife,
    Power,
    age_of,
)
from symact.notation.claims import Hypotheses
from symact.notation.conditions import whole
from symact.notation.operations import (
    at_most,
    below,
    integral,
    larger,
    round_down,
    round_up,
    smaller,
    summed,
    when,
)
from symact.proof.domain import Domain
from symact.proof.prover import Link, Settled, prove

_INDEX, _START, _STOP, _END, _TURN = map(Symbol, ("index", "start", "stop", "end", "turn"))
_FACTOR = Symbol("factor")
Claim = tuple[Expr, Expr, tuple[Basic, ...]]  # two sides, and the conditions


def require_proof(step: Reduction) -> None:
    cuts = [cut_claim(relation, step.span.is_sum) for relation in set(step.cuts)]
    if not all(map(is_proved, [*cuts, range_claim(step.span.is_sum), term_claim(step)])):
        raise Irreducible("the prover could not show that the columns equal the definition")


@lru_cache(maxsize=512)
def is_proved(claim: Claim) -> bool:
    left, right, given = claim
    try:
        with rare_collections():
            proof = prove(Link(left, "==", right), Domain.of((left, right), Hypotheses.of(given)))
    except Stuck:
        return False
    return bool(proof) and all(isinstance(found, Settled) for _, found in proof)


def _total(body: Expr, start: Expr, stop: Expr, is_sum: bool) -> Expr:
    return summed(body, _INDEX, start, stop - 1) if is_sum else integral(body, _INDEX, start, stop)


def cut_claim(relation: str, is_sum: bool) -> Claim:
    """A range over two branches is the range over each, up to and from where the test turns."""
    early, late = Function("early")(_INDEX), Function("late")(_INDEX)
    test = (below if relation == "<" else at_most)(_INDEX, _TURN)
    first = round_up(_TURN) if relation == "<" else round_down(_TURN) + 1
    edge = smaller(larger(first if is_sum else _TURN, _START, signed=True), _STOP)
    left = _total(when(test, early, late), _START, _STOP, is_sum)
    right = _total(early, _START, edge, is_sum) + _total(late, edge, _STOP, is_sum)
    return left, right, (at_most(_START, _STOP), *[whole(_START), whole(_STOP)] * is_sum)


def range_claim(is_sum: bool) -> Claim:
    """A range is a column at its start less the column at its stop, and a factor comes out."""
    term = Function("term")(_INDEX)
    left = _total(_FACTOR * term, _START, _STOP, is_sum)
    right = _FACTOR * (_total(term, _START, _END, is_sum) - _total(term, _STOP, _END, is_sum))
    given = (at_most(_START, _STOP), at_most(_STOP, _END), *map(whole, (_START, _STOP, _END)))
    return left, right, given if is_sum else ()


def term_claim(step: Reduction) -> Claim:
    """At every date, the summand is the total of each coefficient times the term of its column."""
    general, parts = _General(step), []
    for size, tail in step.terms:
        rise = (Power(base, power * (tail.age + DATE)) for base, power in powers_in(tail.growth))
        # A coefficient is taken at another date, so that one that moves would fail.
        parts.append(general(size, _START) * general(Mul(tail.kernel, *rise), _INDEX))
    return general(step.span.body, _INDEX), Add(*parts), ()


class _General:
    """A formula with a letter for all that the step does not look into."""

    def __init__(self, step: Reduction) -> None:
        self.step = step
        self._names: dict[Any, str] = {}

    def _name(self, key: Any) -> str:
        return self._names.setdefault(key, f"part{len(self._names)}")

    def __call__(self, expr: Expr, index: Expr) -> Expr:
        step = self.step

        def part(inner: Expr) -> Expr:
            return self(inner, index)

        if expr.is_Rational or expr == step.span.index:
            return expr if expr.is_Rational else index
        if expr == DATE:
            return part(step.offset) + (index if step.m is oo else index / step.m)
        if isinstance(expr, OfLife):
            count = Function(self._name((expr.w, isinstance(expr, Density))))
            age = part(age_of(expr.w) + expr.time)
            return count(age) - (count(age + part(expr.span)) if isinstance(expr, Deaths) else 0)
        if isinstance(expr, Power):
            return exp(Symbol(self._name((Power, expr.args[0]))) * part(expr.args[1]))
        dated = in_dates(expr, step.span.index, step.m, step.offset)
        is_moving = DATE in dated.free_symbols
        if is_moving and is_opaque(dated) and not (dated.is_Add or dated == DATE):
            return Function(self._name(dated))(part(DATE))
        if is_moving and (found := exponential(dated, DATE)):
            return part(Power(found[0], expr.exp))
        if expr.is_Add or expr.is_Mul:
            return expr.func(*map(part, expr.args))
        if isinstance(expr, Pow) and expr.exp.is_Integer:
            return part(expr.base) ** expr.exp
        return Symbol(self._name(expr))
