"""Symbols whose life or contract a document leaves to its prose: S(x), f(t), P and V."""

import re
from dataclasses import replace

from sympy import Basic, Eq, Expr, S, Symbol, oo

from symact.formats.latex.causes import Cause, Doubt
from symact.formats.latex.layout.boxes import Box, Row, shown, within
from symact.formats.latex.reading.own import Found
from symact.formats.latex.reading.parts import letter_of
from symact.formats.latex.reading.probabilities import bare_life, random_lifetime
from symact.formats.latex.reading.scope import Scope
from symact.formats.latex.reading.subscripts import names_an_age
from symact.formats.latex.reading.symbols import symbol
from symact.notation.named import look_up
from symact.notation.substitution import substituted
from symact.notation.variables import fresh
from symact.syntax.mathematics import FUNCTIONS, power

CONTRACT = "the contract"  # among the declared letters
_DISTRIBUTIONS = {
    "S": ("p", "the survival function"),
    "s": ("p", "the survival function"),
    "F": ("q", "the distribution function of a lifetime"),
    "f": ("density", "the density of a lifetime"),
    r"\mu": ("mu", "the force of mortality"),
}


def distribution(box: Box, brackets: Box | None, scope: Scope) -> Found | None:
    """S(x), F_T(t), f_X(x), S_0'(x) and f_{K_x}(k)."""
    if box.text not in _DISTRIBUTIONS or brackets is None or box.left_sub or box.left_sup:
        return None
    inside, mark = brackets.rows[0], shown(box.sup)
    is_plain = not any(b.sub or b.text in (",", "|", "i", "v", r"\delta") for b in within(inside))
    if mark not in ("", "'") or not inside or not is_plain or box.text in scope.names:
        return None
    if box.text == "f" and box.sub[:1] and box.sub[0].text == "K" and not mark:
        return _mass(box.sub, scope.small(inside), scope)
    if (life := _life(box, inside, scope)) is None:
        return None
    function, time = look_up(_DISTRIBUTIONS[box.text][0]), scope.small(inside)
    if not mark:
        return function(life, time), True
    variable = fresh("tsu", life)
    derivative = FUNCTIONS["diff"](function(life, variable), variable)
    return substituted(derivative, {variable: time}), True


def _mass(sub: Row, years: Expr, scope: Scope) -> Found | None:
    found = random_lifetime(sub[0], sub[1] if sub[1:] else None, scope)
    if found is None or len(sub) != 1 + found[1]:
        return None
    return look_up("probability")(Eq(found[0], years, evaluate=False)), True


def _life(box: Box, inside: Row, scope: Scope) -> Basic | None:
    """Whose lifetime it is. S_x(t) and f_{T_x}(t) are standard symbols."""
    variable, meaning = shown(box.sub), _DISTRIBUTIONS[box.text][1]
    if variable in ("0", "T_{0}", "X") and (box.sup or box.text != r"\mu" or variable == "X"):
        if variable == "X":
            scope.guess("X", "the age at death")
        return S.Zero
    if variable == "T":
        return bare_life("T", scope)
    if re.fullmatch(r"T\(.*\)", variable):
        return scope.age(box.sub[1].rows[0])
    if box.sup and re.fullmatch("[xy]", variable):
        return Symbol(variable)
    if variable or box.text == r"\mu":
        return None
    if names_an_age(inside) or (len(inside) == 1 and inside[0].is_number):
        if box.text != "s" or not names_an_age(inside):
            scope.guess(box.text, meaning)
        return S.Zero
    if box.text == "s" or not re.fullmatch(r"[tsun0-9+]+", shown(inside)):
        return None
    scope.guess(box.text, meaning)
    return bare_life("T", replace(scope, declared=scope.declared | {"T"}))


def present_value(box: Box, brackets: Box | None, scope: Scope) -> Found | None:
    """Z and Y, with the accent and scripts of an insurance or an annuity, are its random value."""
    letter, accent = letter_of(box)
    if letter not in ("Z", "Y") or not names_an_age(box.sub):
        return None
    plain = Box("A" if letter == "Z" else "a")
    renamed = replace(box, rows=((plain,),)) if accent else replace(box, text=plain.text)
    if (found := symbol(renamed, None, scope.small, scope.age)) is None:
        return None
    scope.guess(letter, "the present value of that insurance or annuity")
    base, exponent = found[0].as_base_exp()
    return look_up("present_value")(base) ** exponent, False


def of_contract(box: Box, brackets: Box | None, scope: Scope) -> Found | None:
    """The premium and the reserve of the contract under discussion."""
    letter, accent = letter_of(box)
    inside = brackets.rows[0] if brackets else ()
    names_benefit = bool(inside) and letter_of(inside[-1])[0] in ("A", "a") and len(inside) < 4
    if letter not in ("P", "V") or accent not in ("", "bar") or box.left_sup or names_benefit:
        return None
    if letter == "V":
        is_call = not (box.left_sub or box.sub) and bool(inside)
        duration = inside if is_call else box.left_sub or box.sub
        is_duration = re.fullmatch(r"[tskhnu0-9+-]+", shown(duration))
        if not is_duration or (box.left_sub and box.sub) or box.sup:
            return None
        contract = _contract(scope, accent)
        if contract is not None and not box.left_sub:
            scope.guess("V", "the reserve", Cause.CONTRACT)
        return (
            None if contract is None else (look_up("V")(contract, scope.small(duration)), is_call)
        )
    is_event = any(each.text in ("<", "<=", ">", ">=", "=", ",") for each in inside)
    if box.sub or box.left_sub or is_event or shown(box.sup) not in ("", "2"):
        return None
    if "P" in scope.names or (contract := _contract(scope, accent)) is None:
        return None
    scope.guess("P", "the net premium", Cause.CONTRACT)
    return power(look_up("P")(contract), S(2 if box.sup else 1)), False


def _contract(scope: Scope, accent: str) -> Basic | None:
    if (contract := scope.contract) is None:
        return None
    scope.trace.has_contract = True
    if accent and contract.arguments["premium_m"] is not oo:
        contract = type(contract)(**contract.arguments | {"premium_m": oo, "benefit_m": oo})
    if CONTRACT not in scope.declared:
        scope.trace.guesses.append(Doubt(f"the contract as {contract}", Cause.CONTRACT))
    return contract
