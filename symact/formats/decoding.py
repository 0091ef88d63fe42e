"""Opening files, and decoding text as people and spreadsheets save it."""

import codecs
import io
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, NamedTuple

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
_STRAY = "symact.stray_bytes"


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


class Encoding(NamedTuple):
    name: str
    guess: str = ""  # what was assumed, in words, if the bytes do not settle it


def lines_of(file: IO[bytes], name: str, encoding: Encoding | None = None) -> Iterator[str]:
    """The lines as an editor numbers them, without their ends, in bounded memory.

    Each call keeps its own place in the file.
    """
    for start, kind in _NOT_TEXT.items():
        if start_of(file).startswith(start):
            raise SymactError(f"{name} is not a text file: it is {kind}")
    codec = (encoding or encoding_of(file, name)).name
    errors = _STRAY if codec == "utf-8" else "replace"
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(codec)(errors), True)
    rest = ""
    for block in _blocks(file):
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


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    place = file.seek(0)
    while block := file.read(_BLOCK):
        yield block
        place = file.seek(place + len(block))


def encoding_of(file: IO[bytes], name: str, given: str | None = None) -> Encoding:
    """Unicode shows itself. Any other text is in the `given` encoding, or else is guessed."""
    codec, start = given and _codec(given), start_of(file)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return Encoding(encoding)
    if codec and codec.startswith(("utf-16", "utf-32", "iso2022")):
        return Encoding(codec + "-le" * (codec in ("utf-16", "utf-32")))
    # Latin text in UTF-16 without its mark has a zero in every other byte.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.4 * len(start) and min(even, odd) < 0.02 * len(start):
        return Encoding("utf-16-be" if even > odd else "utf-16-le")
    if (line := _first_fault(file, "utf-8")) is None:
        return Encoding("utf-8")
    if codec and codec != "utf-8":
        if (line := _first_fault(file, codec)) is not None:
            raise SymactError(f"{name}:{line}: this line is not in the encoding {given}")
        return Encoding(codec)
    advice = "if that is wrong, give --encoding, such as cp1250, cp1251, gbk, cp932 or cp949"
    if codec or start.startswith(codecs.BOM_UTF8) or _is_mostly_utf8(file):
        words = "a byte is not UTF-8, as the rest is, and is read as Windows-1252"
        return Encoding("utf-8", f"{name}:{line}: {words}; {advice}")
    return Encoding("cp1252", f"{name}:{line}: the text is read as Windows-1252; {advice}")


def _codec(name: str) -> str:
    try:
        "a".encode(name)  # refuses the codecs that are not for text
        return codecs.lookup(name).name.removesuffix("-sig")
    except (LookupError, ValueError):
        raise SymactError(f"{name!r} is no encoding; cp1251, latin-1 and gbk are some") from None


def _first_fault(file: IO[bytes], codec: str) -> int | None:
    """The first line that `codec` cannot decode."""
    decoder, line = codecs.getincrementaldecoder(codec)(), 1
    try:
        for block in _blocks(file):
            line += decoder.decode(block).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].count(b"\n")
    return None


def _is_mostly_utf8(file: IO[bytes]) -> bool:
    """Text in another encoding holds few sequences that happen to be UTF-8."""
    sound = faulty = 0
    for block in _blocks(file):
        letters = block.decode("utf-8", "replace")
        faults = letters.count("\ufffd")
        sound += len(letters) - len(letters.encode("ascii", "ignore")) - faults
        faulty += faults
    return sound >= 2 * faulty


def _stray_bytes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY, _stray_bytes)
