"""A local Sphinx extension that writes the pages under generated/, and the browser page."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import symact
from symact import latex, text
from symact.publish.cache import Builder
from symact.publish.loading import BOOK_TITLE, bundled
from symact.publish.output import style_for, write_sheets
from symact.web.building import build
from symact.web.catalogue import catalogue


def subject_page(name: str) -> str:
    options = ["members", "imported-members", "no-inherited-members"]
    directive = [f".. automodule:: symact.{name}", *(f"   :{option}:" for option in options)]
    return "\n".join([f"# symact.{name}", "", "```{eval-rst}", *directive, "```", ""])


def notation_rows() -> Iterator[str]:
    for examples, meaning in catalogue(symact.__all__):
        formulas = (latex(each).replace("|", r"\vert ").strip() for each in examples)
        cells = [
            "<br>".join(f"`{text(each)}`" for each in examples),
            "<br>".join(f"{{math}}`{formula}`" for formula in formulas),
            meaning.replace("*", r"\*"),
        ]
        yield f"| {' | '.join(cells)} |"


def generate(app: Any) -> None:
    folder = Path(app.srcdir) / "generated"
    folder.mkdir(exist_ok=True)
    head = ["# Notation", "", "| text | notation | meaning |", "| --- | --- | --- |"]
    (folder / "notation.md").write_text("\n".join([*head, *notation_rows(), ""]), encoding="utf-8")
    for name in symact._SUBJECTS:
        (folder / f"{name}.md").write_text(subject_page(name), encoding="utf-8")
    if not os.environ.get("SYMACT_BOOK"):  # otherwise the test of the book has just written it
        write_book(folder)


def write_book(folder: Path) -> None:
    book = Builder(list(bundled().values()), style_for(folder / "book.md", "plain"))
    sheets = [sheet for path in book.paths for sheet in book.kept(path) or book.built(path)]
    write_sheets(sheets, folder / "book.md", title=BOOK_TITLE)


def build_page(app: Any, error: Exception | None) -> None:
    """The browser page, whose copy of KaTeX typesets these pages too."""
    if error is None and app.builder.format == "html":
        build(Path(app.outdir) / "try", symact.__all__)


def setup(app: Any) -> dict[str, Any]:
    app.connect("builder-inited", generate)
    app.connect("build-finished", build_page)
    return {"parallel_read_safe": True}
