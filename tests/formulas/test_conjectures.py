"""Conjectures from the literature, and the ways in which their readers write them."""

import re
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from graphdb import InputError
from graphdb.formulas import parse
from graphdb.invariants import Batch
from tests.helpers import to_graph6

MANUAL = (Path(__file__).parents[2] / "docs" / "conjectures.md").read_text("utf-8")
TABLE = MANUAL.partition("## Ten conjectures")[2].partition("\n## ")[0]
CONJECTURES = re.findall(r"^\|[^|]+\| `([^`]+)` \|(?: `([^`]+)`)? \|$", TABLE, re.MULTILINE)


def sides(graph):
    """The two sides of each of the manual's conjectures, in its order, or None where it claims nothing."""
    n, m, degree = len(graph), graph.size(), dict(graph.degree)
    a = np.linalg.eigvalsh(nx.to_numpy_array(graph))[::-1]
    lap, other = (np.linalg.eigvalsh(nx.laplacian_matrix(g).toarray()) for g in (graph, nx.complement(graph)))
    clique, independent = (max(map(len, nx.find_cliques(g))) for g in (graph, nx.complement(graph)))
    plus, turan = a.clip(0) ** 2, 1 - 1 / clique
    products = np.array([degree[u] * degree[v] for u, v in graph.edges])
    is_even_path = n % 2 == 0 and nx.is_isomorphic(graph, nx.path_graph(n))
    return [
        (min(plus.sum(), 2 * m - plus.sum()), n - 1),
        ((lap[::-1] - np.arange(1, n + 1)).cumsum().max(), m),
        (a[0] ** 2 + a[1] ** 2, 2 * m * turan) if clique < n else None,
        (plus[:clique].sum(), 2 * m * turan),
        (plus.sum() ** 0.5, n * turan),
        (abs(a).sum(), max(degree.values()) + min(degree.values())) if abs(a.prod()) > 0.5 else None,
        (abs(a).sum() / 2, n - independent),
        None if is_even_path else ((products**-0.5).sum(), nx.radius(graph)),
        (sum(d * d for d in degree.values()) / n, products.sum() / m),
        (lap[1] + other[1], 1),
    ]


def test_the_manuals_conjectures_agree_with_networkx(catalog):
    expected = [sides(graph) for graph in nx.graph_atlas_g()[2:209] if nx.is_connected(graph)]
    for (claim, condition), pairs in zip(CONJECTURES, zip(*expected), strict=True):
        pairs = np.array([pair for pair in pairs if pair])
        verdict = catalog.check(claim, vertices="2..6", formula=condition or None)
        equalities = np.isclose(*pairs.T).sum()
        assert (verdict.holds, verdict.checked, verdict.equalities) == (True, len(pairs), equalities), claim
        left = re.split("[<>]=", claim)[0].strip()
        [found] = catalog.arrays(left, vertices="2..6", formula=condition or None).values()
        assert np.allclose(np.sort(found), np.sort(pairs[:, 0])), claim


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sum(k for k in 1..max_degree)", [3, 6]),
        ("sum(1/k for k in 1..n/2)", [1.5, 1.5]),
        ("sum(k for k in 3..max_degree)", [0, 3]),
        ("min(k for k in 3..max_degree)", [None, 3]),
        ("max(-k for k in min_degree..n)", [-1, -3]),
        ("sum(k for k in 1..m)", [6, None]),
        ("sum(1/(k - 3) for k in 2..max_degree)", [-1, None]),
        ("sum(k for k in 1..girth)", [None, 6]),
        ("sum(eigenvalue(k) > 0 for k in 1..n)", [2, 1]),
        ("sum(sum(i*k for i in 1..k) for k in 0..2)", [7, 7]),
        ("sum(10^20 + k for k in 1..max_degree)", [2 * 10**20 + 3, 3 * 10**20 + 6]),
        ("complement(sum(k for k in 1..max_degree))", [3, 0]),
        ("max(sum(k for k in 1..2), m)", [3, 6]),
        ("sqrt(3)^2", [3, 3]),
        ("sum(eigenvalue(k) for k in 1..n)", [0, 0]),
        ("exp(-40)", [np.exp(-40.0)] * 2),
    ],
)
def test_values_for_a_path_and_a_clique(text, expected):
    batch = Batch.of_graph6([to_graph6(nx.path_graph(4)), to_graph6(nx.complete_graph(4))])
    assert parse(text).listed(batch) == expected


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("sum(n, m)", "sum is written"),
        ("sum(k for k in 1, 3)", "a range is written"),
        ("sum(n for n in 1..3)", "has a meaning already"),
        ("sum(k for k in 1..k)", "no column named 'k'"),
        ("sum(k for k in -1..1)", "between 0 and n"),
        ("abs(k) for k in 1..2", "no column named 'k'"),
        ("n = 1..3", "a range belongs"),
        ("n mod 2", "write %"),
        ("n // 2", r"write floor\(a/b\)"),
    ],
)
def test_a_slip_is_told_what_to_write(text, reason):
    with pytest.raises(InputError, match=reason):
        parse(text)


@pytest.mark.parametrize(
    "spectrum", ["3,-1^3", "3^1, (-1)^3", "{3, [-1]^{3}}", "3 −1³", "3, -1^(2), -1", "9^(1/2),-1^3"]
)
def test_a_spectrum_takes_multiplicities(cli, spectrum):
    assert cli("query", "--spectrum", spectrum, "--format", "graph6").out == "C~\n"


@pytest.mark.parametrize("spectrum", ["1^0", "1^999999999"])
def test_multiplicities_give_a_possible_order(cli, spectrum):
    assert "vert" in cli.error("query", "--spectrum", spectrum)


def test_a_formula_may_start_with_a_minus_sign(cli):
    verdict = cli.json("check", "-lambda_min <= lambda_max", "-n4")
    assert (verdict["formula"], verdict["checked"], verdict["equalities"]) == ("-lambda_min <= lambda_max", 6, 3)
    hull = cli.json("plot", "-m", "-nullity", "-n", "3")
    assert (hull["x"], [(each["x"], each["y"]) for each in hull["hull"]]) == ("-m", [(-3, 0), (-2, -1)])
    assert cli("stats", "-m", "-n3").out == cli("stats", "0 - m", "-n3").out
    assert "No such option" in cli.error("stats", "m", "-x")


@pytest.mark.parametrize(
    ("condition", "is_noted"),
    [
        ("lambda_max = 1.732", True),
        ("has_eigenvalue(1.41)", True),
        ("lambda_max = 1.732051", False),
        ("m/n = 1.20", False),
    ],
)
def test_equality_with_a_short_decimal_gets_a_note(cli, condition, is_noted):
    assert cli("query", "--if", condition, "-n5", "--count").err.count("is not taken as rounded") == is_noted


def test_an_argument_of_the_wrong_type_is_refused_by_name(catalog):
    with pytest.raises(InputError, match="a class is a name, not list"):
        catalog.check("m >= n - 1", ["trees"])
    with pytest.raises(InputError, match="a formula is text, not int"):
        list(catalog.query(sort=3))


def test_a_spectrum_may_come_straight_from_numpy(catalog):
    spectrum = np.linalg.eigvalsh(nx.to_numpy_array(nx.path_graph(5)))
    assert [row["id"] for row in catalog.query(spectrum=spectrum)] == [catalog.lookup("P5").id]
