"""The command of docs/portfolio.md on 1,000,000 policies, against pandas' read and write.

Each runs in a process of its own, start-up included. Times are processor times. POSIX only.
"""

import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

DOCS = Path(__file__).parents[2] / "docs"
PANDAS = "import pandas; pandas.read_csv('policies.csv').to_csv('copy.csv', index=False)"


def cost(*arguments):
    """Seconds and megabytes."""
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    _, status, used = os.wait4(process.pid, 0)
    assert status == 0, arguments
    return used.ru_utime + used.ru_stime, used.ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )


def main(rows="1000000", rounds="3"):
    typed = (DOCS / "portfolio.md").read_text("utf-8").split("$ symact ")[1].split("\nProduct,")[0]
    command = ["-m", "symact", *shlex.split(typed.replace("\\\n", ""))]
    runs = {
        "pandas": ["-c", PANDAS],
        "ages nearest birthday": command,
        "exact ages": [word.replace("age_nearest", "years") for word in command],
    }
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        cost(DOCS / "policies.py", rows)
        found = [{name: cost(*words) for name, words in runs.items()} for _ in range(int(rounds))]
        os.chdir(DOCS)
    for name in runs:
        seconds = median(each[name][0] for each in found)
        ratio = median(each[name][0] / each["pandas"][0] for each in found)
        memory = max(each[name][1] for each in found)
        print(f"{name}: {seconds:.1f} s, {ratio:.2f} times pandas, {memory:.0f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
