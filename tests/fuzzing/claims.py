"""Families of claims: true ones, their compositions, and near misses."""

import re

from fuzzing.grammar import choices, expand, variables
from fuzzing.verdicts import judge_claim

# Conditions follow a claim after semicolons.
IDENTITIES = """A(<status1>) == 1 - d*adue(<status1>) | Abar(<status1>) == 1 - delta*abar(<status1>)
    A_endow(<status1>, <term1>) == 1 - d*adue(<status1>, <term1>)
    A_endow(<status1>, <term1>) == A_term(<status1>, <term1>) + E(<status1>, <term1>)
    adue(x) == 1 + v*p(x)*adue(x + 1) | A(x) == A_term(x, <term1>) + E(x, <term1>)*A(x + <term1>)
    aimm(<status1>, <term1>) == adue(<status1>, <term1>) - 1 + E(<status1>, <term1>)
    p(x, s + t) == p(x, s)*p(x + s, t)
    q(<status1>, t, defer=s) == p(<status1>, s) - p(<status1>, s + t)
    IA(<age1>, n) + DA(<age1>, n) == (n + 1)*A_term(<age1>, n) | IA(x) == adue(x) - d*Iadue(x)
    adue(last(x, y)) == adue(x) + adue(y) - adue(joint(x, y)) | mu(joint(x, y)) == mu(x) + mu(y)
    q_first(x, y, t) + q_first(y, x, t) == q(joint(x, y), t)
    e_curtate(x) == p(x)*(1 + e_curtate(x + 1))
    A(x, m=<frequency1>) == 1 - d_m(<frequency1>)*adue(x, m=<frequency1>)
    Sum(q(x, 1, defer=j), (j, 0, n - 1)) == q(x, n)
    Integral(p(x, u)*mu(x + u), (u, 0, t)) == q(x, t)
    P(endowment(x, <term1>)) == 1/adue(x, <term1>) - d
    V(whole_life(x), k) == 1 - adue(x + k)/adue(x)
    V(endowment(x, n), t) == 1 - adue(x + t, n - t)/adue(x, n)
    V(<standard1>, k) == V_retro(<standard1>, k)
    V(whole_life(x, pay=n), k) == A(x + k); k >= n
    q(x, t) == t*q(x); udd; t <= 1 | p(x, t) == p(x)^t; constant_force; t <= 1
    q(x + t, 1 - t) == (1 - t)*q(x); balducci; t <= 1 | mu(x + t) == q(x)/(1 - t*q(x)); udd; t < 1
    Abar(x) == i/delta*A(x); udd | e_complete(x) == e_curtate(x) + 1/2; udd
    mu(x + t) == -log(p(x)); constant_force; t < 1
    mean(present_value(A(x))) == A(x) | variance(present_value(A(x))) == A(x, moment=2) - A(x)^2
    probability(lifetime(x) > t) == p(x, t) | mean(curtate_lifetime(x)) == e_curtate(x)"""

INEQUALITIES = """A(<status>) <= 1 | Abar(<age1>) >= A(<age1>) | d < i | delta <= i | d < delta
    v < 1
    adue(<status>, n) <= n | aimm(<status1>) < adue(<status1>) | E(<status1>, n) <= p(<status1>, n)
    p(<status1>, s + t) <= p(<status1>, s) | A_term(<age1>, n) <= A(<age1>) | v^t <= 1
    adue(joint(x, y)) <= adue(x) | abar(<age1>) <= e_complete(<age1>) | IA(<age1>) >= A(<age1>)
    e_curtate(<status1>) <= e_complete(<status1>) | A_endow(<age>, n) >= v^n | d_m(m) <= i_m(m)
    (1 + i)^n >= 1 + n*i | A(<age1>, moment=2) <= A(<age1>) | q(<status>, <time>) >= 0
    adue(<status>) >= 1 | P(term(x, n)) <= P(endowment(x, n)) | abar(x, t) <= t | p(x, t) > 0"""

ELEMENTARY = """Abs(<real1>) == <real1> | <real> >= 0 | Max(<real1>, 0) == <real1>
    sqrt(<real1>^2) == <real1>
    floor(<real1>) <= <real1> | <real1>^2 >= <real1> | <real1>^3 >= 0 | Min(<real>, 0) == 0
    <broken> >= 0 | <broken> <order> <number> | <broken> <order> <broken> | <broken> == <broken>
    exp(<real1>) >= 1 + <real1> | exp(-<real>) <= 1 | (1 + <real>)^2 >= 1 | 2^k >= 1
    Sum(j, (j, 1, k)) == k*(k + 1)/2 | Sum(1, (j, 1, n)) == n | Integral(Abs(u), (u, 0, t)) == t^2/2
    Sum(a^j, (j, 0, n - 1))*(1 - a) == 1 - a^n | ceiling(<real1>) == floor(<real1>) + 1"""

