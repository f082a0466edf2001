"""Isomorphism and automorphisms by partition refinement.

VF2, which NetworkX offers, takes exponential time on the very graphs that meet here (cospectral trees
and regular graphs), and can count a group only by listing it.
"""

from collections import defaultdict

from graphdb.maths.budget import Budget
from graphdb.maths.graph import Rows, members

Cells = list[int]
Trace = list[tuple[int, ...]]


def _refine(rows: Rows, cells: Cells, splitters: Cells, budget: Budget) -> tuple[Cells, Trace]:
    """Split cells by their numbers of neighbours in other cells. The trace does not depend on labels."""
    trace: Trace = []
    while splitters and len(cells) < len(rows):
        budget.spend(len(rows) // 4)
        splitter = splitters.pop()
        finer = []
        for cell in cells:
            if cell & (cell - 1) == 0:
                finer.append(cell)
                continue
            parts: dict[int, int] = defaultdict(int)
            for vertex in members(cell):
                parts[(rows[vertex] & splitter).bit_count()] |= 1 << vertex
            for count, part in sorted(parts.items()):
                trace.append((len(finer), count, part.bit_count()))
                finer.append(part)
                if len(parts) > 1:
                    splitters.append(part)
        cells = finer
    return cells, trace


def _equitable(rows: Rows, budget: Budget) -> tuple[Cells, Trace]:
    everything = (1 << len(rows)) - 1
    return _refine(rows, [everything], [everything], budget)


def _single_out(rows: Rows, cells: Cells, at: int, vertex: int, budget: Budget) -> tuple[Cells, Trace]:
    alone = 1 << vertex
    return _refine(rows, [*cells[:at], alone, cells[at] ^ alone, *cells[at + 1 :]], [alone], budget)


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
        their_finer, their_trace = _single_out(second, theirs, at, vertex, budget)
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


def automorphisms(rows: Rows) -> int:
    """The group's order: the product of the orbit sizes along a chain of stabilisers."""
    budget = Budget(len(rows))
    chain = []
    cells, _ = _equitable(rows, budget)
    while (at := _first_open(cells)) is not None:
        vertex = next(members(cells[at]))
        finer, trace = _single_out(rows, cells, at, vertex, budget)
        chain.append((cells, at, vertex, finer, trace))
        cells = finer

    orbits = [1 << vertex for vertex in range(len(rows))]
    order = 1
    for cells, at, vertex, finer, trace in reversed(chain):
        for other in members(cells[at]):
            if orbits[vertex] >> other & 1:
                continue
            moves: dict[int, int] | None = {vertex: other}
            are_twins = (rows[vertex] ^ rows[other]) & ~(1 << vertex | 1 << other) == 0
            if not are_twins:
                theirs, their_trace = _single_out(rows, cells, at, other, budget)
                moves = _match(rows, finer, rows, theirs, budget) if their_trace == trace else None
            for source, image in (moves or {}).items():
                if orbits[source] != orbits[image]:
                    joined = orbits[source] | orbits[image]
                    for member in members(joined):
                        orbits[member] = joined
        order *= orbits[vertex].bit_count()
    return order
