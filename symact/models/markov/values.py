"""Annuities and insurances by state."""

from dataclasses import KW_ONLY, replace

from sympy import Expr, S, oo

from symact.models.markov.policy import Policy
from symact.models.markov.symbols import EXAMPLE, OfModel
from symact.models.markov.timing import Flag, Frequency, payable
from symact.notation.contracts.reserves import V
from symact.notation.fields import field
from symact.notation.glyph import Angle, Glyph, Script
from symact.notation.labels import Name
from symact.notation.named import Duration, Term
from symact.notation.operations import plus


class ByStates(OfModel, abstract=True):
    a: Name
    b: Name
    term: Term = field(default=oo, alias="n")
    t: Duration = 0
    _: KW_ONLY
    m: Frequency = oo

    @property
    def unit(self) -> payable:
        """1, with its dates counted from t."""
        return payable(1, m=self.m, start=0 if self.m is oo else self.t)

    def glyph(self, letter: str) -> Glyph:
        times, term = (
            () if self.t == 0 else (self.t,),
            () if self.term is oo else (Angle(self.term),),
        )
        accent = "bar" if self.m is oo else ""
        found = self.model.glyph(letter, (self.a, self.b), *times, accent=accent, sub=term)
        return found if self.m in (1, oo) else replace(found, sup=("(", self.m, ")", *found.sup))


class state_annuity(ByStates):
    """The value at time t, in state a, of 1 a year paid while in state b during n years.

    It is paid continuously, or m times a year from t on: in arrears unless it is `due`. A spell in
    b pays after the `waiting` period, for at most `limit` years. The stay in a has so far lasted
    `spell` years.

    >>> from symact import MultiState, evaluate
    >>> model = MultiState({("well", "ill"): 0.02, ("ill", "dead"): 0.07}, delta=0.03)
    >>> round(evaluate(state_annuity(model, "well", "ill")), 10)
    4.0
    >>> round(evaluate(state_annuity(model, "well", "ill", waiting=0.5)), 6)
    3.804918
    """

    _: KW_ONLY
    due: Flag = False
    waiting: Duration = 0
    longest: Term = field(default=oo, alias="limit")
    spell: Duration = 0

    examples = (f'state_annuity({EXAMPLE}, "active", "disabled", n)',)

    def definition(self) -> Expr:
        rate = self.unit.replacing(due=self.due, waiting=self.waiting, limit=self.longest)
        policy = Policy(self.model, plus(self.t, self.term), rates={self.b: rate}, spell=self.spell)
        return V(policy, self.t, self.a)

    def notation(self) -> Glyph:
        """The waiting period and the limit stand on the left, as in the sickness functions."""
        found, is_plain = self.glyph("a"), self.waiting == 0 and self.longest is oo
        marks: Script = () if is_plain else (self.waiting, "/", self.longest)
        marks += ("[", self.spell, "]") if marks and self.spell != 0 else ()
        is_due = self.due is S.true and self.m is not oo
        return replace(found, accent="dots" if is_due else found.accent, left_sup=marks)


class state_insurance(ByStates):
    """The value at time t, in state a, of 1 paid on each entry into state b during n years.

    It is paid at once, or at the end of the 1/m year, counted from t.

    >>> from symact import MultiState, evaluate
    >>> model = MultiState({("well", "ill"): 0.02, ("ill", "dead"): 0.07}, delta=0.03)
    >>> round(evaluate(state_insurance(model, "well", "dead")), 10)
    0.28
    """

    examples = (f'state_insurance({EXAMPLE}, "active", "dead", n)',)

    def definition(self) -> Expr:
        entries = {key: self.unit for key in self.model.intensities if key[1] == self.b}
        return V(Policy(self.model, plus(self.t, self.term), sums=entries), self.t, self.a)

    def notation(self) -> Glyph:
        return self.glyph("A")
