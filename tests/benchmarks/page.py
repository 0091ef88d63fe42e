"""The browser page beside the command line: python tests/benchmarks/page.py FOLDER.

FOLDER is a build of `symact web`. Each start is in a new profile, with nothing cached.
"""

import subprocess
import sys
import time
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parents[1]))
from corpus import claims  # noqa: E402
from web.browser import chromium, finished, served  # noqa: E402

from symact import check  # noqa: E402

FIRST = "A(x) == 1 - d*adue(x)"
# From sending the form until the verdict is on the page.
TIMED = """claim => new Promise((resolve) => {
  const form = document.forms.check, result = form.querySelector(".result");
  form.claim.value = claim;
  const began = performance.now();
  form.requestSubmit();
  new MutationObserver(() => resolve(performance.now() - began)).observe(result, {childList: true});
})"""


def seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def first_verdict(page, address):
    page.goto(address)
    page.evaluate(TIMED, FIRST)


def main():
    command = [sys.executable, "-m", "symact", "check", FIRST]
    start = median(seconds(lambda: subprocess.run(command, capture_output=True)) for _ in range(5))
    with served(Path(sys.argv[1])) as address, chromium() as browser:
        firsts = []
        for _ in range(3):
            page = browser.new_page()
            firsts.append(seconds(lambda page=page: first_verdict(page, address)))
            finished(page, "check")
        ratios = []
        check(FIRST)
        for claim in claims("true")[::4]:
            in_page = page.evaluate(TIMED, claim) / 1000
            finished(page, "check")
            ratios.append(in_page / seconds(lambda claim=claim: check(claim)))
    first = median(firsts)
    print(f"first verdict: {first:.1f} s, {first / start:.1f} times the command's {start:.2f} s")
    print(f"later verdicts: a median {median(ratios):.1f} times native, at most {max(ratios):.1f}")


if __name__ == "__main__":
    main()
