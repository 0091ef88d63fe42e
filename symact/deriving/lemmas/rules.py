"""A lemma as rules: its statement read once, and solved for each symbol in it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from sympy import Basic, Derivative, Expr, S

from symact.deriving.lemma import Lemma
from symact.deriving.lines import positive_first, sites
from symact.errors import SymactError
from symact.notation.claims import Claim
from symact.notation.quantity import Quantity
from symact.notation.symbols.commutation import Dx
from symact.notation.symbols.insurances import E
from symact.notation.symbols.interest import Nominal, alpha
from symact.notation.symbols.statuses import certain
from symact.notation.symbols.survival import lx, p
from symact.notation.variables import RATES, m
from symact.proof.checking import read_claim
from symact.syntax.ordering import is_divisor
from symact.syntax.written import (
    as_typed_in,
    difference,
    is_negative,
    negated,
    parts_of,
    power,
    product,
    quotient,
    terms_of,
    total,
    written,
)

REVERSED = {"==": "==", "<=": ">=", "<": ">", ">=": "<=", ">": "<"}


@dataclass(frozen=True)
class Rule:
    """`pattern relation result`, both written. A `principal` rule reads from left to right."""

    lemma: Lemma
    pattern: Expr
    relation: str
    result: Expr
    principal: bool


def in_text(lemma: Lemma) -> str:
    """The lemma as a claim that can be checked: `c` is a whole life insurance on the status c."""
    return re.sub(r"\b(P|V|V_retro|loss_variance)\(\s*c\b", r"\1(whole_life(c)", lemma.statement)


@lru_cache(maxsize=1024)
def statement_of(lemma: Lemma) -> Claim:
    """With written sides."""
    words = in_text(lemma)
    claim = read_claim(words, given=lemma.given or ())
    if len(claim.sides) != 2:
        raise SymactError(f"the lemma {lemma.name!r} must have two sides")
    typed = as_typed_in(words)
    return Claim(tuple(written(side, typed) for side in claim.sides), claim.relations, claim.given)


@lru_cache(maxsize=1024)
def rules_of(lemma: Lemma) -> tuple[Rule, ...]:
    claim = statement_of(lemma)
    (left, right), (relation,) = claim.sides, claim.relations
    if relation != "==":
        turns = [(left, relation, right), (right, REVERSED[relation], left)]
        return tuple(
            Rule(lemma, a, sign, b, True) for a, sign, b in turns if isinstance(a, Quantity)
        )
    return tuple(
        Rule(lemma, part, "==", value, part == left) for part, value in solutions(left, right)
    )


def solutions(left: Expr, right: Expr) -> Iterator[tuple[Expr, Expr]]:
    """An equation solved for each part that occurs once, if that divides by nothing doubtful."""
    parts = [part for side in (left, right) for part, _ in sites(side)]
    for part in parts:
        if parts.count(part) == 1 or part in (left, right):
            for side, other in ((left, right), (right, left)):
                if (value := _isolated(side, part, other)) is not None:
                    yield part, value


def _holds(line: Expr, part: Expr) -> bool:
    return line == part or any(_holds(inner, part) for inner in parts_of(line))


def _isolated(side: Expr, part: Expr, value: Expr) -> Expr | None:
    """`part`, from side == value."""
    if side == part:
        return value
    inner = next((each for each in parts_of(side) if _holds(each, part)), None)
    if inner is None or isinstance(side, Derivative):
        return None
    others = [each for each in side.args if each is not inner]
    if side.is_Add and is_negative(inner):
        return _isolated(negated(inner), part, _less(total(others), value))
    if side.is_Add:
        return _isolated(inner, part, _less(value, total(others)))
    if side.is_Mul and all(is_divisor(factor) or _is_never_zero(factor) for factor in others):
        if all(map(is_divisor, others)):
            return _isolated(inner, part, product([power(product(others), S.NegativeOne), value]))
        return _isolated(inner, part, quotient(value, product(others)))
    if side.is_Pow and side.exp == -1 and not value.is_Add and _is_never_zero(value):
        return _isolated(inner, part, power(value, S.NegativeOne))
    return None


def _less(first: Expr, second: Expr) -> Expr:
    return positive_first(list(terms_of(difference(first, second))))


def _is_never_zero(factor: Basic) -> bool:
    if factor.is_Pow or factor.is_Mul:
        return all(map(_is_never_zero, parts_of(factor)))
    if factor.is_Add:
        return not any(map(is_negative, factor.args)) and all(map(_is_never_zero, factor.args))
    if isinstance(factor, E | p):
        return not isinstance(factor.w, certain)
    return (
        isinstance(factor, lx | Dx | Nominal | alpha)
        or factor.is_Number
        or factor in (m, *RATES.values())
    )
