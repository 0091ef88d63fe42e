"""Worked problems on multiple decrements."""

import pytest
from corpus import PATIENT
from sympy import exp

from symact import (
    A,
    Abar,
    Basis,
    Decrements,
    alone,
    cause,
    check,
    density,
    dx,
    evaluate,
    life,
    lx,
    oo,
    p,
    q,
    t,
)

COUNTS = Decrements(
    lx={1: [10263, 10128, 10034, 9897, 9764, 9683], 2: [8965, 8896, 8818, 8744, 8687, 8604]},
    start=30,
)
RATES = Decrements(
    q={1: [0.005, 0.006, 0.007, 0.008, 0.01], 2: [0.01, 0.01, 0.02, 0.02, 0.03]}, start=60
)


def test_table_from_those_who_will_leave():
    model = Decrements(lx={1: [75, 70, 50, 0], 2: [175, 155, 75, 0]})
    rows = [[lx(w), dx(cause(w, 1)), dx(cause(w, 2))] for w in (life(k, model) for k in range(3))]
    assert [[evaluate(cell) for cell in row] for row in rows] == [
        [250, 5, 20],
        [225, 20, 80],
        [125, 50, 75],
    ]
    assert evaluate(lx(cause(life(1, model), 2))) == 155


@pytest.mark.parametrize(
    ("formula", "answer"),
    [
        (p(life(31, COUNTS), 3), 0.9698801513877),
        (q(life(30, COUNTS), 3), 0.03052839608904),
        (q(cause(life(31, COUNTS), 2), 2), 0.007989907485282),
        (q(life(31, COUNTS), 2, defer=2), 0.01860807401177),
        (q(cause(life(30, COUNTS), 1), 2, defer=2), 0.01404202205118),
        (q(life(31, COUNTS), defer=2), 0.009987384356602),
        (q(cause(life(32, COUNTS), 1), defer=2), 0.004296626352642),
        (p(life(61, RATES), 3), 0.930623904),
        (q(life(60, RATES), 3), 0.05692948),
        (q(cause(life(61, RATES), 2), 2), 0.02968),
        (q(life(61, RATES), defer=2), 0.026808096),
        (q(cause(life(62, RATES), 1), defer=2), 0.00945756),
        (q(life(61, RATES), 2, defer=2), 0.06403305216),
        (q(cause(life(60, RATES), 1), 2, defer=2), 0.01432924416),
    ],
    ids=range(14),
)
def test_probabilities_from_tables(formula, answer):
    assert evaluate(formula) == pytest.approx(answer, rel=1e-11)


@pytest.mark.parametrize(
    ("forces", "alive", "total", "shares"),
    [
        (("2/(40 - x)", "5/(40 - x)"), lambda share: (1 - t / 40) ** share, 7, (2, 5)),
        ((0.01, 0.03), lambda share: exp(-share * t / 100), 4, (1, 3)),
    ],
    ids=["limiting age", "constant"],
)
def test_laws_from_forces(forces, alive, total, shares):
    w = life(0, Decrements(dict(enumerate(forces, 1))))
    claims = [(p(w, t), alive(total)), (density(w, t), -alive(total).diff(t))]
    for j, share in enumerate(shares, 1):
        claims += [
            (density(cause(w, j), t), -alive(total).diff(t) * share / total),
            (q(cause(w, j), t), (1 - alive(total)) * share / total),
        ]
        claims += [
            (p(alone(w, j), t), alive(share)),
            (density(alone(w, j), t), -alive(share).diff(t)),
        ]
        assert evaluate(q(cause(w, j), oo)) == pytest.approx(share / total)
    for claim in claims:
        assert check(*claim, given="t < 40", timeout=PATIENT)


@pytest.mark.parametrize(
    ("given", "options", "wanted", "answers"),
    [
        ("q", {}, alone, (0.0505156290572, 0.02052100228196)),
        ("single", {}, cause, (0.04950259075103, 0.01949740924897)),
        ("single", {"within": "udd_single"}, cause, (0.0495, 0.0195)),
        ("q", {"within": "udd_single"}, alone, (0.05051827389006, 0.02051827389006)),
    ],
)
def test_conversions(given, options, wanted, answers):
    w = life(0, Decrements(**{given: {1: 0.05, 2: 0.02}}, **options))
    assert [evaluate(q(wanted(w, j))) for j in (1, 2)] == pytest.approx(answers, rel=1e-11)


@pytest.mark.parametrize(
    ("moment", "answers"), [(1, (0.01, 0.0297)), (0.5, (0.00985, 0.02985)), (0, (0.0097, 0.03))]
)
def test_withdrawal_at_one_moment(moment, answers):
    w = life(
        0, Decrements(single={"death": 0.01, "withdrawal": 0.03}, timing={"withdrawal": moment})
    )
    assert [evaluate(q(cause(w, j))) for j in ("death", "withdrawal")] == pytest.approx(answers)


@pytest.mark.parametrize(("cover", "answer"), [(A, 25872.72582686), (Abar, 26666.66666667)])
def test_double_indemnity(cover, answer):
    w = life(40, Decrements({"natural": 0.01, "accident": 0.005}))
    value = 100000 * cover(cause(w, "natural")) + 200000 * cover(cause(w, "accident"))
    assert evaluate(value, Basis(delta=0.06), timeout=PATIENT) == pytest.approx(answer, rel=1e-11)
