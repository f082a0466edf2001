"""Searches for counterexamples and extremes. NetworkX rechecks what they find, and nauty gives the true extremes."""

import math
import shlex
import time
from functools import partialmethod

import networkx as nx
import numpy as np
import pytest

from graphdb import kernels
from graphdb.errors import InputError
from graphdb.questions.refuting import exhausting, families
from graphdb.questions.refuting.explorer import Archive, Explorer, Found
from graphdb.questions.refuting.extremes import extremal
from graphdb.questions.refuting.goal import Problem, goals_of
from graphdb.questions.refuting.hunt import Hunt
from graphdb.questions.refuting.refutation import refute
from graphdb.sources.choice import Choice
from tests.helpers import to_nx
from tests.questions.test_survey import cluster  # noqa: F401

pytestmark = pytest.mark.slow

WAGNER = "lambda_max + matching_number >= sqrt(n - 1) + 1"
# Enough for a first run to compile the kernels. These searches end long before.
AMPLE = 300


@pytest.fixture
def attempt(catalog):
    def run(claim, *classes, vertices="3..", formula=None, seconds=AMPLE, seed=1, jobs=1, **options):
        choice = Choice(classes, vertices, formula)
        return refute(catalog._source(), choice, claim, seconds=seconds, seed=seed, jobs=jobs, **options)

    return run


class Enough(Exception):
    pass


def graph_of(found):
    assert found.refuted and found.closest is None
    graph = to_nx(found.counterexample.graph6)
    assert nx.is_connected(graph) and len(graph) == found.counterexample.vertices
    return graph


def degrees(graph):
    return sorted(degree for _, degree in graph.degree)


def test_wagners_conjecture_falls_and_a_seed_repeats(attempt):
    found = attempt(WAGNER)
    graph = graph_of(found)
    left = max(np.linalg.eigvalsh(nx.to_numpy_array(graph))) + len(nx.max_weight_matching(graph))
    assert left < math.sqrt(len(graph) - 1) + 1 and len(graph) <= 20
    assert found.counterexample.left == pytest.approx(left)
    again = attempt(WAGNER)
    assert (again.counterexample, again.tried) == (found.counterexample, found.tried)


def test_the_catalog_comes_first(attempt, catalog):
    assert (
        attempt("energy >= n", "trees").counterexample
        == catalog.check("energy >= n", "trees", vertices="3..8").smallest
    )


def test_nauty_gives_the_least_tree(attempt):
    found = attempt("leaves <= 11", "trees")
    assert degrees(graph_of(found)) == [1] * 12 + [12]
    assert found.exhausted == {exhausting.EVERY: list(range(3, 13))}
    assert "smaller" not in found.coverage


@pytest.mark.parametrize(
    ("claim", "chosen", "is_right"),
    [
        ("min_degree <= 3*vertex_connectivity", "planar", lambda g: nx.is_planar(g) and degrees(g)[0] > 3),
        ("edge_connectivity >= 2", "regular", lambda g: nx.is_regular(g) and nx.has_bridges(g)),
        ("min_degree <= 6", "bipartite", lambda g: nx.is_bipartite(g) and degrees(g)[0] > 6),
        ("min_degree <= 2", "girth >= 6", lambda g: nx.girth(g) >= 6 and degrees(g)[0] > 2),
        ("diameter <= 6", "max_degree <= 3 and min_degree = 3", lambda g: nx.is_regular(g) and nx.diameter(g) > 6),
        ("max_degree * radius < 150", "trees", lambda g: nx.is_tree(g) and degrees(g)[-1] * nx.radius(g) >= 150),
    ],
)
def test_it_stays_in_the_class(attempt, claim, chosen, is_right):
    assert is_right(graph_of(attempt(claim, formula=chosen)))


@pytest.mark.parametrize(
    "claim",
    [
        "radius <= diameter and vertex_connectivity >= min_degree - 3",
        "min_degree <= 4 or vertex_connectivity > 1",
        "not (min_degree > 4 and cut_vertices != 0)",
        "all(degree(v) > 4 for v in vertices) implies cut_vertices = 0",
    ],
)
def test_it_steers_through_connectives_and_shrinks(attempt, claim):
    graph = graph_of(attempt(claim))
    # Two copies of K₆ that share a vertex are the least counterexample.
    assert (len(graph), degrees(graph)[0], nx.node_connectivity(graph)) == (11, 5, 1)


