"""The instances of lemmas that apply to a part of a line."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from sympy import Add, Basic, Derivative, Expr, Rel, S, floor, log, oo

from symact.deriving.lemmas.patterns import (
    CONTRACT,
    Values,
    is_life,
    matches,
    open_variables,
    pairs,
    views,
)
from symact.deriving.lemmas.rules import Rule, statement_of
from symact.deriving.lines import Spans, is_arithmetic, put, replaced, symbols_in, variables
from symact.deriving.rewrite import Rewrite
from symact.deriving.setting import Setting
from symact.deriving.symbols import built
from symact.errors import SymactError
from symact.notation.claims import Claim
from symact.notation.conditions import FractionalAge, Law, whole
from symact.notation.contracts.combination import Contract
from symact.notation.inference import variable_range
from symact.notation.named import ABSENT
from symact.notation.quantity import Quantity
from symact.notation.symbols.statuses import lives
from symact.notation.variables import AGES, d, delta, i, v, x, y
from symact.syntax.parser import parse
from symact.syntax.text import text
from symact.syntax.written import parts_of, plain, power, with_parts, written

_INTEREST = ("moment", "rate")


@dataclass(frozen=True)
class Instance:
    """A lemma with values for its variables, at `moment` times the force of `rate`."""

    statement: Claim
    values: Values
    moment: Expr = S.One
    rate: Expr = i

    def of(self, line: Expr) -> Expr:
        for symbol in symbols_in(line) if CONTRACT in self.values else ():
            if (
                isinstance(contract := getattr(symbol, "c", None), Contract)
                and contract.status == CONTRACT
            ):
                line = replaced(line, symbol, symbol.replacing(c=self.values[CONTRACT]))
        if self.moment == 1 and self.rate == i:
            return put(line, self.values)
        return _at_interest(put(line, self.values), self.moment, self.rate)

    @property
    def is_special(self) -> bool:
        """Whether it does more than rename the variables."""
        return self.moment != 1 or not all(value.is_Symbol for value in self.values.values())

    def specialised(self, rewrite: Rewrite) -> Rewrite:
        """A step in the derivation of the lemma, as a step for this instance."""
        instance = rewrite.instance and replace(self, statement=rewrite.instance())
        place = re.fullmatch(r"split at `(.*)`", rewrite.reason)
        reason = f"split at `{text(self.of(parse(place[1])))}`" if place else rewrite.reason
        return replace(rewrite, reason=reason, instance=instance)

    def conditions(self) -> list[Basic]:
        """Those that the lemma states."""
        return [self._condition(each) for each in self.statement.given]

    def ranges(self) -> Iterator[Basic]:
        """What the names of the lemma's variables ask of their values."""
        is_yearly = any(isinstance(each, FractionalAge) for each in self.statement.given)
        for name, value in self.values.items():
            if isinstance(value, Expr) and value is not oo and not is_life(name):
                yield from map(self._condition, variable_range(name, whole_ages=False))
            elif is_yearly and name.name in AGES:
                yield from map(whole, lives(value))

    def _condition(self, condition: Basic) -> Basic:
        if not isinstance(condition, Rel):
            return condition.xreplace(self.values)
        left, right = (side.xreplace(self.values) for side in condition.args)
        if left.has(oo) or right.has(oo):
            return type(condition)(int(left.has(oo)), int(right.has(oo)))
        return type(condition)(left, right, evaluate=bool(left.is_Number and right.is_Number))

    def __call__(self) -> Claim:
        sides = tuple(map(self.of, self.statement.sides))
        given = (
            c for c in self.conditions() if c.free_symbols or isinstance(c, Law | FractionalAge)
        )
        return Claim(sides, self.statement.relations, tuple(given))


def _at_interest(line: Expr, moment: Expr, rate: Expr) -> Expr:
    """The rule of moments: the same formula, at another force of interest."""
    if i not in variables(line):
        return line
    effective = ((1 + rate) ** moment - 1).expand()
    if isinstance(line, Quantity):
        given = line.arguments
        given |= {"moment": moment, "rate": rate} if "moment" in given else {"rate": effective}
        return built(line.func, *given.values())
    discount = power(v, moment) if rate == i else power(written(1 + rate), -moment)
    force = moment * (delta if rate == i else log(1 + rate))
    by_name = {
        v: discount,
        d: written(1 - plain(discount)),
        i: written(effective),
        delta: written(force),
    }
    if line.is_Pow and line.base == v and rate != i:
        return power(written(1 + rate), -moment * line.exp)
    parts = [_at_interest(part, moment, rate) for part in parts_of(line)]
    return with_parts(line, parts) if parts else by_name.get(line, line)


