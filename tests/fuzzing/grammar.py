"""A grammar of formulas. `<name>` is a new draw from a rule; `<name1>` is one draw, repeated."""

import re
from fractions import Fraction

from fuzzing.brute.survival import ASSUMPTIONS

_SLOT = re.compile(r"<([a-z_]+)(\d?)>")

RULES = {
    "whole": "1 | 2 | 3 | 4",
    "number": "1 | 2 | 3 | 0.5 | 0.25 | 1.5",
    "share": "0.1 | 0.2 | 0.25 | 0.4 | 0.5 | 0.7 | 0.9",
    "width": "0.1 | 0.01 | 0.003 | 0.0001",
    "amount": "0 | 0 | 1 | 50 | 1000",
    "less": "< | <=",
    "order": "< | <= | > | >=",
    "sign": "+ | -",
    # Survival
    "rate": "0 | 0.01 | <share> | <share> | <share>",
    "table": """LifeTable(q=[<rate>, <rate>, 1]) | LifeTable(q=[<rate>, <rate>, <rate>, <rate>, 1])
        LifeTable(q=[<share>, <share>, <rate>, <rate>, <rate>, <share>, 1])""",
    "ending": "<table> | <table> | DeMoivre(4) | DeMoivre(6) | DeMoivre(5.5) | DeMoivre(5, 2)",
    "endless": "ConstantForce(1) | Gompertz(0.1, 2) | Makeham(0.1, 0.05, 2) | Weibull(3, 2)",
    "infinite_force": "Weibull(<number>, 1/2) | Weibull(1, 1/2) | DeMoivre(4, 1/2)",
    "changed": """force_multiple(<ending>, <whole>) | age_rated(DeMoivre(7), <number>)
        CustomLaw(lx=1 - (x/4)^2) | CustomLaw(lx=(5 - x)/(1 + x))""",
    "law": "<ending> | <ending> | <ending> | <ending> | <endless> | <infinite_force> | <changed>",
    "edge": "<infinite_force> | <infinite_force> | <ending>",
    "assumption": " | ".join(ASSUMPTIONS),
    "age": "x | x | x | x | x + 1 | x + k",
    "status": "<age> | <age> | <age> | <age> | joint(x, y) | last(x, y)",
    "term": "n | n | n | n + 1 | <whole>",
    "time": "t | t | t | s | n | <number>",
    "tenths": "5 | 10",
    "frequency": "m | 2 | 4",
    # Symbols
    "symbol": """p(<status>, <time>) | q(<status>, <time>) | q(<status>, <time>, defer=<time>)
        mu(<age>) | mu(x + t) | mu(<status>, t) | E(<status>, <term>) | A(<status>)
        e_curtate(<status>) | e_complete(<status>, <time>) | e_complete(<age>) | Abar(<status>)
        A_term(<status>, <term>) | A_endow(<status>, <term>) | A(<age>, defer=<term>)
        A(<age>, m=<frequency>) | A(<status>, moment=2) | Abar_term(<status>, <time>)
        Abar_endow(<age>, <time>) | IA(<status>) | IA(<age>, <term>) | DA(<age>, <term>)
        IAbar(<age>, <time>) | adue(<status>) | adue(<status>, <term>) | aimm(<status>, <term>)
        adue(<age>, <term>, m=<frequency>) | adue(<age>, <term>, defer=k) | abar(<status>)
        aimm(<age>, m=<frequency>) | abar(<status>, <time>) | Iadue(<age>, <term>)
        sdue(<age>, <term>) | q_first(x, y, <time>) | q_second(x, y, <time>) | Abar_first(x, y)""",
    "interest": "i | v | d | delta | v^t | (1 + i)^n | i_m(<frequency>) | d_m(<frequency>)",
    "atom": "<symbol> | <symbol> | <symbol> | <interest> | <time> | <number>",
    "formula": """<symbol> | <symbol> | <atom> <sign> <symbol> | (<atom>)*<symbol>
        <symbol>/(1 + <symbol>) | Max(<symbol>, <share>) | Abs(<symbol> - <share>)
        Piecewise((<symbol>, t <order> <number>), (<atom>, True)) | exp(-<symbol>)
        Sum(v^j*p(<status>, j), (j, <whole>, n + 3)) | Sum(p(x, j)*q(x + j), (j, 0, n))
        Product(p(x + j), (j, 0, n - 1)) | Sum(Sum(v^u*p(x, j), (u, 0, j)), (j, 0, n))
        Integral(v^u*p(<status>, u), (u, 0, t)) | Integral(p(x, u)*mu(x + u), (u, 0, t))""",
    # Contracts
    "options": """ | | | , pay=1 | , premium_m=<frequency> | , benefit_m=2 | , continuous=True
        , benefit_m=oo""",
    "standard": """whole_life(<status><options>) | term(<status>, <term><options>)
        endowment(<status>, <term><options>) | pure_endowment(x, <term>)""",
    "general": """contract(x, death=[<amount>, <amount>, 1000])
        contract(x, 3, death=[<amount>, 100], maturity=<amount>)
        contract(x, <term>, death=a^2, maturity=10)""",
    "expenses": """settlement=50 | initial=5, yearly=2 | per_premium=0.1, settlement=3
        initial=1, per_premium=0.05, yearly=1, settlement=2""",
    "contract": "<standard> | <standard> | <general> | with_expenses(<general>, <expenses>)",
    "valuation": """P(<contract>) | V(<contract>, t) | V(<contract>, t) | V(<contract>, k)
        V_retro(<standard>, k) | single_premium(<contract>)""",
    # Functions of one variable, with jumps and kinks
    "real": "t | t | s | a | k | i",
    "broken": """Abs(<real1> - <number>) | Max(<real1>, <number>) | Min(<real1>^2, <number>)
        floor(<number>*<real1>) | ceiling(<real1>) | Max(1 - <real1>*10^<large>, 0)
        Piecewise((<real1>, <real1> <order> <number>), (<number>, True))
        Piecewise((1, (<real1> - <number>)^2 < <width>), (<real1>, True))""",
    "epoch": "1 | 2 | 3",
    "small": "0 | 0 | 1 | -1",
    "corner": """t == 0 | n == 0 | t == <number> | x == 0 | (t - <number>)^2 < <width>^2
        And(t >= 1, t^2 <= 1) | i > 0.9""",
    "large": "1 | 6 | 20 | 40",
    "kinked": """Abs(t - <number>) | Max(t, <number>)^2 | Min(t^2, <number>) | t*floor(t)
        Abs(<number> - t)*t | Piecewise((t^2, t < <number>), (t, True))""",
    "steep": "Max(1 - t*10^<large>, 0) | floor(10^<large>*t) | Min(t*10^<large>, 1)",
    "bent": "<kinked> | <steep>",
    "smooth": """p(<status>, t) | q(x, t) | E(x, t) | abar(x, t) | Abar_term(x, t) | v^t*t
        e_complete(x, t) | p(x + t, 1)""",
    "calculus": """diff(<bent>, t) | diff(<smooth>, t) | diff(<kinked> + <smooth>, t)
        limit(<bent>, t, 0) | limit(<bent>, t, <number>) | limit(q(x, t)/t, t, 0)
        limit(q(x, t)*mu(x + t), t, 0) | limit(t*mu(x + t), t, 0) | limit(i_m(m), m, oo)
        diff(adue(x, n), i) | diff(A(x), i) | diff(p(x, t), x)""",
    # Sums and integrals whose mass is easy to miss
    "centre": "<whole><whole>.<whole> | <whole>.<whole>7 | 1<whole>.3",
    "band": """(u - <centre>)^2 < <width>^2 | Abs(u - <centre>) < <width>
        And(u > <centre1>, u < <centre1> + <width>) | Abs(u^2 - <whole>00) < <width>
        And(exp(-u/20) > <share1>, exp(-u/20) < <share1> + <width>/10)
        (sqrt(u) - <whole>.<whole>)^2 < <width>^2 | u^3 - u > <whole>000""",
    "peak": """Piecewise((1000, <band>), (0, True)) | Piecewise((u, <band>), (1, True))
        100/(1 + ((u - <centre>)/<width>)^<even>) | 100*exp(-((u - <centre>)/<width>)^2)
        100*Max(0, 1 - Abs(u - <centre>)/<width>) | 100*exp(-Abs(u - <centre>)/<width>)
        100*Max(0, 1 - ((u - <centre>)/<width>)^2)""",
    "even": "2 | 4 | 8 | 20",
    "background": "1 | u/10 | exp(-u/10) | a",
    "late": "40 | 90 | 150 | 230",
    "late_mass": """exp(-<late1>)*(<late1>^j/factorial(j)) | exp(-(j - <late>)^2)
        Piecewise((1, j == <late>), (0, True)) | binomial(j, <late>)/2^j
        Max(0, 3 - Abs(j - <late>)) | 1/(1 + (j - <late>)^20)""",
    "early_mass": "1/factorial(j) | 0.25^j | j/3^j | exp(-j^2)",
    "range": """Integral(<background> + <peak>, (u, 0, 50)) | Integral(<peak>, (u, t, 50))
        Integral(exp(-u/5)*(1 + <peak>), (u, 0, oo)) | Integral(u^(-<share>/2), (u, 0, <number>))
        Sum(<early_mass> + <share>*<late_mass>, (j, 0, oo))
        Sum(<early_mass> + <late_mass>, (j, n, oo))""",
    # Statistics
    "continuous": """present_value(Abar(x)) | present_value(abar(x)) | lifetime(x)/5
        loss(whole_life(x, continuous=True)) | present_value(Abar_term(x, <whole>))""",
    "random": """<continuous> | <continuous> | present_value(A(x)) | present_value(adue(x, <whole>))
        present_value(A_endow(x, <whole>)) | curtate_lifetime(x) | loss(endowment(x, <whole>))""",
    "level": "0.<whole>13 | 0.7<whole>1 | 0.8<whole>7 | 0.9<whole>3 | 0.0<whole>1",
    "statistic": """mean(<random>) | variance(<random>) | covariance(<random>, <random>)
        mean(Max(<random> - <level>, 0)) | probability(<random> <order> <level>)
        probability(And(<continuous1> > <level1>, <continuous1> < <level1> + <width>))
        cdf(<random>, <level>) | loss_variance(term(x, <whole><options>))
        probability(Abs(<continuous> - <level>) < <width>)
        probability((<continuous> - <level>)^2 < <width>^2)""",
    # Multi-state models
    "step": '"Piecewise((<share>, t < <whole>), (<share>, True))"',
    "intensity": """<share> | <step> | <step>
        "Piecewise((5, (t - <whole>.3)^2 < <width>^2), (<share>, True))"
        "Piecewise((<share>, t < <whole1>), (5, t < <whole1> + <width>), (<share>, True))" """,
    "two_states": 'MultiState({("a", "b"): <step>})',
    "model": """MultiState({("a", "b"): <intensity>})
        MultiState({("a", "b"): <intensity>, ("b", "a"): <share>})
        MultiState({("a", "b"): <intensity>, ("b", "c"): <intensity>, ("a", "c"): <share>})""",
    "state": '"a" | "b"',
    "moving": "t | t + 1 | 4 - t | 5 - t | 2*t",
    "staying": 'transition(<two_states1>, "a", "a", 0, <moving1>)',
    "leaving": 'intensity(<two_states1>, "a", "b", <moving1>)',
    "in_states": """transition(<model>, "a", <state>, 0, t) | occupancy(<model>, "a", s, s + t)
        transition(<model>, <state>, "b", s, s + t) | intensity(<model>, "a", "b", t)
        state_annuity(<model>, "a", <state>, <whole>)
        diff(transition(<two_states>, "a", <state>, 0, <moving>), t)""",
}

