"""The methods of proof are trusted, so each of their side conditions has a false use that fails."""

import pytest

from symact import Derivation, DerivationError, SymactError, check, evaluate, parse, text

F = "function(F, G)"


def assume(relation, for_all="k t"):
    return Derivation.assume(relation, for_all=for_all, given=F)


def starting(formula, *given):
    return Derivation(formula, given=[F, *given])


def result_of(found):
    return f"{text(found.lhs)} {found.relation} {text(found.rhs)}"


def doubling(rule, claim="F(n) == 2^n*F(0)", **options):
    step = lambda line, hypothesis: line.use(rule).use(hypothesis)  # noqa: E731
    return Derivation.by_induction(claim, "n", step=step, given=F, **options)


def test_induction_discharges_its_hypothesis():
    found = doubling(assume("F(k + 1) == 2*F(k)"))
    assert found.premises == ("F(k + 1) == 2*F(k) for all k",)
    assert found.at(n=3).rhs == parse("8*F(0)", "F")
    assert "Suppose that it holds for n." in repr(found)


def test_induction_proves_an_inequality():
    found = Derivation.by_induction(
        "(1 + r)^n >= 1 + n*r given r > -1",
        "n",
        step=lambda line, hypothesis: line.at_least("(1 + r)*(1 + n*r)", using=hypothesis),
    )
    assert (found.relation, found.premises) == (">=", ())


@pytest.mark.parametrize(
    ("rule", "for_all", "message"),
    [
        ("F(n + 1) == 2*F(n)", "", "must hold for all"),
        ("F(k + 1) == 2*F(k) given k >= 1", "k", "needs k >= 1"),
        ("F(k + 1) == 2*F(k) given k <= 5", "k", "needs k <= 5"),
        ("F(k + 1) == 2*F(k) given k <= n", "k", "must hold for all"),
        ("F(k + 1) == 3*F(k)", "k", "is wrong"),
    ],
)
def test_induction_needs_its_step_at_every_value(rule, for_all, message):
    with pytest.raises(SymactError, match=message):
        doubling(assume(rule, for_all))


def test_induction_needs_its_base():
    with pytest.raises(DerivationError, match="is wrong"):
        doubling(assume("F(k + 1) == 2*F(k)"), "F(n) == 2^n*F(1)")


def test_a_step_with_conditions_of_its_own_must_cover_the_range():
    rule = assume("F(k + 1) == 2*F(k) given k >= 1")
    with pytest.raises(SymactError, match="needs n >= 1"):
        Derivation.by_induction(
            "F(n) == 2^n*F(0)",
            "n",
            step=lambda line, hypothesis: starting(line.lhs, "n >= 1").use(rule).use(hypothesis),
            given=F,
        )


def test_induction_keeps_to_the_range_that_a_name_gives():
    with pytest.raises(SymactError, match="exclude m = 0"):
        Derivation.by_induction("F(m) == F(0)", "m", given=F)


def test_a_hypothesis_is_about_one_value():
    with pytest.raises(SymactError, match="one value of n"):
        Derivation.by_induction("F(n) == F(0)", "n", step=lambda _, h: h.at(n="n + 1"), given=F)


def test_a_hypothesis_that_escapes_stays_a_premise():
    kept = []

    def step(line, hypothesis):
        kept.append(hypothesis)
        return line

    Derivation.by_induction("Sum(1, (k, 1, n)) == n", "n", step=step)
    assert Derivation(kept[0].lhs).use(kept[0]).premises


def test_a_general_hypothesis_needs_a_general_proof():
    moved = assume("F(k + 1, t) == F(k, t + 1)")

    def proof(start):
        return Derivation.by_induction(
            "F(n, t) == 0",
            "n",
            base=lambda line: line.use(start),
            step=lambda line, hypothesis: line.use(moved).use(hypothesis),
            for_all="t",
            given=F,
        )

    assert result_of(proof(assume("F(0, t) == 0"))) == "F(n, t) == 0"
    with pytest.raises(SymactError, match="for all t, but the proof is not"):
        proof(assume("F(0, t) == 0", ""))


@pytest.mark.parametrize(
    ("claim", "on", "message"),
    [
        ("p(x + h - n) <= 1", "n", "do not fall"),
        ("v^n <= 1", "i", "belongs to the basis"),
        ("p(x) <= 1 given DeMoivre(n)", "n", "belongs to the basis"),
    ],
)
def test_what_induction_refuses(claim, on, message):
    with pytest.raises(SymactError, match=message):
        Derivation.by_induction(claim, on)


def test_a_link_follows_from_inequalities():
    facts = [assume("F(t) >= 2"), assume("G(t) > F(t)")]
    assert starting("G(t)^2").greater_than(4, using=facts).premises == (
        "F(t) >= 2 for all t",
        "G(t) > F(t) for all t",
    )
    with pytest.raises(DerivationError, match="not shown by what it uses"):
        starting("G(t)^2").greater_than(5, using=facts)


