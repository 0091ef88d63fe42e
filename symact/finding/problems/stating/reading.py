"""From the givens as they were stated to a problem: which of them hold for a whole range."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from sympy import Expr, Rel, Symbol

from symact.basis.basis import Basis
from symact.errors import SymactError
from symact.finding.problems.givens import General, Given, read_items
from symact.finding.problems.problem import Problem, as_problem, first
from symact.finding.problems.stating.identities import at_enough_points
from symact.finding.problems.stating.interest import with_varying_interest
from symact.finding.problems.stating.laws import (
    instances,
    is_yearly,
    piece_of,
    running_variable,
    with_laws,
)
from symact.finding.problems.stating.selection import (
    at_each_entry,
    beside_ultimate,
    is_about_selection,
    with_select_law,
)
from symact.notation.conditions import FractionalAge, Law, whole
from symact.notation.inference import needs
from symact.notation.substitution import substituted
from symact.notation.symbols.survival import p, q
from symact.notation.variables import AGES, DURATIONS, WHOLE, i
from symact.numeric.evaluation import as_basis, read
from symact.proof.samples import needs_survival
from symact.syntax.parser import parse
from symact.syntax.text import text


@dataclass(frozen=True)
class Statement:
    """`notes` tell what was taken for granted in reading it."""

    target: Expr
    typed: str
    items: tuple[Any, ...]
    basis: Basis
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, target: Any, given: Any, basis: Basis | None) -> "Statement":
        functions: set[str] = set()
        items = tuple(read_items(given, functions))
        is_text = isinstance(target, str)
        formula = read(parse(target, {*functions, first.name}) if is_text else target)
        found = cls(formula, target.strip() if is_text else text(formula), items, as_basis(basis))
        possible = (*filter(None, map(_about_selection, items)), *found._possible_laws())
        return found._generalised([each for each in possible if found._is_alone(each)])

    @property
    def _has_model(self) -> bool:
        return self.basis.survival is not None or any(isinstance(e, Law) for e in self.items)

    def _possible_laws(self) -> list[General]:
        givens = () if self._has_model else (e for e in self.items if isinstance(e, Given))
        found = []
        for given in givens:
            if (name := running_variable(given)) is not None:
                ranges = (c for c in self.items if isinstance(c, Rel) and c.free_symbols == {name})
                found.append(General(given, name, tuple(ranges)))
        return [each for each in found if piece_of(each) is not None]

    def _is_alone(self, general: General) -> bool:
        """Its variable is nowhere else, so it can only be meant to run."""
        others = (e for e in self.items if isinstance(e, Given) and e is not general.given)
        others = (e for e in others if not (is_about_selection(general) and _about_selection(e)))
        return not any(general.variable in each.free_symbols for each in (self.target, *others))

    def _generalised(self, laws: list[General]) -> "Statement":
        by_given = {each.given: each for each in laws}
        items = (by_given.get(e, e) if isinstance(e, Given) else e for e in self.items)
        notes = (f"{each.given} is taken to hold {_where(each)}" for each in laws)
        return replace(self, items=tuple(items), notes=(*self.notes, *notes))

    def other_readings(self) -> Iterator["Statement"]:
        """For a target that is not determined as the givens stand."""
        general = self._with_more_laws()
        yield from [general] if general else []
        for each in filter(None, (self, general)):
            yield from filter(None, [each._with_real_names()])

    def _with_more_laws(self) -> "Statement | None":
        """With one such as mu(x) == 0.02 read as a law too, though the target speaks of x."""
        about_lives = [e for e in self.items if isinstance(e, Given) and needs_survival(e.left)]
        laws = self._possible_laws()
        if len(about_lives) > 1:
            laws = [law for law in laws if not _is_one_rate(law)]
        ages = [law.given.left.free_symbols for law in laws]
        is_one_each = all(ages.count(each) == 1 for each in ages)  # unlike mu(x) and mu(x + 1)
        return self._generalised(laws) if laws and is_one_each else None

    @property
    def takes_udd(self) -> bool:
        """Whether a law for whole years is filled in with no assumption to say how."""
        laws = (e for e in self.items if isinstance(e, General) and instances(e) is None)
        is_stated = any(isinstance(e, FractionalAge) for e in (*self.items, self.basis.fractional))
        return not is_stated and any(piece_of(law) and is_yearly(law) for law in laws)

    def problem(self) -> Problem:
        target, items = self.target, list[Any]()
        for each in with_varying_interest(target, _with_ages_put_in(self.items)):
            listed = instances(each) if isinstance(each, General) else None
            items += [each] if listed is None else listed
        items, basis = with_select_law(items, self.basis)
        items = at_each_entry(target, items)
        generals = [each for each in items if isinstance(each, General)]
        laws = [each for each in generals if piece_of(each) is not None]
        if laws and self._has_model:
            raise SymactError(f"{laws[0]} is a law, but a survival model is given already")
        origin = typed = None
        if laws:
            items += filter(None, [basis.fractional])
            before = [target, *items]
            target, items, origin = with_laws(target, items, laws)
            after = [target, *(each for each in items if isinstance(each, Given))]
            typed = before[0] if origin is None and any(e not in before for e in after) else None
        for identity in (each for each in generals if each not in laws):
            items = at_enough_points(identity, items)
        items, basis, ultimate = beside_ultimate(items, basis)
        return replace(
            as_problem(target, items, basis), ultimate=ultimate, origin=origin, typed=typed
        )

    def _with_real_names(self) -> "Statement | None":
        """The k in mu(x) == k*x is whole by its name alone, which the author cannot have meant."""
        problem = self.problem()
        needed = (c for formula in problem.formulas for c, _ in needs(formula))
        stated = (c for c in (*needed, *problem.hypotheses) if isinstance(c, whole))
        names = {name for name in problem.unknowns if name.name in WHOLE}
        names = names.difference(*(c.free_symbols for c in stated))
        if not names or not problem.givens or self.target.has(first):
            return None
        primed = {name: Symbol(f"{name}'") for name in sorted(names, key=str)}

        def renamed(item: Any) -> Any:
            if isinstance(item, General):
                return replace(item, given=item.given.at(primed))
            return item.at(primed) if isinstance(item, Given) else substituted(item, primed)

        notes = (f"no whole {name} fits, so {name}' stands for any number" for name in primed)
        items, target = tuple(map(renamed, self.items)), renamed(self.target)
        return replace(self, target=target, items=items, notes=(*self.notes, *notes))


def _with_ages_put_in(items: tuple[Any, ...]) -> list[Any]:
    """Beside x == 40, a law in x + t starts at 40."""
    givens = (each for each in items if isinstance(each, Given) and each.right.is_Rational)
    ages = {each.left: each.right for each in givens if str(each.left) in AGES}

    def placed(law: General) -> General:
        values = {name: age for name, age in ages.items() if name != law.variable}
        return replace(law, given=law.given.at(values)) if values else law

    return [placed(each) if isinstance(each, General) else each for each in items]


def _about_selection(item: Any) -> General | None:
    """Such as q([x]) == 0.7*q(x)."""
    names = item.left.free_symbols - {i} if isinstance(item, Given) else set()
    general = General(item, names.pop()) if len(names) == 1 else None
    return general if general and is_about_selection(general) else None


def _where(law: General) -> str:
    is_duration = law.variable.name in DURATIONS | WHOLE
    bounds = f" with {' and '.join(map(text, law.conditions))}" if law.conditions else ""
    return (f"for all {law.variable}" if is_duration else "at every age") + bounds


def _is_one_rate(law: General) -> bool:
    """Beside other values about lives, q(x) == 0.05 is the rate of one year."""
    given = law.given
    return isinstance(given.left, p | q) and law.variable not in given.right.free_symbols
