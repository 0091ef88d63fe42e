"""Values that follow from those of the step before."""

from collections.abc import Callable, Sequence

from sympy import Basic, Dummy, Expr, S, Tuple

from symact.notation.inference import symbolic_coefficient
from symact.notation.operations import replaced, summed
from symact.notation.variables import fresh

Step = Callable[[Sequence[Expr], Expr], Sequence[Expr]]  # from the values before step k, and k


class Recursion(Expr):
    """Recursion(steps, unknowns, k, starts, count, place): one of the values after `count` steps.

    Step k, for k = 1, 2, ..., turns the `unknowns` into the formulas `steps`.
    """

    is_commutative = True
    is_number = False

    @classmethod
    def of(cls, step: Step, starts: Sequence[Expr], count: Expr, place: int = 0) -> "Recursion":
        unknowns, k = [Dummy("a") for _ in starts], Dummy("k")
        return cls(Tuple(*step(unknowns, k)), Tuple(*unknowns), k, Tuple(*starts), count, S(place))

    @property
    def parameters(self) -> set[Basic]:
        """The variables of the whole sequence."""
        steps, unknowns, k, starts, *_ = self.args
        return (steps.free_symbols - {*unknowns, k}) | starts.free_symbols

    @property
    def free_symbols(self) -> set[Basic]:
        return self.parameters | self.args[4].free_symbols

    def solved(self) -> Expr:
        """With a step g a + c(k), that is g^n a(0) + the sum of g^(n - k) c(k)."""
        (step, *others), (unknown, *_), k, (start, *_), count, _ = self.args
        growth = None if others else symbolic_coefficient(step, unknown)
        if growth is None or growth == 0 or growth.has(k):
            return self
        j = fresh("jkh", self)
        added = replaced(step, {unknown: S.Zero, k: j})
        return start * growth**count + summed(growth ** (count - j) * added, j, S.One, count)