def test_a_fact_is_used_inside_its_conditions_and_at_its_own_point():
    with pytest.raises(SymactError, match="needs t >= 1"):
        starting("F(t)").at_least(0, using=assume("F(t) >= 0 given t >= 1"))
    with pytest.raises(SymactError, match="needs t >= 0"):
        starting("F(t)", "t > -1").at_least(0, using=assume("F(t) >= 0"))
    with pytest.raises(DerivationError):
        starting("Sum(F(k), (k, 0, n))").at_least(0, using=assume("F(k) >= 0", ""))
    with pytest.raises(DerivationError):
        starting("diff(F(t), t)").equals(0, using=assume("F(t) == 0", ""))


def test_an_instance_keeps_the_ranges_of_its_variables():
    assert text(assume("F(t) >= 0").at(t="a - 1").conditions[0]) == "a - 1 >= 0"
    with pytest.raises(SymactError, match="outside the conditions"):
        assume("F(t) >= 0").at(t=-1)
    with pytest.raises(SymactError, match="one value of a"):
        assume("F(t) == t given t <= a").at(a=5)


def test_an_instance_needs_real_values():
    square = Derivation("a^2").at_least(0)
    assert list(map(text, square.at(a="sqrt(b)").conditions)) == ["b >= 0"]
    with pytest.raises(SymactError, match="not known to have a value"):
        square.at(a="sqrt(-A(x))")
    with pytest.raises(SymactError, match="contradict"):
        Derivation("a*c", given="c == 0").equals(0).at(a="1/c")
    with pytest.raises(SymactError, match="needs b >= 0"):
        starting("F(b)").use(assume("F(a^2) == 0", "a"), a="sqrt(b)")


def test_a_variable_takes_no_random_value():
    shifted = Derivation("variance(a + lifetime(x))").equals("variance(lifetime(x))")
    with pytest.raises(SymactError, match="random"):
        shifted.at(a="lifetime(x)")
    scaled = starting("mean(a*lifetime(y)) + G(0)").use(assume("G(0) == 0"))
    with pytest.raises(SymactError, match="random"):
        starting("mean(lifetime(x)*lifetime(y)) + G(0)").use(scaled, a="lifetime(x)")


def test_induction_is_well_founded():
    with pytest.raises(SymactError, match="free of the variables in for_all"):
        Derivation.by_induction("F(b - a) == F(0)", "b", start="a", for_all="a", given=F)


def test_an_index_has_no_range_by_its_name():
    with pytest.raises(SymactError, match="needs"):
        starting("Sum(F(k), (k, a, 5))").use(assume("F(k) == 0"))


def positive(term):
    return term.greater_than(0, using=assume("F(k) > 0 given k >= 1"))


def above(term):
    return term.greater_than(0, using=assume("F(t) > 0"))


@pytest.mark.parametrize(
    ("line", "given", "step", "relation"),
    [
        ("Sum(F(k), (k, 1, n))", (), positive, ">="),
        ("Sum(F(k), (k, 1, n))", "n >= 1", positive, ">"),
        ("-2*Sum(F(k), (k, 1, n))", "n >= 1", positive, "<"),
        ("Integral(F(t), (t, s, u))", "s <= u", above, ">="),
        ("Integral(F(t), (t, s, oo))", (), above, ">"),
    ],
)
def test_a_step_under_a_range(line, given, step, relation):
    found = Derivation(line, given=[F, given] if given else F).termwise(step)
    assert (found.relation, found.rhs) == (relation, 0)
    assert any("converges" in premise for premise in found.premises) == ("oo" in line)


@pytest.mark.parametrize(
    ("line", "step", "message"),
    [
        ("Sum(F(k), (k, 0, n))", positive, "needs k >= 1"),
        ("Integral(F(t), (t, s, u))", above, "needs s <= u"),
        ("Integral(F(t), (t, -1, 1))", above, "needs t >= 0"),
        ("Integral(F(k), (k, 1, 5))", positive, r"needs whole\(k\)"),
        ("a*Sum(F(k), (k, 1, n))", positive, "not shown"),
        ("Sum(F(k), (k, 1, n))", lambda term: term.use(assume("F(k) == 0", "")), "for all"),
        ("Sum(F(k), (k, 1, n))", lambda term: starting("G(k)").equals("G(k)"), "go on from"),
        ("Sum(p(x + k, 0), (k, 0, n))", lambda term: term.equals(1), "anyone reaches"),
    ],
)
def test_false_steps_under_a_range(line, step, message):
    with pytest.raises(SymactError, match=message):
        starting(line).termwise(step)


