"""Changing a catalog without risk to it.

All work happens on a draft in a folder beside the catalog. The draft starts as a copy, so it keeps
whatever users added; it grows a transaction at a time, so a later run can resume it; and it takes the
catalog's place in one step, so readers see the old contents or the new.
"""

import json
import sqlite3
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock, Timeout

import graphdb
from graphdb.catalog import files, freshness, schema, triggers
from graphdb.catalog.columns import CHARPOLY_KEYS, COLUMN_BLOCKS, GRAPHS, INVARIANTS_TABLE, STORED_DETAILS, Relation
from graphdb.catalog.freshness import Freshness
from graphdb.errors import CatalogError
from graphdb.parallel import Progress, Workers, available_cores
from ingest import finishing, refilling, replacing
from ingest.migrate import migrate

T = TypeVar("T")

SHARD_SCHEMA = [
    *schema.TABLES.values(),
    *(statement for name, statement in schema.INDEXES.items() if name not in schema.FAMILY_INDEXES),
]
_SCRATCH = "scratch-"
_ATTEMPTS = 3
_MARK = "draft_"


def exclusively(target: Path, change: Callable[[Path], T]) -> T:
    """Run a change as this catalog's only writer, and again if a user wrote to the catalog meanwhile."""
    files.require_sqlite()
    target = target.resolve()
    try:
        if target.exists():
            files.open_checked(target).close()
        target.parent.mkdir(parents=True, exist_ok=True)
        lock = target.with_name(target.name + ".ingest-lock")
        with FileLock(lock, timeout=0):
            try:
                for _ in range(_ATTEMPTS):
                    # A run that was killed has left its scratch files.
                    _tidy(files.work_directory(target))
                    with suppress(replacing.ChangedMeanwhile):
                        return change(target)
            finally:
                _tidy(files.work_directory(target))
                with suppress(PermissionError):  # Windows keeps an open file
                    lock.unlink()
    except Timeout:
        raise CatalogError(f"another ingest is already running on {target}; wait for it to end") from None
    except (OSError, sqlite3.OperationalError) as error:
        cause = getattr(error, "strerror", None) or error
        raise CatalogError(f"cannot write {target}: {cause}; nothing is lost, and the same command resumes") from None
    raise CatalogError(f"{target} keeps being changed by another program; stop that, and run the command again")


def scratch(target: Path, name: str) -> Path:
    """A free path in the work folder, cleared when a command begins and ends."""
    folder = files.work_directory(target)
    folder.mkdir(exist_ok=True)
    path = folder / (_SCRATCH + name)
    path.unlink(missing_ok=True)
    return path


def _tidy(folder: Path) -> None:
    for path in folder.glob(_SCRATCH + "*"):
        path.unlink(missing_ok=True)
    with suppress(OSError):  # it still holds a draft to resume
        folder.rmdir()


