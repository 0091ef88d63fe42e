"""What is known of the variables in a question, and answers by cases where that is not enough."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from sympy import Basic, Eq, Expr, Piecewise, Rel, S, Sum, Symbol, floor

from symact.algebra.cases import Case
from symact.algebra.ordering.signs import ANY, RELATIONS, Signs, sign_of
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.reduction import Reducer
from symact.algebra.scope import Periodic, Split
from symact.errors import SymactError, UndefinedError
from symact.limits import tick
from symact.notation.claims import Hypotheses
from symact.notation.conditions import whole
from symact.notation.inference import variable_range
from symact.notation.operations import branched, rebuilt
from symact.notation.substitution import substituted
from symact.notation.variables import fresh
from symact.proof.domain import Domain


class Open(Exception):
    """What is known does not settle `relation`."""

    def __init__(self, relation: Rel) -> None:
        self.relation, self.gap = relation, (relation.lhs - relation.rhs).expand()


@dataclass(frozen=True)
class Known:
    relations: tuple[Basic, ...] = ()
    taken: frozenset[Symbol] = frozenset()  # the names that an index must avoid

    def require_possible(self) -> None:
        """Conditions that contradict each other are an error."""
        _regions(self.relations, self.taken)

    def is_possible(self) -> bool:
        with suppress(SymactError):
            self.require_possible()
            return True
        return False

    def given(self, *relations: Basic) -> "Known":
        return replace(self, relations=(*self.relations, *relations))

    def with_index(self, letters: str) -> tuple["Known", Symbol]:
        index = fresh(letters, *self.taken)
        return replace(self, taken=self.taken | {index}), index

    def surely(self, left: Expr, relation: str, right: Expr | int = 0) -> bool:
        return _signs(self.relations, S(left - right).expand()) <= RELATIONS[relation]

    def holds(self, left: Expr, relation: str, right: Expr | int = 0) -> bool:
        """Raises Open if that depends on a case."""
        signs, wanted = _signs(self.relations, S(left - right).expand()), RELATIONS[relation]
        if signs <= wanted or not signs & wanted:
            return signs <= wanted
        raise Open(Rel(left, right, relation, evaluate=False))

    def is_whole(self, value: Expr) -> bool:
        if value.is_Number or isinstance(value, floor):
            return bool(value.is_Integer or not value.is_Number)
        with _unless_stuck():
            regions = _regions(self.relations, frozenset(value.free_symbols))
            return all(r.facts.is_whole(Reducer(r.scope(), r.values)(value)) for r in regions)
        return False

    def turns_out_whole(self, value: Expr) -> bool:
        if self.is_whole(value) or value.is_number:
            return self.is_whole(value) or floor(value) == value
        return self.holds(value, "==", floor(value, evaluate=False))

    def rounded_down(self, value: Expr) -> Expr:
        return value if self.is_whole(value) else floor(value, evaluate=value.is_number)

    def in_order(self, times: set[Expr]) -> list[Expr]:
        ordered: list[Expr] = []
        for time in sorted(times, key=lambda each: each.sort_key()):
            place = len(ordered)
            while place and not self.is_before(ordered[place - 1], time):
                place -= 1
            ordered.insert(place, time)
        return ordered

    def is_before(self, a: Expr, b: Expr) -> bool:
        """Either answer will do where they are equal."""
        return self.surely(a, "<=", b) or (not self.surely(b, "<=", a) and self.holds(a, "<=", b))

    def chosen(self, expr: Basic) -> Basic:
        """`expr` with the branch that applies for each Piecewise."""
        if isinstance(expr, Piecewise):
            return self.chosen(next((e for e, test in expr.args if self._passes(test)), S.Zero))
        return rebuilt(expr, list(map(self.chosen, expr.args))) if expr.has(Piecewise) else expr

    def _passes(self, test: Basic) -> bool:
        if isinstance(test, Rel):
            return self.holds(test.lhs, test.rel_op, test.rhs)
        return bool(test.func(*map(self._passes, test.args)) if test.args else test)


@contextmanager
def _unless_stuck() -> Iterator[None]:
    with suppress(Stuck, Split, Periodic, Undefined):
        yield


@lru_cache(maxsize=256)
def _regions(relations: tuple[Basic, ...], symbols: frozenset[Symbol]) -> tuple[Case, ...]:
    """The relations are cases within the default ranges, so those are given too."""
    names = sorted(symbols.union(*(each.free_symbols for each in relations)), key=str)
    ranges = [each for name in names for each in variable_range(name, whole_ages=False)]
    return Domain.of(tuple(symbols), Hypotheses.of([*ranges, *relations])).regions


@lru_cache(maxsize=4096)
def _signs(relations: tuple[Basic, ...], gap: Expr) -> Signs:
    if gap.is_Rational:
        return sign_of(gap.p)
    if gap.is_number:
        return frozenset([1 if gap.is_extended_positive else -1 if gap.is_extended_negative else 0])
    tick()
    found = ANY
    for stated in (each for each in relations if isinstance(each, Rel)):
        for side in (1, -1):
            if (side * (stated.lhs - stated.rhs)).expand() == gap:
                found &= {side * sign for sign in RELATIONS[stated.rel_op]}
    if len(found) > 1:
        with _unless_stuck():
            names = frozenset(gap.free_symbols.union(*(each.free_symbols for each in relations)))
            forms = ((r, Reducer(r.scope(), r.values)(gap)) for r in _regions(relations, names))
            found &= {sign for r, form in forms for sign in r.facts.signs(form.cancelled())}
    return found


def by_cases(work: Callable[[Known], Expr], known: Known, index: Symbol | None = None) -> Expr:
    """One branch for each answer to an open question; with an `index`, to those that concern it."""
    try:
        return work(known)
    except Open as question:
        if index is not None and index not in question.gap.free_symbols:
            raise
        test = question.relation
    found, failure = [], None
    for relation in (test, test.negated):
        try:
            found.append((by_cases(work, known.given(relation), index), relation))
        except UndefinedError as error:
            failure = error
        except SymactError:
            if (
                known.given(relation).is_possible()
                or not known.given(relation.negated).is_possible()
            ):
                raise
            return by_cases(work, known.given(relation.negated), index)
    if failure is not None and (index is not None or not found):
        raise failure
    if failure is not None:
        return branched(*found)
    (first, _), (second, _) = found
    if first == second or (isinstance(test, Eq) and _covers(second, first, test)):
        return second
    return branched((first, test), *(second.args if second.is_Piecewise else [(second, S.true)]))


def _covers(general: Expr, special: Expr, equation: Eq) -> bool:
    """Whether the formula for unequal values is right for equal ones too."""
    gap = equation.lhs - equation.rhs
    name = next((s for s in sorted(gap.free_symbols, key=str) if gap.diff(s) in (1, -1)), None)
    if name is None or general.has(Piecewise) or special.has(Piecewise):
        return False
    at = {name: (name - gap / gap.diff(name)).expand()}
    difference = (substituted(general, at) - substituted(special, at)).replace(
        lambda part: isinstance(part, Sum) and part.limits[0][1] == part.limits[0][2],
        lambda one: substituted(one.function, {one.limits[0][0]: one.limits[0][1]}),
    )
    return bool(difference.expand() == 0)


def whole_number(value: Expr) -> Basic:
    return S(bool(value.is_Integer)) if value.is_number else whole(value)
