"""The two formats of the Society of Actuaries' table site, XTbML and its CSV export."""

import re
from dataclasses import dataclass, field
from xml.parsers import expat

from symact.errors import LimitError, SymactError
from symact.formats.cells import Stored, folded, quoted
from symact.formats.grid import Sheet
from symact.formats.tables.series import Entry
from symact.limits import MAX_SHEET_CELLS, MAX_TABLE_AGE


@dataclass
class Part:
    """One table of a file. `cells` is keyed by the outer axis, then the inner one or None."""

    place: str
    description: str = ""
    scaling: str = "0"
    axes: list[str] = field(default_factory=list)
    cells: list[tuple[int, int | None, str, str]] = field(default_factory=list)  # and text, place

    def column(self, age_axis: int) -> dict[int | None, list[Entry]]:
        """The entries by age, for each value of the other axis."""
        columns: dict[int | None, list[Entry]] = {}
        for outer, inner, text, place in self.cells:
            age, other = (inner, outer) if age_axis and inner is not None else (outer, inner)
            if not 0 <= age <= MAX_TABLE_AGE:
                raise SymactError(f"{place}: {age} is no age")
            columns.setdefault(other, []).append(Entry(age, text, place))
        return columns


@dataclass
class Document:
    place: str  # of the content type
    facts: dict[str, str] = field(default_factory=dict)  # tablename, contenttype and so on
    parts: list[Part] = field(default_factory=list)


def _key(text: str, place: str) -> int:
    if not re.fullmatch(r"\s*-?[0-9]{1,6}\s*", text):
        raise SymactError(f"{place}: {quoted(text)} is no whole age, duration or year")
    return int(text)


class _Parser:
    def __init__(self, name: str) -> None:
        self.name, self.document = name, Document(name)
        self.open: list[tuple[str, str | None]] = []  # each open element, and its attribute t
        self.text: list[str] = []
        self.count = 0
        self.expat = expat.ParserCreate()
        self.expat.StartElementHandler, self.expat.EndElementHandler = self._start, self._end
        self.expat.CharacterDataHandler = self.text.append
        self.expat.EntityDeclHandler = self._entity

    @property
    def place(self) -> str:
        return f"{self.name}:{self.expat.CurrentLineNumber}"

    def _entity(self, *_: object) -> None:
        raise SymactError(f"{self.place}: XML entities are not read")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2].lower()
        if not self.open and tag != "xtbml":
            kind = "a web page" if tag == "html" else f"XML of the kind {quoted(tag)}"
            raise SymactError(f"{self.name} is {kind}, not an XTbML table")
        self.count += 1
        if self.count > MAX_SHEET_CELLS or len(self.open) > 20:
            raise LimitError(f"{self.name} has too many elements, or nests them too deeply")
        self.open.append((tag, attributes.get("t")))
        self.text.clear()
        parts = self.document.parts
        if tag == "table":
            parts.append(Part(self.place))
        elif tag == "axisdef" and parts:
            parts[-1].axes.append(attributes.get("id", ""))

    def _end(self, _: str) -> None:
        (tag, key), text = self.open.pop(), "".join(self.text).strip()
        parts = self.document.parts
        if not parts:
            self.document.facts[tag] = text
            if tag == "contenttype":
                self.document.place = self.place
        elif tag == "y":
            self._cell([*(t for _, t in self.open if t is not None), key or ""], text)
        elif tag == "tabledescription":
            parts[-1].description = text
        elif tag == "scalingfactor":
            parts[-1].scaling = text

    def _cell(self, keys: list[str], text: str) -> None:
        place = self.place
        if len(keys) > 2:
            raise SymactError(f"{place}: the table has more than two axes")
        inner = _key(keys[1], place) if len(keys) > 1 else None
        self.document.parts[-1].cells.append((_key(keys[0], place), inner, Stored(text), place))


def from_xml(text: str, name: str) -> Document:
    parser = _Parser(name)
    blank = len(text) - len(text.lstrip())
    # The text is decoded already, and a declaration may not follow white space.
    body = text[:blank] + re.sub(r"^<\?xml[^>\n]*\?>", "", text[blank:])
    try:
        parser.expat.Parse(body, True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise SymactError(f"{name}:{error.lineno}: this is not well-formed XML: {reason}") from None
    return parser.document


def is_export(sheet: Sheet) -> bool:
    return any(folded(row[0]) == "row\\column" for row in sheet.rows)


def from_export(sheet: Sheet) -> Document:
    """Lines of "key:, value", and under each "Row\\Column" a grid."""
    document = Document(sheet.file)
    keys: list[int | None] | None = None
    for index, (first, *rest) in enumerate(sheet.rows):
        place, word = sheet.place(index, 0), re.sub("[ :]", "", folded(first))
        if word == "table#" or (word == "row\\column" and not document.parts):
            document.parts.append(Part(place))
            keys = None
        if word == "row\\column":
            keys = [_key(text, place) for text in rest if text]
            if len(keys) == 1 and len(document.parts[-1].axes) < 2:
                keys = [None]
        elif keys is not None:
            if any(rest[len(keys) :]):
                raise SymactError(f"{place}: more values than the {len(keys)} columns")
            outer = _key(first, place)
            cells = zip(keys, rest, strict=False)
            document.parts[-1].cells += [(outer, key, text, place) for key, text in cells]
        elif rest:
            _fact(document, word, rest, place)
    return document


def _fact(document: Document, word: str, values: list[str], place: str) -> None:
    if not document.parts:
        document.facts[word] = values[0]
        if word == "contenttype":
            document.place = place
    elif word == "tabledescription":
        document.parts[-1].description = values[0]
    elif word == "scalingfactor":
        document.parts[-1].scaling = values[0]
    elif word.endswith("->id"):
        document.parts[-1].axes = list(filter(None, values))
