"""The base class of every actuarial symbol."""

from typing import Any, ClassVar

from sympy import Basic, Dummy, Expr, S, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.caching import cached
from symact.errors import SymactError
from symact.notation.glyph import Glyph
from symact.notation.named import Named
from symact.notation.numbers import exact
from symact.notation.operations import rebuilt, with_other_indices
from symact.notation.variables import i


def _formula(value: Any) -> Expr:
    found = value if isinstance(value, Basic) else exact(value)
    if not isinstance(found, Expr):
        raise SymactError(f"a definition must return a formula, not {value}")
    return found


class Quantity(Named, Expr, abstract=True):
    """A symbol that states its definition once; proofs, printing and numbers all follow from it.

    The parameters of the static method `definition` are the symbol's arguments. The symbol takes
    on the conditions of the symbols in its definition. `requires` may add more, and `notation`
    may return a `Glyph`. The text language knows the new name at once.

    >>> from symact import A, adue, check
    >>> class level_cost(Quantity):
    ...     @staticmethod
    ...     def definition(x):
    ...         return A(x) / adue(x)
    >>> check("level_cost(x) == 1/adue(x) - d").verdict
    'proved'
    """

    declared_by = "definition"
    definition: ClassVar[Any]
    continuous_name: ClassVar[str] = ""  # the text name when every frequency is oo
    frequencies: ClassVar[tuple[str, ...]] = ("m",)

    follows_time: ClassVar[bool] = False  # whether its definition holds under varying interest
    is_random: ClassVar[bool] = False

    examples: ClassVar[tuple[str, ...]] = ()  # for the notation table, if arguments are unusual
    is_commutative = True
    is_number = False

    @cached
    def defined(self) -> Expr:
        """The definition at these arguments; a primitive is its own definition."""
        if self.is_own():
            return _formula(type(self).definition(**self.arguments))
        # A user's definition picks its indices without seeing ours, so ours go in disguise.
        ours = {
            symbol for a in self.args for symbol in a.free_symbols if not isinstance(symbol, Dummy)
        } - {i}
        masks = {symbol: Dummy(symbol.name) for symbol in ours}
        masked = {name: value.xreplace(masks) for name, value in self.arguments.items()}
        value = with_other_indices(_formula(exact(type(self).definition(**masked))), ours)
        return value.xreplace({mask: symbol for symbol, mask in masks.items()})

    @property
    def computed(self) -> Expr:
        """What both evaluators work from: the definition, unless that has to be solved."""
        return self.defined

    @cached
    def _variables(self) -> frozenset[Basic]:
        """A user's definition may use the rate, or a parameter, that is no argument."""
        hidden = () if self.is_own() or self.defined == self else (self.defined,)
        return frozenset().union(*(part.free_symbols for part in (*self.args, *hidden)))

    def _eval_subs(self, old: Basic, new: Basic) -> Expr | None:
        if (
            self.is_own()
            or old not in self._variables
            or any(old in a.free_symbols for a in self.args)
        ):
            return None
        return self.defined._subs(old, new)

    @property
    def free_symbols(self) -> set[Basic]:
        return set(self._variables)

    def is_own(self) -> bool:
        """Whether this symbol ships with symact, and so states all its conditions itself."""
        return type(self).__module__.startswith("symact.")

    def is_continuous_where(self) -> list[Basic]:
        """Conditions for a derivative of this symbol."""
        return []

    def notation(self) -> Glyph:
        return Glyph(type(self).__name__, inside=self.args)

    def call(self) -> tuple[str, list[Basic], dict[str, Any]]:
        name, positional, keywords = super().call()
        if self.continuous_name and all(keywords.get(key) is oo for key in self.frequencies):
            rest = {key: value for key, value in keywords.items() if key not in self.frequencies}
            return self.continuous_name, positional, rest
        return name, positional, keywords

    def _eval_derivative(self, variable: Expr) -> Expr | None:
        # None leaves an unevaluated Derivative, which `check` and `evaluate` understand.
        return None if self.free_symbols & variable.free_symbols else S.Zero

    def __getstate__(self) -> None:
        return None


def unfold(expr: Expr, deep: bool = True) -> Expr:
    """Replace symbols by their definitions: down to `lx` and interest, or one level only.

    >>> from symact import adue, n, x
    >>> unfold(adue(x, n), deep=False)
    Sum(v**k*p(x, k), (k, 0, n - 1))
    >>> unfold(adue(x, n))
    Sum(v**k*lx(x + k)/lx(x), (k, 0, n - 1))
    """
    if not isinstance(expr, Basic):
        raise SymactError(f"expected a formula, not {expr!r}")
    if isinstance(expr, Quantity) and expr.defined != expr:
        return unfold(expr.defined) if deep else expr.defined
    if not expr.has(Quantity) or not expr.args:
        return expr
    parts = [unfold(arg, deep) for arg in expr.args]
    # SymPy's own Sum would lift a Piecewise out of an inner sum, and so free its index.
    return rebuilt(expr, parts) if isinstance(expr, ExprWithLimits) else expr.func(*parts)
