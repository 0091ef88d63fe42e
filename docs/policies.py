"""Write the made-up files of portfolio.md into the current folder: python policies.py [ROWS]"""

import math
import sys
from datetime import date, timedelta
from pathlib import Path
from random import Random


def write_mortality(path: Path) -> None:
    def q(age: float) -> float:
        return 1 - math.exp(-0.0003 - 0.000012 * 1.11**age)

    rows = [f"{age},{q(age):.6f},{q(age - 4):.6f}\n" for age in range(115)]
    path.write_text("".join(["Age,qx male,qx female\n", *rows, "115,1,1\n"]))


def write_curves(path: Path) -> None:
    def rate(maturity: int, short: float) -> float:
        return 0.033 + (short - 0.033) * math.exp(-maturity / 30)

    rows = [f"{n},{rate(n, 0.021):.5f},{rate(n, 0.041):.5f}\n" for n in range(1, 151)]
    path.write_text("".join(["Maturity,Euro,Norway\n", *rows]))


def write_policies(path: Path, count: int) -> None:
    draw, today = Random(0).random, date(2025, 12, 31)

    def day(first: int, last: int) -> str:
        return f"{today + timedelta(int(365 * (first + (last - first) * draw()))):%d/%m/%Y}"

    with path.open("w") as file:
        file.write("Policy,Product,Sex,Birth date,End date,Amount,Premium\n")
        for number in range(1, count + 1):
            product, sex = ("TERM", "ENDW", "ANN")[int(3 * draw())], "MF"[int(2 * draw())]
            amount = 1000 * int(10 + 240 * draw())
            if product == "ANN":
                cells = f"{day(-95, -60)},,{amount // 10},"
            else:
                premium = amount * (0.002 if product == "TERM" else 0.025)
                cells = f"{day(-60, -25)},{day(1, 25)},{amount},{premium:.2f}"
            file.write(f"P{number:07},{product},{sex},{cells}\n")


if __name__ == "__main__":
    write_mortality(Path("mortality.csv"))
    write_curves(Path("curves.csv"))
    write_policies(Path("policies.csv"), int(sys.argv[1]) if sys.argv[1:] else 100_000)
