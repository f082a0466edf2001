"""What the commands that search have in common."""

import inspect
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Self

from graphdb.cli import options
from graphdb.cli.output import say
from graphdb.cli.parameters import Option
from graphdb.errors import InputError
from graphdb.formats.document import Reading
from graphdb.formulas.python import load
from graphdb.parallel import Progress
from graphdb.questions.passes import Settings
from graphdb.questions.search import Search
from graphdb.sources.beyond import Where
from graphdb.sources.catalog import CatalogSource
from graphdb.sources.choice import Choice
from graphdb.sources.opening import source_for
from graphdb.sources.source import Source
from graphdb.store import open_catalog

Exact = Annotated[bool, Option("--exact", help="Settle every tie in Arb, however long that takes.")]
Effort = Annotated[int, Option(metavar="N", min=1, help="Allow a search in a large graph N times as many steps.")]
Python = Annotated[
    Path | None, Option("--python", metavar="FILE", help="Make this file's functions of a NetworkX graph into names.")
]
Checkpoint = Annotated[
    Path | None, Option(help="Where work on nauty's graphs is recorded. By default in your data directory, until done.")
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Work on nauty's graphs on this Dask scheduler's workers.")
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


@dataclass(frozen=True)
class Asking:
    """The arguments that choose graphs, and say how to work on them."""

    classes: options.Classes = None
    vertices: options.Vertices = None
    formula: options.If = None
    where: options.Where = None
    generate: Annotated[bool, Option("--generate", help="Take the orders that the catalog lacks from nauty.")] = False
    input: Annotated[
        str | None,
        Option("--input", metavar="FILE", help="Take the graphs from this file, or from - for standard input."),
    ] = None
    input_format: options.InputFormatOption = None
    header: options.Header = None
    encoding: options.Encoding = None
    simplify: options.Simplify = False
    graph_column: options.Column = None
    python: Python = None
    exact: Exact = False
    effort: Effort = 1
    jobs: options.Jobs = None
    scheduler: Scheduler = None
    checkpoint: Checkpoint = None
    db: options.Db = None

    @contextmanager
    def search(
        self, *formulas: str | None, with_progress: bool = True, rows: bool = False, **wanted: str | None
    ) -> Iterator[Search]:
        """For a question with these formulas. `wanted` is a spectrum or a polynomial."""
        choice = Choice(tuple(self.classes or ()), self.vertices, self.formula, self.where, **wanted)
        settings = Settings(self.exact, self.effort, load(self.python))
        with self._source(choice, formulas, rows) as source, PatientProgress() as progress:
            yield Search(source, choice, progress if with_progress else None, self.jobs, settings)

    @contextmanager
    def _source(self, choice: Choice, formulas: Iterable[str | None], rows: bool) -> Iterator[Source]:
        reading = Reading(self.input_format, self.header, self.encoding, self.simplify, self.graph_column)
        if self.input is None:
            if reading != Reading():
                raise InputError(
                    "--input-format, --header, --encoding, --simplify and --column describe the file of --input,"
                    " and none is given"
                )
            with open_catalog(self.db) as catalog:
                where = Where(self.scheduler, self.jobs, self.checkpoint)
                yield source_for(catalog._source(), choice, formulas, where if self.generate else None, rows)
        elif self.db:
            raise InputError("--input takes the place of a catalog, so --db cannot go with it")
        else:
            from graphdb.sources.file import input_source

            yield input_source(options.source_of(self.input, reading.format), reading)


def asks(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the fields of `Asking` as arguments, in place of its first one."""
    shared, (_, *own) = (list(inspect.signature(each).parameters.values()) for each in (Asking, command))

    @wraps(command)
    def run(**given: Any) -> None:
        command(Asking(**{each.name: given.pop(each.name) for each in shared}), **given)

    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*own, *shared)]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def note_coverage(source: Source, choice: Choice) -> None:
    """A question with no highest order is answered as far as the catalog goes, and is told so."""
    orders = choice.selection().orders
    if isinstance(source, CatalogSource) and source.complete_up_to and source.coverage and not (orders and orders[1]):
        say(f"note: {source.coverage}")


def note_omissions(search: Search, omitted: bool = True) -> None:
    search.give_notes(omitted)
    note_coverage(search.source, search.choice)
