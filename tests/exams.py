"""Forty model-written problems in the style of FAM-L, ALTAM and CM1.

Each is a target, its givens, and an answer from arithmetic that shares nothing with the package.
"""

# ruff: noqa: E501
from math import exp, log, prod, sqrt

import numpy as np
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq
from scipy.stats import norm

SULT, V, DELTA = "sult, i = 5%", 1 / 1.05, log(1.05)
D = 1 - V
EXAMS = {}


def problem(target, *given):
    def record(answer):
        EXAMS[answer.__name__] = target, list(given), answer
        return answer

    return record


def p(age, years=1):
    return exp(-0.00022 * years - 2.7e-6 * 1.124**age * (1.124**years - 1) / log(1.124))


def annuity(age, years=100, v=V):
    return sum(v**k * p(age, k) for k in range(years))


def cover(age, years=100, v=V):
    return sum(v ** (k + 1) * (p(age, k) - p(age, k + 1)) for k in range(years))


def endowed(age, years):
    return V**years * p(age, years)


@problem("1000*mu(35)", "q(0, t) = 1 - (1 - t/105)^(1/5) for t <= 105")
def force_from_a_distribution_function():
    return 1000 / (5 * 70)


@problem("q(30, 10, defer=20)", "p(0, t) = (18000 - 110*t - t^2)/18000")
def deferred_death_under_a_quadratic():
    def alive(age):
        return 18000 - 110 * age - age**2

    return (alive(50) - alive(60)) / alive(30)


@problem(
    "e_curtate([60])",
    "select_period(1)",
    "e_curtate(60) = 21.5",
    "q(60) = 0.012",
    "q([60]) = 0.007",
)
def select_curtate_expectation():
    return 0.993 * 21.5 / 0.988


@problem(
    "1000*q([70]+0.6, 1.8)",
    "select_period(2)",
    "lx([70]) = 80000, lx([70]+1) = 79200, lx(72) = 77900, lx(73) = 76100",
    "constant_force",
)
def fractional_ages_in_a_select_table():
    return 1000 * (1 - 77900**0.6 * 76100**0.4 / (80000**0.4 * 79200**0.6))


@problem("q(80)", "udd", "mu(80.5) = 0.0625")
def rate_from_the_force_at_midyear():
    return 0.0625 / (1 + 0.0625 / 2)


@problem("variance(Min(curtate_lifetime(x), 3))", "q(x + k) = 0.1*(k + 1) for k = 0, 1, 2")
def variance_of_a_capped_lifetime():
    masses = [0.1, 0.9 * 0.2, 0.72 * 0.3, 0.72 * 0.7]
    return (
        sum(k * k * m for k, m in enumerate(masses)) - sum(k * m for k, m in enumerate(masses)) ** 2
    )


@problem(
    "p(life(55, extra_force(sult, c)), 10)", "q(life(55, extra_force(sult, c))) = 3*q(55)", "sult"
)
def extra_force_that_triples_a_rate():
    return p(55, 10) * ((1 - 3 * (1 - p(55))) / p(55)) ** 10


@problem("density(50, 10)", "Gompertz(0.00027, 1.1)")
def density_under_gompertz():
    return 0.00027 * 1.1**60 * exp(-0.00027 * 1.1**50 * (1.1**10 - 1) / log(1.1))


@problem("probability(normal(survivors(45, 40, 2000)) >= 1250)", "sult")
def enough_survivors_by_the_normal_approximation():
    share = p(45, 40)
    return norm.sf(1250, 2000 * share, sqrt(2000 * share * (1 - share)))


@problem("sqrt(variance(present_value(50000*A_endow(45, 20))))", SULT)
def deviation_of_an_endowment():
    first, second = (cover(45, 20, v) + v**20 * p(45, 20) for v in (V, V * V))
    return 50000 * sqrt(second - first**2)


@problem(
    "variance(present_value(A_endow(x, n)))",
    "variance(present_value(A_term(x, n))) = 0.08, A_term(x, n) = 0.21, v^n = 0.25, p(x, n) = 0.5",
)
def variance_of_an_endowment_from_its_parts():
    return 0.08 + 0.25**2 * 0.25 - 2 * 0.21 * 0.125


