"""One input as the formats see it, and what a format must declare."""

from __future__ import annotations

import io
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import count, islice, takewhile
from typing import IO, NamedTuple

from graphdb.formats.decoding import MAX_CHARACTERS, Block, Decoder, decompressed
from graphdb.formats.network import Found
from graphdb.formats.tables.cells import Row, rows_of
from graphdb.formats.text import Line, LineError, ends_in_cell, is_filler, without_comment
from graphdb.maths.graph import MAX_VERTICES

# Enough to tell a stream of graphs, which must not be waited for; and enough for the largest labelled matrix.
GLANCE = 6
SAMPLE = MAX_VERTICES + 3


class Reading(NamedTuple):
    """What a user can say about an input."""

    format: str | None = None
    header: bool | None = None
    encoding: str | None = None
    simplify: bool = False
    column: str | None = None


def _lines_in(blocks: Iterable[Block], after: int = 0, *, as_rows: bool = False) -> Iterator[Line]:
    """The lines that are not blank, trimmed. A row takes in the lines that its quoted cells run over."""
    lines = (line for first, text in blocks for line in enumerate(text.split("\n")[:-1], first) if line[0] > after)
    for number, text in lines:
        if as_rows and ends_in_cell(text):
            parts = [text]
            for _, below in lines:
                parts.append(below)
                if not ends_in_cell('"' + below):
                    break
            text = "\n".join(parts)
        if trimmed := text.strip():
            yield Line(number, trimmed, text)


def _without_fillers(lines: Iterable[Line]) -> Iterator[Line]:
    return (line for line in lines if not is_filler(line.text))


class Document:
    """Tests look ahead as far as they need, and then one reader takes the bytes, the lines or the rows, once."""

    def __init__(self, stream: IO[bytes] | Iterator[bytes], reading: Reading, ending: str = "") -> None:
        self.bytes = decompressed(stream)
        self.reading, self.ending, self.forced, self.header = reading, ending, reading.format, reading.header
        # Whether the option or the file's ending names the format under test, which may then ask for less proof.
        self.is_expected = False
        # How many lines are taken for titles. Everything below starts after them.
        self.skipped = 0
        self.decoder = Decoder(self.bytes, reading.encoding)
        self._unread = self.decoder.blocks()
        self._held: deque[Block] = deque()
        self._unseen = _without_fillers(_lines_in(self._blocks_ahead(), as_rows=True))
        self._seen: list[Line] = []
        self._rows: dict[int, list[Row]] = {}

    def _blocks_ahead(self) -> Iterator[Block]:
        for at in count():
            if at == len(self._held):
                if (block := next(self._unread, None)) is None:
                    return
                self._held.append(block)
            yield self._held[at]

    @property
    def titles(self) -> list[Line]:
        return self._seen[: self.skipped]

    @property
    def _start(self) -> int:
        return self._seen[self.skipped - 1].number if self.skipped else 0

    def peek(self, most: int = GLANCE) -> list[Line]:
        """The first lines of data, without comments."""
        return list(map(without_comment, self.peek_whole(most)))

    def peek_whole(self, most: int = GLANCE) -> list[Line]:
        self._seen += islice(self._unseen, max(0, self.skipped + most - len(self._seen)))
        return self._seen[self.skipped : self.skipped + most]

    @property
    def first(self) -> Line:
        return self.peek(1)[0]

    def sample(self) -> list[Row]:
        """The first lines of data, as the rows of a table."""
        if self.skipped not in self._rows:
            self._rows = {self.skipped: list(islice(rows_of(self.peek_whole(SAMPLE)), SAMPLE))}
        return self._rows[self.skipped]

    def ahead(self) -> Iterator[Line]:
        """The lines with their comments, which stay to be read."""
        return _lines_in(self._blocks_ahead(), self._start)

    def comments(self) -> list[Line]:
        """The first few comments above the data."""
        return list(takewhile(lambda line: is_filler(line.text), islice(self.ahead(), GLANCE)))

    def blocks(self) -> Iterator[Block]:
        self._unseen = iter(())
        while self._held:
            number, text = self._held.popleft()
            above = max(0, self._start + 1 - number)
            yield Block(number + above, text.split("\n", above)[-1])
        yield from self._unread

    def lines(self) -> Iterator[Line]:
        return _lines_in(self.blocks())

    def data(self) -> Iterator[Line]:
        return map(without_comment, _without_fillers(self.lines()))

    def row_lines(self) -> Iterator[Line]:
        return _lines_in(self.blocks(), as_rows=True)

    def rows(self) -> Iterator[Row]:
        return rows_of(_without_fillers(self.row_lines()))

    def hold_all(self) -> None:
        """For a format that is parsed whole: meet the limits now, before an object is made for each line."""
        self._held += self._unread

    def content(self) -> io.BytesIO:
        """All the bytes, for a library that must seek."""
        data = io.BufferedReader(self.bytes).read(MAX_CHARACTERS + 1)
        if len(data) > MAX_CHARACTERS:
            raise LineError(0, f"the file is larger than the limit of {MAX_CHARACTERS:,} bytes")
        return io.BytesIO(data)


Test = Callable[[Document], object]


class Format(NamedTuple):
    """A format's name, its reader, and its claims to an input, from the strongest to the weakest."""

    name: str
    summary: str
    read: Callable[[Document], Iterable[Found]]
    magic: tuple[bytes, ...] = ()
    signature: Test | None = None
    endings: tuple[str, ...] = ()
    shape: Test | None = None
    is_binary: bool = False
    # Whether it can hold a graph in each row of a table.
    has_columns: bool = False
    # Other names that may force it, because it can hold what they name.
    holds: tuple[str, ...] = ()
    # Raises the likely fault of an input that nothing claims, if that is nearly in this format.
    diagnose: Callable[[Document], None] | None = None
