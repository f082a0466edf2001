"""From bytes, however they were compressed and saved, to blocks of whole lines."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from importlib import import_module
from typing import IO, Any, NamedTuple

from graphdb.errors import InputError
from graphdb.formats.text import LineError, UnrecognisedError, note, shown

# What one graph may take. numpy.savetxt needs 4 MB for the largest allowed, and igraph's GML 480,000 lines.
MAX_CHARACTERS = 32_000_000
MAX_LINES = 600_000

HEAD = 16
_BLOCK = 1 << 16
_COMPRESSIONS = (
    (b"\x1f\x8b", "gzip", "gzip"),
    (tuple(b"BZh%d1AY&SY" % size for size in range(1, 10)), "bzip2", "bz2"),
    (b"\xfd7zXZ\x00", "xz", "lzma"),
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNDECODED = "[\udc80-\udcff]+"


class Block(NamedTuple):
    """Lines that each end in a line feed, and the number of the first."""

    number: int
    text: str


class Bytes(io.RawIOBase):
    """A stream, or pieces of one, that can be looked into before it is read: a pipe cannot seek."""

    def __init__(self, stream: Any, compression: str = "") -> None:
        read = getattr(stream, "read1", getattr(stream, "read", None))
        self._pieces = iter(lambda: read(_BLOCK), b"") if read else stream
        self._compression, self._ahead = compression, b""

    def _more(self) -> bytes:
        try:
            return next(self._pieces, b"")
        except Exception:  # each decompressor has errors of its own
            if not self._compression:
                raise
            raise LineError(1, f"the {self._compression} data is truncated or damaged") from None

    def peek(self, size: int) -> bytes:
        while len(self._ahead) < size and (data := self._more()):
            self._ahead += data
        return self._ahead[:size]

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._ahead or self._more()
        data, self._ahead = data[: len(buffer)], data[len(buffer) :]
        buffer[: len(data)] = data
        return len(data)


def decompressed(stream: IO[bytes] | Iterator[bytes]) -> Bytes:
    source = Bytes(stream)
    for magic, name, module in _COMPRESSIONS:
        if source.peek(HEAD).startswith(magic):
            return Bytes(import_module(module).open(io.BufferedReader(source)), name)
    return source


def _encoding_of(head: bytes) -> str:
    marked = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    if not marked and len(head) > 1 and (head[0] == 0) != (head[1] == 0):
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    return marked or "utf-8"


def _is_text_encoding(name: str) -> bool:
    try:
        b" ".decode(name, "replace")
    except (LookupError, ValueError):
        return False
    return True


class Decoder:
    """The source as text. Bytes that are not UTF-8 count as Windows-1252, or as what XML declares."""

    def __init__(self, source: Bytes, encoding: str | None) -> None:
        if encoding and not _is_text_encoding(encoding):
            raise InputError(f"no text encoding is named {shown(encoding)}")
        self._source, self._given, self._code_page, self._start = source, encoding, "", ""
        # Set at each graph, so that the limits hold for a graph and not for a file of many.
        self.gave_graph = False

    def blocks(self) -> Iterator[Block]:
        number, lines, characters = 1, 0, 0
        unended: list[str] = []
        try:
            for piece in self._pieces():
                if self.gave_graph:
                    self.gave_graph, lines, characters = False, 0, 0
                characters += len(piece)
                if lines > MAX_LINES or characters > MAX_CHARACTERS:
                    limit = f"{MAX_LINES:,} lines" if lines > MAX_LINES else f"{MAX_CHARACTERS:,} characters"
                    raise LineError(0, f"the input passes the limit of {limit} for one graph")
                if "\0" in piece:
                    raise UnrecognisedError(0, "it is binary data")
                whole, end, rest = piece.rpartition("\n")
                if end:
                    text, unended = "".join([*unended, whole, end]), []
                    yield Block(number, text if text.isascii() else self._mended(text, number))
                    count = text.count("\n")
                    number, lines = number + count, lines + count
                unended.append(rest)
        except LineError as error:
            error.number = number
            raise

    def _pieces(self) -> Iterator[str]:
        chosen = self._given or _encoding_of(self._source.peek(HEAD))
        errors = "surrogateescape" if not self._given and chosen == "utf-8" else "strict"
        decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(chosen)(errors), translate=True)
        try:
            while data := self._source.read(_BLOCK):
                piece = decoder.decode(data)
                self._start += piece[: 200 - len(self._start)]
                yield piece.replace("\n\x1a", "\n")  # the end-of-file mark of DOS
            yield decoder.decode(b"", final=True) + "\n"
        except UnicodeError:
            if not self._given and chosen.endswith(("-be", "-le")):  # zeros alone suggested UTF-16
                raise UnrecognisedError(0, "it is binary data") from None
            raise LineError(0, f"the text from here on is not valid {chosen}; see --encoding") from None

    def _in_code_page(self, stray: re.Match[str]) -> str:
        return stray[0].encode(errors="surrogateescape").decode(self._code_page, "replace")

    def _mended(self, text: str, number: int) -> str:
        if first := re.search(_UNDECODED, text):
            if not self._code_page:
                declared = re.match(r"""<\?xml[^>]*encoding=["']((?i:iso|windows|cp|latin)[\w-]+)""", self._start)
                self._code_page = declared[1] if declared and _is_text_encoding(declared[1]) else "cp1252"
                if not declared or self._code_page != declared[1]:
                    at = number + text.count("\n", 0, first.start())
                    note("line %d is not UTF-8; read as Windows-1252 (see --encoding)", at)
            # Only the stray bytes, so that a name is the same on every line.
            text = re.sub(_UNDECODED, self._in_code_page, text)
        return unicodedata.normalize("NFC", text.replace("\ufeff", ""))
