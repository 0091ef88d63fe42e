"""What every word of the formula language shares: a name, checked arguments and printing."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, TypeVar, dataclass_transform

from sympy import Atom, Basic, Expr, oo
from sympy.logic.boolalg import Boolean

from symact.errors import SymactError
from symact.notation.fields import Field, bind, field, fields_of, signature_of
from symact.notation.numbers import exact
from symact.notation.operations import above, at_least
from symact.notation.printing import Printable
from symact.notation.reserved import RESERVED
from symact.notation.selection import age_conditions, is_plain, select
from symact.notation.variables import i

VOCABULARY: dict[str, Any] = {}
"""Every name that the text language knows, beyond mathematics and variables."""

EXTENSIONS: list[Callable[[], None]] = []
"""What imports the words of later layers; the package fills it."""

Word = TypeVar("Word", bound=Callable[..., Any])


def look_up(name: str) -> Any:
    """The word of that name, or None. Later layers are imported only if it may be theirs."""
    if name not in VOCABULARY:
        for extend in EXTENSIONS:
            extend()
    return VOCABULARY.get(name)


def is_built_in(word: Any) -> bool:
    return str(word.__module__).startswith("symact.")


def register(word: Word) -> Word:
    """Let the parser know `word`. A user's word may replace any but a reserved one."""
    name = word.__name__
    taken = VOCABULARY.get(name) if is_built_in(word) else look_up(name)
    if taken is not None and (is_built_in(taken) if is_built_in(word) else name in RESERVED):
        raise SymactError(f"'{name}' is a built-in name; choose another")
    VOCABULARY[name] = word
    return word


register(select)


def is_finite(value: Basic) -> bool:
    return isinstance(value, Expr) and value is not oo and value is not -oo


def is_length(value: Basic) -> bool:
    return isinstance(value, Expr) and value is not -oo


@dataclass(frozen=True)
class Kind:
    """What an argument may be, and the conditions that it brings."""

    description: str
    accepts: Callable[[Basic], bool] = is_finite
    conditions: Callable[[Any], list[Boolean]] = lambda value: []
    read: Callable[[Any], Basic] | None = None  # in place of `exact`, with errors of its own
    show: Callable[[Any], Any] = lambda value: value  # as the text form gives it back to `read`


def _from_zero(length: Expr) -> list[Boolean]:
    return [at_least(length, 0)]


REAL = Kind("a number or a formula")
Real = Annotated[Any, REAL]
AS_IT_IS = Kind("a part of the model", lambda _: True, read=lambda value: value)
Part = Annotated[Any, AS_IT_IS]  # what `read_call` has made of an argument
Age = Annotated[Any, Kind("an age", is_finite, age_conditions)]
Duration = Annotated[
    Any, Kind("a finite duration", lambda t: is_finite(t) and is_plain(t), _from_zero)
]
Term = Annotated[Any, Kind("a duration", lambda n: is_length(n) and is_plain(n), _from_zero)]
Positive = Annotated[Any, Kind("a number", is_finite, lambda value: [above(value, 0)])]
Rate = Annotated[
    Any,
    Kind(
        "an interest rate",
        is_finite,
        lambda rate: [] if rate == i or hasattr(rate, "discount") else [above(rate, -1)],
    ),
]


def instance_of(kind: Any, description: str) -> Kind:
    """A model as an argument. It brings its own conditions."""
    return Kind(
        description, lambda value: isinstance(value, kind), lambda value: value.conditions()
    )


class _Absent(Atom):
    def __new__(cls) -> Any:
        return ABSENT

    def _sympystr(self, printer: Any) -> str:
        return "None"


ABSENT = Basic.__new__(_Absent)
"""What a field holds if its default is None and nothing fills it."""


