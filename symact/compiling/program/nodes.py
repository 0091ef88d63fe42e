"""The operations of a program. Equal ones are one object, so each is computed once.

A node knows if it is a multiple of 1/grain. The part of a year then drops out for whole ages.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import count
from typing import Any
from weakref import WeakValueDictionary

_FINEST = 1000  # grain
_ROUNDING = Fraction(2**-50)  # numbers this close, relatively, are the same: 12 times 7/12 is whole
_DOUBT = Fraction(2**-37)  # for numbers this close, only the exact evaluator can tell
_EDGE = Fraction(2**-44)  # an age this many years below a date of the grid is on it
_UNIT = Fraction(1)
_SERIALS = count()
_MADE: "WeakValueDictionary[Any, Node]" = WeakValueDictionary()


@dataclass(eq=False, repr=False)
class Node:
    op: str
    args: tuple["Node", ...]
    data: Any
    grain: int | None
    is_positive: bool  # or 0
    serial: int
    name: str = ""  # for a reader of the code

    def __add__(self, other: Any) -> "Node":
        return combination([(self, 1), (node(other), 1)])

    def __sub__(self, other: Any) -> "Node":
        return combination([(self, 1), (node(other), -1)])

    def __rsub__(self, other: Any) -> "Node":
        return node(other) - self

    def __neg__(self) -> "Node":
        return combination([(self, -1)])

    def __mul__(self, other: Any) -> "Node":
        (a, left), (b, right) = _scaled(self), _scaled(node(other))
        if left is ONE or right is ONE:
            return combination([(right if left is ONE else left, a * b)])
        grain = left.grain and right.grain and left.grain * right.grain
        found = made(
            "*", _in_order(left, right), None, grain, left.is_positive and right.is_positive
        )
        return combination([(found, a * b)])

    def __truediv__(self, other: Any) -> "Node":
        (a, top), (b, bottom) = _scaled(self), _scaled(node(other))
        if b == 0:
            return NAN
        if bottom is not ONE:
            top = made("/", (top, bottom), None, None, top.is_positive and bottom.is_positive)
        return combination([(top, a / b)])

    def __and__(self, other: "Node") -> "Node":
        if FALSE in (self, other):
            return FALSE
        return (
            other if self in (TRUE, other) else self if other is TRUE else made("&", (self, other))
        )

    def __or__(self, other: "Node") -> "Node":
        if TRUE in (self, other):
            return TRUE
        return other if self is FALSE else self if other is FALSE else made("|", (self, other))

    def __invert__(self) -> "Node":
        return truth(not self.data) if self.op == "truth" else made("not", (self,))

    __radd__, __rmul__ = __add__, __mul__

    def named(self, name: str) -> "Node":
        self.name = self.name or name * bool(self.args)
        return self


Margin = Callable[[Node], Node]


def made(
    op: str,
    args: tuple[Node, ...] = (),
    data: Any = None,
    grain: int | None = None,
    is_positive: bool = False,
) -> Node:
    grain = grain if grain and grain <= _FINEST else None
    # The hash of a Fraction is slow.
    sizes = (data,) if op == "number" else data if op == "+" else None
    mark = data if sizes is None else tuple(map(Fraction.as_integer_ratio, sizes))
    key = (op, args, mark, grain, is_positive)
    if (found := _MADE.get(key)) is None:
        found = _MADE[key] = Node(op, args, data, grain, is_positive, next(_SERIALS))
    return found


def node(value: Any) -> Node:
    if isinstance(value, Node):
        return value
    number = Fraction(value)
    return made("number", (), number, number.denominator, number.numerator >= 0)


def truth(value: bool) -> Node:
    return made("truth", (), value)


ZERO, ONE, TRUE, FALSE, NAN = node(0), node(1), truth(True), truth(False), made("nan")


def _in_order(*nodes: Node) -> tuple[Node, ...]:
    return tuple(sorted(nodes, key=lambda each: each.serial))


def terms_of(a: Node) -> dict[Node, Fraction]:
    """The coefficients of a linear combination. That of ONE is its constant."""
    if a.op == "number":
        return {ONE: a.data} if a.data else {}
    return dict(zip(a.args, a.data, strict=True)) if a.op == "+" else {a: _UNIT}


def _scaled(a: Node) -> tuple[Fraction, Node]:
    terms = terms_of(a)
    if len(terms) > 1:
        return _UNIT, a
    return next(((size, part) for part, size in terms.items()), (Fraction(0), ONE))


def _grain(part: Node, size: Fraction) -> int | None:
    return part.grain and part.grain * size.denominator // math.gcd(size.numerator, part.grain)


def combination(parts: Iterable[tuple[Node, Any]]) -> Node:
    totals: dict[Node, Fraction] = {}
    for part, times in parts:
        for term, size in terms_of(part).items():
            size = size if times == 1 else size * times
            totals[term] = totals[term] + size if term in totals else size
    terms = _in_order(*(term for term, size in totals.items() if size))
    sizes = tuple(totals[term] for term in terms)
    if terms in ((), (ONE,)):
        return node(sum(sizes))
    if len(sizes) == 1 and sizes[0] == 1:
        return terms[0]
    is_positive = all(term.is_positive for term in terms) and all(
        size.numerator > 0 for size in sizes
    )
    return made("+", terms, sizes, _finest(map(_grain, terms, sizes)), is_positive)


def _finest(grains: Iterable[int | None]) -> int | None:
    return math.lcm(*(grain or 0 for grain in grains)) or None


def held(a: Node) -> Node:
    """`a` as a whole: a small part of a year would lose digits among the ages of a longer sum."""
    return made("held", (a,), None, a.grain, a.is_positive) if a.op == "+" else a


def positive(a: Node) -> Node:
    """`a`, which its caller knows not to be below 0."""
    return a if a.is_positive else made("held", (a,), None, a.grain, True)


def function(op: str, a: Node) -> Node:
    """exp, expm1, log or log1p."""
    if a is (ONE if op == "log" else ZERO):
        return ONE if op == "exp" else ZERO
    return made(op, (a,), None, None, op == "exp")


def magnitude(a: Node) -> Node:
    size, part = _scaled(a)
    return (part if part.is_positive else made("abs", (part,), None, part.grain, True)) * abs(size)


def extreme(op: str, a: Node, b: Node) -> Node:
    """min or max."""
    for low, high in ((a, b), (b, a)):
        if (high - low).is_positive and low.grain and high.grain:
            return low if op == "min" else high
    is_positive = (all if op == "min" else any)((a.is_positive, b.is_positive))
    return made(op, _in_order(a, b), None, _finest((a.grain, b.grain)), is_positive)


def where(test: Node, a: Node, b: Node) -> Node:
    if test.op == "truth" or a is b:
        return b if test is FALSE else a
    grain = _finest((a.grain, b.grain))
    return made("where", (test, a, b), None, grain, a.is_positive and b.is_positive)


def compared(op: str, a: Node, b: Node) -> Node:
    """a < b, a <= b or a == b, just as the floats are."""
    if (gap := b - a).op == "number":
        return truth({"<": gap.data > 0, "<=": gap.data >= 0, "==": gap.data == 0}[op])
    return made(op, (a, b))


def noise(a: Node) -> Node:
    """What rounding could explain in a sum of ages and durations."""
    terms = terms_of(a).items()
    return combination((magnitude(term), abs(size) * _ROUNDING) for term, size in terms)


def doubt(a: Node) -> Node:
    """More than rounding could explain, in all that is no larger than an age."""
    return noise(a) + _DOUBT * _steepest(a)


def _steepest(a: Node) -> Fraction:
    return max([Fraction(1), *(abs(size) for term, size in terms_of(a).items() if term is not ONE)])


def nearly(op: str, a: Node, b: Node, margin: Margin = noise) -> Node:
    """The comparison, where numbers that differ by rounding alone are equal."""
    gap = b - a
    if gap.op == "number" or a.grain == b.grain == 1:
        return compared(op, a, b)
    if gap.grain:
        margin = noise
    if op == "<":
        return compared(op, margin(gap), gap)
    return compared("<=", -gap if op == "<=" else magnitude(gap), margin(gap))


def _split(a: Node) -> tuple[Node, Node]:
    """The terms that are whole, and the others."""
    wholes = combination(each for each in terms_of(a).items() if _grain(*each) == 1)
    return wholes, a - wholes


def floor(a: Node, margin: Margin = noise) -> Node:
    wholes, rest = _split(a)
    if rest.op == "number":
        return wholes + math.floor(rest.data)
    above = node(Fraction(1, 2 * rest.grain)) if rest.grain else held(margin(rest))
    return wholes + made("floor", (rest + above,), None, 1, rest.is_positive).named("whole")


def ceiling(a: Node, margin: Margin = noise) -> Node:
    return -floor(-a, margin)


def nearest(a: Node) -> Node:
    return a if a.grain == 1 else made("rint", (a,), None, 1, a.is_positive)


def is_whole(a: Node, margin: Margin = noise) -> Node:
    rest = _split(a)[1]
    if rest.op == "number":
        return truth(rest.data.denominator == 1)
    return compared("<=", magnitude(rest - nearest(rest)), margin(rest))


def cell(a: Node) -> tuple[Node, Node]:
    """The whole part of an age, and the part that is left."""
    whole = floor(a, lambda rest: node(_EDGE * _steepest(rest)))
    part = held(a - whole)
    return whole, part.named("part") if part.args else part


def all_of(tests: Iterable[Node]) -> Node:
    return reduce(Node.__and__, dict.fromkeys(tests), TRUE)


def ordered(results: Iterable[Node]) -> Iterator[Node]:
    """Every node that the results need, each after its arguments."""
    seen: set[Node] = set()
    waiting = [(result, False) for result in reversed(list(results))]
    while waiting:
        each, is_ready = waiting.pop()
        if is_ready:
            yield each
        elif each not in seen:
            seen.add(each)
            waiting += [(each, True), *((arg, False) for arg in reversed(each.args))]