def test_it_keeps_to_the_orders_and_reaches_large_ones(attempt):
    assert len(graph_of(attempt("diameter <= 5", "regular", vertices="91..95"))) in range(91, 96)
    assert degrees(graph_of(attempt("max_degree < 80", vertices="20..")))[-1] == 80


def test_a_pattern_of_cells_refutes_a_bound_on_the_laplacian(attempt):
    bound = "max(sqrt(7*degree(v)^2 + 9*neighbour_degree(v)^2)/2 for v in vertices)"
    graph = graph_of(attempt(f"laplacian_max <= {bound}", vertices="20.."))
    around = nx.average_neighbor_degree(graph)
    right = max(math.sqrt(7 * degree**2 + 9 * around[v] ** 2) / 2 for v, degree in graph.degree)
    assert max(nx.laplacian_spectrum(graph)) > right + 1e-6


def test_a_family_is_followed_to_hundreds_of_vertices():
    """Wagner's second conjecture, whose least known counterexample has 203."""
    problem = Problem.of("proximity + eigenvalue(floor(2*diameter/3), distance) > 0", Choice(formula="diameter >= 2"))
    explorer = Explorer(goals_of(problem)[0], problem.orders, Archive(), [3], AMPLE)
    with pytest.raises(Found) as found:
        while True:
            families.extrapolate(explorer)
    distances = nx.floyd_warshall_numpy(nx.from_numpy_array(found.value.args[0].graph))
    proximity = distances.sum(axis=0).min() / (len(distances) - 1)
    assert proximity + np.linalg.eigvalsh(distances)[-int(2 * distances.max() // 3)] < 0


def test_rounding_refutes_nothing(attempt):
    """In doubles the sum is far from 0."""
    found = attempt("sum(eigenvalue(k)^15 for k in 1..n) = 0", "bipartite", vertices="20..24", seconds=2)
    assert not found.refuted


def test_a_find_that_the_one_graph_route_denies_is_set_aside(attempt, monkeypatch, caplog):
    monkeypatch.setattr(kernels.flows, "edge_connectivity", lambda pack: np.zeros(pack.size, np.int8))
    assert not attempt("edge_connectivity >= 1", vertices=25).refuted
    assert "does not confirm it" in caplog.text


def test_equality_refutes_only_a_strict_claim(attempt):
    assert nx.is_regular(graph_of(attempt("lambda_max > 2*m/n", vertices="21..40")))


@pytest.mark.parametrize("theorem", ["lambda_max >= 2*m/n", "vertex_connectivity <= edge_connectivity"])
def test_a_theorem_stands_and_the_answer_says_what_was_tried(attempt, theorem):
    attempt(theorem, vertices="3..16", seconds=1)
    seen, began = [], time.monotonic()
    found = attempt(theorem, vertices="3..16", seconds=2, watch=seen.append)
    assert time.monotonic() - began >= 2 and not found.refuted and found.counterexample is None
    assert found.closest.left == pytest.approx(found.closest.right)
    assert found.coverage.endswith("to 16 vertices were only sampled, which proves nothing.")
    assert [status.tried for status in seen] == sorted(status.tried for status in seen)


def test_exhausted_orders_end_it_early(attempt):
    found = attempt("radius <= diameter", vertices="3..7")
    assert (found.refuted, found.tried) == (False, 2 + 6 + 21 + 112 + 853)
    assert found.seconds < AMPLE and "sampled" not in found.coverage


def test_an_empty_class_is_no_comfort(attempt):
    assert "nothing was checked" in attempt("m < 0", formula="m > n^2", vertices="3..6").coverage
    assert "met no graph" in attempt("m < 0", formula="radius > diameter", vertices="20..30", seconds=1).coverage


def test_a_watcher_can_call_it_off(attempt):
    def watch(status):
        if status.stage == "Searching" and status.graph6:
            raise Enough

    with pytest.raises(Enough):
        attempt("radius <= diameter", watch=watch)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"vertices": "3..401"}, "above the limit"),
        ({"seconds": 0}, "positive"),
        ({"seconds": math.nan}, "positive"),
        ({"seed": -1}, "whole number"),
        ({"formula": "cospectral"}, "only for a catalog"),
    ],
)
def test_mistakes_are_named(attempt, options, cause):
    with pytest.raises(InputError, match=cause):
        attempt("m > 0", **options)


