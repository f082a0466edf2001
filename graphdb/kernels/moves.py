"""Random small changes to connected graphs of any order, which keep a symmetry. Graphs are uint8 adjacency matrices."""

from typing import NamedTuple

import numpy as np

from graphdb.kernels.compiler import inline, kernel

ADD, CLOSE, REMOVE, MOVE, TURN, SLIDE, SWAP, TWIN, LEAF, SUBDIVIDE = range(10)
KINDS = 10
_ATTEMPTS = 4


class Neighbours(NamedTuple):
    graphs: np.ndarray
    # For each: its place among those asked for, its move, and the sums of its degrees' first three powers.
    slots: np.ndarray
    kinds: np.ndarray
    moments: np.ndarray


def neighbours(graphs: np.ndarray, turns: np.ndarray, each: int, kinds: np.ndarray, seed: int) -> Neighbours:
    """Up to `each` connected neighbours of each graph, by moves drawn from `kinds`.

    A graph's row of `turns` is an automorphism of it, and every move is repeated all round that permutation.
    """
    order, most = graphs.shape[1], len(graphs) * each
    found, notes = np.empty((most, order * order), np.uint8), np.empty((most, 5), np.int64)
    count = _move(
        graphs.reshape(len(graphs), -1), turns, each, kinds, seed, np.empty((2, order), np.int64), found, notes
    )
    return Neighbours(found[:count].reshape(-1, order, order), notes[:count, 0], notes[:count, 1], notes[:count, 2:])


def are_connected(graphs: np.ndarray) -> np.ndarray:
    result, order = np.empty(len(graphs), bool), graphs.shape[1]
    _are_connected(np.ascontiguousarray(graphs).reshape(-1, order * order), np.empty((2, order), np.int64), result)
    return result


@kernel
def _are_connected(graphs: np.ndarray, room: np.ndarray, result: np.ndarray) -> None:
    for at in range(len(graphs)):
        result[at] = _is_connected(graphs[at], room[0], room[1])


@inline
def _is_connected(graph: np.ndarray, queue: np.ndarray, unmet: np.ndarray) -> bool:
    order = len(queue)
    for vertex in range(order):
        unmet[vertex] = vertex + 1
    queue[0], head, tail, left = 0, 0, 1, order - 1
    while left and head < tail:
        row, kept = queue[head] * order, 0
        for at in range(left):
            vertex = queue[tail] = unmet[kept] = unmet[at]
            edge = graph[np.uint64(row + vertex)]
            tail, kept = tail + edge, kept + 1 - edge
        head, left = head + 1, kept
    return left == 0


@inline
def _put(graph: np.ndarray, turn: np.ndarray, first: int, second: int, value: int) -> int:
    """Set a pair's whole orbit, and return 1 if that is a change."""
    order, u, v, changed = len(turn), first, second, 0
    while u != v and graph[u * order + v] != value:
        graph[u * order + v] = graph[v * order + u] = value
        u, v, changed = turn[u], turn[v], 1
    return changed


@inline
def _other(graph: np.ndarray, order: int, vertex: int, value: int, draw: int) -> int:
    """A neighbour of the vertex if `value` is 1, and otherwise a stranger; or itself, if it has none."""
    other = (draw & 1023) * order >> 10
    for _ in range(order):
        if graph[np.uint64(vertex * order + other)] == value and other != vertex:
            return other
        other = other + 1 if other + 1 < order else 0
    return vertex


@inline
def _change(graph: np.ndarray, turn: np.ndarray, kind: int, draw: int) -> int:
    order = len(turn)
    u, x = (draw & 1023) * order >> 10, (draw >> 10 & 1023) * order >> 10
    v = _other(graph, order, u, 1, draw >> 20)
    y = _other(graph, order, v if kind in (CLOSE, SLIDE) else x, kind not in (ADD, MOVE), draw >> 30)
    changed = 0
    if kind >= TWIN:
        # The vertex u leaves its place, where v may take over its edges, for a new one beside x.
        heir = v if draw >> 40 & 1 else u
        for other in range(order):
            if graph[u * order + other]:
                changed |= _put(graph, turn, heir, other, 1) | _put(graph, turn, u, other, 0)
        for other in range(order if kind == TWIN else 0):
            if graph[x * order + other]:
                _put(graph, turn, u, other, 1)
        if kind != TWIN or draw >> 41 & 1:
            _put(graph, turn, u, x, 1)
        if kind == SUBDIVIDE:
            _put(graph, turn, x, y, 0)
            _put(graph, turn, u, y, 1)
        return changed
    if kind >= REMOVE:
        changed = _put(graph, turn, u, v, 0)
    if kind == SWAP:
        return _put(graph, turn, x, y, 0) & _put(graph, turn, u, x, 1) & _put(graph, turn, v, y, 1)
    if kind != REMOVE:
        changed = _put(graph, turn, x if kind in (ADD, MOVE) else u, x if kind == TURN else y, 1)
    return changed


@kernel
def _move(
    graphs: np.ndarray,
    turns: np.ndarray,
    each: int,
    kinds: np.ndarray,
    seed: int,
    room: np.ndarray,
    found: np.ndarray,
    notes: np.ndarray,
) -> int:
    order, count = turns.shape[1], 0
    for slot in range(len(graphs) * each):
        parent, turn, graph = graphs[slot // each], turns[slot // each], found[count]
        for _ in range(_ATTEMPTS):
            # Knuth's generator, with its weak low bits mixed with the high ones.
            seed = seed * 6364136223846793005 + 1442695040888963407
            draw = seed ^ seed >> 29 & (1 << 35) - 1
            kind = kinds[(draw >> 48 & 1023) * len(kinds) >> 10]
            for entry in range(len(graph)):
                graph[entry] = parent[entry]
            if _change(graph, turn, kind, draw) and (kind < REMOVE or _is_connected(graph, room[0], room[1])):
                first = second = third = 0
                for vertex in range(order):
                    degree = 0
                    for other in range(order):
                        degree += graph[np.uint64(vertex * order + other)]
                    first, second, third = first + degree, second + degree * degree, third + degree * degree * degree
                notes[count, 0], notes[count, 1] = slot, kind
                notes[count, 2], notes[count, 3], notes[count, 4] = first, second, third
                count += 1
                break
    return count
