"""Living with the check: the cache, the processes, the page, the patch and the annotations."""

import json
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest

from symact.formats.latex.report import cache, runs

TRUE, FALSE = r"A_x = 1 - d\ddot a_x", r"A_x = 1 - i\ddot a_x"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SYMACT_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def judged(monkeypatch):
    """The links that are judged in this process."""
    found, outcome_of = [], runs.outcome_of
    monkeypatch.setattr(runs, "outcome_of", lambda *a: found.append(a[0]) or outcome_of(*a))
    return found


def verdicts(command, *arguments):
    return [
        json.loads(each)["verdict"]
        for each in command("check", "--json", *arguments)[1].splitlines()
    ]


def test_only_what_changed_is_checked_again(command, judged, monkeypatch):
    Path("a.tex").write_text(r"$d = iv$ \input{b}")
    assert verdicts(command, "a.tex") == ["proved", "unread"]
    Path("b.tex").write_text("$p_x = 1 - q_x$")
    judged.clear()
    assert (verdicts(command, "a.tex"), len(judged)) == (["proved", "proved"], 1)
    assert (verdicts(command, "a.tex"), len(judged)) == (["proved", "proved"], 1)
    Path("b.tex").write_text("$p_x = 1 + q_x$")
    assert (verdicts(command, "a.tex"), len(judged)) == (["proved", "refuted"], 2)
    (kept,) = Path("cache").iterdir()
    kept.write_text(kept.read_text().replace("refuted", "proved"))
    assert (verdicts(command, "a.tex"), len(judged)) == (["proved", "refuted"], 4)
    monkeypatch.setattr(cache, "_version", lambda: "another")
    assert (verdicts(command, "a.tex"), len(judged)) == (["proved", "refuted"], 6)
    assert (verdicts(command, "a.tex", "--no-cache"), len(judged)) == (["proved", "refuted"], 8)


def test_the_prose_is_part_of_what_is_kept(command):
    for words, verdict in (("With a constant force,", "proved"), ("In general,", "refuted")):
        Path("a.md").write_text(rf"{words} $A_x = \frac{{q_x}}{{q_x + i}}$.")
        assert verdicts(command, "a.md") == [verdict]


def test_a_cache_that_cannot_be_written_is_no_error(command):
    Path("cache").write_text("a file")
    Path("a.md").write_text("$d = iv$")
    assert verdicts(command, "a.md") == ["proved"]


def test_processes_keep_the_order():
    Path("a.md").write_text(
        "\n\n".join(rf"${n} \cdot 1.5 = {n * 1.5 + n % 2}$" for n in range(1, 21))
    )
    line = [sys.executable, "-m", "symact", "check", "a.md", "--json", "--jobs", "2"]
    out = subprocess.run(line, capture_output=True, text=True, check=False).stdout
    assert [json.loads(each)["verdict"] for each in out.splitlines()] == ["refuted", "proved"] * 10


def test_markup_stays_text_in_the_page(command):
    attack = "<script>alert(1)</script><img src=x>"
    Path("<i>.md" if sys.platform != "win32" else "i.md").write_text(
        rf"{attack} ${FALSE}$ and $\frac{{\text{{{attack}}}}}{{2}} = A_x$"
    )
    assert command("check", *map(str, Path().glob("*.md")), "--report", "out.html")[0] == 1
    tags, words, parser = set(), [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), words.append
    parser.feed(Path("out.html").read_text(encoding="utf-8"))
    assert "math" in tags and not tags & {"script", "img", "i", "link"}
    assert all(
        each in "".join(words) for each in (attack, "1 of 2 links", "Repair", "counterexample")
    )


def test_the_patch_changes_the_faulty_side_alone(command):
    lines = ["Prämie", rf"$v = 1 - d$, ${FALSE}$", r"$p_x$ = 1 + $q_x$", r"$2 \times 0.36 = 0.27$"]
    Path("a.md").write_bytes("\r\n".join(lines).encode())
    status, out, _ = command("check", "a.md", "--diff")
    added = [line[1:].rstrip("\r") for line in out.split("\n")[2:] if line.startswith("+")]
    assert status == 1 and out.startswith("--- a/a.md\n+++ b/a.md\n") and " Prämie\r\n" in out
    assert added == [
        r"$v = 1 - d$, $A_x = 1 - d\,\ddot{a}_{x}$",
        r"$p_x$ = $1 - q_{x}$",
        r"$2 \times 0.36 = 0.72$",
    ]


def test_annotations_and_causes(command):
    Path("a,b.md").write_text(f"${TRUE}$\n\n${FALSE}$ and $A_x = E[Z]$")
    first, last = command("check", "a,b.md", "--github")[1].splitlines()
    assert first.startswith(f"::error file=a%2Cb.md,line=3,title=symact%3A refuted::{FALSE}%0A")
    assert last == "1 proved, 1 refuted, 0 undecided, 1 unread"
    assert "1 unread for a symbol with no standard meaning" in command("check", "a,b.md")[1]


@pytest.mark.parametrize(
    "options", [("--diff", "--json"), ("--report", "a.md"), ("d == i", "--diff")]
)
def test_options_that_do_not_fit_are_refused(command, options):
    Path("a.md").write_text("$d = iv$")
    assert command("check", "a.md", *options)[0] == 2
    assert Path("a.md").read_text() == "$d = iv$"


def test_a_text_is_checked_without_arrays_or_processes():
    code = r"""import sys
sys.modules.update(dict.fromkeys(["numpy", "scipy", "click", "multiprocessing"]))
from symact import check_notes
text = r"Given $i = 0.25$ and $A_{50} = 0.4$, we get $\ddot a_{50} = 3$. "
text += r"Also $q_x^{(1)} + q_x^{(2)} = q_x^{(\tau)}$"
sys.exit([each.verdict for each in check_notes(text)] != ["skipped", "proved", "proved"])"""
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
