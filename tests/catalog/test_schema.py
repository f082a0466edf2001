"""The file: the starter, the migration, and what a bare SQLite sees."""

import json
import sqlite3
import subprocess
from contextlib import closing

import networkx as nx
import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from graphdb.catalog import files, schema
from graphdb.catalog.batches import StoredColumns
from graphdb.catalog.columns import GRAPHS, PRIVATE, PUBLIC
from graphdb.invariants.classes import CLASSES
from tests.helpers import ROOT, STARTER, content, digest, needed, sql, to_graph6, to_nx


@pytest.mark.slow
def test_the_starter_equals_a_fresh_build(up_to_8):
    assert content(STARTER) == content(up_to_8)
    definitions = "SELECT name, sql FROM sqlite_master WHERE name NOT LIKE 'sqlite%' ORDER BY name"
    assert sql(STARTER, definitions) == sql(up_to_8, definitions)


def test_the_migrations_give_the_declared_schema(up_to_6):
    with sa.create_engine(f"sqlite:///{up_to_6}", poolclass=sa.NullPool).connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
    declared = {relation.name: relation.names for relation in (*PUBLIC, *PRIVATE)}
    for name, columns in (declared | {named.name: GRAPHS.names for named in CLASSES}).items():
        assert [column for (column,) in sql(up_to_6, "SELECT name FROM pragma_table_info(?)", name)] == columns
    assert int(ScriptDirectory(str(ROOT / "migrations")).get_current_head()) == files.FORMAT_VERSION


def test_the_sqlite3_shell_reads_everything():
    statement = """SELECT graph6, charpoly, spectrum, numerator, denominator FROM bipartite_unsignable
        JOIN graph_details USING (id) JOIN pinv_entries USING (id) WHERE vertices = 5 AND i = 0 AND j = 2"""
    shell = subprocess.run(
        [needed("sqlite3"), "-readonly", "-json", STARTER, statement], capture_output=True, check=True
    )
    [row] = json.loads(shell.stdout)
    assert list(row.values()) == ["DQo", "[1,0,-4,0,3,0]", "[1.7320508076,1,0,-1,-1.7320508076]", 2, 3]


@pytest.mark.parametrize(
    "statement",
    [
        "SELECT * FROM pinv_entries WHERE id = 19",
        "SELECT * FROM graphs LEFT JOIN graph_details USING (id) WHERE id = 19",
        "SELECT * FROM edge_list WHERE id = 19",
        "SELECT * FROM graphs WHERE cospectral_id = 19",
        *(f"SELECT * FROM {named.name} WHERE vertices = 8" for named in CLASSES),
    ],
)
@pytest.mark.slow
def test_common_statements_scan_no_table(up_to_9, statement):
    steps = [step for *_, step in sql(up_to_9, f"EXPLAIN QUERY PLAN {statement}")]
    assert [step for step in steps if step.startswith("SCAN") and "INDEX" not in step] == []


def test_each_kind_of_wrong_file_is_named_and_left_alone(cli, small, tmp_path):
    (tmp_path / "text").write_text("hello, this is no database")
    (tmp_path / "empty").touch()
    (tmp_path / "cut").write_bytes(small.read_bytes()[:100_000])
    sql("foreign", "CREATE TABLE graphs (id)")
    sql(small, "UPDATE alembic_version SET version_num = '0099'")
    before = {path: digest(path) for path in tmp_path.iterdir()}
    for name, cause in {
        "missing": "does not exist",
        "text": "not a SQLite database",
        "empty": "an empty file",
        "foreign": "some other SQLite database",
        "cut": "truncated",
        small: "newer format",
    }.items():
        for command in (["info"], ["census"], ["lookup", "P5"], ["verify"], ["upgrade"], ["serve"]):
            assert cause in cli.error(*command, "--db", name)
    assert {path: digest(path) for path in tmp_path.iterdir()} == before


def test_reading_changes_no_file(cli, small, tmp_path):
    before = digest(small)
    for command in (["info"], ["query"], ["lookup", "P5"], ["stats", "energy"], ["upgrade"], ["sql", "SELECT 1"]):
        cli(*command, "--db", small)
    assert {path: digest(path) for path in tmp_path.iterdir()} == {small: before}


def test_edge_list_gives_each_graphs_edges(cli):
    texts = ["@", "A_", "DQo", *(to_graph6(nx.gnp_random_graph(n, 0.02, seed=n)) for n in (62, 63))]
    sql("edges.sqlite", "CREATE TABLE graphs (id INTEGER PRIMARY KEY, graph6, vertices)")
    sql("edges.sqlite", schema.VIEWS["edge_list"])
    for id, text in enumerate(texts):
        sql("edges.sqlite", "INSERT INTO graphs VALUES (?, ?, ?)", id, text, len(to_nx(text)))
        assert sql("edges.sqlite", "SELECT i, j FROM edge_list WHERE id = ?", id) == sorted(to_nx(text).edges)


@pytest.mark.parametrize(
    ("change", "column"),
    [
        ("UPDATE graphs SET energy = 99 WHERE id = 19", "energy"),
        ("UPDATE graphs SET homo_lumo_gap = 99 WHERE id = 19", "homo_lumo_gap"),
        ("UPDATE invariants SET treewidth = 99 WHERE id = 19", "treewidth"),
        ("DELETE FROM graphs WHERE id = 19", "edges"),
    ],
)
def test_batches_follow_a_users_change_to_the_rows(small, change, column):
    sql(small, change)
    with closing(sqlite3.connect(small)) as connection:
        found = [(value,) for batch in StoredColumns(connection).batches() for value in batch.values(column)]
    assert found == sql(small, f"SELECT {column} FROM graphs JOIN invariants USING (id) ORDER BY id")
