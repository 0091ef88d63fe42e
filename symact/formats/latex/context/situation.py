"""All that the prose has said up to one place of a document, and how long each part holds."""

import re
from dataclasses import dataclass, field, replace

from sympy import Basic, Expr, Rational, Symbol

from symact.formats.latex.context import contracts, phrases
from symact.formats.latex.context.assumptions import BLOCK, Assumptions, named_in
from symact.formats.latex.documents.pages import Formula, Kind, Passage
from symact.formats.latex.documents.prose import SLIDE
from symact.formats.latex.judging.link import Fact
from symact.formats.latex.reading.models import Pair
from symact.formats.latex.reading.scope import Definition
from symact.notation.variables import delta, i

_MOST_DEFINITIONS = 200
_MOST_FACTS = 40
_RATE = re.compile(r"([0-9]+(?:[.,][0-9]+)?) ?(?:\\?%|per ?cent|pour ?cent|por ciento|prozent)")
_GREEK = {"ρ": "rho", "φ": "phi", "γ": "gamma", "λ": "lambda"}
_FORCE_LETTER = re.compile(
    r"\w*,? (?:(?:is|by|denoted|est|es) )*([ρφγλr]|\\(?:rho|phi|gamma|lambda))(?![\w(])"
)
_OF_INTEREST = re.compile(r"interest|interet|interes|juro|zins")
_NOT_EFFECTIVE = re.compile(
    r"nominal|convert|compound|force|fuerza|forca|intens|month|quarter|discount|simple"
)
_LIMITING_AGE = re.compile(
    r"(?:terminal|limiting|maximum|limite?|ultimate|maxima) (?:age )?(?:is |of |de )?([0-9]{2,3})\b"
)


@dataclass(frozen=True)
class Defined:
    definition: Definition
    traits: frozenset[str]  # of the product that the text was about
    in_example: bool
    first: Definition  # the earliest of that symbol, of which the later ones may be consequences


