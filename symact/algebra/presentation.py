"""Normal forms in the symbols that a student knows: tails as annuities, ratios as chances."""

from sympy import Expr, Rel, S, oo

from symact.algebra.atoms import DELTA, Apply, Exp, Log, Tail, Variable, exp, is_survival, survivors
from symact.algebra.axioms import twin
from symact.algebra.form import ONE, ZERO, Form
from symact.algebra.polynomial import Atom, Polynomial
from symact.algebra.readback import expression, index_for, named
from symact.algebra.scope import Scope
from symact.algebra.signs import NOT_NEGATIVE, NOT_POSITIVE, RELATIONS, Signs
from symact.algebra.tails import in_order, separated
from symact.notation.annuities import adue
from symact.notation.interest import d_m
from symact.notation.life_table import e_complete, e_curtate
from symact.notation.operations import integral, summed
from symact.notation.statuses import joint
from symact.notation.survival import mu, p
from symact.notation.variables import d
from symact.notation.varying_annuities import Iabar, Iaimm

_MIRROR = {">": "<", ">=": "<=", "<": ">", "<=": ">="}


def relation(form: Form, signs: Signs) -> Expr:
    """`form` has one of `signs`, written with no minus sign."""
    if any(isinstance(atom, Log) for atom in form.atoms):
        form = Form(twin(form.top) or form.top)
    sides = ({m: c * s for m, c in form.top.terms.items() if c * s > 0} for s in (1, -1))
    left, right = (_tidy(Form(Polynomial(side))) for side in sides)
    name = next(name for name, meaning in RELATIONS.items() if meaning == signs)
    if left.is_Number or (not right.is_Number and name in (">", ">=")):
        left, right, name = right, left, _MIRROR.get(name, name)
    return Rel(left, right, name, evaluate=False)


def readable(scope: Scope, form: Form, chances: bool = True) -> Expr:
    form = form.subs({a: _as_annuities(scope, a) for a in form.within if isinstance(a, Tail)})
    return _tidy(_as_chances(scope, form, chances).cancelled())


def _ages(form: Form) -> list[Apply]:
    found = (atom for atom in form.within if isinstance(atom, Apply) and is_survival(atom))
    return sorted(
        found,
        key=lambda atom: (len(atom.arguments[0].top.terms), in_order(-atom.arguments[0]), atom),
    )


def _as_chances(scope: Scope, form: Form, wanted: bool) -> Form:
    """Survivors at later ages as chances from the first, where the radix then drops out."""
    slopes = [atom for atom in form.within if isinstance(atom, Apply) and is_survival(atom, 1)]
    form = form.subs(
        {a: -survivors(*a.arguments) * named(mu(expression(*a.arguments))) for a in slopes}
    )
    form, changes = form.cancelled(), {}
    ages = {atom: atom.arguments[0] for atom in _ages(form)}
    for atom, age in ages.items():
        earlier = [a for a, start in ages.items() if scope.knows(age - start, NOT_NEGATIVE)]
        firsts = (
            a for a in earlier if all(scope.knows(ages[b] - ages[a], NOT_NEGATIVE) for b in earlier)
        )
        first = next(firsts, atom)
        if first != atom:
            chance = p(expression(ages[first]), expression(age - ages[first]))
            changes[atom] = Form.of(first) * named(chance)
    found = form.subs(changes).cancelled()
    return found if wanted and not _ages(found) else form


def _as_annuities(scope: Scope, atom: Tail) -> Form:
    if atom.at is None:
        return ZERO
    index = index_for(atom)
    place = next(iter(named(index).atoms))
    body = atom.term(atom.at + Form.of(place) * (atom.step or 1))
    parts = []
    for (kernel, rate), powers in separated(body, place).items():
        lives = [(a, e) for a, e in next(iter(kernel.top.terms)) if is_survival(a, None)]
        if not scope.ledger.reaches_infinity and not (lives and scope.knows(rate, NOT_POSITIVE)):
            if atom.step in (ZERO, ONE) and (not atom.step or scope.facts.is_whole(atom.at)):
                return _from_zero(scope, atom)
        ages = [a.arguments[0].subs({place: ZERO}) for a, e in lives for _ in range(int(e))]  # type: ignore[attr-defined]
        start = ONE
        for age in ages:
            start *= survivors(age)
        plain = kernel == Form.term(tuple(lives)) and all(
            is_survival(a) and e > 0 for a, e in lives
        )
        for power, coefficient in powers.items():
            symbol = _annuity(ages, atom.step, rate, power) if plain and ages else None
            if symbol is None:
                term = readable(
                    scope.assuming(Form.of(place), NOT_NEGATIVE),
                    kernel / start * exp(rate * Form.of(place)),
                )
                symbol = named(
                    (summed if atom.step else integral)(term * index**power, index, S.Zero, oo)
                )
            parts.append(coefficient * start * symbol)
    return Form.total(parts)


def _from_zero(scope: Scope, atom: Tail) -> Form:
    """A series that need not converge, as the sum of what comes before."""
    assert atom.at is not None
    index, end = index_for(atom), expression(atom.at)
    term = expression(atom.term(named(index)))
    if not atom.at:
        return ZERO
    found = (
        summed(term, index, S.Zero, end - 1) if atom.step else integral(term, index, S.Zero, end)
    )
    return -named(found)


def _annuity(ages: list[Form], step: Form, rate: Form, power: int) -> Form | None:
    status = (
        expression(ages[0]) if len(ages) == 1 else joint(*sorted(map(expression, ages), key=str))
    )
    force = (-rate / (step or 1)).cancelled()
    m = expression(ONE / step) if step else oo
    if not force and not power and m in (1, oo):
        return named(e_complete(status)) if m is oo else 1 + named(e_curtate(status))
    moment = (force / Form.of(DELTA)).cancelled().number
    basis = {"moment": moment} if moment and moment > 0 else {"rate": _tidy(exp(force) - 1)}
    if not power:
        return named(adue(status, m=m, **basis)) / (step or 1)
    if power == 1 and m in (1, oo):
        return named((Iabar if m is oo else Iaimm)(status, **basis))
    return None


def _tidy(form: Form) -> Expr:
    """Terms gathered by their symbols, with d for 1 - v."""
    below = ONE
    for factor, count in form.bottom.items():
        below *= _gathered(Form(factor), as_factor=True) ** -count
    return expression(_gathered(Form(form.top), as_factor=False) * below)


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


def _gathered(form: Form, as_factor: bool) -> Form:
    groups = form.collected(lambda atom: not _is_interest(atom))
    total = Form.total(
        Form.term(monomial) * _with_discounts(part) for monomial, part in groups.items()
    )
    if not as_factor or len(total.top.terms) == 1:
        return total
    _, monomial, _ = total.top.factored
    highest = _highest_growth(total / Form.term(monomial))
    return Form.term(monomial) * highest * named(expression(total / Form.term(monomial) / highest))


def _highest_growth(form: Form) -> Form:
    """Dividing by this leaves powers of v, and none of 1 + i."""
    growths = sorted(atom for atom in form.atoms if isinstance(atom, Exp) and DELTA in atom.within)
    top = ((a, max(dict(m).get(a, 0) for m in form.top.terms)) for a in growths)
    return Form.term(tuple(item for item in top if item[1]))


def _with_discounts(form: Form) -> Form:
    outside = ONE
    for atom in sorted(form.atoms):
        m, growth = _frequency(atom), Form.of(atom)
        rate = named(d) if m is None else named(d_m(expression(m))) / m
        while (quotient := form.top.quotient((growth - 1).top)) is not None:
            form, outside = Form(quotient), outside * growth * rate
    return form * outside
