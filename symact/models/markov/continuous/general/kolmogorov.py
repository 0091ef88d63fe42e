"""Kolmogorov's equations, from Chapman–Kolmogorov, P(t, t) = I and the limit that defines Q."""

from typing import ClassVar

from symact.caching import cached
from symact.deriving.derivation import Derivation
from symact.models.markov.continuous.general.theory import FUNCTIONS, J, K, StateTheory, total

UNIT = "Piecewise((1, j == k), (0, True))"


def _at_once(a: str, b: str, time: str) -> str:
    return f"Subs(diff(P__({a}, {b}, {time}, u), u), u, {time})"


class Kolmogorov(StateTheory):
    premises: ClassVar = {
        "markov": f"P__(j, k, s, u) == {total('P__(j, h, s, t)*P__(h, k, t, u)', 'h')}"
        f" given {J}, {K}, s <= t <= u",
        "unit": f"P__(j, k, t, t) == {UNIT} given {J}, {K}",
        "intensity": "Q__(j, k, t) == limit((P__(j, k, t, t + u) - P__(j, k, t, t))/u, u, 0)"
        f" given {J}, {K}",
        "conservative": f"{total('Q__(j, k, t)')} == 0 given {J}",
    }

    def _intensity(self, a: str, b: str, time: str) -> Derivation:
        found = self.premise("intensity").equals(_at_once("j", "k", "t"))
        return found.at(j=a, k=b, t=time)

    @cached
    def forward(self) -> Derivation:
        """Differentiate at the end, and let the second period shrink to nothing."""
        return (
            self.premise("markov")
            .differentiate(
                "u",
                "differentiate in `u`",
                to=total("P__(j, h, s, t)*diff(P__(h, k, t, u), u)", "h"),
            )
            .at(u="t")
            .termwise(
                lambda term: term.equals(
                    "P__(j, h, s, t)*Q__(h, k, t)", using=self._intensity("h", "k", "t")
                ),
                "the definition of the intensities",
            )
        )

    @cached
    def backward(self) -> Derivation:
        """Differentiate in the time between, and let the first period shrink to nothing."""
        product_rule = (
            "diff(P__(j, h, s, t), t)*P__(h, k, t, u) + P__(j, h, s, t)*diff(P__(h, k, t, u), t)"
        )
        derivative = "diff(P__(h, k, s, t), s)"
        rates, unit = "Q__(j, h, s)*P__(h, k, s, t)", UNIT.replace("k", "h")
        facts = [self._intensity("j", "h", "s"), self.premise("unit", k="h", t="s")]
        return (
            self.premise("markov", given="t < u")
            .differentiate("t", "differentiate in `t`", to=total(product_rule, "h"))
            .at(t="s", u="t")
            .termwise(
                lambda term: term.equals(f"{rates} + {derivative}*{unit}", using=facts),
                "the intensities, and the unit matrix",
            )
            .equals(f"{total(rates, 'h')} + diff(P__(j, k, s, t), s)", "one term is left")
            .solve_for("diff(P__(j, k, s, t), s)", "turn round")
        )

    @cached
    def rows(self) -> Derivation:
        def derivative(line: Derivation) -> Derivation:
            no_gain = self.premise("conservative", j="h")
            return (
                line.equals(total("diff(P__(j, k, s, t), t)"), "term by term")
                .termwise(lambda term: term.use(self.forward), "the forward equations")
                .change_order()
                .termwise(
                    lambda term: term.equals(0, using=no_gain), "each row of `Q` adds up to 0"
                )
            )

        return Derivation.by_derivatives(
            f"{total('P__(j, k, s, t)')} == 1",
            "t",
            at="s",
            derivative=derivative,
            value=lambda line: line.use(self.premise("unit"), "the unit matrix"),
            given=[FUNCTIONS, J, "s <= t"],
        )
