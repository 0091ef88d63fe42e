"""From the formulas of a document to the links that they state."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from sympy import Basic, Eq, Symbol

from symact.errors import SymactError
from symact.formats.latex.causes import Cause, Doubt
from symact.formats.latex.context import conditions, phrases, sides
from symact.formats.latex.context.chains import Chain, Step
from symact.formats.latex.context.hints import Guidance
from symact.formats.latex.context.situation import Situation
from symact.formats.latex.documents.pages import (
    CODE,
    HINT,
    Formula,
    Hint,
    Item,
    Kind,
    Page,
    Passage,
)
from symact.formats.latex.documents.prose import SLIDE, folded
from symact.formats.latex.documents.statements import CHAIN_SIGNS, Statement, statements
from symact.formats.latex.judging import doubts
from symact.formats.latex.judging.link import Figures, Judgement, Link
from symact.formats.latex.layout.tokens import Token
from symact.formats.latex.reading.implied import CONTRACT
from symact.formats.latex.reading.models import Marks, padded
from symact.formats.latex.reading.reader import Reader
from symact.notation.claims import Claim
from symact.notation.variables import WHOLE

_NEIGHBOURS = 4  # formulas on either side that may hold a condition


@dataclass(frozen=True)
class Entry:
    """One line of the report: a link to judge, or the judgement if it needs no check."""

    formula: Formula
    place: int
    written: str
    content: Link | Judgement
    sides: tuple[list[Token], ...] = ()
    sign: str = ""


def entries(items: list[Item], guidance: Guidance) -> Iterator[Entry]:
    situation, formulas = Situation(), [item for item in items if isinstance(item, Formula)]
    guidance = _with_habits(guidance, formulas)
    marks, count = _marks_by_section(items), 0
    for item in items:
        if isinstance(item, Passage):
            situation.read(item)
        elif isinstance(item, Hint):
            guidance = _after(guidance, item)
        else:
            around = formulas[max(0, count - _NEIGHBOURS) : count + _NEIGHBOURS]
            found = list(_Display(item, around, guidance, situation, marks[count]).entries())
            if guidance.skips or guidance.is_off:
                found = [replace(e, content=Judgement("skipped", "by a comment")) for e in found]
            yield from found
            guidance, count = (
                guidance.spent() if found or not item.is_inline else guidance,
                count + 1,
            )


def _with_habits(guidance: Guidance, formulas: list[Formula]) -> Guidance:
    """What the formulas as a whole show of the author's letters."""
    typed = "\n".join("".join(token.text for token in each.tokens) for each in formulas)
    powers = re.findall(r"v\^\{K(?:_\w|_\{[^{}]*\}|\(\w\))?(\+1)?\}", typed)
    reader = replace(
        guidance.standing,
        is_from_birth=bool(re.search(r"(?<!\w)T[<>]=?x", typed)),
        counts_year_of_death=powers.count("") > 2 + 4 * powers.count("+1"),
        names={"w": Symbol("omega")} if len(re.findall(r"(?<!\w)w-x", typed)) > 1 else {},
    )
    return replace(guidance, standing=reader)


def _after(guidance: Guidance, hint: Hint) -> Guidance:
    try:
        return guidance.after(hint.words)
    except SymactError as error:
        place = f"{hint.page.file}:{hint.page.line(hint.start)}"
        raise SymactError(f"{place}: in the comment '{hint.words}': {error}") from None


def _marks_by_section(items: list[Item]) -> list[Marks]:
    """For each formula, the causes and intensities that its section or its example names."""
    sections: list[list[Formula]] = [[]]
    for item in items:
        if isinstance(item, Formula):
            sections[-1].append(item)
        elif (
            isinstance(item, Passage)
            and item.kind in (Kind.HEADING, Kind.EXAMPLE)
            and item.level < SLIDE
        ):
            sections.append([])
    found = []
    for section in sections:
        marked = (
            f
            for f in section
            if {"^", r"\mu"} <= (texts := {t.text for t in f.tokens}) or r"\tau" in texts
        )
        rows = (
            sides.row_of(side)
            for f in marked
            for each in statements(f.tokens)
            for side in each.sides
        )
        found += [Marks.of(row for row in rows if not isinstance(row, Doubt))] * len(section)
    return found


def written(page: Page, start: int, end: int) -> str:
    text = re.sub(f"{HINT}[^{HINT}]*{HINT}", "", page.text[start:end]).replace(CODE, "`...`")
    return " ".join(re.sub(r"(?<!\\)\$|\x03", "", text).split()).strip("& ")


