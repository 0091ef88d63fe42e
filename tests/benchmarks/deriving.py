"""How many claims get a chain, how long the chains are, and how long the search takes.

    python tests/benchmarks/deriving.py [FILE...]

A claim counts if each of its cases has at most 10 links, and each link at most 3 instances of
lemmas. The time is the processor's, for `derive` from the text: the verdict, the search and the
check of every link. The first claim also pays for reading the lemmas.
"""

import os
import statistics
import sys
import time
from collections import Counter
from pathlib import Path

from symact import check, derive
from symact.deriving.deriver import NO_CHAIN

FOLDER = Path(__file__).parents[1] / "claims"


def timed(work, claim):
    start = time.process_time()
    return work(claim), time.process_time() - start


def measure(path):
    claims = [line for line in path.read_text().splitlines() if line and not line.startswith("#")]
    lengths, seconds, ratios = [], [], []
    for claim in claims:
        found, taken = timed(derive, claim)
        seconds.append(taken)
        ratios.append(taken / timed(check, claim)[1])
        links = max(Counter(step.case for step in found.steps).values())
        uses = max(len(step.uses) for step in found.steps)
        if found.steps[0].reason == NO_CHAIN or links > 10 or uses > 3:
            print(f"  missed: {claim}")
        else:
            lengths.append(links)
    print(
        f"{path.name}: {len(lengths)} of {len(claims)}; "
        f"median {statistics.median(lengths):g} links, "
        f"{statistics.median(seconds):.2f} s, {statistics.median(ratios):.0f} times check; "
        f"longest {max(lengths)} links, {max(seconds):.1f} s"
    )


if __name__ == "__main__":
    os.environ["SYMACT_DEBUG"] = "1"
    for name in sys.argv[1:] or [FOLDER / "true.txt", FOLDER / "derivable.txt"]:
        measure(Path(name))
