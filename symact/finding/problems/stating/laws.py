"""Givens that state a law: a force, survivors, tpx, tqx, a density or a yearly rate, by ranges."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from sympy import (
    Basic,
    Expr,
    Ge,
    Gt,
    Le,
    Lt,
    Rel,
    S,
    Symbol,
    Tuple,
    ceiling,
    exp,
    factor,
    floor,
    log,
    oo,
)

from symact.basis.custom import CustomLaw
from symact.basis.fractional import udd
from symact.basis.integration import accumulated
from symact.basis.laws import ConstantForce
from symact.basis.pieces import with_plain_breaks
from symact.errors import LimitError, SymactError
from symact.finding.problems.ages import ages_in, is_only_an_age
from symact.finding.problems.givens import General, Given
from symact.finding.problems.problem import PartialLaw
from symact.finding.problems.roots.linear import degree
from symact.limits import MAX_TABLE_AGE
from symact.notation.conditions import AGE, FractionalAge, Law
from symact.notation.inference import linear_coefficient, slack
from symact.notation.named import Part, look_up
from symact.notation.operations import below, branched, replaced
from symact.notation.selection import select
from symact.notation.substitution import substituted
from symact.notation.symbols.survival import density, lx, mu, p, q
from symact.notation.variables import AGES, DURATIONS, WHOLE, x
from symact.proof.checking import check
from symact.proof.samples import needs_survival

_FORCE = Symbol("mu")


class PiecewiseLaw(PartialLaw, hidden=True):
    """Pieces (start, end, survivors, whether nobody outlives it), in order of age."""

    pieces: Part
    from_start: Part = None  # an ordinary law that starts at the same age, if there is one

    def survival(self, age: Expr) -> Expr:
        return replaced(self._chained(lx), {AGE: age})

    def completed(self, force: Expr) -> Law:
        """With a constant force wherever nothing is known."""
        _, end, _, closes = self.pieces[-1]
        survivors = replaced(self._chained(lambda age: exp(-force * age)), {AGE: x})
        return CustomLaw(lx=survivors, omega=end if closes else oo)

    def _chained(self, unknown: Callable[[Expr], Expr]) -> Expr:
        """Each stretch goes on from the survivors that the one before it leaves."""
        stretches, reached, closes = [], S.Zero, S.false
        for start, end, survivors, closes in self.pieces:  # noqa: B007
            stretches += [(reached, start, unknown(AGE))] if start != reached else []
            stretches.append((start, end, survivors))
            reached = end
        if reached is not oo:
            stretches.append((reached, oo, S.Zero if closes else unknown(AGE)))
        branches, before = [], None
        for start, end, survivors in stretches:
            if before is not None and survivors != 0:
                survivors *= replaced(before, {AGE: start}) / replaced(survivors, {AGE: start})
            branches.append((before := survivors, below(AGE, end)))
        return branched(*branches) if len(branches) > 1 else before


@dataclass(frozen=True)
class Piece:
    """`formula` gives mu, lx or q in AGE, for the ages `life` + `start` to `life` + `end`."""

    kind: str
    formula: Expr
    life: Symbol | None = None  # a symbolic age, which then counts as 0
    start: Expr = S.Zero
    end: Expr = oo

    @property
    def is_constant(self) -> bool:
        return self.kind != "lx" and not self.formula.has(AGE)

    def law(self) -> Law:
        """It goes on beyond the end."""
        if self.is_constant:
            return ConstantForce(self.formula if self.kind == "mu" else -log(1 - self.formula))
        return CustomLaw(**{self.kind: replaced(self.formula, {AGE: x})}, start=self.start)

    def stretch(self) -> Tuple:
        law = self.law()
        last = oo if law.is_yearly else law.limiting_age
        closes = last is not oo and (self.end is oo or below(self.end, last) is S.false)
        survivors = self.formula if self.kind == "lx" else law.survival(AGE)
        return Tuple(self.start, last if closes else self.end, survivors, closes)


def _clock(left: Expr) -> tuple[str, Expr, Expr] | None:
    """What the left side of an equation gives, the age at which it starts, and the time since."""
    if not isinstance(left, mu | lx | p | q | density) or left.has(select):
        return None
    age, time, defer = (*left.args, S.Zero, S.Zero)[:3]
    if not isinstance(age, Expr) or defer != 0:
        return None
    if isinstance(left, p | q) and time == 1:
        return f"yearly {type(left).__name__}", age, S.Zero
    return (
        (type(left).__name__, age + time, S.Zero)
        if isinstance(left, mu)
        else (type(left).__name__, age, time)
    )


def running_variable(given: Given) -> Symbol | None:
    """The variable over which an equation would run, if it were a law."""
    if given.left == _FORCE:
        return _FORCE
    if (clock := _clock(given.left)) is None or needs_survival(given.right):
        return None
    kind, age, time = clock
    names = (age if time == 0 else time).free_symbols
    if len(names) > 1:
        names = {name for name in names if name.name in DURATIONS | WHOLE}
    if len(names) != 1 or linear_coefficient(age + time, name := names.pop()) != 1:
        return None
    is_rate = kind in ("mu", "density") or kind.startswith("yearly")
    return name if is_rate or name in given.right.free_symbols else None


def bounds_of(general: General) -> tuple[Expr, Expr, bool, bool]:
    """The ends of the range, and whether each is left out."""
    low, high, open_low, open_high = S.Zero, oo, False, False
    for condition in general.conditions:
        is_bound = isinstance(condition, Ge | Gt | Le | Lt)
        side = linear_coefficient(slack(condition), general.variable) if is_bound else None
        if not side:
            raise SymactError(f"{general}: the range must read like 20 <= {general.variable} < 70")
        end = (general.variable - slack(condition) / side).expand()
        if side > 0:
            low, open_low = end, isinstance(condition, Gt | Lt)
        else:
            high, open_high = end, isinstance(condition, Gt | Lt)
    return low, high, open_low, open_high


def instances(general: General) -> list[Given] | None:
    """One equation for each value, if the variable runs over a few whole numbers."""
    name = general.variable
    if not is_yearly(general):
        return None
    low, high, open_low, open_high = bounds_of(general)
    if not (low.is_Rational and high.is_Rational):
        return None
    low = floor(low) + 1 if open_low else ceiling(low)
    high = ceiling(high) - 1 if open_high else floor(high)
    if high - low > MAX_TABLE_AGE:
        raise LimitError(f"{general}: a range may hold at most {MAX_TABLE_AGE} whole numbers")
    return [
        replace(general.given.at({name: S(value)}), typed=f"{general.given} for {name} = {value}")
        for value in range(low, high + 1)
    ]


def is_yearly(general: General) -> bool:
    """Whether a law speaks of whole years only."""
    clock = _clock(general.given.left)
    return general.variable.name in WHOLE or bool(clock and clock[0].startswith("yearly"))


def piece_of(general: General) -> Piece | None:
    """None if the equation is no law."""
    given, name = general.given, general.variable
    if given.left == _FORCE:
        return Piece("mu", given.right)
    if running_variable(given) != name or (clock := _clock(given.left)) is None:
        return None
    kind, age, time = clock
    if name.name in WHOLE and kind in ("mu", "density"):
        return None
    origin = age + time - name
    if len(origin.free_symbols) > 1 or (life := next(iter(origin.free_symbols), None)) is not None:
        if len(origin.free_symbols) > 1 or not (origin - life).is_number:
            return None
        origin -= life
    low, high, open_low, _ = bounds_of(general)
    low += open_low and kind.startswith("yearly") and bool(low.is_Integer)
    formula = substituted(given.right, {name: AGE - origin} | ({life: S.Zero} if life else {}))
    piece = Piece(kind, formula, life, origin + low, oo if high is oo else origin + high)
    if kind == "density":
        dead = accumulated(with_plain_breaks(formula, AGE), AGE, piece.start, AGE)
        return replace(piece, formula=dead)
    if kind in ("q", "yearly p"):
        formula = 1 - formula
    piece = replace(piece, kind={"p": "lx", "q": "lx"}.get(kind, kind), formula=formula)
    piece = replace(piece, kind="q") if kind.startswith("yearly") else piece
    if life is None or life not in given.right.free_symbols:
        return piece
    return replace(piece, life=None) if _holds_at_every_age(given, piece) else None


def _holds_at_every_age(given: Given, piece: Piece) -> bool:
    """A formula in both x and t must be that of one survival function."""
    with suppress(SymactError):
        return bool(check(given.left, given.right, given=piece.law()))
    return False


def _in_factors(survivors: Expr) -> Expr:
    """Multiplied out, a polynomial loses its digits near the limiting age."""
    is_small = survivors.free_symbols == {AGE} and degree(survivors, [AGE]) <= 6
    return factor(survivors) if is_small and not survivors.has(exp, log) else survivors


def _with_densities(pieces: list[Piece], first_age: Expr) -> Iterator[Piece]:
    """A density gives survivors only after all the deaths before it have been counted."""
    alive, reached = S.One, first_age
    for piece in pieces:
        if piece.kind == "density":
            if piece.start != reached:
                raise SymactError("a density must be given for every duration from 0 on")
            piece = replace(piece, kind="lx", formula=_in_factors(alive - piece.formula))
            reached = piece.end
            alive = S.Zero if reached is oo else replaced(piece.formula, {AGE: reached})
        yield piece


def _refuse_jumps(pairs: list[tuple[Piece, General]]) -> None:
    """Pieces are joined by their ratios, which would overrule survivors that do not meet."""
    for place, (piece, general) in enumerate(pairs):
        if piece.kind != "lx":
            continue
        first = replaced(piece.formula, {AGE: piece.start})
        if not isinstance(general.given.left, lx) and bounds_of(general)[0] == 0:
            if (first - 1).expand() != 0:
                raise SymactError(f"{general} must have everybody alive at {general.variable} = 0")
        elif place and pairs[place - 1][0].end == piece.start:
            before, earlier = pairs[place - 1]
            gap = first - replaced(before.formula, {AGE: piece.start})
            if earlier.given.left != general.given.left or gap.expand() != 0:
                raise SymactError(f"{general} must go on from the value at which {earlier} ends")


def law_of(generals: list[General]) -> list[Basic]:
    """The law that some equations about one life make, and its fractional-age assumption."""
    pairs = [(piece, each) for each in generals if (piece := piece_of(each)) is not None]
    if len(pairs) > 1 and not all(piece.start.is_number for piece, _ in pairs):
        raise SymactError("the ranges of a law in several pieces must start at numbers")
    pairs.sort(key=lambda pair: pair[0].start)
    for (a, one), (b, other) in zip(pairs, pairs[1:], strict=False):
        if below(b.start, a.end) is not S.false:
            raise SymactError(f"the ranges overlap in {one} and in {other}")
    _refuse_jumps(pairs)
    opening, general = pairs[0]
    pieces = list(
        _with_densities([piece for piece, _ in pairs], opening.start - bounds_of(general)[0])
    )
    yearly = [udd] if any(map(is_yearly, generals)) else []
    stretches = [piece.stretch() for piece in pieces]
    is_total = (stretches[-1][1] is oo or stretches[-1][3]) and all(
        a[1] == b[0] for a, b in zip([(0, 0), *stretches], stretches, strict=False)
    )
    if is_total and len(pieces) == 1:
        return [pieces[0].law(), *yearly]
    is_open_ended = len(pieces) == 1 and pieces[0].end is oo and not pieces[0].is_constant
    law = PiecewiseLaw(Tuple(*stretches), pieces[0].law() if is_open_ended else None)
    return [law.completed(S.One) if is_total else law, *yearly]


def with_laws(
    target: Expr, items: list[Any], generals: list[General]
) -> tuple[Expr, list[Any], Symbol | None]:
    """With these equations as a law. One in x + t is about the life (x), and no other.

    The last result is the age that now counts as 0, if one does.
    """
    rest = [each for each in items if each not in generals]
    groups: dict[Any, list[General]] = {}
    for each in generals:
        groups.setdefault(_life_of(each, generals), []).append(each)
    parts = [target, *(e for g in rest if isinstance(g, Given) for e in (g.left, g.right))]
    parts += [each for each in rest if isinstance(each, Rel) and needs_survival(each)]
    ages = {age for part in parts for age in ages_in(part)}
    for life in filter(None, groups):
        _refuse_other_uses(life, ages, parts, groups[life])
    life = next(iter(groups))
    if len(groups) > 1 or (life and any(life not in age.free_symbols for age in ages)):
        return *_each_on_its_own(target, rest, groups), None
    law, *yearly = law_of(generals)
    items = [law, *([] if any(isinstance(e, FractionalAge) for e in rest) else yearly), *rest]
    if life is None or (isinstance(law, ConstantForce) and not yearly):
        return target, items, None
    return *_changed(target, items, lambda part: substituted(part, {life: S.Zero})), life


def _refuse_other_uses(
    life: Symbol, ages: set[Expr], parts: list[Expr], laws: list[General]
) -> None:
    for age in (age for age in ages if life in age.free_symbols):
        if life in (age - life).free_symbols or (age - life).is_negative:
            raise SymactError(f"{laws[0].given} is about the ages from {life} on, not about {age}")
    if not all(is_only_an_age(life, part) for part in parts):
        raise SymactError(f"{laws[0].given} leaves the age {life} open; give it as a number")


def _life_of(general: General, generals: list[General]) -> Symbol | None:
    """mu(x) == 0.02 beside mu(y) == 0.03 is about two lives."""
    piece, names = piece_of(general), {each.variable for each in generals}
    if len(names) > 1 and all(name.name in AGES for name in names):
        return general.variable
    return None if piece is None else piece.life


def _each_on_its_own(
    target: Expr, items: list[Any], groups: dict[Any, list[General]]
) -> tuple[Expr, list[Any]]:
    laws, fractional = {}, {}
    stated = [each for each in items if isinstance(each, FractionalAge)]
    for life, generals in groups.items():
        laws[life], *yearly = law_of(generals)
        fractional[life] = next(iter([*stated, *yearly]), None)
    by_age = (piece_of(e) for life in groups for e in groups[life] if e.variable == life)
    is_plain = all(piece is not None and piece.is_constant for piece in by_age)
    if None in laws or not is_plain or any(isinstance(law, PartialLaw) for law in laws.values()):
        raise SymactError("give each life a law for all its durations, as in mu(x + t) == 0.02")
    own_life = look_up("life")

    def change(formula: Expr) -> Expr:
        ages = {age: life for age in ages_in(formula) for life in laws if life in age.free_symbols}
        own = {a: own_life(a - life, laws[life], fractional[life]) for a, life in ages.items()}
        return formula.xreplace(own)

    return _changed(target, items, change)


def _changed(target: Expr, items: list[Any], change: Any) -> tuple[Expr, list[Any]]:
    def changed(item: Any) -> Any:
        if isinstance(item, Given):
            return item.changed(change)
        return item.func(*map(change, item.args), evaluate=False) if isinstance(item, Rel) else item

    return change(target), [changed(item) for item in items]
