"""Assumed equations. The prover cannot redo a step that uses one, but checks that it applies."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from sympy import Basic, Expr, Mul, Ne, Pow, S, Symbol, floor
from sympy.core.function import AppliedUndef

from symact.deriving.matching import Instance
from symact.errors import DerivationError, SymactError
from symact.notation.claims import Claim
from symact.notation.conditions import FractionalAge, Law, whole
from symact.notation.inference import linear_coefficient, slack, variable_range
from symact.notation.quantity import Quantity
from symact.notation.substitution import substituted
from symact.numeric.evaluation import read_variable
from symact.proof.checking import check
from symact.syntax.text import text


@dataclass(frozen=True)
class Assumption:
    """`left relation right`, for all values of `general` that meet `conditions`."""

    left: Expr
    relation: str
    right: Expr
    general: tuple[Basic, ...]
    conditions: tuple[Basic, ...]
    written: tuple[Expr, Expr] | None = field(default=None, compare=False)  # its two sides

    @property
    def fixed(self) -> frozenset[Basic]:
        """The variables of which it speaks at one value only."""
        parts = (self.left, self.right, *self.conditions)
        return frozenset(s for part in parts for s in part.free_symbols) - set(self.general)

    def __str__(self) -> str:
        scope = f" for all {', '.join(map(text, self.general))}" if self.general else ""
        scope += f" with {', '.join(map(text, self.conditions))}" if self.conditions else ""
        return f"{text(self.left)} {self.relation} {text(self.right)}{scope}"


def read_variables(names: Any) -> set[Basic]:
    """One variable, several, or their names in one text."""
    listed = names.replace(",", " ").split() if isinstance(names, str) else names
    return {read_variable(name) for name in ([listed] if isinstance(listed, Basic) else listed)}


def denominators(expr: Basic) -> Iterator[Expr]:
    """Those outside symbols, sums and integrals."""
    if isinstance(expr, Pow) and not expr.exp.is_nonnegative:
        yield from [expr.base] if expr.exp.could_extract_minus_sign() else []
    for argument in expr.args if expr.is_Add or expr.is_Mul or expr.is_Pow else ():
        yield from denominators(argument)


def doubtful(divisors: Iterable[Expr], conditions: tuple[Basic, ...]) -> Iterator[Expr]:
    """The factors of `divisors` that are not proved to differ from 0."""
    for factor in dict.fromkeys(f for divisor in divisors for f in Mul.make_args(divisor)):
        base = factor.as_base_exp()[0]
        signs = (check(Claim((base, S.Zero), (sign,)), given=conditions) for sign in "><")
        verdicts = [] if base.is_Number else list(signs)
        if any(verdicts) or (base.is_Number and base != 0):
            continue
        if not base.has(AppliedUndef):
            zeros = (v for v in verdicts if v.counterexample and not v.counterexample.lhs)
            always = check(base, 0, given=conditions)
            if always or (base.has(Quantity) and next(zeros, None) is not None):
                raise SymactError(f"this divides by {text(base)}, which may be 0; give a condition")
        yield base


def as_condition(divisor: Expr) -> Basic | None:
    """Only variables can stand in a condition."""
    return None if divisor.has(Quantity, AppliedUndef) else Ne(divisor, 0, evaluate=False)


def require(
    needs: Iterable[Basic], general: Iterable[Basic], instance: Instance, known: tuple[Basic, ...]
) -> None:
    """That an instance of a result lies inside the ranges of its variables and its conditions."""
    ranges = [c for symbol in general for c in variable_range(symbol, whole_ages=False)]
    for condition in (c for c in (*ranges, *needs) if not isinstance(c, Law | FractionalAge)):
        needed = substituted(condition, instance.values)
        if needed is S.true or needed in known:
            continue
        if needed is S.false or not isinstance(needed, whole) and not needed.is_Relational:
            raise SymactError(f"the result needs {text(condition)}, which is not known here")
        verdicts = [check(claim, given=[*known, *instance.context]) for claim in _claims(needed)]
        if not any(verdicts):
            raise DerivationError(f"the result needs {text(condition)} here", verdicts[0])


def _claims(condition: Basic) -> list[Claim]:
    """Any one of these shows the condition."""
    if isinstance(condition, whole):
        return [Claim((floor(condition.args[0], evaluate=False), condition.args[0]), ("==",))]
    signs = "><" if condition.rel_op == "!=" else [condition.rel_op]
    return [Claim(condition.args, (sign,)) for sign in signs]


def leave_room(conditions: Iterable[Basic], variable: Expr) -> bool:
    """Whether the conditions, where they hold, hold just above `variable` too."""
    ranges = variable_range(variable, False) if isinstance(variable, Symbol) else []
    mine = (c for c in (*conditions, *ranges) if c.free_symbols & variable.free_symbols)
    return all(_stays_true(condition, variable) for condition in mine)


def _stays_true(condition: Basic, variable: Expr) -> bool:
    relation = getattr(condition, "rel_op", "==")
    if relation in ("<", ">", "!="):
        return True
    rise = relation != "==" and linear_coefficient(slack(condition), variable)
    return bool(rise and rise > 0)
