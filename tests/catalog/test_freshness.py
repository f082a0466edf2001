"""Whatever other programs do to the tables, answers follow the rows, and `upgrade` makes them quick again."""

import asyncio
import shutil
import sqlite3
from contextlib import closing

import pytest
from datasette.app import Datasette

from graphdb import CatalogError, open_catalog
from graphdb.catalog import blocks, files, freshness, triggers
from graphdb.catalog.freshness import Freshness
from graphdb.parallel import Progress
from ingest import mckay, repair
from tests.helpers import differences, digest, sql

FALSIFY = "UPDATE graphs SET energy = 0.5, signability = 'positive' WHERE id = 19"
# What sqlite-utils does for `transform` and `add-foreign-key`.
TRANSFORM = """CREATE TABLE new (id INTEGER PRIMARY KEY, {columns}); INSERT INTO new SELECT * FROM graphs;
               DROP TABLE graphs; PRAGMA legacy_alter_table = ON; ALTER TABLE new RENAME TO graphs;"""
OWN_KEY = "ALTER TABLE graphs ADD mine; UPDATE graphs SET mine = id; CREATE UNIQUE INDEX by_mine ON graphs (mine);"
RELEASED = "".join(f"DROP TRIGGER {name};" for name in sorted(triggers.RENUMBERING))
CHANGES = {
    "update": FALSIFY,
    "transform": TRANSFORM + FALSIFY,
    "one trigger dropped": "DROP TRIGGER graphs_delete_discards_blocks; DELETE FROM graphs WHERE id = 19",
    "rowid": "UPDATE graphs SET rowid = 500 WHERE id = 19",
    "rowids swapped": "".join(f"UPDATE graphs SET rowid = {a} WHERE id = {b};" for a, b in ((0, 9), (9, 19), (19, 0))),
    "rowid, released": RELEASED + "UPDATE graphs SET rowid = 500 WHERE id = 19",
    "far rowid, released": RELEASED + "UPDATE graphs SET rowid = 1 << 62 WHERE id = 19",
    "both rowids, released": RELEASED
    + "UPDATE graphs SET rowid = 500 WHERE id = 19; UPDATE invariants SET rowid = 500 WHERE id = 19",
    "replace": OWN_KEY + "UPDATE OR REPLACE graphs SET mine = 19 WHERE id = 20",
    "renamed": "ALTER TABLE graphs RENAME nullity TO old; ALTER TABLE graphs ADD nullity INTEGER DEFAULT 1",
    "dropped": "ALTER TABLE graphs DROP energy; ALTER TABLE graphs ADD energy REAL DEFAULT 0.5",
    "last dropped": "ALTER TABLE invariants DROP is_twin_free; ALTER TABLE invariants ADD is_twin_free INTEGER",
}


def change(path, script):
    columns = ", ".join(f"{name} {kind}" for _, name, kind, *_ in sql(path, "PRAGMA table_info(graphs)")[1:])
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script.format(columns=columns))


def state(path):
    with closing(files.open_checked(path)) as connection:
        return freshness.of(connection)


def assert_answers_follow_the_rows(catalog):
    def rows(statement):
        return sql(catalog.path, statement)

    found = catalog.arrays("id", "energy", "nullity")
    assert list(zip(*found.values())) == rows("SELECT id, energy, nullity FROM graphs ORDER BY id")
    assert [(catalog.count(formula="0.4 < energy < 0.6"),)] == rows("SELECT count(*) FROM graphs WHERE energy = 0.5")
    for name, condition in (("graphs", 1), ("singular", "nullity > 0"), ("positive_only", "signability = 'positive'")):
        assert [(catalog.count(name),)] == rows(f"SELECT count(*) FROM graphs WHERE {condition}")
    counted = "SELECT vertices, count(*), sum(nullity = 0) FROM graphs GROUP BY 1"
    assert [(n, row["connected"], row["invertible"]) for n, row in catalog.census().items()] == rows(counted)
    if not rows("SELECT id FROM graphs EXCEPT SELECT id FROM invariants"):
        twin_free = "SELECT count(*) FROM graphs JOIN invariants USING (id) WHERE is_twin_free"
        assert [(catalog.count(formula="is_twin_free = 1"),)] == rows(twin_free)


@pytest.fixture(autouse=True)
def as_if_large(monkeypatch):
    monkeypatch.setattr(freshness, "_ALWAYS_COUNTED", 0)


@pytest.mark.parametrize("name", CHANGES)
def test_answers_follow_the_rows_in_a_catalog_that_was_open_before(small, caplog, name):
    with open_catalog(small) as catalog:
        assert_answers_follow_the_rows(catalog)
        assert "upgrade" not in caplog.text
        change(small, CHANGES[name])
        assert_answers_follow_the_rows(catalog)
    assert caplog.text.count("graphdb upgrade") == 1


