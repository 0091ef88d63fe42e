"""Normal forms in the symbols that a student knows: tails as annuities, ratios as probabilities."""

import math

from sympy import Expr, Mul, Rel, S, oo

from symact.algebra.calculus.tails import in_order, separated
from symact.algebra.forms.atoms import (
    DELTA,
    Apply,
    Exp,
    Log,
    Tail,
    Variable,
    exp,
    is_survival,
    survivors,
)
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom, Polynomial
from symact.algebra.forms.readback import age_of, expression, index_for, named
from symact.algebra.ordering.axioms import is_positive_tail
from symact.algebra.ordering.signs import NOT_NEGATIVE, RELATIONS, Signs
from symact.algebra.outcomes import Stuck
from symact.algebra.scope import Scope
from symact.notation.operations import integral, summed
from symact.notation.symbols.annuities import adue
from symact.notation.symbols.interest import d_m
from symact.notation.symbols.life_table import e_complete, e_curtate
from symact.notation.symbols.statuses import joint
from symact.notation.symbols.survival import mu, p
from symact.notation.symbols.varying_annuities import Iabar, Iaimm
from symact.notation.variables import d, i

_MIRROR = {">": "<", ">=": "<=", "<": ">", "<=": ">="}


def relation(form: Form, signs: Signs) -> Expr:
    """`form` has one of `signs`, written with no minus sign."""
    form = named(i) if form == Form.of(DELTA) else form
    sides = ({m: c * s for m, c in form.top.terms.items() if c * s > 0} for s in (1, -1))
    left, right = (tidied(Form(Polynomial(side))) for side in sides)
    name = next(name for name, meaning in RELATIONS.items() if meaning == signs)
    if left.is_Number or (not right.is_Number and name in (">", ">=")):
        left, right, name = right, left, _MIRROR.get(name, name)
    return Rel(left, right, name, evaluate=False)


def readable(scope: Scope, form: Form, probabilities: bool = True) -> Expr:
    tails = sorted(atom for atom in form.within if isinstance(atom, Tail))
    form = form.subs({atom: _in_symbols(scope, atom, tails) for atom in tails})
    return tidied(_as_probabilities(scope, form, probabilities).cancelled())


def _ages(form: Form) -> list[Apply]:
    found = (atom for atom in form.within if isinstance(atom, Apply) and is_survival(atom))
    return sorted(
        found,
        key=lambda atom: (len(atom.arguments[0].top.terms), in_order(-atom.arguments[0]), atom),
    )


def _as_probabilities(scope: Scope, form: Form, wanted: bool) -> Form:
    """Survivors at later ages as probabilities from the first, where the radix then drops out."""
    forces = [atom for atom in form.within if isinstance(atom, Apply) and is_survival(atom, 1)]
    form = form.subs(
        {a: -survivors(*a.arguments) * named(mu(age_of(*a.arguments))) for a in forces}
    )
    form, changes = form.cancelled(), {}
    ages = {atom: atom.arguments[0] for atom in _ages(form)}
    for atom, age in ages.items():
        alike = (a for a in ages if a.arguments[1:] == atom.arguments[1:])
        earlier = [a for a in alike if scope.knows(age - ages[a], NOT_NEGATIVE)]
        firsts = (
            a for a in earlier if all(scope.knows(ages[b] - ages[a], NOT_NEGATIVE) for b in earlier)
        )
        first = next(firsts, atom)
        if first != atom:
            probability = p(age_of(*first.arguments), expression(age - ages[first]))
            changes[atom] = Form.of(first) * named(probability)
    found = form.subs(changes).cancelled()
    return found if wanted and not _ages(found) else form


def _in_symbols(scope: Scope, atom: Tail, tails: list[Tail]) -> Form:
    if atom.at is None:
        return ZERO
    family = [other for other in tails if other.family == atom.family]
    logarithmic = any(isinstance(factor, Log) for factor in atom.kernel.atoms)
    converges = (scope.ledger.reaches_infinity and not logarithmic) or is_positive_tail(
        scope.facts, atom
    )
    if converges or _is_contingent(atom):
        return _as_annuities(scope, atom, atom.at)
    starts = [other.at for other in family if other.at is not None]
    return _from_first(scope, atom, atom.at, starts)


def _is_contingent(atom: Tail) -> bool:
    """Deaths of one life times survivors of others, without growth."""
    factors = [factor for factor in atom.kernel.atoms if not isinstance(factor, Exp)]
    forces = [factor for factor in factors if is_survival(factor, 1)]
    exponents = next(iter(atom.kernel.top.terms))
    falling = all((e < 0) == isinstance(factor, Exp) for factor, e in exponents)
    return len(forces) == 1 and falling and all(is_survival(factor, None) for factor in factors)


