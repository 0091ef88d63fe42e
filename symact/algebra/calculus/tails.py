"""Indefinite sums and integrals. The tail T of f has T(k) - T(k + 1) = f(k), or -T' = f."""

import math
from collections.abc import Iterator
from functools import cmp_to_key

from symact.algebra.calculus.leibniz import Differentiation
from symact.algebra.calculus.linking import linked
from symact.algebra.forms.atoms import (
    Apply,
    Exp,
    Role,
    Tail,
    Variable,
    dummy_for,
    exp,
    is_survival,
    with_roots_reduced,
)
from symact.algebra.forms.elementary import may_jump, poles
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom, Monomial
from symact.algebra.ordering.signs import NULL
from symact.algebra.outcomes import Stuck
from symact.algebra.rules import Rule
from symact.algebra.scope import Scope

_MAX_ROUNDS = 24  # of summing or integrating by parts


def tail(scope: Scope, body: Form, index: Variable, discrete: bool) -> Form:
    if not discrete and any(is_survival(a, 2) and index in a.within for a in body.within):
        raise Stuck("an integral of the derivative of the force of mortality, which may jump")
    body, found = with_roots_reduced(linked(scope, body)), []
    for _ in range(_MAX_ROUNDS):
        piece = _over_a_tail(scope, body, index, discrete)
        piece = piece or (ZERO if discrete else _over_a_derivative(scope, body, index))
        if not piece:
            break
        scope.use(Rule.SUM_BY_PARTS if discrete else Rule.BY_PARTS)
        found.append(piece)
        if discrete:
            body = linked(scope, body - (piece - piece.subs({index: Form.of(index) + 1})))
        else:
            body = linked(scope, body + Differentiation(tail)(scope, piece, index))
    for (kernel, rate), powers in separated(body, index).items():
        if kernel == ONE:
            found.append(_closed_form(scope, rate, powers, index, discrete))
        else:
            found.append(_as_atoms(scope, kernel, rate, powers, index, discrete))
    return linked(scope, Form.total(found))


def separated(body: Form, index: Atom) -> dict[tuple[Form, Form], dict[int, Form]]:
    """The terms c*k^p*exp(rate*k)*kernel(k): for each kernel and rate, the c of each p."""
    if any(index in factor.within for factor in body.bottom):
        body = body.cancelled()
    moving = {f: count for f, count in body.bottom.items() if index in f.within}
    fixed = Form(body.top, {f: count for f, count in body.bottom.items() if f not in moving})
    groups: dict[tuple[Form, Form], dict[int, Form]] = {}
    for monomial, coefficient in fixed.collected(lambda atom: index in atom.within).items():
        power, rate, kernel = 0, ZERO, []
        for atom, exponent in monomial:
            line = atom.argument.linear_in(index) if isinstance(atom, Exp) else None
            if atom == index and exponent > 0:
                power = int(exponent)
            elif line is not None:
                rate += line[0] * exponent
            else:
                kernel.append((atom, exponent))
        powers = groups.setdefault((Form(Form.term(tuple(kernel)).top, moving), rate), {})
        powers[power] = powers.get(power, ZERO) + coefficient
    return groups


def _closed_form(
    scope: Scope, rate: Form, powers: dict[int, Form], index: Variable, discrete: bool
) -> Form:
    """exp(rate*k) times a polynomial, found from its highest power down."""
    k, ratio = Form.of(index), exp(rate)
    leading = 1 - ratio if discrete else -rate
    level = scope.decide(leading, NULL)
    scope.use(Rule.INTEGRATE if not discrete else Rule.POWERS if level else Rule.GEOMETRIC)
    left, found = dict(powers), []
    for power in range(max(powers), -1, -1):
        degree = power + level
        weight = left.get(power, ZERO) / (Form.of(-degree) if level else leading)
        found.append(weight * k**degree)
        for lower in range(power) if discrete else range(max(0, degree - 1), power):
            spill = (ratio if discrete and not level else ONE) * math.comb(degree, lower)
            left[lower] = left.get(lower, ZERO) + weight * spill
    return Form.total(found) * (ONE if level else exp(rate * k))


def _precedes(a: Form, b: Form) -> int:
    """An order of arguments that no common shift disturbs."""
    difference = (a - b).top.terms
    return 0 if not difference else -1 if difference[max(difference)] > 0 else 1


in_order = cmp_to_key(_precedes)


