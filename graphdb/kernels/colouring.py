"""The fewest colours for the vertices, and for the edges."""

import numpy as np

from graphdb.kernels import UNSETTLED
from graphdb.kernels.compiler import kernel
from graphdb.kernels.connectivity import subset_sums
from graphdb.kernels.lanes import lanes, lowest, popcount, some, vectors
from graphdb.kernels.pack import SUBSET_ORDER, SUBSET_VERTEX_ORDER, Pack
from graphdb.kernels.routes import TABLE_ORDER, Columns, by_table_or_search

# Steps for each edge, in a first and a second search for an edge colouring.
BRIEF, PATIENT = 6, 500


def chromatic_number(pack: Pack) -> np.ndarray:
    return by_table_or_search(pack, _by_table, SUBSET_VERTEX_ORDER, _by_search)["chromatic_number"]


def _by_search(pack: Pack, budget: int) -> Columns:
    order, result = pack.order, np.zeros(pack.size, np.int64)
    _colour(pack.rows, budget // 4, *np.zeros((2, order), np.int64), np.zeros((order + 1, 4), np.int64), result)
    return {"chromatic_number": result}


@kernel
def _colour(
    rows: np.ndarray, budget: int, row: np.ndarray, barred: np.ndarray, stack: np.ndarray, result: np.ndarray
) -> None:
    """Brélaz's search: colour the most constrained vertex first, and then seek a colouring with fewer.

    For each depth, `stack` has the vertex, its colour, what that colour barred before, and how many were in use.
    """
    order = len(rows)
    for graph in range(len(result)):
        for vertex in range(order):
            row[vertex], barred[vertex] = rows[vertex, graph], 0
        best, depth, left, steps, stack[0, 1], stack[0, 3] = order + 1, 0, (1 << order) - 1, budget, -1, 0
        while depth >= 0 and steps:
            vertex, colour, used = stack[depth, 0], stack[depth, 1], stack[depth, 3]
            if colour >= 0:
                barred[colour], left = stack[depth, 2], left | 1 << vertex
            elif not left:
                best, depth = used, depth - 1
                continue
            else:
                others, key, steps = left, 0, steps - 1
                while others:
                    other, others = lowest(others), others & others - 1
                    rank = popcount(row[other] & left) << 6 | other
                    for each in range(used):
                        rank += (barred[each] >> other & 1) << 12
                    key = rank if rank > key else key
                vertex = stack[depth, 0] = key & 63
            colour += 1
            while colour < used and barred[colour] >> vertex & 1:
                colour += 1
            if colour > used or used >= best or colour + 1 >= best:
                depth -= 1
                continue
            stack[depth, 1], stack[depth, 2] = colour, barred[colour]
            barred[colour], left, depth = barred[colour] | row[vertex], left ^ 1 << vertex, depth + 1
            stack[depth, 1], stack[depth, 3] = -1, used + (colour == used)
        result[graph] = best if depth < 0 else UNSETTLED


def _by_table(pack: Pack) -> Columns:
    enough = pack.planes(pack.order + 1)
    _take_classes(pack.adjacent, pack.order, vectors(1 << pack.order), vectors(1 << pack.order), enough)
    return {"chromatic_number": pack.least(enough)}


@kernel
def _take_classes(
    adjacent: np.ndarray, order: int, independent: np.ndarray, rest: np.ndarray, enough: np.ndarray
) -> None:
    """`rest` says which sets the colours so far can leave. Each next colour takes the largest vertex that is left."""
    slices, adjacent, independent, rest, enough = (
        len(adjacent),
        lanes(adjacent),
        lanes(independent),
        lanes(rest),
        lanes(enough),
    )
    independent[0] = -1
    for at in range(slices):
        for subset in range(1, 1 << order):
            others = subset & subset - 1
            edge = adjacent[at, lowest(subset) * order + lowest(others if others else subset)]
            independent[subset] = (
                independent[others] & independent[subset ^ others & -others] & ~edge if others else ~edge
            )
            rest[subset] = -(subset + 1 >> order)
        for colours in range(1, order + 1):
            top, done = 1, enough[at, colours - 1]
            # In counting order, a set passes on what it has before this round adds to it.
            for subset in range(1, 2 << order - colours):
                top += top & -(subset == 2 * top)
                live, rest[subset] = rest[subset] & ~done, 0
                done |= live & independent[subset]
                free, taken = subset ^ top if some(live) else 0, 0
                while taken != free:
                    fits = live & independent[taken | top]
                    rest[free ^ taken] |= fits
                    if not some(fits):
                        taken |= free & (taken & -taken) - 1
                    taken = taken - free & free if taken != free else free
            enough[at, colours] = done


def chromatic_index(pack: Pack) -> np.ndarray:
    """The largest degree Δ or one more, by Vizing's theorem. It is UNSETTLED unless one of these proves it.

    Δ colours do if at most two vertices have that degree (Vizing), or if a colouring is found. They do not
    if some 2k + 1 vertices have more than k·Δ edges.
    """
    order, largest = pack.order, pack.degrees.max(axis=0)
    result = np.where((pack.degrees == largest).sum(axis=0, dtype=np.int8) > 2, UNSETTLED, largest)
    # Past the smallest orders, trying all subsets takes longer than a search of some patience.
    _search(pack, largest, BRIEF if order <= TABLE_ORDER else PATIENT // 10, result)
    left = np.flatnonzero(result == UNSETTLED)
    if order <= SUBSET_ORDER:
        room = np.bitwise_count(np.arange(1 << order if len(left) else 0))[:, None] // 2
        for chosen, inside, _ in subset_sums(pack, left):
            overfull = chosen[(inside > room * largest[chosen].astype(np.uint8)).any(axis=0)]
            result[overfull] = largest[overfull] + 1
    else:
        overfull = left[pack.degrees[:, left].sum(axis=0) > order // 2 * 2 * largest[left].astype(np.int64)]
        result[overfull] = largest[overfull] + 1
    _search(pack, largest, PATIENT, result)
    return result


def _search(pack: Pack, colours: np.ndarray, patience: int, result: np.ndarray) -> None:
    order = pack.order
    free, across, waiting = np.zeros(order, np.int64), np.zeros((order, order), np.int64), np.zeros(order**2, np.int64)
    _displace(pack.rows, colours, patience, free, across, waiting, result)


@kernel
def _displace(
    rows: np.ndarray,
    colours: np.ndarray,
    patience: int,
    free: np.ndarray,
    across: np.ndarray,
    waiting: np.ndarray,
    result: np.ndarray,
) -> None:
    """Colour edge after edge. One with no colour free at both ends takes a random one from its neighbours.

    Mostly that is a colour free at one end, and not the last taken, so that the conflict runs along a Kempe chain.
    """
    for graph in range(len(result)):
        if result[graph] != UNSETTLED:
            continue
        palette, count, last, random = (1 << colours[graph]) - 1, 0, 0, 1
        for vertex in range(len(rows)):
            free[vertex], others = palette, rows[vertex, graph] & (1 << vertex) - 1
            while others:
                waiting[count], count, others = vertex * 64 + lowest(others), count + 1, others & others - 1
        steps = patience * count
        while count and steps:
            count, steps = count - 1, steps - 1
            u, v = waiting[count] >> 6, waiting[count] & 63
            options = free[u] & free[v]
            if not options:
                random = random * 1664525 + 1013904223 & 0xFFFFFFFF
                options = (free[u] | free[v]) & ~last if random >> 28 else palette
                for _ in range((random >> 12 & 0xFFFF) * popcount(options) >> 16):
                    options &= options - 1
            colour, last = lowest(options), options & -options
            for end in (u, v):
                if not free[end] & last:
                    other = across[end, colour]
                    free[other] |= last
                    waiting[count], count = end * 64 + other, count + 1
                free[end], across[end, colour] = free[end] & ~last, u + v - end
        if not count:
            result[graph] = colours[graph]
