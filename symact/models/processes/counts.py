"""Expected values over independent whole variables that linear rules tie together."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise, product

from sympy import Add, Basic, Dummy, Expr, Mul, Pow, Rel, S, Symbol, exp, factorial, oo
from sympy.functions.combinatorial.numbers import stirling

from symact.errors import SymactError
from symact.limits import tick
from symact.models.processes.known import Known, by_cases
from symact.models.processes.rules import Rule, Rules, line, open_rules
from symact.notation.conditions import whole
from symact.notation.operations import summed
from symact.notation.substitution import substituted

_WRITTEN_OUT = 60  # terms; a longer sum stays a Sum
_Z = Dummy("z")


@dataclass(frozen=True)
class Count:
    """A variable on 0, 1, ... `top`."""

    probability: Callable[[Expr], Expr]
    generating: Callable[[Expr], Expr]  # the expected value of z^count
    top: Expr = oo
    mean: Expr | None = None  # of a Poisson count, which pools with others


def poisson(mean: Expr) -> Count:
    return Count(
        lambda k: exp(-mean) * mean**k / factorial(k), lambda z: exp(mean * (z - 1)), oo, mean
    )


def as_increments(
    value: Expr,
    rules: Rules,
    observed: set[Expr],
    known: Known,
    count_for: Callable[[Expr], Count],
    level: Callable[[Expr, Expr], Expr] = lambda time, total: total,
) -> Expr:
    """The expected value, where each `observed` is the `level` of the counts up to its time."""
    times = [S.Zero, *known.in_order({each.args[0] for each in observed} - {S.Zero})]
    counts = {Dummy(f"D{n}"): count_for(b - a) for n, (a, b) in enumerate(pairwise(times))}
    totals = {time: Add(*list(counts)[:place]) for place, time in enumerate(times)}
    values = {each: level(each.args[0], totals[each.args[0]]) for each in observed}
    return Counts(counts).total(value.xreplace(values), _with(rules, values), known)


def _with(rules: Rules, values: Mapping[Expr, Expr]) -> Rules:
    return tuple(rule.changed(lambda form: form.xreplace(values)) for rule in rules)


@dataclass
class Range:
    """The values that rules leave to one count. From `free` on, its rules hold whatever else."""

    name: Symbol
    low: Expr
    high: Expr
    free: Expr | None
    ties: Rules  # the rules on other counts, or on those too

    @property
    def cost(self) -> tuple[bool, bool, int]:
        end = self.high if self.high is not oo or self.free is None else self.free
        length = oo if end is oo else (end - self.low).expand()
        return length is oo, not length.is_Integer, int(length) if length.is_Integer else 0


@dataclass
class Counts:
    counts: dict[Symbol, Count]
    _totals: dict[object, Expr] = field(default_factory=dict)

    def is_random(self, expr: Basic) -> bool:
        return not expr.free_symbols.isdisjoint(self.counts)

    def total(self, value: Expr, rules: Rules, known: Known) -> Expr:
        """The expected value of `value` where all `rules` hold, and 0 elsewhere."""
        tick()
        left = open_rules(rules, self.is_random, known) if value != 0 else None
        if not left:
            return S.Zero if left is None else self._mean(value, known)
        for rule in left:
            if (pooled := self._pooled(value, rule, left, known)) is not None:
                return pooled
        if (key := (value, left, known)) not in self._totals:
            ruled = [name for name in self.counts if any(rule.form.has(name) for rule in left)]
            cheapest = min((self._range(name, left, known) for name in ruled), key=lambda r: r.cost)
            self._totals[key] = self._over(cheapest, value, known)
        return self._totals[key]

    def _pooled(self, value: Expr, rule: Rule, rules: Rules, known: Known) -> Expr | None:
        """Poisson counts with a fixed total share it multinomially, by their means."""
        means = {name: count.mean for name, count in self.counts.items() if rule.form.has(name)}
        others = tuple(other for other in rules if other is not rule)
        if rule.relation != "==" or len(means) < 2 or None in means.values():
            return None
        coefficient = line(rule.form, next(iter(means)), self.is_random)[0]
        size = (Add(*means) - rule.form / coefficient).expand()
        if self.is_random(size) or any(other.form.has(*means) for other in others):
            return None
        if not (coefficient.is_Number and value.is_polynomial(*means)):
            return None
        if not (known.turns_out_whole(size) and known.holds(size, ">=")):
            return S.Zero
        whole_mean = Add(*means.values()).expand()
        if value.has(*means) and known.holds(whole_mean, "=="):
            return None
        terms = []
        for powers, coefficient in value.as_poly(*means).terms():
            for orders in product(*(range(min(1, power), power + 1) for power in powers)):
                parts = zip(powers, orders, means.values(), strict=True)
                shares = (stirling(power, r) * (mean / whole_mean) ** r for power, r, mean in parts)
                terms.append(Mul(coefficient, *shares, *(size - j for j in range(sum(orders)))))
        return poisson(whole_mean).probability(size) * self.total(Add(*terms), others, known)

    def _over(self, span: Range, value: Expr, known: Known) -> Expr:
        name, low, high, free = span.name, span.low, span.high, span.free
        if high is not oo or free is None:
            return self._sum(name, low, high, value, span.ties, known)
        free = free if known.is_before(low, free) else low
        others = tuple(rule for rule in span.ties if not rule.form.has(name))
        near = self._sum(name, low, free - 1, value, span.ties, known)
        below = self._sum(name, S.Zero, free - 1, value, others, known)
        return near + self.total(value, others, known) - below

    def _sum(
        self, name: Symbol, low: Expr, high: Expr, value: Expr, rules: Rules, known: Known
    ) -> Expr:
        def term(count: Expr, known: Known) -> Expr:
            at = {name: count}
            rest = self.total(substituted(value, at), _with(rules, at), known)
            return rest if rest == 0 else self.counts[name].probability(count) * rest

        length = oo if high is oo else (high - low + 1).expand()
        is_tied = any(rule.form.has(name) for rule in rules)
        is_rational = (
            self.counts[name].probability(S.Zero).is_Rational
        )  # its terms add up to a number
        if length.is_Integer and (length <= _WRITTEN_OUT or is_tied or is_rational):
            return Add(*(term(low + step, known) for step in range(length)))
        if length is not oo and not known.surely(length, ">=") and not known.holds(low, "<=", high):
            return S.Zero
        if known.surely(length, "=="):
            return S.Zero
        inner, index = known.with_index("jkh")
        ends = [Rel(index, low, ">=", evaluate=False), Rel(index, high, "<=", evaluate=False)]
        inner = inner.given(whole(index), *ends[: 1 + (high is not oo)])
        body = by_cases(lambda case: term(index, case), inner, index)
        return body if body == 0 else summed(body, index, low, high)

    def _range(self, name: Symbol, rules: Rules, known: Known) -> Range:
        span = Range(name, S.Zero, self.counts[name].top, S.Zero, ())
        for rule in rules:
            coefficient, rest = line(rule.form, name, self.is_random)
            if coefficient == 0 or known.holds(coefficient, "=="):
                span.ties += (Rule(rest, rule.relation),)
                continue
            span.ties += (rule,) if self.is_random(rest) else ()
            if rule.relation == "==" and not self.is_random(rest):
                if not known.turns_out_whole(root := (-rest / coefficient).expand()):
                    return Range(name, S.One, S.Zero, None, ())
                self._narrow(span, root, root, known)
                continue
            for side in (1, -1) if rule.relation == "==" else (1,):
                self._by_inequality(
                    span, side * coefficient, side * rest, rule.relation == ">", known
                )
        return span

    def _by_inequality(
        self, span: Range, coefficient: Expr, rest: Expr, strict: bool, known: Known
    ) -> None:
        """coefficient*count + rest is at least 0, or above."""

        def edge(level: Expr, side: int) -> Expr:
            bound = (level / (side * coefficient)).expand()
            most = -known.rounded_down(-bound) - 1 if strict else known.rounded_down(bound)
            return -side * most

        least, most = (self._extreme(rest, side, known) for side in (-1, 1))
        if known.holds(coefficient, "<"):
            self._narrow(span, span.low, oo if most is None else edge(most, -1), known)
            span.free = None
            return
        self._narrow(span, span.low if most is None else edge(most, 1), oo, known)
        if least is None or span.free is None:
            span.free = None
        elif self.is_random(rest) and known.is_before(span.free, edge(least, 1)):
            span.free = edge(least, 1)

    def _narrow(self, span: Range, low: Expr, high: Expr, known: Known) -> None:
        if low == high:  # one value, if it is possible at all
            inside = known.holds(low, ">=", span.low)
            inside = inside and (span.high is oo or known.holds(low, "<=", span.high))
            span.low, span.high = (low, high) if inside else (S.One, S.Zero)
            return
        span.low = low if known.is_before(span.low, low) else span.low
        if span.high is oo or (high is not oo and known.is_before(high, span.high)):
            span.high = high

    def _extreme(self, form: Expr, side: int, known: Known) -> Expr | None:
        """The most that `form` can be, or for side -1 the least."""
        for name in (name for name in self.counts if form.has(name)):
            coefficient, form = line(form, name, self.is_random)
            if known.holds(side * coefficient, ">"):
                if self.counts[name].top is oo:
                    return None
                form += coefficient * self.counts[name].top
        return form

    def _mean(self, value: Expr, known: Known) -> Expr:
        if not self.is_random(value):
            return value
        terms = []
        for term in Add.make_args(value.expand()):
            fixed, moving = term.as_independent(*self.counts, as_Add=False)
            for name in (name for name in self.counts if moving.has(name)):
                moving, own = moving.as_independent(name, as_Add=False)
                fixed *= self._moment(name, own, known)
            terms.append(fixed)
        return Add(*terms)

    def _moment(self, name: Symbol, formula: Expr, known: Known) -> Expr:
        """Of count^power z^count, by the generating function. Anything else is summed."""
        count, power, z = self.counts[name], 0, S.One
        if len(formula.free_symbols & self.counts.keys()) > 1:
            raise SymactError("a formula must be a sum of products of single increments")
        for base, exponent in (factor.as_base_exp() for factor in Mul.make_args(formula)):
            if base == name and exponent.is_Integer and exponent > 0:
                power += int(exponent)
            elif not base.has(name) and not (exponent / name).has(name):
                z *= Pow(base, exponent / name)
            else:
                return self._sum(name, S.Zero, count.top, formula, (), known)
        found = count.generating(_Z)
        for _ in range(power):
            tick()
            found = _Z * found.diff(_Z)
        return found.subs(_Z, z)
