"""Cycles and paths."""

from graphdb.invariants import steps
from graphdb.invariants.declaration import Invariant, Known, declare
from graphdb.invariants.one import One
from graphdb.maths import induced_paths, paths, structure

TREES = Known(
    "trees",
    "girth IS NULL",
    "OEIS A000055",
    (1, 1, 1, 2, 3, 6, 11, 23, 47, 106, 235, 551, 1301, 3159, 7741, 19320, 48629, 123867, 317955, 823065),
)
GIRTH_5 = Known(
    "girth 5 or more", "girth IS NULL OR girth >= 5", "OEIS A126757", (None, None, None, 2, 4, 8, 18, 47, 137, 464)
)


def _circumference(one: One) -> int | None:
    return one.order if one.order > 1 and one["is_hamiltonian"] else paths.circumference(one.rows)


def _longest_path(one: One) -> int:
    # A long path may be easy to find where a Hamiltonian cycle is hard to rule out.
    return one.order - 1 if one.get("is_hamiltonian") else paths.longest_path(one.rows)


declare(
    __name__,
    Invariant(
        "girth",
        "integer",
        "Length of a shortest cycle; NULL if there is none.",
        one=lambda one: structure.girth(one.rows, one.of(steps.distance_layers)),
        many=steps.kernel("distance", "distance_columns"),
        stored=("graphs", 24),
        known=(TREES, GIRTH_5),
        null_is_infinite=True,
        cost=0.3,
    ),
    Invariant(
        "triangles",
        "integer",
        "Number of triangles.",
        one=lambda one: sum((one.rows[i] & one.rows[j]).bit_count() for i, j in one.graph.edges) // 3,
        many=steps.kernel("distance", "distance_columns"),
        stored=("graphs", 25),
        known=(Known("triangle-free", "triangles = 0", "OEIS A024607", (1, 1, 1, 3, 6, 19, 59, 267, 1380, 9832)),),
        cost=0.3,
    ),
    Invariant(
        "is_hamiltonian",
        "integer",
        "1 if a cycle visits every vertex. K₁ counts, K₂ does not.",
        one=lambda one: paths.is_hamiltonian(one.rows),
        many=steps.kernel("cycles", "cycle_columns"),
        stored=("graphs", 31),
        known=(
            Known("Hamiltonian", "is_hamiltonian", "OEIS A003216", (1, 0, 1, 3, 8, 48, 383, 6196, 177083, 9305118)),
        ),
        cost=0.4,
    ),
    Invariant(
        "is_eulerian",
        "integer",
        "1 if connected with every degree even.",
        one=lambda one: one.of(steps.is_connected) and not any(degree % 2 for degree in one.of(steps.degrees)),
        many=steps.kernel("distance", "is_eulerian"),
        stored=("graphs", 32),
        known=(Known("Eulerian", "is_eulerian", "OEIS A003049", (1, 0, 1, 1, 4, 8, 37, 184, 1782, 31026)),),
        cost=0.4,
    ),
    Invariant(
        "circumference",
        "integer",
        "Length of a longest cycle; NULL if there is none.",
        one=_circumference,
        many=steps.kernel("cycles", "cycle_columns"),
        stored=("invariants", 23),
        cost=0.4,
    ),
    Invariant(
        "longest_induced_cycle",
        "integer",
        "Length of a longest cycle without a chord; NULL if there is none.",
        one=lambda one: induced_paths.longest_induced_cycle(one.rows),
        many=steps.kernel("cycles", "induced_columns"),
        stored=("invariants", 24),
        cost=0.3,
    ),
    Invariant(
        "longest_path",
        "integer",
        "Number of edges of a longest path.",
        one=_longest_path,
        many=steps.kernel("cycles", "longest_path"),
        stored=("invariants", 25),
        known=(
            Known(
                "has a Hamiltonian path",
                "longest_path = vertices - 1",
                "OEIS A057864",
                (None, None, None, 5, 18, 91, 734, 10030, 248427, 11482572),
            ),
        ),
        cost=0.4,
    ),
    Invariant(
        "longest_induced_path",
        "integer",
        "Number of edges of a longest path without a chord.",
        one=lambda one: induced_paths.longest_induced_path(one.rows),
        many=steps.kernel("cycles", "induced_columns"),
        stored=("invariants", 26),
        cost=0.3,
    ),
    Invariant(
        "is_hypohamiltonian",
        "integer",
        "1 if it has no Hamiltonian cycle, but the removal of any one vertex leaves one.",
        one=lambda one: not one["is_hamiltonian"] and paths.is_hypohamiltonian(one.rows),
        many=steps.kernel("cycles", "cycle_columns"),
        stored=("invariants", 35),
        cost=0.4,
    ),
)
