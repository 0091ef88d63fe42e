"""A derived formula in actuarial notation, and the definitions of its columns."""

from collections import Counter
from dataclasses import replace
from typing import Annotated, Any

from sympy import Atom, Basic, Expr, Gt, Mul, Ne, S, default_sort_key, oo

from symact.compiling.commutation.ranges import lives_in, powers_in
from symact.compiling.commutation.symbols import (
    DATE,
    Deaths,
    Density,
    Discount,
    Discounted,
    NonZero,
    OfLife,
    Reserve,
    Tail,
)
from symact.notation.glyph import Glyph, Script
from symact.notation.named import Kind
from symact.notation.operations import distinct_parts, integral, rebuilt, replaced, summed
from symact.notation.quantity import Quantity
from symact.notation.symbols.interest import frequency
from symact.notation.symbols.statuses import marks, script
from symact.notation.symbols.survival import unless_one
from symact.notation.variables import fresh, v
from symact.syntax.unicode import pretty


class _Drawn(Atom):
    glyph: Glyph

    def __new__(cls, glyph: Glyph) -> Any:
        made = Basic.__new__(cls)
        made.glyph = glyph
        return made

    def _hashable_content(self) -> tuple[str]:
        return (repr(self.glyph),)


class Written(Quantity, hidden=True):
    """A symbol that is only ever printed."""

    drawn: Annotated[Any, Kind("a glyph", lambda value: isinstance(value, _Drawn))]

    def notation(self) -> Glyph:
        return self.drawn.glyph


def _written(glyph: Glyph) -> Expr:
    return Written(_Drawn(glyph))


def _age(part: OfLife) -> Expr:
    return script(part.w)[0] + part.time


def _kind(tail: Tail) -> Tail:
    return Tail(*tail.args[:4], DATE)


class ColumnNames:
    """N for a column of survivors and M for one of deaths. Any that is not plain has a number."""

    def __init__(self, formula: Expr) -> None:
        self.formula = formula
        tails = (part for part in distinct_parts(formula) if isinstance(part, Tail))
        self.columns = sorted({_kind(tail) for tail in tails}, key=default_sort_key)
        alike = Counter(self._plain(column, DATE) for column in self.columns)
        others = [c for c in self.columns if not _is_plain(c) or alike[self._plain(c, DATE)] > 1]
        self._numbers = {column: number for number, column in enumerate(others, 1)}

    def _plain(self, tail: Tail, time: Expr) -> Glyph:
        lives = lives_in(tail.kernel)
        dying = any(isinstance(life, Deaths | Density) for life in lives)
        ages = [replaced(_age(life), {DATE: time}) for life in lives] or [time]
        sub: Script = tuple(part for age in ages for part in (":", age))[1:]
        sup = frequency(tail.m) + (marks(lives[0].w) if len(lives) == 1 else ())
        return Glyph("M" if dying else "N", "bar" if tail.m is oo else "", sub, sup)

    def _column(self, tail: Tail, time: Expr) -> Expr:
        glyph, number = self._plain(tail, time), self._numbers.get(_kind(tail))
        return _written(replace(glyph, left_sup=() if number is None else (S(number),)))

    def shown(self, expr: Basic) -> Any:
        if isinstance(expr, Reserve):
            return self.shown(expr.args[0])
        if isinstance(expr, NonZero):
            relation = Gt if isinstance(expr.args[0], OfLife) else Ne
            return relation(self.shown(expr.args[0]), 0, evaluate=False)
        if isinstance(expr, Tail):
            return _instalments(expr) * self._column(expr, expr.time)
        if isinstance(expr, Discount):
            return _written(Glyph("v", inside=expr.args))
        if isinstance(expr, OfLife):
            return _of_life(expr)
        parts = list(map(self.shown, expr.args))
        if expr.is_Add:  # so that the m of N^(m) meets the 1/m of an instalment
            size, rest = expr.func(*parts).primitive()
            return Mul(size, rest, evaluate=False) if size != 1 else rest
        return expr if tuple(parts) == expr.args else rebuilt(expr, parts)

    def definition(self, column: Tail) -> tuple[Expr, Expr]:
        """The column at a time since issue, and the sum or the integral that it is."""
        time = fresh("sur", self.formula.xreplace({DATE: S.Zero}))
        index = fresh("urw" if column.m is oo else "kjh", time, *column.free_symbols)
        date = index if column.m is oo else time + index / column.m
        growth = (base ** (power * (column.age + date)) for base, power in powers_in(column.growth))
        term = Mul(*growth, self.shown(replaced(column.kernel, {DATE: date})))
        if column.m is oo:
            return self._column(column, time), integral(term, index, time, oo)
        return self._column(column, time), summed(term / _instalments(column), index, S.Zero, oo)

    def in_code(self, tail: Tail) -> str:
        glyph, number = self._plain(tail, DATE), self._numbers.get(_kind(tail))
        often = glyph.accent or ("" if tail.m == 1 else str(tail.m))
        return glyph.letter + often + ("" if number is None else f"_{number}")

    def in_words(self, tail: Tail) -> str:
        times = f"{tail.m} times " * (_instalments(tail) != 1)
        return times + " = ".join(map(pretty, self.definition(_kind(tail))))


def _instalments(tail: Tail) -> Expr:
    """By custom, a column N has each payment of 1/m."""
    return S.One if tail.m is oo or tail.kernel.has(Deaths) else tail.m


def _is_plain(column: Tail) -> bool:
    factors = Mul.make_args(column.kernel)
    is_level = all(isinstance(factor, OfLife | Discount) for factor in factors)
    return is_level and powers_in(column.growth) in ([], [(v, 1)])


def _of_life(part: OfLife) -> Expr:
    glyph = Glyph("ℓ", sub=(_age(part),), sup=marks(part.w))
    if isinstance(part, Deaths):
        return _written(replace(glyph, letter="d", left_sub=unless_one(part.span)))
    if isinstance(part, Density):
        whole = glyph if isinstance(part.w, Expr) else replace(glyph, sup=marks(part.w.whole))
        return _written(whole) * _written(replace(glyph, letter="μ"))
    if not isinstance(part, Discounted):
        return _written(glyph)
    if part.base == v:
        return _written(replace(glyph, letter="D"))
    return part.base**part.age * _written(glyph)
