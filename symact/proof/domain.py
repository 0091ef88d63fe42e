"""Where a claim is made: the ranges of its variables, its givens, and what its symbols need."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

from sympy import Add, Basic, Expr, Ge, Gt, Le, Limit, Lt, Piecewise, S, Subs, Symbol, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.algebra.cases import Case
from symact.algebra.forms.form import ONE, Form
from symact.algebra.ordering.signs import NOT_NEGATIVE, NOT_POSITIVE
from symact.errors import SymactError
from symact.notation.claims import Hypotheses
from symact.notation.conditions import Alive, Anniversary, whole
from symact.notation.contracts.combination import Contract
from symact.notation.inference import needs, slack
from symact.notation.operations import below, outermost
from symact.notation.quantity import Quantity
from symact.notation.selection import attained
from symact.notation.symbols.statuses import is_status, lives
from symact.notation.variables import AGES, i
from symact.proof.defaults import Ranges
from symact.proof.regions import ANY_RATE, POSITIVE_RATE, Regions, imply, meeting, within_ranges
from symact.syntax.text import text


@dataclass(frozen=True)
class Domain:
    """What a proof assumes, a search samples and a verdict shows.

    `regions` cover every point that meets all `conditions`, and may cover more.
    """

    hypotheses: Hypotheses
    regions: Regions
    conditions: tuple[Basic, ...] = ()
    listed: tuple[Basic, ...] = ()  # those that the names of the variables do not imply

    @classmethod
    def of(cls, sides: tuple[Expr, ...], hypotheses: Hypotheses) -> "Domain":
        symbols = set().union(*(part.free_symbols for part in (*sides, *hypotheses)))
        ordered = sorted(symbols, key=lambda symbol: symbol.name)
        ranges = Ranges.of(ordered, sides, hypotheses.relations)
        domain = cls(hypotheses, within_ranges(ordered, ranges.conditions), ranges.conditions)
        if hypotheses.fractional is not None:
            for age in (symbol for symbol in ordered if symbol.name in AGES):
                domain = domain._narrowed(whole(age), hypotheses.fractional)
        for condition in hypotheses.law.conditions() if hypotheses.law else ():
            domain = domain._narrowed(condition, hypotheses.law)
        for condition in hypotheses.relations:
            domain = domain._narrowed(condition, None)
        listed = tuple(dict.fromkeys([*domain.listed, *ranges.shown]))
        given = domain = replace(domain, listed=listed)
        for condition, source in _inferred(sides, hypotheses):
            for part in given._spelled_out(condition):
                domain = domain._narrowed(part, source)
        single = len(domain.regions) == 1
        return replace(
            domain,
            regions=tuple(region.as_root() if single else region for region in domain.regions),
        )

    @property
    def allows_any_rate(self) -> bool:
        """Whether a given has replaced the default i > 0."""
        return ANY_RATE in self.conditions and POSITIVE_RATE not in self.conditions

    def _spelled_out(self, condition: Basic) -> list[Basic]:
        if isinstance(condition, Anniversary):
            durations = sorted(condition.free_symbols, key=str)
            return [whole(t) for t in durations if t != i and not self._confines(t)]
        return [] if isinstance(condition, Alive) else [condition]

    def _confines(self, duration: Symbol) -> bool:
        """Whether the givens keep a duration within one year."""
        return all(_within_a_year(region, region.values[duration]) for region in self.regions)

    def _narrowed(self, condition: Basic, source: Basic | None) -> "Domain":
        if condition in self.conditions or condition is S.true:
            return self
        if source is not None and imply(self.regions, condition):
            return replace(self, conditions=(*self.conditions, condition))
        regions = meeting(self.regions, condition)
        if not regions:
            raise SymactError(self._contradiction(condition, source))
        shown = condition if source is None else _without_minus(condition)
        listed = self.listed if shown in self.listed else (*self.listed, shown)
        return Domain(self.hypotheses, regions, (*self.conditions, condition), listed)

    def _contradiction(self, condition: Basic, source: Basic | None) -> str:
        if condition is S.false:
            return f"{text(source)} has no meaning with these arguments"
        need = text(condition) if source is None else f"{text(source)} needs {text(condition)}"
        rivals = [
            c
            for c in self.conditions
            if c.free_symbols & condition.free_symbols
            and (c in self.listed or _without_minus(c) in self.listed or len(c.free_symbols) == 1)
        ]
        if not rivals:
            return f"{need}, which is false" if source else f"the condition {need} is false"
        return f"the conditions contradict each other: {need}, but {', '.join(map(text, rivals))}"


def _without_minus(condition: Basic) -> Basic:
    """n - t >= 0 reads better as t <= n."""
    if not isinstance(condition, Ge | Gt | Le | Lt):
        return condition
    terms = Add.make_args(slack(condition))
    less = -Add(*(term for term in terms if term.could_extract_minus_sign()))
    more, strict = slack(condition) + less, isinstance(condition, Gt | Lt)
    if less.is_Number:
        return (Gt if strict else Ge)(more, less, evaluate=False)
    return (Lt if strict else Le)(less, more, evaluate=False)


def _inferred(sides: tuple[Expr, ...], hypotheses: Hypotheses) -> Iterator[tuple[Basic, Basic]]:
    law = hypotheses.law
    for side in sides:
        yield from needs(side)
        if law is not None and law.limiting_age is not oo and hypotheses.fractional is None:
            yield from ((below(attained(age), law.limiting_age), at) for age, at in lives_in(side))


def lives_in(expr: Basic, at_starts: bool = False) -> Iterator[tuple[Expr, Basic]]:
    """The ages at which a formula takes a life to be alive, outside its branches.

    An age that moves with an index is left out, or if `at_starts` taken where the range starts.
    """
    if isinstance(expr, Quantity | Contract):
        for kind, value in zip(expr.kinds.values(), expr.args, strict=True):
            if "status" in kind.description and is_status(value):
                yield from ((age, expr) for age in lives(value))
    if isinstance(expr, ExprWithLimits):
        body, index, low, _ = outermost(expr)
        for age, source in lives_in(body, at_starts):
            if index not in age.free_symbols:
                yield age, source
            elif at_starts and low.is_finite is not False:
                yield age.xreplace({index: low}), source
    elif isinstance(expr, Limit | Subs):
        gone = {expr.args[1]} if isinstance(expr, Limit) else set(expr.variables)
        inner = lives_in(expr.args[0], at_starts)
        yield from (pair for pair in inner if not pair[0].free_symbols & gone)
    elif isinstance(expr, Expr) and not isinstance(expr, Piecewise):
        for argument in expr.args:
            yield from lives_in(argument, at_starts)


def _within_a_year(region: Case, duration: Form) -> bool:
    if len(duration.atoms) != 1 or duration != Form.of(variable := next(iter(duration.atoms))):
        return True  # an equation has fixed it
    lines = (Form(known).linear_in(variable) for known in region.facts.known)
    roots = [-line[1] / line[0] for line in lines if line is not None and line[0].number]
    scope = region.scope()
    lower = [root for root in roots if scope.knows(duration - root, NOT_NEGATIVE)]
    upper = [root for root in roots if scope.knows(duration - root, NOT_POSITIVE)]
    return any(scope.knows(ONE + a - b, NOT_NEGATIVE) for a, b in product(lower, upper))
