"""A console that lacks mathematical signs gets ASCII."""

import io
import sys

from symact import check


def printed(value, encoding, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    print(value, flush=True)
    return stream.buffer.getvalue().decode(encoding)


def test_a_counterexample_under_cp1252(monkeypatch):
    found = check("Abar(x) == 1 - d*abar(x)").counterexample
    assert "1 - d abar_x = " in printed(found, "cp1252", monkeypatch)
    assert "1 − d ā_x = " in printed(found, "utf-8", monkeypatch)
