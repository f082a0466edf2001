"""What breadth-first searches find: components, distances, the girth, odd cycles and triangles."""

from typing import Any

import numpy as np

from graphdb.kernels import NULL
from graphdb.kernels.compiler import inline, kernel
from graphdb.kernels.lanes import lanes, lowest, popcount, some, vectors
from graphdb.kernels.pack import Pack

# A sliced search costs as much for one graph as for a full slice, and grows faster with the order than one for each.
SLICED_ORDER = 14
_COLUMNS = ("components", "diameter", "radius", "wiener_index", "girth", "is_bipartite", "triangles")


def distance_columns(pack: Pack) -> dict[str, np.ndarray]:
    order = pack.order
    if order > SLICED_ORDER:
        result = np.zeros((len(_COLUMNS), pack.size), np.int32)
        _search_each(pack.rows, np.zeros(order, np.int64), result)
        result[1:4, result[0] > 1] = NULL
        return dict(zip(_COLUMNS, result))
    eccentricities, cycles = pack.planes(order), pack.planes(2 * order + 1)
    components = pack.planes(order.bit_length())
    wiener, triangles = pack.planes((order**3).bit_length()), pack.planes((order**3).bit_length())
    _search(pack.adjacent, order, vectors(3, order), eccentricities, cycles, components, wiener, triangles)
    parts = _total(pack, components)
    is_connected = parts == 1
    return {
        "components": parts,
        "diameter": np.where(is_connected, pack.highest(eccentricities), NULL),
        "radius": np.where(is_connected, pack.least(eccentricities), NULL),
        "wiener_index": np.where(is_connected, _total(pack, wiener), NULL),
        "girth": pack.least(cycles[:, : order + 1]),
        "is_bipartite": pack.highest(cycles[:, 1::2]) == NULL,
        "triangles": _total(pack, triangles),
    }


def is_eulerian(pack: Pack) -> np.ndarray:
    return (pack.of(distance_columns)["components"] == 1) & (np.bitwise_or.reduce(pack.degrees) & 1 == 0)


def _total(pack: Pack, digits: np.ndarray) -> np.ndarray:
    total = np.zeros(pack.size, np.int32)
    for digit in pack.truths(digits)[::-1]:
        total += total + digit
    return total


@inline
def _count(digits: Any, at: int, carry: Any) -> None:
    """Add one to the binary counters of some graphs."""
    place = 0
    while some(carry):
        digits[at, place], carry = digits[at, place] ^ carry, digits[at, place] & carry
        place += 1


@kernel
def _search(
    adjacent: np.ndarray,
    order: int,
    state: np.ndarray,
    eccentricities: np.ndarray,
    cycles: np.ndarray,
    components: np.ndarray,
    wiener: np.ndarray,
    triangles: np.ndarray,
) -> None:
    """From each root. The state's rows 0 and 1 take turns as the frontier, and row 2 has the vertices not yet met."""
    slices, adjacent, state, components = len(adjacent), lanes(adjacent), lanes(state), lanes(components)
    eccentricities, cycles, wiener, triangles = lanes(eccentricities), lanes(cycles), lanes(wiener), lanes(triangles)
    for at in range(slices):
        for root in range(order):
            for vertex in range(order):
                state[0, vertex], state[2, vertex] = -(vertex == root), -(vertex != root)
            depth, going = 0, state[0, root]
            while some(going):
                now, further = depth & 1, going & 0
                for vertex in range(order):
                    once = twice = going & 0
                    for other in range(order):
                        step = state[now, other] & adjacent[at, vertex * order + other]
                        once, twice = once | step, twice | once & step
                        if depth == 1 and other < vertex < root:
                            _count(triangles, at, step & state[now, vertex])
                    unmet = state[2, vertex]
                    if vertex < root:
                        _count(wiener, at, unmet)
                    cycles[at, 2 * depth + 1] |= once & state[now, vertex]
                    cycles[at, 2 * depth + 2] |= twice & unmet
                    state[1 - now, vertex], state[2, vertex] = once & unmet, ~once & unmet
                    further |= once & unmet
                eccentricities[at, depth] |= going & ~further
                depth, going = depth + 1, further
            is_first = ~going
            for vertex in range(root):
                is_first &= state[2, vertex]
            _count(components, at, is_first)


@kernel
def _search_each(rows: np.ndarray, row: np.ndarray, result: np.ndarray) -> None:
    """The same, one graph at a time. The result has a row for each of _COLUMNS."""
    order = len(rows)
    for graph in range(result.shape[1]):
        for vertex in range(order):
            row[vertex] = rows[vertex, graph]
        components, diameter, radius, distances, girth, odd, corners = 0, 0, order, 0, order + 1, 0, 0
        for root in range(order):
            met, layer, depth = 1 << root, 1 << root, -1
            while layer:
                left, once, twice, depth = layer, 0, 0, depth + 1
                while left:
                    around = row[lowest(left)]
                    once, twice, left = once | around, twice | once & around, left & left - 1
                    if depth == 1:
                        corners += popcount(around & layer)
                if once & layer or twice & ~met:
                    length = 2 * depth + 1 + (once & layer == 0)
                    girth, odd = length if length < girth else girth, odd | length & 1
                distances += depth * popcount(layer)
                layer, met = once & ~met, met | once
            components += lowest(met) == root
            diameter, radius = depth if depth > diameter else diameter, depth if depth < radius else radius
        result[0, graph], result[1, graph], result[2, graph] = components, diameter, radius
        result[3, graph], result[4, graph] = distances // 2, girth if girth <= order else NULL
        result[5, graph], result[6, graph] = 1 - odd, corners // 6
