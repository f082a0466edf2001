"""Longest paths and cycles, induced or not, by a search in one graph at a time."""

import numpy as np

from graphdb.kernels import NULL, UNSETTLED
from graphdb.kernels.compiler import kernel
from graphdb.kernels.lanes import lowest, popcount
from graphdb.kernels.pack import Pack

_ODD_HOLES = sum(1 << length for length in range(5, 63, 2))


def cycle_columns(pack: Pack, budget: int) -> dict[str, np.ndarray]:
    longest = _longest(pack, True, budget)
    is_open = longest == UNSETTLED
    # Hardly any graph passes this test, and the one-graph route tells which of those are hypohamiltonian.
    may_be_hypo = (is_open | (longest == pack.order - 1)) & (pack.degrees.min(axis=0) > 2)
    return {
        "circumference": np.where(longest == 2, NULL, longest),
        "is_hamiltonian": np.where(is_open, UNSETTLED, longest == pack.order),
        "is_hypohamiltonian": UNSETTLED * may_be_hypo,
    }


def longest_path(pack: Pack, budget: int) -> dict[str, np.ndarray]:
    longest = _longest(pack, False, budget)
    return {"longest_path": np.where(longest == UNSETTLED, UNSETTLED, longest - 1)}


def _longest(pack: Pack, closed: bool, budget: int) -> np.ndarray:
    result = np.zeros(pack.size, np.int64)
    _extend(pack.rows, closed, budget, *np.zeros((3, pack.order + 1), np.int64), result)
    return result


@kernel
def _extend(
    rows: np.ndarray,
    closed: bool,
    budget: int,
    row: np.ndarray,
    choices: np.ndarray,
    free: np.ndarray,
    result: np.ndarray,
) -> None:
    """The most vertices on a path, or on a cycle but at least 2. A cycle is begun at its largest vertex."""
    order = len(rows)
    for graph in range(len(result)):
        for vertex in range(order):
            row[vertex] = rows[vertex, graph]
        best, steps = 1 + closed, budget
        for start in range(order - 1, -1, -1):
            most = start + 1 if closed else order
            length, choices[0], free[0] = 0, 1 << start, (1 << most) - 1
            while length >= 0 and best < most and steps > 0:
                if not choices[length]:
                    length -= 1
                    continue
                # The vertex with the fewest ways on goes first.
                others, key = choices[length], 1 << 20
                while others:
                    other = popcount(row[lowest(others)] & free[length]) << 6 | lowest(others)
                    key, others = other if other < key else key, others & others - 1
                end = key & 63
                choices[length] ^= 1 << end
                left, length, steps = free[length] ^ 1 << end, length + 1, steps - 1
                if length > best and (row[end] >> start & 1 or not closed):
                    best = length
                onward = row[end] & left
                if onward & onward - 1:
                    # It can go on only to vertices in reach, and through none that has just one way in.
                    once, twice, done = row[end], row[end] & row[start] if closed else 0, 0
                    while once & left & ~done:
                        vertex = lowest(once & left & ~done)
                        once, twice, done = once | row[vertex], twice | once & row[vertex], done | 1 << vertex
                    left, steps = done, steps - 1
                    if closed:
                        left &= twice | row[start]
                    if length + popcount(left if closed else left & twice) + (not closed) <= best:
                        left = 0
                choices[length], free[length] = onward & left if row[start] & left or not closed else 0, left
        result[graph] = best if steps > 0 else UNSETTLED


def induced_columns(pack: Pack, budget: int) -> dict[str, np.ndarray]:
    paths, cycles = (
        _induced_sizes(pack.rows, pack.size, False, budget),
        _induced_sizes(pack.rows, pack.size, True, budget),
    )
    return {
        "longest_induced_path": _largest(paths >> 1, paths),
        "longest_induced_cycle": _largest(cycles, cycles),
        "is_chordal": np.where(cycles >> 4, 0, np.where(cycles & 1, UNSETTLED, 1)),
    }


def is_perfect(pack: Pack, budget: int) -> dict[str, np.ndarray]:
    holes = _induced_sizes(pack.rows, pack.size, True, budget)
    left = np.flatnonzero(holes & (_ODD_HOLES | 1) == 0)
    apart = pack.rows[:, left] ^ ((1 << pack.order) - 1 ^ 1 << np.arange(pack.order)[:, None])
    holes[left] |= _induced_sizes(apart, len(left), True, budget)
    return {"is_perfect": np.where(holes & _ODD_HOLES, 0, np.where(holes & 1, UNSETTLED, 1))}


def _largest(sizes: np.ndarray, found: np.ndarray) -> np.ndarray:
    """The highest bit, or NULL."""
    return np.where(found & 1, UNSETTLED, (sizes[:, None] >> np.arange(63) != 0).sum(axis=1) - 1)


def _induced_sizes(rows: np.ndarray, graphs: int, closed: bool, budget: int) -> np.ndarray:
    result, stack = np.zeros(graphs, np.int64), np.zeros((2 * len(rows), 4), np.int64)
    _induce(np.ascontiguousarray(rows), closed, budget, np.zeros(len(rows), np.int64), stack, result)
    return result


@kernel
def _induce(
    rows: np.ndarray, closed: bool, budget: int, row: np.ndarray, stack: np.ndarray, result: np.ndarray
) -> None:
    """A bit for each number of vertices that an induced path or cycle has, and bit 0 if the budget ran out.

    A branch is a path's end, the vertices that may continue it, those that may close it, and its size.
    """
    order = len(rows)
    for graph in range(len(result)):
        for vertex in range(order):
            row[vertex] = rows[vertex, graph]
        sizes, steps = 0, budget
        for start in range(order):
            stack[0, 0], stack[0, 1], stack[0, 2], stack[0, 3] = start, (1 << order) - 1 ^ 1 << start, 0, 1
            waiting, seconds = int(not closed), row[start] & (1 << start) - 1 if closed else 0
            while seconds:
                stack[waiting, 0], stack[waiting, 1] = lowest(seconds), (1 << start) - 1 & ~row[start]
                seconds &= seconds - 1
                stack[waiting, 2], stack[waiting, 3], waiting = seconds, 2, waiting + 1
            while waiting and steps:
                waiting, steps = waiting - 1, steps - 1
                near, free, closers, size = (
                    row[stack[waiting, 0]],
                    stack[waiting, 1],
                    stack[waiting, 2],
                    stack[waiting, 3],
                )
                sizes |= int(near & closers != 0) << size + 1 if closed else 1 << size
                onward = near & free if closers & ~near or not closed else 0
                while onward:
                    stack[waiting, 0], stack[waiting, 1] = lowest(onward), free & ~near
                    stack[waiting, 2], stack[waiting, 3] = closers & ~near, size + 1
                    waiting, onward = waiting + 1, onward & onward - 1
        result[graph] = sizes | (steps == 0)
