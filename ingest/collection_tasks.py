"""What the workers do for a collection. Each graph starts as a family of its own, by every polynomial."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from graphdb.invariants import Batch
from graphdb.maths.graph import split_order
from ingest import details, families, refilling
from ingest.shards import Shard


def _alone(ids: np.ndarray, mates: np.ndarray) -> dict[str, np.ndarray]:
    return {
        **dict.fromkeys(["id", "cospectral_id", *families.LAPLACIAN_COLUMNS], ids),
        "cospectral_mates": mates,
        # A collection can show a mate, but never that there is none.
        "is_determined_by_spectrum": np.where(mates > 0, 0, np.nan),
    }


def _by_route(graph6: list[str], positions: np.ndarray) -> list[np.ndarray]:
    fits = details.fit_kernels(Batch.of_graph6([graph6[at] for at in positions]))
    return [part for part in (positions[fits], positions[~fits]) if len(part)]


def write_shard(graph6: list[str], first_id: int, schema: Sequence[str], path: Path) -> tuple[Path, int, int]:
    """Returns the path, the number of graphs, and how many of them have a value left out."""
    by_order = defaultdict(list)
    for position, text in enumerate(graph6):
        by_order[split_order(text)[0]].append(position)
    shard, incomplete = Shard(path, schema), 0
    for positions in (part for same in by_order.values() for part in _by_route(graph6, np.array(same))):
        ids = first_id + positions
        batch, rows = details.with_details([graph6[at] for at in positions], _alone(ids, np.zeros_like(ids)))
        shard.insert("stored_details", rows)
        shard.insert("charpoly_keys", {"key": details.charpoly_keys(batch), "id": ids})
        shard.add_rows("graphs", batch)
        shard.add_rows("invariants", batch)
        incomplete += batch.incomplete
    return path, len(graph6), incomplete


def complete_shard(
    old: Path, present: Collection[str], ids: range, schema: Sequence[str], path: Path
) -> tuple[Path, range]:
    """The rows of `invariants` for these graphs of an older collection, which has the columns `present`."""

    def alone(batch: Batch) -> dict[str, np.ndarray]:
        return _alone(batch["id"], batch["cospectral_mates"])

    shard = Shard(path, schema)
    for batch in refilling.completed(old, present, ids, alone):
        shard.add_rows("invariants", batch)
    return path, ids


def laplacian_families(ids: np.ndarray, graph6: np.ndarray) -> dict[str, list[list[int]]]:
    """For graphs of one order and size, by ascending id: (first id, id) for those that are not a family's first."""
    found = {}
    for column in families.LAPLACIAN_COLUMNS:
        firsts = ids[families.least_alike(families.polynomials(column, graph6))]
        found[column] = np.column_stack([firsts, ids])[firsts != ids].tolist()
    return found
