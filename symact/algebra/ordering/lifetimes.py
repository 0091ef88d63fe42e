"""Inequalities that hold for every survival function, because they hold for every lifetime.

Survivors and tails are expected values over the age at death. A product of them is one over
independent ages at death. So it is enough to put lx(a) = 1 below each such age and 0 above it.
"""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import combinations, pairwise, permutations, product
from typing import Any

from sympy import Dummy

from symact.algebra.calculus.ranges import Range, total
from symact.algebra.cases import Case, explore
from symact.algebra.forms.atoms import (
    Apply,
    Exp,
    Role,
    Tail,
    Variable,
    as_atom,
    exp,
    exponent_of,
    is_survival,
)
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom, Monomial
from symact.algebra.ordering.facts import Facts, factors
from symact.algebra.ordering.monotone import by_calculus
from symact.algebra.ordering.products import by_factors
from symact.algebra.ordering.signs import NOT_NEGATIVE, NOT_POSITIVE, POSITIVE, Signs
from symact.algebra.outcomes import Stuck
from symact.algebra.rules import Rule
from symact.algebra.scope import Scope, Split
from symact.notation.symbols.survival import NAMED_SURVIVORS
from symact.notation.variables import AGES

_MOST_ORDERS, _MOST_LIVES = 6, 4


def has_sign(scope: Scope, form: Form, wanted: Signs) -> bool:
    form, strict = form.cancelled() * (1 if 1 in wanted else -1), 0 not in wanted
    if not form.generic:
        return by_calculus(scope, form, strict)
    try:
        form = form if strict else _as_lives(scope, form, [])
        return _by_factors(scope, _with_tangents(scope, form), strict)
    except (Stuck, Split):
        return False


def _as_lives(scope: Scope, form: Form, names: list[str]) -> Form:
    """Each named survival function as that of a life selected at an age of its own, below 0.

    It need not fall to 0. An endless life is the limit of long ones, but for what its death pays.
    """
    values: dict[Atom, Form] = {}
    for atom in sorted(form.atoms):
        if (
            isinstance(atom, Tail)
            and (kernel := _as_lives(scope, atom.kernel, names)) != atom.kernel
        ):
            values[atom] = Form.of(Tail(kernel, atom.dummy, atom.step, atom.at))
        elif isinstance(atom, Apply) and atom.name.startswith(NAMED_SURVIVORS):
            if atom.orders[0] and scope.ledger.reaches_infinity:
                raise Stuck("a life that may never end")
            names += [atom.name] * (atom.name not in names)
            arguments = (atom.arguments[0], Form.of(-1 - names.index(atom.name)))
            values[atom] = Form.of(Apply("lx", Role.SURVIVAL, arguments, (atom.orders[0], 0)))
    return form.subs(values)


def is_nonzero(scope: Scope, form: Form) -> bool:
    """Here only the survivors by which the claim divides are taken to be above 0."""
    alive = [life.arguments for life in scope.ledger.alive if isinstance(life, Apply)]
    with suppress(Stuck, Split):
        return all(
            (not is_survival(as_atom(factor)) and scope.is_nonzero(factor))
            or any(_is_positive(scope, factor * side, True, alive) for side in (1, -1))
            for factor in (Form(each) for each, exponent in factors(form) if exponent > 0)
        )
    return False


def _with_tangents(scope: Scope, form: Form) -> Form:
    """Jensen's device: exp(y) is exp(c)(1 + y - c) at c = y, so a proof for every c will do."""
    groups = form.collected(
        lambda atom: isinstance(atom, Exp) and atom.generic and not atom.has_log_of_zero
    )
    curved = [monomial for monomial in groups if monomial]
    if len(curved) != 1:
        return form
    scope.use(Rule.TANGENT)
    c = Form.of(Variable("tangent"))
    return groups.get((), ZERO) + groups[curved[0]] * exp(c) * (1 + exponent_of(curved[0]) - c)


def _by_factors(scope: Scope, form: Form, strict: bool) -> bool:
    alive = [a.arguments for a, e in form.top.factored[1] if is_survival(a) and e < 0]  # type: ignore[attr-defined]
    return by_factors(scope, form, strict, partial(_is_positive, scope, alive=alive))


