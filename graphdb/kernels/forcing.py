"""The zero forcing number, by a sliced table of the subsets from which every vertex gets filled."""

import numpy as np

from graphdb.kernels.compiler import kernel
from graphdb.kernels.lanes import lanes, lowest, popcount, vectors
from graphdb.kernels.pack import SUBSET_ORDER, Pack


def zero_forcing_number(pack: Pack) -> np.ndarray:
    pack.require(SUBSET_ORDER)
    sizes = pack.planes(pack.order + 1)
    _force(pack.adjacent, pack.order, vectors(1 << pack.order), sizes)
    return pack.least(sizes)


@kernel
def _force(adjacent: np.ndarray, order: int, forces: np.ndarray, sizes: np.ndarray) -> None:
    """A subset forces if one of its vertices has just one neighbour outside, and with that neighbour it forces."""
    slices, adjacent, forces, sizes = len(adjacent), lanes(adjacent), lanes(forces), lanes(sizes)
    everything = (1 << order) - 1
    for at in range(slices):
        # No vertex is its own neighbour.
        never = adjacent[at, 0]
        forces[everything] = sizes[at, order] = ~never
        for subset in range(everything - 1, 0, -1):
            found, inside = never, subset
            while inside:
                row, outside, once, twice, helps = lowest(inside) * order, everything ^ subset, never, never, never
                while outside:
                    edge = adjacent[at, row + lowest(outside)]
                    once, twice, helps = (
                        once | edge,
                        twice | once & edge,
                        helps | edge & forces[subset | outside & -outside],
                    )
                    outside &= outside - 1
                found, inside = found | helps & ~twice, inside & inside - 1
            forces[subset] = found
            sizes[at, popcount(subset)] |= found
