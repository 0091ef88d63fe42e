"""Made-up bases and policies at exact ages and dates, for the tests of compiled formulas."""

import numpy as np

from symact import Basis, Decrements, LifeTable, SelectTable, sssm, sult

RATES = [round(0.0004 + 3e-5 * 1.097**age, 6) for age in range(20, 108)] + [1]
TABLE = LifeTable(q=RATES, start=20)
SELECT = SelectTable(
    {
        age: [round(RATES[age - 20 + k] * (0.5 + 0.2 * k), 7) for k in range(3)]
        for age in range(20, 71)
    },
    TABLE,
)
EXITS = Decrements(q={"death": RATES[:85], "lapse": [0.04] * 85}, start=20)
SPOT = [0.01 + 0.001 * year for year in range(12)]
BASES = {
    "table": Basis(TABLE, 0.03),
    "rates": Basis(TABLE),
    "open": Basis(LifeTable(q=RATES[:-1], start=20), 0.03),
    "constant_force": Basis(TABLE, 0.03, fractional="constant_force"),
    "king_karup": Basis(TABLE, 0.03, fractional="king_karup"),
    "spot": Basis(TABLE, spot=SPOT),
    "select": Basis(SELECT, 0.03),
    "law": Basis(sult, 0.05),
    "select law": Basis(sssm, 0.05),
    "de moivre": Basis("DeMoivre(110)", 0.04),
}


def policies(names, count, seed=0):
    """`z` is a whole age, and `r` a rate of its own for each row."""
    random = np.random.default_rng(seed)
    ages, terms = random.integers(25 * 365, 60 * 365, count) / 365, random.integers(5, 31, count)
    columns = {
        "x": ages,
        "y": ages + random.integers(-1400, 1400, count) / 365,
        "z": np.floor(ages),
        "n": terms,
        "h": random.integers(2, terms + 1),
        "t": random.integers(0, 365 * terms + 1) / 365,
        "i": random.choice([0, 0.015, 0.04], count),
        "g": random.choice([0, 0.02], count),
        "m": random.choice([1, 4, 12], count),
        "S": 1000.0 * random.integers(1, 500, count),
        "r": random.uniform(0, 0.06, count),
    }
    return {name: columns[name] for name in names.split()}
