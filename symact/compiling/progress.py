"""A run on a slow route warns once it is seen to be long, and then shows how far it has come."""

import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from symact.errors import SlowRouteWarning

QUIET_SECONDS, LONG_SECONDS = 2.0, 10.0  # before anything is said; for the whole run


@dataclass
class _Run:
    rows: int
    route: str
    reason: str
    done: int = 0
    start: float = field(default_factory=time.monotonic)
    shown: float | None = None  # when progress last was

    def advance(self, rows: int) -> None:
        self.done, spent = self.done + rows, time.monotonic() - self.start
        whole = spent * self.rows / max(self.done, 1)
        if self.shown is None:
            if spent < QUIET_SECONDS or whole < LONG_SECONDS or self.done >= self.rows:
                return
            words = f"{self.rows:,} rows take {self.route}, for about {whole:.0f} s: {self.reason}"
            warnings.warn(words, SlowRouteWarning, stacklevel=2)
        elif spent - self.shown < (0.5 if _is_terminal() else LONG_SECONDS):
            return
        self.shown = spent
        self.show(f"about {whole - spent:.0f} s left", "\r" if _is_terminal() else "\n")

    def show(self, words: str, end: str) -> None:
        line = f"symact: {self.done:,} of {self.rows:,} rows, {words}"
        print(line.ljust(64 * _is_terminal()), end=end, file=sys.stderr, flush=True)


def _is_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


_run: ContextVar[_Run | None] = ContextVar("run", default=None)


@contextmanager
def watching(rows: int, route: str, reason: str) -> Iterator[None]:
    token = _run.set(run := _Run(rows, route, reason))
    try:
        yield
    finally:
        _run.reset(token)
        if run.shown is not None:
            run.show(f"in {time.monotonic() - run.start:.0f} s", "\n")


def advance(rows: int) -> None:
    if (run := _run.get()) is not None:
        run.advance(rows)
