"""Survival models and statuses: the probability to be alive, and the density of failure."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

from fuzzing.brute.calculus import NoValue, Unknown, crossings


@dataclass(frozen=True)
class Survival:
    """A law by age or a status by duration. `density` is taken from the right."""

    alive: Callable
    density: Callable
    end: float = math.inf
    kinks: tuple = ()
    is_table: bool = False


def _by_force(force, integrated):
    def alive(x):
        return math.exp(-integrated(float(x)))

    return Survival(alive, lambda x: force(float(x)) * alive(x))


def makeham(a, b, c):
    a, b, c = float(a), float(b), float(c)
    return _by_force(lambda x: a + b * c**x, lambda x: a * x + b * (c**x - 1) / math.log(c))


def constant_force(force):
    return _by_force(lambda x: float(force), lambda x: float(force) * x)


def weibull(scale, shape):
    scale, shape = float(scale), float(shape)
    return _by_force(
        lambda x: shape / scale * (x / scale) ** (shape - 1), lambda x: (x / scale) ** shape
    )


def de_moivre(omega, power=1):
    omega, power = float(omega), float(power)
    return Survival(
        lambda x: max(0, 1 - x / omega) ** power,
        lambda x: power / omega * (1 - x / omega) ** (power - 1) if float(x) < omega else 0,
        omega,
        (omega,),
    )


def by_survivors(survivors):
    end = min(crossings(survivors, 0, 50, ()), default=math.inf)

    def density(x):
        if float(x) >= end:
            return 0
        x, step = float(x), 1e-4
        near, far = (survivors(x - h) - survivors(x + h) for h in (step, 2 * step))
        return (8 * near - far) / (12 * step)

    end = round(end, 9)
    return Survival(lambda x: survivors(float(x)) if x < end else 0, density, end, (end,))


def life_table(q):
    """Only whole ages; `between_ages` fills the years."""
    survivors = [1.0]
    for rate in q:
        survivors.append(survivors[-1] * float(1 - rate))
    if survivors[-1]:
        raise Unknown("the table is open")
    return Survival(lambda x: survivors[min(x, len(q))], None, survivors.index(0), is_table=True)


def _within_year(assumption, before, now, then, after, s):
    """The survivors and the density at the fraction s of a year, from those at four whole ages."""
    deaths = now - then
    if assumption == "udd" or then == 0:
        return now - s * deaths, deaths
    if assumption == "constant_force":
        return (alive := now * (then / now) ** s), alive * math.log(now / then)
    if assumption == "balducci":
        alive = 1 / ((1 - s) / now + s / then)
        return alive, alive * alive * (1 / then - 1 / now)
    first, last = ((deaths + min(near, 5 * deaths)) / 2 for near in (before - now, then - after))
    square, cube = 3 * deaths - 2 * first - last, first + last - 2 * deaths
    return now - s * (first + s * (square + s * cube)), first + s * (2 * square + 3 * s * cube)


def between_ages(law, assumption):
    if assumption is None and not law.is_table:
        return law

    @cache
    def around(age):
        now, then, after = (law.alive(age + years) for years in range(3))
        return law.alive(age - 1) if age else 2 * now - then, now, then, after

    def both(x):
        age = math.floor(x)
        return _within_year(assumption or "udd", *around(age), float(x - age))

    end = law.end if law.end == math.inf else math.ceil(law.end)
    kinks = tuple(range(1, min(end, 400) + 1))
    return Survival(lambda x: both(x)[0], lambda x: both(x)[1], end, kinks)


def life(law, age):
    if age < 0 or age >= law.end:
        raise NoValue("nobody is alive at this age")
    if (start := law.alive(age)) < 1e-200:
        raise Unknown("too few survivors for floats")
    rounded = float(age)

    def attained(t):
        return rounded + t if isinstance(t, float) else age + t

    return Survival(
        lambda t: law.alive(attained(t)) / start,
        lambda t: law.density(attained(t)) / start,
        law.end - rounded,
        tuple(kink - rounded for kink in law.kinks),
    )


def joint(a, b):
    return Survival(
        lambda t: a.alive(t) * b.alive(t),
        lambda t: a.density(t) * b.alive(t) + a.alive(t) * b.density(t),
        min(a.end, b.end),
        a.kinks + b.kinks,
    )


def last(a, b):
    return Survival(
        lambda t: (first := a.alive(t)) + (1 - first) * b.alive(t),
        lambda t: a.density(t) * (1 - b.alive(t)) + (1 - a.alive(t)) * b.density(t),
        max(a.end, b.end),
        a.kinks + b.kinks,
    )


def force_multiple(law, factor):
    def density(x):
        return factor * law.alive(x) ** (factor - 1) * law.density(x)

    return replace(law, alive=lambda x: law.alive(x) ** factor, density=density)


def horizon(status, v):
    """A whole duration after which nothing that is paid to the status matters."""
    if status.end < math.inf:
        return math.ceil(status.end)
    for years in (4, 8, 12, 18, 27, 40, 60, 90, 130, 200, 300):
        if (weight := status.alive(years) * v**years) * years**2 < 1e-13:
            return years
    if weight >= status.alive(200) * v**200 >= 1:
        raise NoValue("the present value diverges")
    raise Unknown("the tail is too long")


LAWS = {
    "ConstantForce": constant_force,
    "DeMoivre": de_moivre,
    "Gompertz": lambda b, c: makeham(0, b, c),
    "Makeham": makeham,
    "Weibull": weibull,
    "LifeTable": life_table,
    "CustomLaw": by_survivors,
    "force_multiple": force_multiple,
    "age_rated": life,
}
SULT = makeham(0.00022, 2.7e-6, 1.124)
ASSUMPTIONS = ("udd", "constant_force", "balducci", "king_karup")
