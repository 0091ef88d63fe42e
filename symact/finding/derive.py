"""`derive`: the proof that a lecturer would write."""

from typing import Any

from sympy import Expr
from sympy.core.relational import Relational

from symact.deriving.derivation import Derivation
from symact.deriving.deriver import derivation_of, in_one_link
from symact.deriving.lemmas.own import OwnLemmas
from symact.errors import DerivationError, SymactError
from symact.finding.expressing import express
from symact.limits import CHAIN_SECONDS, CHECK_SECONDS
from symact.notation.claims import Claim
from symact.notation.fields import with_checked_call
from symact.proof.checking import check, read_given
from symact.proof.verdict import Verdict
from symact.syntax.parser import parse_any


@with_checked_call
@with_checked_call
def derive(
    claim: Any,
    using: Any = None,
    *,
    given: Any = (),
    lemmas: Any = (),
    deep: bool = False,
    timeout: float = CHAIN_SECONDS,
) -> Derivation:
    """One chain from the left side of a claim to the right, each link with its lemma or move.

    For a formula in place of a claim, `express` first finds the right side from `using`. A claim
    that is not proved raises `DerivationError`. `lemmas` are your own: each a `Lemma` or an earlier
    `Derivation`. With `deep`, the result's `lemmas` hold a derivation of each lemma that is cited,
    down to the definitions. If no chain is found within `timeout` seconds, one link says so.

    >>> derive("Abar(x) == 1 - delta*abar(x)")
    Ā_x = ∫_0^∞ vᵗ ₜp_x μ_{x+t} dt    [definition]
        = 1 − δ ∫_0^∞ vᵗ ₜp_x dt      [by parts]
        = 1 − δ ā_x                   [definition]
    >>> derive("P(whole_life(x))", using="A(x)")
    P_x = A_x/ä_x            [equivalence principle]
        = d A_x/(1 − A_x)    [insurance and annuity]
    """
    own = OwnLemmas.of(lemmas)
    verdict = decided(claim, using, given)
    if not verdict:
        outcome = "wrong" if verdict.counterexample else "not proved"
        raise DerivationError(f"the claim is {outcome}", verdict)
    if len({relation[0] for relation in verdict._statement.relations} - {"="}) > 1:
        raise SymactError("the relations of a chain must all run one way")
    found = derivation_of(verdict, own, deep=deep, seconds=timeout)
    return in_one_link(verdict) if found is None else found


def decided(claim: Any, using: Any, given: Any, timeout: float = CHECK_SECONDS) -> Verdict:
    """The verdict on a claim, or on a formula and what `express` finds for it."""
    conditions, functions = read_given(given)
    found = parse_any(claim, functions) if isinstance(claim, str) else claim
    if isinstance(found, Claim | Relational | bool):
        if using:
            raise SymactError("'using' goes with a formula; a claim has its right side already")
        return check(claim, given=given, timeout=timeout)
    if not isinstance(found, Expr):
        raise SymactError(f"expected a claim or a formula, not {found!r}")
    formula = express(found, using or (), given=given)
    return check(found, formula, given=conditions, timeout=timeout)
