"""Multi-state models whose intensities are constant between their breaks."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from fuzzing.brute.calculus import integral, pieces
from fuzzing.brute.symbols import require


@dataclass(frozen=True)
class Model:
    intensities: dict  # functions of time, by pair of states
    breaks: Callable  # those between two times


def _advanced(row, rates, years):
    """The Taylor series of the solution of the forward equations."""
    total, term, order = defaultdict(float, row), row, 0
    while any(abs(value) > 1e-18 for value in term.values()):
        order, previous, term = order + 1, term, defaultdict(float)
        for (source, target), rate in rates.items():
            flow = previous.get(source, 0) * rate * years / order
            term[source] -= flow
            term[target] += flow
        for state, value in term.items():
            total[state] += value
    return total


def transition(model, a, b, s, t):
    require(0 <= s <= t)
    row = {a: 1.0}
    for low, high in pieces(s, t, [*model.breaks(s, t), *range(int(t) + 1)]):
        rates = {pair: float(rate((low + high) / 2)) for pair, rate in model.intensities.items()}
        row = _advanced(row, rates, high - low)
    return row.get(b, 0.0)


def occupancy(model, a, s, t):
    leaving = {pair: rate for pair, rate in model.intensities.items() if pair[0] == a}
    return transition(Model(leaving, model.breaks), a, a, s, t)


def state_annuity(v, model, a, b, n):
    breaks = model.breaks(0, n)
    known = Model(model.intensities, lambda *_: breaks)
    return integral(lambda t: v**t * transition(known, a, b, 0, t), 0, n, breaks)


def intensity(model, a, b, t):
    require(t >= 0)
    return model.intensities[a, b](t)


OF_MODELS = {"transition": transition, "occupancy": occupancy, "intensity": intensity}
