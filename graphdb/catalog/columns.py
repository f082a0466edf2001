"""Every table, view and column, declared once. The schema, the help, the site and the docs read this."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from graphdb.errors import InputError, suggestion

# A "wide" value is an integer that may pass 64 bits in a collection of large graphs; see `encoding`.
Kind = Literal["integer", "wide", "real", "text"]


class Column(NamedTuple):
    name: str
    kind: Kind
    description: str


class Relation(NamedTuple):
    name: str
    description: str
    columns: tuple[Column, ...]

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]


_ID = Column("id", "integer", "The graph's id in graphs.")
_VERTICES = Column("vertices", "integer", "Number of vertices, the order.")
_SIGNABILITY = Column(
    "signability",
    "text",
    "'positive' or 'negative' if some signature D gives all of D A† D that sign and none gives the other;"
    " else 'both' or 'none'.",
)

GRAPHS = Relation(
    "graphs",
    "One row for each graph, with every value that can be filtered or sorted.",
    (
        Column(
            "id",
            "integer",
            "In McKay's catalog, the position from 1 by (vertices, graph6); in a collection, the order of arrival.",
        ),
        Column("graph6", "text", "The graph in graph6. Stored matrices follow its vertex order, from 0."),
        _VERTICES,
        Column("edges", "integer", "Number of edges."),
        Column("determinant", "wide", "Determinant of the adjacency matrix A."),
        Column("nullity", "integer", "Multiplicity of the eigenvalue 0."),
        Column("is_bipartite", "integer", "1 if there is no odd cycle."),
        _SIGNABILITY,
        Column("lambda_max", "real", "Largest eigenvalue."),
        Column("lambda_min", "real", "Least eigenvalue."),
        Column("lambda_plus", "real", "λ₊, the least positive eigenvalue; NULL without edges."),
        Column("lambda_minus", "real", "λ₋, the largest negative eigenvalue; NULL without edges."),
        Column("homo_lumo_gap", "real", "λ₊ − λ₋. Zeros are skipped, unlike in Hückel theory."),
        Column("homo_lumo_index", "real", "max(λ₊, −λ₋)."),
        Column("energy", "real", "Sum of the absolute values of the eigenvalues."),
        Column("positive_eigenvalues", "integer", "Number of positive eigenvalues."),
        Column("negative_eigenvalues", "integer", "Number of negative eigenvalues."),
        Column("distinct_eigenvalues", "integer", "Number of different eigenvalues."),
        Column("is_integral", "integer", "1 if every eigenvalue is an integer."),
        Column("min_degree", "integer", "Least degree."),
        Column("max_degree", "integer", "Largest degree."),
        Column("leaves", "integer", "Number of vertices of degree 1."),
        Column("diameter", "integer", "Largest distance between two vertices; NULL if disconnected."),
        Column("radius", "integer", "Least eccentricity; NULL if disconnected."),
        Column("girth", "integer", "Length of a shortest cycle; NULL if there is none."),
        Column("triangles", "integer", "Number of triangles."),
        Column("clique_number", "integer", "Size of a largest clique."),
        Column("independence_number", "integer", "Size of a largest independent set."),
        Column("chromatic_number", "integer", "Fewest colours in a proper vertex colouring."),
        Column("vertex_connectivity", "integer", "Fewest vertices whose removal disconnects; n − 1 for Kₙ."),
        Column("is_planar", "integer", "1 if it can be drawn without crossings."),
        Column("is_hamiltonian", "integer", "1 if a cycle visits every vertex. K₁ counts, K₂ does not."),
        Column("is_eulerian", "integer", "1 if connected with every degree even."),
        Column("automorphisms", "wide", "Order of the automorphism group."),
        Column("matching_number", "integer", "Size of a largest matching."),
        Column("perfect_matchings", "wide", "Number of perfect matchings (Kekulé structures)."),
        Column("cospectral_id", "integer", "Least id with the same characteristic polynomial."),
        Column("cospectral_mates", "integer", "How many other graphs of this catalog have that polynomial."),
        Column("inverse_id", "integer", "Id of the pseudo-inverse graph, if it is simple and in this catalog."),
        Column("is_self_inverse", "integer", "1 if the pseudo-inverse graph is isomorphic to the graph."),
    ),
)

GRAPH_DETAILS = Relation(
    "graph_details",
    "Each graph's spectrum, polynomial and signatures, as JSON arrays.",
    (
        _ID,
        Column("spectrum", "text", "Eigenvalues, descending, to 10 decimals; integers are exact."),
        Column("charpoly", "text", "Coefficients of det(xI − A), the leading 1 first."),
        Column("pinv_denominator", "wide", "Least positive common denominator of A†."),
        Column("signature_positive", "text", "Diagonal of a D with D A† D ≥ 0, or NULL."),
        Column("signature_negative", "text", "Diagonal of a D with D A† D ≤ 0, or NULL."),
    ),
)

PINV_ENTRIES = Relation(
    "pinv_entries",
    "Every entry of the pseudo-inverse A†, both triangles and zeros included. Filter it by id.",
    (
        _ID,
        Column("i", "integer", "Row, from 0."),
        Column("j", "integer", "Column, from 0."),
        Column("numerator", "wide", "A†[i, j] times the denominator."),
        Column("denominator", "wide", "The graph's pinv_denominator."),
    ),
)

CLASS_COUNTS = Relation(
    "class_counts",
    "How many graphs each named class has, by order and signability. Counts of zero have no row.",
    (
        Column("class", "text", "The name of a class view, or 'graphs' for all."),
        _VERTICES,
        _SIGNABILITY,
        Column("graphs", "integer", "How many graphs."),
    ),
)

CATALOG_INFO = Relation(
    "catalog_info",
    "How the catalog was made, and up to which order it is complete.",
    (Column("key", "text", "Name of the fact."), Column("value", "text", "The fact.")),
)

STORED_DETAILS = Relation(
    "stored_details",
    "Private storage behind graph_details and pinv_entries. A cospectral family's first graph holds its spectrum.",
    (
        *GRAPH_DETAILS.columns,
        Column("pinv_packed", "text", "The lower triangle of numerators, one character each."),
        Column("pinv_json", "text", "All numerators by rows, where they are too large to pack."),
    ),
)

CHARPOLY_KEYS = Relation(
    "charpoly_keys",
    "Private index from a characteristic polynomial to its cospectral family.",
    (Column("key", "integer", "A hash of the polynomial."), Column("id", "integer", "A cospectral_id.")),
)

PUBLIC = (GRAPHS, GRAPH_DETAILS, PINV_ENTRIES, CLASS_COUNTS, CATALOG_INFO)
PRIVATE = (STORED_DETAILS, CHARPOLY_KEYS)


def graph_column(name: str) -> Column:
    for column in GRAPHS.columns:
        if column.name == name.lower().replace("-", "_"):
            return column
    hint = suggestion(name, GRAPHS.names) or "; `graphdb info --columns` lists them"
    raise InputError(f"no column named {name!r}{hint}")


def graph_column_names(wanted: str | Sequence[str]) -> list[str]:
    """The declared names for a list, or for text such as "id, graph6", each once."""
    words = wanted.split(",") if isinstance(wanted, str) else wanted
    return list(dict.fromkeys(graph_column(word.strip()).name for word in words))
