"""Opening files, and decoding text as people and spreadsheets save it."""

import codecs
import io
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

from symact.errors import LimitError, SymactError
from symact.limits import MAX_FILE_BYTES, MAX_LINE_LENGTH

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {b"%PDF": "a PDF file", b"\x1f\x8b": "compressed; unpack it first"}
_BLOCK = 1 << 20


@contextmanager
def opened(name: str, limit: float = MAX_FILE_BYTES) -> Iterator[IO[bytes]]:
    """A file, or standard input for "-", that can be read more than once."""
    with ExitStack() as stack:
        try:
            file: IO[bytes] = (
                sys.stdin.buffer if name == "-" else stack.enter_context(open(name, "rb"))
            )
            if name == "-" or not file.seekable() or not size_of(file):
                file = _copied(file, limit, stack)
        except (OSError, ValueError) as error:
            raise SymactError(f"cannot read {name}: {getattr(error, 'strerror', error)}") from None
        if size_of(file) > limit:
            raise LimitError(f"{name} is larger than {limit / 10**6:g} MB")
        yield file


def _copied(pipe: IO[bytes], limit: float, stack: ExitStack) -> IO[bytes]:
    import tempfile

    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    while copy.tell() <= limit and (block := pipe.read(_BLOCK)):
        copy.write(block)
    return copy


def size_of(file: IO[bytes]) -> int:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    return size


def start_of(file: IO[bytes], size: int = 4096) -> bytes:
    file.seek(0)
    start = file.read(size)
    file.seek(0)
    return start


def lines_of(file: IO[bytes], name: str) -> Iterator[str]:
    """The lines as an editor numbers them, without their ends, in bounded memory."""
    for start, kind in _NOT_TEXT.items():
        if start_of(file).startswith(start):
            raise SymactError(f"{name} is not a text file: it is {kind}")
    decoder = io.IncrementalNewlineDecoder(
        codecs.getincrementaldecoder(_encoding(file))("replace"), translate=True
    )
    file.seek(0)
    rest = ""
    while block := file.read(_BLOCK):
        # Files that were joined end to end have a byte-order mark in the middle.
        content = rest + decoder.decode(block).replace("\ufeff", "")
        if "\0" in content:
            raise SymactError(f"{name} is not a text file")
        *lines, rest = content.split("\n")
        if len(rest) > MAX_LINE_LENGTH:
            raise LimitError(f"{name} has a line of more than {MAX_LINE_LENGTH} characters")
        yield from lines
    # DOS programs end a file with Ctrl-Z.
    yield from (rest + decoder.decode(b"", final=True)).removesuffix("\x1a").split("\n")


def read_lines(name: str) -> list[str]:
    """The lines of a file, or of standard input for "-"."""
    with opened(name) as file:
        return list(lines_of(file, name))


def _encoding(file: IO[bytes]) -> str:
    start = start_of(file)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Latin text in UTF-16 without its mark has a zero in every other byte.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.4 * len(start) and min(even, odd) < 0.02 * len(start):
        return "utf-16-be" if even > odd else "utf-16-le"
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        while block := file.read(_BLOCK):
            decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return "utf-8" if start.startswith(codecs.BOM_UTF8) else "cp1252"
    return "utf-8"
