"""Mending what other programs can spoil without harm to the rows: the stamp, blocks, counts, triggers and indexes."""

import sqlite3
from contextlib import closing
from pathlib import Path

from graphdb.catalog import connections, counts, files, freshness, schema, triggers, verify
from graphdb.catalog.freshness import Freshness
from graphdb.errors import CatalogError
from graphdb.parallel import Progress, Workers, local_workers
from ingest.draft import Draft, exclusively


def restore_stamp(target: Path) -> bool:
    """Returns whether the catalog had lost it."""
    try:
        files.open_checked(target).close()
        return False
    except files.Unstamped:
        pass
    try:
        with closing(connections.writer(target)) as connection:
            version = files.format_version(target, connection)
            stamps = f"PRAGMA user_version = {version}; PRAGMA application_id = {files.FINISHED}"
            connection.executescript(f"BEGIN IMMEDIATE; {stamps}; COMMIT")
    except sqlite3.OperationalError as error:
        raise CatalogError(f"cannot write {target}: {error}") from None
    return True


def repair(target: Path, jobs: int | None, progress: Progress, *, every: bool = False) -> bool:
    """Make the copies of the rows again if any is in doubt or differs from them. Returns whether one was.

    It compares `every` block, or else the sample that `verify` takes by default.
    """
    with local_workers(jobs) as workers:
        if _is_sound(target, None if every else 0, workers, progress):
            return False
        exclusively(target, lambda path: _rebuild(path, workers, progress))
    return True


def _is_sound(target: Path, seed: int | None, workers: Workers, progress: Progress) -> bool:
    with closing(files.open_checked(target)) as connection:
        triggers.require_columns(connection)
        return (
            freshness.of(connection) is Freshness.CURRENT
            and not verify.block_check(target, seed, workers, progress).faults
            and set(counts.from_blocks(connection)) == set(counts.stored(connection))
        )


def _rebuild(target: Path, workers: Workers, progress: Progress) -> None:
    progress.start("Copying the catalog")
    with closing(Draft(target, "repair")) as draft:
        if not draft.was_finished and not draft.mark("blocks_dropped"):
            draft.drop_blocks(blocks_dropped=1)
        _restore_definitions(draft)
        draft.publish({}, workers, progress)


def _restore_definitions(draft: Draft) -> None:
    """SQLite makes views and indexes follow a column or table that is renamed, and not its successor."""
    declared = schema.INDEXES | schema.VIEWS
    with draft.transaction() as connection:
        listing = "SELECT type, name, sql FROM sqlite_master WHERE type IN ('index', 'view')"
        for kind, name, text in connection.execute(listing).fetchall():
            if name in declared and triggers.gist(text) != triggers.gist(declared[name]):
                connection.execute(f"DROP {kind} {name}")
                connection.execute(declared[name])
