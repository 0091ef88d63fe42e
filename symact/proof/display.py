"""Steps as lines of text, and as the rows of an aligned display."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import Any

from sympy import Expr

from symact.proof.steps import Step, with_formulas
from symact.syntax.latex import RELATIONS, escape_text
from symact.syntax.ordering import Terms
from symact.syntax.unicode import UnicodePrinter, pretty

_WIDEST = 76  # the column in which reasons may start, and still stand under each other
_WIDEST_ROW = 70  # characters of text, for a typeset row


def _width(line: str) -> int:
    return sum(not unicodedata.combining(character) for character in line)


def _formula(step: Step) -> str:
    left, right = step.shown
    sign = UnicodePrinter().relation(step.relation)
    return f"{'   ' if left is None else pretty(left)} {sign} {pretty(right)}"


def text_lines(steps: Iterable[Step]) -> Iterator[str]:
    for case, run in groupby(steps, key=lambda step: step.case):
        yield from [f"Case {', '.join(map(pretty, case))}:"] if case else []
        yield from ("  " * bool(case) + line for line in _of_one_case(list(run)))


def _of_one_case(steps: list[Step]) -> Iterator[str]:
    links = {place: _formula(step) for place, step in enumerate(steps) if step.written}
    widths = (_width(line) for place, line in links.items() if steps[place].reason)
    column = max((width for width in widths if width <= _WIDEST), default=0)
    for place, step in enumerate(steps):
        if place not in links or not step.reason:
            yield links.get(place) or str(step)
        else:
            gap = " " * max(0, column - _width(links[place]))
            yield f"{links[place]}{gap}    [{''.join(with_formulas(step.reason, str, pretty))}]"


def latex_rows(steps: Iterable[Step], latex: Callable[[Any], str]) -> Iterator[str]:
    for case, run in groupby(steps, key=lambda step: step.case):
        yield from [r"&\text{Case } " + r",\ ".join(map(latex, case)) + r"\text{:}"] if case else []
        for step in run:
            reason = "".join(with_formulas(step.reason, escape_text, latex))
            if step.lhs is None:
                yield f"&{reason}"
                continue
            left, right = step.shown
            sign = RELATIONS.get(step.relation, step.relation)
            first, *rest = (latex(part) for part in _broken(right))
            rows = [f"{'' if left is None else latex(left)} &{sign} {first}"]
            rows += [rf"&\qquad {{}}{'' if part.startswith('-') else '+ '}{part}" for part in rest]
            yield from (*rows[:-1], f"{rows[-1]} && {reason}")


def _broken(line: Expr) -> list[Expr]:
    """A written sum in runs of terms that each fit beside a reason."""
    runs: list[list[Expr]] = [[]]
    for term in line.args if isinstance(line, Terms) else [line]:
        if runs[-1] and sum(_width(pretty(each)) for each in (*runs[-1], term)) > _WIDEST_ROW:
            runs.append([])
        runs[-1].append(term)
    return [Terms(*run) if run[1:] else run[0] for run in runs]
