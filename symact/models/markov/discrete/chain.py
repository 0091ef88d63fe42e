"""The Markov chain as users meet it."""

from collections.abc import Iterable
from typing import Any

from sympy import Basic, Expr, Matrix, S
from sympy.core.function import AppliedUndef

from symact.errors import SymactError
from symact.models.markov.discrete.conversion import converted
from symact.models.markov.discrete.hitting import hitting_probabilities, stationary_probabilities
from symact.models.markov.discrete.paths import Paths
from symact.models.markov.discrete.probabilities import step_probability
from symact.notation.conditional import provided
from symact.notation.conditions import TIME
from symact.notation.nodes.steps import Stepped
from symact.notation.operations import above
from symact.notation.quantity import Quantity
from symact.numeric.evaluation import read


class MarkovChain(Paths):
    """A chain in whole steps: one matrix, a list with one for each step, or a mapping by pairs.

    Entries are numbers or formulas in the time t at which the step starts. A mapping is declared
    as for `MultiState`, and staying takes what is left of a row. Dated matrices begin at the time
    `first`, which is also that of `initial`, and `later` follows them for ever.

    >>> chain = MarkovChain([[0.5, 0.5], [0.3, 0.7]], initial=[1, 0])
    >>> chain.matrix(2)
    Matrix([
    [ 2/5,   3/5],
    [9/25, 16/25]])
    >>> chain.probability("X(1) == 1", given="X(2) == 0")
    3/8
    """

    @classmethod
    def of(cls, model: Any, other: Any = None) -> "MarkovChain":
        """The yearly chain of a life, with any causes of exit, of two lives, or of a `MultiState`.

        >>> from symact import check, n, p, transition, x
        >>> check(transition(MarkovChain.of(x), "alive", "alive", n), p(x, n)).verdict
        'proved'
        """
        return cls.of_fields(*converted(model, other))

    def transition_probability(self, at: Any) -> Expr:
        return step_probability(at)

    def computed_probability(self, at: Any) -> Expr:
        return Stepped(self.transitions, at.a, at.b, at.s, at.t)

    def _matrix(self, rows: Iterable[Iterable[Any]]) -> Matrix:
        """Its entries hold only where those of the chain are probabilities."""
        return Matrix([[provided(S(entry), self.conditions()) for entry in row] for row in rows])

    def matrix(self, s: Any, t: Any = None) -> Matrix:
        """The probabilities from time s to time t. With one time, s is the first."""
        start, end = self._times(*((self.first, s) if t is None else (s, t)))
        rows = [self.moved({a: S.One}, start, end) for a in self.states]
        return self._matrix([[row.get(b, 0) for b in self.states] for row in rows])

    def distribution(self, t: Any) -> Matrix:
        """The probabilities of the states at time t, as a row."""
        found = self.moved(self._opening(), *self._times(self.first, t))
        return self._matrix([[found.get(b, 0) for b in self.states]])

    def _times(self, s: Any, t: Any) -> tuple[Expr, Expr]:
        start, end = read(s), read(t)
        if any(time.is_number and not time.is_Integer for time in (start, end)):
            raise SymactError(f"the times of a chain are whole numbers, unlike {s} and {t}")
        if (end - start).is_negative or (start - self.first).is_negative:
            raise SymactError(f"the times need {self.first} <= s <= t, unlike {s} and {t}")
        return start, end

    def hitting(self, targets: Any, start: Any = None) -> Expr:
        """The probability ever to be in one of `targets`, from the state `start` or from `initial`.

        It is the minimal solution of h = Q h with h = 1 on the targets. A symbolic entry is
        taken to be above 0.

        >>> MarkovChain({(1, 0): "a", (1, 2): "b"}).hitting(2, start=1)
        b/(a + b)
        """
        several = targets if isinstance(targets, list | tuple | set | range) else [targets]
        vector = self._opening() if start is None else {self.state(start): S.One}
        found = hitting_probabilities(self, set(map(self.state, several)), vector)
        return provided(found, self._if_possible())

    def stationary(self) -> Matrix:
        """The one distribution that a step leaves as it is.

        >>> MarkovChain({(0, 1): "a", (1, 0): "b"}).stationary()
        Matrix([[b/(a + b), a/(a + b)]])
        """
        return self._matrix([stationary_probabilities(self)])

    def _if_possible(self) -> list[Basic]:
        """Which states can be reached was worked out with each symbolic move above 0."""
        moves = (c for a, row in self.tables[-1].items() for b, c in row.items() if a != b)
        symbolic = (c for c in moves if c.free_symbols and not c.has(TIME, Quantity, AppliedUndef))
        return [*self.conditions(), *(above(c, 0) for c in symbolic)]
