"""A policy: a model, a term, and what is paid in its states and on its transitions."""

from typing import Any, Self

from sympy import Expr, S, oo

from symact.caching import cached
from symact.errors import SymactError
from symact.models.markov.continuous import results as continuous_results
from symact.models.markov.continuous.reserves import (
    ExpectedValues,
    ThieleEquations,
    folded_reserve,
    level_value,
    reserves_at,
    thiele,
)
from symact.models.markov.discrete import results as discrete_results
from symact.models.markov.discrete.reserves import StepSums, StepSumsForEvaluators
from symact.models.markov.model import MarkovModel
from symact.models.markov.payments import LUMPS, SUMS, TIMED, Payments
from symact.models.markov.results import Results
from symact.models.markov.symbols import discount_factor, intensity, transition
from symact.models.markov.terms import PolicyTerms, require_same_states
from symact.notation.conditions import TIME
from symact.notation.contracts.protocol import Valuer
from symact.notation.named import ABSENT
from symact.notation.operations import at_most, below, larger, when
from symact.numeric.evaluation import read


class Policy(PolicyTerms):
    """Payments for n years: `rates` by state, `sums` by transition, `lumps` by state and time.

    Amounts are formulas in the time t. `premium` names the states in which a level premium is
    paid, or maps states and pairs (state, time) to its weights. Its size is `P(policy)`: by
    equivalence from the state `start`, unless `price` gives it. It is paid continuously, or
    `premium_m` times a year in advance. `payable` gives any amount a frequency or a waiting period,
    and then `V` is for a policy that has been in its state for `spell` years.

    On a `MarkovChain`, a rate is paid at the start of each step and a sum at its end, and `delta`
    may give a force of interest. Policies on one model add and scale.

    >>> from symact import Basis, P, V, disability, evaluate
    >>> model = disability(onset=0.02, recovery=0.1, death=0.01, disabled_death=0.05)
    >>> policy = Policy(model, 20, rates={"disabled": 1}, premium="active")
    >>> round(evaluate(P(policy), Basis(delta=0.03)), 8)
    0.08799556
    >>> round(evaluate(V(policy, 5, state="disabled"), Basis(delta=0.03)), 8)
    5.0999235
    """

    @cached
    def definitions(self) -> Valuer:
        return ExpectedValues(self) if self.model.is_continuous else StepSums(self)

    @cached
    def computations(self) -> Valuer:
        return ThieleEquations(self) if self.model.is_continuous else StepSumsForEvaluators(self)

    def folded(self, at: Any) -> Any:
        if not self.model.is_continuous:
            return None
        if "t" in at.kinds:
            return folded_reserve(self, at.t, at.state)
        return None if self.is_priced else (at, S.Zero, S.Zero)

    def explicit(self, at: Any) -> Expr | None:
        if not self.model.is_continuous:
            return None
        if "t" in at.kinds:
            return level_value(self, self.net, at.state)
        worth, unit = (
            level_value(self, paid, self.start) for paid in (self.promised, self.weights)
        )
        return None if self.is_priced or worth is None or unit is None else worth / unit

    def reserve_derivative(self, at: Any) -> Expr:
        return thiele(self.model, self.net, reserves_at(self, at.t), at.state, at.t)

    def balanced(self, actual: MarkovModel) -> Self:
        """Each payment rescaled, so that on `actual` it is worth what it was on the own basis.

        >>> from symact import MultiState, V, check
        >>> policy = Policy(MultiState([(0, 1)]), 10, sums={(0, 1): 1}, premium=0)
        >>> check(V(policy.balanced(MultiState([(0, 1)], delta="r(t)", mark="star")), 0), 0).verdict
        'proved'
        """
        require_same_states(self, actual)
        self.require_untimed("balanced")

        def rescaled(kind: int, key: tuple[Any, ...], amount: Expr) -> Expr:
            time = key[1] if kind == LUMPS else TIME
            planned, realised = (
                discount_factor(model, 0, time)
                * transition(model, self.start, key[0], 0, time)
                * (intensity(model, *key, time) if kind == SUMS else 1)  # type: ignore[call-arg]
                for model in (self.model, actual)
            )
            return amount * planned / realised

        return self.with_payments(
            self.promised.changed(rescaled), self.weights.changed(rescaled), actual
        )

    def __mul__(self, factor: Any) -> Self:
        size = read(factor)
        price = size * self.stated_price if self.is_priced else ABSENT
        return self.replacing(benefits=self.benefits.times(size), price=price)

    __rmul__ = __mul__

    def __add__(self, other: Any) -> Self:
        """Each part keeps its own premium, and `P` is their total."""
        if not isinstance(other, Policy):
            if other == 0:  # `sum` starts from it
                return self
            raise SymactError("only a Policy adds to a Policy; otherwise add their values")
        if any(getattr(self, n) != getattr(other, n) for n in ("model", "start", "force", "spell")):
            raise SymactError(
                "only policies with one model and start add; add their values instead"
            )
        term = larger(self.term, other.term)
        benefits, more = (c._within_term(c.benefits, term) for c in (self, other))
        weights, others = (c._within_term(c.weights, term) for c in (self, other))
        price = self.price + other.price
        if weights == others and not (self.is_priced or other.is_priced):
            price = ABSENT
        elif weights and others and weights != others:
            weights = weights.times(self.price / price).plus(others.times(other.price / price))
        return self.replacing(
            n=term, benefits=benefits.plus(more), weights=weights or others, price=price
        )

    __radd__ = __add__

    def __sub__(self, other: Any) -> Self:
        return self + other * -1

    def _within_term(self, paid: Payments, longer: Expr) -> Payments:
        """A chain pays a sum at the end of its step, so also at the term itself. So do arrears."""

        def cut(kind: int, key: tuple[Any, ...], amount: Expr) -> Expr:
            in_arrears = kind == TIMED and key[0] == key[1] and key[2].due is S.false
            is_late = in_arrears or (kind == SUMS and not self.model.is_continuous)
            before = at_most if is_late else below
            return amount if kind == LUMPS else when(before(TIME, self.term), amount)

        return paid if self.term in (longer, oo) else paid.changed(cut)

    def derive(self, subject: str, actual: Any = None) -> Results:
        """Checked derivations: "thiele", "premium", "split", "retrospective" or "variance".

        With the `actual` model: "surplus", "integrated", "sources" or "balancing". With a policy
        of dividends on that model in its place: "dividends". On a chain: "thiele", which is the
        recursion from one time to the next, "premium", "split" or "retrospective".

        >>> from symact import MultiState
        >>> Policy(MultiState([(0, 1)]), "n", sums={(0, 1): "b(t)"}, premium=0).derive("thiele")
        ∂/∂t V⁰(t) = ...
        """
        self.require_untimed("derive")
        results = continuous_results if self.model.is_continuous else discrete_results
        return results.about_policy(self, subject, actual)
