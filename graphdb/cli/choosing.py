"""What the commands that search have in common."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated, Self

from typer import Option

from graphdb.cli import options
from graphdb.cli.output import say
from graphdb.errors import InputError
from graphdb.formats.bulk import Chunk, read_chunks
from graphdb.formats.reader import InputFormat
from graphdb.parallel import Progress
from graphdb.questions.search import Search
from graphdb.sources.catalog import CatalogSource
from graphdb.sources.choice import Choice
from graphdb.sources.file import InputSource
from graphdb.sources.source import Source
from graphdb.store import open_catalog

Input = Annotated[
    str | None,
    Option("--input", metavar="FILE", help="Take the graphs from this file, or from - for standard input."),
]

_QUIET_SECONDS = 1


class PatientProgress(Progress):
    """Shows nothing, and loads nothing, for work that ends within a second."""

    def __init__(self) -> None:
        self._began, self._stack = time.monotonic(), ExitStack()
        self._shown: Progress | None = None
        self.start("Listing")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def start(self, stage: str, total: int | None = None, done: int = 0, unit: str = "graphs") -> None:
        self._stage, self._total, self._done, self._unit = stage, total, done, unit
        if self._shown:
            self._shown.start(stage, total, done, unit)

    def advance(self, amount: int) -> None:
        if amount and not self._shown and time.monotonic() - self._began > _QUIET_SECONDS:
            from graphdb.cli.progress import TerminalProgress

            self._shown = self._stack.enter_context(TerminalProgress())
            self._shown.start(self._stage, self._total, self._done, self._unit)
        self._done += amount
        if amount and self._shown:
            self._shown.advance(amount)


@contextmanager
def source_of(
    db: Path | None,
    input: str | None = None,
    input_format: InputFormat | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> Iterator[Source]:
    """The user's file, or else the catalog."""
    if input is None:
        if input_format or encoding or header is not None:
            raise InputError("--input-format, --header and --encoding describe the file of --input, and none is given")
        with open_catalog(db) as catalog:
            yield catalog._source()
    elif db:
        raise InputError("--input takes the place of a catalog, so --db cannot go with it")
    else:
        given = options.source_of(input, input_format)
        yield InputSource(_perhaps_none(read_chunks(given, input_format, header=header, encoding=encoding)))


def _perhaps_none(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """An earlier filter in the pipe may have let no graph through."""
    try:
        yield from chunks
    except InputError as error:
        if not str(error).endswith("the input is empty"):
            raise
        say("note: the input is empty")


def note_coverage(source: Source, choice: Choice) -> None:
    """A question with no highest order is answered as far as the catalog goes, and is told so."""
    orders = choice.selection().orders
    if isinstance(source, CatalogSource) and source.complete_up_to and source.coverage and not (orders and orders[1]):
        say(f"note: {source.coverage}")


def note_omissions(search: Search) -> None:
    search.note_undefined()
    note_coverage(search.source, search.choice)
