"""Independent sets, cliques and dominating sets, by sliced searches through the subsets in counting order.

Adding its least member to a subset skips all those that only add lesser vertices to it.
"""

import numpy as np

from graphdb.kernels import branching
from graphdb.kernels.compiler import kernel
from graphdb.kernels.lanes import lanes, lowest, popcount, some, vectors
from graphdb.kernels.pack import Pack, extend_near

# Beyond this, one search for a slice of graphs is no quicker than one for each.
SLICED_ORDER = 14


def independence_number(pack: Pack) -> np.ndarray:
    if pack.order > SLICED_ORDER:
        return branching.largest_independent(pack)
    return _largest_clique(pack, pack.apart)


def clique_number(pack: Pack) -> np.ndarray:
    if pack.order > SLICED_ORDER:
        return branching.largest_independent(pack, in_complement=True)
    return _largest_clique(pack, pack.adjacent)


def _largest_clique(pack: Pack, adjacent: np.ndarray) -> np.ndarray:
    sizes = pack.planes(pack.order + 1)
    _cliques(adjacent, pack.order, vectors(pack.order + 1), sizes)
    return pack.highest(sizes)


@kernel
def _cliques(adjacent: np.ndarray, order: int, stack: np.ndarray, sizes: np.ndarray) -> None:
    slices, adjacent, stack, sizes = len(adjacent), lanes(adjacent), lanes(stack), lanes(sizes)
    stack[0] = -1
    for at in range(slices):
        subset = 1
        while not subset >> order:
            size, vertex, others = popcount(subset), lowest(subset), subset & subset - 1
            # Only graphs in which this subset could still grow past the best.
            clique = stack[size - 1] & ~sizes[at, size + vertex]
            while others:
                clique &= adjacent[at, vertex * order + lowest(others)]
                others &= others - 1
            stack[size] = clique
            sizes[at, size] |= clique
            subset += 1 if some(clique) else 1 << vertex


def domination_number(pack: Pack) -> np.ndarray:
    return branching.least_dominating(pack) if pack.order > SLICED_ORDER else pack.of(_least_dominating)[0]


def independent_domination_number(pack: Pack) -> np.ndarray:
    if pack.order > SLICED_ORDER:
        return branching.least_dominating(pack, independent=True)
    return pack.of(_least_dominating)[1]


def total_domination_number(pack: Pack) -> np.ndarray:
    return branching.least_dominating(pack, total=True)


def _least_dominating(pack: Pack) -> tuple[np.ndarray, np.ndarray]:
    within, independent_within = pack.planes(pack.order + 2), pack.planes(pack.order + 2)
    _dominate(pack.adjacent, pack.order, vectors(pack.order + 1, pack.order), within, independent_within)
    return pack.least(within), pack.least(independent_within)


@kernel
def _dominate(adjacent: np.ndarray, order: int, near: np.ndarray, within: np.ndarray, apart: np.ndarray) -> None:
    """Plane k of `within` says that at most k vertices dominate, and of `apart` that independent ones do."""
    slices, adjacent, near, within, apart = len(adjacent), lanes(adjacent), lanes(near), lanes(within), lanes(apart)
    for at in range(slices):
        subset = 1
        while not subset >> order:
            size = extend_near(near, adjacent, at, order, subset)
            dominates = independent = ~near[0, 0]
            for vertex in range(order):
                inside = -(subset >> vertex & 1)
                dominates &= near[size, vertex] | inside
                independent &= ~(near[size, vertex] & inside)
            for bound in range(size, order + 2):
                within[at, bound] |= dominates
                apart[at, bound] |= dominates & independent
            subset += 1 if some(~within[at, size + 1] | independent & ~apart[at, size + 1]) else subset & -subset