def _anchor(kernel: Form, index: Variable) -> Form:
    """The argument by which a kernel is re-indexed: an age if there is one."""
    places: list[tuple[int, Form]] = []
    for atom in kernel.within:
        if isinstance(atom, Apply) and atom.role is not Role.OPAQUE:
            places += [(atom.role is not Role.SURVIVAL, place) for place in atom.arguments]
        elif isinstance(atom, Tail) and atom.at is not None:
            places.append((2, atom.at))
    for pole in poles(kernel, index):
        coefficient = (pole.linear_in(index) or [ZERO])[0].number
        places += [(3, pole / coefficient)] if coefficient else []
    lines = [(rank, place) for rank, place in places if (place.linear_in(index) or [ZERO])[0]]
    first = min(lines, key=lambda pair: (pair[0], in_order(pair[1])), default=None)
    return Form.of(index) if first is None else first[1]


def _as_atoms(
    scope: Scope, kernel: Form, rate: Form, powers: dict[int, Form], index: Variable, discrete: bool
) -> Form:
    anchor = _anchor(kernel, index)
    coefficient, intercept = anchor.linear_in(index) or (ONE, ZERO)
    if not (direction := scope.sign(coefficient)):
        raise Stuck("an argument that does not move with its index")
    k = Form.of(index)
    body = kernel * exp(rate * k) * Form.total(c * k**power for power, c in powers.items())
    dummy = dummy_for(kernel, anchor, rate)
    body = body.subs({index: (Form.of(dummy) - intercept) / coefficient})
    step = coefficient * direction if discrete else ZERO
    at = anchor + step if direction < 0 else anchor
    scope.use(Rule.TAILS)
    atoms = (
        factor
        * Form.of(Tail(part * exp(growth * Form.of(dummy)) * Form.of(dummy) ** p, dummy, step, at))
        for (part, growth), by_power in separated(body, dummy).items()
        for p, factor in by_power.items()
    )
    return Form.total(atoms) * (Form.of(direction) if discrete else ONE / coefficient)


def _over_a_tail(scope: Scope, body: Form, index: Variable, discrete: bool) -> Form:
    """W*M, where M is a product of tails in `body` and its coefficient has the plain tail W."""

    def moves(atom: Atom) -> bool:
        return isinstance(atom, Tail) and index in atom.within

    if any(moves(atom) for factor in body.bottom for atom in factor.within):
        return ZERO
    groups = body.collected(moves)
    for monomial in sorted(groups, key=lambda m: (-sum(e * a.height for a, e in m), m)):
        if monomial and all(e > 0 and _has_simple_fall(a, index, discrete) for a, e in monomial):
            if any(map(moves, groups[monomial].within)):
                continue
            weight = tail(scope, groups[monomial], index, discrete)
            if not any(map(moves, weight.within)):
                return weight * Form.term(monomial)
    return ZERO


def _has_simple_fall(atom: Atom, index: Variable, discrete: bool) -> bool:
    if not isinstance(atom, Tail) or atom.at is None or bool(atom.step) != discrete:
        return False
    line = atom.at.linear_in(index)
    if line is None or index in atom.kernel.within | atom.step.within:
        return False
    return not discrete or (line[0] / atom.step).cancelled().number in (-2, -1, 1, 2)


def _over_a_derivative(scope: Scope, body: Form, index: Variable) -> Form:
    """What integration by parts takes out, to remove the derivative of each first function."""
    if any(index in factor.within for factor in body.bottom):
        return ZERO
    groups = body.collected(lambda atom: index in atom.within).items()
    return Form.total(c * piece for m, c in groups for piece in _antiderivative(scope, m, index))


def _is_of_one(atom: Apply) -> bool:
    """An age at selection never moves with an index."""
    return len(atom.arguments) == 1 or atom.role is Role.SURVIVAL


def _antiderivative(scope: Scope, monomial: Monomial, index: Variable) -> Iterator[Form]:
    functions = [a for a, _ in monomial if isinstance(a, Apply) and _is_of_one(a)]
    if not any(atom.orders[0] for atom in functions):
        return
    first = min(
        functions,
        key=lambda a: (
            a.role is Role.SURVIVAL,
            a.name,
            [f.key for f in a.arguments[1:]],
            in_order(a.arguments[0]),
            -a.orders[0],
        ),
    )
    exponents, line = dict(monomial), first.arguments[0].linear_in(index)
    if not first.orders[0] or exponents[first] != 1 or line is None:
        return
    lower = first.with_orders(first.orders[0] - 1)
    power = int(exponents.get(lower, 0)) + 1
    rest = Form.term(tuple(item for item in monomial if item[0] not in (first, lower)))
    if may_jump(rest * Form.of(lower), index) or lower in rest.within:
        return
    if scope.decide(line[0], NULL):
        raise Stuck("an argument that does not move with its index")
    if power:
        yield -rest * Form.of(lower) ** power / (line[0] * power)
    elif is_survival(lower) and not rest.generic:
        yield -rest * scope.log(Form.of(lower)) / line[0]
