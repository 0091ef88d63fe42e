"""Small changes to a claim, the likeliest slips first."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import permutations
from typing import Any

from sympy import (
    Add,
    Basic,
    Derivative,
    Expr,
    Ge,
    Gt,
    Le,
    Limit,
    Lt,
    Mul,
    Pow,
    S,
    Subs,
    Symbol,
    Tuple,
    exp,
    oo,
)
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.errors import SymactError
from symact.notation.claims import Claim
from symact.notation.clock import TimeDependentModel
from symact.notation.conditions import FractionalAge, whole
from symact.notation.named import VOCABULARY, Named
from symact.notation.operations import rebuilt
from symact.notation.quantity import Quantity
from symact.notation.symbols.insurances import A, A_endow, A_term, E
from symact.notation.symbols.statuses import Group, is_status, lives
from symact.notation.symbols.survival import mu, p, q
from symact.notation.variables import AGES, DURATIONS, WHOLE, d, delta, i, v

Edit = Callable[[Basic], Iterator[Basic]]
_ALIKE = [
    names.split()
    for names in (
        "adue aimm abar", "A Abar", "A_term A_endow E", "Abar_term Abar_endow E",
        "A_term Abar_term",
        "A_endow Abar_endow", "p q", "term endowment pure_endowment", "joint last", "i_m d_m",
        "sdue simm sbar", "Iadue Iaimm Iabar", "IA DA", "Daimm Dadue", "e_curtate e_complete",
        "alpha beta", "Nx Dx Sx", "Mx Cx Rx", "Mx Nx", "lx dx", "Lx Tx", "q_first q_second",
        "Abar_first Abar_second",
    )
]  # fmt: skip
_TOGETHER = [
    {"term": "endowment", "A_term": "A_endow", "Abar_term": "Abar_endow"},
    {"joint": "last"},
    {"adue": "aimm", "sdue": "simm", "Iadue": "Iaimm"},
]
_REVERSED = {
    "==": ("<=", ">="),
    "<": ("<=", ">", ">="),
    ">": (">=", "<", "<="),
    "<=": (">=",),
    ">=": ("<=",),
}


def candidates(claim: Claim, places: list[int], are_slight: bool) -> Iterator[Claim]:
    """`places` are those of the two sides of the link that fails."""
    others = _Surroundings(claim)
    larger = (others.with_factor, others.with_term, others.renamed)
    for edit in (_signed, _swapped, _shifted) if are_slight else larger:
        for place in places[::-1]:
            for side in _anywhere(claim.sides[place], edit):
                yield replace(claim, sides=(*claim.sides[:place], side, *claim.sides[place + 1 :]))
    if not are_slight:
        return
    for names in (
        each for table in _TOGETHER for each in (table, {b: a for a, b in table.items()})
    ):
        with suppress(SymactError):
            yield replace(claim, sides=tuple(_everywhere(side, names) for side in claim.sides))


def with_other_relations(claim: Claim, place: int) -> Iterator[Claim]:
    for sign in _REVERSED[claim.relations[place]]:
        yield replace(
            claim, relations=(*claim.relations[:place], sign, *claim.relations[place + 1 :])
        )


def with_assumptions(claim: Claim) -> Iterator[Claim]:
    kept = tuple(c for c in claim.given if not isinstance(c, FractionalAge))
    for name in ("udd", "constant_force", "balducci"):
        if VOCABULARY[name] not in claim.given:
            yield replace(claim, given=(VOCABULARY[name], *kept))


def conditions(claim: Claim) -> Iterator[Basic]:
    symbols = set().union(*(side.free_symbols for side in claim.sides))
    times = sorted((s for s in symbols if s.name in (WHOLE | DURATIONS) - {"m"}), key=str)
    for a, b in permutations(times, 2):
        yield from (Ge(a, b), Gt(a, b))
    for a in times:
        yield from [Ge(a, 1)] if a.name in WHOLE else [Le(a, 1), Lt(a, 1), Gt(a, 0), whole(a)]
    real = [a for a in times if a.name in DURATIONS]
    yield from [Le(Add(*real), 1)] if len(real) == 2 else []


def _anywhere(expr: Basic, edit: Edit) -> Iterator[Basic]:
    """`expr` with one part edited, outer parts first."""
    with suppress(SymactError):
        yield from edit(expr)
    for place, part in _open_parts(expr):
        for other in _anywhere(part, _in_arguments(edit, expr)):
            with suppress(SymactError, ValueError, TypeError):
                yield rebuilt(expr, [*expr.args[:place], other, *expr.args[place + 1 :]])


def _open_parts(expr: Basic) -> list[tuple[int, Basic]]:
    """Not a model, nor the variable of a derivative, a limit or a range."""
    parts = list(enumerate(expr.args))
    if isinstance(expr, TimeDependentModel) or (
        isinstance(expr, Quantity) and expr.has(TimeDependentModel)
    ):
        return []
    return (
        parts[:1]
        if isinstance(expr, Derivative | Limit | Subs)
        else parts[isinstance(expr, Tuple) :]
    )


def _in_arguments(edit: Edit, outer: Basic) -> Edit:
    """Factors and terms go missing from formulas, not from ages, limits or exponents."""
    inner = isinstance(outer, Named | Group | Tuple | Pow | exp) and not (
        outer.is_Pow and outer.base.has(Quantity)
    )
    return _nothing if inner and getattr(edit, "__name__", "").startswith("with_") else edit


def _nothing(expr: Basic) -> Iterator[Basic]:
    return iter(())


def _called(expr: Any, name: str) -> Basic:
    _, positional, keywords = expr.call()
    return VOCABULARY[name](*positional, **keywords)


def _everywhere(expr: Basic, names: dict[str, str]) -> Basic:
    if expr.is_Atom or not expr.args or isinstance(expr, TimeDependentModel):
        return expr
    found = rebuilt(expr, [_everywhere(part, names) for part in expr.args])
    name = found.call()[0] if isinstance(found, Named | Group) else ""
    return _called(found, names[name]) if name in names else found


def _swapped(expr: Basic) -> Iterator[Basic]:
    if expr in (rates := (d, i, delta, v)):
        yield from (rate for rate in (*rates, 1 + i) if rate != expr)
    name = expr.call()[0] if isinstance(expr, Named | Group) else ""
    for other in dict.fromkeys(n for names in _ALIKE if name in names for n in names if n != name):
        with suppress(SymactError, TypeError):
            yield _called(expr, other)
    if isinstance(expr, A) and expr.arguments["defer"] != 0:  # A(x, n) looks like a term
        yield from (kind(*expr.args[:2], m=expr.arguments["m"]) for kind in (A_endow, A_term))  # type: ignore[misc]
    if expr.is_Pow and expr.base == Symbol("e"):
        yield exp(expr.exp)


def _signed(expr: Basic) -> Iterator[Basic]:
    if isinstance(expr, Expr) and not expr.is_Number:
        yield from (expr - 2 * term for term in Add.make_args(expr))
    if expr.is_Mul:
        yield from (expr / factor**2 for factor in expr.args if not factor.is_Number)


def _shifted(expr: Basic) -> Iterator[Basic]:
    counts = isinstance(expr, Symbol) and expr.name in AGES | WHOLE | DURATIONS
    if counts or expr.is_Integer:
        yield from (expr + 1, expr - 1)
    if isinstance(expr, Pow) and expr.base in (v, 1 + i):
        yield from (expr.base ** (expr.exp * f) for f in (2, S.Half))


class _Surroundings:
    """Edits that draw on the ages and durations of the claim."""

    def __init__(self, claim: Claim) -> None:
        named = {
            part
            for side in claim.sides
            for part in side.atoms(Named)
            if not part.has(TimeDependentModel)
        }
        firsts = (part.args[0] for part in named if part.kinds.keys() & {"w", "x"})
        self.statuses = sorted({w for w in firsts if is_status(w) and lives(w)}, key=str)
        symbols = {s for side in claim.sides for s in side.atoms(Symbol)}
        self.letters = sorted((s for s in symbols if s.name in AGES | WHOLE | DURATIONS), key=str)
        lengths = {
            part.arguments[key]
            for part in named
            for key in ("n", "t", "defer")
            if key in part.kinds
        }
        self.times = sorted(
            (lengths | {s for s in self.letters if s.name not in AGES | {"m"}}) - {oo, S.Zero},
            key=str,
        )
        self.ages = sorted(
            {
                *self.statuses,
                *(w + t for w in self.statuses[:2] for t in self.times[:3] if isinstance(w, Expr)),
            },
            key=str,
        )

    def renamed(self, expr: Basic) -> Iterator[Basic]:
        if expr in self.letters:
            yield from (
                s for s in self.letters if (s.name in AGES) == (expr.name in AGES) and s != expr
            )
            yield from (expr + sign * t for t in self.times if t != expr for sign in (1, -1))

    def with_factor(self, expr: Basic) -> Iterator[Basic]:
        if not isinstance(expr, Expr) or expr.is_Add and not expr.has(Quantity):
            return
        yield from (expr / factor for factor in expr.args) if expr.is_Mul else ()
        factors: list[Expr] = [v, 1 + i, *(v**t for t in self.times), *(p(w) for w in self.ages)]
        factors += [f(w, t) for f in (p, E) for w in self.statuses for t in (*self.times, S.One)]
        factors += [
            *(f(w) for f in (q, mu) for w in self.ages),
            d,
            i,
            delta,
            i / delta,
            S(2),
            *self.times,
        ]
        if isinstance(expr, Quantity | Mul | ExprWithLimits) or expr.is_symbol:
            yield from (
                expr * factor**power for power in (1, -1) for factor in dict.fromkeys(factors)
            )

    def with_term(self, expr: Basic) -> Iterator[Basic]:
        yield from (expr - term for term in expr.args) if expr.is_Add else ()
        if isinstance(expr, Quantity | Add | Mul):
            terms = [S.One, S.Half, *(E(w, t) for w in self.statuses for t in self.times)]
            yield from (expr + sign * term for term in terms for sign in (1, -1))
