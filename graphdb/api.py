"""The public functions that take a graph: a NetworkX graph, a `Graph`, or text in any readable format."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from graphdb.formats.reader import GraphLike, as_graph
from graphdb.invariants.analysis import analysis_of
from graphdb.maths import constructions
from graphdb.maths.analysis import Analysis
from graphdb.maths.graph import Name

if TYPE_CHECKING:
    from graphdb.maths.bridges import BestBridge


def analyse(graph: GraphLike, *, simplify: bool = False) -> Analysis:
    """The spectrum, exact pseudo-inverse, signatures and invariants of a graph. No catalog is needed.

    `simplify` takes the underlying simple graph of one with directions, weights, loops or repeated edges.

    >>> import networkx as nx
    >>> path = analyse(nx.path_graph(5))
    >>> path.signability, path.pinv_denominator, path.positive.obstruction
    ('none', 3, (0, 3, 2, 1))
    """
    return analysis_of(as_graph(graph, simplify))


def pendant_vertices(graph: GraphLike, k: int = 1) -> Analysis:
    """Hang k new leaves on every vertex. The result is always negatively signable.

    With m base vertices, the j-th leaf of vertex v is at position j·m + v.

    >>> pendant_vertices("K3", 2).signability, pendant_vertices("C4", 2).signability
    ('negative', 'both')
    """
    return analysis_of(*constructions.with_pendant_vertices(as_graph(graph), k))


def pendant_paths(graph: GraphLike, length: int = 1) -> Analysis:
    """Hang a path of `length` new vertices on every vertex.

    With m base vertices, the vertex at distance j from v is at position j·m + v.

    >>> pendant_paths("K3", 3).determinant, pendant_paths("fulvene", 2).signability
    (1, 'negative')
    """
    return analysis_of(*constructions.with_pendant_paths(as_graph(graph), length))


def bridge(first: GraphLike, second: GraphLike, edges: Iterable[tuple[Name, Name]]) -> Analysis:
    """Join two graphs by edges, each from a vertex of the first to a vertex of the second, by name.

    >>> bridge("P2", "P3", [(1, 0)]).graph.edges
    [(0, 1), (1, 2), (2, 3), (3, 4)]
    """
    g, h, pairs = as_graph(first), as_graph(second), list(edges)
    starts = constructions.positions(g, (start for start, _ in pairs), "first")
    ends = constructions.positions(h, (end for _, end in pairs), "second")
    return analysis_of(constructions.bridged(g, h, list(zip(starts, ends))))


def best_bridge(
    first: GraphLike,
    second: GraphLike,
    max_bridges: int = 1,
    *,
    first_vertices: Iterable[Name] | None = None,
    second_vertices: Iterable[Name] | None = None,
    max_degree: int | None = None,
    max_candidates: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> BestBridge:
    """Try every set of 1 to `max_bridges` edges between two graphs, for the widest HOMO-LUMO gap.

    Bridges may be limited to some vertices, and the joined graph to a largest degree. A search of more
    than `max_candidates` sets (by default, a minute or two's worth) is refused before it starts.
    `progress` is called with the number of sets tried and their total.

    >>> best = best_bridge("P2", "P2", 2, max_degree=2)
    >>> best.bridges, best.analysis["homo_lumo_gap"]
    ([(0, 0), (1, 1)], 4.0)
    """
    from graphdb.maths.bridges import BestBridge, search

    allowed = first_vertices, second_vertices
    bridges, joined, *counts = search(
        as_graph(first), as_graph(second), max_bridges, allowed, max_degree, max_candidates, progress
    )
    return BestBridge(bridges, analysis_of(joined), *counts)
