"""Probabilities that concern several statuses at several times, whose lives may be dependent.

Whether a status is alive is a polynomial in whether its lives are. So every probability is a sum of
probabilities that certain lives all survive, and only those need a model of dependence.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import product
from typing import Any

from sympy import Add, Basic, Dummy, Expr, Mul, S

from symact.errors import LimitError
from symact.notation.glyph import Script
from symact.notation.symbols.statuses import (
    Group,
    Modelled,
    members,
    reversion,
    script,
)
from symact.notation.symbols.survival import density, p, reaches

MAX_LIVES = 8  # in statuses whose probabilities are expanded

Key = tuple[Basic, object]  # a life, and which of those that are written alike
Places = dict[Key, int]  # the latest of the times, by its place, that each life must survive
Factor = Callable[[frozenset[int]], Expr]  # a probability, after -d/dt in the times at these places


class Dependent(Modelled):
    is_dependent = True

    def needs(self) -> tuple[list[Basic], list[Basic]]:
        """What must survive if this life is to: its own risks, and those that it shares."""
        raise NotImplementedError

    def with_others(self, w: Basic, t: Expr, falling: bool = False, reaching: bool = False) -> Expr:
        """The probability that the status w, which holds this life, is alive at t."""
        return together([(w, t)], [0] * falling, reaching=reaching)


class Linked(Dependent):
    """One of the lives of the joint law `args[0]`."""

    def jointly(
        self, places: dict[Basic, int], times: Sequence[Expr], falling: frozenset[int]
    ) -> Expr:
        raise NotImplementedError


def _survivals(statuses: Sequence[Basic], same: bool) -> Iterator[tuple[Expr, Places]]:
    """The terms of the probability that all are alive. With `same`, lives written alike are one."""
    if max(len(list(members(w))) for w in statuses) > MAX_LIVES:
        raise LimitError(f"a status with dependent lives may have at most {MAX_LIVES} members")
    meaning: dict[Basic, Places] = {}

    def indicator(w: Basic, place: int, seen: Counter[Basic]) -> Expr:
        if isinstance(w, Group | reversion):
            known = {}
            for at, member in enumerate(w.args):
                known[S(at)] = indicator(member, place, seen)
            return Basic.__new__(type(w), *known).combine(known.__getitem__)
        own, shared = w.needs() if isinstance(w, Dependent) else ([w], [])
        seen.update(own)
        keys: list[Key] = [(life, (seen[life], None if same else place)) for life in own]
        meaning[name := Dummy()] = dict.fromkeys([*keys, *((risk, 0) for risk in shared)], place)
        return name

    everything = Mul(*(indicator(w, place, Counter()) for place, w in enumerate(statuses)))
    for term, count in everything.expand().as_coefficients_dict().items():
        names = sorted(term.free_symbols, key=list(meaning).index)
        yield count, {key: place for name in names for key, place in meaning[name].items()}


def _factors(places: Places, times: Sequence[Expr], reaching: bool) -> Iterator[Factor]:
    def single(life: Basic, place: int) -> Factor:
        def factor(falling: frozenset[int]) -> Expr:
            if not falling:
                return (reaches if reaching else p)(life, times[place])
            return density(life, times[place]) if falling == {place} else S.Zero

        return factor

    def linked(lives: dict[Basic, int]) -> Factor:
        return lambda falling: next(iter(lives)).jointly(lives, times, falling)

    laws: dict[Basic, dict[Basic, int]] = defaultdict(dict)
    for (life, _), place in places.items():
        if isinstance(life, Linked):
            laws[life.args[0]][life] = place
        else:
            yield single(life, place)
    yield from map(linked, laws.values())


def together(
    pairs: Sequence[tuple[Basic, Expr]],
    falling: Collection[int] = (),
    same: bool = False,
    reaching: bool = False,
) -> Expr:
    """The probability that each status is alive at its time. The times must be in rising order.

    The statuses at the places `falling` fail at their times instead, which makes it a density.
    """
    statuses, times = zip(*pairs, strict=True)
    terms = []
    for count, places in _survivals(statuses, same):
        factors = list(_factors(places, times, reaching))
        for takers in product(range(len(factors)), repeat=len(falling)):
            taken = list(zip(falling, takers, strict=True))
            shares = (frozenset(at for at, by in taken if by == n) for n in range(len(factors)))
            terms.append(Mul(count, *(f(share) for f, share in zip(factors, shares, strict=True))))
    return Add(*terms)


def both_alive(w: Basic, other: Basic, t: Expr) -> Expr:
    """The probability that two statuses are alive at t. Lives written alike are one."""
    if isinstance(w, Knowing):
        return w.given_state([(w.args[0], t), (other, t)])
    return together([(w, t), (other, t)], same=True)


class Knowing(Modelled):
    """The status `args[0]`, among those for whom the status `args[1]` is alive at `args[2]`."""

    def given_state(self, pairs: list[tuple[Basic, Expr]], falling: Collection[int] = ()) -> Expr:
        _, state, known = self.args
        return together([(state, known), *pairs], falling, same=True) / p(state, known)

    def alive(self, t: Expr, checked: bool) -> Expr:
        return self.given_state([(self.args[0], t)])

    def dying(self, t: Expr, checked: bool) -> Expr:
        return self.given_state([(self.args[0], t)], [1])

    def script(self) -> Script:
        return script(self.args[0])

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        return "knowing", list(self.args), {}


def failing_before(x: Basic, y: Basic, t: Expr, same: bool = False) -> Expr:
    """The density of x failing at t while y lives on."""
    return together([(x, t), (y, t)], [0], same)


def failing_by(x: Basic, y: Basic, t: Expr, same: bool = False) -> Expr:
    """The density of x failing at t while y lives on, or fails with it."""
    return together([(y, t), (x, t)], [1], same)
