"""What every process answers: probabilities, moments and densities, with conditions."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar

from sympy import Add, And, Basic, Eq, Expr, Function, Gt, Mul, Or, Product, S, Sum
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean
from sympy.polys.polyerrors import BasePolynomialError

from symact.errors import LimitError, SymactError, TimeLimitError, UndefinedError
from symact.limits import EVALUATE_SECONDS, time_limit, within_nesting
from symact.models.processes.known import Known, by_cases
from symact.models.processes.rules import DENSITY, Rule, Rules, Signed, both, signed, unbranched
from symact.models.processes.tidying import tidied
from symact.models.random_variables import Random, with_values
from symact.notation.claims import assumed, canonical
from symact.notation.conditional import plain, provided
from symact.notation.glyph import Glyph
from symact.notation.labels import Name
from symact.notation.named import Kind, Part, Real, is_finite
from symact.notation.operations import outermost, rebuilt
from symact.notation.substitution import substituted
from symact.notation.variables import DURATIONS, t
from symact.numeric.evaluation import read
from symact.syntax.parser import Parser, parse
from symact.syntax.text import text

Mean = Callable[..., Expr]
_MOST_TERMS = 60


class Observation(Random, hidden=True):
    """A random variable of a process, such as N(t). It knows its process, so two are never one."""

    process: Part
    letter: Name
    index: Real

    @property
    def source(self) -> Any:
        return self.process

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        return self.letter.name, [self.index], {}

    def notation(self) -> Glyph:
        return Glyph(self.letter.name, inside=(self.index,))


def _telling(conditions: Iterable[Basic]) -> list[Basic]:
    """Without those that only reserve a name."""
    return [c for c in conditions if c is not S.true and not (c.is_Relational and c.lhs == c.rhs)]


class Process:
    """Events and formulas are text, or SymPy objects made from the process's variables."""

    letters: ClassVar[str]  # the names of its random variables
    continuous: ClassVar[str] = ""  # those among them that have a density

    def _expected(self, value: Expr, rules: Rules, known: Known) -> Expr:
        """The expected value of `value` where all `rules` hold, and 0 elsewhere."""
        raise NotImplementedError

    def _ranges(self, variable: Expr) -> list[Basic]:
        """What it takes for `variable` to exist."""
        raise NotImplementedError

    def _parameter_ranges(self) -> list[Basic]:
        return []

    def probability(self, event: Any, given: Any = None) -> Expr:
        """The probability of an event. `given` holds events, and conditions such as "s <= t"."""
        wanted = And(*self._events(event))
        return self._answer(lambda mean: mean(S.One, signed(wanted)), [wanted], given)

    def mean(self, formula: Any, given: Any = None) -> Expr:
        """The expected value of a formula in the random variables."""
        value = self._formula(formula)
        return self._answer(lambda mean: mean(value), [value], given)

    def variance(self, formula: Any, given: Any = None) -> Expr:
        return self.covariance(formula, formula, given)

    def covariance(self, first: Any, second: Any, given: Any = None) -> Expr:
        a, b = self._formula(first), self._formula(second)
        return self._answer(lambda mean: mean(a * b) - mean(a) * mean(b), [a, b], given)

    def density(self, formula: Any, at: Any = t, given: Any = None) -> Expr:
        """The density of a formula in continuous variables, by default at t above 0.

        A list of formulas, with a list of places, gives their joint density.

        >>> from symact import PoissonProcess
        >>> PoissonProcess("r").density(["S(1)", "S(2)"], ["s", "u"], "N(t) == 2, s < u < t")
        2/t**2
        """
        values, places = list(map(self._formula, _listed(formula))), list(map(read, _listed(at)))
        if not values or len(values) != len(places):
            raise SymactError('a joint density needs a place for each formula, as in at=["s", "t"]')
        for value in values:
            if not self._is_continuous(value):
                raise SymactError(f"{text(value)} takes separate values, so ask for a probability")
        pins = tuple(Rule(value - at, DENSITY) for value, at in zip(values, places, strict=True))
        positive = [Gt(at, 0) for at in places if getattr(at, "name", "") in DURATIONS]
        asked = [*values, *places]
        return self._answer(lambda mean: mean(S.One, [(1, pins)]), asked, given, *positive)

    def expectation(self, formula: Expr, t: Expr) -> Expr:
        """For `mean`, `variance` and `probability` as symbols."""
        if t != 0:
            raise SymactError("a process takes no t=; condition with the method mean(..., given=)")
        return canonical(plain(self.mean(formula)))

    def conditions_of(self, formulas: Basic) -> list[Basic]:
        own = self._observed(self._own(formulas))
        ranges = (c for each in sorted(own, key=str) for c in self._require(each))
        return _telling([*ranges, *self._parameter_ranges()])

    def _variable(self, letter: str, index: Any) -> Expr:
        self._require(Function(letter)(self._own(read(index))))
        return Observation(self, letter, read(index))

    def _observed(self, expr: Basic, letters: str = "") -> set[Expr]:
        return {c for c in expr.atoms(AppliedUndef) if c.name in tuple(letters or self.letters)}

    def _is_random(self, expr: Basic) -> bool:
        return bool(self._observed(expr))

    def _is_continuous(self, expr: Basic) -> bool:
        return bool(self.continuous and self._observed(expr, self.continuous))

    def _require(self, variable: Expr) -> list[Basic]:
        if len(variable.args) != 1 or variable.args[0].is_infinite:
            raise SymactError(f"{text(variable)} needs one finite argument")
        ranges = self._ranges(variable)
        if S.false in ranges:
            raise SymactError(f"the process has no {text(variable)}")
        return [c for c in ranges if c is not S.true and not self._is_random(c)]

    def _own(self, expr: Basic) -> Basic:
        """With each variable as a plain function of its index, as text gives it."""

        def as_function(variable: Random) -> Expr:
            if variable.source != self:
                raise SymactError(f"{text(variable)} belongs to another process")
            return Function(variable.letter.name)(with_values(variable.index, as_function))

        return self._written_out(with_values(canonical(expr), as_function))

    def _written_out(self, expr: Basic) -> Basic:
        """A variable of the process whose time is an index is many variables."""
        if not self._is_random(expr):
            return expr
        expr = rebuilt(expr, list(map(self._written_out, expr.args)))
        indices = {*getattr(expr, "bound_symbols", ()), *getattr(expr, "variables", ())}
        if not any(indices & each.free_symbols for each in self._observed(expr)):
            return expr
        if isinstance(expr, Sum | Product):
            body, index, low, high = outermost(expr)
            if (count := high - low + 1).is_Integer and count <= _MOST_TERMS:
                terms = (substituted(body, {index: low + n}) for n in range(count))
                return self._written_out((Add if isinstance(expr, Sum) else Mul)(*terms))
        raise SymactError(
            f"in {text(expr)}, the time of a random variable runs over a range; "
            f"only a sum or a product of up to {_MOST_TERMS} terms may do that"
        )

    def _formula(self, given: Any) -> Expr:
        return self._own(read(parse(given, self.letters) if isinstance(given, str) else given))

    def _level(self, value: Any) -> Expr:
        return read(value)

    def _events(self, given: Any) -> list[Basic]:
        """Text, a relation, a mapping from times to values, or a list of those."""
        if isinstance(given, str):
            parser = Parser(given, self.letters)
            given = parser.conditions()
            parser.finish()
        if isinstance(given, Mapping):
            return [self._takes(time, values) for time, values in given.items()]
        if isinstance(given, And):
            given = given.args
        if isinstance(given, Iterable):
            return [event for each in given for event in self._events(each)]
        if isinstance(given, bool) or not isinstance(given, Boolean) or isinstance(given, Expr):
            raise SymactError(
                f"{given!r} is no event. In Python, == compares at once: write text or Eq(a, b)"
            )
        return [self._own(given), *assumed(given)]

    def _takes(self, time: Any, values: Any) -> Basic:
        several = values if isinstance(values, list | tuple | set | range) else [values]
        variable = Function(self.letters[0])(read(time))
        return Or(*(Eq(variable, self._level(value), evaluate=False) for value in several))

    def _answer(
        self, work: Callable[[Mean], Expr], asked: list[Basic], given: Any, *facts: Basic
    ) -> Expr:
        stated = [] if given is None else self._events(given)
        events = [each for each in dict.fromkeys(stated) if self._is_random(each)]
        variables = sorted(set().union(*map(self._observed, [*asked, *events])), key=str)
        ranges = [
            *(c for each in variables for c in self._require(each)),
            *self._parameter_ranges(),
        ]
        relations = dict.fromkeys([*(c for c in stated if c not in events), *facts, *ranges])
        names = set().union(*(part.free_symbols for part in (*asked, *stated, *relations)))
        known = Known(tuple(relations), frozenset(names))
        try:
            with time_limit(EVALUATE_SECONDS), within_nesting():
                known.require_possible()
                found = by_cases(lambda case: tidied(work(self._given(asked, events, case))), known)
        except TimeLimitError:
            raise LimitError(f"no answer within {EVALUATE_SECONDS:g} s") from None
        except BasePolynomialError:
            raise SymactError("no formula was found; give the parameters as numbers") from None
        if found.has(S.NaN, S.ComplexInfinity):
            raise UndefinedError("the formula has no value for some outcome; use a Piecewise")
        return provided(found, _telling(relations))

    def _given(self, asked: list[Basic], events: list[Basic], known: Known) -> Mean:
        condition = signed(S.true)
        for event in events:
            is_sharp = isinstance(event, Eq) and self._is_continuous(event)
            sharp: Signed = [(1, (Rule(event.lhs - event.rhs, DENSITY),))] if is_sharp else []
            condition = both(condition, sharp or signed(event))
        weight = self._weighted(S.One, condition, known)
        if weight == 0 or (weight.is_number and weight.expand() == 0):
            raise UndefinedError("the condition has probability 0")

        def mean(value: Expr, event: Signed | None = None) -> Expr:
            within = condition if event is None else both(event, condition)
            return tidied(self._weighted(value, within, known) / weight)

        return mean

    def _weighted(self, value: Expr, event: Signed, known: Known) -> Expr:
        return Add(
            *(
                sign * other * self._expected(branch, within, known)
                for sign, rules in event
                for other, branch, within in unbranched(value, rules, self._is_random)
            )
        )


def _listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, list | tuple) else [given]


def parameter(description: str, ranges: Callable[[Expr], list[Basic]]) -> Kind:
    """A number or a formula, which is refused at once if it lies outside its ranges."""
    return Kind(
        description, lambda value: is_finite(value) and S.false not in ranges(value), read=read
    )
