"""One class for each word, whatever the model."""

import inspect
import math
import pickle
import subprocess
import sys

import pytest
import sympy
from corpus import PATIENT

import symact
from symact import (
    ArgumentError,
    Basis,
    CashFlow,
    MarkovChain,
    MultiState,
    P,
    PoissonProcess,
    Policy,
    Quantity,
    SymactError,
    V,
    V_retro,
    adue,
    check,
    contract,
    disability,
    evaluate,
    lambdify,
    loss,
    loss_variance,
    mean,
    parse,
    present_value,
    probability,
    risk_premium,
    savings_premium,
    sult,
    t,
    text,
    transition,
    variance,
    whole_life,
    with_expenses,
    with_premium,
    x,
)

BASIS = Basis(sult, i=0.05)
DEATH = MultiState({("alive", "dead"): 0.02}, delta=0.03)
TERM = Policy(DEATH, 10, sums={("alive", "dead"): 1}, premium="alive")
CHAIN = MarkovChain({("alive", "dead"): 0.1})
YEARLY = Policy(CHAIN, 2, sums={("alive", "dead"): 100}, premium="alive")
ANNUITY = (1 - math.exp(-0.5)) / 0.05


def near(value):
    return pytest.approx(value, rel=1e-9, abs=1e-11)


@pytest.mark.parametrize("c", [whole_life(40), TERM, YEARLY], ids=["contract", "states", "chain"])
def test_each_word_is_one_class(c):
    for word in (V, V_retro, loss_variance, loss, risk_premium, savings_premium):
        symbol = word(c=c, t=1)
        assert type(symbol) is word
        assert (symbol.c, symbol.t) == (c, 1)
        assert parse(text(symbol)) == symbol == pickle.loads(pickle.dumps(symbol))
    assert (type(P(c=c)), type(present_value(c))) == (P, present_value)
    assert evaluate(mean(loss(c, 1)), BASIS) == near(evaluate(V(c, 1), BASIS))
    assert evaluate(variance(loss(c, 1)), BASIS) == near(evaluate(loss_variance(c, 1), BASIS))


def test_one_policy_and_one_transition():
    assert type(YEARLY) is type(TERM) is Policy
    assert type(transition(CHAIN, "alive", "dead", 1)) is transition
    for subject in ("thiele", "premium", "split", "retrospective"):
        assert len(YEARLY.derive(subject)) > 0


def test_fields_are_immutable():
    assert (TERM.term, TERM.model, adue(x, n=3).term) == (10, DEATH, 3)
    with pytest.raises(AttributeError):
        TERM.term = 5


def test_the_present_value_of_a_policy():
    second_moment = 0.02 * (1 - math.exp(-0.8)) / 0.08
    assert evaluate(mean(present_value(TERM))) == near(0.02 * ANNUITY)
    assert evaluate(variance(present_value(TERM))) == near(second_moment - (0.02 * ANNUITY) ** 2)
    for refused in (
        probability(loss(TERM) > 0),
        mean(loss(TERM) ** 3),
        mean(loss(TERM) * loss(YEARLY)),
    ):
        with pytest.raises(SymactError, match="whole path|different models"):
            evaluate(refused, BASIS)


def test_the_present_value_of_a_cash_flow():
    assert evaluate(present_value(CashFlow({2: 110.25})), BASIS) == near(100)
    with pytest.raises(SymactError, match="expected amounts"):
        present_value(CashFlow({2: 1}).while_alive(40))


def test_a_policy_with_expenses():
    gross = with_expenses(TERM, initial=0.05, yearly=0.01, per_premium=0.1, settlement=0.5)
    assert evaluate(P(gross)) == near((0.05 / ANNUITY + 0.01 + 1.5 * 0.02) / 0.9)
    assert evaluate(V(with_premium(TERM, 0.01), 0)) == near(0.01 * ANNUITY)
    yearly = with_expenses(YEARLY, initial=3, yearly=1, settlement=10)
    assert evaluate(P(yearly), Basis(i=0)) == near((3 + 1.9 + 110 * 0.19) / 1.9)


@pytest.mark.parametrize(
    "other",
    [
        Policy(DEATH, 10, lumps={("alive", 10): 1}, premium="alive"),
        Policy(DEATH, 5, lumps={("alive", 5): 1}, sums={("alive", "dead"): 2}, premium="alive"),
        Policy(DEATH, 20, rates={"alive": 1}),
        Policy(DEATH, 10, rates={"alive": 1}, premium="alive", price=0.5),
    ],
)
def test_policies_add(other):
    assert evaluate(V(TERM + other, 3)) == near(evaluate(V(TERM, 3) + V(other, 3)))
    assert evaluate(P(TERM + other)) == near(evaluate(TERM.price + other.price))


