"""Changing a good graph's order: by leaves, twins, paths and cliques, or by taking vertices away."""

import itertools

import numpy as np
from numpy.random import Generator

from graphdb import kernels
from graphdb.questions.refuting import shapes
from graphdb.questions.refuting.explorer import Explorer
from graphdb.questions.refuting.goal import OUTSIDE

# In the model's microseconds.
_STEP = 1500
_MOST_CHILDREN, _MOST_REMOVALS, _PATIENCE = 200, 200, 8
SPROUTS = 7
_LEAVES, _TWINS, _CLOSE_TWINS, _CLIQUE, _TAIL, _SUBDIVISION, _EARS = range(SPROUTS)


def grow(explorer: Explorer) -> None:
    """Climb from a known graph, by whatever change of order helps. What has helped is tried again, and doubled."""
    random = explorer.random
    graph = explorer.elder(explorer.some_order(0.8))
    if graph is None:
        return
    score, idle, change = explorer.scores(graph[None])[1, 0], 0, 1
    # Some climbs only go up, whatever it costs, since the best small graph is often a local optimum.
    forced = int(random.choice((0, 0, 3, 10, 30)))
    while idle < _PATIENCE and not explorer.is_due:
        change = min(max(change, 3 - len(graph)), explorer.orders[-1] - len(graph))
        count = min(explorer.affordable(len(graph) + change, _STEP * max(1, len(graph) / 10)), _MOST_CHILDREN)
        children = changed(graph, change, count, random)
        scores = explorer.scores(children)[1]
        forced, idle = forced - 1, idle + 1
        if len(scores) and (scores.min() < score - 1e-12 or (forced >= 0 and scores.min() < OUTSIDE)):
            best = random.choice(np.flatnonzero(scores <= scores.min() + 1e-12))
            if scores[best] < score - 1e-12:
                change *= int(random.integers(1, 3))
            graph, score, idle = children[best], scores[best], 0
        else:
            leap = int(len(graph) ** random.random())
            change = int(
                random.choice((1, 1, 2, leap, leap) if forced > 0 else (0, 0, 1, 1, -1, -1, 2, leap, -leap // 2))
            )


def sweep(explorer: Explorer) -> None:
    """Go up or down the orders, making graphs for each from the best of the one before, beside the plain ones."""
    random, first = explorer.random, explorer.some_order(1)
    step = int(random.choice((-1, 1, 1)))
    for order in itertools.count(first, step):
        if order not in explorer.orders or explorer.is_due:
            return
        graphs = [*(shape(order) for shape in shapes.PLAIN), shapes.random_shape(order, random)]
        for record in explorer.archive.best([order - step]):
            graphs = [*changed(record.graph, step, explorer.affordable(order, _STEP), random), *graphs]
        explorer.spend(_STEP)
        explorer.scores(np.array(graphs))


def changed(graph: np.ndarray, change: int, count: int, random: Generator) -> np.ndarray:
    """At most `count` connected graphs like this one, with `change` more vertices."""
    if not count or len(graph) < 2:
        return graph[None][:0]
    if change > 0:
        return _larger(graph, change, count, random)
    if change < 0:
        return _smaller(graph, -change, count, random)
    kinds, seed = np.arange(kernels.moves.KINDS), int(random.integers(1 << 62))
    return kernels.moves.neighbours(np.ascontiguousarray(graph)[None], np.arange(len(graph))[None], count, kinds, seed)[
        0
    ]


def _unlike(graph: np.ndarray, count: int, random: Generator) -> tuple[np.ndarray, np.ndarray]:
    """Random vertices, with a crowd of similar ones counting as one; and a label for each vertex that tells them."""
    marks = np.ones(len(graph))
    for _ in range(3):
        marks = np.sqrt(graph @ marks + np.pi * marks).round(9)
    _, labels, crowds = np.unique(marks, return_inverse=True, return_counts=True)
    return random.choice(len(graph), count, p=1 / crowds[labels] / len(crowds)), labels


def _larger(graph: np.ndarray, more: int, count: int, random: Generator) -> np.ndarray:
    order = len(graph)
    vertices, labels = _unlike(graph, count, random)
    others = (graph[vertices] * random.random((count, order))).argmax(axis=1)
    kinds = random.integers(SPROUTS, size=count)
    _, distinct = np.unique(
        (labels[vertices] * order + labels[others] * (kinds >= _SUBDIVISION)) * SPROUTS + kinds, True
    )
    return sprouted(graph[None], vertices[distinct], others[distinct], kinds[distinct], more)


def sprouted(graphs: np.ndarray, vertices: np.ndarray, others: np.ndarray, kinds: np.ndarray, more: int) -> np.ndarray:
    """Each graph with `more` new vertices of one kind, at its vertex or on the edge from that to the other."""
    order = graphs.shape[1]
    children = np.zeros((len(kinds), order + more, order + more), np.uint8)
    children[:, :order, :order] = graphs
    old, new = children[:, order:, :order], children[:, order:, order:]

    def of(*wanted: int) -> np.ndarray:
        return np.flatnonzero((kinds[:, None] == wanted).any(axis=1))

    at = of(_TWINS, _CLOSE_TWINS)
    old[at] = children[at, vertices[at], :order][:, None]
    at = of(_LEAVES, _CLOSE_TWINS, _CLIQUE, _EARS)
    old[at, :, vertices[at]] = 1
    at = of(_EARS)
    old[at, :, others[at]] = 1
    new[of(_CLOSE_TWINS, _CLIQUE)] = shapes.complete(more)
    at = of(_TAIL, _SUBDIVISION)
    new[at], old[at, 0, vertices[at]] = shapes.path(more), 1
    at = of(_SUBDIVISION)
    old[at, -1, others[at]] = 1
    children[at, vertices[at], others[at]] = children[at, others[at], vertices[at]] = 0
    children[:, :order, order:] = old.transpose(0, 2, 1)
    return children


def _smaller(graph: np.ndarray, fewer: int, count: int, random: Generator) -> np.ndarray:
    """Vertices go that are alike. A neighbour may take over the edges of each."""
    order, children = len(graph), {}
    vertices, labels = _unlike(graph, min(count, 1 + _MOST_REMOVALS // (fewer + 2)), random)
    for vertex, contracts in zip(vertices, random.random(count) < 0.6):
        gone = np.argsort(abs(labels - labels[vertex]) + random.random(order) * (np.arange(order) != vertex))[:fewer]
        child, stays = graph.copy(), np.ones(order, bool)
        for each in gone:
            stays[each] = False
            if contracts:
                heir = (child[each] * stays * random.random(order)).argmax()
                shapes.with_edges(child, heir, np.flatnonzero(child[each]))
        child = shapes.induced(child, np.flatnonzero(stays))
        children[child.tobytes()] = child
    found = np.array(list(children.values()))
    return found[kernels.moves.are_connected(found)]
