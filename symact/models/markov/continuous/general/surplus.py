"""The surplus of a with-profit policy, whose technical basis is marked by a bar."""

from typing import ClassVar

from symact.caching import cached
from symact.deriving.derivation import Derivation
from symact.models.markov.continuous.general.reserves import Reserves, expected
from symact.models.markov.continuous.general.theory import (
    FUNCTIONS,
    J,
    K,
    discount,
    starting,
    total,
)

HELD, MARGIN = "P__(1, j, 0, t)*Vbar_(j, t)", "(Qbar__(j, k, t) - Q__(j, k, t))*Rbar__(j, k, t)"
EMERGING, PRESENT = total("P__(1, j, 0, t)*c_(j, t)", "j"), discount("0", "t")
GAINS = expected("1", "0", "t", "c_(k, u)")


class Surplus(Reserves):
    premises: ClassVar = Reserves.premises | {
        "technical": "diff(Vbar_(j, t), t) == rbar(t)*Vbar_(j, t) - b_(j, t)"
        f" - {total('Qbar__(j, k, t)*Rbar__(j, k, t)')} given {J}, t < T",
        "technical_risk": "Rbar__(j, k, t) == b__(j, k, t) + Vbar_(k, t) - Vbar_(j, t)"
        f" given {J}, {K}",
        "fair": "Vbar_(1, 0) == 0",
        "expiry": f"Vbar_(j, T) == 0 given {J}",
        "surplus": f"S(t) == U(t) - {total(HELD, 'j')}",
        "contribution": f"c_(j, t) == (r(t) - rbar(t))*Vbar_(j, t) + {total(MARGIN)} given {J}",
        "net": f"W(t) == S(t) - {expected('1', '0', 't', 'd_(k, u)')}/{PRESENT}",
        "probability": f"P__(j, k, s, t) >= 0 given {J}, {K}, s <= t",
        "held": f"Vbar_(j, t) >= 0 given {J}, t <= T",
        "safe_interest": "rbar(t) <= r(t) given t <= T",
        "safe_intensity": f"{MARGIN} >= 0 given {J}, {K}, t <= T",
        "adjusted": f"g_(k, t) == {discount('0', 't', 'rbar')}*Pbar__(1, k, 0, t)*gbar_(k, t)"
        f"/({PRESENT}*P__(1, k, 0, t)) given {K}, t <= T",
    }

    def _in_one_state(self, term: Derivation) -> Derivation:
        """What is paid and set aside in a state is its contribution, with the other sign."""
        actual, technical = (f"{q}(j, k, t)*Rbar__(j, k, t)" for q in ("Q__", "Qbar__"))
        risks = (
            starting(total(actual), J)
            .use(self.premise("technical_risk"))
            .equals(
                f"{total('Q__(j, k, t)*b__(j, k, t)')} + {total('Q__(j, k, t)*Vbar_(k, t)')}"
                f" - Vbar_(j, t)*{total('Q__(j, k, t)')}"
            )
        )
        parts = f"(r(t) - rbar(t))*Vbar_(j, t) + {total(technical)} - {total(actual)}"
        facts = [risks, self.premise("contribution").equals(parts)]
        facts += map(self.premise, ("technical", "outgo", "conservative"))
        return term.equals("P__(1, j, 0, t)*(r(t)*Vbar_(j, t) - c_(j, t))", using=facts)

    @cached
    def surplus(self) -> Derivation:
        paid = total("P__(1, j, 0, t)*g_(j, t)", "j")
        account = self.premise("account")
        growth = account.differentiate(
            "t", to=f"-r(t)*{expected('1', '0', 't')}/{PRESENT} - {paid}"
        )
        moving = total("diff(P__(1, k, 0, t), t)*Vbar_(k, t)")
        inflow = f"Vbar_(k, t)*{total('P__(1, j, 0, t)*Q__(j, k, t)', 'j')}"
        forward = self.forward.at(j=1, s=0)
        moved = starting(moving).termwise(lambda term: term.equals(inflow, using=forward))
        staying = total("P__(1, j, 0, t)*diff(Vbar_(j, t), t)", "j")
        jumps = total("Q__(j, k, t)*Vbar_(k, t)")
        spent = total(f"P__(1, j, 0, t)*(g_(j, t) + diff(Vbar_(j, t), t) + {jumps})", "j")
        return (
            self.premise("surplus", given="t < T")
            .differentiate("t", "the product rule", to=f"diff(U(t), t) - {staying} - {moving}")
            .equals(
                f"r(t)*U(t) - {paid} - {staying} - {moving}", "the account", using=[growth, account]
            )
            .equals(
                f"r(t)*U(t) - {paid} - {staying} - {total(f'P__(1, j, 0, t)*{jumps}', 'j')}",
                "the forward equations, and a change of order",
                using=moved.change_order(),
            )
            .equals(f"r(t)*U(t) - {spent}")
            .termwise(self._in_one_state, "Thiele's equations on the technical basis")
            .equals(f"r(t)*(U(t) - {total(HELD, 'j')}) + {EMERGING}")
            .equals(f"r(t)*S(t) + {EMERGING}", "by definition", using=self.premise("surplus"))
        )

    @cached
    def integrated(self) -> Derivation:
        def derivative(line: Derivation) -> Derivation:
            return line.equals(f"{PRESENT}*(diff(S(t), t) - r(t)*S(t))", "the product rule").equals(
                f"{PRESENT}*{EMERGING}", "the contribution formula", using=self.surplus
            )

        def value(line: Derivation) -> Derivation:
            held = total("P__(1, j, 0, 0)*Vbar_(j, 0)", "j")
            empty = self.premise("account", t=0).equals(0)
            only = starting(held).use(self.premise("unit")).equals("Vbar_(1, 0)")
            return (
                line.equals(
                    f"-{held}", "the account is empty", using=[self.premise("surplus", t=0), empty]
                )
                .equals("-Vbar_(1, 0)", "the unit matrix", using=only)
                .use(self.premise("fair"), "equivalence")
            )

        return Derivation.by_derivatives(
            f"{PRESENT}*S(t) == {GAINS}",
            "t",
            derivative=derivative,
            value=value,
            given=[FUNCTIONS, "t <= T"],
        )

    @cached
    def _no_loss(self) -> Derivation:
        margin, held = self.premise("safe_intensity"), self.premise("held")
        return (
            self.premise("contribution", given="t <= T")
            .termwise(lambda term: term.at_least(0, using=margin))
            .at_least(0, using=[held, self.premise("safe_interest")])
        )

    @cached
    def safe_side(self) -> Derivation:
        facts = [self._no_loss.at(j="k", t="u"), self.premise("probability", j=1, s=0, t="u")]
        return (
            starting("S(t)", "t <= T")
            .equals(f"{GAINS}/{PRESENT}", "the integrated form", using=self.integrated)
            .termwise(
                lambda rate: rate.termwise(lambda term: term.at_least(0, using=facts)),
                "no probability and no term of a contribution is below 0",
            )
        )

    @cached
    def dividends(self) -> Derivation:
        present, paid = discount("0", "T"), expected("1", "0", "T", "d_(k, u)")
        final = self.premise("surplus", t="T").termwise(
            lambda term: term.use(self.premise("expiry"))
        )
        account = self.premise("account", t="T")
        both = expected("1", "0", "T", "(g_(k, u) + d_(k, u))")
        return (
            starting(f"{discount('0', 'T')}*W(T)", "T >= 0")
            .equals(f"{present}*S(T) - {paid}", "by definition", using=self.premise("net", t="T"))
            .equals(f"{present}*U(T) - {paid}", "no reserve is left at the end", using=final)
            .equals(f"-{expected('1', '0', 'T')} - {paid}", "by definition", using=account)
            .equals(f"-{both}")
        )

    @cached
    def balancing(self) -> Derivation:
        baseline = total("Pbar__(1, k, 0, u)*gbar_(k, u)")
        return (
            self.premise("reserve", j=1, t=0)
            .use(self.premise("adjusted"), "the adjusted payments")
            .equals(
                f"Integral({discount('0', 'u', 'rbar')}*{baseline}, (u, 0, T))",
                "the actual elements cancel",
            )
        )
