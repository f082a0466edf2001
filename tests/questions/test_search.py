"""Choosing, sorting, paging and summarising by formula, against SQL and plain Python."""

import csv
import io
import json
import math
import random
import sqlite3
import statistics
import subprocess
import sys
from collections import Counter
from contextlib import closing

import networkx as nx
import numpy as np
import pandas
import polars
import pytest

from graphdb import InputError, open_catalog
from graphdb.catalog.files import connect_read_only
from graphdb.parallel import Progress
from graphdb.questions import numerals
from graphdb.questions.search import Search
from graphdb.sources.catalog import CatalogSource
from graphdb.sources.choice import Choice
from tests.helpers import STARTER, geng, sql


@pytest.fixture
def source():
    with closing(connect_read_only(STARTER)) as connection:
        yield CatalogSource(connection)


def ids(rows):
    return [row["id"] for row in rows]


def ids_where(condition, order="id", path=STARTER):
    return [id for (id,) in sql(path, f"SELECT id FROM graphs WHERE {condition} ORDER BY {order}")]


@pytest.mark.parametrize(
    ("formula", "condition"),
    [
        ("lambda_max > n*(1 - 1/clique_number)", "0"),
        ("2 < diameter <= 4 and not planar", "diameter IN (3, 4) AND NOT is_planar"),
        ("girth >= 5", "girth >= 5 OR girth IS NULL"),
        ("m^3 * triangles^4 > 2^31", "edges*edges*edges * triangles*triangles*triangles*triangles > 2147483648"),
        ('signability = "both" or cospectral', "signability = 'both' OR cospectral_mates > 0"),
        ("inverse_id != id", "inverse_id <> id"),
        ("lambda_max = 1.732051", "id IN (5, 19)"),
    ],
)
def test_a_formula_chooses_what_sql_does(catalog, formula, condition):
    right = ids_where(condition)
    assert ids(catalog.query(formula=formula, columns=["id"])) == right
    assert catalog.count(formula=formula) == len(right)
    assert ids(catalog.query(formula=formula, descending=True, limit=3)) == right[::-1][:3]


def test_classes_orders_sql_and_a_formula_combine(cli):
    choice = ["signable", "planar", "-n", "6..8", "--where", "leaves > 1", "--if", "m/n > 1", "--sort", "-energy/n"]
    condition = "signability <> 'none' AND is_planar AND vertices > 5 AND leaves > 1 AND edges > vertices"
    assert ids(cli.json("query", *choice)) == ids_where(condition, "energy/vertices DESC, id")


@pytest.mark.parametrize("column", ["energy", "girth", "signability", "graph6", "determinant", "lambda_plus"])
@pytest.mark.parametrize("descending", [False, True])
def test_pages_of_any_sort(source, column, descending):
    right = [(id,) for id in ids_where("1", f"{column} {'DESC' * descending} NULLS LAST, id")]
    for search in (Search(source, Choice()), Search(source, Choice(formula="true"))):
        for offset in (0, 5000, 12_100):
            page = search.page(["id"], column, descending, 30, offset)
            assert (page.graphs, page.rows) == (12_113, right[offset : offset + 30])
            assert list(search.rows(["id"], column, descending, 30, offset)) == page.rows


def test_facets_count_each_value(source):
    found = Search(source, Choice(("planar",))).count(["girth", "signability", "bipartite", "m/2", "energy"])
    for facet, column in {
        "girth": "girth",
        "signability": "signability",
        "bipartite": "is_bipartite",
        "m/2": "edges/2.0",
    }.items():
        assert found.facets[facet] == sql(
            STARTER, f"SELECT {column}, count(*) FROM planar GROUP BY 1 ORDER BY 1 NULLS LAST"
        )
    assert found.facets["energy"] is None


def test_undefined_graphs_are_counted(cli, catalog, caplog):
    without = len(ids_where("triangles = 0"))
    for formula in ("m/triangles > 2", "not m/triangles > 2"):
        for command in (["query", "--count"], ["query"], ["stats", "m"]):
            assert f"undefined for {without} graphs" in cli(*command, "--if", formula).err
    assert catalog.count(formula="m/triangles > 2") + catalog.count(formula="m/triangles <= 2") == 12_113 - without
    assert f"undefined for {without} graphs" in caplog.text


def test_a_first_page_ends_the_pass_and_progress_can_cancel_it(source):
    class Impatient(Progress):
        seen = 0

        def advance(self, amount):
            self.seen += amount
            if self.seen > 500:
                raise TimeoutError

    search = Search(source, Choice(formula="complement(m) = 2"), Impatient(), threads=2)
    assert list(search.rows(["id"], limit=2)) == [
        (id,) for id in ids_where("edges = vertices*(vertices - 1)/2 - 2")[:2]
    ]
    with pytest.raises(TimeoutError):
        search.count()


