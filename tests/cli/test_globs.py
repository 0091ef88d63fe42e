"""Only file arguments are patterns."""

from click.testing import CliRunner

from symact.cli.globs import with_files_expanded
from symact.cli.main import app


def test_a_formula_is_never_a_pattern(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("data.csv", "a.txt", "b.txt"):
        (tmp_path / name).touch()

    def expanded(command, *words):
        return with_files_expanded(app.get_command(None, command), list(words))

    assert expanded("latex", "d*v") == expanded("check", "d*v") == ["d*v"]
    assert expanded("check", "*.txt", "--given", "*.txt") == ["a.txt", "b.txt", "--given", "*.txt"]
    assert expanded("check", "*.tex") == ["*.tex"]


def test_the_command_expands_files_on_windows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("symact.cli.main._EXPANDS_PATTERNS", True)
    (tmp_path / "data.csv").touch()
    (tmp_path / "claims.txt").write_text("d == i*v\n")
    assert CliRunner().invoke(app, ["latex", "d*v"]).output == "d\\,v\n"
    assert "proved" in CliRunner().invoke(app, ["check", "*.txt"]).output
