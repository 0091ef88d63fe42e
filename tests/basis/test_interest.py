import math

import pytest

from symact import Basis, SymactError, evaluate, lambdify
from symact.basis.shifts import shift_sensitivity
from symact.numeric.evaluation import read

CURVE = {0.5: 0.02, 2: 0.03, 5: 0.04}
D2, D5 = 1.03**-2, 1.04**-5


def test_spot_rates_at_between_and_beyond_the_maturities():
    times = [0, 0.25, 0.5, 2, 3, 5, 8]
    expected = [1, 1.02**-0.25, 1.02**-0.5, D2, D2 ** (2 / 3) * D5 ** (1 / 3), D5, D5 * D5 / D2]
    basis, factor = Basis(spot=CURVE), "E(certain(t), t)"
    assert [evaluate(factor, basis, at={"t": t}) for t in times] == pytest.approx(expected, 1e-14)
    assert lambdify("t", factor, basis)(times) == pytest.approx(expected, 1e-12)


def test_a_continuous_annuity_and_a_reserve_on_a_curve():
    basis = Basis("ConstantForce(0.1)", spot="1%, 3%")
    first, later = 0.1 + math.log(1.01), 0.1 + math.log(1.03**2 / 1.01)
    expected = -math.expm1(-first) / first + math.exp(-first) / later
    assert evaluate("abar(40)", basis) == pytest.approx(expected, 1e-12)
    premium = math.exp(-first - later) / (1 + math.exp(-first))
    reserve = evaluate("V(pure_endowment(40, 2), 1)", basis)
    assert reserve == pytest.approx(math.exp(-later) - premium, 1e-12)


@pytest.mark.parametrize("modified", [False, True])
@pytest.mark.parametrize("spot", [[0.01, 0.03, 0.04], None])
def test_duration_and_convexity_under_a_parallel_shift(spot, modified):
    basis = Basis(spot=spot) if spot else Basis(i=0.05)
    rates = list(enumerate([0, *(spot or [0.05] * 3)]))
    value = sum((1 + s) ** -t for t, s in rates)
    first = sum(t * (1 + s) ** (-t - modified) for t, s in rates)
    second = sum(t * (t + modified) * (1 + s) ** (-t - 2 * modified) for t, s in rates)
    for order, expected in ((1, first), (2, second)):
        formula = shift_sensitivity(read("adue(certain(n))"), basis, order, modified)
        assert evaluate(formula, basis, at={"n": 4}) == pytest.approx(expected / value, 1e-12)
        assert lambdify("n", formula, basis)([4])[0] == pytest.approx(expected / value, 1e-9)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"spot": []}, "at least one"),
        ({"spot": [-1]}, "above -100%"),
        ({"spot": {0: 0.01}}, "maturity above 0"),
        ({"spot": {0.01: 0.01}}, "whole months"),
        ({"spot": "curve.csv"}, "read_spot"),
        ({"spot": [0.01], "i": 0.01}, "not both"),
    ],
)
def test_bad_curves(given, message):
    with pytest.raises(SymactError, match=message):
        Basis(**given)
