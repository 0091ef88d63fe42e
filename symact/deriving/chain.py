"""What a derivation is: links that were each checked when they were made."""

from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import replace
from functools import reduce
from textwrap import indent
from typing import Any, Self

from sympy import Basic, Expr, S, Tuple, sift

from symact.deriving import conditions, premises
from symact.deriving.consequence import follows
from symact.deriving.premises import Assumption
from symact.errors import DerivationError, SymactError
from symact.limits import LINK_SECONDS, time_limit
from symact.notation.claims import Claim, Hypotheses
from symact.notation.variables import i
from symact.numeric.evaluation import read
from symact.proof.checking import check, read_claim, read_given
from symact.proof.display import latex_rows, text_lines
from symact.proof.domain import Domain
from symact.proof.steps import Step
from symact.proof.verdict import Verdict
from symact.syntax.console import legible
from symact.syntax.latex import escape_text, latex
from symact.syntax.parser import parse
from symact.syntax.text import function_names
from symact.syntax.unicode import pretty
from symact.syntax.written import as_typed_in, written


def composed(first: str, second: str) -> str:
    """The relation between the ends of two links."""
    if "==" in (first, second):
        return second if first == "==" else first
    if first[0] != second[0]:
        raise SymactError(f"a chain that has gone {first} cannot go on with {second}")
    return min(first, second, key=len)


