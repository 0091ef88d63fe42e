"""Statuses: things that are alive for a while. A plain formula stands for a life of that age."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Annotated, Any

from sympy import Add, Basic, Expr, Mul, S, Symbol, oo
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.notation.fields import field
from symact.notation.glyph import Angle, Bar, Script
from symact.notation.named import Kind, Named, Term, is_finite, register
from symact.notation.numbers import exact
from symact.notation.operations import above, at_least
from symact.notation.printing import Printable
from symact.notation.selection import age_conditions

Probability = Callable[[Basic], Expr]


class Compound(Printable):
    """A status other than a single life."""

    def combine(self, alive: Probability) -> Expr:
        """The probability to be alive, from that of each independent member."""
        raise NotImplementedError

    def script(self) -> Script:
        raise NotImplementedError


@dataclass(frozen=True)
class Dates:
    """A time at which a status fails with a `probability` above 0, or that time each year."""

    time: Expr
    probability: Callable[[Expr], Expr]
    yearly: bool = False
    early: bool = False  # whether the failure comes just after the time, and so in the next period


class Modelled(Compound):
    """A status that states its own law, and does not follow the basis alone.

    `checked` formulas are for the evaluators: they have no value where the model is invalid.
    """

    is_dependent = False  # whether it shares its fate with other lives
    is_part = False  # whether it is one way for a status to fail, and so has no survival

    def alive(self, t: Expr, checked: bool) -> Expr:
        raise NotImplementedError

    def dying(self, t: Expr, checked: bool) -> Expr:
        """The density of failure, apart from its `dates`."""
        raise NotImplementedError

    def failing(self, t: Expr, defer: Expr, checked: bool) -> Expr | None:
        """The probability to fail within t years after `defer`, unless `alive` gives it."""
        return None

    def dates(self) -> list[Dates]:
        return []

    def conditions(self) -> list[Boolean]:
        return []

    def marks(self) -> Script:
        """The superscript of its symbols."""
        return ()

    @property
    def whole(self) -> Basic:
        """The status of which it is a part."""
        return self

    @property
    def is_sure_to_fail(self) -> bool:
        return True

    @property
    def causes(self) -> dict[Basic, "Modelled"]:
        """The ways in which it fails, by their names."""
        return {}


def is_part(value: Basic) -> bool:
    return isinstance(value, Modelled) and value.is_part


def is_status(value: Basic) -> bool:
    return (isinstance(value, Compound) and not is_part(value)) or is_finite(value)


def can_fail(value: Basic) -> bool:
    """Whether this is a status that starts alive and fails once."""
    if isinstance(value, Group):
        return all(map(can_fail, value.args))
    return is_status(value) and not isinstance(value, reversion)


def members(w: Basic) -> Iterator[Basic]:
    """The lives and terms certain in a status."""
    if isinstance(w, Group | reversion):
        for member in w.args:
            yield from members(member)
    else:
        yield w


def lives(w: Basic) -> list[Expr]:
    return [member for member in members(w) if isinstance(member, Expr)]


def modelled(w: Basic) -> list[Modelled]:
    return [member for member in members(w) if isinstance(member, Modelled)]


def is_dependent(*statuses: Basic) -> bool:
    """Whether two of the lives in these statuses may share their fate."""
    return sum(member.is_dependent for w in statuses for member in modelled(w)) > 1


def is_sure_to_fail(w: Basic) -> bool:
    if isinstance(w, Group):
        return (any if isinstance(w, joint) else all)(map(is_sure_to_fail, w.args))
    if isinstance(w, certain):
        return w.args[0] is not oo
    return not isinstance(w, Modelled) or w.is_sure_to_fail


def marks(w: Basic) -> Script:
    return w.marks() if isinstance(w, Modelled) else ()


def terms(w: Basic) -> list[Expr]:
    """The finite terms certain in a status, each once."""
    found = (member.args[0] for member in members(w) if isinstance(member, certain))
    return list(dict.fromkeys(term for term in found if term is not oo))


def _ages_exist(w: Basic) -> list[Boolean]:
    own = (condition for member in modelled(w) for condition in member.conditions())
    return [*(condition for age in lives(w) for condition in age_conditions(age)), *own]


def _in_range(w: Basic) -> list[Boolean]:
    return [*_ages_exist(w), *(at_least(term, 0) for term in terms(w))]


def _starts_alive(w: Basic) -> list[Boolean]:
    return [*_ages_exist(w), *(above(term, 0) for term in terms(w))]


Status = Annotated[Any, Kind("an age or a status", is_status, _in_range)]
Mortal = Annotated[Any, Kind("an age or a status that can fail", can_fail, _starts_alive)]
Failing = Annotated[
    Any,
    Kind("an age or a status that can fail", lambda w: can_fail(w) or is_part(w), _starts_alive),
]


def script(w: Basic) -> Script:
    return w.script() if isinstance(w, Compound) else (w,)


def side_by_side(*scripts: Script, plain: bool) -> Script:
    """Single letters stand together (xy); anything longer is parted by colons."""
    joined: Script = scripts[0]
    for following in scripts[1:]:
        joined = (*joined, *(() if plain else (":",)), *following)
    return joined


def are_letters(*statuses: Basic) -> bool:
    parts = [part for w in statuses for part in script(w)]
    return len(parts) == len(statuses) and all(
        isinstance(part, Symbol) and len(part.name) == 1 for part in parts
    )


class certain(Named, Compound):
    """The term certain: alive before duration n. It still makes a payment in arrears at n.

    >>> from symact import Basis, aimm, evaluate
    >>> evaluate(aimm(certain(10)), Basis(i=0))
    10.0
    """

    term: Term = field(alias="n")

    def script(self) -> Script:
        return (Angle(self.term),)


class Group(Compound):
    def __new__(cls, *w: Any) -> Any:
        checked = [exact(member) for member in w]
        if len(checked) < 2 or not all(map(is_status, checked)):
            raise SymactError(f"{cls.__name__}(w, w, ...) needs two or more ages or statuses")
        return Basic.__new__(cls, *checked)

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        return type(self).__name__, list(self.args), {}

    def script(self) -> Script:
        return side_by_side(*map(script, self.args), plain=are_letters(*self.args))

    def weight(self, alive: Expr) -> Expr:
        """The probability that one member lets another's failure end the status."""
        raise NotImplementedError

    def density(self, alive: Probability, dying: Probability) -> Expr:
        weights = [self.weight(alive(member)) for member in self.args]
        return Add(
            *(
                Mul(dying(member), *weights[:place], *weights[place + 1 :])
                for place, member in enumerate(self.args)
            )
        )


