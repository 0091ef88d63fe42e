"""A user's own lemmas, and earlier results as lemmas."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from symact.deriving.derivation import Derivation
from symact.deriving.lemma import Lemma
from symact.deriving.lemmas.rules import in_text, rules_of
from symact.errors import DerivationError, SymactError
from symact.limits import LINK_SECONDS, MAX_LEMMAS
from symact.notation.claims import Claim
from symact.proof.checking import check
from symact.syntax.text import text

EARLIER = "by an earlier result"


@dataclass
class OwnLemmas:
    """`results` holds the derivation behind each lemma that was given as one."""

    lemmas: list[Lemma] = field(default_factory=list)
    results: dict[Lemma, Derivation] = field(default_factory=dict)

    @classmethod
    def of(cls, given: Any) -> "OwnLemmas":
        found = cls()
        items = (
            list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        )
        if len(items) > MAX_LEMMAS:
            raise SymactError(f"a derivation may be given {MAX_LEMMAS} lemmas at most")
        for each in items:
            if isinstance(each, Lemma):
                found.lemmas.append(_proved(each))
            elif not isinstance(each, Derivation) or not each.steps:
                raise SymactError(f"a lemma is a Lemma or an earlier Derivation, not {each!r}")
            elif not found.add(each):
                raise SymactError("this result cannot serve as a lemma; put it in with use()")
        return found

    def add(self, result: Derivation) -> bool:
        """Whether the result can serve: it assumes no equation, and its text reads back."""
        if result._assumed or not result.steps:
            return False
        claim = Claim((result.lhs, result.rhs), (result.relation,), result.conditions)
        lemma = Lemma(EARLIER, text(claim))
        try:
            rules_of(lemma)
        except SymactError:
            return False
        self.lemmas.append(lemma)
        self.results[lemma] = result
        return True


@lru_cache(maxsize=256)
def _proved(lemma: Lemma) -> Lemma:
    verdict = check(in_text(lemma), given=lemma.given or (), timeout=LINK_SECONDS)
    if not verdict:
        outcome = "wrong" if verdict.counterexample else "not proved"
        raise DerivationError(f"the lemma {lemma.name!r} is {outcome}", verdict)
    rules_of(lemma)
    return lemma
