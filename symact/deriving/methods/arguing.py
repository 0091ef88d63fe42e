"""What the methods share: sub-proofs, and what a conclusion takes over from them."""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import replace
from typing import Any, TypeAlias, TypeVar

from sympy import Basic, Expr, Symbol

from symact.deriving import conditions
from symact.deriving.chain import Chain
from symact.deriving.conditions import Conditions
from symact.errors import DerivationError, SymactError
from symact.limits import DOUBT_SECONDS
from symact.notation.claims import Claim
from symact.notation.conditions import Alive
from symact.notation.inference import needs
from symact.notation.symbols.statuses import is_status, lives
from symact.notation.variables import RATES
from symact.numeric.evaluation import read_variable
from symact.proof.checking import check, read_claim, read_given
from symact.proof.domain import lives_in
from symact.proof.steps import Step
from symact.syntax.text import function_names, text

C = TypeVar("C", bound=Chain)
Argument: TypeAlias = (
    Callable[..., Any] | None
)  # takes a chain further; None leaves it to the prover

REVERSED = {"==": "==", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


def weak(relation: str) -> str:
    return relation[0] + "="


def implies(relation: str, wanted: str) -> bool:
    return relation == wanted or (wanted in ("<=", ">=") and relation in ("==", wanted[0]))


def begun(kind: type[C], start: Expr, given: Iterable[Basic], functions: Iterable[str]) -> C:
    found = kind(start, given=list(given))
    found._functions |= frozenset(functions)
    return found


def goal(kind: type[C], claim: Any, given: Any, name: Any) -> tuple[C, Symbol]:
    """The claim as a chain without links, and the variable of the method."""
    stated = read_claim(claim, given=given)
    if len(stated.relations) != 1:
        raise SymactError("this method proves one relation at a time")
    declared = read_given(claim.partition(" given ")[2] or () if isinstance(claim, str) else ())[1]
    functions = {*function_names(*stated.sides), *declared, *read_given(given)[1]}
    found = begun(kind, stated.sides[0], stated.given, functions)
    found.conditions = begun(kind, stated.sides[1], found.conditions, ()).conditions
    found.rhs, found.relation = stated.sides[1], stated.relations[0]
    variable = read_variable(name)
    require_free(variable, found.conditions)
    return found, variable


def require_free(variable: Basic, known: Conditions) -> None:
    if variable in RATES.values() or any(
        variable in c.free_symbols for c in known if conditions.is_model(c)
    ):
        raise SymactError(f"{variable} belongs to the basis, which is the same throughout a proof")


def argued(start: C, argue: Argument, *hypotheses: Any) -> C:
    if argue is not None and not callable(argue):
        raise SymactError(f"expected a function that takes a derivation further, not {argue!r}")
    found = start if argue is None else argue(start, *hypotheses)
    if not isinstance(found, type(start)):
        raise SymactError(f"a part of a proof must return a Derivation, not {found!r}")
    return found


def closed(start: C, found: C, relation: str, end: Expr) -> C:
    """`start relation end`, from what has been found so far."""
    if found.lhs != start.lhs:
        last = start._next(end, "", relation, using=[found])
        return continued(continued(_without_links(last), found), last)
    if found.rhs == end and found.steps and implies(found.relation, relation):
        return found
    missing = weak(relation) if found.relation == relation else relation
    found = found._next(end, "", missing)
    if not implies(found.relation, relation):
        raise SymactError(f"this part shows {found.relation}, where {relation} is needed")
    return found


def _without_links(chain: C) -> C:
    found = copy(chain)
    found.steps, found._links, found._cited = (), (), ()
    return found


def taken_over(result: C, part: Chain, variable: Basic, value: Expr, context: Iterable[Basic]) -> C:
    """`result` with the premises of `part`, which must hold at each `value` within the context.

    Its conditions on other variables become those of `result`.
    """
    for assumption in part._assumed:
        if variable in assumption.fixed:
            raise SymactError(
                f"the premise {assumption} is about one {variable}; it must hold for all of them"
            )
    require_free(variable, part.conditions)
    own = [*conditions.ranges(part.lhs, part.rhs, variable), *part.conditions]
    others = [c for c in part.conditions if variable not in c.free_symbols]
    found = result._resting_on(part)
    found.conditions = conditions.narrowed(result.conditions, others)
    needed = (c for c in own if c not in others)
    conditions.require(needed, {variable: value}, [*found.conditions, *context])
    return found


def continued(result: C, part: Chain, heading: str = "") -> C:
    """`result` with the links of `part` written after its own."""
    found, words = copy(result), (Step(heading),) if heading else ()
    first, *rest = part._links
    left = first.lhs if first.written is None or first.written[0] is None else first.written[0]
    first = first if first.lhs is None else replace(first, written=(left, first.shown[1]))
    offset = len(result.steps) + len(words)
    found.steps += (*words, *part.steps)
    found._links += (*words, first, *rest)
    found._cited += tuple((offset + place, cited) for place, cited in part._cited)
    return found


def concluded(result: C, reason: str) -> C:
    """The last line. As with the prover's own rules, the numbers may object."""
    if not result._assumed:
        claim = Claim((result.lhs, result.rhs), (result.relation,))
        verdict = check(claim, given=result.conditions, timeout=DOUBT_SECONDS)
        if verdict.counterexample is not None:
            raise DerivationError("the conclusion is wrong", verdict)
    last = Step(reason, result.lhs, result.rhs, relation=result.relation)
    found = copy(result)
    found.steps += (Step("Hence"), last)
    found._links += (
        Step("Hence"),
        replace(last, written=(result._start or result.lhs, result.rhs)),
    )
    return found


def ages_alive(expr: Basic) -> Iterator[Expr]:
    """The ages that lives must reach for `expr` to have a value."""
    yield from (age for age, _ in lives_in(expr, at_starts=True))
    for condition, _ in needs(expr):
        if isinstance(condition, Alive):
            status, time = condition.args
            yield from (age + time for age in lives(status)) if is_status(status) else [time]


def formula(expr: Basic) -> str:
    """For a reason."""
    return f"`{text(expr)}`"
