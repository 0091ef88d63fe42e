"""NumPy code written by hand for one product each, as an actuary would write it."""

import math

import numpy as np

AGES = np.arange(131)
SULT = np.exp(-0.00022 * AGES - 2.7e-6 * (1.124**AGES - 1) / math.log(1.124))
Q = np.append(np.round(1 - SULT[1:116] / SULT[:115], 6), 1)  # a life table to age 115
L = np.append(1, np.cumprod(1 - Q))
DEATHS = np.append(-np.diff(L), 0)


def alive(ages):
    """Under uniform deaths."""
    whole = np.minimum(ages.astype(np.intp), len(L) - 1)
    return L[whole] - (ages - whole) * DEATHS[whole]


def monthly_reserve(x, n, h, t, i):
    """Of an endowment with monthly premiums, paid at once on death. x, n and h are whole."""
    rates = np.unique(i[:1000])
    row, delta = np.searchsorted(rates, i), np.log1p(rates)[:, None]
    months, years = np.arange(12 * len(L)) / 12, np.arange(len(L))
    N = (np.exp(-delta * months) * alive(months) / 12)[:, ::-1].cumsum(1)[:, ::-1]
    D = np.exp(-delta * years) * L
    M = (np.exp(-delta * years) * DEATHS * -np.expm1(-delta) / delta)[:, ::-1].cumsum(1)[:, ::-1]
    end, paid = x + n, N[row, 12 * (x + h)]
    rest = D[row, end] - M[row, end]
    premium = (M[row, x] + rest) / (N[row, 12 * x] - paid)
    age, force = x + t, delta[row, 0]
    whole, discount = age.astype(np.intp), np.exp(-force * age)
    broken = DEATHS[whole] * (discount - np.exp(-force * (whole + 1))) / force
    due = 12 * x + np.ceil(12 * np.minimum(t, h) - 1e-9).astype(np.intp)
    future = M[row, whole + 1] + broken + rest - premium * (N[row, due] - paid)
    return future / (discount * (L[whole] - (age - whole) * DEATHS[whole]))


def last_survivor(x, y, rate=0.03):
    """A monthly annuity, by a loop over the months."""
    total, first, second = np.zeros(len(x)), alive(x), alive(y)
    for month in range(int(12 * (len(L) - min(x.min(), y.min())))):
        p, q = alive(x + month / 12) / first, alive(y + month / 12) / second
        total += (1 + rate) ** (-month / 12) * (p + q - p * q)
    return total / 12


def yearly_reserve(x, n, t, rate=0.05):
    """Of an endowment at whole ages and durations, on the Standard Ultimate Life Table."""
    D = SULT * (1 + rate) ** -AGES.astype(float)
    N = D[::-1].cumsum()[::-1]
    now, last = x + t, N[x + n]
    return 1 - (N[now] - last) / D[now] * D[x] / (N[x] - last)
