"""Solving equations in numbers: linear ones exactly, then one unknown at a time, then by search."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace

from sympy import Basic, Dummy

from symact.algebra.outcomes import Stuck
from symact.errors import ContradictionError, NotDeterminedError, UndefinedError
from symact.finding.problems.admissible import outside
from symact.finding.problems.problem import Answer
from symact.finding.problems.roots.algebraic import candidates
from symact.finding.problems.roots.equations import Equation, Root, System
from symact.finding.problems.roots.linear import degree, linear_solution, probes
from symact.finding.problems.roots.multistart import Search
from symact.finding.problems.roots.scanning import Scan
from symact.notation.variables import WHOLE, i
from symact.proof.samples import needs_survival

_EXACT, _ROOT = 1e-12, 1e-16  # misfits: of a given that is checked, and of a root in full digits
MORE_ROOTS = "the givens were solved by a numerical search, and there may be more solutions"


@dataclass
class Solver:
    """It gathers the roots, and the reasons why there may be none, or more."""

    roots: list[Root] = field(default_factory=list)
    is_complete: bool = True
    broken: Basic | None = None  # a condition that ruled out a root
    searched: str = ""  # the range of a search that found nothing
    disagreement: tuple[System, Equation] | None = None

    def run(self, system: System) -> None:
        if (broken := system.broken_condition()) is not None:
            self.broken = broken
            return
        ordered = sorted(system.equations, key=lambda equation: equation.share)
        equations = [each for each in ordered if system.unknowns_in(each.zero)]
        is_exact = True
        for each in (each for each in ordered if each not in equations):
            if (misfit := system.misfit(each)) > each.share * (1 + 1e-9) + _EXACT:
                self.disagreement = system, each
                return
            is_exact &= misfit <= _EXACT
        start = len(self.roots)
        self._go_on(replace(system, equations=tuple(equations)))
        if not is_exact:
            self.roots[start:] = [replace(root, is_exact=False) for root in self.roots[start:]]

    def _go_on(self, system: System) -> None:
        single = (e for e in system.equations if len(system.unknowns_in(e.zero)) == 1)
        if not system.unknowns_in(system.target) and not system.equations:
            value = system.value()
            self.roots.append(Root(system.point, value))
        elif not system.equations:
            self.roots.append(Root(system.point, math.nan, is_determined=False))
        elif (solved := _linear_part(system)) is not None:
            self.run(solved)
        elif (equation := next(single, None)) is not None:
            self._one_unknown(system, equation)
        else:
            self.search(system)

    def _one_unknown(self, system: System, equation: Equation) -> None:
        (name,) = system.unknowns_in(equation.zero)
        found = candidates(system, equation, name)
        if found is not None:
            found = [value for value in found if self._fits(system.at({name: value}), equation)]
        else:
            scan = Scan(system, equation, name)
            if (found := scan.roots()) is None:
                self.roots.append(Root(system.point, math.nan, is_determined=False))
                return
            self.is_complete &= bool(found) and scan.is_complete
            self.searched = "" if found else str(system.unknown(name))
        rest = tuple(each for each in system.equations if each is not equation)
        for value in found:
            self.run(replace(system.at({name: value}), equations=rest))

    def _fits(self, system: System, equation: Equation) -> bool:
        with suppress(UndefinedError):
            return system.broken_condition() is None and (
                system.misfit(replace(equation, share=0.0)) <= _ROOT
            )
        return False

    def search(self, system: System) -> None:
        search = Search(system)
        fitting = (r for r in search.roots() if r.misfit <= 1.5 and not math.isnan(r.value))
        found = [r for r in fitting if system.at(r.point).broken_condition() is None]
        rounded = sorted((r for r in found if r.is_redundant), key=lambda root: root.misfit)
        found = [search.polished(root) for root in found if root.is_exact] or rounded[:1]
        self.is_complete &= len(_distinct(found)) == 1 and search.is_one_to_one()
        self.roots += [replace(root, point=system.point | root.point) for root in found]


def _linear_part(system: System) -> System | None:
    """With the unknowns that the linear equations fix between them, if they fix any."""
    law = system.basis.survival
    deep = law.free_symbols if law else set()
    linear = []
    for each in system.equations:
        names = system.unknowns_in(each.zero)
        is_deep = i in names or (needs_survival(each.zero) and not deep.isdisjoint(names))
        if not is_deep and degree(each.zero, names) <= 1:
            linear.append(each)
    names = system.unknowns_in(*(each.zero for each in linear)) if linear else []
    pairs = {name: probes(name, system.conditions) for name in names}
    if not pairs or any(len(pair) < 2 for pair in pairs.values()):
        return None
    try:
        found, places = linear_solution([each.zero for each in linear], pairs, system.number)
    except UndefinedError:  # a probe may lie outside what the formula allows
        return None
    rest = (each for each in system.equations if not any(each is linear[n] for n in places))
    return replace(system.at(found), equations=tuple(rest)) if found else None


def _distinct(roots: list[Root]) -> list[Root]:
    found: list[Root] = []
    for root in sorted(roots, key=lambda root: root.value):
        close = 1e-12 if all(not isinstance(v, float) for v in root.point.values()) else 1e-6
        if not found or not math.isclose(root.value, found[-1].value, rel_tol=close):
            found.append(root)
    return found


def solutions(system: System) -> tuple[list[Root], list[str]]:
    """At least one root, and the warnings that go with them."""
    if any(name.name in WHOLE and not isinstance(name, Dummy) for name in system.unknowns):
        raise Stuck("a whole number cannot be solved for beside other unknowns")
    solver = Solver()
    solver.run(system)
    if not solver.roots and solver.disagreement is not None and system.unknowns:
        # The given that was checked may agree within the rounding of those that did the work.
        solver.is_complete = True
        if any(each.share for each in system.equations):
            solver.search(system)
    if solver.roots:
        return solver.roots, [] if solver.is_complete else [MORE_ROOTS]
    raise _no_root(system, solver)


def _no_root(system: System, solver: Solver) -> Exception:
    words = "; ".join(dict.fromkeys(each.words for each in system.equations))
    if solver.disagreement is not None and not system.unknowns:
        equation = solver.disagreement[1]
        value = float(system.number(equation.left))
        return ContradictionError(
            f"{equation.words} contradicts the model, which gives {value:.10g}"
        )
    if solver.disagreement is not None:
        return ContradictionError(
            f"the givens contradict each other beyond their rounding: {words}"
        )
    if solver.broken is not None:
        return outside(solver.broken)
    names = " and ".join(str(name) for name in system.unknowns if not isinstance(name, Dummy))
    if solver.is_complete:
        return ContradictionError(f"no admissible value of {names or 'the unknowns'} has {words}")
    where = f", for {solver.searched}" if solver.searched and names else ""
    return NotDeterminedError(f"no values were found that satisfy {words}{where}")


def answer_of(roots: list[Root], warnings: list[str]) -> Answer:
    if not all(root.is_determined for root in roots):
        return Answer()
    distinct = _distinct(roots)
    if len(distinct) > 1 and any(root.loose for root in distinct):
        return Answer()  # the target differs from one part of a free unknown's range to another
    is_exact = all(root.is_exact for root in roots)
    rounded = [] if is_exact else ["the givens agree only within their rounding"]
    points = (
        {k: v for k, v in root.settled.items() if not isinstance(k, Dummy)} for root in distinct
    )
    return Answer(tuple(root.value for root in distinct), (*rounded, *warnings), tuple(points))
