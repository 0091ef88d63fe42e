"""What a derived formula is made of. A life `w` is a single status, and `time` runs from issue."""

from typing import Any

from sympy import Add, Basic, Dummy, Expr, S

from symact.errors import SymactError
from symact.notation.selection import attained

DATE = Dummy("s", dummy_index=11)  # the time of a payment, in the summand of a column


class Irreducible(SymactError):
    """A formula has no form in commutation columns. It may have one for each value of `fixing`."""

    def __init__(self, reason: str, fixing: frozenset[Basic] = frozenset()) -> None:
        super().__init__(reason)
        self.fixing = fixing


class Part(Expr):
    is_commutative = True
    is_number = False


def _argument(place: int) -> Any:
    return property(lambda self: self.args[place])


class OfLife(Part):
    w, time = _argument(0), _argument(1)

    @property
    def age(self) -> Expr:
        return age_of(self.w) + self.time


class Survivors(OfLife):
    """(w, time): lx at the age then reached."""


class Density(OfLife):
    """(w, time): the yearly rate at which they leave, which for one cause of death is lx mu."""


class Deaths(OfLife):
    """(w, time, span): how many leave in the `span` years that follow."""

    span = _argument(2)


class Discounted(OfLife):
    """(w, time, base): the survivors times base^age, which for the base v is Dx."""

    base = _argument(2)


class Discount(Part):
    """(time): the value at issue of 1 then, under interest that varies."""


class Power(Part):
    """(base, exponent), which SymPy neither evaluates nor merges."""


class Tail(Part):
    """(kernel, growth, age, m, time): a commutation column, read at `time`.

    It is the total of growth^(age + DATE) kernel(DATE), over the dates 1/m apart from `time` on,
    or for m = oo the integral. `growth` is a product of `Power`s.
    """

    kernel, growth, age, m, time = map(_argument, range(5))

    @property
    def free_symbols(self) -> set[Basic]:
        return set().union(*(part.free_symbols for part in self.args)) - {DATE}


class Reserve(Part):
    """(value, *sums insured): a value whose error counts against the largest of those sums."""


class NonZero(Basic):
    """The condition that a denominator is not 0, which cancelling it must not lose."""


class Endless(Basic):
    """The condition that nobody in this kernel outlives its column."""


def age_of(w: Basic) -> Expr:
    return attained(w) if isinstance(w, Expr) else w.age


def linear(expr: Expr, index: Basic) -> tuple[Expr, Expr] | None:
    """The coefficient of the index and the rest, if `expr` is linear in it."""
    if not expr.has(index):
        return S.Zero, expr
    if expr == index:
        return S.One, S.Zero
    if expr.is_Add:
        parts = [found for term in expr.args if (found := linear(term, index)) is not None]
        if len(parts) == len(expr.args):
            return Add(*(a for a, _ in parts)), Add(*(b for _, b in parts))
    if expr.is_Mul:
        moving = [factor for factor in expr.args if factor.has(index)]
        if len(moving) == 1 and (found := linear(moving[0], index)) is not None:
            rest = expr.func(*(factor for factor in expr.args if factor is not moving[0]))
            return rest * found[0], rest * found[1]
    return None
