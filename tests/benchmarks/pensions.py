"""A membership valued at once, against its members one by one, as ratios of CPU time."""

import time

import numpy as np

from symact import (
    Basis,
    Decrements,
    DefinedBenefit,
    SalaryScale,
    accrued_liability,
    adue,
    deferred_pension,
    evaluate,
    lambdify,
    n,
    normal_cost,
    service_table,
    sult,
    x,
    y,
)

COUNT, SAMPLE = 100_000, 20
BASIS = Basis(sult, i=0.05)
FORCES = {
    "withdrawal": "Piecewise((0.1, x < 35), (0.05, x < 45), (0.02, x < 60), (0, True))",
    "disability": 0.001,
    "retirement": "Piecewise((0, x < 60), (0.1, True))",
    "death": sult,
}
TABLE = service_table(Decrements(FORCES, exits={"retirement": {60: 0.3, 65: 1}}), 20)
BENEFITS = {
    "retirement": adue(x, m=12),
    "withdrawal": deferred_pension(x, 65, m=12, guarantee=5, indexation=0.02),
    "death": 5,
}
PLAN = DefinedBenefit(TABLE, BENEFITS, 0.015, SalaryScale("1.04^x"), average=3)


def membership(parts):
    """Ages and service in whole `parts` of a year."""
    random = np.random.default_rng(0)
    years = random.integers(0, 45 * parts, COUNT)
    service = random.integers(0, years + 1) / parts
    return {
        "age": 20 + years / parts,
        "service": service,
        "salary": random.uniform(2e4, 2e5, COUNT),
    }


def timed(work):
    start = time.process_time()
    return work(), time.process_time() - start


def compare(members, method):
    found, together = timed(lambda: PLAN.value(members, BASIS, method))
    rows = list(zip(*(column[:SAMPLE].tolist() for column in members.values()), strict=True))
    symbols = [kind(PLAN, x, n, y, method) for kind in (accrued_liability, normal_cost)]
    compiled = [lambdify((x, n, y), symbol, BASIS) for symbol in symbols]
    singly, apart = timed(lambda: [[function(*row) for function in compiled] for row in rows])
    at = dict(zip((x, n, y), rows[0], strict=True))
    exact = [evaluate(symbol, BASIS, at=at) for symbol in symbols]
    both = np.column_stack([found.liabilities, found.normal_costs])[:SAMPLE]
    np.testing.assert_allclose(both, singly, rtol=1e-9, atol=1e-6)
    np.testing.assert_allclose(both[0], exact, rtol=1e-9, atol=1e-6)
    return together, apart / SAMPLE * COUNT / together


if __name__ == "__main__":
    print(f"{COUNT:,} members; one by one is compiled code, timed on {SAMPLE} of them")
    for name, parts in (("years", 1), ("months", 12), ("days", 365)):
        for method in ("tuc", "puc", "ean"):
            seconds, ratio = compare(membership(parts), method)
            print(
                f"ages in {name:6} {method}: {seconds:6.2f} s, {ratio:8,.0f} times faster",
                flush=True,
            )
