"""Life tables: survival known at whole ages."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from sympy import Rational

from symact.errors import SymactError
from symact.notation.named import register
from symact.notation.numbers import exact
from symact.notation.text import number_text, text


@register
@dataclass(frozen=True, init=False)
class LifeTable:
    """Yearly death rates `q` from the whole age `start` on. The last rate must be 1.

    >>> from symact import Basis, adue, evaluate
    >>> evaluate(adue(40), Basis(LifeTable(q=[0.25, 0.5, 1], start=40), i=0))
    2.125
    """

    q: tuple[Rational, ...]
    start: int

    def __init__(self, q: Iterable[Any], start: int = 0) -> None:
        first = exact(start)
        if not (first.is_Integer and first >= 0):
            raise SymactError(f"LifeTable: start must be a whole age, not {start}")
        rates = tuple(map(exact, q if isinstance(q, Iterable) else [q]))
        for age, rate in enumerate(rates, int(first)):
            if not (rate.is_Rational and 0 <= rate <= 1):
                raise SymactError(
                    f"LifeTable: q at age {age} must be from 0 to 1, not {text(rate)}"
                )
        if 1 not in rates or rates.index(1) != len(rates) - 1:
            raise SymactError("LifeTable: the last q, and no other, must be 1")
        object.__setattr__(self, "q", rates)
        object.__setattr__(self, "start", int(first))

    def __repr__(self) -> str:
        start = f", start={self.start}" if self.start else ""
        rates = ", ".join(map(number_text, self.q))
        return f"LifeTable(q={rates if len(self.q) == 1 else f'({rates})'}{start})"
