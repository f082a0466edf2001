"""Classes that are defined by the induced subgraphs that they forbid."""

from graphdb.invariants import steps
from graphdb.invariants.declaration import Invariant, Known, declare
from graphdb.maths import induced_paths, recognition

declare(
    __name__,
    Invariant(
        "is_chordal",
        "integer",
        "1 if every cycle on four or more vertices has a chord.",
        one=lambda one: recognition.is_chordal(one.rows),
        many=steps.kernel("cycles", "induced_columns"),
        stored=("invariants", 30),
        known=(
            Known("chordal", "is_chordal", "OEIS A048192", (None, None, None, 5, 15, 58, 272, 1614, 11911, 109539)),
        ),
        cost=0.3,
    ),
    Invariant(
        "is_perfect",
        "integer",
        "1 if every induced subgraph has its clique number as its chromatic number.",
        one=lambda one: induced_paths.is_perfect(one.rows),
        many=steps.kernel("cycles", "is_perfect"),
        stored=("invariants", 31),
        known=(
            Known("perfect", "is_perfect", "OEIS A052433", (None, None, None, 6, 20, 105, 724, 7805, 126777, 3122221)),
        ),
        cost=0.4,
    ),
    Invariant(
        "is_claw_free",
        "integer",
        "1 if K₁,₃ is not an induced subgraph.",
        one=lambda one: recognition.is_claw_free(one.rows),
        many=steps.kernel("subgraphs", "is_claw_free"),
        stored=("invariants", 32),
        known=(
            Known("claw-free", "is_claw_free", "OEIS A022562", (None, None, None, 5, 14, 50, 191, 881, 4494, 26389)),
        ),
        cost=0.1,
    ),
    Invariant(
        "is_line_graph",
        "integer",
        "1 if it is the line graph of a simple graph.",
        one=lambda one: recognition.is_line_graph(one.rows),
        many=steps.kernel("subgraphs", "is_line_graph"),
        stored=("invariants", 33),
        known=(
            Known("line graph", "is_line_graph", "OEIS A003089", (None, None, None, 5, 12, 30, 79, 227, 710, 2322)),
        ),
        cost=0.1,
    ),
    Invariant(
        "is_cograph",
        "integer",
        "1 if the path P₄ is not an induced subgraph.",
        one=lambda one: recognition.is_cograph(one.rows),
        many=steps.kernel("subgraphs", "is_cograph"),
        stored=("invariants", 34),
        known=(Known("cograph", "is_cograph", "OEIS A000669", (None, None, None, 5, 12, 33, 90, 261, 766, 2312)),),
        cost=0.1,
    ),
)
