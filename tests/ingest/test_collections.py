"""Catalogs of users' own graphs."""

import json
import math
import subprocess
from fractions import Fraction

import networkx as nx
import pytest

import graphdb
from graphdb.catalog.columns import GRAPHS, INVARIANTS_TABLE
from graphdb.catalog.files import work_directory
from graphdb.sources import nauty
from tests.helpers import (
    GRAPHDB,
    STARTER,
    connected_up_to,
    differences,
    digest,
    geng,
    sql,
    start,
    to_graph6,
    wait_until,
)

pytestmark = pytest.mark.slow


@pytest.fixture
def add(cli):
    def ingest(*graphs, db="mine.sqlite"):
        return cli("ingest", "-", "--jobs", 1, "--db", db, stdin="\n".join(graphs)).err

    return ingest


def test_a_list_of_all_graphs_gives_the_same_rows_as_mckays_catalog(add, up_to_8):
    texts = sorted(connected_up_to(8))
    # In two lots, so that families and inverse pairs span them.
    add(*texts[:5000])
    add(*texts[5000:])
    # Only a complete list can say that a graph has no mate.
    assert sql("mine.sqlite", "SELECT is_determined_by_spectrum, count(*) FROM invariants GROUP BY 1") == [
        (None, 12113 - 1418),
        (0, 1418),
    ]
    assert differences("mine.sqlite", up_to_8) == ["class_counts", "column_blocks", "invariants"]
    others = [name for name in INVARIANTS_TABLE.names if name != "is_determined_by_spectrum"]
    for statement in (
        f"SELECT {', '.join(others)} FROM invariants",
        "SELECT * FROM class_counts WHERE class <> 'determined_by_spectrum'",
        "SELECT * FROM column_blocks WHERE name <> 'is_determined_by_spectrum' ORDER BY name, run, vertices",
    ):
        assert sql("mine.sqlite", statement) == sql(up_to_8, statement)


def test_a_pipe_from_geng_is_counted_but_not_called_complete(cli):
    with subprocess.Popen([nauty.program("geng"), "-cq", "8"], stdout=subprocess.PIPE) as source:
        subprocess.run([*GRAPHDB, "ingest", "-", "--db", "mine.sqlite"], stdin=source.stdout, check=True)
    [eight] = cli.json("census", "--db", "mine.sqlite")
    assert (eight["graphs"], eight["invertible"], eight["bipartite_unsignable"]) == (11117, 5724, 89)
    outcome = cli("census", "--db", "mine.sqlite")
    assert "a partial list" in outcome.err
    assert "connected" not in outcome.out


def test_repeats_are_stored_once_and_ids_are_kept(add, cli):
    assert "3 new, 2 isomorphic repeats" in add("C6", "P5", "benzene", "DQo", "K1,4")
    assert "2 new, 1 isomorphic repeats" in add(
        "@", "P5", to_graph6(nx.disjoint_union(nx.cycle_graph(4), nx.Graph({0: []})))
    )
    assert sql("mine.sqlite", "SELECT id, vertices, edges, cospectral_id, cospectral_mates, diameter FROM graphs") == [
        (1, 6, 6, 1, 0, 3),
        (2, 5, 4, 2, 0, 4),
        (3, 5, 4, 3, 1, 2),
        (4, 1, 0, 4, 0, 0),
        (5, 5, 4, 3, 1, None),
    ]
    assert cli.json("lookup", "DQo", "--db", "mine.sqlite")["id"] == 2
    before = digest("mine.sqlite")
    assert "0 new" in add("P5")
    assert digest("mine.sqlite") == before


def test_mixed_orders_and_disconnected_graphs_verify(add, cli):
    randoms = [to_graph6(nx.gnp_random_graph(n, p, seed=n)) for n in range(9, 22) for p in (0.15, 0.5)]
    add(*geng(5), *geng(12, program="gentreeg")[::20], *randoms, "fullerene")
    assert "FAIL" not in cli("verify", "--all", "--db", "mine.sqlite").out


