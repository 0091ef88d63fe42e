import doctest
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy
from corpus import PATIENT, claims
from symbols import FORMULAS
from sympy import Function, Integral, Sum, Symbol

import symact
from symact import (
    A,
    Basis,
    Glyph,
    Quantity,
    SymactError,
    adue,
    check,
    d,
    delta,
    evaluate,
    i,
    k,
    lambdify,
    latex,
    mu,
    n,
    p,
    parse,
    sult,
    t,
    udd,
    unfold,
    v,
    x,
)


@pytest.mark.parametrize("name", symact.__all__)
def test_public_names_have_an_example(name):
    thing = getattr(symact, name)
    if isinstance(thing, sympy.Basic):
        assert name in symact.__doc__ or doctest.DocTestParser().get_examples(type(thing).__doc__)
    else:
        assert doctest.DocTestParser().get_examples(thing.__doc__)


@pytest.mark.parametrize("formula", FORMULAS)
def test_symbols_are_ordinary_expressions(formula):
    expr = parse(formula)
    assert pickle.loads(pickle.dumps(expr)) == expr
    assert x not in expr.subs(x, 1).free_symbols
    assert unfold(expr).free_symbols <= expr.free_symbols


def test_interest_has_four_names_and_one_value():
    assert (v**n * d).subs(i, 1).subs(n, 2) == sympy.Rational(1, 8)
    assert check(sympy.diff(v**n, i), -n * v ** (n + 1))
    assert check(sympy.diff(d, delta), v)
    assert check(sympy.diff(adue(x) * v, i), -(v**2) * symact.Iadue(x))


def test_the_ways_to_state_a_claim():
    assert check(A(x), 1 - d * adue(x))
    assert check("A(x)", "1 - d*adue(x)")
    assert check(sympy.Eq(d, i * v, evaluate=False))
    assert check(symact.q(x, t), t * symact.q(x), given=[udd, t <= 1])
    assert check("q(x, t) == t*q(x)", given="udd, t <= 1")
    assert check(sympy.floor(w := Symbol("w", integer=True), evaluate=False), w)
    with pytest.raises(SymactError, match=r"check\(lhs, rhs\)"):
        check(A(x) == 1 - d * adue(x))
    with pytest.raises(SymactError, match="Eq"):
        check(t, n, given=t == n)


def test_a_verdict_can_be_stored():
    verdict = check("A(x) == 1 - d*adue(x)")
    copy = pickle.loads(pickle.dumps(verdict))
    assert copy == verdict
    assert copy.steps == verdict.steps


def test_unspecified_functions():
    salary = Function("S")
    total = Sum(salary(k) * v**k, (k, 0, n))
    assert check(total, salary(0) + v * Sum(salary(k + 1) * v**k, (k, 0, n - 1)))
    wrong = check(total, salary(0) * adue(symact.certain(n + 1)))
    assert list(wrong.counterexample.functions) == ["S"]
    with pytest.raises(SymactError, match="unspecified"):
        evaluate(salary(1))


def test_a_model_declares_its_own_symbol():
    class mean_force(Quantity):
        @staticmethod
        def definition(x, t):
            u = Symbol("u")
            return Integral(mu(x + u), (u, 0, t)) / t

        def notation(self):
            return Glyph("μ", accent="bar", sub=self.args[:1], left_sub=self.args[1:])

    assert check("exp(-t*mean_force(x, t)) == p(x, t)")
    assert latex(mean_force(x, t)) == r"{}_{t}\bar{\mu}_{x}"
    expected = evaluate(-sympy.log(p(60, 5)) / 5, Basis(sult))
    assert lambdify(x, mean_force(x, 5), Basis(sult))(60) == pytest.approx(expected, rel=1e-12)


def test_a_declared_symbol_captures_no_variable():
    class triangle(Quantity):
        @staticmethod
        def definition(n):
            return Sum(n, (k, 1, n))

    assert check("triangle(k) == k^2")
    assert evaluate(triangle(k), at={k: 3}) == 9


def test_a_built_in_name_cannot_be_taken():
    with pytest.raises(SymactError, match="built-in"):
        type("adue", (Quantity,), {"definition": staticmethod(lambda x: x)})


def test_the_time_limit_works_off_the_main_thread():
    slow = "Sum(k^5000, (k, 0, n)) == Sum((n - k)^5000, (k, 0, n))"
    with ThreadPoolExecutor(1) as pool:
        verdict = pool.submit(check, slow, timeout=0.2).result(PATIENT)
    assert verdict.verdict == "undecided"
    assert "time limit of 0.2 s" in verdict.reason


def test_threads_do_not_disturb_each_other():
    chosen = claims("true")[::9] + claims("false")[::6]
    with ThreadPoolExecutor(4) as pool:
        verdicts = list(pool.map(lambda claim: check(claim, timeout=PATIENT).verdict, chosen))
    assert verdicts == ["proved"] * 12 + ["refuted"] * 4


def test_a_branch_stays_inside_its_inner_integral():
    nested = parse("Integral(b*Integral(Piecewise((1, u < t), (2, True)), (u, 0, 3)), (t, 0, 2))")
    doubled = nested.subs("b", 2)
    assert not doubled.free_symbols
    assert evaluate(pickle.loads(pickle.dumps(doubled)), digits=8) == pytest.approx(20)
