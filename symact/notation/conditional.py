"""Derived formulas that carry the conditions under which they were derived.

Such a formula is an instance of a subclass of its own SymPy class, so it prints, compares and
takes apart as the plain formula does. On the way into the prover or an evaluator, `with_guards`
turns its conditions into a symbol, and they are then tested like those of any other.
"""

from collections.abc import Callable, Collection, Iterable
from functools import lru_cache
from typing import Annotated, Any, ClassVar

from sympy import Add, Basic, Expr, Integer, Rational, S
from sympy.logic.boolalg import Boolean

from symact.errors import UndefinedError
from symact.notation.conditions import whole
from symact.notation.glyph import Glyph
from symact.notation.named import Kind, Named
from symact.notation.operations import rebuilt
from symact.notation.quantity import Quantity

Condition = Annotated[Any, Kind("a condition", lambda value: isinstance(value, Boolean))]


class Guard(Quantity, hidden=True):
    """0 where the condition holds. Elsewhere it has no value."""

    condition: Condition

    def definition(self) -> Expr:
        return S.Zero

    def requires(self) -> list[Boolean]:
        return list(self.args)

    def notation(self) -> Glyph:
        return Glyph("0")


def _keeping(name: str) -> Callable[..., Any]:
    """The plain formula's method, with the conditions of all operands on its result."""

    def method(self: "Conditional", *args: Any, **kwargs: Any) -> Any:
        found = getattr(self.plain, name)(*map(plain, args), **kwargs)
        carried = [c for each in (self, *args) for c in getattr(each, "provided", ())]
        return provided(found, carried) if isinstance(found, Expr) else found

    return method


class Conditional:
    """The formula `plain`, which holds `provided` that some conditions do."""

    plain: Expr
    provided: ClassVar[tuple[Basic, ...]]
    _op_priority = 12.0  # so that x + formula asks the formula

    def __eq__(self, other: object) -> bool:
        return bool(self.plain == plain(other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.plain)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return provided, (self.plain, self.provided)

    @property
    def func(self) -> Any:
        return self.plain.func

    def _changed(self, change: Callable[[Basic], Basic]) -> Expr:
        conditions = [change(condition) for condition in self.provided]
        for stated, condition in zip(self.provided, conditions, strict=True):
            if _truth(condition) is S.false:
                raise UndefinedError(f"the formula needs {stated}, which fails for these values")
        return provided(change(self.plain), conditions)

    def _subs(self, old: Basic, new: Basic, **hints: Any) -> Expr:
        return self._changed(lambda part: part._subs(old, new, **hints))

    def _xreplace(self, rule: Any) -> tuple[Expr, bool]:
        if not any(part._xreplace(rule)[1] for part in (self.plain, *self.provided)):
            return self, False
        return self._changed(lambda part: part.xreplace(rule)), True

    def evalf(self, *args: Any, subs: Any = None, **kwargs: Any) -> Expr:
        self._xreplace(subs or {})
        return _keeping("evalf")(self, *args, subs=subs, **kwargs)

    n = evalf

    def _eval_simplify(self, **options: Any) -> Expr:
        return provided(self.plain.simplify(**options), self.provided)


_OPERATORS = [f"__{r}{op}__" for op in ("add", "sub", "mul", "truediv", "pow") for r in ("", "r")]
_REWRITINGS = ["diff", "doit", "expand", "factor", "together", "cancel", "collect", "rewrite"]
for _name in (*_OPERATORS, "__neg__", "__abs__", "replace", *_REWRITINGS):
    setattr(Conditional, _name, _keeping(_name))


def plain(value: Any) -> Any:
    """`value` without the conditions that it carries itself."""
    return value.plain if isinstance(value, Conditional) else value


def _truth(condition: Basic) -> Basic:
    if isinstance(condition, whole) and condition.args[0].is_Number:
        return S(bool(condition.args[0] % 1 == 0 or (condition.args[0] % 1).is_zero))
    return rebuilt(condition, list(condition.args)) if condition.is_Relational else condition


@lru_cache(maxsize=1024)
def _carrier(kind: type, conditions: tuple[Basic, ...]) -> type:
    """A class for each set of conditions, since SymPy's cache tells equal values apart by class."""
    body = {"provided": conditions, "__module__": kind.__module__, "__doc__": kind.__doc__}
    options = {"abstract": True} if issubclass(kind, Named) else {}
    return type(kind)(kind.__name__, (Conditional, kind), body, **options)


def provided(formula: Expr, conditions: Iterable[Basic]) -> Expr:
    """`formula`, such that a value outside the conditions is an error that names one."""
    stated = dict.fromkeys([*getattr(formula, "provided", ()), *conditions])
    formula, left = plain(formula), tuple(c for c in stated if _truth(c) is not S.true)
    if not left:
        return formula
    kind: Any = (
        Integer if formula.is_Integer else Rational if formula.is_Rational else type(formula)
    )
    made: Any = object.__new__(_carrier(kind, left))
    slots = (slot for base in kind.__mro__ for slot in vars(base).get("__slots__", ()))
    for slot in (slot for slot in slots if hasattr(formula, slot)):
        if not (slot == "q" and formula.is_Integer):  # a constant of the class
            setattr(made, slot, getattr(formula, slot))
    made.plain = formula
    return made


def with_guards(expr: Basic) -> Basic:
    """`expr` with a `Guard` added to each part for each condition that the part carries."""
    if isinstance(expr, Conditional):
        return Add(with_guards(expr.plain), *map(Guard, expr.provided))
    parts = [with_guards(part) for part in expr.args]
    return (
        expr if all(a is b for a, b in zip(parts, expr.args, strict=True)) else rebuilt(expr, parts)
    )


def without_guards(expr: Basic) -> Basic:
    """`expr` as a reader should see it."""
    guards = expr.atoms(Guard)
    return expr.xreplace(dict.fromkeys(guards, S.Zero)) if guards else expr


def with_testable_guards(expr: Basic, known: Collection[Any]) -> Basic:
    """Without the conditions on variables that have no value, and that the formula does not use."""
    unknown = expr.free_symbols - set(known)
    idle = [guard for guard in expr.atoms(Guard) if guard.free_symbols & unknown] if unknown else []
    return expr.xreplace(dict.fromkeys(idle, S.Zero)) if idle else expr
