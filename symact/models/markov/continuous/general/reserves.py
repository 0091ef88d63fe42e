"""Thiele's equations and the retrospective reserve, for a policy that starts in state 1."""

from typing import ClassVar

from symact.caching import cached
from symact.deriving.derivation import Derivation
from symact.models.markov.continuous.general.kolmogorov import Kolmogorov
from symact.models.markov.continuous.general.theory import J, K, discount, starting, total
from symact.syntax.text import text


def expected(state: str, start: str, end: str, rate: str = "g_(k, u)") -> str:
    """The value at `start` of payments until `end`."""
    paid = total(f"P__({state}, k, {start}, u)*{rate}")
    return f"Integral({discount(start, 'u')}*{paid}, (u, {start}, {end}))"


class Reserves(Kolmogorov):
    premises: ClassVar = Kolmogorov.premises | {
        "outgo": f"g_(j, t) == b_(j, t) + {total('Q__(j, k, t)*b__(j, k, t)')} given {J}",
        "reserve": f"V_(j, t) == {expected('j', 't', 'T')} given {J}, t <= T",
        "at_risk": f"R__(j, k, t) == b__(j, k, t) + V_(k, t) - V_(j, t) given {J}, {K}",
        "account": f"U(t) == -{expected('1', '0', 't')}/{discount('0', 't')}",
    }

    @cached
    def _moving_start(self) -> Derivation:
        """The integral in which the probabilities are differentiated."""
        body = f"{discount('t', 'u')}*{total('diff(P__(j, k, t, u), t)*g_(k, u)')}"
        backward = self.backward.at(s="t", t="u")
        line = f"-g_(k, u)*{total('Q__(j, h, t)*P__(h, k, t, u)', 'h')}"

        def by_state(term: Derivation) -> Derivation:
            return term.termwise(lambda each: each.equals(line, using=backward)).change_order()

        return (
            starting(f"Integral({body}, (u, t, T))", J, "t < T")
            .termwise(by_state, "the backward equations")
            .change_order()
        )

    @cached
    def thiele(self) -> Derivation:
        moved, others = self._moving_start, total("Q__(j, h, t)*V_(h, t)", "h")
        now = total("P__(j, k, t, t)*g_(k, t)")
        later = total(f"Q__(j, h, t)*{expected('h', 't', 'T')}", "h")
        at_once = starting(now, J).use(self.premise("unit")).equals("g_(j, t)")
        risks = (
            starting(total("Q__(j, k, t)*R__(j, k, t)"), J)
            .use(self.premise("at_risk"))
            .equals(
                f"{total('Q__(j, k, t)*b__(j, k, t)')} + {others}"
                f" - V_(j, t)*{total('Q__(j, k, t)')}"
            )
        )
        reserve, conservative = self.premise("reserve"), self.premise("conservative")
        leibniz = reserve.at(given="t < T").differentiate(
            "t", to=f"r(t)*{expected('j', 't', 'T')} - {now} + {text(moved.lhs)}"
        )
        return (
            starting("diff(V_(j, t), t)", J, "t < T")
            .equals(
                f"r(t)*V_(j, t) - {now} + {text(moved.lhs)}",
                "Leibniz's rule",
                using=[leibniz, reserve],
            )
            .equals(
                f"r(t)*V_(j, t) - g_(j, t) + {text(moved.lhs)}", "the unit matrix", using=at_once
            )
            .equals(
                f"r(t)*V_(j, t) - g_(j, t) - {later}",
                "the backward equations, and a change of order",
                using=moved.equals(f"-{later}"),
            )
            .equals(
                f"r(t)*V_(j, t) - g_(j, t) - {others}",
                "by definition",
                using=starting(others, J, "t < T").use(reserve),
            )
            .equals(
                f"r(t)*V_(j, t) - b_(j, t) - {total('Q__(j, k, t)*R__(j, k, t)')}",
                "each row of `Q` adds up to 0",
                using=[risks, conservative, self.premise("outgo")],
            )
        )

    @cached
    def retrospective(self) -> Derivation:
        markov = self.premise("markov", j=1, s=0)

        def paths(term: Derivation) -> Derivation:
            joined = "P__(1, k, 0, u)*g_(k, u)"
            return term.change_order().termwise(lambda each: each.equals(joined, using=markov))

        whole, past = expected("1", "0", "T"), expected("1", "0", "t")
        growth = f"/{discount('0', 't')}"
        return (
            starting(total("P__(1, h, 0, t)*V_(h, t)", "h"), "t <= T")
            .use(self.premise("reserve"), "by definition")
            .change_order()
            .termwise(paths, "Chapman–Kolmogorov")
            .equals(f"({whole} - {past}){growth}", "the future is the whole less the past")
            .equals(
                f"U(t) + V_(1, 0){growth}",
                "by definition",
                using=[self.premise("account"), self.premise("reserve", j=1, t=0)],
            )
        )
