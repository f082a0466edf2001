"""Cut vertices, and the fewest vertices or edges whose removal disconnects a graph."""

from collections.abc import Iterator

import numpy as np

from graphdb.kernels import flows
from graphdb.kernels.compiler import kernel
from graphdb.kernels.distance import distance_columns
from graphdb.kernels.lanes import lanes, lowest, some, vectors
from graphdb.kernels.pack import SUBSET_ORDER, Pack, extend_near

_TABLE_BYTES = 1 << 20
# Beyond this, flows are quicker than tables of subsets.
TABLE_ORDER = 12


def cut_vertices(pack: Pack) -> np.ndarray:
    cuts = pack.planes(pack.order)
    _find_cuts(pack.adjacent, pack.order, vectors(pack.order), cuts)
    return pack.truths(cuts).sum(axis=0, dtype=np.int8)


@kernel
def _find_cuts(adjacent: np.ndarray, order: int, reached: np.ndarray, cuts: np.ndarray) -> None:
    """A vertex is a cut vertex if a flood from its first neighbour, which goes round it, misses another."""
    slices, adjacent, reached, cuts = len(adjacent), lanes(adjacent), lanes(reached), lanes(cuts)
    for at in range(slices):
        for cut in range(order):
            news = cuts[at, cut]
            for vertex in range(order):
                reached[vertex] = adjacent[at, cut * order + vertex] & ~news
                news |= reached[vertex]
            while some(news):
                news = missed = news & 0
                for vertex in range(order):
                    now = reached[vertex]
                    for other in range(order if vertex != cut else 0):
                        now |= reached[other] & adjacent[at, vertex * order + other]
                    news, missed = news | now ^ reached[vertex], missed | adjacent[at, cut * order + vertex] & ~now
                    reached[vertex] = now
                cuts[at, cut] = missed


def vertex_connectivity(pack: Pack) -> np.ndarray:
    if pack.order > TABLE_ORDER:
        return flows.vertex_connectivity(pack)
    order, sizes = pack.order, pack.planes(pack.order + 1)
    _find_disconnected(pack.adjacent, order, vectors(order + 1, order), vectors(1 << order), sizes)
    return order - np.maximum(pack.highest(sizes), 1)


@kernel
def _find_disconnected(
    adjacent: np.ndarray, order: int, near: np.ndarray, table: np.ndarray, sizes: np.ndarray
) -> None:
    """A subset is connected if some vertex of it has a neighbour in the rest, and the rest is connected."""
    slices, adjacent, near, table, sizes = len(adjacent), lanes(adjacent), lanes(near), lanes(table), lanes(sizes)
    for at in range(slices):
        for subset in range(1, 1 << order):
            size = extend_near(near, adjacent, at, order, subset)
            connected, left = near[0, 0] | -(size == 1), subset
            while left:
                connected |= table[subset ^ left & -left] & near[size, lowest(left)]
                left &= left - 1
            table[subset] = connected
            sizes[at, size] |= ~connected


def edge_connectivity(pack: Pack) -> np.ndarray:
    """It lies between the vertex connectivity and the least degree, and is the latter at diameter 2 (Plesník)."""
    if pack.order > TABLE_ORDER:
        return flows.edge_connectivity(pack)
    distances = pack.of(distance_columns)
    result = pack.degrees.min(axis=0) * (distances["components"] == 1)
    doubtful = (result > 1) & (distances["diameter"] > 2)
    if doubtful.any():
        for chosen, inside, degrees in subset_sums(
            pack, np.flatnonzero(doubtful & (pack.of(vertex_connectivity) < result))
        ):
            # A cut has one side without the last vertex.
            half = len(inside) // 2
            result[chosen] = (degrees[1:half] - 2 * inside[1:half]).min(axis=0)
    return result


def subset_sums(pack: Pack, positions: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Some of these graphs at a time, with each subset's number of edges and sum of degrees, modulo 256."""
    pack.require(SUBSET_ORDER)
    step = max(16, _TABLE_BYTES >> pack.order)
    for start in range(0, len(positions), step):
        chosen = positions[start : start + step]
        rows = pack.rows[:, chosen]
        edges = (rows[:, None] >> np.arange(pack.order)[:, None] & 1).astype(np.uint8)
        inside, degrees = np.zeros((2, 1 << pack.order, len(chosen)), np.uint8)
        for vertex, degree in enumerate(np.bitwise_count(rows)):
            size = 1 << vertex
            with_vertex = inside[size : 2 * size]
            for other in range(vertex):
                np.add(with_vertex[: 1 << other], edges[vertex, other], out=with_vertex[1 << other : 2 << other])
            with_vertex += inside[:size]
            np.add(degrees[:size], degree, out=degrees[size : 2 * size])
        yield chosen, inside, degrees
