"""The case of a lemma that is worth deriving for a reader who has met one instance of it."""

from sympy import Basic, Expr, S, oo

from symact.deriving.lemmas.instances import Instance
from symact.deriving.lemmas.patterns import CONTRACT, STATUS, is_life
from symact.notation.claims import Claim
from symact.notation.variables import m, x


def special_case(instance: Instance) -> Claim:
    """Yearly or for life if the instance is, but at any age and duration, and at the rate i."""
    if CONTRACT in instance.values:
        return instance()
    values: dict[Basic, Basic] = {}
    for name, value in instance.values.items():
        if not isinstance(value, Expr):
            return instance()
        if name == STATUS:
            values[name] = x
        elif (value in (S.Zero, oo) or (name, value) == (m, 1)) and not is_life(name):
            values[name] = value
    return Instance(instance.statement, values)()
