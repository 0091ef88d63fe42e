"""`evaluate`: a number to any precision, accepted only when two precisions agree."""

import math
from collections.abc import Callable, Collection, Mapping
from itertools import combinations, product
from typing import Any

from sympy import Basic, Expr, Symbol, exp

from symact.basis.basis import Basis
from symact.basis.curve import Curve, curve_of
from symact.caching import cached
from symact.errors import (
    LimitError,
    SymactError,
    TimeLimitError,
    UndefinedError,
    ZeroDenominatorError,
)
from symact.limits import EVALUATE_SECONDS, MAX_PRECISION, tick, time_limit, within_nesting
from symact.notation.claims import canonical
from symact.notation.conditional import with_testable_guards
from symact.notation.dates import Date, date_in
from symact.notation.fields import with_checked_call
from symact.notation.inference import refuse_moving_parameters
from symact.notation.numbers import NOISE, fraction, is_noisy
from symact.notation.variables import d, delta, i, v, variable
from symact.notation.varying_interest import VaryingRate, with_interest
from symact.numeric.exact.arithmetic import Number
from symact.numeric.exact.compiler import Compiler, is_exact
from symact.numeric.exact.run import Run
from symact.numeric.precise import precise
from symact.numeric.validation import require_survival_function
from symact.syntax.parser import parse, parse_conditions
from symact.syntax.text import text

_GUARDS = (3, 9, 35)  # extra digits tried in turn
_CHEAP_GUARDS = (120, 400)  # tried too while no integral is involved
RATE_FROM: dict[Expr, Callable[[Expr], Expr]] = {
    v: lambda v: 1 / v - 1,
    d: lambda d: d / (1 - d),
    delta: lambda delta: exp(delta) - 1,
}


def read(value: Any) -> Expr:
    """A formula given as text, as a number or as an expression."""
    expr = canonical(parse(value) if isinstance(value, str) else value)
    if not isinstance(expr, Expr):
        raise SymactError(f"{text(expr)} is not a number or a formula")
    return expr


def read_variable(name: Any) -> Expr:
    found = parse(name) if isinstance(name, str) else name
    if not isinstance(found, Basic) or not found.is_symbol:
        raise SymactError(f"{name} is not a variable")
    return canonical(found) if isinstance(found, Symbol) else variable(found.name)


def _reconciled(at: Mapping[Any, Any]) -> dict[Any, Any]:
    """With t = 65 - x in floats, x + t is 65, as it is in compiled code."""
    noisy = {
        name: printed
        for name, value in at.items()
        if isinstance(value, float) and math.isfinite(value) and is_noisy(value)
        if (printed := fraction(value)).denominator > 10**9
    }
    for (first, second), sign in product(combinations(noisy, 2), (1, -1)):
        total = noisy[first] + sign * noisy[second]
        simple = total.limit_denominator(365)
        if (
            abs(total - simple) <= NOISE * min(1.0, *(abs(at[n]) for n in (first, second)))
            and simple
        ):
            noisy[second] += sign * (simple - total)
    return {**at, **noisy}


def read_point(at: Mapping[Any, Any]) -> dict[Symbol, Expr]:
    point: dict[Symbol, Expr] = {}
    for name, given in _reconciled(at).items():
        key, value = read_variable(name), read(given)
        if value.free_symbols:
            raise SymactError(f"the value of {key} must be a number, not {text(value)}")
        key, value = (i, RATE_FROM[key](value)) if key in RATE_FROM else (key, value)
        if key in point:
            raise SymactError(f"{key} is given twice")
        point[key] = value
    return point


def as_basis(basis: Any) -> Basis:
    if basis is not None and not isinstance(basis, Basis):
        raise SymactError(f"expected a Basis, such as Basis(sult, i=0.05), not {basis!r}")
    return basis or Basis()


def level_rate(basis: Basis) -> dict[Symbol, Expr]:
    return {} if basis.i is None or isinstance(basis.i, VaryingRate) else {i: basis.i}


def on_basis(formula: Expr, basis: Basis, given: Collection[Any]) -> Expr:
    """The formula as it is computed, where the variables `given` have values."""
    refuse_moving_parameters(formula, basis.survival)
    if isinstance(basis.i, VaryingRate) and i not in given:
        formula = with_interest(formula, basis.i)
    known = {*given, *level_rate(basis)}
    formula = with_testable_guards(formula, known)
    require_values(formula, known)
    return formula


def require_values(expr: Basic, known: set[Any]) -> None:
    missing = sorted(expr.free_symbols - known, key=str)
    others = [str(symbol) for symbol in missing if symbol != i]
    if others:
        raise SymactError(f"no value is given for {', '.join(others)}")
    if missing:
        raise SymactError("this formula needs an interest rate")


