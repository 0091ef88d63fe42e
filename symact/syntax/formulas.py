"""Reading the formulas in time or age that models are given, and writing them back."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from sympy import Basic, Expr, Symbol, Tuple

from symact.errors import SymactError
from symact.notation.claims import canonical
from symact.notation.clock import at_time
from symact.notation.conditions import AGE, TIME, Law
from symact.notation.named import VOCABULARY, Named
from symact.notation.operations import replaced
from symact.notation.reserved import RESERVED
from symact.notation.substitution import substituted
from symact.notation.variables import t, x
from symact.syntax.mathematics import FUNCTIONS
from symact.syntax.parser import parse
from symact.syntax.text import text

_CALLED = re.compile(r"\b((?:[A-Za-z]|nu|rho|sigma|lambda|mu(?=[0-9_]))[0-9]*(?:_\w+)?)\s*\(")


def named_law(value: Any) -> Any:
    """The law of a name such as sult, which text reads as a variable. Anything else stays."""
    found = VOCABULARY.get(str(value).strip()) if isinstance(value, str | Symbol) else None
    return found if isinstance(found, Law) else value


def _unspecified(typed: str) -> list[str]:
    """Short names that the language itself lacks, whatever symbols a user has defined."""
    return [name for name in _CALLED.findall(typed) if not (name in FUNCTIONS or name in RESERVED)]


def read_value(value: Any, variable: Basic = t, with_functions: bool = True) -> Basic:
    """Text, a number, an expression, or a Python function of `variable`."""
    if isinstance(value, str):
        value = parse(value, _unspecified(value) if with_functions else ())
    elif callable(value) and not isinstance(value, Basic):
        try:
            value = value(variable)
        except (TypeError, AttributeError) as error:
            reason = f"a function must take a SymPy variable and give a formula ({error})"
            raise SymactError(reason) from None
    return canonical(value)


def read_formula(value: Any, what: str, variable: Basic = t) -> Expr:
    """A finite formula. `what` names it in an error."""
    try:
        found = read_value(value, variable)
    except SymactError as error:
        raise SymactError(f"{what}: {error}") from None
    if not isinstance(found, Expr) or found.is_infinite:
        raise SymactError(f"{what} must be a number or a formula, not {text(found)}")
    return found


def in_time(formula: Expr, time: Any = None, age: Expr | None = None) -> Expr:
    """With TIME for t, or for `time`. With an `age` at issue, a formula in x alone is by age."""
    if time is not None or age is None:
        return substituted(formula, {t if time is None else canonical(time): TIME})
    is_by_age = formula.free_symbols.isdisjoint([t, TIME])
    return substituted(formula, {t: TIME, x: age + TIME if is_by_age else age})


def read_explicit(value: Any, names: Mapping[Basic, Basic] | None = None) -> Basic:
    """A formula of a basis, with hidden `names` for its variables: by default AGE for x."""
    names = {x: AGE} if names is None else names
    found = read_value(value, next(iter(names), t), with_functions=False)
    if isinstance(found, Expr) and any(isinstance(part, Named) for part in found.atoms(Expr)):
        raise SymactError(f"{found} must be an explicit formula, without actuarial symbols")
    return replaced(found, names)


def is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


@dataclass(frozen=True)
class Shown:
    """Mappings and lists for the printers, in their own order, with `variable` for TIME."""

    value: Any
    variable: Symbol = t

    def _symact_text(self, printer: Any, braces: tuple[str, str] = ("{", "}")) -> str:
        def show(value: Any) -> str:
            if isinstance(value, Mapping):
                return ", ".join(f"{show(k)}: {show(v)}" for k, v in value.items()).join(braces)
            if isinstance(value, list | tuple | Tuple):
                items = ", ".join(map(show, value)) + "," * (len(value) == 1)
                return f"[{items}]" if isinstance(value, list) else f"({items})"
            return str(printer._print(at_time(value, self.variable)))

        return show(self.value)

    def _symact_latex(self, printer: Any) -> str:
        return self._symact_text(printer, (r"\{", r"\}"))