def test_workers_search_too(catalog, monkeypatch):
    """This process searches nothing, so the counterexample is a worker's."""
    monkeypatch.setattr("graphdb.questions.refuting.ways._shares", lambda _: [])
    found = refute(catalog._source(), Choice(vertices="20..30"), "min_degree <= 9", seconds=AMPLE, jobs=2)
    assert degrees(graph_of(found))[0] > 9


def test_a_dask_cluster_searches_too(catalog, cluster, monkeypatch):  # noqa: F811
    _, address, add_worker = cluster
    add_worker()
    monkeypatch.setattr("graphdb.questions.refuting.ways._shares", lambda _: [])
    found = catalog.refute("min_degree <= 9", vertices="20..30", seconds=AMPLE, scheduler=address)
    assert degrees(graph_of(found))[0] > 9


def test_the_command_prints_commands_that_run(cli):
    outcome = cli.attempt(
        "refute", "min_degree <= 3*vertex_connectivity", "planar", "--if", "n > 10", "-j1", "--seed", 1
    )
    assert outcome.status == 3 and outcome.out.startswith("Refuted on 11 vertices")
    draw, check = (shlex.split(line.partition(":")[2]) for line in outcome.out.splitlines()[-2:])
    assert cli(*draw[1:]).out
    again = cli.attempt(*check[4:], stdin=check[1])
    assert (again.status, again.out[:16]) == (3, "Fails for 1 of 1")


def test_the_commands_give_json(cli):
    found = cli.json("refute", "girth >= 3", "trees", "-n", "3..5", "--seed", 7)
    assert (found["refuted"], found["tried"], found["seed"], found["counterexample"]) == (False, 6, 7, None)
    assert cli.json("extremal", "-m", "--least", "-n", 4) == [
        {"vertices": 4, "value": -6, "graph6": "C~", "proved": True}
    ]
    assert "--least or --greatest" in cli.error("extremal", "m", "-n", 4)
    assert "range with an end" in cli.error("extremal", "m", "--least")
    assert "not a number" in cli.error("extremal", "signability", "--least", "-n", 4)


def extremes(catalog, formula, vertices, *classes, condition=None, greatest=True, seconds=AMPLE):
    choice = Choice(classes, vertices, condition)
    return extremal(
        catalog._source(), choice, formula, least=not greatest, greatest=greatest, seconds=seconds, seed=1, jobs=1
    )


@pytest.mark.parametrize("greatest", [False, True])
def test_proved_extremes_are_those_of_networkx(catalog, greatest):
    for row in extremes(catalog, "wiener_index", "7..11", "trees", greatest=greatest):
        indices = [nx.wiener_index(tree) for tree in nx.nonisomorphic_trees(row.vertices)]
        assert row.proved and row.value == (max if greatest else min)(indices) == nx.wiener_index(to_nx(row.graph6))


def test_the_search_finds_mantels_graphs(catalog, monkeypatch):
    monkeypatch.setattr(Hunt, "run", partialmethod(lambda hunt, run, _=None: run(hunt, 2), Hunt.run))
    rows = extremes(catalog, "m", "14..22", condition="triangles = 0")
    assert [(row.value, row.proved) for row in rows] == [(n * n // 4, False) for n in range(14, 23)]


def test_an_order_without_a_chosen_graph_has_an_empty_row(catalog):
    rows = extremes(catalog, "m", "4..5", "regular", condition="max_degree = 3")
    assert rows == [(4, 6, "C~", True), (5, None, None, True)]


@pytest.mark.parametrize(
    ("formula", "condition", "greatest"),
    [("energy", None, True), ("algebraic_connectivity", "min_degree >= 3", False), ("m", "girth >= 5", True)],
)
def test_the_search_alone_finds_the_exhaustive_answers(catalog, monkeypatch, formula, condition, greatest):
    right = extremes(catalog, formula, "7..8", condition=condition, greatest=greatest)
    monkeypatch.setattr(exhausting, "stocks", lambda *_: [])
    # A fixed number of expeditions, so that a slow machine finds the same.
    monkeypatch.setattr(Hunt, "run", partialmethod(lambda hunt, run, _=None: run(hunt, 1), Hunt.run))
    found = extremes(catalog, formula, "7..8", condition=condition, greatest=greatest)
    assert [row.value for row in found] == pytest.approx([row.value for row in right])
    assert [row.proved for row in (*right, *found)] == [True, True, False, False]