@dataclass
class Situation:
    assumptions: Assumptions = field(default_factory=Assumptions)
    mentioned: frozenset[str] = frozenset()  # anywhere in the section so far
    level: int = 0  # of the last heading, or of the example
    is_opening: bool = True  # before the first formula of the section
    in_example: bool = False
    title: str = ""
    sentence: Passage = Passage(0, Kind.SENTENCE)
    previous: str = ""  # the sentence before, if it is no remark on a formula
    lead: str = ""  # the words since the last link
    is_after_formula: bool = False
    declared: frozenset[str] = frozenset()
    contract: Basic | None = None
    is_contract_sure: bool = False
    contract_level: int = 0
    traits: frozenset[str] = frozenset()
    causes: int = 0
    transitions: tuple[Pair, ...] = ()
    model_level: int = 0
    definitions: dict[str, Defined] = field(default_factory=dict)
    facts: tuple[Fact, ...] = ()
    results: frozenset[str] = frozenset()  # numerals that were computed, and so are rounded
    is_unsettled: bool = False  # whether words may have changed the facts
    counts_year_of_death: bool = False
    force: Symbol | None = None  # the author's letter for the force of interest
    equations: tuple[Basic, ...] = ()  # between the standard letters, as k = 12/m
    premises: tuple[tuple[Expr, str], ...] = ()  # the last equations in own symbols, as differences

    def read(self, passage: Passage) -> None:
        if passage.kind is Kind.SENTENCE:
            self._sentence(passage)
            return
        is_heading = passage.kind is Kind.HEADING
        self._leave(passage.level if is_heading else BLOCK)
        self.in_example = passage.kind is Kind.EXAMPLE
        if is_heading:
            self.title, self.sentence = passage.words, passage
            self.assumptions = self.assumptions.after(passage.words, self.level)
            self._models(passage.words)
            self._contract(passage.words)

    def _leave(self, level: int) -> None:
        self.assumptions, self.level = self.assumptions.above(level), level
        self.mentioned = self.mentioned if level >= SLIDE else frozenset()
        self.is_opening, self.is_after_formula, self.is_unsettled = True, False, False
        self.previous, self.lead, self.facts, self.results = "", "", (), frozenset()
        self.equations, self.premises = (), ()
        self.sentence, self.traits = Passage(0, Kind.SENTENCE), frozenset()
        self.definitions = {k: each for k, each in self.definitions.items() if not each.in_example}
        self._loosen(None)
        self.is_contract_sure &= self.contract_level < level < BLOCK
        if self.model_level >= level:
            self.causes, self.transitions = 0, ()

    def _sentence(self, passage: Passage) -> None:
        words, last = passage.words, self.sentence
        self.previous = "" if last.has_formula or self._is_remark(last) else last.words
        self.is_after_formula = last.has_formula
        self.sentence, self.lead = passage, f"{self.lead[-1000:]} {words}"
        stated, ended = named_in(words)
        if not self._is_remark(passage):
            is_opening = self.is_opening and (self.in_example or not passage.has_formula)
            lasts = is_opening or ended or phrases.LASTING.search(words)
            self.assumptions = (
                self.assumptions.after(words, self.level) if lasts else self.assumptions
            )
            self.mentioned = (self.mentioned - ended) | (frozenset() if self.in_example else stated)
        self._letters(passage)
        self._models(words)
        self._contract(words)
        self._figures(words)

    def _is_remark(self, passage: Passage) -> bool:
        return self.is_after_formula and not passage.has_formula and _looks_back(passage.words)

    def _letters(self, passage: Passage) -> None:
        if (named := phrases.FORCE_NAMED.search(passage.words)) and (
            found := _FORCE_LETTER.match(passage.words, named.end())
        ):
            self.force = Symbol(_GREEK.get(found[1], found[1].lstrip("\\")))
        for letter, meaning in phrases.MEANINGS.items():
            if meaning.search(passage.words) and re.search(
                rf"(?<![\\\w]){letter}(?![A-Za-z])" + r"(?![_(])" * (letter in "TK"), passage.typed
            ):
                self.declared |= {letter}

    def _models(self, words: str) -> None:
        counts = [count for count, spelling in phrases.CAUSES.items() if spelling.search(words)]
        moves = []
        for found in phrases.TRANSITION.finditer(words):
            a, ends = found[1] or found[4], filter(None, found.group(2, 3, 6))
            moves += [(a, b) for b in ends if b != a]
            moves += [(found[6], a)] if re.search("left|↔", found[5] or "") else []
        if len(counts) == 1:
            self.causes, self.model_level = counts[0], self.level
        if len(moves) > 1 or (moves and self.transitions and self.is_opening):
            earlier = self.transitions if self.is_opening and self.model_level == self.level else ()
            self.transitions, self.model_level = tuple(sorted({*earlier, *moves})), self.level

    def _contract(self, words: str) -> None:
        traits = contracts.traits_in(words)
        if found := contracts.described(words):
            if found[0] != self.contract or found[1]:
                (self.contract, self.is_contract_sure), self.contract_level = found, self.level
        elif traits - self.traits - {"annuity"}:
            self.is_contract_sure = False
        self.traits |= traits

    def _figures(self, words: str) -> None:
        """A rate of interest or a limiting age that is given in words."""
        rates = _RATE.findall(words)
        has_found = any(not fact.is_given for fact in self.facts)
        self.is_unsettled |= has_found and bool(phrases.CHANGE.search(words))
        if len(rates) == 1 and _OF_INTEREST.search(words) and "=" not in words:
            rate = Rational(rates[0].replace(",", ".")) / 100
            if phrases.FORCE_NAMED.search(words):
                self.note(Fact(delta, rate, is_given=True))
            elif not _NOT_EFFECTIVE.search(words):
                self.note(Fact(i, rate, is_given=True))
        if age := _LIMITING_AGE.search(words):
            self.note(Fact(Symbol("omega"), Rational(age[1]), is_given=True))

    def note(self, fact: Fact) -> None:
        self.facts = (*self.facts[-_MOST_FACTS:], fact)

    def named(self, formula: Formula) -> frozenset[str]:
        """The assumptions that hold for a formula of the present sentence."""
        remarks = [each for each in formula.remark.split("\n")[:1] if _looks_back(each)]
        return self.assumptions.names(self.previous, self.sentence.words, *remarks)

    def mentions(self, formula: Formula) -> frozenset[str]:
        """Those that its section speaks of, or the sentences after it."""
        following = (
            each for each in formula.remark.split("\n") if not phrases.FORWARD.search(each)
        )
        return self.mentioned.union(*(named_in(each)[0] for each in following))

    def define(self, shape: str, definition: Definition) -> None:
        traits = self.traits | contracts.traits_in(self.title)
        earlier = self.definitions.pop(shape, None)
        first = replace(earlier.first if earlier else definition, is_firm=False)
        self.definitions[shape] = Defined(definition, traits, self.in_example, first)
        if len(self.definitions) > _MOST_DEFINITIONS:
            del self.definitions[next(iter(self.definitions))]

    def doubt_definition(self, shape: str) -> None:
        if each := self.definitions.get(shape):
            self.definitions[shape] = replace(
                each, definition=replace(each.definition, is_firm=False)
            )

    def before_claim(self) -> None:
        """Once the text turns to another product, its letters may mean something else."""
        self._loosen(contracts.traits_in(self.lead))

    def after_link(self) -> None:
        self.lead, self.is_opening = "", False

    def _loosen(self, traits: frozenset[str] | None) -> None:
        for shape, each in self.definitions.items():
            if each.definition.is_firm and (traits is None or traits - each.traits):
                self.doubt_definition(shape)


def _looks_back(words: str) -> bool:
    return bool(phrases.BACKWARD.search(words)) and not phrases.FORWARD.search(words)
