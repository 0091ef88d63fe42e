import pytest
from sympy import Function

from symact import Derivation, DerivationError, SymactError, check, parse, text, udd


def same(chain, formula):
    return chain.rhs == parse(formula, functions=["F", "C"])


def test_each_named_move_gives_the_textbook_line():
    chain = Derivation("adue(x)").unfold()
    assert same(chain, "Sum(v^k*p(x, k), (k, 0, oo))")
    assert same(chain := chain.split(1), "1 + Sum(v^k*p(x, k), (k, 1, oo))")
    assert same(chain := chain.shift(1), "1 + Sum(v^(k + 1)*p(x, k + 1), (k, 0, oo))")
    assert same(chain := chain.fold("adue(x + 1)"), "1 + v*p(x)*adue(x + 1)")
    assert same(Derivation("adue(40)").use(chain), "1 + v*p(40)*adue(41)")
    assert same(Derivation("1 + v*p(x)*adue(x + 1)").use(chain, reverse=True), "adue(x)")
    solved = chain.solve_for("p(x)")
    assert (solved.lhs, len(solved.steps)) == (parse("p(x)"), 5)
    assert same(solved, "(adue(x) - 1)/(v*adue(x + 1))")


def test_by_parts_and_differentiation():
    chain = Derivation("Abar_term(x, t)").unfold().by_parts("v^s").fold("abar(x, t)")
    assert same(chain, "1 - v^t*p(x, t) - delta*abar(x, t)")
    slope = Derivation("Abar(x)").equals("1 - delta*abar(x)").differentiate("x")
    assert slope.lhs == parse("diff(Abar(x), x)")
    assert same(slope, "delta - delta^2*abar(x) - delta*mu(x)*abar(x)")


def test_a_wrong_link_raises_with_its_counterexample():
    chain = Derivation("A(x)").equals("v*adue(x) - aimm(x)")
    with pytest.raises(DerivationError, match="(?s)link 2 is wrong.*counterexample") as caught:
        chain.equals("1 - i*adue(x)")
    assert caught.value.verdict.verdict == "refuted"
    assert len(chain.steps) == 1


def test_an_undecided_link_is_refused():
    with pytest.raises(DerivationError, match="not proved"):
        Derivation("Sum(binomial(n, k)^2, (k, 0, n))").equals("binomial(2*n, n)")


def test_a_move_is_checked_like_any_other_link():
    with pytest.raises(DerivationError, match="n = 0"):
        Derivation("adue(x, n)").unfold().split(1)
    assert Derivation("adue(x, n)", given="n >= 1").unfold().split(1).steps


def test_a_line_without_a_value_leaves_its_condition_on_the_result():
    chain = Derivation("Min(n, 1)").equals("adue(x, n)/(adue(x) - adue(x, defer=n))").equals("1")
    assert check("n > 0", given=chain.conditions)


def test_conditions_and_premises_are_carried_along():
    base = Derivation("e_complete(x)", given=udd).equals("e_curtate(x) + 1/2")
    later = Derivation("2*e_complete(x + 1) + adue(x, t)").use(base)
    assert {"udd", "whole(x)", "whole(t)"} == set(map(text, later.conditions))
    assert later.premises == ("the lifetime has finite moments",)


RULE = "F(k) == (1 + i)*F(k - 1) + C(k) given function(F, C), k >= 1"


def test_a_result_rests_on_what_was_assumed():
    rule = Derivation.assume(RULE, for_all="k")
    chain = Derivation(Function("F")(2)).use(rule).use(rule)
    assert same(chain, "(1 + i)*((1 + i)*F(0) + C(1)) + C(2)")
    assert chain.premises == ("F(k) == C(k) + (1 + i)*F(k - 1) for all k with k >= 1",)


