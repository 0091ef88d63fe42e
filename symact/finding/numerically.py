"""The numerical part of a problem: the parameters of a law, and what elimination leaves."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sympy import Dummy, Expr, Ge, Gt, Rational, S, Symbol

from symact.algebra.outcomes import Stuck
from symact.basis.basis import Basis
from symact.basis.laws import ConstantForce
from symact.errors import ContradictionError, NotDeterminedError, SymactError, UndefinedError
from symact.finding.closed import closed_form
from symact.finding.givens import Given, Problem
from symact.notation.claims import Hypotheses
from symact.notation.inference import variable_range
from symact.notation.quantity import Quantity
from symact.notation.variables import WHOLE, i
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import Setting, evaluate, read_point
from symact.proof.domain import Domain
from symact.syntax.text import as_typed, text

if TYPE_CHECKING:
    from symact.finding.roots import Root, Unknown


_LARGEST_WHOLE = 1200  # that is tried for a term: a century of months
_COUNTS = {"lx", "lx_prime", "dx", "Lx", "Tx", "Dx", "Nx", "Sx", "Cx", "Mx", "Rx"}


@dataclass(frozen=True)
class Answer:
    """No values: the givens do not determine the target."""

    values: tuple[float, ...] = ()
    warnings: tuple[str, ...] = ()
    points: tuple[dict[Symbol, float], ...] = ()  # what was found numerically, for each value
    fixed: frozenset[Symbol] = frozenset()  # the variables that the givens determine


def contradiction(givens: Sequence[Given], problem: Problem) -> ContradictionError:
    parts = [*map(str, givens), *([] if problem.rate is None else [str(Given(i, problem.rate))])]
    return ContradictionError(
        f"the givens contradict each other beyond their rounding: {'; '.join(parts)}"
    )


def share_of(given: Given) -> float:
    return float(given.rounding / abs(given.right)) if given.rounding and given.right else 0.0


def under_law(problem: Problem) -> Answer:
    """With every parameter of the model an unknown, each given is one equation in numbers."""
    hypotheses, formulas = problem.hypotheses, _with_radix(problem)
    basis = Basis(hypotheses.law, problem.rate, fractional=hypotheses.fractional)
    quick = [_quickest(each, hypotheses) for each in formulas]
    with suppress(NotDeterminedError, ContradictionError, UndefinedError):
        roots = _roots(problem, quick, basis) if quick != formulas else []
        if roots and _are_covered(roots, formulas, problem):
            return answer_of(roots, [])
    return answer_of(_roots(problem, formulas, basis), [])


def _roots(problem: Problem, formulas: list[Expr], basis: Basis) -> list["Root"]:
    hypotheses, (target, *sides) = problem.hypotheses, formulas
    conditions = (*hypotheses.relations, *(hypotheses.law.conditions() if hypotheses.law else ()))
    pairs = zip(sides[::2], sides[1::2], problem.givens, strict=True)
    equations = [(left, right, share_of(given)) for left, right, given in pairs]
    if (name := whole_unknown(problem)) is not None:
        return _by_trial(equations, target, name, basis, conditions)
    return solutions(equations, target, basis, conditions, problem.givens, problem)


def _are_covered(roots: list["Root"], formulas: list[Expr], problem: Problem) -> bool:
    """A closed form holds only where a claim would: at whole durations within the term, say."""
    conditions = Domain.of(tuple(formulas), problem.hypotheses).conditions
    rate = {} if problem.rate is None else {i: problem.rate}
    return all(_meets(conditions, root.point | rate) for root in roots)


def _meets(conditions: Sequence[Any], point: dict[Symbol, Any]) -> bool:
    tests = (c for c in conditions if c.free_symbols and c.free_symbols <= point.keys())
    return all(Setting(Basis(), read_point(point)).rough(c, 20) for c in tests)


def whole_unknown(problem: Problem) -> Symbol | None:
    """A term or the like, if it is the only unknown."""
    parts = [*problem.formulas, *filter(None, [problem.hypotheses.law])]
    names = set().union(*(part.free_symbols for part in parts)) - ({i} if problem.rate else set())
    is_alone = len(names) == 1 and problem.givens and str(next(iter(names))) in WHOLE
    return names.pop() if is_alone else None


def _with_radix(problem: Problem) -> list[Expr]:
    """A law does not say how many are born, so givens about survivors must."""
    formulas, law = problem.formulas, problem.hypotheses.law
    counts = [[s for s in each.atoms(Quantity) if type(s).__name__ in _COUNTS] for each in formulas]
    if law is None or law.is_yearly or as_typed(law).isalpha() or not any(counts[1:]):
        return formulas
    radix = Dummy("radix")
    return [
        f.xreplace({s: radix * s for s in own}) for f, own in zip(formulas, counts, strict=True)
    ]


def _quickest(formula: Expr, hypotheses: Hypotheses) -> Expr:
    if isinstance(hypotheses.law, ConstantForce) and formula.has(Quantity):
        with suppress(SymactError):
            return closed_form(formula, given=list(hypotheses))
    return formula


def solutions(
    equations: list[tuple[Expr, Expr, float]],
    target: Expr,
    basis: Basis,
    conditions: Sequence[Any],
    givens: Sequence[Given],
    problem: Problem,
) -> list["Root"]:
    from symact.finding.roots import Root, Search

    parts = [
        target,
        *(side for each in equations for side in each[:2]),
        *filter(None, [basis.survival]),
    ]
    names = sorted(
        set().union(*(p.free_symbols for p in parts)) - ({i} if basis.i is not None else set()),
        key=Symbol.sort_key,
    )
    if not names:
        for (a, b, share), given in zip(equations, givens, strict=True):
            if abs(evaluate(a - b, basis)) > abs(evaluate(b, basis)) * (share * (1 + 1e-9) + 1e-12):
                raise ContradictionError(
                    f"{given} contradicts the model, which gives {evaluate(a, basis):.10g}"
                )
        return [Root({}, evaluate(target, basis), 0, True, True, False)]
    if any(name.name in WHOLE and not isinstance(name, Dummy) for name in names):
        raise Stuck("a whole number cannot be solved for beside other unknowns")
    unknowns = [_unknown(name, conditions) for name in names]
    found = Search(list(map(_away_from_nought, equations)), target, unknowns, basis).roots()
    found = [
        r for r in found if r.misfit <= 1.5 and r.value == r.value and _meets(conditions, r.point)
    ]
    found = [root for root in found if root.is_exact or root.is_redundant]
    if not found and not equations:
        raise UndefinedError(f"{text(target)} has no value on this basis")
    if not found and len(equations) > len(names):
        raise contradiction(givens, problem)
    if not found:
        raise NotDeterminedError(f"no values were found that satisfy {'; '.join(map(str, givens))}")
    return [root for root in found if root.is_exact] or [min(found, key=lambda root: root.misfit)]


def _away_from_nought(equation: tuple[Expr, Expr, float]) -> tuple[Expr, Expr, float]:
    """Sides are compared by their ratio, so 0 is measured against the largest number stated."""
    left, right, share = equation
    size = max([S.One, *map(abs, left.atoms(Rational))])
    return (left + size, size, share) if right == 0 else equation


def _by_trial(
    equations: list[tuple[Expr, Expr, float]],
    target: Expr,
    name: Symbol,
    basis: Basis,
    conditions: Sequence[Any],
) -> list["Root"]:
    from symact.finding.roots import Root

    def values(formula: Expr) -> list[float | None]:
        return lambdify([name], formula, basis).where_defined(range(_LARGEST_WHOLE + 1))  # type: ignore[attr-defined]

    fitting = set(range(_LARGEST_WHOLE + 1))
    for left, right, share in equations:
        pairs = enumerate(zip(values(left), values(right), strict=True))
        close = share * (1 + 1e-9) + 1e-10
        fitting &= {
            n
            for n, (a, b) in pairs
            if a is not None and b is not None and abs(a - b) <= close * abs(b)
        }
    fitting = {n for n in fitting if _meets(conditions, {name: n})}
    if not fitting:
        raise NotDeterminedError(
            f"no whole {name} up to {_LARGEST_WHOLE} satisfies the givens; "
            "a duration named t need not be whole"
        )
    is_bounded = _LARGEST_WHOLE not in fitting
    points = ({name: float(n)} for n in sorted(fitting))
    return [
        Root(at, evaluate(target, basis, at=at), 0, True, is_bounded, False, frozenset(at))
        for at in points
    ]


def _unknown(name: Symbol, conditions: Sequence[Any]) -> "Unknown":
    from symact.finding.roots import Unknown

    if isinstance(name, Dummy) or name == i:
        return Unknown(name, 0.0, 20.0 if name == i else 1e8 if name.name == "radix" else 1e4)
    stated = (*conditions, *variable_range(name, False))
    lows = [
        float(c.rhs) for c in stated if isinstance(c, Gt | Ge) and c.lhs == name and c.rhs.is_number
    ]
    return Unknown(name, max(lows, default=None), 300.0 if lows or conditions else 1e9)


def answer_of(roots: list["Root"], warnings: list[str]) -> Answer:
    distinct: list[Root] = []
    for root in sorted(roots, key=lambda root: root.value):
        if not distinct or not math.isclose(
            root.value, distinct[-1].value, rel_tol=1e-6, abs_tol=1e-12
        ):
            distinct.append(root)
    if not all(root.is_determined for root in roots):
        return Answer()
    rounded = (
        []
        if all(root.is_exact for root in roots)
        else ["the givens agree only within their rounding"]
    )
    points = (
        {k: v for k, v in root.settled.items() if not isinstance(k, Dummy)} for root in distinct
    )
    return Answer(tuple(root.value for root in distinct), (*rounded, *warnings), tuple(points))
