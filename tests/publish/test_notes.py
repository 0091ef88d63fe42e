"""Chapters, and what `symact notes` makes of them."""

import html
import io
import re
import unicodedata

import pytest
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace
from typesetting import needs_tex, typeset

from symact import (
    Basis,
    Chapter,
    Derivation,
    DerivationError,
    SymactError,
    adue,
    evaluate,
    plot,
    sult,
    write_notes,
)

STANDARD = Basis(sult, i=0.05)
HANDOUT = """
from symact import Basis, Chapter, Derivation, sult
notes = Chapter("Whole life")
duality = notes.result(Derivation("A(x)").unfold().equals("1 - d*adue(x)"), label="duality")
notes.example("By [[duality]]:", duality, basis=Basis(sult, i=0.05), at={"x": 40})
notes.exercise("Show", Derivation("A(x + 1)").use(duality).equals("1 - i*v*adue(x + 1)", "hidden"))
notes.figure("A curve.", "A(x)", ("x", 20, 90), Basis(sult, i=0.05), label="curve")
"""
AWKWARD = r"5% & a_b #1 $2 \input{x} <b> ~ ^ *star* [a](b) {{c}} a--b Émile Dvořák Straße"


@pytest.fixture
def handout(tmp_path):
    (tmp_path / "handout.py").write_text(HANDOUT)
    return tmp_path / "handout.py"


def html_of(folder, extensions=("myst_parser",)):
    warnings, settings = io.StringIO(), {"extensions": list(extensions), "smartquotes": False}
    with docutils_namespace():
        Sphinx(
            folder, None, folder / "html", folder / "trees", "html", settings, None, warnings
        ).build()
    return (folder / "html" / "index.html").read_text(), warnings.getvalue()


def test_the_command_writes_checked_numbers_and_references(command, handout):
    status, _, progress = command("notes", handout, "-o", out := handout.with_suffix(".md"))
    assert (status, "[1/1] checking handout.py" in progress) == (0, True)
    written = out.read_text()
    assert r"1 - 0.0476190 \times 18.4578 = 0.121059" in written
    assert "[Result 1](#symact-duality)" in written
    assert r"\text{(by }\text{Result 1}" in written
    assert "hidden" in written
    assert (out.parent / "handout-figures" / "curve.svg").exists()
    command("notes", handout, "-o", out, "--no-solutions")
    assert "hidden" not in out.read_text()


@needs_tex
def test_a_pdf(command, handout):
    assert command("notes", handout, "-o", handout.parent / "my notes.pdf")[0] == 0
    assert {path.name for path in handout.parent.iterdir()} == {"handout.py", "my notes.pdf"}
    assert (handout.parent / "my notes.pdf").read_bytes().startswith(b"%PDF")


@needs_tex
@pytest.mark.parametrize("kind", ["article", "amsart", "book"])
def test_fragments_go_into_existing_notes(command, handout, kind):
    assert command("notes", handout, "-o", handout.parent / "parts")[0] == 0
    host = rf"\documentclass{{{kind}}}\input{{parts/preamble}}"
    host += r"\begin{document}\input{parts/chapter-1}\end{document}"
    (handout.parent / "mine.tex").write_text(host)
    assert "0.121059" in typeset(handout.parent / "mine.tex")
    assert "symactResult" in (handout.parent / "parts" / "duality.tex").read_text()


def test_without_tex_the_source_is_written_and_nothing_is_lost(command, handout, monkeypatch):
    monkeypatch.setenv("PATH", "")
    handout.with_suffix(".tex").write_text("my own notes")
    status, _, err = command("notes", handout, "-o", handout.with_suffix(".pdf"))
    assert (status, "apt install latexmk" in err) == (2, True)
    assert r"\end{document}" in (handout.parent / "handout-symact.tex").read_text()
    assert command("notes", handout, "-o", handout.with_suffix(".tex"))[0] == 2
    assert handout.with_suffix(".tex").read_text() == "my own notes"


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        (
            'notes.result("A(x) == 1 - i*adue(x)")',
            1,
            r"(?s)handout.py:8: the claim is wrong.*counterexample",
        ),
        ('notes.text("Clearly `A(x) == 1 - i*adue(x)`.")', 1, "handout.py:8: the claim is wrong"),
        ('notes.text("Clearly `v == 1 + i`.")', 1, "handout.py:8: the claim is wrong"),
        ('notes.text("And `A(x) + d*adue(x) == 2`.")', 1, "handout.py:8: the claim is wrong"),
        ('notes.text("See [[nothing]].")', 2, "refers to no label"),
        ('notes.section("Again", label="duality")', 2, "used twice"),
        ('notes.example("", "adue(x)")', 2, "handout.py:8: no value is given for x"),
        ("notes.txt()", 2, "handout.py:8: AttributeError"),
        ("notes.text(", 2, "handout.py:8: "),
    ],
)
def test_nothing_is_published_if_a_step_fails(command, handout, line, status, message):
    handout.write_text(HANDOUT + line)
    (out := handout.with_suffix(".md")).write_text("last year")
    found, _, err = command("notes", handout, "-o", out)
    assert found == status
    assert re.search(message, err)
    assert (out.read_text(), len(list(out.parent.iterdir()))) == ("last year", 2)


