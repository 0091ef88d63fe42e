"""The claim files of the tests."""

from pathlib import Path

FOLDER = Path(__file__).parent / "claims"
PATIENT = 120  # seconds: no test may depend on the speed of the machine


def claims(*names):
    lines = (line for name in names for line in (FOLDER / f"{name}.txt").read_text().splitlines())
    return [line for line in lines if line and not line.startswith("#")]
