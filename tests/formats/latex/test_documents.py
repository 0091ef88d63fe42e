"""`symact check` on documents."""

import json

import pytest
from click.testing import CliRunner
from corpus import PATIENT

from symact.cli.main import app

TRUE, FALSE = r"A_x = 1 - d\ddot a_x", r"A_x = 1 - i\ddot a_x"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(content, *options, name="notes.tex", encoding="utf-8"):
        (tmp_path / name).write_text(content, encoding=encoding)
        return CliRunner().invoke(app, ["check", name, "--timeout", str(PATIENT), *options])

    return run


def found(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def verdicts(result):
    return [(each["line"], each["verdict"]) for each in found(result)]


def test_the_faulty_step_is_found(run):
    notes = r"""\newcommand{\ad}[1][x]{\ddot a_{#1}} \def\be{\begin{align}} \def\ee{\end{align}}
    \be \ad &= E[Y] \label{one} \\
      &= 1 + v p_x \ad[x+1] \\ % = 2
      &= 1 + v p_x
      \\ &\quad + v^2 p_x \ad[x+2], & d &= iv.
    \ee"""
    result = run(notes, "--json")
    assert verdicts(result) == [(2, "unread"), (3, "proved"), (4, "refuted"), (5, "proved")]
    assert result.exit_code == 1
    report = run(notes).stdout
    assert "notes.tex:4: refuted: 1 + v p_x" in report and "counterexample" in report
    assert report.endswith("2 proved, 1 refuted, 0 undecided, 1 unread\n")


@pytest.mark.parametrize(
    "formula",
    [
        r"A_{40} = 0.13",
        r"\mu_x = \frac{1}{100 - x}",
        r"q_y = 2q_x",
        r"Q := A_x + 1",
        r"\bar A_x = 1 - \rho \bar a_x",
        r"P_t = (1 + i)P_{t-1} - R_t",
        r"A_x = v q_x \quad \text{if death is certain}",
        r"{}_tV_x = A_{x+t} - P_x \\ \ddot a_{x+t}",
    ],
)
def test_what_is_no_identity_does_not_fail(run, formula):
    result = run(rf"\[ {formula} \]", "--json")
    assert result.exit_code == 0
    assert {each["verdict"] for each in found(result)} <= {"skipped", "unread"}
    assert found(result)


@pytest.mark.parametrize(
    "formula, assumption",
    [
        (r"{}_tq_x = t\,q_x \qquad (0 \le t \le 1)", "udd"),
        (r"\ddot a_{[x]+2} = 1 + vp_{x+2}\ddot a_{x+3}", "select_period(2)"),
        (r"\bar a_x = \frac{1}{\mu + \delta}", "ConstantForce(mu)"),
    ],
)
def test_a_standard_assumption_is_named(run, formula, assumption):
    assert [each["needs"] for each in found(run(f"${formula}$", "--json"))] == [[assumption]]


def test_assumptions_and_hints(run):
    notes = rf"""$\bar A_x = \frac i\delta A_x$
    % symact: given udd
    For $n > 0$, $\bar A_x = \frac i\delta A_x$.
    ${FALSE}$ % symact: skip
    ${FALSE}$
    % symact: rho = delta
    $\bar A_x = 1 - \rho \bar a_x$ and $\bar A_x = 1 + \rho \bar a_x$"""
    result = found(run(notes, "--json"))
    expected = ["proved", "proved", "skipped", "refuted", "proved", "refuted"]
    assert [each["verdict"] for each in result] == expected
    assert [each.get("needs") for each in result[:2]] == [["udd"], None]
    assert result[3]["suggestion_latex"] == r"A_{x} = 1 - d\,\ddot{a}_{x}"
    assert run("% symact: what").exit_code == 2


@pytest.mark.parametrize(
    "name, content, lines",
    [
        ("a.md", f"It costs $5 or $6: ${TRUE}$\n```\n${FALSE}$\n```\n$$\n{FALSE}\n$$", (1, 6)),
        ("a.md", f"`${FALSE}$` \\({TRUE}\\)\n```{{math}}\n{FALSE}\n```", (1, 3)),
        ("a.rst", f":math:`{TRUE}`\n\n.. math::\n   :label: a\n\n   {FALSE}\n", (1, 6)),
        (
            "a.ipynb",
            json.dumps(
                {"cells": [{"cell_type": "markdown", "source": [f"${TRUE}$\n", f"${FALSE}$"]}]}
            ),
            (1, 2),
        ),
    ],
    ids=["markdown", "myst", "rst", "notebook"],
)
def test_other_kinds_of_document(run, name, content, lines):
    expected = list(zip(lines, ("proved", "refuted"), strict=True))
    assert verdicts(run(content, "--json", name=name)) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(run, encoding):
    assert verdicts(run(f"Prämie\r\n${TRUE}$", "--json", encoding=encoding)) == [(2, "proved")]


def test_includes_and_damage(run, tmp_path):
    (tmp_path / "part.tex").write_text(f"${TRUE}$ \\input{{notes}}")
    notes = r"\input{part} \input{../other} \def\a{\a\a} $\a = 1$ $A_{x = 1$ \[ a = b"
    result = run(notes, "--json")
    first, *rest = found(result)
    assert (first["file"], first["verdict"], result.exit_code) == ("part.tex", "proved", 0)
    reasons = ["includes itself", "outside", "without end", "unbalanced", "not closed"]
    assert all(reason in each["error"] for reason, each in zip(reasons, rest, strict=True))
    assert run(r"\[ a" * 20000).exit_code == 2
    assert run("{", name="a.ipynb").exit_code == 2


@pytest.mark.parametrize(
    "sentence, verdict",
    [
        (r"Under UDD, for $0<t<1$, ${}_tp_x = (p_x)^t$.", "refuted"),
        (r"Under a constant force, for $0<t<1$, ${}_tp_x = (p_x)^t$.", "proved"),
        (r"In general ${}_{t+u}p_x = {}_tp_x\,{}_up_x$.", "refuted"),
        (r"With a constant force of mortality, $A_x = \frac{q_x}{q_x+i}$.", "proved"),
        (r"With a constant force of interest, $A_x = \frac{q_x}{q_x+i}$.", "refuted"),
        (r"If $i=0$ then $\ddot a_x = 1 + e_x$.", "proved"),
        (r"If $i=0$ then $\ddot a_x = e_x - 1$.", "refuted"),
        (r"$\bar a_{x|y} = \bar a_x - \bar a_{xy}$", "refuted"),
    ],
)
def test_the_sentence_says_what_is_assumed(run, sentence, verdict):
    assert verdicts(run(sentence, "--json")) == [(1, verdict)]


def test_expectations_and_dots(run):
    notes = r"""$(2) \ {}_tp_x = \Pr[T_0 > x+t \mid T_0 > x]$
    $\mathrm{Var}[\bar a_{\angl{T_x}}] = ({}^2\bar A_x - (\bar A_x)^2)/\delta$
    $a_{\angl n} = v + v^2 + \cdots + v^{n-1}$
    $P(K_x = k) = {}_{k-1|}q_x$
    $P(s < T_x \le t) = {}_sp_x - {}_tp_x$
    $\ddot a_{\angl n} = 1 + v + v^2 + \dots$ to n terms"""
    expected = [(1, "proved"), (2, "refuted"), (3, "refuted"), (4, "unread")]
    expected += [(5, "proved"), (6, "unread")]
    assert verdicts(run(notes, "--json")) == expected
