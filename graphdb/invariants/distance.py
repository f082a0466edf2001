"""Distances between vertices."""

from graphdb.invariants import steps
from graphdb.invariants.declaration import Invariant, declare
from graphdb.invariants.one import One


def _eccentricities(one: One) -> list[int]:
    return [len(found) - 1 for found in one.of(steps.distance_layers)] if one.of(steps.is_connected) else []


def _wiener_index(one: One) -> int | None:
    if not one.of(steps.is_connected):
        return None
    return sum(at * layer.bit_count() for found in one.of(steps.distance_layers) for at, layer in enumerate(found)) // 2


declare(
    __name__,
    Invariant(
        "diameter",
        "integer",
        "Largest distance between two vertices; NULL if disconnected.",
        one=lambda one: max(one.of(_eccentricities), default=None),
        many=steps.kernel("distance", "distance_columns"),
        stored=("graphs", 22),
        null_is_infinite=True,
        cost=0.3,
    ),
    Invariant(
        "radius",
        "integer",
        "Least eccentricity; NULL if disconnected.",
        one=lambda one: min(one.of(_eccentricities), default=None),
        many=steps.kernel("distance", "distance_columns"),
        stored=("graphs", 23),
        null_is_infinite=True,
        cost=0.3,
    ),
    Invariant(
        "wiener_index",
        "integer",
        "Sum of the distances of all pairs of vertices; NULL if disconnected.",
        one=_wiener_index,
        many=steps.kernel("distance", "distance_columns"),
        stored=("invariants", 16),
        cost=0.3,
    ),
)
