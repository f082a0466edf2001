"""Isomorphism and automorphisms by partition refinement.

VF2, which NetworkX offers, takes exponential time on the very graphs that meet here (cospectral trees
and regular graphs), and can count a group only by listing it.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from graphdb.maths.budget import Budget
from graphdb.maths.graph import Rows, members, neighbourhood
from graphdb.maths.parts import twins

Cells = list[int]
Trace = list[tuple[int, ...]]


def _refine(
    rows: Rows, cells: Cells, splitters: Cells, budget: Budget, wanted: Trace | None = None
) -> tuple[Cells, Trace]:
    """Split cells by their numbers of neighbours in other cells. The trace does not depend on labels.

    It stops short once the trace has left the one that is `wanted`.
    """
    trace: Trace = []
    while splitters and len(cells) < len(rows):
        splitter = splitters.pop()
        touched, step, finer = neighbourhood(rows, splitter), [], []
        budget.spend((len(cells) + touched.bit_count()) // 4)
        for cell in cells:
            if not cell & touched or cell & (cell - 1) == 0:
                finer.append(cell)
                continue
            parts: dict[int, int] = defaultdict(int, {0: cell & ~touched} if cell & ~touched else {})
            for vertex in members(cell & touched):
                parts[(rows[vertex] & splitter).bit_count()] |= 1 << vertex
            counts = sorted(parts)
            step += [(len(finer), count, parts[count].bit_count()) for count in counts]
            finer += [parts[count] for count in counts]
            # The whole cell has been a splitter or will be, so its largest part tells nothing more.
            splitters += sorted((parts[count] for count in counts), key=int.bit_count, reverse=True)[1:]
        cells = finer
        trace += step
        if wanted is not None and step != wanted[len(trace) - len(step) : len(trace)]:
            break
    return cells, trace


def _equitable(rows: Rows, budget: Budget) -> tuple[Cells, Trace]:
    everything = (1 << len(rows)) - 1
    return _refine(rows, [everything], [everything], budget)


def _single_out(
    rows: Rows, cells: Cells, at: int, vertex: int, budget: Budget, wanted: Trace | None = None
) -> tuple[Cells, Trace]:
    alone = 1 << vertex
    return _refine(rows, [*cells[:at], alone, cells[at] ^ alone, *cells[at + 1 :]], [alone], budget, wanted)


def _first_open(cells: Cells) -> int | None:
    return next((at for at, cell in enumerate(cells) if cell & (cell - 1)), None)


def _match(first: Rows, ours: Cells, second: Rows, theirs: Cells, budget: Budget) -> dict[int, int] | None:
    """An isomorphism that takes each of our cells to theirs."""
    guess = {v: w for our, their in zip(ours, theirs) for v, w in zip(members(our), members(their))}
    if all(sum(1 << guess[u] for u in members(first[v])) == second[w] for v, w in guess.items()):
        return guess
    at = _first_open(ours)
    if at is None:
        return None
    our_finer, our_trace = _single_out(first, ours, at, next(members(ours[at])), budget)
    for vertex in members(theirs[at]):
        their_finer, their_trace = _single_out(second, theirs, at, vertex, budget, our_trace)
        if their_trace == our_trace and (found := _match(first, our_finer, second, their_finer, budget)):
            return found
    return None


def are_isomorphic(first: Rows, second: Rows) -> bool:
    if len(first) != len(second):
        return False
    unlimited = Budget()
    ours, our_trace = _equitable(first, unlimited)
    theirs, their_trace = _equitable(second, unlimited)
    return our_trace == their_trace and _match(first, ours, second, theirs, unlimited) is not None


class Symmetry(NamedTuple):
    """The order of the automorphism group, and how many orbits it has."""

    automorphisms: int
    vertex_orbits: int
    edge_orbits: int
    arc_orbits: int


def symmetry_of(rows: Rows) -> Symmetry:
    order, generators = automorphism_group(rows)
    # Twins can change places, so the first of them stands for all.
    first = [next(members(alike)) for alike in twins(rows)]
    vertices = set(first)
    moves = [{v: first[move[v]] for v in vertices} for move in generators]
    arcs = {(v, first[w]) for v in vertices for w in members(rows[v])}

    def images(arc: tuple[int, int]) -> list[tuple[int, int]]:
        return [(move[arc[0]], move[arc[1]]) for move in moves]

    return Symmetry(
        order,
        _count_orbits({(v, v) for v in vertices}, images),
        _count_orbits(arcs, lambda arc: [*images(arc), (arc[1], arc[0])]),
        _count_orbits(arcs, images),
    )


def _count_orbits(pairs: set[tuple[int, int]], images: Callable[[tuple[int, int]], list[tuple[int, int]]]) -> int:
    left, orbits = set(pairs), 0
    while left:
        orbits += 1
        waiting = [left.pop()]
        while waiting:
            found = left.intersection(images(waiting.pop()))
            left -= found
            waiting += found
    return orbits


def automorphism_group(rows: Rows) -> tuple[int, list[dict[int, int]]]:
    """The group's order, and automorphisms that generate it together with the swaps of twins.

    The order is the product of the orbit sizes along a chain of stabilisers.
    """
    budget = Budget(len(rows))
    chain = []
    cells, _ = _equitable(rows, budget)
    while (at := _first_open(cells)) is not None:
        vertex = next(members(cells[at]))
        finer, trace = _single_out(rows, cells, at, vertex, budget)
        chain.append((cells, at, vertex, finer, trace))
        cells = finer

    alike = twins(rows)
    orbits = [1 << vertex for vertex in range(len(rows))]
    order, generators = 1, []
    for cells, at, vertex, finer, trace in reversed(chain):
        for other in members(cells[at]):
            if orbits[vertex] >> other & 1:
                continue
            moves = {vertex: other}
            if not alike[vertex] >> other & 1:
                theirs, their_trace = _single_out(rows, cells, at, other, budget, trace)
                if their_trace != trace or not (found := _match(rows, finer, rows, theirs, budget)):
                    continue
                generators.append(moves := found)
            for source, image in moves.items():
                if orbits[source] != orbits[image]:
                    joined = orbits[source] | orbits[image]
                    for member in members(joined):
                        orbits[member] = joined
        order *= orbits[vertex].bit_count()
    return order, generators
