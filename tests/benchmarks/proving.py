"""Time `check` against `sympy.simplify`, and start-up against `import sympy`.

    python tests/benchmarks/proving.py

Both run in this process, claim by claim, with SymPy's cache cleared before each. `check` gets the
claim as text. `simplify` gets it already unfolded to sums and integrals of an unspecified function,
and is stopped at CAP seconds; both count in its favour. Needs POSIX signals.
"""

import gc
import signal
import statistics
import subprocess
import sys
import time
from pathlib import Path

import sympy
from sympy.core.cache import clear_cache

from symact import check, i, lx, unfold
from symact.notation.symbols.survival import lx_prime
from symact.notation.variables import RateAlias
from symact.syntax.parser import parse_claim

CAP = 10.0
CLAIMS = Path(__file__).parents[1] / "claims" / "true.txt"


def plain(side):
    """The side with nothing of symact left in it."""
    survivors, rate, age = sympy.Function("l"), sympy.Symbol("r", positive=True), sympy.Dummy()
    side = unfold(side).replace(lx, survivors)
    side = side.replace(lx_prime, lambda at: survivors(age).diff(age).subs(age, at))
    names = {alias: alias.in_terms_of(rate) for alias in side.atoms(RateAlias)}
    return side.xreplace({**names, i: rate})


class Stopped(BaseException):
    """Not an Exception, which SymPy might swallow."""


def stop(*_):
    raise Stopped


def timed(prove):
    clear_cache()
    gc.collect()
    signal.signal(signal.SIGALRM, stop)
    start = time.perf_counter()
    try:
        signal.setitimer(signal.ITIMER_REAL, CAP)
        proved = bool(prove())
        signal.setitimer(signal.ITIMER_REAL, 0)
    except Stopped:
        return CAP, False
    return time.perf_counter() - start, proved


def both(line):
    differences = [plain(a) - plain(b) for a, _, b in parse_claim(line).links()]

    def by_simplify():
        try:
            return {sympy.simplify(difference) for difference in differences} == {0}
        except Exception:
            return False

    return timed(lambda: check(line)), timed(by_simplify)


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
    both("Abar(x, moment=2) + A(x, moment=3) >= 0")  # each side imports some modules on first use
    rows = [both(line) for line in lines]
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
