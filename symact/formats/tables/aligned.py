"""Text whose columns are parted by spaces."""

import re
from collections.abc import Iterator

from symact.errors import SymactError
from symact.formats.cells import age_in, is_missing, is_number

_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_Span = tuple[int, int]
_Word = tuple[int, int, str]


def split_aligned(lines: list[str], name: str) -> Iterator[tuple[int, list[str]]]:
    """Rows of cells. A row with fewer words than the others is placed by their positions."""
    lines = [line.expandtabs() for line in lines]
    words = [_words(line) for line in lines]
    is_data = [_is_data(row) for row in words]
    data = [row for row, wanted in zip(words, is_data, strict=True) if wanted]
    width = max(map(len, data), default=0)
    spans = _columns([row for row in data if len(row) == width])
    for number, (line, row, has_numbers) in enumerate(zip(lines, words, is_data, strict=True), 1):
        if has_numbers and len(row) < width:
            cells = _placed(row, spans)
            if cells is None:
                raise SymactError(
                    f"{name}:{number}: {len(row)} values where other lines have {width}, and "
                    "the columns do not line up; part the columns by tabs or semicolons"
                )
            yield number, cells
        elif has_numbers:
            yield number, [text for _, _, text in row]
        else:
            yield number, _headings(line, row, spans, width)


def _words(line: str) -> list[_Word]:
    words = [(m.start(), m.end(), m[0].strip('"')) for m in _WORD.finditer(line)]
    if len(words) > 1 and words[1][2].isascii() and is_number(words[1][2]):
        return words
    for count in (5, 4, 3, 2):  # "100 and over" is one cell
        age = line[words[0][0] : words[count - 1][1]] if len(words) > count else ""
        if "  " not in age and age_in(age):
            return [(words[0][0], words[count - 1][1], age), *words[count:]]
    return words


def _is_data(row: list[_Word]) -> bool:
    figures = [is_number(text) or age_in(text) is not None for _, _, text in row]
    if sum(figures) < 2:
        return False
    others = [text for (_, _, text), figure in zip(row, figures, strict=True) if not figure]
    return sum(not is_missing(text) for text in others) <= min(2, sum(figures) - 1)


def _columns(rows: list[list[_Word]]) -> list[_Span]:
    """Where each column lies, or nothing if they overlap."""
    spans = [(min(w[0] for w in c), max(w[1] for w in c)) for c in zip(*rows, strict=True)]
    return spans if all(a[1] <= b[0] for a, b in zip(spans, spans[1:], strict=False)) else []


def _placed(row: list[_Word], spans: list[_Span]) -> list[str] | None:
    cells = [""] * len(spans)
    for start, end, text in row:
        under = [k for k, (left, right) in enumerate(spans) if start < right and left < end]
        if len(under) != 1 or cells[under[0]]:
            return None
        cells[under[0]] = text
    return cells


def _headings(line: str, row: list[_Word], spans: list[_Span], width: int) -> list[str]:
    phrases = [(m.start(), m.end(), m[0]) for m in _PHRASE.finditer(line)]
    if len(phrases) == width:
        return [text for _, _, text in phrases]
    is_sentence = len(phrases) == 1 and spans and spans[-1][0] - spans[0][1] > 12 * width
    if len(row) == width and not is_sentence:
        return [text for _, _, text in row]
    if not spans or (phrases and phrases[0][0] <= spans[0][1] < phrases[0][1] - 8):
        return [line]
    cells = [""] * width
    for start, end, text in phrases:
        nearest = min(range(width), key=lambda k: abs(sum(spans[k]) - start - end))
        cells[nearest] = f"{cells[nearest]} {text}".strip()
    return cells
