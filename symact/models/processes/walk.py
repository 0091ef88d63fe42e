"""The simple random walk, and the gambler's ruin."""

from typing import Annotated, Any

from sympy import Basic, Expr, Ge, Gt, Le, S, binomial, oo

from symact.errors import SymactError
from symact.models.processes.counts import Count, as_increments
from symact.models.processes.known import Known, by_cases, whole_number
from symact.models.processes.process import Process, parameter
from symact.models.processes.rules import Rules
from symact.notation.conditional import provided
from symact.notation.named import Named
from symact.numeric.evaluation import read
from symact.syntax.mathematics import power
from symact.syntax.text import text


def _probability_range(p: Expr) -> list[Basic]:
    return [Ge(p, 0), Le(p, 1)]


class RandomWalk(Named, Process, hidden=True):
    """X(n) after n independent steps from `start`: up by `step` with probability p, otherwise down.

    >>> walk = RandomWalk("p")
    >>> walk.probability("X(3) == -1, X(6) == 2")
    3*p**4*(1 - p)**2
    >>> walk.covariance("X(m)", "X(n)", given="m <= n")
    4*m*p*(1 - p)
    >>> RandomWalk(0.5, start="k").hitting("n", before=0, given="k <= n")
    k/n
    """

    p: Annotated[Any, parameter("from 0 to 1", _probability_range)]
    start: Annotated[Any, parameter("finite", lambda start: [])] = 0
    step: Annotated[Any, parameter("above 0", lambda step: [Gt(step, 0)])] = 1

    letters = "X"

    def __call__(self, n: Any) -> Expr:
        """X(n), the position after n steps."""
        return self._variable("X", n)

    def _parameter_ranges(self) -> list[Basic]:
        return [
            *_probability_range(self.p),
            Gt(self.step, 0),
            Ge(self.start, self.start, evaluate=False),
        ]

    def _ranges(self, variable: Expr) -> list[Basic]:
        if self._is_random(variable.args[0]):
            raise SymactError(f"the time of {text(variable)} must not be random")
        return [whole_number(variable.args[0]), Ge(variable.args[0], 0)]

    def _expected(self, value: Expr, rules: Rules, known: Known) -> Expr:
        p = self.p

        def rises(n: Expr) -> Count:
            return Count(
                lambda k: binomial(n, k) * p**k * (1 - p) ** (n - k),
                lambda z: (1 - p + p * z) ** n,
                n,
            )

        def position(n: Expr, ups: Expr) -> Expr:
            return self.start + self.step * (2 * ups - n)

        observed = set().union(*map(self._observed, (value, *(rule.form for rule in rules))))
        return as_increments(value, rules, observed, known, rises, position)

    def hitting(self, level: Any, before: Any = None, given: Any = None) -> Expr:
        """The probability ever to reach `level`, or to reach it `before` a level on the other side.

        Without `before` the opponent has no limit. A symbolic p lies strictly between 0 and 1.

        >>> RandomWalk("p", start="k").hitting(0, given="p > 1/2")
        ((1 - p)/p)**k
        """
        ends = [read(level), None if before is None else read(before)]
        ends[1] = None if ends[1] is not None and ends[1].is_infinite else ends[1]
        near, far = (end if end is None else self._steps_to(end) for end in ends)
        stated = [] if given is None else self._events(given)
        if any(map(self._is_random, stated)):
            raise SymactError("`given` may only relate variables here; the walk is at its start")
        inside = [] if self.p.is_number else [Gt(self.p, 0), Gt(1, self.p)]
        if far is not None and not (far - near).is_number:
            inside.append(Gt((far - near) ** 2, 0, evaluate=False))
        found = by_cases(lambda case: self._reaches(near, far, case), Known((*stated, *inside)))
        on_steps = (whole_number(end) for end in (near, far) if end is not None)
        return provided(found, [*on_steps, *stated, *inside, Gt(self.step, 0)])

    def _steps_to(self, level: Expr) -> Expr:
        steps = ((level - self.start) / self.step).expand()
        if level.is_infinite or whole_number(steps) is S.false:
            raise SymactError(f"{text(level)} is not a whole number of steps from the start")
        return steps

    def _reaches(self, near: Expr, far: Expr | None, known: Known) -> Expr:
        """First-step analysis makes each rise of the probability `odds` times the one before it."""
        if far is not None and far == near:
            raise SymactError("the two levels must differ")
        is_up = known.is_before(S.Zero, near) if far is None else known.is_before(far, near)
        ahead, towards = (near, self.p) if is_up else (-near, 1 - self.p)
        behind = oo if far is None else -far if is_up else far
        if known.surely(ahead, "=="):
            return S.One
        if known.surely(ahead, "<") or known.surely(behind, "<"):
            if far is not None and not known.surely(behind, "<"):  # `level` lies on the way
                return self._reaches(near, None, known)
            return S.Zero
        if not (known.holds(ahead, ">=") and known.holds(behind, ">=")):
            return self._reaches(near, far, known)
        if towards == 0:
            return S.Zero
        odds = (1 - towards) / towards
        if far is None:  # the minimal solution, and the limit as the other level recedes
            return (
                power(1 / odds, ahead)
                if known.holds(self.p, "<" if is_up else ">", S.Half)
                else S.One
            )
        if known.holds(self.p, "==", S.Half):
            return behind / (ahead + behind)
        return (1 - power(odds, behind)) / (1 - power(odds, ahead + behind))
