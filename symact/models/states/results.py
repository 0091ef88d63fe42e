"""The standard results for a model or a policy, as derivations whose links are all checked."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from sympy import Abs, Add, Derivative, Expr, Max, Min, Piecewise, S, Subs, Tuple, exp, floor, oo

from symact.deriving.derivation import Derivation
from symact.errors import DerivationError, SymactError
from symact.limits import DERIVE_SECONDS
from symact.models.states import reserves
from symact.models.states.model import MultiState
from symact.models.states.payments import expected
from symact.models.states.policy import Policy, require_same_states
from symact.models.states.probabilities import (
    discount_factor,
    forward,
    intensity,
    interest,
    occupancy,
    transition,
)
from symact.models.states.reserves import P, V, reserves_at, sum_at_risk
from symact.models.states.surplus import contribution, net_surplus, sources, surplus
from symact.notation.operations import at_most, below, integral
from symact.notation.variables import fresh
from symact.proof.checking import check_together

Chain = tuple[Any, ...]  # a left side, and then pairs of a line and its reason


class Results(tuple[Derivation, ...]):
    def __repr__(self) -> str:
        rows = [line for each in self for line in each._lines()]
        return "\n".join(
            [*rows, *(self[0]._provisos() if self else ["there is nothing to derive"])]
        )

    def _repr_latex_(self) -> str:
        return "\n\n".join(each._repr_latex_() for each in self)


def _checked(chains: list[Chain], given: Any = ()) -> Results:
    lines = [[S(first), *(S(line) for line, _ in rest)] for first, *rest in chains]
    if not lines:
        return Results()
    if not (verdict := check_together(lines, given, DERIVE_SECONDS)):
        raise DerivationError("a link is not proved", verdict)
    return Results(Derivation._checked(first, rest, verdict) for first, *rest in chains)


def _times(*around: Any) -> list[Expr]:
    """s, t and one more, or other letters if the model has these."""
    taken = [symbol for part in around for symbol in part.free_symbols]
    found: list[Expr] = []
    for letters in ("su", "tu", "uw"):
        found.append(fresh(letters, *taken, *found))
    return found


def _probability(model: MultiState, a: Any, b: Any, s: Expr, t: Expr) -> Expr:
    return transition(model, a, b, s, t) if b in model.reachable(a) else S.Zero


def _pairs(model: MultiState) -> list[tuple[Any, Any]]:
    return [(a, b) for a in model.states if model.exits(a) for b in model.reachable(a)]


def _forward(model: MultiState, s: Expr, t: Expr, u: Expr) -> Iterator[Chain]:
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


def _backward(model: MultiState, s: Expr, t: Expr, u: Expr) -> Iterator[Chain]:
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


def _rows(model: MultiState, s: Expr, t: Expr, u: Expr) -> Iterator[Chain]:
    for a in filter(model.exits, model.states):
        now, then = (
            Add(*(transition(model, a, b, s, end) for b in model.reachable(a))) for end in (t, s)
        )
        yield now, (then, "the forward equations add up to 0"), (S.One, "no time has passed")


def _occupancy(model: MultiState, s: Expr, t: Expr, u: Expr) -> Iterator[Chain]:
    for a in filter(model.exits, model.states):
        solved = exp(-integral(-model.generator(a, a, u), u, s, t), evaluate=False)
        yield occupancy(model, a, s, t), (solved, "the forward equation without returns")


def _thiele(c: Policy, s: Expr, t: Expr) -> Iterator[Chain]:
    for a in c.live:
        plain = reserves.thiele(c.model, c.net, reserves_at(c, t), a, t)
        risks = Add(
            *(intensity(c.model, a, b, t) * sum_at_risk(c, t, a, b) for b in c.model.exits(a))
        )
        short = interest(c.model, t) * V(c, t, a) - c.net.rate(a, t) - risks
        steps = [(plain, "Leibniz's rule")]
        yield Derivative(V(c, t, a), t), *steps, *([(short, "sums at risk")] if risks else [])


def _premium(c: Policy, s: Expr, t: Expr) -> Iterator[Chain]:
    yield V(c, 0), (V(c, 0).defined, "by definition"), (S.Zero, "equivalence")
    yield P(c), (P(c).defined, "equivalence")


def _split(c: Policy, s: Expr, t: Expr) -> Iterator[Chain]:
    for a in c.live:
        parts = reserves.savings_premium(c, t, a) + reserves.risk_premium(c, t, a)
        yield parts, (-c.net.rate(a, t), "Thiele's equation")


def _initial(c: Policy, model: MultiState, t: Expr) -> Expr:
    """What is missing at issue, with interest: nothing, under equivalence."""
    is_fair = c.weights and not len(c.args[5])
    return S.Zero if is_fair else V(c, 0) / discount_factor(model, 0, t)


def _retrospective(c: Policy, s: Expr, t: Expr) -> Iterator[Chain]:
    prospective = reserves.expected_reserve(c, c.model, t) - _initial(c, c.model, t)
    yield (
        reserves.V_retro(c, t),
        (prospective, "split the value at issue at this time, by Chapman–Kolmogorov"),
    )


def _variance(c: Policy, s: Expr, t: Expr) -> Iterator[Chain]:
    def variance(a: Any) -> Expr:
        return reserves.loss_variance(c, t, a) if a in c.live else S.Zero

    for a in c.live:
        terms = (
            intensity(c.model, a, b, t) * (sum_at_risk(c, t, a, b) ** 2 + variance(b) - variance(a))
            for b in c.model.exits(a)
        )
        slope = 2 * interest(c.model, t) * variance(a) - Add(*terms)
        yield (
            Derivative(variance(a), t),
            (slope, "differentiate the second moment, and use Thiele's equation"),
        )


def _emerging(c: Policy, actual: MultiState, t: Expr) -> Expr:
    states = (a for a in c.live if a in actual.reachable(c.start))
    return Add(
        *(transition(actual, c.start, a, 0, t) * contribution(c, actual, t, a) for a in states)
    )


def _surplus(c: Policy, actual: MultiState, s: Expr, t: Expr) -> Iterator[Chain]:
    slope = interest(actual, t) * surplus(c, actual, t) + _emerging(c, actual, t)
    yield Derivative(surplus(c, actual, t), t), (slope, "Thiele's and the forward equations")


def _sources(c: Policy, actual: MultiState, s: Expr, t: Expr) -> Iterator[Chain]:
    for a in c.live:
        gains = Add(*sources(c, actual, t, a))
        yield contribution(c, actual, t, a), (gains, "interest, and then each transition")


def _integrated(c: Policy, actual: MultiState, s: Expr, t: Expr) -> Iterator[Chain]:
    def rate(a: Any, u: Expr) -> Expr:
        return contribution(c, actual, u, a) if a in c.live else S.Zero

    formulas = Tuple(*c.net.args[:2], c.model.force, actual.force)
    if formulas.has(Piecewise, floor, Min, Max, Abs) or {due for _, due in c.net.lumps} - {c.term}:
        # The prover does not carry an integral across a break, so this stops one step short.
        present = discount_factor(actual, 0, t)
        slope = Derivative(present * surplus(c, actual, t), t)
        yield slope, (present * _emerging(c, actual, t), "an integrating factor")
        return
    gains = expected(actual, c.start, S.Zero, t, rate, c) / discount_factor(actual, 0, t)
    yield (
        surplus(c, actual, t),
        (gains - _initial(c, actual, t), "equal derivatives, and equal at issue"),
    )


def _balancing(c: Policy, actual: MultiState, s: Expr, t: Expr) -> Iterator[Chain]:
    steps = [(V(c, 0), "the actual elements cancel")]
    yield (
        V(c.balanced(actual), 0),
        *steps,
        *([] if _initial(c, actual, t) else [(S.Zero, "equivalence")]),
    )


def _dividends(c: Policy, dividends: Policy, s: Expr, t: Expr) -> Iterator[Chain]:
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


def chosen(subject: Any, known: dict[str, Any]) -> Any:
    if not isinstance(subject, str) or subject.lower() not in known:
        raise SymactError(f"the subject must be one of {', '.join(known)}, not {subject!r}")
    return known[subject.lower()]


def about_model(model: MultiState, subject: str) -> Results:
    s, t, u = _times(model)
    chains = list(chosen(subject, _OF_MODELS)(model, s, t, u))
    return _checked(chains, [below(s, t) if "back" in subject.lower() else at_most(s, t)])


def about_policy(c: Policy, subject: str, actual: Any) -> Results:
    write = chosen(subject, _OF_POLICIES | _ON_TWO_BASES)
    if write in _OF_POLICIES.values():
        return _checked(list(write(c, *_times(c)[:2])))
    if write is not _dividends:
        require_same_states(c, actual)
    elif not isinstance(actual, Policy):
        raise SymactError("give the dividends, as a Policy on the actual model")
    return _checked(list(write(c, actual, *_times(c, actual)[:2])))
