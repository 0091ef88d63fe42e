"""The product of the one-step matrices of a Markov chain, as the evaluators see it."""

from sympy import Basic, Expr, Min, Tuple

from symact.notation.conditions import TIME
from symact.notation.nodes.system import Node, OdeNode
from symact.notation.operations import integral

MAX_STEPS = 100_000  # in one product


class Stepped(OdeNode):
    """Stepped(matrices, a, b, start, end): the probability of state b at `end`, from a at `start`.

    `matrices` is (first, dated, later): one matrix for each time from `first` on, and then one
    for all times. A matrix lists (state, state, formula in TIME), and may lack rows. A row of
    one entry may lose some of its probability; any other adds up to 1.
    """

    @property
    def free_symbols(self) -> set[Basic]:
        return set().union(*(part.free_symbols for part in self.args)) - {TIME}

    @property
    def tables(self) -> list[Tuple]:
        _, dated, later = self.args[0]
        return [*dated, later]

    @property
    def outline(self) -> Expr:
        first, dated, later = self.args[0]
        last = Min(TIME, first + len(dated) + 2, evaluate=False)
        formulas = dict.fromkeys(entry[2] for entry in later if entry[2].args)
        return integral(Node(last, *formulas), TIME, *self.args[3:])


def no_step(state: object, time: object) -> str:
    return f"the chain has no matrix for the step from time {time}, which state {state} needs"
