"""The arithmetic under the prover, against plain fractions and enumeration."""

import math
from fractions import Fraction
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from symact.algebra.forms.atoms import Variable
from symact.algebra.forms.form import Form
from symact.algebra.ordering.facts import Facts
from symact.algebra.ordering.signs import RELATIONS

VARIABLES = [Variable(name) for name in "abc"]


def forms(exponents):
    powers = st.tuples(*[exponents] * 3)
    terms = st.lists(st.tuples(st.integers(-3, 3), powers), min_size=1, max_size=3)
    return terms.map(
        lambda terms: Form.total(
            math.prod(
                (Form.of(v) ** e for v, e in zip(VARIABLES, powers, strict=True)), start=Form.of(c)
            )
            for c, powers in terms
        )
    )


def value(form, point):
    def of(polynomial):
        terms = polynomial.terms.items()
        return sum(c * math.prod(Fraction(point[a]) ** e for a, e in m) for m, c in terms)

    return Fraction(of(form.top)) / math.prod(of(f) ** count for f, count in form.bottom.items())


POINT = dict(zip(VARIABLES, (Fraction(101, 7), Fraction(-53, 11), Fraction(211, 13)), strict=True))
LAURENT = forms(st.integers(-2, 2))


@given(LAURENT, LAURENT.filter(bool), LAURENT.filter(bool))
def test_forms_compute_like_fractions(a, b, c):
    x, y, z = (value(form, POINT) for form in (a, b, c))
    assert value((a / b - c) ** 2 / c + b, POINT) == (x / y - z) ** 2 / z + y
    assert (a * b / b).cancelled() == a
    assert value(a.subs({VARIABLES[0]: b / c}), POINT) == value(a, {**POINT, VARIABLES[0]: y / z})


LINEAR = st.tuples(*[st.integers(-2, 2)] * 4).map(
    lambda cs: Form.total(Form.of(v) * c for v, c in zip([*VARIABLES, 1], cs, strict=True))
)
ANY_FORM = LINEAR | forms(st.integers(0, 2))


@settings(max_examples=150)
@given(
    st.lists(st.tuples(ANY_FORM, st.sampled_from(list(RELATIONS.values()))), max_size=3), ANY_FORM
)
def test_facts_rule_out_no_sign_that_occurs(known, asked):
    facts = Facts({}, frozenset(VARIABLES[:2]))
    for form, signs in known:
        facts = facts.assuming(form, signs)
    possible = facts.signs(asked) if facts.is_consistent() else set()
    for numbers in product(range(-2, 3), range(-2, 3), (-1, Fraction(-1, 2), 0, Fraction(1, 3), 2)):
        point = dict(zip(VARIABLES, numbers, strict=True))

        def sign(form, point=point):
            return (value(form, point) > 0) - (value(form, point) < 0)

        if all(sign(form) in signs for form, signs in known):
            assert sign(asked) in possible