def _kind_of(declared: Field) -> Kind:
    return getattr(declared.annotation, "__metadata__", [REAL])[0]


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
class Named(Printable):
    """An immutable SymPy object with named fields, which are declared as those of a dataclass.

    Its constructor, signature, text form and checks of arguments all follow from the fields, and
    from the `Kind` in the type of each. In place of fields, a class may have the parameters of
    the static method that `declared_by` names.
    """

    __signature__: ClassVar[inspect.Signature]
    declared_by: ClassVar[str] = "parameters"
    kinds: ClassVar[dict[str, Kind]] = {}  # by keyword, in the order of `args`
    defaults: ClassVar[dict[str, Any]] = {}
    has_new_fields: ClassVar[bool] = False  # in place of those of its bases
    overloads: ClassVar[tuple[type["Named"], ...]] = ()

    def __init_subclass__(
        cls, abstract: bool = False, hidden: bool = False, overloads: Any = None, **kwargs: Any
    ) -> None:
        """The text language knows a class at once, unless it is abstract, hidden or an overload."""
        super().__init_subclass__(**kwargs)
        declared = fields_of(cls, Named, cls.declared_by)
        stored = [each for each in declared if each.is_stored]
        cls.kinds = {each.keyword: _kind_of(each) for each in stored}
        cls.defaults = {each.keyword: each.default for each in stored}
        cls.overloads = ()
        for place, each in enumerate(stored):
            if each.name is not None:
                setattr(cls, each.name, property(lambda self, at=place: self._args[at]))  # type: ignore[misc]
        if declared or not abstract:
            cls.__signature__ = signature_of(declared)
        if overloads is not None:
            overloads.overloads += (cls,)
        elif not (abstract or hidden):
            register(cls)

    def __new__(cls, *args: Any, **kwargs: Any) -> Any:
        if cls.overloads and args and (other := cls.overload_for(args[0])) is not cls:
            return other(*args, **kwargs)
        if kwargs or len(args) != len(cls.kinds):
            values = cls.read_call(bind(cls.__name__, cls.__signature__, args, kwargs))
        else:  # as SymPy rebuilds an object: from all its fields, keyword-only ones included
            values = dict(zip(cls.kinds, args, strict=True))
        values = cls.complete(values)
        made = Basic.__new__(cls, *(cls.checked(name, values.get(name)) for name in cls.kinds))
        made.validate()
        return made

    @classmethod
    def of_fields(cls, *fields: Any) -> Any:
        """From the values of all its fields, in their order."""
        return cls.__new__(cls, *fields)

    @classmethod
    def overload_for(cls, first: Any) -> type["Named"]:
        """A word may have other arguments after a model, as in q(portfolio, x, theta)."""
        takers = (c for c in cls.overloads if next(iter(c.kinds.values())).accepts(first))
        return next(takers, cls) if isinstance(first, Printable) else cls

    @classmethod
    def read_call(cls, values: dict[str, Any]) -> dict[str, Any]:
        """From the arguments of a call to the fields, where the two differ."""
        return values

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Fill in the defaults that depend on other arguments."""
        return values

    @classmethod
    def checked(cls, name: str, value: object) -> Basic:
        if value is ABSENT or (value is None and cls.defaults[name] is None):
            return ABSENT
        kind = cls.kinds[name]
        checked = kind.read(value) if kind.read else None
        with suppress(SymactError):
            checked = checked if kind.read else exact(value)
        if checked is None or not kind.accepts(checked):
            raise SymactError(f"{cls.__name__}: {name} must be {kind.description}, not {value!r}")
        return checked

    def validate(self) -> None:
        """Refuse fields that do not go together."""

    @property
    def arguments(self) -> dict[str, Any]:
        return dict(zip(self.kinds, self.args, strict=True))

    def replacing(self, **changes: Any) -> Any:
        """A copy with other values for some fields, given by their keywords."""
        return self.func(*(self.arguments | changes).values())

    def requires(self) -> list[Boolean]:
        """Conditions beyond those that each argument brings."""
        return []

    def conditions(self) -> list[Boolean]:
        pairs = zip(self.kinds.values(), self.args, strict=True)
        brought = (kind.conditions(value) for kind, value in pairs if value is not ABSENT)
        return [condition for each in brought for condition in each] + self.requires()

    def usual(self) -> dict[str, Any]:
        """The defaults that `complete` would fill in, which the text form leaves out."""
        return {}

    def call(self) -> tuple[str, list[Any], dict[str, Any]]:
        """The shortest call that builds this object: name, positional and keyword arguments."""
        positional: list[Any] = []
        keywords: dict[str, Any] = {}
        defaults = self.defaults | self.usual()
        for place, (name, value) in enumerate(self.arguments.items()):
            is_required = defaults[name] is inspect.Parameter.empty
            if value is ABSENT or (not is_required and value == defaults[name]):
                continue
            shown = self.kinds[name].show(value)
            if self._is_keyword_only(name) and is_required:
                keywords[name] = shown
            elif is_required or (place == len(positional) and self._goes_unnamed(name)):
                positional.append(shown)
            else:
                keywords[name] = shown
        return type(self).__name__, positional, keywords

    def _is_keyword_only(self, name: str) -> bool:
        parameter = self.__signature__.parameters.get(name)
        return parameter is not None and parameter.kind is parameter.KEYWORD_ONLY

    def _goes_unnamed(self, name: str) -> bool:
        return name in ("n", "t", "power")
