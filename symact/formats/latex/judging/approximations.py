"""The approximations that notes commonly print with an equals sign."""

from dataclasses import replace

from symact.errors import SymactError
from symact.formats.latex.judging.trials import has, tried
from symact.notation.approximations import RULES, with_approximations
from symact.notation.claims import Claim
from symact.notation.contracts.combination import Contract
from symact.notation.quantity import Quantity


def named(claim: Claim, timeout: float) -> str:
    """The name of the standard approximation that makes the claim exact, if one does."""
    symbols = (symbol for side in claim.sides for symbol in side.atoms(Quantity))
    is_within_year = any(symbol.arguments.get("m", 1) != 1 for symbol in symbols)
    for rule in RULES if is_within_year and not has(claim, Contract) else ():
        try:
            sides = tuple(with_approximations(side, [rule]) for side in claim.sides)
        except SymactError:  # such as Woolhouse's for a status without a force
            continue
        if sides != claim.sides and tried(replace(claim, sides=sides), (), timeout):
            return rule.description
    return ""
