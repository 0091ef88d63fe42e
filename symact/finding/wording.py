"""A rational function of named symbols, written as shortly as can be found."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement

import sympy
from sympy import Add, Dummy, Expr, Mul, Rational, S, oo

from symact.algebra.forms.atoms import Exp, Variable
from symact.algebra.forms.flat import factorised, lowest_terms
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.forms.presentation import tidied
from symact.algebra.forms.readback import expression, named
from symact.algebra.ordering.facts import factors
from symact.basis.basis import Basis
from symact.errors import UndefinedError
from symact.finding.reduced import is_of_interest
from symact.limits import tick
from symact.notation.named import Named
from symact.notation.quantity import Quantity
from symact.notation.symbols.interest import alpha, beta, d_m, i_m
from symact.notation.symbols.survival import p, q
from symact.notation.variables import RateAlias, d, delta, i, m, v
from symact.numeric.evaluation import Setting
from symact.proof.samples import needs_survival
from symact.syntax.text import text

_POINTS = ({i: Rational(7, 10), m: Rational(3)}, {i: Rational(23, 10), m: Rational(7)})


def length(expr: Expr) -> float:
    """Each symbol counts the same. A division, or a bracket that is below 0, counts extra."""
    masks = {symbol: Dummy("SSSS") for symbol in expr.atoms(Quantity)}
    shown = text(expr.xreplace(masks)).replace("delta", "e").replace(" ", "")
    negative = sum(_typical(total) < 0 for total in expr.atoms(Add) if total.has(Quantity))
    return (
        len(shown)
        + shown.startswith("-")
        + 2 * shown.count("/")
        + 3 * negative
        + len(text(expr)) / 100
    )


def _typical(expr: Expr) -> float:
    """A rough size, to tell which way round a difference reads best."""
    if isinstance(expr, Quantity):
        name = type(expr).__name__
        if name in ("Dx", "Nx", "Sx", "Cx", "Mx", "Rx"):  # each falls with age
            return (10.0 if name in ("Sx", "Rx") else 1.0) / len(Add.make_args(expr.args[0])) ** 2
        return (
            10.0 if name[0] in "aeIsl" else 0.9 if name == "p" else 0.02 if name in "Pqmu" else 0.3
        )
    if expr.is_Add or expr.is_Mul:
        return float((sum if expr.is_Add else math.prod)(map(_typical, expr.args)))
    if expr.is_Pow and expr.exp.is_Integer and abs(expr.exp) < 9:
        return (_typical(expr.base) or 1) ** int(expr.exp)
    return (
        float(expr)
        if expr.is_Rational and abs(expr) < 1e9
        else 0.05
        if expr in (i, d, delta)
        else 0.95
    )


def in_factors(form: Form) -> Expr:
    """SymPy's `factor` has no time limit, so it only tidies the factors that are found quickly."""
    parts = [(Form(form.top), 1), *((Form(f), -count) for f, count in form.bottom.items())]
    found = [(_tidied_factor(f), n * count) for part, count in parts for f, n in factorised(part)]
    signs = [-1 if f.is_Add and f.could_extract_minus_sign() else 1 for f, _ in found]
    turned = (S(sign) ** n * (sign * f) ** n for sign, (f, n) in zip(signs, found, strict=True))
    number, product = Mul(*turned).as_coeff_Mul()
    if product.is_Add and abs(number) != 1:  # which SymPy would multiply out
        return Mul(number, product, evaluate=False)
    return number * product


def _tidied_factor(form: Form) -> Expr:
    found = expression(form)
    masks = {part: Dummy() for part in {i, *found.atoms(Quantity, RateAlias, sympy.Function)}}
    tidy = sympy.factor_terms(found.xreplace(masks), sign=True)
    return tidy.xreplace({mask: part for part, mask in masks.items()})


def is_named(atom: Atom) -> bool:
    return isinstance(atom, Variable) and atom.startswith("~")