def _as_annuities(scope: Scope, atom: Tail, at: Form) -> Form:
    index = index_for(atom)
    inside, place = scope.with_index(bool(atom.step), index)
    k = Form.of(place)
    inside, parts = inside.assuming(k, NOT_NEGATIVE), []
    for (kernel, rate), powers in separated(atom.term(at + k * (atom.step or 1)), place).items():
        factors = next(iter(kernel.top.terms))
        lives = [(a, e) for a, e in factors if isinstance(a, Apply) and is_survival(a, None)]
        starts = [(a.arguments[0].subs({place: ZERO}), *a.arguments[1:]) for a, _ in lives]
        starts = [age for age, (_, e) in zip(starts, lives, strict=True) for _ in range(int(e))]
        ages = [age_of(*age) for age in starts]
        start = math.prod((survivors(*age) for age in starts), start=ONE)
        plain = ages and not kernel.bottom and all(is_survival(a) and e > 0 for a, e in factors)
        for power, coefficient in powers.items():
            symbol = _annuity(ages, atom.step, rate, power) if plain else None
            if symbol is None:
                term = readable(inside, kernel / start * exp(rate * k) * k**power)
                symbol = named((summed if atom.step else integral)(term, index, S.Zero, oo))
            parts.append(coefficient * start * symbol)
    return Form.total(parts)


def _from_first(scope: Scope, atom: Tail, at: Form, starts: list[Form]) -> Form:
    """A series that need not converge, counted from the first start of its kind."""
    firsts = (a for a in starts if all(scope.knows(b - a, NOT_NEGATIVE) for b in starts))
    first = next(firsts, None)
    if first is None or len(starts) < 2 or atom.step not in (ZERO, ONE):
        raise Stuck("a series that has no short name")
    if first == at:
        return ZERO
    if atom.step and not scope.facts.is_whole(at - first):
        raise Stuck("a series that has no short name")
    index = index_for(atom, first)
    term, end = expression(atom.term(first + named(index))), expression(at - first - atom.step)
    return -named((summed if atom.step else integral)(term, index, S.Zero, end))


def _annuity(ages: list[Expr], step: Form, rate: Form, power: int) -> Form | None:
    status = ages[0] if len(ages) == 1 else joint(*sorted(ages, key=str))
    force = (-rate / (step or 1)).cancelled()
    m = expression(ONE / step) if step else oo
    if not force and not power and m in (1, oo):
        return named(e_complete(status)) if m is oo else 1 + named(e_curtate(status))
    moment = (force / Form.of(DELTA)).cancelled().number
    basis = {"moment": moment} if moment and moment > 0 else {"rate": tidied(exp(force) - 1)}
    if not power:
        return named(adue(status, m=m, **basis)) / (step or 1)
    if power == 1 and m in (1, oo):
        return named((Iabar if m is oo else Iaimm)(status, **basis))
    return None


def tidied(form: Form) -> Expr:
    """Terms gathered by their symbols, with d for 1 - v."""
    top, brackets = Form(form.top), []
    for factor, count in form.bottom.items():
        gathered = _gathered(Form(factor))
        outside = gathered if len(gathered.top.terms) == 1 else _common_part(gathered)
        top /= outside**count
        brackets.append(expression(gathered / outside) ** -count)
    return Mul(expression(_gathered(top)), *brackets)


def _is_interest(atom: Atom) -> bool:
    constant = isinstance(atom, Exp) and atom.within <= {atom, DELTA}
    return constant or _frequency(atom) is not None


def _frequency(atom: Atom) -> Form | None:
    """The m of exp(delta/m)."""
    if not isinstance(atom, Exp) or DELTA not in atom.argument.atoms:
        return None
    m = (Form.of(DELTA) / atom.argument).cancelled()
    simple = len(m.atoms) == 1 and m == Form.of(next(iter(m.atoms)))
    return m if simple and isinstance(next(iter(m.atoms)), Variable) else None


def _gathered(form: Form) -> Form:
    groups = form.collected(lambda atom: not _is_interest(atom)).items()
    return Form.total(Form.term(monomial) * _with_discounts(part) for monomial, part in groups)


def _common_part(form: Form) -> Form:
    """Dividing by this leaves powers of v, none of 1 + i, and a simplest term above 0."""
    common = Form.term(form.top.factored[1])
    rest = form / common
    growths = sorted(atom for atom in rest.atoms if isinstance(atom, Exp) and DELTA in atom.within)
    highest = ((a, max(dict(m).get(a, 0) for m in rest.top.terms)) for a in growths)
    common *= Form.term(tuple(item for item in highest if item[1]))
    terms = (form / common).top.terms
    return common if terms[min(terms, key=len)] > 0 else -common


def _with_discounts(form: Form) -> Form:
    outside = ONE
    for atom in sorted(form.atoms):
        m, growth = _frequency(atom), Form.of(atom)
        rate = named(d) if m is None else named(d_m(expression(m))) / m
        while (quotient := form.top.quotient((growth - 1).top)) is not None:
            form, outside = Form(quotient), outside * growth * rate
    return form * outside
