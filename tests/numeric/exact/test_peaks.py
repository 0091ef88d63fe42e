"""Peaks that would fall between the nodes of a quadrature or of a solver."""

import math

import pytest

from symact import Basis, MultiState, evaluate, lambdify, n, transition

BASIS = Basis(i=0.03)
AREAS = {
    "exp(-((t - 7.3)/0.002)^2)": math.sqrt(math.pi),
    "exp(-((t - 7.3)/0.002)^4)": 2 * math.gamma(1.25),
    "exp(-Abs(t - 7.3)/0.002)": 2,
    "1/((1 + exp((t - 7.3)/0.002))*(1 + exp((7.3 - t)/0.002)))": 1,
}


@pytest.mark.parametrize(("shape", "area"), AREAS.items())
def test_integrals_and_intensities(shape, area):
    force = f"0.01 + 50*{shape}"
    model = MultiState({("alive", "dead"): force})
    expected = pytest.approx(math.exp(-0.2 - area / 10), rel=1e-9)
    for probability in (
        f"exp(-Integral({force}, (t, 0, n)))",
        transition(model, "alive", "alive", n),
    ):
        assert evaluate(probability, BASIS, at={n: 20}) == expected
        assert lambdify(n, probability, BASIS)(20) == expected


def test_each_row_has_its_own_place_and_width():
    area = lambdify("a b", "Integral(1 + exp(-((t - a)/b)^2)/b, (t, 0, 40))")
    found = area([7.3, 20, 33.3], [0.001, 2, 0.01])
    assert found == pytest.approx([40 + math.sqrt(math.pi)] * 3, rel=1e-10)


def test_a_peak_far_out_in_a_sum():
    total = "Sum(2^(-k) + exp(-(k - 777)^2), (k, 0, oo))"
    expected = pytest.approx(2 + sum(math.exp(-(k**2)) for k in range(-9, 10)), rel=1e-10)
    assert evaluate(total) == expected
    assert lambdify("a", f"a*{total}")(1) == expected
