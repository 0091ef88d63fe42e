"""Premiums, reserves and the loss, read off the legs of any contract."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from sympy import Expr, S, Sum, ceiling, oo

from symact.deriving.lines import Span, Spans, replaced, symbols_in
from symact.deriving.moves.definitions import DEFINITION, equation
from symact.deriving.moves.folding import refolded
from symact.deriving.moves.valuing import Valuer, is_of_contract
from symact.deriving.rewrite import Rewrite
from symact.deriving.setting import Setting
from symact.deriving.symbols import NoInstance, aged, built, is_word, word
from symact.notation.contracts.cash_flows import single_premium
from symact.notation.contracts.combination import Contract
from symact.notation.contracts.legs import Cover
from symact.notation.contracts.reserves import OfValuable, P, V, V_retro, loss_variance
from symact.notation.quantity import Quantity
from symact.notation.symbols.insurances import E
from symact.notation.symbols.present_value import PresentValue
from symact.notation.symbols.survival import p
from symact.syntax.written import difference, plain, power, product, quotient, total, written

Formula = tuple[str, Expr]  # with its reason


def valuing(symbol: Quantity, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """Raises OpenCase where the formula depends on the order of two durations."""
    if not (is_of_contract(symbol) or isinstance(symbol, single_premium)):
        return
    valuer = Valuer(symbol.c, symbol.rate, setting, spans)
    for formula in _formulas(symbol):
        with suppress(NoInstance):
            reason, value = formula(symbol, valuer)
            instance = partial(equation, symbol, value, *dict.fromkeys(valuer.decided))
            yield Rewrite(symbol, value, reason, 0.8, spans, instance=instance)


def _formulas(symbol: Quantity) -> Iterator[Callable[[Quantity, Valuer], Formula]]:
    if isinstance(symbol, V):
        yield from (_prospective, _to_anniversary)
    elif isinstance(symbol, V_retro):
        yield from (_retrospective, _from_anniversary)
    elif isinstance(symbol, loss_variance):
        yield _loss
    elif isinstance(symbol, P):
        yield _premium
    elif isinstance(symbol, single_premium):
        yield lambda _, valuer: (DEFINITION, valuer.between(valuer.paid, S.Zero, oo))
    elif is_word(symbol, "paid_up", "accumulated_cost", "expense_reserve"):
        yield _read_off


def _premium(symbol: Quantity, valuer: Valuer) -> Formula:
    c = valuer.contract
    if type(c).premium is not Contract.premium:
        return DEFINITION, refolded(written(symbol.defined), valuer.spans, valuer.setting)
    benefits, premiums, expenses = (
        valuer.between(legs, S.Zero, oo)
        for legs in (c.benefits(valuer.rate), [c.premiums()], c.loadings())
    )
    return "equivalence principle", quotient(benefits, difference(premiums, expenses))


def _prospective(symbol: Quantity, valuer: Valuer) -> Formula:
    return "prospective formula", valuer.balance(symbol.t, oo)


def _accumulated(value: Expr, symbol: Quantity) -> Expr:
    return quotient(value, built(E, symbol.c.status, symbol.t, S.One, symbol.rate))


def _retrospective(symbol: Quantity, valuer: Valuer) -> Formula:
    past = (valuer.between(legs, S.Zero, symbol.t) for legs in (valuer.received, valuer.paid))
    return "retrospective formula", _accumulated(difference(*past), symbol)


def _read_off(symbol: Quantity, valuer: Valuer) -> Formula:
    c, t, rate = symbol.c, symbol.t, symbol.rate
    if is_word(symbol, "expense_reserve"):
        return DEFINITION, difference(valuer.reserve(t), V(c.c, t, rate=rate))
    if is_word(symbol, "paid_up"):
        return DEFINITION, quotient(valuer.reserve(t), valuer.between(c.benefits(rate), t, oo))
    return DEFINITION, _accumulated(valuer.between(c.covers(rate), S.Zero, t), symbol)


def _year_around(t: Expr, valuer: Valuer) -> tuple[Expr, Expr]:
    """The anniversary before a duration that is none, and the sum insured in that year."""
    start = valuer.setting.settled(ceiling(t), valuer.spans) - 1
    is_yearly = all(leg.m == 1 for leg in valuer.contract.periodic_legs())
    if not is_yearly or start.has(ceiling) or valuer.is_on_grid(t, S.One):
        raise NoInstance("the duration is not within a known year")
    return start, valuer.running(valuer.paid, Cover, S.One, start)


def _to_anniversary(symbol: Quantity, valuer: Valuer) -> Formula:
    start, insured = _year_around(symbol.t, valuer)
    alive, dead = valuer.probabilities(symbol.t, rest := start + 1 - symbol.t)
    ends = total([product([insured, dead]), product([alive, valuer.reserve(start + 1)])])
    return "to the next anniversary", product([valuer.discount(rest), ends])


def _from_anniversary(symbol: Quantity, valuer: Valuer) -> Formula:
    start, insured = _year_around(symbol.t, valuer)
    alive, dead = valuer.probabilities(start, part := symbol.t - start)
    fund = total([symbol.replacing(t=start), valuer.due(start)])
    left = difference(fund, product([insured, valuer.discount(S.One), dead]))
    return "from the last anniversary", quotient(left, product([valuer.discount(part), alive]))


def _loss(symbol: Quantity, valuer: Valuer) -> Formula:
    """The prospective formula, with each value as the random variable of which it is the mean."""
    loss = valuer.balance(symbol.t, oo)
    values = [each for each in symbols_in(loss) if isinstance(each, PresentValue)]
    for value in dict.fromkeys(values):
        loss = replaced(loss, value, word("present_value")(value))
    return "the loss", word("variance")(plain(loss)) if values else S.Zero


def by_first_year(symbol: Quantity, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """The mean square of the loss about the reserve, over death in the year and survival."""
    if not (isinstance(symbol, loss_variance) and is_of_contract(symbol)):
        return
    valuer, t = Valuer(symbol.c, symbol.rate, setting, spans), symbol.t
    later, v = symbol.replacing(t=t + 1), valuer.discount(S.One)
    if later in setting.parts and valuer.is_on_grid(t, S.One):
        alive, dead = valuer.probabilities(t)
        held = total([valuer.reserve(t), valuer.due(t)])
        on_death, on_survival = (
            power(difference(product([v, owed]), held), S(2))
            for owed in (valuer.running(valuer.paid, Cover, S.One, t), valuer.reserve(t + 1))
        )
        rest = total([on_survival, product([v, v, later])])
        value = total([product([dead, on_death]), product([alive, rest])])
        yield Rewrite(symbol, value, "condition on the first year", 1.0, spans)


def as_telescoping_sum(symbol: Quantity, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
    """A reserve or a variance as the sum of its yearly changes, over a range of the claim."""
    if spans or not (isinstance(symbol, V | loss_variance) and is_of_contract(symbol)):
        return
    valuer = Valuer(symbol.c, symbol.rate, setting, spans)
    for span in dict.fromkeys(Span.of(part) for part in setting.parts if isinstance(part, Sum)):
        if span.low == 0:
            is_past = isinstance(symbol, V) and span.high + 1 == symbol.t
            value = (_past_changes if is_past else _future_changes)(symbol, span, valuer)
            yield Rewrite(symbol, value, "the sum telescopes", 1.5)


def _future_changes(symbol: OfValuable, span: Span, valuer: Valuer) -> Expr:
    moment, w = 1 + isinstance(symbol, loss_variance), aged(symbol.c.status, symbol.t)

    def after(k: Expr) -> Expr:
        later = symbol.replacing(t=symbol.t + k)
        return product([valuer.discount(moment * k), built(p, w, k), later])

    k = span.variable
    rest = S.Zero if span.high is oo else after(span.high + 1)
    return total([span.over(difference(after(k), after(k + 1))), rest])


def _past_changes(symbol: OfValuable, span: Span, valuer: Valuer) -> Expr:
    def at(k: Expr) -> Expr:
        return product([valuer.discount(k - symbol.t), valuer.reserve(k)])

    k = span.variable
    return total([at(S.Zero), span.over(difference(at(k + 1), at(k)))])
