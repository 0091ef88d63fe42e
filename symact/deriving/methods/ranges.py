"""Steps under a sum, an integral or a maximum, and a change in the order of two ranges."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from sympy import Add, Basic, Expr, Integral, Mul, S, Sum, Symbol, exp, oo, sift

from symact.algebra.rules import Premise
from symact.deriving import conditions
from symact.deriving.chain import Chain
from symact.deriving.consequence import is_arithmetic, with_terms
from symact.deriving.methods.arguing import (
    REVERSED,
    Argument,
    C,
    ages_alive,
    argued,
    begun,
    require_free,
    taken_over,
    weak,
)
from symact.errors import DerivationError, SymactError
from symact.notation.conditions import whole
from symact.notation.nodes.maximum import Maximum
from symact.notation.operations import at_most, below, bound, kind_of, outermost
from symact.notation.symbols.insurances import E
from symact.notation.symbols.survival import p
from symact.numeric.evaluation import read_variable
from symact.syntax.ordering import ordered_factors, ordered_terms
from symact.syntax.text import text
from symact.syntax.written import parts_of, plain, with_parts, written


@dataclass(frozen=True)
class Range:
    kind: Any  # Sum, Integral or Maximum
    body: Expr
    index: Symbol
    low: Expr
    high: Expr

    @classmethod
    def of(cls, expr: Expr) -> "Range":
        if isinstance(expr, Maximum):
            return cls(Maximum, *expr.parts)
        return cls(kind_of(type(expr)), *outermost(expr))

    @property
    def is_infinite(self) -> bool:
        return self.high is oo or self.low is -oo

    def around(self, body: Expr) -> Expr:
        if body == 0 or (self.kind is Maximum and self.index not in body.free_symbols):
            return body
        limits = self.index, self.low, self.high
        return (
            Maximum.over(body, *limits) if self.kind is Maximum else bound(self.kind, body, limits)
        )

    def holding(self, place: Expr) -> list[Basic]:
        """The conditions for `place` to lie in the range. The ends of an integral do not count."""
        before = below if self.kind is Integral else at_most
        found = [] if self.low is -oo else [before(self.low, place)]
        found += [] if self.high is oo else [before(place, self.high)]
        start = self.low if self.low is not -oo else S.Zero if self.high is oo else self.high
        steps = place if start.is_Integer else place - start
        return found + ([] if self.kind is Integral else [whole(steps)])


def _outermost(expr: Basic) -> Iterator[Expr]:
    if isinstance(expr, Sum | Integral | Maximum):
        yield expr
    elif is_arithmetic(expr):
        order = ordered_terms if expr.is_Add else ordered_factors if expr.is_Mul else None
        parts = order(expr) if order else expr.args
        for part in sorted(parts, key=lambda part: isinstance(part, exp)):  # discount comes last
            yield from _outermost(part)


def _chosen(line: Expr, which: int) -> Expr:
    found = list(_outermost(line))
    if type(which) is not int or not 1 <= which <= len(found):
        raise SymactError(f"{text(line)} has no outer sum, integral or maximum number {which}")
    return found[which - 1]


def termwise(chain: C, argue: Argument, reason: str, which: int) -> C:
    whole_range = _chosen(chain.rhs, which)
    span = Range.of(whole_range)
    if span.index in span.low.free_symbols | span.high.free_symbols:
        raise SymactError(f"the index of {text(whole_range)} is in its own limits; rename it")
    require_free(span.index, chain.conditions)
    if span.kind is not Sum:  # a sum that runs backwards is empty, but an integral changes its sign
        conditions.require([at_most(span.low, span.high)], {}, chain.conditions)
    outer = [c for c in chain.conditions if span.index not in c.free_symbols]
    given = [*outer, *span.holding(span.index)]
    part = argued(begun(type(chain), span.body, given, chain._functions), argue)
    if part.lhs != span.body or not part.steps:
        raise SymactError(f"this step must go on from the term {text(span.body)}")
    w = conditions.anonymous(chain.rhs, part.rhs, *chain.conditions, *part.conditions)
    found = taken_over(chain, part, span.index, w, span.holding(w))
    found._cited += tuple((len(chain.steps), cited) for _, cited in part._cited if not reason)
    if span.is_infinite:
        found._premises = tuple(dict.fromkeys([*found._premises, Premise.CONVERGENCE.value]))
    fact = found._begun(whole_range, found.conditions, ())
    fact = fact._with_step("", span.around(part.rhs), _relation(span, part, found.conditions))
    words = reason or ", ".join(dict.fromkeys(filter(None, (link.reason for link in part._links))))
    line = with_terms(chain.rhs, {whole_range: fact.rhs})
    shown = _as_written(chain, whole_range, span.around(part._links[-1].shown[1]), line)
    return _replaced(found, fact, line, words or "term by term", shown)


def _as_written(chain: Chain, old: Expr, new: Expr, line: Expr) -> Expr:
    """The new line, with its parts in the order of the line before."""

    def walk(part: Expr) -> Expr:
        if plain(part) == old:
            return new
        return (
            with_parts(part, list(map(walk, parts_of(part))))
            if part.is_Add or part.is_Mul
            else part
        )

    before = chain._links[-1].shown[1] if chain._links else chain._start or chain.rhs
    found = walk(before) if not isinstance(new, Maximum) else line
    return found if plain(found) == line else written(line)


def _relation(span: Range, part: Chain, known: conditions.Conditions) -> str:
    """Strict terms give a strict total, if there are any and none is excused."""
    excused = [_has_excused_terms(side, span.index) for side in (part.lhs, part.rhs)]
    if any(excused):
        _require_same_weights(part, span.index)
    filled = (below if span.kind is Integral else at_most)(span.low, span.high)
    is_strict = not any(excused) and conditions.is_implied(filled, known)
    return part.relation if is_strict else weak(part.relation)


def _moving_ages(expr: Expr, index: Symbol) -> set[Expr]:
    return {age for age in ages_alive(expr) if index in age.free_symbols}


def _has_excused_terms(expr: Expr, index: Symbol) -> bool:
    """A term about a life that nobody reaches counts as 0, but a result says nothing about it."""
    return bool(_moving_ages(expr, index))


def _require_same_weights(part: Chain, index: Symbol) -> None:
    """So both sides must be 0 there: each term needs the probability to reach those ages."""
    ages = _moving_ages(part.lhs, index) | _moving_ages(part.rhs, index)
    for term in (
        term for side in (part.lhs, part.rhs) for term in Add.make_args(side) if term != 0
    ):
        weights = (f for f in Mul.make_args(term) if isinstance(f, p | E))
        reached = {Add(*f.args[:2]) for f in weights if isinstance(f.args[0], Expr)}
        if missing := ages - reached:
            age = text(min(missing, key=str))
            raise SymactError(f"{text(term)} lacks the probability that anyone reaches {age}")


def _replaced(chain: C, fact: Chain, line: Expr, reason: str, shown: Expr) -> C:
    """The link to `line`. The sign of the range's coefficient decides its direction."""
    if fact.relation == "==" or line == fact.rhs and chain.rhs == fact.lhs:
        return chain._with_step(reason, line, fact.relation, shown)
    *others, last = dict.fromkeys(
        each for relation in (fact.relation, weak(fact.relation))
        for each in (relation, REVERSED[relation])
    )  # fmt: skip
    for relation in others:
        with suppress(DerivationError):
            return chain._following(relation, line, [fact])._with_step(
                reason, line, relation, shown
            )
    return chain._following(last, line, [fact])._with_step(reason, line, last, shown)


