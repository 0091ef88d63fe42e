"""Chapters. Whatever is added is checked or computed at once, so errors name the author's line."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from numbers import Integral, Real
from typing import Any

from sympy import Expr, Symbol

from symact.basis.basis import Basis
from symact.deriving.derivation import Derivation
from symact.deriving.moves.directed import reducer_for
from symact.errors import SymactError
from symact.finding.approximating import Approximation
from symact.limits import LINK_SECONDS, MAX_TABLE_ROWS, time_limit
from symact.models.markov.continuous.multi_state import MultiState
from symact.notation.claims import Claim
from symact.notation.fields import with_checked_call
from symact.notation.quantity import Quantity
from symact.notation.substitution import labelled
from symact.numeric.compilation import lambdify
from symact.numeric.evaluation import evaluate, read, read_point, read_variable
from symact.proof.checking import check
from symact.proof.steps import resolved
from symact.publish import working
from symact.publish.blocks import (
    Block,
    Display,
    Figure,
    Heading,
    Paragraph,
    Piece,
    Prose,
    Row,
    Statement,
    Table,
)
from symact.publish.plots import curves
from symact.publish.prose import LABEL, paragraphs, prose, proved
from symact.syntax.parser import parse, parse_any
from symact.syntax.text import text


@with_checked_call
class Chapter:
    """Lecture notes in which every result is checked and every number computed.

    Prose is plain text, with formulas between backticks and a reference as [[label]].
    `functions` names the chapter's unspecified functions. `symact notes FILE` publishes every
    chapter that a Python file holds.

    >>> from symact import sult
    >>> notes = Chapter("Whole life insurance")
    >>> notes.definition("Insurance of 1 at the end of the year of death:", "A(x)")
    >>> duality = notes.result("A(x) == 1 - d*adue(x)", label="duality")
    >>> notes.example("By [[duality]], at 5%:", duality, basis=Basis(sult, i=0.05), at={"x": 40})
    >>> notes
    <Chapter 'Whole life insurance' with 3 parts>
    """

    def __init__(
        self,
        title: str,
        *,
        author: str = "",
        functions: str | Iterable[str] = (),
        label: str | None = None,
    ) -> None:
        names = functions.replace(",", " ").split() if isinstance(functions, str) else functions
        self._functions, self._blocks = tuple(names), list[Block]()
        self.title, self._label = title, self._checked(label)
        self._title, self._author = self._prose(title), self._prose(author)
        if not self._title:
            raise SymactError("a chapter needs a title")

    def __repr__(self) -> str:
        return f"<Chapter {self.title!r} with {len(self._blocks)} parts>"

    def section(self, title: str, *, label: str | None = None) -> None:
        self._blocks.append(Heading(self._prose(title), self._checked(label)))

    def text(self, words: str, *shown: Any) -> None:
        """Paragraphs, and then any claims or derivations, without a number."""
        self._blocks.append(Paragraph((*self._paragraphs(words), *self._shown(shown))))

    def definition(
        self, words: str, *symbols: Any, title: str = "", label: str | None = None
    ) -> None:
        """Prose, and for each symbol the definition that the proofs use."""
        rows: list[Row] = []
        for symbol in map(self._read, symbols):
            if not isinstance(symbol, Quantity) or symbol.defined == symbol:
                raise SymactError(f"{text(symbol)} is not a symbol with a definition")
            with time_limit(LINK_SECONDS):
                meaning = resolved(symbol.defined, reducer_for((symbol,), ()))
            rows += working.chain(Claim((symbol, meaning), ("==",))).rows
        display = (Display(tuple(rows)),) if rows else ()
        self._add("Definition", title, (*self._paragraphs(words), *display), (), label)

    def result(
        self,
        claim: Any,
        words: str = "",
        *,
        title: str = "",
        label: str | None = None,
        steps: bool = False,
    ) -> Derivation:
        """A derivation, stated and then shown as its proof; or a claim, which is checked.

        `steps` derives a claim, from the lemmas and the chapter's earlier results. Later
        derivations may `use` what is returned: of a chain, the equality of its ends.
        """
        statement, result, proof = self._theorem(claim, steps)
        body, name = (
            (*self._paragraphs(words), *statement),
            self._checked(label) or f"~{id(result)}",
        )
        self._blocks.append(Statement("Result", self._prose(title), body, proof, name, result))
        return result

    def example(
        self,
        words: str,
        *items: Any,
        basis: Basis | None = None,
        at: Any = None,
        digits: int = 6,
        title: str = "",
        label: str | None = None,
    ) -> None:
        """A problem and its working, computed on `basis` with the variables `at` their values.

        Each item is a formula, a chain of equal formulas, a derivation, or a pair of a name and
        a number that your own code has computed.
        """
        pieces = tuple(self._computed(item, basis, at, digits) for item in items)
        self._add("Example", title, (*self._paragraphs(words), *pieces), (), label)

    def exercise(
        self,
        words: str,
        show: Any = None,
        *,
        solution: Any = (),
        basis: Basis | None = None,
        at: Any = None,
        digits: int = 6,
        title: str = "",
        label: str | None = None,
    ) -> None:
        """A question, with a solution that `--no-solutions` leaves out.

        `show` is a claim or a derivation: its statement ends the question, and its proof is the
        solution. `solution` is working as for `example`, one item or a list.
        """
        statement, _, proof = ((), None, ()) if show is None else self._theorem(show, steps=True)
        items = solution if isinstance(solution, list) or solution == () else [solution]
        numbers = tuple(self._computed(item, basis, at, digits) for item in items)
        self._add(
            "Exercise", title, (*self._paragraphs(words), *statement), (*proof, *numbers), label
        )

    def table(
        self,
        caption: str,
        columns: Any,
        over: Any = None,
        basis: Basis | None = None,
        *,
        at: Any = None,
        decimals: int | Sequence[int] = 4,
        label: str | None = None,
    ) -> None:
        """Formulas computed `over` (variable, values), or a mapping from headings to columns."""
        if isinstance(columns, Mapping):
            named = [(self._prose(heading), list(values)) for heading, values in columns.items()]
        else:
            named = list(self._columns(columns, over, basis, at))
        if (
            len({len(values) for _, values in named}) != 1
            or not 0 < len(named[0][1]) <= MAX_TABLE_ROWS
        ):
            raise SymactError(f"the columns of a table need one length, from 1 to {MAX_TABLE_ROWS}")
        computed = len(named) - (not isinstance(columns, Mapping))
        places = [decimals] * computed if isinstance(decimals, int) else list(decimals)
        if len(places) != computed or not all(place in range(16) for place in places):
            raise SymactError(f"decimals must be a number from 0 to 15, or {computed} of them")
        pairs = zip([None] * (len(named) - computed) + places, named, strict=True)
        cells = [[_cell(value, place) for value in values] for place, (_, values) in pairs]
        numeric = tuple(all(isinstance(value, Real) for value in values) for _, values in named)
        headings, rows = tuple(heading for heading, _ in named), tuple(zip(*cells, strict=True))
        self._blocks.append(
            Table(self._prose(caption), headings, rows, numeric, self._checked(label))
        )

    def figure(
        self,
        caption: str,
        expr: Any,
        over: Any,
        basis: Any = None,
        *,
        at: Any = None,
        log: bool = False,
        against: Any = None,
        label: str | None = None,
    ) -> None:
        """A plot, with the arguments of `plot`."""
        found = curves(expr, over, basis, at, log, against)
        self._blocks.append(Figure(self._prose(caption), found, self._checked(label)))

    def approximation(
        self, found: Approximation, words: str = "", *, title: str = "", label: str | None = None
    ) -> None:
        """What `approximate` has derived, with its leading error."""
        if not isinstance(found, Approximation):
            raise SymactError(f"expected the result of approximate(), not {found!r}")
        shown = (
            Display((Row(found.exact, r"\approx", found.formula),)),
            ("with the leading error",),
            Display((Row(Symbol("epsilon"), r"\approx", found.error),)),
        )
        self._add("Approximation", title, (*self._paragraphs(words), *shown), (), label)

    def diagram(self, caption: str, model: MultiState, *, label: str | None = None) -> None:
        """The states and transitions of a multi-state model."""
        if not isinstance(model, MultiState):
            raise SymactError(f"a diagram shows a MultiState model, not {model!r}")
        self._blocks.append(Figure(self._prose(caption), model, self._checked(label)))

    def _prose(self, words: str) -> Prose:
        return prose(words, self._functions)

    def _paragraphs(self, words: str) -> tuple[Prose, ...]:
        return paragraphs(words, self._functions)

    def _read(self, formula: Any) -> Expr:
        return read(parse(formula, self._functions) if isinstance(formula, str) else formula)

    def _checked(self, label: str | None) -> str | None:
        if label is not None and not (isinstance(label, str) and re.fullmatch(LABEL, label)):
            raise SymactError(
                f"a label is a letter and then letters, digits, - or _, not {label!r}"
            )
        if label is not None and any(block.label == label for block in self._blocks):
            raise SymactError(f"the label {label!r} is used twice")
        return label

    def _add(
        self,
        kind: str,
        title: str,
        body: tuple[Piece, ...],
        sequel: tuple[Piece, ...],
        label: str | None,
    ) -> None:
        self._blocks.append(Statement(kind, self._prose(title), body, sequel, self._checked(label)))

    def _claim(self, claim: Any) -> Any:
        return parse_any(claim, self._functions) if isinstance(claim, str) else claim

    def _theorem(
        self, claim: Any, steps: bool
    ) -> tuple[tuple[Piece, ...], Derivation, tuple[Piece, ...]]:
        """A statement with its provisos, the result, and its proof."""
        if isinstance(claim, Derivation):
            if not claim.steps:
                raise SymactError("this derivation has no link yet")
            statement = working.chain(Claim((claim.lhs, claim.rhs), (claim.relation,)))
            provisos = working.provisos(claim.conditions, claim._premises, claim._assumed)
            return (statement, *provisos), claim, working.proof_of(claim)
        verdict = proved(self._claim(claim))
        provisos = working.provisos(verdict.conditions, verdict.premises)
        results = (block.result for block in self._blocks if isinstance(block, Statement))
        proof = working.automatic(verdict, filter(None, results)) if steps else ()
        return (working.chain(verdict._statement), *provisos), Derivation._of(verdict), proof

    def _shown(self, items: Iterable[Any]) -> Iterator[Piece]:
        for are_derivations, run in groupby(items, key=lambda item: isinstance(item, Derivation)):
            stated = [(item, self._theorem(item, steps=False)[0]) for item in run]
            if are_derivations:
                yield from (p for d, pieces in stated for p in (*working.derived(d), *pieces[1:]))
            elif len(stated) == 1:
                yield from stated[0][1]
            elif len({pieces[1:] for _, pieces in stated}) == 1:  # one proviso serves all
                yield working.side_by_side([(pieces[0], ()) for _, pieces in stated])  # type: ignore[misc]
                yield from stated[0][1][1:]
            else:
                yield working.side_by_side([(*pieces, ())[:2] for _, pieces in stated])  # type: ignore[misc]

    def _computed(self, item: Any, basis: Basis | None, at: Any, digits: int) -> Piece:
        if digits not in range(1, 16):
            raise SymactError(f"digits must be a whole number from 1 to 15, not {digits!r}")
        if isinstance(item, tuple) and len(item) == 2:
            return working.stated(*item, digits)
        if isinstance(item, Derivation):
            if not item.steps or item.relation != "==":
                raise SymactError("an example needs an equation, and this result has none")
            return working.computed(
                Claim((item.lhs, item.rhs), ("==",)), item.conditions, basis, at, digits
            )
        found = self._claim(item)
        if not isinstance(found, Claim):
            return working.computed(Claim((read(found),), ()), (), basis, at, digits)
        known = (
            []
            if basis is None
            else [
                basis.fractional,
                basis.survival if basis.survival and basis.survival.args else None,
            ]
        )
        verdict = check(found) or proved(found, known)
        return working.computed(found, verdict.conditions, basis, at, digits)

    def _columns(
        self, formulas: Any, over: Any, basis: Basis | None, at: Any
    ) -> Iterator[tuple[Prose, list[Any]]]:
        if (
            not isinstance(over, tuple | list)
            or len(over) != 2
            or not isinstance(over[1], Iterable)
        ):
            raise SymactError(
                'a table of formulas needs over=(variable, values), such as ("x", range(20, 30))'
            )
        variable, values, point = read_variable(over[0]), list(over[1]), read_point(at or {})
        yield (variable,), values
        for formula in map(
            self._read, formulas if isinstance(formulas, list | tuple) else [formulas]
        ):
            compiled = lambdify([variable, *point], formula, basis)
            yield (
                (labelled(formula, point),),
                compiled(values, *map(evaluate, point.values())).tolist(),
            )


def _cell(value: Any, decimals: int | None) -> str:
    if not isinstance(value, Real) or isinstance(value, Integral):
        return re.sub(r"[\s\x00-\x1f]+", " ", str(value))
    if not math.isfinite(value):
        raise SymactError(f"a table cannot hold the number {value}")
    return (
        f"{float(value):.10g}"
        if decimals is None
        else f"{round(float(value), decimals) + 0.0:.{decimals}f}"
    )
