"""A contract or a policy moved to another basis, and held at the premium that it charges."""

from dataclasses import dataclass
from typing import Any

from sympy import Basic, Expr, Tuple

from symact.basis.basis import Basis
from symact.basis.interest import read_interest
from symact.errors import SymactError
from symact.models.contracts.expenses import Changed, with_premium
from symact.models.lives.decrements import Decrements
from symact.models.lives.statuses import life
from symact.models.markov.model import MarkovModel
from symact.models.markov.terms import PolicyTerms, require_same_states
from symact.notation.conditions import Law
from symact.notation.contracts.combination import combined
from symact.notation.contracts.protocol import Valuable
from symact.notation.contracts.reserves import P
from symact.notation.named import ABSENT
from symact.notation.symbols.statuses import Group, certain, members
from symact.notation.variables import i, k, t
from symact.numeric.evaluation import read
from symact.syntax.formulas import named_law
from symact.syntax.text import text


@dataclass(frozen=True)
class Assumptions:
    """What a basis states. The rest is as in the basis on which the formula is evaluated."""

    survival: Any = None
    rate: Expr = i
    fractional: Any = None

    @classmethod
    def of(cls, value: Any) -> "Assumptions":
        """From a `Basis`, a pair (survival, interest), or either alone."""
        if value is None:
            return cls()
        if isinstance(value, Basis):
            if value.survival is None and value.fractional is not None:
                raise SymactError("a basis with a fractional-age assumption needs its survival too")
            return cls(value.survival, i if value.i is None else value.i, value.fractional)
        if isinstance(value, tuple | Tuple) and len(value) == 2 and _is_survival(value[0]):
            return cls(named_law(value[0]), _rate(value[1]))
        if isinstance(model := named_law(value), Law | Decrements | MarkovModel):
            return cls(model)
        return cls(rate=_rate(value))

    def applied(self, c: Valuable) -> Valuable:
        """c with this survival. A premium by equivalence moves with it."""
        if self.survival is None:
            return c
        if isinstance(c, PolicyTerms):
            require_same_states(c, self.survival)
            return c.replacing(model=self.survival)
        if isinstance(c, combined):
            return combined(tuple(map(self.applied, c.contracts)), c.sizes)
        if isinstance(c, Changed):
            return c.replacing(c=self.applied(c.c))
        if len({w.model for w in members(c.status) if isinstance(w, life)}) > 1:
            raise SymactError("these lives have different tables, so one basis cannot replace them")
        statuses = {key: w for key, w in c.arguments.items() if key in ("w", "pay_while")}
        return c.replacing(**{key: self._moved(w) for key, w in statuses.items()})

    def _moved(self, w: Basic) -> Basic:
        if w is ABSENT or isinstance(w, certain):
            return w
        if isinstance(w, Group):
            return type(w)(*map(self._moved, w.args))
        if not isinstance(w, Expr | life):
            raise SymactError(f"{text(w)} has a law of its own, which a basis cannot replace")
        moved = life(w.x if isinstance(w, life) else w, self.survival, fractional=self.fractional)
        if len(moved.causes) > max(1, len(getattr(w, "causes", ()))):
            raise SymactError(
                "the contract would pay its sum on every exit; put it on "
                "life(x, Decrements(...)), and give its sums by cause"
            )
        return moved


def _rate(value: Any) -> Expr:
    """Any interest that a `Basis` takes, or a level rate that is a formula."""
    if isinstance(value, Expr) or (isinstance(value, str) and "," not in value):
        found = read(value)
        if found.free_symbols and found.free_symbols.isdisjoint([t, k]):
            return found
    return read_interest(value, False)


def _is_survival(value: Any) -> bool:
    if isinstance(value, str):
        return value[:1].isalpha()
    return isinstance(named_law(value), Law | Decrements | MarkovModel)


def charging(c: Valuable, like: Valuable | Expr, rate: Expr = i) -> Valuable:
    """c at the premium `like`, or at that of the contract `like` at this rate."""
    if isinstance(c, PolicyTerms):
        if not c.weights:
            return c
    elif c.fixed_premium is not None:
        return c
    if isinstance(c, combined) and isinstance(like, combined) and len(c.parts) > 1:
        pairs = zip(c.contracts, like.contracts, strict=False)
        if c.sizes == like.sizes:  # each part keeps its own premium
            return combined(tuple(charging(own, other, rate) for own, other in pairs), c.sizes)
    premium = like if isinstance(like, Expr) else stated_premium(like, rate)
    return with_premium(c.c if isinstance(c, with_premium) else c, premium)


def stated_premium(c: Valuable, rate: Expr) -> Expr:
    if isinstance(c, with_premium):
        return c.amount
    return c.stated_price if isinstance(c, PolicyTerms) and c.is_priced else P(c, rate=rate)
