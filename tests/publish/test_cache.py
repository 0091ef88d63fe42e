"""A chapter is checked again when anything that it rests on has changed, and only then."""

import pytest

from symact.formats.latex.report import cache

CHAPTER = """
from pathlib import Path
from rates import RATE
from symact import Chapter
notes = Chapter("{}")
notes.result("d == i*v", Path(__file__).with_name("words.txt").read_text(), steps=False)
notes.example("", "d", at={{"i": RATE}})
"""


@pytest.fixture
def build(command, tmp_path, monkeypatch):
    """Builds two chapters, and says which were checked and what was written."""
    monkeypatch.setenv("SYMACT_CACHE", str(tmp_path / "kept"))
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    (tmp_path / "rates.py").write_text("RATE = 0.25")
    (tmp_path / "words.txt").write_text("Discount")
    for name in ("one", "two"):
        (tmp_path / f"{name}.py").write_text(CHAPTER.format(name))

    def run(*options):
        chapters = tmp_path / "one.py", tmp_path / "two.py"
        status, _, progress = command("notes", *chapters, "-o", tmp_path / "out.md", *options)
        assert status == 0, progress
        checked = [name for name in ("one", "two") if f"checking {name}.py" in progress]
        return checked, (tmp_path / "out.md").read_text()

    return run


def test_only_what_has_changed_is_checked(build, tmp_path):
    _, first = build()
    assert build() == ([], first)
    assert build("--no-cache") == (["one", "two"], first)
    (tmp_path / "two.py").write_text(CHAPTER.format("three"))
    assert build() == (["two"], first.replace("two", "three"))


@pytest.mark.parametrize(
    ("name", "content", "shown"), [("rates.py", "RATE = 1", "= 0.5"), ("words.txt", "New", "New")]
)
def test_what_a_chapter_imports_or_reads_counts(build, tmp_path, name, content, shown):
    build()
    (tmp_path / name).write_text(content)
    checked, page = build()
    assert (checked, page.count(shown)) == (["one", "two"], 2)


@pytest.mark.parametrize(
    "damaged",
    [
        lambda data: data[:-9],
        lambda data: data.replace(b"Discount", b"Miscount"),
        lambda _: b"\xff",
    ],
)
def test_a_damaged_entry_is_ignored(build, damaged):
    _, first = build()
    for entry in cache.folder().iterdir():
        entry.write_bytes(damaged(entry.read_bytes()))
    assert build() == (["one", "two"], first)


def test_a_new_version_checks_everything(build, monkeypatch):
    build()
    monkeypatch.setattr(cache, "_version", lambda: "next")
    assert build()[0] == ["one", "two"]


def test_a_cache_that_cannot_be_written_does_no_harm(build, tmp_path):
    (tmp_path / "kept").write_text("a file in the way")
    assert build()[0] == build()[0] == ["one", "two"]


def test_chapters_that_share_a_symbol_are_always_run(build, tmp_path):
    symbol = "class doubled(Quantity):\n    definition = staticmethod(lambda x: 2 * x)\n"
    (tmp_path / "one.py").write_text(
        f"{CHAPTER.format('one')}from symact import Quantity\n{symbol}"
    )
    (tmp_path / "two.py").write_text(CHAPTER.format("two") + 'notes.text("", "doubled(x) == 2*x")')
    assert build()[0] == build()[0] == ["one", "two"]