def test_nothing_overflows(add, cli):
    dense = to_graph6(nx.gnp_random_graph(70, 0.5, seed=3))
    assert "NULL for an invariant" in add(dense, "K25", "P4")
    right = graphdb.analyse(dense)
    assert abs(right.determinant) > 2**64
    first, second, _ = cli.json("query", "--db", "mine.sqlite")
    assert (first["determinant"], second["automorphisms"]) == (right.determinant, math.factorial(25))
    for where, ids in (("automorphisms > 1e30", []), ("automorphisms BETWEEN 1e25 AND 2e25", [2])):
        assert [row["id"] for row in cli.json("query", "--where", where, "--db", "mine.sqlite")] == ids
    assert cli.json("query", "--sort", "-automorphisms", "--db", "mine.sqlite")[0]["id"] == 2
    assert cli.json("stats", "automorphisms", "-n", 25, "--db", "mine.sqlite")[0]["maximum"]["value"] == math.factorial(
        25
    )

    [(determinant, charpoly)] = sql(
        "mine.sqlite", "SELECT determinant, charpoly FROM graphs JOIN graph_details USING (id) WHERE id = 1"
    )
    assert (int(determinant), tuple(json.loads(charpoly))) == (right.determinant, right.charpoly)
    entries = sql("mine.sqlite", "SELECT numerator, denominator FROM pinv_entries WHERE id = 1 ORDER BY i, j")
    assert [Fraction(int(p), int(q)) for p, q in entries] == [value for row in right.pinv for value in row]
    assert "FAIL" not in cli("verify", "--all", "--db", "mine.sqlite").out


def test_a_bad_line_leaves_the_catalog_as_it_was(add, cli, tmp_path):
    (tmp_path / "bad.g6").write_text("\n".join([*geng(7), "F??"]))
    assert "bad.g6, line 1045: " in cli.error("ingest", "bad.g6", "--db", "mine.sqlite")
    assert [path.name for path in tmp_path.iterdir()] == ["bad.g6"]
    add("P5")
    before = digest("mine.sqlite")
    cli.error("ingest", "bad.g6", "--db", "mine.sqlite")
    assert digest("mine.sqlite") == before


def test_the_two_kinds_of_catalog_never_mix(add, cli, small):
    add("P5")
    before = digest(small), digest(STARTER), digest("mine.sqlite")
    assert "never mixed" in cli.error("ingest", "-", "--db", small, stdin="K9")
    assert "never mixed" in cli.error("ingest", "--max-vertices", 3, "--db", "mine.sqlite")
    assert "--db mine.sqlite" in cli.error("ingest", "-", stdin="K9")
    assert (digest(small), digest(STARTER), digest("mine.sqlite")) == before


def test_a_killed_ingest_resumes(cli, tmp_path, up_to_9):
    path, graphs = tmp_path / "mine.sqlite", 70_000
    (tmp_path / "all.g6").write_text("\n".join(sorted(connected_up_to(9))[:graphs]))
    process, draft = start("ingest", "all.g6", "-j", 1, "--db", path), work_directory(path) / "draft.sqlite"
    wait_until(lambda: draft.exists() and draft.stat().st_size > 18e6, process)
    process.kill()
    process.communicate()
    assert not path.exists()
    cli("ingest", "all.g6", "--db", path)
    # A graph's later mates may be missing here.
    names = [name for name in GRAPHS.names if name not in ("cospectral_mates", "inverse_id")]
    every = f"""SELECT {", ".join(names)}, treewidth, signless_cospectral_id FROM graphs JOIN invariants USING (id)
                WHERE id % 7 = 0 AND id <= {graphs}"""
    assert sql(path, every) == sql(up_to_9, every)
    assert "FAIL" not in cli("verify", "--sample", 20, "--db", path).out


def test_graphs_can_be_added_after_a_user_deleted_some(add):
    add("K1,4", "P4", "C5")
    sql("mine.sqlite", "DELETE FROM graphs WHERE id IN (1, 3)")
    add("C5", "K1,4", to_graph6(nx.disjoint_union(nx.cycle_graph(4), nx.empty_graph(1))))
    columns = "id, edges, cospectral_mates, is_determined_by_spectrum"
    assert sql("mine.sqlite", f"SELECT {columns} FROM graphs JOIN invariants USING (id) ORDER BY id") == [
        (2, 3, 0, None),
        (4, 5, 0, None),
        (5, 4, 1, 0),
        (6, 4, 1, 0),
    ]
