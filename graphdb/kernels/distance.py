"""What breadth-first searches find: components, distances, the girth, odd cycles and triangles."""

from typing import Any

import numpy as np

from graphdb.kernels import NULL
from graphdb.kernels.compiler import inline, kernel
from graphdb.kernels.lanes import lanes, some, vectors
from graphdb.kernels.pack import Pack


def distance_columns(pack: Pack) -> dict[str, np.ndarray]:
    order = pack.order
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
