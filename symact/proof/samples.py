"""Concrete models and points inside the conditions of a claim, small and readable ones first."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from itertools import chain, count, cycle
from typing import Any

from sympy import Add, Basic, Expr, Lambda, Rational, S, Symbol, Tuple
from sympy.core.function import AppliedUndef

from symact.algebra.cases import Case
from symact.algebra.forms.atoms import DELTA, Exp, Values, Variable, exp, log_of_positive
from symact.algebra.forms.form import ZERO, Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.forms.readback import expression
from symact.algebra.ordering.axioms import enclosure
from symact.algebra.outcomes import Stuck
from symact.basis.basis import Basis
from symact.basis.custom import CustomLaw
from symact.basis.laws import ConstantForce, DeMoivre, Gompertz, sult
from symact.basis.select import SelectLaw
from symact.basis.table import LifeTable
from symact.errors import LimitError
from symact.limits import MAX_EXPONENT, tick
from symact.notation.claims import Hypotheses, canonical
from symact.notation.clock import models_in
from symact.notation.conditions import Law, select_period
from symact.notation.operations import distinct_parts
from symact.notation.quantity import Quantity
from symact.notation.selection import select
from symact.notation.variables import AGES, DURATIONS, WHOLE
from symact.numeric.exact.compiler import is_single_life

_TABLES = [
    LifeTable(q=(0.1, 0.3, 0.2, 0.5, 0.4, 0.6, 0.5, 1)),
    LifeTable(q=(0.5, 0.01, 0.9, 0, 0.3, 0.05, 0.7, 0.1, 0.2, 0.02, 0.8, 0.3, 0.1, 1)),
]
_ENDLESS = [Gompertz(0.1, 1.5), ConstantForce(0.5), Gompertz(0.001, 1.1), sult]
_LEVEL = ConstantForce(1)
_ANY = [DeMoivre(10), _TABLES[0], _ENDLESS[0], _ENDLESS[1], DeMoivre(120, 2), _TABLES[1], sult]
_BRIEF = {_ANY[0]: DeMoivre(4), _TABLES[0]: LifeTable(q=(0.1, 0.3, 0.2, 1))}

_VALUES = {
    name: [Fraction(value) for value in values.split()]
    for name, values in {
        "rate": "0.1 0.25 0.05 1 0.01 4",
        "age": "1 2 0 3 0.5 1.25 40",
        "whole": "3 2 1 4 0 5 7 13 30",
        "duration": "1.5 2 0.25 1 0.5 0 3 0.75 5.5 20",
        "parameter": "0.5 2 0.1 1.5 3 1 0 -0.5 0.02 -1 10 -3 100",
    }.items()
}
# For a variable whose default bound a given has replaced.
_BELOW_DEFAULT = {
    "rate": [Fraction(-1, 10), Fraction(0), Fraction(-1, 100), Fraction(-1, 2)],
    "age": [Fraction(-1, 2)],
    "whole": [Fraction(-1), Fraction(-2)],
    "duration": [Fraction(-1), Fraction(-1, 4)],
}
_OFFSETS = [Fraction(value) for value in ["1", "2", "0.5", "5", "0.25", "0", "0.1", "0.001"]]

_T = Symbol("t")
_STAND_INS = [
    Lambda(_T, formula)
    for formula in (
        (1 + _T) / 10,
        2**-_T,
        1 + _T**2,
        S.One,
        1 / (2 + _T) ** 2,
        2 - _T,
        _T - 4,
        Rational(21, 20) ** _T,
        1 + 2**-_T,
    )
]


@dataclass(frozen=True)
class Sample:
    basis: Basis
    point: dict[Symbol, Expr]
    functions: dict[str, Lambda]
    # Where it came from, so that it can be moved to an edge:
    case: Case | None = field(default=None, compare=False)
    values: Values = field(default_factory=dict, compare=False)  # of its variables
    parameters: frozenset[Atom] = field(default=frozenset(), compare=False)  # those in the basis

    def concrete(self, expr: Expr) -> Expr:
        """`expr` with a formula for each unspecified function."""

        return canonical(_replaced(expr, tuple(self.functions.items()))) if self.functions else expr


@lru_cache(maxsize=4096)
def _replaced(expr: Basic, functions: tuple[tuple[str, Lambda], ...]) -> Basic:
    parts = [_replaced(part, functions) if part.args else part for part in expr.args]
    if isinstance(expr, AppliedUndef):
        place = Add(*(a * n for n, a in enumerate(parts, 1)))
        if any(abs(number) > MAX_EXPONENT for number in place.atoms(Rational)):
            raise LimitError(f"an unspecified function at a number above {MAX_EXPONENT}")
        return dict(functions)[expr.name](place)
    return expr if parts == list(expr.args) else expr.func(*parts)


@lru_cache(maxsize=4096)
def needs_survival(expr: Basic) -> bool:
    if is_single_life(expr):
        return True
    if isinstance(expr, Quantity):
        return expr.computed != expr and needs_survival(expr.computed)
    return any(map(needs_survival, expr.args))


def samples(
    sides: Sequence[Expr], hypotheses: Hypotheses, cases: Sequence[Case], brief: bool = False
) -> Iterator[Sample | None]:
    """An endless, repeatable stream that takes the cases in turn. None stands for a failed draw.

    If `brief`, it opens at birth in a model in which life is short, and so every sum is.
    """
    parts, law = distinct_parts(Tuple(*sides)), hypotheses.law
    names = sorted({call.name for call in parts if isinstance(call, AppliedUndef)})
    models = _models(hypotheses) if any(map(needs_survival, sides)) else [None]
    is_brief = brief and law is None
    models = [_BRIEF.get(models[0], models[0]), *models[1:]] if is_brief else models
    models = _with_selection(models, law) if any(map(_is_select, sides)) else models
    generator, is_modelled = random.Random(0), any(any(models_in(side)) for side in sides)
    if is_modelled:  # a force without a pole is quickest to follow
        models.sort(key=lambda model: model is not None and model.has_kinks)
    for trial in count():
        tick()
        case = cases[trial % len(cases)]
        values = _values(case, generator, trial // len(cases), is_brief and not trial)
        model = models[(trial + trial // len(models)) % len(models)] if trial else models[0]
        if values is None or (point := _point(case, values)) is None:
            yield None
            continue
        named = () if model is None else model.free_symbols
        parameters = frozenset().union(*(case.values[symbol].within for symbol in named))
        model = model.subs(point) if model is not None and named else model
        if isinstance(model, SelectLaw) and model.select_period == 0:
            model = model.model
        shift = generator.randrange(len(_STAND_INS)) if trial > 1 else trial
        functions = {n: _STAND_INS[(shift + at) % len(_STAND_INS)] for at, n in enumerate(names)}
        if is_modelled and trial % 4 < 3:
            functions = {name: _gentle(at + trial) for at, name in enumerate(names)}
        fractional = None if model is None else hypotheses.fractional
        yield Sample(
            Basis(model, fractional=fractional), point, functions, case, values, parameters
        )


def _gentle(number: int) -> Lambda:
    """Fit to be an intensity, and unlike its neighbours."""
    return Lambda(_T, Rational(1 + number % 7, 50) + _T * Rational(1 + number % 5, 200))


@lru_cache(maxsize=4096)
def _is_select(expr: Basic) -> bool:
    own = isinstance(expr, Quantity) and not expr.is_own() and expr.defined != expr
    return isinstance(expr, select) or any(map(_is_select, [expr.defined] if own else expr.args))


def _with_selection(models: list[Any], law: Law | None) -> list[Any]:
    """Select lives die more slowly in some, and faster in others."""
    if law is not None and not isinstance(law, select_period):
        return models
    laws = [model for model in models if model is not None and not model.is_yearly]
    laws.sort(key=lambda model: model.limiting_age is not S.Infinity)
    periods = (2, 1, 30, 3) if law is None else (law.select_period,)
    choices = zip(laws * 2, cycle(periods), cycle((S.Half, S(2), Rational(4, 5))))
    return [SelectLaw(*choice) for choice in choices] or models


@lru_cache
def _late_in_the_year() -> Law:
    return CustomLaw(lx="1 - (x/2)^8")


def _models(hypotheses: Hypotheses) -> list[Any]:
    if hypotheses.law is not None and not isinstance(hypotheses.law, select_period):
        return [hypotheses.law]
    if hypotheses.fractional is not None and hypotheses.fractional.uses_neighbours:
        return [
            _LEVEL,
            CustomLaw(lx="2^-x + 3^-x"),
            _ENDLESS[1],
        ]  # deaths change slowly
    if hypotheses.fractional is None:
        return [*_ANY, _late_in_the_year()]
    # In the year that closes a table, only the uniform assumption is possible.
    return [*(_TABLES if hypotheses.fractional.allows_certain_death else [_LEVEL]), *_ENDLESS]


def _point(case: Case, values: Values) -> dict[Symbol, Expr] | None:
    try:
        return {s: expression(form.subs(values).cancelled()) for s, form in case.values.items()}
    except Stuck:
        return None


def _values(case: Case, generator: random.Random, daring: int, at_birth: bool) -> Values | None:
    """Fix one variable after another. The more `daring`, the nearer the edges of the case."""
    found: dict[Atom, Form] = {}
    while variables := case.variables():
        variable = generator.choice(variables) if daring else variables[-1]
        candidates = _candidates(case, variable, generator, daring, list(found.values()))
        is_newborn = at_birth and _kind(variable) == "age" and ZERO not in found.values()
        for value in chain([ZERO] * is_newborn, candidates):
            try:
                narrowed = case.with_value(variable, value)
            except Stuck:
                continue
            if narrowed.facts.is_consistent():
                case, found[variable] = narrowed, value
                break
        else:
            return None
    return found


def _kind(variable: Variable) -> str:
    name = getattr(variable.shown, "name", "n")
    kinds = {"age": AGES, "whole": WHOLE, "duration": DURATIONS}
    found = (kind for kind, names in kinds.items() if name in names)
    return "rate" if variable == DELTA else next(found, "parameter")


def _candidates(
    case: Case, variable: Variable, generator: random.Random, daring: int, used: list[Form]
) -> Iterator[Form]:
    values, kind = _VALUES[_kind(variable)], _kind(variable)
    if kind in _BELOW_DEFAULT and _may_be_below_default(case, variable):
        values = [values[0], *_BELOW_DEFAULT[kind], *values[1:]]
    if daring:
        values = sorted(values, key=lambda v: values.index(v) + generator.uniform(0, 2 + daring))
    elif variable != DELTA:
        # Equal values would hide a slip between two variables.
        values = sorted(values, key={form.number for form in used}.__contains__)
    usual = (log_of_positive(Form.of(1 + v)) if variable == DELTA else Form.of(v) for v in values)
    near = _near_edges(case, variable)
    edges_first = generator.random() < min(0.3, daring / 20)
    ordered = chain(near, usual) if edges_first else chain(usual, near)
    whole = variable in case.facts.whole
    return (value for value in ordered if not whole or case.facts.is_whole(value))


def _may_be_below_default(case: Case, variable: Variable) -> bool:
    signs = case.facts.signs(Form.of(variable), deep=False)
    return -1 in signs or (0 in signs and variable == DELTA)


def _near_edges(case: Case, variable: Variable) -> Iterator[Form]:
    """Values at and beside the roots of the facts that concern this variable alone."""
    edges = []
    for known in case.facts.known:
        alone = {atom for atom in known.within if isinstance(atom, Variable)} == {variable}
        edges += _roots(Form(known), variable) if alone else []
    between = [(a + b) / 2 for place, a in enumerate(edges) for b in edges[:place]]
    found = [e + side * offset for offset in _OFFSETS for e in edges for side in (1, -1)] + between
    found += [Form.of(v.number // 1) for v in found if v.number is not None]
    if variable == DELTA:
        yield from (log_of_positive(v) for v in dict.fromkeys(found) if (v.number or 0) > 1)
    else:
        yield from dict.fromkeys(found)


def _roots(form: Form, variable: Variable) -> list[Form]:
    """For interest, the roots are values of 1 + i."""
    if variable == DELTA and (line := form.linear_in(Exp(Form.of(DELTA)))) and line[0].number:
        return [] if line[1].number is None else [-line[1] / line[0]]
    line = form.linear_in(variable)
    if line is None or not line[0]:
        return []
    root = -line[1] / line[0]
    root = exp(root) if variable == DELTA else root
    if root.number is not None:
        return [root]
    ends = enclosure(root)
    return [] if ends is None else [Form.of(round(ends[0], 4))]
