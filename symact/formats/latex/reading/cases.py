"""A formula by cases."""

import re

from sympy import Basic, Expr, Rel

from symact.formats.latex.causes import Cause
from symact.formats.latex.layout.boxes import Box, Row, shown, split, without_punctuation
from symact.formats.latex.layout.tokens import CONNECTIVES, Unread
from symact.formats.latex.reading.dots import NO_PATTERN
from symact.formats.latex.reading.scope import Scope
from symact.syntax.mathematics import FUNCTIONS

_IF = ("si", "se", "pour", "para", "falls", "für", "wenn")
_OTHERWISE = ("otherwise", "else", "elsewhere", "sinon", "sonst", "en otro caso", "caso contrário")


def by_cases(reader: Scope, row: Row) -> Expr:
    lines = (line for line in split(row, ("\\\\",)) if line)
    return FUNCTIONS["Piecewise"](*(_branch(reader, line) for line in lines))


def _branch(reader: Scope, line: Row) -> tuple[Expr, Basic | bool]:
    cells = [without_punctuation(cell) for cell in split(line, "&")]
    if len(cells) != 2:
        raise Unread("a case needs a value, an & and a condition", line[0].place)
    value, test = cells
    if shown(test).strip(".,") in _OTHERWISE:
        return reader.formula(value), True
    test = test[0].rows[0] if len(test) == 1 and test[0].text == "(" else test
    test = test[1:] if test and test[0].text[1:] in (*CONNECTIVES, *_IF) else test
    if re.fullmatch(r"[^<>=]+=[0-9n+]+,[^<>=]*,[^<>=]*", shown(test)) and Box(r"\dots") in test:
        return reader.formula(value), _counted(reader, test)
    return reader.formula(value), reader.truth(test)


def _counted(reader: Scope, test: Row) -> Basic:
    """K = 0, 1, ..., n - 1 is a range of whole numbers."""
    subject, values = split(test, "=")
    first, second, *_, last = split(values, ",")
    variable, low = reader.formula(subject), reader.formula(first)
    if shown(second) != r"\dots" and reader.formula(second) != low + 1:
        raise Unread(NO_PATTERN, test[0].place, Cause.OTHER)
    ends = (
        []
        if shown(last) == r"\dots"
        else [Rel(variable, reader.formula(last), "<=", evaluate=False)]
    )
    return FUNCTIONS["And"](Rel(variable, low, ">=", evaluate=False), *ends, True)
