"""The expected product G(n) of n growth factors, derived for any n from the law of the noise.

A noise is e(z), for z uniform between 0 and 1, so a mean is an integral over z. In both models
G(n + 2) = a G(n + 1) + c G(n), and T(n, h) collects the terms with h pairs of noise.
"""

from sympy import Expr, Tuple

from symact.caching import cached
from symact.deriving.derivation import Derivation
from symact.deriving.theory import Theory
from symact.errors import SymactError
from symact.syntax.text import text


def _mean(formula: str, variable: str = "z") -> str:
    return f"Integral({formula}, ({variable}, 0, 1))"


class _Pairings(Theory):
    functions, variables = "function(G, T, e, w)", "n h z"
    why = "the recursion"

    def __init__(self, mean: Expr, sigma: Expr, theta: Expr, **changed: str) -> None:
        names = {symbol.name for symbol in Tuple(mean, sigma, theta).free_symbols}
        if taken := names & set("nhyz"):
            raise SymactError(f"the derivation needs the letter {min(taken)}; rename the parameter")
        self.a, self.sigma, self.theta = (f"({text(each)})" for each in (1 + mean, sigma, theta))
        super().__init__(**{**self._law(), "term": f"T(n, h) == {self.term}", **changed})

    def _law(self) -> dict[str, str]:
        raise NotImplementedError

    @property
    def term(self) -> str:
        raise NotImplementedError

    @property
    def c(self) -> str:
        raise NotImplementedError

    def _recursion(self) -> Derivation:
        raise NotImplementedError

    def _first_values(self) -> list[Derivation]:
        raise NotImplementedError

    def _starting(self, formula: str, *given: str) -> Derivation:
        return Derivation(formula, given=[self.functions, *given])

    def _of_terms(self, left: str, right: str, *given: str) -> Derivation:
        """An equation between terms, from their definition."""
        gap = self._starting(f"{left} - ({right})", *given).use(self.premise("term")).equals(0)
        return self._starting(left, *given).equals(right, using=gap)

    def _step(self, line: Derivation, before: Derivation, last: Derivation) -> Derivation:
        a, c, both = self.a, self.c, f"{self.a}*T(n + 1, h + 1) + {self.c}*T(n, h)"
        pascal = self._of_terms(both, "T(n + 2, h + 1)", "h <= n")
        ends = [
            self._of_terms(f"{a}*T(n + 1, 0)", "T(n + 2, 0)"),
            self._of_terms("T(n + 2, n + 2)", "0"),
        ]
        return (
            line.equals(f"{a}*G(n + 1) + {c}*G(n)", self.why, using=self.recursion)
            .equals(
                f"{a}*Sum(T(n + 1, h), (h, 0, n + 1)) + {c}*Sum(T(n, h), (h, 0, n))",
                using=[before, last],
            )
            .equals(f"{a}*T(n + 1, 0) + Sum({both}, (h, 0, n))", "shift the index")
            .termwise(lambda term: term.equals(pascal.rhs, using=pascal), "Pascal's rule")
            .equals(
                "T(n + 2, 0) + Sum(T(n + 2, h + 1), (h, 0, n)) + T(n + 2, n + 2)",
                "the first term, and a last one that is 0",
                using=ends,
            )
        )

    @cached
    def recursion(self) -> Derivation:
        return self._recursion()

    @cached
    def accumulation(self) -> Derivation:
        none, one = self._first_values()
        first = self._of_terms("T(0, 0)", "1")
        second = self._of_terms("T(1, 0) + T(1, 1)", self.a)
        found = Derivation.by_induction(
            "G(n) == Sum(T(n, h), (h, 0, n))",
            "n",
            base=[
                lambda line: line.equals("T(0, 0)", "both are 1", using=[none, first]),
                lambda line: line.equals(second.lhs, "both are the mean", using=[one, second]),
            ],
            step=self._step,
            given=self.functions,
        )
        few, many = "(h, 0, floor(n/2))", "(h, floor(n/2) + 1, n)"
        nothing = self._of_terms("T(n, h)", "0", "h <= n", "n < 2*h")
        rest = self._starting(f"Sum(T(n, h), {many})").termwise(lambda term: term.use(nothing))
        split = self._starting("Sum(T(n, h), (h, 0, n))").equals(
            f"Sum(T(n, h), {few}) + Sum(T(n, h), {many})"
        )
        term = self.premise("term")
        return found.equals(
            f"Sum(T(n, h), {few})", "there are no more pairs", using=[split, rest]
        ).termwise(lambda each: each.equals(self.term, using=term), "by definition")


