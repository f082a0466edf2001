"""A Datasette database that stays quick on 12 million rows, and right while the file is rebuilt."""

import asyncio
import logging
import sqlite3
import traceback
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from queue import SimpleQueue
from typing import Any, TypeVar

from datasette.database import Database, QueryInterrupted

from graphdb.catalog import files, freshness
from graphdb.catalog.columns import PRIVATE, PUBLIC
from graphdb.catalog.statements import forbid_writes
from graphdb.errors import CatalogError, GraphdbError
from graphdb.invariants.classes import CLASSES
from graphdb.sources.catalog import CatalogSource
from graphdb.store import Catalog, coverage_note
from graphdb.web.serving import work
from graphdb.web.tables import scans, summaries

T = TypeVar("T")

_QUICK_THREADS = 4
_CONNECTIONS = _QUICK_THREADS + sum(each.workers for each in (work.PAGES, work.SCANS, work.STATEMENTS, work.DOWNLOADS))
# A statement that needs longer starts again in the queue of slow ones.
_QUICK_MILLISECONDS = 100
_SECONDS_TO_REOPEN = 2
_ANSWERS_KEPT = 128
_NEW_IN_FORMAT_2 = {"invariants", "edge_list", "column_blocks"}
_pinned: ContextVar[dict[str, "Edition"]] = ContextVar("editions")
_slow_statement: ContextVar[str | None] = ContextVar("slow_statement", default=None)


class _Served(Catalog):
    """Its notes name the file, but not the folder, which is no business of a visitor's."""

    def _source(self) -> CatalogSource:
        source = super()._source()
        source._ingest_command = source._ingest_command.replace(str(self.path), self.path.name)
        return source


class Edition:
    """What is known of one state of the catalog file, with connections to it. A change to the file brings another."""

    def __init__(self, database: "CatalogDatabase") -> None:
        self.stamp = _stamp(database.file)
        self.answers: OrderedDict[Hashable, Any] = OrderedDict()
        self._pool: SimpleQueue[sqlite3.Connection] = SimpleQueue()
        is_lockless = not database.is_mutable or database.ds.nolock
        for _ in range(_CONNECTIONS):
            connection = files.open_checked(database.file, immutable=is_lockless)
            database.ds._prepare_connection(connection, database.name)
            forbid_writes(connection)
            self._pool.put(connection)
        catalog = _Served(database.file, connection)
        self.note = coverage_note(catalog)
        listed = connection.execute("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")
        self.tables = frozenset(name for (name,) in listed)
        source = catalog._source()
        self.format_version, self.vocabulary = source.format_version, source.vocabulary
        self.classes = [named for named in CLASSES if all(name in self.vocabulary.built_in for name in named.columns)]
        # In an older catalog, a table with one of the newer names is a user's.
        known = {each.name for each in (*PUBLIC, *PRIVATE)} | {named.name for named in self.classes}
        self.relations = self.tables & known - (set() if self.format_version > 1 else _NEW_IN_FORMAT_2)
        self.has_counts = freshness.of(connection) is freshness.Freshness.CURRENT
        self.has_ordered_blocks = bool(self.format_version > 1 and catalog.complete_up_to and self.has_counts)
        self.orders, self.graphs, self.complete_up_to = list(catalog.census()), catalog.count(), catalog.complete_up_to
        if _stamp(database.file)[0] != self.stamp[0]:
            raise CatalogError(f"{database.file} was replaced while it was being opened")

    @contextmanager
    def connection(self) -> Iterator[sqlite3.Connection]:
        connection = self._pool.get()
        try:
            yield connection
        except BaseException as error:
            # Its frames hold cursors. Collected later, they would block the server on this connection's next statement.
            traceback.clear_frames(error.__traceback__)
            raise
        finally:
            self._pool.put(connection)


def _stamp(path: Path) -> tuple[int, ...]:
    """What changes when the content does. In WAL mode a commit touches only the log."""
    status = path.stat()
    stamp: tuple[int, ...] = status.st_ino, status.st_size, status.st_mtime_ns
    with suppress(FileNotFoundError):
        log = Path(f"{path.resolve()}-wal").stat()
        stamp += (log.st_size, log.st_mtime_ns) if log.st_size else ()
    return stamp


def _opened(path: Path) -> Catalog:
    """For a worker. Notes are for the visitor, who gets them on the page."""
    logging.getLogger("graphdb").setLevel(logging.ERROR)
    forbid_writes(connection := files.open_checked(path))
    return _Served(path, connection)


def _on_file(path: Path, _stamp: Hashable, function: Callable[..., T], *arguments: Any) -> T:
    with _opened(path) as catalog:
        return function(catalog, *arguments)


def _streamed(path: Path, function: Callable[..., Iterator[T]], *arguments: Any) -> Iterator[T]:
    with _opened(path) as catalog:
        yield from function(catalog, *arguments)


