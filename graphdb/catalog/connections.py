"""Connections to a catalog. One that reads may be shared by threads."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar

from graphdb.errors import CatalogError

T = TypeVar("T")


def _in_turn(method: Callable[..., Any]) -> Callable[..., Any]:
    def locked(cursor: Any, *arguments: Any, **options: Any) -> Any:
        with cursor.connection.turn:
            return method(cursor, *arguments, **options)

    return locked


class _Cursor(sqlite3.Cursor):
    execute = _in_turn(sqlite3.Cursor.execute)
    fetchone = _in_turn(sqlite3.Cursor.fetchone)
    fetchmany = _in_turn(sqlite3.Cursor.fetchmany)
    fetchall = _in_turn(sqlite3.Cursor.fetchall)
    close = _in_turn(sqlite3.Cursor.close)
    __next__ = _in_turn(sqlite3.Cursor.__next__)


class Reader(sqlite3.Connection):
    """Threads take turns at it.

    Python's driver would let two of them run one cached statement, and deadlocks if one is in a callback.
    """

    def __init__(self, path: Path, *, immutable: bool = False) -> None:
        self.path, self.turn = path.resolve(), threading.RLock()
        self.remembered: dict[Callable[..., Any], tuple[int, Any]] = {}
        address = f"{self.path.as_uri()}?{'immutable=1' if immutable else 'mode=ro'}"
        super().__init__(address, uri=True, check_same_thread=False)

    def execute(self, statement: str, parameters: Any = (), /) -> sqlite3.Cursor:
        with self.turn:
            try:
                return self.cursor(_Cursor).execute(statement, parameters)
            except sqlite3.OperationalError as error:
                if getattr(error, "sqlite_errorcode", 0) != sqlite3.SQLITE_READONLY_ROLLBACK:
                    raise
            self._undo_killed_write()
            return self.cursor(_Cursor).execute(statement, parameters)

    def close(self) -> None:
        with self.turn:
            super().close()

    def _undo_killed_write(self) -> None:
        """SQLite does that only for a connection that may write."""
        try:
            with closing(writer(self.path)) as connection:
                connection.execute("PRAGMA schema_version")
        except sqlite3.OperationalError:
            raise CatalogError(
                f"a write to {self.path} was interrupted, and undoing it takes the right to write that file and its"
                f" folder; run `graphdb info` on it as a user who has that, and do not delete {self.path.name}-journal"
            ) from None


def writer(path: Path, timeout: float = 5) -> sqlite3.Connection:
    """A connection to a file that exists. It never creates one."""
    return sqlite3.connect(f"{path.resolve().as_uri()}?mode=rw", uri=True, timeout=timeout, isolation_level=None)


def until_changed(function: Callable[[sqlite3.Connection], T]) -> Callable[[sqlite3.Connection], T]:
    """A reader remembers the function's value until somebody writes to the file."""

    @wraps(function)
    def recalled(connection: sqlite3.Connection) -> T:
        if not isinstance(connection, Reader):
            return function(connection)
        with connection.turn:
            [(version,)] = connection.execute("PRAGMA data_version").fetchall()
            if function not in connection.remembered or connection.remembered[function][0] != version:
                connection.remembered[function] = version, function(connection)
            return connection.remembered[function][1]

    return recalled


@contextmanager
def authorized_by(connection: sqlite3.Connection, authorizer: Callable[..., int]) -> Iterator[None]:
    """The authorizer sees this thread's statements alone."""
    turn: AbstractContextManager[Any] = connection.turn if isinstance(connection, Reader) else nullcontext()
    with turn:
        connection.set_authorizer(authorizer)
        try:
            yield
        finally:
            connection.set_authorizer(None)
