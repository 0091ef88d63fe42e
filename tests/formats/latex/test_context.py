"""What the text around a formula makes of it."""

import pytest
from corpus import PATIENT

from symact import SymactError, check_notes

MEMORYLESS = r"$$A_x = \frac{q_x}{q_x + i}$$"
WHOLE_LIFE = r"$P = \frac{1}{\ddot a_x} - d$"


@pytest.fixture(autouse=True)
def with_tracebacks(monkeypatch):
    monkeypatch.setenv("SYMACT_DEBUG", "1")


def verdicts(text, kind="markdown"):
    findings = check_notes(text, kind, timeout=PATIENT)
    return " ".join(each.verdict for each in findings if each.verdict != "skipped")


@pytest.mark.parametrize(
    "text, expected",
    [
        (
            f"# Constant force\n## Insurances\n{MEMORYLESS}\n# Tables\n{MEMORYLESS}",
            "proved refuted",
        ),
        (f"# Fuerza de mortalidad constante\n{MEMORYLESS}", "proved"),
        (f"{MEMORYLESS}\nIsto só vale se a força de mortalidade for constante.", "proved"),
        (f"{MEMORYLESS}\nNext we assume a constant force.", "refuted"),
        ("# UDD\n" + r"$${}_tq_x = 1 - (p_x)^t$$", "refuted"),
        (r"$${}_{t+u}p_x = {}_tp_x\,{}_up_x$$", "refuted"),
        (r"$$\mu_{x+t} = \mu_x$$ $${}_tq_x = 1 - (p_x)^t$$", "proved"),
    ],
)
def test_assumptions_hold_where_they_are_stated(text, expected):
    assert verdicts(text) == expected


@pytest.mark.parametrize(
    "text, expected",
    [
        (r"$A_x = 1 - d\ddot a_x `r more`$", "unread"),
        (r"$A_x = 1 - d\ddot a_x \text{ plus } v^2$", "unread"),
        (r"$A_x = 1$ - 2 times the rest", ""),
        (r"$\ddot a_x = a_x$ + the first payment", "unread"),
        (r"$\ddot a_x = a_x$ + 1.", "proved"),
        (r"$$d &= iv & i &= d/v \\ &= 1 - v$$", "proved proved unread"),
        (r"$$v &= 1 - d \\ d &= iv \\ &= 1 - v$$", "proved proved proved"),
        (r"$d = iv$ - $v = 1 - d$", "proved proved"),
        ("$$\nd\n=\n    iv\n$$\n\n    $d = i^2$", "proved"),
        (r"\(i) $d = iv$ " * 3, "proved proved proved"),
        (r"${P^1_{x:\angl n}}^{(m)} = A^1_{x:\angl n} / \ddot a^{(m)}_{x:\angl n}$", "proved"),
        (r"$E[v^{K_x^{(m)} + 1/m}] = A_x^{(m)}$", "proved"),
    ],
)
def test_a_formula_is_read_whole_or_not_at_all(text, expected):
    assert verdicts(text) == expected


@pytest.mark.parametrize(
    "text, expected",
    [
        (r"$Z = v^{K_x+1}$. For a term insurance, $E[Z] = A^1_{x:\angl n}$.", "unread"),
        ("$Z = v^{K_x+1}$\n# More\n$E[Z] = A_x$, $E[Z] = 1 - A_x$", "proved unread"),
        (r"$W = A_x + d$, and again $W = A_x + d$.", ""),
        (
            r"$F_t = (1+i)F_{t-1} + C_t$, so $vF_t - F_{t-1} = vC_t$, $vF_t - F_{t-1} = C_t$",
            "proved unread",
        ),
        (rf"<!-- symact: contract whole_life(x) --> {WHOLE_LIFE}", "proved"),
        (rf"<!-- symact: contract term(x, n) --> {WHOLE_LIFE}", "unread"),
        (r"${}_tp_x^{00} = {}_tp_x^{\overline{00}} + {}_tp_x^{01}$", "unread"),
        (r"<!-- symact: causes 1, 2, 3 --> $q_x^{(\tau)} = q_x^{(1)} + q_x^{(2)}$", "refuted"),
        (r"Under UDD, $q_x^{(1)} = q_x'^{(1)}(1 - \frac12 q_x'^{(2)})$.", "proved"),
        (r"<!-- symact: K is the year of death --> $E[v^{K_x}] = A_x$", "proved"),
        (r"$A_x = \sum_{k=0}^{\omega-x-2} v^{k+1}\,{}_{k|}q_x$", "unread"),
    ],
)
def test_own_letters_and_models(text, expected):
    assert verdicts(text) == expected


@pytest.mark.parametrize(
    "text, expected",
    [
        (r"$2/3 = 0.67$, $2/3 = 0.666$, $2/3 = 0.76$", "proved proved refuted"),
        (r"$1.05^{20} = 2.6533$, $1.05^{20} = 2.7$, $1.05^{20} = 2.80$", "proved proved refuted"),
        (r"$1/1.05 = 0.95$ and $1000 \times 0.95 = 952.38$", "proved proved"),
        (r"$2/3 \approx 0.67$ and $2/3 \approx 0.8$", "approximate refuted"),
        (r"$\frac{1}{20} \times 100 = 5\%$", ""),
        ("Given $q_{50} = 0.1$. Then $p_{50} = 0.9$.\n\nExample 2. Then $p_{50} = 0.8$.", "proved"),
        ("With $i = 0.25$ we get $v = 0.8$. If the rate doubles, then $d = 0.33$.", "proved"),
        (r"$\bar a_x \approx a_x + 1$", "refuted"),
        (r"$\ddot a_x^{(m)} = \ddot a_x - \frac{m-1}{2m}$", "approximate"),
        ("Given $q_x = 0.1$. Then $p_x = 0.9$ and ${}_2p_x = 0.72$.", "proved"),
        (r"$e = 25$, and $(3) \approx 4.45 + 0.75 \times 11.55$", "unread"),
        (r"$I(T_x > n) = I(K_x \ge n)$", "unread"),
        (r"$d \approx iv$", "approximate"),
        (r"Approximately, $A_x = 1 - i\ddot a_x$.", "refuted"),
    ],
)
def test_numbers_and_approximations(text, expected):
    assert verdicts(text) == expected


def test_an_equation_is_not_repaired_to_an_inequality():
    (finding,) = check_notes(r"$\ddot a_{xy} = \ddot a_x \ddot a_y + v\,p_x$", timeout=PATIENT)
    assert (finding.verdict, finding.repair) == ("refuted", None)


@pytest.mark.parametrize(
    "arguments", [("", "word"), (b"$d$",), ("% symact: transitions 0",), ("% symact: contract 1",)]
)
def test_bad_input_is_refused(arguments):
    with pytest.raises(SymactError):
        check_notes(*arguments)