class CatalogDatabase(Database):
    def __init__(self, datasette: Any, original: Any) -> None:
        super().__init__(datasette, original.path, is_mutable=original.is_mutable)
        self.name, self.route, self.file = original.name, original.route, Path(original.path)
        self._threads = ThreadPoolExecutor(_QUICK_THREADS)
        self._latest = Edition(self)
        self._opening: Future[None] | None = None

    async def refresh(self) -> None:
        """Open the file anew if it has changed. That may wait for a writer's lock, so a request soon goes on."""
        with suppress(OSError):
            if self.is_mutable and _stamp(self.file) != self._latest.stamp:
                self._latest.answers.clear()
                if not self._opening or self._opening.done():
                    self._opening = self._threads.submit(self._reopen)
                await asyncio.wait([asyncio.wrap_future(self._opening)], timeout=_SECONDS_TO_REOPEN)

    def _reopen(self) -> None:
        with suppress(OSError, GraphdbError, sqlite3.Error):
            self._latest = Edition(self)

    def edition(self) -> Edition:
        """The newest readable state of the file when this request first asked."""
        return _pinned.get({}).setdefault(self.name, self._latest)

    @property
    def size(self) -> int:
        return self.edition().stamp[1]

    async def execute_fn(self, fn: Callable[[sqlite3.Connection], T]) -> T:
        if key := _slow_statement.get():
            return await self.queued(work.STATEMENTS, fn, key)
        edition = self.edition()

        def borrow() -> T:
            with edition.connection() as connection:
                return fn(connection)

        return await asyncio.get_running_loop().run_in_executor(self._threads, borrow)

    async def queued(self, queue: work.Queue, fn: Callable[[sqlite3.Connection], T], key: Hashable = None) -> T:
        edition = self.edition()

        def run(job: work.Job) -> T:
            # SQLite forgets an interrupt when no statement runs, so one is kept open between those of `fn`.
            with (
                edition.connection() as connection,
                closing(connection.execute("SELECT 1 FROM sqlite_master")),
                job.interrupted_by(connection.interrupt),
            ):
                return fn(connection)

        return await queue.run(run, key and (edition, key))

    async def compute(self, queue: work.Queue, function: Callable[..., T], *arguments: Hashable) -> T:
        """`function(catalog, *arguments)`, shared with equal requests."""
        if isinstance(queue, work.ProcessQueue):
            return await queue.call(_on_file, self.file, self.edition().stamp, function, *arguments)

        def run(connection: sqlite3.Connection) -> T:
            # Datasette wants its rows as sqlite3.Row, and a catalog as plain tuples.
            factory, connection.row_factory = connection.row_factory, None
            try:
                return function(_Served(self.file, connection), *arguments)
            finally:
                connection.row_factory = factory

        return await self.queued(queue, run, (function, arguments))

    async def recall(self, queue: work.Queue, function: Callable[..., T], *arguments: Hashable) -> T:
        """The same, for a small answer that is worth keeping while the file stays as it is."""
        answers, key = self.edition().answers, (function, arguments)
        answer = answers.pop(key) if key in answers else await self.compute(queue, function, *arguments)
        answers[key] = answer
        if len(answers) > _ANSWERS_KEPT:
            answers.popitem(last=False)
        return answer

    async def saved(
        self,
        queue: work.ProcessQueue,
        save: Callable[[Iterator[Any]], T],
        function: Callable[..., Iterator[Any]],
        *arguments: Hashable,
    ) -> T:
        """What `save` makes of all that `function(catalog, *arguments)` yields."""

        def run(job: work.Job) -> T:
            with (
                queue.worker(job) as worker,
                closing(worker.stream(_streamed, (self.file, function, *arguments))) as parts,
            ):
                return save(parts)

        return await queue.run(run, (self.edition(), function, arguments))

    async def execute(
        self, sql: str, params: Any = None, truncate: bool = False, custom_time_limit: int | None = None, **options: Any
    ) -> Any:
        # Datasette truncates visitors' statements, and not the counts and facets that it writes itself.
        edition = self.edition()
        if truncate:
            work.stop_if_visitor_left()
        elif edition.has_counts:
            sql = summaries.quicker(sql, edition.relations)
        if edition.has_ordered_blocks and (scan := scans.recognised(sql, params, edition.relations)):
            sql, params = await self.recall(work.SCANS, scans.answered, scan) or (sql, params)
        limit = min(custom_time_limit or self.ds.sql_time_limit_ms, self.ds.sql_time_limit_ms)
        try:
            return await super().execute(sql, params, truncate, min(limit, _QUICK_MILLISECONDS), **options)
        except QueryInterrupted:
            if limit <= _QUICK_MILLISECONDS:
                raise
        token = _slow_statement.set(repr((sql, params, truncate, limit, options)))
        try:
            return await super().execute(sql, params, truncate, limit, **options)
        finally:
            _slow_statement.reset(token)


def adopt_catalogs(datasette: Any) -> None:
    for name, original in list(datasette.databases.items()):
        if original.path and not isinstance(original, CatalogDatabase):
            with suppress(OSError, CatalogError, sqlite3.Error):
                datasette.databases[name] = CatalogDatabase(datasette, original)


def catalogs(datasette: Any) -> dict[str, CatalogDatabase]:
    return {name: db for name, db in datasette.databases.items() if isinstance(db, CatalogDatabase)}


async def begin_request(datasette: Any) -> None:
    _pinned.set({})
    for db in catalogs(datasette).values():
        await db.refresh()
