"""What the workers do for a collection."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from graphdb.maths.graph import split_order
from ingest import bulk


def write_shard(graph6: list[str], first_id: int, schema: Sequence[str], path: Path) -> tuple[Path, int]:
    from ingest.rows import columns_of  # Numba is slow to import, and the parent never needs it

    by_order = defaultdict(list)
    for position, text in enumerate(graph6):
        by_order[split_order(text)[0]].append(position)
    with bulk.shard(path, schema) as connection:
        for positions in by_order.values():
            for start in range(0, len(positions), bulk.BATCH):
                part = positions[start : start + bulk.BATCH]
                columns = columns_of([graph6[position] for position in part], first_id + np.array(part))
                bulk.insert_graphs(connection, columns)
                bulk.insert(connection, "charpoly_keys", {"key": columns["key"], "id": columns["id"]})
    return path, len(graph6)
