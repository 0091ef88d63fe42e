"""Building the page: its own files, what npm serves, and the Python code as bytecode."""

import hashlib
import json
import shutil
import subprocess
import tempfile
import zipfile
from collections.abc import Iterator
from importlib import import_module, metadata
from pathlib import Path

from symact.errors import MissingToolError, SymactError
from symact.files import replacing
from symact.syntax.latex import latex
from symact.syntax.text import text
from symact.web.catalogue import catalogue

BUILD_SECONDS = 600  # for each program that the build runs

_HERE = Path(__file__).parent
_FROM_NPM = ("pyodide@314.0.8", "katex@0.16.22")
_RUNTIME = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json")
_LIBRARIES = {
    "sympy": "sympy",
    "mpmath": "mpmath",
    "lark": "lark",
    "markdown-it-py": "markdown_it",
    "mdurl": "mdurl",
}
_LEFT_OUT = {"tests", "benchmarks", "__pycache__", "static", "derivations"}


def _run(*command: str | Path, inside: Path) -> None:
    if (program := shutil.which(command[0])) is None:
        raise MissingToolError(f"building the page needs {command[0]}, which comes with Node.js")
    try:
        done = subprocess.run(
            [program, *command[1:]],
            cwd=inside,
            capture_output=True,
            text=True,
            timeout=BUILD_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise SymactError(f"{command[0]} did not end within {BUILD_SECONDS} s") from None
    if done.returncode:
        raise SymactError(f"{command[0]} failed:\n{done.stderr.strip()[-1500:]}")


def _sources(package: str) -> Iterator[tuple[str, bytes]]:
    root = Path(str(import_module(package).__file__)).parent
    for path in sorted(root.rglob("*")):
        inner = path.relative_to(root.parent)
        if path.is_file() and _LEFT_OUT.isdisjoint(inner.parts):
            yield inner.as_posix(), path.read_bytes()


def _library_files() -> Iterator[tuple[str, bytes]]:
    """The libraries as they are installed here, with their licences."""
    for distribution, package in _LIBRARIES.items():
        yield from _sources(package)
        for file in metadata.files(distribution) or ():
            if file.name.upper().startswith("LICEN"):
                yield f"licences/{distribution}/{file.name}", file.read_binary()


def _archive(files: Iterator[tuple[str, bytes]], target: Path) -> Path:
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in files:
            archive.writestr(zipfile.ZipInfo(name), content)  # with no date, so that it repeats
    return target


def _compile(sources: dict[str, Path], work: Path, out: Path) -> None:
    """Bytecode is particular to a version of Python, so Pyodide itself makes it."""
    stamp = out / "compiled.json"
    try:
        known = dict(json.loads(stamp.read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        known = {}
    digests = {
        name: hashlib.sha256(_FROM_NPM[0].encode() + path.read_bytes()).hexdigest()
        for name, path in sources.items()
    }
    stale = [
        name for name in sources if known.get(name) != digests[name] or not (out / name).exists()
    ]
    if stale:
        shutil.copy(_HERE / "compile.mjs", work)
        _run(
            "node",
            "compile.mjs",
            *(p for name in stale for p in (sources[name], name)),
            inside=work,
        )
    for name in stale:
        _copy(work / name, out / name)
    with replacing(stamp) as draft:
        draft.write_text(json.dumps(digests), encoding="utf-8")


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with replacing(target) as draft:
        shutil.copyfile(source, draft)


def _symbols(names: list[str]) -> str:
    rows = (
        {"text": text(each), "latex": latex(each), "meaning": meaning.replace("`", "")}
        for examples, meaning in catalogue(names)
        for each in examples[-1:]
    )
    return json.dumps(list(rows))


def build(out: Path, names: list[str]) -> None:
    """Write the page into a folder that is empty, or holds an earlier build."""
    if out.exists() and any(out.iterdir()) and not (out / "worker.js").exists():
        raise SymactError(f"{out} holds other files; choose an empty folder")
    for path in sorted((_HERE / "static").iterdir(), key=lambda path: path.name != "worker.js"):
        _copy(path, out / path.name)
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        _run("npm", "install", "--ignore-scripts", "--prefix", work, *_FROM_NPM, inside=work)
        pyodide, katex = work / "node_modules/pyodide", work / "node_modules/katex"
        for name in _RUNTIME:
            _copy(pyodide / name, out / "pyodide" / name)
        for path in (*katex.glob("dist/katex.min.*s"), *katex.glob("dist/fonts/*.woff2")):
            _copy(path, out / "katex" / path.relative_to(katex / "dist"))
        _copy(katex / "LICENSE", out / "katex/LICENSE")
        sources = {
            "python.zip": pyodide / "python_stdlib.zip",
            "libraries.zip": _archive(_library_files(), work / "libraries.source"),
            "symact.zip": _archive(_sources("symact"), work / "symact.source"),
        }
        _compile(sources, work, out)
    with replacing(out / "symbols.json") as draft:
        draft.write_text(_symbols(names), encoding="utf-8")
