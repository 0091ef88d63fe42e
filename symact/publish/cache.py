"""Chapters that were checked and set before, kept as plain data.

An entry holds for one version of symact, one style, and the contents of every file that its chapter
read or imported.
"""

import hashlib
import os
import re
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any

from symact import errors
from symact.formats.latex.report.cache import Cache, folder
from symact.notation.named import VOCABULARY, is_built_in
from symact.publish import blocks
from symact.publish.blocks import Sheet
from symact.publish.loading import load
from symact.publish.sheets import Style, can_draw, sheet_of

_PACKAGE = Path(errors.__file__).resolve().parent
_BEYOND_FILES = ("subprocess.", "socket.", "sqlite3.", "os.system", "os.exec", "os.posix_spawn")
_KINDS = {name: kind for name, kind in vars(blocks).items() if is_dataclass(kind)}


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _content(name: str) -> str | None:
    """Of a file, or the list of a folder."""
    with suppress(OSError):
        path = Path(name)
        if path.is_dir():
            return _digest(repr(sorted(set(os.listdir(path)) - {"__pycache__"})).encode())
        return _digest(path.read_bytes()) if path.is_file() else None
    return None


@dataclass
class _Reading:
    """What a chapter has touched."""

    paths: set[str] = field(default_factory=set)
    is_repeatable: bool = True


_READINGS: list[_Reading] = []


def _heard(event: str, arguments: tuple[Any, ...]) -> None:
    if not _READINGS:
        return
    if event.startswith(_BEYOND_FILES):
        _READINGS[-1].is_repeatable = False
    elif event in ("open", "os.listdir", "os.scandir"):
        is_import = "importlib" in sys._getframe(1).f_code.co_filename
        if isinstance(arguments[0], str | bytes | os.PathLike) and not is_import:
            _READINGS[-1].paths.add(os.path.abspath(os.fsdecode(arguments[0])))


@cache
def _listen() -> None:
    sys.addaudithook(_heard)  # it cannot be removed


def _is_installed(name: str) -> bool:
    path, libraries = Path(name).resolve(), sysconfig.get_paths()
    homes = [
        _PACKAGE,
        *(Path(libraries[key]).resolve() for key in ("stdlib", "purelib", "platlib")),
    ]
    is_book = path.parent.name == "derivations"
    return not is_book and any(path.is_relative_to(home) for home in homes)


@contextmanager
def _watching() -> Iterator[_Reading]:
    """The author's modules are dropped afterwards, so that the next chapter reads them too."""
    _listen()
    before = set(sys.modules)
    _READINGS.append(reading := _Reading())
    try:
        yield reading
    finally:
        _READINGS.pop()
        for name in set(sys.modules) - before:
            source = getattr(sys.modules[name], "__file__", None)
            if source and not _is_installed(source):
                reading.paths.add(os.path.abspath(source))
                if source.endswith(".py") and "." not in name and "site-packages" not in source:
                    del sys.modules[name]


def _encoded(value: Any) -> Any:
    if is_dataclass(value):
        return {type(value).__name__: [_encoded(getattr(value, f.name)) for f in fields(value)]}
    return list(map(_encoded, value)) if isinstance(value, tuple | list) else value


def _decoded(value: Any) -> Any:
    if isinstance(value, dict):
        ((name, parts),) = value.items()
        return _KINDS[name](*map(_decoded, parts))  # type: ignore[operator]
    return tuple(map(_decoded, value)) if isinstance(value, list) else value


def _own_words() -> dict[str, Any]:
    return {name: word for name, word in VOCABULARY.items() if not is_built_in(word)}


class Builder:
    """Sets the chapters of some files, in their order."""

    def __init__(self, paths: Sequence[Path], style: Style, cached: bool = True) -> None:
        self.paths, self.style, self.cached = list(paths), style, cached
        self._words: set[str] = set()  # that the chapters so far have added to the language

    def _entry(self, path: Path) -> Cache:
        key = ("chapter", str(path.resolve()), os.getcwd(), self.style, can_draw())
        return Cache(folder() if self.cached else None, repr(key))

    def _mentions(self, path: Path, words: set[str]) -> bool:
        source = path.read_bytes().decode(errors="replace")
        return bool(words & set(re.findall(r"\w+", source)))

    def kept(self, path: Path) -> list[Sheet] | None:
        """A chapter that shares symbols of its own with another one is always run."""
        entry, later = self._entry(path).load(), self.paths[self.paths.index(path) + 1 :]
        if (
            not entry
            or any(_content(name) != content for name, content in entry["files"].items())
            or self._mentions(path, self._words)
            or any(self._mentions(each, set(entry["words"])) for each in later)
        ):
            return None
        return list(_decoded(entry["sheets"]))

    def built(self, path: Path) -> list[Sheet]:
        before, source = _own_words(), _content(str(path))
        is_alone = not self._mentions(path, self._words)
        with _watching() as reading:
            chapters = load(path)
        words = [name for name, word in _own_words().items() if before.get(name) is not word]
        self._words |= set(words)
        files = {name: _content(name) for name in reading.paths if not _is_installed(name)}
        sheets = [sheet_of(chapter, self.style) for chapter in chapters]
        if is_alone and reading.is_repeatable:
            files[os.path.abspath(path)] = source
            self._entry(path).save({"files": files, "words": words, "sheets": _encoded(sheets)})
        return sheets
