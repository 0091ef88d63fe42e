"""SymPy's own functions take v, d, delta and the symbols for what they are: functions of i."""

import pytest
import sympy
from sympy import Rational, log

from symact import adue, d, delta, i, i_m, v, x


def test_integrals_limits_and_series():
    assert sympy.integrate(v**3, (i, 0, 1)) == Rational(3, 8)
    assert sympy.integrate(d, (i, 0, 1)) == 1 - log(2)
    assert sympy.integrate(d, (v, 0, 1)) == Rational(1, 2)
    assert sympy.limit(v, i, 0) == sympy.limit(i / delta, i, 0) == 1
    assert sympy.series(delta, i, 0, 3).removeO() == i - i**2 / 2
    assert sympy.summation(v, (i, 1, 3)) == Rational(13, 12)


def test_solutions():
    assert sympy.solveset(d - Rational(1, 20), i) == {Rational(1, 19)}
    assert sympy.solve(v - Rational(1, 2), i) == [1]
    assert sympy.solve(i - Rational(1, 2), v) == [Rational(2, 3)]


@pytest.mark.parametrize("formula", [adue(x) - i, i_m(2) - 1])
def test_a_symbol_is_no_constant(formula):
    assert sympy.integrate(formula, (i, 0, 1)).has(sympy.Integral)
    assert isinstance(sympy.solveset(formula, i), sympy.ConditionSet)


def test_they_print_as_letters():
    assert sympy.latex(v**2 * delta) == r"v^{2} \delta"
    assert sympy.pretty(v**2, use_unicode=False).split() == ["2", "v"]


def test_sympys_lambdify():
    assert sympy.lambdify(i, v**2)(1) == 0.25
    assert sympy.lambdify(v, v**2)(3) == 9


def test_the_rate_is_found_by_its_name():
    assert adue(x).subs("i", 0.05) == adue(x, rate=0.05)
    assert (v * d).subs("i", 1) == (v * d).subs("v", Rational(1, 2)) == Rational(1, 4)


def test_a_rate_in_terms_of_itself_moves_every_symbol():
    assert (v * adue(x)).subs(v, v**2) == v**2 * adue(x, rate=1 / v**2 - 1)
    assert adue(x).subs(delta, 2 * delta) == adue(x, rate=sympy.exp(2 * delta) - 1)
    assert (v * adue(x)).subs(v, 1 - d) == (1 - d) * adue(x)
