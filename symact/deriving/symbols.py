"""Building symbols for a line: older statuses, and the usual form of a special case."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from sympy import Add, Basic, Expr, S, oo

from symact.errors import SymactError
from symact.notation.clock import Markov
from symact.notation.contracts.reserves import loss_variance
from symact.notation.named import Named, is_built_in, look_up
from symact.notation.quantity import Quantity
from symact.notation.symbols.annuities import adue, aimm
from symact.notation.symbols.commutation import Commutation
from symact.notation.symbols.insurances import DA, IA, A, A_endow, A_term, E
from symact.notation.symbols.interest import Nominal, UniformFactor, alpha, d_m, discount
from symact.notation.symbols.life_table import Tx, e_complete, e_curtate
from symact.notation.symbols.present_value import PresentValue
from symact.notation.symbols.statuses import (
    Group,
    Modelled,
    certain,
    is_sure_to_fail,
    joint,
    reversion,
    terms,
)
from symact.notation.symbols.survival import density, lx, mu, p, q
from symact.notation.symbols.varying_annuities import Dadue, Daimm, Iadue, Iaimm
from symact.notation.variables import d, delta, i

_YEARLY = (adue, Iadue, Dadue, aimm, Iaimm, Daimm, E, A_term, IA, DA, A_endow, e_curtate)


class NoInstance(SymactError):
    """These values do not fit the formula."""


def word(name: str) -> Any:
    """A word of a later layer, such as `variance`, which this one cannot import."""
    return look_up(name)


def is_word(part: Any, *names: str) -> bool:
    return type(part).__name__ in names and is_built_in(type(part))


def aged(w: Basic, years: Expr) -> Basic:
    """The status `years` later, given that it is alive. A last survivor has no such status."""
    if years == 0:
        return w
    if isinstance(w, Expr):
        return w + years
    if isinstance(w, certain):
        return certain(w.term - years)
    if isinstance(w, joint):
        return joint(*(aged(member, years) for member in w.args))
    if isinstance(w, Modelled) and isinstance(w, Named) and not w.is_dependent:
        name, younger = next(iter(w.arguments.items()))
        return w.replacing(**{name: aged(younger, years)})
    raise NoInstance(f"{w} does not age as one life does")


def argument_with(argument: Basic, values: Mapping[Basic, Basic]) -> Basic:
    if argument in values or not argument.args:
        return values.get(argument, argument)
    if isinstance(argument, Quantity):
        return symbol_with(argument, values)
    if not isinstance(argument, Expr) or argument.has(Quantity):
        parts = [argument_with(part, values) for part in argument.args]
        return argument.func(*parts)
    statuses = [a for a in Add.make_args(argument) if not isinstance(values.get(a, a), Expr)]
    if statuses:
        return aged(values[statuses[0]], (argument - statuses[0]).xreplace(values))
    found = argument.xreplace(values)
    if found.has(-oo, S.NaN):
        raise NoInstance(f"{argument} has no value")
    return oo if found.has(oo) else found.expand() if _has_bracket(found) else found


def _has_bracket(expr: Expr) -> bool:
    return any(term.is_Mul and any(f.is_Add for f in term.args) for term in Add.make_args(expr))


def symbol_with(symbol: Quantity, values: Mapping[Basic, Basic]) -> Expr:
    return built(symbol.func, *(argument_with(argument, values) for argument in symbol.args))


@lru_cache(maxsize=8192)
def built(kind: Any, *args: Basic) -> Expr:
    """The symbol with all these arguments, or what a person writes in its place."""
    given = dict(zip(kind.kinds, args, strict=True))
    special = _at_an_end(kind, given)
    if special is None:
        special = _by_another_name(kind, given)
    return kind(*args) if special is None else special


def _at_an_end(kind: Any, given: dict[str, Any]) -> Expr | None:
    """The value over no time, or after all time."""
    w, length = given.get("w"), given.get("n", given.get("t"))
    if kind in (p, E, A_endow) and length == 0 and not isinstance(w, certain):
        return S.One
    is_empty = length == 0 or w == certain(0) or given.get("defer") is oo
    if is_empty and issubclass(kind, q | PresentValue | e_curtate | e_complete):
        return S.Zero
    if length == 1 and given.get("m", 1) == 1 and given.get("defer", 0) == 0:
        return _for_one_year(kind, given)
    if length is oo and (kind is E or kind is p and is_sure_to_fail(w)):
        return S.Zero
    if length is oo and kind is q and is_sure_to_fail(w):
        return built(p, w, given["defer"])
    if issubclass(kind, Markov) and given["s"] == given["t"]:
        return S(int(given["a"] == given["b"]))
    if given.get("x") is oo and issubclass(kind, lx | Commutation | Tx):
        return S.Zero
    return None


def _for_one_year(kind: Any, given: dict[str, Any]) -> Expr | None:
    w = given.get("w")
    if kind not in _YEARLY or given.get("steps", 1) != 1 or terms(w) or isinstance(w, reversion):
        return None
    if kind in (adue, Iadue, Dadue, e_curtate):
        return p(w) if kind is e_curtate else S.One
    share = S.One if kind is A_endow else q(w) if kind in (A_term, IA, DA) else p(w)
    return discount(S.One, given["rate"], given["moment"]) * share


def _by_another_name(kind: Any, given: dict[str, Any]) -> Expr | None:
    w = given.get("w")
    if kind in (A_term, A_endow) and given["n"] is oo:
        return A(**{name: value for name, value in given.items() if name != "n"})
    if kind.__name__ == "variance" and is_word(loss := given["X"], "loss") and loss.t == given["t"]:
        return loss_variance.of_fields(*loss.args)
    if kind is aimm and given["m"] is oo:
        return adue(**given)
    if kind is mu and isinstance(w, Expr) and given["t"] != 0:
        return mu(w + given["t"])
    if kind is density and not isinstance(w, Group) and isinstance(w, Expr):
        return built(p, w, given["t"]) * built(mu, w, given["t"])
    if issubclass(kind, Nominal) and given["m"] in (1, oo) and given["rate"] == i:
        return delta if given["m"] is oo else d if kind is d_m else i
    if issubclass(kind, UniformFactor) and given["m"] == 1:
        return S.One if kind is alpha else S.Zero
    return None