@pytest.mark.parametrize(
    "start", ["F(0)", "F(n)", "F(t + 1)", "Sum(F(k), (k, 0, n))", "Integral(F(t), (t, 1, 2))"]
)
def test_a_premise_is_used_only_inside_its_conditions(start):
    with pytest.raises(SymactError, match="needs"):
        Derivation(start, given="function(F)").use(Derivation.assume(RULE, for_all="k"))


def test_a_premise_at_one_value_says_nothing_of_others():
    end = Derivation.assume("F(t) == 0 given function(F)")
    for start in ("F(s)", "Integral(F(t), (t, 0, 1))", "diff(F(t), t)"):
        with pytest.raises(SymactError, match="does not occur"):
            Derivation(start, given="function(F)").use(end)
    with pytest.raises(SymactError, match="need not hold"):
        end.differentiate("t")


@pytest.mark.parametrize(
    ("move", "message"),
    [
        (lambda chain: chain.split(1), "no sum or integral number 1"),
        (lambda chain: chain.unfold("A"), "no such symbol"),
        (lambda chain: chain.unfold().fold("abar(x)"), "is a multiple of"),
        (lambda chain: chain.equals("adue(x)^2/adue(x)").solve_for("n"), "not linear"),
        (lambda chain: chain.use("d == i*v"), "earlier Derivation"),
        (lambda chain: chain.assume("A(x) == 1"), "unspecified function"),
    ],
)
def test_a_move_that_does_not_apply_says_why(move, message):
    with pytest.raises(SymactError, match=message):
        move(Derivation("adue(x)"))


def assumed(equation, for_all=()):
    return Derivation.assume(f"{equation} given function(F, G)", for_all=for_all)


def starting(formula):
    return Derivation(formula, given="function(F, G)")


def test_solving_a_premise_never_hides_a_division_by_zero():
    solved = assumed("t*G(t) == t", "t").solve_for("G(t)")
    assert starting("G(2)").use(solved).rhs == 1
    with pytest.raises(SymactError, match="needs t != 0"):
        starting("G(0)").use(solved)
    with pytest.raises(SymactError, match="needs t - 1 != 0"):
        starting("F(1)").use(assumed("F(t) == (t^2 - 1)/(t - 1)", "t").equals("t + 1"))
    assert "F(0) != 0" in assumed("F(0)*G(0) == 0").solve_for("G(0)").premises
    for equation in ("F(n)*(p(x) + q(x)) == F(n)", "F(n)*aimm(certain(n)) == 1 - v^n"):
        with pytest.raises(SymactError, match="may be 0"):
            assumed(equation, "n").solve_for("F(n)")


def test_no_index_or_derivative_captures_a_value():
    area = assumed("F(s) == Integral(s*t, (t, 0, 1))", "s")
    assert starting("F(t)").use(area, s="t").equals("t/2")
    assert starting("F(t)").use(area).equals("t/2")
    assert Derivation("adue(x + k)").use(Derivation("adue(x)").unfold(), x="x + k")
    slope = assumed("F(t, s) == diff(s*t^2, t)", "t s")
    assert starting("F(t, t)").use(slope).equals("2*t^2")
    assert starting("F(1, 3)").use(slope).equals("6")
    with pytest.raises(SymactError, match="does not occur"):
        starting("diff(F(t, t), t)").use(assumed("F(x, t) == x*t", "x t").differentiate("t"))


def test_the_parameter_of_a_law_is_not_a_variable_to_match():
    mean = Derivation.assume(
        "F(c) == e_complete(x) given function(F), ConstantForce(c)", for_all="c"
    )
    with pytest.raises(SymactError, match="does not occur"):
        starting("F(2)").use(mean)


def test_a_proved_result_is_found_in_products_and_derivatives():
    interest = Derivation("d*adue(x)").equals("1 - A(x)")
    assert same(Derivation("1 - d*adue(x + 1)").use(interest), "A(x + 1)")
    assert same(Derivation("diff(d*adue(x), i)").use(interest), "diff(1 - A(x), i)")
    assert Derivation("A(x) + Abar(x)").unfold("A").rhs.has(parse("Abar(x)"))
