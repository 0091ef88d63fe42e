"""One or more uses of every word of the language, in the variables x, y, n, t and m."""

from pathlib import Path

FORMULAS = [
    formula.strip()
    for path in sorted((Path(__file__).parent / "formulas").glob("*.txt"))
    for line in path.read_text(encoding="utf-8").splitlines()
    for formula in line.split(";")
    if formula.strip()
]
