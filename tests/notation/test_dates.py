import datetime
import random

import numpy as np
import pytest
from dateutil.relativedelta import relativedelta

from symact import SymactError, check, parse, text
from symact.formats.records.dates import day_number, years_between
from symact.notation.dates import years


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
    for bad in ("years(1960, 2025)", 'years("2025-02-30", b)', "years(2025-12-31, b)"):
        with pytest.raises(SymactError):
            parse(bad)
