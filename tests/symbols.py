"""One or more uses of every symbol, status and contract, in the variables x, y, n, t and m."""

FORMULAS = """
i_m(m); d_m(m); alpha(m); beta(m); i + v + d + delta
lx(x); lx_prime(x); dx(x, t); Lx(x); Tx(x); mx(x, n); Dx(x); Nx(x); Sx(x); Cx(x); Mx(x); Rx(x)
p(x, t); q(x, t, defer=n); q(joint(x, y), t); mu(x, t); mu(last(x, y), t); density(x, t)
e_curtate(x); e_complete(x, t); e_complete(last(x, y)); E(x, t, moment=2)
A(x, defer=t, m=m); A_term(x, n, m=m); A_endow(x, n, moment=2); A(last(x, certain(n)))
Abar(x); Abar_term(x, t); Abar_endow(joint(x, y), n); IA(x, n); DA(x, n, m=oo); IAbar(x)
adue(x, n, defer=t, m=m); aimm(reversion(x, y)); abar(x, rate=0); aimm(certain(n), m=m)
Iadue(x, n, m=m); Iaimm(x); Iabar(x, t); Daimm(x, n); Dadue(x, n); sdue(x, n); simm(certain(n))
sbar(x, t); q_first(x, y); q_second(x, y, t); Abar_first(x, y); Abar_second(x, y, n)
A_first(x, y, n); A_second(x, y, n, m=m)
P(whole_life(x, pay=n, premium_m=m)); V(term(x, n + 2), t); V(endowment(x, n + 2, pay=n), t)
V(pure_endowment(x, n + 2, continuous=True), t); V_retro(deferred_life(x, n), t)
V(deferred_annuity(x, n, benefit_m=m), t); loss_variance(endowment(x, n + 2), t)
loan_payment(fixed_loan(n), 1); loan_balance(annuity_loan(n + 2, 100), n); hardy_yield(n + 1, 2, t)
loan_balance(series_loan(n + 1), n); annuitised(x, m); entry_age_rate(x, x + n, m)
early_reduction(x, x + n); credited_years(x, x + t, 0.02, growth=0.03)
mu_estimate(x + 2, 5); uppergamma(t - 1, x + 1/2); adue(select(n) + 1, m); Nx([n] + t)
binomial(n + x, m); Subs(adue(y, n), y, x + 1)
Product(p(x + k), (k, 0, n)); Sum(p(x, k)*q(x + k)*Max(k, t), (k, 0, oo)); Abs(x - y)*floor(t)
"""
FORMULAS = [
    formula.strip() for line in FORMULAS.strip().splitlines() for formula in line.split(";")
]
