"""What is to be computed: named formulas that may hold text, dates and table files."""

import os
import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from sympy import Basic, Derivative, Dummy, Expr, Function, Piecewise, Rel, S, Symbol, ordered

from symact.basis.basis import Basis
from symact.basis.shifts import shift_sensitivity
from symact.errors import SymactError
from symact.formats.records.table_files import Request, TableFiles, names_a_file, request_for
from symact.notation.claims import canonical
from symact.notation.dates import Date, date_in, years
from symact.notation.operations import branched, rebuilt, replaced
from symact.notation.substitution import substituted
from symact.notation.texts import Text
from symact.notation.variables import RATES, i
from symact.numeric.evaluation import read, read_point, read_variable
from symact.syntax.mathematics import formula
from symact.syntax.parser import RELATIONS, Parser
from symact.syntax.text import text

VALUE = "value"  # the name of a formula that has none
_FILE = re.compile(r"(?i)^soa:|\.(csv|tsv|txt|xml|xlsx?|ods)$")
_OWN_WORDS = re.compile(r"""(?<![\w})])["']|\b(duration|convexity)\s*\(""")


class _Sensitivity(Function):
    """(value, order, modified): a duration or a convexity, until the whole value is known."""


class NoBranchError(SymactError):
    """The text of a row fits no branch of a Piecewise. `variables` are those that it tests."""

    def __init__(self, variables: list[Symbol]) -> None:
        super().__init__(variables)
        self.variables = variables


class EmptyTextError(NoBranchError):
    """A condition asks about text that the row leaves empty."""


