"""One way to change a line."""

from collections.abc import Callable
from dataclasses import dataclass

from sympy import Expr

from symact.deriving.lemma import Lemma
from symact.deriving.lines import Spans, replaced
from symact.notation.claims import Claim


@dataclass(frozen=True, eq=False)
class Rewrite:
    """`target`, where it stands inside `spans`, has `relation` to `result`. Both are written.

    `instance` gives the lemma or the definition as it is applied; a move has none. `cost` says how
    much a reader minds the step.
    """

    target: Expr
    result: Expr
    reason: str
    cost: float = 1.0
    spans: Spans = ()
    relation: str = "=="
    lemma: Lemma | None = None
    instance: Callable[[], Claim] | None = None

    def __call__(self, line: Expr) -> Expr:
        return replaced(line, self.target, self.result, self.spans)
