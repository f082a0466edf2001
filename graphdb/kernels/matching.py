"""The largest matching, and the number of perfect ones."""

from functools import cache

import numpy as np

from graphdb.kernels import UNSETTLED
from graphdb.kernels.compiler import kernel
from graphdb.kernels.lanes import blocks, columns, lanes, lowest, popcount, vectors, where
from graphdb.kernels.pack import Pack, is_edge
from graphdb.kernels.routes import BUDGET
from graphdb.maths.graph import members

# K₂₀ has 19·17·…·1 perfect matchings, which is below 2³¹.
COUNTING_ORDER = 20
# Beyond this, augmenting paths are quicker than the table that also counts.
TABLE_ORDER = 14


def matching_number(pack: Pack) -> np.ndarray:
    if pack.order <= TABLE_ORDER:
        return pack.of(_by_table)[0]
    result = np.zeros(pack.size, np.int8)
    _augment(pack.rows, *np.zeros((3, pack.order), np.int64), result)
    return result


def perfect_matchings(pack: Pack) -> np.ndarray:
    result = np.zeros(pack.size, np.int64)
    if pack.order % 2:
        return result
    if pack.order <= COUNTING_ORDER:
        return pack.of(_by_table)[1]
    _pair_off(pack.rows, BUDGET // 8, np.zeros(pack.order**2, np.int64), result)
    return result


@kernel
def _pair_off(rows: np.ndarray, budget: int, stack: np.ndarray, result: np.ndarray) -> None:
    """List the perfect matchings, always pairing a vertex with the fewest partners. A branch is the vertices left."""
    for graph in range(len(result)):
        stack[0], waiting, steps = (1 << len(rows)) - 1, 1, budget
        while waiting and steps:
            waiting, steps = waiting - 1, steps - 1
            left, key = stack[waiting], 1 << 20
            others = left
            while others and key >> 6 > 1:
                other = popcount(rows[lowest(others), graph] & left) << 6 | lowest(others)
                key, others = other if other < key else key, others & others - 1
            result[graph] += left == 0
            partners = rows[key & 63, graph] & left
            while partners:
                stack[waiting] = left ^ 1 << (key & 63) ^ partners & -partners
                waiting, partners = waiting + 1, partners & partners - 1
        result[graph] = UNSETTLED if waiting else result[graph]


def _by_table(pack: Pack) -> np.ndarray:
    (ends, steps), result = _matching_steps(pack.order), columns(2, pack.size, np.int32)
    _match(pack.words, blocks(pack.size), ends, steps, vectors(2 * len(ends), dtype=np.int32), result)
    return result[:, : pack.size]


@cache
def _matching_steps(order: int) -> tuple[np.ndarray, np.ndarray]:
    """Where each set's steps end; and the steps, each 2¹⁶·(smaller set) + (entry of the matrix).

    A step matches a set's least vertex, or leaves it single by its diagonal entry. Only Fibonacci-many sets arise
    that way. They are numbered so that smaller ones come first.
    """
    moves: dict[int, list[tuple[int, int]]] = {(1 << order) - 1: []}
    for vertex in range(order):
        for left in [left for left in moves if left & -left == 1 << vertex]:
            for partner in members(left):
                smaller = left & ~(1 << vertex | 1 << partner)
                moves[left].append((smaller, vertex * order + partner))
                moves.setdefault(smaller, [])
    number = {left: at for at, left in enumerate(sorted(moves))}
    steps = [number[smaller] << 16 | entry for left in number for smaller, entry in moves[left]]
    return np.cumsum([len(moves[left]) for left in number]), np.array(steps)


@kernel
def _match(
    words: np.ndarray, count: int, ends: np.ndarray, steps: np.ndarray, table: np.ndarray, result: np.ndarray
) -> None:
    """The table has each set's matching number, and after it its number of perfect matchings."""
    table, result = lanes(table), lanes(result)
    table[1] = 1
    for block in range(count):
        for left in range(1, len(ends)):
            largest = perfect = table[0]
            for at in range(ends[left - 1], ends[left]):
                step = steps[np.uint64(at)]
                edge, smaller = is_edge(words, block, step & 0xFFFF), 2 * (step >> 16)
                size = table[smaller] + edge
                largest, perfect = (
                    where(size > largest, size, largest),
                    where(edge, perfect + table[smaller + 1], perfect),
                )
            table[2 * left], table[2 * left + 1] = largest, perfect
        result[0, block], result[1, block] = table[2 * len(ends) - 2], table[2 * len(ends) - 1]


@kernel
def _augment(rows: np.ndarray, mate: np.ndarray, parent: np.ndarray, base: np.ndarray, result: np.ndarray) -> None:
    """Edmonds' blossom algorithm. From each single vertex it grows a tree of outer vertices and their inner mates."""
    order = len(rows)
    for graph in range(len(result)):
        for vertex in range(order):
            mate[vertex] = -1
        for root in range(order):
            if mate[root] >= 0:
                continue
            for vertex in range(order):
                parent[vertex], base[vertex] = -1, vertex
            outer, done, end = 1 << root, 0, -1
            while outer != done and end < 0:
                vertex = lowest(outer & ~done)
                done, others = done | 1 << vertex, rows[vertex, graph]
                while others and end < 0:
                    other = lowest(others)
                    others &= others - 1
                    if not outer >> other & 1:
                        if parent[other] < 0:
                            parent[other] = vertex
                            if mate[other] < 0:
                                end = other
                            else:
                                outer |= 1 << mate[other]
                    elif base[vertex] != base[other]:
                        # An odd cycle: shrink it to the place where the two ways to the root meet.
                        way, meeting, blossom = 1 << root, base[vertex], 0
                        while meeting != root:
                            way, meeting = way | 1 << meeting, base[parent[mate[meeting]]]
                        meeting = base[other]
                        while not way >> meeting & 1:
                            meeting = base[parent[mate[meeting]]]
                        for at, child in ((vertex, other), (other, vertex)):
                            while base[at] != meeting:
                                blossom |= 1 << base[at] | 1 << base[mate[at]]
                                parent[at], child = child, mate[at]
                                at = parent[child]
                        for at in range(order):
                            if blossom >> base[at] & 1:
                                base[at], outer = meeting, outer | 1 << at
            result[graph] += end >= 0
            while end >= 0:
                vertex = parent[end]
                mate[end], mate[vertex], end = vertex, end, mate[vertex]
