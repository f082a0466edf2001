"""The commands that read."""

import csv
import io
import json
import statistics
import subprocess
import sys

import numpy as np
import pytest

from graphdb import NotInCatalogError
from graphdb.catalog.columns import GRAPH_DETAILS, GRAPHS
from graphdb.invariants.classes import CLASSES
from graphdb.sources import nauty
from tests.helpers import STARTER, digest, geng, sql, start

AWKWARD = ["FCY[w", r"F?z\w"]

# Table 1 of Pavlíková and Ševčovič, for 2 to 8 vertices.
TABLE_1 = {
    "connected": [1, 2, 6, 21, 112, 853, 11117],
    "invertible": [1, 1, 3, 8, 52, 342, 5724],
    "integrally_invertible": [1, 0, 2, 0, 29, 0, 2381],
    "integrally_positive": [0, 0, 1, 0, 20, 0, 1601],
    "integrally_negative": [0, 0, 0, 0, 4, 0, 235],
    "integrally_both": [1, 0, 1, 0, 4, 0, 25],
    "positive": [0, 0, 1, 3, 27, 111, 2001],
    "negative": [0, 0, 0, 1, 7, 60, 638],
    "both": [1, 1, 3, 4, 13, 25, 93],
}


def test_census_is_table_1(cli):
    orders = cli.json("census")[1:]
    assert {key: [order[key] for order in orders] for key in TABLE_1} == TABLE_1


def test_lookup_json_is_in_the_order_of_the_input(cli):
    found = cli.json("lookup", "a-b b-c c-d d-e")
    assert {*GRAPHS.names, *GRAPH_DETAILS.names} < set(found)
    assert (found["id"], found["catalog_graph6"], found["vertex_names"]) == (19, "DQo", list("abcde"))
    assert (found["pinv"]["numerators"][0], found["pinv"]["denominator"]) == ([0, 2, 0, -1, 0], 3)
    assert (found["signature_positive"], found["obstruction_positive_names"]) == (None, list("adcb"))


def test_lookup_text(cli):
    text = cli("lookup", "ECpo").out
    for part in ("signature +1 -1 +1 -1 +1 -1", "obstruction: A†[", "0.618034, -0.254102", "inverse edges", "girth=5"):
        assert part in text
    assert cli("lookup", "--id", cli.json("lookup", "ECpo")["id"]).out == text


def test_lookup_prints_an_object_for_each_graph(cli):
    texts = geng("-c", 6)
    found = [json.loads(line) for line in cli("lookup", "-", "-f", "json", stdin="\n".join(texts)).out.splitlines()]
    assert [each["graph6"] for each in found] == texts
    assert sorted(each["id"] for each in found) == list(range(32, 144))


def test_a_graph_outside_the_catalog_has_no_id(cli):
    assert [cli.json("lookup", graph)["id"] for graph in ("0-1 2-3", "C12")] == [None, None]
    assert "`graphdb ingest` builds the rest" in cli("lookup", "petersen").err


@pytest.mark.slow
def test_what_the_catalog_lacks_never_passes_for_zero_graphs(cli, catalog):
    for command in (["query", "--count"], ["query"], ["classes"], ["stats", "energy"]):
        assert "`graphdb ingest` builds the rest" in cli.error(*command, "--vertices", "8..10")
        assert "stops at 8 vertices" in cli(*command).err
    for command in (["sql", "SELECT 1"], ["census"], ["query", "--vertices", "7..", "--where", "vertices = 10"]):
        assert "stops at 8 vertices" in cli(*command).err
    assert "graphdb survey --vertices 11" in cli.error("query", "--vertices", 11)
    with pytest.raises(NotInCatalogError):
        catalog.query(vertices=range(9, 11))


@pytest.mark.parametrize("named", CLASSES, ids=lambda named: named.word)
def test_a_class_counts_and_lists_like_its_view(cli, named):
    right = sql(STARTER, f"SELECT graph6 FROM {named.name} WHERE vertices BETWEEN 6 AND 7 ORDER BY id")
    assert cli("query", named.word, "-n", "6..7", "--count").out == f"{len(right)}\n"
    assert cli("query", named.word, "-n", "6..7", "-f", "graph6").out.split() == [text for (text,) in right]


def test_classes_where_sort_and_limit_combine(cli):
    rows = cli.json(
        "query", "planar", "signable", "--where", "edges < 9 OR leaves > 3", "--sort", "-energy", "--limit", 4
    )
    statement = """SELECT id FROM graphs WHERE is_planar AND signability <> 'none' AND (edges < 9 OR leaves > 3)
                   ORDER BY energy DESC, id LIMIT 4"""
    assert [(row["id"],) for row in rows] == sql(STARTER, statement)


def test_the_api_takes_numpy_numbers_and_the_commands_spellings(catalog):
    assert catalog.get(np.int64(19)).id == 19
    assert list(catalog.sql("SELECT graph6 FROM graphs WHERE id = :id", {"id": np.int64(19)}).rows) == [("DQo",)]
    where = """"signability" = "none" AND edges <> 3 AND girth >= 3 AND graph6 <> 'a<b<c'"""
    assert next(catalog.query(vertices=4, where=where, sort="-edges", columns="id, edges")) == {"id": 10, "edges": 6}


def test_c60_is_a_cycle_and_says_so(cli):
    assert "`fullerene`" in cli("draw", "C60").err