def test_policies_on_a_chain_add():
    short = Policy(CHAIN, 1, sums={("alive", "dead"): 10}, rates={"alive": 1})
    assert evaluate(V(YEARLY.without_premiums() + short, 0), Basis(i=0)) == near(19 + 1 + 1)
    with pytest.raises(SymactError, match="one model"):
        TERM + YEARLY


def test_a_policy_at_another_rate():
    assert evaluate(V(YEARLY.without_premiums(), 0, rate=1)) == near(10 / 2 + 9 / 4)
    policy = Policy(
        disability(onset=0, recovery=0, death=0, disabled_death=0), 1, lumps={("active", 1): 2}
    )
    assert evaluate(V(policy, 0, rate=1)) == near(1)
    with pytest.raises(SymactError, match="its own interest"):
        V(TERM, 0, rate=0.05)
    with pytest.raises(SymactError, match="only a Policy has states"):
        V(whole_life(40), 1, state="alive")


def test_a_model_without_a_method_is_refused():
    class bare_premium(symact.Valuable):
        size: int

        def premium(self, at):
            return self.size

    assert lambdify(x, P(bare_premium(x)), BASIS)(3) == 3
    with pytest.raises(SymactError, match="has no method reserve"):
        V(bare_premium(1), 0)


def test_a_symbol_of_a_user_does_not_change_text_elsewhere():
    before = Policy(DEATH, 10, sums={("alive", "dead"): "w7(t)"})

    class w7(Quantity):
        t: float

        def definition(self):
            return self.t

    assert Policy(DEATH, 10, sums={("alive", "dead"): "w7(t)"}) == before
    assert evaluate("w7(3)") == 3
    assert check("w7(t) == t given function(w7)").verdict == "refuted"


def test_statistics_of_a_process():
    N = PoissonProcess(2)
    assert type(mean(N(1))) is mean
    assert check(variance(N(1)), 0, timeout=PATIENT).verdict == "refuted"
    assert check(mean(N(t)), 2 * t, timeout=PATIENT)
    assert evaluate(probability(N(1) > 1)) == near(1 - 3 * math.exp(-2))
    assert evaluate(symact.covariance(N(1), N(3))) == 2


def test_signatures_and_wrong_keywords():
    assert len(str(inspect.signature(contract))) < 200
    with pytest.raises(TypeError, match="did you mean 'premium_m'"):
        whole_life(x, premium_n=12)
    with pytest.raises(ArgumentError, match="did you mean 'sums'"):
        Policy(DEATH, 10, sum={})


def test_one_spelling_of_interest():
    assert (
        adue(x, interest=0.04)
        == adue(x, i=0.04)
        == adue(x, rate=0.04)
        == parse("adue(x, interest=4%)")
    )
    assert adue(x, force=1) == adue(x, rate=sympy.E - 1)
    assert MultiState({("alive", "dead"): 0.02}, force=0.03) == DEATH
    with pytest.raises(ArgumentError, match="twice"):
        adue(x, rate=0.04, interest=0.05)
    with pytest.raises(ArgumentError):
        PoissonProcess(interest=2)


def test_the_subjects_share_out_the_names():
    subjects = [getattr(symact, name) for name in symact._SUBJECTS]
    assert sorted(name for subject in subjects for name in subject.__all__) == symact.__all__
    code = "from symact.lives import *; from symact.mortality import *; print(p(joint(1, 2)))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout == "p(joint(1, 2))\n"


def _plain_callables():
    results = {"Approximation", "Counterexample", "Dividends", "Finding", "Solution", "Step"}
    for name in sorted(set(symact.__all__) - results - {"Verdict", "Glyph"}):
        thing = getattr(symact, name)
        is_other = isinstance(thing, type) and issubclass(thing, sympy.Basic | Exception)
        if callable(thing) and not is_other and not isinstance(thing, sympy.Basic):
            kinds = {each.kind for each in inspect.signature(thing).parameters.values()}
            yield from [] if inspect.Parameter.VAR_KEYWORD in kinds else [thing]


@pytest.mark.parametrize("function", list(_plain_callables()))
def test_every_public_function_names_a_wrong_keyword(function):
    with pytest.raises(ArgumentError, match="unknown argument 'nonsense'"):
        function(nonsense=1)
