"""A catalog's graphs by id: from blocks where many lie together, and otherwise from rows."""

import json
import sqlite3
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np

from graphdb.catalog import blocks, statements
from graphdb.catalog.batches import StoredColumns, as_column, own_column
from graphdb.catalog.selection import Composed
from graphdb.catalog.terms import strict_name
from graphdb.errors import CatalogError
from graphdb.invariants import INVARIANTS, Batch

# Reading a row costs about as much as reading this many graphs' values from blocks.
ROW_COST = 300


def batches_by_id(
    connection: sqlite3.Connection, stored: StoredColumns, ids: np.ndarray, reads: Collection[str]
) -> list[Batch]:
    """The ids ascend, as they do within each batch. `reads` are the columns that will be asked for."""
    found: list[Batch] = []
    few: list[int] = []
    for some in np.split(ids, np.flatnonzero(np.diff((ids - 1) // blocks.RUN)) + 1):
        is_dense = stored.has_blocks and len(some) * ROW_COST > blocks.RUN
        whole = stored.blocks_of_run(blocks.run_of(int(some[0]))) if is_dense else []
        found += [batch.take(np.isin(batch["id"], some)) for batch in whole]
        few += [] if whole else some.tolist()
    return [batch for batch in (*found, *_from_rows(connection, stored, few, reads)) if len(batch)]


def _from_rows(
    connection: sqlite3.Connection, stored: StoredColumns, ids: list[int], reads: Collection[str]
) -> Iterator[Batch]:
    """One statement reads all the columns, since finding a row is most of the cost."""
    if not ids:
        return
    places = {own_column(name): f"graphs.{strict_name(name)}" for name in stored.own_columns}
    places |= {name: f"{declared.table}.{name}" for name, declared in INVARIANTS.items() if declared.table}
    names = ["vertices", "id", *sorted(places.keys() & set(reads) - {"vertices", "id"})]
    joined = " LEFT JOIN invariants USING (id)" * any(places[name].startswith("invariants.") for name in names)
    statement = f"""SELECT {", ".join(places[name] for name in names)} FROM graphs{joined}
                    WHERE graphs.id IN (SELECT value FROM json_each(?)) ORDER BY graphs.id"""
    rows = sorted(statements.run(connection, Composed(statement), [json.dumps(ids)]).rows, key=itemgetter(0))
    if len(rows) != len(ids):
        raise CatalogError("the catalog's blocks name graphs that its rows lack; `graphdb verify` says which")
    for order, group in groupby(rows, itemgetter(0)):
        yield _batch(stored, order, {name: _column(name, values) for name, values in zip(names, zip(*group))})


def _batch(stored: StoredColumns, order: int, known: dict[str, np.ndarray]) -> Batch:
    def read(name: str) -> np.ndarray | None:
        if name in known or (name in INVARIANTS and not INVARIANTS[name].stored):
            return known.get(name)
        return next(stored.batches_of(known["id"])).at_hand(name)

    return Batch(order, len(known["id"]), read)


def _column(name: str, values: Sequence[Any]) -> np.ndarray:
    is_integer = name in INVARIANTS and INVARIANTS[name].kind in ("integer", "wide")
    return plain if is_integer and (plain := np.array(values)).dtype == np.int64 else as_column(name, values)
