"""Select lives. `select(x) + s` stands wherever an age may, and is printed [x]+s."""

from typing import Any

from sympy import Add, Basic, Expr, Mul
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.notation.numbers import exact
from symact.notation.operations import at_least


class select(Expr):
    """A life selected at age x. `select(x) + s`, in text `[x]+s`, is that life s years later.

    >>> from symact import Basis, evaluate, pretty, q, sssm, x
    >>> pretty(q(select(x) + 1))
    'q_{[x]+1}'
    >>> round(evaluate(q(select(40)), Basis(sssm)), 6)
    0.000451
    """

    is_commutative = True
    is_number = False

    def __new__(cls, x: Any) -> Any:
        age = exact(x)
        if not isinstance(age, Expr) or age.is_infinite or age.has(select):
            raise SymactError(f"the age at selection must be a plain age, not {x}")
        return Expr.__new__(cls, age)

    def _sympystr(self, printer: Any) -> str:
        return f"[{printer._print(self.args[0])}]"

    _latex = _sympystr


def entry_of(age: Basic) -> Expr | None:
    """The age at selection, if `age` is that of a select life."""
    return next((term.args[0] for term in Add.make_args(age) if type(term) is select), None)


def attained(age: Expr) -> Expr:
    """The age as a number: x + s for [x]+s."""
    entry = entry_of(age)
    return age if entry is None else age - select(entry) + entry


def is_plain(value: Basic) -> bool:
    """Whether `value` can be added to an age without making or cancelling a selection."""
    terms = value.args if value.is_Add else (value,)
    return not any(type(factor) is select for term in terms for factor in Mul.make_args(term))


def age_conditions(age: Expr) -> list[Boolean]:
    entry = entry_of(age)
    parts = [age] if entry is None else [entry, age - select(entry)]
    return [at_least(part, 0) for part in parts]
