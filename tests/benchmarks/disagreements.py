"""Set the prover, both evaluators and brute force against each other on random cases.

    python tests/benchmarks/disagreements.py 20000 --jobs 2
    python tests/benchmarks/disagreements.py 1 --first 4711    # one case again

Each disagreement is printed with its case number and a call that reproduces it.
"""

import argparse
import gc
import signal
import sys
import time
from collections import Counter, defaultdict
from multiprocessing import Pool
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from fuzzing.cases import FAMILIES, family_of, run
from fuzzing.outcomes import KINDS, Disagreement, Outcome

PATIENCE = 4  # seconds of CPU for one case, since compiled code and `closed_form` take no timeout


class Abandoned(BaseException):
    pass


def abandon(*_):
    raise Abandoned


def attempt(number):
    gc.set_threshold(100_000)
    signal.signal(signal.SIGPROF, abandon)
    start, kind, line = time.process_time(), None, ""
    try:
        signal.setitimer(signal.ITIMER_PROF, PATIENCE, 1)
        outcome = run(number)
    except Disagreement as fault:
        outcome, kind, line = Outcome("DISAGREED"), fault.kind, str(fault)
    except Abandoned:
        outcome, line = Outcome("abandoned"), f"abandoned after {PATIENCE} s"
    except Exception as error:
        error.add_note(f"in case {number}")
        raise
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return number, outcome, kind, line, time.process_time() - start


def report(results):
    names, totals, kinds = defaultdict(Counter), defaultdict(Counter), Counter()
    for number, outcome, kind, line, seconds in results:
        for family in (family_of(number), "all"):
            names[family][outcome.name] += 1
            totals[family].update(
                seconds=seconds, compared=outcome.compared, refused=outcome.refused
            )
        kinds.update([kind] if kind else [])
        if line:
            print(f"{number} {line}", flush=True)
    print(f"\n{'family':18} {'cases':>6} {'ms':>5} {'compared':>8} {'refused':>7}  outcomes")
    for family in (each for each in (*FAMILIES, "all") if each in names):
        cases, total = names[family].total(), totals[family]
        outcomes = "; ".join(f"{count} {name}" for name, count in names[family].most_common())
        figures = (
            f"{1000 * total['seconds'] / cases:5.0f} {total['compared']:8} {total['refused']:7}"
        )
        print(f"{family:18} {cases:6} {figures}  {outcomes}")
    print(f"\n{kinds.total()} disagreements")
    for kind, count in sorted(kinds.items()):
        print(f"{count:6}  {kind}: {KINDS[kind]}")
    return kinds.total()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("count", type=int)
    parser.add_argument("--first", type=int, default=0, help="the number of the first case")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--family", choices=FAMILIES, help="skip the cases of other families")
    options = parser.parse_args()
    numbers = range(options.first, options.first + options.count)
    numbers = [number for number in numbers if options.family in (None, family_of(number))]
    if options.jobs == 1:
        return report(map(attempt, numbers))
    with Pool(options.jobs) as pool:
        return report(pool.imap_unordered(attempt, numbers, chunksize=20))


if __name__ == "__main__":
    sys.exit(1 if main() else 0)