def test_terms_weighted_by_survival():
    deaths = Derivation("Sum(p(x, k)*q(x + k), (k, 0, n))")
    assert deaths.termwise(lambda term: term.at_most("p(x, k)")).relation == "<="


def test_a_maximum_over_years():
    year = starting("F(k)", "1 <= k <= n").at_most_maximum(("k", 1, "n"))
    assert result_of(year) == "F(k) <= Maximum(F(k), (k, 1, n))"
    bounded = assume("F(k) <= c given k <= n")
    greatest = starting("Maximum(F(k), (k, 1, n))")
    assert text(greatest.termwise(lambda term: term.at_most("c", using=bounded)).rhs) == "c"
    with pytest.raises(SymactError, match="needs k <= n"):
        starting("F(k)", "k >= 1, n >= 1").at_most_maximum(("k", 1, "n"))
    with pytest.raises(SymactError, match="needs whole"):
        starting("F(t)", "1 <= t <= n").at_most_maximum(("t", 1, "n"))
    with pytest.raises(SymactError, match="finite range"):
        parse("Maximum(k, (k, 1, oo))")


@pytest.mark.parametrize("last", [1, 3, 4, 9])
def test_the_value_of_a_maximum(last):
    found = evaluate("Maximum(k*(7 - k), (k, 1, n))", at={"n": last})
    assert found == max(k * (7 - k) for k in range(1, last + 1))


def test_a_change_of_order():
    found = starting("Sum(G(j)*Sum(F(j, k)*k, (k, 1, 3)), (j, 1, 2))").change_order()
    assert text(found.rhs) == "Sum(k*Sum(F(j, k)*G(j), (j, 1, 2)), (k, 1, 3))"
    assert check(found.lhs, found.rhs)


@pytest.mark.parametrize(
    "line",
    [
        "Sum(G(j)*Sum(F(j, k), (k, 1, j)), (j, 1, n))",
        "Sum(G(j)*Sum(F(j, k), (k, 1, oo)), (j, 1, oo))",
        "Sum(G(j, k)*Sum(F(j, k), (k, 1, n)), (j, 1, n))",
        "Sum(G(j)*Sum(F(j, k), (k, 1, n))^2, (j, 1, n))",
    ],
)
def test_orders_that_cannot_change(line):
    with pytest.raises(SymactError, match="range"):
        starting(line).change_order()


def constant(rule, claim="F(t) == F(0)", **options):
    derivative = lambda line: line.equals(0, using=rule)  # noqa: E731
    return Derivation.by_derivatives(claim, "t", derivative=derivative, given=F, **options)


def test_equal_derivatives_and_one_equal_value():
    flat = assume("diff(F(t), t) == 0 given t < 5")
    assert "smooth" in constant(flat, "F(t) == F(0) given t <= 5").premises[-1]
    assert constant(flat, "F(t) == F(5) given t <= 5", at=5).relation == "=="
    with pytest.raises(SymactError, match="needs t < 5"):
        constant(flat)
    with pytest.raises(SymactError, match="must hold for all"):
        constant(assume("diff(F(t), t) == 0", ""))
    with pytest.raises(SymactError, match="needs t > 1"):
        constant(assume("diff(F(t), t) == 0 given t > 1"), "F(t) == F(0) given t > 1")


def test_looking_back_turns_an_order_round():
    rising = assume("diff(F(t), t) >= 0")

    def compared(claim):
        return Derivation.by_derivatives(
            f"{claim} given t <= 5", "t", at=5, derivative=lambda _: rising, given=F
        )

    assert compared("F(t) <= F(5)").relation == "<="
    with pytest.raises(SymactError, match="cannot go on"):
        compared("F(t) >= F(5)")


@pytest.mark.parametrize(
    "side",
    [
        "floor(t)",
        "Piecewise((0, t < 1), (1, True))",
        "Abs(t - 1)/(t - 1) + 1",
        "F(floor(t)) - F(0)",
        "Sum(1, (k, 1, floor(t)))",
        "Integral(t*exp(-t*u), (u, 0, oo))",
        "1 - p(certain(1), t)",
        "mu(x + t) - mu(x)",
    ],
)
def test_a_jump_has_no_derivative_to_show_for_it(side):
    with pytest.raises(SymactError, match="continuous|jumps"):
        Derivation.by_derivatives(f"{side} == 0", "t", given=F)


def test_cases_under_premises_must_cover_everything():
    def case(condition):
        return starting("F(t)", condition).use(assume(f"F(t) == 0 given {condition}"))

    assert Derivation.by_cases(case("t < 1"), case("t >= 1")).conditions == ()
    with pytest.raises(SymactError, match="do not cover"):
        Derivation.by_cases(case("t < 1"), case("t > 1"))
