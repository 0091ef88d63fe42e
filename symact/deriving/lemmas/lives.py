"""Lemmas of several lives."""

from symact.deriving.lemma import Lemma

_SYMBOLS = (
    "p({}, t)",
    "q({}, t, defer=u)",
    "E({}, t)",
    "e_curtate({}, n)",
    "e_complete({}, t)",
    "A_term({}, t, m=m)",
    "A_endow({}, t, m=m)",
    "adue({}, t, defer=u, m=m)",
    "aimm({}, t, defer=u, m=m)",
)


def _last_survivor(symbol: str) -> Lemma:
    last, first, second, both = map(symbol.format, ("last(x, y)", "x", "y", "joint(x, y)"))
    return Lemma("last survivor", f"{last} == {first} + {second} - {both}")


def _reversion(symbol: str) -> Lemma:
    after, alone, both = map(symbol.format, ("reversion(x, y)", "y", "joint(x, y)"))
    return Lemma("reversion", f"{after} == {alone} - {both}")


SEVERAL_LIVES = (
    Lemma("forces add", "mu(joint(x, y), t) == mu(x, t) + mu(y, t)"),
    Lemma("forces add", "mu(joint(x, y, z), t) == mu(x, t) + mu(y, t) + mu(z, t)"),
    Lemma("both have died", "q(last(x, y), t) == q(x, t)*q(y, t)"),
    *map(_last_survivor, _SYMBOLS),
    Lemma(
        "last of three",
        "p(last(x, y, z), t) == p(x, t) + p(y, t) + p(z, t) - p(joint(x, y), t) "
        "- p(joint(x, z), t) - p(joint(y, z), t) + p(joint(x, y, z), t)",
    ),
    *map(_reversion, ("adue({}, t, m=m)", "aimm({}, t, m=m)")),
    Lemma("one dies first", "q(joint(x, y), t) == q_first(x, y, t) + q_first(y, x, t)"),
    Lemma("first or second", "q_second(x, y, t) == q(x, t) - q_first(x, y, t)"),
    Lemma(
        "one dies first", "Abar_term(joint(x, y), t) == Abar_first(x, y, t) + Abar_first(y, x, t)"
    ),
    Lemma("first or second", "Abar_second(x, y, t) == Abar_term(x, t) - Abar_first(x, y, t)"),
    Lemma(
        "Gompertz's law", "q_first(x, y, t) == c^x/(c^x + c^y)*q(joint(x, y), t)", "Gompertz(B, c)"
    ),
    Lemma(
        "guaranteed annuity",
        "adue(last(x, certain(t)), m=m) == adue(certain(t), m=m) + adue(x, defer=t, m=m)",
    ),
)
