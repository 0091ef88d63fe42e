"""Working on written lines: finding their parts, replacing them, and putting in values."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from sympy import Add, Basic, Derivative, Expr, Integral, Limit, S, Subs, Symbol, exp, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.deriving.symbols import NoInstance, is_word, symbol_with
from symact.notation.clock import TimeDependentModel
from symact.notation.operations import bound, kind_of
from symact.notation.quantity import Quantity
from symact.notation.variables import RATES, fresh, v
from symact.syntax.written import (
    factors_of,
    is_negative,
    negated,
    parts_of,
    plain,
    power,
    product,
    terms_of,
    total,
    with_parts,
    written,
)

Values = Mapping[Basic, Basic]


class Span(NamedTuple):
    """The range of a Sum, an Integral or a Product."""

    kind: type
    variable: Symbol
    low: Expr
    high: Expr

    @classmethod
    def of(cls, line: Expr) -> "Span":
        return cls(kind_of(type(line)), *line.limits[0])

    @property
    def is_discrete(self) -> bool:
        return self.kind is not Integral

    @property
    def step(self) -> int:
        """How far beyond `high` the next range starts."""
        return int(self.is_discrete)

    def over(self, body: Expr) -> Expr:
        """The sum or integral of `body`, with a minus sign in front."""
        if self.low == self.high:
            return put(body, {self.variable: self.low}) if self.is_discrete else S.Zero
        if body is S.Zero:
            return body
        if is_negative(body):
            return negated(self.over(negated(body)))
        return bound(self.kind, body, (self.variable, self.low, self.high))


Spans = tuple[Span, ...]  # those around a part, outermost first


@lru_cache(maxsize=16384)
def variables(line: Basic) -> frozenset[Basic]:
    if isinstance(line, ExprWithLimits | Limit | Subs | TimeDependentModel) or (
        isinstance(line, Quantity) and not line.is_own()
    ):
        return frozenset(line.free_symbols)
    return (
        frozenset().union(*map(variables, line.args)) if line.args else frozenset(line.free_symbols)
    )


@lru_cache(maxsize=32768)
def sites(line: Expr, spans: Spans = ()) -> tuple[tuple[Expr, Spans], ...]:
    """The symbols, sums, integrals and derivatives of a line, in the order in which they are read.

    Each comes with the ranges around it, if it depends on any of them.
    """
    found = []
    if isinstance(line, Quantity | ExprWithLimits | Derivative | Subs):
        found.append((line, spans if any(s.variable in variables(line) for s in spans) else ()))
    inner = (*spans, Span.of(line)) if isinstance(line, ExprWithLimits) else spans
    for part in parts_of(line):
        found += () if part.is_Atom else sites(part, inner)
    return tuple(found)


@lru_cache(maxsize=16384)
def count_ranges(line: Expr) -> int:
    return sum(isinstance(part, ExprWithLimits) for part, _ in sites(line))


@lru_cache(maxsize=32768)
def _hashes(line: Expr) -> frozenset[int]:
    return frozenset([hash(line)]).union(*map(_hashes, parts_of(line)))


def symbols_in(line: Expr) -> list[Quantity]:
    return [part for part, _ in sites(line) if isinstance(part, Quantity)]


def replaced(line: Expr, old: Expr, new: Expr, spans: Spans = ()) -> Expr:
    """`line` with `new` for each `old` that stands inside `spans`. If none does, `line` itself."""
    if hash(old) not in _hashes(line):
        return line
    if not spans and hash(line) == hash(old) and line == old:
        return new
    parts = parts_of(line)
    if spans and isinstance(line, ExprWithLimits) and Span.of(line) == spans[0]:
        spans = spans[1:]
    changed = [replaced(part, old, new, spans) for part in parts]
    if all(a is b for a, b in zip(parts, changed, strict=True)):
        return line
    if isinstance(line, ExprWithLimits):
        return Span.of(line).over(changed[0])
    return with_parts(line, changed)


@lru_cache(maxsize=16384)
def size(line: Basic) -> float:
    """About how much there is to read."""
    if is_word(line, "mean", "variance"):
        return 1 + size(line.X)
    if isinstance(line, Subs):
        return 5
    if isinstance(line, Quantity):
        return 2 + 0.25 * sum(len(a.args) for a in line.args if a.is_Add)
    if line.is_Pow:
        return size(line.base) + (0.3 if line.exp.is_Atom else 0.6)
    own = 3 if isinstance(line, ExprWithLimits) else 0.5 if line.is_Add else 0
    parts = parts_of(line) or line.args
    return own + sum(map(size, parts)) if parts else 0 if line is S.NegativeOne else 1


@lru_cache(maxsize=16384)
def is_arithmetic(line: Basic) -> bool:
    """Whether it is made of variables and numbers alone, without interest."""
    if line.is_Atom:
        return line not in RATES.values()
    return bool(line.is_Add or line.is_Mul or line.is_Pow) and all(map(is_arithmetic, line.args))


def put(line: Expr, values: Values) -> Expr:
    """`line` with values for variables. A value may be a status, or oo.

    What is paid or survives at oo counts as 0. Where there is no such limit, the result holds nan.
    """
    if variables(line).isdisjoint(values):
        return line
    if is_arithmetic(line) and not (line.is_Mul and any(f.is_Add for f in line.args)):
        found = plain(line).xreplace(values)
        if isinstance(found, Expr):  # the prover sees to it that the exponent is above 0
            found = found.replace(lambda a: a.is_Pow and a.base is S.Zero, lambda a: S.Zero)
        return written(found) if isinstance(found, Expr) and not found.has(oo, -oo) else S.NaN
    if isinstance(line, Quantity):
        return written(symbol_with(line, values))
    if isinstance(line, ExprWithLimits):
        return _in_range(line, values)
    if line.is_Pow:
        return _power(put(line.base, values), line.exp.xreplace(values))
    if isinstance(line, exp) and plain(line.args[0]).xreplace(values).has(oo, -oo):
        return S.Zero
    parts = [put(part, values) for part in parts_of(line)]
    if isinstance(line, Derivative):
        names = [values.get(each, each) for each in line.variables]
        if not all(name.is_symbol for name in names):
            raise NoInstance("a derivative is taken in a variable")
        return Derivative(parts[0], *names)
    return with_parts(line, parts) if parts else line.xreplace(values)


def _power(base: Expr, exponent: Expr) -> Expr:
    if exponent.has(oo, -oo) and not exponent.has(Quantity):
        return S.Zero if base == v else S.NaN
    return power(base, exponent.expand() if exponent.is_Mul else exponent)


def _in_range(line: Expr, values: Values) -> Expr:
    kind, index, low, high = span = Span.of(line)
    inner = {name: value for name, value in values.items() if name != index}
    if any(index in variables(value) for value in inner.values()):
        inner[index] = index = fresh(index_letters(span), line, *inner.values())
    low, high = (
        oo if end.has(oo) else end for end in (low.xreplace(values), high.xreplace(values))
    )
    return Span(kind, index, low, high).over(put(line.function, inner))


def index_letters(span: Span) -> str:
    return "kjh" if span.is_discrete else "tsu"


def multiplied_out(
    line: Expr, index: Basic | None = None, keep_amounts: bool = False
) -> list[Expr]:
    """The terms of `line`, with those brackets opened that hold `index`, or else all.

    With `keep_amounts`, a bracket without symbols, such as (k + 1), stays.
    """
    if (index is not None and index not in variables(line)) or (keep_amounts and not sites(line)):
        return [line]
    if line.is_Add:
        return [part for term in line.args for part in multiplied_out(term, index, keep_amounts)]
    if line.is_Pow and line.exp == 2 and line.base.is_Add:
        terms = multiplied_out(line.base, index, keep_amounts)
        pairs = ((a, b, 1 + (n > 0)) for k, a in enumerate(terms) for n, b in enumerate(terms[k:]))
        return [product([S(times), a, b]) for a, b, times in pairs]
    found = [S.One]
    for factor in line.args if line.is_Mul else ():
        found = [
            product([a, b]) for a in found for b in multiplied_out(factor, index, keep_amounts)
        ]
    return found if line.is_Mul else [line]


def separated(term: Expr, index: Basic) -> tuple[Expr, Expr]:
    """A product as a factor without `index` and one with it: v^(k + 1) is v times v^k."""
    fixed, moving = [], []
    for factor in factors_of(term):
        if index not in variables(factor):
            fixed.append(factor)
        elif factor.is_Pow and index not in variables(factor.base):
            constant, rest = factor.exp.expand().as_independent(index, as_Add=True)
            fixed.append(power(factor.base, constant))
            moving.append(power(factor.base, rest))
        else:
            moving.append(factor)
    return product(fixed), product(moving)


def outside(term: Expr, span: Span) -> Expr:
    """The sum or integral, with the factors in front that do not hold the index."""
    fixed, moving = separated(term, span.variable)
    return product([fixed, span.over(moving)])


def gathered(terms: list[Expr]) -> Expr:
    """The sum, with terms that differ only by a number joined."""
    alike: dict[Expr, tuple[Expr, list[Expr]]] = {}
    for term in (part for each in terms for part in terms_of(each)):
        number, *rest = factors_of(term) if factors_of(term)[0].is_Number else (S.One, term)
        body = product(rest, merge=False)
        alike.setdefault(plain(body), (body, []))[1].append(number)
    found = [product([Add(*numbers), body], merge=False) for body, numbers in alike.values()]
    return positive_first([term for term in found if term is not S.Zero])


def positive_first(terms: list[Expr]) -> Expr:
    """The sum, begun with a term that needs no sign if there is one."""
    terms = [term for term in terms if term is not S.Zero]
    lead = next((place for place, term in enumerate(terms) if not is_negative(term)), 0)
    return total([*terms[lead : lead + 1], *terms[:lead], *terms[lead + 1 :]])
