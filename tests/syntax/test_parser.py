import pytest
from corpus import claims
from hypothesis import given, settings
from hypothesis import strategies as st
from symbols import FORMULAS
from sympy import Rational

from symact import ParseError, SymactError, adue, delta, i, parse, text, x
from symact.syntax.parser import parse_any, parse_claim


@pytest.mark.parametrize("written", FORMULAS + claims("true", "false", "more_true", "more_false"))
def test_text_parses_back(written):
    read = parse_any(written)
    assert parse_any(text(read)) == read


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("0.05", Rational(1, 20)),
        ("5%", Rational(1, 20)),
        ("2.7e-6", Rational(27, 10**7)),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1", Rational(1, 2)),
        ("1/2/4", Rational(1, 8)),
        ("δ − i", delta - i),
        ("adue(x)  # a comment", adue(x)),
    ],
)
def test_python_syntax_with_exact_decimals(written, expected):
    assert parse(written) == expected


@pytest.mark.parametrize(
    ("written", "column", "reason"),
    [
        ("1 + adeu(x) == 1", 5, "did you mean 'adue'"),
        ("adue(x, defr=1) == 1", 9, "did you mean 'defer'"),
        ("adue() == 1", 1, "missing"),
        ("V(x, t) == 1", 1, "a contract"),
        ("A(x) = 1", 6, "=="),
        ("2 adue(x) == 1", 3, r"product is written with \*"),
        ("A(x) == (1", 11, r"expected '\)'"),
        ("A(x) == 1 given ud", 17, "did you mean 'udd'"),
        ("b(t) == 1", 1, r"given function\(b\)"),
        ("9^9^9 == 1", 2, "at most 10000"),
        ("1e99999 == 1", 1, "digits"),
        ("1/0 == 1", 2, "no real value"),
        ("Sum(i, (i, 0, n)) == 1", 1, "cannot be an index"),
        ("__import__('os').system('true') == 0", 1, "unexpected character"),
        ("x.func == 1", 2, "unexpected character"),
        ("eval(x) == 1", 1, "unknown function"),
        ("(" * 40 + "1" + ")" * 40 + " == 1", 31, "nest"),
        ("1 + " * 2000 + "1 == 1", 4001, "characters"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors_point_at_the_column(written, column, reason):
    with pytest.raises(ParseError, match=reason) as caught:
        parse_claim(written)
    assert caught.value.column == column


WORDS = "adue( V( term( joint( Sum( diff( log( Min( ( ) ) , , = == < given"
WORDS += " + - * / ^ x k i 0 1 2.5 oo m True udd"


@settings(max_examples=500)
@given(st.lists(st.sampled_from(WORDS.split()), max_size=12))
def test_any_text_is_read_or_refused(words):
    try:
        read = parse_any(" ".join(words))
    except SymactError as error:
        assert str(error)
    else:
        assert parse_any(text(read)) == read


def test_a_list_of_one_pair_is_no_select_life():
    assert parse('MultiState([("a", "b")])') == parse('MultiState((("a", "b"),))')
