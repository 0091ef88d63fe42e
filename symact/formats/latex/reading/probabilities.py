"""Expected values, variances and probabilities of formulas in the lifetimes T and K."""

import re
from collections import deque
from dataclasses import replace
from typing import Any

from sympy import And, Basic, Expr, S

from symact.formats.latex.layout.boxes import (
    RELATIONS,
    Box,
    Row,
    ambiguous,
    shown,
    split,
    unknown,
    within,
)
from symact.formats.latex.layout.tokens import BRACKETS
from symact.formats.latex.reading.scope import Choice, Scope
from symact.formats.latex.reading.subscripts import names_an_age, subscript
from symact.models.contracts.expectation import statuses_in
from symact.models.contracts.statistics import covariance, mean, probability, variance
from symact.models.contracts.variables import curtate_lifetime, lifetime
from symact.notation.operations import when
from symact.notation.symbols.statuses import lives
from symact.notation.variables import x
from symact.syntax.mathematics import FUNCTIONS

_LIFETIMES = {"T": lifetime, "K": curtate_lifetime}
_OPERATORS = {
    "E": mean,
    **dict.fromkeys(("P", "Pr", "Prob"), probability),
    **dict.fromkeys(("Var", "var", "V"), variance),
    **dict.fromkeys(("Cov", "cov"), covariance),
}
_INDICATOR = re.compile(r"I|\\(mathbb|mathbf)\{[1I]\}|\\chi")


def _operator(sign: Box) -> Any:
    name = re.sub(r"\\(?:mathbb|mathbf|mathcal)\{(\w+)\}", r"\1", str(sign))
    return _OPERATORS.get(name.removeprefix("\\"))


def is_statistic(sign: Box, inside: Row, reader: Scope) -> bool:
    if _operator(sign) is None or sign.text in reader.names:
        return False
    random = {d.name for d in reader.definitions.values() if any(statuses_in(d.value))}
    random |= {"T", "K", "X", "Y", "Z"} if reader.in_notes else {"T", "K"}
    has_relation = any(box.text in RELATIONS for box in within(inside))
    if sign.text == "P" and not has_relation:
        return False
    return not random.isdisjoint({box.text for box in within(inside)} - reader.names.keys())


def indicator(box: Box, rest: deque[Box], reader: Scope) -> Expr | None:
    """1 if the event in the brackets or in the subscript happens, and else 0."""
    if not _INDICATOR.fullmatch(str(replace(box, sub=()))) and not (box.text == "1" and box.sub):
        return None
    event = box.sub or (tuple(rest)[:1] if rest and rest[0].is_bare and rest[0].rows else ())
    event = event[0].rows[0] if len(event) == 1 and event[0].text in BRACKETS else event
    if not any(each.text in RELATIONS for each in event):
        return None
    if not box.sub:
        rest.popleft()
    return when(replace(reader, in_statistic=True).truth(event), S.One)


def statistic(sign: Box, inside: Row, reader: Scope) -> Expr:
    """What follows a bar is the condition."""
    operator, inner = _operator(sign), replace(reader, in_statistic=True)
    subject, *conditions = split(inside, "|")
    if len(conditions) > 1 or (conditions and operator not in (mean, probability)):
        raise unknown(sign, "has a condition that is not read")
    if not subject or () in conditions:
        raise unknown(sign, "lacks a formula")
    given = list(map(inner.truth, conditions))
    if operator is probability:
        arguments = [And(inner.truth(subject), *given)]
    else:
        arguments = list(map(inner.formula, split(subject, ",")))
    if len(arguments) != 1 + (operator is covariance):
        raise unknown(sign, "has the wrong number of arguments")
    _require_distinct_lives([*arguments, *given], sign)
    if not given:
        return operator(*arguments)
    part = arguments[0] if operator is probability else arguments[0] * when(given[0], S.One)
    return operator(part) / probability(given[0])


def _require_distinct_lives(formulas: list[Basic], sign: Box) -> None:
    ages = {age for formula in formulas for w in statuses_in(formula) for age in lives(w)}
    if not ages:
        raise unknown(sign, "holds no lifetime of a status")
    names = [name for age in ages for name in age.free_symbols]
    if len(ages) > 1 and (len(set(names)) < len(names) or S.Zero in ages):
        raise ambiguous(sign, "holds lifetimes that could be of one life or of two")


def bare_life(letter: str, reader: Scope) -> Expr:
    """Whose lifetime a T or a K without an age is."""
    if letter == "X":
        reader.guess("X", "the age at death")
        return S.Zero
    if letter == "T" and reader.prefers(Choice.OTHER_LIFE) != reader.is_from_birth:
        return S.Zero
    reader.guess(letter, "a lifetime of (x)")
    return x


def random_lifetime(box: Box, brackets: Box | None, reader: Scope) -> tuple[Expr, bool] | None:
    """T_x or T(x), without its power, and whether the brackets are part of it."""
    is_age_at_death = reader.in_notes and box.text == "X" and not (box.sub or brackets)
    if (box.text not in _LIFETIMES and not is_age_at_death) or box.text in reader.names:
        return None
    is_m_thly = box.text == "K" and re.fullmatch(r"\((m|[1-9][0-9]*)\)", shown(box.sup))
    if not (is_m_thly or re.fullmatch("[2-9]?", shown(box.sup))) or box.left_sub or box.left_sup:
        raise unknown(box)
    status = box.sub or (brackets.rows[0] if brackets and (is_m_thly or not box.sup) else ())
    life = (
        bare_life(box.text, reader)
        if reader.in_notes and not status
        else _life(box, status, reader)
    )
    if box.sub and brackets and not reader.in_notes:
        raise unknown(box)
    if is_m_thly:
        m = reader.small(box.sup[0].rows[0])
        reader.guess("K^(m)", "the lifetime rounded down to a multiple of 1/m")
        value = FUNCTIONS["floor"](m * lifetime(life)) / m
    elif box.text == "K":
        value = curtate_lifetime(life) + int(reader.counts_year_of_death)
    else:
        value = lifetime(life)
    return value ** int(shown(box.sup)) if box.sup and not is_m_thly else value, bool(
        status
    ) and not box.sub


def _life(box: Box, status: Row, reader: Scope) -> Basic:
    is_age = shown(status) == "0" or (shown(status).isdigit() and len(shown(status)) > 1)
    if not (is_age or names_an_age(status)):
        raise unknown(box, "is the lifetime of no stated life")
    found = subscript(status, replace(reader, in_statistic=False).age)
    if found.numeral:
        raise unknown(box)
    if found.has_term and box.text == "K":
        raise ambiguous(box, "could be n or n - 1 for a life that outlives the term")
    return found.status