@dataclass
class Formulas:
    """The results in their order, with the dates and the formulas of `at` put in.

    In a result, the condition `product == "TERM"` is `flag == 1`, for a flag in `texts`.
    """

    tables: TableFiles
    basis: Basis = field(default_factory=Basis)
    results: dict[str, Expr] = field(default_factory=dict)
    point: dict[Symbol, Expr] = field(default_factory=dict)  # the numbers of `at`
    given: set[Expr] = field(default_factory=set)  # every variable of `at` that is used
    texts: dict[Dummy, tuple[Symbol, str]] = field(default_factory=dict)
    requests: list[Request] = field(default_factory=list)  # the table files of the basis
    named_tables: list[Request] = field(default_factory=list)  # those in the results
    spare_picks: Mapping[str, Any] = field(default_factory=dict)  # for those, if the basis has none
    spare_close: str | None = None

    def survival(self, spec: Any, picks: Mapping[str, Any], close: str | None) -> Any:
        """A table file, or a model in the text language. The picks are for each file in it."""
        if isinstance(spec, os.PathLike) or (isinstance(spec, str) and names_a_file(spec)):
            self.requests.append(request_for(os.fsdecode(spec), picks, close))
            return self.tables.table(os.fsdecode(spec), picks, close)
        if isinstance(spec, str) and _OWN_WORDS.search(spec):
            parser = _Parser(spec, self, picks, close)
            spec, self.requests = self._flagged(parser.whole()), parser.requests
        if not self.requests:
            self.spare_picks, self.spare_close = picks, close
        return Basis(spec).survival

    def refuse_idle_picks(self) -> None:
        if (self.spare_picks or self.spare_close) and not self.named_tables:
            option = "--pick" if self.spare_picks else "--close"
            raise SymactError(f"{option} is for a table file or soa:ID")

    def add(self, name: str, value: Any) -> None:
        if name in self.results or name in RATES:
            problem = "is the interest rate" if name in RATES else "names two results"
            raise SymactError(f"{name} {problem}; choose another name")
        self.results[name] = self._read(value)

    def _read(self, value: Any) -> Expr:
        is_own = isinstance(value, str) and _OWN_WORDS.search(value) and value.strip()[:1] != "$"
        if not is_own:
            return self._flagged(read(value))
        parser = _Parser(value, self, self.spare_picks, self.spare_close)
        expr = self._flagged(read(parser.whole()))
        self.named_tables += parser.requests
        return expr

    def _flagged(self, expr: Any) -> Any:
        if not isinstance(expr, Basic) or not expr.has(Text):
            return expr
        tests = [test for test in expr.atoms(Rel) if any(type(a) is Text for a in test.args)]
        return replaced(expr, {t: rebuilt(t, [self._flag(*t.args), S.One]) for t in ordered(tests)})

    def _flag(self, left: Any, right: Any) -> Dummy:
        test = (left, right.words) if type(right) is Text else (right, left.words)
        found = next((flag for flag, each in self.texts.items() if each == test), None)
        self.texts[found := found or Dummy(f"{test[0]}_is_{test[1]}")] = test
        return found

    def fix(self, at: Mapping[Any, Any]) -> None:
        """Give variables a number, a date, a text, or a formula in other variables."""
        values = {read_variable(name): value for name, value in at.items()}
        if len(values) < len(at):
            raise SymactError("a variable is given twice")
        for name in (name for name in values if str(name) in self.results):
            raise SymactError(f"{name} is a result, so can be given no value")
        values |= {name: Date(day) for name, v in values.items() if (day := date_in(v))}
        tested = self._tested(values)
        words = {name: value for name, value in values.items() if name in tested}
        others = {name: self._read(v) for name, v in values.items() if name not in words}
        numbers = {n: v for n, v in others.items() if not v.free_symbols and not v.has(Date)}
        self.point = read_point(numbers)
        definitions = {name: value for name, value in others.items() if name not in numbers}

        def fixed(expr: Basic) -> Any:
            return self._with_words(_with_dates(self._expanded(expr, definitions), numbers), words)

        whole: dict[Expr, Expr] = {}  # each result in terms of no other
        for label, expr in self.results.items():
            for by in (by for d in expr.atoms(Derivative) for by in d.variables if by in whole):
                raise SymactError(f"{by} is a result, so nothing is differentiated by it")
            whole[Symbol(label)] = substituted(_in_derivatives(expr, whole), whole)
            is_derived = expr.has(Derivative, _Sensitivity)
            expr = fixed(whole[Symbol(label)] if is_derived else expr)
            self.results[label] = self._with_shifts(expr)
        if (law := self.basis.survival) is not None and law.free_symbols:
            self.basis = Basis(fixed(law), self.basis.i, fractional=self.basis.fractional)
        self.given |= {*self.point, *words}

    def _with_shifts(self, expr: Expr) -> Any:
        def measured(value: Expr, order: Expr, modified: Expr) -> Expr:
            if i not in value.free_symbols:
                raise SymactError(f"{text(value)} holds no interest i, so has no duration")
            return shift_sensitivity(value, self.basis, int(order), bool(modified))

        return expr.replace(_Sensitivity, measured)

    def _tested(self, values: Mapping[Expr, Any]) -> set[Symbol]:
        """The variables that hold text, in a result or in a formula among `values`."""
        for value in values.values():
            if isinstance(value, Basic) or (isinstance(value, str) and re.search("[=!]=", value)):
                self._read(value)
        return {variable for variable, _ in self.texts.values()}

    def _expanded(self, expr: Expr, definitions: dict[Expr, Expr]) -> Expr:
        for alias in definitions.keys() & {*RATES.values()} - {i}:
            raise SymactError(f"{alias} must be a number; a formula may be given for i")
        for _ in range(2 * len(definitions) + 1):
            used = {name: definitions[name] for name in expr.free_symbols & definitions.keys()}
            if not used:
                return expr
            self.given |= used.keys()
            if (opened := _in_derivatives(expr, used)) != expr:
                expr = opened
                continue
            expr = substituted(expr.subs(i, used.pop(i)) if i in used else expr, used)
        raise SymactError(f"the formula for {', '.join(map(str, used)) or i} depends on itself")

    def _with_words(self, expr: Expr, words: Mapping[Expr, Any]) -> Expr:
        cells = {name: str(value).strip("\"'") for name, value in words.items()}
        try:
            return self.for_texts(expr, {v: self.matched(v, cell) for v, cell in cells.items()})
        except NoBranchError as error:
            raise SymactError(no_branch({name: cells[name] for name in error.variables})) from None

    def matched(self, variable: Symbol, cell: str) -> str | None:
        """The text in the formulas that a cell equals, or else "" for any other, None if empty.

        Letter case does not matter, unless two of the texts differ only so.
        """
        texts = [text for each, text in self.texts.values() if each == variable]
        close = [text for text in texts if _caseless(text) == _caseless(cell)]
        found = close if len(close) < 2 else [text for text in close if text == cell.strip()]
        return f"={found[0]}" if found else "" if cell.strip() else None

    def for_texts(self, expr: Basic, row: Mapping[Symbol, str | None]) -> Any:
        """`expr` with only the branches for a row, whose texts are as `matched` gives them."""
        flags = {flag: test for flag, test in self.texts.items() if test[0] in row}
        if not flags or not expr.has(*flags):
            return expr
        if not isinstance(expr, Piecewise):
            return rebuilt(expr, [self.for_texts(part, row) for part in expr.args])
        known = {f: S(int(row[v] == f"={t}")) for f, (v, t) in flags.items() if row[v] is not None}
        left = []
        for value, condition in (branch.args for branch in expr.args):
            condition = replaced(condition, known)
            if empty := [flags[flag][0] for flag in condition.atoms(Dummy) & flags.keys()]:
                raise EmptyTextError(empty)
            if condition is not S.false:
                left.append((self.for_texts(value, row), condition))
            if condition is S.true:
                break
        if not left:
            tested = [c.atoms(Dummy) & flags.keys() for _, c in (b.args for b in expr.args)]
            raise NoBranchError(sorted({flags[f][0] for each in tested for f in each}, key=str))
        return left[0][0] if left[0][1] is S.true else branched(*left)

    def single(self) -> Iterator[tuple[str, Expr]]:
        """Each result with the earlier ones put in, where there is no file of rows."""
        self.tables.refuse_stand_ins()
        earlier: dict[Basic, Basic] = {}
        for name, expr in self.results.items():
            for flag in expr.free_symbols & self.texts.keys():
                raise SymactError(f"no value is given for {self.texts[flag][0]}")
            earlier[Symbol(name)] = expr = substituted(expr, earlier)
            yield name, expr


