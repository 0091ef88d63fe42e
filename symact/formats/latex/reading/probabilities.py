"""Expected values, variances and probabilities of formulas in the lifetimes T and K."""

import re
from dataclasses import replace

from sympy import And, Basic, Expr, S

from symact.formats.latex.layout.boxes import Box, Row, shown, split, unknown, within
from symact.formats.latex.layout.tokens import Unread
from symact.formats.latex.reading.scope import Scope
from symact.formats.latex.reading.subscripts import names_an_age, subscript
from symact.models.contracts.expectation import statuses_in
from symact.models.contracts.statistics import covariance, mean, probability, variance
from symact.models.contracts.variables import curtate_lifetime, lifetime
from symact.notation.operations import when
from symact.notation.symbols.statuses import lives

_LIFETIMES = {"T": lifetime, "K": curtate_lifetime}
_OPERATORS = {
    **dict.fromkeys(("E", r"\mathbb{E}"), mean),
    **dict.fromkeys(("P", r"\mathbb{P}", r"\Pr", "Pr", "Prob"), probability),
    **dict.fromkeys(("Var", "var", r"\mathbb{V}"), variance),
    **dict.fromkeys(("Cov", "cov"), covariance),
}


def is_statistic(sign: Box, inside: Row, reader: Scope) -> bool:
    letters = {box.text for box in within(inside)} - reader.names.keys()
    return str(sign) in _OPERATORS and sign.text not in reader.names and bool(letters & {"T", "K"})


def statistic(sign: Box, inside: Row, reader: Scope) -> Expr:
    """What follows a bar is the condition."""
    operator, inner = _OPERATORS[str(sign)], replace(reader, in_statistic=True)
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
        raise unknown(sign, "holds lifetimes that could be of one life or of two")


def random_lifetime(box: Box, brackets: Box | None, reader: Scope) -> tuple[Expr, bool] | None:
    """T_x or T(x), without its power, and whether the brackets are part of it."""
    if box.text not in _LIFETIMES or box.text in reader.names:
        return None
    status = box.sub or (brackets.rows[0] if brackets and not box.sup else ())
    is_age = shown(status) == "0" or (shown(status).isdigit() and len(shown(status)) > 1)
    if not (is_age or names_an_age(status)) or box.left_sub or box.left_sup:
        raise Unread(f"{box} is the lifetime of no stated life", box.place)
    found = subscript(status, replace(reader, in_statistic=False).age)
    if found.numeral or (box.sub and brackets) or not re.fullmatch("[2-9]?", shown(box.sup)):
        raise unknown(box)
    if found.has_term and box.text == "K":
        raise unknown(box, "could be n or n - 1 for a life that outlives the term")
    return _LIFETIMES[box.text](found.status), not box.sub