@dataclass
class _Display:
    formula: Formula
    around: list[Formula]
    guidance: Guidance
    situation: Situation
    marks: Marks

    def entries(self) -> Iterator[Entry]:
        formula = self.formula
        if formula.problem:
            typed = formula.page.text[formula.start : formula.end]
            yield Entry(
                formula,
                formula.start,
                " ".join(typed.split()).strip("$") or typed,
                Judgement.unread(formula.problem),
            )
        if not any(token.text in CHAIN_SIGNS for token in formula.tokens):
            return
        parts = conditions.classified(formula.tokens, self.guidance.reader)
        claims = [n for n, (each, plain) in enumerate(parts) if each.signs and plain is None]
        for number, (statement, plain) in enumerate(parts):
            if not statement.signs:
                continue
            following = next((n for n in claims if n > number), len(parts))
            base = self._base(parts, number, following if plain is None else number + 1)
            chain = Chain(statement, base, self._reader(), self.situation, self.marks)
            for step in chain.steps():
                if entry := self._entry(statement, step, plain is not None):
                    yield entry
            self.situation.equations += tuple(filter(_relates_counts, plain or ()))
            if plain is None or chain.head:
                self.situation.after_link()

    def _reader(self) -> Reader:
        """What a hint says prevails over the prose."""
        reader, situation = self.guidance.reader, self.situation
        is_sure = reader.contract is not None or situation.is_contract_sure
        return replace(
            reader,
            in_notes=True,
            declared=situation.declared | ({CONTRACT, "P", "V"} if is_sure else set()),
            contract=situation.contract if reader.contract is None else reader.contract,
            causes=reader.causes or padded((), situation.causes, 1),
            transitions=reader.transitions or situation.transitions,
            counts_year_of_death=reader.counts_year_of_death or situation.counts_year_of_death,
        )

    def _entry(self, statement: Statement, step: Step, is_plain: bool) -> Entry | None:
        content, page, sign = step.content, self.formula.page, statement.signs[step.last - 1]
        if (
            isinstance(content, Link)
            and doubts.is_condition(content.claim)
            and not content.is_opaque
        ):
            if not (doubts.may_follow(content) or content.is_approximate):
                content = Judgement("skipped", content.role or doubts.CONDITION)
            elif not content.is_defined and not content.is_approximate:
                content = replace(content, role=content.role or doubts.CONDITION)
        if isinstance(content, Link):
            content = replace(
                content,
                nearby=conditions.nearby(self.formula, self.around, self.guidance.reader)
                + self.situation.equations,
            )
        elif is_plain:
            return None
        pair = statement.sides[step.first], statement.sides[step.last]
        left, right = (written(page, side[0].place, side[-1].end) if side else "" for side in pair)
        shown = "=" if sign.text == "=" else written(page, sign.place, sign.end)
        return Entry(
            self.formula, sign.place, f"{left} {shown} {right}".strip(), content, pair, sign.text
        )

    def _base(self, parts: conditions.Classified, number: int, following: int) -> Link:
        formula, situation = self.formula, self.situation
        found = [each for each, _ in parts]
        before, after = conditions.prose_around(formula)
        inside = folded(" ".join(each.before for each in found))
        words = folded(found[number].before if number else f"{before} {found[number].before}")
        is_supposed = (formula.is_inline or number > 0) and bool(phrases.SUPPOSED.search(words))
        doubt = _doubt(formula, found[number : number + 2], before, after)
        rest = parts[number + 1 : following + 1]
        if any(c is None and phrases.QUALIFIER.search(folded(each.before)) for each, c in rest):
            doubt = doubt or Doubt("it has a condition that is not read", Cause.CONDITION)
        named = situation.named(formula)
        sentence = f"{situation.sentence.words} {inside}"
        return Link(
            Claim((), (), self.guidance.conditions),
            stated=tuple(c for _, plain in parts[number + 1 : following] for c in plain or ()),
            role=doubts.ASSUMPTION if is_supposed else "",
            doubt=doubt,
            named=tuple(sorted(named)),
            mentioned=tuple(sorted(situation.mentions(formula) - named)),
            may_be_approximate=bool(
                phrases.APPROXIMATE.search(f"{sentence} {situation.previous} {situation.title}")
            ),
            is_limit=bool(phrases.LARGE.search(sentence)),
            figures=Figures(
                is_given=is_supposed or _gives(folded(before), situation),
                is_unsettled=situation.is_unsettled,
            ),
        )


def _relates_counts(condition: Basic) -> bool:
    names = {symbol.name for symbol in condition.free_symbols}
    return isinstance(condition, Eq) and len(names) > 1 and names <= WHOLE


def _gives(before: str, situation: Situation) -> bool:
    """Whether the words that lead to a value suppose it, and do not conclude it."""
    words = "" if before.endswith(".") else before or situation.lead
    last = [
        max((found.start() for found in pattern.finditer(words)), default=-1)
        for pattern in (phrases.GIVING, phrases.CONCLUDING)
    ]
    return last[0] > last[1]


def _doubt(formula: Formula, found: list[Statement], before: str, after: str) -> Doubt | None:
    if any(r"\implies" in each.before for each in found):
        return Doubt("it is part of an implication, and may hold only there", Cause.CONDITION)
    if any(token.text == r"\dots" for token in formula.tokens):
        typed = f"{formula.page.text[formula.start : formula.end]} {after[:20]}"
        if re.search(r"\bterms\b(?! of)", typed):
            return Doubt(
                "its dots stand for a number of terms that is given in words", Cause.CONDITION
            )
    if formula.is_inline and (
        re.search(r"[+=/×]\s*$", before) or re.match(r"[ \t]*([+=/×]|[-*] ?[0-9($])", after)
    ):
        return Doubt("the formula goes on outside its delimiters", Cause.BOUNDS)
    return None
