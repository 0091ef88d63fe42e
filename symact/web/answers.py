"""The page's requests, each answered by blocks as soon as they are known."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from symact.basis.basis import Basis
from symact.basis.laws import sult
from symact.errors import (
    LimitError,
    NotDeterminedError,
    SymactError,
    UndefinedError,
)
from symact.limits import CHECK_SECONDS, within_nesting
from symact.notation.claims import Claim
from symact.numeric.evaluation import evaluate, read, read_variable
from symact.numeric.points import plotted_points
from symact.proof.checking import check
from symact.proof.verdict import Verdict
from symact.syntax.latex import latex
from symact.syntax.parser import parse_any
from symact.web.blocks import Block, chain, counterexample, formula, line, listed, words

MAX_NOTES = 500_000  # characters
_POINTS = 41  # of a plot: each is computed exactly


def _lines(text: str) -> list[str]:
    return [each.strip() for each in text.splitlines() if each.strip()]


def _typeset(text: str) -> Iterator[Block]:
    yield from (line(formula(parse_any(each))) for each in _lines(text))


def _provisos(verdict: Verdict) -> Iterator[Block]:
    if verdict.conditions:
        yield line(words("where "), *listed(verdict.conditions), style="aside")
    yield from (line(words(f"Premise: {each}."), style="aside") for each in verdict.premises)


def _check(claim: str) -> Iterator[Block]:
    verdict = check(claim)
    stated = formula(Claim(verdict._statement.sides, verdict._statement.relations))
    yield line(
        words(verdict.verdict), stated, style=f"verdict {verdict.verdict}", copy=stated["latex"]
    )
    yield from _provisos(verdict)
    if verdict:
        yield {"kind": "progress", "words": "Looking for the derivation"}
        yield chain(verdict.steps)
    elif verdict.counterexample is not None:
        yield from counterexample(verdict.counterexample)
        yield {"kind": "progress", "words": "Looking for a repair"}
        if verdict.suggestion:
            repair = formula(verdict.suggestion)
            yield line(words("Repair, proved: "), repair, style="repair", copy=repair["latex"])
    else:
        yield from (
            line(words(each)) for each in verdict.details().splitlines()[bool(verdict.conditions) :]
        )


def _lemma(claim: str) -> Iterator[Block]:
    verdict = check(claim)
    yield chain(verdict.steps) if verdict else line(words(f"On its own this is {verdict.verdict}."))
    yield from _provisos(verdict)


def _solve(target: str, givens: str) -> Iterator[Block]:
    from symact.finding.solving import solve

    try:
        found = solve(target, _lines(givens))
    except NotDeterminedError as error:
        yield line(words("not determined"), words(error.args[0]), style="verdict undecided")
        if error.enough:
            yield line(words("It would be enough to know "), *listed(error.enough))
        return
    values = " or ".join(f"{value:.10g}" for value in found.values)
    yield line(words("solved"), words(values), style="verdict proved")
    yield from (line(words(f"Warning: {each}."), style="repair") for each in found.warnings)
    yield {"kind": "progress", "words": "Writing out the working"}
    yield chain(found.steps)


def _notes(text: str) -> Iterator[Block]:
    from symact.formats.latex.documents.document import Document
    from symact.formats.latex.report.linting import entries_of, finding
    from symact.formats.latex.report.outcomes import Options, outcome_of

    if len(text) > MAX_NOTES:
        raise LimitError(f"the page reads {MAX_NOTES} characters; use `symact check` for more")
    is_latex = re.search(r"\\(documentclass|section|begin\{document\})|\\\[", text)
    document = Document(text, "latex" if is_latex else "markdown", "notes", follows=False)
    options, tally = Options((), CHECK_SECONDS), Counter[str]()
    entries = list(entries_of(document, options))
    for done, entry in enumerate(entries, 1):
        found = finding(entry, outcome_of(entry.content, options))
        tally[found.verdict] += 1
        yield from _finding(found) if found.verdict != "skipped" else ()
        yield {"kind": "progress", "words": f"Checked {done} of {len(entries)}"}
    counts = ", ".join(f"{count} {verdict}" for verdict, count in tally.most_common())
    yield line(words(f"{counts}." if counts else "No equation was found between $ signs."))


def _finding(found: Any) -> Iterator[Block]:
    written = {"latex": found.written}  # the page shows it as typed if it has the author's macros
    place = words(f"line {found.line}: ")
    yield line(words(found.heading), place, written, style=f"verdict {found.verdict}")
    told = [found.outcome.reason, *found.outcome.details.splitlines()]
    told += [found.cause.hint] if found.cause else []
    for each in dict.fromkeys(filter(None, told)) if found.verdict != "proved" else ():
        if not (found.repair and each.lstrip().startswith(("suggestion", "repair"))):
            yield line(words(each), style="inset aside")
    if found.repair:
        repair = {"latex": found.repair}
        yield line(words("Repair, proved: "), repair, style="repair", copy=found.repair)


def _plot(formulas: str, variable: str, start: str, end: str, interest: str) -> Iterator[Block]:
    basis, name = Basis(sult, interest), read_variable(variable)
    curves = list(map(read, _lines(formulas)))
    places, is_whole = plotted_points(curves, name, evaluate(start), evaluate(end), _POINTS)
    places = places[:: -(-len(places) // (3 * _POINTS))]
    values: list[list[float | None]] = [[] for _ in curves]
    reason = None
    for done, place in enumerate(places, 1):
        for curve, found in zip(curves, values, strict=True):
            try:
                found.append(evaluate(curve, basis, at={name: place}))
            except UndefinedError as error:
                found.append(None)
                reason = reason or error
        yield {"kind": "progress", "words": f"Computed {done} of {len(places)} points"}
    if reason is not None and all(value is None for found in values for value in found):
        raise reason
    lines = [{"latex": latex(c), "values": v} for c, v in zip(curves, values, strict=True)]
    yield {
        "kind": "plot",
        "variable": latex(name),
        "places": places,
        "lines": lines,
        "dots": is_whole,
    }
    if reason is not None:
        yield line(words(f"Some points have no value: {reason}"), style="aside")


_TASKS: dict[str, Callable[..., Iterator[Block]]] = {
    "typeset": _typeset,
    "check": _check,
    "lemma": _lemma,
    "solve": _solve,
    "notes": _notes,
    "plot": _plot,
}


def answer(task: str, fields: str, send: Callable[[str], Any]) -> None:
    """`fields` is a JSON object of texts, and each block is sent as JSON."""
    try:
        with within_nesting():
            for block in _TASKS[task](**json.loads(fields)):
                send(json.dumps(block, allow_nan=False))
    except SymactError as error:
        send(json.dumps(line(words(str(error)), style="error")))
    except Exception as error:
        send(json.dumps(line(words(f"symact failed on this input ({error!r})"), style="error")))
