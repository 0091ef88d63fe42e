"""A program as spreadsheet formulas, and the value that each of them has."""

import math
import operator
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from itertools import product
from typing import Any

import numpy as np

from symact.compiling.program import nodes
from symact.compiling.program.nodes import NAN, ONE, ZERO, Node, compared, held, made, node, ordered
from symact.compiling.program.parts import Column
from symact.compiling.program.runtime import points_of, rule
from symact.compiling.program.source import number_text, sum_text

ROW = "\0"  # in a formula, for the number of its row
_LONGEST = 90  # characters of a formula that stands inside another
_INFIX = {"<": ("<", 0), "<=": ("<=", 0), "==": ("=", 0), "*": ("*", 4), "/": ("/", 4)}
_SAME = ("held", "index", "level", "value")
_FUNCTIONS: dict[str, tuple[str, Any]] = {
    "exp": ("EXP({0})", np.exp),
    "expm1": ("2*EXP(MAX({0},-99)/2)*SINH(MAX({0},-99)/2)", np.expm1),
    "log": ("LN({0})", np.log),
    "log1p": ("2*ATANH(({0})/(2+({0})))", np.log1p),
    "floor": ("INT({0})", np.floor),
    "rint": ("ROUND({0},0)", np.rint),
    "abs": ("ABS({0})", np.abs),
    "min": ("MIN({0},{1})", np.minimum),
    "max": ("MAX({0},{1})", np.maximum),
    "&": ("AND({0},{1})", np.logical_and),
    "|": ("OR({0},{1})", np.logical_or),
    "not": ("NOT({0})", np.logical_not),
    "where": ("IF({0},{1},{2})", np.where),
    "nan": ("NA()", lambda: np.nan),
}
_OPERATORS = {"<": np.less, "<=": np.less_equal, "==": np.equal, "*": np.multiply, "/": np.divide}


def spelled_out(results: Sequence[Node], first_of: Callable[[Column], int]) -> list[Node]:
    """With each integral as its weighted points, and each reading of a column as its cells."""
    found: dict[Node, Node] = {}
    for each in ordered(results):
        args = tuple(found[arg] for arg in each.args)
        if each.op == "integral":
            found[each] = _integral(each, *args)
        elif each.op == "read":
            found[each] = _read(each.data, first_of(each.data), args).named(each.name)
        else:
            found[each] = made(each.op, args, each.data, each.grain, each.is_positive)
            found[each].named(each.name)
    return [found[result] for result in results]


def _integral(whole: Node, start: Node, end: Node, *rest: Node) -> Node:
    integrand, count = whole.data
    length, pairs = held(end - start), zip(*(part.tolist() for part in rule(count)), strict=True)
    parts = (held(integrand.build(held(start + length * at), *rest)) * w for at, w in pairs)
    return length * held(sum(parts, ZERO))


def _read(column: Column, first: int, args: tuple[Node, ...]) -> Node:
    """A sheet has a run of positions for each point of the phases, and those for each key."""
    position, keys, phases = args[0], args[1 : 1 + len(column.keys)], args[1 + len(column.keys) :]
    if column.is_closed:
        position = nodes.extreme("min", position, node(column.last))
    run = column.last - first + 1
    block = made("block", keys, column, 1).named("block") - 1 if keys else ZERO
    is_inside = compared("<=", node(first), position) & compared("<=", position, node(column.last))
    row = block * (run * math.prod(column.points)) + position - first + 1
    row = nodes.where(is_inside, row, NAN).named("row")
    weights = product(*map(_weights, phases, column.points))
    cells = (
        reduce(operator.mul, shares, made("cell", (row + n * run,), column))
        for n, shares in enumerate(weights)
    )
    return held(nodes.combination((each, 1) for each in cells))


