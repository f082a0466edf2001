"""Putting a finished draft in the place of a catalog that other programs may have open.

SQLite finds a file's journal by name. So a connection to a file that was renamed over takes the new file's journal for
its own, and if it may write, replays and deletes it. Only a first catalog is therefore renamed into place. Into one
that exists, the draft is copied as one SQLite transaction.
"""

import shutil
import sqlite3
import time
from contextlib import closing, suppress
from pathlib import Path

from graphdb.catalog import connections, files
from graphdb.catalog.files import sync
from graphdb.errors import CatalogError

_PATIENCE_SECONDS = 30
# Few enough that the first step of a copy stays in SQLite's cache, and leaves the file as it was.
_PAGES_A_STEP = 8

State = list[int] | None


class ChangedMeanwhile(Exception):
    """Someone wrote to the catalog after the draft was copied from it."""


def settled_state(target: Path) -> State:
    """What tells this state of the file from any later one, once all that is committed is in the file itself."""
    if target.exists():
        with closing(connections.writer(target, _PATIENCE_SECONDS)) as connection:
            if connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]:
                raise sqlite3.OperationalError("database is locked")
            connection.execute("BEGIN IMMEDIATE")
            return _state(target)
    return None


def _state(target: Path) -> State:
    if not target.exists():
        return None
    status, logged = target.stat(), 0
    with suppress(FileNotFoundError):
        logged = target.with_name(target.name + "-wal").stat().st_size
    return [status.st_ino, status.st_size, status.st_mtime_ns, logged]


def _require_unchanged(target: Path, base: State) -> None:
    if _state(target) != base:
        raise ChangedMeanwhile


def replace(target: Path, draft: Path, base: State) -> None:
    """Give `target` the contents of `draft`, which goes, provided that `target` is still in the state `base`."""
    _require_unchanged(target, base)
    if base is None:
        _rename(draft, target)
    else:
        _copy_in(draft, target, base)
        draft.unlink()


def _rename(draft: Path, target: Path) -> None:
    sync(draft)
    for left_behind in files.companions(target):
        left_behind.unlink(missing_ok=True)
    sync(target.parent)
    draft.replace(target)
    sync(target.parent)


def _copy_in(draft: Path, target: Path, base: State) -> None:
    with closing(connections.writer(target, _PATIENCE_SECONDS)) as connection:
        is_logged = connection.execute("PRAGMA journal_mode").fetchone()[0] == "wal"
    # A journal holds the old pages while the file grows, and a log all the new ones.
    require_space(target, draft.stat().st_size * (2 if is_logged else 1))
    deadline, is_checked = time.monotonic() + _PATIENCE_SECONDS, False

    def after_step(status: int, *_: int) -> None:
        nonlocal is_checked
        if status == sqlite3.SQLITE_OK and not is_checked:  # from here on the copy holds off other writers
            _require_unchanged(target, base)
            is_checked = True
        elif status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED) and time.monotonic() > deadline:
            raise sqlite3.OperationalError("database is locked")

    with (
        closing(files.connect_read_only(draft)) as new,
        closing(connections.writer(target, _PATIENCE_SECONDS)) as old,
    ):
        if not is_logged:
            # While a reader lingered, SQLite would gather the whole copy in memory.
            old.executescript("BEGIN EXCLUSIVE; PRAGMA locking_mode = EXCLUSIVE; COMMIT")
        new.backup(old, pages=_PAGES_A_STEP, progress=after_step)
        old.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def require_space(target: Path, needed: int) -> None:
    free = shutil.disk_usage(target.parent).free
    if free < needed:
        raise CatalogError(
            f"not enough free disk space in {target.parent}: this needs about {needed / 1e6:,.0f} MB, and"
            f" {free / 1e6:,.0f} MB is free; make room, or choose another place with --db"
        )
