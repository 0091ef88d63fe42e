"""The contract that a sentence describes."""

from sympy import Basic, oo

from symact.formats.latex.context import phrases
from symact.notation.named import VOCABULARY
from symact.notation.variables import n, x


def traits_in(words: str) -> frozenset[str]:
    """The kinds of product that some words name, and their features."""
    patterns = phrases.PRODUCTS | phrases.FEATURES
    patterns |= {"continuous": phrases.CONTINUOUS, "at death": phrases.AT_DEATH}
    return frozenset(name for name, spelling in patterns.items() if spelling.search(words))


def described(words: str) -> tuple[Basic, bool] | None:
    """The standard contract of one unit, and whether the words leave no doubt about it."""
    traits = traits_in(words)
    kinds = traits & phrases.PRODUCTS.keys()
    if len(kinds) != 1 or traits & (phrases.FEATURES.keys() - {"semi"}):
        return None
    (kind,) = kinds
    is_continuous = "continuous" in traits and "semi" not in traits
    at_death = bool(traits & {"continuous", "at death", "semi"})
    timing = {"benefit_m": oo if at_death else 1, "premium_m": oo if is_continuous else 1}
    is_timed = is_continuous or bool(phrases.YEARLY.search(words))
    contract = VOCABULARY[kind](x, *([] if kind == "whole_life" else [n]), **timing)
    return contract, is_timed and not phrases.AMOUNT.search(words)