def _is_positive(scope: Scope, form: Form, strict: bool, alive: list[Any]) -> bool:
    if not form.generic:
        return by_calculus(scope, form, strict)
    by_forces = form.collected(lambda atom: is_survival(atom, 1))
    if set(by_forces) != {()}:
        signed = (part * (-1) ** int(sum(e for _, e in m)) for m, part in by_forces.items())
        return not strict and all(_is_positive(scope, part, False, alive) for part in signed)
    return any(
        _for_every_lifetime(scope, _Expectation(form, apart), strict, alive)
        for apart in ((True, False) if len(_Expectation(form, True).labels) > 1 else (False,))
    )


def _lives(atom: Any) -> list[Any]:
    """The survivors in an atom, each at the start of its range."""
    if is_survival(atom):
        return [atom]
    if (
        not isinstance(atom, Tail)
        or atom.at is None
        or atom.kernel.bottom
        or len(atom.kernel.top.terms) > 1
    ):
        raise Stuck("no expected value")
    inside = [item for item in next(iter(atom.kernel.top.terms)) if item[0].generic]
    for life, count in inside:
        is_life = is_survival(life) or (is_survival(life, 1) and not atom.step)
        line = life.arguments[0].linear_in(atom.dummy) if is_life else None  # type: ignore[attr-defined]
        if line is None or line[0] != ONE or count < 0:
            raise Stuck("no expected value")
    if sum(count for life, count in inside if is_survival(life, 1)) > 1:
        raise Stuck("no expected value")
    starts = [
        (next(iter(Form.of(life).subs({atom.dummy: atom.at}).atoms)), n) for life, n in inside
    ]
    return [life for life, count in starts for _ in range(int(count))]


@dataclass
class _Expectation:
    """A polynomial in survivors and tails. If `apart`, lives of different ages keep their roles."""

    form: Form
    apart: bool

    def __post_init__(self) -> None:
        self.terms = self.form.collected(lambda atom: atom.generic)
        self.lives = {m: [life for a in _repeated(m) for life in _lives(a)] for m in self.terms}
        self.counts = [Counter(map(self.label, lives)) for lives in self.lives.values()]
        self.has_order = any(is_survival(a, 1) for lives in self.lives.values() for a in lives)
        self.labels = sorted({label for count in self.counts for label in count}, key=str)

    def label(self, life: Any) -> Any:
        names = (getattr(getattr(a, "shown", None), "name", "") for a in life.arguments[0].atoms)
        ages = tuple(sorted(name for name in names if name in AGES))
        return ages if self.apart else (), life.arguments[1:]

    def at(self, scope: Scope, deaths: dict[Any, list[Form]], values: dict[Atom, Form]) -> Form:
        """The sum over every way to share the ages at death among the lives of each term."""
        parts = []
        for order in product(*(permutations(deaths[label]) for label in self.labels)):
            for monomial, part in self.terms.items():
                left, part = (
                    dict(zip(self.labels, map(list, order), strict=True)),
                    part.subs(values),
                )
                for atom in _repeated(monomial):
                    spans = [
                        left[self.label(life)].pop() - life.arguments[0] for life in _lives(atom)
                    ]
                    part = part and part * _paid(
                        scope, atom, [s.subs(values) for s in spans], values
                    )
                parts.append(part)
        return Form.total(parts)


def _repeated(monomial: Monomial) -> Iterator[Atom]:
    if any(exponent < 0 or exponent.denominator != 1 for _, exponent in monomial):
        raise Stuck("no expected value")
    return (atom for atom, exponent in monomial for _ in range(int(exponent)))


def _paid(scope: Scope, atom: Atom, spans: list[Form], values: dict[Atom, Form]) -> Form:
    """The atom, if its lives have `spans` left to live."""
    if not isinstance(atom, Tail):
        return Form.of(int(scope.decide(spans[0], POSITIVE)))
    assert atom.at is not None
    bare = Form.total(atom.kernel.collected(lambda other: other.generic).values()).subs(values)
    start, step = atom.at.subs(values), (atom.step or ONE).subs(values)

    def term(inner: Scope, k: Form) -> Form:
        is_alive = all(inner.decide(span - k * step, POSITIVE) for span in spans)
        return bare.subs({atom.dummy: start + k * step}) if is_alive else ZERO

    for place, life in enumerate(_lives(atom)):
        if is_survival(life, 1):  # minus the density of its death, so one moment counts
            moment = spans.pop(place)
            return -term(scope, moment) if scope.decide(moment, POSITIVE) else ZERO
    return total(scope, Range(term, ZERO, None, bool(atom.step)))


