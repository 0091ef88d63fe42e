"""The one family of errors that bad input raises."""

from typing import Any


class SymactError(ValueError):
    """Input that symact cannot accept; the message names the cause.

    >>> from symact import Basis
    >>> Basis(i=-2)
    Traceback (most recent call last):
    symact.errors.SymactError: the interest rate must be above -100%, not -2
    """


class ArgumentError(SymactError, TypeError):
    """A call with a wrong keyword, or with too few or too many arguments.

    >>> from symact import adue
    >>> adue(40, deffer=5)
    Traceback (most recent call last):
    symact.errors.ArgumentError: adue(...): unknown argument 'deffer'; did you mean 'defer'?
    """


class ParseError(SymactError):
    """Text that is no formula. `column` counts from 1.

    >>> from symact import parse
    >>> try:
    ...     parse("1 + adeu(x)")
    ... except ParseError as error:
    ...     print(error.column, error.reason)
    5 unknown function 'adeu'; did you mean 'adue'?
    """

    def __init__(self, reason: str, text: str, column: int) -> None:
        super().__init__(reason, text, column)
        self.reason, self.text, self.column = reason, text, column

    def __str__(self) -> str:
        start = max(0, self.column - 61)
        excerpt = "".join(c if c.isprintable() else " " for c in self.text[start : start + 100])
        caret = " " * (self.column - 1 - start) + "^"
        return f"column {self.column}: {self.reason}\n  {excerpt}\n  {caret}"


class UndefinedError(SymactError):
    """A formula without a value here: a zero denominator, a broken condition, a diverging sum.

    >>> from symact import evaluate
    >>> evaluate("Sum(k, (k, 0, oo))")
    Traceback (most recent call last):
    symact.errors.UndefinedError: Sum(k, (k, 0, oo)) diverges
    """


class DivergenceError(UndefinedError):
    """An infinite sum or an integral without a finite value."""


class ZeroDenominatorError(UndefinedError):
    """A division by 0."""


class NotRealError(UndefinedError):
    """A logarithm or a fractional power of a number that has no real one."""


class NotAliveError(UndefinedError):
    """A symbol about a life at an age that nobody reaches.

    >>> from symact import Basis, DeMoivre, evaluate
    >>> evaluate("p(100)", Basis(DeMoivre(100)))
    Traceback (most recent call last):
    symact.errors.NotAliveError: ...
    """


class RowError(UndefinedError):
    """One row of the arrays given to compiled code has no value.

    >>> from symact import lambdify
    >>> lambdify("a", "1/a")([1, 0])
    Traceback (most recent call last):
    symact.errors.RowError: at index 1: ...
    """

    def __init__(self, reason: str, index: tuple[int, ...]) -> None:
        super().__init__(reason, index)
        self.reason, self.index = reason, index

    def __str__(self) -> str:
        return f"at index {', '.join(map(str, self.index))}: {self.reason}"


class DerivationError(SymactError):
    """A link of a derivation that is not proved. `verdict` holds any counterexample.

    >>> from symact import Derivation
    >>> try:
    ...     Derivation("d").equals("i")
    ... except DerivationError as error:
    ...     print(error.verdict.counterexample)
    with i = 0.1
    d = 0.09090909091
    i = 0.1
    """

    def __init__(self, message: str, verdict: Any) -> None:
        super().__init__(message, verdict)
        self.verdict = verdict

    def __str__(self) -> str:
        return f"{self.args[0]}\n{self.verdict!r}"


class MissingToolError(SymactError):
    """A program or a package that this job needs is not installed.

    >>> issubclass(MissingToolError, SymactError)
    True
    """


class LimitError(SymactError):
    """Work past one of the limits of size or time.

    >>> from symact import evaluate
    >>> evaluate("Product(k, (k, 1, 10^7))")
    Traceback (most recent call last):
    symact.errors.LimitError: a product needs more than 1000000 factors
    """


class TimeLimitError(LimitError):
    """The time limit ran out."""


class NotDeterminedError(SymactError):
    """What is known does not settle what is asked. `enough` lists more that would.

    >>> from symact import solve
    >>> solve("A(x)", given="adue(x) == 12")
    Traceback (most recent call last):
    symact.errors.NotDeterminedError: A(x) is not determined by the givens; i would be enough
    """

    def __init__(self, message: str, enough: tuple[Any, ...] = ()) -> None:
        super().__init__(message, enough)
        self.enough = enough

    def __str__(self) -> str:
        more = f"; {' and '.join(map(str, self.enough))} would be enough" if self.enough else ""
        return f"{self.args[0]}{more}"


class ContradictionError(SymactError):
    """Givens that cannot all hold. The message names them.

    >>> from symact import solve
    >>> solve("p(x)", given=["q(x) == 0.10", "p(x) == 0.80"])
    Traceback (most recent call last):
    symact.errors.ContradictionError: the givens contradict each other beyond their rounding: ...
    """


class SlowRouteWarning(RuntimeWarning):
    """A call of a compiled function will take long. The message says how long, and why.

    >>> issubclass(SlowRouteWarning, Warning)
    True
    """
