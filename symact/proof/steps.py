"""The steps of a proof, and the prover's own trace: its rules, retold in actuarial symbols."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import sympy
from sympy import Basic, Expr, S, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.algebra.calculus.linking import NEAR, all_linked
from symact.algebra.calculus.ranges import Range, within
from symact.algebra.cases import Case
from symact.algebra.forms.atoms import Tail, is_survival, with_roots_reduced
from symact.algebra.forms.form import ZERO, Form
from symact.algebra.forms.presentation import readable, relation
from symact.algebra.forms.readback import expression
from symact.algebra.ordering.axioms import is_positive_tail
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.reduction import Reducer
from symact.algebra.rules import Rule
from symact.algebra.scope import Periodic, Split
from symact.basis.schedule import Scheduled
from symact.errors import SymactError
from symact.notation.claims import Claim
from symact.notation.conditions import Law, select_period
from symact.notation.operations import bound, outermost
from symact.notation.quantity import Quantity
from symact.notation.symbols.life_table import dx
from symact.notation.symbols.survival import density, lx, lx_prime, mu, p, q
from symact.notation.variables import s, x
from symact.proof.prover import Link, Proof, Settled
from symact.syntax.console import legible
from symact.syntax.parser import parse_any
from symact.syntax.unicode import pretty

_LONGEST = 30  # terms in a value that is still worth showing
OPEN_QUESTION = (Split, Periodic, Stuck, Undefined)
_BASIC = (lx, lx_prime, p, q, mu, density)
_OF_STATES = {
    Rule.FACTOR: "By Chapman–Kolmogorov the transition matrix is a product, P(s, t) = Ψ(s)Φ(t). "
    "With Q the matrix of intensities, Φ(t + h) = Φ(t)P(t, t + h) gives Φ′ = ΦQ and Ψ′ = −QΨ. "
    "The rows of Q add up to 0, so those of Φ and Ψ stay at 1.",
    Rule.PROBABILITIES: "Transition probabilities are at least 0, and add up to 1 over the states.",
    Rule.LEIBNIZ: "The derivative of each reserve is found from its integral, by the product rule.",
    Rule.ORIGIN: "Ψ(t)Φ(t) = P(t, t) is the unit matrix.",
    Rule.SOLVE_FORWARD: "The forward equations are solved state by state, by integrating factors.",
}
_OF_SIGNS = {
    Rule.TANGENT: "As for Jensen's inequality, put for the exponential its tangent at any point.",
    Rule.COMPARISON: "Written as one sum or integral, the difference has its sign term by term.",
    Rule.INDUCTION_IN_AGE: "The difference has its sign for an empty range, and keeps it as the "
    "range grows.",
    Rule.TREND: "The law orders the forces of mortality, and so the probabilities of survival.",
    Rule.FORWARD: "The difference has its sign at the start, and by the forward equations it "
    "cannot cross 0.",
    Rule.LIFETIMES: "The difference is an expected value over the ages at death, and has its "
    "sign for each of them, by the signs of its derivatives.",
    Rule.MONOTONE: "The difference has its sign at a bound, and its derivatives keep it so.",
}
_CHOICES = (sympy.Min, sympy.Max, sympy.floor, sympy.ceiling)


@dataclass(frozen=True)
class Step:
    """One line of a proof: `lhs relation rhs` by `reason`, wherever the relations in `case` hold.

    `uses` are the instances of lemmas and definitions that it applies, as claims in the text
    language. A line of words alone has neither `lhs` nor `rhs`.

    >>> from symact import check
    >>> step = check("P(whole_life(x)) == d*A(x)/(1 - A(x))").steps[1]
    >>> print(step)
    A_x/ä_x = d A_x/(1 − A_x)    [insurance and annuity]
    >>> step.uses
    ('A(x) == 1 - d*adue(x)',)
    """

    reason: str
    lhs: Expr | None = None
    rhs: Expr | None = None
    case: tuple[Basic, ...] = ()
    relation: str = "=="
    uses: tuple[str, ...] = ()
    # In a chain, the sides as a person writes them; no left side if it ends the line before.
    written: tuple[Expr | None, Expr] | None = field(default=None, compare=False, repr=False)

    @property
    def shown(self) -> tuple[Expr | None, Expr]:
        return self.written or (self.lhs, self.rhs)

    @legible
    def __str__(self) -> str:
        if self.lhs is None:
            return "".join(with_formulas(self.reason, str, pretty))
        left, right = self.shown
        claim = Claim((self.lhs if left is None else left, right), (self.relation,))
        return f"{pretty(claim)}    [{''.join(with_formulas(self.reason, str, pretty))}]"


def with_formulas(
    reason: str, words: Callable[[str], str], formula: Callable[[Any], str]
) -> Iterator[str]:
    """The parts of a reason, in which formulas stand between backticks."""
    for place, part in enumerate(re.split("`([^`]+)`", reason)):
        try:
            yield formula(parse_any(part)) if place % 2 else words(part.replace("`", ""))
        except SymactError:
            yield words(part)


def assumptions(case: Case) -> tuple[Basic, ...]:
    return tuple(relation(form, signs) for form, signs in case.assumptions())


def steps_of(link: Link, proof: Proof) -> Iterator[Step]:
    for case, outcome in proof:
        heading = assumptions(case)
        if isinstance(outcome, Undefined):
            yield Step(f"Nothing is claimed here: {outcome}.", case=heading)
        else:
            yield from (replace(step, case=heading) for step in _lines(link, outcome))


@dataclass
class _Line:
    """A definition, or with `form` a value that is still to be put into symbols."""

    lhs: Expr
    reduce: Reducer
    rhs: Expr | None = None
    form: Form = ZERO
    rules: list[str] = field(default_factory=list)


def _lines(link: Link, settled: Settled) -> Iterator[Step]:
    reduce, lines = settled.reducer, dict[tuple[Expr, bool], _Line]()
    yield from map(Step, _mortality(reduce))
    yield from (
        Step(words) for rule, words in _OF_STATES.items() if rule in reduce.scope.ledger.rules
    )
    for side in (link.left, link.right):
        _explain(side, reduce, lines, written=True)
    for side, name in ((link.left, "the left side"), (link.right, "the right side")):
        known = lines.pop((side, False), None)
        own = [Rule.DIFFERENTIATE.value] if side.has(sympy.Derivative) else []
        rules = known.rules if known else own
        lines[side, False] = _Line(side, reduce, None, reduce(side), [name, *rules])
    forms = [line.form for line in lines.values()]
    forms = all_linked(reduce.scope, [*forms, *earlier_starts(forms)], NEAR, down=True)
    probabilities = any(isinstance(atom, Tail) for form in forms for atom in form.within)
    recalled: set[str] = set()
    for line, form in zip(lines.values(), forms, strict=False):
        value = line.rhs if line.rhs is not None else _shown(line.reduce, form, probabilities)
        if value is None or value == line.lhs:
            continue
        if Rule.PEEL.value in line.rules or (form != line.form and line.rules):
            yield from _recursions(reduce, form, recalled)
            line.rules.append(Rule.PEEL.value)
        yield Step(
            "; ".join(dict.fromkeys(line.rules)) or "put in the values above", line.lhs, value
        )
    yield Step(_conclusion(link, settled))


def _mortality(reduce: Reducer) -> Iterator[str]:
    law, fractional = reduce.mortality.law, reduce.mortality.fractional
    if isinstance(law, select_period):
        yield f"From {pretty(law.select_period)} years after selection, survival is ultimate."
    elif law is not None and (law.is_yearly or law.select_period != 0):
        yield f"Survival is that of {'the table' if not law.args else pretty(law)}."
    elif law is not None:
        limit = "" if law.limiting_age is oo else f" below the age {pretty(law.limiting_age)}"
        probability = Claim((p(0, x), law.survival(x)), ("==",))
        stated = pretty(probability) if not isinstance(law, Scheduled) else _in_proportion(law)
        yield f"Under {pretty(law)}, {stated}{limit}."
    if fractional is not None:
        within = fractional.within(p(x), s, dx(x - 1) / lx(x), q(x, defer=1))
        probability = Claim((p(x, s), within), ("==",))
        yield f"Under {fractional.name}, {pretty(probability)} for a whole age x and 0 ≤ s < 1."


def _in_proportion(law: Law) -> str:
    return f"{pretty(lx(x))} is in proportion to {pretty(law.survival(x))}"


def earlier_starts(forms: list[Form]) -> Iterator[Form]:
    """Tails read best from the ages that the formulas name: x + n, and not x + n + 1."""
    atoms = {atom for form in forms for atom in form.within}
    for atom in atoms:
        if isinstance(atom, Tail) and atom.step and atom.at is not None and not atom.kernel.bottom:
            with suppress(Stuck):
                lives = set(filter(is_survival, atom.term(atom.at - atom.step).atoms))
                yield from (
                    [Form.of(atom.moved(atom.at - atom.step))] if lives and lives <= atoms else []
                )


def _recursions(reduce: Reducer, form: Form, recalled: set[str]) -> Iterator[Step]:
    """What splitting off a term does to each annuity in `form`, the first time that it is met."""
    for atom in sorted(atom for atom in form.atoms if isinstance(atom, Tail)):
        if (
            atom.family in recalled
            or not atom.step
            or atom.at is None
            or atom.dummy in atom.kernel.atoms
        ):
            continue
        if is_positive_tail(reduce.scope.facts, atom):
            recalled.add(atom.family)
            first, rest = atom.term(atom.at), Form.of(atom.moved(atom.at + atom.step))
            sides = (Form.of(atom) / first * atom.step, (1 + rest / first) * atom.step)
            left, right = (_shown(reduce, side, probabilities=True) for side in sides)
            if left is not None and right is not None:
                yield Step("split off the first term", left, right)


def _shown(reduce: Reducer, form: Form, probabilities: bool) -> Expr | None:
    with suppress(*OPEN_QUESTION):
        form = with_roots_reduced(form).cancelled()
        if len(form.top.terms) <= 4 * _LONGEST:
            value = readable(reduce.scope, form, probabilities)
            return (
                value
                if sum(len(part.args) for part in value.atoms(sympy.Add)) <= _LONGEST
                else None
            )
    return None


def _conclusion(link: Link, settled: Settled) -> str:
    if (induction := settled.induction) is not None:
        name, base = (pretty(expression(Form.of(f))) for f in (induction.variable, induction.base))
        if induction.whole:
            step = f"and where they agree at {name} they agree at the next {name}"
            return f"By {Rule.INDUCTION.value}: the sides agree at {name} = {base}, {step}."
        step = f"and their derivatives in {name} agree wherever they do"
        return f"By {Rule.EQUAL_DERIVATIVES.value}: the sides agree at {name} = {base}, {step}."
    if link.relation == "==":
        return "Over a common denominator, the difference of the sides is 0."
    used = [
        words for rule, words in _OF_SIGNS.items() if rule in settled.reducer.scope.ledger.rules
    ]
    return (
        " ".join(used)
        or "The conditions, and the fall of survival with age, fix the sign of the difference."
    )


def _explain(
    expr: Basic, reduce: Reducer, lines: dict[tuple[Expr, bool], _Line], written: bool
) -> None:
    """Add the definition and the value of each symbol and sum in `expr`, inner ones first."""
    if isinstance(expr, Quantity):
        if (expr, True) in lines or expr.defined == expr:
            return
        if (
            isinstance(expr, _BASIC)
            and not written
            and not (isinstance(expr, q) and reduce.in_range)
        ):
            return
        definition = resolved(expr.defined, reduce)
        lines[expr, True] = _Line(expr, reduce, definition, rules=["definition"])
        _explain(definition, reduce, lines, written=written and isinstance(expr, _BASIC))
        single = lines.pop((definition, False), None)
        explicit = reduce.mortality.law or reduce.mortality.fractional
        if not isinstance(expr, _BASIC) or (explicit and written):
            _add_value(
                expr, reduce, lines, with_rules=single is not None or isinstance(expr, _BASIC)
            )
    elif isinstance(expr, ExprWithLimits):
        with suppress(*OPEN_QUESTION):
            _explain(outermost(expr)[0], inside(expr, reduce), lines, written=False)
        if not reduce.in_range:
            _add_value(expr, reduce, lines, with_rules=True)
    elif not isinstance(expr, sympy.Subs | sympy.Piecewise | sympy.Limit):
        for argument in expr.args:
            _explain(argument, reduce, lines, written)


def _add_value(
    expr: Expr, reduce: Reducer, lines: dict[tuple[Expr, bool], _Line], with_rules: bool
) -> None:
    # A reducer of its own meets every rule afresh, where the old one would only remember.
    fresh = Reducer(reduce.scope, _all_values(reduce), reduce.mortality, in_range=reduce.in_range)
    with suppress(*OPEN_QUESTION):
        form = fresh(expr)
        rules = fresh.results[expr].rules if with_rules else ()
        lines.setdefault((expr, False), _Line(expr, reduce, None, form, [r.value for r in rules]))


def _all_values(reduce: Reducer) -> dict[Basic, Form]:
    return {**(_all_values(reduce.outer) if reduce.outer else {}), **reduce.values}


def inside(expr: Expr, reduce: Reducer) -> Reducer:
    _, index, low, high = outermost(expr)
    discrete = not isinstance(expr, sympy.Integral)
    end = None if high is oo else reduce(high) + int(discrete)
    span = Range(lambda scope, place: place, reduce(low), end, discrete)
    if discrete and not reduce.scope.facts.is_whole(span.start):
        raise Stuck("an index that is not whole")
    scope, variable = within(reduce.scope, span, closed=False, shown=index)
    return reduce.inner(scope, {index: Form.of(variable)}, in_range=True)


def resolved(expr: Basic, reduce: Reducer) -> Basic:
    """A definition without the choices that the present case has settled, or its empty parts."""
    if isinstance(expr, density) and isinstance(expr.args[0], Expr):
        return p(*expr.args) * mu(expr.args[0] + expr.args[1])
    if isinstance(expr, p) and expr.args[1] == 0 and isinstance(expr.args[0], Expr):
        return S.One
    with suppress(*OPEN_QUESTION):
        if isinstance(expr, _CHOICES) and not expr.has(Quantity):
            return expression(reduce(expr))
        if isinstance(expr, sympy.Piecewise):
            return resolved(next(value for value, test in expr.args if reduce.holds(test)), reduce)
        if isinstance(expr, q | sympy.Sum | sympy.Integral) and not reduce(expr):
            return S.Zero
    if isinstance(expr, ExprWithLimits):
        body, index, low, high = outermost(expr)
        with suppress(*OPEN_QUESTION):
            body = resolved(body, inside(expr, reduce))
            return bound(type(expr), body, (index, resolved(low, reduce), resolved(high, reduce)))
    if not expr.has(*_CHOICES, sympy.Piecewise, ExprWithLimits, p, q, density):
        return expr
    if isinstance(expr, sympy.Add | sympy.Mul | sympy.Pow | Quantity):
        return expr.func(*(resolved(argument, reduce) for argument in expr.args))
    return expr
