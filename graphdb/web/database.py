"""A Datasette database that stays quick on 12 million rows, and right while the file is rebuilt."""

import asyncio
import sqlite3
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from contextvars import ContextVar
from pathlib import Path
from queue import SimpleQueue
from typing import Any, TypeVar

from datasette.database import Database

from graphdb.catalog import files
from graphdb.catalog.statements import forbid_writes
from graphdb.catalog.store import Catalog, coverage_note
from graphdb.errors import CatalogError
from graphdb.web import summaries

T = TypeVar("T")

_CONNECTIONS = 8
_pinned: ContextVar[dict[str, "Edition"]] = ContextVar("editions")


def begin_request() -> None:
    _pinned.set({})


class Edition:
    """One state of the catalog file. Ingest replaces the file by renaming, so open connections keep theirs."""

    def __init__(self, database: "CatalogDatabase") -> None:
        path = database.file
        self.stamp = _stamp(path)
        self.pool: SimpleQueue[sqlite3.Connection] = SimpleQueue()
        # Results worth keeping for as long as the file stays the same.
        self.cache: dict[Any, Any] = {}
        for _ in range(_CONNECTIONS):
            connection = files.open_checked(path)
            database.ds._prepare_connection(connection, database.name)
            forbid_writes(connection)
            self.pool.put(connection)
        self.note = coverage_note(Catalog(path, connection))
        if _stamp(path) != self.stamp:
            raise CatalogError(f"{path} changed while it was being opened")


def _stamp(path: Path) -> tuple[int, int, int]:
    status = path.stat()
    return status.st_size, status.st_ino, status.st_mtime_ns


class CatalogDatabase(Database):
    def __init__(self, datasette: Any, original: Any) -> None:
        super().__init__(datasette, original.path)
        self.name, self.route, self.file = original.name, original.route, Path(original.path)
        # Threads of its own, so that a few slow queries hold up neither this database nor the others.
        self._threads = ThreadPoolExecutor(_CONNECTIONS)
        self._latest = Edition(self)

    def edition(self) -> Edition:
        """The newest readable state of the file when this request first asked."""
        pinned = _pinned.get({})
        if self.name not in pinned:
            with suppress(OSError, CatalogError):
                if _stamp(self.file) != self._latest.stamp:
                    self._latest = Edition(self)
            pinned[self.name] = self._latest
        return pinned[self.name]

    @property
    def size(self) -> int:
        return self.edition().stamp[0]

    async def execute_fn(self, fn: Callable[[sqlite3.Connection], T]) -> T:
        pool = self.edition().pool

        def borrow() -> T:
            connection = pool.get()
            try:
                return fn(connection)
            finally:
                pool.put(connection)

        return await asyncio.get_running_loop().run_in_executor(self._threads, borrow)

    async def with_catalog(self, fn: Callable[[Catalog], T]) -> T:
        return await self.execute_fn(lambda connection: fn(Catalog(self.file, connection)))

    async def execute(self, sql: str, params: Any = None, truncate: bool = False, **options: Any) -> Any:
        # Datasette truncates users' statements, and not the counts and facets that it writes itself.
        return await super().execute(sql if truncate else summaries.quicker(sql), params, truncate, **options)


def adopt_catalogs(datasette: Any) -> None:
    for name, original in list(datasette.databases.items()):
        if original.path and not isinstance(original, CatalogDatabase):
            with suppress(CatalogError), closing(files.open_checked(Path(original.path))):
                datasette.databases[name] = CatalogDatabase(datasette, original)


def catalogs(datasette: Any) -> dict[str, CatalogDatabase]:
    return {name: db for name, db in datasette.databases.items() if isinstance(db, CatalogDatabase)}
