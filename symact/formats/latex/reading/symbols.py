"""From a letter with its scripts to the actuarial symbol. Every script must be accounted for."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from sympy import Basic, Expr, S, oo

from symact.formats.latex.causes import Cause
from symact.formats.latex.layout.boxes import Box, Row, shown, split
from symact.formats.latex.reading.parts import LETTER_WIDTH, Parts, letter_of
from symact.formats.latex.reading.subscripts import Read, Subscript, names_an_age, together
from symact.notation.named import look_up
from symact.notation.symbols.statuses import certain

_LOANS = {'"fix': "fixed_loan", '"ann': "annuity_loan", '"ser': "series_loan"}
_CONTRACTS = {"A": "whole_life", "A_term": "term", "A_endow": "endowment", "E": "pure_endowment"}


def _word(name: str, *args: Any, **keywords: Any) -> Any:
    if (word := look_up(name)) is None:
        raise KeyError(name)
    return word(*args, **keywords)


def _varying(parts: Parts, name: str, w: Basic, term: tuple[Basic, ...], m: Expr) -> Expr:
    trend = Parts(parts.take("trend"), None, parts.read, parts.read_age)
    steps = trend.frequency()
    if trend.letter not in ("I", "D") or trend.sup:
        raise parts.refuse()
    return trend.finish(_word(trend.letter + name, w, *term, m=m, steps=steps, **parts.interest()))


def _annuity(parts: Parts) -> Expr:
    if not names_an_age(parts.sub) and re.fullmatch(r"[nkjmt]([-+].*)?", shown(parts.sub)):
        raise parts.ambiguous("has a subscript that could be an age or a term")
    due = bool(parts.accent)
    parts.accent = "" if parts.accent == "dots" else parts.accent
    found, m = parts.unmarked(), parts.frequency()
    name, w = parts.letter + ("due" if due else "imm"), together(found.lives)
    if parts.letter == "s" and (parts.trend or not (found.term or isinstance(w, certain))):
        raise parts.refuse()
    if parts.trend:
        return _varying(parts, name, w, found.term, m)
    defer = parts.deferral() if parts.letter == "a" else {}
    term = found.term or tuple(parts.optional("left_sub", "n").values() if defer else ())
    return _word(name, w, *term, m=m, **defer, **parts.interest())


def _insurance(parts: Parts) -> Expr:
    if shown(parts.sub) == "0":
        raise parts.ambiguous("could be a parameter or an insurance at age 0")
    m = parts.frequency()
    found = parts.marked()
    w, on_term = together(found.lives), found.has_term and found.marked == len(found.lives)
    if found.numeral and not on_term and len(found.lives) == 2:
        return _word(f"A_{_order(found)}", *_pair(found), *found.term, m=m, **parts.interest())
    if found.numeral > 1 or (found.numeral and not on_term and found.lives[1:] + found.term == ()):
        raise parts.refuse()
    if found.numeral and on_term:
        return _word("E", w, *found.term, **parts.interest())
    if found.numeral and len(found.lives) > 1:
        raise parts.refuse()
    if parts.trend and found.has_term and not found.numeral:
        raise parts.refuse("lacks the 1 of term cover; increasing endowments are not read")
    if parts.trend:
        return _varying(parts, "A", w, found.term, m)
    if found.has_term and not found.numeral:
        return _word("A_endow", w, *found.term, m=m, **parts.interest())
    defer = parts.deferral()
    term = found.term or tuple(parts.optional("left_sub", "n").values() if defer else ())
    return _word("A_term" if term else "A", w, *term, m=m, **defer, **parts.interest())


def _order(found: Subscript) -> str:
    return "first" if found.numeral == 1 else "second"


def _pair(found: Subscript) -> tuple[Basic, Basic]:
    return found.lives[found.marked], found.lives[1 - found.marked]


def _failure(parts: Parts) -> Expr:
    found = parts.marked()
    if not found.numeral:
        return _word("q", found.status, **parts.deferral(), **parts.optional("left_sub", "t"))
    if len(found.members) != 2 or found.has_term:
        raise parts.refuse()
    n = parts.optional("left_sub", "n").get("n", S.One)
    return _word(f"q_{_order(found)}", *_pair(found), n)


def _force(parts: Parts) -> Expr:
    if parts.sup and parts.sup[0].text == "[":
        return _word("mu_estimate", _age(parts), parts.read(parts.take("sup")[0].rows[0]))
    return _word(
        "mu", parts.unmarked().status, *(parts.arguments() if parts.has_duration() else ())
    )


def _expectation(parts: Parts) -> Expr:
    complete = parts.accent == "ring" or parts.mark(r"\circ", "o")
    parts.accent = "" if parts.accent == "ring" else parts.accent
    found = parts.unmarked()
    return _word("e_complete" if complete else "e_curtate", together(found.lives), *found.term)


def _age(parts: Parts) -> Basic:
    return parts.unmarked().status


def _is_from_birth(parts: Parts) -> bool:
    """S_0(x + t): the duration of a newborn is an age."""
    inside = parts.brackets.rows[0] if parts.brackets else ()
    return shown(parts.sub) == "0" and bool(re.fullmatch(r"[xy](\+[tsunk0-9]+)*", shown(inside)))


def _of_lifetime(name: str) -> Callable[[Parts], Expr]:
    """f_x(t), S_x(t) and F_x(t), also with T_x for x."""

    def build(parts: Parts) -> Expr:
        if len(parts.sub) == 1 and parts.sub[0] == Box("T", sub=parts.sub[0].sub):
            parts.sub = parts.sub[0].sub
        if _is_from_birth(parts):
            return _word(name, _age(parts), *parts.arguments())
        if not parts.has_duration() or not (names_an_age(parts.sub) or shown(parts.sub).isdigit()):
            raise parts.refuse()
        return _word(name, _age(parts), *parts.arguments())

    return build


def _column(parts: Parts) -> Expr:
    return _word(f"{parts.letter}x", _age(parts), **parts.optional("left_sub", "n"))


def _commutation(parts: Parts) -> Expr:
    if parts.letter == "S" and (_is_from_birth(parts) or parts.has_duration()):
        return _of_lifetime("p")(parts)
    if parts.accent == "bar" and parts.letter in "DNCM":
        return _continuous_column(parts)
    return _word(f"{parts.letter}x", _age(parts), **parts.interest())


def _continuous_column(parts: Parts) -> Expr:
    """D_x times the continuous annuity or insurance, for one year or for life."""
    parts.accent, age = "", _age(parts)
    name = {"D": "adue", "N": "adue", "C": "A_term", "M": "A"}[parts.letter]
    term = [S.One] if parts.letter in "DC" else []
    return _word("Dx", age) * _word(name, age, *term, m=oo)


def _benefit(parts: Parts) -> Expr:
    """The single premium that names the contract: in brackets, or A with the same subscript."""
    inside = parts.brackets.rows[0] if parts.brackets and parts.brackets.is_bare else ()
    if parts.sub and len(inside) == 1 and letter_of(inside[0])[0] in ("A", "a", "E"):
        raise parts.ambiguous("is followed by brackets that could be its benefit or a factor")
    if parts.sub:
        numeral = tuple(box for box in parts.sup[:1] if box.text == "1")
        parts.sup = parts.sup[len(numeral) :]
        return parts.read((Box("A", sub=parts.take("sub"), sup=numeral, place=parts.box.place),))
    *before, last = split(inside, "|")
    if len(last) != 1 or len(before) > 1 or (before and last[0].left_sub):
        raise parts.refuse("names no contract", Cause.CONTRACT)
    # Only a benefit can stand here, so n|a is a deferral, and a dash before the 1 is its offset.
    box = replace(last[0], left_sub=(*before[0], Box("|"))) if before else last[0]
    if shown(box.sup) == "-1" and Box(":") in box.sub:
        box = replace(box, sup=(Box("1", gap=100 * LETTER_WIDTH),))
    parts.used_brackets = True
    return parts.read((box,))


def _contract(parts: Parts, pay: dict[str, Expr]) -> Basic:
    premium_m, benefit = parts.frequency(), _benefit(parts)
    name, given = type(benefit).__name__, dict(getattr(benefit, "arguments", {}))
    defer, n = given.get("defer", 0), given.get("n", oo)
    if defer != 0:
        kind = {"A": "deferred_life", "adue": "deferred_annuity"}.get(name) if n is oo else None
    else:
        kind = _CONTRACTS.get(name)
    if kind is None or given["moment"] != 1 or str(given["rate"]) != "i":
        raise parts.refuse("names no standard contract")
    length = [defer] if defer != 0 else [] if kind == "whole_life" else [n]
    benefit_m = given.get("m", oo if premium_m is oo else 1)
    return _word(kind, given["w"], *length, benefit_m=benefit_m, premium_m=premium_m, **pay)


def _premium(parts: Parts) -> Expr:
    return _word("P", _contract(parts, parts.optional("left_sub", "pay")), **parts.rate())


def _at_duration(parts: Parts, name: str) -> Expr:
    if not parts.left_sub:
        raise parts.refuse("lacks a duration")
    contract = _contract(parts, parts.optional("left_sup", "pay"))
    return _word(name, contract, parts.read(parts.take("left_sub")), **parts.rate())


def _reserve(parts: Parts) -> Expr:
    return _at_duration(parts, "V_retro" if parts.mark("ret", "retro") else "V")


def loss_variance(inside: Row, read: Read, read_age: Read) -> Expr:
    """What Var( ) holds must be the loss on a contract."""
    brackets = inside[1] if len(inside) == 2 and inside[1].text == "(" else None
    parts = Parts(inside[0] if inside else Box(""), brackets, read, read_age)
    if parts.letter == "L":
        value = _at_duration(parts, "loss_variance")
        if len(inside) == 1 + parts.used_brackets and not parts.sup:
            return parts.finish(value)
    raise parts.refuse("is a random variable whose variance is not read")


def _nominal(parts: Parts) -> Expr:
    if parts.letter == "i" and parts.mark("H"):
        return _word("hardy_yield", *parts.arguments())
    return _word(f"{parts.letter}_m", parts.frequency(), **parts.rate())


def _of_pension(parts: Parts) -> Expr:
    ages = [parts.read_age(part) for part in split(parts.take("sub"), ",")]
    if parts.letter == "T":
        return _word("credited_years", *ages, *parts.arguments(), **parts.rate())
    if parts.letter == "C" and not parts.mark("EA"):
        raise parts.refuse()
    name = {"b": "annuitised", "C": "entry_age_rate"}.get(parts.letter, "early_reduction")
    return _word(name, *ages, m=parts.frequency(), **parts.rate())


def _of_loan(parts: Parts) -> Expr:
    loan = _word(_LOANS[parts.take("sup")[0].text], *parts.arguments())
    name = "loan_payment" if parts.letter == "R" else "loan_balance"
    return _word(name, loan, parts.read(parts.take("sub")), **parts.rate())


_WITH_SUBSCRIPT: dict[str, Callable[[Parts], Expr]] = {
    "a": _annuity,
    "s": _annuity,
    "A": _insurance,
    "p": lambda parts: _word("p", _age(parts), **parts.optional("left_sub", "t")),
    "q": _failure,
    "E": lambda parts: _word(
        "E", _age(parts), parts.read(parts.take("left_sub")), **parts.interest()
    ),
    r"\mu": _force,
    "e": _expectation,
    "f": _of_lifetime("density"),
    "F": _of_lifetime("q"),
    "T": lambda parts: _word("Tx", _age(parts)),
    **dict.fromkeys(
        ("l", r"\ell"), lambda parts: _word("lx_prime" if parts.mark("'") else "lx", _age(parts))
    ),
    **dict.fromkeys("dLm", _column),
    **dict.fromkeys("DNSCMR", _commutation),
}


def _builder(parts: Parts) -> Callable[[Parts], Expr] | None:
    letter, sup = parts.letter, parts.sup
    if letter in ("P", "V") and (parts.sub or parts.brackets):
        return _premium if letter == "P" else _reserve
    if letter in ("i", "d") and not parts.sub and sup and sup[0].text in ("(", "H"):
        return _nominal
    if letter in (r"\alpha", r"\beta") and parts.brackets and not (parts.sub or sup):
        is_factor = re.fullmatch(r"[0-9]*m?|[khnp]|\\infty", shown(parts.brackets.rows[0]))
        return (
            (lambda _: _word(letter[1:], *parts.arguments(), **parts.rate())) if is_factor else None
        )
    if letter in ("R", "B") and len(sup) == 1 and sup[0].text in _LOANS:
        return _of_loan
    if letter in ("C", "T", r"\rho") and Box(",") in parts.sub:
        return _of_pension
    if letter == "b" and names_an_age(parts.sub):
        return _of_pension
    if letter == "E" and not parts.left_sub:
        return None
    return _WITH_SUBSCRIPT.get(letter) if parts.sub else None


def symbol(box: Box, brackets: Box | None, read: Read, read_age: Read) -> tuple[Expr, bool] | None:
    """The symbol that `box` stands for, and whether the brackets after it are part of it."""
    parts = Parts(box, brackets, read, read_age)
    build = _builder(parts)
    if build is None or (parts.trend and letter_of(parts.trend)[0] not in ("I", "D")):
        return None
    try:
        value = build(parts)
    except KeyError:
        raise parts.refuse() from None
    return parts.finish(value), parts.used_brackets