def test_columns_are_formulas(cli):
    columns = 'id,Homo-Lumo-Gap, girth,girth + 0,max(n, m),1/triangles,trees,graph6 = "a,b",n^30,id'
    choice = ["query", "--if", "id = 19", "--columns", columns]
    [row] = cli.json(*choice)
    assert list(row) == [
        "id",
        "homo_lumo_gap",
        "girth",
        "girth + 0",
        "max(n, m)",
        "1/triangles",
        "trees",
        'graph6 = "a,b"',
        "n^30",
    ]
    assert list(row.values()) == [19, 2.0, None, "inf", 5, None, 1, 0, 5**30]
    written = list(csv.reader(io.StringIO(cli(*choice, "-f", "csv").out)))
    assert written == [list(row), ["" if value is None else str(value) for value in row.values()]]


@pytest.mark.parametrize("columns", ["*", "girth"])
def test_csv_is_what_the_csv_module_writes_of_the_rows(cli, columns):
    right = cli("sql", f"SELECT {columns} FROM graphs", "-f", "csv").out
    assert cli("query", "--columns", columns.replace("*", "all"), "-f", "csv").out == right


@pytest.mark.parametrize(
    "arguments",
    [
        ["--spectrum", "sqrt(3), 1, 0, -1, -sqrt(3)"],
        ["--spectrum", "[-1.732 -1.0 1.2e-16 1. 1.732]"],
        ["--spectrum", "(1.7320508076,1,0,−1,−1.7320508076)"],
        ["--polynomial", "x^5-4x^3+3x"],
        ["--polynomial", "-x(x² − 1)(x² − 3)"],
        ["--polynomial", "[1,0,-4,0,3,0]"],
    ],
)
def test_a_path_by_its_spectrum_or_polynomial(cli, arguments):
    outcome = cli("query", *arguments, "-f", "graph6")
    assert (outcome.out, outcome.err) == ("DQo\n", "")


def test_a_spectrum_or_polynomial_finds_the_whole_cospectral_family(catalog):
    for id in random.Random(2).sample(ids_where("cospectral_mates > 0"), 5):
        graph = catalog.get(id)
        family = sorted([id, *graph.cospectral_mate_ids])
        spectrum = np.linalg.eigvalsh(graph.graph.adjacency)
        for choice in ({"spectrum": spectrum}, {"spectrum": spectrum.round(6)}, {"polynomial": graph.charpoly}):
            assert ids(catalog.query(**choice)) == family
    assert list(catalog.query(spectrum="2, 0, 0, 0, -2", formula="m > 4")) == []


def test_input_is_a_filter_that_keeps_order_and_labelling(cli):
    texts = [*geng(5), *geng(6), nx.to_graph6_bytes(nx.cycle_graph(64), header=False).decode().strip(), *geng(4)]
    random.Random(3).shuffle(texts)
    graphs = {text: nx.from_graph6_bytes(text.encode()) for text in texts}
    choice = {"stdin": "\n".join(texts)}
    right = [text for text, graph in graphs.items() if nx.is_bipartite(graph) and len(graph.edges) > 2]
    assert cli("query", "bipartite", "--input", "-", "--if", "m > 2", **choice).out.split() == right
    assert cli("query", "--input", "-", "-n", "5", "--count", **choice).out == "34\n"
    rows = cli.json("query", "--input", "-", "--sort", "-m", "--limit", 40, "--columns", "graph6,m", **choice)
    right = sorted(([text, len(graph.edges)] for text, graph in graphs.items()), key=lambda row: -row[1])
    assert [list(row.values()) for row in rows] == right[:40]


def test_input_takes_any_format_and_lacks_only_what_a_catalog_knows(cli, tmp_path, catalog):
    (tmp_path / "path.csv").write_text("a,b\nb,c\nc,d\nd,e\n")
    [row], [stored] = cli.json("query", "--input", "path.csv"), catalog.query(formula="id = 19")
    assert set(stored) - set(row) == {"id", "cospectral_id", "cospectral_mates", "inverse_id"}
    assert row == pytest.approx({name: stored[name] for name in row} | {"graph6": "DhC"})


