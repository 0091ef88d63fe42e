"""The methods of proof, as a derivation offers them."""

from typing import Any, Self

from symact.deriving.chain import Chain
from symact.deriving.methods import derivatives, induction, instances, ranges
from symact.deriving.methods.arguing import Argument


class Methods(Chain):
    """Where a method needs a part of a proof, it takes a function that is given the start of that
    part, as a derivation, and returns it taken further. The prover adds any last link."""

    @classmethod
    def by_induction(
        cls,
        claim: Any,
        on: Any,
        *,
        start: Any = 0,
        base: Argument | list[Argument] = None,
        step: Argument = None,
        for_all: Any = (),
        given: Any = (),
    ) -> Self:
        """The claim for the variable `on` = start, start + 1, ...

        `base` goes on from the left side at `start`. `step` goes on from that at `on` + 1, and is
        given the hypothesis too. With a list of two bases it has two hypotheses, and so on.
        The hypothesis holds for all values of the variables in `for_all`.

        >>> from symact import Derivation
        >>> rule = Derivation.assume("F(k + 1) == r*F(k) given function(F)", for_all="k")
        >>> Derivation.by_induction(
        ...     "F(n) == r^n*F(0) given function(F)", "n", step=lambda d, h: d.use(rule).use(h)
        ... ).steps[-1].reason
        'by induction on `n`'
        """
        return induction.by_induction(cls, claim, on, start, base, step, given, for_all)

    @classmethod
    def by_derivatives(
        cls,
        claim: Any,
        on: Any,
        *,
        at: Any = 0,
        value: Argument = None,
        derivative: Argument = None,
        given: Any = (),
    ) -> Self:
        """The claim, from the sides `at` one value of the variable `on` and their derivatives.

        `value` and `derivative` go on from those of the left side. Both sides must be continuous.

        >>> from symact import Derivation
        >>> rising = Derivation.assume("diff(F(t), t) >= 0 given function(F)", for_all="t")
        >>> Derivation.by_derivatives(
        ...     "F(t) >= F(0) given function(F)", "t", derivative=lambda d: rising
        ... ).relation
        '>='
        """
        return derivatives.by_derivatives(cls, claim, on, at, value, derivative, given)

    def at(self, reason: str = "", /, *, given: Any = (), **values: Any) -> Self:
        """The result at these values of its variables, under its conditions there and any more.

        >>> from symact import Derivation
        >>> Derivation("E(x, n)").at_most("v^n").at(n="k - 1").conditions
        (k - 1 >= 0,)
        """
        return instances.instance(self, values, given, reason)

    def termwise(self, step: Argument, reason: str = "", *, which: int = 1) -> Self:
        """A step under a sum, an integral or a maximum: `step` goes on from its term.

        It must hold for every value of the index in the range.

        >>> from symact import Derivation
        >>> paid = Derivation.assume("C(k) >= 1 given function(C)", for_all="k")
        >>> total = Derivation("Sum(v^k*C(k), (k, 1, n))", given="function(C)")
        >>> total.termwise(lambda term: term.at_least("v^k", using=paid)).rhs
        Sum(v**k, (k, 1, n))
        """
        return ranges.termwise(self, step, reason, which)

    def at_most_maximum(self, over: Any, reason: str = "one term of the maximum") -> Self:
        """The line is at most its greatest value `over` (variable, from, to).

        >>> from symact import Derivation
        >>> Derivation("Q(k)", given="function(Q), 1 <= k <= n").at_most_maximum(("k", 1, "n")).rhs
        Maximum(Q(k), (k, 1, n))
        """
        return ranges.at_most_maximum(self, over, reason)

    def change_order(self, reason: str = "change the order", *, which: int = 1) -> Self:
        """Swap a finite sum with a finite sum or integral that stands as a factor in its term."""
        return ranges.change_order(self, reason, which)
