"""With-profit policies: a policy's own model is its technical basis, and another the actual one."""

import warnings
from dataclasses import dataclass
from typing import Any

from sympy import Add, Basic, Expr, Ge, oo
from sympy.logic.boolalg import Boolean

from symact.basis.basis import Basis
from symact.caching import cached
from symact.errors import SymactError
from symact.models.markov.continuous.intensities import Intensities
from symact.models.markov.continuous.reserves import (
    computed_past,
    expected_reserve,
    past,
    reserves_at,
)
from symact.models.markov.model import InContinuousTime
from symact.models.markov.symbols import EXAMPLE, discount_factor, intensity, interest
from symact.models.markov.terms import AnyPolicy, PolicyTerms, require_same_states
from symact.notation.contracts.reserves import V, V_retro, sum_at_risk
from symact.notation.fields import with_checked_call
from symact.notation.glyph import Glyph
from symact.notation.labels import Label, Name
from symact.notation.named import Duration
from symact.notation.quantity import Quantity
from symact.notation.variables import fresh, t
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import evaluate, read, read_point

_POLICY = f'Policy({EXAMPLE}, n, rates={{"disabled": 1}}, premium="active")'
_TRIED = 400  # times at which the net surplus is looked at


class OnTwoBases(Quantity, abstract=True):
    c: AnyPolicy

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        _require_policy(values["c"])
        require_same_states(values["c"], values.get("actual") or values["dividends"].model)
        return values["c"].located(values)

    def requires(self) -> list[Boolean]:
        return self.c.durations(self.t)

    def is_continuous_where(self) -> list[Basic]:
        policies = (part for part in self.args if isinstance(part, PolicyTerms))
        return list(dict.fromkeys(c for policy in policies for c in policy.continuous_at(self.t)))


class surplus(OnTwoBases):
    """The technical surplus at t, per policy issued.

    It is the retrospective reserve on the actual basis, less the technical reserves weighted by
    the actual probabilities of the states.

    >>> from symact import MultiState, Policy
    >>> model = MultiState({("alive", "dead"): 0.02}, delta=0)
    >>> policy = Policy(model, 10, sums={("alive", "dead"): 1}, premium="alive")
    >>> round(evaluate(surplus(policy, model.scaled({("alive", "dead"): 0}), 5)), 10)
    0.1
    """

    actual: InContinuousTime
    t: Duration

    examples = (f"surplus({_POLICY}, {EXAMPLE}, t)",)

    def definition(self) -> Expr:
        return V_retro(self.c.on(self.actual), self.t) - expected_reserve(
            self.c, self.actual, self.t
        )

    def notation(self) -> Glyph:
        return Glyph("S", inside=(self.t,))


def sources(c: PolicyTerms, actual: Intensities, t: Expr, a: Label) -> list[Expr]:
    """The gain from interest, and from each transition out of a."""
    margins = (
        (intensity(c.model, a, b, t) - intensity(actual, a, b, t), b) for b in actual.exits(a)
    )
    from_interest = reserves_at(c, t)(a) * (interest(actual, t) - interest(c.model, t))
    return [from_interest, *(sum_at_risk(c, t, a, b) * margin for margin, b in margins)]


class contribution(OnTwoBases):
    """The rate at which surplus emerges in a state.

    It is the reserve times the excess interest, plus each sum at risk times the margin in its
    intensity. `policy.derive("surplus", actual)` proves that it drives the surplus.

    >>> from symact import MultiState, Policy
    >>> model = MultiState({("alive", "dead"): 0.02}, delta=0)
    >>> policy = Policy(model, 10, sums={("alive", "dead"): 1}, premium="alive")
    >>> round(evaluate(contribution(policy, model.scaled({("alive", "dead"): 0.5}), 5)), 10)
    0.01
    """

    actual: InContinuousTime
    t: Duration
    state: Name = None

    examples = (f"contribution({_POLICY}, {EXAMPLE}, t)",)

    def definition(self) -> Expr:
        return Add(*sources(self.c, self.actual, self.t, self.state))

    def notation(self) -> Glyph:
        c, _, t, state = self.args
        return c.model.bare.glyph("c", [state], t)


@with_checked_call
def safe_side(policy: PolicyTerms, actual: Intensities, t: Any = t) -> list[Ge]:
    """The conditions under which no source of surplus, in any state, is a loss.

    >>> from symact import MultiState, Policy, pretty
    >>> model = MultiState([(0, 1)], delta="r0", mark="bar")
    >>> policy = Policy(model, "n", sums={(0, 1): 1}, premium=0)
    >>> for condition in safe_side(policy, MultiState([(0, 1)], delta="r")):
    ...     print(pretty(condition))
    (r − r0) V̄⁰(t) ≥ 0
    (μ̄⁰¹(t) − μ⁰¹(t)) R̄⁰¹(t) ≥ 0
    """
    _require_policy(policy)
    require_same_states(policy, actual)
    gains = (gain for a in policy.live for gain in sources(policy, actual, read(t), a))
    return [Ge(gain, 0, evaluate=False) for gain in gains if gain != 0]


