"""docs/portfolio.md runs as it is written, and its reserves match plain sums."""

import csv
import re
import runpy
import shlex
from collections import Counter
from datetime import date
from functools import cache
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[3] / "docs"
TODAY = date(2025, 12, 31)


def commands():
    """The words of each command on the page, and the output that is shown under it."""
    blocks = re.findall(r"```console\n(.*?)```", (DOCS / "portfolio.md").read_text("utf-8"), re.S)
    for part in re.split(r"(?m)^\$ ", "".join(blocks))[1:]:
        typed, shown = re.fullmatch(r"(.*\n(?: .*\n)*)((?s:.*))", part).groups()
        yield shlex.split(typed.replace("\\\n", "")), shown


def rounded(output):
    return re.sub(r"[0-9]+\.[0-9]+", lambda number: f"{float(number[0]):.9g}", output)


def rows_of(name):
    with open(name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@cache
def whole_years_to(day):
    """Years from today, rounded up."""
    day, month, year = map(int, day.split("/"))
    return next(n for n in range(99) if date(year, month, day) <= TODAY.replace(TODAY.year + n))


@cache
def nearest_age(born):
    day, month, year = map(int, born.split("/"))
    birthdays = {
        age: date(year + age, month, 28 if (month, day) == (2, 29) and (year + age) % 4 else day)
        for age in (TODAY.year - year + 1, TODAY.year - year)
    }
    return min(birthdays, key=lambda age: abs(birthdays[age] - TODAY))


def reserves_by_sums():
    table, curve = rows_of("mortality.csv"), rows_of("curves.csv")
    discount = [1, *((1 + float(row["Euro"])) ** -int(row["Maturity"]) for row in curve)]

    @cache
    def values(sex, age, term):
        alive, annuity, death = 1, 0, 0
        for year, row in enumerate(table[age : age + term]):
            q = float(row["qx male" if sex == "M" else "qx female"])
            annuity += alive * discount[year]
            death += alive * q * discount[year + 1]
            alive *= 1 - q
        return annuity, death, alive * discount[term]

    for row in rows_of("policies.csv"):
        term = whole_years_to(row["End date"]) if row["End date"] else 120
        annuity, death, survival = values(row["Sex"], nearest_age(row["Birth date"]), term)
        benefit = {"ANN": annuity, "TERM": death, "ENDW": death + survival}[row["Product"]]
        yield row["Product"], float(row["Amount"]) * benefit - float(row["Premium"] or 0) * annuity


def test_the_page(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for (program, *words), shown in commands():
        if program == "python":
            monkeypatch.setattr("sys.argv", words)
            runpy.run_path(DOCS / words[0], run_name="__main__")
        elif program == "symact":
            _, out, err = command(*words)
            assert rounded(err + out) == rounded(shown)
        elif (path := Path(words[-1])).exists():
            lines = path.read_text("utf-8").splitlines(keepends=True)
            count = -int(words[0]) if program == "head" else None
            assert rounded("".join(lines[:count])) == rounded(shown)
        else:
            path.write_text(shown, "utf-8")

    expected, totals = list(reserves_by_sums()), Counter()
    pairs = zip(expected, rows_of("valued.csv"), strict=True)
    assert len(expected) == 100_000
    assert max(abs(reserve - float(row["reserve"])) for (_, reserve), row in pairs) < 1e-5
    for product, reserve in expected:
        totals[product] += reserve
    shown = next(shown for words, shown in commands() if "--total-by" in words)
    printed = {row["Product"]: float(row["reserve"]) for row in csv.DictReader(shown.splitlines())}
    assert printed == pytest.approx({**totals, "Total": totals.total()}, rel=1e-10)
