"""Where the vertices go. Several drawings are tried, from fixed seeds, and the clearest is kept.

NetworkX's layouts alone will not do: they let vertices lie on edges, and its planar one is cramped.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from graphdb.drawing.geometry import clearance, crossings, distance_to_segment, normalised, segments_cross
from graphdb.drawing.symmetric import symmetric_drawings
from graphdb.maths.graph import Graph, layers, members, rows_of

_LARGEST_RADIUS, _SMALLEST_RADIUS = 0.052, 0.004
# With more edges than this, counting crossings is slow and no drawing is much clearer than a circle.
_MOST_EDGES = 1200
_MOST_TURNED = 250
# Moves of one vertex, on a sunflower spiral.
_MOVES = np.sqrt(np.arange(24) / 23) * np.exp(2.399963j * np.arange(24))


class Layout(NamedTuple):
    points: tuple[complex, ...]
    radius: float


@lru_cache(maxsize=4096)
def layout(graph6: str) -> Layout:
    """Points within a unit square around 0, and a vertex radius that leaves them clear."""
    graph = Graph(graph6)
    edges = np.array(graph.edges, int).reshape(-1, 2)
    points = _circle(np.arange(graph.vertices))
    if graph.vertices > 2 and 0 < len(edges) <= _MOST_EDGES:
        points = _clearest(graph, edges)
    points = normalised(points * 1j if graph.vertices == 2 else points)
    radius = min(_LARGEST_RADIUS, max(_SMALLEST_RADIUS, 0.8 * clearance(points, edges)))
    return Layout(tuple(np.round(points, 4).tolist()), round(radius, 4))


def _clearest(graph: Graph, edges: np.ndarray) -> np.ndarray:
    order = graph.vertices
    enough = min(0.058, 0.6 / order)

    def is_clear(points: np.ndarray, share: float = 1) -> bool:
        return clearance(normalised(points), edges) >= share * enough

    def tangle(points: np.ndarray) -> tuple[bool, int]:
        return not is_clear(points), crossings(points, edges)

    is_dense = len(edges) > 3 * order - 6
    # A dense graph nearly always ends on a circle, which takes only its order from a stress layout.
    natural = min(_stress_layouts(graph, *((3, 40) if is_dense else (8, 150))), key=tangle)
    if tangle(natural) == (False, 0):
        return natural
    # Regularity is worth some crossings, so each option has a weight for its own.
    circle = _circle(np.argsort(np.angle(natural)))
    symmetric = []
    for points, turns in symmetric_drawings(rows_of(graph), edges, enough) if len(edges) <= _MOST_TURNED else ():
        if tangle(points) == (False, 0):
            return points
        symmetric.append((points, turns**-1.5))

    def least_tangled(*options: tuple[np.ndarray, float]) -> np.ndarray | None:
        clear = [(points, weight) for points, weight in (*symmetric, *options) if is_clear(points, 0.9)]
        return min(clear, key=lambda option: option[1] * (1 + crossings(option[0], edges)))[0] if clear else None

    if is_dense and is_clear(circle):  # too dense for any arrangement to untangle
        return circle if (best := least_tangled((circle, 0.55))) is None else best
    relaxed = _relax(natural, edges, enough)
    if tangle(relaxed) == (False, 0):
        return relaxed
    planar = []
    for start in () if is_dense else _planar_starts(graph):
        if not crossings(start, edges) and clearance(start, edges) > 1e-9:
            planar.append(start if is_clear(start) else _relax(start, edges, enough, may_cross=False))
            if is_clear(planar[-1]):
                break
    best_planar = max(planar, key=lambda points: clearance(normalised(points), edges), default=None)
    if best_planar is not None and is_clear(best_planar, 0.7):
        return best_planar
    options = [(circle, 0.55), (natural, 0.75), (relaxed, 1.0)]
    if (best := least_tangled(*options)) is not None:
        return best
    return max([*(points for points, _ in options), *planar], key=lambda points: clearance(normalised(points), edges))


def _circle(sequence: np.ndarray) -> np.ndarray:
    points = np.zeros(len(sequence), complex)
    points[sequence] = -0.5j * np.exp(2j * np.pi * np.arange(len(sequence)) / len(sequence))
    return points


def _stress_layouts(graph: Graph, starts: int, steps: int) -> list[np.ndarray]:
    """Drawings whose distances follow the graph's, by stress majorisation; the most faithful first."""
    order = graph.vertices
    distance = np.full((order, order), -1.0)
    for vertex in range(order):
        for depth, layer in enumerate(layers(rows_of(graph), vertex)):
            distance[vertex, list(members(layer))] = depth
    distance[distance < 0] = distance.max() * 0.75 + 1
    weight = (1 - np.eye(order)) / np.maximum(distance, 1) ** 2
    solve = np.linalg.inv(np.diag(weight.sum(axis=1)) - weight + 1 / order)

    random = np.random.RandomState(0)  # its stream is frozen across NumPy versions
    points = random.normal(size=(starts if order <= 70 else 1, order, 2)) @ [1, 1j]
    far = distance[0].argmax()
    opposite = distance[far].argmax()
    aside = np.minimum(distance[far], distance[opposite]).argmax()
    points[0] = points[0] / 20 + distance[far] - distance[opposite] + 1j * distance[aside]
    pull, solve = weight * distance, solve.astype(complex)
    for _ in range(steps):
        offsets = points[:, :, None] - points[:, None, :]
        points = np.einsum("sij,sij->si", offsets, pull / (abs(offsets) + 1e-12)) @ solve
    stress = (weight * (abs(points[:, :, None] - points[:, None, :]) - distance) ** 2).sum(axis=(1, 2))
    # Turn the long axis level; or, if the drawing is round, put an outermost vertex on top.
    axis, outermost = (points**2).sum(axis=1), points[np.arange(len(points)), abs(points).round(2).argmax(axis=1)]
    is_round = abs(axis) < 0.01 * (abs(points) ** 2).sum(axis=1)
    points *= np.exp(-1j * np.where(is_round, np.angle(1j * outermost), np.angle(axis) / 2))[:, None]
    return [normalised(points[at]) for at in np.argsort(stress.round(3), kind="stable")]