def at_most_maximum(chain: C, over: Any, reason: str) -> C:
    if not isinstance(over, tuple | list) or len(over) != 3:
        raise SymactError('the range of a maximum is (variable, from, to), such as ("t", 1, "n")')
    span = Range(Maximum, chain.rhs, read_variable(over[0]), *map(chain._read, over[1:]))
    require_free(span.index, chain.conditions)
    if span.index in span.low.free_symbols | span.high.free_symbols:
        raise SymactError(f"the limits of a maximum over {span.index} must be free of it")
    conditions.put(chain.rhs, {span.index: span.low})
    line = Maximum.over(chain.rhs, span.index, span.low, span.high)
    needs = [*span.holding(span.index), *line.requires()]
    conditions.require(needs, {}, chain.conditions)
    return chain._with_step(reason, line, "<=")


def change_order(chain: C, reason: str, which: int) -> C:
    whole_range = _chosen(chain.rhs, which)
    outer = Range.of(whole_range)
    inners, factors = sift(
        Mul.make_args(outer.body), lambda factor: isinstance(factor, Sum | Integral), binary=True
    )
    inner = Range.of(inners[0]) if inners else outer
    if not inners or outer.kind is Maximum or outer.is_infinite or inner.is_infinite:
        raise SymactError(f"{text(whole_range)} is not one finite range around another")
    if Sum not in (outer.kind, inner.kind):
        raise SymactError("the prover changes the order of two integrals; write the line")
    rest = Mul(*factors, *inners[1:])
    limits = (inner.low, inner.high, outer.low, outer.high)
    if inner.index in {outer.index, *rest.free_symbols} or any(
        limit.free_symbols & {outer.index, inner.index} for limit in limits
    ):
        raise SymactError("the two ranges need different indices, and limits that are free of both")
    moving, fixed = sift(
        Mul.make_args(rest * inner.body), lambda f: outer.index in f.free_symbols, binary=True
    )
    swapped = inner.around(Mul(*fixed) * outer.around(Mul(*moving)))
    line = with_terms(chain.rhs, {whole_range: swapped})
    return chain._with_step(reason, line, shown=written(line))
