"""Time `check` against `sympy.simplify`, and start-up against `import sympy`.

    python tests/benchmarks/proving.py

Each claim runs in a process of its own, forked before any claim is read, so that neither side
gains from a cache. `simplify` gets the claim unfolded to sums and integrals of an unspecified
function, and is stopped at CAP seconds, which counts in its favour. Needs `fork`.
"""

import gc
import multiprocessing
import statistics
import subprocess
import sys
import time
from pathlib import Path

import sympy

from symact import check, i, lx, unfold
from symact.notation.parser import parse_claim
from symact.notation.survival import lx_prime
from symact.notation.variables import RateAlias

CAP = 10.0
CLAIMS = Path(__file__).parents[1] / "claims" / "true.txt"


def plain(side):
    """The side with nothing of symact left in it."""
    survivors, rate, age = sympy.Function("l"), sympy.Symbol("r", positive=True), sympy.Dummy()
    side = unfold(side).replace(lx, survivors)
    side = side.replace(lx_prime, lambda at: survivors(age).diff(age).subs(age, at))
    names = {alias: alias.in_terms_of(rate) for alias in side.atoms(RateAlias)}
    return side.xreplace({**names, i: rate})


def by_check(line, pipe):
    pipe.send("started")
    start = time.perf_counter()
    proved = bool(check(line))
    pipe.send((time.perf_counter() - start, proved))


def by_simplify(line, pipe):
    differences = [plain(a) - plain(b) for a, _, b in parse_claim(line).links()]
    pipe.send("started")
    start = time.perf_counter()
    try:
        proved = all([sympy.simplify(difference) == 0 for difference in differences])  # noqa: C419
    except Exception:
        proved = False
    pipe.send((time.perf_counter() - start, proved))


def timed(method, line):
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=method, args=(line, theirs))
    process.start()
    finished = ours.poll(60) and ours.recv() and ours.poll(CAP)
    result = ours.recv() if finished else (CAP, False)
    process.kill()
    process.join()
    return result


def start_up(runs=15):
    commands = (["-c", "import sympy"], ["-m", "symact", "check", "A(x) == 1 - d*adue(x)"])
    times = [[], []]
    for _ in range(runs):
        for command, found in zip(commands, times, strict=True):
            start = time.perf_counter()
            subprocess.run([sys.executable, *command], check=True, capture_output=True)
            found.append(time.perf_counter() - start)
    return map(statistics.median, times)


def main():
    lines = [line for line in CLAIMS.read_text().splitlines() if line and line[0] != "#"]
    check("d == i*v")  # SymPy imports some modules on first use
    sympy.simplify(sympy.Sum(i, (sympy.Symbol("k"), 0, 1)))
    gc.freeze()  # or each child's first collection would copy the whole heap
    rows = [(timed(by_check, line), timed(by_simplify, line)) for line in lines]
    medians = []
    for name, results in zip(("check", "simplify"), zip(*rows, strict=True), strict=True):
        seconds = [result[0] for result in results]
        medians.append(statistics.median(seconds))
        print(
            f"{name}: proved {sum(result[1] for result in results)} of {len(lines)}, "
            f"median {medians[-1]:.3f} s, slowest {max(seconds):.2f} s, "
            f"{seconds.count(CAP)} stopped"
        )
    print(f"ratio of the medians {medians[1] / medians[0]:.0f}")
    bare, first = start_up()
    print(f"first verdict {first:.2f} s, import sympy {bare:.2f} s, ratio {first / bare:.2f}")


if __name__ == "__main__":
    main()
