"""The Poisson process. All that is assumed of it: independent increments with Poisson's law."""

from functools import partial
from itertools import pairwise
from typing import Annotated, Any

from sympy import Abs, Basic, Expr, Function, Ge, Gt, S, oo
from sympy.core.function import AppliedUndef

from symact.errors import SymactError
from symact.models.processes.counts import as_increments, poisson
from symact.models.processes.integration import integrated
from symact.models.processes.known import Known, whole_number
from symact.models.processes.process import Process, parameter
from symact.models.processes.rules import DENSITY, Rule, Rules, in_echelon, line, open_rules
from symact.notation.named import Named
from symact.notation.operations import replaced
from symact.notation.variables import DURATIONS
from symact.syntax.text import text

_N, _S, _T = map(Function, "NST")


class PoissonProcess(Named, Process, hidden=True):
    """Events at a constant `rate`: N(t) of them by time t, the n-th at S(n), after a wait T(n).

    P(N(t) - N(s) = k) = exp(-m) m^k/k! with m = rate (t - s), independently of the past.

    >>> claims = PoissonProcess(3)
    >>> claims.probability("N(5) == 7", given="N(3) == 2")
    324*exp(-6)/5
    >>> claims.mean("S(3)", given="N(4) == 1")
    14/3
    >>> PoissonProcess("r").covariance("N(s)", "N(t)", given="s <= t")
    r*s
    """

    rate: Annotated[Any, parameter("above 0", lambda rate: [Gt(rate, 0)])]

    letters = "NST"
    continuous = "ST"

    def validate(self) -> None:
        if {name.name for name in self.rate.free_symbols} & DURATIONS:
            raise SymactError(f"the rate of a Poisson process is constant, unlike {self.rate}")

    def __call__(self, time: Any) -> Expr:
        """N(time), the number of events so far."""
        return self._variable("N", time)

    def arrival(self, n: Any) -> Expr:
        """S(n), the time of the n-th event."""
        return self._variable("S", n)

    def wait(self, n: Any) -> Expr:
        """T(n), the time between the n-th event and the one before it."""
        return self._variable("T", n)

    def _parameter_ranges(self) -> list[Basic]:
        return [Gt(self.rate, 0)]

    def _ranges(self, variable: Expr) -> list[Basic]:
        (index,) = variable.args
        if variable.name == "N":
            return [Ge(index, 0)]
        if self._is_random(index):
            raise SymactError(f"the number of the event in {text(variable)} must not be random")
        return [whole_number(index), Ge(index, int(variable.name == "T"))]

    def _expected(self, value: Expr, rules: Rules, known: Known) -> Expr:
        def plain(form: Expr) -> Expr:
            form = form.replace(_T, lambda n: _S(n) - _S(n - 1))
            return form.replace(_S, lambda n: S.Zero if known.holds(n, "==") else _S(n))

        value, rules = plain(value), tuple(rule.changed(plain) for rule in rules)
        left = open_rules(self._in_echelon(rules, known), self._is_random, known)
        if left is None or value == 0:
            return S.Zero
        for rule in (rule for rule in left if rule.relation == DENSITY):
            if (bound := self._bound_on_arrival(rule, known)) is not None:
                arrival, coefficient, time = bound
                rest = tuple(other for other in left if other is not rule)
                if not known.holds(time, ">"):
                    return S.Zero
                return self._pinned(arrival, time, value, rest, known) / Abs(coefficient)
        tangled = [value, *(r.form for r in left if self._bound_on_arrival(r, known) is None)]
        if arrivals := set().union(*(self._observed(form, "S") for form in tangled)):
            first = _S(known.in_order({arrival.args[0] for arrival in arrivals})[0])
            return integrated(
                lambda time, inner: self._pinned(first, time, value, left, inner), S.Zero, oo, known
            )
        return self._by_counts(value, tuple(self._on_counts(r, known) for r in left), known)

    def _in_echelon(self, rules: Rules, known: Known) -> Rules:
        """Arrivals whose numbers turn out equal are one variable in a density."""
        forms = [rule.form for rule in rules if rule.relation == DENSITY]
        numbers = known.in_order({each.args[0] for f in forms for each in self._observed(f, "S")})
        for early, late in reversed(list(pairwise(numbers))):
            if known.holds(early, "==", late):
                same = partial(replaced, values={_S(late): _S(early)})
                rules = tuple(rule.changed(same) for rule in rules)
        return in_echelon(rules, map(_S, numbers), self._is_random, known)

    def _bound_on_arrival(self, rule: Rule, known: Known) -> tuple[Expr, Expr, Expr] | None:
        """If a rule compares one arrival with a fixed time: it, its coefficient, the time."""
        variables = self._observed(rule.form)
        if len(variables) != 1 or (arrival := variables.pop()).name != "S":
            return None
        coefficient, rest = line(rule.form, arrival, self._is_random)
        return (
            None
            if known.holds(coefficient, "==")
            else (arrival, coefficient, (-rest / coefficient).expand())
        )

    def _on_counts(self, rule: Rule, known: Known) -> Rule:
        """S(n) <= t is the event N(t) >= n."""
        if (bound := self._bound_on_arrival(rule, known)) is None:
            if rule.relation == DENSITY:
                raise SymactError("this formula has no density: it depends on counts alone")
            return rule
        arrival, coefficient, time = bound
        if rule.relation == "==":
            return Rule(S.One, "==")
        count = S.Zero if known.is_before(time, S.Zero) else _N(time)
        if known.holds(coefficient, ">"):
            return Rule(arrival.args[0] - 1 - count, ">=")
        return Rule(count - arrival.args[0], ">=")

    def _pinned(self, arrival: Expr, time: Expr, value: Expr, rules: Rules, known: Known) -> Expr:
        """The density of an arrival at `time`, times the expected value if it is there.

        Without that one event the process is Poisson again, and has n - 1 events before it.
        """
        (n,) = arrival.args

        def without(call: Expr) -> Expr:
            (index,) = call.args
            if call.name == "N":
                return call + int(known.holds(index, ">=", time))
            if known.holds(index, "==", n):
                return time
            return call if known.holds(index, "<", n) else _S(index - 1)

        def changed(form: Expr) -> Expr:
            for letter in "SN":  # a count may be taken at the time of an arrival
                form = form.replace(
                    lambda e: isinstance(e, AppliedUndef) and e.name == letter,  # noqa: B023
                    without,
                )
            return form

        kept = (*(rule.changed(changed) for rule in rules), Rule(_N(time) - n + 1, "=="))
        return self.rate * self._expected(changed(value), kept, known)

    def _by_counts(self, value: Expr, rules: Rules, known: Known) -> Expr:
        observed = set().union(*map(self._observed, (value, *(rule.form for rule in rules))))
        for each in observed:
            if self._is_random(each.args[0]) or not known.holds(each.args[0], ">="):
                raise SymactError(f"the time of {text(each)} may be below 0, or is a count")
        return as_increments(value, rules, observed, known, lambda t: poisson(self.rate * t))
