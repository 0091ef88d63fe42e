"""From a formula to its normal form."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import sympy
from sympy import Basic, Dummy, Expr, S, oo
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef

from symact.algebra.calculus import asymptotic, integrals, series
from symact.algebra.calculus.derivative import derivative
from symact.algebra.calculus.growth import Diverges
from symact.algebra.calculus.linking import linked
from symact.algebra.calculus.ranges import Range, total
from symact.algebra.calculus.regularity import require_smooth
from symact.algebra.forms.atoms import Apply, Role, Variable, exp, is_survival
from symact.algebra.forms.form import ONE, Form
from symact.algebra.markov import flows, probabilities
from symact.algebra.ordering.signs import NOT_NEGATIVE, POSITIVE, RELATIONS
from symact.algebra.outcomes import Dead, Stuck, Undefined
from symact.algebra.reducing import Mortality as Mortality
from symact.algebra.rules import Rule
from symact.algebra.scope import Scope, innermost
from symact.algebra.survival import Survival
from symact.limits import tick
from symact.notation.clock import Foldable, Markov
from symact.notation.nodes.lookup import Lookup
from symact.notation.nodes.recursion import Recursion
from symact.notation.operations import integral, last_derivative, outermost
from symact.notation.quantity import Quantity
from symact.notation.selection import attained, entry_of
from symact.notation.symbols.survival import lx, lx_prime
from symact.notation.variables import RateAlias, delta, i, v
from symact.syntax.text import text

_LOG_PI = Variable("log pi", sympy.log(sympy.pi))  # all that a proof knows of pi is its sign
_U = Dummy("u")
_ANY = Mortality()


@dataclass(frozen=True)
class Result:
    form: Form
    rules: tuple[Rule, ...]


@dataclass
class Reducer:
    """Reduces formulas in one scope. `values` adds to, or hides, those of `outer`."""

    scope: Scope
    values: dict[Basic, Form]
    mortality: Mortality = _ANY
    outer: "Reducer | None" = None
    in_range: bool = False
    results: dict[Basic, Result] = field(default_factory=dict)

    def inner(self, scope: Scope, values: dict[Basic, Form], in_range: bool = False) -> "Reducer":
        return Reducer(scope, values, self.mortality, self, self.in_range or in_range)

    @staticmethod
    def anew(scope: Scope, values: dict[Basic, Form], mortality: Mortality = _ANY) -> "Reducer":
        return Reducer(scope, values, mortality)

    @property
    def root(self) -> "Reducer":
        return self if self.outer is None else self.outer.root

    def __call__(self, expr: Basic) -> Form:
        if expr.is_Rational:
            return Form.of(Fraction(expr.p, expr.q) if expr.q != 1 else expr.p)
        if expr.is_Symbol:
            return self.values[expr] if expr in self.values or not self.outer else self.outer(expr)
        ledger = self.scope.ledger
        if expr in self.results:
            return self.results[expr].form
        tick()
        if self.outer and isinstance(expr, Quantity) and expr.free_symbols.isdisjoint(self.values):
            return self.outer(expr)
        rules = len(ledger.rules)
        form = self._reduce(expr)
        used = tuple(dict.fromkeys(ledger.rules[rules:]))
        self.results[expr] = Result(form, used)
        return form

    def _reduce(self, expr: Any) -> Form:
        if isinstance(expr, lx | lx_prime):
            return self._of_lives(expr)
        if self.mortality.as_probabilities and isinstance(expr, Markov):
            return probabilities.probability(self, expr)
        if self.mortality.as_probabilities and isinstance(expr, Foldable) and not expr.rank:
            return probabilities.intensity(self, expr)
        if isinstance(expr, Markov) and getattr(expr, "is_continuous", True):
            return flows.probability(self, expr)
        if isinstance(expr, Foldable) and (atom := flows.folded(self, expr)) is not None:
            return atom
        if isinstance(expr, Quantity) and expr.defined != expr:
            return self(expr.defined)
        if isinstance(expr, AppliedUndef | Quantity):
            name = type(expr).__name__
            return Form.of(Apply(name, Role.FUNCTION, tuple(map(self, expr.args))))
        if isinstance(expr, RateAlias):
            return self(expr.in_terms_of(i))
        if isinstance(expr, ExprWithLimits):
            return self._over_range(expr)
        if type(expr) not in RULES:
            raise Stuck(f"no rule is known for {text(expr)}")
        return RULES[type(expr)](self, expr)

    def holds(self, condition: Any) -> bool:
        if condition is S.true or condition is S.false:
            return bool(condition)
        if isinstance(condition, sympy.And | sympy.Or):
            return (all if isinstance(condition, sympy.And) else any)(
                map(self.holds, condition.args)
            )
        if not isinstance(condition, sympy.Rel):
            raise Stuck(f"no rule is known for {text(condition)}")
        left, right = ((side is oo) - (side is -oo) for side in condition.args)
        gap = Form.of(left - right) if left or right else self(condition.lhs) - self(condition.rhs)
        return self.scope.decide(linked(self.scope, gap), RELATIONS[condition.rel_op])

    def _product(self, expr: Expr) -> Form:
        """Inside a range, a factor that is 0 excuses one about a life that nobody reaches."""
        product, dead = ONE, None
        for factor in expr.args:
            try:
                product *= self(factor)
            except Dead as error:
                dead = error
        if dead is not None and (product or not self.in_range):
            raise dead
        return product

    def _power(self, expr: Expr) -> Form:
        base = linked(self.scope, self(expr.base))
        if not base and isinstance(expr.base, lx) and expr.exp.is_negative:
            raise Dead(f"nobody is alive at age {text(expr.base.args[0])}")
        return self.scope.power(base, self(expr.exp))

    def _extreme(self, expr: Expr) -> Form:
        side = 1 if isinstance(expr, sympy.Max) else -1
        best, *others = (self(value) for value in expr.args if value != -side * oo)
        for other in others:
            gap = linked(self.scope, (other - best) * side)
            if self.scope.knows(gap, NOT_NEGATIVE) or self.scope.decide(gap, POSITIVE):
                best = other
        return best

    def _absolute(self, expr: Expr) -> Form:
        value = linked(self.scope, self(expr.args[0]))
        keep = not self.scope.knows(-value, NOT_NEGATIVE) and self.scope.decide(value, NOT_NEGATIVE)
        return value if keep else -value

    def _branch(self, expr: Expr) -> Form:
        for value, condition in expr.args:
            if self.holds(condition):
                return self(value)
        raise Undefined("no branch of a Piecewise applies")

    def _substitution(self, expr: Expr) -> Form:
        if any(isinstance(variable, RateAlias) for variable in expr.variables):
            raise Stuck(f"no rule is known for {text(expr)}")
        values = dict(zip(expr.variables, map(self, expr.point), strict=True))
        return self.inner(self.scope, values)(expr.expr)

    def _over_range(self, expr: Expr) -> Form:
        body, index, low, high = outermost(expr)
        if low.is_infinite or high is -oo:
            raise Stuck("a range that starts at infinity")
        discrete, product = not isinstance(expr, sympy.Integral), isinstance(expr, sympy.Product)
        closed = series.summed(self, body, index, low, high) if discrete and not product else None
        if closed is not None:
            return closed

        def term(scope: Scope, place: Form) -> Form:
            value = self.inner(scope, {index: place}, in_range=True)(body)
            return scope.log_of_factor(value) if product else value

        span = Range(term, self(low), None if high is oo else self(high) + int(discrete), discrete)
        try:
            value = total(self.scope, span)
        except Diverges:
            if product:
                raise Stuck("an infinite product") from None
            raise Diverges(f"{text(expr)} diverges") from None
        if product:
            self.scope.use(Rule.PRODUCT)
        return exp(linked(self.scope, value)) if product else value

    def _derivative(self, expr: Expr) -> Form:
        body, variable = last_derivative(expr)
        self.scope.use(Rule.DIFFERENTIATE)
        if variable.free_symbols.isdisjoint(body.free_symbols):
            return self(body) * 0
        if variable != i and not isinstance(variable, RateAlias):
            return self._from_right(
                lambda s, by: self.inner(s, {variable: self(variable) + by})(body)
            )
        side = -1 if variable == v else 1  # v rises as the force of interest falls

        def moved(scope: Scope, by: Form) -> Form:
            return self.inner(scope, {i: (self(i) + 1) * exp(by * side) - 1})(body)

        return self._from_right(moved) * side * self(1 / variable.diff(delta))

    def _from_right(self, moved: Callable[[Scope, Form], Form]) -> Form:
        """The derivative at 0 of `moved`, from the formula that holds just above 0.

        Where that formula jumps at 0 there is no derivative, and so nothing to prove.
        """
        scope, nudge = self.scope.with_nudge()
        try:
            value = moved(scope, Form.of(nudge))
        except Undefined as error:
            raise Stuck(f"a derivative of a formula without a value: {error}") from None
        require_smooth(self, scope, value.within, nudge, order=1)
        change = derivative(scope, value, nudge)
        rates = (a for a in change.within if isinstance(a, flows.Folded) or is_survival(a, 1))
        require_smooth(self, scope, rates, nudge, order=0)  # as the forward equations bring in
        return integrals.at_zero(self.scope, change, nudge)

    def _of_lives(self, symbol: Expr) -> Form:
        entry = entry_of(symbol.args[0])
        age, entries = self(attained(symbol.args[0])), () if entry is None else (self(entry),)
        if any(map(innermost, entries)):
            raise Stuck("an age at selection that moves")

        def survivors(scope: Scope, by: Form) -> Form:
            return Survival(self.inner(scope, {}), entries).at(age + by)

        if isinstance(symbol, lx):
            return Survival(self, entries).at(age)
        if self.mortality.law is None and self.mortality.fractional is None:
            force = Apply("lx", Role.SURVIVAL, (age, *entries)).with_orders(1)
            if not self.scope.level and not self.scope.ledger.open_ranges:
                self.scope.ledger.forces.add(force)
            return Form.of(force)
        return self._from_right(survivors)

    def _recursion(self, expr: Expr) -> Form:
        steps, unknowns, k, starts, count, place = expr.args
        number = self(count).cancelled().number
        if number is None or number < 0 or number != int(number):
            raise Stuck("a recursion without a closed form, for a number of steps that is unknown")
        values = list(map(self, starts))
        for step in range(1, int(number) + 1):
            known = dict(zip(unknowns, values, strict=True)) | {k: Form.of(step)}
            values = list(map(self.inner(self.scope, known), steps))
        return values[int(place)]

    def _looked_up(self, expr: Expr) -> Form:
        numbers, place = expr.args[0], self(expr.args[1]).cancelled().number
        if place is None:
            raise Stuck("an entry of a table at an age that is no number")
        if (value := numbers.at(place)) is None:
            raise Undefined(numbers.missing)
        return Form.of(value)


def _of_one(rule: Callable[[Scope, Form], Form]) -> Callable[[Reducer, Any], Form]:
    return lambda reduce, expr: rule(reduce.scope, linked(reduce.scope, reduce(expr.args[0])))


RULES: dict[type, Callable[[Reducer, Any], Form]] = {
    sympy.Add: lambda reduce, expr: Form.total(map(reduce, expr.args)),
    sympy.Mul: Reducer._product,
    sympy.Pow: Reducer._power,
    sympy.exp: _of_one(lambda scope, form: exp(form)),
    type(S.Exp1): lambda reduce, expr: exp(ONE),
    type(S.Pi): lambda reduce, expr: exp(Form.of(_LOG_PI)),
    sympy.erf: lambda reduce, expr: reduce(
        2 / sympy.sqrt(S.Pi) * integral(sympy.exp(-(_U**2)), _U, S.Zero, expr.args[0])
    ),
    Lookup: Reducer._looked_up,
    Recursion: Reducer._recursion,
    sympy.log: _of_one(Scope.log),
    sympy.floor: _of_one(Scope.floor),
    sympy.ceiling: _of_one(Scope.ceiling),
    sympy.binomial: series.binomial,
    sympy.Abs: Reducer._absolute,
    sympy.Min: Reducer._extreme,
    sympy.Max: Reducer._extreme,
    sympy.Piecewise: Reducer._branch,
    sympy.Limit: asymptotic.limit,
    sympy.Subs: Reducer._substitution,
    sympy.Derivative: Reducer._derivative,
}
