"""From a link to its outcome: the verdict, the repair, and the words for both."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from textwrap import indent
from typing import Any

from symact.errors import SymactError
from symact.formats.latex.causes import Cause
from symact.formats.latex.judging.conventions import as_meant
from symact.formats.latex.judging.identities import judge
from symact.formats.latex.judging.link import Judgement, Link
from symact.formats.latex.reading.formulas import read_latex
from symact.formats.latex.report.findings import Outcome
from symact.limits import CHECK_SECONDS
from symact.notation.claims import Claim
from symact.notation.conditions import FractionalAge
from symact.proof.checking import check
from symact.proof.repair import repaired
from symact.proof.verdict import Verdict
from symact.syntax.latex import latex
from symact.syntax.text import text
from symact.syntax.unicode import pretty

REPAIR_SECONDS = 1.0  # for each refuted link: a badly damaged text must not cost minutes


@dataclass(frozen=True)
class Options:
    given: tuple[str, ...] = ()
    timeout: float = CHECK_SECONDS
    steps: bool = False


def outcome_of(content: Link | Judgement, options: Options) -> Outcome:
    """A fault of symact's own on one link must not cost the findings of all the others."""
    try:
        return _outcome(content, options)
    except Exception as error:
        if os.environ.get("SYMACT_DEBUG"):
            raise
        reason = f"symact failed on this link ({error!r}); SYMACT_DEBUG=1 shows where"
        return Outcome("unread", reason, Cause.OTHER.name, details=reason)


def _outcome(content: Link | Judgement, options: Options) -> Outcome:
    judgement = judge(content, options.timeout) if isinstance(content, Link) else content
    data: dict[str, Any] = {}
    details, repair, new_sides = [judgement.reason], "", []
    if (checked := judgement.checked) is not None and isinstance(content, Link):
        mended = _mended(checked)
        checked = replace(checked, _repair=lambda: mended)
        data = checked.to_dict(options.steps)
        data["read_as"] = data["claim"]
        details += [] if checked else [f"read as: {checked.headline()}"]
        is_plain = checked and (judgement.needs or judgement.reason) and not options.steps
        details += [] if is_plain else [checked.details(options.steps)]
        if mended is not None:
            repair, new_sides = latex(mended), _new_sides(content, checked._statement, mended)
    if (example := judgement.counterexample) is not None:
        data["counterexample"] = example.to_dict()
        details += ["counterexample:", indent(str(example), "  ")]
    if judgement.value:
        repair, new_sides = f"= {judgement.value}", ["", judgement.value]
    data |= {"needs": list(map(text, judgement.needs))} if judgement.needs else {}
    return Outcome(
        judgement.verdict,
        judgement.reason,
        judgement.cause.name if judgement.cause else "",
        ", ".join(map(pretty, judgement.needs)),
        judgement.is_stated,
        "\n".join(filter(None, details)),
        repair,
        new_sides,
        data,
    )


def _mended(verdict: Verdict) -> Claim | None:
    if verdict.counterexample is None:
        return None
    claim = verdict._statement
    return repaired(claim, verdict.counterexample, partial(_mends, claim), REPAIR_SECONDS)


def _mends(claim: Claim, candidate: Claim) -> bool:
    """A misprinted equation is meant as an equation, and the assumptions were tried already."""
    is_weaker = claim.relations == ("==",) != candidate.relations
    added = set(candidate.given) - set(claim.given)
    return not (is_weaker or any(isinstance(c, FractionalAge) for c in added)) and bool(
        check(candidate)
    )


def _new_sides(link: Link, claim: Claim, mended: Claim) -> list[str]:
    """The sides that change, if the repair is no more than that and reads back as it is meant."""
    is_as_typed = as_meant(link.claim).sides == link.claim.sides and not link.is_defined
    if not is_as_typed or (mended.relations, mended.given) != (claim.relations, claim.given):
        return []
    pairs = zip(claim.sides, mended.sides, strict=True)
    found = [latex(new) if new != old else "" for old, new in pairs]
    with suppress(SymactError):
        if all(
            not typed or read_latex(typed) == new
            for typed, new in zip(found, mended.sides, strict=True)
        ):
            return found
    return []