@problem("A(60)", "A(50) = 0.19, A_term(50, 10) = 0.015, E(50, 10) = 0.6")
def insurance_ten_years_on():
    return (0.19 - 0.015) / 0.6


@problem("1000*A_term(70, 2, m=2)", "q(70) = 0.03, q(71) = 0.04, i_m(2) = 6%", "udd")
def half_yearly_term_insurance():
    deaths = [0.015, 0.015, 0.97 * 0.02, 0.97 * 0.02]
    return 1000 * sum(dead / 1.03 ** (k + 1) for k, dead in enumerate(deaths))


@problem(
    "single_premium(contract(x, death=exp(0.02*t), continuous=True))",
    "mu(x + t) = 0.03 for t < 15, mu(x + t) = 0.05 for t >= 15, delta = 0.06",
)
def growing_benefit_under_two_forces():
    return 0.03 / 0.07 * (1 - exp(-1.05)) + exp(-1.05) * 0.05 / 0.09


@problem("probability(present_value(1000*adue(65)) > 1000*adue(65))", SULT)
def annuity_above_its_mean():
    payments = next(n for n in range(99) if (1 - V**n) / D > annuity(65))
    return p(65, payments - 1)


@problem("12000*adue(last(65, certain(10)), m=12)", SULT, "woolhouse(2)")
def guaranteed_annuity_by_woolhouse():
    certain = (1 - V**10) / (12 * (1 - V ** (1 / 12)))
    return 12000 * (certain + endowed(65, 10) * (annuity(75) - 11 / 24))


@problem("abar(x, 15)", "udd", "A_term(x, 15) = 0.07, E(x, 15) = 0.42, i = 5%")
def continuous_annuity_under_uniform_deaths():
    return (1 - 0.05 / DELTA * 0.07 - 0.42) / DELTA


@problem("i", "Iadue(x, 2) = 2.8, q(x) = 0.04")
def rate_from_an_increasing_annuity():
    return 2 * 0.96 / 1.8 - 1


@problem(
    "G",
    "G*adue(45, 20) = 100000*A(45, defer=20) + G*IA(45, 20)",
    SULT,
)
def premiums_returned_on_early_death():
    rising = sum((k + 1) * V ** (k + 1) * (p(45, k) - p(45, k + 1)) for k in range(20))
    return 100000 * endowed(45, 20) * cover(65) / (annuity(45, 20) - rising)


