"""Markov processes in the normal form.

By Chapman and Kolmogorov, P(s, t) = Ψ(s)Φ(t), where Φ(t) is P(origin, t) and Ψ is its inverse.
So Φ(t + h) = Φ(t)P(t, t + h), and the definition of the intensities gives Φ′ = ΦQ and Ψ′ = −QΨ.
No formula depends on the origin, so at the end of a proof it may be put wherever suits.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import count
from typing import Any

from sympy import Basic, Expr

from symact.algebra.forms.atoms import Apply, Role, Values
from symact.algebra.forms.form import ZERO, Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.outcomes import Stuck, Undefined
from symact.algebra.reducing import Mortality, Reduces
from symact.algebra.rules import Premise, Rule
from symact.algebra.scope import Scope
from symact.notation.clock import Foldable, Markov
from symact.notation.conditions import TIME
from symact.notation.substitution import substituted
from symact.notation.variables import i

_MARK = "⟨flow⟩"  # in the name of a flow, and so of every atom that holds one
_numbers = count()


@lru_cache(maxsize=4096)
def short_name(expr: Basic) -> int:
    """A short name. None is given twice, so forgetting one can only lose a proof."""
    return next(_numbers)


@dataclass(frozen=True)
class Source:
    """What an atom stands for: `expr`, whose variables are the atom's arguments, TIME first."""

    expr: Any
    names: tuple[Basic, ...]
    reducer: Callable[[Scope, dict[Basic, Form], Mortality], Reduces]
    mortality: Mortality

    @classmethod
    def of(cls, expr: Basic, free: Basic, reduce: Reduces) -> tuple["Source", tuple[Form, ...]]:
        law = reduce.mortality.law
        fixed = law.free_symbols if law is not None else set()
        if any(reduce(name) != reduce.root(name) for name in fixed):
            raise Stuck("an index has the name of a parameter of the law")
        names = sorted((free.free_symbols | fixed) - {TIME}, key=lambda name: name.sort_key())
        source = cls(expr, (TIME, *names), reduce.anew, reduce.mortality)
        return source, tuple(map(reduce, names))


class Timed(Apply):
    """A function of time whose other arguments are parameters."""

    source: Source

    def at(self, arguments: tuple[Form, ...]) -> Any:
        atom = type(self)(self.name, self.role, arguments)
        vars(atom).update(
            {key: value for key, value in vars(self).items() if key not in vars(atom)}
        )
        return atom

    def substituted(self, values: Values) -> Form:
        return Form.of(self.at(tuple(argument.subs(values) for argument in self.arguments)))

    def reduced(self, scope: Scope, expr: Expr) -> Form:
        """A step of the proof asks for this, not the claim: so a lack of value shows nothing."""
        values = dict(zip(self.source.names, self.arguments, strict=True))
        try:
            return self.source.reducer(scope, values, self.source.mortality)(expr)
        except Undefined as error:
            raise Stuck(str(error)) from None

    def derivative(self, scope: Scope) -> Form:
        raise NotImplementedError


class Flow(Timed):
    """The entry (a, b) of Φ, or if `inverse` of Ψ."""

    inverse: bool
    a: Basic
    b: Basic

    @property
    def family(self) -> tuple[Any, ...]:
        return self.source.expr.transitions, self.arguments[1:]

    def entry(self, inverse: bool, a: Basic, b: Basic) -> Form:
        return _entry(self.source, self.arguments, inverse, a, b)

    def derivative(self, scope: Scope) -> Form:
        model, reduce, a, b = self.source.expr, partial(self.reduced, scope), self.a, self.b
        between = [k for k in model.reachable(a) if b in model.reachable(k)]
        if self.inverse:
            return -Form.total(
                reduce(_generator(model, a, k)) * self.entry(True, k, b) for k in between
            )
        return Form.total(
            self.entry(False, a, k) * reduce(_generator(model, k, b)) for k in between
        )


@lru_cache(maxsize=4096)
def _generator(model: Any, a: Basic, b: Basic) -> Expr:
    return model.generator(a, b)


def _entry(source: Source, arguments: tuple[Form, ...], inverse: bool, a: Basic, b: Basic) -> Form:
    """Each row of Q adds up to 0, so each row of Φ and Ψ to 1: its last entry is no unknown."""
    model = source.expr
    *others, last = model.reachable(a)
    if b == last:
        return 1 - Form.total(_entry(source, arguments, inverse, a, k) for k in others)
    if b not in others:
        return ZERO
    place = f"{model.states.index(a)},{model.states.index(b)}"
    name = f"{_MARK}{'ΦΨ'[inverse]}{short_name((model.states, model.transitions))}:{place}"
    atom = Flow(name, Role.FUNCTION, arguments)
    atom.source, atom.inverse, atom.a, atom.b = source, inverse, a, b
    return Form.of(atom)


def probability(reduce: Reduces, symbol: Markov) -> Form:
    model, a, b, s, t = symbol.args
    reduce.scope.ledger.premises.update([Premise.MARKOV, Premise.INTENSITIES])
    if reduce.mortality.explicit:
        if symbol.explicit is None:
            raise Stuck("the forward equations have no solution in closed form")
        reduce.scope.use(Rule.SOLVE_FORWARD)
        return reduce(symbol.explicit)
    reduce.scope.use(Rule.FACTOR)
    source, values = Source.of(model.bare, model.transitions, reduce)
    early, late = ((reduce(time), *values) for time in (s, t))
    if early == late:
        return Form.of(int(a == b))
    pairs = ((_entry(source, early, True, a, k), k) for k in model.reachable(a))
    return Form.total(first * _entry(source, late, False, k, b) for first, k in pairs)


class Folded(Timed):
    """A symbol that is not yet unfolded."""

    def derivative(self, scope: Scope) -> Form:
        symbol, lemma = self.source.expr, self.source.mortality.lemma
        if lemma is None or (guess := symbol.derivative()) is None:
            raise Stuck("the derivative of a symbol that is not unfolded")
        scope.ledger.premises.update(lemma(symbol))
        scope.use(Rule.LEIBNIZ)
        return self.reduced(scope, guess)

    def unfolded(self, scope: Scope) -> Form:
        return self.reduced(scope, self.source.expr.defined)


def folded(reduce: Reduces, symbol: Foldable) -> Form | None:
    if symbol.rank not in reduce.mortality.folded or (parts := symbol.folded()) is None:
        return None
    general, time, rest = parts
    source, values = Source.of(general, general, reduce)
    atom = Folded(f"⟨symbol⟩{short_name(general)}", Role.FUNCTION, (reduce(time), *values))
    atom.source = source
    return Form.of(atom) + reduce(rest)


def holds_flow(atom: Atom) -> bool:
    return _MARK in atom


def is_modelled(form: Form) -> bool:
    return any(isinstance(atom, Folded) or holds_flow(atom) for atom in form.atoms)


def shown(atom: Timed, arguments: list[Expr]) -> Expr:
    if isinstance(atom, Flow):
        raise Stuck("a factor of a transition matrix has no symbol")
    values = dict(zip(atom.source.names, arguments, strict=True))
    symbol = atom.source.expr
    return substituted(
        symbol if symbol.rank else symbol.defined, {k: v for k, v in values.items() if k != i}
    )
