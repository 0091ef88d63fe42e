"""Where a formula takes an age."""

from collections.abc import Iterator
from typing import Any

from sympy import Basic, Expr

from symact.notation.named import Kind, Named
from symact.notation.operations import distinct_parts
from symact.notation.symbols.statuses import is_status, joint, last, lives, reversion


def _is_age(kind: Kind, value: Basic) -> bool:
    return ("status" in kind.description or kind.description == "an age") and is_status(value)


def ages_in(formula: Basic) -> Iterator[Expr]:
    for part in (part for part in distinct_parts(formula) if isinstance(part, Named)):
        for kind, value in zip(part.kinds.values(), part.args, strict=True):
            yield from lives(value) if _is_age(kind, value) else ()


def older(formula: Any, years: Expr | None) -> Any:
    """With each age raised."""
    if years is None or not isinstance(formula, Basic):
        return formula
    if not isinstance(formula, Named):
        words = (part for part in distinct_parts(formula) if isinstance(part, Named))
        return formula.xreplace({word: older(word, years) for word in words})
    pairs = zip(formula.kinds.values(), formula.args, strict=True)
    return formula.func(
        *(
            _aged(value, years) if _is_age(kind, value) else older(value, years)
            for kind, value in pairs
        )
    )


def _aged(status: Basic, years: Expr) -> Basic:
    if isinstance(status, joint | last | reversion):
        return status.func(*(_aged(member, years) for member in status.args))
    return status + years if isinstance(status, Expr) else status


def is_only_an_age(name: Basic, formula: Basic) -> bool:
    """Unlike the x in adue(x, 65 - x), which sets the term too."""
    parts = list(formula.args)
    if isinstance(formula, Named):
        pairs = zip(formula.kinds.values(), formula.args, strict=True)
        parts = [v for kind, v in pairs if not (_is_age(kind, v) and isinstance(v, Expr))]
    elif is_status(formula) and not isinstance(formula, Expr):
        parts = [part for part in parts if part not in list(lives(formula))]
    return formula != name and all(is_only_an_age(name, part) for part in parts)