@problem(
    "P(with_expenses(250000*term(50, 20, benefit_m=oo, premium_m=12), initial=400, per_premium=(30%, 4%)))/12",
    SULT,
    "udd",
)
def monthly_gross_premium():
    def monthly(months):
        alive = (p(50, k // 12) * (1 - k % 12 / 12 * (1 - p(50 + k // 12))) for k in range(months))
        return sum(V ** (k / 12) * each for k, each in enumerate(alive))

    return (250000 * 0.05 / DELTA * cover(50, 20) + 400) / (
        0.96 * monthly(240) - 0.26 * monthly(12)
    )


@problem(
    "G",
    "probability(normal(total(loss(with_premium(1000*whole_life(x), G)), 400)) > 0) = 0.05",
    "A(x) = 0.25, A(x, moment=2) = 0.09, i = 6%",
)
def portfolio_percentile_premium():
    load, d = norm.ppf(0.95) * sqrt(0.09 - 0.0625) / 20, 0.06 / 1.06
    return 1000 * d * (0.25 + load) / (0.75 - load)


@problem(
    "first(k)",
    "probability(normal(total(loss(with_premium(1000*whole_life(60), 21)), k)) > 0) < 0.05",
    "k >= 1",
    SULT,
)
def smallest_portfolio():
    size = 1000 + 21 / D
    mean, spread = size * cover(60) - 21 / D, size * sqrt(cover(60, v=V * V) - cover(60) ** 2)
    return int((norm.ppf(0.95) * spread / mean) ** 2) + 1


@problem("percentile_premium(100000*whole_life(50), 0.25)", SULT)
def individual_percentile_premium():
    years = next(k for k in range(99) if 1 - p(50, k) > 0.25)
    return 100000 * V**years * D / (1 - V**years)


@problem(
    "V(contract(x, 3, death=1000, maturity=2000), 2)",
    "q(x) = 0.05, q(x + 1) = 0.08, q(x + 2) = 0.1, i = 4%",
)
def reserve_of_a_double_endowment():
    v, alive = 1 / 1.04, [1, 0.95, 0.874, 0.7866]
    claims = sum(1000 * v ** (k + 1) * (alive[k] - alive[k + 1]) for k in range(3))
    premium = (claims + 2000 * v**3 * alive[3]) / sum(v**k * alive[k] for k in range(3))
    return v * (100 + 1800) - premium


_GROSS = "with_premium(with_expenses(50000*whole_life(x), per_premium=4%, yearly=30, settlement=200), 900)"


@problem(f"V({_GROSS}, 9)", f"V({_GROSS}, 8) = 6100, q(x + 8) = 0.007, i = 5%")
def gross_reserve_by_recursion():
    return ((6100 + 864 - 30) * 1.05 - 0.007 * 50200) / 0.993


@problem("V(full_preliminary_term(100000*endowment(45, 20)), 10)", SULT)
def full_preliminary_term_reserve():
    return 100000 * (1 - annuity(55, 10) / annuity(46, 19))


@problem(
    "sqrt(variance(loss(10000*whole_life(x), 10)))",
    "A(x) = 0.2, A(x + 10) = 0.32, A(x + 10, moment=2) = 0.14",
)
def deviation_of_a_later_loss():
    return 10000 / 0.8 * sqrt(0.14 - 0.32**2)


@problem("V(200000*term(55, 10), 4.25)", SULT, "udd")
def reserve_between_anniversaries():
    premium, rate = cover(55, 10) / annuity(55, 10), 1 - p(59)
    later, dying = cover(60, 5) - premium * annuity(60, 5), 0.75 * rate / (1 - 0.25 * rate)
    return 200000 * V**0.75 * (dying + (1 - dying) * later)


# Long-term problems.


def occupancies(matrix, end):
    """The probabilities of the states, from the first, by the forward equations."""
    start = np.eye(len(matrix(0)))[0]
    options = {"rtol": 1e-12, "atol": 1e-14, "dense_output": True, "method": "DOP853"}
    return solve_ivp(lambda t, row: row @ np.array(matrix(t)), (0, end), start, **options).sol


_ILLNESS = (
    'MultiState({("well", "ill"): 0.002*exp(0.05*(x - 40)), ("well", "dead"): 0.004, '
    '("ill", "dead"): 0.06}, age=45)'
)


@problem(
    f'P(Policy({_ILLNESS}, 20, sums={{("well", "ill"): 50000, ("well", "dead"): 100000, ("ill", "dead"): 50000}}, premium="well"))',
    "delta = 0.04",
)
def partly_accelerated_critical_illness():
    def onset(t):
        return 0.002 * exp(0.05 * (5 + t))

    at = occupancies(lambda t: [[-onset(t) - 0.004, onset(t)], [0, -0.06]], 20)
    claims = quad(lambda t: exp(-0.04 * t) * (at(t) @ [50000 * onset(t) + 400, 3000]), 0, 20)[0]
    return claims / quad(lambda t: exp(-0.04 * t) * at(t)[0], 0, 20)[0]


@problem(
    "a",
    "transition(MultiState({(0, 1): a, (0, 2): 0.01, (1, 0): 0.3, (1, 2): 0.05}), 0, 1, 0, 5) = 0.08",
)
def intensity_from_a_probability():
    return brentq(
        lambda a: occupancies(lambda t: [[-a - 0.01, a], [0.3, -0.35]], 5)(5)[1] - 0.08, 0, 1
    )


@problem(
    "V(Policy(MarkovChain([[0.8, 0.15, 0.05], [0.3, 0.5, 0.2], [0, 0, 1]]), 3, rates={1: 2000}, sums={(0, 2): 10000, (1, 2): 10000}, premium=0), 1, 1)",
    "i = 6%",
)
def reserve_in_a_yearly_chain():
    matrix, v = np.array([[0.8, 0.15], [0.3, 0.5]]), 1 / 1.06

    def value(amounts, years):
        return sum(v**k * np.linalg.matrix_power(matrix, k) @ amounts for k in range(years))

    paid = np.array([500 * v, 2000 + 2000 * v])
    premium = value(paid, 3)[0] / value([1, 0], 3)[0]
    return value(paid - [premium, 0], 2)[1]


@problem(
    'q(cause(life(60, Decrements(single={"death": 0.02, "ill": 0.05, "lapse": 0.1}, timing={"lapse": 1})), "lapse"))'
)
def lapses_at_the_end_of_the_year():
    return 0.98 * 0.95 * 0.1


@problem(
    'P(contract(life(40, Decrements({"accident": 0.001, "other": sult})), 20, death={"accident": 200000, "other": 100000}, continuous=True))',
    "i = 5%",
)
def double_indemnity():
    def worth(t):
        return V**t * p(40, t) * exp(-0.001 * t)

    claims = quad(
        lambda t: worth(t) * (200 + 100000 * (0.00022 + 2.7e-6 * 1.124 ** (40 + t))), 0, 20
    )
    return claims[0] / quad(worth, 0, 20)[0]


@problem("G", "G*adue(joint(65, 60), 10) = 30000*adue(reversion(65, 60))", SULT)
def reversionary_annuity():
    widow = sum(V**k * p(60, k) * (1 - p(65, k)) for k in range(80))
    return 30000 * widow / sum(V**k * p(60, k) * p(65, k) for k in range(10))


@problem("100000*Abar_second(x, y)", "mu(x + t) = 0.03, mu(y + t) = 0.02, delta = 0.05")
def insurance_on_dying_second():
    return 100000 * (0.03 / 0.08 - 0.03 / 0.1)


@problem(
    'accrued_liability(DefinedBenefit(65, {"retirement": adue(x, m=12)}, 1.6%, SalaryScale(1.03^x), average=3), 48, 18, salary=70000)',
    SULT,
    "woolhouse(2)",
)
def projected_unit_credit_by_woolhouse():
    final = 70000 * sum(1.03 ** (age - 47) for age in (62, 63, 64)) / 3
    return 0.016 * 18 * final * endowed(48, 17) * (annuity(65) - 11 / 24)


_TEST = (
    "profit_test(with_expenses(10000*endowment(60, 3), per_premium=3%), premium=G, "
    "acquisition=300, reserves=[0, 3000, 6400])"
)


def signature(premium):
    held, rates = [0, 3000, 6400, 10000], [0.008, 0.009, 0.01]
    alive = [prod(1 - rate for rate in rates[:k]) for k in range(3)]
    funds = ((held[k] + 0.97 * premium) * 1.06 for k in range(3))
    profits = (f - 10000 * q - (1 - q) * h for f, q, h in zip(funds, rates, held[1:], strict=True))
    return [-300, *(a * b for a, b in zip(alive, profits, strict=True))], alive


@problem(
    "G", f"profit_margin({_TEST}, 9%) = 4%", "q(60) = 0.008, q(61) = 0.009, q(62) = 0.01, i = 6%"
)
def premium_for_a_profit_margin():
    def gap(premium):
        profits, alive = signature(premium)
        income = sum(premium * each / 1.09**k for k, each in enumerate(alive))
        return sum(each / 1.09**k for k, each in enumerate(profits)) - 0.04 * income

    return brentq(gap, 0, 1e4)


@problem(f"irr({_TEST})", "G = 3300, q(60) = 0.008, q(61) = 0.009, q(62) = 0.01, i = 6%")
def internal_rate_of_return():
    return brentq(lambda r: sum(a / (1 + r) ** k for k, a in enumerate(signature(3300)[0])), 0, 9)


@problem(
    'account(universal_life(50, 20, premium=3000, death=150000, type="B", per_premium=(20%, 6%), yearly=60, credited=4.5%, cost_interest=4.5%), 2)',
    "q(50) = 0.003, q(51) = 0.0034",
)
def account_of_type_b():
    first = (2400 - 60) * 1.045 - 450
    return (first + 2820 - 60) * 1.045 - 510


@problem('gain(100000*endowment(45, 20), 8, "mortality", mortality=4/2500)*2500', SULT)
def mortality_profit():
    at_risk = 100000 * annuity(53, 12) / annuity(45, 20)
    return (2500 * (1 - p(52)) - 4) * at_risk
