"""Zero forcing and total domination, each by a search through sets in the order of their cost."""

import heapq
from collections.abc import Callable, Iterable

from graphdb.maths.budget import Budget
from graphdb.maths.graph import Rows, component_layers, members


def _cheapest(start: int, goal: int, moves: Callable[[int], Iterable[tuple[int, int]]]) -> int:
    """Dijkstra's search. A move gives its cost and the next set."""
    costs, queue = {start: 0}, [(0, 0, start)]
    while True:
        cost, _, reached = heapq.heappop(queue)
        if reached == goal:
            return cost
        for extra, following in moves(reached) if cost == costs[reached] else ():
            if cost + extra < costs.get(following, cost + extra + 1):
                costs[following] = cost + extra
                heapq.heappush(queue, (cost + extra, (following ^ goal).bit_count(), following))


def _closure(rows: Rows, filled: int, doubtful: int) -> int:
    """A filled vertex with one empty neighbour fills it."""
    while doubtful:
        vertex = doubtful.bit_length() - 1
        doubtful ^= 1 << vertex
        if (empty := rows[vertex] & ~filled).bit_count() == 1:
            filled |= empty
            doubtful |= (empty | rows[empty.bit_length() - 1]) & filled
    return filled


def zero_forcing_number(rows: Rows) -> int:
    """The wavefront method: to let a vertex force, fill it and all but one of its empty neighbours."""
    budget = Budget(len(rows), exhaustive=True)

    def of_component(component: int) -> int:
        def moves(filled: int) -> Iterable[tuple[int, int]]:
            for vertex in members(component):
                if new := (rows[vertex] | 1 << vertex) & ~filled:
                    budget.spend(1 + filled.bit_count() // 2)
                    yield new.bit_count() - bool(new & rows[vertex]), _closure(rows, filled | new, filled | new)

        return _cheapest(0, component, moves)

    return sum(of_component(sum(layers)) for layers in component_layers(rows))


def total_domination_number(rows: Rows) -> int | None:
    """None if a vertex is isolated. It always serves a vertex of the farthest layer, so few sets arise."""
    budget = Budget(len(rows), exhaustive=True)

    def of_component(layers: list[int]) -> int:
        def moves(left: int) -> Iterable[tuple[int, int]]:
            farthest = next(layer & left for layer in reversed(layers) if layer & left)
            covers = {rows[vertex] & left for vertex in members(rows[farthest.bit_length() - 1])}
            budget.spend(3 * len(covers) + len(covers) ** 2 // 8)
            return ((1, left ^ cover) for cover in covers if not any(cover != more == cover | more for more in covers))

        return _cheapest(sum(layers), 0, moves)

    return sum(map(of_component, component_layers(rows))) if all(rows) else None
