"""Compiled formulas against hand-written NumPy and two libraries, as ratios in one run.

The peers are optional: pip install pyliferisk actuarialmath scipy pandas ipython
"""

import math
import time
import tracemalloc

import mpmath
import numpy as np
from sympy.core.cache import clear_cache

from symact import Basis, V, abar, endowment, lambdify, n, sult, t, x

A, B, C, RATE = 0.00022, 2.7e-6, 1.124, 0.05
BASIS = Basis(sult, i=RATE)
RESERVE = V(endowment(x, n), t)
AGES = np.arange(131)
ALIVE = np.exp(-A * AGES - B * (C**AGES - 1) / math.log(C))


def policies(count, seed=0):
    random = np.random.default_rng(seed)
    ages, terms = random.integers(20, 71, count), random.integers(5, 41, count)
    return ages, terms, random.integers(0, terms + 1)


def real_ages(count, seed=0):
    return (np.random.default_rng(seed).uniform(0, 130, count),)


def by_commutation(ages, terms, durations):
    D = ALIVE * (1 + RATE) ** -AGES.astype(float)
    N = D[::-1].cumsum()[::-1]
    now, last = ages + durations, N[ages + terms]
    return 1 - (N[now] - last) / D[now] * D[ages] / (N[ages] - last)


def by_gauss(ages):
    nodes, weights = np.polynomial.legendre.leggauss(40)
    scale = B * C**ages / math.log(C)
    length = np.log1p(40 / scale) / math.log(C)
    times = length[:, None] * ((nodes + 1) / 2)
    exponent = -(A + math.log1p(RATE)) * times - scale[:, None] * np.expm1(math.log(C) * times)
    return np.exp(exponent) @ weights * length / 2


def by_gamma(age):
    with mpmath.workdps(40):
        growth = mpmath.log(mpmath.mpf("1.124"))
        z = mpmath.mpf("2.7e-6") * mpmath.exp(growth * age) / growth
        a = (mpmath.mpf("0.00022") + mpmath.log(mpmath.mpf("1.05"))) / growth
        return float(z**a * mpmath.exp(z) * mpmath.gammainc(-a, z) / growth)


def by_pyliferisk(ages, terms, durations):
    import pyliferisk as peer

    table = peer.Actuarial(qx=[*(1000 * (1 - ALIVE[1:] / ALIVE[:-1]))[:125], 1000], i=RATE)
    return [
        peer.AExn(table, a + k, m - k)
        - peer.AExn(table, a, m) / peer.aaxn(table, a, m) * peer.aaxn(table, a + k, m - k)
        for a, m, k in zip(ages.tolist(), terms.tolist(), durations.tolist(), strict=True)
    ]


def by_actuarialmath(ages, terms, durations):
    from actuarialmath import SULT

    life = SULT()
    return [
        1 - life.temporary_annuity(a + k, t=m - k) / life.temporary_annuity(a, t=m) if k < m else 1
        for a, m, k in zip(ages.tolist(), terms.tolist(), durations.tolist(), strict=True)
    ]


def seconds(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def compare(title, variables, formula, rows, by_hand, count):
    """Medians over rounds that each draw new rows and compile anew."""
    rounds = []
    for seed in range(9):
        columns, others = rows(count, seed), rows(count, seed + 100)
        clear_cache()
        start = time.perf_counter()
        function = lambdify(variables, formula, BASIS)
        compiling = time.perf_counter() - start
        first, later = seconds(function, *columns), seconds(function, *others)
        rounds.append((compiling, first, later, seconds(by_hand, *others)))
    compiling, first, later, hand = np.median(rounds, axis=0)
    print(f"{title}: by hand {hand / count * 1e9:.1f} ns a row")
    print(f"  first call {first / hand:.2f} times that, later calls {later / hand:.2f} times")
    print(f"  compiling {compiling:.3f} s, and {rounds[0][0]:.3f} s the first time")
    scaling(variables, formula, rows, count)
    return function, hand / count


def scaling(variables, formula, rows, count):
    times, shares = [], []
    for size in (count, 10 * count):
        columns, function = rows(size), lambdify(variables, formula, BASIS)
        tracemalloc.start()
        result = function(*columns)
        peak = tracemalloc.get_traced_memory()[1] - result.nbytes
        tracemalloc.stop()
        shares.append(peak / (result.nbytes + sum(column.nbytes for column in columns)))
        times.append(np.median([seconds(function, *columns) for _ in range(7)]))
    print(f"  ten times the rows take {times[1] / times[0]:.1f} times as long")
    print(f"  working memory is {shares[0]:.2f} and {shares[1]:.2f} times the arrays")


def main():
    reserve, hand = compare("reserves", (x, n, t), RESERVE, policies, by_commutation, 10**6)
    columns = policies(10**6)
    print(f"  largest difference {np.abs(reserve(*columns) - by_commutation(*columns)).max():.1e}")
    for peer, count in ((by_pyliferisk, 100_000), (by_actuarialmath, 2000)):
        columns = policies(count)
        try:
            assert np.allclose(peer(*columns), reserve(*columns), atol=1e-4)
        except ImportError as error:
            print(f"  {error}")
        else:
            ratio = seconds(peer, *columns) / count / hand
            print(f"  {peer.__name__[3:]} takes {ratio:.0f} times the hand-written code")
    annuity, _ = compare("real ages", (x,), abar(x), real_ages, by_gauss, 10**5)
    ages = np.concatenate([np.linspace(0, 130, 521), real_ages(10**5)[0]])
    exact = np.array([by_gamma(age) for age in ages[:2000]])
    for name, found in (("symact", annuity(ages)[:2000]), ("by hand", by_gauss(ages[:2000]))):
        print(f"  largest relative error, {name}: {np.abs(found / exact - 1).max():.1e}")


if __name__ == "__main__":
    main()
