"""Invariants that need a search. On a large graph each may give up with `OverBudget`."""

from collections import defaultdict
from itertools import combinations

from graphdb.maths.budget import Budget
from graphdb.maths.graph import Rows, component_layers, members, neighbourhood


def clique_number(rows: Rows) -> int:
    """Branch and bound; a greedy colouring bounds the clique among the candidates."""
    budget = Budget(len(rows))
    best = 0

    def grow(size: int, candidates: int) -> None:
        nonlocal best
        best = max(best, size)
        budget.spend(candidates.bit_count())
        coloured, left, colours = [], candidates, 0
        while left:
            colours += 1
            free = left
            while free:
                vertex = free.bit_length() - 1
                coloured.append((vertex, colours))
                left ^= 1 << vertex
                free &= left & ~rows[vertex]
        for vertex, colours in reversed(coloured):
            if size + colours <= best:
                return
            grow(size + 1, candidates & rows[vertex])
            candidates ^= 1 << vertex

    grow(0, (1 << len(rows)) - 1)
    return best


def independence_number(rows: Rows) -> int:
    everything = (1 << len(rows)) - 1
    return clique_number([everything ^ row ^ 1 << vertex for vertex, row in enumerate(rows)])


def chromatic_number(rows: Rows) -> int:
    """Backtracking that colours the most constrained vertex first."""
    budget = Budget(len(rows))

    def colourable(left: int, barred: list[int], colours: int) -> bool:
        if not left:
            return True
        budget.spend(left.bit_count() * (1 + len(barred) // 3))
        vertex = max(members(left), key=lambda v: (sum(mask >> v & 1 for mask in barred), (rows[v] & left).bit_count()))
        left ^= 1 << vertex
        for colour, mask in enumerate(barred):
            if not mask >> vertex & 1:
                wider = [*barred[:colour], mask | rows[vertex], *barred[colour + 1 :]]
                if colourable(left, wider, colours):
                    return True
        return len(barred) < colours and colourable(left, [*barred, rows[vertex]], colours)

    if is_complete(rows):
        return len(rows)
    colours = clique_number(rows)
    while not colourable((1 << len(rows)) - 1, [], colours):
        colours += 1
    return colours


def is_complete(rows: Rows) -> bool:
    return all(row.bit_count() == len(rows) - 1 for row in rows)


def has_hamiltonian_cycle(rows: Rows) -> bool:
    budget = Budget(len(rows))
    dead_ends: set[tuple[int, int]] = set()

    def closes(last: int, left: int) -> bool:
        if not left:
            return bool(rows[last] & 1)
        if (last, left) in dead_ends or not rows[0] & left:
            return False
        budget.spend(left.bit_count())
        usable = left | 1 | 1 << last
        if all((rows[vertex] & usable).bit_count() >= 2 for vertex in members(left)):
            for vertex in sorted(members(rows[last] & left), key=lambda v: (rows[v] & left).bit_count()):
                if closes(vertex, left ^ 1 << vertex):
                    return True
        dead_ends.add((last, left))
        return False

    return closes(0, (1 << len(rows)) - 2)


def count_perfect_matchings(rows: Rows) -> int:
    """Match vertices in breadth-first order, which keeps the sets of unmatched vertices few."""
    budget = Budget(len(rows))
    ways = {(1 << len(rows)) - 1: 1}
    for vertex in (v for found in component_layers(rows) for layer in found for v in members(layer)):
        onward: dict[int, int] = defaultdict(int)
        for left, count in ways.items():
            if not left >> vertex & 1:
                onward[left] += count
                continue
            budget.spend(1 + (rows[vertex] & left).bit_count())
            for partner in members(rows[vertex] & left):
                onward[left ^ 1 << vertex ^ 1 << partner] += count
        ways = onward
    return ways.get(0, 0)


def vertex_connectivity(rows: Rows) -> int:
    """Menger's theorem, on the pairs that Esfahanian and Hakimi showed to be enough."""
    budget = Budget(len(rows))
    lowest = min(range(len(rows)), key=lambda vertex: rows[vertex].bit_count())
    best = rows[lowest].bit_count()
    pairs = [(lowest, other) for other in range(len(rows)) if other != lowest]
    for source, target in [*pairs, *combinations(members(rows[lowest]), 2)]:
        if not rows[source] >> target & 1:
            best = _disjoint_paths(rows, source, target, best, budget)
    return best


def _disjoint_paths(rows: Rows, source: int, target: int, enough: int, budget: Budget) -> int:
    """A maximum flow in which vertex v is an arc from node v to node n + v."""
    order = len(rows)
    shared = rows[source] & rows[target]
    paths = shared.bit_count()
    if paths >= enough:
        return enough
    arcs = [1 << order + vertex for vertex in range(order)] + [row & ~shared for row in rows]
    while paths < enough:
        reached = [1 << order + source]
        seen = reached[0]
        while not seen >> target & 1:
            budget.spend(reached[-1].bit_count())
            reached.append(neighbourhood(arcs, reached[-1]) & ~seen)
            if not reached[-1]:
                return paths
            seen |= reached[-1]
        node = target
        for layer in reversed(reached[:-1]):
            before = next(tail for tail in members(layer) if arcs[tail] >> node & 1)
            arcs[before] ^= 1 << node
            arcs[node] |= 1 << before
            node = before
        paths += 1
    return paths
