"""The tables and views of a catalog, with their columns. The schema, the help, the site and the docs read this."""

from typing import Literal, NamedTuple

from graphdb.invariants import INVARIANTS, Invariant, stored_in
from graphdb.invariants.declaration import Kind


class Column(NamedTuple):
    name: str
    kind: Kind | Literal["blob"]
    description: str


class Relation(NamedTuple):
    name: str
    description: str
    columns: tuple[Column, ...]

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]


def _column(invariant: Invariant) -> Column:
    return Column(invariant.name, invariant.kind, invariant.definition)


_ID = Column("id", "integer", "The graph's id in graphs.")
_VERTICES, _SIGNABILITY = _column(INVARIANTS["vertices"]), _column(INVARIANTS["signability"])

GRAPHS = Relation(
    "graphs",
    "One row for each graph, with its spectral and structural values.",
    tuple(map(_column, stored_in("graphs"))),
)

INVARIANTS_TABLE = Relation(
    "invariants",
    "More values for each graph. Join it to graphs by id.",
    (_ID, *map(_column, stored_in("invariants")[1:])),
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

EDGE_LIST = Relation(
    "edge_list",
    "Every edge once, in the vertex order of graph6. Filter it by id.",
    (_ID, Column("i", "integer", "The lesser end, from 0."), Column("j", "integer", "The greater end.")),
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

COLUMN_BLOCKS = Relation(
    "column_blocks",
    "Private copy of the columns of graphs and invariants, which is quick to scan.",
    (
        Column("name", "text", "A column."),
        Column("run", "integer", "Which 32,768 ids, from 0."),
        _VERTICES,
        Column("graphs", "integer", "How many graphs of that order the run has."),
        Column("block", "blob", "Their values, by id."),
    ),
)

# Only a collection whose inputs had cells or vertex names has it, and it gains a column for each of their headings.
GIVEN_ROWS = Relation(
    "given_rows",
    "Each row that was given, with its own columns. Isomorphic graphs share an id.",
    (
        _ID,
        Column("input", "text", "The name of the file."),
        Column("row", "integer", "Which of that file's graphs it is, from 1."),
        Column("input_graph6", "text", "The graph in the order of vertices that it was given in."),
        Column("vertex_names", "text", "The names of those vertices, as a JSON array."),
    ),
)

PUBLIC = (GRAPHS, INVARIANTS_TABLE, GRAPH_DETAILS, PINV_ENTRIES, EDGE_LIST, CLASS_COUNTS, CATALOG_INFO)
PRIVATE = (STORED_DETAILS, CHARPOLY_KEYS, COLUMN_BLOCKS)
