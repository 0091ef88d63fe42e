"""The life table of a basis, as it is printed."""

from collections.abc import Iterable, Iterator
from typing import Any

from sympy import Expr

from symact.basis.basis import Basis
from symact.basis.select import SelectTable
from symact.errors import LimitError, SymactError, UndefinedError
from symact.limits import MAX_TABLE_ROWS
from symact.notation.fields import with_checked_call
from symact.notation.selection import select
from symact.notation.symbols.annuities import adue
from symact.notation.symbols.commutation import Cx, Dx, Mx, Nx, Rx, Sx
from symact.notation.symbols.insurances import A
from symact.notation.symbols.life_table import Lx, Tx, dx, e_complete
from symact.notation.symbols.survival import lx, q
from symact.notation.variables import x
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import Setting, as_basis, level_rate
from symact.numeric.points import is_range, read_points

_LAST_AGE, _FEWEST = 130, 1e-9  # where the table of an endless law stops: an age, or a share alive
_DIGITS = {"q": 8, "e": 3, "a": 5, "A": 6}


class Columns(dict[str, list[Any]]):
    """Lists by heading. None is a value that the model does not give."""

    def __str__(self) -> str:
        cells = [[name, *(_cell(name, value) for value in self[name])] for name in self]
        widths = [max(map(len, column)) for column in cells]
        rows = zip(*cells, strict=True)
        return "\n".join("  ".join(map(str.rjust, row, widths)).rstrip() for row in rows)

    __repr__ = __str__


def _cell(name: str, value: float | None) -> str:
    if value is None or name in ("x", "year"):
        return "" if value is None else f"{value:g}"
    return f"{value:.{_DIGITS.get(name[0], 2)}f}"


@with_checked_call
def life_table(basis: Any, ages: Iterable[Any] | None = None) -> Columns:
    """The columns of a basis, or of a law or a table, as a dict of lists that prints as a table.

    They are x, lx, dx, qx, Lx, Tx and the complete expectation ex. A level rate adds Dx to Rx,
    and any interest adds adue and Ax. A select model adds q[x], q[x]+1, ... `ages` is a range,
    as in (x, 20, 100), or any list.

    >>> from symact import LifeTable
    >>> life_table(LifeTable(lx=[100, 60, 0], start=98))
     x      lx     dx          qx     Lx      Tx     ex
    98  100.00  40.00  0.40000000  80.00  110.00  1.100
    99   60.00  60.00  1.00000000  30.00   30.00  0.500
    """
    basis = as_basis(basis) if isinstance(basis, Basis) else Basis(basis)
    if basis.survival is None:
        raise SymactError("a life table needs a survival model, such as sult")
    ages = read_points(ages)[1] if is_range(ages) else ages
    listed = _ages(basis) if ages is None else list(ages)
    if len(listed) > MAX_TABLE_ROWS:
        raise LimitError(f"a table may have at most {MAX_TABLE_ROWS} rows")
    columns = {name: _values(formula, basis, listed) for name, formula in _formulas(basis)}
    known = {name: c for name, c in columns.items() if any(value is not None for value in c)}
    if not known:
        lambdify(x, q(x), basis)(listed)  # raises the reason
    return Columns({"x": listed, **known})


def _ages(basis: Basis) -> list[int]:
    run = Setting(basis, {}).run(15)
    with run.active():
        life, model = run.life(), basis.survival
        first = -int(-life.start // 1)
        ages = list(range(min(model.q) if isinstance(model, SelectTable) else first, first))
        for age in range(first, first + MAX_TABLE_ROWS):
            try:
                alive = life.probability(first, age)
            except UndefinedError:
                break
            if not alive or (life.limit > MAX_TABLE_ROWS and (age > _LAST_AGE or alive < _FEWEST)):
                break
            ages.append(age)
    return ages


def _formulas(basis: Basis) -> Iterator[tuple[str, Expr]]:
    period = basis.survival.select_period if basis.survival is not None else 0
    for since in range(-int(-period // 1)):
        yield f"q[x]+{since}" if since else "q[x]", q(select(x) + since)
    yield from {"lx": lx(x), "dx": dx(x), "qx": q(x), "Lx": Lx(x), "Tx": Tx(x)}.items()
    yield "ex", e_complete(x)
    if level_rate(basis):
        yield from ((column.__name__, column(x)) for column in (Dx, Nx, Sx, Cx, Mx, Rx))
    if basis.i is not None:
        yield from {"adue": adue(x), "Ax": A(x)}.items()


def _values(formula: Expr, basis: Basis, ages: list[Any]) -> list[float | None]:
    function: Any = lambdify(x, formula, basis)
    return function.where_defined(ages)
