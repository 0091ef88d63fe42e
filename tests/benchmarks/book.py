"""The processor time of the book as a PDF: from nothing, and after a change to one chapter.

python tests/benchmarks/book.py [FOLDER] [CHAPTER...]
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from symact.publish.loading import BOOK_TITLE, bundled


def seconds(folder):
    chapters = [str(folder / "book" / path.name) for path in bundled().values()]
    options = ["--title", BOOK_TITLE, "-o", str(folder / "book.pdf")]
    before = sum(os.times()[2:4])
    subprocess.run(
        [sys.executable, "-m", "symact", "notes", *chapters, *options],
        env=os.environ | {"SYMACT_CACHE": str(folder / "cache")},
        check=True,
    )
    return sum(os.times()[2:4]) - before


def measure(folder, changed):
    shutil.rmtree(folder / "cache", ignore_errors=True)
    shutil.copytree(bundled()["interest"].parent, folder / "book", dirs_exist_ok=True)
    first = seconds(folder)
    print(f"first build: {first:.0f} s", flush=True)
    for name in changed or ["reserves", "states"]:
        with (folder / "book" / bundled()[name].name).open("a", encoding="utf-8") as file:
            file.write("# changed\n")
        again = seconds(folder)
        print(f"after a change to {name}: {again:.0f} s, or {again / first:.2f}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(sys.argv[1] if sys.argv[1:] else scratch), sys.argv[2:])
