"""The basis: the survival model and the interest rate on which numbers are computed."""

from dataclasses import dataclass
from typing import Any

from sympy import Expr

from symact.basis.fractional import udd
from symact.basis.interest import read_interest, read_spot_rates
from symact.errors import SymactError
from symact.notation.claims import canonical
from symact.notation.conditions import FractionalAge, Law, select_period
from symact.notation.fields import with_checked_call
from symact.notation.named import VOCABULARY
from symact.syntax.parser import Parser, parse_conditions


@with_checked_call
@dataclass(frozen=True, init=False)
class Basis:
    """A law or a life table, a rate `i` or a force `delta`, and a fractional-age assumption.

    Leave out what a formula does not need. A table defaults to `udd`. A law with an assumption
    fixes whole ages only. Interest is a number, a list by year whose last value goes on, or a
    formula in the time t or the year k. Each may be given as text, as on the command line.
    `spot` gives spot rates instead: a list for the maturities 1, 2, ..., or a mapping from
    maturity. The forward rate is constant between maturities, and the last one goes on.

    >>> from symact import adue, certain, evaluate, sult
    >>> round(evaluate(adue(40), Basis(sult, i=0.05)), 10)
    18.4577565717
    >>> Basis("DeMoivre(100)", i="5%", fractional="udd")
    Basis(survival=DeMoivre(100), i=1/20, fractional=udd)
    >>> evaluate(adue(certain(3)), Basis(i=[0.25, 1]))
    2.2
    >>> evaluate(adue(certain(3)), Basis(spot=[0.25, 1]))
    2.05
    """

    survival: Law | None
    i: Expr | None
    fractional: FractionalAge | None

    def __init__(
        self,
        survival: Any = None,
        i: Any = None,
        *,
        delta: Any = None,
        fractional: Any = None,
        spot: Any = None,
    ) -> None:
        model = None if survival is None else _survival(survival)
        if fractional is None and model is not None and model.is_yearly:
            fractional = udd
        if i is not None and delta is not None:
            raise SymactError("give the rate i or the force delta, not both")
        interest = i if delta is None else delta
        rate = None if interest is None else read_interest(interest, is_force=i is None)
        if spot is not None and rate is not None:
            raise SymactError("give spot rates or other interest, not both")
        rate = rate if spot is None else read_spot_rates(spot)
        object.__setattr__(self, "survival", model)
        object.__setattr__(self, "i", rate)
        object.__setattr__(
            self, "fractional", None if fractional is None else _fractional(fractional)
        )


def _survival(value: Any) -> Law:
    model = value
    if isinstance(value, str) and value.strip().lower() in VOCABULARY:
        model = VOCABULARY[value.strip().lower()]
    elif isinstance(value, str) and "(" in value:
        parser = Parser(value)
        model = parser.sum()
        parser.finish()
    if not isinstance(model, Law) or model.has(select_period):
        raise SymactError(
            f"{value!r} is no survival model: expected sult, a law such as "
            "Makeham(0.00022, 2.7e-6, 1.124), or a table from LifeTable or read_table"
        )
    return canonical(model)


def _fractional(value: Any) -> FractionalAge:
    found = parse_conditions(value)[0] if isinstance(value, str) else [value]
    if len(found) != 1 or not isinstance(found[0], FractionalAge):
        raise SymactError(f"expected udd, constant_force, balducci or king_karup, not {value!r}")
    return found[0]
