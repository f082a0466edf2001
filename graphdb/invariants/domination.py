"""Least sets of vertices that reach every vertex, every edge or every cycle."""

from graphdb.invariants import steps
from graphdb.invariants.declaration import Invariant, declare
from graphdb.maths import domination, feedback

declare(
    __name__,
    Invariant(
        "domination_number",
        "integer",
        "Size of a least set of vertices to which every other vertex is adjacent.",
        one=lambda one: domination.domination_number(one.rows),
        many=steps.kernel("independence", "domination_number"),
        stored=("invariants", 19),
        cost=0.2,
    ),
    Invariant(
        "independent_domination_number",
        "integer",
        "Size of a least maximal independent set.",
        one=lambda one: domination.independent_domination_number(one.rows),
        many=steps.kernel("independence", "independent_domination_number"),
        stored=("invariants", 20),
        cost=0.2,
    ),
    Invariant(
        "feedback_vertex_number",
        "integer",
        "Fewest vertices whose removal leaves a forest.",
        one=lambda one: feedback.feedback_vertex_number(one.rows),
        many=steps.kernel("cycles", "induced_columns"),
        stored=("invariants", 21),
        cost=0.3,
    ),
    Invariant(
        "vertex_cover_number",
        "integer",
        "Size of a least set of vertices that meets every edge.",
        one=lambda one: one.order - one["independence_number"],
        many=lambda batch: batch.order - batch["independence_number"],
        derived=True,
        cost=0,
    ),
)
