"""The two formulas through which tables enter the others: a look-up and a search."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from sympy import Atom, Basic, Expr

from symact.caching import cached


class Numbers(Atom):
    """A list with gaps. `missing` says why a gap, or a place outside the list, has no value."""

    values: tuple[Fraction | None, ...]
    missing: str

    def __new__(cls, values: Iterable[Any], missing: str = "") -> Any:
        made = Basic.__new__(cls)
        made.values = tuple(None if value is None else Fraction(value) for value in values)
        made.missing = missing
        return made

    def __reduce_ex__(self, protocol: Any) -> Any:
        return Numbers, (self.values, self.missing)

    @cached
    def _key(self) -> str:
        """Text, because SymPy orders what it hashes, and a gap has no order."""
        pairs = (value and (hex(value.numerator), hex(value.denominator)) for value in self.values)
        return repr([*pairs, self.missing])

    def _hashable_content(self) -> tuple[str]:
        return (self._key,)

    def _sympystr(self, printer: Any) -> str:
        return "table"

    def at(self, place: Fraction | int) -> Fraction | None:
        inside = place.denominator == 1 and 0 <= place < len(self.values)
        return self.values[int(place)] if inside else None


class Lookup(Expr):
    """The number at place `args[1]` of the `Numbers` `args[0]`."""

    is_commutative = True
    is_number = False


class First(Expr):
    """First(test, k, low, high, otherwise): the least k of low, low + 1, ... high that passes."""

    is_commutative = True
    is_number = False

    @property
    def free_symbols(self) -> set[Basic]:
        return set().union(*(part.free_symbols for part in self.args)) - {self.args[1]}
