"""Lemmas whose form depends on the model: on the legs of a contract, its causes or its states."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from sympy import Expr

from symact.deriving.lemma import Lemma
from symact.deriving.lemmas.rules import solutions
from symact.deriving.lines import Spans
from symact.deriving.rewrite import Rewrite
from symact.deriving.setting import Setting
from symact.notation.claims import Claim
from symact.syntax.written import plain

Instances = Callable[[Expr, Spans, Setting], Iterable[Claim]]


@dataclass(frozen=True)
class Schema(Lemma):
    """`instances` gives the equations that hold a part of a line. `statement` is one of them."""

    instances: Instances = field(kw_only=True)

    def rewrites(self, part: Expr, spans: Spans, setting: Setting) -> Iterator[Rewrite]:
        for claim in self.instances(part, spans, setting):
            for solved, value in solutions(*claim.sides):
                if solved == part and setting.allows(plain(value), spans):
                    cost = 1.0 if part == claim.sides[0] else 1.3
                    yield Rewrite(part, value, self.name, cost, spans, "==", self, _Stated(claim))


@dataclass(frozen=True)
class _Stated:
    claim: Claim

    def __call__(self) -> Claim:
        return self.claim
