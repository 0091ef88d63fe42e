"""Values that only an equation defines. The prover knows nothing about them."""

from sympy import Basic, Expr


class Root(Expr):
    """Root(gaps, unknowns, guesses, place): one of the unknowns, where all the gaps are 0."""

    is_commutative = True
    is_number = False

    @property
    def free_symbols(self) -> set[Basic]:
        return set().union(*(part.free_symbols for part in self.args)) - set(self.args[1])


class Least(Expr):
    """Least(gap, unknown, *guesses): the least value at which a gap that never falls is 0 or more.

    A guess only saves the search, and need not be right.
    """

    is_commutative = True
    is_number = False

    @property
    def free_symbols(self) -> set[Basic]:
        return set(self.args[0].free_symbols) - {self.args[1]}


class Yield(Expr):
    """Yield(amount, k, last): the one rate at which the amounts at k = 0, ... last are worth 0."""

    is_commutative = True
    is_number = False

    @property
    def free_symbols(self) -> set[Basic]:
        amount, k, last = self.args
        return (amount.free_symbols - {k}) | last.free_symbols