class Neighbours(_Pairings):
    """w(n, z) is the expected product of n factors, given that the latest noise is e(z)."""

    @property
    def term(self) -> str:
        return f"binomial(n - h, h)*{self.a}^(n - 2*h)*{self.c}^h"

    @property
    def c(self) -> str:
        return f"(-{self.theta}*{self.sigma}^2)"

    def _law(self) -> dict[str, str]:
        factor = f"({self.a} + e(z) - {self.theta}*e(y))"
        return {
            "centred": f"{_mean('e(z)')} == 0",
            "spread": f"{_mean('e(z)^2')} == {self.sigma}^2",
            "start": "w(0, z) == 1",
            "independent": f"w(n + 1, z) == {_mean(f'w(n, y)*{factor}', 'y')}",
            "product": f"G(n) == {_mean('w(n, z)')}",
        }

    def _next(self, weight: str, expanded: str, value: str) -> Derivation:
        """The mean of the product of n + 1 factors, times a weight in the latest noise."""
        facts = list(map(self.premise, ("centred", "spread", "product")))
        start = self._starting(_mean(f"w(n + 1, z)*{weight}")).use(self.premise("independent"))
        return start.equals(expanded).equals(value, using=facts)

    @cached
    def _with_noise(self) -> tuple[Derivation, Derivation]:
        before, mixed = _mean("w(n, z)"), _mean("w(n, z)*e(z)")
        first, second = _mean("e(z)"), _mean("e(z)^2")
        old = f"({self.a}*{before} - {self.theta}*{mixed})"
        return (
            self._next("1", f"{old} + {first}*{before}", f"{self.a}*G(n) - {self.theta}*{mixed}"),
            self._next("e(z)", f"{old}*{first} + {second}*{before}", f"{self.sigma}^2*G(n)"),
        )

    def _recursion(self) -> Derivation:
        plain, weighted = self._with_noise
        later = plain.at(n="n + 1")
        return (
            self._starting("G(n + 2)")
            .equals(later.lhs, "by definition", using=self.premise("product", n="n + 2"))
            .equals(later.rhs, "the latest noise is independent, with mean 0", using=later)
            .equals(f"{self.a}*G(n + 1) + {self.c}*G(n)", "so is the one before", using=weighted)
        )

    def _first_values(self) -> list[Derivation]:
        none = self.premise("product", n=0).use(self.premise("start")).equals(1)
        mixed = self._starting(_mean("w(0, z)*e(z)")).use(self.premise("start"))
        facts = [self.premise("product", n=1), self._with_noise[0].at(n=0), none, mixed]
        return [
            none,
            self._starting("G(1)").equals(self.a, using=[*facts, self.premise("centred")]),
        ]


class DrawnOnce(_Pairings):
    """Integration by parts against the normal density gives the premise on the noise."""

    why = "split off a factor, and use that the noise is normal"

    @property
    def variance(self) -> str:
        return f"((1 + {self.theta}^2)*{self.sigma}^2)"

    @property
    def term(self) -> str:
        ways = "binomial(n, 2*h)*factorial(2*h)/(factorial(h)*2^h)"
        return f"{ways}*{self.a}^(n - 2*h)*{self.variance}^h"

    @property
    def c(self) -> str:
        return f"(n + 1)*{self.variance}"

    def _law(self) -> dict[str, str]:
        return {
            "centred": f"{_mean('e(z)')} == 0",
            "start": "w(0, z) == 1",
            "kept": f"w(n + 1, z) == w(n, z)*({self.a} + e(z))",
            "normal": f"{_mean('w(n + 1, z)*e(z)')} == {self.c}*{_mean('w(n, z)')}",
            "product": f"G(n) == {_mean('w(n, z)')}",
        }

    def _one_more(self) -> Derivation:
        parts = f"{self.a}*{_mean('w(n, z)')} + {_mean('w(n, z)*e(z)')}"
        kept = self.premise("kept")
        found = self.premise("product", n="n + 1")
        return found.termwise(lambda term: term.equals(kept.rhs, using=kept)).equals(parts)

    def _recursion(self) -> Derivation:
        later = self._one_more().at(n="n + 1")
        facts = [
            self.premise("normal"),
            self.premise("product"),
            self.premise("product", n="n + 1"),
        ]
        return (
            self._starting("G(n + 2)")
            .equals(later.rhs, "split off a factor", using=later)
            .equals(f"{self.a}*G(n + 1) + {self.c}*G(n)", "the noise is normal", using=facts)
        )

    def _first_values(self) -> list[Derivation]:
        start = self.premise("start")
        one = self._one_more().at(n=0).use(start).use(self.premise("centred")).equals(self.a)
        return [self.premise("product", n=0).use(start).equals(1), one]