def _for_every_lifetime(scope: Scope, mean: _Expectation, strict: bool, alive: list[Any]) -> bool:
    count = mean.counts[0]
    orders = math.prod(map(math.factorial, count.values()))
    if (
        any(each != count for each in mean.counts)
        or orders > _MOST_ORDERS
        or count.total() > _MOST_LIVES
    ):
        return False
    steps = {atom.step for atom in mean.form.atoms if isinstance(atom, Tail) and atom.step}
    facts, deaths = scope.facts, dict[Any, list[Form]]()
    for place, label in enumerate(mean.labels):
        ages = {
            life.arguments[0]
            for lives in mean.lives.values()
            for life in lives
            if mean.label(life) == label
        }
        first = next(
            (
                a
                for a in sorted(ages, key=str)
                if all(scope.knows(b - a, NOT_NEGATIVE) for b in ages)
            ),
            None,
        )
        later = (age for age, *entry in alive if tuple(entry) == label[1])
        if first is None or (
            strict and not any(scope.knows(first - a, NOT_POSITIVE) for a in later)
        ):
            return False
        leads: list[Atom] = []
        for copy in range(count[label]):
            facts, parts = _lifetime(facts, f"{place}.{copy}", steps)
            deaths.setdefault(label, []).append(first + Form.total(parts))
            leads += parts[0].atoms - {atom for step in steps for atom in step.atoms}
        for earlier, next_one in pairwise(leads):  # the sum is the same in any order
            facts = facts.assuming(Form.of(next_one) - Form.of(earlier), NOT_NEGATIVE)
    forms = [mean.form, *(age for ages in deaths.values() for age in ages), *map(Form, facts.known)]
    names = {a: Dummy() for form in forms for a in sorted(form.within) if isinstance(a, Variable)}

    lives = [age for ages in deaths.values() for age in ages]
    ties = [a - b for a, b in combinations(lives, 2)] if mean.has_order else []

    def work(case: Case) -> bool:
        values: dict[Atom, Form] = {
            a: case.values[key] for a, key in names.items() if case.values[key] != Form.of(a)
        }
        if not all(
            any(a.startswith("life") and a not in facts.whole for a in age.subs(values).atoms)
            for age in [*lives, *ties]
        ):
            return True  # survival has no jumps, so nobody dies at just this age, nor two at once
        return by_calculus(inner := case.scope(), mean.at(inner, deaths, values), strict)

    root = Case({key: Form.of(atom) for atom, key in names.items()}, facts)
    if found := all(outcome is True for _, outcome in explore(root, work)):
        scope.use(Rule.LIFETIMES)
    return found


def _lifetime(facts: Facts, name: str, steps: set[Form]) -> tuple[Facts, list[Form]]:
    """Whole periods of each length, longest first, and then a fraction of the shortest."""
    parts, longer = list[Form](), None
    for place, step in enumerate(sorted(steps, key=lambda step: (-(step.number or 0), str(step)))):
        periods = Variable(f"life{name}.{place}")
        facts = facts.with_whole(periods).assuming(Form.of(periods), NOT_NEGATIVE)
        if longer is not None and not facts.is_whole(ratio := (longer / step).cancelled()):
            raise Stuck("payments on grids that do not fit together")
        facts = (
            facts if longer is None else facts.assuming(ratio - 1 - Form.of(periods), NOT_NEGATIVE)
        )
        parts, longer = [*parts, Form.of(periods) * step], step
    rest = Form.of(Variable(f"life{name}"))
    facts = facts.assuming(rest, POSITIVE)
    facts = facts if longer is None else facts.assuming(1 - rest, POSITIVE)
    return facts, [*parts, rest * (longer or ONE)]
