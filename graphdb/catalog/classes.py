"""The named classes. Each is a view, a word on the command line and rows of `class_counts`."""

from typing import NamedTuple

from graphdb.errors import InputError, suggestion


class GraphClass(NamedTuple):
    name: str
    condition: str
    description: str
    # A class that holds a large share of all graphs fills a page at once without an index of its own.
    indexed: bool = True

    @property
    def word(self) -> str:
        return self.name.replace("_", "-")


EVERY_GRAPH = GraphClass("graphs", "1", "Every graph.", indexed=False)

CLASSES = (
    GraphClass("invertible", "nullity = 0", "det A ≠ 0.", indexed=False),
    GraphClass("singular", "nullity > 0", "det A = 0.", indexed=False),
    GraphClass("integrally_invertible", "determinant IN (-1, 1)", "det A = ±1, so A⁻¹ is integral."),
    GraphClass("signable", "signability <> 'none'", "Positively or negatively signable."),
    GraphClass("unsignable", "signability = 'none'", "Signable in neither way.", indexed=False),
    GraphClass("positive_only", "signability = 'positive'", "Positively signable, but not negatively."),
    GraphClass("negative_only", "signability = 'negative'", "Negatively signable, but not positively."),
    GraphClass("both_signable", "signability = 'both'", "Signable in both ways."),
    GraphClass("bipartite", "is_bipartite = 1", "No odd cycle."),
    GraphClass("bipartite_unsignable", "is_bipartite = 1 AND signability = 'none'", "Bipartite, yet unsignable."),
    GraphClass("trees", "edges = vertices - 1 AND girth IS NULL", "Connected, with no cycle."),
    GraphClass("regular", "min_degree = max_degree", "All degrees equal."),
    GraphClass("planar", "is_planar = 1", "Can be drawn without crossings."),
    GraphClass("chemical", "max_degree <= 3", "Degree at most 3, like a conjugated carbon skeleton."),
    GraphClass("eulerian", "is_eulerian = 1", "Connected, with every degree even."),
    GraphClass("unique_perfect_matching", "perfect_matchings = 1", "Exactly one perfect matching."),
    GraphClass("integral", "is_integral = 1", "Every eigenvalue is an integer."),
    GraphClass("cospectral", "cospectral_mates > 0", "Shares its spectrum with another graph of the catalog."),
    GraphClass("self_inverse", "is_self_inverse = 1", "Isomorphic to its pseudo-inverse graph."),
)


def graph_class(word: str) -> GraphClass:
    for named in (EVERY_GRAPH, *CLASSES):
        if named.name == word.lower().replace("-", "_"):
            return named
    hint = suggestion(word, (named.word for named in CLASSES)) or "; `graphdb classes` lists them"
    raise InputError(f"no class named {word!r}{hint}")
