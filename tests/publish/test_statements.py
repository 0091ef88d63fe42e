"""How results, assumptions and examples are stated."""

import pytest

from symact import Basis, Chapter, Derivation, DerivationError, SymactError, plot, sult, write_notes

STANDARD = Basis(sult, i=0.05)


@pytest.fixture
def shown(tmp_path):
    def written(*chapters):
        write_notes(list(chapters), tmp_path / "notes.md")
        return (tmp_path / "notes.md").read_text(encoding="utf-8")

    return written


def test_a_result_has_a_proof_or_a_mark(shown):
    notes = Chapter("Proofs")
    notes.result("A(x) == 1 - d*adue(x)")
    notes.result("d == i*v", steps=False)
    notes.result("d < i", proof="Since `v < 1`.")
    notes.stated("Means converge.")
    page = shown(notes)
    assert (page.count("*Proof.*"), page.count("Stated without proof")) == (2, 2)
    assert page.count("symact has checked it") == 1
    with pytest.raises(DerivationError):
        notes.stated("Surely", "d == i")


def test_a_standing_assumption_is_stated_once_and_ends_with_its_section(shown):
    notes = Chapter("Uniform deaths")
    notes.section("First")
    notes.assume(given="udd, whole(x)")
    notes.result("Abar(x) == i/delta*A(x)", steps=False)
    notes.text("", "e_complete(x, 1) == 1 - q(x)/2")
    assert "provided that" not in shown(notes)
    assert shown(notes).count("deaths are uniform") == 1
    notes.section("Second")
    with pytest.raises(DerivationError):
        notes.result("Abar(x) == i/delta*A(x)")


def test_a_fragment_says_what_its_chapter_assumes(tmp_path):
    notes = Chapter("Uniform deaths")
    notes.assume(given="udd")
    notes.result("Abar(x) == i/delta*A(x)", label="at-once", steps=False)
    write_notes(notes, tmp_path)
    assert "Here deaths are uniform" in (tmp_path / "at-once.tex").read_text()


def test_a_standing_condition_does_not_widen_a_result(shown):
    notes = Chapter("Any time")
    notes.assume(given="t > -5")
    notes.result(Derivation("Abs(t)").equals("t", "no sign"), proof="Clear.")
    assert r"t \ge 0" in shown(notes)


def test_an_assumption_is_cited_by_its_number(shown):
    rule = Derivation.assume("F(k + 1) == 2*F(k) given function(F)", for_all="k")
    notes = Chapter("Doubling", functions="F")
    notes.assume("It doubles:", rule)
    notes.result(Derivation("F(2)", given="function(F)").use(rule).use(rule))
    page = shown(notes)
    assert (page.count(r"\text{Assumption 1}"), "provided that" in page) == (2, False)


def test_conditions_are_short_and_in_words(shown):
    notes = Chapter("Conditions")
    notes.text("", "Min(t, n) == t given t <= n, t < n, 1 <= t")
    notes.text("", "mu(x) == a + b given extra_force(ConstantForce(a), b), b > 0")
    page = shown(notes)
    assert r"1 \le t < n" in page
    assert r"t \le n" not in page
    assert "a constant force {math}`a`, with {math}`b` added to the force" in page


def test_variables_in_prose_are_mathematics(shown):
    notes = Chapter("Letters")
    notes.text("For n years, or a z-score, in an n-year plan b:", "E(x, n) == v^n*p(x, n)")
    assert "For {math}`n` years, or a z-score, in an {math}`n`-year plan b:" in shown(notes)


def test_an_example_shows_its_working(shown):
    notes = Chapter("Working")
    notes.example("", "adue(40)", ("a", "2*q(40)"), basis=STANDARD, digits=3)
    page = shown(notes)
    assert r"1 + 0.952 + 0.906 + \cdots" in page
    assert r"2 \times 0.000527" in page
    with pytest.raises(SymactError, match="not equal"):
        notes.example("", ("adue(40)", "aimm(40)"), basis=STANDARD)


def test_a_preface_and_an_index(shown):
    preface, notes = Chapter("Preface", numbered=False), Chapter("Annuities")
    preface.text("See [[elsewhere|the next volume]].")
    notes.section("Symbols")
    notes.notation({"E(x, n)": "pure endowment", "adue(x)": "annuity"})
    page = shown(preface, notes)
    assert "## Preface\n\nSee the next volume." in page
    assert "## 1 Annuities" in page
    assert page.index("| annuity | [Section 1.1]") < page.index("| pure endowment |")
    with pytest.raises(SymactError, match="text only"):
        preface.result("d == i*v", steps=False)


def test_both_axes_have_a_label():
    (axes,) = plot(["adue(x)", "aimm(x)"], ("x", 20, 30), STANDARD).axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("$x$", "value")


def test_a_proof_cites_the_assumption_that_it_starts_from(shown):
    first, second = (
        Derivation.assume(f"{each} given function(F, G)") for each in ("G(0) == 1", "F(0) == G(0)")
    )
    notes, found = Chapter("Two", functions="F G"), second.use(first, "the first")
    found._assumed = found._assumed[::-1]  # as a theory orders them
    notes.assume("", first)
    notes.assume("", second)
    notes.result(found)
    assert r"\text{Assumption 2}" in shown(notes)