def test_awkward_graph6_comes_through_every_format(cli):
    choice = ["query", "--where", f"graph6 IN ('{AWKWARD[1]}', '{AWKWARD[0]}')", "--sort", "-graph6", "-f"]
    assert cli(*choice, "graph6").out.split() == AWKWARD
    assert [line.split()[1] for line in cli(*choice, "table").out.splitlines()[1:]] == AWKWARD
    assert [row["graph6"] for row in csv.DictReader(io.StringIO(cli(*choice, "csv").out))] == AWKWARD
    assert [row["graph6"] for row in json.loads(cli(*choice, "json").out)] == AWKWARD
    assert [json.loads(line)["graph6"] for line in cli(*choice, "jsonl").out.splitlines()] == AWKWARD
    assert all(text in cli("lookup", text).out for text in AWKWARD)


def test_graph6_output_feeds_nauty(cli):
    listed = cli("query", "bipartite-unsignable", "-n", 8, "-f", "graph6").out
    assert "89 graphs altogether" in nauty.output(["countg", "-q", "-b"], listed.encode()).decode()


@pytest.mark.slow
def test_query_ends_quietly_in_a_closed_pipe():
    with start("query", "-n", 8, "--format", "csv") as process:
        assert process.stdout.readline().startswith("id,graph6")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)


def test_control_characters_never_reach_the_terminal(cli):
    assert "\x1b" not in cli("lookup", "a\x1b[2J,b\nb,c").out
    assert "\x1b" not in cli("sql", "SELECT char(27) || '[2J'").out
    assert "\x1b" not in cli.error("query", "--where", "\x1b[2J")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["query", "bipartit"], "did you mean 'bipartite'?"),
        (["query", "--sort", "enrgy"], "did you mean 'energy'?"),
        (["query", "--where", "nulity = 0"], "did you mean 'nullity'?"),
        (["query", "--where", '"nulity" = 0'], "did you mean 'nullity'?"),
        (["query", "--where", "signability = 'unsignable'"], "it is one of 'none'"),
        (["query", "--where", "1 < lambda_max <= 2"], "does not chain"),
        (["query", "--where", "signature_positive IS NULL"], "it is in graph_details"),
        (["lookup", 19], "--id 19"),
        (["query", "--vertices", "8..6"], "a range ascends"),
        (["query", "--format", "xml"], "'xml' is not one of"),
        (["stats", "grith"], "did you mean 'girth'?"),
        (["stats", "signability"], "not a number"),
        (["stats", "girth", "-o", "figure.doc"], ".pdf"),
        (["sql", "SELECT * FROM tree"], "did you mean 'trees'?"),
        (["sql", "SELECT 1; SELECT 2"], "one statement"),
        (["sql", "SELECT 1", "-f", "graph6"], "a column named graph6"),
        (["lookup"], "give either"),
        (["lookup", "--id", 0], "ids here run from 1 to 12,113"),
        (["lookup", "--id", 10**30], "no graph has id"),
        (["lookup", "absent.g6"], "no such file"),
        (["lookup", "."], "Is a directory"),
        (["ingest", "--max-vertices", 11], "graphdb survey"),
        (["draw", "P5", "-o", "no/folder.svg"], "No such file"),
        (["lookpu"], "lookup"),
    ],
)
def test_mistakes_get_one_line(cli, arguments, cause):
    assert cause in cli.error(*arguments)


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM graphs",
        "CREATE TABLE mine (x)",
        "ATTACH 'new' AS new",
        "VACUUM INTO 'new'",
        "PRAGMA user_version = 7",
    ],
)
def test_sql_only_reads(cli, small, tmp_path, statement):
    before = digest(small)
    assert "read-only" in cli.error("sql", statement, "--db", small)
    assert {path: digest(path) for path in tmp_path.iterdir()} == {small: before}


@pytest.mark.slow
def test_which_catalog_is_read(cli, small, up_to_8, monkeypatch):
    assert cli.json("info")["path"] == str(STARTER)
    monkeypatch.setenv("GRAPHDB_CATALOG", str(small))
    assert cli.json("info")["complete_up_to"] == 6
    assert cli.json("info", "--db", up_to_8)["complete_up_to"] == 8


@pytest.mark.parametrize("column", ["homo_lumo_gap", "girth", "automorphisms"])
def test_stats(cli, column):
    for order in cli.json("stats", column, "planar", "-n", "6..8"):
        where = f"FROM planar WHERE vertices = {order['vertices']} AND {column} IS NOT NULL"
        values = [value for (value,) in sql(STARTER, f"SELECT {column} {where}")]
        assert order["count"] == len(values) == sum(count for *_, count in order["histogram"])
        assert order["mean"] == pytest.approx(statistics.mean(values))
        assert order["standard_deviation"] == pytest.approx(statistics.pstdev(values))
        for name, value in (("minimum", min(values)), ("maximum", max(values))):
            attaining = sql(STARTER, f"SELECT id, graph6 {where} AND abs({column} - ?) < 1e-10 ORDER BY id", value)
            assert order[name] == {"value": value, "count": len(attaining), "graphs": list(map(list, attaining[:10]))}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "opening"), [("a.pdf", b"%PDF"), ("a.png", b"\x89PNG"), ("a.svg", b"<?xml")])
def test_stats_as_a_figure(cli, tmp_path, name, opening):
    cli("stats", "energy", "-n", "5..8", "-o", name)
    assert (tmp_path / name).read_bytes().startswith(opening)


@pytest.mark.slow
def test_lookup_imports_nothing_heavy():
    program = (
        "import sys; from graphdb.cli.program import run; run(['lookup', 'P5']); print(*sys.modules, file=sys.stderr)"
    )
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stderr.split()
    assert "flint" in loaded
    assert not {"numba", "networkx", "sqlalchemy", "datasette", "matplotlib", "ingest"} & set(loaded)
