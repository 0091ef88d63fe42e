"""Newton's method."""

import pytest

from symact.numeric.solvers.newton import newton


def test_a_system():
    found = newton(
        lambda v: [v[0] * v[1] - 6, v[0] + v[1] - 5],
        lambda v: [[v[1], v[0]], [1, 1]],
        [1, 5],
        1e-13,
    )
    assert list(map(float, found)) == pytest.approx([2, 3])


def test_no_root():
    assert newton(lambda v: [v[0] ** 2 + 1], lambda v: [[2 * v[0]]], [1], 1e-13) is None
