"""A console that lacks mathematical signs gets ASCII."""

import io
import sys

from symact import check


def printed(value, encoding, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    print(value, flush=True)
    return stream.buffer.getvalue().decode(encoding)


def test_a_verdict_and_its_steps_under_cp1252(monkeypatch):
    verdict = check("abar(x, t) <= t")
    assert printed(verdict, "cp1252", monkeypatch) == "proved: abar_{x:t|} <= t\n"
    assert all(printed(step, "cp1252", monkeypatch).isascii() for step in verdict.steps)


def test_a_counterexample_under_cp1252(monkeypatch):
    found = check("Abar(x) == 1 - d*abar(x)").counterexample
    assert "1 - d abar_x = " in printed(found, "cp1252", monkeypatch)
    assert "1 − d ā_x = " in printed(found, "utf-8", monkeypatch)
