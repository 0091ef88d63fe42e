"""The textbook approximations for payments within the year, as rules that rewrite a formula.

They are givens of `solve` and `evaluate`. No claim may assume one.
"""

from collections.abc import Iterable
from typing import Annotated, Any, ClassVar

from sympy import Add, Basic, Expr, Integral, Mul, Rel, S, Sum, ceiling, floor, oo

from symact.caching import cached
from symact.errors import SymactError
from symact.limits import tick
from symact.notation.conditional import Guard
from symact.notation.conditions import whole
from symact.notation.differentiation import Differentiator
from symact.notation.glyph import Glyph
from symact.notation.inference import linear_coefficient
from symact.notation.named import VOCABULARY, Kind, Named, Real
from symact.notation.operations import outermost, rebuilt, replaced, summed
from symact.notation.printing import Printable
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.notation.symbols.annuities import adue, aimm
from symact.notation.symbols.insurances import A, A_term, E
from symact.notation.symbols.interest import d_m, discount, i_m
from symact.notation.symbols.statuses import certain, joint, last, reversion, terms
from symact.notation.symbols.survival import density, mu, p, q
from symact.notation.variables import fresh, i


class Payments:
    """A sum or an integral of weight(time) on a status, m times a year from `start` to `end`."""

    def __init__(self, total: Expr, factor: Quantity, time: Expr, m: Expr) -> None:
        body, index, low, high = outermost(total)
        self.total, self.w, self.m = total, factor.args[0], m
        self.on_failure = not isinstance(factor, p)
        self.start = substituted(time, {index: low}).expand()
        self.years = oo if high is oo else high - low if m is oo else (high - low + 1) / m
        self.time = fresh("tsu", total)
        # The weight of a death is that of the end of its period, and an annuity's is 1 a year.
        paid = time + 1 / m if self.on_failure else time
        pace = S.One if m is oo else m
        place = (pace * (self.time - substituted(paid, {index: S.Zero}))).expand()
        weight = body / factor * (1 if self.on_failure else pace)
        self.weight = _multiplied_out(substituted(weight, {index: place}))

    @classmethod
    def of(cls, total: Expr) -> "Payments | None":
        """None unless they are regular payments on one status."""
        body, index, _, _ = outermost(total)
        factors = (f for f in Mul.make_args(body) if isinstance(f, p | q | density))
        found = [
            f for f in factors if index in f.args[-1].free_symbols and not f.args[0].has(index)
        ]
        if len(found) != 1 or isinstance(found[0].args[0], certain):
            return None
        (factor,), is_sum = found, isinstance(total, Sum)
        step = Differentiator({index: S.One})(factor.args[-1])
        if index in step.free_symbols or step == 0 or (step != 1 and not is_sum):
            return None
        if isinstance(factor, p) or (
            factor.args[1] == step if is_sum else isinstance(factor, density)
        ):
            return cls(total, factor, factor.args[-1], 1 / step if is_sum else oo)
        return None

    def as_symbol(self) -> Expr | None:
        """A multiple of an annuity or an insurance, if the amount is level."""
        amount = self.weight / discount(self.time, i)
        if self.time in amount.free_symbols:
            return None
        if self.on_failure and self.years is oo:
            return amount * A(self.w, defer=self.start, m=self.m)
        kind = A_term if self.on_failure else adue
        return amount * kind(self.w, self.years, self.start, self.m)

    def year_by_year(self, of_year: Any) -> Expr:
        """The total of of_year(weight, begin), in which the weight has no steps."""
        year = fresh("jhk", self.total, self.time)
        is_late = (self.start - 1 / self.m).is_Integer and not self.on_failure  # as in arrears
        begin = self.start - (1 / self.m if is_late else 0) + year
        steps = [s for s in self.weight.atoms(floor, ceiling, Rel) if self.time in s.free_symbols]
        nested = (s for s in self.weight.atoms(Quantity, Sum, Integral))
        if any(self.time in s.free_symbols for s in nested) or not all(
            self._steps_yearly(step, begin - year, is_late) for step in steps
        ):
            raise SymactError(
                "an approximation needs amounts that change smoothly or at whole years only"
            )
        middle = {self.time: begin + S.Half}
        weight = replaced(self.weight, {step: replaced(step, middle) for step in steps})
        return summed(of_year(weight, begin, is_late), year, S.Zero, self.years - 1)

    def _steps_yearly(self, step: Basic, begin: Expr, is_late: bool) -> bool:
        """Whether it is the same for all the payments of a year."""
        is_due = not (is_late or self.on_failure)
        if isinstance(step, Rel):
            inner = step.lhs - step.rhs
            if inner.has(floor, ceiling):
                return self.time not in replaced(inner, _levelled(inner)).free_symbols
            rises = (linear_coefficient(inner, self.time) or 0) > 0
            holds_on = (step.rel_op in ("<", ">=")) == rises
        else:
            inner, holds_on = step.args[0], isinstance(step, floor)
        return (
            linear_coefficient(inner, self.time) in (1, -1)
            and bool(replaced(inner, {self.time: begin}).is_Integer)
            and (self.m is oo or holds_on == is_due)
        )