class Draft:
    """The next version of `target`. One left by an earlier run is resumed if its `plan` was the same.

    It is not begun without room for the copy and `growth` bytes more.
    """

    def __init__(self, target: Path, plan: Any, growth: int = 0) -> None:
        self.target, self._growth = target, growth
        folder = files.work_directory(target)
        self._path, self._plan_file = folder / "draft.sqlite", folder / "plan.json"
        self._base = replacing.settled_state(target)
        self._plan = json.dumps([graphdb.__version__, files.FORMAT_VERSION, self._base, plan])
        folder.mkdir(exist_ok=True)
        if not (self._path.exists() and self._plan_file.exists() and self._plan_file.read_text() == self._plan):
            self._create()
        with closing(sqlite3.connect(self._path)) as connection:
            # Whether an earlier run failed only to put it in place. Its marks are gone by then.
            self.was_finished = connection.execute("PRAGMA application_id").fetchone()[0] == files.FINISHED
        self.connection = self._connect()

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self._path, timeout=refilling.PATIENCE_SECONDS, isolation_level=None)
        for pragma in ("cache_size = -16000", f"threads = {min(4, available_cores())}"):
            connection.execute(f"PRAGMA {pragma}")
        connection.execute(f"PRAGMA application_id = {files.UNFINISHED}")
        # They would keep SQLite from copying shards whole.
        for name in schema.TRIGGERS:
            connection.execute(f"DROP TRIGGER IF EXISTS {name}")
        return connection

    def start_over(self) -> None:
        self.close()
        self._create()
        self.connection = self._connect()

    def _create(self) -> None:
        for path in (self._plan_file, self._path, *files.companions(self._path)):
            path.unlink(missing_ok=True)
        if self._base:
            replacing.require_space(self.target, self.target.stat().st_size + self._growth)
            with closing(files.connect_read_only(self.target)) as old, closing(sqlite3.connect(self._path)) as new:
                old.backup(new)
            # The copy of a catalog in WAL mode is in that mode too, and a draft must be one file.
            with closing(sqlite3.connect(self._path)) as new:
                new.execute("PRAGMA journal_mode = DELETE")
                # The triggers that `publish` makes would vouch for stale blocks.
                if freshness.of(new) is Freshness.STALE:
                    new.executescript("DELETE FROM column_blocks")
        migrate(self._path)
        self._plan_file.write_text(self._plan)

    def close(self) -> None:
        self.connection.close()

    @property
    def last_id(self) -> int:
        return self.connection.execute("SELECT coalesce(max(id), 0) FROM graphs").fetchone()[0]

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        self.connection.execute("BEGIN")
        with self.connection:
            yield self.connection

    def mark(self, name: str) -> int:
        """A number that `take` has kept, or else 0."""
        found = self.connection.execute("SELECT value FROM catalog_info WHERE key = ?", [_MARK + name]).fetchone()
        return int(found[0]) if found else 0

    def take(self, shard: Path, **marks: int) -> None:
        """Add a shard's rows and blocks in one transaction, with marks of how far the work is, and delete it."""
        self.connection.execute("ATTACH ? AS shard", [str(shard)])
        with self.transaction() as connection:
            for relation in (GRAPHS, INVARIANTS_TABLE, STORED_DETAILS, CHARPOLY_KEYS, COLUMN_BLOCKS):
                if connection.execute(f"SELECT 1 FROM shard.{relation.name} LIMIT 1").fetchall():
                    self._copy(relation)
            self._record({_MARK + name: value for name, value in marks.items()})
        self.connection.execute("DETACH shard")
        shard.unlink()

    def _copy(self, relation: Relation) -> None:
        table, execute = relation.name, self.connection.execute
        for index in schema.FAMILY_INDEXES:
            if index.startswith(table):
                execute(f"DROP INDEX IF EXISTS main.{index}")
        names = ", ".join(relation.names)
        first = f"SELECT 1 FROM main.{table} WHERE id = (SELECT min(id) FROM shard.{table})"
        if relation is INVARIANTS_TABLE and execute(first).fetchall():  # an upgrade that adds a column to it
            values = f"SELECT {names} FROM shard.{table} AS new WHERE new.id = old.id"
            execute(f"UPDATE main.{table} AS old SET ({names}) = ({values}) WHERE id IN (SELECT id FROM shard.{table})")
        else:
            # The bare form lets SQLite copy records and index entries without decoding them.
            is_bare = [row[1] for row in execute(f"PRAGMA main.table_xinfo({table})")] == relation.names
            execute(f"INSERT INTO main.{table} {'' if is_bare else f'({names})'} SELECT * FROM shard.{table}")

    def _record(self, facts: Mapping[str, object]) -> None:
        rows = [(key, str(value)) for key, value in facts.items()]
        self.connection.executemany("REPLACE INTO catalog_info (key, value) VALUES (?, ?)", rows)

    def drop_blocks(self, **marks: int) -> None:
        with self.transaction() as connection:
            connection.execute("DELETE FROM column_blocks")
            self._record({_MARK + name: value for name, value in marks.items()})

    def fill_blocks(self, workers: Workers, progress: Progress) -> None:
        """Make blocks from the rows for each run that lacks them."""
        present = {run for (run,) in self.connection.execute("SELECT run FROM column_blocks WHERE name = 'id'")}
        self.connection.execute(
            "DELETE FROM column_blocks WHERE run NOT IN (SELECT value FROM json_each(?))", [json.dumps(list(present))]
        )
        if runs := list(freshness.runs_without_blocks(self.connection, present)):
            progress.start("Making blocks", len(runs), unit="runs")
        tasks = ((self._path, run, SHARD_SCHEMA, scratch(self.target, f"blocks-{run}")) for run in runs)
        for shard in workers.map(refilling.blocks_from_rows, tasks):
            self.take(shard)
            progress.advance(1)

    def index_families(self) -> None:
        for index in schema.FAMILY_INDEXES:
            self.connection.execute(schema.INDEXES[index].replace("INDEX", "INDEX IF NOT EXISTS", 1))

    def publish(self, facts: Mapping[str, object], workers: Workers, progress: Progress) -> None:
        """Finish the draft and put it in the catalog's place."""
        progress.start("Indexing")
        self.index_families()
        with self.transaction() as connection:
            finishing.link_inverses(connection)
        self.fill_blocks(workers, progress)
        progress.start("Finishing")
        with self.transaction() as connection:
            finishing.count_classes(connection)
            connection.execute("DELETE FROM catalog_info WHERE key GLOB ?", [f"{_MARK}*"])
            self._record({**facts, "graphdb_version": graphdb.__version__, "sqlite_version": sqlite3.sqlite_version})
            for statement in (*triggers.statements(connection).values(), "ANALYZE graphs", "ANALYZE invariants"):
                connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {files.FINISHED}")
        self.close()
        replacing.replace(self.target, self._path, self._base)
        self._plan_file.unlink()
