"""Made-up files with the layouts of real ones, through the command line."""

import json
import tomllib
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parent / "samples"
CASES = tomllib.loads((SAMPLES / "expected.toml").read_text("utf-8"))["case"]
# For each case that describes a message: the exit status, and words that it must hold.
MESSAGES = {
    "long_age_heading_sexes.csv": (2, ("no table with sex=total",)),
    "numbered_tables.csv": (2, ("numbered", "select years")),
    "rows_cp1251.csv": (0, ("Windows-1252", "--encoding")),
}


def file_of(case):
    return [word for word in case["args"] if (SAMPLES / word).suffix in (".csv", ".xlsx")][-1]


@pytest.mark.parametrize("case", CASES, ids=file_of)
def test_sample(case, command, monkeypatch):
    monkeypatch.chdir(SAMPLES)
    status, out, err = command(*case["args"], "--json")
    if "message" in case:
        expected_status, words = MESSAGES[file_of(case)]
        assert status == expected_status
        assert all(word in out + err for word in words), out + err
    else:
        assert status == 0, err
        expected = case["value"] if isinstance(case["value"], list) else [case["value"]]
        found = [json.loads(line)["value"] for line in out.splitlines()]
        assert found == pytest.approx(expected, rel=1e-12)


def test_the_suggested_pick_is_the_sheet_alone(command, monkeypatch):
    monkeypatch.chdir(SAMPLES)
    suggestion = command("table", "folded_on_two_sheets.xlsx")[2].split("as in")[1]
    assert ("sheet=" in suggestion, "column=" in suggestion) == (True, False)
