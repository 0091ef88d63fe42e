"""The derivatives of functions and, by Leibniz's rule, of tails. They give Thiele's equation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from symact.algebra.forms.atoms import Apply, Role, Tail, Variable
from symact.algebra.forms.elementary import chain_rule, no_rule
from symact.algebra.forms.form import ONE, ZERO, Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.markov.flows import Timed
from symact.algebra.outcomes import Stuck
from symact.algebra.rules import Premise
from symact.algebra.scope import Scope


@dataclass(frozen=True)
class Differentiation:
    """The derivative of a tail is the tail of a derivative, which `tail` must find."""

    tail: Callable[[Scope, Form, Variable, bool], Form]

    def __call__(self, scope: Scope, form: Form, variable: Variable) -> Form:
        return chain_rule(form, variable, partial(self._of_atom, scope, variable))

    def _of_atom(self, scope: Scope, variable: Variable, atom: Atom) -> Form:
        if isinstance(atom, Tail):
            return self._of_tail(scope, variable, atom)
        if isinstance(atom, Timed):
            if any(variable in parameter.within for parameter in atom.arguments[1:]):
                raise Stuck("a derivative in a parameter of a multi-state model")
            return atom.derivative(scope) * self(scope, atom.arguments[0], variable)
        if not isinstance(atom, Apply) or atom.role in (Role.OPAQUE, Role.POSITIVE_PART):
            return no_rule(atom)
        if atom.role is Role.FUNCTION:
            scope.ledger.premises.add(Premise.SMOOTH_FUNCTIONS)
        if atom.role is Role.SURVIVAL and any(variable in a.within for a in atom.arguments[1:]):
            raise Stuck("a derivative in the age at selection")
        parts = []
        for place, argument in enumerate(atom.arguments):
            orders = (order + (other == place) for other, order in enumerate(atom.orders))
            parts.append(Form.of(atom.with_orders(*orders)) * self(scope, argument, variable))
        return Form.total(parts)

    def _of_tail(self, scope: Scope, variable: Variable, atom: Tail) -> Form:
        if atom.at is None or variable in atom.step.within:
            raise Stuck("a derivative of a sum that is not known to converge")
        discrete, speed = bool(atom.step), self(scope, atom.at, variable)
        edge = ZERO if discrete else -atom.term(atom.at) * speed
        if not discrete and variable not in atom.kernel.within:
            return edge
        if not scope.is_defined(atom.kernel):
            raise Stuck("a derivative of a sum or an integral whose terms may have a pole")
        # The same indefinite sum must serve every start, so it is found without the start.
        inner, index = scope.with_index(whole=False)
        unit = atom.step or ONE
        term = atom.term(Form.of(index) * unit)
        change = self(inner, term, variable)
        change += self(inner, term, index) * speed / unit if discrete and speed else ZERO
        return edge + self.tail(inner, change, index, discrete).subs({index: atom.at / unit})
