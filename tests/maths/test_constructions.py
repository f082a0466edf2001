"""The paper's constructions: closed forms against the general method, and the search for bridges."""

from functools import partial
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from sympy import BlockMatrix, Matrix, eye, zeros

import graphdb
from graphdb.invariants.analysis import analysis_from
from graphdb.maths.graph import Graph
from tests.helpers import adjacency, geng, to_nx

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def bases():
    names = ("vertices", "edges", "determinant", "signability", "is_bipartite", "diameter")
    return [analysis_from(Graph(text), {}, names) for order in range(1, 7) for text in geng(order)]


def assert_equals_the_general_method(built):
    general = graphdb.analyse(built.graph)
    for name in ("pinv_numerators", "pinv_denominator", "positive", "negative"):
        assert getattr(built, name) == getattr(general, name)
    assert built.spectrum.eigenvalues == pytest.approx(general.spectrum.eigenvalues, abs=1e-12)
    assert [x.is_integer() for x in built.spectrum.eigenvalues] == [
        x.is_integer() for x in general.spectrum.eigenvalues
    ]


@pytest.fixture
def few_columns(monkeypatch):
    """The other invariants would be most of the time for each base, and have no closed form to test."""
    names = ("vertices", "determinant", "nullity", "signability", "is_self_inverse")
    monkeypatch.setattr("graphdb.invariants.analysis.analysis_from", partial(analysis_from, names=names))


@pytest.mark.parametrize("k", [1, 2, 3])
def test_propositions_5_and_6_pendant_vertices(bases, few_columns, k):
    for base in bases:
        built = graphdb.pendant_vertices(base.graph, k)
        assert_equals_the_general_method(built)
        corona, m = nx.corona_product(base.graph.to_networkx(), nx.empty_graph(k)), base["vertices"]
        placed = nx.relabel_nodes(corona, {(v, j): (j + 1) * m + v for v in range(m) for j in range(k)})
        assert nx.utils.edges_equal(built.graph.edges, placed.edges)
        assert built.signability == ("both" if base["is_bipartite"] else "negative")
        assert built["nullity"] == (k - 1) * base["vertices"]
        assert built["is_self_inverse"] == (k == 1)  # Corollary 1


@pytest.mark.parametrize("length", [1, 2, 3, 4, 5])
def test_proposition_7_pendant_paths(bases, few_columns, length):
    for base in bases:
        built = graphdb.pendant_paths(base.graph, length)
        assert_equals_the_general_method(built)
        if length % 2:
            assert (abs(built.determinant), built.signability) == (1, "both" if base["is_bipartite"] else "negative")
        elif base.determinant:
            assert (abs(built.determinant), built.signability) == (abs(base.determinant), base.signability)
        elif base["edges"] and base["diameter"]:
            assert built.signability == "none"


def test_pendant_paths_are_a_rooted_product():
    right = nx.rooted_product(to_nx("ECpo"), nx.path_graph(4), 0)
    assert nx.is_isomorphic(graphdb.pendant_paths("ECpo", 3).graph.to_networkx(), right)


def test_the_corrected_inverse_for_paths_of_length_two():
    b, i, o = Matrix(adjacency(to_nx("ECpo"))).inv(), eye(6), zeros(6)
    papers_order = [*range(6, 18), *range(6)]
    found = Matrix(graphdb.pendant_paths("ECpo", 2).pinv)[papers_order, papers_order]
    assert found == Matrix(BlockMatrix([[o, i, o], [i, b, -b], [o, -b, b]]))


def test_the_commands_print_what_lookup_would(cli):
    for arguments, order in (
        (["pendant-vertices", "P2", "-k", 2], 6),
        (["pendant-paths", "K3", "-l", 3], 12),
        (["bridge", "C4", "K3", "--edges", "0-0,2-1"], 7),
    ):
        built, looked_up = (
            cli.json("construct", *arguments),
            cli.json("lookup", cli("construct", *arguments, "-f", "graph6").out),
        )
        assert built["vertices"] == order
        for name in ("spectrum", *(name for name, value in built.items() if isinstance(value, float))):
            assert built.pop(name) == pytest.approx(looked_up.pop(name), abs=1e-12)
        assert built == looked_up


def test_names_are_kept():
    assert graphdb.pendant_vertices("a-b").graph.names == ("a", "b", "a.1", "b.1")
    assert graphdb.bridge("a-b", "a-c", [("b", "a")]).graph.names == ("G.a", "G.b", "H.a", "H.c")


@pytest.mark.parametrize(
    ("first", "second", "most", "limits"),
    [
        ("fulvene", "fulvene", 2, {}),
        ("fulvene", "benzene", 3, {"max_degree": 3}),
        ("P3", "K1,3", 4, {}),
        ("P4", "C5", 3, {"first_vertices": [0, 3], "second_vertices": [1, 2, 4]}),
    ],
)
def test_the_best_bridge_against_brute_force(first, second, most, limits):
    g, h = (graphdb.analyse(name).graph.to_networkx() for name in (first, second))
    pairs = list(product(limits.get("first_vertices", g), limits.get("second_vertices", h)))
    gaps = []
    for bridges in (chosen for size in range(1, most + 1) for chosen in combinations(pairs, size)):
        joined = nx.disjoint_union(g, h)
        joined.add_edges_from((u, len(g) + v) for u, v in bridges)
        if max(dict(joined.degree).values()) <= limits.get("max_degree", 99):
            values = np.linalg.eigvalsh(adjacency(joined))
            gaps.append(values[values > 1e-9].min() - values[values < -1e-9].max())
    best = graphdb.best_bridge(first, second, most, **limits)
    assert best.analysis["homo_lumo_gap"] == pytest.approx(max(gaps))
    assert (best.candidates, best.ties) == (len(gaps), sum(gap > max(gaps) - 1e-9 for gap in gaps))
    assert graphdb.bridge(first, second, best.bridges).graph == best.analysis.graph


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["bridge", "C9", "C9", "--maximize-gap", "--max-bridges", 6], "the search has 351,914,"),
        (["bridge", "K4", "K4", "--maximize-gap", "--max-degree", 3], "no bridge is possible"),
        (["bridge", "P2", "P2", "--edges", "0-7"], "the second graph has no vertex '7'"),
        (["bridge", "P2", "P2"], "give either"),
        (["pendant-vertices", "P2", "-k", 0], "at least 1"),
        (["pendant-paths", "P2", "-l", 10**9], "above the limit"),
    ],
)
def test_mistakes(cli, arguments, cause):
    assert cause in cli.error("construct", *arguments)