class Chain:
    """`lhs relation rhs`, under `conditions`. The moves are those of `Derivation`."""

    lhs: Expr
    rhs: Expr
    relation: str = "=="
    steps: tuple[Step, ...] = ()  # each from `lhs` to one line
    conditions: tuple[Basic, ...]
    lemmas: tuple[tuple[str, Self], ...] = ()  # by their names, if `derive` has opened them

    _links: tuple[Step, ...] = ()  # each from one line to the next
    _start: Expr | None = None  # `lhs` as it was typed
    _premises: tuple[str, ...] = ()  # the prover's own
    _assumed: tuple[Assumption, ...] = ()
    _name = ""  # of a premise, as a reason
    _origin: Self | None = None  # the result of which this is an instance
    _cited: tuple[tuple[int, Any], ...] = ()  # a link's place, and the result that it uses

    def __init__(self, start: Any, *, given: Any = ()) -> None:
        stated, functions = read_given(given)
        self._functions = frozenset(functions)
        self.lhs = self.rhs = self._read(start)
        self._start = self._as_typed(start, self.lhs)
        claim = read_claim(Claim((self.lhs,), ()), given=stated)
        hypotheses = Hypotheses.of(claim.given)
        with time_limit(LINK_SECONDS):
            listed = Domain.of((self.lhs,), hypotheses).listed
        self.conditions = tuple(dict.fromkeys([*claim.given, *listed]))

    @property
    def premises(self) -> tuple[str, ...]:
        return (*map(str, self._assumed), *self._premises)

    def equals(self, line: Any, reason: str = "", *, using: Any = ()) -> Self:
        """The author's next line. It may follow from the results that it is `using`."""
        return self._typed("==", line, reason, using)

    def at_most(self, line: Any, reason: str = "", *, using: Any = ()) -> Self:
        """A link with <=.

        >>> from symact import Derivation
        >>> Derivation("E(x, n)").equals("v^n*p(x, n)").at_most("v^n", "a probability")
        ₙE_x = vⁿ ₙp_x
            ≤ vⁿ    [a probability]
        """
        return self._typed("<=", line, reason, using)

    def less_than(self, line: Any, reason: str = "", *, using: Any = ()) -> Self:
        """A link with <."""
        return self._typed("<", line, reason, using)

    def at_least(self, line: Any, reason: str = "", *, using: Any = ()) -> Self:
        """A link with >=."""
        return self._typed(">=", line, reason, using)

    def greater_than(self, line: Any, reason: str = "", *, using: Any = ()) -> Self:
        """A link with >."""
        return self._typed(">", line, reason, using)

    @classmethod
    def by_cases(cls, *chains: Self) -> Self:
        """One result from a chain for each case. It holds under the conditions that they share.

        >>> from symact import Derivation
        >>> early = Derivation("Min(t, n)", given="t <= n").equals("t").at_most("n")
        >>> late = Derivation("Min(t, n)", given="t > n").equals("n")
        >>> Derivation.by_cases(early, late)
        Case t ≤ n:
          Min(n, t) = t
              ≤ n
        Case t > n:
          Min(n, t) = n
        """
        if len(chains) < 2 or not all(isinstance(each, Chain) and each.steps for each in chains):
            raise SymactError("by_cases() takes two or more derivations")
        if len({(each.lhs, each.rhs) for each in chains}) > 1:
            raise SymactError("the cases must have the same two ends")
        shared = [c for c in chains[0].conditions if all(c in each.conditions for each in chains)]
        found = cls(chains[0].lhs, given=shared)
        relation = weakest(each.relation for each in chains)
        if not conditions.are_exhaustive([each.conditions for each in chains], tuple(shared)):
            if any(each._assumed for each in chains):
                raise SymactError("the cases do not cover all that their shared conditions allow")
            subject = "over all cases, the result is"
            found = found._proved(found.lhs, relation, chains[0].rhs, subject)
        for each in chains:
            case = tuple(c for c in each.conditions if c not in found.conditions)
            found._cited += tuple((len(found.steps) + place, r) for place, r in each._cited)
            found.steps += tuple(replace(step, case=case + step.case) for step in each.steps)
            found._links += tuple(replace(link, case=case + link.case) for link in each._links)
            found = found._resting_on(each)
        found.rhs, found.relation = chains[0].rhs, relation
        return found

    @classmethod
    def _of(cls, verdict: Verdict) -> Self:
        """The ends of a proved chain; if its relations run both ways, no link."""
        sides, relations = verdict._statement.sides, verdict._statement.relations
        found = cls(sides[0], given=verdict.conditions)
        found._premises = verdict.premises
        if len({relation[0] for relation in relations} - {"="}) > 1:
            return found
        return found._with_step("", sides[-1], reduce(composed, relations))

    @classmethod
    def _checked(cls, start: Expr, lines: Iterable[tuple[Expr, str]], verdict: Verdict) -> Self:
        """A chain whose links `verdict` has proved already."""
        found = cls._begun(start, verdict.conditions, verdict.premises)
        for line, reason in lines:
            found = found._with_step(reason, line)
        return found

    @classmethod
    def _begun(cls, start: Expr, conditions: Iterable[Basic], premises: Iterable[str]) -> Self:
        found = cls.__new__(cls)
        found.lhs = found.rhs = start
        found._functions = frozenset(function_names(start))
        found.conditions, found._premises = tuple(conditions), tuple(premises)
        return found

    def _read(self, formula: Any) -> Expr:
        return read(parse(formula, self._functions) if isinstance(formula, str) else formula)

    def _as_typed(self, formula: Any, line: Expr) -> Expr:
        typed = as_typed_in(formula, self._functions)
        return written(line, typed) if typed else line

    def _typed(self, relation: str, formula: Any, reason: str, using: Any = ()) -> Self:
        line = self._read(formula)
        return self._next(line, reason, relation, self._as_typed(formula, line), using)

    def _next(
        self,
        line: Expr,
        reason: str,
        relation: str = "==",
        shown: Expr | None = None,
        using: Any = (),
    ) -> Self:
        composed(self.relation, relation)
        if facts := list(using) if isinstance(using, list | tuple) else [using]:
            found = self._following(relation, line, facts)
            found._cited += tuple((len(self.steps), fact) for fact in facts if not reason)
            reason = reason or " and ".join(dict.fromkeys(fact._citation for fact in facts))
        else:
            found = self._proved(self.rhs, relation, line, f"link {len(self.steps) + 1} is")
        signed = [fact.lhs for fact in facts if fact.rhs == 0 and fact.relation in ("<", ">")]
        divisors = (each for each in premises.denominators(line) if each not in signed)
        return found._dividing_by(divisors)._with_step(reason, line, relation, shown)

    @property
    def _citation(self) -> str:
        """The reason of a link that uses this result."""
        origin = self._origin or self
        return origin._name if len(origin.steps) == 1 and origin._name else "by an earlier result"

    def _following(self, relation: str, line: Expr, facts: list[Any]) -> Self:
        found = self
        for fact in facts:
            if not isinstance(fact, Chain) or not fact.steps:
                raise SymactError(f"a link can use earlier derivations only, not {fact!r}")
            found = found._resting_on(fact)
            models, needs = sift(fact.conditions, conditions.is_model, binary=True)
            found.conditions = tuple(dict.fromkeys([*found.conditions, *models]))
            needs += conditions.ranges(fact.lhs, fact.rhs, *needs)
            conditions.require(needs, {}, found.conditions)
        link = Claim((self.rhs, line), (relation,), found.conditions)
        claims = (Claim((fact.lhs, fact.rhs), (fact.relation,)) for fact in facts)
        more, used = follows(link, claims, f"link {len(self.steps) + 1} is")
        found.conditions = tuple(dict.fromkeys([*found.conditions, *more]))
        found._premises = tuple(dict.fromkeys([*found._premises, *used]))
        return found

    def _resting_on(self, other: "Chain") -> Self:
        """With the premises of `other`."""
        found = copy(self)
        found._premises = tuple(dict.fromkeys([*self._premises, *other._premises]))
        found._assumed = tuple(dict.fromkeys([*self._assumed, *other._assumed]))
        found._functions = self._functions | other._functions
        return found

    def _supposing(
        self,
        relation: str,
        right: Expr,
        general: Iterable[Basic],
        name: str,
        shown: Expr | None = None,
    ) -> Self:
        """The premise `lhs relation right`, for all values of the `general` variables."""
        found = copy(self)
        variables = set(general) & Tuple(self.lhs, right, *self.conditions).free_symbols - {i}
        ordered = tuple(sorted(variables, key=str))
        sides = None if shown is None else (self._start, shown)
        found._assumed = (Assumption(self.lhs, relation, right, ordered, self.conditions, sides),)
        found._name = name
        found = found._with_step("assumed", right, relation, shown)
        return found._dividing_by(
            d for side in (self.lhs, right) for d in premises.denominators(side)
        )

    @property
    def _fixed(self) -> frozenset[Basic]:
        """The variables of which the assumptions speak at one value only."""
        return frozenset().union(*(each.fixed for each in self._assumed))

    def _proved(self, lhs: Expr, relation: str, rhs: Expr, subject: str) -> Self:
        claim = Claim((lhs, rhs), (relation,))
        verdict = check(claim, given=self.conditions, timeout=LINK_SECONDS)
        if not verdict:
            outcome = "wrong" if verdict.counterexample else "not proved"
            raise DerivationError(f"{subject} {outcome}", verdict)
        found = copy(self)
        found.conditions = tuple(dict.fromkeys([*self.conditions, *verdict.conditions]))
        found._premises = tuple(dict.fromkeys([*self._premises, *verdict.premises]))
        return found

    def _with_step(
        self, reason: str, rhs: Expr, relation: str = "==", shown: Expr | None = None
    ) -> Self:
        if not isinstance(reason, str):
            raise SymactError(f"a reason is text, not {reason!r}")
        goes_on = bool(self.steps) and self.steps[-1].lhs == self.lhs
        left = self.lhs if self.steps or self._start is None else self._start
        is_seen = goes_on and not self.steps[-1].case
        before = self.rhs if goes_on else self.lhs
        sides = (None if is_seen else before if goes_on else left, rhs if shown is None else shown)
        return self._with_link(Step(reason, before, rhs, relation=relation, written=sides))

    def _with_link(self, link: Step) -> Self:
        found = copy(self)
        found.rhs, found.relation = link.rhs, composed(self.relation, link.relation)
        step = replace(link, lhs=self.lhs, relation=found.relation, written=None)
        found.steps, found._links = (*self.steps, step), (*self._links, link)
        found._functions |= set(function_names(link.rhs))
        found._origin = None
        return found

    def _assumption(self, left: Expr, relation: str, right: Expr) -> Assumption:
        known = (c for c in self.conditions if not conditions.is_model(c))
        general = Tuple(left, right, *known).free_symbols - self._fixed - {i}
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

    def _lines(self) -> Iterator[str]:
        yield from text_lines(self._links) if self._links else [pretty(self.lhs)]

    def _provisos(self) -> Iterator[str]:
        yield from [f"where {', '.join(map(pretty, self.conditions))}"] if self.conditions else []
        yield from (f"premise: {premise}" for premise in self.premises)

    def _latex_rows(self, printer: Any = latex) -> Iterator[str]:
        yield from latex_rows(self._links, printer) if self._links else [printer(self.lhs)]
        if self.conditions:
            yield r"&\text{where } " + r",\ ".join(map(printer, self.conditions))
        yield from ("&" + escape_text(f"premise: {premise}") for premise in self.premises)
        for name, lemma in self.lemmas:
            yield r"&\rule{0pt}{4ex}" + escape_text(f"Lemma ({name}):")
            yield from lemma._latex_rows(printer)

    @legible
    def __repr__(self) -> str:
        lemmas = (f"\nLemma ({name}):\n{indent(repr(each), '  ')}" for name, each in self.lemmas)
        return "\n".join([*self._lines(), *self._provisos(), *lemmas])

    def _repr_latex_(self) -> str:
        rows = r" \\ ".join(self._latex_rows())
        return rf"$\displaystyle\begin{{aligned}} {rows} \end{{aligned}}$"


def weakest(relations: Iterable[str]) -> str:
    """What holds in every case, if one of these holds in each."""
    found = set(relations)
    if len(found) == 1:
        return found.pop()
    return reduce(composed, found)[0] + "="
