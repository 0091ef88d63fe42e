"""Derived formulas against NumPy written by hand, each in a process of its own.

    python tests/benchmarks/compiling.py [targets] [cliff] [scaling] [parallel]

Times are processor times, but for `parallel`. A first call includes `lambdify`, the derivation,
its proof and the columns; the imports of NumPy and symact come before it.
"""

import json
import resource
import statistics
import subprocess
import sys
import time
import tracemalloc
import warnings
from concurrent.futures import ThreadPoolExecutor

import by_hand
import numpy as np
from drawn_formulas import drawn

MILLION, ROUNDS = 10**6, 3
STOPPED_AT = 15  # seconds, for a drawn formula


def policies(count):
    random = np.random.default_rng(0)
    x, n = random.integers(20, 66, count), random.integers(5, 41, count)
    days, rates = random.integers(0, 365 * n + 1), random.choice(np.arange(1, 9) / 200, count)
    return {"x": x, "n": n, "h": random.integers(1, n + 1), "t": days / 365, "i": rates}


def couples(count):
    random = np.random.default_rng(0)
    days = random.integers(55 * 365, 85 * 365, count)
    return {"x": days / 365, "y": (days + random.integers(-3650, 3650, count)) / 365}


def whole_numbers(count):
    rows = policies(count)
    return {"x": rows["x"], "n": rows["n"], "t": rows["t"].astype(int)}


WORK = {
    "reserve": (
        "V(endowment(x, n, pay=h, premium_m=12, benefit_m=oo), t)",
        *(None, policies, MILLION, by_hand.monthly_reserve),
    ),
    "couples": ("adue(last(x, y), m=12)", 0.03, couples, 100_000, by_hand.last_survivor),
    "whole": ("V(endowment(x, n), t)", 0.05, whole_numbers, MILLION, by_hand.yearly_reserve),
}


def timed(work, clock=time.process_time):
    start = clock()
    found = work()
    return clock() - start, found


def compiler(name):
    from symact import Basis, LifeTable, lambdify, sult

    formula, rate, rows, *_ = WORK[name]
    basis = Basis(sult if name == "whole" else LifeTable(q=by_hand.Q), rate)
    return lambda: lambdify(list(rows(1)), formula, basis)


def hand_written(name):
    *_, rows, count, function = WORK[name]
    given = rows(count)
    times = [timed(lambda: function(**given))[0] for _ in range(1 if name == "couples" else 6)]
    return {"first": times[0], "later": statistics.median(times[1:] or times)}


def derived(name):
    *_, rows, count, hand = WORK[name]
    given, compile = rows(count), compiler(name)
    compiling, function = timed(compile)
    deriving, _ = timed(function.derivation)
    call, found = timed(lambda: function(**given))
    later = statistics.median(timed(lambda: function(**given))[0] for _ in range(5))
    error = np.abs(found[:2000] - hand(**{key: c[:2000] for key, c in given.items()})).max()
    parts = {"lambdify": compiling, "deriving": deriving, "call": call}
    return {"first": sum(parts.values()), **parts, "later": later, "difference": error}


def one_drawn(number):
    from symact import lambdify
    from symact.numeric import compilation

    resource.setrlimit(resource.RLIMIT_CPU, (STOPPED_AT, STOPPED_AT))
    title, formula, basis, given = drawn(int(number), 200_000)
    warnings.simplefilter("ignore")

    def work():
        function = lambdify(list(given), formula, basis)
        return function, function(**given)

    seconds, (function, found) = timed(work)
    told = function.explain()
    general = compilation.lambdify(list(given), formula, basis)
    expected = general(**{name: column[-4:] for name, column in given.items()})
    error = np.abs(found[-4:] - expected).max() / np.abs(expected).max()
    return {"title": title, "seconds": seconds, "error": error, **told.rows}


def scaled(name):
    found = {}
    for factor in (1, 10):
        given, function = WORK[name][2](factor * WORK[name][3]), compiler(name)()
        function(**given)
        times = [timed(lambda: function(**given))[0] for _ in range(3)]  # noqa: B023
        tracemalloc.start()
        size = compiler(name)()(**given).nbytes
        found[factor] = statistics.median(times), (tracemalloc.get_traced_memory()[1] - size) / 1e6
        tracemalloc.stop()
    return {"time ratio": found[10][0] / found[1][0], "MB": found[1][1], "MB then": found[10][1]}


def in_parallel(name):
    """Wall time of ten million rows, after each worker has derived the formula."""
    import dask.array
    import distributed

    given, function = policies(10 * MILLION), compiler(name)()
    parts = list(zip(*(np.array_split(column, 10) for column in given.values()), strict=True))
    expected, found = function(**given), {}
    for count in (1, 2):
        with ThreadPoolExecutor(count) as pool:
            work = lambda: list(pool.map(lambda part: function(*part), parts))  # noqa: B023, E731
            found[f"{count} threads"] = min(timed(work, time.perf_counter)[0] for _ in range(3))
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(2, **options) as cluster, distributed.Client(cluster) as client:
        sent = [[client.scatter(column) for column in part] for part in parts]
        columns = [
            dask.array.concatenate([dask.array.from_delayed(c, (MILLION,), float) for c in column])
            for column in zip(*sent, strict=True)
        ]
        values = dask.array.map_blocks(function, *columns, meta=np.empty(0))
        for label in ("cluster, first", "cluster, later"):
            found[label], total = timed(values.sum().compute, time.perf_counter)
    return found | {"difference": abs(total / expected.sum() - 1)}


def fresh(job, argument):
    command = [sys.executable, __file__, "--job", job.__name__, str(argument)]
    done = subprocess.run(command, stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout)


def medians(job, name):
    rounds = [fresh(job, name) for _ in range(ROUNDS)]
    return {key: statistics.median(each[key] for each in rounds) for key in rounds[0]}


def show(title, figures):
    listed = ", ".join(f"{key} {value:.3g}" for key, value in figures.items())
    print(f"{title}: {listed}", flush=True)


def targets():
    for name in WORK:
        hand, ours = medians(hand_written, name), medians(derived, name)
        show(f"{name}, by hand", hand)
        show(f"{name}, derived", ours)
        show(f"{name}, ratios", {key: ours[key] / hand[key] for key in hand})


def cliff(numbers=range(20)):
    million = medians(hand_written, "reserve")["first"]
    for number in numbers:
        try:
            found = fresh(one_drawn, number)
        except subprocess.CalledProcessError:
            print(f"{number} {drawn(number, 1)[0]}: stopped or failed", flush=True)
        else:
            show(f"{number} {found.pop('title')}", {"ratio": found["seconds"] / million, **found})


def scaling():
    for name in WORK:
        show(f"{name}, ten times the rows", fresh(scaled, name))


def parallel():
    show("reserve, seconds", fresh(in_parallel, "reserve"))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--job"]:
        print(json.dumps(globals()[sys.argv[2]](sys.argv[3])))
    else:
        for part in sys.argv[1:] or ["targets", "cliff", "scaling", "parallel"]:
            globals()[part]()