def _weights(phase: Node, count: int) -> list[Node]:
    """Those of Lagrange's interpolation."""
    points, found = points_of(count).tolist(), []
    for own in points:
        others = (held((phase - other) / (own - other)) for other in points if other != own)
        found.append(reduce(operator.mul, others, ONE).named("weight"))
    return found


def values_of(results: Sequence[Node], given: Mapping[Node, Any], look_up: Any) -> dict[Node, Any]:
    """What a spreadsheet will compute, so that the file shows it without recalculation."""
    found = dict(given)
    for each in (each for each in ordered(results) if each not in given):
        op, args = each.op, [found[arg] for arg in each.args]
        if op in ("number", "truth", "constant"):
            value = each.data[1] if op == "constant" else each.data
            found[each] = np.bool_(value) if op == "truth" else np.float64(value)
        elif op == "+":
            found[each] = sum(float(size) * arg for size, arg in zip(each.data, args, strict=True))
        elif op in _SAME:
            found[each] = args[0]
        elif op in ("entry", "block", "cell"):
            found[each] = look_up(each, args)
        else:
            found[each] = (_OPERATORS.get(op) or _FUNCTIONS[op][1])(*args)
    return found


class Workings:
    """The formulas of one row of a sheet. What is used twice, or is long, gets a cell."""

    def __init__(
        self,
        results: Sequence[Node],
        given: Mapping[Node, str],
        address: Callable[[int], str],
        range_of: Callable[[Node], str],
    ) -> None:
        self.cells: list[tuple[Node, str]] = []
        self._texts, self._range_of = {each: (text, 9) for each, text in given.items()}, range_of
        needed = list(ordered(results))
        uses = Counter([*results, *(arg for each in needed for arg in each.args)])
        uses.update(each.args[0] for each in needed if each.op in ("expm1", "log1p"))
        for each in (each for each in needed if each not in given):
            text, _ = self._texts[each] = self._text(each)
            is_kept = uses[each] > 1 or len(text) > _LONGEST or each.name[:1] in ("N", "M", "D")
            if is_kept and each.args and any(mark in text for mark in "(+-*/<="):
                self._texts[each] = address(len(self.cells)), 9
                self.cells.append((each, text))

    def __getitem__(self, each: Node) -> str:
        return self._texts[each][0]

    def _text(self, each: Node) -> tuple[str, int]:
        def inside(arg: Node, level: int) -> str:
            text, own = self._texts[arg]
            return text if own > level else f"({text})"

        op, listed = each.op, [self[arg] for arg in each.args]
        if op == "number":
            return number_text(each.data).upper(), 9 if each.data >= 0 else 3
        if op in ("truth", "constant"):
            return f"{each.data}()".upper() if op == "truth" else each.data[0], 9
        if op in _SAME:
            return self._texts[each.args[0]]
        if op == "+":
            factors = (None if arg is ONE else inside(arg, 3) for arg in each.args)
            return sum_text(zip(factors, each.data, strict=True), "*").replace(" ", ""), 3
        if op in _INFIX:
            (sign, level), (left, right) = _INFIX[op], each.args
            return inside(left, level - (level > 0)) + sign + inside(right, level), level
        if op == "&" and listed[0].startswith("AND("):
            return f"{listed[0][:-1]},{listed[1]})", 9
        if op == "entry":
            place = f"MEDIAN(1,{listed[0]}+1,{each.data.values.size})"
            return f"INDEX({self._range_of(each)},{place})", 9
        if op == "cell":
            return f"INDEX({self._range_of(each)},{listed[0]})", 9
        if op == "block":
            return (
                f"MATCH({label_of([inside(a, 3) for a in each.args])},{self._range_of(each)},0)",
                9,
            )
        return _FUNCTIONS[op][0].format(*listed), 4 if op in ("expm1", "log1p") else 9


def label_of(keys: Sequence[str]) -> str:
    """A formula for one value that tells a combination of keys from every other."""
    return keys[0] if len(keys) == 1 else '&";"&'.join(keys)
