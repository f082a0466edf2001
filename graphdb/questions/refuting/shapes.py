"""Well-known graphs, and ways to make graphs from graphs. A graph here is a uint8 adjacency matrix."""

import numpy as np
from numpy.random import Generator


def empty(order: int) -> np.ndarray:
    return np.zeros((order, order), np.uint8)


def complement(graph: np.ndarray) -> np.ndarray:
    return 1 - graph - np.eye(len(graph), dtype=np.uint8)


def complete(order: int) -> np.ndarray:
    return complement(empty(order))


def with_edges(graph: np.ndarray, ends: np.ndarray | int, others: np.ndarray | int) -> np.ndarray:
    """It changes the graph. Loops are left out."""
    graph[ends, others] = graph[others, ends] = 1
    np.fill_diagonal(graph, 0)
    return graph


def path(order: int) -> np.ndarray:
    return with_edges(empty(order), np.arange(order - 1), np.arange(1, order))


def circulant(order: int, steps: np.ndarray) -> np.ndarray:
    vertices = np.arange(order)[:, None]
    return with_edges(empty(order), vertices, (vertices + steps) % order)


def cycle(order: int) -> np.ndarray:
    return circulant(order, np.array([1]))


def star(order: int) -> np.ndarray:
    return with_edges(empty(order), 0, np.arange(order))


PLAIN = (path, cycle, star, complete)


def beside(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    both = empty(len(first) + len(second))
    both[: len(first), : len(first)], both[len(first) :, len(first) :] = first, second
    return both


def joined(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return complement(beside(complement(first), complement(second)))


def induced(graph: np.ndarray, vertices: np.ndarray) -> np.ndarray:
    """A vertex that is named again becomes a twin of itself."""
    return graph.take(vertices, axis=0).take(vertices, axis=1)


def first_component(graph: np.ndarray) -> np.ndarray:
    reached = news = np.arange(len(graph)) == 0
    while news.any():
        news = graph[news].any(axis=0) & ~reached
        reached = reached | news
    return induced(graph, np.flatnonzero(reached))


def tensor(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return (first[:, None, :, None] * second[None, :, None, :]).reshape(len(first) * len(second), -1)


def cartesian(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return tensor(first, np.eye(len(second), dtype=np.uint8)) | tensor(np.eye(len(first), dtype=np.uint8), second)


def rooted(base: np.ndarray, branch: np.ndarray) -> np.ndarray:
    """A copy of the branch hangs by its vertex 0 from each vertex of the base."""
    result = tensor(np.eye(len(base), dtype=np.uint8), branch)
    result[:: len(branch), :: len(branch)] = base
    return result


def glued(first: np.ndarray, second: np.ndarray, shared: int) -> np.ndarray:
    """The last few vertices of one are the first few of the other."""
    result = beside(first, empty(len(second) - shared))
    result[-len(second) :, -len(second) :] |= second
    return result


def _incidence(graph: np.ndarray) -> np.ndarray:
    vertices = np.eye(len(graph), dtype=np.uint8)
    ends, others = np.nonzero(np.triu(graph))
    return vertices[ends] | vertices[others]


def line_graph(graph: np.ndarray) -> np.ndarray:
    incidence = _incidence(graph).astype(np.float32)
    return (incidence @ incidence.T == 1).astype(np.uint8)


def subdivided(graph: np.ndarray, keeps_edges: bool = False) -> np.ndarray:
    """A new vertex for each edge, joined to its ends."""
    incidence = _incidence(graph)
    result = beside(graph * np.uint8(keeps_edges), empty(len(incidence)))
    result[len(graph) :, : len(graph)], result[: len(graph), len(graph) :] = incidence, incidence.T
    return result


def blown_up(graph: np.ndarray, sizes: np.ndarray, are_cliques: np.ndarray) -> np.ndarray:
    """Each vertex becomes a clique or an independent set."""
    result = induced(graph | np.diag(are_cliques.astype(np.uint8)), np.arange(len(graph)).repeat(sizes))
    np.fill_diagonal(result, 0)
    return result


def random_tree(order: int, random: Generator) -> np.ndarray:
    """From nearly a star to nearly a path."""
    vertices = np.arange(1, order)
    parents = vertices * random.random(order - 1) ** np.exp(random.uniform(-2.5, 2.5)) * (1 - 1e-9)
    return with_edges(empty(order), vertices, parents.astype(int))


def random_graph(order: int, random: Generator) -> np.ndarray:
    is_edge = np.triu(random.random((order, order)) < order ** random.uniform(-1.5, 0), 1)
    return random_tree(order, random) | is_edge | is_edge.T


def random_circulant(order: int, random: Generator) -> np.ndarray:
    count = int((order / 2 + 1) ** random.random())
    steps = np.arange(count) if random.random() < 0.4 else random.integers(order, size=count)
    return circulant(order, np.append(steps + 1, 1))


def random_multipartite(order: int, random: Generator) -> np.ndarray:
    count = 1 + int(order ** random.random() ** 2)
    parts = np.arange(order) % count
    if random.random() < 0.5:
        parts[count:] = (count * random.random(len(parts[count:])) ** 3).astype(int)
    return (parts[:, None] != parts).astype(np.uint8)


def random_sphere(order: int, random: Generator) -> np.ndarray:
    """A triangulation: rings of one length, each joined to the next as in an antiprism, between two poles."""
    lengths = [length for length in range(3, order - 1) if (order - 2) % length == 0]
    if not lengths:
        return complete(order)
    length, graph = int(random.choice(lengths)), empty(order)
    ring = np.arange(order - 2)
    beyond = ring - ring % length + (ring + 1) % length
    for ends, others in ((ring, beyond), (ring[length:], ring[:-length]), (ring[length:], beyond[:-length])):
        with_edges(graph, ends, others)
    return with_edges(with_edges(graph, order - 2, ring[:length]), order - 1, ring[-length:])


def random_shape(order: int, random: Generator) -> np.ndarray:
    """A connected graph of one of the kinds above."""
    drawn = (random_tree, random_graph, random_circulant, random_multipartite, random_sphere)
    at = int(random.integers(len(PLAIN) + 2 * len(drawn)))
    return PLAIN[at](order) if at < len(PLAIN) else drawn[at % len(drawn)](order, random)
