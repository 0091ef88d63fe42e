"""The base class of every actuarial symbol."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, InitVar
from inspect import ismethod
from typing import TYPE_CHECKING, Any, ClassVar

from sympy import Basic, Dummy, Expr, S, Subs, Symbol, oo
from sympy.concrete.expr_with_limits import ExprWithLimits

from symact.caching import cached
from symact.errors import SymactError
from symact.notation import bases
from symact.notation.fields import with_checked_call
from symact.notation.glyph import Glyph
from symact.notation.named import Named, Rate
from symact.notation.numbers import exact
from symact.notation.operations import distinct_parts, rebuilt, with_other_indices
from symact.notation.printing import Printable
from symact.notation.variables import i


def _formula(value: Any) -> Expr:
    found = value if isinstance(value, Basic) else exact(value)
    if not isinstance(found, Expr):
        raise SymactError(f"a definition must return a formula, not {value}")
    return found


def _is_placeholder(value: Any) -> bool:
    """SymPy's `Subs` puts such a symbol for each value, only to compare itself with another."""
    return type(value) is Symbol and value.name.startswith("_")


class Quantity(Named, bases.Expr, abstract=True):
    """A symbol that states its definition once; proofs, printing and numbers all follow from it.

    Its arguments are its fields, or the parameters of a static method `definition`. It takes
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
    continuous_name: ClassVar[str] = ""  # the text name when every frequency is oo
    frequencies: ClassVar[tuple[str, ...]] = ("m",)

    follows_time: ClassVar[bool] = False  # whether its definition holds under varying interest
    is_random: ClassVar[bool] = False

    examples: ClassVar[tuple[str, ...]] = ()  # for the notation table, if arguments are unusual
    is_commutative = True
    is_number = False

    def definition(self) -> Expr:
        """In simpler symbols. A primitive or a random variable is its own definition."""
        return self

    def _definition_at(self, args: Iterable[Basic]) -> Expr:
        if not ismethod(self.definition):
            return _formula(type(self).definition(**dict(zip(self.kinds, args, strict=True))))
        return _formula(
            (self if args is self.args else Basic.__new__(type(self), *args)).definition()
        )

    @cached
    def defined(self) -> Expr:
        """The definition at these arguments."""
        if self.is_own():
            return self._definition_at(self.args)
        # A user's definition picks its indices without seeing ours, so ours go in disguise.
        ours = {
            symbol for a in self.args for symbol in a.free_symbols if not isinstance(symbol, Dummy)
        } - {i}
        masks = {symbol: Dummy(symbol.name) for symbol in ours}
        value = exact(self._definition_at(value.xreplace(masks) for value in self.args))
        return with_other_indices(value, ours).xreplace({m: name for name, m in masks.items()})

    @property
    def computed(self) -> Expr:
        """What both evaluators work from: the definition, unless that has to be solved."""
        return self.defined

    @cached
    def _variables(self) -> frozenset[Basic]:
        """A user's definition may use the rate, or a parameter, that is no argument."""
        hidden = () if self.is_own() or self.defined == self else (self.defined,)
        return frozenset().union(*(part.free_symbols for part in (*self.args, *hidden)))

    @cached
    def identities(self) -> frozenset[Basic]:
        """Its parts that are one thing if written alike, and otherwise two: shocks and lives."""
        statuses = (part for part in self.args if isinstance(part, Printable))
        parts = (part for w in statuses if not isinstance(w, Expr) for part in distinct_parts(w))
        return frozenset(life for part in parts for life in getattr(part, "distinct_lives", ()))

    def would_merge(self, change: Callable[[Basic], Basic]) -> bool:
        """Whether a substitution would make two of its `identities` look like one."""
        return len(self.identities) > 1 and len(set(map(change, self.identities))) < len(
            self.identities
        )

    def _xreplace(self, rule: Any) -> tuple[Basic, bool]:
        merges = self.would_merge(lambda part: part.xreplace(rule)) and self not in rule
        if merges and not any(map(_is_placeholder, rule.values())):
            names = sorted(self._variables & rule.keys(), key=str)
            others = {old: new for old, new in rule.items() if old not in names}
            found = self.xreplace(others)
            for name in names:
                found = Subs(found, name, rule[name])
            return found, True
        return super()._xreplace(rule)  # type: ignore[misc]

    def _eval_subs(self, old: Basic, new: Basic) -> Expr | None:
        if old.is_Symbol and self.would_merge(lambda part: part._subs(old, new)):
            return Subs(self, old, new)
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


class AtRate(Quantity, abstract=True):
    """A value at the effective `rate`, which by default is that of the basis."""

    _: KW_ONLY
    rate: Rate = i

    if TYPE_CHECKING:  # `bind` takes these for the rate
        interest: InitVar[Any] = None
        force: InitVar[Any] = None


@with_checked_call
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
