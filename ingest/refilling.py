"""What workers do with rows that a catalog or a draft has already."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np

from graphdb.catalog import blocks, files
from graphdb.catalog.batches import StoredColumns
from graphdb.invariants import INVARIANTS, Batch
from ingest.shards import Shard

# A draft's writer and the workers that read it take turns.
PATIENCE_SECONDS = 600


@contextmanager
def columns_in(path: Path) -> Iterator[StoredColumns]:
    with closing(files.connect_read_only(path)) as connection:
        connection.execute(f"PRAGMA busy_timeout = {1000 * PATIENCE_SECONDS}")
        yield StoredColumns(connection)


def completed(
    path: Path, present: Collection[str], ids: range, families: Callable[[Batch], Mapping[str, np.ndarray]]
) -> Iterator[Batch]:
    """These graphs, with the columns `present` from their rows and those that `families` gives."""
    with columns_in(path) as columns:
        found = list(columns.whole_rows(ids, present))
    for batch in found:
        yield Batch.of_graph6(batch.graph6, {**families(batch), **{name: batch[name] for name in present}})


def blocks_from_rows(path: Path, run: int, schema: Sequence[str], shard_path: Path) -> Path:
    with columns_in(path) as columns:
        found = list(columns.whole_rows(blocks.ids_of(run), [name for name, each in INVARIANTS.items() if each.stored]))
    shard = Shard(shard_path, schema)
    for batch in found:
        shard.add_blocks(batch)
    return shard_path
