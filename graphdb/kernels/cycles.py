"""Longest paths and cycles, induced or not, by sliced tables of all subsets. Larger graphs are searched."""

import numpy as np

from graphdb.kernels import removal, walks
from graphdb.kernels.compiler import kernel
from graphdb.kernels.lanes import SLICE, lanes, lowest, popcount, vectors
from graphdb.kernels.pack import SUBSET_ORDER, SUBSET_VERTEX_ORDER, Pack
from graphdb.kernels.routes import Columns, by_table_or_search


def cycle_columns(pack: Pack) -> Columns:
    return by_table_or_search(pack, _cycles_by_table, SUBSET_VERTEX_ORDER, walks.cycle_columns)


def longest_path(pack: Pack) -> np.ndarray:
    return by_table_or_search(pack, _path_by_table, SUBSET_VERTEX_ORDER, walks.longest_path)["longest_path"]


def induced_columns(pack: Pack) -> Columns:
    def search(pack: Pack, budget: int) -> Columns:
        feedback = removal.feedback_vertex_number(pack, budget // 4)
        return {"feedback_vertex_number": feedback, **walks.induced_columns(pack, 4 * budget)}

    # This table is small, and beats the search a little longer if its slices are full.
    if pack.order <= SUBSET_VERTEX_ORDER and pack.size >= SLICE:
        return _induced_by_table(pack)
    return by_table_or_search(pack, _induced_by_table, SUBSET_ORDER - 1, search)


def is_perfect(pack: Pack) -> np.ndarray:
    """By the strong perfect graph theorem: neither the graph nor its complement has an odd hole."""
    return by_table_or_search(pack, _perfect_by_table, SUBSET_ORDER - 1, walks.is_perfect)["is_perfect"]


def _cycles_by_table(pack: Pack) -> Columns:
    order = pack.order
    sizes, everywhere = _walks(pack, closed=True)
    # An edge there and back is no cycle.
    sizes[:, :3] = 0
    circumference = pack.highest(sizes)
    return {
        "circumference": circumference,
        "is_hamiltonian": (circumference == order) | (order == 1),
        "is_hypohamiltonian": (circumference == order - 1) & (pack.truths(everywhere)[0] == 1),
    }


def _path_by_table(pack: Pack) -> Columns:
    return {"longest_path": pack.highest(_walks(pack, closed=False)[0]) - 1}


def _walks(pack: Pack, closed: bool) -> tuple[np.ndarray, np.ndarray]:
    order = pack.order
    sizes, everywhere = pack.planes(order + 1), pack.planes(1)
    _hold_and_karp(pack.adjacent, order, closed, vectors(order << order - 1), _starts(order), sizes, everywhere)
    return sizes, everywhere


def _starts(order: int) -> np.ndarray:
    """Where each subset begins in a table that has a place for each of its members."""
    sizes = np.bitwise_count(np.arange(1 << order)).astype(np.int64)
    return sizes.cumsum() - sizes


@kernel
def _hold_and_karp(
    adjacent: np.ndarray,
    order: int,
    closed: bool,
    ends: np.ndarray,
    starts: np.ndarray,
    sizes: np.ndarray,
    everywhere: np.ndarray,
) -> None:
    """`ends` says where a path through a subset can end. One that is to be closed begins at the largest vertex.

    `everywhere` says that there is a path or cycle through each subset that lacks one vertex.
    """
    slices, adjacent, ends = len(adjacent), lanes(adjacent), lanes(ends)
    sizes, everywhere = lanes(sizes), lanes(everywhere)
    for at in range(slices):
        everywhere[at], top = -1, 0
        for subset in range(1, 1 << order):
            top += subset >> top + 1
            size, found, left, place = popcount(subset), adjacent[at, 0], subset, starts[subset]
            while left:
                vertex = lowest(left)
                left &= left - 1
                end, others = adjacent[at, 0] | -(size == 1), subset ^ 1 << vertex
                before = starts[others]
                while others and (left or not closed):
                    end |= ends[before] & adjacent[at, vertex * order + lowest(others)]
                    others, before = others & others - 1, before + 1
                ends[place], place = end, place + 1
                found |= end & adjacent[at, vertex * order + top] if closed else end
            sizes[at, size] |= found
            if size == order - 1:
                everywhere[at] &= found


def _induced_by_table(pack: Pack) -> Columns:
    forests, paths, cycles = pack.of(_induced)
    longest_cycle = pack.highest(cycles)
    return {
        "feedback_vertex_number": pack.order - pack.highest(forests),
        "longest_induced_path": pack.highest(paths) - 1,
        "longest_induced_cycle": longest_cycle,
        "is_chordal": longest_cycle <= 3,
    }


def _perfect_by_table(pack: Pack) -> Columns:
    holes = pack.of(_induced)[2] | _induced(pack, pack.apart)[2]
    return {"is_perfect": 1 - pack.truths(np.bitwise_or.reduce(holes[:, 5::2], axis=1, keepdims=True))[0]}


def _induced(pack: Pack, adjacent: np.ndarray | None = None) -> list[np.ndarray]:
    """The sizes that induced forests, paths and cycles have."""
    order, sizes = pack.order, [pack.planes(pack.order + 1) for _ in range(3)]
    adjacent = pack.adjacent if adjacent is None else adjacent
    _grow_forests(adjacent, order, vectors(order + 1, 3 * order), vectors(1 << order, 2), *sizes)
    return sizes


@kernel
def _grow_forests(
    adjacent: np.ndarray,
    order: int,
    near: np.ndarray,
    table: np.ndarray,
    forests: np.ndarray,
    paths: np.ndarray,
    cycles: np.ndarray,
) -> None:
    """A forest has a vertex of degree below 2, and a cycle is a least set that is no forest.

    `near` is a stack as in `extend_near`, which says for each vertex if it has one, two and three neighbours.
    """
    slices, adjacent, near, table = len(adjacent), lanes(adjacent), lanes(near), lanes(table)
    forests, paths, cycles = lanes(forests), lanes(paths), lanes(cycles)
    table[0, 0] = -1
    for at in range(slices):
        for subset in range(1, 1 << order):
            size, first, left = popcount(subset), lowest(subset), subset
            # Lesser vertices may join later, and the others matter only as members.
            needed = subset | subset - 1
            while needed:
                vertex = lowest(needed)
                needed &= needed - 1
                edge = adjacent[at, first * order + vertex]
                one, two = near[size - 1, 3 * vertex], near[size - 1, 3 * vertex + 1]
                near[size, 3 * vertex], near[size, 3 * vertex + 1] = one | edge, two | one & edge
                near[size, 3 * vertex + 2] = near[size - 1, 3 * vertex + 2] | two & edge
            parts = no_leaf = no_branch = table[0, 0]
            path = parts & -(size == 1)
            while left:
                rest, place = subset ^ left & -left, 3 * lowest(left)
                left &= left - 1
                parts, no_leaf = parts & table[rest, 0], no_leaf & near[size, place + 1]
                no_branch &= ~near[size, place + 2]
                path |= table[rest, 1] & near[size, place] & ~near[size, place + 1]
            table[subset, 0], table[subset, 1] = parts & ~no_leaf, path & no_branch
            forests[at, size] |= parts & ~no_leaf
            paths[at, size] |= path & no_branch
            cycles[at, size] |= parts & no_leaf
