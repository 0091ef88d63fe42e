"""What the functions that find a formula share: how they read their input, and their limits."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from sympy import Basic, Expr, S

from symact.algebra.outcomes import Stuck
from symact.caching import rare_collections
from symact.errors import NotDeterminedError, SymactError, TimeLimitError
from symact.limits import FINDING_SECONDS, tick, time_limit, within_nesting
from symact.notation.claims import Claim, Hypotheses
from symact.notation.conditional import Guard, provided
from symact.notation.inference import needs
from symact.notation.operations import replaced
from symact.notation.quantity import Quantity
from symact.notation.variables import i
from symact.numeric.evaluation import read
from symact.proof.checking import read_claim, read_given
from symact.syntax.parser import parse


@contextmanager
def finding() -> Iterator[None]:
    """Once the time has run out, that is the reason, whatever a step made of it."""
    with within_nesting(), time_limit(FINDING_SECONDS), rare_collections():
        try:
            yield
        except (Stuck, SymactError) as error:
            try:
                tick()
            except TimeLimitError:
                reason = f"no answer within the time limit of {FINDING_SECONDS:g} s"
                raise TimeLimitError(reason) from None
            if isinstance(error, Stuck):
                raise NotDeterminedError(f"no answer was found: {error}") from None
            raise


@dataclass(frozen=True)
class Task:
    """`inherited` are the conditions that the formula carried, if it was itself derived."""

    formula: Expr
    hypotheses: Hypotheses
    inherited: tuple[Basic, ...] = ()

    @classmethod
    def of(cls, target: Any, given: Any) -> "Task":
        conditions, functions = read_given(given)
        formula = read(parse(target, functions) if isinstance(target, str) else target)
        claim = read_claim(Claim((formula,), ()), given=conditions)
        formula = claim.sides[0]
        if not formula.has(Guard):
            return cls(formula, Hypotheses.of(claim.given))
        guards = dict.fromkeys(source for _, source in needs(formula) if isinstance(source, Guard))
        inherited = tuple(guard.args[0] for guard in guards)
        # One about the rate would widen its range, and to leave it out only asks more of the proof.
        usable = (c for c in inherited if i not in c.free_symbols and not c.has(Quantity))
        formula = replaced(formula, dict.fromkeys(guards, S.Zero))
        return cls(formula, Hypotheses.of([*claim.given, *usable]), inherited)

    def result(self, found: Expr) -> Expr:
        return provided(found, self.inherited)
