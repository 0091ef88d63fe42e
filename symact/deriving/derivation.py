"""Derivations, and the moves with which an author makes their links."""

from collections.abc import Callable, Iterable
from copy import copy
from typing import Any, Self

from sympy import Basic, Derivative, Expr, Integral, S
from sympy.core.function import AppliedUndef

from symact.deriving import premises
from symact.deriving.conditions import for_values
from symact.deriving.matching import Instance, Rewriter
from symact.deriving.methods.offered import Methods
from symact.deriving.moves import directed as moves
from symact.errors import SymactError
from symact.limits import LINK_SECONDS, time_limit
from symact.notation.conditions import FractionalAge, Law
from symact.notation.fields import with_checked_call
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.variables import i
from symact.numeric.evaluation import read_variable
from symact.proof.checking import read_claim
from symact.syntax.text import function_names, text


@with_checked_call
class Derivation(Methods):
    """A chain of formulas from `start`. Each method returns it with one checked link more.

    A link that is not proved raises `DerivationError`. `lhs relation rhs` is the result so far; it
    holds under `conditions` and rests on `premises`. Every move takes a `reason` in place of its
    own.

    >>> recursion = Derivation("adue(x)").unfold().split(1).shift(1).fold("adue(x + 1)")
    >>> recursion
    ä_x = Σ_{k=0}^∞ vᵏ ₖp_x    [by definition]
        = 1 + Σ_{k=1}^∞ vᵏ ₖp_x    [split at 1]
        = 1 + Σ_{k=0}^∞ vᵏ⁺¹ ₖ₊₁p_x    [shift the index]
        = 1 + v p_x ä_{x+1}    [by definition]
    >>> recursion.solve_for("adue(x + 1)").rhs
    (adue(x) - 1)/(v*p(x))
    """

    @classmethod
    def assume(cls, equation: Any, *, for_all: Any = (), given: Any = ()) -> Self:
        """A relation between unspecified functions, taken as a premise by whatever uses it.

        It holds for every value of the variables in `for_all`, and at one value of the others.

        >>> step = Derivation.assume("F(k + 1) == (1 + i)*F(k) given function(F)", for_all="k")
        >>> Derivation("F(2)", given="function(F)").use(step).use(step).premises
        ('F(k + 1) == (1 + i)*F(k) for all k',)
        """
        claim = read_claim(equation, given=given)
        if len(claim.relations) != 1 or not any(side.has(AppliedUndef) for side in claim.sides):
            raise SymactError("only one relation about an unspecified function can be assumed")
        general = premises.read_variables(for_all)
        found = cls(claim.sides[0] - claim.sides[1], given=claim.given)
        found._functions = frozenset(function_names(*claim.sides))
        found.lhs = found.rhs = claim.sides[0]
        found._start, shown = (found._as_typed(equation, side) for side in claim.sides)
        return found._supposing(
            claim.relations[0], claim.sides[1], general, "by the premise", shown
        )

    def unfold(self, symbol: Any = None, reason: str = "by definition") -> Self:
        """Put in the definition of one symbol, of all of one name, or by default of all."""
        wanted: Callable[[Quantity], bool] | None = None
        name = getattr(symbol, "__name__", symbol)
        if isinstance(name, str) and name.isidentifier():
            wanted = lambda found: found.call()[0] == name  # noqa: E731
        elif symbol is not None:
            wanted = self._read(symbol).__eq__
        return self._moved(lambda reduce: moves.unfolded(self.rhs, wanted, reduce), reason)

    def fold(self, symbol: Any, reason: str = "by definition") -> Self:
        """Write a sum, an integral or another part in terms of `symbol`."""
        target = self._read(symbol)
        return self._moved(lambda reduce: moves.folded(self.rhs, target, reduce), reason, target)

    def split(self, at: Any, reason: str = "", *, which: int = 1) -> Self:
        """Split a sum or an integral so that its second part starts at `at`.

        `which` counts the sums and integrals of the line as they are printed.
        """
        found, place = moves.range_in(self.rhs, which), self._read(at)
        line = self.rhs.xreplace({found: moves.split(found, place)})
        return self._next(line, reason or f"split at `{text(place)}`")

    def shift(self, by: Any, reason: str = "shift the index", *, which: int = 1) -> Self:
        """Put index + `by` for the index, and lower both limits by as much."""
        found = moves.range_in(self.rhs, which)
        return self._next(self.rhs.xreplace({found: moves.shifted(found, self._read(by))}), reason)

    def by_parts(self, factor: Any, reason: str = "by parts", *, which: int = 1) -> Self:
        """Integrate by parts, differentiating `factor` of the integrand."""
        found, part = moves.range_in(self.rhs, which, Integral), self._read(factor)

        def line(reduce: Any) -> Expr:
            return moves.rewritten(
                self.rhs, reduce, lambda e, r: moves.by_parts(e, part, r) if e == found else None
            )

        return self._moved(line, reason, part)

    def differentiate(
        self, variable: Any = None, reason: str = "differentiate", *, to: Any = None
    ) -> Self:
        """Differentiate both sides, or without `variable` work out the derivatives in the line.

        `to` is the derivative of the right side as you want it written.
        """
        if variable is None:
            return self._moved(lambda reduce: moves.with_derivatives_done(self.rhs, reduce), reason)
        self._require_equation("differentiating both sides")
        by = read_variable(variable)
        if self._assumed and (
            by.free_symbols & self._fixed or not premises.leave_room(self.conditions, by)
        ):
            raise SymactError(f"the premises need not hold when {by} moves")
        right = Derivation(Derivative(self.rhs, by), given=self.conditions)
        right._functions |= self._functions
        right = right.differentiate() if to is None else right.equals(to)
        shown = right._links[-1].shown[1]
        moves_left = by.free_symbols & self.lhs.free_symbols or not self._assumed
        left = Derivative(self.lhs, by) if moves_left else S.Zero
        return self._joined(right)._restated(left, right.rhs, reason, shown)

    def solve_for(self, quantity: Any, reason: str = "") -> Self:
        """Solve the result, which must be linear in `quantity`, and go on from there."""
        self._require_equation("solve_for()")
        target = self._read(quantity)
        value, divisor = moves.solved(self.lhs, self.rhs, target)
        return self._dividing_by([divisor])._restated(
            target, value, reason or f"solve for `{text(target)}`"
        )

    def use(
        self, result: "Derivation", reason: str = "", *, reverse: bool = False, **at: Any
    ) -> Self:
        """Put the right side of an earlier result for its left side, or the `reverse`.

        Its variables are matched, or given as in `use(recursion, x="x + n")`.
        """
        if not isinstance(result, Derivation) or not result.steps:
            raise SymactError(f"use() takes an earlier Derivation, not {result!r}")
        result._require_equation("use()")
        symbols = result.lhs.free_symbols | result.rhs.free_symbols
        general = frozenset(symbols - result._fixed - {i} - _of_laws(result.conditions))
        values = {read_variable(name): self._read(value) for name, value in at.items()}
        if not general.issuperset(values):
            raise SymactError(
                f"that result holds for all values of {sorted(map(str, general))} only"
            )
        sides = [substituted(side, values) for side in (result.lhs, result.rhs)]
        rewrite = Rewriter(
            sides[bool(reverse)],
            sides[not reverse],
            frozenset() if values else general,
            bool(result._assumed),
        )
        line = rewrite(self.rhs)
        if not rewrite.instances:
            raise SymactError(f"{text(rewrite.pattern)} does not occur in {text(self.rhs)}")
        begun = self._joined(result, conditions=False)
        begun._cited += ((len(self.steps), result),) if not reason else ()
        reason = reason or result._citation
        if not result._assumed:
            return begun._next(line, reason)
        for each in rewrite.instances:
            instance = Instance({**values, **each.values}, each.context)
            premises.require(result.conditions, general, instance, begun.conditions)
            real = for_values(instance.values.values(), self.rhs)
            premises.require(real, (), Instance({}, each.context), begun.conditions)
        return begun._with_step(reason, line)

    def _moved(self, move: Callable[[Any], Expr], reason: str, *more: Expr) -> Self:
        with time_limit(LINK_SECONDS):
            variables = (symbol for formula in more for symbol in formula.free_symbols)
            line = move(moves.reducer_for((self.lhs, self.rhs, *variables), self.conditions))
        return self._next(line, reason)

    def _restated(self, lhs: Expr, rhs: Expr, reason: str, shown: Expr | None = None) -> Self:
        """A new equation. Under premises it follows from the result by construction."""
        found = copy(self) if self._assumed else self._proved(lhs, "==", rhs, "the new equation is")
        found.lhs, found._start = lhs, None
        found.rhs = lhs if lhs == self.lhs else found.rhs
        return found._with_step(reason, rhs, shown=shown)

    def _joined(self, other: "Derivation", conditions: bool = True) -> Self:
        """With the premises of `other`, and all its conditions or only its law and assumption."""
        found = self._resting_on(other)
        taken = (c for c in other.conditions if conditions or isinstance(c, Law | FractionalAge))
        found.conditions = tuple(dict.fromkeys([*self.conditions, *taken]))
        return found

    def _require_equation(self, what: str) -> None:
        if self.relation != "==":
            raise SymactError(f"{what} needs an equation, and this result is an inequality")


def _of_laws(conditions: Iterable[Basic]) -> set[Basic]:
    """A law is the same throughout a chain, so its parameters take no other values."""
    return {symbol for c in conditions if isinstance(c, Law) for symbol in c.free_symbols}