class Setting:
    """A basis and the values of the variables: everything that a formula needs to be a number."""

    def __init__(
        self, basis: Basis, point: Mapping[Symbol, Expr], compiler: Compiler | None = None
    ) -> None:
        self.basis, self.compile = basis, compiler or Compiler()
        self.point = {**level_rate(basis), **point}
        self._runs: dict[tuple[int, bool], Run] = {}

    @cached
    def curve(self) -> Curve | None:
        model = self.basis.survival
        if model is not None:
            require_values(model, set(self.point))
            model = model.subs(self.point) if model.free_symbols else model
            run = Run(20, None)
            with run.active():
                for condition in model.conditions():
                    if not self.compile(condition)(run, {}):
                        raise SymactError(
                            f"{text(model)} is no survival law: it needs {text(condition)}"
                        )
        if model is not None and not model.is_sure:
            require_survival_function(model)
        return None if model is None else curve_of(model, self.basis.fractional)

    def run(self, digits: int, doubting: bool = False) -> Run:
        if (digits, doubting) not in self._runs:
            survival = None if self.curve is None else self.compile.curve(self.curve)
            self._runs[digits, doubting] = Run(digits, survival, doubting)
        return self._runs[digits, doubting]

    def rough(self, expr: Basic, digits: int, doubting: bool = False) -> Number:
        """One pass, with no guard against cancellation."""
        run = self.run(digits, doubting)
        with run.active():
            point = {name: self.compile(value)(run, {}) for name, value in self.point.items()}
            if point.get(i, 0) <= -1:
                raise UndefinedError("the interest rate must be above -100%")
            return self.compile(expr)(run, point)

    def value(self, expr: Expr, digits: int) -> Number:
        """Correct to `digits` digits. A value that keeps shrinking with the precision is 0."""
        previous = noise = failure = None
        for guard in (*_GUARDS, *_CHEAP_GUARDS):
            run = self.run(digits + guard)
            try:
                value, failure = self.rough(expr, digits + guard), None
            except ZeroDenominatorError as error:
                # A denominator may only look like 0 for want of digits.
                if not run.has_cancelled():
                    raise
                value, failure = None, error
            if value is not None and is_exact(value) and not run.has_cancelled():
                return value
            with run.active():
                value = None if value is None else run.inexact(value)
            if value and previous is not None:
                allowed = abs(value) / 10 ** (digits + 1)
                if abs(value - previous) <= allowed and self._doubt(expr, run, value) <= allowed:
                    return value
            if guard == _CHEAP_GUARDS[-1] or (guard == _GUARDS[-1] and run.integrated):
                break
            # Integrals are too slow to chase a 0 through every precision.
            twice_nought = run.integrated and value == 0 and previous == 0
            if twice_nought and self._doubt(expr, run, value) < run.mp.mpf(10) ** -(digits + guard):
                break
            previous, noise = value, value or noise  # rounding may hit 0 on the way down
        fading = value == 0 or (value and noise and abs(value) < abs(noise) / 10**10)
        if fading and self._doubt(expr, run, value) < run.mp.mpf(10) ** -digits:
            return run.mp.zero
        raise failure or UndefinedError(f"{text(expr)} does not settle on a number")

    def _doubt(self, expr: Expr, run: Run, value: Number) -> Number:
        """How far the value moves if each sum that was taken for 0 was only very small."""
        if not run.has_cancelled():
            return 0
        try:
            other = self.rough(expr, run.digits, doubting=True)
        except UndefinedError:
            return 0
        with run.active():
            return abs(run.inexact(other) - value)


def _by_approximations(formula: Expr, given: Any) -> Expr:
    from symact.notation.approximations import read_rule, with_approximations  # rarely needed

    items = given if isinstance(given, list | tuple) else [given]
    rules = (r for e in items for r in (parse_conditions(e)[0] if isinstance(e, str) else [e]))
    with within_nesting():
        return with_approximations(formula, map(read_rule, rules))


@with_checked_call
def evaluate(
    expr: Any,
    basis: Basis | None = None,
    digits: int | None = None,
    *,
    at: Mapping[Any, Any] | None = None,
    given: Any = (),
    timeout: float = EVALUATE_SECONDS,
) -> Any:
    """The value of a formula, from its definitions: a float, or an mpmath number of `digits`.

    `at` gives the variables their values, which in `years` are dates. `given` names
    approximations, such as `woolhouse(2)`, to use in place of the definitions.

    >>> from symact import adue, sult, x
    >>> basis = Basis(sult, i=0.05)
    >>> evaluate(adue(40), basis, digits=20)
    18.457756571743027079
    >>> round(evaluate(adue(x), basis, at={x: 23.75}), 10)
    19.7791921716
    """
    if digits is not None and (type(digits) is not int or not 1 <= digits <= MAX_PRECISION):
        raise SymactError(f"digits must be a whole number from 1 to {MAX_PRECISION}")
    dates = {read_variable(k): Date(day) for k, v in (at or {}).items() if (day := date_in(v))}
    point = read_point({k: v for k, v in (at or {}).items() if read_variable(k) not in dates})
    formula, basis = read(expr).subs(dates), as_basis(basis)
    formula = formula if given == () else _by_approximations(formula, given)
    infinite = {name: value for name, value in point.items() if value.is_infinite}
    formula = formula.subs(infinite)
    setting = Setting(basis, {name: value for name, value in point.items() if name not in infinite})
    try:
        with time_limit(timeout), within_nesting():
            value = setting.value(on_basis(formula, basis, point), digits or 17)
    except TimeLimitError:
        tick()  # a limit that encloses this one is reported as itself
        raise LimitError(f"no value within the time limit of {timeout:g} s") from None
    run = Run((digits or 17) + 3, None)
    with run.active():
        rounded = run.inexact(value)
    if digits is not None:
        return precise(rounded._mpf_, digits)
    if run.mp.mag(rounded) > 1023:
        raise LimitError("the value is too large for a float; ask for digits")
    return float(rounded)
