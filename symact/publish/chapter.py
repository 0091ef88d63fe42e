"""Chapters. Whatever is added is checked or computed at once, so errors name the author's line."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef

from symact.basis.basis import Basis
from symact.deriving.derivation import Derivation
from symact.errors import DerivationError, SymactError
from symact.finding.approximating import Approximation
from symact.models.markov.continuous.multi_state import MultiState
from symact.notation.claims import Claim
from symact.notation.fields import with_checked_call
from symact.notation.quantity import Quantity
from symact.numeric.evaluation import read
from symact.proof.checking import check, read_claim
from symact.publish import tables, working
from symact.publish.blocks import (
    Block,
    Display,
    Entry,
    Figure,
    Heading,
    Paragraph,
    Piece,
    Prose,
    Row,
    Statement,
)
from symact.publish.examples import Numbers, meaning
from symact.publish.index import sort_key
from symact.publish.plots import curves
from symact.publish.prose import LABEL, paragraphs, prose, proved
from symact.publish.provisos import Provisos
from symact.publish.theorems import UNPROVED, Theorem, as_typed, assumptions
from symact.syntax.parser import parse, parse_any
from symact.syntax.text import text


@with_checked_call
class Chapter:
    """Lecture notes in which every result is checked and every number computed.

    Prose is plain text, with formulas between backticks and a reference as [[label]].
    `functions` names the chapter's unspecified functions. `symact notes FILE` publishes every
    chapter that a Python file holds. One that is not `numbered`, such as a preface, holds text.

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
        numbered: bool = True,
    ) -> None:
        names = functions.replace(",", " ").split() if isinstance(functions, str) else functions
        self._functions, self._blocks = tuple(names), list[Block]()
        self._numbered, self._notation, self._results = numbered, list[Entry](), list[Derivation]()
        self._of_chapter = self._standing = Provisos()
        self.title, self._label = title, self._checked(label)
        self._title, self._author = self._prose(title), self._prose(author)
        if not self._title:
            raise SymactError("a chapter needs a title")

    def __repr__(self) -> str:
        return f"<Chapter {self.title!r} with {len(self._blocks)} parts>"

    def section(self, title: str, *, label: str | None = None) -> None:
        """A numbered heading. It ends the standing assumptions of the section before."""
        self._append(Heading(self._prose(title), self._checked(label)))
        self._standing = self._of_chapter

    def assume(
        self,
        words: str = "",
        *results: Derivation,
        given: Any = (),
        premises: str | Iterable[str] = (),
        throughout: str = "section",
        title: str = "",
        label: str | None = None,
    ) -> None:
        """State once what holds `throughout` the rest of the "section" or the "chapter".

        That is the conditions `given`, the prover's `premises` by their names, and whatever the
        `results` assume. Later claims are given the conditions, and repeat none of this.
        """
        if throughout not in ("section", "chapter"):
            raise SymactError(f'throughout is "section" or "chapter", not {throughout!r}')
        if not any(isinstance(block, Heading) for block in self._blocks):
            throughout = "chapter"
        new, shown = assumptions(results, given, premises, self._standing, throughout)
        body = self._paragraphs(words)
        if not new.assumed:
            joined = (*body[:-1], (*body[-1], " ", *shown[0])) if body else shown  # type: ignore[misc]
            self._append(Paragraph(joined))
        else:
            cited = tuple(map(working.label_of, new.assumed))
            self._add("Assumption", title, (*body, *shown), (), label, cited_as=cited)
        self._standing |= new
        self._of_chapter |= new if throughout == "chapter" else Provisos()

    def notation(self, meanings: Mapping[Any, str]) -> None:
        """Lines for the index of notation: symbols, or prose with several, and what they mean."""
        if not isinstance(meanings, Mapping):
            raise SymactError('notation() takes a mapping, such as {"adue(x)": "life annuity-due"}')
        for symbol, words in meanings.items():
            is_prose = isinstance(symbol, str) and "`" in symbol
            shown = self._prose(symbol) if is_prose else (self._read(symbol),)
            entry = Entry(sort_key(shown[0]), shown, self._prose(words), len(self._blocks))
            self._notation.append(entry)

    def text(self, words: str, *shown: Any) -> None:
        """Paragraphs, and then any claims or derivations, without a number."""
        self._append(Paragraph((*self._paragraphs(words), *self._shown(shown))))

    def definition(
        self, words: str, *symbols: Any, title: str = "", label: str | None = None
    ) -> None:
        """Prose, and for each symbol the definition that the proofs use."""
        rows: list[Row] = []
        for symbol in map(self._read, symbols):
            if not isinstance(symbol, Quantity) or symbol.defined == symbol:
                raise SymactError(f"{text(symbol)} is not a symbol with a definition")
            rows.append(Row(symbol, "==", meaning(symbol)))
        display = (Display(tuple(rows)),) if rows else ()
        self._add("Definition", title, (*self._paragraphs(words), *display), (), label)

    def result(
        self,
        claim: Any,
        words: str = "",
        *,
        title: str = "",
        label: str | None = None,
        steps: bool | None = None,
        proof: str = "",
    ) -> Derivation:
        """A derivation, stated and then shown as its proof; or a claim, which is checked.

        A claim gets the proof that a search finds, from the lemmas and the chapter's earlier
        results, or your own `proof` in words. Without either it is marked as checked; but
        `steps=True` then shows the prover's trace, and `steps=False` asks for no search.
        Later derivations may `use` what is returned: of a chain, the equality of its ends.
        """
        found = self._theorem(claim)
        sequel = self._paragraphs(proof) + (
            () if proof and len(found.result.steps) < 2 else found.proof(self._results, steps)
        )
        self._add(
            "Result",
            title,
            (*self._paragraphs(words), *found.statement(self._standing)),
            sequel,
            label,
            cited_as=(working.label_of(found.result),),
            standing=found.standing(self._standing),
            mark=found.mark(sequel),
        )
        self._results.append(found.result)
        return found.result

    def stated(
        self, words: str, claim: Any = None, *, title: str = "", label: str | None = None
    ) -> None:
        """A result that is marked as stated without proof. A claim that is refuted is an error."""
        shown: tuple[Piece, ...] = ()
        if claim is not None:
            found = read_claim(self._claim(claim))
            is_definite = not any(side.has(AppliedUndef) for side in found.sides)
            if is_definite and (verdict := check(found)).counterexample:
                raise DerivationError("the claim is wrong", verdict)
            provisos = Provisos(found.given).beyond(self._standing)
            shown = working.stated([(as_typed(found, claim, self._functions), provisos)])
        self._add("Result", title, (*self._paragraphs(words), *shown), (), label, mark=UNPROVED)

    def remark(self, words: str, *, title: str = "", label: str | None = None) -> None:
        """Prose that goes beyond what is proved."""
        self._add("Remark", title, self._paragraphs(words), (), label)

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
        either a formula or a number that your own code has computed.
        """
        pieces = self._worked(items, Numbers.of(basis, at, digits))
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
        found = None if show is None else self._theorem(show)
        statement = found.statement(self._standing) if found else ()
        proof = found.proof(self._results, steps=True) if found else ()
        items = solution if isinstance(solution, list) or solution == () else [solution]
        numbers = self._worked(items, Numbers.of(basis, at, digits))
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
            named = [(self._heading(heading), list(values)) for heading, values in columns.items()]
        else:
            listed = columns if isinstance(columns, list | tuple) else [columns]
            named = list(tables.computed(list(map(self._read, listed)), over, basis, at))
        keys = int(not isinstance(columns, Mapping))
        self._append(
            tables.tabulated(self._prose(caption), named, keys, decimals, self._checked(label))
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
        ylabel: str = "",
        label: str | None = None,
    ) -> None:
        """A plot, with the arguments of `plot`. `ylabel` says in words what the curves show."""
        found = replace(curves(expr, over, basis, at, log, against), ylabel=str(ylabel))
        self._append(Figure(self._prose(caption), found, self._checked(label)))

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
        self._append(Figure(self._prose(caption), model, self._checked(label)))

    def _prose(self, words: str) -> Prose:
        return prose(words, self._functions)

    def _heading(self, words: str) -> Prose:
        """A column that is headed by one letter holds a variable."""
        return self._prose(f"`{words}`" if re.fullmatch("[A-Za-z]", str(words)) else words)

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
        **more: Any,
    ) -> None:
        self._append(
            Statement(kind, self._prose(title), body, sequel, self._checked(label), **more)
        )

    def _append(self, block: Block) -> None:
        if not self._numbered and not isinstance(block, Paragraph):
            raise SymactError("a chapter without a number holds text only")
        self._blocks.append(block)

    def _claim(self, claim: Any) -> Any:
        return parse_any(claim, self._functions) if isinstance(claim, str) else claim

    def _theorem(self, claim: Any) -> Theorem:
        return Theorem.of(claim, self._functions, self._standing)

    def _shown(self, items: Iterable[Any]) -> Iterator[Piece]:
        for are_derivations, run in groupby(items, key=lambda item: isinstance(item, Derivation)):
            found = list(map(self._theorem, run))
            provisos = [each.provisos.beyond(self._standing) for each in found]
            if are_derivations:
                for each, own in zip(found, provisos, strict=True):
                    yield from (*working.derived(each.result), *own.sentence())
            else:
                claims = (each.claim for each in found)
                yield from working.stated(list(zip(claims, provisos, strict=True)))

    def _worked(self, items: Iterable[Any], numbers: Numbers) -> tuple[Piece, ...]:
        rows = [row for item in items for row in self._computed(item, numbers).rows]
        return (Display(tuple(rows)),) if rows else ()

    def _computed(self, item: Any, numbers: Numbers) -> Display:
        if isinstance(item, tuple) and len(item) == 2:
            return numbers.stated(*item)
        if isinstance(item, Derivation):
            if not item.steps or item.relation != "==":
                raise SymactError("an example needs an equation, and this result has none")
            return numbers.computed(working.statement_of(item), item.conditions)
        found = self._claim(item)
        if not isinstance(found, Claim):
            return numbers.computed(as_typed(Claim((read(found),), ()), item, self._functions))
        basis = numbers.basis or Basis()
        known = [
            basis.fractional,
            basis.survival if basis.survival and basis.survival.args else None,
        ]
        verdict = check(found) or proved(found, known)
        return numbers.computed(as_typed(found, item, self._functions), verdict.conditions)