@lru_cache(maxsize=4096)
def _fingerprint(expr: Expr) -> tuple[float, float]:
    first, second = (float(Setting(Basis(), point).rough(expr, 25)) for point in _POINTS)
    return first, first / second


@lru_cache(maxsize=32)
def _products(
    preferred: tuple[Expr, ...], frequencies: tuple[Expr, ...]
) -> dict[float, tuple[tuple[Expr, int], ...]]:
    """Products of up to three interest symbols, by a number that no constant factor changes."""
    symbols: list[Expr] = [*preferred, d, v, i, delta, 1 + i, delta**2, i - delta]
    symbols += [f(each) for each in frequencies for f in (alpha, beta, i_m, d_m)] + [m] * (
        m in frequencies
    )
    powers = [(symbol, e) for symbol in dict.fromkeys(symbols) for e in (1, -1)]
    logs = {symbol: math.log(abs(_fingerprint(symbol)[1])) for symbol, _ in powers}
    found: dict[float, tuple[float, tuple[tuple[Expr, int], ...]]] = {}
    for chosen in (c for size in range(4) for c in combinations_with_replacement(powers, size)):
        tick()
        cost = sum(
            (0.4 if s in preferred else 1 + (not s.is_symbol) / 2) + (e < 0) / 10 for s, e in chosen
        )
        key = round(sum(logs[s] * e for s, e in chosen), 9)
        found[key] = min(found.get(key, (cost, chosen)), (cost, chosen), key=lambda pair: pair[0])
    return {key: chosen for key, (_, chosen) in found.items()}