def _in_derivatives(expr: Expr, formulas: Mapping[Expr, Expr]) -> Any:
    """Names give way to their formulas, for to a derivative a name would be a constant."""

    def opened(inner: Expr, *orders: Any) -> Expr:
        own = {by for by, _ in orders}
        others = {name: value for name, value in formulas.items() if name not in own}
        return Derivative(substituted(inner, others), *orders)

    return expr.replace(Derivative, opened) if expr.has(Derivative) else expr


def _caseless(words: str) -> str:
    """An é may be saved as one character or as two."""
    return unicodedata.normalize("NFKC", words).strip().casefold()


def no_branch(cells: Mapping[Symbol, str]) -> str:
    held = " and ".join(f"{name} {cell.strip()[:60]!r}" for name, cell in cells.items())
    return f"no branch of the Piecewise covers {held}"


def _with_dates(expr: Expr, numbers: Mapping[Symbol, Expr]) -> Expr:
    """A date has a meaning in `years` and in a comparison, which `years` can express."""
    dates = {part for span in expr.atoms(years) for part in span.args} | expr.atoms(Date)
    for name in dates & numbers.keys():
        raise SymactError(f"{name} must be a date such as 2025-12-31, not {text(numbers[name])}")
    tests = [test for test in expr.atoms(Rel) if dates & {*test.args}]
    expr = replaced(expr, {t: rebuilt(t, [years(t.rhs, t.lhs), S.Zero]) for t in tests})
    outside = replaced(expr, {span: Dummy() for span in expr.atoms(years)})
    for stray in dates & (outside.free_symbols | outside.atoms(Date)):
        raise SymactError(f"{stray} is a date, not a number; years(a, b) is the time between two")
    return expr


class _Parser(Parser):
    """The text language with what only a computation may hold, and no claim: files and shifts."""

    def __init__(
        self,
        source: str,
        formulas: Formulas,
        picks: Mapping[str, Any] | None = None,
        close: str | None = None,
    ) -> None:
        super().__init__(source)
        self.formulas, self.picks, self.close = formulas, picks or {}, close
        self.requests: list[Request] = []

    def whole(self) -> Any:
        value = self.sum()
        self.finish()
        return canonical(value) if isinstance(value, Basic) else value

    def primary(self) -> list[Any]:
        """The quoted name of a file is its table, unless a column is compared with it."""
        is_compared = self.tokens[self.place - 1].text in RELATIONS
        if is_compared or self.next.kind != "quoted" or not _FILE.search(self.next.text[1:-1]):
            return super().primary()
        return [self._table(self.take().text[1:-1], {**self.picks})]

    def call(self, name: Any) -> Any:
        if name.text != "table":
            return super().call(name)
        self.take()
        if self.next.kind != "quoted":
            raise self.unexpected('the name of a file in quotes, as in table("men.csv")')
        source, picks = self.take().text[1:-1], {**self.picks}
        while self.accept(","):
            key = self.take().text
            self.expect("=", 'a pick such as sex="female"')
            picks[key] = str(self.sum())
        self.expect(")", "',' or ')'")
        return self._table(source, picks)

    def _table(self, source: str, picks: dict[str, Any]) -> Any:
        close = picks.pop("close", self.close)
        self.requests.append(request_for(source, picks, close))
        return self.formulas.tables.table(source, picks, close)

    def word(self, name: Any) -> Any:
        if name.text not in ("duration", "convexity"):
            return super().word(name)

        def measure(value: Expr, modified: bool = False) -> Expr:
            order = 1 if name.text == "duration" else 2
            return _Sensitivity(formula(value), order, int(bool(modified)))

        return measure
