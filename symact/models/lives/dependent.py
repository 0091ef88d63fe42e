"""Two lives with a joint law of their lifetimes."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, InitVar
from functools import cache
from typing import Annotated, Any, ClassVar

from sympy import (
    Add,
    Basic,
    Derivative,
    Dummy,
    Expr,
    Function,
    Max,
    Rel,
    S,
    Tuple,
    exp,
    oo,
)
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symact.basis.integration import accumulated
from symact.errors import SymactError, UndefinedError
from symact.models.lives.joint_formulas import sided, survival_from
from symact.notation.clock import Model
from symact.notation.conditions import AGE, TIME
from symact.notation.differentiation import Differentiator
from symact.notation.glyph import Glyph, Script
from symact.notation.named import Kind, Named, Part, Real, instance_of
from symact.notation.numbers import exact
from symact.notation.operations import above, below, replaced, when
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.symbols.dependence import Linked
from symact.notation.variables import s, t, x, y
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import evaluate


class _Second(Expr):
    """The time of the second life, as TIME is that of the first."""

    is_commutative = True
    is_number = False


_LATER = _Second(TIME)
_NEAR = S(10) ** -200  # so near that even a steep root has come down


def _fall(expr: Expr, variable: Expr) -> Expr:
    return -Differentiator({variable: S.One})(expr)


class JointLaw(Model):
    """The law of two lifetimes: their joint `survival` function, `cdf` or `density`, in s and t.

    The formula holds for s and t from 0 up to their `limits`. `lives` gives the two statuses,
    which in text are partner(law, 1) and partner(law, 2). Without a formula the law is
    unspecified, for proofs; its lives may die together.

    >>> from symact import Abar, check, e_complete, evaluate, joint, last
    >>> a, b = JointLaw().lives
    >>> check(Abar(joint(a, b)) + Abar(last(a, b)), Abar(a) + Abar(b)).verdict
    'proved'
    >>> a, b = JointLaw(density="6/(1 + s + t)^4").lives
    >>> evaluate(e_complete(joint(a, b)))
    0.5
    """

    survival: Part = None  # in TIME and _LATER
    _: KW_ONLY
    cdf: InitVar[Any] = None
    density: InitVar[Any] = None
    limits: Part = oo

    def __new__(cls, *args: Any, **kwargs: Any) -> Any:
        if all(given is None for given in (*args, *kwargs.values())):
            return _AnyLaw(*(Function(f"mu_{risk}")(TIME) for risk in ("first", "second", "both")))
        return super().__new__(cls, *args, **kwargs)

    @classmethod
    def read_call(cls, values: dict[str, Any]) -> dict[str, Any]:
        limits = values.pop("limits")
        if all(given is None for given in values.values()):
            raise SymactError("JointLaw: limits need one of survival, cdf and density")
        ends = Tuple(*map(exact, limits if isinstance(limits, tuple | list) else [limits] * 2))
        if len(ends) != 2 or not all(isinstance(e, Expr) and not e.is_nonpositive for e in ends):
            raise SymactError("JointLaw: limits must be one duration above 0, or two")
        found = survival_from(values, ends)
        return {"survival": substituted(found, {s: TIME, t: _LATER}), "limits": ends}

    def validate(self) -> None:
        if not isinstance(self.limits, Tuple):
            raise SymactError("JointLaw: name each argument after the first, as in limits=(10, 10)")
        if not self.free_symbols and self not in _VALID:
            self._require_probabilities()
            _VALID.add(self)

    @property
    def lives(self) -> tuple[Basic, Basic]:
        return partner(self, 1), partner(self, 2)

    def formula(self) -> Expr:
        """In s and t."""
        if not self.free_symbols.isdisjoint((s, t)):
            raise SymactError("a parameter of a joint law cannot be called s or t")
        return replaced(self.survival, {_LATER: t, TIME: s})

    def at(self, found: Expr, first: Expr, second: Expr) -> Expr:
        ends = self.limits
        if oo in (first, second):
            return S.Zero
        value = substituted(found, {s: first, t: second})
        return when(below(first, ends[0]), when(below(second, ends[1]), value))

    def probability(self, own: list[int], times: Sequence[Expr], falling: frozenset[int]) -> Expr:
        """Each life survives the time at its `own` place, where -1 stands for the time 0."""
        found = sided(self.formula(), own[0] <= own[1])
        for place in falling:
            moved = [v for v, at in zip((s, t), own, strict=True) if at == place]
            found = sum((_fall(found, v) for v in moved), S.Zero)
        return found and self.at(found, *(times[at] if at >= 0 else S.Zero for at in own))

    def _require_probabilities(self) -> None:
        """Every cell of a grid must hold a probability, and all of them the probability 1."""
        found = self.at(self.formula(), s, t)
        if abs((start := evaluate(found, at={s: 0, t: 0})) - 1) > 1e-12:
            raise UndefinedError(f"JointLaw: the probabilities add up to {start:.6g}, not 1")
        axes = [_grid(end) for end in self.limits]
        table = lambdify((s, t), found)([[a] for a in axes[0]], [axes[1]])
        cells = table[:-1, :-1] - table[1:, :-1] - table[:-1, 1:] + table[1:, 1:]
        if not cells.min() >= -1e-12:
            raise UndefinedError(
                "JointLaw: the formula gives some pairs of times a negative probability"
            )
        if max(table[-1, 0], table[0, -1]) > 1e-2:
            raise UndefinedError("JointLaw: survival must fall to 0 at the limits")
        for moving, other, end in zip((s, t), (t, s), self.limits, strict=True):
            _refuse_jumps(substituted(self.at(self.formula(), s, t), {other: S.Zero}), moving, end)

    def conditions(self) -> list[Boolean]:
        return [above(end, 0) for end in self.limits]

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        ends = self.limits
        return "JointLaw", [self.formula()], {} if ends == Tuple(oo, oo) else {"limits": ends}


_VALID: set[JointLaw] = set()


class _Surviving(Quantity, abstract=True):
    """The probability that `lives` survive their times, of which the prover knows only the name."""

    lives: ClassVar[str]

    def notation(self) -> Glyph:
        return Glyph("S", sub=(self.lives,), inside=self.args)

    @classmethod
    def falling(cls, times: Sequence[Expr], moving: Iterable[int]) -> Expr:
        """After -d/dt in each of the `moving` times."""
        names = [Dummy("u") for _ in times]
        found: Expr = cls(*names)
        for place in moving:
            found = -Derivative(found, names[place])
        return substituted(found, dict(zip(names, times, strict=True)))


class _AtOneTime(_Surviving, abstract=True):
    t: Real


class _AtTwoTimes(_Surviving, abstract=True):
    s: Real
    t: Real


@cache
def _surviving(kind: type, lives: str) -> Any:
    return type(f"S'{lives}", (kind,), {"__module__": __name__, "lives": lives}, hidden=True)


class _AnyLaw(JointLaw, hidden=True):
    """An unspecified law: smooth on each side of the diagonal, and continuous across it.

    A proof uses nothing else. The search for a counterexample puts formulas for the arguments,
    which are then the forces on the first life alone, on the second alone, and on both at once.
    """

    def __new__(cls, *forces: Expr) -> Any:
        if all(isinstance(force, AppliedUndef) for force in forces):
            return Basic.__new__(cls, *forces)
        ends = (s, t, Max(s, t, evaluate=False))
        hazard = Add(
            *(
                replaced(accumulated(force, TIME, S.Zero, AGE), {AGE: end})
                for force, end in zip(forces, ends, strict=True)
            )
        )
        return JointLaw(exp(-hazard, evaluate=False))

    def probability(self, own: list[int], times: Sequence[Expr], falling: frozenset[int]) -> Expr:
        early, late = sorted(own)
        if times[late] is oo or not falling <= {early, late}:
            return S.Zero
        moving = [place for place, at in enumerate((early, late)) if at in falling]
        if early in (-1, late):
            lives = "".join(name for name, at in zip("xy", own, strict=True) if at == late)
            curve = _surviving(_AtOneTime, lives)
            return curve.falling([times[late]], [0] * len(falling)) / curve(0)
        side = _surviving(_AtTwoTimes, "x<y" if own[0] == early else "y<x")
        if times[early] != times[late] or 0 in moving:
            return side.falling([times[early], times[late]], moving)
        # On the diagonal the two derivatives add up to that of the probability that both are alive.
        both = self.probability([late, late], times, falling)
        return both - side.falling([times[late]] * 2, [0]) if falling else both

    def conditions(self) -> list[Boolean]:
        return []

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        return "JointLaw()", [], {}


def _refuse_jumps(margin: Expr, variable: Expr, end: Expr) -> None:
    gaps = (test.lhs - test.rhs for test in margin.atoms(Rel))
    lines = (gap for gap in gaps if gap.is_polynomial(variable) and gap.diff(variable).is_nonzero)
    for place in {(variable - gap / gap.diff(variable)).expand() for gap in lines}:
        if place.is_number and 0 < place <= end:
            before, after = (
                evaluate(margin, at={variable: place + step}) for step in (-_NEAR, _NEAR)
            )
            if before - after > 1e-9:
                raise UndefinedError(
                    f"JointLaw: survival must not jump, but falls by {before - after:.3g} "
                    f"at {variable} = {place}"
                )


def _grid(end: Expr) -> list[float]:
    if end is oo:
        return [0, 0.1, 0.25, 0.5, 1, 2, 3, 5, 10, 20, 50, 100, 1e3, 1e9]
    return [float(end) * share for share in (*(n / 12 for n in range(12)), 1 - 1e-12)]


GivenLaw = Annotated[Any, instance_of(JointLaw, "a JointLaw")]


class partner(Named, Linked):
    """The first or the second life of a `JointLaw`.

    >>> from symact import evaluate, p
    >>> evaluate(p(partner(JointLaw("1/(1 + 2*s + 3*t)"), 2), 1))
    0.25
    """

    law: GivenLaw
    place: Annotated[Expr, Kind("1 or 2", lambda place: place in (1, 2))]

    def needs(self) -> tuple[list[Basic], list[Basic]]:
        return [], [self]

    def jointly(
        self, places: dict[Basic, int], times: Sequence[Expr], falling: frozenset[int]
    ) -> Expr:
        law = self.law
        own = [places.get(each, -1) for each in law.lives]
        return law.probability(own, times, falling)

    def alive(self, t: Expr, checked: bool) -> Expr:
        return self.jointly({self: 0}, [t], frozenset())

    def dying(self, t: Expr, checked: bool) -> Expr:
        return self.jointly({self: 0}, [t], frozenset([0]))

    def script(self) -> Script:
        return ((x, y)[int(self.place) - 1], "*")
