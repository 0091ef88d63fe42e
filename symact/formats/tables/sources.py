"""From a path or `soa:ID` to series. The format is told by the content, never by the name."""

from dataclasses import replace

from symact.errors import SymactError
from symact.formats.decoding import encoding_of, lines_of, opened
from symact.formats.grid import Sheet, text_sheet, workbook_sheets
from symact.formats.tables import soa, xtbml
from symact.formats.tables.layout import series_in
from symact.formats.tables.picks import Picks
from symact.formats.tables.series import Series
from symact.formats.workbook import is_workbook
from symact.limits import MAX_TABLE_BYTES


def read_series(picks: Picks, wants_scale: bool = False) -> list[Series]:
    content = _content(picks.file, picks.encoding)
    if isinstance(content, xtbml.Document):
        return soa.series_of(content, picks, wants_scale)
    sheets = [sheet for sheet in content if sheet.rows]
    if not sheets:
        raise SymactError(f"{picks.file} is empty")
    if exports := list(filter(xtbml.is_export, sheets)):
        if len(exports) > 1:
            raise SymactError(f"{picks.file} holds several SOA tables; save each on its own")
        return soa.series_of(xtbml.from_export(exports[0]), picks, wants_scale)
    return series_in(sheets, picks.age)


def _content(name: str, encoding: str | None) -> xtbml.Document | list[Sheet]:
    path = str(soa.bundled(name[4:].strip())) if name.lower().startswith("soa:") else name
    with opened(path, MAX_TABLE_BYTES) as file:
        if is_workbook(file):
            return workbook_sheets(file, name)
        found = encoding_of(file, name, encoding)
        lines = list(lines_of(file, name, found))
    first = next(filter(None, map(str.strip, lines)), "")
    if first.startswith("<") and not first[1:].lstrip()[:1].isdigit():
        return xtbml.from_xml("\n".join(lines), name)
    return [replace(text_sheet(lines, name), notes=(f"{found.guess}.",) if found.guess else ())]
