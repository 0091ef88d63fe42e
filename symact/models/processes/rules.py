"""Events as signed sums of conjunctions, each of linear rules on random variables."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from sympy import Abs, And, Basic, Expr, Max, Min, Not, Or, Piecewise, Rel, S

from symact.errors import SymactError
from symact.limits import tick
from symact.models.processes.known import Known
from symact.notation.operations import replaced
from symact.syntax.text import text

DENSITY = "density"  # an equation that counts by its density, as its probability is 0


class Rule(NamedTuple):
    """`form` is "==", ">=" or ">" 0, or has its DENSITY at 0."""

    form: Expr
    relation: str

    def changed(self, change: Callable[[Expr], Expr]) -> "Rule":
        return Rule(change(self.form).expand(), self.relation)


Rules = tuple[Rule, ...]
Signed = list[tuple[int, Rules]]


def signed(event: Basic) -> Signed:
    """The indicator of `event`, by inclusion and exclusion."""
    tick()
    if event is S.true or event is S.false:
        return [(1, ())] if event else []
    if isinstance(event, Not) or (isinstance(event, Rel) and event.rel_op == "!="):
        opposite = event.args[0] if isinstance(event, Not) else event.negated
        return [(1, ()), *_negative(signed(opposite))]
    if isinstance(event, Rel):
        form, relation = (event.lhs - event.rhs).expand(), event.rel_op
        return [(1, (Rule(-form if "<" in relation else form, relation.replace("<", ">")),))]
    if not isinstance(event, And | Or):
        raise SymactError(f"{text(event)} is no event: expected a relation, And or Or")
    found, *rest = map(signed, event.args)
    for other in rest:
        common = both(found, other)
        found = common if isinstance(event, And) else [*found, *other, *_negative(common)]
    return found


def _negative(terms: Signed) -> Signed:
    return [(-sign, rules) for sign, rules in terms]


def both(first: Signed, second: Signed) -> Signed:
    joined = ((a * b, _once(p + q)) for a, p in first for b, q in second)
    return [(sign, rules) for sign, rules in joined if not _clash(rules)]


def _once(rules: Rules) -> Rules:
    """A density that is asked for twice is not the same as once."""
    return tuple(r for n, r in enumerate(rules) if r.relation == DENSITY or r not in rules[:n])


def _clash(rules: Rules) -> bool:
    tick()
    equations = [rule.form for rule in rules if rule.relation == "=="]
    return any((a - b).is_Number and a != b for a, b in combinations(equations, 2))


def unbranched(
    value: Expr, rules: Rules, is_random: Callable[[Basic], bool]
) -> Iterator[tuple[int, Expr, Rules]]:
    """Each branch of a random Min, Max, Abs or Piecewise becomes an event of its own."""
    forms = (value, *(rule.form for rule in rules))
    forks = [p for form in forms for p in form.atoms(Min, Max, Abs, Piecewise) if is_random(p)]
    if not forks:
        yield 1, value, rules
        return
    fork, earlier = max(forks, key=lambda part: (len(str(part)), str(part))), signed(S.true)
    for branch, test in _branches(fork):
        kept = tuple(rule.changed(lambda f: replaced(f, {fork: branch})) for rule in rules)  # noqa: B023
        for sign, within in both(both([(1, kept)], earlier), signed(test)):
            inner = unbranched(replaced(value, {fork: branch}), within, is_random)
            yield from ((sign * other, *rest) for other, *rest in inner)  # type: ignore[misc]
        earlier = both(earlier, signed(Not(test)))
    if isinstance(fork, Piecewise) and fork.args[-1][1] is not S.true:
        raise SymactError(f"{text(fork)} needs a last branch with the condition True")


def _branches(fork: Expr) -> list[tuple[Expr, Basic]]:
    if isinstance(fork, Piecewise):
        return [(branch, test) for branch, test in fork.args]
    first, *rest = (fork.args[0], -fork.args[0]) if isinstance(fork, Abs) else fork.args
    other = rest[0] if len(rest) == 1 else fork.func(*rest, evaluate=False)
    wins = Rel(first, other, "<=" if isinstance(fork, Min) else ">=", evaluate=False)
    return [(first, wins), (other, S.true)]


def open_rules(rules: Rules, is_random: Callable[[Basic], bool], known: Known) -> Rules | None:
    """The rules that are still random; None if one of the others fails."""
    fixed = [rule for rule in rules if not is_random(rule.form)]
    for form, relation in sorted(fixed, key=lambda r: (not r.form.is_number, r[1] == DENSITY)):
        if not known.holds(form, "==" if relation == DENSITY else relation):
            return None
        if relation == DENSITY:
            raise SymactError(
                "there is no density here, as a single value has a probability above 0"
            )
    return tuple(rule for rule in rules if rule not in fixed)


def in_echelon(
    rules: Rules, order: Iterable[Expr], is_random: Callable[[Basic], bool], known: Known
) -> Rules:
    """The same event, in which no two densities end in the same variable of this `order`.

    So each is settled by its own last variable, and none by one that has been integrated over.
    Taking a multiple of one from another leaves their joint density as it is.
    """
    waiting = [rule.form for rule in rules if rule.relation == DENSITY]
    if len(waiting) < 2:
        return rules
    done = []
    for variable in reversed(list(order)):
        coefficients = [line(form, variable, is_random)[0] for form in waiting]
        place = next(
            (n for n, coefficient in enumerate(coefficients) if not known.holds(coefficient, "==")),
            None,
        )
        if place is not None:
            pivot, size = waiting.pop(place), coefficients.pop(place)
            own, *others = (line(form, variable, is_random)[1] for form in (pivot, *waiting))
            waiting = [
                (r - own * s / size).expand() for r, s in zip(others, coefficients, strict=True)
            ]
            done.append(pivot)
    kept = (rule for rule in rules if rule.relation != DENSITY)
    return (*kept, *(Rule(form, DENSITY) for form in (*done, *waiting)))


def line(form: Expr, variable: Expr, is_random: Callable[[Basic], bool]) -> tuple[Expr, Expr]:
    """The coefficient of `form` in `variable`, and the rest."""
    coefficient = form.diff(variable)
    if is_random(coefficient) or coefficient.has(variable):
        raise SymactError("an event must be linear in its random variables")
    return coefficient, (form - coefficient * variable).expand()
