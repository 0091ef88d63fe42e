"""Nothing that the search proposes is shown until the prover has accepted each link."""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Expr

from symact.algebra.outcomes import Stuck
from symact.algebra.rules import Premise
from symact.deriving.search.writing import Link
from symact.deriving.setting import Setting
from symact.errors import LimitError, SymactError
from symact.notation.claims import Claim
from symact.proof import prover
from symact.proof.checking import check
from symact.proof.domain import Domain
from symact.syntax.written import plain


class Rejected(Exception):
    def __init__(self, link: Link) -> None:
        self.link = link


def verified(
    start: Expr, links: list[Link], setting: Setting, is_strict: bool
) -> tuple[list[Link], list[str]]:
    """The links, each strict if a strict claim allows it, and their premises. Raises Rejected."""
    found, premises, before = [], list[str](), plain(start)
    for link in links:
        line = plain(link.line)
        strict = [link.relation[0]] if is_strict and link.relation != "==" else []
        for relation in (*strict, link.relation):
            if (needed := _premises(before, relation, line, setting)) is not None:
                break
        else:
            raise Rejected(link)
        found.append(replace(link, relation=relation))
        premises, before = premises + needed, line
    if is_strict and not any(link.relation in ("<", ">") for link in found):
        raise Rejected(next((link for link in found if link.relation != "=="), found[0]))
    return found, list(dict.fromkeys(premises))


def _premises(left: Expr, relation: str, right: Expr, setting: Setting) -> list[str] | None:
    """Those of a proof that holds wherever the claim is made, if there is one."""
    try:
        domain = Domain.of((*setting.sides, left, right), setting.hypotheses)
        if not all(c in setting.domain.listed or setting.holds(c) for c in domain.listed):
            return None
        if relation != "==":
            verdict = check(
                Claim((left, right), (relation,)), given=[*setting.hypotheses, *domain.listed]
            )
            is_wider = all(c in (*setting.hypotheses, *domain.listed) for c in verdict.conditions)
            return list(verdict.premises) if verdict and is_wider else None
        proof = prover.prove(prover.Link(left, relation, right), domain)
    except LimitError:
        raise
    except (Stuck, SymactError):
        return None
    if not proof or not all(isinstance(outcome, prover.Settled) for _, outcome in proof):
        return None
    return list(_used(proof, setting))


def _used(proof: prover.Proof, setting: Setting) -> Iterator[str]:
    law = setting.hypotheses.law
    for _, outcome in proof:
        for premise in (
            outcome.reducer.scope.ledger.premises if isinstance(outcome, prover.Settled) else ()
        ):
            if not (premise is Premise.MOMENTS and law is not None and law.has_finite_moments):
                yield premise.value
