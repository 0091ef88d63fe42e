import datetime

import pandas
import polars
import pytest

from symact import Basis, SymactError, value_rows

POLICIES = {
    "sex": ["M", "F", "F", None],
    "product": ["TERM", "ANN", "UL", "TERM"],
    "Birth date": [datetime.date(1935, 6, 30)] * 4,
    "n": [2, None, 1, 1],
}
FORMULAS = {
    "single": 'Piecewise((A_term(x, n), product == "TERM"), (adue(x), product == "ANN"))',
    "double": "2*single",
}


@pytest.fixture
def options(tmp_path):
    (path := tmp_path / "t.csv").write_text("age,qx male,qx female\n90,0.2,0.1\n91,0.5,0.4\n92,1,1")
    at = {"x": "age_last(birth_date, day)", "day": datetime.date(2025, 12, 31)}
    return {"survival": path, "pick": {"sex": "@sex"}, "at": at}


def with_types(columns):
    frame = pandas.DataFrame(columns).astype({"sex": "category", "n": "Int64"})
    days = pandas.to_datetime(frame["Birth date"]).dt.tz_localize("Asia/Tokyo")
    return frame.assign(**{"Birth date": days})


@pytest.mark.parametrize("make", [pandas.DataFrame, polars.DataFrame, with_types])
def test_frames(make, options):
    frame = make(POLICIES)
    with pytest.raises(SymactError, match="2: no branch of the Piecewise covers product 'UL'"):
        value_rows(frame, FORMULAS, Basis(i=0), **options)
    found = value_rows(frame, FORMULAS, Basis(i=0), **options, rejects=True)
    assert (type(found), list(frame.columns)) == (type(frame), list(POLICIES))
    assert list(found["double"])[:2] == pytest.approx([1.2, 4.88])
    assert list(map(pandas.isna, found["single"])) == [False, False, True, True]
    assert list(found["reason"])[3] == "sex is '', which picks no table"
    assert len(value_rows(frame[:0], FORMULAS, Basis(i=0), **options)) == 0


def test_errors_name_the_keyword_and_warnings_are_raised(options):
    frame = pandas.DataFrame({"a": ["01/02/2020"], "sex": ["F"]})
    with pytest.raises(SymactError, match='dates="day-first"'):
        value_rows(frame, 'years(a, "2021-02-01")')
    assert value_rows(frame, 'years(a, "2021-02-01")', dates="day-first")["value"][0] == 1
    with pytest.warns(UserWarning, match="sex=male, but sex is 'F' in 1 of 1"):
        value_rows(frame, "q(90)", survival=options["survival"], pick={"sex": "male"})
    with pytest.raises(SymactError, match="may group thousands"):
        value_rows(pandas.DataFrame({"S": ["11.000"]}), "S")
    with pytest.raises(SymactError, match="already has a column a"):
        value_rows(frame, {"a": "1"})
