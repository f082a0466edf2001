"""Research questions with their SQL: the site's canned queries, and a page of the manual."""

from typing import NamedTuple


class Question(NamedTuple):
    name: str
    title: str
    sql: str
    # In words, from the full catalog.
    answer: str


QUESTIONS = (
    Question(
        "smallest_bipartite_unsignable",
        "Which are the smallest bipartite graphs that are unsignable?",
        """SELECT id, graph6, vertices, edges, nullity
FROM bipartite_unsignable WHERE vertices <= 6 ORDER BY id""",
        "P₅ is the smallest, and four more have six vertices. One of those is benzene, the smallest invertible one.",
    ),
    Question(
        "unimodular_bipartite_unsignable",
        "Which bipartite graphs have an integral inverse and are still unsignable?",
        """SELECT vertices, count(*) AS graphs, min(graph6) AS graph6
FROM bipartite_unsignable WHERE determinant IN (-1, 1) GROUP BY vertices""",
        "The first two have eight vertices.",
    ),
    Question(
        "unsignable_trees",
        "Which trees are unsignable, and is any of them invertible?",
        """SELECT vertices, count(*) AS unsignable, sum(nullity = 0) AS invertible, min(graph6) AS graph6
FROM trees WHERE signability = 'none' GROUP BY vertices""",
        "Many trees are unsignable, and up to 10 vertices each of them is singular.",
    ),
    Question(
        "unique_matching_not_unimodular",
        "Which graphs with a unique perfect matching are not integrally invertible?",
        """SELECT vertices, count(*) AS graphs, sum(is_bipartite) AS bipartite, min(graph6) AS graph6
FROM unique_perfect_matching WHERE determinant NOT IN (-1, 1) GROUP BY vertices""",
        "The smallest has six vertices, and none is bipartite.",
    ),
    Question(
        "widest_chemical_gap",
        "Which planar graphs of degree at most 3 have the widest HOMO-LUMO gap?",
        """SELECT id, graph6, vertices, nullity, homo_lumo_gap
FROM chemical WHERE is_planar ORDER BY homo_lumo_gap DESC, id LIMIT 5""",
        "K₂,₃ has the widest, because this gap skips its zeros, as Hückel's does not.",
    ),
    Question(
        "cospectral_signability",
        "Do cospectral graphs share their signability?",
        """SELECT a.vertices, a.graph6, a.signability, b.graph6 AS mate_graph6, b.signability AS mate_signability
FROM cospectral AS a CROSS JOIN graphs AS b ON b.cospectral_id = a.id
WHERE a.signability <> b.signability ORDER BY a.vertices, a.id, b.id LIMIT 5""",
        "No. These are the first pairs that differ.",
    ),
    Question(
        "self_inverse_without_leaves",
        "Is every self-inverse graph a corona, with half of its vertices leaves?",
        """SELECT vertices, count(*) AS self_inverse, sum(2 * leaves >= vertices) AS coronas
FROM self_inverse WHERE vertices > 1 GROUP BY vertices""",
        "No. From six vertices on there are others, and by ten they are the large majority.",
    ),
    Question(
        "signable_regular",
        "Which regular graphs are signable?",
        """SELECT id, graph6, vertices, max_degree AS degree, is_bipartite, signability
FROM regular WHERE signability <> 'none' AND vertices > 1""",
        "Up to 10 vertices, only the complete bipartite graphs with equal sides.",
    ),
    Question(
        "integral_signability",
        "Does an integral spectrum make a graph signable?",
        """SELECT vertices, count(*) AS integral, sum(signability <> 'none') AS signable,
       sum(signability = 'both') AS both_ways
FROM integral GROUP BY vertices""",
        "No, it seldom does. Up to 10 vertices, every integral graph that is signable is so in both ways.",
    ),
    Question(
        "heaviest_inverse_edge",
        "How heavy can an edge of the inverse of a bipartite graph be?",
        """SELECT vertices, max(abs(numerator)) AS weight, graph6
FROM both_signable JOIN pinv_entries USING (id)
WHERE determinant IN (-1, 1) GROUP BY vertices""",
        "Among the signable ones with determinant ±1, weights above 1 first appear on eight vertices.",
    ),
)