@pytest.mark.slow
@pytest.mark.parametrize("name", ["update", "transform", "far rowid, released", "replace", "renamed", "last dropped"])
def test_a_repair_makes_the_copies_current_and_watched(small, name):
    change(small, CHANGES[name])
    before = sql(small, "SELECT * FROM graphs")
    assert repair.repair(small, 1, Progress())
    assert (state(small), sql(small, "SELECT * FROM graphs")) == (Freshness.CURRENT, before)
    assert sql(small, "SELECT count(*) FROM singular") == sql(small, "SELECT count(*) FROM graphs WHERE nullity")
    with open_catalog(small) as catalog:
        assert_answers_follow_the_rows(catalog)
    sql(small, "UPDATE graphs SET nullity = 3 WHERE id = 30")
    assert state(small) is not Freshness.CURRENT


@pytest.mark.parametrize(
    "script",
    [
        RELEASED,
        OWN_KEY + "UPDATE graphs SET mine = -id",
        "CREATE TABLE notes (id); CREATE INDEX mine ON graphs (energy); VACUUM",
        "ALTER TABLE graphs RENAME TO old; ALTER TABLE old RENAME TO graphs",
    ],
)
def test_harmless_changes_cost_nothing(small, script):
    change(small, script)
    assert state(small) is Freshness.CURRENT


def test_a_small_catalog_misses_a_row_even_after_its_unique_index_has_gone(small, monkeypatch):
    monkeypatch.undo()
    change(small, CHANGES["replace"] + "; DROP INDEX by_mine")
    assert state(small) is Freshness.STALE


@pytest.mark.slow
@pytest.mark.parametrize(
    ("script", "right"),
    [
        (FALSIFY, Freshness.EDITED),
        (
            f"DELETE FROM graphs WHERE id > {8 * blocks.RUN}; DELETE FROM invariants WHERE id > {8 * blocks.RUN}",
            Freshness.EDITED,
        ),
        (
            """CREATE UNIQUE INDEX mine ON graphs (graph6);
               UPDATE OR REPLACE graphs SET graph6 = 'DQo' WHERE id = 99999; DROP INDEX mine""",
            Freshness.STALE,
        ),
    ],
)
def test_an_edit_spares_the_other_runs_unless_it_took_a_row_from_one(up_to_9, tmp_path, script, right):
    change(path := shutil.copy(up_to_9, tmp_path / "large.sqlite"), script)
    assert state(path) is right


@pytest.mark.slow
def test_an_ingest_does_not_vouch_for_stale_blocks(small):
    change(small, CHANGES["transform"])
    mckay.build(small, 7, 1, Progress())
    assert state(small) is Freshness.CURRENT
    with open_catalog(small) as catalog:
        assert_answers_follow_the_rows(catalog)


@pytest.mark.slow
@pytest.mark.parametrize(
    "statement", ["UPDATE class_counts SET graphs = 7", "UPDATE column_blocks SET block = x'' WHERE name = 'energy'"]
)
def test_a_repair_finds_what_the_schema_cannot_show(small, up_to_6, statement):
    sql(small, statement)
    assert repair.repair(small, 1, Progress())
    assert differences(small, up_to_6) == []


@pytest.mark.slow
def test_a_lost_column_is_named_and_nothing_is_changed(small):
    sql(small, "ALTER TABLE graphs RENAME energy TO mine")
    before = digest(small)
    with pytest.raises(CatalogError, match="graphs has lost energy"):
        repair.repair(small, 1, Progress())
    assert digest(small) == before


@pytest.mark.slow
def test_verify_sends_stale_copies_to_upgrade(cli, small):
    change(small, TRANSFORM)
    verify = ["verify", "--sample", 5, "-j", 1, "--db", small]
    assert "its rows pass, and `graphdb upgrade` repairs the rest" in cli.attempt(*verify).err
    assert "Repaired" in cli("upgrade", "-j", 1, "--db", small).err
    cli(*verify)
    assert "Nothing to do" in cli("upgrade", "--all", "-j", 1, "--db", small).err


@pytest.mark.slow
def test_a_dump_gets_its_stamp_back(cli, small, tmp_path):
    with closing(sqlite3.connect(small)) as old, closing(sqlite3.connect(path := tmp_path / "new.sqlite")) as new:
        new.executescript("\n".join(old.iterdump()))
    assert "graphdb upgrade" in cli.error("info", "--db", path)
    cli("upgrade", "-j", 1, "--db", path)
    assert (state(path), differences(path, small)) == (Freshness.CURRENT, [])


@pytest.mark.slow
def test_the_site_counts_the_rows_too(small):
    change(small, TRANSFORM + "DELETE FROM graphs WHERE id = 19")
    reply = asyncio.run(Datasette([str(small)]).client.get("/small/trees.json?_facet=vertices")).json()
    by_order = {each["value"]: each["count"] for each in reply["facet_results"]["vertices"]["results"]}
    assert (reply["filtered_table_rows_count"], by_order[5]) == (13, 2)
