import shutil
import subprocess

import pytest
import sympy
from corpus import claims
from symbols import FORMULAS

from symact import adue, check, latex, n, pretty, x


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("adue(x, n, m=m)", r"\ddot{a}_{x:\overline{n}|}^{(m)}"),
        ("A_term(x, n)", r"A_{\overset{1}{x}:\overline{n}|}"),
        ("Abar(x, moment=2)", r"{}^{2}\bar{A}_{x}"),
        ("q(x, t, defer=u)", r"{}_{u|t}q_{x}"),
        ("e_complete(last(x, y))", r"\mathring{e}_{\overline{xy}}"),
        ("V(whole_life(x, pay=h), t)", r"{}_{t}^{h}V_{x}"),
        ("IAbar(x)", r"(\bar{I}\bar{A})_{x}"),
        ("-d*adue(x) + 1", r"1 - d\,\ddot{a}_{x}"),
    ],
)
def test_international_actuarial_notation(formula, expected):
    assert latex(formula) == expected


@pytest.mark.parametrize(
    ("formula", "expected"),
    [("p(x, t)*mu(x + t)", "ₜp_x μ_{x+t}"), ("abar(x, n)", "ā_{x:n⌉}"), ("1/d^2", "1/d²")],
)
def test_terminal(formula, expected):
    assert pretty(formula) == expected


def test_sympy_and_jupyter_use_the_notation():
    assert sympy.latex(adue(x, n)) == latex(adue(x, n))
    assert latex(adue(x, n)) in (1 - adue(x, n))._repr_latex_()
    assert latex("A(x) == 1 - d*adue(x)") in check("A(x) == 1 - d*adue(x)")._repr_latex_()


def test_a_name_stays_text():
    assert latex(sympy.Symbol(r"a\input{b}%")) == r"\mathit{a\backslash{}input\{b\}\%}"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_everything_compiles(tmp_path):
    lines = [f"${latex(each)}$" for each in FORMULAS + claims("true", "more_true", "more_false")]
    verdicts = ("q(x, s) == s*q(x) given constant_force, s < 1", "adue(x, t) == adue(x, t)")
    lines += [check(claim)._repr_latex_() for claim in verdicts]
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    (tmp_path / "all.tex").write_text("\n\n".join([preamble, *lines, r"\end{document}"]))
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1000:]
