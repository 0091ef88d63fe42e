"""The GSP of 10,000 scenarios of 100 years against hand-written NumPy, in CPU time."""

import time

import numpy as np

from symact import Projection, gsp

FUND, RESERVE, BALANCE = 700.0, 2.0, 0.5


def by_hand(salaries, spent, interest):
    root = np.sqrt(1 + interest)
    discount = np.cumprod(1 / (1 + interest), axis=1)
    weight = discount * root
    earned, owed = np.zeros_like(salaries), np.full_like(salaries, -FUND)
    earned[:, 1:] = np.cumsum(weight * salaries, axis=1)[:, :-1] / discount[:, :-1]
    owed[:, 1:] = (np.cumsum(weight * spent, axis=1)[:, :-1] - FUND) / discount[:, :-1]
    reserve = (RESERVE * spent[:, 1:] + owed[:, 1:]) / earned[:, 1:]
    now, past = 1 + BALANCE * (root - 1), BALANCE * interest
    balance = (now * spent + past * owed) / (now * salaries + past * earned)
    return np.maximum(reserve.max(axis=1), balance.max(axis=1))


def by_symact(*arrays):
    return gsp(Projection(*arrays), fund=FUND, reserve_ratio=RESERVE, balance_ratio=BALANCE).rate


def timed(function, arrays):
    start = time.process_time()
    function(*arrays)
    return time.process_time() - start


def main():
    random, shape = np.random.default_rng(0), (10_000, 100)
    salaries = 1000 * np.cumprod(random.uniform(1, 1.05, shape), axis=1)
    arrays = salaries, salaries * random.uniform(0.1, 0.3, shape), random.uniform(0, 0.08, shape)
    first = timed(by_symact, arrays)
    np.testing.assert_allclose(by_symact(*arrays), by_hand(*arrays), rtol=1e-12)
    runs = [[timed(function, arrays) for function in (by_symact, by_hand)] for _ in range(9)]
    ours, theirs = np.min(runs, axis=0)
    print(f"symact {ours * 1e3:.0f} ms, by hand {theirs * 1e3:.0f} ms: {ours / theirs:.2f} times")
    print(f"the first call, which derives and compiles: {first * 1e3:.0f} ms")


if __name__ == "__main__":
    main()
