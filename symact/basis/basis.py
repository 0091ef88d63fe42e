"""The basis: the survival model and the interest rate on which numbers are computed."""

from dataclasses import dataclass
from typing import Any

from sympy import Expr, exp

from symact.basis.fractional import udd
from symact.basis.table import LifeTable
from symact.errors import SymactError
from symact.notation.claims import canonical
from symact.notation.conditions import FractionalAge, Law
from symact.notation.named import VOCABULARY
from symact.notation.parser import Parser, parse, parse_conditions
from symact.notation.quantity import Quantity


@dataclass(frozen=True, init=False)
class Basis:
    """A law or a life table, a rate `i` or a force `delta`, and a fractional-age assumption.

    Leave out what a formula does not need. A table defaults to `udd`. A law with an assumption
    fixes whole ages only. Each may be given as text, as on the command line.

    >>> from symact import adue, evaluate, sult
    >>> round(evaluate(adue(40), Basis(sult, i=0.05)), 10)
    18.4577565717
    >>> Basis("DeMoivre(100)", i="5%", fractional="udd")
    Basis(survival=DeMoivre(100), i=1/20, fractional=udd)
    """

    survival: Law | LifeTable | None
    i: Expr | None
    fractional: FractionalAge | None

    def __init__(
        self, survival: Any = None, i: Any = None, *, delta: Any = None, fractional: Any = None
    ) -> None:
        model = None if survival is None else _survival(survival)
        if fractional is None and isinstance(model, LifeTable):
            fractional = udd
        if i is not None and delta is not None:
            raise SymactError("give the rate i or the force delta, not both")
        rate = _rate(i) if delta is None else exp(_rate(delta, "delta")) - 1
        if rate is not None and (rate + 1).is_nonpositive:
            raise SymactError(f"the interest rate must be above -100%, not {i}")
        object.__setattr__(self, "survival", model)
        object.__setattr__(self, "i", rate)
        object.__setattr__(
            self, "fractional", None if fractional is None else _fractional(fractional)
        )


def _rate(value: Any, name: str = "i") -> Any:
    if value is None:
        return None
    rate = parse(value) if isinstance(value, str) else canonical(value)
    if not isinstance(rate, Expr) or rate.free_symbols or rate.has(Quantity) or rate.is_infinite:
        raise SymactError(f"{name} must be a number such as 0.05 or 5%, not {value}")
    return rate


def _survival(value: Any) -> Law | LifeTable:
    model = value
    if isinstance(value, str) and value.strip() in VOCABULARY:
        model = VOCABULARY[value.strip()]
    elif isinstance(value, str) and "(" in value:
        parser = Parser(value)
        model = parser.sum()
        parser.finish()
    if not isinstance(model, Law | LifeTable):
        raise SymactError(
            f"{value!r} is no survival model: expected sult, a law such as "
            "Makeham(0.00022, 2.7e-6, 1.124), or LifeTable(q=(0.1, 0.5, 1))"
        )
    return canonical(model) if isinstance(model, Law) else model


def _fractional(value: Any) -> FractionalAge:
    found = parse_conditions(value)[0] if isinstance(value, str) else [value]
    if len(found) != 1 or not isinstance(found[0], FractionalAge):
        raise SymactError(f"expected udd, constant_force or balducci, not {value!r}")
    return found[0]
