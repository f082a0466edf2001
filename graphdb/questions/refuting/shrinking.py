"""From a counterexample to smaller ones."""

from collections.abc import Iterator

import numpy as np

from graphdb import kernels
from graphdb.questions.refuting import growing, ways
from graphdb.questions.refuting.explorer import Explorer, Found, OutOfTime, Record

# The model's microseconds for one step.
_STEP = 4000
# A fresh search among smaller graphs takes this share of a round for each order that it could gain.
_AFRESH = 0.015
_MOST_CHILDREN = 300


def smaller_ones(explorer: Explorer, found: Record) -> Iterator[Record]:
    """Counterexamples on ever fewer vertices, and then with ever fewer edges."""
    orders = explorer.orders
    for attempt in (_with_fewer_vertices, _with_fewer_edges):
        while True:
            explorer.orders = range(orders.start, found.order + (attempt is _with_fewer_edges))
            try:
                if explorer.orders:
                    attempt(explorer, found.graph)
                break
            except Found as smaller:
                [found] = smaller.args
                yield found
            except OutOfTime:
                return


def _with_fewer_vertices(explorer: Explorer, graph: np.ndarray) -> None:
    fewer = min(len(graph) - explorer.orders.start, len(graph) // 2)
    while fewer:
        count = min(explorer.affordable(len(graph) - fewer, _STEP * max(1, len(graph) / 10)), _MOST_CHILDREN)
        explorer.scores(growing.changed(graph, -fewer, count, explorer.random))
        fewer //= 2
    ways.take_turns(explorer, min(_AFRESH * (10 + len(explorer.orders)), 1.5))


def _with_fewer_edges(explorer: Explorer, graph: np.ndarray) -> None:
    edges = explorer.random.permutation(np.argwhere(np.triu(graph)))
    count = min(explorer.affordable(len(graph), _STEP), len(edges))
    for fewer in (len(edges) // 8, len(edges) // 32, 1):
        if fewer and count:
            children = graph[None].repeat(count, axis=0)
            ends, others = edges[(np.arange(count)[:, None] + np.arange(fewer)) % len(edges)].T
            children[np.arange(count), ends, others] = children[np.arange(count), others, ends] = 0
            explorer.scores(children[kernels.moves.are_connected(children)])
