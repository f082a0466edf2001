"""Treewidth, by the recurrence of Arnborg, Corneil and Proskurowski on a sliced table of subsets.

A subset is good for k if its vertices can be eliminated first, none with more than k neighbours at its turn.
That holds if it is the union of two good sets with no edge between them; or if it has at most k neighbours and
is good without some vertex. The treewidth is at most k if some good set leaves only k + 1 vertices.
"""

import numpy as np

from graphdb.kernels import removal
from graphdb.kernels.compiler import kernel
from graphdb.kernels.lanes import lanes, lowest, popcount, some, vectors
from graphdb.kernels.pack import SUBSET_VERTEX_ORDER, Pack, extend_near
from graphdb.kernels.routes import Columns, by_table_or_search


def treewidth(pack: Pack) -> np.ndarray:
    return by_table_or_search(pack, _by_table, SUBSET_VERTEX_ORDER, removal.treewidth)["treewidth"]


def _by_table(pack: Pack) -> Columns:
    order, widths = pack.order, pack.planes(pack.order)
    # A subset has a place for each k that leaves room for it.
    places = order - np.bitwise_count(np.arange(1 << order)).astype(np.int64)
    good, starts = vectors(int(places.sum())), places.cumsum() - places
    _eliminate(pack.adjacent, order, vectors(order + 1, order), vectors(2, order + 1), good, starts, widths)
    widths[:, -1] = ~np.uint64(0)
    return {"treewidth": pack.least(widths)}


@kernel
def _eliminate(
    adjacent: np.ndarray,
    order: int,
    near: np.ndarray,
    work: np.ndarray,
    good: np.ndarray,
    starts: np.ndarray,
    widths: np.ndarray,
) -> None:
    slices, places, adjacent, near = len(adjacent), len(good), lanes(adjacent), lanes(near)
    work, good, widths = lanes(work), lanes(good), lanes(widths)
    for at in range(slices):
        for place in range(places):
            good[place] = -(place < order)
        for subset in range(1, (1 << order) - 1):
            size, start = extend_near(near, adjacent, at, order, subset), starts[subset]
            outside, room = (1 << order) - 1 ^ subset, order - size
            # work[0, k] says that the subset has more than k neighbours.
            left, counted = outside, 0
            while left:
                carry, work[0, counted] = near[size, lowest(left)], 0
                left, counted = left & left - 1, counted + 1
                for k in range(counted):
                    work[0, k], carry = work[0, k] | carry, work[0, k] & carry
            for k in range(room):
                smaller, left = adjacent[at, 0], subset
                while left:
                    smaller |= good[starts[subset ^ left & -left] + k]
                    left &= left - 1
                good[start + k] |= smaller & ~work[0, k]
            widths[at, room - 1] |= good[start + room - 1]

            # Join it with each earlier set; work[1] is a stack by size that says there is no edge to that set.
            narrowest = 0
            while narrowest < room and not some(good[start + narrowest]):
                narrowest += 1
            other, work[1, 0] = outside & -outside, good[start + room - 1]
            while 0 < other < subset:
                extra, vertex = popcount(other), lowest(other)
                separate = work[1, extra - 1] & ~near[size, vertex]
                if extra < room - narrowest and some(separate):
                    work[1, extra], union, part = separate, starts[subset | other], starts[other]
                    for k in range(narrowest, room - extra):
                        good[union + k] |= good[start + k] & good[part + k] & separate
                else:
                    other |= outside & (1 << vertex) - 1
                other = other - outside & outside