VALUES = {
    "x": "0 0 0 1 1 2 3 0.5 1.25 3.5",
    "y": "0 1 2 0.5",
    "n": "0 1 1 2 3 5",
    "k": "0 1 2",
    "m": "1 2 4",
    "t": "0 0 0.25 0.5 1 1 1.5 2 2 3 4",
    "s": "0 0.25 0.5 1 2",
    "a": "0 1 -1 0.5 2 -0.5 3",
    "i": "0.05 0.05 0.25 1 0.001",
}
# Beyond the ranges that the names imply.
WIDER = {"i": "0 0 -0.01 -0.2", "t": "-0.5 -1 -2", "s": "-0.25 -1", "k": "-1 -2", "n": "-1"}


def choices(rule):
    """The alternatives of a rule, parted by bars or lines."""
    return [each.strip() for each in re.split(r"\||\n", rule)]


def expand(template, generator, fixed=None):
    fixed = {} if fixed is None else fixed

    def fill(slot):
        if slot[0] in fixed:
            return fixed[slot[0]]
        drawn = expand(generator.choice(choices(RULES[slot[1]])), generator, fixed)
        return fixed.setdefault(slot[0], drawn) if slot[2] else drawn

    return _SLOT.sub(fill, template)


def draw(rule, generator):
    return expand(generator.choice(choices(rule)), generator)


_VARIABLE = re.compile(r'"[^"]*"|\b([a-z])\b(?![(=])')


def variables(text):
    """The variables of a formula. The rate is always among them, since symbols hide it."""
    return sorted({"i", *(name for name in _VARIABLE.findall(text) if name in VALUES)})


def written_in(text, point):
    """The formula with numbers in place of its variables, the rate apart."""
    numbers = {name: f"({value})" for name, value in point.items() if name != "i"}
    return _VARIABLE.sub(lambda found: numbers.get(found[1], found[0]), text)


def draw_point(names, generator, wider=()):
    def pool(name):
        outside = name in wider and generator.random() < 0.6
        return (WIDER if outside else VALUES)[name].split()

    point = {name: Fraction(generator.choice(pool(name))) for name in names}
    return {name: int(value) if value % 1 == 0 else value for name, value in point.items()}
