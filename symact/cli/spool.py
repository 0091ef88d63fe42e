"""Output that appears whole or not at all, and a progress bar for the wait."""

import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import IO

from symact.errors import SymactError
from symact.files import replacing

# Stands for the decimal mark of a value until the whole input has shown which one it uses.
MARK = "\0"


class Spool:
    def __init__(self, file: IO[str]) -> None:
        self.write, self.mark = file.write, "."


@contextmanager
def spooled(out: str | None) -> Iterator[Spool]:
    """What is written goes to the file `out`, or standard output, once the block has succeeded."""
    _refuse_early(out)
    try:
        with tempfile.TemporaryFile("w+", encoding="utf-8", newline="") as file:
            yield (spool := Spool(file))
            file.seek(0)
            with _destination(out) as target:
                while block := file.read(1 << 20):
                    target.write(block.replace(MARK, spool.mark))
    except BrokenPipeError:
        raise
    except OSError as error:
        raise SymactError(f"cannot write {out or 'the output'}: {error.strerror}") from None


def _refuse_early(out: str | None) -> None:
    """Before the work, not after it."""
    if out is None:
        return
    if out.lower().endswith((".xlsx", ".xls", ".ods")):
        raise SymactError(f"cannot write {out}: the output is text; name a .csv file")
    if os.path.isdir(out or ".") or not os.path.isdir(os.path.dirname(out) or "."):
        raise SymactError(f"cannot write {out}: name a file in a folder that exists")


def _destination(out: str | None) -> AbstractContextManager[IO[str]]:
    if out is None or out == "-":
        return nullcontext(sys.stdout)
    # A device or a pipe must not be replaced by a file.
    if os.path.exists(out) and not os.path.isfile(out):
        return open(out, "w", encoding="utf-8")
    return _replacing(out)


@contextmanager
def _replacing(out: str) -> Iterator[IO[str]]:
    with replacing(out) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        yield file


class Progress:
    """A bar on standard error, if that is a terminal. It is wiped at the end."""

    _WIDTH = 30

    def __init__(self) -> None:
        self._is_on, self._began, self._shown = sys.stderr.isatty(), time.monotonic(), 0

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        self.wipe()

    def wipe(self) -> None:
        if self._shown:
            print("\r" + " " * self._shown, end="\r", file=sys.stderr, flush=True)
        self._shown = 0

    def show(self, rows: int, share: float | None, unit: str = "rows") -> None:
        if not self._is_on:
            return
        words = f"{rows:,} {unit}, {time.monotonic() - self._began:.0f} s"
        if share is not None:
            words = f"[{'#' * int(share * self._WIDTH):-<{self._WIDTH}}] {share:4.0%}  {words}"
        print("\r" + words.ljust(self._shown), end="", file=sys.stderr, flush=True)
        self._shown = max(self._shown, len(words))
