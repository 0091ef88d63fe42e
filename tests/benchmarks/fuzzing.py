"""Feed damaged formulas to a parser: python tests/benchmarks/fuzzing.py text|latex SECONDS."""

import random
import re
import sys
import time
import traceback
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from corpus import claims

from symact import SymactError, latex, parse_latex
from symact.syntax.parser import parse_any

SLOW = 2.0  # seconds of CPU


def main(language, seconds):
    generator = random.Random(0)
    seeds = claims("true", "more_true")
    if language == "latex":
        seeds = [latex(seed, generator.choice(["plain", "actuarialsymbol"])) for seed in seeds]
    read = parse_latex if language == "latex" else parse_any
    seeds = [re.findall(r"\\?[A-Za-z]+|\\?.", seed) for seed in seeds]
    words = sorted({word for seed in seeds for word in seed} | {"9^9", "99999", "'", "!", "%"})
    end, runs, faults = time.monotonic() + seconds, 0, 0
    while time.monotonic() < end:
        parts = list(generator.choice(seeds))
        for _ in range(generator.randint(1, 3)):
            at = generator.randrange(len(parts) + 1)
            parts[at : at + generator.randint(0, 2)] = generator.choices(
                words, k=generator.randint(0, 2)
            )
        written, began = "".join(parts), time.process_time()
        try:
            read(written)
        except SymactError:
            pass
        except Exception:
            faults += 1
            print(written, *traceback.format_exc().splitlines()[-4:], sep="\n", flush=True)
        if time.process_time() - began > SLOW:
            faults += 1
            print("slow:", written, flush=True)
        runs += 1
    print(f"{runs} inputs, {faults} faults, {time.process_time():.0f} s of CPU")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], float(sys.argv[2])))
