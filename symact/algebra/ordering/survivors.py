"""Signs of polynomials in survivors, from an order among their products.

The ratio of two products is one of probabilities of survival. The trend of the force of mortality
says which of two such probabilities is the larger.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum
from itertools import combinations, permutations, product
from typing import Any, NamedTuple, Protocol

from symact.algebra.forms.atoms import is_survival
from symact.algebra.forms.form import Form
from symact.algebra.forms.polynomial import Monomial
from symact.algebra.ordering.monotone import by_calculus
from symact.algebra.ordering.signs import NOT_NEGATIVE
from symact.algebra.rules import Rule
from symact.algebra.scope import Scope
from symact.limits import tick

_MOST_PRODUCTS, _MOST_LIVES = 10, 4


class Trend(Enum):
    """Statements about the force of mortality that a given law may meet at all ages."""

    RISING = "the ultimate force never falls with age"
    FALLING = "the ultimate force never rises with age, and there is no limiting age"
    RISING_AFTER_SELECTION = "the force of a select life never falls with age"
    SELECT_LIGHTER = "a select force is at most the ultimate one"
    SELECT_HEAVIER = "a select force is at least the ultimate one"
    RECENT_LIGHTER = "of two lives of one age, the one selected later has no higher force"


class GivenLaw(Protocol):
    """A law that the survivors follow, though its formula has not been put in for them."""

    def has(self, trend: Trend) -> bool: ...

    def inserted(self, scope: Scope, form: Form) -> tuple[Scope, Form]:
        """A form without tails by the formula of the law, and the scope in which to sign it."""


Entry = tuple[Form, ...]  # the age at selection, or nothing for an ultimate life


class _Span(NamedTuple):
    """The ages over which a life must survive. A force is a span of no length."""

    entry: Entry
    start: Form
    end: Form


@dataclass(frozen=True)
class _Product:
    """Survivors, times forces, times a monomial that is not below 0. -lx' is lx times a force."""

    lives: dict[Entry, list[Form]]
    forces: list[_Span]
    rest: Monomial

    @classmethod
    def of(cls, monomial: Any) -> "_Product":
        lives: dict[Entry, list[Form]] = {}
        forces = []
        own = [item for item in monomial if is_survival(item[0]) or is_survival(item[0], 1)]
        own = [item for item in own if item[1] > 0]
        for atom in (atom for atom, count in own for _ in range(count)):
            age, entry = atom.arguments[0], atom.arguments[1:]
            lives.setdefault(entry, []).append(age)
            forces += [_Span(entry, age, age)] * atom.orders[0]
        return cls(lives, forces, tuple(item for item in monomial if item not in own))

    @property
    def shape(self) -> tuple[Any, ...]:
        return {entry: len(ages) for entry, ages in self.lives.items()}, len(self.forces), self.rest


@dataclass(frozen=True)
class Order:
    scope: Scope
    law: GivenLaw | None

    def is_not_negative(self, form: Form) -> bool:
        """By Abel's summation: the coefficients of the products above any level add up to >= 0."""
        groups = form.collected(lambda atom: atom.generic)
        products = [_Product.of(monomial) for monomial in groups]
        if any(factor.generic for factor in map(Form, form.bottom)) or not all(
            self.scope.knows(Form.term(each.rest), NOT_NEGATIVE) for each in products
        ):
            return False
        weights = [
            c * (-1) ** len(p.forces) for p, c in zip(products, groups.values(), strict=True)
        ]
        doubtful = [n for n, c in enumerate(weights) if not by_calculus(self.scope, c, False)]
        if doubtful and len(products) > _MOST_PRODUCTS:
            return False
        above: dict[int, frozenset[int]] = {}
        for n in doubtful:
            above[n] = frozenset(
                m for m, other in enumerate(products) if m == n or self._exceeds(other, products[n])
            )
            if len(above[n]) == 1:
                return False
        chosen = (each for size in range(len(above)) for each in combinations(above, size + 1))
        levels = dict.fromkeys(frozenset().union(*map(above.__getitem__, each)) for each in chosen)
        totals = (Form.total(weights[n] for n in level) for level in levels)
        return all(by_calculus(self.scope, total, False) for total in totals)

    def _exceeds(self, large: _Product, small: _Product) -> bool:
        if large.shape != small.shape or sum(map(len, large.lives.values())) > _MOST_LIVES:
            return False
        return _matched(small.forces, large.forces, self._is_lower_force) and any(
            _matched(losses, gains, self._is_likelier)
            for losses, gains in self._spans(large, small)
        )

    def _spans(self, large: _Product, small: _Product) -> Iterator[tuple[list[_Span], list[_Span]]]:
        """Their ratio as survival over some spans divided by that over others, in each way."""
        entries = list(large.lives)
        for orders in product(*(permutations(small.lives[entry]) for entry in entries)):
            tick()
            spans = [
                _Span(entry, *ages)
                for entry, order in zip(entries, orders, strict=True)
                for ages in zip(large.lives[entry], order, strict=True)
            ]
            gains = [span for span in spans if self._ordered(span.start, span.end)]
            losses = [_Span(s.entry, s.end, s.start) for s in spans if s not in gains]
            if all(self._ordered(span.start, span.end) for span in losses):
                yield losses, gains

    def _is_likelier(self, span: _Span, other: _Span) -> bool:
        """Whether survival over `span` is at least as likely as over `other`."""
        starts_later = self._ordered(other.start, span.start)
        ends_sooner = self._ordered(span.end, other.end)
        if starts_later and ends_sooner:
            return span.entry == other.entry or self._is_lighter(span, other)
        if not self._ordered(span.end - span.start, other.end - other.start):
            return False
        is_shifted = (ends_sooner and self._rises(other.entry)) or (
            starts_later and not other.entry and self._holds(Trend.FALLING)
        )
        return is_shifted and self._is_lighter(span, other)

    def _is_lower_force(self, force: _Span, other: _Span) -> bool:
        return force == other or (
            self._is_likelier(force, other) and self._is_lighter(force, other)
        )

    def _is_lighter(self, span: _Span, other: _Span) -> bool:
        """Whether both lives exist at these ages, and the first has no higher force at any age."""
        needed = [(span.entry, span.start), (other.entry, span.start), (other.entry, other.start)]
        if not all(self._ordered(Form.of(0), *entry, age) for entry, age in needed):
            return False
        if span.entry == other.entry:
            return True
        if span.entry and other.entry:
            return self._ordered(*other.entry, *span.entry) and self._holds(Trend.RECENT_LIGHTER)
        return self._holds(Trend.SELECT_LIGHTER if span.entry else Trend.SELECT_HEAVIER)

    def _rises(self, entry: Entry) -> bool:
        return self._holds(Trend.RISING_AFTER_SELECTION if entry else Trend.RISING)

    def _holds(self, trend: Trend) -> bool:
        if found := self.law is not None and self.law.has(trend):
            self.scope.use(Rule.TREND)
        return found

    def _ordered(self, *ages: Form) -> bool:
        return all(
            self.scope.knows(b - a, NOT_NEGATIVE) for a, b in zip(ages, ages[1:], strict=False)
        )


def _matched(spans: list[_Span], others: list[_Span], fits: Callable[[_Span, _Span], bool]) -> bool:
    """Whether each span fits another of the others."""
    return any(all(map(fits, spans, order)) for order in permutations(others, len(spans)))
