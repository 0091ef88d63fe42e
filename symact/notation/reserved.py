"""The words that a user cannot take for a symbol or an unspecified function.

This list never grows: a stored claim or chapter may already use a later word as its own name, so
every other built-in word gives way.
"""

_WORDS = """
    A A_endow A_first A_second A_term Abar Abar_endow Abar_first Abar_second Abar_term
    ConstantForce CustomLaw Cx DA Dadue Daimm DeMoivre Decrements DefinedBenefit Dx E Gompertz
    GompertzMakeham HeligmanPollard HeligmanPollardOdds IA IAbar Iabar Iadue Iaimm
    ImprovementScale JointLaw Kannisto LifeTable Lx Makeham MakehamSecond MarkovChain MultiState
    Mx Nx P PensionPortfolio Perks Policy Rx SalaryRate SalaryScale SelectLaw SelectTable
    ServiceTable Sx Thiele Tx V V_given V_interpolated V_retro Weibull abar acalendar
    accrued_liability accrued_loss accumulated_cost accumulated_salary acomplete adue age_rated
    aimm alive_dead alone alpha annuitised annuity_loan asset_share balducci benefit_value beta
    career_average cash_loss cause cdf certain combined competing constant_force contract
    contribution contribution_rate covariance credited_years curtate_lifetime d_m
    deferred_annuity deferred_life deferred_pension density disability discount_factor dx
    e_complete e_curtate early_reduction earnings endowment entry_age_rate exit_cost
    expense_reserve experience_gain extra_force factorial final_average fixed_loan
    force_multiple force_of force_of_interest full_preliminary_term hardy_yield i_m ilt improved
    initial_reserve intensity joint king_karup last life lifetime loan_balance loan_payment
    longevity_slope loss loss_variance lx lx_prime mean mu mu_estimate mx net_surplus
    normal_cost normal_rate occupancy outcome p p_before paid_up partner pdf percentile_premium
    portfolio_liability portfolio_members present_value probability projected_pension
    pure_endowment q q_exact q_first q_multiple q_second q_together quantile replacement_ratio
    reversion risk_premium salary_annuity salary_rate savings_premium sbar sdue select
    select_period series_loan shocked simm single_premium spouse_annuity sssm state_annuity
    state_insurance sult sum_at_risk surplus term transition two_lives udd uppergamma variance
    whole whole_life with_expenses with_premium zillmer
"""
RESERVED = frozenset(_WORDS.split())