def _levelled(expr: Expr) -> dict[Basic, Expr]:
    return dict.fromkeys(expr.atoms(floor, ceiling), S.Zero)


def _multiplied_out(expr: Basic) -> Basic:
    """With the brackets that a change of variable leaves, as in (12*t)/12, multiplied out."""
    if not expr.args:
        return expr
    found = rebuilt(expr, [_multiplied_out(part) for part in expr.args])
    return found.expand() if found.is_Mul and found.is_rational_function() else found


def _ends(symbol: Quantity) -> list[tuple[int, Expr, Expr]]:
    """For the start and the end of the payments: a sign, the time, and the pure endowment."""
    given = symbol.arguments
    w, start, n = given["w"], given["defer"], given.get("n", oo)
    if terms(w) or w.has(reversion):
        raise SymactError(f"{symbol} cannot be approximated; write it in simpler statuses")
    times = [(1, start), *([] if n is oo else [(-1, start + n)])]
    basis = {"moment": given["moment"], "rate": given["rate"]}
    return [(sign, time, S.One if time == 0 else E(w, time, **basis)) for sign, time in times]


def _on_simpler_statuses(symbol: Quantity) -> Expr | None:
    """A guaranteed, temporary or reversionary annuity, as annuities on simpler statuses."""
    if not _is_within_the_year(symbol, adue | aimm):
        return None
    if isinstance(w := (given := symbol.arguments)["w"], reversion):
        return symbol.replacing(w=w.args[1]) - symbol.replacing(w=joint(*w.args))
    if not isinstance(w, joint | last):
        return None
    fixed = [member for member in given["w"].args if isinstance(member, certain)]
    if len(fixed) != 1 or given["n"] is not oo or given["defer"] != 0:
        return None
    others = [member for member in given["w"].args if member not in fixed]
    w, n = given["w"].func(*others) if len(others) > 1 else others[0], fixed[0].term
    if isinstance(given["w"], joint):
        return symbol.replacing(w=w, n=n)
    return symbol.replacing(w=fixed[0]) + symbol.replacing(w=w, defer=n)


def _yearly(symbol: Quantity) -> Expr:
    return symbol.func(**(symbol.arguments | {"m": 1}))


def _is_within_the_year(symbol: Basic, kinds: Any) -> bool:
    if not isinstance(symbol, kinds):
        return False
    return bool(symbol.arguments["m"] != 1) and not isinstance(symbol.args[0], certain)


class Rule(Printable):
    """What an approximation makes of a level symbol, and of payments that vary."""

    is_approximation = True
    on_failure: ClassVar[bool]  # whether it is about insurances or about annuities

    @property
    def description(self) -> str:
        raise NotImplementedError

    def of_symbol(self, symbol: Basic) -> Expr | None:
        raise NotImplementedError

    def of_payments(self, payments: Payments) -> Expr | None:
        raise NotImplementedError


