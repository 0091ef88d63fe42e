"""Formulas and roots that symact or SymPy finds, valued inside and outside their conditions."""

from fractions import Fraction

import sympy

import symact
from fuzzing.brute.formulas import Evaluator
from fuzzing.grammar import choices, draw, draw_point, expand, variables
from fuzzing.outcomes import Disagreement, Outcome
from fuzzing.values import Subject, attempt, by_brute_force, judge_values

_EXPRESSED = """V(whole_life(x), t); adue | V(whole_life(x), t); A | V(endowment(x, n), t); adue
    A(<status>); adue | A_endow(x, n); adue | P(whole_life(x)); A | adue(x, n); A_endow
    Abar(x); abar | aimm(x, n); adue, E | P(endowment(x, n)); adue | abar(x); Abar"""
_CLOSED = """A(x) | adue(x) | abar(x) | Abar(x) | adue(x, n) | p(x, t) | q(x, t) | e_complete(x)
    E(x, n)
    A_term(x, n) | mu(x + t) | V(whole_life(x), t) | V(term(x, 3), t) | abar(x, t) | e_curtate(x)"""
_VARIED = "V(whole_life(x), t) | A(x) | adue(x, n) | abar(x) | Abs(i)*A(x)"
_SIMPLIFIED = """Max(<real>, 0) | Abs(<real>) + <atom> | Min(v, 1) | Max(d, i) | sqrt(<real>^2)
    <broken>
    1 - d*adue(<status>) | v*adue(x) - aimm(x) | floor(n) + floor(t) | Min(A(x), 1)
    V(whole_life(x), t) + adue(x + t)/adue(x) | p(x, s)*p(x + s, t) | Sum(v^j, (j, 0, k - 1))"""


def _request(generator):
    """The function, its target, its options, and the law under which the result must hold."""
    law, way = expand("<ending>", generator), generator.random()
    if way < 0.3:
        target, using = draw(_EXPRESSED, generator).split("; ")
        return "express", target, {"using": using.split(", ")}, law
    if way < 0.6:
        law = draw("ConstantForce(0.1) | ConstantForce(0.5) | DeMoivre(<whole> + 2)", generator)
        given = law + generator.choice(["", "", ", i > -1", ", whole(x)"])
        return "closed_form", draw(_CLOSED, generator), {"given": given}, law
    if way < 0.7:
        return "sensitivity", draw(_VARIED, generator), {"variable": "i"}, law
    given = generator.choice(choices("i > -1 | t > -5 | k >= -3 | t <= 1 | i < 0.5 | | "))
    return "simplify", draw(_SIMPLIFIED, generator), {"given": given} if given else {}, law


def formulas(generator):
    name, target, options, law = _request(generator)
    source = f"{name}({target!r}, **{options})"
    formula = attempt(source, lambda: getattr(symact, name)(target, **options))
    if formula is None:
        return Outcome("refused")
    names = variables(f"{target} {options.get('given', '')}")
    wider = ["i", *(name for name in "tk" if f"{name} >" in options.get("given", ""))]
    points = [draw_point(names, generator, wider) for _ in range(3)]
    meaning = f"diff({target}, i)" if name == "sensitivity" else target
    subject, expected = Subject(formula, source, law), by_brute_force(meaning, law)
    return judge_values(subject, points, expected, "E", strict=name == "closed_form")


def _equation(generator):
    """The unknown, the givens, and the roots that were planted."""
    if generator.random() < 0.5:
        rates = generator.sample(["-0.2", "-0.05", "0.04", "0.1", "0.5", "2"], 2)
        a, b = (1 + Fraction(rate) for rate in rates)
        given = [f"1 == ({a + b})*v - ({a * b})*v^2", "i > -1"]
        return "i", given, [float(rate) for rate in rates]
    law, size = expand("<ending>", generator), 10 ** generator.randrange(8)
    benefit = draw("A(1) | A_term(0, 3) | A_endow(1, 2)", generator)
    root = Evaluator(law).value(f"{size}*{benefit}/adue(1)", {"i": Fraction(1, 20)})
    return "G", [f"G*adue(1) == {size}*{benefit}", law, "i == 0.05"], [root]


def roots(generator):
    """An equation with known roots has them all among its answers."""
    unknown, given, planted = _equation(generator)
    call = f"solve({unknown!r}, given={given})"
    try:
        found = [float(value) for value in symact.solve(unknown, given=given).values]
    except symact.LimitError:
        return Outcome("refused")
    except Exception as error:
        raise Disagreement("H", call, f"{error!r}, but the roots are {planted}") from error
    pairs = zip(sorted(found), sorted(planted), strict=False)
    if len(found) != len(planted) or any(abs(a - b) > 1e-7 * (1 + abs(b)) for a, b in pairs):
        raise Disagreement("A", call, f"{found}, but the roots are {planted}")
    return Outcome("agreed", len(planted))


_OF_THE_RATE = "v^<whole> | d | <number>*v + i | delta | i*v | d + v^2"
_BY_SYMPY = [
    ("sympy.limit({}, i, 1)", "limit({}, i, 1)", lambda f: sympy.limit(f, symact.i, 1)),
    ("sympy.diff({}, i)", "diff({}, i)", lambda f: sympy.diff(f, symact.i)),
    ("{}.subs('i', 1)", "limit({}, i, 1)", lambda f: f.subs("i", 1)),
    (
        "sympy.integrate({}, (i, 0, 1))",
        "Integral({}, (i, 0, 1))",
        lambda f: sympy.integrate(f, (symact.i, 0, 1)),
    ),
]


def by_sympy(generator):
    """SymPy's own calculus on v, d and delta is right, or is left unevaluated."""
    formula, (source, meaning, work) = draw(_OF_THE_RATE, generator), generator.choice(_BY_SYMPY)
    source = source.format(f"parse({formula!r})")
    found = attempt(source, lambda: work(symact.parse(formula)))
    if found is None:
        return Outcome("refused")
    expected = by_brute_force(meaning.format(formula))
    return judge_values(Subject(found, source), [{"i": Fraction(1, 4)}], expected, "G", repeats=0)
