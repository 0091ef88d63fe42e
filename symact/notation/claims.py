"""Claims, and the hypotheses under which they are made."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import sympy
from sympy import (
    And,
    Basic,
    Dummy,
    Expr,
    Ge,
    Gt,
    Le,
    Lt,
    Ne,
    Or,
    S,
    Symbol,
    im,
    re,
)
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symact.errors import SymactError
from symact.notation.conditional import Conditional, with_guards
from symact.notation.conditions import FractionalAge, Law, whole
from symact.notation.named import VOCABULARY
from symact.notation.numbers import exact
from symact.notation.operations import distinct_parts
from symact.notation.quantity import Quantity
from symact.notation.special import factorial, uppergamma
from symact.notation.variables import RATES, variable


@dataclass(frozen=True)
class Hypotheses:
    """Relations between variables, and at most one law and one fractional-age assumption."""

    relations: tuple[Basic, ...] = ()
    law: Law | None = None
    fractional: FractionalAge | None = None

    @classmethod
    def of(cls, conditions: Iterable[object]) -> "Hypotheses":
        flat = list(dict.fromkeys(part for each in conditions for part in _parts(each)))
        laws = [part for part in flat if isinstance(part, Law)]
        fractionals = [part for part in flat if isinstance(part, FractionalAge)]
        for rivals in (laws, fractionals):
            if len(rivals) > 1:
                raise SymactError(f"the conditions contradict each other: {rivals[0]}, {rivals[1]}")
        relations = tuple(part for part in flat if part not in laws + fractionals)
        usual = VOCABULARY["udd"] if laws and laws[0].is_yearly else None
        return cls(relations, next(iter(laws), None), next(iter(fractionals), usual))

    def __iter__(self) -> Iterator[Basic]:
        yield from (part for part in (self.law, self.fractional) if part is not None)
        yield from self.relations


def _parts(condition: object) -> Iterator[Basic]:
    if isinstance(condition, And):
        for part in condition.args:
            yield from _parts(part)
    elif condition is False or condition is S.false:
        raise SymactError(
            "a condition is False. In Python, t == n compares formulas: write 't == n' or Eq(t, n)"
        )
    elif isinstance(condition, Relational | Or | whole | Law | FractionalAge):
        if any(symbol.arguments.keys() & {"w", "x", "c"} for symbol in condition.atoms(Quantity)):
            raise SymactError(f"a condition may relate variables only, not lives: {condition}")
        if condition.has(AppliedUndef):
            raise SymactError(f"a condition may relate variables only, not functions: {condition}")
        yield condition
    elif getattr(condition, "is_approximation", False):
        raise SymactError(f"{condition} is an approximation, from which nothing is proved")
    elif condition is not True and condition is not S.true:
        raise SymactError(f"{condition!r} is no condition: expected a relation, a law or udd")


@dataclass(frozen=True)
class Claim:
    """A chain `sides[0] relations[0] sides[1] ...` and the conditions given with it."""

    sides: tuple[Expr, ...]
    relations: tuple[str, ...]
    given: tuple[Basic, ...] = ()

    def links(self) -> Iterator[tuple[Expr, str, Expr]]:
        return zip(self.sides, self.relations, self.sides[1:], strict=False)


def canonical(value: object) -> Basic:
    """`value` with exact numbers and with variables known by name alone."""
    expr = exact(value)
    parts = distinct_parts(expr)
    if any(isinstance(inner, Conditional) for part in parts for inner in (part, *part.args)):
        return canonical(with_guards(expr))
    kinds = set(map(type, parts))
    for part in parts:
        if isinstance(part, ExprWithLimits) and any(v.name in RATES for v in part.variables):
            raise SymactError(f"an interest rate cannot be the index of {part}; use k or t")
    if kinds & {type(S.NaN), type(S.ComplexInfinity), type(S.ImaginaryUnit)}:
        raise SymactError(f"{expr} is not a real number")
    if kinds & {re, im}:  # SymPy writes Abs(2**t) with these, not knowing that t is real
        expr = expr.replace(re, lambda value: value).replace(im, lambda value: S.Zero)
    if kinds & {sympy.uppergamma, sympy.expint}:  # SymPy writes uppergamma(0, z) with expint
        expr = expr.replace(sympy.expint, lambda n, z: z ** (n - 1) * uppergamma(1 - n, z))
        expr = expr.replace(sympy.uppergamma, uppergamma)
    if kinds & {sympy.factorial, sympy.gamma}:
        expr = expr.replace(sympy.factorial, factorial)
        expr = expr.replace(sympy.gamma, lambda value: uppergamma(value, 0))
    named = (s for s in parts if isinstance(s, Symbol) and not isinstance(s, Dummy))
    renamed = {s: variable(s.name) for s in named}
    return expr.xreplace({old: new for old, new in renamed.items() if old != new})


def assumed(expr: Basic) -> list[Basic]:
    """The SymPy assumptions on the free symbols of `expr`, as conditions."""
    found: list[Basic] = []
    tests = {"positive": Gt, "nonnegative": Ge, "negative": Lt, "nonpositive": Le, "nonzero": Ne}
    for symbol in sorted((s for s in expr.free_symbols if len(s.assumptions0) > 1), key=str):
        plain = symbol if isinstance(symbol, Dummy) else variable(symbol.name)
        signs = [test for name, test in tests.items() if getattr(symbol, f"is_{name}")]
        found += [test(plain, 0, evaluate=False) for test in signs[:1]]
        found += [whole(plain)] if symbol.is_integer else []
        found += [whole(plain / 2)] if symbol.is_even else []
        found += [whole((plain + 1) / 2)] if symbol.is_odd else []
    return found