@pytest.mark.slow
def test_a_users_column_works_and_wins(cli, small):
    with closing(sqlite3.connect(small)) as connection, connection:
        for column in ("treewidth INTEGER", "is_chordal", "trees REAL", '"My Note" TEXT'):
            connection.execute(f"ALTER TABLE graphs ADD COLUMN {column}")
        connection.execute(
            """UPDATE graphs SET treewidth = -id, is_chordal = id % 2, "My Note" = 'a,"' || id WHERE id < 9"""
        )
        connection.execute("UPDATE graphs SET trees = 'many' WHERE id = 100")

    def rows(*arguments):
        return [list(row.values()) for row in cli.json("query", *arguments, "--db", small)]

    assert rows("--if", "treewidth^2 > 30 and is_chordal", "--columns", "id,treewidth,my note") == [[7, -7, 'a,"7']]
    assert rows("--where", "treewidth = -3", "--columns", "id") == [[3]]
    assert rows("--if", """`my note` = 'a,"4'""", "--columns", "id") == [[4]]
    for choice in ([], ["--if", "n > 1"]):
        assert rows(*choice, "--sort", "treewidth", "--limit", 2, "--columns", "id") == [[8], [7]]
    assert rows("trees", "-n", 4, "--columns", "id,trees") == [[5, None], [6, None]]
    assert (
        cli("query", "--limit", 1, "--columns", "id,`My Note`", "-f", "csv", "--db", small).out
        == 'id,My Note\n1,"a,""1"\n'
    )
    assert cli.json("stats", "treewidth", "-n", 4, "--db", small)[0]["minimum"]["value"] == -8
    assert "holds 'many', which is not a number" in cli.error("query", "--if", "trees > 1", "--db", small)
    assert "made from another has no treewidth" in cli.error(
        "query", "--if", "complement(treewidth) > 1", "--db", small
    )


@pytest.mark.slow
def test_a_collection_has_mixed_orders_and_wide_integers(cli, tmp_path):
    (tmp_path / "graphs.txt").write_text("K23\nP4\nK22\n")
    cli("ingest", "graphs.txt", "--db", (path := tmp_path / "mine.sqlite"), "--jobs", 1)
    wide = math.factorial(22)
    with open_catalog(path) as catalog:
        assert ids(catalog.query(formula="n > 1")) == [1, 2, 3]
        assert ids(catalog.query(formula="n > 1", descending=True, limit=2)) == [3, 2]
        assert ids(catalog.query(formula=f"{wide - 1} < automorphisms < {wide + 1}")) == [3]
        assert ids(catalog.query(sort="-automorphisms")) == [1, 3, 2]
        assert catalog.arrays("automorphisms")["automorphisms"].tolist() == [23 * wide, 2, wide]
        assert [order.maximum.value for order in catalog.stats("automorphisms + 1")] == [3, wide + 1, 23 * wide + 1]
        verdict = catalog.check(f"automorphisms < {wide}", vertices="4..30")
        assert (verdict.counterexamples, verdict.smallest.left, verdict.worst.id) == (2, wide, 1)


def test_stats_of_a_formula(cli):
    outcome = cli("stats", "abs(determinant)/girth + 1/leaves", "-n", 7, "--if", "m < 9", "-f", "json")
    rows = sql(STARTER, "SELECT abs(determinant), girth, leaves FROM graphs WHERE vertices = 7 AND edges < 9")
    values = [size / (girth or math.inf) + 1 / leaves for size, girth, leaves in rows if leaves]
    [order] = json.loads(outcome.out)
    assert f"for {len(rows) - len(values)} graphs" in outcome.err
    assert (order["count"], order["minimum"]["count"]) == (len(values), Counter(values)[min(values)])
    assert [order["mean"], order["standard_deviation"], order["maximum"]["value"]] == pytest.approx(
        [statistics.mean(values), statistics.pstdev(values), max(values)]
    )


