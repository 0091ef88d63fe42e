"""Annuities and insurances by state."""

from sympy import Expr, S, oo

from symact.models.states.model import AnyModel
from symact.models.states.policy import Policy
from symact.models.states.probabilities import EXAMPLE, OfModel
from symact.models.states.reserves import V
from symact.notation.glyph import Angle, Glyph
from symact.notation.labels import Name
from symact.notation.named import Duration, Term
from symact.notation.operations import plus


class ByStates(OfModel, abstract=True):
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

    @staticmethod
    def definition(model: AnyModel, a: Name, b: Name, n: Term = oo, t: Duration = S.Zero) -> Expr:
        return V(Policy(model, plus(t, n), rates={b: 1}), t, a)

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

    @staticmethod
    def definition(model: AnyModel, a: Name, b: Name, n: Term = oo, t: Duration = S.Zero) -> Expr:
        entries = {key: 1 for key in model.intensities if key[1] == b}
        return V(Policy(model, plus(t, n), sums=entries), t, a)

    def notation(self) -> Glyph:
        return self.glyph("A")
