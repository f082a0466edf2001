"""The SQL schema, made from the declarations in `columns` and `classes`."""

import re

import sqlalchemy as sa
from sqlalchemy.dialects import sqlite
from sqlalchemy.schema import CreateIndex, CreateTable

from graphdb.catalog import columns, encoding, triggers
from graphdb.invariants.classes import CLASSES, GraphClass

metadata = sa.MetaData()

_TYPES = {"integer": sa.Integer, "wide": sa.Integer, "real": sa.REAL, "text": sa.Text, "blob": sa.BLOB}


def _table(relation: columns.Relation, *key: str) -> sa.Table:
    return sa.Table(
        relation.name,
        metadata,
        *(sa.Column(column.name, _TYPES[column.kind]) for column in relation.columns),
        *([sa.PrimaryKeyConstraint(*key)] if key else []),
        sqlite_with_rowid=key in ((), ("id",)),
    )


graphs = _table(columns.GRAPHS, "id")
_invariants = _table(columns.INVARIANTS_TABLE, "id")
_blocks = _table(columns.COLUMN_BLOCKS)
_table(columns.STORED_DETAILS, "id")
_table(columns.CHARPOLY_KEYS, "key", "id")
_table(columns.CLASS_COUNTS, "class", "vertices", "signability")
_table(columns.CATALOG_INFO, "key")

sa.Index("graphs_by_vertices", graphs.c.vertices)
sa.Index("column_blocks_by_name", _blocks.c.name, _blocks.c.run, _blocks.c.vertices, _blocks.c.graphs, unique=True)
for _class in CLASSES:
    if _class.indexed:
        _key = _invariants.c.id if _class.needs_invariants else graphs.c.vertices
        sa.Index(f"{_key.table.name}_in_{_class.name}", _key, sqlite_where=sa.text(_class.condition))
_by_family = [sa.Index("graphs_by_cospectral_id", graphs.c.cospectral_id)]
for _name in ("laplacian_cospectral_id", "signless_cospectral_id"):
    _by_family.append(sa.Index(f"invariants_by_{_name}", _invariants.c[_name], sqlite_where=sa.text(f"{_name} <> id")))
# Ingest appends to every other index in order. These it builds last, each in one sort.
FAMILY_INDEXES = [str(index.name) for index in _by_family]


def _ddl(element: CreateTable | CreateIndex) -> str:
    return str(element.compile(dialect=sqlite.dialect())).strip()


def _members(named: GraphClass) -> str:
    if not named.needs_invariants:
        return f"SELECT * FROM graphs WHERE {named.condition}"
    # The condition's first word is its column, which a user may have added to graphs too.
    join = "CROSS JOIN" if named.indexed else "JOIN"
    return (
        f"SELECT graphs.* FROM invariants {join} graphs ON graphs.id = invariants.id WHERE invariants.{named.condition}"
    )


TABLES = {table.name: _ddl(CreateTable(table)) for table in metadata.sorted_tables}
INDEXES = dict(
    sorted((str(index.name), _ddl(CreateIndex(index))) for table in metadata.sorted_tables for index in table.indexes)
)
VIEWS = {
    name: f"CREATE VIEW {name} AS {select}"
    for name, select in {
        columns.GRAPH_DETAILS.name: encoding.GRAPH_DETAILS_SQL,
        columns.PINV_ENTRIES.name: encoding.PINV_ENTRIES_SQL,
        columns.EDGE_LIST.name: encoding.EDGE_LIST_SQL,
        **{named.name: _members(named) for named in CLASSES},
    }.items()
}
TRIGGERS = triggers.statements()

# The names that each format takes. In an older catalog, an object with such a name is a user's.
ADDED_IN = {
    2: {
        name
        for name, statement in (TABLES | INDEXES | VIEWS | TRIGGERS).items()
        if re.search(r"\b(invariants|column_blocks|edge_list)\b", statement)
    }
}
