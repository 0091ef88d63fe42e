"""All the proofs for six states, and reserves for a portfolio against one `solve_ivp` a policy."""

import math
import time

import numpy as np
from scipy.integrate import solve_ivp

from symact import Basis, MultiState, Policy, V, disability, lambdify, n, t, x

POLICIES, SAMPLED = 10_000, 200


def proofs():
    pairs = [(0, 1), (1, 0), (1, 2), (2, 1), (2, 0), (0, 2), (2, 3), (1, 3), (0, 4)]
    pairs += [(0, 5), (1, 5), (2, 5), (3, 5)]
    model, actual = MultiState(pairs, delta="r(t)"), MultiState(pairs, delta="rho(t)", mark="star")
    sums = {(a, 5): f"c{a}(t)" for a in range(4)}
    rates = {a: f"b{a}(t)" for a in (1, 2, 3)}
    policy = Policy(model, n, rates=rates, sums=sums, lumps={(0, n): 1}, premium=0)
    start = time.process_time()
    results = [model.derive(subject) for subject in ("forward", "backward", "rows", "occupancy")]
    subjects = "thiele premium split retrospective variance surplus sources integrated balancing"
    results += [policy.derive(subject, actual) for subject in subjects.split()]
    results.append(policy.derive("dividends", Policy(actual, n, rates={0: "w(t)"})))
    print(f"six states: {sum(map(len, results))} results in {time.process_time() - start:.1f} s")


def by_scipy(age, term, duration, tolerance):
    def slopes(now, values):
        at = age + now
        onset, recovery = (
            0.0004 + 0.0000035 * math.exp(0.138 * at),
            0.01 + 0.5 * math.exp(-0.05 * at),
        )
        growth, found = 0.000075 * math.exp(0.0875 * at), []
        for active, disabled, rate, death, premium in (
            (*values[:2], 1, 3, 0),
            (*values[2:], 0, 0, 1),
        ):
            found.append(
                0.02 * active
                - premium
                - onset * (disabled - active)
                - (0.0005 + growth) * (death - active)
            )
            found.append(
                0.02 * disabled
                - rate
                - recovery * (active - disabled)
                - (0.005 + 2 * growth) * (death - disabled)
            )
        return found

    options = {"method": "DOP853", "rtol": tolerance, "atol": tolerance / 100}
    now, first = solve_ivp(slopes, (term, 0), [0] * 4, t_eval=[duration, 0], **options).y.T
    return now[0] - first[0] / first[2] * now[2]


def portfolio():
    random = np.random.default_rng(0)
    ages, terms = random.uniform(20, 50, POLICIES), random.integers(5, 31, POLICIES)
    rows = ages, terms, terms * random.uniform(0.01, 0.99, POLICIES)
    model = disability(
        onset="0.0004 + 0.0000035*exp(0.138*x)",
        recovery="0.01 + 0.5*exp(-0.05*x)",
        death="0.0005 + 0.000075*exp(0.0875*x)",
        disabled_death="0.005 + 0.00015*exp(0.0875*x)",
    )
    sums = {("active", "dead"): 3, ("disabled", "dead"): 3}
    policy = Policy(model, n, rates={"disabled": 1}, sums=sums, premium="active")
    start = time.process_time()
    found = lambdify((x, n, t), V(policy, t), Basis(delta=0.02))(*rows)
    ours, some = time.process_time() - start, list(zip(*rows, strict=True))[:SAMPLED]
    best = np.array([by_scipy(*row, 2.3e-14) for row in some])
    error = np.abs(found[:SAMPLED] - best).max()
    print(f"symact: {ours:.2f} s with compiling, largest error {error:.1e}")
    for tolerance in (1e-8, 1e-9, 1e-10, 1e-11, 1e-12, 1e-13):
        start = time.process_time()
        theirs = np.abs(np.array([by_scipy(*row, tolerance) for row in some]) - best).max()
        ratio = (time.process_time() - start) * POLICIES / SAMPLED / ours
        print(f"solve_ivp at {tolerance:g}: {ratio:.0f} times as long, largest error {theirs:.1e}")


if __name__ == "__main__":
    proofs()
    portfolio()
