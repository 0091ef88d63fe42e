"""What every word of the formula language shares: a name, checked arguments and printing."""

import difflib
import inspect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, TypeVar

from sympy import Basic, Expr, oo
from sympy.logic.boolalg import Boolean

from symact.errors import ArgumentError, SymactError
from symact.notation.numbers import exact
from symact.notation.operations import above, at_least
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
    """Let the parser know `word`. A user's word may replace a user's, but no built-in one."""
    name = word.__name__
    taken = VOCABULARY.get(name) if is_built_in(word) else look_up(name)
    if taken is not None and is_built_in(taken):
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


def _from_zero(length: Expr) -> list[Boolean]:
    return [at_least(length, 0)]


REAL = Kind("a number or a formula")
Age = Annotated[Expr, Kind("an age", is_finite, age_conditions)]
Duration = Annotated[
    Expr, Kind("a finite duration", lambda t: is_finite(t) and is_plain(t), _from_zero)
]
Term = Annotated[Expr, Kind("a duration", lambda n: is_length(n) and is_plain(n), _from_zero)]
Positive = Annotated[Expr, Kind("a number", is_finite, lambda value: [above(value, 0)])]
Rate = Annotated[
    Expr,
    Kind(
        "an interest rate",
        is_finite,
        lambda rate: [] if rate == i or hasattr(rate, "discount") else [above(rate, -1)],
    ),
]


def usage(name: str, signature: inspect.Signature) -> str:
    def show(parameter: inspect.Parameter) -> str:
        if parameter.kind is parameter.VAR_POSITIONAL:
            return f"{parameter.name}, ..."
        if parameter.default is parameter.empty:
            return parameter.name
        return f"{parameter.name}={parameter.default}"

    return f"{name}({', '.join(map(show, signature.parameters.values()))})"


def unknown_argument(key: str, signature: inspect.Signature) -> str:
    known = list(signature.parameters)
    close = difflib.get_close_matches(key, known, n=1)
    hint = f"did you mean '{close[0]}'?" if close else f"the arguments are {', '.join(known)}"
    return f"unknown argument '{key}'; {hint}"


def bind(name: str, signature: inspect.Signature, args: Any, kwargs: Any) -> dict[str, Any]:
    try:
        bound = signature.bind(*args, **kwargs)
    except TypeError as error:
        unknown = next((key for key in kwargs if key not in signature.parameters), None)
        reason = error if unknown is None else unknown_argument(unknown, signature)
        raise ArgumentError(f"{usage(name, signature)}: {reason}") from None
    bound.apply_defaults()
    return dict(bound.arguments)


def specialised(word: Any, first: Any) -> Any:
    """A model may bring its own meaning of a word, as a multi-state policy does for V."""
    return getattr(first, "own_words", {}).get(getattr(word, "__name__", ""), word)


class Printable(Basic):
    """Hands SymPy's printers over to ours. The imports are late: the printers import us."""

    def _sympystr(self, printer: Any) -> str:
        from symact.syntax.text import TextPrinter

        return TextPrinter().word(self)

    _sympyrepr = _sympystr

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        from symact.syntax.latex import NotationPrinter

        shown = NotationPrinter().word(self)
        return shown if exp is None else rf"\left({shown}\right)^{{{exp}}}"

    def _pretty(self, printer: Any) -> Any:
        from sympy.printing.pretty.stringpict import prettyForm

        from symact.syntax.unicode import UnicodePrinter

        return prettyForm(UnicodePrinter().word(self) if printer._use_unicode else str(self))


class Named(Printable):
    """A SymPy object whose arguments are those of one static method, named by `declared_by`."""

    declared_by: ClassVar[str]
    kinds: ClassVar[dict[str, Kind]]
    __signature__: ClassVar[inspect.Signature]

    def __init_subclass__(cls, abstract: bool = False, own: bool = False, **kwargs: Any) -> None:
        """An `own` word is a model's own meaning of a word that the language has already."""
        super().__init_subclass__(**kwargs)
        if abstract:
            return
        cls.__signature__ = inspect.signature(getattr(cls, cls.declared_by), eval_str=True)
        cls.kinds = {
            name: getattr(parameter.annotation, "__metadata__", [REAL])[0]
            for name, parameter in cls.__signature__.parameters.items()
        }
        if not own:
            register(cls)

    def __new__(cls, *args: Any, **kwargs: Any) -> Any:
        if args and (own := specialised(cls, args[0])) is not cls:
            return own(*args, **kwargs)
        # SymPy rebuilds an object from all its arguments, keyword-only ones included.
        if kwargs or len(args) != len(cls.kinds):
            values = bind(cls.__name__, cls.__signature__, args, kwargs)
        else:
            values = dict(zip(cls.kinds, args, strict=True))
        values = cls.complete(values)
        return Basic.__new__(cls, *(cls._checked(name, values[name]) for name in cls.kinds))

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Fill in the defaults that depend on other arguments."""
        return values

    @classmethod
    def _checked(cls, name: str, value: object) -> Basic:
        kind = cls.kinds[name]
        checked = kind.read and kind.read(value)
        with suppress(SymactError):
            checked = checked if kind.read else exact(value)
        if checked is None or not kind.accepts(checked):
            raise SymactError(f"{cls.__name__}: {name} must be {kind.description}, not {value!r}")
        return checked

    @property
    def arguments(self) -> dict[str, Any]:
        return dict(zip(self.kinds, self.args, strict=True))

    def requires(self) -> list[Boolean]:
        """Conditions beyond those that each argument brings."""
        return []

    def conditions(self) -> list[Boolean]:
        pairs = zip(self.kinds.values(), self.args, strict=True)
        return [c for kind, value in pairs for c in kind.conditions(value)] + self.requires()

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        """The shortest call that builds this object: name, positional and keyword arguments."""
        positional: list[Basic] = []
        keywords: dict[str, Any] = {}
        for place, (name, value) in enumerate(self.arguments.items()):
            default = self.__signature__.parameters[name].default
            if default is not inspect.Parameter.empty and value == default:
                continue
            in_place = place == len(positional) and name in ("n", "t", "power")
            if default is inspect.Parameter.empty or in_place:
                positional.append(value)
            else:
                keywords[name] = value
        return type(self).__name__, positional, keywords
