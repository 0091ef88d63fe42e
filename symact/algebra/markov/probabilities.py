"""Transition probabilities as unknowns of their own, for inequalities.

The factors Ψ and Φ of `flows` have no sign. Here an atom is one entry of P(s, t): it is not below
0, its row adds up to 1, and it follows the forward equation.
"""

from collections.abc import Iterator
from typing import Any

from sympy import Basic

from symact.algebra.forms.atoms import Apply, Role, Values, Variable
from symact.algebra.forms.form import ZERO, Form
from symact.algebra.markov.flows import Source, Timed, folded, short_name
from symact.algebra.ordering.signs import NOT_NEGATIVE
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.reducing import Reduces
from symact.algebra.rules import Premise, Rule
from symact.algebra.scope import Scope
from symact.notation.clock import Foldable, Markov
from symact.notation.conditions import TIME


class Probability(Timed):
    """From state a to state b. Its arguments are the later time, the earlier one and parameters."""

    a: Basic
    b: Basic

    @property
    def model(self) -> Any:
        return self.source.expr

    @property
    def family(self) -> tuple[Any, ...]:
        return self.model.states, self.model.transitions, self.arguments[2:]

    @property
    def row(self) -> tuple[Any, ...]:
        return self.family, self.a, self.arguments[:2]

    def between(self, a: Basic, b: Basic, start: Form, end: Form) -> Form:
        return _entry(self.source, a, b, (end, start, *self.arguments[2:]))

    def substituted(self, values: Values) -> Form:
        arguments = tuple(argument.subs(values) for argument in self.arguments)
        return _entry(self.source, self.a, self.b, arguments)

    def runs_forward(self, scope: Scope) -> bool:
        return scope.knows(self.arguments[0] - self.arguments[1], NOT_NEGATIVE)

    def derivative(self, scope: Scope) -> Form:
        if not (self.model.is_continuous and self.runs_forward(scope)):
            raise Stuck("a derivative outside the forward equations")
        end, start, *parameters = self.arguments
        values = dict(zip(self.source.names, (end, *parameters), strict=True))
        reduce = self.source.reducer(scope, values, self.source.mortality)
        try:
            return Form.total(
                self.between(self.a, k, start, end) * reduce(self.model.generator(k, self.b))
                for k in self.model.reachable(self.a)
            )
        except Undefined as error:
            raise Stuck(str(error)) from None

    def by_way_of(self, time: Form) -> Form:
        """By Chapman and Kolmogorov, for a time between the two."""
        end, start = self.arguments[:2]
        return Form.total(
            self.between(self.a, k, start, time) * self.between(k, self.b, time, end)
            for k in self.model.reachable(self.a)
        )


def _entry(source: Source, a: Basic, b: Basic, arguments: tuple[Form, ...]) -> Form:
    """The last entry of a row is 1 less the others."""
    if not (arguments[0] - arguments[1]).cancelled():
        return Form.of(int(a == b))
    model = source.expr
    *others, last = model.reachable(a)
    if b == last:
        return 1 - Form.total(_entry(source, a, k, arguments) for k in others)
    if b not in others:
        return ZERO
    place = f"{model.states.index(a)},{model.states.index(b)}"
    name = f"⟨probability⟩{short_name((model.states, model.transitions))}:{place}"
    atom = Probability(name, Role.FUNCTION, arguments)
    atom.source, atom.a, atom.b = source, a, b
    return Form.of(atom)


def probability(reduce: Reduces, symbol: Markov) -> Form:
    model, a, b, s, t = symbol.args
    if symbol.is_continuous:
        reduce.scope.ledger.premises.update([Premise.MARKOV, Premise.INTENSITIES])
        model = model.bare
    else:
        _require_stochastic(reduce, model)
    reduce.scope.use(Rule.PROBABILITIES)
    source, values = Source.of(model, model.transitions, reduce)
    return _entry(source, a, b, (reduce(t), reduce(s), *values))


def _require_stochastic(reduce: Reduces, chain: Any) -> None:
    """A product of matrices has a value even where their entries are no probabilities."""
    for row in (row for table in chain.tables for row in table.values()):
        if any(TIME in entry.free_symbols for entry in row.values()):
            raise Stuck("entries that change with time need not stay probabilities")
        entries = [reduce(entry) for entry in row.values()]
        is_signed = all(reduce.scope.knows(entry, NOT_NEGATIVE) for entry in entries)
        if not is_signed or (Form.total(entries) - 1).cancelled():
            raise Stuck("the entries of a chain are not known to be probabilities")


def intensity(reduce: Reduces, symbol: Foldable) -> Form:
    """It has a value only where its formula is not below 0."""
    general, *_ = symbol.folded() or (None,)
    is_level = general is None or TIME not in general.defined.free_symbols
    value = (None if is_level else folded(reduce, symbol)) or reduce(symbol.defined)
    if reduce.scope.knows(value, NOT_NEGATIVE):
        return value
    return Form.of(Apply("intensity", Role.POSITIVE_PART, (value,)))


def probabilities_in(form: Form) -> list[Probability]:
    return sorted(atom for atom in form.atoms if isinstance(atom, Probability))


def bernstein_coefficients(scope: Scope, form: Form) -> Iterator[Form]:
    """Forms without the first row of probabilities. If none is below 0, `form` is not.

    Each term is raised to one degree by the row's total of 1. Of degree 1, the coefficients are
    the values for each state in which the process may end.
    """
    atoms = probabilities_in(form)
    row = [atom for atom in atoms if atom.row == atoms[0].row]
    groups = form.collected(row.__contains__)
    if not row[0].runs_forward(scope) or any(e < 0 for monomial in groups for _, e in monomial):
        raise Stuck("no polynomial in probabilities")
    entries = [*row, Variable("other states")]
    one = Form.total(map(Form.of, entries))
    degrees = {monomial: int(sum(e for _, e in monomial)) for monomial in groups}
    top = max(degrees.values())
    raised = Form.total(groups[m] * Form.term(m) * one ** (top - degrees[m]) for m in groups)
    return iter(raised.collected(entries.__contains__).values())


def through_each_time(scope: Scope, form: Form) -> Form:
    """With each probability split at the times of the others that lie between its own."""
    atoms = probabilities_in(form)
    for atom in atoms:
        end, start = atom.arguments[:2]
        times = (
            time for each in atoms if each.family == atom.family for time in each.arguments[:2]
        )
        for time in times:
            gaps = (time - start, end - time)
            if all(
                scope.knows(gap, NOT_NEGATIVE) and not scope.knows(-gap, NOT_NEGATIVE)
                for gap in gaps
            ):
                return through_each_time(scope, form.subs({atom: atom.by_way_of(time)}))
    return form
