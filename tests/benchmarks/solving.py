"""How long `solve` takes on the problems of the tests: for the value, and with its steps."""

import statistics
import sys
import time
from pathlib import Path

from sympy.core.cache import clear_cache

from symact import solve

sys.path.insert(0, str(Path(__file__).parent.parent))
from problems import AS_SET, WORKED  # noqa: E402

for name, problems in (("as set", AS_SET.values()), ("worked", WORKED)):
    values, totals = [], []
    for target, given, _ in problems:
        clear_cache()
        start = time.process_time()
        found = solve(target, given)
        values.append(time.process_time() - start)
        assert found.steps
        totals.append(time.process_time() - start)
    for part, seconds in (("value", values), ("with steps", totals)):
        median, slowest = statistics.median(seconds), max(seconds)
        print(f"{len(seconds)} {name}, {part}: median {median:.2f} s, slowest {slowest:.2f} s")
