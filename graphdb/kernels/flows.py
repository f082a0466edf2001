"""Connectivity by Menger's theorem, one graph at a time, past the reach of the tables of subsets."""

import numpy as np

from graphdb.kernels.compiler import kernel
from graphdb.kernels.lanes import lowest, popcount
from graphdb.kernels.pack import Pack


def vertex_connectivity(pack: Pack) -> np.ndarray:
    result = pack.degrees.min(axis=0)
    _part_by_vertices(pack.rows, *np.zeros((4, pack.order), np.int64), result)
    return result


def edge_connectivity(pack: Pack) -> np.ndarray:
    result = pack.degrees.min(axis=0)
    _part_by_edges(pack.rows, *np.zeros((3, pack.order), np.int64), result)
    return result


@kernel
def _part_by_vertices(
    rows: np.ndarray, row: np.ndarray, before: np.ndarray, came: np.ndarray, via: np.ndarray, result: np.ndarray
) -> None:
    """Lower each least degree to the connectivity, on the pairs that Esfahanian and Hakimi showed to be enough.

    A path enters a vertex and leaves it. One that enters a vertex in use must leave by the vertex `before` that.
    """
    order = len(rows)
    for graph in range(len(result)):
        best, least = int(result[graph]), 0
        for vertex in range(order):
            row[vertex] = rows[vertex, graph]
            if popcount(row[vertex]) == best:
                least = vertex
        sources = row[least] | 1 << least
        while sources:
            source = lowest(sources)
            sources &= sources - 1
            targets = ((1 << order) - 1 ^ 1 << least if source == least else sources) & ~row[source]
            while targets:
                target = lowest(targets)
                targets &= targets - 1
                shared, used = row[source] & row[target], 0
                paths = popcount(shared)
                while paths < best:
                    entered, reached, done = shared | 1 << source, 1 << source, 0
                    while reached != done and not reached & row[target]:
                        vertex = lowest(reached & ~done)
                        done |= 1 << vertex
                        fresh = (row[vertex] | used & 1 << vertex) & ~entered
                        entered |= fresh
                        while fresh:
                            other = lowest(fresh)
                            fresh &= fresh - 1
                            leaving = before[other] if used >> other & 1 else other
                            came[other], via[leaving] = vertex, other
                            reached |= 1 << leaving
                    if reached == done:
                        best = paths
                        break
                    vertex, paths = lowest(reached & row[target]), paths + 1
                    while vertex != source:
                        other = via[vertex]
                        vertex = before[other] = came[other]
                        used = used & ~(1 << other) if vertex == other else used | 1 << other
        result[graph] = best


@kernel
def _part_by_edges(rows: np.ndarray, row: np.ndarray, sent: np.ndarray, came: np.ndarray, result: np.ndarray) -> None:
    """Lower each least degree to the connectivity. A smaller cut parts two vertices of any dominating set (Matula)."""
    order = len(rows)
    for graph in range(len(result)):
        for vertex in range(order):
            row[vertex] = rows[vertex, graph]
        best, targets = int(result[graph]), (1 << order) - 2 & ~row[0]
        while targets:
            target, paths = lowest(targets), 0
            targets &= ~(row[target] | 1 << target)
            for vertex in range(order):
                sent[vertex] = 0
            while paths < best:
                reached, done = 1, 0
                while reached != done and not reached >> target & 1:
                    vertex = lowest(reached & ~done)
                    fresh = row[vertex] & ~sent[vertex] & ~reached
                    reached, done = reached | fresh, done | 1 << vertex
                    while fresh:
                        came[lowest(fresh)] = vertex
                        fresh &= fresh - 1
                if reached == done:
                    best = paths
                    break
                vertex, paths = target, paths + 1
                while vertex:
                    back = came[vertex]
                    if sent[vertex] >> back & 1:
                        sent[vertex] ^= 1 << back
                    else:
                        sent[back] |= 1 << vertex
                    vertex = back
        result[graph] = best
