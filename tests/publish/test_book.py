"""The bundled book."""

import os
import re
from pathlib import Path

import pytest
from typesetting import needs_katex, needs_tex, refused_by_katex, typeset

from symact import write_notes
from symact.publish.blocks import Statement
from symact.publish.loading import BOOK_TITLE, bundled, load
from symact.publish.theorems import CHECKED

RELEASED = """interest survival annuities reserves mortality states surplus financing fund
generations contracts lives decrements pensions longevity chains poisson bounds"""


def test_the_chapters_keep_their_names():
    assert set(RELEASED.split()) <= set(bundled())


@pytest.mark.slow
@needs_tex
@needs_katex
def test_the_book(tmp_path):
    chapters = [chapter for path in bundled().values() for chapter in load(path)]
    statements = [b for each in chapters for b in each._blocks if isinstance(b, Statement)]
    assert [b.title for b in statements if b.kind == "Result" and b.mark == CHECKED] == []
    for chapter in chapters:  # none needs another
        write_notes(chapter, tmp_path / "alone.tex")
    for dialect in ("plain", "actuarialsymbol"):
        write_notes(chapters, tmp_path / f"{dialect}.tex", dialect=dialect)
        words = " ".join(typeset(tmp_path / f"{dialect}.tex").split())
        assert "Index of notation" in words
        assert words.count("provided that") <= 60
    (folder := Path(os.environ.get("SYMACT_BOOK", tmp_path))).mkdir(exist_ok=True)  # for the docs
    write_notes(chapters, folder / "book.md", title=BOOK_TITLE)
    found = re.findall(
        r"(?s)```\{math\}\n(.*?)```|\{math\}`(.*?)`", (folder / "book.md").read_text()
    )
    assert len(found) > 300
    assert refused_by_katex(["".join(pair) for pair in found]) == []
