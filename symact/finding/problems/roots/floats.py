"""A formula at many points, in floats. Without NumPy, as in a browser, they come one by one."""

import math
from collections.abc import Sequence
from contextlib import suppress
from importlib.util import find_spec

from sympy import Expr, Symbol

from symact.errors import LimitError, UndefinedError
from symact.finding.problems.roots.equations import System
from symact.limits import tick

Place = Sequence[float]  # a value for each unknown


def has_arrays() -> bool:
    with suppress(ImportError, ValueError):
        return find_spec("numpy") is not None
    return False


class InFloats:
    def __init__(self, system: System, formula: Expr, names: list[Symbol]) -> None:
        self.system, self.formula, self.names, self.compiled = system, formula, names, None
        if has_arrays() and not formula.is_Rational:
            from symact.numeric.arrays.compiled import Compiled  # NumPy is slow to import

            self.compiled = Compiled([*names, *system.point], formula, system.basis)

    def __call__(self, places: Sequence[Place]) -> list[float]:
        """NaN stands where there is no value, or where floats cannot give it."""
        tick()
        if self.compiled is None or not places:
            return [self.exactly(place) for place in places]
        import numpy as np

        known = [float(value) for value in self.system.point.values()]
        columns = np.array([[*place, *known] for place in places], dtype=float).T.copy()
        return [
            v if math.isfinite(v) else math.nan for v in self.compiled.floats(*columns).tolist()
        ]

    def exactly(self, place: Place) -> float:
        try:
            system = self.system.at(dict(zip(self.names, place, strict=True)))
            return float(system.number(self.formula))
        except (UndefinedError, LimitError, OverflowError):
            tick()
            return math.nan