def _require_policy(*given: Any) -> None:
    for policy in (each for each in given if isinstance(each, PolicyTerms)):
        policy.require_untimed("the surplus")
    for each in given:
        if not isinstance(each, PolicyTerms):
            raise SymactError(f"expected a Policy, not {each!r}")
        if not each.model.is_continuous:
            raise SymactError("surplus is for a Policy on a MultiState model, not on a chain")


def _require_scheme(c: Any, dividends: Any) -> None:
    _require_policy(c, dividends)
    if dividends.start != c.start or dividends.term != c.term or dividends.weights:
        raise SymactError("dividends need the term and the start of the policy, and no premium")


class net_surplus(OnTwoBases):
    """The surplus less the accumulated dividends, those due at t included.

    `dividends` is a policy on the actual model, with the same term.

    >>> from symact import MultiState, Policy
    >>> model = MultiState({("alive", "dead"): 0.02}, delta=0)
    >>> policy = Policy(model, 10, sums={("alive", "dead"): 1}, premium="alive")
    >>> dividends = Policy(model.scaled({("alive", "dead"): 0}), 10, rates={"alive": 0.015})
    >>> round(evaluate(net_surplus(policy, dividends, 10)), 10)
    0.05
    """

    dividends: AnyPolicy
    t: Duration

    examples = (f'net_surplus({_POLICY}, Policy({EXAMPLE}, n, rates={{"active": w}}), t)',)

    @classmethod
    def complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        _require_scheme(values["c"], values["dividends"])
        return super().complete(values)

    def definition(self) -> Expr:
        return surplus(self.c, self.dividends.model, self.t) - past(
            self.dividends, self.t, inclusive=True
        )

    @cached
    def computed(self) -> Expr:
        c, dividends, t = self.args
        return surplus(c, dividends.model, t) - computed_past(dividends, t, inclusive=True)

    def notation(self) -> Glyph:
        return Glyph("W", inside=(self.t,))


@dataclass(frozen=True)
class Dividends:
    """`policy` is the scheme times `scale`, whose exact `formula` may be compiled.

    `lowest` is the least net surplus during the term, at the time `lowest_at`.

    >>> from symact import MultiState, Policy
    >>> model = MultiState({("alive", "dead"): 0.02}, delta=0)
    >>> policy = Policy(model, 10, sums={("alive", "dead"): 1}, premium="alive")
    >>> bonus = Policy(model.scaled({("alive", "dead"): 0}), 10, lumps={("alive", 10): 1})
    >>> solve_dividends(policy, bonus).is_solvent
    True
    """

    scale: float
    formula: Expr
    policy: PolicyTerms
    lowest: float
    lowest_at: float
    is_solvent: bool


@with_checked_call
def solve_dividends(
    policy: PolicyTerms, scheme: PolicyTerms, basis: Basis | None = None, *, at: Any = None
) -> Dividends:
    """The multiple of a scheme of dividends that leaves a final net surplus of 0.

    `scheme` is a policy on the actual model. A warning tells of dividends below 0, or of a net
    surplus below 0 at any of 400 even steps or the date of a payment.

    >>> from symact import MultiState, Policy
    >>> model = MultiState({("alive", "dead"): 0.02}, delta=0)
    >>> policy = Policy(model, 10, sums={("alive", "dead"): 1}, premium="alive")
    >>> level = Policy(model.scaled({("alive", "dead"): 0.25}), 10, rates={"alive": 1})
    >>> round(solve_dividends(policy, level).scale, 10)
    0.015
    """
    _require_scheme(policy, scheme)
    if policy.term is oo:
        raise SymactError("dividends can be solved for over a finite term only")
    n, actual, point = policy.term, scheme.model, read_point(at or {})
    formula = discount_factor(actual, 0, n) * surplus(policy, actual, n) / V(scheme, 0)
    scale, paid = evaluate(formula, basis, at=point), scheme * formula
    end, *dates = (
        evaluate(each, basis, at=point) for each in (n, *(due for _, due in scheme.net.lumps))
    )
    times, u = (
        sorted([*(end * (step / _TRIED) for step in range(_TRIED + 1)), *dates]),
        fresh("uw", paid),
    )
    gross, spent = (
        lambdify([u, *point], each, basis)(times, *map(evaluate, point.values()))
        for each in (surplus(policy, actual, u), computed_past(scheme, u, inclusive=True))
    )
    values = gross - scale * spent
    lowest, when, size = float(values.min()), times[int(values.argmin())], abs(gross).max()
    is_solvent = bool(lowest >= -1e-8 * size - 1e-12)
    if not is_solvent:
        warnings.warn(f"the net surplus falls to {lowest:.6g} at time {when:.6g}", stacklevel=3)
    if scale < 0:
        warnings.warn(f"the dividends are negative: the scale is {scale:.6g}", stacklevel=3)
    return Dividends(scale, formula, paid, lowest, when, is_solvent)
