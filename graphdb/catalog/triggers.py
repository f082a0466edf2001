"""The triggers by which a user's change to a row discards its run's blocks."""

import re
import sqlite3

from graphdb.catalog import blocks
from graphdb.catalog.columns import GRAPHS, INVARIANTS_TABLE, Relation
from graphdb.errors import CatalogError

WATCHED = (GRAPHS, INVARIANTS_TABLE)
# The second release wrote catalogs without these. `UPDATE OF id` misses a change that calls the column rowid.
RENUMBERING = {f"{table.name}_renumbering_discards_blocks" for table in WATCHED}


def statements(connection: sqlite3.Connection | None = None) -> dict[str, str]:
    """By name. They list the columns as this file has them, so one that is dropped and added again shows."""
    found = {}
    for table in WATCHED:
        names = ", ".join(columns_in(connection, table) if connection else table.names)
        for word, event, rows in (
            ("insert", f"INSERT ON {table.name}", ["new"]),
            ("update", f"UPDATE OF {names} ON {table.name}", ["old", "new"]),
            ("delete", f"DELETE ON {table.name}", ["old"]),
            ("renumbering", f"UPDATE ON {table.name} WHEN old.id <> new.id", ["old", "new"]),
        ):
            name = f"{table.name}_{word}_discards_blocks"
            runs = ", ".join(f"({row}.id - 1) / {blocks.RUN}" for row in rows)
            # Without the block of ids, the others are never read.
            action = f"DELETE FROM column_blocks WHERE name = 'id' AND run IN ({runs})"
            found[name] = f"CREATE TRIGGER {name} AFTER {event} BEGIN {action}; END"
    return found


def columns_in(connection: sqlite3.Connection, table: Relation) -> list[str]:
    """Those of graphdb's own columns that the table has, in its order."""
    present, own = connection.execute(f"PRAGMA table_info({table.name})").fetchall(), set(table.names)
    return [row[1].lower() for row in present if row[1].lower() in own]


def require_columns(connection: sqlite3.Connection) -> None:
    for table in WATCHED:
        present = columns_in(connection, table)
        if missing := [name for name in table.names if name not in present]:
            raise CatalogError(f"the table {table.name} has lost {', '.join(missing)}; restore that, or build it anew")


def lacking(connection: sqlite3.Connection) -> set[str]:
    """Those that are gone, or that SQLite has rewritten to follow a renamed table or column."""
    listed = connection.execute("SELECT sql FROM sqlite_master WHERE type = 'trigger'").fetchall()
    present = {gist(text) for (text,) in listed}
    return {name for name, text in statements(connection).items() if gist(text) not in present}


def gist(statement: str) -> str:
    """A definition without the quotes and spaces, which SQLite may change."""
    return re.sub(r'[\s"`\[\]]+', "", statement).lower()
