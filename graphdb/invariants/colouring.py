"""Colourings, cliques and independent sets."""

from graphdb.invariants import steps
from graphdb.invariants.declaration import Invariant, Known, declare
from graphdb.invariants.one import One
from graphdb.maths import edge_colouring, searches

BIPARTITE = Known(
    "bipartite",
    "is_bipartite",
    "OEIS A005142",
    (1, 1, 1, 3, 5, 17, 44, 182, 730, 4032, 25598, 212780, 2241730, 31193324, 575252112),
)


def _independence_number(one: One) -> int:
    # Kőnig's theorem settles bipartite graphs without a search.
    return one.order - one["matching_number"] if one["is_bipartite"] else searches.independence_number(one.rows)


declare(
    __name__,
    Invariant(
        "is_bipartite",
        "integer",
        "1 if there is no odd cycle.",
        one=lambda one: one.of(steps.sides) is not None,
        many=steps.kernel("distance", "distance_columns"),
        stored=("graphs", 6),
        known=(BIPARTITE,),
        cost=0.3,
    ),
    Invariant(
        "clique_number",
        "integer",
        "Size of a largest clique.",
        one=lambda one: searches.clique_number(one.rows),
        many=steps.kernel("independence", "clique_number"),
        stored=("graphs", 26),
        cost=0.1,
    ),
    Invariant(
        "independence_number",
        "integer",
        "Size of a largest independent set.",
        one=_independence_number,
        many=steps.kernel("independence", "independence_number"),
        stored=("graphs", 27),
        cost=0.1,
    ),
    Invariant(
        "chromatic_number",
        "integer",
        "Fewest colours in a proper vertex colouring.",
        one=lambda one: searches.chromatic_number(one.rows),
        many=steps.kernel("colouring", "chromatic_number"),
        stored=("graphs", 28),
        known=(
            Known(
                "chromatic number 3",
                "chromatic_number = 3",
                "OEIS A126737",
                (0, 0, 1, 2, 12, 64, 475, 5036, 80947, 2010328),
            ),
        ),
        cost=0.3,
    ),
    Invariant(
        "chromatic_index",
        "integer",
        "Fewest colours in a proper edge colouring.",
        one=lambda one: edge_colouring.chromatic_index(one.rows),
        many=steps.kernel("colouring", "chromatic_index"),
        stored=("invariants", 22),
        known=(
            Known(
                "chromatic index above the largest degree",
                "chromatic_index > max_degree",
                "OEIS A099438",
                (None, None, None, 0, 4, 3, 32, 67, 930),
            ),
        ),
        cost=0.3,
    ),
)
