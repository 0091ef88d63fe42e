"""Publishing. Everything is built in a scratch folder, and moved into place only when whole."""

import base64
import os
import re
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from symact.errors import LimitError, MissingToolError, SymactError
from symact.files import replacing
from symact.limits import TEX_SECONDS
from symact.notation.fields import with_checked_call
from symact.publish.blocks import Block, Heading, Picture, Sheet, Statement
from symact.publish.chapter import Chapter
from symact.publish.markdown import MarkdownWriter
from symact.publish.numbering import Numbering, figures
from symact.publish.sheets import Style, sheet_of
from symact.publish.tex import BANNER, TexWriter
from symact.syntax.latex import printer_for

INSTALL_TEX = (
    "install TeX Live, MacTeX or MiKTeX with latexmk (on Debian or Ubuntu: "
    "apt install latexmk lmodern texlive-latex-extra texlive-science)"
)


@with_checked_call
def write_notes(
    chapters: Any,
    out: str | os.PathLike[str],
    *,
    dialect: str = "plain",
    solutions: bool = True,
    title: str | None = None,
) -> list[Path]:
    """Write chapters to `out`, and return the files written.

    `out` ends in .pdf, .tex or .md, or is a folder for LaTeX fragments. One chapter makes a
    handout; several, or a `title`, make a book.

    >>> import tempfile
    >>> notes = Chapter("Interest")
    >>> _ = notes.result("d == i*v", label="discount")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in write_notes(notes, folder)]
    ['chapter-1.tex', 'discount.tex', 'preamble.tex']
    """
    chapters = [chapters] if isinstance(chapters, Chapter) else list(dict.fromkeys(chapters))
    if not chapters or not all(isinstance(chapter, Chapter) for chapter in chapters):
        raise SymactError("write_notes takes a Chapter, or a list of them")
    style = style_for(out, dialect)
    sheets = [sheet_of(chapter, style) for chapter in chapters]
    return write_sheets(sheets, out, dialect, solutions, title)


def style_for(out: str | os.PathLike[str], dialect: str) -> Style:
    return Style(dialect, "svg" if kind_of(out, dialect) == ".md" else "pdf")


def write_sheets(
    sheets: Sequence[Sheet],
    out: str | os.PathLike[str],
    dialect: str = "plain",
    solutions: bool = True,
    title: str | None = None,
) -> list[Path]:
    target, kind = Path(out), kind_of(out, dialect)
    title = "Lecture notes" if title is None and len(sheets) > 1 else title
    numbering = Numbering(sheets, is_book=title is not None)
    options = numbering, printer_for(dialect), solutions
    try:
        with tempfile.TemporaryDirectory() as scratch:
            work = Path(scratch)
            if kind == "fragments":
                _pictures(sheets, numbering, work, "pdf")
                writer = TexWriter(*options, _as_typed(target), ("section", "subsection"))
                _fragments(sheets, writer, work)
                return _moved(work, target)
            name = re.sub(r"[^A-Za-z0-9-]+", "-", target.stem) + "-figures/"
            _pictures(sheets, numbering, work / name, style_for(out, dialect).pictures)
            kind_of_writer = MarkdownWriter if kind == ".md" else TexWriter
            text = kind_of_writer(*options, name).document(sheets, title)
            if kind == ".pdf":
                return _as_pdf(text, work, target)
            (work / target.name).write_text(text, encoding="utf-8")
            return _moved(work, target.parent)
    except OSError as error:
        raise SymactError(f"cannot write {out}: {error.strerror}") from None


def kind_of(out: str | os.PathLike[str], dialect: str) -> str:
    printer_for(dialect)
    suffix, is_folder = (
        Path(out).suffix.lower(),
        Path(out).is_dir() or str(out).endswith(("/", os.sep)),
    )
    if is_folder or not suffix:
        return "fragments"
    if suffix not in (".pdf", ".tex", ".md"):
        raise SymactError(
            f"cannot write {out}: expected a name ending in .pdf, .tex or .md, or a folder"
        )
    if suffix == ".md" and dialect != "plain":
        raise SymactError(
            "Markdown takes the plain dialect only, since browsers load no LaTeX package"
        )
    return suffix


def _as_typed(folder: Path) -> str:
    """Fragments are input from the folder that holds theirs."""
    name = folder.resolve().name
    return f"{name}/" if re.fullmatch(r"[\w .-]+", name) else ""


