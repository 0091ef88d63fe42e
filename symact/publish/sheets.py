"""Setting a chapter: from formulas and curves to LaTeX and pictures."""

import base64
import importlib.util
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any

from sympy import Basic

from symact.notation.claims import Claim
from symact.publish.blocks import Code, Display, Figure, Picture, Reference, Sheet
from symact.publish.chapter import Chapter
from symact.publish.layout import Typesetter, inline
from symact.publish.plots import Curves, drawn
from symact.syntax.latex import printer_for

# A letter alone, but for those that are words too.
_LETTER = re.compile(r"(?<= )([b-df-np-tvxz])(?=[,;:.]?(?: |$)|-th|-year)")
_PROSE = {"title", "body", "sequel", "pieces", "caption", "meaning", "standing", "headings"}


def can_draw() -> bool:
    return importlib.util.find_spec("matplotlib") is not None


@dataclass(frozen=True)
class Style:
    dialect: str
    pictures: str  # "pdf" or "svg"


def sheet_of(chapter: Chapter, style: Style) -> Sheet:
    parts = (chapter._title, chapter._author, chapter._label, chapter._numbered)
    found: Sheet = _Setter(chapter, style).set(
        Sheet(*parts, tuple(chapter._blocks), tuple(chapter._notation))
    )
    return found


def _formulas(value: Any) -> Iterator[Basic]:
    if isinstance(value, Basic):
        yield value
    elif isinstance(value, tuple | list):
        yield from (found for part in value for found in _formulas(part))
    elif is_dataclass(value) and not isinstance(value, Figure):
        yield from _formulas([getattr(value, each.name) for each in fields(value)])


class _Setter:
    def __init__(self, chapter: Chapter, style: Style) -> None:
        self.style, self.printer = style, printer_for(style.dialect)
        formulas = _formulas(chapter._blocks)
        self.variables = {str(s): s for formula in formulas for s in formula.free_symbols}

    def set(self, value: Any, in_prose: bool = False) -> Any:
        if isinstance(value, Basic | Claim):
            return inline(value, self.printer)
        if isinstance(value, Display):
            rows = (replace(row, reason=self._lettered(row.reason)) for row in value.rows)
            return Typesetter(self.printer).lines(Display(tuple(rows)))
        if isinstance(value, tuple):
            parts = self._lettered(value) if in_prose else value
            return tuple(self.set(part, in_prose) for part in parts)
        if isinstance(value, Figure):
            return Figure(self.set(value.caption, True), self._picture(value.shown), value.label)
        if not is_dataclass(value) or isinstance(value, Code | Reference):
            return value
        own = {each.name: getattr(value, each.name) for each in fields(value)}
        kind: Any = type(value)
        return kind(**{key: self.set(part, key in _PROSE) for key, part in own.items()})

    def _lettered(self, prose: tuple[Any, ...]) -> tuple[Any, ...]:
        """A variable of the chapter's formulas is mathematics in its prose too."""
        found: list[Any] = []
        for part in prose:
            if not isinstance(part, str):
                found.append(part)
                continue
            words = [""]
            for place, each in enumerate(_LETTER.split(part)):
                if place % 2 and each in self.variables:
                    words += [self.variables[each], ""]
                else:
                    words[-1] += each
            found += (each for each in words if each != "")
        return tuple(found)

    def _picture(self, shown: Any) -> Picture:
        if not isinstance(shown, Curves):
            if self.style.pictures == "pdf":
                return Picture(tikz=shown.tikz())
            return Picture(file=base64.b64encode(shown._repr_svg_().encode()).decode())
        if not can_draw():
            return Picture()
        file, kind = io.BytesIO(), self.style.pictures
        undated = {"CreationDate" if kind == "pdf" else "Date": None}
        drawn(shown).savefig(file, format=kind, metadata=undated)
        return Picture(file=base64.b64encode(file.getvalue()).decode())
