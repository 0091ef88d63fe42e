"""An equation in the author's own symbols, as a consequence of one just before it."""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Add, Expr, Mul
from sympy.core.function import AppliedUndef

from symact.formats.latex.judging import doubts
from symact.formats.latex.judging.link import Reading
from symact.formats.latex.reading.scope import Choice
from symact.notation.claims import Claim
from symact.notation.operations import replaced

_LONGEST_SHOWN = 100  # characters of the earlier equation


def consequences(claim: Claim, premises: tuple[tuple[Expr, str], ...]) -> Iterator[Reading]:
    """The claim with one own symbol put in from an earlier equation, given as a difference."""
    difference = claim.sides[0] - claim.sides[1]
    own = difference.atoms(AppliedUndef)
    for premise, typed in reversed(premises):
        if premise in (difference, -difference):
            return  # to say it again proves nothing
        for symbol in sorted(own & premise.atoms(AppliedUndef), key=str):
            if (value := _solved(premise, symbol)) is None:
                continue
            found = replace(claim, sides=tuple(replaced(s, {symbol: value}) for s in claim.sides))
            if doubts.is_balanced(found):
                yield Reading(found, f"{Choice.OPAQUE.value} that meet {typed[:_LONGEST_SHOWN]}")
            break


def _solved(difference: Expr, symbol: Expr) -> Expr | None:
    """If the symbol is a factor of one term, and stands nowhere else."""
    terms = Add.make_args(difference)
    holding = [term for term in terms if term.has(symbol)]
    factors = list(Mul.make_args(holding[0])) if len(holding) == 1 else []
    if symbol not in factors:
        return None
    factors.remove(symbol)
    factor = Mul(*factors)
    return None if factor.has(symbol) else (holding[0] - difference) / factor
