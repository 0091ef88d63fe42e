"""Derivations, claims and computed numbers as displays."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from numbers import Real
from typing import Any

from sympy import Basic, Derivative, Expr, Subs
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.algebra.rules import Premise
from symact.basis.basis import Basis
from symact.deriving.derivation import Derivation
from symact.deriving.deriver import derivation_of
from symact.deriving.lemmas.own import OwnLemmas
from symact.deriving.premises import Assumption
from symact.errors import SymactError
from symact.limits import LINK_SECONDS
from symact.notation.claims import Claim
from symact.notation.conditions import FractionalAge, Law, select_period, whole
from symact.notation.quantity import Quantity
from symact.notation.substitution import labelled
from symact.numeric.evaluation import Setting, evaluate, read, read_point
from symact.proof.steps import Step
from symact.proof.verdict import Verdict
from symact.publish.blocks import Display, Filled, Piece, Prose, Reference, Row
from symact.publish.prose import prose

_ASSUMPTIONS = {
    "udd": "deaths are uniform within each year of age",
    "constant_force": "the force of mortality is constant within each year of age",
    "balducci": "Balducci's assumption holds",
    "king_karup": "survivors follow King and Karup's cubic",
}


_IN_NOTES = dict.fromkeys(
    [Premise.MARKOV.value, Premise.INTENSITIES.value], "the process is Markov"
)


def significant(value: float, digits: int) -> str:
    """Never fewer than all the digits before the point."""
    if not value:
        return "0"
    places = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    if places > digits + 5 or abs(value) >= 1e15:
        return f"{value:.{digits - 1}e}"
    shown = f"{value:.{places}f}"
    return shown.rstrip("0").rstrip(".") if places and float(shown) == value else shown


def chain(claim: Claim) -> Display:
    links = enumerate(claim.links())
    return Display(tuple(Row(None if n else left, sign, right) for n, (left, sign, right) in links))


def derived(derivation: Derivation) -> tuple[Piece, ...]:
    """A display of its links, or one for each case."""
    cited = dict(derivation._cited)
    reasons = [prose(link.reason, derivation._functions) for link in derivation._links]
    for place, result in cited.items():
        otherwise = derivation._links[place].reason.removeprefix("by ")
        reasons[place] = ("by ", Reference(f"~{id(result)}", otherwise))
    return tuple(_by_cases(zip(derivation._links, reasons, strict=True)))


def proof_of(derivation: Derivation) -> tuple[Piece, ...]:
    """A single link would only repeat the statement, so its reason is the proof."""
    pieces = derived(derivation)
    if len(derivation._links) > 1 or not isinstance(display := pieces[0], Display):
        return pieces
    first, *rest = display.rows[0].reason or ("",)
    opening = first[:1].upper() + first[1:] if isinstance(first, str) else first
    return ((opening, *rest, "."),) if display.rows[0].reason else ()


def automatic(verdict: Verdict, earlier: Iterable[Derivation] = ()) -> tuple[Piece, ...]:
    """The chain that the search finds, which may cite earlier results; or the prover's trace."""
    own = OwnLemmas()
    for result in earlier:
        own.add(result)
    if (found := derivation_of(verdict, own, seconds=LINK_SECONDS)) is None:
        return tuple(_by_cases((step, (step.reason,)) for step in verdict.with_chain(None).steps))
    more = [(premise,) for premise in found.premises if premise not in verdict.premises]
    return (*proof_of(found), *([("This assumes that ", *_listed(more), ".")] if more else []))


def _by_cases(steps: Iterable[tuple[Step, Prose]]) -> Iterator[Piece]:
    for case, of_case in groupby(steps, key=lambda pair: pair[0].case):
        yield from [("Case ", *_listed([(c,) for c in case]), ":")] if case else []
        for in_words, run in groupby(of_case, key=lambda pair: pair[0].lhs is None):
            if in_words:
                yield from (reason for _, reason in run)
            else:
                yield Display(tuple(Row(s.shown[0], s.relation, s.shown[1], why) for s, why in run))


def _listed(items: list[Prose]) -> Prose:
    found: Prose = ()
    for place, item in enumerate(items):
        found += (*(() if not place else (" and " if place == len(items) - 1 else ", ",)), *item)
    return found


