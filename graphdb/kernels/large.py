"""Degrees, distances and short cycles of connected graphs whose sets of vertices take more than one word."""

import numpy as np

from graphdb.kernels.compiler import kernel
from graphdb.kernels.lanes import lowest, popcount

OF_DEGREES = ("edges", "min_degree", "max_degree", "leaves")
OF_SEARCHES = ("diameter", "radius", "wiener_index", "girth", "is_bipartite", "triangles")


def degree_columns(graphs: np.ndarray) -> dict[str, np.ndarray]:
    """From a stack of uint8 adjacency matrices, in the form that a batch keeps."""
    degrees = graphs.sum(axis=2, dtype=np.int64)
    found = degrees.sum(axis=1) // 2, degrees.min(axis=1), degrees.max(axis=1), (degrees == 1).sum(axis=1)
    return dict(zip(OF_DEGREES, found))


def search_columns(graphs: np.ndarray) -> dict[str, np.ndarray]:
    """Likewise."""
    count, order, _ = graphs.shape
    words = -(-order // 64)
    rows, result = np.zeros((count, order, 8 * words), np.uint8), np.zeros((len(OF_SEARCHES), count), np.int64)
    rows[:, :, : -(-order // 8)] = np.packbits(graphs, axis=2, bitorder="little")
    _search(rows.view(np.int64), *np.zeros((4, words), np.int64), result)
    columns = dict(zip(OF_SEARCHES, result))
    return columns | {"girth": np.where(columns["girth"] > order, np.nan, columns["girth"])}


@kernel
def _search(
    rows: np.ndarray, met: np.ndarray, layer: np.ndarray, once: np.ndarray, twice: np.ndarray, result: np.ndarray
) -> None:
    """From each root. `once` and `twice` have the vertices with so many neighbours in the layer, or more."""
    count, order, words = rows.shape
    for graph in range(count):
        diameter, radius, distances, girth, odd, corners = 0, order, 0, order + 1, 0, 0
        for root in range(order):
            for word in range(words):
                met[word] = layer[word] = (word == root >> 6) << (root & 63)
            depth, going = -1, 1
            while going:
                depth, going = depth + 1, 0
                for word in range(words):
                    left = layer[word]
                    distances += depth * popcount(left)
                    while left:
                        vertex, left = 64 * word + lowest(left), left & left - 1
                        for at in range(words):
                            around = rows[graph, vertex, at]
                            once[at], twice[at] = once[at] | around, twice[at] | once[at] & around
                            corners += popcount(around & layer[at]) if depth == 1 else 0
                for word in range(words):
                    if once[word] & layer[word] or twice[word] & ~met[word]:
                        length = 2 * depth + 1 + (once[word] & layer[word] == 0)
                        girth, odd = length if length < girth else girth, odd | length & 1
                    layer[word], met[word] = once[word] & ~met[word], met[word] | once[word]
                    going, once[word], twice[word] = going | layer[word], 0, 0
            diameter, radius = depth if depth > diameter else diameter, depth if depth < radius else radius
        result[0, graph], result[1, graph], result[2, graph] = diameter, radius, distances // 2
        result[3, graph], result[4, graph], result[5, graph] = girth, 1 - odd, corners // 6
