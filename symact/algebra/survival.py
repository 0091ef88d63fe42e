"""The survivors at an age, under what a claim assumes about mortality."""

from dataclasses import dataclass

from sympy import Dummy, Expr, oo

from symact.algebra.calculus.derivative import derivative
from symact.algebra.forms.atoms import Apply, Tail, Variable, is_survival, survivors
from symact.algebra.forms.form import ZERO, Form
from symact.algebra.forms.polynomial import Atom
from symact.algebra.ordering.signs import NOT_NEGATIVE, NULL, POSITIVE
from symact.algebra.outcomes import Stuck
from symact.algebra.reducing import Reduces
from symact.algebra.rules import Premise, Rule
from symact.notation.conditions import FractionalAge, select_period
from symact.notation.symbols.survival import lx

RADIX = Variable("radix", lx(0))
_AGE, _ENTRY = Dummy("age"), Dummy("entry")
_YEAR = tuple(Dummy(name) for name in ("p", "s", "before", "after"))


@dataclass(frozen=True)
class Survival:
    reduce: Reduces
    entries: tuple[Form, ...]  # the age at selection, if there is one

    def at(self, age: Form) -> Form:
        scope, fractional = self.reduce.scope, self.reduce.mortality.fractional
        if fractional is None:
            return self._by_law(age)
        if not all(map(scope.facts.is_whole, self.entries)):
            raise Stuck(f"{fractional.name} for a life selected at an age that need not be whole")
        year = scope.floor(age)
        opening = self._by_law(year)
        if not opening or scope.knows(age - year, NULL):
            return opening
        closing = self._by_law(year + 1)
        if not fractional.allows_certain_death:
            self._require_premise(fractional, year, closing)
        scope.use(Rule.FRACTIONAL)
        around = self._neighbours(year, opening, closing) if fractional.uses_neighbours else ()
        values = (closing / opening, age - year, *(deaths / opening for deaths in around))
        within = self.reduce.anew(scope, dict(zip(_YEAR, values, strict=False)))
        return opening * within(fractional.within(*_YEAR))

    def inserted(self, form: Form) -> Form:
        """The law in place of the survivors of `form`. It must be one formula at every age."""
        inside, age = self.reduce.scope.with_index(whole=False)
        curve = Survival(self.reduce.inner(inside, {}), ()).at(Form.of(age))
        curves = (curve, derivative(inside, curve, age))

        def replaced(part: Form) -> Form:
            values: dict[Atom, Form] = {}
            for atom in part.atoms:
                if isinstance(atom, Tail):
                    kernel = replaced(atom.kernel)
                    values[atom] = Form.of(Tail(kernel, atom.dummy, atom.step, atom.at))
                elif isinstance(atom, Apply) and is_survival(atom, None):
                    if len(atom.arguments) > 1 or atom.orders[0] > 1:
                        raise Stuck("a select life, or the derivative of a force")
                    values[atom] = curves[atom.orders[0]].subs({age: atom.arguments[0]})
            return part.subs(values)

        return replaced(form)

    def _require_premise(self, fractional: FractionalAge, year: Form, closing: Form) -> None:
        """A law that is given says in which years the premise of the assumption holds."""
        scope, unfit = self.reduce.scope, self.reduce.mortality.unfit
        if not closing:
            raise Stuck(f"{fractional.name} in a year that nobody survives")
        premise = Premise.SIMILAR_YEARS if fractional.uses_neighbours else Premise.NO_CERTAIN_DEATH
        for first, end in unfit or ():
            if scope.decide(year - self.reduce.root(first), NOT_NEGATIVE) and (
                end is oo or scope.decide(self.reduce.root(end) - year, POSITIVE)
            ):
                raise Stuck(f"the given model breaks the premise that {premise.value}")
        if fractional.uses_neighbours or (closing.generic and (unfit is None or self.entries)):
            scope.ledger.premises.add(premise)

    def _neighbours(self, year: Form, opening: Form, closing: Form) -> tuple[Form, Form]:
        """The deaths of the years before and after. The first year stands in for the one before."""
        scope, law = self.reduce.scope, self.reduce.mortality.law
        if law is not None and law.is_yearly:
            raise Stuck("the years beside an age of a table")
        first = self.entries[0] if self.entries else ZERO
        later = closing - self._by_law(year + 2)
        if not scope.decide(year - first, POSITIVE):
            return opening - closing, later
        return self._by_law(year - 1) - opening, later

    def _by_law(self, age: Form) -> Form:
        scope, law = self.reduce.scope, self.reduce.mortality.law
        if law is None:
            return survivors(age, *self.entries)
        values = {symbol: self.reduce.root(symbol) for symbol in law.free_symbols}
        values |= dict(zip((_AGE, _ENTRY), (age, *self.entries), strict=False))
        reduce = self.reduce.anew(scope, values)
        selected = bool(self.entries) and law.select_period != 0
        left = self.entries[0] + reduce(law.select_period) - age if selected else ZERO
        is_select = scope.decide(left, POSITIVE)
        if isinstance(law, select_period):
            return survivors(age, *(self.entries if is_select else ()))
        scope.use(Rule.LAW)
        if is_select:
            return Form.of(RADIX) * reduce(law.select_survival(_ENTRY, _AGE))
        limit: Expr = law.limiting_age
        if limit is not oo and not scope.decide(reduce(limit) - age, POSITIVE):
            return ZERO
        return Form.of(RADIX) * reduce(law.survival(_AGE))
