"""Whether a solution lies in the case that was assumed in finding it."""

from collections.abc import Mapping

from sympy import Basic, Symbol

from symact.algebra.forms.atoms import DELTA, Variable
from symact.algebra.forms.form import Form
from symact.algebra.forms.presentation import relation
from symact.algebra.forms.readback import expression
from symact.algebra.ordering.facts import Facts
from symact.errors import ContradictionError, UndefinedError
from symact.notation.variables import i
from symact.numeric.evaluation import evaluate
from symact.syntax.text import text

_CLOSE = 1e-9


class OutsideError(ContradictionError):
    """The givens have solutions, but none in this case."""


def outside(condition: Basic | None) -> OutsideError:
    return OutsideError(
        f"no solution has {text(condition)}, which the conditions or the formulas need"
    )


def broken_condition(facts: Facts, values: Mapping[Symbol, float]) -> Basic | None:
    """A fact about these variables alone that their values break."""
    is_usual_rate = values.get(i, 1) > 0  # else the formulas are reduced again, with the number
    for polynomial, signs in facts.known.items():
        form = Form(polynomial)
        if form.generic or form == Form.of(DELTA) or (DELTA in form.within and not is_usual_rate):
            continue
        terms = [expression(term) for term in form.terms()]
        if all(term.free_symbols <= values.keys() for term in terms):
            try:
                numbers = [float(evaluate(term, at=dict(values))) for term in terms]
            except UndefinedError:
                continue  # a logarithm, whose argument has a fact of its own
            total = sum(numbers)
            is_nought = abs(total) <= _CLOSE * sum(map(abs, numbers))
            if (0 if is_nought else 1 if total > 0 else -1) not in signs:
                return relation(form, signs)
    return None


def fractional(facts: Facts, values: Mapping[Symbol, float]) -> list[str]:
    """Warnings only: the term of a loan is usually sought as if it could be any number."""
    names = (atom.shown for atom in sorted(facts.whole) if isinstance(atom, Variable))
    return [
        f"{name} stands for a whole number, so {name} = {values[name]:.6g} is a formal solution"
        for name in names
        if name in values and abs(values[name] - round(values[name])) > 1e-6
    ]
