"""Single formulas in LaTeX."""

import subprocess
import sys
from pathlib import Path

import pytest
from corpus import PATIENT, claims
from symbols import FORMULAS

from symact import Basis, ParseError, check, evaluate, latex, parse, parse_latex, sult
from symact.syntax.parser import declared_functions, parse_any
from symact.syntax.tokens import tokenize

LIVES = (Path(__file__).parents[2] / "formulas" / "lives.txt").read_text(encoding="utf-8")
OWN = [formula.strip() for formula in LIVES.replace("\n", ";").split(";") if formula.strip()]


@pytest.mark.parametrize("dialect", ["plain", "actuarialsymbol"])
def test_what_is_printed_is_read_back(dialect):
    for written in OWN + claims("true", "false", "more_true", "more_false"):
        printed = latex(written, dialect)
        read = parse_latex(printed, declared_functions(tokenize(written)))
        if "joint(x, certain(" in written:  # the notation has one form for this and a term
            assert latex(read, dialect) == printed
        else:
            assert read == parse_any(written), printed


def test_other_notation_is_never_misread():
    for written in set(FORMULAS) - set(OWN):
        try:
            read = parse_latex(latex(written))
        except ParseError:
            continue
        # A symbol that prints exactly as a standard one can only be read as that.
        assert latex(read) == latex(written) or check(read, parse(written), timeout=PATIENT)


TYPED = r"""
p(x, t) ;; {}_tp_x ;; \,_{t}p_{x} ;; _tp_x ;; {_t}p_x ;; \prescript{}{t}{p}_x ;; \px[t]{x} ;; S_x(t)
v^t*E(x, t) ;; v^t~_tE_x ;; v^t \cdot_t E_x ;; v^t_tE_x
A(x, moment=2) - A(x)^2 ;; {^2}A_x - A_x^2 ;; {}^2\!A_x - (A_x)^2 ;; \Ax[][2]{x} - {A_x}^2
adue(x, n) ;; \ddot a_{x:\overline{n}|} ;; \ddot{a}_{x:\overline{n|}} ;; \ax**{\endowxn}
abar(x, n) ;; \bar a_{x:\overline{n}\rceil} ;; \overline{a}_{x:\enclose{actuarial}{n}}
A_term(x, n) ;; A^1_{x:\angl{n}} ;; A_{\overset{1}{x}:\angln} ;; \Ax{\termxn} ;; A_{x^1:\angl n}
E(x, n) ;; A_{x:\angl n}^{\;\;1} ;; A_{x:\overset{1}{\angl n}} ;; \Ax{\pureendow{x}{n}}
q(x, t, defer=u) ;; {}_{u|t}q_x ;; {}_u|_tq_x ;; {}_{u\mid t}q_x
adue(x, defer=n, m=12) ;; {}_n|\ddot a_x^{(12)} ;; \ax**[n|]{x}[(12)]
e_complete(x) ;; \mathring e_x ;; \overset{\circ}{e}_x ;; e_x^\circ ;; \eringx{x}
p(last(x + 1, y), t) ;; {}_tp_{\overline{x+1:y}}
V(endowment(x, n, pay=h, continuous=True), t) ;; {}^h_t\bar V(\bar A_{x:\angl n})
P(term(x, n, benefit_m=oo)) ;; P(\bar A^1_{x:\angl n}) ;; \actsymb[][][P]{\bar A}{\termxn}
Integral(d*v^t, (t, 0, 1)) + 1 ;; \int_0^1 d\,v^t dt + 1 ;; \int_0^1 dv^t\,\mathrm{d}t + 1
Sum(v^j, (j, 0, oo)) ;; \sum_{j\ge0} v^j ;; \sum\limits_{i=0}^\infty v^i
diff(lx(x), x)/2 ;; \frac12\frac{d\ell_x}{dx} ;; \tfrac{1}{2}\frac{d}{dx} l_x
1000*(1 - v) ;; 1,000(1-v) ;; 1\,000 \times \left[1 - v\right]
"""


@pytest.mark.parametrize("line", TYPED.strip().splitlines())
def test_notation_as_people_type_it(line):
    meaning, *spellings = line.split(" ;; ")
    assert [parse_latex(each) for each in spellings] == [parse(meaning)] * len(spellings)


