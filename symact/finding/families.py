"""The symbols that might stand in a formula, found from the ages that its atoms speak of."""

import inspect
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from sympy import Expr, Ge, Le, oo

from symact.algebra.forms.atoms import DELTA, Apply, Exp, is_survival
from symact.algebra.forms.form import Form
from symact.algebra.forms.readback import age_of, expression
from symact.algebra.ordering.signs import NOT_NEGATIVE
from symact.algebra.reduction import Reducer
from symact.errors import SymactError
from symact.finding.reduced import Reduced, is_of_interest
from symact.finding.wording import length
from symact.notation.conditions import Anniversary, whole
from symact.notation.contracts.combination import Contract
from symact.notation.contracts.standard import endowment, pure_endowment, term, whole_life
from symact.notation.named import VOCABULARY, Named
from symact.notation.quantity import Quantity
from symact.notation.selection import select
from symact.notation.symbols.statuses import certain, is_status, last, lives
from symact.proof.steps import OPEN_QUESTION

_COLUMNS = [
    ["Dx", "Nx"],
    ["Dx", "Mx"],
    ["Dx", "Nx", "Sx"],
    ["Dx", "Mx", "Rx"],
    ["Nx", "Mx"],
    ["Nx", "Mx", "Dx"],
    ["Nx", "Mx", "Rx", "Sx", "Dx"],
]
COMMON = (  # noqa: SIM905
    "p q E mu adue aimm A A_term A_endow e_curtate e_complete IA Iadue Iaimm DA Daimm "
    "IAbar Iabar sdue simm P V"
).split()


class Surroundings:
    def __init__(self, reduce: Reducer, formula: Expr) -> None:
        self.reduce, form = reduce, reduce(formula)
        annuities = list((reduced := Reduced(reduce, [form])).annuities())
        found = (
            a
            for a in (*form.atoms, *reduced.lives)
            if isinstance(a, Apply) and is_survival(a, None)
        )
        self.ages = sorted({age_of(*atom.arguments) for atom in found}, key=length)[:6]
        own = [
            part for part in formula.atoms(Named) if part.args and part.kinds.keys() & {"w", "x"}
        ]
        named = (part.args[0] for part in (*own, *annuities) if is_status(part.args[0]))
        groups = [w for w in dict.fromkeys(named) if not isinstance(w, Expr)]
        self.statuses = [*self.ages, *groups, *(last(*w.args) for w in groups if len(w.args) > 1)]
        self.contracts = sorted(formula.atoms(Contract), key=str)
        keys = ("m", "moment", "rate")
        self.options = [
            dict(o)
            for o in dict.fromkeys(
                [(), *(tuple((k, s.arguments[k]) for k in keys if k in s.kinds) for s in annuities)]
            )
        ]
        growths = (
            a.argument / Form.of(DELTA)
            for a in reduced.atoms
            if isinstance(a, Exp) and DELTA in a.argument.atoms and not is_of_interest(a)
        )
        self.statuses += [] if self.ages else [certain(expression(n)) for n in growths]
        self.annuities = annuities

    def terms(self, w: Any) -> list[Expr]:
        first = next(iter(lives(w)), None)
        gaps = (age - first for age in self.ages if first is not None and age != first)
        return [
            gap
            for gap in gaps
            if not gap.has(select) and self.reduce.scope.knows(self.reduce(gap), NOT_NEGATIVE)
        ]

    def instances(self, name: str, with_terms: bool = True) -> list[Expr]:
        """Those that can be reduced in this case, and say something."""
        found = []
        for arguments, options in self._calls(name, with_terms):
            with suppress(SymactError, TypeError, *OPEN_QUESTION):
                symbol = VOCABULARY[name](*arguments, **options)
                if (
                    isinstance(symbol, Quantity)
                    and self._is_meant(symbol)
                    and self.reduce(symbol).atoms
                ):
                    found.append(symbol)
        return list(dict.fromkeys(found))

    def _is_meant(self, symbol: Quantity) -> bool:
        """A candidate may not narrow the formula's conditions."""
        scope = self.reduce.scope
        for condition in symbol.conditions():
            if isinstance(condition, whole | Anniversary):
                if not scope.facts.is_whole(self.reduce(condition.args[0]).cancelled()):
                    return False
            elif isinstance(condition, Ge | Le) and not self.reduce.holds(condition):
                return False
        return True

    def _calls(
        self, name: str, with_terms: bool
    ) -> Iterator[tuple[tuple[Any, ...], dict[str, Any]]]:
        parameters = inspect.signature(VOCABULARY[name]).parameters
        if "c" in parameters:
            for c in dict.fromkeys([*self.contracts, *self._contracts(with_terms)]):
                times = self.terms(c.status) if "t" in parameters else [None]
                yield from (((c,) if t is None else (c, t), {}) for t in times)
            return
        has_term = bool(parameters.keys() & {"n", "t"}) and name != "mu"
        is_needed = any(
            parameters[k].default in (None, inspect.Parameter.empty)
            for k in parameters.keys() & {"n", "t"}
        ) or name in ("p", "q")
        for w in self.statuses if "w" in parameters else self.ages:
            terms = self.terms(w) if has_term and (with_terms or is_needed) else []
            for arguments in ((w,), *((w, n) for n in terms)):
                yield from (
                    (arguments, {k: o[k] for k in o if k in parameters}) for o in self.options
                )

    def _contracts(self, with_terms: bool) -> Iterator[Contract]:
        for w in self.ages[:3]:
            for continuous in {option.get("m") is oo for option in self.options}:
                yield whole_life(w, continuous=continuous)
                for n in self.terms(w) if with_terms else ():
                    yield from (
                        c(w, n, continuous=continuous) for c in (endowment, term, pure_endowment)
                    )


def members(reduce: Reducer, formula: Expr, names: list[str]) -> Iterator[list[Expr]]:
    """Lists of the symbols of these names, in the orders in which they are worth trying."""
    if not names:
        yield []
        return
    around = Surroundings(reduce, formula)
    plain = [name for name in names if name != "commutation"]
    for columns in _COLUMNS if "commutation" in names else [[]]:
        for with_terms in (False, True) if plain else (False,):
            found = [s for name in (*plain, *columns) for s in around.instances(name, with_terms)]
            yield found
            ends = [s.args[0] + s.arguments["n"] if _has_term(s) else None for s in found]
            for last_age in dict.fromkeys(filter(None, ends)):  # such as the end of a contract
                yield [each for each, end in zip(found, ends, strict=True) if end == last_age]


def _has_term(symbol: Expr) -> bool:
    return isinstance(symbol.args[0], Expr) and symbol.arguments.get("n", oo) is not oo
