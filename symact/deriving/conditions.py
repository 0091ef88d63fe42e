"""What the conditions of a result imply, and which of them it needs."""

from collections.abc import Iterable, Mapping
from itertools import product

from sympy import Basic, Expr, Ne, Pow, S, Symbol, Tuple, log
from sympy.core.function import AppliedUndef

from symact.deriving import premises
from symact.deriving.matching import Instance
from symact.errors import SymactError
from symact.notation.claims import Hypotheses
from symact.notation.conditions import FractionalAge, Law
from symact.notation.inference import variable_range
from symact.notation.operations import above, at_least
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.variables import fresh, i, v
from symact.proof.domain import Domain
from symact.proof.regions import imply, meeting
from symact.syntax.text import text

Conditions = tuple[Basic, ...]


def is_model(condition: Basic) -> bool:
    return isinstance(condition, Law | FractionalAge)


def ranges(*parts: Basic) -> list[Basic]:
    """What the names of the free variables say about them."""
    symbols = sorted(Tuple(*parts).free_symbols, key=str)
    return [condition for symbol in symbols for condition in variable_range(symbol, False)]


def anonymous(*around: Basic) -> Symbol:
    """A variable to which its name gives no range."""
    return fresh("w", *around)


def put(expr: Basic, values: Mapping[Basic, Basic]) -> Basic:
    """`substituted`, but it refuses a variable that a user's symbol holds out of reach."""
    for name in values.keys() & expr.free_symbols:
        if name in substituted(expr, {name: anonymous(expr)}).free_symbols:
            raise SymactError(f"{text(expr)} depends on {name}, which is none of its arguments")
    return substituted(expr, values)


def for_values(values: Iterable[Basic], line: Basic = S.Zero) -> list[Basic]:
    """The conditions for each value to be a real number, which a variable may then take.

    Put into a formula, a root or a divisor may cancel unseen. Those in the `line` have a value.
    """
    found = []
    for value in values:
        if any(symbol.is_random for symbol in value.atoms(Quantity)):
            raise SymactError(f"a result holds for numbers, and {text(value)} may be random")
        for part in sorted(value.atoms(Pow, log), key=str):
            if not line.has(part) and (condition := _for_value(part)) is not None:
                if condition.has(Quantity, AppliedUndef) or part.free_symbols - value.free_symbols:
                    raise SymactError(f"{text(part)} is not known to have a value")
                found.append(condition)
    return found


def _for_value(part: Expr) -> Basic | None:
    base = part.args[0]
    if (
        base.is_positive
        or base in (v, 1 + i)
        or (part.is_Pow and part.exp.is_Integer and part.exp > 0)
    ):
        return None
    if part.is_Pow and part.exp.is_Integer:
        return Ne(base, 0, evaluate=False)
    return (at_least if part.is_Pow and part.exp.is_positive else above)(base, 0)


def is_implied(condition: Basic, known: Iterable[Basic]) -> bool:
    """By linear reasoning, and so quickly."""
    known = tuple(known)
    if condition is S.true or condition in known:
        return True
    if is_model(condition) or condition is S.false:
        return False
    variables: tuple[Expr, ...] = tuple(sorted(condition.free_symbols, key=str))
    domain = Domain.of(variables, Hypotheses.of(known))
    return condition in domain.conditions or imply(domain.regions, condition)


def require(needs: Iterable[Basic], values: Mapping[Basic, Basic], known: Iterable[Basic]) -> None:
    """That each condition holds at these values."""
    known = tuple(known)
    for condition in needs:
        if not is_implied(put(condition, values), known):
            premises.require([condition], (), Instance(dict(values), ()), known)


def pruned(conditions: Iterable[Basic], known: Iterable[Basic] = ()) -> Conditions:
    """Without those that the others imply, with what is `known` anyway."""
    kept, known = list(dict.fromkeys(conditions)), tuple(known)
    for condition in kept[::-1]:
        others = [each for each in kept if each != condition]
        if is_implied(condition, [*known, *others]):
            kept = others
    return tuple(kept)


def are_exhaustive(cases: list[Conditions], shared: Conditions) -> bool:
    """Whether one of the cases applies wherever the shared conditions hold."""
    own = [[c for c in case if c not in shared] for case in cases]
    if not all(condition.is_Relational for case in own for condition in case):
        return False
    variables = Tuple(*(c for case in own for c in case)).free_symbols
    regions = Domain.of(tuple(sorted(variables, key=str)), Hypotheses.of(shared)).regions
    return not any(meeting(regions, *(c.negated for c in failed)) for failed in product(*own))


def narrowed(known: Conditions, more: Iterable[Basic]) -> Conditions:
    """Both. A new condition must not replace the range that a variable has had from its name."""
    new = [condition for condition in more if condition not in known]
    both = tuple(dict.fromkeys([*known, *new]))
    return (*both, *(c for c in ranges(*new) if is_implied(c, known) and not is_implied(c, both)))
