"""Every line of a proof is a true formula, in the reader's own symbols."""

import re
from itertools import islice

import pytest
from corpus import PATIENT, claims
from mutants import holds, points
from sympy import Symbol

from symact import check, parse, text
from symact.notation.claims import Hypotheses
from symact.proof.checking import read_claim
from symact.proof.domain import Domain


@pytest.mark.parametrize("claim", claims("true")[::2] + claims("more_true")[::6])
def test_each_step_holds_in_numbers(claim):
    statement = read_claim(claim)
    domain = Domain.of(statement.sides, Hypotheses.of(statement.given))
    known = set(domain.regions[0].values)
    steps = check(claim, timeout=PATIENT).with_chain(None).steps
    assert steps
    for step in steps:
        assert not re.search(r"[#$%~]|(?<![\w⌉}])@|tail\S*\[|radix|Dummy|_age", str(step))
        if step.lhs is None or "function" in claim:
            continue
        assert parse(text(step.rhs)).free_symbols == step.rhs.free_symbols
        # The index of an enclosing sum is free in a line about its terms.
        indices = dict.fromkeys((step.lhs - step.rhs).free_symbols - known - {Symbol("i")}, 1)
        for basis, at in islice(points(domain, step.case), 1):
            assert holds(step.lhs, "==", step.rhs, basis, at | indices) is not False, (step, at)


def test_a_proof_names_its_cases_and_rules():
    policy = "endowment(x, n, pay=h)"
    report = check(f"V({policy}, t) == V_retro({policy}, t)").with_chain(None).details(steps=True)
    for part in (
        "Case t < h:",
        "Case h ≤ t:",
        "[definition]",
        "= ä_x − vʰ ₕp_x ä_{x+h}",
        "difference of tails",
    ):
        assert part in report


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("Sum(1/(k*(k + 1)), (k, 1, n)) == n/(n + 1)", "By induction"),
        ("Abar(x) == 1 - delta*abar(x)", "integrate by parts"),
        ("Abar(x) == i/delta*A(x) given udd", "year by year"),
        ("Sum(A(x, defer=k), (k, 0, oo)) == IA(x)", "sum by parts"),
    ],
)
def test_the_rule_that_does_the_work_is_named(claim, words):
    assert words in check(claim).with_chain(None).details(steps=True)