AT_EDGES = """limit(q(x, t)*mu(x + t), t, 0) == 0; <edge> | limit(t*mu(x + t), t, 0) == 0; <edge>
    limit(q(x, t)/t, t, 0) == mu(x); <edge> | limit(q(x, t)^2/t, t, 0) == 0; <edge>
    limit(p(<status>, t), t, 0) == 1; <edge> | diff(p(x, t), t) == -p(x, t)*mu(x + t); <edge>
    diff(abar(x, t), t) == E(x, t) | diff(q(x, t)^2, t) == 2*q(x, t)*p(x, t)*mu(x + t); <edge>
    diff(p(x, t), x) == p(x, t)*(mu(x) - mu(x + t)); <edge> | diff(A(x), i) == -v*IA(x)
    Integral(p(x, u)*mu(x + u), (u, 0, <whole1> + 2 - x)) == 1; DeMoivre(<whole1> + 2)
    Sum(q(x, 1, defer=j), (j, 0, <whole1> - x)) == 1; DeMoivre(<whole1> + 1); whole(x)
    e_complete(x) == (<whole1> + 1 - x)/2; DeMoivre(<whole1> + 1)
    q(x, t) == t/(6 - x); DeMoivre(6)
    p(x, t) == p(x)^t; constant_force; t <= 1; <table>
    q(x, t) == t*q(x); <assumption>; t <= 1; <table>
    q(x + t, 1 - t) == (1 - t)*q(x); balducci; t <= 1; <table>
    limit(<bent>, t, 0) == <small> | diff(<bent>, t) == <small> | diff(<bent>, t) >= 0
    limit(<bent>, t, <whole>) <order> <small> | limit(i_m(m), m, oo) == delta
    diff(Abs(<number1> - t), t) == Piecewise((-1, t <less> <number1>), (1, True))"""

IN_STATES = """transition(<model1>, "a", "a", 0, t) >= occupancy(<model1>, "a", 0, t)
    <staying1> + transition(<two_states1>, "a", "b", 0, <moving1>) == 1
    <staying1> == exp(-(<moving1>)*<leaving1>); <moving1> <less> <whole>
    diff(<staying1>, t) == -diff(<moving1>, t)*<leaving1>*<staying1>
    diff(<staying1>, t) == -diff(<moving1>, t)*<leaving1>*<staying1>"""

RANDOM = "<formula> <order> <formula> | <valuation> <order> <share>"

_NEAR_MISSES = [
    ("<=", "<"),
    (">=", ">"),
    ("==", "<"),
    ("==", ">="),
    (r" \+ 1\b", ""),
    (r" - ", " + "),
    (r"\badue\b", "aimm"),
    (r"\bd\b", "i"),
    (r"\bp\(", "q("),
    (r"\bA\(", "Abar("),
    (r"\bn\b", "(n + 1)"),
    (r"\bjoint\b", "last"),
]
_RELATION = re.compile(r" (==|<=|>=|<|>) ")


def _drawn(rule, generator):
    claim, *given = expand(generator.choice(choices(rule)), generator).split("; ")
    return claim, given


def _parts(claim):
    """The two sides and the relation, which is the one outside all brackets."""
    for found in _RELATION.finditer(claim):
        left = claim[: found.start()]
        if left.count("(") == left.count(")"):
            return left, found[1], claim[found.end() :]
    raise ValueError(claim)


def _composed(claim, given, generator):
    """A claim that is true if this one is."""
    lhs, relation, rhs = _parts(claim)
    if generator.random() < 0.3:
        other, more = _drawn(IDENTITIES, generator)
        a, _, b = _parts(other)
        return f"{lhs} + {a} {relation} {rhs} + {b}", list(dict.fromkeys(given + more))
    around = generator.choice(["(@) + <atom>", "(@)*(1 + (<atom>)^2)", "(@)/(2 + t^2)", "exp(@)"])
    around = expand(around, generator)
    return f"{around.replace('@', lhs)} {relation} {around.replace('@', rhs)}", given


def _missed(claim, given, generator):
    """A claim that is likely to be false, perhaps only at one point."""
    way = generator.random()
    if given and way < 0.3:
        return claim, given[:-1]
    if way < 0.6:
        return expand(f"{claim} <sign> Piecewise((1, <corner>), (0, True))", generator), given
    fitting = [pair for pair in _NEAR_MISSES if re.search(pair[0], claim)]
    return re.sub(*generator.choice(fitting), claim, count=1) if fitting else claim, given


def _conditions(claim, given, generator, probabilities):
    """More givens: bounds that are wider or narrower than the defaults, a law, an assumption."""
    names, (wider, narrower, law) = variables(claim), probabilities
    if "i" in names and len(names) > 1 and not re.search(r"[AaEPV]\w*\(|\b(i|v|d|delta)\b", claim):
        names.remove("i")
    more = []
    for kind, probability in (("wider", wider), ("narrower", narrower)):
        bounded = [name for name in names if name in BOUNDS[kind]]
        if bounded and generator.random() < probability:
            more.append(generator.choice(choices(BOUNDS[kind][generator.choice(bounded)])))
    if "x" in names and generator.random() < law and not any(c[0].isupper() for c in given):
        more.append("<law>")
    return given + [expand(each, generator) for each in more]


BOUNDS = {
    "wider": {
        "i": "i > -1 | i >= 0 | i > -0.5",
        "t": "t > -5 | t >= -1",
        "s": "s >= -1",
        "k": "k >= -3",
        "n": "n >= -1",
    },
    "narrower": {
        "i": "i < 1 | i >= 0.05 | i <= 0.25",
        "t": "t <less> <number> | t >= <number> | t > 0 | whole(t)",
        "x": "x <= 1 | x > 0 | whole(x)",
        "n": "n >= 1 | n <= 2",
        "k": "k <= 1 | k > 0",
        "a": "a > 0 | a <= 1 | a != 1",
    },
}


def family(rule, composed=0.0, missed=0.0, wider=0.0, narrower=0.2, law=0.0):
    """The keywords are the probabilities of each change to a claim that the rule draws."""

    def run(generator):
        claim, given = _drawn(rule, generator)
        if generator.random() < composed:
            claim, given = _composed(claim, given, generator)
        if generator.random() < missed:
            claim, given = _missed(claim, given, generator)
        given = _conditions(claim, given, generator, (wider, narrower, law))
        return judge_claim(claim, given, generator)

    return run
