"""Catalogs of users' own graphs."""

import csv
import json
import math
import random
import subprocess
from fractions import Fraction

import networkx as nx
import pytest

import graphdb
from graphdb.catalog.columns import GRAPHS, INVARIANTS_TABLE
from graphdb.catalog.files import work_directory
from graphdb.sources import nauty
from tests.formats.test_formats import INPUTS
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
    to_nx,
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


def test_every_row_is_kept_and_linked_to_its_graph(cli, tmp_path):
    cli("ingest", "C6", "K5", "--db", "mine.sqlite")
    assert not sql("mine.sqlite", "PRAGMA table_info(given_rows)")
    assert "Kept 3 rows" in cli("ingest", INPUTS / "named_rows.csv", "--db", "mine.sqlite").err
    statement = "SELECT id, edges, input, row, name, logS, vertex_names FROM given_rows JOIN graphs USING (id)"
    assert sorted(sql("mine.sqlite", statement)) == [
        (1, 6, "named_rows.csv", 3, "benzene", -1.6, '["C1","C2","C3","C4","C5","C6"]'),
        (3, 3, "named_rows.csv", 1, "propanol", 0.6, '["C1","C2","C3","O4"]'),
        (3, 3, "named_rows.csv", 2, "butane", -2.6, '["C1","C2","C3","C4"]'),
    ]
    assert [row["name"] for row in cli.json("lookup", "P4", "--db", "mine.sqlite")["given_rows"]] == [
        "propanol",
        "butane",
    ]
    assert "row 2: name=butane  smiles=CCCC  logS=-2.6" in cli("lookup", "--id", 3, "--db", "mine.sqlite").out
    before = digest("mine.sqlite")
    cli("ingest", INPUTS / "named_rows.csv", "--db", "mine.sqlite")
    assert digest("mine.sqlite") == before

    # No graph is new here, and the headings clash with the catalog's and with SQL.
    heading = 'a"]`; DROP TABLE graphs; --'
    with (tmp_path / "more.csv").open("w") as file:
        csv.writer(file).writerows(
            [["graph6", "NAME", "logs", "id", "energy", heading], ["CU", "007", "<1", 9, 0.5, "x"]]
        )
    cli("ingest", "more.csv", "a-b b-c c-d", "--db", "mine.sqlite")
    assert cli.json("lookup", "P4", "--db", "mine.sqlite")["given_rows"][2:] == [
        {"input": "more.csv", "row": 1, "input_graph6": "CU", "name": "007", "logS_text": "<1", "given_id": 9}
        | {"given_energy": 0.5, heading.replace("`", "'"): "x"},
        {"input": "a-b b-c c-d", "row": 1, "input_graph6": "Ch", "vertex_names": list("abcd")},
    ]
    assert "FAIL" not in cli("verify", "--all", "--db", "mine.sqlite").out


def test_rows_find_their_ids_among_repeats_and_deleted_graphs(add):
    seed, texts = random.Random(0), geng(6)
    add(*texts[:60])
    sql("mine.sqlite", "DELETE FROM graphs WHERE id % 7 = 0")
    given = [to_nx(text) for text in seed.choices(texts, k=300)]
    shuffled = [to_graph6(nx.from_numpy_array(nx.to_numpy_array(each, seed.sample(range(6), 6)))) for each in given]
    add("graph6,k", *(f"{text},{at}" for at, text in enumerate(shuffled)))
    found = sql("mine.sqlite", "SELECT k, input_graph6, graph6 FROM given_rows JOIN graphs USING (id) ORDER BY k")
    assert [text for _, text, _ in found] == shuffled
    assert all(nx.is_isomorphic(given[at], to_nx(stored)) for at, _, stored in found)


def test_questions_about_rows(cli):
    cli("ingest", INPUTS / "named_rows.csv", "--db", "mine.sqlite")

    def ask(columns, *options):
        return [tuple(row.values()) for row in cli.json("query", "--columns", columns, *options, "--db", "mine.sqlite")]

    found = ask("name,id,m,cospectral_mates", "--if", "logS < 1", "--sort", "logS")
    assert found == [("butane", 1, 3, 0), ("benzene", 2, 6, 0), ("propanol", 1, 3, 0)]
    assert ask("row", "trees", "--where", "edges = 3") == [(1,), (2,)]
    assert (ask("id"), ask("id", "--rows")) == ([(1,), (2,)], [(1,), (1,), (2,)])


def test_a_table_of_the_users_own_is_left_alone(add, cli):
    add("P4")
    sql("mine.sqlite", "CREATE TABLE given_rows (id, remark)")
    assert "given_rows" not in cli.json("lookup", "P4", "--db", "mine.sqlite")
    assert "rename your table" in cli.error("ingest", "a-b", "--db", "mine.sqlite")


def test_molecules_get_the_values_of_the_one_graph_route(add, cli):
    steroid, peptide = "CC(C)CCCC(C)C1CCC2C1(CCC3C2CC=C4C3(CCC(C4)O)C)C", "NC(Cc1ccccc1)C(=O)" * 4 + "O"
    add(steroid, peptide, "c1cc2ccc3ccc4ccc5ccc6ccc1c7c2c3c4c5c67", "CC(=O)Oc1ccccc1C(=O)O.CCN(CC)CC", "C" * 40)
    assert "FAIL" not in cli("verify", "--all", "--db", "mine.sqlite").out