def _planar_starts(graph: Graph) -> Iterator[np.ndarray]:
    """Tutte's drawing of the graph and of a triangulation of it, then NetworkX's grid drawing."""
    import networkx as nx
    from networkx.algorithms.planar_drawing import triangulate_embedding

    is_planar, embedding = nx.check_planarity(graph.to_networkx())
    if not is_planar:
        return
    triangulated, outer = triangulate_embedding(embedding, fully_triangulate=False)
    for version in (embedding, triangulated):
        adjacency = nx.to_numpy_array(version, range(graph.vertices))
        system = np.diag(adjacency.sum(axis=1) + 1e-12) - adjacency
        system[outer] = np.eye(graph.vertices)[outer]
        pinned = np.zeros(graph.vertices, complex)
        pinned[outer] = _circle(np.arange(len(outer)))
        points = np.linalg.solve(system, pinned)
        if graph.vertices > 12:  # its middle is crowded, so try it magnified first
            yield normalised(points / (abs(points) + 1e-9) ** 0.5)
        yield normalised(points)
    grid = nx.planar_layout(embedding)
    yield normalised(np.array([complex(*grid[vertex]) for vertex in range(graph.vertices)]))


def _relax(points: np.ndarray, edges: np.ndarray, room: float, may_cross: bool = True) -> np.ndarray:
    """Move one vertex at a time to the nearby spot with even edges, free space and few crossings."""
    points, order = points.copy(), len(points)
    length = 1.1 / np.sqrt(order)
    around = []
    for vertex in range(order):
        is_touching, others = (edges == vertex).any(axis=1), np.delete(np.arange(order), vertex)
        neighbours = edges[is_touching].sum(axis=1) - vertex
        around.append((neighbours, others, edges[~is_touching].T, others == neighbours[:, None]))
    # A small graph settles sooner, and its page is waiting.
    sweeps = min(12 if order <= 10 else 20, 600_000 // (len(edges) * (len(edges) + order) + 100 * order))
    for sweep, step in enumerate(np.geomspace(0.9 * length, 0.04 * length, sweeps)):
        moves = (step * _MOVES * np.exp(1j * sweep))[:, None]
        for vertex, (neighbours, others, foreign, is_own_end) in enumerate(around):
            spots, (starts, ends), near = points[vertex] + moves, points[foreign], points[neighbours][:, None]
            on_own_edges = distance_to_segment(points[others], spots[:, :, None], near) + is_own_end
            cost = (
                (abs(spots - points[neighbours]) ** 2).sum(axis=1) / length**2 / 2
                + ((0.7 * length / (abs(spots - points[others]) + 1e-12)) ** 2).sum(axis=1)
                + _repulsion(room, distance_to_segment(spots, starts, ends)).sum(axis=1)
                + _repulsion(room, on_own_edges).sum(axis=(1, 2))
                + (np.maximum(abs(spots[:, 0]) - 0.55, 0) * 100) ** 2
            )
            crossed = segments_cross(spots[:, :, None], near, starts, ends).sum(axis=(1, 2))
            cost = cost + 1.5 * crossed if may_cross else np.where(crossed > 0, np.inf, cost)
            points[vertex] = spots[cost.argmin(), 0]
    return normalised(points)


def _repulsion(room: float, distances: np.ndarray) -> np.ndarray:
    return np.square(np.square(1.5 * room / (distances + 1e-12)))
