"""The prose of a page: its headings, the starts of its examples, and its sentences."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from symact.formats.latex.documents.pages import HINT, Formula, Kind, Page, Passage
from symact.formats.latex.documents.statements import CHAIN_SIGNS

SLIDE = 7  # the level of a slide's title, and of a line in bold
_LEVELS = {"part": 0, "chapter": 1, "section": 2, "subsection": 3, "subsubsection": 4}
_LONGEST_SENTENCE = 1000  # characters that are looked at
_DISPLAY, _INLINE = "\x04", "\x05"

_EXAMPLE = (
    r"e[xj]e?[ae]mpl[eo]s?|exerc[ií][sc]\w+|ejercicios?|probl[eè]m[ea]?s?|questions?|quest[aã]o"
    r"|pregunta|beispiele?|aufgaben?|[uü]bung(?:en)?|illustration|exc?|exm|exr|exo|bsp|eg"
)
_STATEMENT = (
    r"th?[eé]or[eè]m[ea]?|thm|satz|lemm?[ae]|proposi\w+|prop|corol\w+|korollar|defini[tcç]\w+|defn?"
)
_TITLE = r"(?:\[[^\]\n]*\])?\s*\{(?P<title>(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\}){0,300})\}"
_LINE = r"^[ \t]*(?:\\noindent\s*|\\item\s*|[-*] )?"
_LINE += r"(?:[*_]{1,3}|\\(?:textbf|emph|textit|underline)\{|\{\\\w\w )?"
_BREAKS = re.compile(
    rf"""\\(?P<command>part|chapter|(?:sub)*section|paragraph|frametitle|begin\{{frame\}})\*?{_TITLE}
      | ^[ ]{{0,3}}(?P<hashes>\#{{1,6}})[ \t]+(?P<line>[^\n]*)
      | (?<![^\n]\n)^(?P<number>[0-9]{{1,2}}(?:\.[0-9]{{1,2}}){{1,2}})\.?[ ]
            (?P<numbered>[A-Z][^\n=]{{2,90}})$(?!\n[^\n])
      | (?i:(?:\\begin\{{|^:::+[ ]*\{{?[.\#]?(?:prf:)?|^\.\.[ ]|{_LINE}(?=(?-i:[A-ZÜ])))
            (?:(?P<example>{_EXAMPLE})|(?P<statement>{_STATEMENT}))
            (?=[ ~]*(?:[-0-9.:(*_}}\n]|[IVX]+\b|[A-Z]\b)))
      | \\(?P<item>question|exercise|problem)\b
      | (?<![^\n]\n)^(?:\*\*|\\textbf\{{)(?P<bold>[^\n*{{}}]{{3,80}})(?:\*\*|\}})[ \t]*$""",
    re.VERBOSE | re.MULTILINE,
)
_SOLUTION = re.compile(r"\W*(sol|answer|reponse|corrig|resol|respuesta|resposta|losung|proof)")
_ENDS = re.compile(
    rf"""(?<!\b[a-zA-Z])(?<!\b(?:eq|Eq|cf|vs|ie|eg))[.?!][*_)]*\s+(?![\sa-z0-9])
      | \.\s+(?=[A-ZÀ-Ý][a-zà-ÿ])
      | \n[ \t]*\n\s*(?![\sa-z{_DISPLAY}])
      | (?<={_DISPLAY})(?:\s|{HINT}[^{HINT}]*{HINT})+(?=[-*\\(]*[A-ZÀ-Ý])
      | \n(?=[ \t]*(?:[-*+][ ]|\\item\b))""",
    re.VERBOSE,
)


def folded(text: str) -> str:
    """In lower case, without hyphens, and without accents, whether letters or macros."""
    text = re.sub(r"""\{?\\(?:['`^"~]|c[ {])\{?\\?([A-Za-z])\}?\}?""", r"\1", text)
    text = re.sub(r"\\(?:text\w\w|emph|underline)\{|[*{}$]|\\[()]", "", text.replace(r"\ss", "ss"))
    letters = unicodedata.normalize("NFKD", text.casefold().replace("’", "'").replace("~", " "))
    letters = re.sub("[\u0300-\u036f]", "", letters)
    return " ".join(re.sub(r"(?<=\w)-+(?=[a-z]{2})|\\[,;! ]", " ", letters).split())


def with_prose(page: Page, formulas: list[Formula]) -> list[Formula | Passage]:
    """Each passage stands before the formulas that it holds."""
    masked = _masked(page.text, formulas)
    breaks = list(_breaks(page.text, masked))
    starts = [formula.start for formula in formulas]
    cuts = {0, len(masked), *(found.end() for found in _ENDS.finditer(masked))}
    cuts |= {place for passage, end in breaks for place in (passage.start, end)}
    cuts |= {f.end for f in formulas if f.tokens and f.tokens[-1].text == "."}
    titles = [(each.start, end) for each, end in breaks if each.kind is Kind.HEADING]
    passages = [passage for passage, _ in breaks]
    for start, end in pairwise(sorted(cuts)):
        title = bisect_right(titles, (start, len(masked))) - 1
        if masked[start:end].strip() and not (title >= 0 and start < titles[title][1]):
            held = formulas[bisect_left(starts, start) : bisect_left(starts, end)]
            passages.append(_sentence(page.text, start, end, held))
    passages.sort(key=lambda passage: passage.start)
    places = [passage.start for passage in passages]
    remarked = (
        replace(each, remark=_remark(passages[(n := bisect_right(places, each.start)) : n + 2]))
        for each in formulas
    )
    return sorted([*passages, *remarked], key=lambda item: item.start)


def _masked(text: str, formulas: list[Formula]) -> str:
    parts, place = [], 0
    for formula in formulas:
        mark = _INLINE if formula.is_inline else _DISPLAY
        parts += [text[place : formula.start], mark * (formula.end - formula.start)]
        place = formula.end
    return "".join([*parts, text[place:]])


def _breaks(text: str, masked: str) -> Iterator[tuple[Passage, int]]:
    """Each with its end."""
    for found in _BREAKS.finditer(masked):
        group = next((g for g in ("title", "line", "numbered", "bold") if found[g] is not None), "")
        if not group:
            kind = Kind.STATEMENT if found["statement"] else Kind.EXAMPLE
            yield Passage(found.start(), kind), found.start()
            continue
        typed = text[slice(*found.span(group))]
        words = folded(typed)
        if _SOLUTION.match(words) and len(words.split()) < 5:
            continue
        yield Passage(found.start(), Kind.HEADING, typed, words, _level(found)), found.end()
        if re.search(rf"\b(?:{_EXAMPLE})\b", words):
            yield Passage(found.end(), Kind.EXAMPLE, typed, words), found.end()


def _level(found: re.Match[str]) -> int:
    if found["hashes"]:
        return len(found["hashes"])
    return (
        found["number"].count(".") + 2 if found["number"] else _LEVELS.get(found["command"], SLIDE)
    )


def _sentence(text: str, start: int, end: int, held: list[Formula]) -> Passage:
    parts, place = [], start
    for formula in held:
        if not formula.is_inline:
            parts += [text[place : formula.start], *_words_in(formula)]
            place = formula.end
    typed = re.sub(f"{HINT}[^{HINT}]*{HINT}", "", " ".join([*parts, text[place:end]]))
    typed = typed[:_LONGEST_SENTENCE]
    states = any(
        not each.is_inline
        or (
            any(t.text in CHAIN_SIGNS for t in each.tokens)
            and any(t.text == "_" for t in each.tokens)
        )
        for each in held
    )
    return Passage(start, Kind.SENTENCE, typed, folded(typed), has_formula=states)


def _words_in(formula: Formula) -> list[str]:
    return [token.text[1:] for token in formula.tokens if token.text.startswith('"')]


def _remark(following: list[Passage]) -> str:
    words = []
    for passage in following:
        if passage.kind is not Kind.SENTENCE or passage.has_formula:
            break
        words.append(passage.words)
    return "\n".join(words)
