"""Derivations: chains of equalities in which each link is checked when it is made."""

from collections.abc import Callable, Iterable
from copy import copy
from typing import Any, Self

from sympy import Basic, Derivative, Expr, Integral, S
from sympy.core.function import AppliedUndef

from symact.deriving import moves, premises
from symact.deriving.matching import Instance, Rewriter
from symact.deriving.premises import Assumption
from symact.errors import DerivationError, SymactError
from symact.limits import LINK_SECONDS, time_limit
from symact.notation.claims import Claim, Hypotheses
from symact.notation.conditions import FractionalAge, Law
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.variables import i
from symact.numeric.evaluation import read, read_variable
from symact.proof.checking import check, read_claim, read_given
from symact.proof.domain import Domain
from symact.proof.steps import Step
from symact.proof.verdict import Verdict
from symact.syntax.latex import escape_text, latex
from symact.syntax.parser import parse
from symact.syntax.text import function_names, text
from symact.syntax.unicode import pretty


class Derivation:
    """A chain of equalities from `start`. Each method returns the chain with one checked link more.

    A link that is not proved raises `DerivationError`. `lhs == rhs` is the result so far; it holds
    under `conditions` and rests on `premises`. Every move takes a `reason` in place of its own.

    >>> recursion = Derivation("adue(x)").unfold().split(1).shift(1).fold("adue(x + 1)")
    >>> recursion
    ä_x = Σ_{k=0}^∞ vᵏ ₖp_x    [by definition]
        = 1 + Σ_{k=1}^∞ vᵏ ₖp_x    [split at 1]
        = 1 + Σ_{k=0}^∞ vᵏ⁺¹ ₖ₊₁p_x    [shift the index]
        = 1 + v p_x ä_{x+1}    [by definition]
    >>> recursion.solve_for("adue(x + 1)").rhs
    (adue(x) - 1)/(v*p(x))
    """

    lhs: Expr
    rhs: Expr
    steps: tuple[Step, ...] = ()
    conditions: tuple[Basic, ...]

    _premises: tuple[str, ...] = ()  # the prover's own
    _assumed: tuple[Assumption, ...] = ()
    _fixed: frozenset[Basic] = frozenset()  # variables of which those speak at one value only
    _cited: tuple[tuple[int, "Derivation"], ...] = ()  # a step's place, and the result it uses

    def __init__(self, start: Any, *, given: Any = ()) -> None:
        conditions, functions = read_given(given)
        self._functions = frozenset(functions)
        self.lhs = self.rhs = self._read(start)
        claim = read_claim(Claim((self.lhs,), ()), given=conditions)
        hypotheses = Hypotheses.of(claim.given)
        with time_limit(LINK_SECONDS):
            listed = Domain.of((self.lhs,), hypotheses).listed
        self.conditions = tuple(dict.fromkeys([*claim.given, *listed]))

    @property
    def premises(self) -> tuple[str, ...]:
        return (*map(str, self._assumed), *self._premises)

    @classmethod
    def assume(cls, equation: Any, *, for_all: Any = (), given: Any = ()) -> Self:
        """An equation about unspecified functions, taken as a premise by whatever uses it.

        It holds for every value of the variables in `for_all`, and at one value of the others.

        >>> step = Derivation.assume("F(k + 1) == (1 + i)*F(k) given function(F)", for_all="k")
        >>> Derivation("F(2)", given="function(F)").use(step).use(step).premises
        ('F(k + 1) == (1 + i)*F(k) for all k',)
        """
        claim = read_claim(equation, given=given)
        if claim.relations != ("==",) or not any(side.has(AppliedUndef) for side in claim.sides):
            raise SymactError("only one equation about an unspecified function can be assumed")
        names = for_all.replace(",", " ").split() if isinstance(for_all, str) else for_all
        general = {read_variable(name) for name in ([names] if isinstance(names, Basic) else names)}
        found = cls(claim.sides[0] - claim.sides[1], given=claim.given)
        found.lhs, found.rhs = claim.sides
        found._functions = frozenset(function_names(*claim.sides))
        found._fixed = frozenset((found.lhs.free_symbols | found.rhs.free_symbols) - general)
        found._assumed = (found._assumption(found.lhs, "==", found.rhs),)
        found.steps = (Step("assumed", *claim.sides),)
        return found._dividing_by(d for side in claim.sides for d in premises.denominators(side))

    @classmethod
    def _of(cls, verdict: Verdict) -> Self:
        """The ends of a proved chain of equalities; for an inequality, no link."""
        sides = verdict._statement.sides
        found = cls(sides[0], given=verdict.conditions)
        found._premises = verdict.premises
        return (
            found._with_step("", sides[-1])
            if set(verdict._statement.relations) == {"=="}
            else found
        )

    @classmethod
    def _checked(cls, start: Expr, lines: Iterable[tuple[Expr, str]], verdict: Verdict) -> Self:
        """A chain whose links `verdict` has proved already."""
        found = cls.__new__(cls)
        found.lhs, found._functions = start, frozenset(function_names(start))
        found.conditions, found._premises = verdict.conditions, verdict.premises
        for line, reason in lines:
            found = found._with_step(reason, line)
        return found

    def equals(self, line: Any, reason: str = "") -> Self:
        """The author's next line."""
        return self._next(self._read(line), reason)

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

    def differentiate(self, variable: Any = None, reason: str = "differentiate") -> Self:
        """Differentiate both sides, or without `variable` work out the derivatives in the line."""
        if variable is None:
            return self._moved(lambda reduce: moves.with_derivatives_done(self.rhs, reduce), reason)
        by = read_variable(variable)
        if self._assumed and (
            by.free_symbols & self._fixed or not premises.leave_room(self.conditions, by)
        ):
            raise SymactError(f"the premises need not hold when {by} moves")
        slope = Derivation(Derivative(self.rhs, by), given=self.conditions).differentiate()
        begun = self._joined(slope)
        return begun._restated(Derivative(self.lhs, by), slope.rhs, reason)

    def solve_for(self, quantity: Any, reason: str = "") -> Self:
        """Solve the result, which must be linear in `quantity`, and go on from there."""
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
        reason = reason or (
            "by the premise"
            if len(result.steps) == 1 and result._assumed
            else "by an earlier result"
        )
        if not result._assumed:
            return begun._next(line, reason)
        for each in rewrite.instances:
            instance = Instance({**values, **each.values}, each.context)
            premises.require(result.conditions, general, instance, begun.conditions)
        return begun._with_step(reason, line)

    def _read(self, formula: Any) -> Expr:
        return read(parse(formula, self._functions) if isinstance(formula, str) else formula)

    def _moved(self, move: Callable[[Any], Expr], reason: str, *more: Expr) -> Self:
        with time_limit(LINK_SECONDS):
            variables = (symbol for formula in more for symbol in formula.free_symbols)
            line = move(moves.reducer_for((self.lhs, self.rhs, *variables), self.conditions))
        return self._next(line, reason)

    def _next(self, line: Expr, reason: str) -> Self:
        found = self._proved(self.rhs, line, f"link {len(self.steps) + 1} is")
        return found._dividing_by(premises.denominators(line))._with_step(reason, line)

    def _restated(self, lhs: Expr, rhs: Expr, reason: str) -> Self:
        """A new equation. Under premises it follows from the result by construction."""
        found = copy(self) if self._assumed else self._proved(lhs, rhs, "the new equation is")
        found.lhs = lhs
        return found._with_step(reason, rhs)

    def _proved(self, lhs: Expr, rhs: Expr, subject: str) -> Self:
        verdict = check(lhs, rhs, given=self.conditions, timeout=LINK_SECONDS)
        if not verdict:
            raise DerivationError(
                f"{subject} {'wrong' if verdict.counterexample else 'not proved'}", verdict
            )
        found = copy(self)
        found.conditions = tuple(dict.fromkeys([*self.conditions, *verdict.conditions]))
        found._premises = tuple(dict.fromkeys([*self._premises, *verdict.premises]))
        return found

    def _with_step(self, reason: str, rhs: Expr) -> Self:
        if not isinstance(reason, str):
            raise SymactError(f"a reason is text, not {reason!r}")
        found = copy(self)
        found.steps, found.rhs = (*self.steps, Step(reason, self.lhs, rhs)), rhs
        found._functions |= set(function_names(rhs))
        return found

    def _joined(self, other: "Derivation", conditions: bool = True) -> Self:
        """With the premises of `other`, and all its conditions or only its law and assumption."""
        found = copy(self)
        taken = (c for c in other.conditions if conditions or isinstance(c, Law | FractionalAge))
        found.conditions = tuple(dict.fromkeys([*self.conditions, *taken]))
        found._premises = tuple(dict.fromkeys([*self._premises, *other._premises]))
        found._assumed = tuple(dict.fromkeys([*self._assumed, *other._assumed]))
        found._fixed, found._functions = (
            self._fixed | other._fixed,
            self._functions | other._functions,
        )
        return found

    def _assumption(self, left: Expr, relation: str, right: Expr) -> Assumption:
        general = (left.free_symbols | right.free_symbols) - self._fixed - {i}
        return Assumption(left, relation, right, tuple(sorted(general, key=str)), self.conditions)

    def _dividing_by(self, divisors: Iterable[Expr]) -> Self:
        """An assumed equation says nothing where a divisor is 0, so the result excludes that."""
        found = copy(self)
        for divisor in premises.doubtful(divisors, self.conditions) if self._assumed else ():
            if (condition := premises.as_condition(divisor)) is not None:
                found.conditions = tuple(dict.fromkeys([*found.conditions, condition]))
            elif (assumption := self._assumption(divisor, "!=", S.Zero)) not in found._assumed:
                found._assumed += (assumption,)
        return found

    def _rows(self) -> list[tuple[Expr | None, Expr, str]]:
        """Each line as a reader meets it: a left side where it changes, a right side, a reason."""
        before = [None, *(step.lhs for step in self.steps)]
        pairs = zip(before, self.steps, strict=False)
        return [
            (None if step.lhs == old else step.lhs, step.rhs, step.reason) for old, step in pairs
        ]

    def _lines(self) -> list[str]:
        return [
            f"{'   ' if lhs is None else pretty(lhs)} = {pretty(rhs)}"
            + (f"    [{reason.replace('`', '')}]" if reason else "")
            for lhs, rhs, reason in self._rows()
        ]

    def _provisos(self) -> list[str]:
        lines = [f"where {', '.join(map(pretty, self.conditions))}"] if self.conditions else []
        return lines + [f"premise: {premise}" for premise in self.premises]

    def __repr__(self) -> str:
        return "\n".join([*(self._lines() or [pretty(self.lhs)]), *self._provisos()])

    def _repr_latex_(self) -> str:
        rows = [
            f"{'' if lhs is None else latex(lhs)} &= {latex(rhs)} && "
            + escape_text(reason.replace("`", ""))
            for lhs, rhs, reason in self._rows()
        ] or [latex(self.lhs)]
        if self.conditions:
            rows.append(r"&\text{where } " + r",\ ".join(map(latex, self.conditions)))
        rows += ["&" + escape_text(f"premise: {premise}") for premise in self.premises]
        return r"$\displaystyle\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}$"


def _of_laws(conditions: Iterable[Basic]) -> set[Basic]:
    """A law is the same throughout a chain, so its parameters take no other values."""
    return {symbol for c in conditions if isinstance(c, Law) for symbol in c.free_symbols}