class Wording:
    """Numbers only guess the names of the coefficients; the caller proves the result."""

    def __init__(self, around: Sequence[Expr], preferred: Iterable[Expr] = ()) -> None:
        parts = (part for formula in around for part in formula.atoms(Named))
        given = (
            value
            for part in parts
            for key, value in part.arguments.items()
            if key == "m" or key.endswith("_m")
        )
        usable = {each for each in given if each == m or (each.is_Integer and each > 1)}
        listed = tuple(
            each
            for each in preferred
            if each.free_symbols <= {i, m} and i in each.free_symbols and not needs_survival(each)
        )
        self.products = _products(listed, tuple(sorted(usable - {oo}, key=str)))

    def __call__(self, form: Form) -> Expr:
        form = lowest_terms(form)
        return min(
            (each for other in self._with_deaths(form) for each in self._ways(other)), key=length
        )

    def in_terms(self, form: Form) -> Expr:
        """As a series is written: gathered by their coefficients in m, which stand in factors."""
        form = lowest_terms(form)
        if form.bottom:
            return self(form)
        gathered: dict[Form, Form] = {}
        for key, part in form.collected(lambda atom: getattr(atom, "shown", None) != m).items():
            number = part.top.factored[0]
            gathered[part / number] = gathered.get(part / number, ZERO) + Form.term(key) * number
        terms = []
        for coefficient, rest in gathered.items():
            is_plain = not any(isinstance(atom, Exp) for atom in rest.atoms)
            found = expression(rest) if is_plain else self(rest)
            if coefficient != ONE:
                number, found = found.as_content_primitive()
                sign = -1 if all(t.could_extract_minus_sign() for t in Add.make_args(found)) else 1
                found = Mul(sign * number, in_factors(coefficient), sign * found)
            terms.append(found)
        return Add(*terms)

    def _with_deaths(self, form: Form) -> Iterator[Form]:
        """A p may read better as 1 - q: everywhere, or in terms without an annuity."""
        yield form
        probabilities = {
            a: a.shown for a in form.atoms if isinstance(a, Variable) and isinstance(a.shown, p)
        }
        deaths = {atom: 1 - named(q(*symbol.args)) for atom, symbol in probabilities.items()}
        if 0 < len(deaths) < 4 and all(e > 0 for t in form.top.terms for a, e in t if a in deaths):
            yield form.subs(deaths)
            groups = form.collected(lambda a: is_named(a) and a not in deaths).items()
            yield Form.total(
                Form.term(key) * part if key else part.subs(deaths) for key, part in groups
            )

    def _ways(self, form: Form) -> Iterator[Expr]:
        yield self._sum(form) if not any(map(is_named, _below(form))) else self._ratio(form, ONE)
        if form:
            yield self._in_factors(form)
            bottom = ONE / Form(ONE.top, form.bottom)
            scales = list(bottom.collected(is_named).values())[:3]
            yield from (self._ratio(form, scale * s) for scale in scales for s in (1, -1))
            yield from (
                self._ratio(form, scale)
                for scale in list(Form(form.top).collected(is_named).values())[:3]
            )

    def _sum(self, form: Form) -> Expr:
        tick()
        groups = form.collected(_is_symbol).items()
        apart = Add(*(expression(Form.term(key)) * self._coefficient(part) for key, part in groups))
        if len(groups) < 2:
            return apart
        by_symbols = form.collected(is_named).items()
        joined = Add(*(expression(Form.term(key)) * self._plain(part) for key, part in by_symbols))
        return min(apart, joined, key=length)

    def _plain(self, form: Form) -> Expr:
        if all(map(is_of_interest, form.atoms)):
            return self._coefficient(form)
        groups = form.collected(lambda atom: not is_of_interest(atom)).items()
        total = Add(*(expression(Form.term(key)) * self._coefficient(part) for key, part in groups))
        return min(total, sympy.factor_terms(total), key=length)

    def _ratio(self, form: Form, scale: Form) -> Expr:
        inverted = (
            tuple((a, -e) for a, e in form.top.factored[1] if e < 0 and is_named(a)) if form else ()
        )
        top, bottom = Form(form.top), ONE / Form(ONE.top, form.bottom)
        above, below = (
            self._sum((part * Form.term(inverted) / scale).cancelled()) for part in (top, bottom)
        )
        return -above / -below if below.could_extract_minus_sign() else above / below

    def _in_factors(self, form: Form) -> Expr:
        constant, parts = Form.of(form.top.factored[0]), list[Expr]()
        for factor, exponent in factors(form):
            if len(factor.terms) == 1:
                constant *= Form.term(((next(iter(factor.atoms)), exponent),))
                continue
            if not any(map(_is_symbol, factor.atoms)):
                constant *= Form(factor) ** int(exponent)
                continue
            groups = list(Form(factor).collected(_is_symbol).items())[:4]
            scales = [
                c * Form.term(tuple(f for f in key if isinstance(f[0], Exp))) for key, c in groups
            ]
            ways = [(self._sum((Form(factor) / scale).cancelled()), scale) for scale in scales]
            shown, scale = min(ways, key=lambda way: length(way[0]))
            constant, parts = constant * scale ** int(exponent), [*parts, shown ** int(exponent)]
        return Mul(self._sum(constant.cancelled()), *parts)

    def _coefficient(self, form: Form) -> Expr:
        form = lowest_terms(form)
        plain = tidied(form)
        if (
            not form.atoms
            or not all(map(is_of_interest, form.atoms))
            or any(map(is_named, form.atoms))
        ):
            return plain
        with suppress(UndefinedError, ZeroDivisionError, ValueError, OverflowError):
            content = form.top.factored[0]
            value, ratio = _fingerprint(expression(form / content))
            if (chosen := self.products.get(round(math.log(abs(ratio)), 9))) is not None:
                product = Mul(*(symbol**e for symbol, e in chosen))
                number = Fraction(value / _fingerprint(product)[0]).limit_denominator(10_000)
                is_plain = abs(number.numerator) * number.denominator < 10**7  # so no accident
                if is_plain and math.isclose(
                    number * _fingerprint(product)[0], value, rel_tol=1e-13
                ):
                    return Rational(*(number * content).as_integer_ratio()) * product
        return plain


def _is_symbol(atom: Atom) -> bool:
    return is_named(atom) or not is_of_interest(atom)


def _below(form: Form) -> set[Atom]:
    return {atom for factor in form.bottom for atom in factor.atoms}
