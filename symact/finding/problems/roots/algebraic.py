"""Every root of one equation, where its normal form is a sum of powers or of exponentials."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from sympy import Basic, Rational, Symbol

from symact.algebra.cases import Case, explore
from symact.algebra.forms.atoms import Exp, Log, Variable, exponent_of
from symact.algebra.forms.form import Form
from symact.algebra.forms.polynomial import Atom, Monomial
from symact.algebra.forms.readback import expression
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.reduction import Mortality, Reducer
from symact.errors import TimeLimitError
from symact.finding.problems.discounting import written_out
from symact.finding.problems.roots.equations import Equation, System
from symact.limits import REPAIR_SECONDS, tick, time_limit
from symact.notation.conditions import whole
from symact.notation.quantity import Quantity
from symact.notation.variables import i
from symact.numeric.evaluation import evaluate
from symact.numeric.exact.arithmetic import Arithmetic, as_fraction, context
from symact.numeric.solvers.exponential_sums import DIGITS, roots_of_exponential_sum
from symact.proof.regions import meeting, within_ranges

_PLAIN = 10**12  # a root next to a fraction with a smaller denominator is that fraction


def candidates(system: System, equation: Equation, name: Symbol) -> list[Fraction] | None:
    """Values among which are all the roots, or None. Each is still to be tried in the equation.

    A case of the normal form brings the roots of its numerator, and one that fixes the unknown,
    such as a ratio of 1 in a geometric series, brings that value.
    """
    law = system.basis.survival
    known = system.point | ({} if system.basis.i is None else {i: system.basis.i})
    mortality = Mortality(law, system.basis.fractional)
    own = (c for c in system.conditions if c.free_symbols == {name} and not isinstance(c, whole))

    def work(case: Case) -> list[Fraction]:
        scope = case.scope()
        values = case.values | {k: Reducer(scope, {})(value) for k, value in known.items()}
        form = Reducer(scope, values, mortality)(zero).cancelled()
        if not (variables := case.variables()):
            return [_number(case.values[name])]
        if not form or len(variables) > 1:
            raise Stuck("the roots fill a range")
        found = _roots(form, variables[0])
        return [_number(case.values[name], {variables[0].shown: root}) for root in found]

    try:
        with time_limit(REPAIR_SECONDS):
            zero = (
                equation.zero
                if law and name in law.free_symbols
                else _masked(equation.zero, name, system)
            )
            zero = written_out(zero)
            regions = meeting(within_ranges([name], []), *own)
            cases = [found for region in regions for _, found in explore(region, work)]
    except (Stuck, TimeLimitError):
        tick()
        return None
    found = (root for roots in cases if not isinstance(roots, Undefined) for root in roots)
    return sorted(set(map(_plain, found)))


def _masked(expr: Basic, name: Symbol, system: System) -> Basic:
    """With numbers for the outer symbols that do not depend on the unknown."""
    if isinstance(expr, Quantity) and name not in expr.free_symbols:
        return Rational(*system.number(expr).as_integer_ratio())
    if expr.is_Add or expr.is_Mul or expr.is_Pow:
        return expr.func(*(_masked(part, name, system) for part in expr.args))
    return expr


def _plain(value: Fraction) -> Fraction:
    near = value.limit_denominator(_PLAIN)
    return near if abs(near - value) <= abs(value) / _PLAIN**3 else value


def _number(form: Form, at: dict[Any, Fraction] | None = None) -> Fraction:
    if form.number is not None:
        return Fraction(form.number)
    point = {name: Rational(*value.as_integer_ratio()) for name, value in (at or {}).items()}
    if form.generic or not (formula := expression(form)).free_symbols <= {i, *point}:
        raise Stuck("a coefficient is no number")
    return as_fraction(evaluate(formula, digits=DIGITS, at=point))


def _roots(form: Form, variable: Variable) -> list[Fraction]:
    """Those of the numerator, by Descartes' rule of signs and Rolle's theorem."""
    top = Form(form.top.factored[2])  # a common power of the unknown leaves the root 0 at most
    groups = top.collected(lambda atom: variable in atom.within)
    shapes = [_shape(monomial, variable) for monomial in groups]
    is_exponential = any(rate for _, rate in shapes)
    if is_exponential and any(power for power, _ in shapes):
        raise Stuck("powers and exponentials together")
    for atom, _ in form.top.factored[1]:
        if variable in atom.within and atom != variable and not isinstance(atom, Exp):
            raise Stuck("a factor that may be 0")
    pairs = zip(shapes, groups.values(), strict=True)
    terms = [(_number(power + rate), _number(part)) for (power, rate), part in pairs]
    if is_exponential:
        return [Fraction(0), *(as_fraction(root) for root in _exponents(terms))]
    found = [Fraction(0), *_positive(terms)]
    if all(power.denominator == 1 for power, _ in terms):
        found += [-root for root in _positive([(e, -c if e % 2 else c) for e, c in terms])]
    return found


def _shape(monomial: Monomial, variable: Variable) -> tuple[Form, Form]:
    """The power and the rate of variable^power * exp(rate*variable)."""
    power = Form.of(dict(monomial).get(variable, 0))
    exponent = exponent_of(monomial)
    logarithm: Atom = Log(Form.of(variable))
    if (line := exponent.linear_in(logarithm)) is not None:
        power, exponent = power + line[0], line[1]
    line = exponent.linear_in(variable)
    is_plain = all(atom == variable or isinstance(atom, Exp) for atom, _ in monomial)
    if not is_plain or line is None or line[1] or variable in power.within:
        raise Stuck("neither a power nor an exponential")
    return power, line[0]


def _exponents(terms: list[tuple[Fraction, Fraction]]) -> list[Any]:
    """The values u at which the sum of coefficient*exp(rate*u) is 0."""
    totals: dict[Fraction, Fraction] = {}
    for rate, coefficient in terms:
        totals[-rate] = totals.get(-rate, Fraction(0)) + coefficient
    numbers = Arithmetic(DIGITS)
    with numbers.active():
        return roots_of_exponential_sum(
            [list(map(numbers.inexact, pair)) for pair in totals.items()]
        )


def _positive(terms: list[tuple[Fraction, Fraction]]) -> Iterator[Fraction]:
    for exponent in _exponents(terms):
        if abs(exponent) < 700:  # beyond which no float holds the root
            with context().workdps(DIGITS):
                root = context().exp(exponent)
            yield as_fraction(root)
