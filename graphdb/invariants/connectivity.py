"""How firmly a graph holds together, and whether it lies in the plane."""

from graphdb.invariants import steps
from graphdb.invariants.declaration import Invariant, Known, declare
from graphdb.invariants.one import One
from graphdb.maths import connectivity, parts, treewidth


def _is_planar(one: One) -> bool:
    if one.order < 5 or one["edges"] > 3 * one.order - 6:
        return one.order < 5
    import networkx as nx

    return bool(nx.is_planar(one.of(steps.networkx)))


declare(
    __name__,
    Invariant(
        "vertex_connectivity",
        "integer",
        "Fewest vertices whose removal disconnects; n − 1 for Kₙ.",
        one=lambda one: connectivity.vertex_connectivity(one.rows),
        many=steps.kernel("connectivity", "vertex_connectivity"),
        stored=("graphs", 29),
        known=(
            Known(
                "2-connected",
                "vertex_connectivity >= 2",
                "OEIS A002218",
                (0, None, 1, 3, 10, 56, 468, 7123, 194066, 9743542),
            ),
            Known(
                "3-connected",
                "vertex_connectivity >= 3",
                "OEIS A006290",
                (0, 0, 0, 1, 3, 17, 136, 2388, 80890, 5114079),
            ),
        ),
        cost=0.2,
    ),
    Invariant(
        "is_planar",
        "integer",
        "1 if it can be drawn without crossings.",
        one=_is_planar,
        many=steps.kernel("planarity", "is_planar"),
        stored=("graphs", 30),
        known=(Known("planar", "is_planar", "OEIS A003094", (1, 1, 2, 6, 20, 99, 646, 5974, 71885, 1052805)),),
        cost=0.4,
    ),
    Invariant(
        "edge_connectivity",
        "integer",
        "Fewest edges whose removal disconnects; 0 for K₁.",
        one=lambda one: connectivity.edge_connectivity(one.rows),
        many=steps.kernel("connectivity", "edge_connectivity"),
        stored=("invariants", 14),
        known=(
            Known(
                "edge connectivity 2",
                "edge_connectivity = 2",
                "OEIS A263296",
                (None, None, None, 2, 8, 41, 352, 4820, 113256, 4602039),
            ),
        ),
        cost=0.6,
    ),
    Invariant(
        "cut_vertices",
        "integer",
        "Number of vertices whose removal leaves more components.",
        one=lambda one: connectivity.cut_vertices(one.rows),
        many=steps.kernel("connectivity", "cut_vertices"),
        stored=("invariants", 15),
        known=(
            Known(
                "one cut vertex",
                "cut_vertices = 1",
                "OEIS A241767",
                (None, None, None, 2, 7, 33, 244, 2792, 52448, 1690206),
            ),
        ),
        cost=0.2,
    ),
    Invariant(
        "treewidth",
        "integer",
        "Least width of a tree decomposition; 1 for a tree with an edge.",
        one=lambda one: treewidth.treewidth(one.rows),
        many=steps.kernel("treewidth", "treewidth"),
        stored=("invariants", 18),
        cost=0.7,
    ),
    Invariant(
        "components",
        "integer",
        "Number of connected components.",
        one=lambda one: parts.component_count(one.rows),
        many=steps.kernel("distance", "distance_columns"),
        cost=0.3,
    ),
)
