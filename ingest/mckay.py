"""Building McKay's catalog: every connected graph up to a given order.

Each order takes three passes: list and sort the graphs, which fixes their ids; group them by their
polynomials; then write every row once, complete. Only the last pass is long, and it resumes.
"""

from collections.abc import Collection, Iterator
from contextlib import closing
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from graphdb.catalog import blocks, contents, files
from graphdb.errors import CatalogError, GraphdbError
from graphdb.invariants.degrees import CONNECTED
from graphdb.parallel import Progress, Workers, local_workers
from graphdb.sources import nauty
from ingest import mckay_tasks, refilling
from ingest.compiling import share_compilation
from ingest.draft import SHARD_SCHEMA, Draft, exclusively, scratch
from ingest.replacing import require_space

# The catalog's share of each graph, with room for the scratch files and the last sort.
_BYTES_A_GRAPH = 690
_GRAPHS_A_PART = 400_000


class Built(NamedTuple):
    graphs: int
    written: int
    resumed: int = 0


def _ids_of(order: int) -> range:
    """The published totals size the job and catch a faulty geng. Nothing stored comes from them."""
    before = sum(CONNECTED.at(smaller) or 0 for smaller in range(1, order))
    return range(before + 1, before + 1 + (CONNECTED.at(order) or 0))


def build(target: Path, max_vertices: int, jobs: int | None, progress: Progress) -> Built:
    """The catalog, if there is one, must have the current format."""
    return exclusively(target, lambda path: _build(path, max_vertices, jobs, progress))


def _build(target: Path, max_vertices: int, jobs: int | None, progress: Progress) -> Built:
    have = 0
    if target.exists():
        with closing(files.open_checked(target)) as connection:
            have = contents.complete_up_to(connection)
        if not have:
            raise CatalogError(f"{target} is a collection, and McKay's graphs are never mixed in; use another --db")
    had_graphs, total = _ids_of(have).stop - 1, _ids_of(max_vertices).stop - 1
    if have >= max_vertices:
        return Built(had_graphs, 0)
    if have:
        require_whole(target, have)
    with closing(Draft(target, [contents.MCKAY, nauty.version()])) as draft, local_workers(jobs) as workers:
        if draft.last_id > total:  # left by a run that was asked for more
            draft.start_over()
        _drop_early_keys(draft)
        done = draft.last_id
        require_space(target, (total - done) * _BYTES_A_GRAPH)
        share_compilation(target, total - done, workers, progress)
        draft.fill_blocks(workers, progress)
        for order in range(have + 1, max_vertices + 1):
            if draft.last_id < _ids_of(order)[-1]:
                _add_order(draft, order, workers, progress)
        facts = {"source": contents.MCKAY, "complete_up_to": max_vertices, "generator": f"geng -c, {nauty.version()}"}
        draft.publish(facts, workers, progress)
    return Built(total, total - done, done - had_graphs)


def _drop_early_keys(draft: Draft) -> None:
    """A run that stopped before the first row of an order may have left some of that order's keys."""
    if any(_ids_of(order).start == draft.last_id + 1 for order in range(1, contents.LARGEST_STORED_ORDER + 1)):
        draft.connection.execute("DELETE FROM charpoly_keys WHERE id > ?", [draft.last_id])


def require_whole(target: Path, order: int) -> None:
    with closing(files.open_checked(target)) as connection:
        found = connection.execute("SELECT (SELECT count(*) FROM graphs), (SELECT max(id) FROM graphs)").fetchone()
    if found != (_ids_of(order)[-1],) * 2:
        raise CatalogError(f"{target} has lost or gained rows; `graphdb verify` says which, or build it anew")


def _add_order(draft: Draft, order: int, workers: Workers, progress: Progress) -> None:
    ids = _ids_of(order)
    progress.start(f"Order {order}: listing", len(ids))
    codes = _list_graphs(draft.target, order, workers, progress)
    # Keys are written before any row of their order, so a row proves that all of them are there.
    links = _find_families(draft, codes, order, workers, progress, with_keys=draft.last_id < ids[0])
    progress.start(f"Order {order}: storing", len(ids), draft.last_id - ids[0] + 1)
    parts = list(_parts(range(draft.last_id + 1, ids.stop), links))
    tasks = ((codes, order, ids[0], *part, SHARD_SCHEMA, scratch(draft.target, f"{part[0][0]}")) for part in parts)
    for (part, _), shard in zip(parts, workers.map(mckay_tasks.write_shard, tasks)):
        draft.take(shard)
        progress.advance(len(part))


