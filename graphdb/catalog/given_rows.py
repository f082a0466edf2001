"""The rows that a collection's graphs came in. Only a collection that was given cells or names has their table."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from graphdb.catalog.columns import GIVEN_ROWS
from graphdb.catalog.selection import Composed
from graphdb.catalog.statements import run


def own_columns(connection: sqlite3.Connection) -> dict[str, str] | None:
    """The type of each column that the inputs brought. None if there is no such table, or only a user's namesake."""
    found = [(name, declared) for _, name, declared, *_ in connection.execute(f"PRAGMA table_info({GIVEN_ROWS.name})")]
    fixed = len(GIVEN_ROWS.names)
    return dict(found[fixed:]) if [name for name, _ in found[:fixed]] == GIVEN_ROWS.names else None


def rows_by_id(connection: sqlite3.Connection, ids: Iterable[int | None]) -> dict[int, list[dict[str, Any]]]:
    """For each of these graphs its rows, in order of arrival, without their empty cells."""
    found: dict[int, list[dict[str, Any]]] = defaultdict(list)
    if own_columns(connection) is not None:
        statement = f"SELECT * FROM {GIVEN_ROWS.name} WHERE id IN (SELECT value FROM json_each(?)) ORDER BY rowid"
        result = run(connection, Composed(statement), [json.dumps(list(ids))])
        for id, *values in result.rows:
            row = {name: value for name, value in zip(result.columns[1:], values) if value is not None}
            found[id].append(row | {"vertex_names": json.loads(row["vertex_names"])} if "vertex_names" in row else row)
    return found


def rows_of(connection: sqlite3.Connection, id: int) -> list[dict[str, Any]]:
    return rows_by_id(connection, [id]).get(id, [])
