"""Order, size and degrees."""

import math

import numpy as np

from graphdb.invariants import steps
from graphdb.invariants.declaration import Invariant, Known, declare
from graphdb.maths import degrees

CONNECTED = Known(
    "connected", "1", "OEIS A001349", (1, 1, 2, 6, 21, 112, 853, 11117, 261080, 11716571, 1006700565, 164059830476)
)
SUBCUBIC = Known(
    "degree at most 3", "max_degree <= 3", "OEIS A243393", (1, 1, 2, 6, 10, 29, 64, 194, 531, 1733, 5524, 19430)
)

declare(
    __name__,
    Invariant(
        "graph6",
        "text",
        "The graph in graph6. Stored matrices follow its vertex order, from 0.",
        one=lambda one: one.graph.graph6,
        stored=("graphs", 1),
    ),
    Invariant(
        "vertices",
        "integer",
        "Number of vertices, the order.",
        one=lambda one: one.order,
        many=lambda batch: np.full(len(batch), batch.order, np.int16),
        stored=("graphs", 2),
        known=(CONNECTED,),
        derived=True,
        cost=0,
    ),
    Invariant(
        "edges",
        "integer",
        "Number of edges.",
        one=lambda one: sum(one.of(steps.degrees)) // 2,
        many=steps.kernel("degrees", "degree_columns"),
        stored=("graphs", 3),
        cost=0.2,
    ),
    Invariant(
        "min_degree",
        "integer",
        "Least degree.",
        one=lambda one: min(one.of(steps.degrees)),
        many=steps.kernel("degrees", "degree_columns"),
        stored=("graphs", 19),
        known=(Known("regular", "min_degree = max_degree", "OEIS A005177", (1, 1, 1, 2, 2, 5, 4, 17, 22, 167)),),
        cost=0.2,
    ),
    Invariant(
        "max_degree",
        "integer",
        "Largest degree.",
        one=lambda one: max(one.of(steps.degrees)),
        many=steps.kernel("degrees", "degree_columns"),
        stored=("graphs", 20),
        known=(SUBCUBIC,),
        cost=0.2,
    ),
    Invariant(
        "leaves",
        "integer",
        "Number of vertices of degree 1.",
        one=lambda one: one.of(steps.degrees).count(1),
        many=steps.kernel("degrees", "degree_columns"),
        stored=("graphs", 21),
        cost=0.2,
    ),
    Invariant(
        "degeneracy",
        "integer",
        "Largest least degree of any subgraph.",
        one=lambda one: degrees.degeneracy(one.rows),
        many=steps.kernel("degrees", "degeneracy"),
        stored=("invariants", 17),
        cost=0.3,
    ),
    Invariant(
        "average_degree",
        "real",
        "2m/n, with m edges on n vertices.",
        one=lambda one: 2 * one["edges"] / one.order,
        cost=0,
    ),
    Invariant(
        "density",
        "real",
        "Share of the pairs of vertices that are edges; NULL for K₁.",
        one=lambda one: one["edges"] / math.comb(one.order, 2) if one.order > 1 else None,
        cost=0,
    ),
    Invariant(
        "zagreb_1",
        "integer",
        "First Zagreb index: the sum of the squares of the degrees.",
        one=lambda one: degrees.zagreb_1(one.rows),
        many=steps.kernel("degrees", "zagreb_1"),
        cost=0.3,
    ),
    Invariant(
        "zagreb_2",
        "integer",
        "Second Zagreb index: the sum over the edges uv of d(u)·d(v).",
        one=lambda one: degrees.zagreb_2(one.rows),
        many=steps.kernel("degrees", "zagreb_2"),
        cost=0.3,
    ),
    Invariant(
        "randic_index",
        "real",
        "Sum over the edges uv of 1/√(d(u)·d(v)).",
        one=lambda one: degrees.randic_index(one.rows),
        many=steps.kernel("degrees", "randic_index"),
        cost=0.3,
    ),
)