def complete(draft: Draft, present: Collection[str], up_to: int, workers: Workers, progress: Progress) -> None:
    """Give the draft of an older catalog, which has the columns `present`, the other columns and the blocks."""
    share_compilation(draft.target, _ids_of(up_to)[-1] - draft.mark("upgraded_to"), workers, progress)
    for order in range(1, up_to + 1):
        ids = _ids_of(order)
        if draft.mark("upgraded_to") >= ids[-1]:
            continue
        progress.start(f"Order {order}: reading", len(ids))
        codes = scratch(draft.target, "codes")
        with codes.open("wb") as file:
            for found in workers.map(_stored_codes, ((draft.target, part) for part in _runs(ids))):
                file.write(found.data)
                progress.advance(len(found))
        links = _find_families(draft, codes, order, workers, progress, with_keys=False)
        progress.start(f"Order {order}: upgrading", len(ids), draft.mark("upgraded_to") - ids[0] + 1)
        parts = list(_parts(range(draft.mark("upgraded_to") + 1, ids.stop), links))
        tasks = ((draft.target, present, *part, SHARD_SCHEMA, scratch(draft.target, f"{part[0][0]}")) for part in parts)
        for (part, _), shard in zip(parts, workers.map(mckay_tasks.complete_shard, tasks)):
            draft.take(shard, upgraded_to=part[-1])
            progress.advance(len(part))


def _stored_codes(path: Path, ids: range) -> np.ndarray:
    with refilling.columns_in(path) as columns:
        [batch] = columns.whole_rows(ids, ["graph6"])
    return mckay_tasks.codes_of(batch.graph6, batch.order)


def _runs(ids: range) -> list[range]:
    """The ids cut where blocks end."""
    cuts = range(blocks.ids_of(blocks.run_of(ids[0])).stop, ids.stop, blocks.RUN)
    return [range(*ends) for ends in pairwise([ids.start, *cuts, ids.stop])]


def _parts(ids: range, links: np.ndarray) -> Iterator[tuple[range, np.ndarray]]:
    runs = _runs(ids)
    return zip(runs, np.split(links, np.searchsorted(links[:, 0], [run.start for run in runs]))[1:])


def _list_graphs(target: Path, order: int, workers: Workers, progress: Progress) -> Path:
    expected = len(_ids_of(order))
    parts = expected // _GRAPHS_A_PART + 1
    codes, found = np.empty(expected, np.int64), 0
    tasks = ((order, part, parts, scratch(target, f"part-{part}")) for part in range(parts))
    for path in workers.map(mckay_tasks.generate, tasks):
        with path.open("rb") as file:
            file.readinto(codes[found:].data)
        found += path.stat().st_size // 8
        progress.advance(path.stat().st_size // 8)
        path.unlink()
    if found != expected:
        raise GraphdbError(f"geng gave {found:,} connected graphs on {order} vertices, and there are {expected:,}")
    codes.sort()
    if (codes[1:] == codes[:-1]).any():
        raise GraphdbError(f"geng gave a graph on {order} vertices twice")
    path = scratch(target, "codes")
    path.write_bytes(codes.data)
    return path


def _find_families(
    draft: Draft, codes: Path, order: int, workers: Workers, progress: Progress, *, with_keys: bool
) -> np.ndarray:
    """The links of the graphs that share a polynomial, by id."""
    ids, target = _ids_of(order), draft.target
    progress.start(f"Order {order}: finding cospectral families", len(ids))
    [disconnected] = workers.map(mckay_tasks.disconnected_polynomials, [(order, scratch(target, "disconnected"))])
    tasks = (
        (codes, disconnected, order, edges, ids[0], SHARD_SCHEMA * with_keys, scratch(target, f"families-{edges}"))
        for edges in range(order - 1, order * (order - 1) // 2 + 1)
    )
    parts = []
    for path, graphs in workers.map(mckay_tasks.find_families, tasks):
        parts.append(np.load(path))
        path.unlink()
        if with_keys:
            draft.take(path.with_suffix(".keys"))
        progress.advance(graphs)
    links = np.concatenate(parts)
    return links[np.argsort(links[:, 0])]
