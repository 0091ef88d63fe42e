"""A life on a model of its own, and its causes of exit."""

from dataclasses import KW_ONLY
from typing import Annotated, Any

from sympy import Add, Basic, Expr, S, Symbol, exp, oo
from sympy.logic.boolalg import Boolean

from symact.caching import cached
from symact.errors import SymactError
from symact.models.lives.decrements import Decrements
from symact.models.lives.reading import as_law
from symact.models.lives.risks import ByLaw, ByName, Risk, Unspecified, within
from symact.models.lives.yearly import Yearly
from symact.notation.conditions import FractionalAge, Law
from symact.notation.glyph import Script
from symact.notation.labels import Label, Name
from symact.notation.named import ABSENT, VOCABULARY, Age, Kind, Named
from symact.notation.operations import below, plus, when
from symact.notation.selection import attained, entry_of
from symact.notation.symbols.payments import Window, on_failure
from symact.notation.symbols.statuses import Dates, Modelled
from symact.syntax.parser import parse
from symact.syntax.text import as_typed

_ALL = Symbol("tau")


def _read_model(value: Any) -> Basic:
    if isinstance(value, str) and "(" in value:
        value = parse(value)
    if isinstance(value, Decrements | Unspecified):
        return value
    if (law := as_law(value)) is not None:
        return law
    if isinstance(value, str | Label):
        return Unspecified(Label(value), None, S.true)
    raise SymactError(
        f"life: expected a law, a table, Decrements or a name in quotes, not {value!r}"
    )


def _read_fractional(value: Any) -> Basic:
    found = VOCABULARY.get(str(value)) if isinstance(value, str | Symbol) else value
    if not isinstance(found, FractionalAge):
        raise SymactError(
            f"life: expected udd, constant_force, balducci or king_karup, not {value!r}"
        )
    return found


Model = Annotated[Any, Kind("a survival model", lambda model: True, read=_read_model)]
Fractional = Annotated[Any, Kind("an assumption", lambda value: True, read=_read_fractional)]


def _total(w: Basic, start: Expr, end: Expr) -> Expr:
    return on_failure(w, Window(start, end, oo, (w, start, end)), lambda time: S.One)


class OwnLife(Named, Modelled, abstract=True):
    @property
    def life(self) -> "life":
        raise NotImplementedError

    @property
    def age(self) -> Expr:
        return attained(self.life.x)

    def script(self) -> Script:
        return (self.life.x,)

    def _staying(self, t: Expr, only: Label | None, checked: bool) -> Expr:
        if t is oo:
            return S.Zero if self.is_sure_to_fail else 1 - _total(self, S.Zero, oo)
        return self.model.survival(self.age, self.age + t, only, checked)

    def _dates(self, by: Label | None, alone: bool) -> list[Dates]:
        model, age, only = self.model, self.age, by if alone else None

        def at_exact_age(place: int, at: Expr) -> Dates:
            def probability(time: Expr) -> Expr:
                return model.body.survival(age, at, only, False) * model.drop(age, place, only)

            return Dates(at - age, probability)

        def each_year(name: Label, moment: Expr) -> Dates:
            def probability(time: Expr) -> Expr:
                whole = age + time - moment
                value = model.body.sudden(age, whole, name, alone, False)
                value *= model.spared(age, age + time, only, left=moment != 0)
                return when(below(whole, model.limit(only)), value)

            return Dates(moment - age, probability, True, moment == 0)

        timing = model.body.timing if isinstance(model.body, Yearly) else {}
        exits = enumerate(model.exits(only))
        return [
            *(each_year(name, moment) for name, moment in timing.items() if by in (None, name)),
            *(at_exact_age(place, at) for place, (name, at, _) in exits if by in (None, name)),
        ]