def test_an_example_keeps_to_the_conditions_of_its_result():
    notes = Chapter("Reserves")
    paid_up = notes.result("V(whole_life(x, pay=h), t) == A(x + t) given t >= h")
    with pytest.raises(SymactError, match="break the condition"):
        notes.example("", paid_up, basis=STANDARD, at={"x": 40, "h": 20, "t": 5})
    uniform = notes.result("Abar(x) == i/delta*A(x) given udd")
    with pytest.raises(SymactError, match="not equal on this basis"):
        notes.example("", uniform, basis=STANDARD, at={"x": 40})
    with pytest.raises(DerivationError):
        notes.exercise("Show that", "d == i")


def test_working_and_premises_are_shown_in_full(tmp_path):
    notes = Chapter("Working")
    notes.example("Let `q(x) == 0.01` and `i == 0.05`.", "a - b*c", at={"a": 1, "b": -2, "c": -3})
    notes.table("Rates.", ["d"], ("x", [40]), at={"i": 0.1})
    early = Derivation.assume("F(t) == t given function(F), t <= 1", for_all="t")
    notes.result(Derivation("F(1/2)", given="function(F)").use(early))
    (written,) = (path.read_text() for path in write_notes(notes, tmp_path / "notes.md"))
    assert r"= 1 - (-2)\,(-3) = -5" in written
    assert "| {math}`d` |" in written
    assert r"for all {math}`t` (where {math}`t \le 1`)" in written


def awkward_chapter():
    notes = Chapter(AWKWARD, author=AWKWARD)
    notes.section(AWKWARD)
    notes.text(f"{AWKWARD}\n\n# no heading\n\n1. no list\n\n% no comment\n\n(target)=\n\n---")
    notes.result(
        Derivation("d").equals("i*v", AWKWARD).equals("1 - v"), AWKWARD, title="] " + AWKWARD
    )
    notes.table(AWKWARD, {"a|b": ["[c] & d"], "`x`": [1.5]})
    return notes


@needs_tex
def test_text_stays_text_in_latex(tmp_path):
    write_notes(awkward_chapter(), tmp_path / "notes.tex")
    shown = unicodedata.normalize("NFC", typeset(tmp_path / "notes.tex"))
    assert "".join(shown.split()).count("".join(AWKWARD.split())) == 8


def test_text_stays_text_in_markdown(tmp_path):
    write_notes(awkward_chapter(), tmp_path / "index.md")
    page, warnings = html_of(tmp_path)
    body = page[page.index('role="main"') : page.index("sphinxsidebar")]
    shown = html.unescape(re.sub("<[^>]*>", "", body))
    assert (shown.count(AWKWARD), warnings) == (7, "")
    for words in (
        "# no heading",
        "1. no list",
        "% no comment",
        "(target)=",
        "---",
        "a|b",
        "[c] & d",
    ):
        assert words in shown


@needs_tex
@pytest.mark.parametrize("dialect", ["plain", "actuarialsymbol"])
def test_long_equations_break_inside_the_margin(tmp_path, dialect):
    notes = Chapter("Long")
    terms = " + ".join(f"v^{k}*p(x, {k})" for k in range(1, 25))
    notes.result(f"aimm(x, 24) == {terms}", steps=False)
    notes.result(f"({terms})/adue(x) == aimm(x, 24)/adue(x)", steps=False)
    notes.result(f"A(x)^2/aimm(x, 24)^2 == (A(x)/({terms}))^2", steps=False)
    notes.result("V(endowment(x, n, pay=h), t) == V_retro(endowment(x, n, pay=h), t)", steps=True)
    notes.example("https://example.org/" + "long" * 40, terms, basis=STANDARD, at={"x": 40})
    notes.table("Every age.", ["lx(x)", "adue(x)"], ("x", range(20, 111)), STANDARD)
    write_notes(notes, tmp_path / "long.tex", dialect=dialect)
    assert typeset(tmp_path / "long.tex")


def test_a_plot_shows_the_values_in_notation():
    (axes,) = plot(
        "adue(x, n)", ("n", 0, 30), {"low": Basis(sult, 0.02), "$5": STANDARD}, at={"x": 40}
    ).axes
    assert [len(line.get_xdata()) for line in axes.lines] == [31, 31]
    assert axes.lines[1].get_ydata()[20] == pytest.approx(evaluate(adue(40, 20), STANDARD))
    assert axes.get_ylabel() == r"$\ddot{a}_{40{:}\overline{n}|}$"
    assert [label.get_text() for label in axes.get_legend().get_texts()] == ["low", r"\$5"]


PAGE = """Title
=====

Here :symact:`adue(x)` stands.

.. symact-claim::

   A(x) == 1 - d*adue(x)

.. symact-derivation::
   :given: udd

   Abar(x)
   = i/delta*A(x)  # uniform deaths

.. symact-claim::

   IA(x) == 1
"""


def test_the_sphinx_extension_shows_only_what_is_proved(tmp_path):
    (tmp_path / "index.rst").write_text(PAGE)
    page, warnings = html_of(tmp_path, ["symact.sphinx"])
    assert r"1 - d\,\ddot{a}_{x}" in page
    assert "uniform deaths" in page
    assert "(IA)" not in page
    assert "index.rst:16: ERROR: symact: the claim is wrong" in warnings
