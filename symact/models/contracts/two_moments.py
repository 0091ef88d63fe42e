"""The loss on a model that is no function of one lifetime, such as a multi-state policy."""

from dataclasses import dataclass

from sympy import Add, Basic, Dummy, Expr, S

from symact.errors import SymactError
from symact.models.random_variables import with_values
from symact.notation.contracts.reserves import V, loss_variance


@dataclass(frozen=True)
class TwoMoments:
    """The mean of the `variable` is the `reserve`, and the model knows its variance too."""

    variable: Expr
    reserve: V

    def expectation(self, formula: Expr, t: Expr) -> Expr:
        loss = Dummy()
        polynomial = with_values(formula, lambda _: loss).as_poly(loss)
        if polynomial is None or polynomial.degree() > 2 or t != self.reserve.t:
            raise SymactError(
                "the loss on a Policy depends on its whole path, so only its mean and variance "
                "at its own duration are known"
            )
        return Add(*(size * self._moment(power) for (power,), size in polynomial.terms()))

    def conditions_of(self, formulas: Basic) -> list[Basic]:
        return []

    def _moment(self, power: int) -> Expr:
        spread = loss_variance(*self.reserve.args) if power == 2 else S.Zero
        return self.reserve**power + spread