class woolhouse(Named, Rule):
    """Woolhouse's formula, to 2 or 3 terms, for annuities that are paid m times a year:

    adue(x, m=m) ≈ adue(x) - (m - 1)/(2m) - (m² - 1)/(12m²)(delta + mu(x)).

    >>> from symact import solve
    >>> solve("adue(x, m=4)", given=["adue(x) == 10", woolhouse(2)]).value
    9.625
    """

    terms: Annotated[Any, Kind("2 or 3", lambda n: n in (2, 3))]

    on_failure = False

    @property
    def description(self) -> str:
        return f"Woolhouse's approximation with {'two' if self.terms == 2 else 'three'} terms"

    def _coefficients(self, m: Expr, in_arrears: bool) -> tuple[Expr, Expr]:
        third = (1 - 1 / m**2) / 12 if self.terms == 3 else S.Zero
        return (1 - 1 / m) / 2 * (1 if in_arrears else -1), third

    def of_symbol(self, symbol: Any) -> Expr | None:
        if not _is_within_the_year(symbol, adue | aimm):
            return None
        given = symbol.arguments
        second, third = self._coefficients(given["m"], isinstance(symbol, aimm))

        def force(time: Expr) -> Expr:
            w = given["w"]
            of_mortality = mu(w + time) if isinstance(w, Expr) else mu(w, time)
            return given["moment"] * i_m(oo, rate=given["rate"]).defined + of_mortality

        return _yearly(symbol) + Add(
            *(
                sign * endowment * (second - (third and third * force(time)))
                for sign, time, endowment in _ends(symbol)
            )
        )

    def of_payments(self, payments: Payments) -> Expr:
        w, time = payments.w, payments.time

        def of_year(weight: Expr, begin: Expr, in_arrears: bool) -> Expr:
            second, third = self._coefficients(payments.m, in_arrears)
            value = weight * p(w, time)
            derivative = third and (
                Differentiator({time: S.One})(weight) * p(w, time) - weight * density(w, time)
            )
            first, last = (
                substituted(second * value + third * derivative, {time: at})
                for at in (begin, begin + 1)
            )
            return substituted(value, {time: begin + int(in_arrears)}) + first - last

        return payments.year_by_year(of_year)


class ClaimsAcceleration(Rule):
    """The deaths of a year are paid at their mean time: A(x, m=m) ≈ (1 + i)^((m - 1)/(2m)) A(x).

    >>> from symact import solve
    >>> solve("Abar(x)", given=["A(x) == 0.5", "i == 21%", claims_acceleration]).value
    0.55
    """

    on_failure = True

    @property
    def description(self) -> str:
        return "the approximation by claims acceleration"

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        return "claims_acceleration", [], {}

    def of_symbol(self, symbol: Any) -> Expr | None:
        if not _is_within_the_year(symbol, A | A_term):
            return None
        given, _ = symbol.arguments, _ends(symbol)
        earlier = (1 - 1 / given["m"]) / 2
        return discount(-earlier, given["rate"], given["moment"]) * _yearly(symbol)

    def of_payments(self, payments: Payments) -> Expr:
        def of_year(weight: Expr, begin: Expr, _: bool) -> Expr:
            paid = begin + (1 + 1 / payments.m) / 2
            return substituted(weight, {payments.time: paid}) * q(payments.w, 1, begin)

        return payments.year_by_year(of_year)


class ByItsAnnuity(Rule):
    """A(x, m=m) = 1 - d_m(m) adue(x, m=m), which is exact, hands an insurance on to Woolhouse."""

    on_failure = True

    def of_symbol(self, symbol: Any) -> Expr | None:
        if not _is_within_the_year(symbol, A | A_term):
            return None
        given = symbol.arguments
        rate = given["rate"] if given["moment"] == 1 else (1 + given["rate"]) ** given["moment"] - 1
        endowments = Add(*(sign * endowment for sign, _, endowment in _ends(symbol)))
        return endowments - d_m(given["m"], rate=rate) * adue(**given)

    def of_payments(self, payments: Payments) -> None:
        return None


claims_acceleration = VOCABULARY["claims_acceleration"] = ClaimsAcceleration()
RULES: tuple[Rule, ...] = (woolhouse(2), woolhouse(3), claims_acceleration)


