"""Why a link of a document that does not hold in general may still be no misprint.

Notes define, assume and give examples with the same equals sign with which they state identities,
and they use the standard letters for other things.
"""

from collections import Counter
from collections.abc import Container, Iterator

from sympy import Basic, Expr, Pow, Rational, S, Symbol, Tuple, exp, oo, preorder_traversal
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef

from symact.formats.latex.causes import Cause, Doubt
from symact.formats.latex.judging.link import Fact, Link
from symact.models.contracts.expectation import is_apart, statuses_in
from symact.models.contracts.statistics import Statistic
from symact.models.markov.symbols import OfModel
from symact.notation.claims import Claim
from symact.notation.contracts.combination import Contract
from symact.notation.quantity import Quantity
from symact.notation.symbols.insurances import A, A_endow, A_term
from symact.notation.symbols.life_table import Tx
from symact.notation.symbols.statuses import is_status, lives
from symact.notation.variables import AGES, DURATIONS, WHOLE, i
from symact.syntax.text import text

EXAMPLE, DEFINITION, CONDITION = "a numeric example", "a definition", "a condition"
ASSUMPTION, MODEL = "an assumption", "a survival model"
_STANDARD = {*AGES, *DURATIONS, *WHOLE, "i"}
_TABLE = {"lx", "dx", "Lx", "Tx", "mx", "Dx", "Nx", "Sx", "Cx", "Mx", "Rx"}
_TWO_MEANINGS = {
    "Tx": "a lifetime",
    "Lx": "a loss",
    "Sx": "a salary",
    "Cx": "a contribution",
    "Rx": "a payment",
    "Nx": "a number of lives",
    "Dx": "a number of deaths",
}
_OWN_LETTERS = ("symact.models.pensions", "symact.models.interest")
_LARGEST_CONSTANT = 24  # as in Woolhouse's formula; a larger number is an amount or an age


def ages(expr: Basic) -> Iterator[Expr]:
    for part in expr.atoms(Quantity, Contract):
        for kind, value in zip(part.kinds.values(), part.args, strict=True):
            if kind.description.startswith("an age") and is_status(value):
                yield from lives(value)


def _of_lives(expr: Basic) -> set[Basic]:
    symbols = expr.atoms(Quantity)
    return {s for s in symbols if isinstance(s, OfModel) or any(True for _ in ages(s))}


def _names(*exprs: Basic) -> set[str]:
    return {symbol.name for expr in exprs for symbol in expr.free_symbols}


def _indices(expr: Basic) -> set[Symbol]:
    return {index for part in expr.atoms(ExprWithLimits) for index in part.variables}


def foreign(side: Expr) -> Doubt | None:
    """Why the letters of `side` are not the standard symbols, if they are not."""
    ranges = [limit for part in side.atoms(ExprWithLimits) for limit in part.limits]
    over_ages = {index.name for index, *limits in ranges if _names(*limits) & AGES}
    for age in ages(side):
        names = _names(age)
        if names and not names & (AGES | over_ages | {"omega"}) and not age.as_coeff_Add()[0] > 9:
            return Doubt(f"the subscript {text(age)} is not clearly an age", Cause.SYMBOL)
    scripts = [*ranges, *(part.exp for part in side.atoms(Pow, exp))]
    scripts += [argument for symbol in side.atoms(Quantity) for argument in symbol.args]
    if any(script.has(Tx) for script in scripts):
        return Doubt("the random lifetime T is not read", Cause.OTHER)
    for symbol in side.atoms(Quantity):
        if type(symbol).__module__.startswith(_OWN_LETTERS):
            return Doubt("it has a letter with no standard meaning", Cause.SYMBOL)
    for symbol in side.atoms(Statistic):
        if len(statuses_in(Tuple(*symbol.args))) > 1 and not is_apart(symbol.args[0]):
            reason = "it joins two lifetimes, which takes long: check it as a claim of its own"
            return Doubt(reason, Cause.OTHER)
    return None


def has_lives(*exprs: Basic) -> bool:
    return any(_of_lives(expr) for expr in exprs)


def is_symbolic(claim: Claim) -> bool:
    """Whether it is about any life and any rate, and no statement of a value."""
    is_valued = any(not side.free_symbols for side in claim.sides)
    return (
        not is_valued
        and not _has_numeric_age(claim)
        and not any(side.is_Symbol and side != i for side in claim.sides)
    )


def is_balanced(claim: Claim, free: Container[str] = ()) -> bool:
    """An unspecified function or a letter that stands only once cannot cancel."""
    parts = [part for side in claim.sides for part in preorder_traversal(side)]
    names = [part.name for part in parts if isinstance(part, AppliedUndef | Symbol)]
    return all(n in _STANDARD or n in free or count > 1 for n, count in Counter(names).items())


def may_follow(link: Link) -> bool:
    """Whether a relation between plain variables could be algebra, or follow from an example."""
    left, right = link.claim.sides
    if link.claim.relations != ("==",):
        return False
    is_algebra = bool(left.free_symbols & right.free_symbols) or not (
        _names(left, right) - {"i"} or left.is_number or right.is_number
    )
    return is_algebra or bool(link.figures.facts) or link.is_defined


