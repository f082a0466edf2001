"""A batch of graphs in the layouts that kernels read, and the way back from their sliced results."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import numpy as np

from graphdb.kernels import BeyondKernel
from graphdb.kernels.compiler import inline, kernel
from graphdb.kernels.lanes import (
    LANES,
    SLICE,
    WORDS,
    aligned,
    blocks,
    columns,
    lanes,
    lowest,
    popcount,
    spread,
    vectors,
    where,
)

T = TypeVar("T")
# A set of vertices is one int64, and graph6 gives the order in one byte.
MAX_ORDER = 62
# Tables with a sliced vector for each subset, or for each subset and vertex, take 64 MB at these orders.
SUBSET_ORDER, SUBSET_VERTEX_ORDER = 20, 16
_GRAPH6_BITS = np.array([32, 16, 8, 4, 2, 1], np.uint8)[:, None]
_BLOCKS_IN_SLICE = SLICE // LANES


class Pack:
    """At least one graph, all of one order, from rows of graph6 bytes or from a stack of uint8 adjacency matrices."""

    def __init__(self, graphs: np.ndarray) -> None:
        self.graphs, self.size = graphs, len(graphs)
        self.order = graphs.shape[1] if graphs.ndim == 3 else int(graphs[0, 0]) - 63
        self.require(MAX_ORDER)
        self._results: dict[Callable[[Pack], Any], Any] = {}

    def require(self, largest_order: int) -> None:
        if self.order > largest_order:
            raise BeyondKernel(f"this kernel takes at most {largest_order} vertices")

    def of(self, function: Callable[["Pack"], T]) -> T:
        """The function's result for these graphs, computed once."""
        if function not in self._results:
            self._results[function] = function(self)
        return self._results[function]

    def take(self, positions: np.ndarray) -> "Pack":
        return Pack(self.graphs.take(positions, axis=0))

    @property
    def adjacent(self) -> np.ndarray:
        """For each slice of graphs, the adjacency matrix by rows, as sliced vectors. The last graph fills up."""
        return self.of(_slice_matrices if self.graphs.ndim == 3 else _slice_graph6)

    @property
    def apart(self) -> np.ndarray:
        """`adjacent` for the complements."""
        return self.of(_apart)

    @property
    def words(self) -> np.ndarray:
        """`adjacent`, as `is_edge` reads it."""
        return self.adjacent.view(np.uint16)

    @property
    def rows(self) -> np.ndarray:
        """A table with each vertex's neighbours as a bitmask, and a column for each graph."""
        return self.of(_rows_and_degrees)[0]

    @property
    def degrees(self) -> np.ndarray:
        """A row for each vertex and a column for each graph."""
        return self.of(_rows_and_degrees)[1][:, : self.size]

    def planes(self, count: int) -> np.ndarray:
        """Room for a sliced kernel's result: this many truth values for each graph."""
        return vectors(len(self.adjacent), count)

    def truths(self, planes: np.ndarray) -> np.ndarray:
        """A row of 0 and 1 for each plane, with a column for each graph."""
        rows = np.ascontiguousarray(planes.transpose(1, 0, 2)).view(np.uint8).reshape(planes.shape[1], -1)
        return np.unpackbits(rows, axis=1, count=self.size, bitorder="little").view(np.int8)

    def highest(self, planes: np.ndarray) -> np.ndarray:
        """The last plane that is true for each graph, or NULL."""
        return (self.truths(planes) * np.arange(1, planes.shape[1] + 1, dtype=np.int8)[:, None]).max(axis=0) - 1

    def least(self, planes: np.ndarray) -> np.ndarray:
        """The first plane that is true for each graph, or NULL."""
        from_end = self.highest(planes[:, ::-1])
        return np.where(from_end < 0, from_end, planes.shape[1] - 1 - from_end)


@cache
def _bit_of_pair(order: int) -> np.ndarray:
    """Where graph6 has each entry of the matrix. The diagonal points at a last row, of zeros."""
    i, j = np.indices((order, order)).reshape(2, -1)
    low, high = np.minimum(i, j), np.maximum(i, j)
    return np.where(i == j, -1, high * (high - 1) // 2 + low)


def _slice_graph6(pack: Pack) -> np.ndarray:
    slices, width = -(-pack.size // SLICE), pack.graphs.shape[1] - 1
    codes = np.empty((width, 1, slices * SLICE), np.uint8)
    codes[:, 0, : pack.size], codes[:, 0, pack.size :] = pack.graphs.T[1:], pack.graphs.T[1:, -1:]
    codes -= 63
    bits = np.zeros((6 * width + 1, slices, WORDS), np.uint64)
    packed = np.packbits(codes & _GRAPH6_BITS, axis=2, bitorder="little")
    bits[:-1] = packed.view(np.uint64).reshape(6 * width, slices, WORDS)
    adjacent = vectors(slices, pack.order**2)
    adjacent[:] = bits[_bit_of_pair(pack.order)].transpose(1, 0, 2)
    return adjacent


def _slice_matrices(pack: Pack) -> np.ndarray:
    slices, entries = -(-pack.size // SLICE), pack.graphs.reshape(pack.size, -1)
    octets = np.zeros((slices * SLICE // 8, pack.order**2), np.uint8)
    for bit in range(8):
        some = entries[bit::8]
        octets[: len(some)] |= some * np.uint8(1 << bit)
        octets[len(some) :] |= entries[-1] * np.uint8(1 << bit)
    adjacent = vectors(slices, pack.order**2)
    adjacent.view(np.uint8)[:] = octets.reshape(slices, SLICE // 8, -1).transpose(0, 2, 1)
    return adjacent


def _apart(pack: Pack) -> np.ndarray:
    apart = np.invert(pack.adjacent, out=aligned(pack.adjacent.shape, np.uint64))
    apart[:, :: pack.order + 1] = 0
    return apart


@inline
def is_edge(words: np.ndarray, block: int, entry: int) -> Any:
    """One entry of the adjacency matrix, for a block of LANES graphs."""
    return spread(
        words[np.uint64(block) // np.uint64(_BLOCKS_IN_SLICE), np.uint64(entry), block & _BLOCKS_IN_SLICE - 1]
    )


def _rows_and_degrees(pack: Pack) -> tuple[np.ndarray, np.ndarray]:
    rows, degrees = columns(pack.order, pack.size, np.int64), columns(pack.order, pack.size, np.int8)
    _gather_rows(pack.words, pack.order, blocks(pack.size), rows, degrees)
    return rows, degrees


@kernel
def _gather_rows(words: np.ndarray, order: int, count: int, rows: np.ndarray, degrees: np.ndarray) -> None:
    rows, degrees = lanes(rows), lanes(degrees)
    for block in range(count):
        for vertex in range(order):
            row, degree = rows[vertex, block], degrees[vertex, block]
            for other in range(order):
                edge = is_edge(words, block, vertex * order + other)
                row, degree = where(edge, row | 1 << other, row), degree + edge
            rows[vertex, block], degrees[vertex, block] = row, degree


@inline
def extend_near(near: Any, adjacent: Any, at: int, order: int, subset: int) -> int:
    """Let near[size, v] say whether v has a neighbour in the subset, and return that size.

    In counting order, a subset without its least vertex is the last one that was met of its size.
    So a stack by size serves for a table of all subsets.
    """
    size, first = popcount(subset), lowest(subset) * order
    for vertex in range(order):
        near[size, vertex] = near[size - 1, vertex] | adjacent[at, first + vertex]
    return size
