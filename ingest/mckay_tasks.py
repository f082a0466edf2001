"""What the workers do for McKay's catalog. Bulky results go through files, and only paths come back.

A graph of up to 10 vertices is held as a code: the 6-bit groups of its graph6 in one integer, so that
codes sort as graph6 strings do.
"""

from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from graphdb.invariants import Batch
from graphdb.sources import nauty
from ingest import details, families, refilling
from ingest.shards import Shard

_SLICE = 1 << 18
# A link is a row of these columns. Only a graph that shares a polynomial has one.
_LINK = ("id", "cospectral_id", *families.LAPLACIAN_COLUMNS, "cospectral_mates", "is_determined_by_spectrum")


def _shifts(order: int) -> np.ndarray:
    return 6 * np.arange(nauty.graph6_width(order) - 2, -1, -1)


def _graph6(codes: np.ndarray, order: int) -> np.ndarray:
    graph6 = np.full((len(codes), nauty.graph6_width(order)), order + 63, np.uint8)
    for at, shift in enumerate(_shifts(order), 1):
        graph6[:, at] = (codes >> shift & 63) + 63
    return graph6


def codes_of(graph6: np.ndarray, order: int) -> np.ndarray:
    return (graph6[:, 1:] - 63) @ (1 << _shifts(order))


def generate(order: int, part: int, parts: int, path: Path) -> Path:
    with path.open("wb") as file:
        for graph6 in nauty.batches([["geng", "-cq", str(order), f"{part}/{parts}"]], order):
            file.write(codes_of(graph6, order).data)
    return path


def disconnected_polynomials(order: int, path: Path) -> Path:
    """A disconnected graph is a component on at most half of its vertices, beside any graph on the rest."""

    def of(options: str, vertices: int) -> np.ndarray:
        graph6 = np.concatenate(list(nauty.batches([["geng", options, str(vertices)]], vertices)))
        return families.polynomials("cospectral_id", graph6)

    parts = [families.products(of("-cq", small), of("-q", order - small)) for small in range(1, order // 2 + 1)]
    with path.open("wb") as file:
        np.save(file, np.concatenate([np.empty((0, order + 1), np.int32), *parts]))
    return path


def find_families(
    codes_file: Path, disconnected_file: Path, order: int, edges: int, first_id: int, keys: Sequence[str], path: Path
) -> tuple[Path, int]:
    """Group the graphs of one size by each polynomial. Saves their links, and returns how many graphs there are.

    Given a schema in `keys`, it writes each family's key into a shard beside the links.
    """
    ids, graph6 = _of_one_size(codes_file, order, edges, first_id)
    connected, disconnected = families.polynomials("cospectral_id", graph6), np.load(disconnected_file)
    if order > 1:
        disconnected = disconnected[disconnected[:, 2] == -edges]
    least = families.least_alike(np.concatenate([connected, disconnected]))
    first = least[: len(ids)]
    mates, all_mates = np.bincount(first)[first] - 1, np.bincount(least)[first] - 1
    if keys:
        firsts = np.flatnonzero(first == np.arange(len(ids)))
        found = details.keys_of(connected[firsts])
        by_key = np.argsort(found)
        Shard(path.with_suffix(".keys"), keys).insert(
            "charpoly_keys", {"key": found[by_key], "id": ids[firsts[by_key]]}
        )
    del connected
    others = [ids[families.least_alike(families.polynomials(name, graph6))] for name in families.LAPLACIAN_COLUMNS]
    is_linked = (all_mates > 0) | (others[0] != ids) | (others[1] != ids)
    with path.open("wb") as file:
        columns = ids, ids[first], *others, mates, all_mates == 0
        np.save(file, np.column_stack([column[is_linked].astype(np.int32) for column in columns]))
    return path, len(ids)


def _of_one_size(codes_file: Path, order: int, edges: int, first_id: int) -> tuple[np.ndarray, np.ndarray]:
    ids, graph6 = [], []
    with codes_file.open("rb") as file:
        while len(codes := np.fromfile(file, np.int64, _SLICE)):
            chosen = np.flatnonzero(np.bitwise_count(codes) == edges)
            ids.append(first_id + chosen)
            graph6.append(_graph6(codes[chosen], order))
            first_id += len(codes)
    return np.concatenate(ids), np.concatenate(graph6)


def _family_columns(ids: range, links: np.ndarray) -> dict[str, np.ndarray]:
    columns = np.empty((len(_LINK), len(ids)), np.int64)
    columns[:4], columns[4], columns[5] = np.arange(ids.start, ids.stop), 0, 1
    columns[:, links[:, 0] - ids.start] = links.T
    return dict(zip(_LINK, columns))


def write_shard(
    codes_file: Path, order: int, first_id: int, ids: range, links: np.ndarray, schema: Sequence[str], path: Path
) -> Path:
    codes = np.fromfile(codes_file, np.int64, len(ids), offset=8 * (ids.start - first_id))
    batch, rows = details.with_details(_graph6(codes, order), _family_columns(ids, links))
    shard = Shard(path, schema)
    shard.insert("stored_details", rows)
    shard.add_rows("graphs", batch)
    return _with_invariants(shard, batch)


def complete_shard(
    old: Path, present: Collection[str], ids: range, links: np.ndarray, schema: Sequence[str], path: Path
) -> Path:
    """What an older catalog, which has the columns `present`, lacks for these graphs."""
    [batch] = refilling.completed(old, present, ids, lambda _: _family_columns(ids, links))
    return _with_invariants(Shard(path, schema), batch)


def _with_invariants(shard: Shard, batch: Batch) -> Path:
    shard.add_rows("invariants", batch)
    shard.add_blocks(batch)
    return shard.path
