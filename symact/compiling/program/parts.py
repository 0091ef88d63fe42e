"""What the nodes of a program refer to: tables of numbers, integrands and commutation columns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from symact.compiling.program.nodes import Node, made


@dataclass(eq=False)
class Table:
    """Numbers by year, in a row for each age at selection or else in one row.

    A table of survivors names the `rates` from which it follows.
    """

    name: str
    about: str
    values: Any
    rates: "Table | None" = None
    first_entry: int = 0

    def at(self, place: Node, is_positive: bool = True) -> Node:
        """Each row has one place before its first year, so that an age below 0 has no value."""
        return made("entry", (made("index", (place,)),), self, None, is_positive).named(self.name)


@dataclass(eq=False)
class Integrand:
    """`build` gives its value for any arguments, of which the first is the variable."""

    name: str
    parameters: tuple[Node, ...]
    build: Callable[..., Node]


@dataclass(eq=False)
class Column:
    """The totals of `term` from each position on, for each value of the whole-number keys.

    A phase, from 0 to 1, says where an age lies between two positions. The column is computed at
    some `points` of each phase, after division by `scale`, and read by interpolation.
    """

    name: str
    about: Callable[[], str]
    position: Node
    keys: tuple[Node, ...]
    phases: tuple[Node, ...]
    points: tuple[int, ...]
    term: Node
    check: Node | None  # the term by another rule of integration
    scale: Node | None
    last: int  # the first position without a term
    is_closed: bool  # whether nobody is left there

    @property
    def parameters(self) -> tuple[Node, ...]:
        return (self.position, *self.keys, *self.phases)


@dataclass(eq=False)
class Program:
    """`value` stands for a row where `valid` holds, and keeps its digits where `accurate` does."""

    inputs: tuple[Node, ...]
    value: Node
    valid: Node
    accurate: Node
