import pickle

import pytest
import sympy

from symact import (
    Basis,
    UndefinedError,
    adue,
    check,
    evaluate,
    lambdify,
    latex,
    sult,
    t,
    text,
    v,
    whole,
    x,
)
from symact.notation.conditional import provided

BASIS = Basis(sult, i=0.05)
PLAIN = [1 - adue(x + t) / adue(x), adue(x + t), v**t, sympy.S.Zero, sympy.Rational(1, 3), t, v]


@pytest.mark.parametrize("formula", PLAIN, ids=str)
def test_it_prints_and_compares_as_the_plain_formula(formula):
    found = provided(formula, [whole(t)])
    assert (found == formula, formula == found, found != formula) == (True, True, False)
    assert (hash(found), found.args) == (hash(formula), formula.args)
    assert [show(found) for show in (str, text, latex)] == [s(formula) for s in (str, text, latex)]
    assert found.subs(t, 10) == formula.subs(t, 10)
    assert found - formula == 0


@pytest.mark.parametrize("formula", PLAIN, ids=str)
@pytest.mark.parametrize(
    "change",
    [
        lambda f: f,
        lambda f: 1000 * f + x,
        lambda f: x - f,
        lambda f: f.subs(x, 40).expand(),
        lambda f: pickle.loads(pickle.dumps(f)),
    ],
)
def test_a_value_outside_its_conditions_is_an_error(formula, change):
    found = change(provided(formula, [whole(t)]))
    inside = evaluate(change(formula), BASIS, at={x: 40, t: 10})
    assert evaluate(found, BASIS, at={x: 40, t: 10}) == inside
    with pytest.raises(UndefinedError, match=r"the formula needs whole\(t\)"):
        evaluate(found, BASIS, at={x: 40, t: 10.5})
    with pytest.raises(UndefinedError, match=r"whole\(t\)"):
        lambdify((x, t), found, BASIS)(40, [10, 10.5])
    with pytest.raises(UndefinedError, match=r"whole\(t\)"):
        found.subs(t, 10.5)


def test_conditions_hold_inside_other_formulas():
    inner = provided(v**t, [t <= 5])
    with pytest.raises(UndefinedError, match="t <= 5"):
        evaluate(sympy.exp(inner), BASIS, at={t: 6})
    with pytest.raises(UndefinedError, match="t <= 5"):
        evaluate(sympy.Sum(inner, (t, 0, 6)), BASIS)


def test_a_verdict_shows_them():
    verdict = check(provided(sympy.floor(t), [whole(t)]), t)
    assert repr(verdict) == "proved: ⌊t⌋ = t\n  where t whole"
