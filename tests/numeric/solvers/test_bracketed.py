"""The bracketed root finder."""

import math
from fractions import Fraction

import pytest

from symact.numeric.solvers.bracketed import bracketed_root


@pytest.mark.parametrize(
    ("function", "root"),
    [
        (lambda x: math.cos(x), math.pi / 2),
        (lambda x: (x - 1) ** 3, 1),
        (lambda x: -1 if x < Fraction(1, 3) else 1, 1 / 3),
        (lambda x: min(x - Fraction(7, 10), 0), 0.7),
    ],
)
def test_roots_jumps_and_level_stretches(function, root):
    assert float(bracketed_root(function, 0, 3, 1e-14)) == pytest.approx(root, abs=1e-13)


def test_ends_of_one_sign_are_refused():
    with pytest.raises(ValueError, match="just one end"):
        bracketed_root(lambda x: x + 1, 0, 3, 1e-9)
