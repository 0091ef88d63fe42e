"""Judge numbers: `evaluate`, `lambdify` and brute force must agree wherever they give a value."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from sympy import Symbol

from fuzzing.brute.calculus import NoValue, Unknown
from fuzzing.brute.formulas import Evaluator
from fuzzing.grammar import draw, draw_point, expand, variables, written_in
from fuzzing.outcomes import Disagreement, Outcome, shown
from symact import Basis, SymactError, evaluate, lambdify, parse

TIMEOUT = 0.4
LONG_ARRAY = 240  # enough rows for compiled code to build tables


@dataclass
class Subject:
    """A formula for symact, the Python that makes it, and the model under which to value it."""

    formula: Any
    source: str
    law: str | None = None
    assumption: str | None = None

    def basis(self, **interest):
        return Basis(self.law, fractional=self.assumption, **interest)

    def call(self, point):
        basis = f"Basis({self.law!r}, fractional={self.assumption!r})"
        return f"evaluate({self.source}, {basis}, at={shown(point)})"


def attempt(call, work):
    """The result, or None for a refusal. Any other error is a fault."""
    try:
        return work()
    except SymactError:
        return None
    except Exception as error:
        raise Disagreement("H", call, repr(error)) from error


def _evaluated(subject, point, formula=None):
    """A `formula` that is given has the numbers in it already."""
    rest = {name: value for name, value in point.items() if name != "i" and formula is None}
    basis = subject.basis(**({"i": point["i"]} if "i" in point else {}))
    return evaluate(
        subject.formula if formula is None else formula, basis, at=rest, timeout=TIMEOUT
    )


def _compiled(subject, points, repeats):
    """The value at each point. One row without a value refuses a whole call, so each is retried."""
    names, call = list(points[0]), f"lambdify of {subject.call(points[0])}"
    function = attempt(call, lambda: lambdify(names, subject.formula, subject.basis()))
    if function is None:
        return [None] * len(points)

    def rows(chosen):
        columns = ([_as_float(point[name]) for point in chosen] for name in names)
        return attempt(call, lambda: function(*map(np.array, columns)))

    together = rows(points * repeats)
    if together is not None:
        return list(together[: len(points)])
    return [None if (row := rows([point])) is None else row[0] for point in points]


def _as_float(value):
    return value if isinstance(value, int | np.floating) else float(value)


def by_brute_force(formula, law=None, assumption=None):
    def expected(point):
        evaluator = Evaluator(law, assumption)
        return float(evaluator.value(formula, point)), evaluator.tolerance

    return expected


def judge_values(subject, points, expected, kind, *, strict=False, written=False, repeats=1):
    """`expected` gives a value and its tolerance. If `strict`, its `NoValue` must be refused."""
    compiled = _compiled(subject, points, repeats) if repeats else [None] * len(points)
    compared = refused = 0
    for point, row in zip(points, compiled, strict=True):
        call = subject.call(point)
        found = {"evaluate": attempt(call, lambda p=point: _evaluated(subject, p))}
        found |= {"lambdify": row} if repeats else {}
        if written and point is points[0]:
            formula = written_in(subject.formula, point)
            found["written in"] = attempt(
                call, lambda p=point, f=formula: _evaluated(subject, p, f)
            )
        given = {route: float(value) for route, value in found.items() if value is not None}
        try:
            right, tolerance = expected(point)
        except Unknown as reason:
            if strict and given and isinstance(reason, NoValue):
                raise Disagreement(kind, call, f"{given}, but {reason}") from None
        else:
            if not all(abs(value - right) <= tolerance for value in given.values()):
                raise Disagreement(kind, call, f"{given}, but brute force gives {right}")
            compared, refused = compared + len(given), refused + len(found) - len(given)
            continue
        for a, b in combinations(given.values(), 2):
            if not math.isclose(a, b, rel_tol=1e-7, abs_tol=1e-7):
                raise Disagreement("F", call, given)
            compared += 1
    return Outcome(
        "agreed" if compared else "refused" if refused else "no value", compared, refused
    )


def draw_model(formula, generator, rule="<law>"):
    if "x" not in variables(formula):
        return None, None
    law = expand("<ending>" if "y" in variables(formula) else rule, generator)  # two lives are slow
    needs_one = generator.random() < (0.8 if "Table" in law else 0.15)
    return law, expand("<assumption>", generator) if needs_one else None


def family(rule, kind="V", law="<law>", count=2, compiled=1.0):
    """`compiled` is the share of the cases that also go through `lambdify`."""

    def run(generator):
        formula = draw(rule, generator)
        model, names = draw_model(formula, generator, law), variables(formula)
        wider = ["i"] if generator.random() < 0.4 else []
        points = [draw_point(names, generator, wider) for _ in range(count)]
        repeats = LONG_ARRAY // count if kind == "V" and generator.random() < 0.15 else 1
        is_calculus = "diff(" in formula or "limit(" in formula
        return judge_values(
            Subject(formula, repr(formula), *model),
            points,
            by_brute_force(formula, *model),
            "F" if "with_expenses" in formula else kind,
            written=not is_calculus and len(names) > 1 and generator.random() < 0.4,
            repeats=0 if generator.random() > compiled else 1 if is_calculus else repeats,
        )

    return run


_STEPPED = """V(endowment(x, 4, premium_m=<tenths>), t) | V(term(x, 4, premium_m=<tenths>), t)
    V(endowment(x, 4), t) | floor(10*t) + p(x, t) | mu(x + t) | ceiling(5*t)*E(x, t)
    Piecewise((1, t <order> <whole>.<whole>), (p(x, t), True))"""


def _no_opinion(point):
    raise Unknown("the routes must only agree with each other")


def spellings(generator):
    """A duration at a jump, as a float32 or with the rounding error of a subtraction."""
    formula = draw(_STEPPED, generator)
    subject = Subject(formula, repr(formula), expand("<ending>", generator))
    point = draw_point(["i"], generator) | {"x": 0}
    t = generator.choice([generator.randrange(1, 30) / 10, generator.randrange(1, 3)])
    if generator.random() < 0.5:
        start = generator.randrange(100, 700) / 10
        return judge_values(subject, [point | {"t": round(start + t, 1) - start}], _no_opinion, "F")
    subject.source += " with t as np.float32"
    brute, exact = by_brute_force(formula, subject.law), {"t": Evaluator().value(str(t), {})}
    return judge_values(
        subject, [point | {"t": np.float32(t)}], lambda _: brute(point | exact), "F"
    )


_ALIKE = """p(joint(shocked(x, a^2), shocked(y, s)), t)
    adue(last(shocked(x, s), shocked(y, t)), 2)
    covariance(curtate_lifetime(x), curtate_lifetime(y)) | q_first(x, y, t) | A(last(x, y))
    p(joint(shocked(x, s), shocked(y, t)), 1)
    covariance(curtate_lifetime(x), curtate_lifetime(1))"""


def coincidences(generator):
    """Different variables with one value, given by `at=` or put in by `subs`."""
    formula = draw(_ALIKE, generator)
    subject = Subject(formula, repr(formula), expand("<table>", generator))
    point = dict.fromkeys(variables(formula), 1)
    call = subject.call(point)
    by_at = attempt(call, lambda: _evaluated(subject, point))
    numbers = {Symbol(name): 1 for name in point if name != "i"}
    by_subs = attempt(call, lambda: _evaluated(subject, point, parse(formula).subs(numbers)))
    if by_at is None or by_subs is None:
        return Outcome("refused", refused=1)
    if not math.isclose(by_at, by_subs, abs_tol=1e-9):
        raise Disagreement("F", call, f"{by_at}, but {by_subs} after subs")
    return Outcome("agreed", 1)
