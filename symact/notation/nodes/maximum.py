"""The greatest value of a formula over a finite range of whole steps."""

from typing import Any

from sympy import Basic, Expr, Gt, S, Subs, Symbol, Tuple

from symact.errors import SymactError
from symact.notation.conditions import whole
from symact.notation.glyph import Glyph
from symact.notation.named import Real
from symact.notation.operations import at_most, summed, when
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.variables import fresh


class Maximum(Quantity, hidden=True):
    """max of f(k) over k = first, ..., last. The first term, as a `Subs`, binds the index."""

    first_term: Real
    last: Real

    @classmethod
    def over(cls, body: Expr, index: Symbol, first: Expr, last: Expr) -> "Maximum":
        if first.is_infinite or last.is_infinite:
            raise SymactError("a maximum needs a finite range")
        return cls(Subs(body, index, first), last)

    @property
    def parts(self) -> tuple[Expr, Symbol, Expr, Expr]:
        """The body, the index and the two limits."""
        term = self.first_term
        if not isinstance(term, Subs):
            raise SymactError("a maximum has lost its index")
        return term.expr, term.variables[0], term.point[0], self.last

    def requires(self) -> list[Any]:
        first, last = self.parts[2:]
        return [at_most(first, last), whole(last - first)]

    def definition(self) -> Expr:
        """The mean of the terms that no other exceeds."""
        body, index, first, last = self.parts
        own = fresh("kjh", body, first, last)
        other = fresh("jhk", body, first, last, own)
        term, rival = (substituted(body, {index: name}) for name in (own, other))
        larger = summed(when(Gt(rival, term, evaluate=False), S.One), other, first, last)
        total, count = (
            summed(when(at_most(larger, S.Half), each), own, first, last) for each in (term, S.One)
        )
        return total / count

    def notation(self) -> Glyph:
        body, index, first, last = self.parts
        return Glyph("max", sub=(first, "≤", index, "≤", last), inside=(body,))

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        body, *limits = self.parts
        return "Maximum", [body, Tuple(*limits)], {}
