"""Lemmas of several causes of exit."""

from collections.abc import Iterator
from typing import Any

from sympy import Basic, Expr, Integral, S, exp

from symact.deriving.lemmas.schema import Schema
from symact.deriving.lines import Span, Spans
from symact.deriving.moves.definitions import equation
from symact.deriving.setting import Setting
from symact.deriving.symbols import is_word, word
from symact.notation.claims import Claim
from symact.notation.quantity import Quantity
from symact.notation.symbols.insurances import DA, IA, A, A_term
from symact.notation.symbols.life_table import dx, mx
from symact.notation.symbols.statuses import Modelled
from symact.notation.symbols.survival import mu, p, q
from symact.notation.variables import fresh
from symact.syntax.written import negated, product, total

_LIFE = 'life(x, Decrements(["death", "lapse"]))'


def _status(part: Expr) -> tuple[str, Any]:
    """The name of the first argument, and the life in it if that has causes."""
    name, w = next(iter(part.arguments.items()))
    life = getattr(w, "life", None) if isinstance(w, Modelled) else None
    return name, life if life is not None and life.causes else None


def _by_causes(part: Quantity) -> Iterator[Claim]:
    name, life = _status(part)
    if life is not None and not is_word(part.arguments[name], "alone"):
        whole, *causes = (part.replacing(**{name: w}) for w in (life, *life.causes.values()))
        yield equation(whole, total(causes))


def _forces(part: Expr, spans: Spans, setting: Setting) -> Iterator[Claim]:
    if isinstance(part, mu):
        yield from _by_causes(part)


def _exits(part: Expr, spans: Spans, setting: Setting) -> Iterator[Claim]:
    if isinstance(part, q | A | A_term | IA | DA | dx | mx):
        yield from _by_causes(part)


def _alone(life: Any, cause: Basic, t: Expr) -> Expr:
    return p(word("alone")(life, cause), t)


def _single_table(part: Expr, spans: Spans, setting: Setting) -> Iterator[Claim]:
    if isinstance(part, p) and is_word(w := part.w, "alone") and not w.dates():
        s = fresh("sut", part, *setting.variables, *(span.variable for span in spans))
        hazard = Span(Integral, s, S.Zero, part.t).over(mu(w.life.causes[w.j], s))
        yield equation(part, exp(negated(hazard), evaluate=False))


def _independent(part: Expr, spans: Spans, setting: Setting) -> Iterator[Claim]:
    if isinstance(part, p) and (life := _status(part)[1]) is not None:
        yield equation(p(life, part.t), product(_alone(life, j, part.t) for j in life.causes))


def _example(symbol: str, part: str, sign: str) -> str:
    causes = (symbol.format(f'{part}({_LIFE}, "{name}")') for name in ("death", "lapse"))
    return f"{symbol.format(_LIFE)} == {sign.join(causes)}"


ASSUMPTIONS = (
    Schema("forces add", _example("mu({}, t)", "cause", " + "), instances=_forces),
    Schema(
        "single-decrement table",
        f'p(alone({_LIFE}, "death"), t) '
        f'== exp(-Integral(mu(cause({_LIFE}, "death"), s), (s, 0, t)))',
        instances=_single_table,
    ),
)

DECREMENTS = (
    Schema("causes add", _example("q({}, t)", "cause", " + "), instances=_exits),
    Schema("single tables multiply", _example("p({}, t)", "alone", "*"), instances=_independent),
)