def head(part: Expr) -> tuple[bool, Expr]:
    """Whether a part is differentiated, and the rest of it."""
    is_derivative = isinstance(part, Derivative) and part.derivative_count == 1
    return is_derivative, part.expr if is_derivative else part


def rewrites_by(rule: Rule, part: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    for instance in _instances(rule, part, setting):
        with suppress(SymactError):
            conditions = (
                c for c in instance.conditions() if not isinstance(c, Law | FractionalAge)
            )
            if not all(setting.holds(c, spans) for c in (*instance.ranges(), *conditions)):
                continue
            result = instance.of(rule.result)
            if result.has(S.NaN, S.ComplexInfinity) or part in symbols_in(result):
                continue
            if all(setting.allows(symbol, spans) for symbol in _outer_symbols(result)):
                cost = 1.0 if rule.principal else 1.3
                name = rule.lemma.name
                yield Rewrite(part, result, name, cost, spans, rule.relation, rule.lemma, instance)


def _outer_symbols(line: Expr) -> Iterator[Expr]:
    if line.is_Add or line.is_Mul or line.is_Pow:
        yield from (symbol for part in parts_of(line) for symbol in _outer_symbols(part))
    elif line.args:
        yield plain(line)


def _instances(rule: Rule, part: Expr, setting: Setting) -> Iterator[Instance]:
    statement = statement_of(rule.lemma)
    (is_derivative, pattern), (_, symbol) = head(rule.pattern), head(part)
    known = _from_models(statement, setting)
    if known is None:
        return
    if is_derivative:
        known |= {rule.pattern.variables[0]: part.variables[0]}
    ignored = _INTEREST if _is_for_any_interest(statement) else ()
    durations = _durations(symbol, setting)
    for kind, given in views(symbol):
        if kind is not pattern.func:
            continue
        interest = {name: given[name] for name in ignored if name in given}
        if ABSENT in interest.values():
            continue
        for values in matches(pairs(pattern, given, ignored), known, durations):
            if (
                is_derivative
                and sum(part.variables[0] in variables(a) for a in values.values()) > 1
            ):
                continue
            if statement.given and not all(
                isinstance(values.get(age, age), Expr) for age in (x, y)
            ):
                continue  # a life on a model of its own does not follow the claim's law
            for completed in _completed(rule, values, durations):
                yield Instance(statement, completed, **interest)


def _from_models(statement: Claim, setting: Setting) -> Values | None:
    """The parameters of the lemma's law, if the claim has that law and that assumption."""
    values: Values | None = {}
    for condition in statement.given:
        if isinstance(condition, FractionalAge) and condition != setting.hypotheses.fractional:
            return None
        if isinstance(condition, Law):
            values = next(matches([(condition, setting.hypotheses.law)], {}, ()), None)
    return values


@lru_cache(maxsize=1024)
def _is_for_any_interest(statement: Claim) -> bool:
    symbols = [symbol for side in statement.sides for symbol in side.atoms(Quantity)]
    if any(symbol.is_random for symbol in symbols):
        return False
    arguments = (symbol.arguments for symbol in symbols)
    return all(each.get("moment", 1) == 1 and each.get("rate", i) == i for each in arguments)


def _durations(symbol: Quantity, setting: Setting) -> list[Expr]:
    """Those of the claim, one year, and the parts of the symbol's own age and term."""
    own: list[Expr] = []
    for name, value in symbol.arguments.items():
        is_length = name in ("n", "t", "defer") and isinstance(value, Expr)
        for length in lives(value)[:1] if name in ("w", "x") else [value] * is_length:
            parts = Add.make_args(length)
            own += [part for part in parts if len(parts) > 1 and _is_a_length(part)]
            own += [part - floor(part) for part in parts if part.is_Rational and part.q > 1]
    return list(dict.fromkeys([*setting.durations, *own, S.One]))


def _is_a_length(part: Expr) -> bool:
    is_age = part.is_Symbol and part.name in AGES
    return is_arithmetic(part) and not is_age and not part.could_extract_minus_sign()


def _completed(rule: Rule, values: Values, durations: list[Expr]) -> Iterator[Values]:
    """With a value for a duration that only the result holds, such as the place of a split."""
    unknown = [each for each in open_variables(rule.result, values) if each != CONTRACT]
    if not unknown:
        yield values
    elif len(unknown) == 1 and unknown[0].name in "nhktsu":
        lengths = durations if rule.principal else [*durations, oo]
        yield from (values | {unknown[0]: length} for length in lengths)
