"""The points at which a proof is likeliest to be wrong: each of its cases, and their edges.

An edge is reached from a point inside a case by moving one variable, so it costs no search.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, filterfalse

from sympy import Basic, Expr, Rel, S, Tuple, oo

from symact.algebra.cases import Case
from symact.algebra.forms.atoms import DELTA, Apply, Tail, Values, Variable, is_survival
from symact.algebra.forms.form import Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.forms.readback import expression
from symact.algebra.markov.flows import Timed
from symact.algebra.ordering.axioms import enclosure
from symact.algebra.ordering.signs import NOT_NULL, NULL, sign_of
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.reduction import Reducer
from symact.algebra.rules import Premise
from symact.algebra.scope import Periodic, Split, innermost
from symact.errors import UndefinedError
from symact.limits import MAX_AGE, tick
from symact.notation.clock import models_in
from symact.notation.conditions import TIME
from symact.notation.inference import linear_coefficient
from symact.notation.variables import AGES
from symact.proof.prover import Proof, Settled
from symact.proof.samples import Sample
from symact.proof.search import Search

_DRAWS = 4  # to find a point inside a case


@dataclass(frozen=True)
class _Start:
    """A case of a proof, and a sample inside it."""

    case: Case
    reducer: Reducer
    sample: Sample

    def on_edges(self, zeros: list[Form]) -> tuple[Sample, list[Form]]:
        """A sample that makes as many of `zeros` 0 as it can, and which those are."""
        values, fixed, reached = self.sample.values, set(self.sample.parameters), list[Form]()
        for zero in zeros:
            if (moved := self._moved(values, zero, fixed)) is not None:
                values, reached = moved, [*reached, zero]
                fixed |= zero.within
        return self._at(values), reached

    def _moved(self, values: Values, zero: Form, fixed: set[Atom]) -> Values | None:
        """With one variable changed so that `zero` is 0. Ages move first."""
        free = (a for a in zero.atoms - fixed if isinstance(a, Variable) and a in values)
        for variable in sorted(free, key=lambda a: (str(a.shown) not in AGES, a)):
            others = {atom: value for atom, value in values.items() if atom != variable}
            with suppress(Stuck):
                line = zero.subs(others).linear_in(variable)
                if line is not None and line[0]:
                    moved = {**others, variable: -line[1] / line[0]}
                    if self._contains(moved, variable):
                        return moved
        return None

    def _contains(self, values: Values, moved: Variable) -> bool:
        facts = self.case.facts
        if moved in facts.whole and not facts.is_whole(values[moved]):
            return False
        changed = (pair for pair in facts.known.items() if moved in pair[0].within)
        return all(_may_have(Form(known).subs(values), signs) for known, signs in changed)

    def _at(self, values: Values) -> Sample:
        moved = {atom for atom, value in values.items() if value is not self.sample.values[atom]}
        changed = (pair for pair in self.case.values.items() if pair[1].within & moved)
        point = {symbol: expression(form.subs(values)) for symbol, form in changed}
        return replace(self.sample, point=self.sample.point | point, values=values)

    def is_on(self, zero: Form) -> bool:
        with suppress(Stuck):
            return not zero.subs(self.sample.values)
        return False


def _may_have(constant: Form, signs: frozenset[int]) -> bool:
    if constant.number is not None:
        return sign_of(constant.number) <= signs
    ends = enclosure(constant)
    return ends is None or ends[0] * ends[1] <= 0 or sign_of(ends[0]) <= signs


def edge_samples(search: Search, proof: Proof) -> Iterator[Sample]:
    """First each case, then its edges. The search must try each sample before it takes the next."""
    starts = []
    for case, found in proof:
        tick()
        if isinstance(found, Settled) and (sample := _inside(search, case)) is not None:
            starts.append(_Start(case, found.reducer, sample))
            yield sample
    for start in starts:
        steps = (start.on_edges([zero]) for zero in _at_steps_in_time(search, start))
        yield from (sample for sample, reached in steps if reached)
    for start in starts:
        zeros = dict.fromkeys(chain(_bounds(start.case), _at_kinks_in_age(search, start)))
        yield from _covering(search, start, [zero for zero in zeros if not start.is_on(zero)])


def _covering(search: Search, start: _Start, zeros: list[Form]) -> Iterator[Sample]:
    """Edges share a sample. If the claim has no value there, each has one of its own."""
    while zeros:
        sample, reached = start.on_edges(zeros)
        if not reached:
            break
        yield sample
        if len(reached) > 1 and sample not in search.agreed:
            yield from (start.on_edges([zero])[0] for zero in reached)
        zeros = [zero for zero in zeros if zero not in reached]
        if sample in search.agreed:
            zeros = list(filterfalse(replace(start, sample=sample).is_on, zeros))
    bounds = set(_bounds(start.case)) if zeros else set()
    yield from filter(None, (_on_the_bound(search, start.case, z) for z in zeros if z in bounds))


def _inside(search: Search, case: Case) -> Sample | None:
    tried = (sample for sample in search.agreed if sample.case is case)
    return next(tried, None) or next(search.draws([case], _DRAWS, brief=True), None)


def _on_the_bound(search: Search, case: Case, zero: Form) -> Sample | None:
    """For a bound that several variables must move to reach, or a parameter of the law."""
    with suppress(Stuck):
        edge = case.assuming(zero, NULL)
        return None if edge is None else next(search.draws([edge], 1, brief=True), None)
    return None


def _bounds(case: Case) -> Iterator[Form]:
    """Forms that are 0 on the bounds that belong to the case, such as t, n - t or n - 1."""
    for known, signs in case.facts.known.items():
        form = Form(known)
        if form.generic or signs in (NULL, NOT_NULL) or form.number is not None:
            continue
        if 0 in signs:
            yield form
        elif case.facts.is_whole(form):
            yield form - min(signs)


def _places(start: _Start, in_time: bool) -> list[Form]:
    """The ages, or the times of a model, at which the proof took an unknown function as smooth."""
    found = []
    for atom in frozenset().union(*(r.form.within for r in start.reducer.results.values())):
        inside = atom.kernel.within if isinstance(atom, Tail) else [atom]
        if any(isinstance(a, Timed) if in_time else is_survival(a, None) for a in inside):
            assert isinstance(atom, Apply | Tail)
            found.append(atom.arguments[0] if isinstance(atom, Apply) else atom.at)
    places = {place for place in found if place is not None and not innermost(place)}
    moving = (place for place in places if place.atoms - {DELTA})
    return sorted(moving, key=lambda place: (len(place.top.terms), place.key))


def _at_steps_in_time(search: Search, start: _Start) -> Iterator[Form]:
    sides = (search.link.left, search.link.right)
    steps = _step_times(Tuple(*(model for side in sides for model in models_in(side))))
    for step in steps:
        with suppress(Stuck, Split, Periodic, Undefined):
            time = Reducer(start.case.scope(), start.case.values)(step)
            yield from (place - time for place in _places(start, in_time=True))


def _step_times(models: Basic) -> list[Expr]:
    gaps = (test.lhs - test.rhs for test in models.atoms(Rel))
    lines = ((gap, linear_coefficient(gap, TIME)) for gap in gaps)
    times = {-gap.xreplace({TIME: S.Zero}) / rate for gap, rate in lines if rate}
    usable = (time for time in times if time.free_symbols <= models.free_symbols)
    return sorted(usable, key=lambda time: time.sort_key())


def _at_kinks_in_age(search: Search, start: _Start) -> Iterator[Form]:
    """Each later age at the limiting age, which the first cannot reach; any at another kink."""
    places = _places(start, in_time=False)
    if not places or Premise.NO_KINK in start.reducer.scope.ledger.premises:
        return
    setting = search.setting(start.sample)
    with suppress(UndefinedError):
        if (curve := setting.curve) is None:
            return
        run = setting.run(20)
        for kink in (*curve.kinks, *([] if curve.limit is oo else [curve.limit])):
            if (age := Fraction(run.rational(setting.rough(kink, 20)))) <= MAX_AGE:
                for place in places:
                    is_first = kink is curve.limit and len(place.top.terms) == 1
                    yield place - age + int(is_first)
