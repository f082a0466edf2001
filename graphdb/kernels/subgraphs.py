"""Subgraphs and induced subgraphs, and the classes that forbid some."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from graphdb.kernels import UNSETTLED
from graphdb.kernels.compiler import kernel
from graphdb.kernels.lanes import lanes, lowest, some, vectors
from graphdb.kernels.pack import Pack
from graphdb.maths.graph import Graph, members, rows_of

# Steps for one slice of graphs. Up to 11 vertices there are not that many.
BUDGET = 1 << 27
CLAW, PATH_ON_4 = rows_of(Graph("CF")), rows_of(Graph("Ch"))
# The least graphs that are not line graphs, the claw apart.
BEINEKE = [rows_of(Graph(text)) for text in ("D]w", "Dn{", "E`Xg", "Ehf_", "E~@g", "E^eG", "Ehfw", "EyVw")]


def contains(pack: Pack, pattern: Sequence[int], induced: bool = False) -> np.ndarray:
    """1 or 0 for each graph, or UNSETTLED. The pattern is its vertices' neighbours, as bitmasks."""
    if len(pattern) > pack.order:
        return np.zeros(pack.size, np.int8)
    size, order, outcome = len(pattern), pack.order, pack.planes(2)
    plan, chosen = _plan(tuple(pattern)), np.zeros((2, size + 1), np.int64)
    _embed(pack.adjacent, order, plan, induced, BUDGET, vectors(order, order + 1), vectors(size + 1), chosen, outcome)
    found, unsettled = pack.truths(outcome)
    return found + UNSETTLED * unsettled


def is_claw_free(pack: Pack) -> np.ndarray:
    return _lacks(pack, CLAW)


def is_cograph(pack: Pack) -> np.ndarray:
    return _lacks(pack, PATH_ON_4)


def is_line_graph(pack: Pack) -> np.ndarray:
    result = pack.of(is_claw_free).copy()
    for pattern in BEINEKE:
        if len(left := np.flatnonzero(result == 1)):
            result[left] = _lacks(pack.take(left), pattern)
    return result


def _lacks(pack: Pack, pattern: Sequence[int]) -> np.ndarray:
    found = contains(pack, pattern, induced=True)
    return np.where(found == UNSETTLED, UNSETTLED, 1 - found)


@lru_cache(maxsize=256)
def _plan(pattern: tuple[int, ...]) -> np.ndarray:
    """A row for each vertex, best joined first: its earlier neighbours, its degree, and its last earlier twin or −1."""
    placed: list[int] = []
    plan = []
    while left := [vertex for vertex in range(len(pattern)) if vertex not in placed]:
        vertex = max(left, key=lambda v: (sum(u in placed for u in members(pattern[v])), pattern[v].bit_count()))
        row = pattern[vertex]
        twins = [at for at, other in enumerate(placed) if not (row ^ pattern[other]) & ~(1 << vertex | 1 << other)]
        earlier = sum((row >> other & 1) << at for at, other in enumerate(placed))
        plan.append((earlier, row.bit_count(), max(twins, default=-1)))
        placed.append(vertex)
    return np.array(plan, np.int64)


@kernel
def _embed(
    adjacent: np.ndarray,
    order: int,
    plan: np.ndarray,
    induced: bool,
    budget: int,
    at_least: np.ndarray,
    fits: np.ndarray,
    chosen: np.ndarray,
    outcome: np.ndarray,
) -> None:
    """Backtrack for a slice of graphs at once, as long as the choices fit one of them that still lacks the pattern.

    Twins take their images in ascending order. chosen[0] has the images, and chosen[1] those still to try.
    """
    slices, adjacent, at_least = len(adjacent), lanes(adjacent), lanes(at_least)
    fits, outcome, everything = lanes(fits), lanes(outcome), (1 << order) - 1
    fits[0] = -1
    for at in range(slices):
        for vertex in range(order):
            at_least[vertex, 0] = -1
            for other in range(order):
                carry, at_least[vertex, other + 1] = adjacent[at, vertex * order + other], 0
                for k in range(1, other + 2):
                    at_least[vertex, k], carry = at_least[vertex, k] | carry, at_least[vertex, k] & carry
        lacking, depth, used, steps, chosen[1, 0] = fits[0], 0, 0, 0, everything
        while depth >= 0 and steps < budget:
            options, alive = chosen[1, depth], fits[depth] & lacking
            if not (options and some(alive)):
                depth -= 1
                used ^= 1 << chosen[0, depth]
                continue
            vertex, chosen[1, depth], steps = lowest(options), options & options - 1, steps + 1
            alive &= at_least[vertex, plan[depth, 1]]
            neighbours = plan[depth, 0]
            tested = (1 << depth) - 1 if induced else neighbours
            while tested:
                other = lowest(tested)
                tested &= tested - 1
                alive &= adjacent[at, vertex * order + chosen[0, other]] ^ (neighbours >> other & 1) - 1
            if depth + 1 == len(plan):
                lacking &= ~alive
            elif some(alive):
                chosen[0, depth], used, depth = vertex, used | 1 << vertex, depth + 1
                twin = plan[depth, 2]
                fits[depth], chosen[1, depth] = alive, everything & ~used & (-1 << chosen[0, twin] if twin >= 0 else -1)
        outcome[at, 0], outcome[at, 1] = ~lacking, lacking & -(depth >= 0)
