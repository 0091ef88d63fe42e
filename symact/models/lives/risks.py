"""One risk of exit, acting alone: a law, a formula for the force, or an unspecified one."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar

from sympy import Add, Basic, Derivative, Expr, Function, Mul, S, exp, oo
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symact.basis.curve import Curve, curve_of
from symact.basis.custom import CustomLaw
from symact.basis.integration import accumulated
from symact.basis.pieces import with_plain_breaks
from symact.caching import cached
from symact.notation.clock import TimeDependentModel, at_time
from symact.notation.conditions import AGE, ENTRY, TIME, FractionalAge, Law
from symact.notation.glyph import Glyph
from symact.notation.labels import Label
from symact.notation.named import Real
from symact.notation.nodes.lookup import Lookup, Numbers
from symact.notation.operations import at_least, at_most, below, replaced, when
from symact.notation.quantity import Quantity
from symact.notation.symbols.survival import NAMED_CAUSE, NAMED_SURVIVORS, density, mu, p
from symact.notation.variables import x
from symact.syntax.text import text


def unless(fault: str, test: Boolean, value: Expr) -> Expr:
    """`value` where the test holds, and elsewhere an error that names the fault."""
    return when(test, value, Lookup(Numbers((), fault), S.Zero))


class Risk:
    start: Expr = S.Zero
    limit: Expr = oo
    is_sure = False  # whether it takes every life in the end

    def survival(self, age: Expr, later: Expr, checked: bool) -> Expr:
        raise NotImplementedError

    def density(self, age: Expr, later: Expr, checked: bool) -> Expr:
        raise NotImplementedError

    def conditions(self) -> list[Boolean]:
        return []


@dataclass(frozen=True)
class ByLaw(Risk):
    law: Law
    fractional: FractionalAge | None = None
    entry: Expr | None = None  # the age at selection
    is_sure = True

    def __post_init__(self) -> None:
        for name in ("start", "limit"):
            object.__setattr__(self, name, self.at(getattr(self.curve, name), AGE))

    @property
    def curve(self) -> Curve:
        curve = curve_of(self.law, self.fractional)
        return curve if self.entry is None else curve.select or curve

    def at(self, formula: Expr, age: Expr) -> Expr:
        return replaced(formula, {AGE: age} | ({} if self.entry is None else {ENTRY: self.entry}))

    def _fall(self, age: Expr, later: Expr) -> Expr:
        hazard = self.curve.hazard
        return exp(self.at(hazard, age) - self.at(hazard, later), evaluate=False)

    def survival(self, age: Expr, later: Expr, checked: bool) -> Expr:
        return when(below(later, self.limit), self._fall(age, later))

    def density(self, age: Expr, later: Expr, checked: bool) -> Expr:
        force = self.at(self.curve.force, later)
        return when(below(later, self.limit), self._fall(age, later) * force)

    def conditions(self) -> list[Boolean]:
        return self.law.conditions()


class ByForce(Risk):
    """A formula in TIME, which here is the age. It may hold a multiple of the basis's force."""

    def __init__(self, formula: Expr, name: Label) -> None:
        self.name, self.share = name, formula.coeff(mu(TIME))
        if self.share.has(TIME):
            self.share = S.Zero
        terms = Add.make_args(formula)
        own = Add(*(term for term in terms if self.share == 0 or not term.has(mu(TIME))))
        if own + self.share * mu(TIME) != formula:
            self.share, own = S.Zero, formula
        self.own = with_plain_breaks(own, TIME)
        if own.has(TIME) and not own.has(Quantity, AppliedUndef):
            self.limit = CustomLaw(mu=at_time(own, x)).limiting_age
        self.is_sure = self.limit is not oo or bool(self.share.is_positive or own.is_positive)

    def _guarded(self, value: Expr, age: Expr, later: Expr, checked: bool) -> Expr:
        if checked and self.own.has(TIME):
            ends = [at_least(at_time(self.own, end), 0) for end in (age, later)]
            fault = f"the force of {self.name} is negative at an age that is needed"
            for test in ends:
                value = unless(fault, test, value)
        return when(below(later, self.limit), value)

    def _fall(self, age: Expr, later: Expr) -> Expr:
        if self.own.has(TIME):
            # The ends may hold an index, which the integral must not be asked about.
            hazard = replaced(self._hazard, {ENTRY: age, AGE: later})
        else:
            hazard = self.own * (later - age)
        return S.One if hazard == 0 else exp(-hazard, evaluate=False)

    @cached
    def _hazard(self) -> Expr:
        return accumulated(self.own, TIME, ENTRY, AGE)

    def _of_basis(self, age: Expr, later: Expr) -> Expr:
        return S.One if self.share == 0 else p(age, later - age) ** self.share

    def survival(self, age: Expr, later: Expr, checked: bool) -> Expr:
        value = self._fall(age, later) * self._of_basis(age, later)
        return self._guarded(value, age, later, checked)

    def density(self, age: Expr, later: Expr, checked: bool) -> Expr:
        rate = at_time(self.own, later) * self._of_basis(age, later)
        if self.share != 0:
            alive, dying = p(age, later - age), density(age, later - age)
            scaled = when(below(S.Zero, alive), self.share * alive ** (self.share - 1) * dying)
            rate += dying if self.share == 1 else scaled
        return self._guarded(self._fall(age, later) * rate, age, later, checked)

    def conditions(self) -> list[Boolean]:
        return [at_least(part, 0) for part in (self.own, self.share) if not part.has(TIME)]