def may_be_numeric(claim: Claim, facts: tuple[Fact, ...]) -> bool:
    """Whether the values of an example could settle it."""
    valued = _names(*(fact.left for fact in facts)) | {"i"}
    return _names(*claim.sides) <= valued | (
        AGES if any(s.is_number for s in claim.sides) else set()
    )


def is_condition(claim: Claim) -> bool:
    """Whether it relates plain variables, as t < n does."""
    left, right = claim.sides
    if any(side.has(Quantity, ExprWithLimits, AppliedUndef) for side in claim.sides):
        return False
    is_about_rate = claim.relations == ("==",) and i in left.free_symbols & right.free_symbols
    return not is_about_rate and bool(_names(left, right))


def _numbers(expr: Basic) -> Iterator[Rational]:
    """Those outside the symbols."""
    walk = preorder_traversal(expr)
    for part in walk:
        if isinstance(part, Quantity):
            walk.skip()
        elif part.is_Rational:
            yield part


def no_identity(claim: Claim, has_decimals: bool, is_modelled: bool) -> str:
    """What the link is, if it does not have the shape of an identity."""
    left, right = claim.sides
    large = [
        {abs(n) for n in _numbers(side) if max(abs(n.p), n.q) > _LARGEST_CONSTANT}
        for side in claim.sides
    ]
    has_amounts = large[0] != large[1] or (large[0] and not _of_lives(left))
    if has_decimals or (has_amounts and not is_modelled):
        return EXAMPLE
    if any(side.is_Symbol and side != i for side in claim.sides):
        return DEFINITION
    if is_modelled:
        return ""
    fewer, more = sorted((_of_lives(left), _of_lives(right)), key=len)
    if any(side.is_number for side in claim.sides):
        constant, other = (left, right) if left.is_number else (right, left)
        is_total = constant in (0, 1) and (len(more) > 1 or other.has(ExprWithLimits))
        if not (is_total and _names(other) & AGES):
            return EXAMPLE
    elif (
        more
        and not fewer
        and (len(more) == 1 or _names(right if _of_lives(left) else left) - {"i"})
    ):
        return MODEL
    if not more and (i in left.free_symbols) != (i in right.free_symbols):
        return "an equation to solve"
    if _has_numeric_age(claim) and not _is_general(claim):
        return EXAMPLE
    kinds = {type(side.as_coeff_Mul()[1]) for side in claim.sides}
    if len(kinds) == 1 and issubclass(kinds.pop(), Quantity) and more and not left.has(Statistic):
        return ASSUMPTION
    return ""


def _has_numeric_age(claim: Claim) -> bool:
    is_general = bool(_names(*claim.sides) & AGES)  # then age 0 is birth, and no example
    return any(
        not _names(age) & AGES
        and not age.free_symbols & _indices(side)
        and not (age == 0 and is_general)
        for side in claim.sides
        for age in ages(side)
    )


def _is_general(claim: Claim) -> bool:
    """Whether a link at numeric ages is an identity with its ages put in, and nothing else."""
    numbers = {number for side in claim.sides for number in _numbers(side)}
    all_ages = [age for side in claim.sides for age in ages(side)]
    return (
        numbers <= {1, -1}
        and _names(*claim.sides) <= {"i"}
        and all(map(_of_lives, claim.sides))
        and min(all_ages) > 9
    )


def doubt(claim: Claim, known: set[str]) -> Doubt | None:
    """Why a counterexample may rest on a wrong reading. `known` names the stated parameters."""
    if unknown := sorted(_names(*claim.sides) - _STANDARD - known):
        reason = f"it depends on what {', '.join(unknown)} stand{'s' * (len(unknown) == 1)} for"
        return Doubt(reason, Cause.LETTER)
    reason = _second_meaning(claim)
    return Doubt(reason, Cause.AMBIGUOUS) if reason else None


def _second_meaning(claim: Claim) -> str:
    if any(side.has(S.Exp1) for side in claim.sides):
        return "e could be a parameter"
    for side in claim.sides:
        if twice := sorted(map(str, _indices(side) & side.free_symbols)):
            return f"{twice[0]} is both an index and a free variable"
    symbols = set().union(*(side.atoms(Quantity) for side in claim.sides))
    kinds = {type(symbol).__name__ for symbol in symbols}
    for kind in sorted(kinds & _TWO_MEANINGS.keys()):
        if len(kinds & _TABLE) == 1 and not (kind in ("Dx", "Nx") and len(kinds) > 1):
            return f"{kind[0]} could be a column of a life table or {_TWO_MEANINGS[kind]}"
    contracts = set().union(*(side.atoms(Contract) for side in claim.sides))
    at_once = any(isinstance(s, A | A_term | A_endow) and s.arguments["m"] is oo for s in symbols)
    if at_once and any(c.premium_m is oo and c.benefit_m == 1 for c in contracts):
        return "a barred P or V with a subscript could have a yearly or an immediate benefit"
    return ""
