"""The long run of the mutation test.

    python tests/benchmarks/soundness.py [COUNT [CLAIMS]]

CLAIMS names a file of tests/claims, by default `true`. Every mutant that the symbolic prover
accepts is put to the exact evaluator at random points.
"""

import sys
from collections import Counter
from multiprocessing import Pool
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from corpus import claims  # noqa: E402
from mutants import judge, proof_of, sample  # noqa: E402

from symact import SymactError, check  # noqa: E402


def outcome(mutant):
    try:
        verdict = check(mutant).verdict
    except SymactError:
        verdict = "bad input"
    if (proof := proof_of(mutant)) is None:
        return verdict, mutant
    judged = judge(*proof)
    if not all(held for held, _, _ in judged) or verdict == "refuted":
        return "FALSE PROOF", mutant
    return (verdict if judged or verdict != "proved" else "proved, but no point to judge"), mutant


def main():
    tally = Counter()
    with Pool() as pool:
        count = int(sys.argv[1]) if sys.argv[1:] else 1500
        plain = [each for each in claims(*sys.argv[2:] or ["true"]) if "limit(" not in each]
        for name, mutant in pool.imap_unordered(outcome, sample(plain, count, seed=1)):
            tally[name] += 1
            if name not in ("proved", "refuted", "bad input"):
                print(f"{name}: {mutant}", flush=True)
    print(f"{tally.total()} mutants: {dict(tally)}")
    sys.exit(bool(tally["FALSE PROOF"]))


if __name__ == "__main__":
    main()
