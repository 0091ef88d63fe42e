"""A link that follows from earlier results.

Each function value, symbol, sum or integral in those results becomes a plain parameter, and each
result a condition on the parameters. What the prover then shows for all their values holds for the
values that they have.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import count

from sympy import Abs, Basic, Eq, Expr, Max, Min, Piecewise, Pow, Rel, Symbol, Tuple, exp, log
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.deriving.conditions import is_implied
from symact.errors import DerivationError, SymactError
from symact.limits import LINK_SECONDS
from symact.notation.claims import Claim
from symact.notation.operations import bound, outermost, rebuilt, replaced
from symact.notation.substitution import substituted
from symact.proof.checking import check
from symact.syntax.text import text


def is_arithmetic(expr: Basic) -> bool:
    return bool(expr.is_Add or expr.is_Mul or isinstance(expr, Pow | exp | log | Abs | Min | Max))


def terms(expr: Basic) -> Iterator[Basic]:
    """The parts that arithmetic does not look into, but for numbers and variables."""
    if is_arithmetic(expr):
        yield from (term for argument in expr.args for term in terms(argument))
    elif expr.args and not expr.is_symbol:
        yield expr


def _key(expr: Basic, depth: int = 0) -> Basic:
    """The same whatever the names of indices, and for a == b as for b == a."""
    if isinstance(expr, ExprWithLimits):
        body, index, low, high = outermost(expr)
        name = Symbol(f"index {depth}")
        return bound(
            type(expr), _key(substituted(body, {index: name}), depth + 1), (name, low, high)
        )
    if isinstance(expr, Piecewise):
        return replaced(expr, {test: test.canonical for test in expr.atoms(Eq)})
    return rebuilt(expr, [_key(a, depth) for a in expr.args]) if is_arithmetic(expr) else expr


def with_terms(expr: Basic, values: Mapping[Basic, Basic]) -> Basic:
    """`expr` with other values for some of its `terms`."""
    keyed = {_key(term): value for term, value in values.items()}

    def walk(part: Basic) -> Basic:
        if is_arithmetic(part):
            return rebuilt(part, [walk(argument) for argument in part.args])
        return keyed.get(_key(part), part)

    return walk(expr)


def follows(
    link: Claim, facts: Iterable[Claim], subject: str
) -> tuple[tuple[Basic, ...], tuple[str, ...]]:
    """The conditions and the premises of a proof of `link` from `facts`."""
    facts = list(facts)
    if Claim(link.sides, link.relations) in facts:
        return (), ()
    sides = [side for fact in facts for side in fact.sides]
    taken = {symbol.name for symbol in Tuple(*sides, *link.sides, *link.given).atoms(Symbol)}
    names = (Symbol(name) for number in count(1) if (name := f"w{number}") not in taken)
    parameters = dict(zip((term for side in sides for term in terms(side)), names, strict=False))

    def plain(claim: Claim) -> list[Expr]:
        return [with_terms(side, parameters) for side in claim.sides]

    given = [Rel(*plain(fact), fact.relations[0], evaluate=False) for fact in facts]
    claim = Claim(tuple(plain(link)), link.relations)
    verdict = check(claim, given=[*link.given, *given], timeout=LINK_SECONDS)
    legend = ", ".join(f"{name} for {text(term)}" for term, name in parameters.items())
    if not verdict:
        raise DerivationError(f"{subject} not shown by what it uses (with {legend})", verdict)
    more = (c for c in verdict.conditions if c not in verdict._statement.given)
    conditions = [c for c in more if not is_implied(c, link.given)]
    for condition in conditions:
        if condition.has(*parameters.values()):
            raise SymactError(f"{subject} shown only where {text(condition)} (with {legend})")
    return tuple(conditions), verdict.premises