def provisos(
    conditions: tuple[Basic, ...], premises: tuple[str, ...], assumed: tuple[Assumption, ...] = ()
) -> tuple[Prose, ...]:
    """The sentence under a result that says where it holds."""
    items = _conditions(conditions, premises, assumed)
    return (("provided that ", *_listed(items), "."),) if items else ()


def side_by_side(displays: list[tuple[Display, Prose]]) -> Display:
    """Several claims in one display, each with its proviso where a reason would stand."""
    rows: list[Row] = []
    for display, proviso in displays:
        *first, last = display.rows
        rows += [*first, replace(last, reason=proviso[1:-1] or last.reason)]
    return Display(tuple(rows))


def _conditions(
    conditions: tuple[Basic, ...], premises: tuple[str, ...], assumed: tuple[Assumption, ...]
) -> list[Prose]:
    items: list[Prose] = []
    for condition in conditions:
        if isinstance(condition, FractionalAge):
            items.append((_ASSUMPTIONS.get(condition.name, condition.name),))
        elif isinstance(condition, select_period):
            items.append(("the select period is ", condition.select_period))
        elif not isinstance(condition, whole):
            items.append(
                ("mortality follows ", condition) if isinstance(condition, Law) else (condition,)
            )
    if wholes := [condition.args for condition in conditions if isinstance(condition, whole)]:
        items.append((*_listed(wholes), " are whole" if len(wholes) > 1 else " is whole"))
    items += map(_assumed, assumed)
    shortened = (_IN_NOTES.get(premise, premise) for premise in premises)
    items += [(premise,) for premise in dict.fromkeys(shortened)]
    return items


def _assumed(premise: Assumption) -> Prose:
    found: Prose = (Claim((premise.left, premise.right), (premise.relation,)),)
    found += (" for all ", *_listed([(v,) for v in premise.general])) if premise.general else ()
    scope = _listed(_conditions(premise.conditions, (), ()))
    return (*found, " (where ", *scope, ")") if scope else found


def computed(
    claim: Claim, conditions: tuple[Basic, ...], basis: Basis | None, at: Any, digits: int
) -> Display:
    """A chain of equal formulas, then the last with numbers in it, then its value."""
    point = read_point(at or {})
    _require(conditions, basis, point)
    values = [evaluate(side, basis, at=point) for side in claim.sides]
    if set(claim.relations) - {"=="} or not all(
        math.isclose(v, values[0], rel_tol=1e-9, abs_tol=1e-12) for v in values
    ):
        raise SymactError(f"the sides are not equal on this basis: they come to {values}")
    sides = tuple(labelled(side, point) for side in claim.sides)
    rows = list(chain(Claim(sides, claim.relations)).rows)
    parts = list(_parts_with_values(sides[-1]))
    working: list[Filled | str] = [significant(values[0], digits)]
    if parts and parts != [sides[-1]]:
        numbers = {part: significant(evaluate(part, basis, at=point), digits) for part in parts}
        working.insert(0, Filled(sides[-1], numbers))
    for right in working:
        rows.append(Row(None if rows else sides[0], "==", right))
    return Display(tuple(rows))


def _require(conditions: tuple[Basic, ...], basis: Basis | None, point: dict[Any, Expr]) -> None:
    """A result may be used on numbers only inside its conditions."""
    setting = Setting(basis or Basis(), point)
    for condition in conditions:
        variables = condition.free_symbols <= set(setting.point)
        if (
            variables
            and not isinstance(condition, Law | FractionalAge)
            and not setting.rough(condition, 30)
        ):
            raise SymactError(f"these numbers break the condition {condition}")


def _parts_with_values(expr: Basic) -> Iterator[Basic]:
    if isinstance(expr, Quantity | ExprWithLimits | Derivative | Subs) or expr.is_symbol:
        yield expr
    else:
        yield from (part for argument in expr.args for part in _parts_with_values(argument))


def stated(name: Any, value: Any, digits: int) -> Display:
    """A number that the chapter's own code has computed."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise SymactError(f"the value of {name} must be a number, not {value!r}")
    return Display((Row(read(name), "==", significant(float(value), digits)),))
