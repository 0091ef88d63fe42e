"""The variance of the loss, from conditioning on the time and the target of the first transition.

A policy in state j at t stays there until u with probability S, and has then been paid A. What is
due from u on is, by the Markov property, the sum on the transition and a loss that starts afresh.
"""

from typing import ClassVar

from symact.caching import cached
from symact.deriving.derivation import Derivation
from symact.models.markov.continuous.general.theory import J, K, StateTheory, starting, total

PAID, DISCOUNT, STAYS = "A_(j, t, u)", "w(t, u)", "S_(j, t, u)"
_AT_EXIT = {
    1: f"lambda_(j, u)*{PAID} + {DISCOUNT}*B_(j, u)",
    2: f"lambda_(j, u)*{PAID}^2 + 2*{PAID}*{DISCOUNT}*B_(j, u) + {DISCOUNT}^2*C_(j, u)",
}
_SQUARE = "b__(j, k, t)^2 + 2*b__(j, k, t)*V_(k, t) + M_(k, t)"
_MEANINGS = {
    "staying": "exp(-Integral(lambda_(j, y), (y, t, u)))",
    "discount": "exp(-Integral(r(y), (y, t, u)))",
    "paid": "Integral(exp(-Integral(r(y), (y, t, s)))*b_(j, s), (s, t, u))",
}
_RATES = {
    "staying": "lambda_(j, t)*{}",
    "discount": "r(t)*{}",
    "paid": "r(t)*{} - b_(j, t)",
}
_NAMES = {"staying": STAYS, "discount": DISCOUNT, "paid": PAID}


def _moment(order: int) -> str:
    running = f"Integral({STAYS}*({_AT_EXIT[order]}), (u, t, T))"
    return f"{running} + S_(j, t, T)*A_(j, t, T)^{order}"


class Variance(StateTheory):
    premises: ClassVar = {
        "discount": f"{DISCOUNT} == {_MEANINGS['discount']}",
        "exits": f"lambda_(j, t) == {total('mu__(j, k, t)')} given {J}",
        "staying": f"{STAYS} == {_MEANINGS['staying']} given {J}",
        "paid": f"{PAID} == {_MEANINGS['paid']} given {J}",
        "due": f"B_(j, t) == {total('mu__(j, k, t)*(b__(j, k, t) + V_(k, t))')} given {J}",
        "squared": f"C_(j, t) == {total(f'mu__(j, k, t)*({_SQUARE})')} given {J}",
        "mean": f"V_(j, t) == {_moment(1)} given {J}, t <= T",
        "second": f"M_(j, t) == {_moment(2)} given {J}, t <= T",
        "variance": f"W_(j, t) == M_(j, t) - V_(j, t)^2 given {J}",
        "at_risk": f"R__(j, k, t) == b__(j, k, t) + V_(k, t) - V_(j, t) given {J}, {K}",
    }

    @cached
    def _derivatives(self) -> list[Derivation]:
        """Of staying, discount and what is paid, as their start moves."""
        found = []
        for name, symbol in _NAMES.items():
            premise = self.premise(name)
            written = premise.differentiate("t", to=_RATES[name].format(_MEANINGS[name]))
            found.append(written.equals(_RATES[name].format(symbol), using=premise))
        return found

    def _differentiated(self, name: str, order: int) -> Derivation:
        """The differential equation of a moment."""
        symbol, body = ("V_", "M_")[order - 1], f"{STAYS}*({_AT_EXIT[order]})"
        moving = f"Integral(diff({body}, t), (u, t, T))"
        ending = f"S_(j, t, T)*A_(j, t, T)^{order}"
        lower = f"{STAYS}*({_AT_EXIT[1]})" if order == 2 else f"{STAYS}*lambda_(j, u)"
        force = f"(lambda_(j, t) + {order}*r(t))"
        within = f"{force}*{body} - {order}*b_(j, t)*{lower}"
        at_start = [self.premise(each, u="t").equals(int(each != "paid")) for each in _NAMES]
        last = "S_(j, t, T)*A_(j, t, T)" if order == 2 else "S_(j, t, T)"
        at_end = (
            starting(f"diff({ending}, t)", J, "t < T")
            .differentiate()
            .equals(
                f"{force}*{ending} - {order}*b_(j, t)*{last}",
                using=[each.at(u="T") for each in self._derivatives],
            )
        )
        first = body.replace("u)", "t)")
        now = ("B_(j, t)", "C_(j, t)")[order - 1]
        before = "V_(j, t)" if order == 2 else "1"
        return (
            self.premise(name, given="t < T")
            .differentiate("t", to=f"{moving} - {first} + diff({ending}, t)")
            .equals(f"{moving} - {now} + diff({ending}, t)", using=at_start)
            .termwise(lambda term: term.differentiate().equals(within, using=self._derivatives))
            .use(at_end)
            .equals(
                f"{force}*({_moment(order)}) - {now}"
                f" - {order}*b_(j, t)*(Integral({lower}, (u, t, T)) + {last})"
            )
            .equals(
                f"{force}*{symbol}(j, t) - {now} - {order}*b_(j, t)*{before}",
                using=[self.premise(name), self.premise("mean") if order == 2 else self._certainty],
            )
        )

    @cached
    def _certainty(self) -> Derivation:
        """The policy either leaves or stays."""
        either = f"Integral({STAYS}*lambda_(j, u), (u, t, T)) + S_(j, t, T)"
        return starting(either, J, "t <= T").use(self.premise("staying")).equals(1)

    @cached
    def variance(self) -> Derivation:
        moments = [self._differentiated("mean", 1), self._differentiated("second", 2)]
        mean = "(lambda_(j, t) + r(t))*V_(j, t) - B_(j, t) - b_(j, t)"
        second = "(lambda_(j, t) + 2*r(t))*M_(j, t) - C_(j, t) - 2*b_(j, t)*V_(j, t)"
        risks = total("mu__(j, k, t)*(R__(j, k, t)^2 + W_(k, t) - W_(j, t))")
        left = "C_(j, t) - 2*V_(j, t)*B_(j, t) + lambda_(j, t)*(2*V_(j, t)^2 - M_(j, t))"
        spelled = starting(left, J)
        for name in ("squared", "due", "exits"):
            spelled = spelled.use(self.premise(name))
        squares = starting(risks, J).use(self.premise("at_risk")).use(self.premise("variance"))
        return (
            self.premise("variance", given="t < T")
            .differentiate("t", to="diff(M_(j, t), t) - 2*V_(j, t)*diff(V_(j, t), t)")
            .equals(
                f"{second} - 2*V_(j, t)*({mean})",
                "differentiate the two moments, by Leibniz's rule",
                using=moments,
            )
            .equals(f"2*r(t)*W_(j, t) - ({left})", "by definition", using=self.premise("variance"))
            .equals(
                f"2*r(t)*W_(j, t) - {risks}",
                "complete the square in each term",
                using=[spelled, squares.equals(spelled.rhs)],
            )
        )
