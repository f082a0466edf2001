"""Arrays of graph6, all of one order: to and from adjacency matrices, and the graph6 of graphs made from them."""

from functools import lru_cache

import numpy as np

# Without a vertex, such a graph fits eight characters.
_SMALL = 11
_BITS = np.arange(5, -1, -1, dtype=np.uint8)[:, None]


def _head(order: int) -> list[int]:
    return [order] if order < 63 else [63, order >> 12, order >> 6 & 63, order & 63]


@lru_cache(maxsize=16)
def pairs(order: int) -> tuple[np.ndarray, np.ndarray]:
    """The smaller and the larger vertex of each pair, in graph6's sequence."""
    larger, smaller = np.tril_indices(order, -1)
    return smaller, larger


@lru_cache(maxsize=16)
def _places(order: int) -> np.ndarray:
    """For two vertices, their place among the pairs. The diagonal has the place after the last."""
    smaller, larger = pairs(order)
    places = np.full((order, order), len(smaller))
    places[smaller, larger] = places[larger, smaller] = np.arange(len(smaller))
    return places


def _body(graph6: np.ndarray, order: int) -> np.ndarray:
    return (np.ascontiguousarray(graph6).view(np.uint8) - 63).reshape(len(graph6), -1)[:, len(_head(order)) :]


def edge_bits(graph6: np.ndarray, order: int) -> np.ndarray:
    """A row for each graph: 1 or 0 for each pair, then at least one 0."""
    body, count = _body(graph6, order), order * (order - 1) // 2
    groups = -(-(count + 1) // 24)
    padded = np.zeros((len(body), 4 * groups), np.uint8)
    padded[:, : body.shape[1]] = body
    a, b, c, d = padded.reshape(-1, 4).T
    packed = np.stack([a << 2 | b >> 4, b << 4 | c >> 2, c << 6 | d], axis=1)
    return np.unpackbits(packed.ravel()).reshape(len(body), -1)


def adjacency(graph6: np.ndarray, order: int) -> np.ndarray:
    """The last axis counts the graphs. It is the innermost in memory unless they are few, so that loops are long."""
    if len(graph6) < order:
        return np.moveaxis(edge_bits(graph6, order).take(_places(order), axis=1), 0, -1)
    body = _body(graph6, order)
    bits = np.zeros((body.shape[1] + 1, 6, len(body)), np.uint8)
    np.right_shift(np.ascontiguousarray(body.T)[:, None], _BITS, out=bits[:-1])
    bits &= 1
    return bits.reshape(-1, len(body)).take(_places(order), axis=0)


def _picked(bits: np.ndarray, order: int, columns: np.ndarray, zero: int) -> np.ndarray:
    """The graph6 whose pairs are these columns of the bits. The column `zero` has no 1."""
    head, characters = _head(order), -(-len(columns) // 6)
    layout = np.full((len(head) + characters, 8), zero)
    layout[len(head) :, 2:].flat[: len(columns)] = columns
    codes = np.packbits(bits.take(layout.ravel(), axis=1).ravel()).reshape(len(bits), len(layout))
    codes[:, : len(head)] = head
    codes += 63
    return codes.view(f"S{len(layout)}").ravel()


def of_adjacency(matrices: np.ndarray) -> np.ndarray:
    """Here the first axis counts the graphs."""
    order = matrices.shape[1]
    smaller, larger = pairs(order)
    return _picked(matrices.reshape(len(matrices), -1), order, larger * order + smaller, 0)


def complements(graph6: np.ndarray, order: int) -> np.ndarray:
    both = of_adjacency(np.array([np.zeros((order, order), np.uint8), 1 - np.eye(order, dtype=np.uint8)]))
    empty, complete = both.view(np.uint8).reshape(2, -1)
    codes = np.ascontiguousarray(graph6).view(np.uint8).reshape(len(graph6), len(empty)) - 63
    return ((codes ^ (complete - empty)) + 63).view(graph6.dtype).ravel()


def without_vertex(graph6: np.ndarray, order: int, vertices: np.ndarray) -> np.ndarray:
    """Each graph loses its own vertex, and those after it move down."""
    if not 2 < order <= _SMALL or len(graph6) < 1000:
        return _without_vertex(graph6, order, vertices)
    body, starts = _body(graph6, order), vertices * 64
    words = np.zeros(len(body), np.uint64)
    for characters, moved in zip(body.T, _moved_bits(order)):
        words |= moved.take(starts + characters, mode="clip")
    length = -(-(order - 1) * (order - 2) // 12)
    found = np.full((len(body), length + 1), order - 1, np.uint8)
    found[:, 1:] = words.view(np.uint8).reshape(-1, 8)[:, :length]
    return (found + 63).view(f"S{length + 1}").ravel()


@lru_cache(maxsize=4)
def _moved_bits(order: int) -> np.ndarray:
    """For each place in the text, each vertex and each character there: its bits in the text without the vertex."""
    length = -(-order * (order - 1) // 12)
    place, vertex, character = np.indices((length, order, 64)).reshape(3, -1)
    alone = np.full((len(place), length + 1), 63, np.uint8)
    alone[np.arange(len(place)), place + 1] += character.astype(np.uint8)
    moved = _body(_without_vertex(alone.view(f"S{length + 1}").ravel(), order, vertex), order - 1)
    return np.pad(moved, [(0, 0), (0, 8 - moved.shape[1])]).view(np.uint64).reshape(length, -1)


def _without_vertex(graph6: np.ndarray, order: int, vertices: np.ndarray) -> np.ndarray:
    bits, (smaller, larger), places = edge_bits(graph6, order), pairs(order - 1), _places(order)
    found = np.empty(len(graph6), f"S{len(_head(order - 1)) - (-len(smaller) // 6)}")
    for vertex in np.flatnonzero(np.bincount(vertices)).tolist():
        at, kept = (
            np.flatnonzero(vertices == vertex),
            places[smaller + (smaller >= vertex), larger + (larger >= vertex)],
        )
        found[at] = _picked(bits.take(at, axis=0), order - 1, kept, places[0, 0])
    return found


def with_pair(graph6: np.ndarray, order: int, u: np.ndarray, v: np.ndarray, is_edge: bool) -> np.ndarray:
    """Each graph has its own two vertices, which differ."""
    codes = np.ascontiguousarray(graph6).view(np.uint8).reshape(len(graph6), -1) - 63
    character, bit = np.divmod(_places(order)[u, v], 6)
    at, mask = (np.arange(len(codes)), character + len(_head(order))), (32 >> bit).astype(np.uint8)
    codes[at] = codes[at] | mask if is_edge else codes[at] & ~mask
    return (codes + 63).view(graph6.dtype).ravel()


def line_graphs(graph6: np.ndarray, order: int) -> np.ndarray:
    """All these graphs have one number of edges, which is not 0."""
    edges = np.nonzero(edge_bits(graph6, order))[1].reshape(len(graph6), -1)
    u, v = (ends.astype(np.int16)[edges][:, :, None] for ends in pairs(order))
    x, y = u.transpose(0, 2, 1), v.transpose(0, 2, 1)
    # An edge shares both its ends with itself, and any other at most one.
    return of_adjacency(((u == x) ^ (u == y) ^ (v == x) ^ (v == y)).view(np.uint8))
