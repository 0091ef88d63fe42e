"""What the page shows, as JSON. Words and LaTeX stay apart, so that typed text stays text."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any

from symact.errors import SymactError
from symact.proof.counterexample import Counterexample
from symact.proof.display import latex_rows
from symact.proof.steps import Step, with_formulas
from symact.syntax.latex import RELATIONS, latex

Block = dict[str, Any]
Run = dict[str, str]


def words(text: str) -> Run:
    return {"words": text}


def formula(expr: Any) -> Run:
    return {"latex": latex(expr)}


def listed(formulas: Iterable[Any]) -> list[Run]:
    return [run for each in formulas for run in (words(", "), formula(each))][1:]


def line(*runs: Run, style: str = "", copy: str = "") -> Block:
    """`copy` is the LaTeX that its button copies."""
    return {"kind": "line", "runs": runs, "style": style, "copy": copy}


def counterexample(found: Counterexample) -> Iterator[Block]:
    setting = found.setting()
    yield line(words(f"Counterexample, with {setting}:" if setting else "In numbers:"))
    digits = max(10, found.digits if found.digits > 12 else 0)
    for side, value in zip(found.sides, (found.lhs, found.rhs), strict=True):
        yield line(formula(side), words(f" = {value:.{min(digits, 17)}g}"), style="inset")
    if found.digits > 12:
        yield line(words(f"The difference is {found.difference:.3g}."), style="inset")


def _row(step: Step) -> Block:
    reason: list[Any] = list(with_formulas(step.reason, words, formula))  # type: ignore[arg-type]
    if step.lhs is None:
        return {"reason": reason}
    left, right = step.shown
    return {
        "left": "" if left is None else latex(left),
        "right": f"{RELATIONS.get(step.relation, step.relation)} {latex(right)}",
        "reason": reason,
        "uses": list(_lemmas(step.uses)),
    }


def _lemmas(claims: Iterable[str]) -> Iterator[Run]:
    for claim in claims:
        with suppress(SymactError):
            yield {"claim": claim, **formula(claim)}


def chain(steps: Sequence[Step]) -> Block:
    rows: list[Block] = []
    for case, run in groupby(steps, key=lambda step: step.case):
        rows += [{"reason": [words("Case "), *listed(case), words(":")]}] if case else []
        rows += map(_row, run)
    body = " \\\\\n".join(f"  {row}" for row in latex_rows(steps, latex))
    return {"kind": "chain", "rows": rows, "copy": f"\\begin{{align*}}\n{body}\n\\end{{align*}}"}
