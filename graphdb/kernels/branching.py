"""Independent and dominating sets by branch and bound, one graph at a time, past the reach of the sliced searches."""

import numpy as np

from graphdb.kernels import NULL, UNSETTLED
from graphdb.kernels.compiler import kernel
from graphdb.kernels.lanes import lowest, popcount
from graphdb.kernels.pack import Pack

# Branches for one graph, about a tenth of a second. A graph that needs more is UNSETTLED.
BUDGET = 400_000


def largest_independent(pack: Pack, in_complement: bool = False) -> np.ndarray:
    rows = pack.rows ^ ((1 << pack.order) - 1 ^ _own_bits(pack)) if in_complement else pack.rows
    result = np.zeros(pack.size, np.int8)
    _pick(rows, BUDGET, np.zeros(pack.order, np.int64), np.zeros((pack.order + 1, 2), np.int64), result)
    return result


def least_dominating(pack: Pack, independent: bool = False, total: bool = False) -> np.ndarray:
    """In a `total` set no vertex serves itself, so a graph with an isolated vertex has none, and gets NULL."""
    rows = pack.rows if total else pack.rows | _own_bits(pack)
    result = np.zeros(pack.size, np.int8)
    _serve(rows, independent, BUDGET, *np.zeros((2, pack.order), np.int64), np.zeros((64, 3), np.int64), result)
    return result


def _own_bits(pack: Pack) -> np.ndarray:
    return 1 << np.arange(pack.order, dtype=np.int64)[:, None]


@kernel
def _pick(rows: np.ndarray, budget: int, row: np.ndarray, stack: np.ndarray, result: np.ndarray) -> None:
    """A branch is the vertices that may still be picked, and how many have been."""
    order = len(rows)
    for graph in range(len(result)):
        for vertex in range(order):
            row[vertex] = rows[vertex, graph]
        stack[0, 0], stack[0, 1], waiting, best, steps = (1 << order) - 1, 0, 1, 0, 0
        while waiting and steps < budget:
            waiting, steps = waiting - 1, steps + 1
            left, size = stack[waiting, 0], stack[waiting, 1]
            # Some largest set holds a vertex that has at most one neighbour.
            unseen, busiest, most = left, 0, 0
            while unseen:
                vertex = lowest(unseen)
                unseen &= unseen - 1
                degree = popcount(row[vertex] & left)
                if degree <= 1:
                    unseen = left = left & ~(row[vertex] | 1 << vertex)
                    size, most = size + 1, 0
                elif degree > most:
                    busiest, most = vertex, degree
            if size > best:
                best = size
            # Each clique of a greedy cover gives at most one vertex.
            unseen, bound = left, size
            while unseen and bound <= best:
                common, bound = unseen, bound + 1
                while common:
                    unseen ^= common & -common
                    common &= row[lowest(common)]
            if bound > best:
                left ^= 1 << busiest
                stack[waiting, 0], stack[waiting, 1] = left & ~row[busiest], size + 1
                stack[waiting + 1, 0], stack[waiting + 1, 1] = left, size
                waiting += 2
        result[graph] = UNSETTLED if waiting else best


@kernel
def _serve(
    rows: np.ndarray,
    independent: bool,
    budget: int,
    row: np.ndarray,
    gain: np.ndarray,
    stack: np.ndarray,
    result: np.ndarray,
) -> None:
    """A row has the vertices that one serves. A branch is those unserved, those allowed to serve, and how many do."""
    order = len(rows)
    for graph in range(len(result)):
        for vertex in range(order):
            row[vertex] = rows[vertex, graph]
        stack[0, 0] = stack[0, 1] = (1 << order) - 1
        stack[0, 2], waiting, best, steps = 0, 1, order + 1, 0
        while waiting and steps < budget:
            waiting, steps = waiting - 1, steps + 1
            left, allowed, size = stack[waiting, 0], stack[waiting, 1], stack[waiting, 2]
            if size + (left != 0) >= best:
                continue
            if not left:
                best = size
                continue
            unseen = allowed
            while unseen:
                gain[lowest(unseen)] = popcount(row[lowest(unseen)] & left)
                unseen &= unseen - 1
            # Two bounds: vertices with no server in common need one each, and each needs its share of its best one.
            unseen, claimed, apart, shares, fewest, server = left, 0, 0, 0.0, 64, 0
            while unseen and fewest:
                servers = row[lowest(unseen)] & allowed
                unseen &= unseen - 1
                if not servers & claimed:
                    claimed, apart = claimed | servers, apart + 1
                count, top = popcount(servers), 0
                while servers:
                    key = gain[lowest(servers)] << 6 | lowest(servers)
                    top = key if key > top else top
                    servers &= servers - 1
                shares += 1 / (top >> 6)
                if count < fewest:
                    fewest, server = count, top & 63
            if not fewest or size + apart >= best or size + shares > best - 1 + 1e-9:
                continue
            # Where this server is passed over, so is any that would serve no more than it.
            others = unseen = allowed ^ 1 << server
            while unseen and not independent:
                if not row[lowest(unseen)] & left & ~row[server]:
                    others ^= unseen & -unseen
                unseen &= unseen - 1
            stack[waiting, 1] = others
            stack[waiting + 1, 0], stack[waiting + 1, 2] = left & ~row[server], size + 1
            stack[waiting + 1, 1] = allowed & ~row[server] if independent else allowed ^ 1 << server
            waiting += 2
        result[graph] = UNSETTLED if waiting else NULL if best > order else best
