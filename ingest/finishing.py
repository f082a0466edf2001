"""What a draft needs once all its rows are in."""

import sqlite3

import numpy as np

from graphdb.catalog import blocks, counts, finder
from graphdb.catalog.batches import StoredColumns
from graphdb.invariants import INVARIANTS, Batch
from graphdb.maths.graph import Graph
from ingest.details import INVERSE_PENDING
from ingest.shards import write_blocks


def link_inverses(connection: sqlite3.Connection) -> None:
    links: dict[int, int | None] = {}
    pending = connection.execute("SELECT id, graph6 FROM signable WHERE inverse_id = ?", [INVERSE_PENDING])
    for graph, graph6 in pending.fetchall():
        # Inversion is mutual, and in a collection the other graph may have come earlier.
        if graph not in links:
            links[graph] = inverse = finder.inverse_id(connection, Graph(graph6))
            links |= {inverse: graph} if inverse else {}
    connection.executemany("UPDATE graphs SET inverse_id = ?2 WHERE id = ?1", links.items())
    columns, linked = StoredColumns(connection), list(links)
    for run in sorted(set(map(blocks.run_of, links))):
        for batch in columns.blocks_of_run(run):
            ids, column = batch["id"], batch["inverse_id"].astype(float)
            changed = np.isin(ids, linked)
            column[changed] = np.array([links[id] for id in ids[changed].tolist()], float)
            patched = Batch(batch.order, len(batch), {"id": ids, "inverse_id": column}.get)
            write_blocks(connection, patched, [INVARIANTS["inverse_id"]])


def count_classes(connection: sqlite3.Connection) -> None:
    rows = counts.from_blocks(connection)
    connection.execute("DELETE FROM class_counts")
    connection.executemany("INSERT INTO class_counts (class, vertices, signability, graphs) VALUES (?, ?, ?, ?)", rows)
