"""Putting in what a symbol means: by its definition, or by the claim's law of mortality."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from sympy import (
    Basic,
    Derivative,
    Expr,
    Max,
    Min,
    Piecewise,
    Rel,
    S,
    Subs,
    ceiling,
    exp,
    floor,
    oo,
)
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef

from symact.algebra.forms.presentation import readable
from symact.algebra.reduction import Mortality
from symact.deriving.lines import Span, Spans, replaced, sites, size, symbols_in, variables
from symact.deriving.rewrite import Rewrite
from symact.deriving.setting import Setting
from symact.deriving.symbols import built, is_word
from symact.errors import SymactError
from symact.notation.claims import Claim
from symact.notation.conditions import select_period, whole
from symact.notation.operations import at_least, at_most, below, with_other_indices
from symact.notation.quantity import Quantity
from symact.notation.selection import attained, entry_of
from symact.notation.symbols.statuses import Compound, Group, Modelled, is_part, reversion, terms
from symact.notation.symbols.survival import NAMED_SURVIVORS, density, lx, mu, p, q
from symact.proof.steps import OPEN_QUESTION
from symact.syntax.written import (
    difference,
    negated,
    parts_of,
    plain,
    product,
    quotient,
    with_parts,
    written,
)

DEFINITION = "definition"
_COMPLEMENT = "`q == 1 - p`"
_LONGEST = 60  # the size of a definition that is still worth showing


def equation(left: Expr, right: Expr, *given: Basic) -> Claim:
    return Claim((left, right), ("==",), given)


def defining(
    symbol: Expr, meaning: Expr, reason: str, cost: float, spans: Spans, *given: Basic
) -> Rewrite:
    instance = partial(equation, symbol, meaning, *given)
    return Rewrite(symbol, meaning, reason, cost, spans, instance=instance)


def usual_form(symbol: Quantity) -> Expr:
    """The symbol, or what a person writes for it: 1 for E(x, 0), and p(x, t) mu(x + t) for f."""
    if isinstance(symbol, density) and not terms(w := symbol.w):
        return product([built(p, getattr(w, "whole", w), symbol.t), built(mu, w, symbol.t)])
    return written(built(symbol.func, *symbol.args)) if symbol.is_own() else symbol


def in_usual_forms(line: Expr) -> Expr:
    for symbol in symbols_in(line):
        if (usual := usual_form(symbol)) != symbol:
            line = replaced(line, symbol, usual)
    return Span.of(line).over(line.function) if isinstance(line, ExprWithLimits) else line


def meaning_of(symbol: Quantity, spans: Spans, setting: Setting) -> Expr | None:
    """The definition as a line, if it is plain enough for one."""
    with suppress(SymactError):
        if symbol.defined == symbol:
            return None
        taken = {*setting.variables, *(span.variable for span in spans)}
        found = with_other_indices(symbol.defined, taken)
        while outcomes := [s for s in found.atoms(Quantity) if is_word(s, "outcome")]:
            inner = {s: with_other_indices(s.defined, taken | variables(s)) for s in outcomes}
            found = found.xreplace(inner)
        found = setting.settled(found, spans)
        if _is_readable(found) and size(line := in_usual_forms(written(found))) < _LONGEST:
            return _with_short_exponents(line)
    return None


def _is_readable(formula: Expr) -> bool:
    """A model's unspecified survival functions have no notation of their own."""
    names = (each.name for each in formula.atoms(AppliedUndef))
    return not (formula.has(Piecewise, Subs) or any(n.startswith(NAMED_SURVIVORS) for n in names))


def _with_short_exponents(line: Expr) -> Expr:
    if isinstance(line, exp) and not sites(line):
        return written(exp(min(exponent := plain(line.exp), exponent.expand(), key=size)))
    parts = [_with_short_exponents(part) for part in parts_of(line)]
    return with_parts(line, parts) if line.has(exp) else line


def _within(spans: Spans, setting: Setting) -> list[Basic]:
    """The relations by which a definition may have been settled."""
    found = [each for each in setting.hypotheses if isinstance(each, Rel | whole)]
    for span in spans:
        found += [at_most(span.low, span.variable)] if span.low != 0 else []
        within = at_most if span.is_discrete else below
        found += [within(span.variable, span.high)] if span.high is not oo else []
    return found


def unfolding(symbol: Quantity, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    if isinstance(symbol, mu) and isinstance(symbol.w, Compound):
        yield from _force_of_status(symbol, spans)
    elif (meaning := meaning_of(symbol, spans, setting)) is not None:
        is_primitive = isinstance(symbol, p | mu) and isinstance(symbol.w, Expr)
        is_obscure = isinstance(meaning, AppliedUndef) or is_word(symbol, "occupancy", "A_endow")
        cost = 3.0 if is_obscure or (is_primitive and not setting.has_table) else 1.0
        has_choice = symbol.defined.has(Piecewise, Min, Max, floor, ceiling)
        given = _within(spans, setting) if has_choice else []
        yield defining(symbol, meaning, _reason(symbol), cost, spans, *given)


def complement(symbol: Quantity, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """An assumption for fractional ages is often one about q."""
    if isinstance(symbol, p) and setting.hypotheses.fractional and not spans:
        yield defining(symbol, difference(S.One, q(symbol.w, symbol.t)), _COMPLEMENT, 1.2, spans)


def _force_of_status(symbol: mu, spans: Spans) -> Iterator[Rewrite]:
    w, t = symbol.w, symbol.t
    if t.is_Symbol and t not in variables(w) and not is_part(w) and not terms(w):
        value = quotient(negated(Derivative(p(w, t), t)), p(w, t))
        yield defining(symbol, value, DEFINITION, 1.5, spans)


def _reason(symbol: Quantity) -> str:
    if isinstance(symbol, q) and not is_part(symbol.w):
        return _COMPLEMENT if symbol.defer == 0 else "deaths as a difference"
    if isinstance(symbol, p | density) and isinstance(symbol.w, Group | reversion):
        return "independent lives"
    return DEFINITION


def by_law(symbol: Quantity, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """A probability or a force, from the survival function of the claim or of the life's model."""
    if not isinstance(symbol, p | mu | lx):
        return
    law, fractional = setting.hypotheses.law, setting.hypotheses.fractional
    w = symbol.x if isinstance(symbol, lx) else symbol.w
    is_own = isinstance(w, Modelled)
    if not is_own and (
        isinstance(w, Compound) or isinstance(law or fractional, select_period | None)
    ):
        return
    with suppress(*OPEN_QUESTION):
        reducers = setting.reducers(spans, Mortality(law, fractional))
        found = {readable(reduce.scope, reduce(symbol)) for reduce in reducers}
        formula = found.pop()
        if (
            not found
            and formula != symbol
            and _is_readable(formula)
            and size(formula) < _LONGEST / 2
        ):
            line = written(formula)
            reason = "the law of mortality" if law or is_own else "fractional ages"
            given = [*filter(None, (law, fractional)), *_within(spans, setting)]
            yield defining(symbol, line, reason, 1.2 if is_own else 5.0, spans, *given)


def after_selection(symbol: Quantity, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    law, name = setting.hypotheses.law, next(iter(symbol.kinds), "")
    age = symbol.arguments.get(name) if name in ("w", "x") else None
    if not isinstance(law, select_period) or not isinstance(age, Expr) or entry_of(age) is None:
        return
    if setting.holds(at_least(attained(age) - entry_of(age), law.years), spans):
        ultimate = symbol.replacing(**{name: attained(age)})
        yield Rewrite(symbol, ultimate, "the select period is over", 0.5, spans)