@register
class joint(Group):
    """Alive while every member is: p(joint(x, y), t) = p(x, t) p(y, t).

    >>> from symact import p, t, unfold, x, y
    >>> unfold(p(joint(x, y), t), deep=False)
    p(x, t)*p(y, t)
    """

    def combine(self, alive: Probability) -> Expr:
        return Mul(*map(alive, self.args))

    def weight(self, alive: Expr) -> Expr:
        return alive


@register
class last(Group):
    """Alive while any member is: q(last(x, y), t) = q(x, t) q(y, t).

    >>> from symact import check
    >>> check("q(last(x, y), t) == q(x, t)*q(y, t)").verdict
    'proved'
    """

    def combine(self, alive: Probability) -> Expr:
        # A sum of positive terms: 1 - q*q would lose every digit at old ages.
        probability: Expr = S.Zero
        for member in reversed(self.args):
            probability = alive(member) + (1 - alive(member)) * probability
        return probability

    def weight(self, alive: Expr) -> Expr:
        return 1 - alive

    def script(self) -> Script:
        return (Bar(super().script()),)


class reversion(Named, Compound):
    """Alive while (y) is and (x) is not: p(reversion(x, y), t) = q(x, t) p(y, t).

    >>> from symact import check
    >>> check("abar(reversion(x, y)) == abar(y) - abar(joint(x, y))").verdict
    'proved'
    """

    x: Status
    y: Status

    def combine(self, alive: Probability) -> Expr:
        return (1 - alive(self.x)) * alive(self.y)

    def script(self) -> Script:
        return (*script(self.x), "|", *script(self.y))
