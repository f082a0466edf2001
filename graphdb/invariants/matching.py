"""Matchings."""

from graphdb.invariants import steps
from graphdb.invariants.declaration import Invariant, declare
from graphdb.invariants.one import One
from graphdb.maths import searches, structure
from graphdb.maths.budget import OverBudget


def _perfect_matchings(one: One) -> int:
    if 2 * one["matching_number"] < one.order:
        return 0
    try:
        return searches.count_perfect_matchings(one.rows)
    except OverBudget:
        # A named class rests on the value 1, so that one is never left out.
        if structure.has_unique_perfect_matching(one.of(steps.networkx)):
            return 1
        raise


declare(
    __name__,
    Invariant(
        "matching_number",
        "integer",
        "Size of a largest matching.",
        one=lambda one: structure.matching_number(one.of(steps.networkx)),
        many=steps.kernel("matching", "matching_number"),
        stored=("graphs", 34),
        cost=0.3,
    ),
    Invariant(
        "perfect_matchings",
        "wide",
        "Number of perfect matchings (Kekulé structures).",
        one=_perfect_matchings,
        many=steps.kernel("matching", "perfect_matchings"),
        stored=("graphs", 35),
        cost=0.3,
    ),
)
