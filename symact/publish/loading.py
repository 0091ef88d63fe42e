"""Chapter files. A chapter is a Python program of the author's own, so loading it runs it."""

import runpy
import sys
import traceback
from pathlib import Path

import symact.errors
from symact.errors import DerivationError, SymactError
from symact.publish.chapter import Chapter

BOOK_TITLE = "Actuarial mathematics, checked line by line"


def bundled() -> dict[str, Path]:
    """The book's files by name. A wheel holds them in the package, and a checkout beside it."""
    package = Path(symact.errors.__file__).parent
    folder = (
        package / "derivations"
        if (package / "derivations").is_dir()
        else package.parent / "derivations"
    )
    return {path.stem.partition("_")[2]: path for path in sorted(folder.glob("[0-9]*_*.py"))}


def chapter_file(name: str) -> Path:
    if Path(name).is_file():
        if Path(name).suffix != ".py":
            raise SymactError(f"{name} is no chapter: a chapter is a Python file, ending in .py")
        return Path(name)
    if name not in bundled():
        raise SymactError(
            f"there is no file {name}; the bundled chapters are {', '.join(bundled())}"
        )
    return bundled()[name]


def load(path: Path) -> list[Chapter]:
    """The chapters that the file makes, in order. It may import its neighbours."""
    sys.path.insert(0, str(path.resolve().parent))
    try:
        names = runpy.run_path(str(path))
    except SyntaxError as error:
        raise SymactError(f"{error.filename}:{error.lineno}: {error.msg}") from None
    except (Exception, SystemExit) as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        kind = "" if isinstance(error, SymactError) else f"{type(error).__name__}: "
        place = f"{path}:{frames[-1].lineno}" if frames else str(path)
        if isinstance(error, DerivationError):
            raise DerivationError(f"{place}: {error.args[0]}", error.verdict) from None
        raise SymactError(f"{place}: {kind}{error}") from None
    finally:
        sys.path.pop(0)
    chapters = list(dict.fromkeys(value for value in names.values() if isinstance(value, Chapter)))
    if not chapters:
        raise SymactError(f'{path} makes no chapter; begin with notes = Chapter("Title")')
    return chapters
