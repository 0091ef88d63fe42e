"""Checking files: only what has changed since the last run, and that on all cores."""

import os
import signal
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

from sympy import Basic

from symact.errors import SymactError
from symact.formats.latex.context.entries import Entry
from symact.formats.latex.documents.document import Document, text_of
from symact.formats.latex.judging.link import Link
from symact.formats.latex.report.cache import Cache, digest
from symact.formats.latex.report.findings import Finding, Outcome, restored, stored
from symact.formats.latex.report.linting import entries_of, finding
from symact.formats.latex.report.outcomes import Options, outcome_of

_BATCH = 8  # links that go to a process together; fewer are not worth starting one


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _outcomes(links: list[Link], options: Options) -> list[Outcome]:
    return [outcome_of(link, options) for link in links]


class Workers:
    """Processes that start when they are first needed. If they fail, this one does the work."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)

    def start(self, links: list[Link], options: Options) -> Future[list[Outcome]] | None:
        if self.count < 2 or (self._pool is None and len(links) < _BATCH):
            return None
        with suppress(OSError, NotImplementedError, BrokenProcessPool):
            quiet = (signal.SIGINT, signal.SIG_IGN)
            self._pool = self._pool or ProcessPoolExecutor(self.count, None, signal.signal, quiet)
            return self._pool.submit(_outcomes, links, options)
        return None


class _Batch:
    def __init__(self, links: dict[str, Link], workers: Workers, options: Options) -> None:
        self.links, self.options = links, options
        self.future = workers.start(list(links.values()), options)

    def outcomes(self) -> dict[str, Outcome]:
        with suppress(BrokenProcessPool):
            if self.future is not None:
                return dict(zip(self.links, self.future.result(), strict=True))
        return {key: outcome_of(link, self.options) for key, link in self.links.items()}


class Run:
    """Reads a file at once and starts on its links, so that the next file can be read meanwhile."""

    def __init__(
        self, name: str, kind: str, options: Options, workers: Workers, home: Path | None
    ) -> None:
        self.options, text = options, text_of(name)
        self._cache = Cache(home, repr((os.getcwd(), name, kind, options)))
        earlier, self._digest = self._cache.load(), digest(text)
        self._findings: list[dict[str, Any]] | None = None
        self._entries: list[tuple[Entry, str]] = []
        if earlier.get("text") == self._digest and all(
            _digest_of(path) == d for path, d in earlier["files"].items()
        ):
            self._findings = earlier["findings"]
            return
        self._known = {
            key: Outcome(**each["outcome"])
            for key, each in zip(earlier.get("keys", ()), earlier.get("findings", ()), strict=True)
            if key
        }
        self._batches: dict[str, _Batch] = {}
        document = Document(text, kind, name)
        self._files = {
            path: each if each is None else digest(each)
            for path, each in document.consulted.items()
        }
        self._start(document, workers)

    def _start(self, document: Document, workers: Workers) -> None:
        waiting: dict[str, Link] = {}
        for entry in entries_of(document, self.options):
            key = digest(_spelled(entry.content)) if isinstance(entry.content, Link) else ""
            self._entries.append((entry, key))
            if (
                isinstance(entry.content, Link)
                and key not in self._known
                and key not in self._batches
            ):
                waiting[key] = entry.content
            if len(waiting) == _BATCH:
                self._batches |= dict.fromkeys(waiting, _Batch(waiting, workers, self.options))
                waiting = {}
        self._batches |= (
            dict.fromkeys(waiting, _Batch(waiting, workers, self.options)) if waiting else {}
        )

    def __len__(self) -> int:
        return len(self._findings or self._entries)

    def __iter__(self) -> Iterator[Finding]:
        if self._findings is not None:
            yield from map(restored, self._findings)
            return
        found = []
        for entry, key in self._entries:
            if key and key not in self._known:
                self._known |= self._batches[key].outcomes()
            outcome = self._known[key] if key else outcome_of(entry.content, self.options)
            found.append(finding(entry, outcome))
            yield found[-1]
        keys = [key for _, key in self._entries]
        self._cache.save(
            {
                "text": self._digest,
                "files": self._files,
                "keys": keys,
                "findings": list(map(stored, found)),
            }
        )


def _digest_of(path: str) -> str | None:
    try:
        return digest(text_of(path)) if os.path.isfile(path) else None
    except SymactError:
        return ""


def _spelled(value: Any) -> str:
    """All of a link, in the same words in every run."""
    if isinstance(value, Basic) and value.args:
        return f"{type(value).__name__}{_spelled(value.args)}"
    if isinstance(value, tuple):
        return f"({','.join(map(_spelled, value))})"
    if is_dataclass(value) and not isinstance(value, Basic):
        return _spelled(tuple(getattr(value, each.name) for each in fields(value)))
    return f"{type(value).__name__} {getattr(value, 'name', value)}"
