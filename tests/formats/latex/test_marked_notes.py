"""Small documents in which a comment gives the verdict on the link of its line."""

import re
from pathlib import Path

import pytest
from corpus import PATIENT

from symact import check_notes
from symact.formats.latex.documents.markup import KINDS

FOLDER = Path(__file__).parent


def cases(folder, *marks):
    paths = sorted(path for path in (FOLDER / folder).iterdir() if path.suffix.lower() in KINDS)
    return [pytest.param(path, id=path.name, marks=marks) for path in paths]


@pytest.mark.parametrize("path", cases("notes") + cases("more_notes", pytest.mark.slow))
def test_each_marked_link_has_its_verdict(path, monkeypatch):
    monkeypatch.setenv("SYMACT_DEBUG", "1")
    text = path.read_text(encoding="utf-8")
    marks = (re.search(r"expect: (\w+)", line) for line in text.split("\n"))
    expected = {(line, mark[1]) for line, mark in enumerate(marks, 1) if mark}
    findings = check_notes(text, KINDS[path.suffix.lower()], timeout=PATIENT)
    lines = {line for line, _ in expected}
    found = {(f.line, f.verdict) for f in findings if f.line in lines or f.verdict == "refuted"}
    assert expected and {pair for pair in found if pair[1] != "skipped"} == expected
