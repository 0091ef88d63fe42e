"""The results in matrix form, for any number of states."""

from functools import partial
from itertools import pairwise
from typing import Any

from sympy import Derivative, Expr, S, Subs, Symbol

from symact.algebra.rules import Premise
from symact.deriving.derivation import Derivation
from symact.errors import SymactError
from symact.models.markov.continuous.matrices import letter, normal, over
from symact.models.markov.results import Chain, chosen
from symact.notation.claims import Claim
from symact.notation.variables import n, s, t, u
from symact.proof.verdict import Verdict

P, Q, V, b, v, delta = (partial(letter, name) for name in ("P", "Q", "V", "b", "v", "delta"))
_w = Symbol("w")


def _reserve(mark: str, time: Expr) -> Expr:
    body = letter(f"v{mark}", time, _w) * letter(f"P{mark}", time, _w) * letter(f"b{mark}", _w)
    return over(body, _w, time, n)


def _account(rate: Any, time: Expr) -> Expr:
    return over(v(0, _w) * P(0, _w) * rate(_w), _w, 0, time) / v(0, time)


def _contribution(time: Expr) -> Expr:
    reserve = letter("V~", time)
    from_interest = (delta(time) - letter("delta~", time)) * reserve
    return from_interest + letter("b~", time) - b(time) + (letter("Q~", time) - Q(time)) * reserve


MEANINGS = {
    "V": partial(_reserve, ""),
    "V~": partial(_reserve, "~"),
    "U": lambda time: -_account(b, time),
    "S": lambda time: letter("U", time) - P(0, time) * letter("V~", time),
    "c": _contribution,
    "M": lambda time: over(v(time, _w) ** 2 * P(time, _w) * letter("g", _w), _w, time, n),
}


def _derivative(formula: Expr, by: Expr = t) -> Expr:
    return Derivative(formula, by, evaluate=False)


def _at_once(time: Expr) -> Expr:
    return Subs(_derivative(P(time, time + u), u), u, 0)


def _chains() -> dict[str, Chain]:
    markov, limit, e = "Chapman–Kolmogorov", "the definition of the intensities", letter("e")
    discounted = v(t, u) * P(t, u) * b(u)
    leibniz = over(_derivative(v(t, u) * P(t, u)) * b(u), u, t, n) - b(t)
    backward = over((delta(t) - Q(t)) * discounted, u, t, n) - b(t)
    surplus, technical, moment = (letter(name, t) for name in ("S", "V~", "M"))
    carried = (
        delta(t) * letter("U", t)
        - P(0, t) * b(t)
        - P(0, t) * (Q(t) * technical + _derivative(technical))
    )
    return {
        "forward": (_derivative(P(s, t)), (P(s, t) * _at_once(t), markov), (P(s, t) * Q(t), limit)),
        "backward": (
            _derivative(P(s, t), s),
            (-_at_once(s) * P(s, t), markov),
            (-Q(s) * P(s, t), limit),
        ),
        "rows": (
            _derivative(P(s, t) * e),
            (P(s, t) * Q(t) * e, "the forward equation"),
            (S.Zero, "each row of intensities adds up to 0"),
        ),
        "thiele": (
            _derivative(V(t)),
            (_derivative(over(discounted, u, t, n)), "by definition"),
            (leibniz, "Leibniz's rule"),
            (backward, "the backward equation"),
            (delta(t) * V(t) - b(t) - Q(t) * V(t), "by definition"),
        ),
        "retrospective": (
            P(0, t) * V(t),
            (over(v(0, u) * P(0, u) * b(u), u, t, n) / v(0, t), markov),
            (letter("U", t) + V(0) / v(0, t), "split the value at issue"),
        ),
        "variance": (
            _derivative(moment),
            (2 * delta(t) * moment - letter("g", t) - Q(t) * moment, "as for Thiele's equation"),
        ),
        "surplus": (
            _derivative(surplus),
            (carried, "the forward equation"),
            (delta(t) * surplus + P(0, t) * letter("c", t), "Thiele's equation"),
        ),
        "integrated": (
            _derivative(v(0, t) * surplus),
            (v(0, t) * P(0, t) * letter("c", t), "the equation for the surplus"),
        ),
        "dividends": (
            v(0, n) * (letter("S", n) - _account(partial(letter, "d"), n)),
            (
                -over(v(0, u) * P(0, u) * (b(u) + letter("d", u)), u, 0, n),
                "no reserve is left at the end",
            ),
        ),
    }


def are_equal(left: Expr, right: Expr) -> bool:
    return bool(normal(left - right, MEANINGS) == 0)


def matrix_form(subject: str) -> Derivation:
    """A result for any number of states, each link checked in the algebra of matrices.

    The subjects are "forward", "backward", "rows", "thiele", "retrospective", "variance",
    "surplus", "integrated" and "dividends". P holds the probabilities and Q the intensities.
    The columns are e of ones, b of expected rates of payment, V of reserves, U of past premiums
    less benefits, M of second moments with their rate g, S of surplus by first state, c of
    contributions, and d of expected rates of dividend. A bar marks the technical basis.

    >>> matrix_form("forward")
    ∂/∂t P(s, t) = P(s, t) [∂/∂u P(t, t + u)]_{u=0}    [Chapman–Kolmogorov]
        = P(s, t) Q(t)    [the definition of the intensities]
    premise: ...
    """
    first, *rest = chosen(subject, _chains())
    for left, right in pairwise([first, *(line for line, _ in rest)]):
        if not are_equal(left, right):
            raise SymactError(f"{left} == {right} is not proved")
    premises = (Premise.MARKOV.value, Premise.INTENSITIES.value)
    return Derivation._checked(first, rest, Verdict("proved", Claim((), ()), premises=premises))
