"""From bytes, however they were saved, to numbered lines and cells."""

import codecs
import csv
import gzip
import io
import logging
import re
import unicodedata
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import IO, Any, NamedTuple

from graphdb.errors import InputError

_collected: ContextVar[list[str] | None] = ContextVar("notes", default=None)

# Formats other than graph6 are read whole. numpy.savetxt needs 4 MB for the largest graph allowed.
MAX_CHARACTERS = 32_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(DIV/0|NULL|NUM|REF|VALUE)!)")
_UNDECODED = re.compile("[\udc80-\udcff]")


class Line(NamedTuple):
    number: int
    text: str


class Row(NamedTuple):
    number: int
    cells: list[str]


class LineError(InputError):
    """A fault at a known line. The reader adds the name of the source."""

    def __init__(self, number: int, cause: str) -> None:
        super().__init__(cause)
        self.number = number


def shown(text: object) -> str:
    """A short, printable quotation of what the user wrote."""
    text = str(text)
    return f"'{printable(text[:40])}{'…' if len(text) > 40 else ''}'"


def printable(text: str) -> str:
    """Text with control characters spelt out, so that they cannot drive a terminal or break XML."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


class _Rejoined(io.RawIOBase):
    """A stream with its first bytes put back: a pipe cannot seek."""

    def __init__(self, head: bytes, rest: Any) -> None:
        self._head, self._read = head, getattr(rest, "read1", rest.read)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data, self._head = self._head or self._read(len(buffer)), b""
        buffer[: len(data)] = data
        return len(data)


def _encoding_of(head: bytes) -> str:
    marked = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    if not marked and len(head) > 1 and (head[0] == 0) != (head[1] == 0):
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    return marked or "utf-8"


def decoded_lines(stream: IO[bytes], encoding: str | None = None) -> Iterator[Line]:
    """The non-blank lines, trimmed. Bytes that are not UTF-8 count as Windows-1252."""
    number = 0
    try:
        head = stream.read(4)
        source: Any = stream
        if head.startswith(b"\x1f\x8b"):
            source = gzip.GzipFile(fileobj=io.BufferedReader(_Rejoined(head, stream)))
            head = source.read(4)
        chosen = encoding or _encoding_of(head)
        is_guess = not encoding and chosen == "utf-8"
        text = io.TextIOWrapper(
            io.BufferedReader(_Rejoined(head, source)), chosen, "surrogateescape" if is_guess else "strict"
        )
        told = False
        while line := text.readline(MAX_CHARACTERS):
            number += 1
            if len(line) == MAX_CHARACTERS:
                raise LineError(number, f"the line is longer than {MAX_CHARACTERS:,} characters")
            if not line.isascii():
                if _UNDECODED.search(line):
                    line = line.encode(errors="surrogateescape").decode("cp1252", "replace")
                    if not told:
                        note("line %d is not UTF-8; read as Windows-1252 (see --encoding)", number)
                    told = True
                line = unicodedata.normalize("NFC", line.replace("\ufeff", ""))
            if line := line.strip():
                yield Line(number, line)
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise LineError(number + 1, "the gzip data is truncated or damaged") from None
    except UnicodeError:
        raise LineError(number + 1, f"the text from here on is not valid {chosen}; see --encoding") from None
    except LookupError:
        raise InputError(f"no text encoding is named {shown(encoding)}") from None


def is_filler(text: str) -> bool:
    """A comment, a spreadsheet's empty row, or its note on the separator."""
    is_comment = text.startswith(("#", "%", "//", '"#', "sep=")) and not SPREADSHEET_ERROR.match(text.lstrip('"'))
    return is_comment or not text.strip(',;\t "')


def without_comment(line: Line) -> Line:
    return Line(
        line.number, re.split(r"\s(?:#|%|//)(?:\s|$)|\s#(?!\d|[A-Z/0]+[!?]|N/A)", line.text, maxsplit=1)[0].rstrip()
    )


def delimiter_of(text: str, usual: str = "") -> str:
    """The table's usual delimiter, a tab, a semicolon or a comma: the first that is there outside quotes."""
    bare = re.sub(r'"[^"]*"', "x", text).rstrip(";,")
    return next((mark for mark in usual.strip(" ") + "\t;," if mark in bare), " ")


def cells_of(line: Line, usual_delimiter: str = "") -> Row:
    delimiter = delimiter_of(line.text, usual_delimiter)
    text = re.sub(r"\s", " ", line.text.rstrip(";, ")) if delimiter == " " else line.text.rstrip(";,")
    if delimiter == " " and text != line.text and line.text.endswith((",,", ";;")):
        return Row(line.number, [text])
    try:
        [cells] = csv.reader([text], delimiter=delimiter, skipinitialspace=True)
    except csv.Error as error:
        raise LineError(line.number, f"cannot split the line into cells: {error}") from None
    cells = [cell.strip() for cell in cells if cell or delimiter != "\t"]
    cells = [cell[1:-1] if len(cell) > 2 and cell[0] == cell[-1] == "'" else cell for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return Row(line.number, cells)


def note(message: str, *values: object) -> None:
    """Tell the user what a reader skipped or assumed."""
    if (collected := _collected.get()) is None:
        logging.getLogger("graphdb").warning(message, *values)
    else:
        collected.append(message % values)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """Notes as a list, for a caller whose user sees no log."""
    found: list[str] = []
    token = _collected.set(found)
    try:
        yield found
    finally:
        _collected.reset(token)


def skip_title(number: int, text: str) -> None:
    note("line %d, %s, is skipped as a title", number, shown(text))
