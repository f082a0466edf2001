"""Whether blocks and `class_counts`, which are copies, still tell the truth about the rows.

Triggers report most changes, so the copies count only while the triggers are whole. SQLite runs none for a row that
REPLACE pushes out through a unique index; wherever that may have happened, the rows are counted.
"""

import sqlite3
from collections.abc import Collection, Iterator
from enum import Enum

import numpy as np

from graphdb.catalog import blocks, files, triggers
from graphdb.catalog.columns import GRAPHS, INVARIANTS_TABLE
from graphdb.catalog.connections import until_changed

# So few rows are counted in no time.
_ALWAYS_COUNTED = 100_000
_LEAST_ID, _GREATEST_ID = -(1 << 63), (1 << 63) - 1


class Freshness(Enum):
    CURRENT = ""
    # The runs that still have blocks are as they were.
    EDITED = "some rows of this catalog were changed"
    STALE = "the tables of this catalog were changed in a way that its triggers do not follow"


@until_changed
def of(connection: sqlite3.Connection) -> Freshness:
    """Format 1 has neither blocks nor triggers, and a draft's writer keeps its blocks itself."""
    [version], [application] = (_one(connection, f"PRAGMA {name}") for name in ("user_version", "application_id"))
    if version < 2 or application == files.UNFINISHED:
        return Freshness.CURRENT
    lacking = triggers.lacking(connection)
    if lacking - triggers.RENUMBERING:
        return Freshness.STALE
    listing = "SELECT run, sum(graphs) FROM column_blocks WHERE name = ? GROUP BY run"
    sizes, once_had = (dict(map(tuple, connection.execute(listing, [name]).fetchall())) for name in ("id", "graph6"))
    loose = list(runs_without_blocks(connection, sizes))
    is_edited, size = bool(loose or once_had.keys() - sizes.keys()), sum(sizes.values())
    if lacking and _ends(connection, GRAPHS.name) != _ends(connection, INVARIANTS_TABLE.name):
        return Freshness.STALE
    if sizes and not _ends_like_its_blocks(connection, max(sizes)):
        return Freshness.STALE
    for table in triggers.WATCHED:
        is_cheap = table is GRAPHS and size <= _ALWAYS_COUNTED
        needs_count = is_edited or is_cheap or _has_unique_index(connection, table.name)
        if needs_count and _rows_outside(connection, table.name, loose) != size:
            return Freshness.STALE
    return Freshness.EDITED if is_edited else Freshness.CURRENT


def runs_without_blocks(connection: sqlite3.Connection, with_blocks: Collection[int]) -> Iterator[int]:
    """The other runs that have rows, ascending."""
    start = _LEAST_ID
    while start <= _GREATEST_ID:
        [id] = _one(connection, "SELECT min(id) FROM graphs WHERE id >= ?", start)
        if id is None:
            return
        if (run := blocks.run_of(id)) not in with_blocks:
            yield run
        while run + 1 in with_blocks:
            run += 1
        start = blocks.ids_of(run).stop


def _one(connection: sqlite3.Connection, statement: str, *parameters: object) -> tuple:
    return next(map(tuple, connection.execute(statement, parameters).fetchall()), ())


def _ends(connection: sqlite3.Connection, table: str) -> tuple:
    return _one(connection, f"SELECT (SELECT min(id) FROM {table}), (SELECT max(id) FROM {table})")


def _ends_like_its_blocks(connection: sqlite3.Connection, run: int) -> bool:
    """Two changes leave no other trace: a row that is moved past the last, and a last column that is made anew."""
    column = triggers.columns_in(connection, INVARIANTS_TABLE)[-1]
    statement = f"""SELECT id, vertices, invariants.{column} FROM graphs LEFT JOIN invariants USING (id)
                    WHERE id <= ? ORDER BY id DESC LIMIT 1"""
    id, order, value = _one(connection, statement, blocks.ids_of(run)[-1]) or (None, None, None)
    for name, stored in (("id", id), (column, value)):
        statement = "SELECT block, graphs FROM column_blocks WHERE name = ? AND run = ? AND vertices = ?"
        if not (found := _one(connection, statement, name, run, order)):
            if name == "id":
                return False
            continue  # a derived column
        try:
            copy = blocks.decode(*found)[-1]
        except ValueError:
            continue  # whoever reads this block reports the damage
        if copy != stored and not (stored is None and (copy is None or np.isnan(copy))):
            return False
    return True


def _has_unique_index(connection: sqlite3.Connection, table: str) -> bool:
    return any(row[2] for row in connection.execute(f"PRAGMA index_list({table})").fetchall())


def _rows_outside(connection: sqlite3.Connection, table: str, runs: list[int]) -> int:
    count = f"SELECT count(*) FROM {table}"
    statement, ranges = f"{count} WHERE id BETWEEN ? AND ?", map(blocks.ids_of, runs)
    return _one(connection, count)[0] - sum(_one(connection, statement, ids[0], ids[-1])[0] for ids in ranges)