class life(OwnLife):
    """A life aged x on its own law, table or `Decrements`, whatever the basis is.

    A name in quotes stands for an unspecified table. At an exact age with exits, the life is one
    that has stayed.

    >>> from symact import DeMoivre, evaluate, joint, p
    >>> evaluate(p(joint(life(40, DeMoivre(80)), life(40, DeMoivre(90))), 10))
    0.6
    """

    x: Age
    model: Model
    _: KW_ONLY
    fractional: Fractional = None

    def validate(self) -> None:
        is_plain = self.fractional is ABSENT and entry_of(self.x) is None
        if not (is_plain or isinstance(self.model, Law)):
            raise SymactError("life: only a law or a table takes a select age or fractional=")

    @property
    def life(self) -> "life":
        return self

    @cached
    def risk(self) -> Risk | None:
        age, model, fractional = self.args
        if isinstance(model, Law):
            return ByLaw(model, None if fractional is ABSENT else fractional, entry_of(age))
        return ByName(model) if isinstance(model, Unspecified) else None

    @property
    def causes(self) -> dict[Basic, Modelled]:
        return {} if self.risk else {Label(name): cause(self, name) for name in self.model.causes}

    @property
    def is_sure_to_fail(self) -> bool:
        return bool(self.risk or self.model.is_sure(None))

    def alive(self, t: Expr, checked: bool) -> Expr:
        if self.risk is None:
            return self._staying(t, None, checked)
        return S.Zero if t is oo else self.risk.survival(self.age, self.age + t, checked)

    def dying(self, t: Expr, checked: bool) -> Expr:
        if self.risk is None:
            return Add(*(part.dying(t, checked) for part in self.causes.values()))
        return self.risk.density(self.age, self.age + t, checked)

    def survivors(self, checked: bool) -> Expr:
        if isinstance(risk := self.risk, ByLaw):
            count = risk.curve.radix * exp(-risk.curve.hazard, evaluate=False)
            return when(below(self.age, risk.limit), risk.at(count, self.age))
        if isinstance(risk, ByName):
            return Law.radix * risk.survival(S.Zero, self.age, checked)
        return self.model.radix * self.model.survival(
            self.model.body.start, self.age, None, checked
        )

    def dates(self) -> list[Dates]:
        return [] if self.risk else self._dates(None, False)

    def conditions(self) -> list[Boolean]:
        if self.risk is None:
            return [
                *super().conditions(),
                *self.model.conditions(),
                *self.model.ages(self.age, None),
            ]
        return [*super().conditions(), *self.risk.conditions(), *within(self.risk, self.age)]

    def marks(self) -> Script:
        if not isinstance(self.model, Law):
            return (self.model.args[0],) if self.risk else ("(", _ALL, ")")
        return (name.upper() if (name := as_typed(self.model)).isalpha() else "*",)


def _has_causes(w: Basic) -> bool:
    return isinstance(w, life) and w.risk is None


Exposed = Annotated[Any, Kind("a life on Decrements, such as life(x, model)", _has_causes)]


class OfCause(OwnLife, abstract=True):
    w: Exposed
    j: Name

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if _has_causes(values["w"]):
            values["j"] = values["w"].model.label(values["j"])
        return values

    @property
    def life(self) -> life:
        return self.w

    @property
    def model(self) -> Any:
        return self.w.model


class cause(OfCause):
    """Exit by the cause j, beside all the others: for `q`, `density`, `mu`, insurances and counts.

    >>> from symact import Abar, Basis, evaluate
    >>> w = life(30, Decrements({"illness": 0.01, "accident": 0.005}))
    >>> round(evaluate(Abar(cause(w, "accident")), Basis(delta=0.035)), 12)
    0.1
    """

    is_part = True

    @property
    def whole(self) -> Basic:
        return self.life

    def dying(self, t: Expr, checked: bool) -> Expr:
        return self.model.density(self.age, self.age + t, self.j, False, checked)

    def failing(self, t: Expr, defer: Expr, checked: bool) -> Expr:
        low, high = self.age + defer, plus(self.age, defer, t)
        tabled = self.model.leaving(self.age, low, high, self.j, checked)
        return _total(self, defer, plus(defer, t)) if tabled is None else tabled

    def dates(self) -> list[Dates]:
        return self._dates(self.j, False)

    def conditions(self) -> list[Boolean]:
        return self.life.conditions()

    def marks(self) -> Script:
        return ("(", self.j, ")")


class alone(OfCause):
    """The life in the associated single-decrement table, where only the cause j acts.

    >>> from symact import evaluate, q
    >>> w = life(30, Decrements(q={"death": 0.18, "lapse": 0.18}))
    >>> evaluate(q(alone(w, "death")))
    0.2
    """

    @property
    def is_sure_to_fail(self) -> bool:
        return bool(self.model.is_sure(self.j))

    def alive(self, t: Expr, checked: bool) -> Expr:
        return self._staying(t, self.j, checked)

    def dying(self, t: Expr, checked: bool) -> Expr:
        return self.model.density(self.age, self.age + t, self.j, True, checked)

    def dates(self) -> list[Dates]:
        return self._dates(self.j, True)

    def conditions(self) -> list[Boolean]:
        return [*self.model.conditions(), *self.model.ages(self.age, self.j)]

    def marks(self) -> Script:
        return ("′", "(", self.j, ")")
