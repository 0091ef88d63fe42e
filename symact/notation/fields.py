"""Fields declared as a dataclass declares them, and the signature that they make."""

import difflib
import inspect
from collections.abc import Callable
from dataclasses import KW_ONLY, InitVar, dataclass
from functools import cache, wraps
from inspect import Parameter, Signature
from typing import Any, ClassVar, TypeVar, cast, get_origin

from sympy import exp

from symact.errors import ArgumentError
from symact.notation.numbers import exact

Callee = TypeVar("Callee", bound=Callable[..., Any])

_RATES, _FORCES = ("interest", "i", "rate"), ("force", "delta")


@dataclass(frozen=True)
class Field:
    name: str | None  # of the attribute
    keyword: str
    annotation: Any
    default: Any = Parameter.empty
    is_keyword_only: bool = False
    is_argument: bool = True  # whether the constructor takes it

    @property
    def is_stored(self) -> bool:
        return not isinstance(self.annotation, InitVar)


@dataclass(frozen=True)
class _Options:
    default: Any
    alias: str | None = None
    init: bool = True


def field(*, default: Any = Parameter.empty, alias: str | None = None, init: bool = True) -> Any:
    """`alias` is the keyword, where the attribute needs another name: SymPy has taken `n`."""
    return _Options(default, alias, init)


def _own_fields(cls: type) -> dict[str, Field]:
    found, is_keyword_only = {}, False
    for name, annotation in inspect.get_annotations(cls).items():
        if annotation is KW_ONLY:
            is_keyword_only = True
        elif ClassVar not in (annotation, get_origin(annotation)):
            given = vars(cls).get(name, Parameter.empty)
            options = given if isinstance(given, _Options) else _Options(given)
            keyword = options.alias or name
            found[name] = Field(
                name, keyword, annotation, options.default, is_keyword_only, options.init
            )
    return found


def _parameters_as_fields(method: Any) -> list[Field]:
    parameters = inspect.signature(method, eval_str=True).parameters.values()
    return [
        Field(None, p.name, p.annotation, p.default, p.kind is p.KEYWORD_ONLY) for p in parameters
    ]


def fields_of(cls: Any, root: type, declared_by: str) -> list[Field]:
    """The fields of the bases stand outermost: their positional ones first, their others last."""
    if isinstance(inspect.getattr_static(cls, declared_by, None), staticmethod):
        return _parameters_as_fields(getattr(cls, declared_by))
    cls._own_fields = _own_fields(cls)
    bases = [base for base in cls.__mro__ if issubclass(base, root)]
    last = next((n for n, base in enumerate(bases) if vars(base).get("has_new_fields")), len(bases))
    declared = [vars(base).get("_own_fields", {}) for base in bases[: last + 1]]
    found = {name: each for fields in reversed(declared) for name, each in fields.items()}
    positional = [each for each in found.values() if not each.is_keyword_only]
    named = (name for fields in declared for name in fields if found[name].is_keyword_only)
    return positional + [found[name] for name in dict.fromkeys(named)]


def signature_of(fields: list[Field]) -> Signature:
    """Without the types, whose `Kind`s would fill the screen."""
    kinds = (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
    taken = (each for each in fields if each.is_argument)
    return Signature(
        [Parameter(f.keyword, kinds[f.is_keyword_only], default=f.default) for f in taken]
    )


def usage(name: str, signature: Signature) -> str:
    def show(parameter: Parameter) -> str:
        if parameter.kind is parameter.VAR_POSITIONAL:
            return f"{parameter.name}, ..."
        if parameter.default is parameter.empty:
            return parameter.name
        return f"{parameter.name}={parameter.default}"

    return f"{name}({', '.join(map(show, signature.parameters.values()))})"


def _unknown_argument(key: str, known: list[str]) -> str:
    close = difflib.get_close_matches(key, known, n=1)
    hint = f"did you mean '{close[0]}'?" if close else f"the arguments are {', '.join(known)}"
    return f"unknown argument '{key}'; {hint}"


def interest_keyword(key: str, signature: Signature) -> str | None:
    """The parameter that takes the interest given as `interest=` or `force=`, in any spelling."""
    known = signature.parameters
    is_interest = "rate" in known and ("force" in known or str(known["rate"].default) == "i")
    rates = [name for name in _RATES if name in known and (name != "rate" or is_interest)]
    forces = [name for name in _FORCES if name in known]
    return next(iter(rates if key in _RATES else forces + rates if key in _FORCES else ()), None)


def respelled(name: str, signature: Signature, kwargs: dict[str, Any]) -> dict[str, Any]:
    """The keywords of a call, with interest as this signature spells it."""
    found = {}
    for key, value in kwargs.items():
        own = key if key in signature.parameters else interest_keyword(key, signature) or key
        if own in found or (own != key and own in kwargs):
            raise ArgumentError(f"{usage(name, signature)}: the interest is given twice")
        found[own] = exp(exact(value)) - 1 if key in _FORCES and own in _RATES else value
    return found


def bind(name: str, signature: Signature, args: Any, kwargs: Any) -> dict[str, Any]:
    """The arguments of a call by name, with the defaults."""
    if not kwargs.keys() <= signature.parameters.keys():
        kwargs = respelled(name, signature, kwargs)
    try:
        bound = signature.bind(*args, **kwargs)
    except TypeError as error:
        known = list(signature.parameters)
        unknown = next((key for key in kwargs if key not in known), None)
        reason = error if unknown is None else _unknown_argument(unknown, known)
        raise ArgumentError(f"{usage(name, signature)}: {reason}") from None
    bound.apply_defaults()
    return dict(bound.arguments)


def with_checked_call(target: Callee) -> Callee:
    """Give a function or a plain class the keywords and the errors of a class with fields."""
    is_class = isinstance(target, type)
    call: Any = target.__init__ if is_class else target

    @cache
    def signature() -> Signature:
        parameters = inspect.signature(target).parameters.values()
        return Signature([each.replace(annotation=each.empty) for each in parameters])

    def takes_any() -> bool:
        return any(each.kind is each.VAR_KEYWORD for each in signature().parameters.values())

    @wraps(call)
    def checked(*args: Any, **kwargs: Any) -> Any:
        if kwargs and not (takes_any() or kwargs.keys() <= signature().parameters.keys()):
            kwargs = respelled(target.__name__, signature(), kwargs)
        try:
            return call(*args, **kwargs)
        except TypeError:
            bind(target.__name__, signature(), args[is_class:], kwargs)  # if the call is at fault
            raise

    if is_class:
        target.__init__ = checked  # type: ignore[method-assign]
    return target if is_class else cast(Callee, checked)
