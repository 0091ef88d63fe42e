"""Excel and OpenDocument workbooks, through python-calamine."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import IO, Any

from symact.errors import LimitError, MissingToolError, SymactError
from symact.formats.cells import Stored
from symact.formats.decoding import size_of, start_of
from symact.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, MAX_WORKBOOK_CELLS

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_Rows = Iterator[tuple[int, list[str]]]


def is_workbook(file: IO[bytes]) -> bool:
    return start_of(file, 4) in (_ZIP, _OLD_EXCEL)


def worksheets(file: IO[bytes], name: str) -> Iterator[tuple[str, Callable[[], _Rows]]]:
    """The name of each sheet, and what gives its numbered rows. The last one read stays loaded."""
    try:
        from python_calamine import CalamineWorkbook, SheetTypeEnum
    except ImportError:
        raise MissingToolError(
            f"{name} is a workbook, which needs the extra: pip install 'symact[excel]'"
        ) from None
    if size_of(file) > MAX_FILE_BYTES:
        raise LimitError(f"{name} is larger than {MAX_FILE_BYTES // 10**6} MB; save it as CSV")
    with _reading(name):
        if start_of(file, 4) == _ZIP:
            _refuse_huge(file, name)
        file.seek(0)
        book = CalamineWorkbook.from_filelike(file)
    load = lru_cache(maxsize=1)(book.get_sheet_by_name)
    for sheet in book.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            yield sheet.name, partial(_rows, load, sheet.name, name)


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (SymactError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise SymactError(
            f"cannot read {name} as a workbook ({error}): it is damaged, locked by a password, "
            "or an archive to unpack first"
        ) from None


def _rows(load: Callable[[str], Any], title: str, name: str) -> _Rows:
    with _reading(name):
        sheet = load(title)
        if sheet.start is None:
            return
        # Rows are counted from the top of the sheet, but columns from the first one in use.
        margin = [""] * sheet.start[1]
        for line, row in enumerate(sheet.iter_rows(), 1):
            yield line, margin + [_text(value) for value in row]


def _text(value: Any) -> str:
    """A spreadsheet shows 15 digits; what lies beyond is the noise of binary fractions."""
    return Stored(f"{value:.15g}") if type(value) in (float, int) else str(value)


def _refuse_huge(file: IO[bytes], name: str) -> None:
    """Calamine reserves the whole rectangle of a sheet, and aborts the process if it cannot."""
    import zipfile

    with zipfile.ZipFile(file) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise LimitError(f"{name} unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB")
        for part in archive.namelist():
            if part.startswith("xl/worksheets/") and part.endswith(".xml"):
                with archive.open(part) as sheet:
                    if _area(sheet) > MAX_WORKBOOK_CELLS:
                        raise LimitError(f"{name} has a sheet of over {MAX_WORKBOOK_CELLS} cells")


def _area(sheet: IO[bytes]) -> int:
    width = height = 0
    tail = b""
    while block := sheet.read(1 << 20):
        # A cell that closes at once is only formatted, and takes no room.
        found = re.findall(rb'c r="([A-Z]{1,3})([0-9]{1,9})"[^>/]*>', tail + block)
        for column in {column for column, _ in found}:
            width = max(width, sum((c - 64) * 26**k for k, c in enumerate(column[::-1])))
        height, tail = max([height, *(int(row) for _, row in found)]), block[-200:]
    return width * height
