"""Many lives, against the binomial and normal laws of SciPy."""

import math

import pytest
from scipy import stats

from symact import *  # noqa: F403
from symact import SymactError

# ruff: noqa: F405
HALF = Basis(DeMoivre(100), 0.05)  # (40) lives for 30 years with probability 1/2
FORCE = Basis(ConstantForce(0.04), delta=0.06)


def test_the_survivors_are_binomial():
    N, law = survivors(40, 20, 12), stats.binom(12, 2 / 3)
    assert evaluate(mean(N**3), HALF) == pytest.approx(law.moment(3))
    assert evaluate(probability(N >= 9), HALF) == pytest.approx(law.sf(8))
    assert evaluate(quantile(N, 0.3), HALF) == pytest.approx(law.ppf(0.3))


def test_a_shared_uncertain_rate():
    N = survivors(life(0, CustomLaw(q="Piecewise((0.02, x < 1), (a, True))")), 2, 100000)
    shared = uncertain(N, "a", {0.01: 0.2, 0.02: 0.8})
    assert math.sqrt(evaluate(variance(shared))) == pytest.approx(396.591460322)
    low, high = (survivors(life(0, LifeTable(q=[0.02, q, 1])), 2, 100000) for q in (0.01, 0.02))
    assert evaluate(variance(mixture({low: 0.2, high: 0.8}))) == pytest.approx(396.591460322**2)


def test_a_rate_for_each_life_diversifies():
    w = life(0, parse("ConstantForce(a)"))
    first, second = ((math.exp(-n) - math.exp(-2 * n)) / n for n in (0.1, 0.2))
    own = total(uncertain(survivors(w, 10, 1), ("a", 0.01, 0.02)), 50)
    assert evaluate(variance(own)) == pytest.approx(50 * first * (1 - first))
    shared = uncertain(survivors(w, 10, 50), ("a", 0.01, 0.02))
    assert evaluate(variance(shared)) == pytest.approx(50 * first + 2450 * second - 2500 * first**2)


def test_the_normal_approximation():
    Z = 10 * present_value(Abar(40))
    S, law = normal(total(Z, 100)), stats.norm(400, 30)
    assert evaluate(quantile(S, 0.95), FORCE) == pytest.approx(law.ppf(0.95))
    assert evaluate(probability(S > 450), FORCE) == pytest.approx(law.sf(450))
    assert evaluate(probability((2 * S > 700) & (S < 410)), FORCE) == pytest.approx(
        law.cdf(410) - law.cdf(350)
    )
    assert evaluate(probability(abs(S - 400) > 30), FORCE) == pytest.approx(2 * law.sf(430))
    assert evaluate(mean(S**2), FORCE) == pytest.approx(160900)


def test_normal_functions():
    assert evaluate(normal_cdf(-10)) == pytest.approx(stats.norm.cdf(-10), rel=1e-12, abs=0)
    levels = [1e-12, 0.3, 0.5, 0.975]
    assert lambdify("a", "normal_quantile(a)")(levels) == pytest.approx(
        stats.norm.ppf(levels), rel=1e-10
    )


def test_groups_must_say_whether_they_are_the_same_lives():
    with pytest.raises(SymactError, match="same lives"):
        evaluate(variance(survivors(40, 10, 90) - survivors(40, 30, 90)), HALF)
    deaths = survivors(40, 10, 90, group="a") - survivors(40, 30, 90, group="a")
    assert evaluate(variance(deaths), HALF) == pytest.approx(90 * 2 / 9)
    apart = survivors(40, 10, 90, group="a") - survivors(40, 30, 90, group="b")
    assert evaluate(variance(apart), HALF) == pytest.approx(90 * (5 / 36 + 1 / 4))
    assert evaluate(variance(survivors(40, 30, 8) + survivors(60, 20, 4)), HALF) == 3


def test_the_law_of_a_total_is_not_guessed():
    with pytest.raises(SymactError, match="normal"):
        evaluate(probability(total(lifetime(40), 10) > 300), HALF)


@pytest.mark.parametrize("level", [0.1, 0.9])
def test_quantiles_of_monotone_variables(level):
    late, early = (-math.log(share) / 0.04 for share in (level, 1 - level))
    L = loss(whole_life(40, continuous=True))
    assert evaluate(quantile(L, level), FORCE) == pytest.approx(
        (5 * math.exp(-0.06 * late) - 2) / 3
    )
    Y = present_value(abar(40))
    assert evaluate(quantile(Y, level), FORCE) == pytest.approx(-math.expm1(-0.06 * early) / 0.06)


def test_a_quantile_of_a_variable_that_is_not_monotone():
    assert evaluate(quantile((lifetime(40) - 30) ** 2, 0.5), HALF) == pytest.approx(225)


def test_premiums_until_the_first_death():
    c = 100000 * whole_life(last(60, 55), pay_while=joint(60, 55))
    basis = Basis(sult, 0.05)
    assert evaluate(P(c), basis) == pytest.approx(1340.00096508)
    assert check("V_given(term(last(x, y), n, pay_while=x), k, y) == A_term(y + k, n - k)")
    with pytest.raises(SymactError, match="two lifetimes"):
        evaluate(loss_variance(c), basis)


def test_a_payer_stays_another_life_when_the_ages_agree():
    premium = P(pure_endowment(x, 2, pay_while=y)).subs({x: 40, y: 40})
    assert evaluate(premium, Basis(DeMoivre(44), 0)) == pytest.approx(0.5 / (1 + 0.75**2))


def test_a_later_word_gives_way_to_a_stored_name():
    assert check("total(t) + profit(t) == profit(t) + total(t) given function(total, profit)")


def test_groups_and_their_lives_stay_apart_when_their_ages_turn_out_equal():
    equal = {x: 40, y: 40}
    two_groups = variance(survivors(x, 30, 10) + survivors(y, 30, 10))
    assert evaluate(two_groups.subs(equal), HALF) == pytest.approx(20 / 4)
    couples = variance(total(lifetime(x) + lifetime(y), 10))
    assert evaluate(couples.subs(equal), HALF) == pytest.approx(20 * 60**2 / 12)
