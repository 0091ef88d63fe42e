"""The standard results for a model or a policy, as derivations whose links are all checked."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from sympy import Abs, Add, Derivative, Expr, Max, Min, Piecewise, S, Subs, Tuple, exp, floor, oo

from symact.errors import SymactError
from symact.models.markov.continuous import reserves
from symact.models.markov.continuous.equations import forward
from symact.models.markov.continuous.expectations import expected
from symact.models.markov.continuous.intensities import Intensities
from symact.models.markov.continuous.reserves import reserves_at
from symact.models.markov.continuous.surplus import contribution, net_surplus, sources, surplus
from symact.models.markov.results import Chain, Results, checked, chosen, free_times
from symact.models.markov.symbols import (
    discount_factor,
    intensity,
    interest,
    occupancy,
    transition,
)
from symact.models.markov.terms import PolicyTerms, require_same_states
from symact.notation.contracts.reserves import (
    P,
    V,
    V_retro,
    loss_variance,
    risk_premium,
    savings_premium,
    sum_at_risk,
)
from symact.notation.operations import at_most, below, integral


def _probability(model: Intensities, a: Any, b: Any, s: Expr, t: Expr) -> Expr:
    return transition(model, a, b, s, t) if b in model.reachable(a) else S.Zero


def _pairs(model: Intensities) -> list[tuple[Any, Any]]:
    return [(a, b) for a in model.states if model.exits(a) for b in model.reachable(a)]


def _forward(model: Intensities, s: Expr, t: Expr, u: Expr) -> Iterator[Chain]:
    for a, b in _pairs(model):
        near = (k for k in model.between(a, [b]))
        split = Add(
            *(
                transition(model, a, k, s, t) * _nudged(transition(model, k, b, t, t + u), u)
                for k in near
            )
        )
        flows = forward(model, lambda k, a=a: _probability(model, a, k, s, t), b, t)  # type: ignore[misc]
        yield (
            Derivative(transition(model, a, b, s, t), t),
            (split, "Chapman–Kolmogorov"),
            (flows, "intensities"),
        )


def _nudged(probability: Expr, u: Expr) -> Expr:
    return Subs(Derivative(probability, u), u, 0)


def _backward(model: Intensities, s: Expr, t: Expr, u: Expr) -> Iterator[Chain]:
    for a, b in _pairs(model):
        later = partial(_probability, model, b=b, s=s, t=t)
        split = -Add(
            *(
                _nudged(transition(model, a, k, s, s + u), u) * later(k)
                for k in model.between(a, [b])
            )
        )
        flows = Add(*(intensity(model, a, k, s) * (later(a) - later(k)) for k in model.exits(a)))
        yield Derivative(later(a), s), (split, "Chapman–Kolmogorov"), (flows, "intensities")


def _rows(model: Intensities, s: Expr, t: Expr, u: Expr) -> Iterator[Chain]:
    for a in filter(model.exits, model.states):
        row = Add(*(transition(model, a, b, s, t) for b in model.reachable(a)))
        yield row, (S.One, "the theorem for any number of states")


def _occupancy(model: Intensities, s: Expr, t: Expr, u: Expr) -> Iterator[Chain]:
    for a in filter(model.exits, model.states):
        solved = exp(-integral(-model.generator(a, a, u), u, s, t), evaluate=False)
        yield occupancy(model, a, s, t), (solved, "the forward equation without returns")


def _thiele(c: PolicyTerms, s: Expr, t: Expr) -> Iterator[Chain]:
    for a in c.live:
        plain = reserves.thiele(c.model, c.net, reserves_at(c, t), a, t)
        risks = Add(
            *(intensity(c.model, a, b, t) * sum_at_risk(c, t, a, b) for b in c.model.exits(a))
        )
        short = interest(c.model, t) * V(c, t, a) - c.net.rate(a, t) - risks
        steps = [(plain, "Leibniz's rule")]
        yield Derivative(V(c, t, a), t), *steps, *([(short, "sums at risk")] if risks else [])


def _premium(c: PolicyTerms, s: Expr, t: Expr) -> Iterator[Chain]:
    yield V(c, 0), (V(c, 0).defined, "by definition"), (S.Zero, "equivalence")
    yield P(c), (P(c).defined, "equivalence")


def _split(c: PolicyTerms, s: Expr, t: Expr) -> Iterator[Chain]:
    for a in c.live:
        parts = savings_premium(c, t, a) + risk_premium(c, t, a)
        yield parts, (-c.net.rate(a, t), "Thiele's equation")


def _initial(c: PolicyTerms, model: Intensities, t: Expr) -> Expr:
    """What is missing at issue, with interest: nothing, under equivalence."""
    is_fair = c.weights and not c.is_priced
    return S.Zero if is_fair else V(c, 0) / discount_factor(model, 0, t)


def _retrospective(c: PolicyTerms, s: Expr, t: Expr) -> Iterator[Chain]:
    prospective = reserves.expected_reserve(c, c.model, t) - _initial(c, c.model, t)
    yield (
        V_retro(c, t),
        (prospective, "split the value at issue at this time, by Chapman–Kolmogorov"),
    )


def _variance(c: PolicyTerms, s: Expr, t: Expr) -> Iterator[Chain]:
    def variance(a: Any) -> Expr:
        return loss_variance(c, t, a) if a in c.live else S.Zero

    for a in c.live:
        terms = (
            intensity(c.model, a, b, t) * (sum_at_risk(c, t, a, b) ** 2 + variance(b) - variance(a))
            for b in c.model.exits(a)
        )
        derivative = 2 * interest(c.model, t) * variance(a) - Add(*terms)
        yield (
            Derivative(variance(a), t),
            (derivative, "differentiate the second moment, and use Thiele's equation"),
        )


def _emerging(c: PolicyTerms, actual: Intensities, t: Expr) -> Expr:
    states = (a for a in c.live if a in actual.reachable(c.start))
    return Add(
        *(transition(actual, c.start, a, 0, t) * contribution(c, actual, t, a) for a in states)
    )


def _surplus(c: PolicyTerms, actual: Intensities, s: Expr, t: Expr) -> Iterator[Chain]:
    derivative = interest(actual, t) * surplus(c, actual, t) + _emerging(c, actual, t)
    yield Derivative(surplus(c, actual, t), t), (derivative, "Thiele's and the forward equations")


def _sources(c: PolicyTerms, actual: Intensities, s: Expr, t: Expr) -> Iterator[Chain]:
    for a in c.live:
        gains = Add(*sources(c, actual, t, a))
        yield contribution(c, actual, t, a), (gains, "interest, and then each transition")


def _integrated(c: PolicyTerms, actual: Intensities, s: Expr, t: Expr) -> Iterator[Chain]:
    def rate(a: Any, u: Expr) -> Expr:
        return contribution(c, actual, u, a) if a in c.live else S.Zero

    formulas = Tuple(*c.net.args[:2], c.model.force, actual.force)
    if formulas.has(Piecewise, floor, Min, Max, Abs) or {due for _, due in c.net.lumps} - {c.term}:
        # The prover does not carry an integral across a break, so this stops one step short.
        present = discount_factor(actual, 0, t)
        derivative = Derivative(present * surplus(c, actual, t), t)
        yield derivative, (present * _emerging(c, actual, t), "an integrating factor")
        return
    gains = expected(actual, c.start, S.Zero, t, rate, c) / discount_factor(actual, 0, t)
    yield (
        surplus(c, actual, t),
        (gains - _initial(c, actual, t), "equal derivatives, and equal at issue"),
    )


def _balancing(c: PolicyTerms, actual: Intensities, s: Expr, t: Expr) -> Iterator[Chain]:
    steps = [(V(c, 0), "the actual elements cancel")]
    yield (
        V(c.balanced(actual), 0),
        *steps,
        *([] if _initial(c, actual, t) else [(S.Zero, "equivalence")]),
    )


def _dividends(c: PolicyTerms, dividends: PolicyTerms, s: Expr, t: Expr) -> Iterator[Chain]:
    actual, n = dividends.model, c.term
    if n is oo:
        raise SymactError("a final net surplus needs a finite term")
    whole = V(c.on(actual), 0).defined + V(dividends, 0).defined
    left = -discount_factor(actual, 0, n) * net_surplus(c, dividends, n)
    yield whole, (left, "at the end only the lump sums then due are reserved for")


_OF_MODELS = {"forward": _forward, "backward": _backward, "rows": _rows, "occupancy": _occupancy}
_OF_POLICIES = {
    "thiele": _thiele,
    "premium": _premium,
    "split": _split,
    "retrospective": _retrospective,
    "variance": _variance,
}
_ON_TWO_BASES: dict[str, Any] = {
    "surplus": _surplus,
    "sources": _sources,
    "integrated": _integrated,
    "balancing": _balancing,
    "dividends": _dividends,
}


def about_model(model: Intensities, subject: str) -> Results:
    s, t, u = free_times(model)
    chains = list(chosen(subject, _OF_MODELS)(model, s, t, u))
    return checked(chains, [below(s, t) if "back" in subject.lower() else at_most(s, t)])


def about_policy(c: PolicyTerms, subject: str, actual: Any) -> Results:
    write = chosen(subject, _OF_POLICIES | _ON_TWO_BASES)
    if write in _OF_POLICIES.values():
        return checked(list(write(c, *free_times(c)[:2])))
    if write is not _dividends:
        require_same_states(c, actual)
    elif not isinstance(actual, PolicyTerms):
        raise SymactError("give the dividends, as a Policy on the actual model")
    return checked(list(write(c, actual, *free_times(c, actual)[:2])))
