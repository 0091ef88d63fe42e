"""Everything that may be done to one part of a line."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

from sympy import Derivative, Expr
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.deriving.lemma import Lemma
from symact.deriving.lemmas.instances import head, rewrites_by
from symact.deriving.lemmas.library import ASSUMPTIONS
from symact.deriving.lemmas.patterns import views
from symact.deriving.lemmas.rules import Rule, rules_of
from symact.deriving.lines import Spans, symbols_in
from symact.deriving.moves import calculus, contracts, definitions, ranges
from symact.deriving.rewrite import Rewrite
from symact.deriving.setting import OpenCase, Setting
from symact.errors import LimitError, SymactError
from symact.notation.quantity import Quantity
from symact.notation.symbols.commutation import Commutation
from symact.notation.symbols.life_table import Column, Tx
from symact.notation.symbols.statuses import Group
from symact.notation.symbols.survival import lx

Move = Callable[[Any, Spans, Setting], Iterable[Rewrite]]

_ON_RANGES: tuple[Move, ...] = (
    calculus.closed_forms,
    calculus.by_parts,
    ranges.to_limiting_age,
    ranges.shifts,
    ranges.splits,
    ranges.swaps,
    ranges.year_by_year,
    ranges.term_by_term,
)
# Any lemma may bring these into a line. Others come only from the left of a lemma, or the claim.
_COMMON = {"p", "q", "mu", "E", "adue", "A", "A_term", "A_endow", "i_m", "d_m", "lx", "Dx", "dx"}


@lru_cache(maxsize=1024)
def _words(lemma: Lemma) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", f"{lemma.statement} {lemma.given}"))


class Options:
    """`banned` holds what the prover would not accept, as targets and results."""

    def __init__(self, setting: Setting, lemmas: Sequence[Lemma]) -> None:
        self.setting, self.lemmas = setting, (*ASSUMPTIONS, *lemmas)
        self.banned: set[tuple[Expr, Expr]] = set()
        self._found: dict[tuple[Any, ...], list[Rewrite]] = {}
        named = [part for part in setting.parts if isinstance(part, Quantity)]
        self._names = {type(part).__name__ for part in named}
        self._has_columns = any(isinstance(part, Commutation) for part in named)
        self._has_table = self._has_columns or any(
            isinstance(part, lx | Column | Tx) for part in named
        )
        self._has_deferral = any(part.arguments.get("defer", 0) != 0 for part in named)
        self._unwanted = self._unwanted_words()

    def without(self, first: Lemma) -> "Options":
        """With the lemmas before `first` alone."""
        found = Options.__new__(Options)
        found.__dict__ |= self.__dict__ | {"lemmas": self.lemmas[: self.lemmas.index(first)]}
        return found

    def _unwanted_words(self) -> set[str]:
        """A lemma with one of these cannot serve, and need not even be read."""
        models = {
            "udd",
            "constant_force",
            "balducci",
            "ConstantForce",
            "Gompertz",
            "Makeham",
            "DeMoivre",
        }
        law, fractional = self.setting.hypotheses.law, self.setting.hypotheses.fractional
        words = models - {type(law).__name__, getattr(fractional, "name", "")}
        words |= set() if self._has_columns else {"Dx", "Nx", "Sx", "Cx", "Mx", "Rx"}
        words |= set() if self._has_table else {"lx", "dx", "Lx", "Tx"}
        has_group = any(
            issubclass(kind, Group) or kind.__name__ == "reversion" for kind in self.setting.kinds
        )
        return words | (set() if has_group else {"last", "reversion"})

    def _listed(self, move: Move, part: Expr, spans: Spans) -> list[Rewrite]:
        key = (move, part, spans)
        if key not in self._found:
            found = self._found[key] = []
            try:
                found += move(part, spans, self.setting)
            except LimitError:
                raise
            except (SymactError, OpenCase):
                pass  # the move does not apply here
        return [each for each in self._found[key] if (each.target, each.result) not in self.banned]

    def by_definition(self, part: Expr, spans: Spans) -> list[Rewrite]:
        if not isinstance(part, Quantity):
            return []
        if contracts.is_of_contract(part):
            return self._listed(contracts.valuing, part, spans)
        return self._listed(definitions.unfolding, part, spans) + self._listed(
            definitions.by_law, part, spans
        )

    def by_folding(self, part: Expr, spans: Spans) -> list[Rewrite]:
        is_range = isinstance(part, ExprWithLimits)
        return self._listed(definitions.folding, part, spans) if is_range else []

    def by_moves(self, part: Expr, spans: Spans) -> list[Rewrite]:
        if isinstance(part, Derivative):
            return self._listed(calculus.differentiating, part, spans)
        moves = _ON_RANGES if isinstance(part, ExprWithLimits) else ()
        return [each for move in moves for each in self._listed(move, part, spans)]

    def by_lemmas(self, part: Expr, spans: Spans) -> list[Rewrite]:
        is_derivative, symbol = head(part)
        if not isinstance(symbol, Quantity):
            return []
        kinds = [kind for kind, _ in views(symbol)]
        names = {name for kind in kinds for name in (kind.__name__, kind.continuous_name)}
        return [
            rewrite
            for lemma in self.lemmas
            if not names.isdisjoint(words := _words(lemma)) and self._unwanted.isdisjoint(words)
            if not is_derivative or "diff" in words
            for rewrite in self._listed(self._citing(lemma), part, spans)
        ]

    def _citing(self, lemma: Lemma) -> Move:
        key = ("move", lemma)
        if key not in self._found:

            def move(part: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
                for rule in rules_of(lemma):
                    if head(rule.pattern)[0] == head(part)[0] and self._is_relevant(rule):
                        with suppress(OpenCase):
                            yield from rewrites_by(rule, part, spans, setting)

            self._found[key] = move  # type: ignore[assignment]
        return self._found[key]  # type: ignore[return-value]

    def _is_relevant(self, rule: Rule) -> bool:
        if not isinstance(head(rule.pattern)[1], Quantity):
            return False
        brought = symbols_in(rule.result)
        if not self._has_deferral and any(
            s.arguments.get("defer", 0) != 0 and type(s).__name__ != "q" for s in brought
        ):
            return False
        if rule.result.has(Derivative) and Derivative not in self.setting.kinds:
            return False
        return rule.principal or all(type(s).__name__ in _COMMON | self._names for s in brought)
