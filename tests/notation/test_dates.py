import datetime
import random

import numpy as np
import pytest
from dateutil.relativedelta import relativedelta

from symact import CashFlow, SymactError, check, evaluate, parse, savings, text, years
from symact.formats.records.dates import day_number, years_between


def test_years_agree_with_dateutil():
    draw, leap = random.Random(1), datetime.date(1896, 2, 29)
    starts = [
        leap + datetime.timedelta(draw.choice([0, draw.randrange(50000)])) for _ in range(300)
    ]
    ends = [
        day + relativedelta(years=draw.randrange(220), days=draw.choice([0, -1, 1, 200]))
        for day in starts
    ]
    top, bottom = years_between(*(np.array(list(map(day_number, d))) for d in (starts, ends)))
    for start, end, quick in zip(starts, ends, top / bottom, strict=True):
        whole = max(n for n in range(-1, 222) if start + relativedelta(years=n) <= end)
        last, following = (start + relativedelta(years=whole + more) for more in (0, 1))
        expected = whole + (end - last) / (following - last)
        assert [float(years(start, end)), quick] == pytest.approx([expected] * 2, abs=1e-13)


def test_dates_in_the_text_language():
    span = parse('years(born, "2025-12-31")')
    assert parse(text(span)) == span
    assert check('years("2023-03-01", "2025-03-01") == 2')
    at = {"b": datetime.date(1960, 3, 1), "c": "2025-03-01", "x": 2}
    assert evaluate("x*age_next(b, c)", at=at) == 132
    for bad in ("years(1960, 2025)", 'years("2025-02-30", b)', "years(2025-12-31, b)"):
        with pytest.raises(SymactError):
            parse(bad)


def test_cash_flows_on_dates():
    later, earlier = CashFlow({"2027-01-01": 121}), CashFlow({datetime.date(2025, 1, 1): -100})
    assert (later + earlier).yields() == pytest.approx([0.1])
    assert (later + earlier).value("2026-01-01", rate=0.21) == -21
    assert savings(later - earlier, "2026-01-01", opening=10, rate=0.1) == 121
    mixed = CashFlow({"2027-01-01": 121, 1: 11}, start="2025-01-01")
    assert (2 * mixed + earlier).value(rate=0.1) == 120
    with pytest.raises(SymactError, match="need the day that is time 0"):
        later + CashFlow([1])
    with pytest.raises(SymactError, match="another 2026-01-01"):
        mixed + CashFlow([1], start="2026-01-01")
    with pytest.raises(SymactError, match="has no dates"):
        CashFlow([1]).value("2025-01-01")
