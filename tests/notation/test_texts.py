import pandas
import pytest

from symact import SymactError, check, evaluate, latex, parse, text, value_rows

FORMULA = 'Piecewise((1, And(product == "A_1", start < "2013-01-01")), (2, product != "B"))'


def test_text_conditions_are_parsed_printed_and_valued():
    formula = parse(FORMULA)
    assert parse(text(formula)) == formula
    assert r"\text{A\_1}" in latex(formula)
    frame = pandas.DataFrame({"product": ["A_1"] * 2, "start": ["2012-12-31", "2013-01-01"]})
    assert list(value_rows(frame, formula)["value"]) == [1, 2]


@pytest.mark.parametrize("work", [lambda f: check(f"{f} == 2"), lambda f: evaluate(f, at={"c": 1})])
def test_text_is_never_taken_for_a_number(work):
    with pytest.raises(SymactError, match='"A"'):
        work('Piecewise((1, c == "A"), (2, True))')


@pytest.mark.parametrize("condition", ['c < "A"', 'c + 1 == "A"', '"A" == "B"'])
def test_text_is_only_equal_or_not_to_a_variable(condition):
    with pytest.raises(SymactError, match="text is compared with a variable"):
        parse(f"Piecewise((1, {condition}))")