def test_arrays_go_into_data_frames(catalog):
    arrays = catalog.arrays("id", "graph6", "signability", "m", "girth", "is_planar", "energy/m", vertices="..7")
    right = sql(
        STARTER,
        """SELECT id, graph6, signability, edges, coalesce(girth, 9e999), is_planar, energy/edges FROM graphs
           WHERE vertices < 8""",
    )
    assert polars.DataFrame(arrays).fill_nan(None).rows() == right
    frame = pandas.DataFrame(arrays)
    assert ((frame["m"] ** 9).max(), frame["is_planar"].dtype) == (21**9, bool)
    assert catalog.arrays("id", "m/n", classes="trees", formula="m > n")["id"].tolist() == []
    with pytest.raises(InputError, match="at least one"):
        catalog.arrays()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["query", "--if", "triangles"], "a condition is needed"),
        (["query", "--if", ""], "empty"),
        (["query", "--columns", "id,,m"], "empty"),
        (["query", "--sort", "energy/"], "ends too soon"),
        (["query", "--spectrum", "1,n"], "'n' is not an eigenvalue"),
        (["query", "--spectrum", "1,-1", "-n", 3], "of order 2"),
        (["query", "--spectrum", "1,-1", "--polynomial", "x^2-1"], "not both"),
        (["query", "--polynomial", "2x^2-2"], "leading coefficient 1"),
        (["query", "--polynomial", "x^9-1"], "stops at 8 vertices"),
        (["query", "--input", "P5", "--where", "edges > 1"], "with --if"),
        (["query", "--input", "P5", "cospectral"], "only for a catalog's graphs"),
        (["query", "--input", "P5", "--desc"], "something to sort by"),
        (["query", "--input", "P5", "--db", STARTER], "--db cannot"),
        (["query", "--input", "absent.g6"], "no such file"),
        (["query", "--encoding", "utf-8"], "none is given"),
        (["stats", "complement(signability)"], "not a number"),
    ],
)
def test_mistakes_get_one_line(cli, arguments, cause):
    assert cause in cli.error(*arguments)


@pytest.mark.slow
def test_questions_about_stored_columns_import_nothing_heavy():
    commands = [["stats", "energy"], ["query", "trees", "--if", "m > 3", "--sort", "energy/n"], ["check", "m > n"]]
    program = f"import sys; from graphdb.cli.program import run; [*map(run, {commands})]"
    program += "; print(*sys.modules, file=sys.stderr)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stderr.split()
    assert "graphdb.questions.tally" in loaded
    assert not {"numba", "networkx", "sqlalchemy", "datasette", "matplotlib", "ingest"} & set(loaded)


@pytest.mark.parametrize(
    ("formula", "counts"),
    [
        ('not contains("C4")', [3, 8, 19, 57, 186]),  # OEIS A077269
        ('not contains("C5")', [6, 13, 44, 144, 577]),  # A241784
        ("girth >= 5", [2, 4, 8, 18, 47]),  # A126757
        ('not contains_induced("claw")', [5, 14, 50, 191, 881]),  # A022562
        ('not contains_induced("P4")', [5, 12, 33, 90, 261]),  # A000669
    ],
)
def test_published_counts(catalog, formula, counts):
    assert [catalog.count(vertices=order, formula=formula) for order in range(4, 9)] == counts


def test_the_exact_and_the_real_test_for_an_eigenvalue_agree_with_the_stored_spectra(catalog):
    right = ids_where("id IN (SELECT id FROM graph_details WHERE spectrum LIKE '%1.4142135624%')")
    for formula in ("multiplicity(x^2 - 2) > 0", "has_eigenvalue(sqrt(2))", "has_eigenvalue(-1.414214)"):
        assert ids(catalog.query(formula=formula, columns="id")) == right


def test_empty_input_has_no_graphs_to_choose(cli):
    assert cli("query", "--input", "-", "--count", stdin="")[1:] == ("0\n", "note: the input is empty\n")
    assert "nothing was checked" in cli.error("check", "m > 1", "--input", "-", stdin="")
    assert "line 2" in cli.error("check", "m > 1", "--input", "-", stdin="DQo\nDQ\nDQo")


def test_numerals_are_what_repr_writes():
    def written(planes):
        return [bytes(column).replace(b"\0", b"").decode() for column in planes.T]

    chance = np.random.default_rng(5)
    reals = chance.choice([-1, 1], 20_000) * 10 ** chance.uniform(-3, 7, 20_000)
    edges = np.array([*10.0 ** np.arange(-5, 18), *2.0 ** np.arange(-9, 22), 0, -0.0, np.inf, -2.2250738585072014e-308])
    dyadic = chance.integers(2**20, size=5000) / 2.0 ** chance.integers(1, 24, 5000)
    values = np.concatenate(
        [reals, reals.round(12), reals.round(3), dyadic, edges, np.nextafter(edges, 0), np.nextafter(edges, 1e99)]
    )
    assert written(numerals.real_planes(values)) == list(map(repr, values.tolist()))
    for integers in ([0], [0, 7, -10, 255, 100], [2**53, -(10**12), 3]):
        assert written(numerals.integer_planes(np.array(integers))) == list(map(str, integers))


def test_stats_says_when_doubles_cannot_tell_its_values_apart(cli):
    assert "rounding spoils the deviation" in cli("stats", "m + 2^60", "-n", 5).err
    assert cli("stats", "m * 2^60", "-n", 5).err == ""
