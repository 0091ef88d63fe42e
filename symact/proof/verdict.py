"""The three verdicts, and what each carries."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from textwrap import indent
from typing import Any, Literal

from sympy import Basic, Expr, Pow, Symbol

from symact.caching import cached
from symact.notation.claims import Claim
from symact.proof.counterexample import Counterexample
from symact.proof.display import text_lines
from symact.proof.steps import Step
from symact.syntax.console import legible
from symact.syntax.latex import escape_text, latex
from symact.syntax.text import text
from symact.syntax.unicode import pretty

CHAIN_FINDERS: list[Callable[["Verdict"], tuple[Step, ...] | None]] = []
"""The slot for the search for a chain, which lives in a later layer; the package fills it."""

TRACE = "No chain of lemmas was found. This is the prover's own trace."


@dataclass(frozen=True, repr=False)
class Verdict:
    """The outcome of `check`. It is true only if the claim is proved.

    `conditions` are those given or inferred, beyond the ranges that the variables' names imply.
    A proof has `premises` and `steps`, a refutation a `counterexample` and perhaps a
    `suggestion`. An undecided claim has a
    `reason`, the `residual` that was left of lhs - rhs if there is one, and `agreed`: the number
    of concrete cases in which it held.

    >>> from symact import check
    >>> verdict = check("A_term(x + t, n - t) <= 1 + i + A_term(x + t, n - t)")
    >>> bool(verdict), verdict.verdict, verdict.conditions
    (True, 'proved', (t <= n, whole(n - t)))
    """

    verdict: Literal["proved", "refuted", "undecided"]
    _statement: Claim
    claim: str = ""  # in the text language
    conditions: tuple[Basic, ...] = ()
    premises: tuple[str, ...] = ()
    counterexample: Counterexample | None = None
    reason: str = ""
    residual: Expr | None = None
    agreed: int = 0
    seconds: float = field(default=0.0, compare=False)
    _retell: Callable[[], tuple[Step, ...]] = field(default=tuple, compare=False)
    _repair: Callable[[], Claim | None] | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    @cached
    def steps(self) -> tuple[Step, ...]:
        """A chain of lemmas and moves; or, labelled as such, the prover's own trace."""
        chains = (find(self) for find in CHAIN_FINDERS) if self else ()
        return self._steps(next(iter(chains), None))

    def _steps(self, chain: tuple[Step, ...] | None) -> tuple[Step, ...]:
        return chain or ((Step(TRACE), *self._retell()) if self else ())

    def with_chain(self, chain: tuple[Step, ...] | None) -> "Verdict":
        """With the outcome of a search that has been made already."""
        found = replace(self)
        found.__dict__["steps"] = self._steps(chain)
        return found

    @cached
    def _repaired(self) -> Claim | None:
        return self._repair() if self._repair else None

    @property
    def suggestion(self) -> str | None:
        """For a refuted claim, a proved one that differs by a small change, if one is found.

        >>> from symact import check
        >>> check("A(x) == 1 - i*adue(x)").suggestion
        'A(x) == 1 - d*adue(x)'
        """
        return text(self._repaired) if self._repaired else None

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "steps": self.steps, "_retell": tuple}

    def to_dict(self, steps: bool = False) -> dict[str, Any]:
        """What `symact check --json` prints."""
        found = {
            "claim": self.claim,
            "verdict": self.verdict,
            "conditions": [text(condition) for condition in self.conditions],
            "seconds": round(self.seconds, 4),
        }
        if self:
            found["premises"] = list(self.premises)
            found |= {"steps": [step_dict(step) for step in self.steps]} if steps else {}
        elif self.counterexample is not None:
            found["counterexample"] = self.counterexample.to_dict()
            found |= {"suggestion": self.suggestion} if self.suggestion else {}
        else:
            found |= {"reason": self.reason, "agreed": self.agreed}
            found |= {} if self.residual is None else {"residual": text(self.residual)}
        return found

    def details(self, steps: bool = False) -> str:
        """Everything below the first line of the report."""
        lines = [f"where {', '.join(map(pretty, self.conditions))}"] if self.conditions else []
        lines += [f"premise: {premise}" for premise in self.premises]
        if self.counterexample is not None:
            lines += ["counterexample:", indent(str(self.counterexample), "  ")]
            lines += [f"suggestion, proved: {pretty(self._repaired)}"] if self._repaired else []
            lines += [f"note: {words}" for words in _mistaken_names(self._statement)]
        if self.verdict == "undecided":
            lines += [self.reason, self._numbers()]
            lines += [] if self.residual is None else [f"left over: {pretty(self.residual)}"]
        return "\n".join([*lines, *(text_lines(self.steps) if steps else ())])

    def _numbers(self) -> str:
        if not self.agreed:
            return "no concrete case could be computed"
        return f"the numbers agreed in {self.agreed} concrete case{'s' * (self.agreed > 1)}"

    def headline(self) -> str:
        return pretty(Claim(self._statement.sides, self._statement.relations))

    @legible
    def __repr__(self) -> str:
        return f"{self.verdict}: {self.headline()}\n{indent(self.details(), '  ')}".rstrip()

    def _repr_latex_(self) -> str:
        bare = Claim(self._statement.sides, self._statement.relations)
        rows = [rf"\textbf{{{self.verdict}:}}\quad {latex(bare)}"]
        if self.conditions:
            rows.append(r"\text{where } " + r",\ ".join(map(latex, self.conditions)))
        rows += [escape_text(f"premise: {premise}") for premise in self.premises]
        if (found := self.counterexample) is not None:
            values = zip(found.sides, (found.lhs, found.rhs), strict=True)
            rows.append(escape_text(f"counterexample: {found.setting()}"))
            rows += [rf"{latex(side)} = \text{{{value:.10g}}}" for side, value in values]
            rows += (
                [rf"\text{{suggestion, proved: }} {latex(self._repaired)}"]
                if self._repaired
                else []
            )
        if self.verdict == "undecided":
            rows.append(escape_text(f"{self.reason}; {self._numbers()}"))
        body = r" \\ ".join(f"& {row}" for row in rows)
        return rf"$\displaystyle\begin{{aligned}} {body} \end{{aligned}}$"


def _mistaken_names(claim: Claim) -> Iterator[str]:
    """A name that is not called is a variable, whatever it looks like."""
    if any(power.base == Symbol("e") for side in claim.sides for power in side.atoms(Pow)):
        yield "e is a variable here; the exponential function is exp(...)"
    for name in sorted({s.name for side in claim.sides for s in side.free_symbols}):
        if found := re.fullmatch(r"(A|a|p|q|l|mu|Abar|abar|adue)_?([xy])", name):
            word = {"a": "aimm", "l": "lx"}.get(found[1], found[1])
            yield f"{name} is a variable here; the actuarial symbol is {word}({found[2]})"


def step_dict(step: Step) -> dict[str, Any]:
    found = {"reason": step.reason.replace("`", ""), "case": [text(c) for c in step.case]}
    found["uses"] = list(step.uses)
    if step.lhs is None:
        return found
    left, right = step.shown
    sides = {"lhs": text(step.lhs if left is None else left), "rhs": text(right)}
    return {**found, **sides, "relation": step.relation}
