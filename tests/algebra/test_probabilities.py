"""Bounds in multi-state models and chains."""

import pytest
from corpus import PATIENT
from mutants import proof_of

from symact import MultiState, SymactError, check, evaluate, t, transition

WORDS = {
    "M": 'MultiState([("h", "s"), ("s", "h"), ("h", "d"), ("s", "d")])',
    "L": 'MultiState({("h", "s"): "r", ("s", "h"): "w"})',
    "C": 'MarkovChain({(0, 1): "a", (1, 0): "b"})',
}


@pytest.mark.parametrize(
    "claim",
    [
        '0 <= transition({M}, "h", "s", s, t) <= 1',
        'occupancy({M}, "h", s, t) <= transition({M}, "h", "h", s, t)',
        'transition({M}, "h", "d", 0, t) <= transition({M}, "h", "d", 0, t + s)',
        'transition({L}, "h", "h", 0, t) >= exp(-r*t)',
        'state_annuity({M}, "h", "s", n) <= abar(certain(n))',
        'state_insurance({M}, "h", "d", n) <= transition({M}, "h", "d", 0, n)',
        "0 <= transition({C}, 0, 1, n) <= 1",
    ],
)
def test_proved(claim):
    verdict = check(claim.format(**WORDS), timeout=PATIENT)
    assert verdict and verdict._retell()


@pytest.mark.parametrize(
    "claim",
    [
        'transition({M}, "h", "h", 0, t) <= occupancy({M}, "h", 0, t)',
        'transition({M}, "h", "h", 0, t) + occupancy({M}, "h", 0, t) <= 1',
        'transition({M}, "h", "s", 0, t) > 0',
        'transition({L}, "h", "h", 0, 2*t) >= exp(-r*t)',
        'Integral(transition({L}, "h", "h", 0, u), (u, s, t)) >= 0',
        'transition(MultiState({{("a", "b"): "1 - t"}}), "a", "b", 0, 1) + 10 - 10*t >= 0',
        "transition({C}, 0, 0, n) >= exp(-a*n)",
    ],
)
def test_the_rules_alone_prove_nothing_false(claim):
    assert proof_of(claim.format(**WORDS)) is None
    assert check(claim.format(**WORDS), timeout=PATIENT).verdict == "refuted"


def test_two_spellings_of_a_model_share_no_row():
    models = (MultiState([("a", "b")], states=states) for states in ((), ["a", "b", "c"]))
    assert proof_of(sum(transition(model, "a", "a", t) for model in models) <= 1) is None


def test_a_negative_intensity_gives_no_value():
    """The bounds rest on this."""
    with pytest.raises(SymactError, match=r"negative|below 0"):
        evaluate('transition(MultiState({("a", "b"): "1 - t"}), "a", "a", 0, 5)')


def test_entries_that_leave_the_unit_interval_give_no_bound():
    assert proof_of('transition(MarkovChain({(0, 1): "2*t"}), 0, 0, n) >= 0') is None