def read_rule(value: Any) -> Rule:
    """In a formula's text, a name without brackets is read as a variable."""
    found = value if isinstance(value, Rule) else VOCABULARY.get(str(value))
    if not isinstance(found, Rule):
        raise SymactError(
            f"expected woolhouse(2), woolhouse(3) or claims_acceleration, not {value}"
        )
    return found


AnyRule = Annotated[Any, Kind("an approximation", lambda rule: True, read=read_rule)]


class approximated(Quantity):
    """One part of a formula by an approximation. The prover knows nothing about it.

    >>> from symact import Basis, adue, evaluate, sult
    >>> by_woolhouse = approximated(adue(60, m=12), woolhouse(2))
    >>> round(evaluate(adue(60) - by_woolhouse, Basis(sult, i=0.05)) * 24, 9)
    11.0
    """

    formula: Real
    by: AnyRule

    examples = ("approximated(adue(x, m=12), woolhouse(2))",)

    @cached
    def computed(self) -> Expr:
        return with_approximations(self.formula, [self.by])

    def notation(self) -> Glyph:
        return Glyph("W" if self.by.args else "CA", sub=self.by.args, inside=(self.formula,))


def rules_in(expr: Basic) -> list[Rule]:
    """Those that parts of the formula name."""
    return sorted({part.by for part in expr.atoms(approximated)}, key=str)


def with_approximations(expr: Any, rules: Iterable[Rule]) -> Any:
    """`expr` with yearly symbols, by the rules, for its payments within the year."""
    rules = list(dict.fromkeys(rules))
    for a, b in zip(rules, rules[1:] + rules[:1], strict=True):
        if a != b and a.on_failure == b.on_failure:
            raise SymactError(f"give {a} or {b}, not both")
    return _Rewriter(rules)(expr) if rules or expr.has(approximated) else expr


def _in_symbols(expr: Basic) -> Basic:
    """With the level yearly sums that opening a contract has left as annuities and insurances."""
    if isinstance(expr, Sum) and (payments := Payments.of(expr)) and payments.m == 1:
        return expr if (symbol := payments.as_symbol()) is None else symbol
    is_plain = expr.is_Add or expr.is_Mul or expr.is_Pow
    return expr.func(*map(_in_symbols, expr.args)) if is_plain else expr


class _Rewriter:
    def __init__(self, rules: list[Rule]) -> None:
        self.rules, self.known = rules, dict[Basic, Basic]()

    def __call__(self, expr: Basic) -> Basic:
        if expr not in self.known:
            tick()
            self.known[expr] = self._rewritten(expr)
        return self.known[expr]

    def _rewritten(self, expr: Basic) -> Basic:
        if isinstance(expr, approximated):
            return self(expr.computed)
        if isinstance(expr, Quantity):
            return self._of_symbol(expr)
        if isinstance(expr, Sum | Integral) and (found := self._of_range(expr)) is not None:
            return found
        parts = [self(part) for part in expr.args]
        return expr if parts == list(expr.args) else rebuilt(expr, parts)

    def _of_symbol(self, symbol: Quantity) -> Basic:
        if self.rules and (split := _on_simpler_statuses(symbol)) is not None:
            return self(split)
        for rule in self.rules:
            if (found := rule.of_symbol(symbol)) is not None:
                return self(found)
        if symbol.defined == symbol or (inner := self(symbol.defined)) == symbol.defined:
            return symbol
        kept = (c for c in symbol.requires() if isinstance(c, Rel | whole))
        return Add(_in_symbols(inner), *map(Guard, kept))

    def _of_range(self, total: Expr) -> Basic | None:
        if (payments := Payments.of(total)) is None or payments.m == 1:
            return None
        if payments.on_failure and payments.time not in payments.weight.free_symbols:
            return None  # a probability, to which the time of payment is nothing
        for rule in (r for r in self.rules if r.on_failure == payments.on_failure):
            level = payments.as_symbol()
            found = rule.of_payments(payments) if level is None else level
            return None if found is None else self(found)
        return None
