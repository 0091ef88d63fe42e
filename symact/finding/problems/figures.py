"""The numbers that stand for symbols in the working of a solution."""

from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

from sympy import Add, AtomicExpr, Basic, Dummy, Expr, Mul, Pow, Rational, S, exp, log

from symact.basis.basis import Basis
from symact.errors import SymactError
from symact.finding.problems.givens import Given
from symact.finding.problems.problem import Problem, counts_in
from symact.limits import tick
from symact.notation.quantity import Quantity
from symact.notation.variables import i
from symact.numeric.evaluation import evaluate
from symact.proof.samples import needs_survival
from symact.syntax.ordering import Factors, Terms

_PUT_IN_DIGITS = 7


class Figure(AtomicExpr):
    """A number as it is shown: a decimal, with which SymPy does no arithmetic."""

    is_commutative = True
    digits: str

    def __new__(cls, digits: str) -> "Figure":
        made: Figure = super().__new__(cls)
        made.digits = digits
        return made

    def __getnewargs__(self) -> tuple[str]:
        return (self.digits,)

    _hashable_content = __getnewargs__

    def _symact_text(self, printer: Any) -> str:
        return self.digits.replace("-", getattr(printer, "minus", "-").strip())

    def _symact_latex(self, printer: Any) -> str:
        return str(printer.number(self.digits))


def figure(value: float, digits: int) -> Expr:
    rounded = Decimal(f"{value:.{digits}g}")
    return Figure(format(rounded, "f" if -9 < rounded.adjusted() < 16 else "e"))


def value_of(line: Expr) -> Expr:
    """The formula that a line of figures stands for."""
    if isinstance(line, Figure):
        return Rational(line.digits)
    kind = Add if line.is_Add else Mul if line.is_Mul else line.func
    return kind(*map(value_of, line.args)) if is_operation(line) else line


def is_operation(line: Basic) -> bool:
    return bool(line.is_Add or line.is_Mul or line.is_Pow) or isinstance(line, exp | log)


def outer_symbols(line: Basic) -> list[Expr]:
    """Those about lives or payments that stand outside sums and integrals, from left to right."""
    if isinstance(line, Quantity):
        return [line]
    parts = line.args if is_operation(line) else ()
    return list(dict.fromkeys(symbol for part in parts for symbol in outer_symbols(part)))


class Figures:
    """`given` are the symbols whose values are stated, and `told` those that have been shown."""

    def __init__(self, problem: Problem) -> None:
        self.problem, rate = problem, problem.rate if problem.varying is None else problem.varying
        self.basis = Basis(problem.model, rate, fractional=problem.hypotheses.fractional)
        self.given: dict[Expr, Given] = {
            each.left.as_coeff_Mul()[1]: each
            for each in problem.givens
            if each.right.is_number and isinstance(each.left.as_coeff_Mul()[1], Quantity)
        }
        self.told: set[Expr] = set(self.given)
        self.take({})

    def take(self, point: Mapping[Expr, float]) -> None:
        """Values that have been solved for."""
        self.point, self._computed = dict(point), dict[Expr, float | None]()

    @property
    def symbols(self) -> list[Expr]:
        return [each for each in (*self.given, *self.point) if isinstance(each, Quantity)]

    def unknowns_in(self, formula: Expr) -> set[Basic]:
        """The variables that stay when the symbols about lives have their values."""
        masks = {each: Dummy() for each in outer_symbols(formula) if needs_survival(each)}
        names = formula.xreplace(masks).free_symbols - set(masks.values())
        return set(names) - ({i} if self.problem.rate is not None else set())

    def value(self, part: Expr, apart: Given | None = None) -> float | None:
        """The given `apart` is being solved, so tells nothing."""
        if part in self.point:
            return self.point[part]
        if (given := self.given.get(part)) is not None and given is not apart:
            return float(evaluate(given.right / given.left.as_coeff_Mul()[0]))
        if counts_in(part) and any(map(counts_in, self.given)):
            return None  # the law's own radix may not be that of the givens
        if part not in self._computed:
            self._computed[part] = None
            with suppress(SymactError):
                at = {name: value for name, value in self.point.items() if name.is_Symbol}
                self._computed[part] = evaluate(part, self.basis, at=at)
            tick()
        return self._computed[part]

    def put_in(self, line: Expr, apart: Given | None = None) -> Expr:
        """The line as it is written, with nothing worked out."""
        if line.is_Number:
            return line if line.is_Integer or 10**9 % line.q else _signed(float(line), 12)
        if not is_operation(line):
            value = self.value(line, apart)
            return line if value is None else _signed(value, _PUT_IN_DIGITS)
        parts = [self.put_in(part, apart) for part in line.args]
        if line.is_Add:
            return Terms(*parts)
        if line.is_Mul:
            first, *rest = [line.args[0], *parts[1:]] if line.args[0].is_Number else parts
            rest = [Terms(part) if part.is_Mul else part for part in rest]  # which is below 0
            return Factors(*Mul.make_args(first), *rest)
        if line.is_Pow:
            return Pow(parts[0], line.exp if line.exp.is_Number else parts[1], evaluate=False)
        return line.func(*parts, evaluate=False)


def _signed(value: float, digits: int) -> Expr:
    size = figure(abs(value), digits)
    return Factors(S.NegativeOne, size) if value < 0 else size