@pytest.mark.parametrize(
    "written",
    [
        r"1/2m",
        r"v(t)",
        r"S(x+t)",
        r"A^1_{xy:\angl{n}}",
        r"A^2_{xy}",
        r"A_{x:n}",
        r"\ddot{a}_n",
        r"{}_tp_x^{(1)}",
        r"\mu_x^{00}",
        r"E[v^T]",
        r"\frac{d}{dt}v^t\,{}_tp_x",
        r"\log2t",
        r"1\frac12",
        r"v^10",
        r"A_{x",
        r"A_x}",
        r"\int_0^1v^t",
        r"\frac{1}{0}",
        r"9^{9^{9}}",
        r"\hat{e}_x",
        r"{}_tV_x({}_{n|}A_x)",
        r"\mu_x\,dx",
    ]
    + ["{" * 500 + "x" + "}" * 500, r"\bar" * 3000 + " a", "x+" * 20000],
    ids=lambda written: written[:30],
)
def test_what_is_unclear_is_refused(written):
    with pytest.raises(ParseError):
        parse_latex(written)


@pytest.mark.parametrize(
    "written",
    [
        *(f"{name}(cause(LIFE, '2'))" for name in ("q", "mu", "dx", "Abar")),
        *(f"{name}(LIFE)" for name in ("p", "q", "lx", "adue")),
        "q(alone(LIFE, '1'), t)",
        "transition(MODEL, 0, 1, s, t)",
        "occupancy(MODEL, 1, s, t)",
        "intensity(MODEL, 1, 0, t)",
        "state_annuity(MODEL, 0, 1, n)",
        "state_insurance(MODEL, 0, 2)",
    ],
)
def test_the_symbols_of_decrements_and_states_are_read_back(written):
    model = "MultiState([(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)])"
    written = written.replace("LIFE", "life(x, Decrements(['1', '2']))").replace("MODEL", model)
    assert parse_latex(latex(written)) == parse(written)


def test_latex_stands_wherever_text_does():
    assert check(r"A_x = 1 - d\ddot a_x", timeout=PATIENT)
    assert check("p_x + q_x = 1", timeout=PATIENT)
    assert check(r"{}_tq_x = t\,q_x", given=["udd", r"t \le 1"], timeout=PATIENT)
    assert evaluate(r"\ddot a_{40}", Basis(sult, i=0.05)) == pytest.approx(18.4578, abs=5e-5)
    assert latex(r"\ax*{x}") == r"\bar{a}_{x}"
    assert parse("p_x").is_Symbol


def test_text_does_not_import_lark():
    code = "import sys, symact.cli.main; symact.parse('A(x)'); sys.exit('lark' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r"\mathbb{E}[v^{T_x}]", "mean(v^lifetime(x))"),
        (r"\operatorname{Var}(K(x))", "variance(curtate_lifetime(x))"),
        (r"E[\bar a_{\overline{T_x}|}]", "mean(abar(certain(lifetime(x))))"),
        (r"\Pr\{T_{xy} > t\}", "probability(lifetime(joint(x, y)) > t)"),
        (r"S_0(x+t)/s(x)", "p(0, x + t)/p(0, x)"),
        (r"s_{\overline{n}|5\%}", "simm(certain(n), rate=0.05)"),
        (r"v + 2v^2 + \dots + nv^n", "Sum(k*v^k, (k, 1, n))"),
        (r"1 + vp_x + v^2\,{}_2p_x + \cdots", "Sum(v^k*p(x, k), (k, 0, oo))"),
        (r"p_x p_{x+1} \cdots p_{x+n-1}", "Product(p(x + k - 1), (k, 1, n))"),
    ],
)
def test_lifetimes_rates_and_dots(written, meant):
    assert parse_latex(written) == parse(meant)


@pytest.mark.parametrize(
    "written",
    [
        r"P(T_x^{(1)} > t)",
        r"E[T_x T_{x+t}]",
        r"E[T_3]",
        r"E([T_x])",
        r"E[T_x - E(T_x)]^2",
        r"E[K_{x:\angl n}]",
        r"1 + v^2 + \dots + v^n",
        r"v^2 + \dots + v^{2n}",
        r"v + v^2 + v^4 + \dots",
        r"1 - v + v^2 - \dots",
        r"\dots",
    ],
)
def test_unclear_lifetimes_and_dots_are_refused(written):
    with pytest.raises(ParseError):
        parse_latex(written)
