"""What earlier runs found. A file that is missing, damaged or of another version is passed over."""

import hashlib
import json
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import sympy

from symact.files import replacing

_MOST_FILES = 1000


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()[:32]


def folder() -> Path | None:
    if (named := os.environ.get("SYMACT_CACHE")) is not None:
        return Path(named) if named else None
    usual = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(usual or os.path.expanduser("~/.cache")) / "symact"


@cache
def _version() -> str:
    """Any change to the installed code counts as a new version."""
    root = Path(__file__).parents[3]
    files = (os.path.join(top, name) for top, _, names in os.walk(root) for name in names)
    states = ((name, os.stat(name)) for name in sorted(files) if name.endswith(".py"))
    return digest(repr([sympy.__version__, *((n, s.st_size, s.st_mtime_ns) for n, s in states)]))


class Cache:
    """One file for each document and set of options."""

    def __init__(self, home: Path | None, key: str) -> None:
        self.path = home and home / f"{digest(key)}.notes"

    def load(self) -> dict[str, Any]:
        with suppress(OSError, ValueError):
            seal, _, body = (
                self.path.read_text("utf-8").partition("\n") if self.path else ("", "", "")
            )
            if body and seal == digest(_version() + body):
                return json.loads(body)
        return {}

    def save(self, content: dict[str, Any]) -> None:
        if self.path is None:
            return
        body = json.dumps(content)
        with suppress(OSError):
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with replacing(self.path) as draft:
                draft.write_text(f"{digest(_version() + body)}\n{body}", "utf-8")
            for old in sorted(self.path.parent.glob("*.notes"), key=os.path.getmtime)[
                :-_MOST_FILES
            ]:
                old.unlink()
