"""Projected salaries, expenditure and interest, for one scenario or many."""

from numbers import Integral
from typing import Any

from symact.errors import LimitError, SymactError
from symact.notation.fields import with_checked_call
from symact.numeric.evaluation import evaluate

MAX_PROJECTED_YEARS = 1000


def numbers(name: str, values: Any) -> Any:
    """A new array of finite floats."""
    import numpy as np

    try:
        values = evaluate(values) if isinstance(values, str) else values
        if values is None or isinstance(values, bool) or np.iscomplexobj(values):
            raise TypeError
        found = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise SymactError(f"{name} must be a number or an array, not {values!r:.60}") from None
    if not found.size or not np.isfinite(found).all():
        where = np.argwhere(~np.isfinite(found))[:1].tolist() if found.ndim else []
        raise SymactError(f"{name} must be finite" + "".join(f", unlike at {w}" for w in where))
    found.flags.writeable = False
    return found


def whole_number(name: str, value: Any, least: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise SymactError(f"{name} must be a whole number, not {value!r}")
    if least is not None and int(value) < least:
        raise SymactError(f"{name} must be at least {least}, not {value}")
    return int(value)


def common_shape(*shapes: tuple[int, ...]) -> tuple[int, ...]:
    import numpy as np

    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = ", ".join(str(shape) for shape in dict.fromkeys(shapes) if shape)
        raise SymactError(f"arrays of the shapes {listed} do not broadcast") from None


def scenario_name(index: Any) -> str:
    return f" of scenario {', '.join(map(str, index))}" if len(index) else ""


@with_checked_call
class Projection:
    """Yearly salaries, expenditure and effective interest, from `first_year` on.

    The last axis of each array is the year; any axes before it are scenarios, and broadcast.

    >>> Projection([1000, 1040, 1080], [100, 120, 150], 0.04, first_year=2030).between(2031)
    <Projection of the years 2031 to 2032>
    """

    notes: tuple[str, ...] = ()  # how a file was read

    def __init__(self, salaries: Any, expenditure: Any, interest: Any, first_year: int = 1) -> None:
        import numpy as np

        self.first_year = whole_number("first_year", first_year)
        named = {"salaries": salaries, "expenditure": expenditure, "interest": interest}
        arrays = [numbers(name, values) for name, values in named.items()]
        shape = common_shape(*(array.shape for array in arrays))
        if not shape:
            raise SymactError("a projection needs a list of amounts, one for each year")
        if shape[-1] > MAX_PROJECTED_YEARS:
            raise LimitError(f"a projection may have at most {MAX_PROJECTED_YEARS} years")
        self.scenarios, self.last_year = shape[:-1], self.first_year + shape[-1] - 1
        self.salaries, self.expenditure, self.interest = (
            np.broadcast_to(array, (*array.shape[:-1], shape[-1])) for array in arrays
        )
        self._refuse(self.salaries <= 0, "salaries must be above 0")
        self._refuse(self.expenditure < 0, "expenditure must not be below 0")
        self._refuse(self.interest <= -1, "interest must be above -100%")

    def _refuse(self, wrong: Any, problem: str) -> None:
        if wrong.any():
            *scenario, place = (axis[0] for axis in wrong.nonzero())
            raise SymactError(f"{problem} in year {self.years[place]}{scenario_name(scenario)}")

    @property
    def years(self) -> range:
        return range(self.first_year, self.last_year + 1)

    def year(self, name: str, value: Any) -> int:
        """`value`, checked to be a year of the projection."""
        if whole_number(name, value) not in self.years:
            raise SymactError(
                f"{name} is {value}, but the years run from {self.first_year} to {self.last_year}"
            )
        return int(value)

    def between(self, first: int | None = None, last: int | None = None) -> "Projection":
        """The years from `first` to `last`, both included."""
        first = self.first_year if first is None else self.year("the first year", first)
        last = self.last_year if last is None else self.year("the last year", last)
        if last < first:
            raise SymactError(f"the period from {first} to {last} is empty")
        part = slice(first - self.first_year, last - self.first_year + 1)
        arrays = (self.salaries, self.expenditure, self.interest)
        salaries, expenditure, interest = (array[..., part] for array in arrays)
        return Projection(salaries, expenditure, interest, first)

    def __repr__(self) -> str:
        many = f", in scenarios of shape {self.scenarios}" if self.scenarios else ""
        return f"<Projection of the years {self.first_year} to {self.last_year}{many}>"


def as_projection(value: Any) -> Projection:
    if not isinstance(value, Projection):
        raise SymactError(f"expected a Projection (see read_projection), not {value!r:.60}")
    return value
