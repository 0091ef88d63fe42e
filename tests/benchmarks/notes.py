"""How long a document takes at first and once more, against the start-up of the command.

python tests/benchmarks/notes.py [--format KIND] FILE...
"""

import os
import resource
import subprocess
import sys
import tempfile


def seconds(*arguments, cache):
    """Of CPU, in the command and its processes."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    line = [sys.executable, "-m", "symact", "check", *arguments]
    subprocess.run(line, capture_output=True, env=os.environ | {"SYMACT_CACHE": cache}, check=False)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        first, again = (seconds(*sys.argv[1:], cache=folder) for _ in range(2))
        start = seconds("--help", cache=folder)
    print(f"start-up {start:.2f} s; first run {first / start:.1f}, again {again / start:.1f} times")