class Unspecified(TimeDependentModel):
    """(name, force, is_table). The search for a counterexample puts a formula for the force."""

    def __new__(cls, name: Label, force: Any = None, is_table: Any = S.false) -> Any:
        if force is None:
            plain = re.sub(r"[^A-Za-z0-9]", lambda found: f"_{ord(found[0]):x}_", name.name)
            force = Function(f"mu_{plain}")(TIME)
        if isinstance(force, AppliedUndef):
            return Basic.__new__(cls, name, force, is_table)
        return CustomLaw(mu=at_time(force, x)) if is_table else force

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        return text(self.args[0]), [], {}


class _Survivors(Quantity, abstract=True):
    """A survival function of which the prover knows only the name."""

    x: Real

    label: ClassVar[str]

    def notation(self) -> Glyph:
        return Glyph("ℓ", sub=self.args, sup=(Label(self.label),))


@cache
def _survivors(name: str, is_sure: bool) -> Any:
    own = {"__module__": __name__, "label": name}
    return type(
        (NAMED_SURVIVORS if is_sure else NAMED_CAUSE) + name, (_Survivors,), own, hidden=True
    )


class ByName(Risk):
    def __init__(self, given: Unspecified) -> None:
        self.is_sure = bool(given.args[2])
        self.survivors = _survivors(given.args[0].name, self.is_sure)

    def survival(self, age: Expr, later: Expr, checked: bool) -> Expr:
        return self.survivors(later) / self.survivors(age)

    def density(self, age: Expr, later: Expr, checked: bool) -> Expr:
        return -at_time(Derivative(self.survivors(TIME), TIME), later) / self.survivors(age)


def risk_of(value: Basic, name: Label) -> Risk:
    if isinstance(value, Law):
        return ByLaw(value)
    return ByName(value) if isinstance(value, Unspecified) else ByForce(value, name)


class Body:
    """How lives leave between exact ages. `cause` None stands for all causes together."""

    start: Expr
    limit: Expr
    is_sure: bool

    def survival(self, age: Expr, later: Expr, cause: Label | None, checked: bool) -> Expr:
        """With a cause, in the table in which it acts alone."""
        raise NotImplementedError

    def density(self, age: Expr, later: Expr, cause: Label, alone: bool, checked: bool) -> Expr:
        raise NotImplementedError

    def conditions(self) -> list[Boolean]:
        raise NotImplementedError


class Competing(Body):
    """Independent risks, each with its force."""

    def __init__(self, risks: dict[Label, Risk], start: Expr) -> None:
        self.risks, self.start, self.limit = risks, start, oo
        self.is_sure = any(risk.is_sure for risk in risks.values())

    def survival(self, age: Expr, later: Expr, cause: Label | None, checked: bool) -> Expr:
        acting = (risk for name, risk in self.risks.items() if cause in (None, name))
        return Mul(*(risk.survival(age, later, checked) for risk in acting))

    def density(self, age: Expr, later: Expr, cause: Label, alone: bool, checked: bool) -> Expr:
        others = (risk for name, risk in self.risks.items() if name != cause and not alone)
        staying = Mul(*(risk.survival(age, later, checked) for risk in others))
        return self.risks[cause].density(age, later, checked) * staying

    def conditions(self) -> list[Boolean]:
        return [c for risk in self.risks.values() for c in risk.conditions()]


def within(risk: Risk | Body, age: Expr) -> list[Boolean]:
    return [at_most(risk.start, age), below(age, risk.limit)]
