"""The sizes of the named classes, by order and signability."""

import sqlite3
from collections import Counter
from collections.abc import Iterable

import numpy as np

from graphdb.catalog.batches import StoredColumns
from graphdb.catalog.freshness import Freshness
from graphdb.catalog.selection import Composed
from graphdb.catalog.statements import run
from graphdb.invariants.classes import CLASSES, EVERY_GRAPH, graph_class
from graphdb.maths.signs import SIGNABILITIES

Row = tuple[str, int, str, int]


def stored(connection: sqlite3.Connection) -> list[Row]:
    return list(run(connection, Composed("SELECT class, vertices, signability, graphs FROM class_counts")).rows)


def current(connection: sqlite3.Connection, classes: Iterable[str]) -> list[Row]:
    """From `class_counts` while that may be believed, and otherwise from one pass over the rows."""
    names = list(dict.fromkeys(classes))
    if StoredColumns(connection).freshness is Freshness.CURRENT:
        return [row for row in stored(connection) if row[0] in names]
    filters = ", ".join(f"count(*) FILTER (WHERE {graph_class(name).on_graphs})" for name in names)
    statement = Composed(f"SELECT vertices, signability, {filters} FROM graphs GROUP BY +vertices, signability")
    found = run(connection, statement).rows
    return [(name, order, kind, count) for order, kind, *counts in found for name, count in zip(names, counts) if count]


def from_blocks(connection: sqlite3.Connection) -> list[Row]:
    """What `class_counts` should hold."""
    counts: Counter[tuple[str, int, str]] = Counter()
    for batch in StoredColumns(connection).batches():
        kinds = [(kind, batch["signability"] == code) for code, kind in enumerate(SIGNABILITIES)]
        for named in (EVERY_GRAPH, *CLASSES):
            members = named.holds(batch)
            counts.update({(named.name, batch.order, kind): np.count_nonzero(members & of) for kind, of in kinds})
    return [(*key, int(count)) for key, count in counts.items() if count]
