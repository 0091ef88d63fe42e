"""How long `solve` takes on the worked problems, with their steps."""

import statistics
import sys
import time
from pathlib import Path

from sympy.core.cache import clear_cache

from symact import solve

sys.path.insert(0, str(Path(__file__).parent.parent))
from problems import WORKED  # noqa: E402

seconds = []
for target, given, _ in WORKED:
    clear_cache()
    start = time.process_time()
    assert solve(target, given).steps
    seconds.append(time.process_time() - start)
median = statistics.median(seconds)
print(f"{len(seconds)} problems: median {median:.3f} s, slowest {max(seconds):.2f} s")
