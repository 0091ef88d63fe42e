import pytest
import sympy
from corpus import claims
from symbols import FORMULAS
from typesetting import needs_katex, needs_tex, refused_by_katex, typeset

from symact import Derivation, adue, check, latex, n, pretty, x


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("adue(x, n, m=m)", r"\ddot{a}_{x:\overline{n\vphantom{t}\,}\!|}^{(m)}"),
        (
            "A_term(x, n)",
            r"A_{\vphantom{\overline{t}}\smash{\overset{1}{x}:\overline{n\vphantom{t}\,}\!|}}",
        ),
        ("Abar(x, moment=2)", r"{}^{2}\bar{A}_{x}"),
        ("q(x, t, defer=u)", r"{}_{u|t}q_{x}"),
        ("e_complete(last(x, y))", r"\mathring{e}_{\overline{xy}}"),
        ("V(whole_life(x, pay=h), t)", r"{}_{t}^{h}V_{x}"),
        ("Sum(v^k, (k, 0, oo))", r"\sum_{k=0}^{\infty} v^{k}"),
        ("i/delta*A(x)", r"\frac{i}{\delta}\,A_{x}"),
        ("IAbar(x)", r"(\bar{I}\bar{A})_{x}"),
        ("-d*adue(x) + 1", r"1 - d\,\ddot{a}_{x}"),
    ],
)
def test_international_actuarial_notation(formula, expected):
    assert latex(formula) == expected


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("p(x, t)*mu(x + t)", "ₜp_x μ_{x+t}"),
        ("abar(x, n)", "ā_{x:n⌉}"),
        ("1/d^2", "1/d²"),
        ("2*3^n", "2·3ⁿ"),
        ("adue(joint(x, certain(n)), defer=h)", "ₕ|ä_{(x:n⌉)}"),
    ],
)
def test_terminal(formula, expected):
    assert pretty(formula) == expected


def test_sympy_and_jupyter_use_the_notation():
    assert sympy.latex(adue(x, n)) == latex(adue(x, n))
    assert latex(adue(x, n)) in (1 - adue(x, n))._repr_latex_()
    assert latex("A(x) == 1 - d*adue(x)") in check("A(x) == 1 - d*adue(x)")._repr_latex_()


def test_a_name_stays_text():
    assert latex(sympy.Symbol(r"a\input{b}%")) == r"\mathit{a\backslash{}input\{b\}\%}"


EVERYTHING = FORMULAS + claims("true", "more_true", "more_false")


def notebook_output():
    proved, refuted = "q(x, s) == s*q(x) given udd, s < 1", "q(x, s) == s*q(x) given constant_force"
    shown = [check(proved), check(refuted), Derivation("adue(x, t)").unfold(reason="50% & more_")]
    return [each._repr_latex_().strip("$") for each in shown]


@needs_tex
@pytest.mark.parametrize(
    ("dialect", "packages"),
    [("plain", "amsmath,amssymb"), ("actuarialsymbol", "amssymb,actuarialsymbol")],
)
def test_everything_compiles(tmp_path, dialect, packages):
    lines = [f"${each}$" for each in [*(latex(f, dialect) for f in EVERYTHING), *notebook_output()]]
    preamble = (
        rf"\documentclass{{article}}\usepackage{{{packages}}}\textwidth=200cm\begin{{document}}"
    )
    (tmp_path / "all.tex").write_text("\n\n".join([preamble, *lines, r"\end{document}"]))
    assert typeset(tmp_path / "all.tex")


@needs_katex
def test_katex_accepts_the_plain_dialect():
    assert refused_by_katex([*map(latex, EVERYTHING), *notebook_output()]) == []
    assert refused_by_katex([latex("adue(x, n)", "actuarialsymbol")]) != []


def test_results_print_as_latex():
    assert r"d &= i\,v" in latex(Derivation("d").equals("i*v", "definition"))