def _pictures(sheets: Sequence[Sheet], numbering: Numbering, folder: Path, suffix: str) -> None:
    if any(figure.shown == Picture() for figure in figures(sheets)):
        warnings.warn(
            'the figures are left out: install the extra "plot" to draw them', stacklevel=4
        )
    for figure in (figure for figure in figures(sheets) if figure.shown.file):
        folder.mkdir(exist_ok=True)
        path = folder / f"{numbering.of(figure).key}.{suffix}"
        path.write_bytes(base64.b64decode(figure.shown.file))


def _alone(block: Block, writer: TexWriter) -> str:
    """Out of its chapter, a result must say what the chapter assumes."""
    standing = block.standing if isinstance(block, Statement) else ()
    return "\n\n".join([writer.block(block), *([writer.prose(standing)] if standing else [])])


def _fragments(sheets: Sequence[Sheet], writer: TexWriter, work: Path) -> None:
    """A file for each chapter, one for each part with a label, and what the preamble needs."""
    files = [(writer.numbering.of(sheet).key, writer.chapter(sheet)) for sheet in sheets]
    parts = (block for sheet in sheets for block in sheet.blocks if not isinstance(block, Heading))
    files += [(block.label, _alone(block, writer) + "\n") for block in parts if block.label]
    files += [("notation.index", index)] if (index := writer.index(sheets, "section")) else []
    if any(name.lower() == "preamble" for name, _ in files):
        raise SymactError("the label 'preamble' is taken by the file preamble.tex")
    for name, text in [*files, ("preamble", writer.preamble(within="section"))]:
        (work / f"{name}.tex").write_text(f"{BANNER}\n{text}", encoding="utf-8")


def _is_foreign(path: Path) -> bool:
    """Whether this is a LaTeX file that symact did not write."""
    if path.suffix != ".tex" or not path.is_file():
        return False
    with path.open("rb") as file:
        return path.stat().st_size > 0 and not file.readline().startswith(BANNER.encode())


def _moved(work: Path, folder: Path) -> list[Path]:
    """Copy beside each target first, so that a full disk spoils nothing and each move is atomic."""
    sources = sorted(path for path in work.rglob("*") if path.is_file())
    targets = [folder / source.relative_to(work) for source in sources]
    for target in targets:
        if target.is_dir() or _is_foreign(target):
            raise SymactError(
                f"{target} exists and is not symact's; move it, or choose another name"
            )
    with ExitStack() as drafts:
        for source, target in zip(sources, targets, strict=True):
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, drafts.enter_context(replacing(target)))
    return targets


def _as_pdf(text: str, work: Path, target: Path) -> list[Path]:
    with tempfile.TemporaryDirectory() as scratch:
        build = shutil.copytree(work, Path(scratch) / "build")
        (build / "notes.tex").write_text(text, encoding="utf-8")
        try:
            _typeset(build)
        except MissingToolError as error:
            source = target.with_suffix(".tex")
            source = source.with_stem(f"{source.stem}-symact") if _is_foreign(source) else source
            (work / source.name).write_text(text, encoding="utf-8")
            _moved(work, target.parent)
            raise MissingToolError(
                f"{error}, so only {source} is written; for a PDF, {INSTALL_TEX}"
            ) from None
        (ready := Path(scratch) / "ready").mkdir()
        (build / "notes.pdf").replace(ready / target.name)
        return _moved(ready, target.parent)


def _typeset(folder: Path) -> None:
    for tool in ("latexmk", "pdflatex"):
        if not shutil.which(tool):
            raise MissingToolError(f"{tool} is not installed")
    options = ["-norc", "-pdf", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape"]
    try:
        done = subprocess.run(
            [str(shutil.which("latexmk")), *options, "notes.tex"],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=TEX_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise LimitError(f"TeX did not finish within {TEX_SECONDS} s") from None
    log = (done.stdout + done.stderr).decode(errors="replace")
    if missing := re.search(r"File `(\S+\.(?:sty|cls))' not found", log):
        raise MissingToolError(f"TeX lacks {missing[1]}")
    if strange := re.search(r"Unicode character (.*?\(U\+\w+\))", log):
        raise SymactError(
            f"pdfLaTeX cannot set the character {strange[1]}; write a .tex and use LuaLaTeX"
        )
    if done.returncode:
        first = re.search(r"^!.*(?:\n.*){0,3}", log, re.MULTILINE)
        raise SymactError(f"TeX failed:\n{first[0] if first else log[-500:]}")
