"""A sample of the cases of tests/benchmarks/disagreements.py, and tests of the judges."""

import ast
import math
import random
import sys
from fractions import Fraction
from itertools import count
from pathlib import Path

import pytest

import symact
from fuzzing import values, verdicts
from fuzzing.brute.formulas import Evaluator
from fuzzing.cases import FAMILIES, family_of, run
from fuzzing.outcomes import Disagreement

_FIRST_OF_EACH = [next(n for n in count() if family_of(n) == family) for family in FAMILIES]
SAMPLE = sorted({*range(450), *_FIRST_OF_EACH})


@pytest.mark.slow
def test_a_sample_gives_no_disagreement():
    faults, judged = [], 0
    for number in SAMPLE:
        try:
            judged += run(number).compared > 0
        except Disagreement as fault:
            faults.append(f"{number} {fault}")
    assert not faults, "\n".join(faults)
    assert judged > len(SAMPLE) / 2, "refusing everything is no way to agree"


def test_brute_force_imports_only_the_standard_library():
    modules = set()
    for path in (Path(__file__).parent / "brute").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                modules |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                modules.add(node.module)
    outside = {name.split(".")[0] for name in modules if not name.startswith("fuzzing.brute")}
    assert outside and outside <= sys.stdlib_module_names


# From the printed Standard Ultimate Life Table at 5%, or in closed form.
@pytest.mark.parametrize(
    ("formula", "law", "right"),
    [
        ("adue(40)", "sult", 18.4578),
        ("A_endow(40, 20)", "sult", 0.38126),
        ("adue(joint(60, 60))", "sult", 13.2497),
        ("V(whole_life(40), 10)", "sult", 1 - 17.0245 / 18.4578),
        ("Abar(3)", "ConstantForce(1)", 1 / (1 + math.log(1.05))),
        ("variance(lifetime(x))", "DeMoivre(6)", 3),
        ("probability(Abs(lifetime(x) - 2.5) < 0.003)", "DeMoivre(6)", 0.001),
        ("limit(q(x, t)*mu(x + t), t, 0)", "Weibull(1, 1/2)", 0.5),
        ("Integral(Piecewise((1000, (u - 17.3)^2 < 0.0001), (1, True)), (u, 0, 30))", None, 49.98),
        ("Integral(exp(-((u - 37.3)/0.0001)^2), (u, 0, 50))", None, math.sqrt(math.pi) / 10**4),
        ("Sum(0.25^j + binomial(j, 90)/2^j, (j, 0, oo))", None, 4 / 3 + 2),
        ('transition(MultiState({("a", "b"): 0.5}), "a", "a", 1, 3)', None, math.exp(-1)),
    ],
)
def test_brute_force_gives_known_values(formula, law, right):
    found = Evaluator(law).value(formula, {"i": Fraction(1, 20), "x": 0})
    assert found == pytest.approx(right, rel=1e-4)


def _judged(monkeypatch, verdict, claim, *given):
    monkeypatch.setattr(verdicts, "check", lambda *_, **__: verdict)
    return verdicts.judge_claim(claim, list(given), random.Random(0))


def test_a_false_proof_is_caught(monkeypatch):
    proof = symact.check("d < i")
    assert _judged(monkeypatch, proof, "d < i").compared
    with pytest.raises(Disagreement, match="A: "):
        _judged(monkeypatch, proof, "d < i", "i >= 0")
    with pytest.raises(Disagreement, match="B: "):
        _judged(monkeypatch, proof, "t > 0")


def test_a_false_counterexample_is_caught(monkeypatch):
    refutation = symact.check("t > 1")
    assert _judged(monkeypatch, refutation, "t > 1").compared
    with pytest.raises(Disagreement, match="against the condition t > 1"):
        _judged(monkeypatch, refutation, "t > 1", "t > 1")
    with pytest.raises(Disagreement, match="but the sides are"):
        _judged(monkeypatch, refutation, "t <= 1")


def test_a_wrong_value_is_caught():
    subject, points = values.Subject("p(x, 2)", "", "DeMoivre(4)"), [{"x": 1}]
    right, wrong = (values.by_brute_force(text, subject.law) for text in ("1/3", "0.33334"))
    assert values.judge_values(subject, points, right, "V").compared == 2
    with pytest.raises(Disagreement, match="brute force gives"):
        values.judge_values(subject, points, wrong, "V")
