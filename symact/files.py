"""Files that are replaced whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def replacing(target: str | os.PathLike[str]) -> Iterator[Path]:
    """An empty draft beside `target`, which takes its place once the block has succeeded.

    A link is followed, and the permissions of an existing file are kept.
    """
    path = Path(os.path.realpath(target))
    draft = path.with_name(f".{path.name}.{os.getpid()}.partial")
    draft.touch(exist_ok=False)
    try:
        with suppress(FileNotFoundError):  # before the writing, so that a private file stays so
            draft.chmod(path.stat().st_mode & 0o777 | 0o200)
        yield draft
        with suppress(FileNotFoundError):
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
