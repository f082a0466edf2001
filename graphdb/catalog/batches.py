"""A catalog as a source of batches. Columns are read when asked for: from blocks, or else from rows."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from heapq import merge
from typing import Any

import numpy as np

from graphdb.catalog import blocks, freshness
from graphdb.catalog.columns import GRAPHS
from graphdb.catalog.encoding import load_value
from graphdb.catalog.freshness import Freshness
from graphdb.errors import CatalogError
from graphdb.invariants import INVARIANTS, Batch
from graphdb.invariants.batch import column_of
from graphdb.maths.graph import MAX_VERTICES

_OWN = "graphs."
_CHANGED = "the catalog was changed while it was being read; ask again"


def own_column(name: str) -> str:
    """The name under which a batch gives a column that a user added to `graphs`, apart from any invariant."""
    return _OWN + name


def needs_upgrade(what: str) -> CatalogError:
    return CatalogError(f"{what} needs format 2, and this catalog has format 1; run `graphdb upgrade` on it")


class StoredColumns:
    """The columns behind one connection. If that is a `Reader`, threads may share its batches."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        [(self.format_version,)] = self._fetch("PRAGMA user_version")
        present = (name for _, name, *_ in self._fetch("PRAGMA table_xinfo(graphs)"))
        # The columns that a user added to `graphs`.
        self.own_columns: list[str] = [name for name in present if name not in GRAPHS.names]

    @cached_property
    def freshness(self) -> Freshness:
        with self._reading():
            return freshness.of(self._connection)

    @property
    def has_blocks(self) -> bool:
        """Whether it has blocks that may be believed."""
        return self.format_version > 1 and self.freshness is not Freshness.STALE

    def batches(self, least: int = 1, greatest: int = MAX_VERTICES) -> Iterator[Batch]:
        """The graphs of these orders, by run of ids and then by order. Within a batch the ids ascend."""
        with_blocks = defaultdict(list)
        if self.has_blocks:
            for run, order, size in self._fetch("SELECT run, vertices, graphs FROM column_blocks WHERE name = 'id'"):
                with_blocks[run].append((order, size))
        with self._reading():
            loose = list(freshness.runs_without_blocks(self._connection, with_blocks))
        for run in merge(sorted(with_blocks), loose):
            if run not in with_blocks:
                yield from self._rows_of_run(run, least, greatest)
            for order, size in sorted(with_blocks.get(run, ())):
                if least <= order <= greatest:
                    yield self._from_blocks(run, order, size)

    def _rows_of_run(self, run: int, least: int, greatest: int) -> Iterator[Batch]:
        ids = blocks.ids_of(run)
        if self._fetch("SELECT 1 FROM sqlite_master WHERE name = 'graphs_by_vertices' AND tbl_name = 'graphs'"):
            # Skipping along the index from one order to the next reads no row.
            statement = """WITH RECURSIVE orders(n) AS (
                  SELECT min(vertices) FROM graphs WHERE vertices >= ?1
                  UNION ALL SELECT (SELECT min(vertices) FROM graphs WHERE vertices > n) FROM orders WHERE n < ?2)
                SELECT n, (SELECT group_concat(id) FROM graphs WHERE vertices = n AND id BETWEEN ?3 AND ?4)
                FROM orders WHERE n <= ?2"""
        else:
            statement = """SELECT vertices, group_concat(id) FROM graphs
                           WHERE +vertices BETWEEN ?1 AND ?2 AND id BETWEEN ?3 AND ?4 GROUP BY +vertices"""
        return self._from_rows(self._fetch(statement, [least, greatest, ids[0], ids[-1]]))

    def batches_of(self, ids: Sequence[int] | np.ndarray) -> Iterator[Batch]:
        """The graphs with these ids, read from rows: a batch for each order, in which the ids ascend."""
        statement = """SELECT vertices, group_concat(id) FROM graphs
                       WHERE id IN (SELECT value FROM json_each(?)) GROUP BY +vertices"""
        return self._from_rows(self._fetch(statement, [json.dumps(np.asarray(ids).tolist())]))

    def whole_rows(self, ids: range, names: Collection[str]) -> Iterator[Batch]:
        """A batch for each order in a range of ids, with these stored columns read from rows at once."""
        names = list(dict.fromkeys(["id", "vertices", *names]))
        tables = dict.fromkeys(INVARIANTS[name].table for name in names)
        source = GRAPHS.name + "".join(f" LEFT JOIN {table} USING (id)" for table in list(tables)[1:])
        select = f"SELECT {', '.join(f'{INVARIANTS[name].table}.{name}' for name in names)} FROM {source}"
        by_order = defaultdict(list)
        for row in self._fetch(f"{select} WHERE id BETWEEN ? AND ? ORDER BY id", [ids[0], ids[-1]]):
            by_order[row[1]].append(row)
        for order, rows in sorted(by_order.items()):
            yield Batch(order, len(rows), {name: as_column(name, own) for name, own in zip(names, zip(*rows))}.get)

    def blocks_of_run(self, run: int) -> list[Batch]:
        """Whether or not they may be believed."""
        found = self._fetch("SELECT vertices, graphs FROM column_blocks WHERE name = 'id' AND run = ?", [run])
        return [self._from_blocks(run, order, size) for order, size in found]

    def _from_blocks(self, run: int, order: int, size: int) -> Batch:
        statement = "SELECT block, graphs FROM column_blocks WHERE name = ? AND run = ? AND vertices = ?"

        def block(name: str) -> np.ndarray | None:
            for found, graphs in self._fetch(statement, [name, run, order]):
                if graphs != size:
                    raise CatalogError(_CHANGED)
                try:
                    return blocks.decode(found, size)
                except ValueError:
                    raise CatalogError(f"the catalog is damaged (a block of {name}); copy or build it again") from None
            return None

        def read(name: str) -> np.ndarray | None:
            declared = INVARIANTS.get(name)
            if declared and not declared.stored:
                return None
            # A derived column has a block only where the rows differ from what its arithmetic gives.
            if declared and ((column := block(name)) is not None or declared.derived):
                return column
            ids = block("id")
            if ids is None:
                raise CatalogError(_CHANGED)
            return self._column(name, ids)

        return Batch(order, size, read)

    def _from_rows(self, ids_by_order: list[tuple[Any, ...]]) -> Iterator[Batch]:
        def batch(order: int, ids: np.ndarray) -> Batch:
            return Batch(order, len(ids), lambda name: ids if name == "id" else self._column(name, ids))

        return (batch(order, np.sort(np.fromstring(text, np.int64, sep=","))) for order, text in ids_by_order if text)

    def _column(self, name: str, ids: np.ndarray) -> np.ndarray | None:
        is_own = name.startswith(_OWN)
        table = GRAPHS.name if is_own else INVARIANTS[name].table
        if table is None:
            return None
        if table != GRAPHS.name and self.format_version < 2:
            raise needs_upgrade(name)
        quoted = name.removeprefix(_OWN).replace('"', '""')
        select = f'SELECT {table}."{quoted}" FROM {table} WHERE id'
        if ids[-1] - ids[0] + 1 == len(ids):
            rows = self._fetch(f"{select} BETWEEN ? AND ? ORDER BY id", [int(ids[0]), int(ids[-1])])
        else:
            rows = self._fetch(f"{select} IN (SELECT value FROM json_each(?)) ORDER BY id", [json.dumps(ids.tolist())])
        values = [value for (value,) in rows]
        if len(values) != len(ids):
            raise CatalogError(f"the table {table} lacks rows; `graphdb verify` says which")
        return as_column(name, values)

    def _fetch(self, statement: str, parameters: Sequence[Any] = ()) -> list[tuple[Any, ...]]:
        with self._reading():
            cursor = self._connection.execute(statement, parameters)
            cursor.row_factory = None  # plain tuples, on Datasette's connections too
            return cursor.fetchall()

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            raise CatalogError(f"cannot read the catalog: {error}") from error


def as_column(name: str, values: Sequence[Any]) -> np.ndarray:
    is_own = name.startswith(_OWN)
    if (is_own or INVARIANTS[name].kind == "wide") and bytes in set(map(type, values)):
        values = list(map(load_value, values))
    if is_own:
        return np.array(values, None if set(map(type, values)) in ({int}, {float}) else object)
    try:
        return column_of(name, values)
    except (TypeError, ValueError):
        raise CatalogError(f"the catalog is damaged (a value of {name}); `graphdb verify` says where") from None
