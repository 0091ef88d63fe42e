"""Everything that may be done to one part of a line."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from functools import lru_cache
from typing import Any

from sympy import Derivative, Expr, Subs
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.deriving.lemma import Lemma
from symact.deriving.lemmas.instances import head, rewrites_by
from symact.deriving.lemmas.library import ASSUMPTIONS
from symact.deriving.lemmas.patterns import views
from symact.deriving.lemmas.rules import Rule, rules_of
from symact.deriving.lemmas.schema import Schema
from symact.deriving.lines import Spans, count_ranges, symbols_in
from symact.deriving.moves import (
    calculus,
    contracts,
    definitions,
    folding,
    ranges,
    states,
    statistics,
)
from symact.deriving.rewrite import Rewrite
from symact.deriving.setting import OpenCase, Setting
from symact.errors import LimitError, SymactError
from symact.notation.contracts.standard import deferred_annuity, deferred_life
from symact.notation.quantity import Quantity
from symact.notation.symbols.commutation import Commutation, Dx
from symact.notation.symbols.insurances import E
from symact.notation.symbols.present_value import PresentValue
from symact.notation.symbols.statuses import Group, certain, reversion
from symact.notation.symbols.survival import mu, p, q

Move = Callable[[Any, Spans, Setting], Iterable[Rewrite]]

_MOVES: dict[type, tuple[Move, ...]] = {
    ExprWithLimits: (
        calculus.closed_forms,
        calculus.by_parts,
        ranges.to_limiting_age,
        ranges.shifts,
        ranges.splits,
        ranges.swaps,
        ranges.year_by_year,
        ranges.term_by_term,
    ),
    Derivative: (calculus.differentiating, states.over_a_short_time),
    Subs: (states.as_intensity,),
    Quantity: (
        definitions.by_law,
        definitions.complement,
        definitions.after_selection,
        contracts.by_first_year,
        contracts.as_telescoping_sum,
        statistics.linearity,
        statistics.other_variables,
        statistics.products,
        states.by_integrating,
    ),
}
# Any lemma may bring these into a line. Others come only from the left of a lemma, or the claim.
_COMMON = {"p", "q", "mu", "E", "adue", "A", "A_term", "A_endow", "i_m", "d_m", "lx", "Dx", "dx"}
_MODELS = {"udd", "constant_force", "balducci", "ConstantForce", "Gompertz", "Makeham", "DeMoivre"}
_COLUMNS = {"Dx", "Nx", "Sx", "Cx", "Mx", "Rx"}


@lru_cache(maxsize=1024)
def _words(lemma: Lemma) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", f"{lemma.statement} {lemma.given}"))


def _unwanted_words(setting: Setting, is_inequality: bool) -> set[str]:
    """A lemma with one of these cannot serve, and need not even be read."""
    law, fractional = setting.hypotheses.law, setting.hypotheses.fractional
    words = _MODELS - {type(law).__name__, getattr(fractional, "name", "")}
    has_moment = is_inequality and 2 in setting.arguments("moment")
    for is_present, more in (
        (setting.has(Commutation), _COLUMNS),
        (setting.has_table, {"lx", "dx", "Lx", "Tx"}),
        (setting.has(Group | reversion), {"last", "reversion"}),
        (setting.has_variance or has_moment, {"mean", "variance", "loss_variance"}),
    ):
        words |= set() if is_present else more
    return words


class Options:
    """`banned` holds what the prover would not accept, as targets and results."""

    def __init__(self, setting: Setting, lemmas: Sequence[Lemma], relations: Sequence[str]) -> None:
        """Without `relations`, the search is for a formula."""
        is_inequality = any(relation != "==" for relation in relations)
        self._library = list(lemmas)
        self.setting, self._is_claim, self.is_for_lemma = setting, bool(relations), False
        self.banned: set[tuple[Expr, Expr]] = set()
        unwanted = _unwanted_words(setting, is_inequality)
        self.lemmas = [
            lemma
            for lemma in (*ASSUMPTIONS, *lemmas)
            if isinstance(lemma, Schema) or unwanted.isdisjoint(_words(lemma))
        ]
        named = [part for part in setting.parts if isinstance(part, Quantity)]
        self._names = {type(part).__name__ for part in named} | _COMMON
        self._names |= {"variance"} if is_inequality else set()
        self._has_deferral = setting.has(certain | deferred_life | deferred_annuity) or any(
            part.arguments.get("defer", 0) != 0 for part in named
        )
        self._found: dict[tuple[Any, Expr, Spans], list[Rewrite]] = {}
        self._cited: dict[tuple[Expr, Spans], list[Rewrite]] = {}

    def before(self, first: Lemma) -> list[Lemma]:
        return self._library[: self._library.index(first)]

    def without(self, first: Lemma) -> "Options":
        """With the lemmas before `first` alone."""
        found = copy(self)
        found.lemmas, found.is_for_lemma = self.lemmas[: self.lemmas.index(first)], True
        found._cited, found._found = {}, {}
        return found

    def allowed(self, rewrites: Iterable[Rewrite]) -> list[Rewrite]:
        if not self.banned:
            return list(rewrites)
        return [each for each in rewrites if (each.target, each.result) not in self.banned]

    def by_definition(self, part: Expr, spans: Spans) -> list[Rewrite]:
        if not isinstance(part, Quantity):
            return []
        found = self._listed(contracts.valuing, part, spans)
        return self.allowed(found or self._listed(definitions.unfolding, part, spans))

    def by_folding(self, part: Expr, spans: Spans) -> list[Rewrite]:
        is_range = isinstance(part, ExprWithLimits)
        return self.allowed(self._listed(folding.folding, part, spans)) if is_range else []

    def by_moves(self, part: Expr, spans: Spans) -> list[Rewrite]:
        moves = next((moves for kind, moves in _MOVES.items() if isinstance(part, kind)), ())
        return self.allowed(each for move in moves for each in self._listed(move, part, spans))

    def by_lemmas(self, part: Expr, spans: Spans) -> list[Rewrite]:
        if (part, spans) not in self._cited:
            found = (self._listed(lemma, part, spans) for lemma in self._lemmas_about(part))
            self._cited[part, spans] = [rewrite for each in found for rewrite in each]
        return self.allowed(self._cited[part, spans])

    def known(self, part: Expr, spans: Spans) -> list[Rewrite]:
        ways = (self.by_definition, self.by_moves, self.by_lemmas)
        return [rewrite for way in ways for rewrite in way(part, spans)]

    def _lemmas_about(self, part: Expr) -> Iterator[Lemma]:
        is_derivative, symbol = head(part)
        if isinstance(symbol, Quantity):
            names = {n for kind, _ in views(symbol) for n in (kind.__name__, kind.continuous_name)}
            for lemma in self.lemmas:
                words = _words(lemma)
                is_named = not names.isdisjoint(words) and ("diff" in words or not is_derivative)
                yield from [lemma] if is_named or isinstance(lemma, Schema) else []

    def _listed(self, move: Move | Lemma, part: Expr, spans: Spans) -> list[Rewrite]:
        key = (move, part, spans)
        if key not in self._found:
            found = self._found[key] = []
            try:
                found += self._applied(move, part, spans)
            except LimitError:
                raise
            except (SymactError, OpenCase):
                pass  # the move does not apply here
        return self._found[key]

    def _applied(self, move: Move | Lemma, part: Expr, spans: Spans) -> Iterator[Rewrite]:
        if isinstance(move, Schema):
            yield from move.rewrites(part, spans, self.setting)
        elif isinstance(move, Lemma):
            for rule in rules_of(move):
                if head(rule.pattern)[0] == head(part)[0] and self._is_relevant(rule):
                    with suppress(OpenCase):
                        yield from rewrites_by(rule, part, spans, self.setting)
        else:
            yield from move(part, spans, self.setting)

    def _is_relevant(self, rule: Rule) -> bool:
        if not isinstance(head(rule.pattern)[1], Quantity):
            return False
        brought = symbols_in(rule.result)
        deferred = (s for s in brought if s.arguments.get("defer", 0) != 0 and not isinstance(s, q))
        brings_deferral = any(deferred) and not any(
            each.arguments.get("defer", 0) != 0 for each in rule.pattern.atoms(Quantity)
        )
        if brings_deferral and not (
            self._has_deferral or self.is_for_lemma or count_ranges(rule.result)
        ):
            return False
        if rule.result.has(Derivative) and not self.setting.has(Derivative):
            return self.is_for_lemma and isinstance(rule.pattern, mu)
        has_total = any(isinstance(s, PresentValue) and not isinstance(s, E) for s in brought)
        if self._is_claim and has_total and isinstance(rule.pattern, E | p | q | Dx):
            return False  # it is the annuity or the insurance that a person would solve for
        return rule.principal or all(type(s).__name__ in self._names for s in brought)
