"""Treewidth and the feedback vertex number, by searches that take one graph apart vertex by vertex."""

import numpy as np

from graphdb.kernels import UNSETTLED
from graphdb.kernels.compiler import inline, kernel
from graphdb.kernels.lanes import lowest, popcount
from graphdb.kernels.pack import Pack

_REMEMBERED_BITS = 16


def treewidth(pack: Pack, budget: int) -> dict[str, np.ndarray]:
    order, result = pack.order, np.zeros(pack.size, np.int64)
    graphs, tried = np.zeros((order + 1, order), np.int64), np.zeros((1 << _REMEMBERED_BITS, 2), np.int64)
    _eliminate(pack.rows, budget, graphs, *np.zeros((2, order + 1), np.int64), tried, result)
    return {"treewidth": result}


@inline
def _is_almost_simplicial(graphs: np.ndarray, depth: int, vertex: int) -> bool:
    """Whether one of its neighbours is in every pair of them that is not adjacent."""
    around = others = common = graphs[depth, vertex]
    while others and common:
        own = others & -others
        missing, others = around & ~graphs[depth, lowest(others)] ^ own, others ^ own
        if missing:
            common &= own if missing & missing - 1 else own | missing
    return common != 0 or around == 0


@kernel
def _eliminate(
    rows: np.ndarray,
    budget: int,
    graphs: np.ndarray,
    lefts: np.ndarray,
    choices: np.ndarray,
    tried: np.ndarray,
    result: np.ndarray,
) -> None:
    """Try each width in turn, as `maths.treewidth` does. `tried` holds sets that were left, each with its attempt."""
    order, attempt = len(rows), 0
    for graph in range(len(result)):
        for vertex in range(order):
            graphs[0, vertex] = rows[vertex, graph]
        # Any one clique can be left to the end.
        last, common = 0, (1 << order) - 1
        while common:
            others, key = common, 0
            while others:
                other = popcount(graphs[0, lowest(others)]) << 6 | lowest(others)
                key, others = other if other > key else key, others & others - 1
            last, common = last | 1 << (key & 63), common & graphs[0, key & 63]
        width, depth, steps = popcount(last) - 2, -1, budget
        while (depth < order - width - 1 and steps) or depth < 0 < steps:
            if depth < 0:
                width, attempt, depth, lefts[0], choices[0] = width + 1, attempt + 1, 0, (1 << order) - 1, -1
                continue
            is_new, key = choices[depth] < 0, 1 << 20
            others = choices[depth] = choices[depth] & lefts[depth] & ~last
            while others:
                vertex = lowest(others)
                degree, others = popcount(graphs[depth, vertex]), others & others - 1
                if degree > width:
                    choices[depth] ^= 1 << vertex
                elif is_new and _is_almost_simplicial(graphs, depth, vertex):
                    # Eliminating it leaves a minor, so it is never a mistake.
                    choices[depth], key, others = 1 << vertex, vertex, 0
                elif degree << 6 | vertex < key:
                    key = degree << 6 | vertex
            if not choices[depth]:
                depth -= 1
                continue
            vertex = key & 63
            choices[depth] ^= 1 << vertex
            left, around = lefts[depth] ^ 1 << vertex, graphs[depth, vertex]
            slot = left * 0x2545F4914F6CDD1D >> 64 - _REMEMBERED_BITS & (1 << _REMEMBERED_BITS) - 1
            if tried[slot, 0] != left or tried[slot, 1] != attempt:
                tried[slot, 0], tried[slot, 1], steps = left, attempt, steps - 1
                for other in range(order):
                    joined = around & ~(1 << other) if around >> other & 1 else 0
                    graphs[depth + 1, other] = (graphs[depth, other] | joined) & left
                depth += 1
                lefts[depth], choices[depth] = left, -1
        result[graph] = width if steps else UNSETTLED


def feedback_vertex_number(pack: Pack, budget: int) -> np.ndarray:
    result = np.zeros(pack.size, np.int64)
    _break_cycles(pack.rows, budget, np.zeros(pack.order, np.int64), np.zeros((pack.order + 2, 3), np.int64), result)
    return result


@inline
def _reached(row: np.ndarray, start: int, within: int) -> int:
    seen, done = start, 0
    while seen != done:
        vertex = lowest(seen & ~done)
        seen, done = seen | row[vertex] & within, done | 1 << vertex
    return seen


@kernel
def _break_cycles(rows: np.ndarray, budget: int, row: np.ndarray, stack: np.ndarray, result: np.ndarray) -> None:
    """A branch is the vertices that are left, the forest of those kept for good, and how many have been removed."""
    order = len(rows)
    for graph in range(len(result)):
        for vertex in range(order):
            row[vertex] = rows[vertex, graph]
        stack[0, 0], stack[0, 1], stack[0, 2], waiting, best, steps = (1 << order) - 1, 0, 0, 1, order, budget
        while waiting and steps:
            waiting, steps = waiting - 1, steps - 1
            left, kept, removed = stack[waiting, 0], stack[waiting, 1], stack[waiting, 2]
            unseen = left
            while unseen:
                vertex = lowest(unseen)
                unseen &= unseen - 1
                if popcount(row[vertex] & left) < 2:
                    left ^= 1 << vertex
                    unseen |= row[vertex] & left
            if not left:
                best = removed if removed < best else best
                continue
            unseen, apart, twice_cycles, key = left, left, 0, 0
            while unseen:
                vertex = lowest(unseen)
                degree, unseen = popcount(row[vertex] & left), unseen & unseen - 1
                twice_cycles += degree - 2
                if apart >> vertex & 1:
                    apart, twice_cycles = apart ^ _reached(row, 1 << vertex, left), twice_cycles + 2
                other = degree << 12 | popcount(row[vertex] & kept) << 6 | vertex
                key = other if other > key and not kept >> vertex & 1 else key
            # Removing a vertex of degree d lowers the number of independent cycles by d − 1 at most.
            if 2 * (best - 1 - removed) * ((key >> 12) - 1) < twice_cycles:
                continue
            vertex, closing = key & 63, 0
            tree, unseen = _reached(row, 1 << vertex, kept & left), left & ~kept ^ 1 << vertex
            while unseen:
                closing |= unseen & -unseen if popcount(row[lowest(unseen)] & tree) > 1 else 0
                unseen &= unseen - 1
            stack[waiting, 0], stack[waiting, 1] = left ^ closing, kept | 1 << vertex
            stack[waiting, 2] = removed + popcount(closing)
            stack[waiting + 1, 0], stack[waiting + 1, 1], stack[waiting + 1, 2] = left ^ 1 << vertex, kept, removed + 1
            waiting += 2
        result[graph] = UNSETTLED if waiting else best
