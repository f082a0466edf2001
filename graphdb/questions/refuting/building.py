"""Graphs built from small ones at random: glued, copied, multiplied and blown up, as one would try by hand."""

from collections.abc import Callable

import numpy as np

from graphdb import kernels
from graphdb.questions.refuting import shapes
from graphdb.questions.refuting.explorer import Explorer

_GRAPHS, _MICROSECONDS_EACH = 500, 60
_GAPS, _DRAWN = 10, 10


def build(explorer: Explorer) -> None:
    _fill_gaps(explorer)
    largest = min(explorer.orders[-1], 12 + 2 * explorer.some_order(0.7))
    builder = _Builder(explorer, largest)
    count = min(_GRAPHS, 20 + 1_000_000 // largest**2)
    explorer.spend(count * _MICROSECONDS_EACH)
    graphs = [builder.graph() for _ in range(count)]
    explorer.score_all(graph for graph in graphs if len(graph) > 1 and kernels.moves.are_connected(graph[None])[0])


def _fill_gaps(explorer: Explorer) -> None:
    """Try the best-known graphs on the least orders that have no graph yet."""
    for order in [order for order in explorer.orders if order not in explorer.archive and order > 1][:_GAPS]:
        if explorer.is_due:
            return
        drawn = [shapes.random_shape(order, explorer.random) for _ in range(_DRAWN)]
        explorer.spend(_DRAWN * _MICROSECONDS_EACH)
        explorer.score_all([*(shape(order) for shape in shapes.PLAIN), *drawn])


class _Builder:
    def __init__(self, explorer: Explorer, largest: int) -> None:
        self._explorer, self._random, self._largest = explorer, explorer.random, largest
        self._steps: list[Callable[[np.ndarray], np.ndarray]] = [
            shapes.complement,
            self._of_edges,
            self._blown_up,
            self._multiplied,
            self._copied,
            self._glued,
            self._linked,
            self._joined,
        ]

    def graph(self) -> np.ndarray:
        """It may be disconnected."""
        steps = self._random.choice((0, 1, 1, 1, 1, 2, 2, 3))
        if not steps:
            return shapes.random_shape(self._up_to(self._largest, least=self._explorer.orders[0]), self._random)
        graph = self._piece(max(self._largest // 2, 8))
        for at in self._random.integers(len(self._steps), size=steps):
            if 1 < len(made := self._steps[at](graph)) <= self._largest:
                graph = made
        return graph

    def _up_to(self, most: int, least: int = 2) -> int:
        """Small numbers are likelier."""
        return int(least * (max(most + 1, least) / least) ** self._random.random())

    def _piece(self, most: int) -> np.ndarray:
        order = self._up_to(most, least=3) - (self._random.random() < 0.1)
        elder = self._explorer.elder(order) if self._random.random() < 0.3 else None
        return self._shuffled(shapes.random_shape(order, self._random) if elder is None else elder)

    def _shuffled(self, graph: np.ndarray) -> np.ndarray:
        """The steps work on the first and last vertices, where a shape has its ends and its centre."""
        if self._random.random() < 0.5:
            return graph if self._random.random() < 0.5 else graph[::-1, ::-1]
        return shapes.induced(graph, self._random.permutation(len(graph)))

    def _partner(self, graph: np.ndarray) -> np.ndarray:
        return graph[::-1, ::-1] if self._random.random() < 0.4 else self._piece(self._largest - len(graph))

    def _of_edges(self, graph: np.ndarray) -> np.ndarray:
        if graph.sum() > 2 * self._largest:
            return graph
        kind = self._random.integers(4)
        return shapes.line_graph(graph) if kind < 2 else shapes.subdivided(graph, keeps_edges=kind == 2)

    def _blown_up(self, graph: np.ndarray) -> np.ndarray:
        weights = self._random.random(len(graph)) ** self._random.choice((0, 1, 4, 30))
        sizes = 1 + (weights / weights.sum() * self._random.uniform(0, max(self._largest - len(graph), 0))).astype(int)
        return shapes.blown_up(graph, sizes, self._random.random(len(graph)) < self._random.choice((0, 0.5, 1)))

    def _multiplied(self, graph: np.ndarray) -> np.ndarray:
        other = graph if self._random.random() < 0.3 else self._piece(self._largest // len(graph))
        if len(graph) * len(other) > self._largest:
            return graph
        products = (shapes.cartesian, shapes.tensor, shapes.rooted, lambda branch, base: shapes.rooted(base, branch))
        return products[self._random.integers(len(products))](graph, other)

    def _copied(self, graph: np.ndarray) -> np.ndarray:
        """Copies that share a vertex or two, or that hang from a new one."""
        shared, result = int(self._random.choice((1, 1, 2))), graph
        if self._random.random() < 0.4:
            result = graph = shapes.glued(shapes.path(2), graph, 1)
        for _ in range(self._up_to(self._largest // len(graph) + 1) - 1):
            result = shapes.glued(graph[::-1, ::-1], result, shared)
            result = shapes.induced(result, np.roll(np.arange(len(result)), shared - len(graph)))
        return result

    def _glued(self, graph: np.ndarray) -> np.ndarray:
        other = self._partner(graph)
        return shapes.glued(graph, other, min(self._up_to(3, least=1), len(graph), len(other)))

    def _linked(self, graph: np.ndarray) -> np.ndarray:
        link = shapes.path(self._up_to(max(self._largest // 3, 2)))
        return shapes.glued(shapes.glued(graph, link, 1), self._partner(graph), 1)

    def _joined(self, graph: np.ndarray) -> np.ndarray:
        order = self._up_to(max(self._largest - len(graph), 1), least=1) if self._random.random() < 0.5 else 1
        return shapes.joined(shapes.complete(order) if self._random.random() < 0.5 else shapes.empty(order), graph)
