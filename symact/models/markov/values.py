"""Annuities and insurances by state."""

from sympy import Expr, oo

from symact.models.markov.policy import Policy
from symact.models.markov.symbols import EXAMPLE, OfModel
from symact.notation.contracts.reserves import V
from symact.notation.fields import field
from symact.notation.glyph import Angle, Glyph
from symact.notation.labels import Name
from symact.notation.named import Duration, Term
from symact.notation.operations import plus


class ByStates(OfModel, abstract=True):
    a: Name
    b: Name
    term: Term = field(default=oo, alias="n")
    t: Duration = 0

    def glyph(self, letter: str) -> Glyph:
        model, a, b, n, t = self.args
        times, term = () if t == 0 else (t,), () if n is oo else (Angle(n),)
        return model.glyph(letter, (a, b), *times, accent="bar", sub=term)


class state_annuity(ByStates):
    """The value at time t, in state a, of 1 a year paid while in state b during n years.

    >>> from symact import MultiState, evaluate
    >>> model = MultiState({("well", "ill"): 0.02, ("ill", "dead"): 0.07}, delta=0.03)
    >>> round(evaluate(state_annuity(model, "well", "ill")), 10)
    4.0
    """

    examples = (f'state_annuity({EXAMPLE}, "active", "disabled", n)',)

    def definition(self) -> Expr:
        return V(Policy(self.model, plus(self.t, self.term), rates={self.b: 1}), self.t, self.a)

    def notation(self) -> Glyph:
        return self.glyph("a")


class state_insurance(ByStates):
    """The value at time t, in state a, of 1 paid on each entry into state b during n years.

    >>> from symact import MultiState, evaluate
    >>> model = MultiState({("well", "ill"): 0.02, ("ill", "dead"): 0.07}, delta=0.03)
    >>> round(evaluate(state_insurance(model, "well", "dead")), 10)
    0.28
    """

    examples = (f'state_insurance({EXAMPLE}, "active", "dead", n)',)

    def definition(self) -> Expr:
        entries = {key: 1 for key in self.model.intensities if key[1] == self.b}
        return V(Policy(self.model, plus(self.t, self.term), sums=entries), self.t, self.a)

    def notation(self) -> Glyph:
        return self.glyph("A")
