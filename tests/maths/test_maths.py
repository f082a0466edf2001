"""The mathematics of one graph or matrix, beyond the catalog's orders."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphdb
from graphdb.maths.graph import rows_of
from graphdb.maths.symmetry import are_isomorphic
from tests.helpers import adjacency, assert_proofs_hold, graphs, relabelled, sympy_pinv


@pytest.mark.slow
@given(graphs(most=11))
def test_any_graph_gets_its_pseudo_inverse_and_a_proof_for_each_sign(graph):
    analysis = graphdb.analyse(graph)
    assert analysis.pinv == sympy_pinv(adjacency(graph))
    assert analysis.spectrum.eigenvalues == pytest.approx(np.linalg.eigvalsh(adjacency(graph))[::-1], abs=1e-12)
    assert analysis["vertex_connectivity"] == nx.node_connectivity(graph)
    assert (analysis["diameter"] is None) == (not nx.is_connected(graph))
    assert_proofs_hold(analysis)


@pytest.mark.slow
@given(graphs(most=8), st.randoms())
def test_lookup_finds_a_graph_in_any_vertex_order_and_answers_in_that_order(catalog, graph, random):
    shuffled = relabelled(graph, random.sample(list(graph), len(graph)))
    found = catalog.lookup(shuffled)
    assert found.graph.names == tuple(shuffled)
    assert found.pinv == sympy_pinv(adjacency(shuffled))
    assert (found.id is not None) == nx.is_connected(graph)
    assert found.id is None or nx.is_isomorphic(catalog.get(found.id).graph.to_networkx(), graph)


def test_lookup_tells_cospectral_mates_apart(catalog):
    for row in catalog.query("cospectral", vertices="..7"):
        found = catalog.lookup(row["graph6"])
        assert (found.id, len(found.cospectral_mate_ids)) == (row["id"], row["cospectral_mates"])


def test_signatures_start_each_component_with_plus():
    assert graphdb.analyse("0-2 1-3").negative.signature == (1, 1, -1, -1)


def test_one_vertex():
    single = graphdb.analyse("@")
    assert (single.signability, single.pinv, single["lambda_plus"], single["homo_lumo_gap"]) == (
        "both",
        [[0]],
        None,
        None,
    )


def test_isomorphism_separates_strongly_regular_twins():
    rook = nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4))
    steps = ((0, 1), (1, 0), (1, 1))
    shrikhande = nx.Graph(((x, y), ((x + a) % 4, (y + b) % 4)) for x, y in rook for a, b in steps)
    first, second = graphdb.analyse(rook), graphdb.analyse(shrikhande)
    assert first.charpoly == second.charpoly
    assert not are_isomorphic(rows_of(first.graph), rows_of(second.graph))
    assert (first["automorphisms"], second["automorphisms"]) == (1152, 192)


def test_the_fullerene():
    c60 = graphdb.analyse("fullerene")
    assert (c60.determinant, c60["automorphisms"], c60["perfect_matchings"]) == (2985984, 120, 12500)
    assert (c60["is_planar"], c60["girth"]) == (1, 5)
    assert c60["homo_lumo_gap"] == pytest.approx(0.7566, abs=1e-4)


def test_large_values_are_exact():
    complete = graphdb.analyse("K30")
    assert (complete["automorphisms"], complete.determinant) == (math.factorial(30), -29)


@pytest.mark.slow
def test_slow_invariants_are_left_out_and_named():
    analysis = graphdb.analyse(nx.gnp_random_graph(90, 0.5, seed=1))
    assert "chromatic_number" in analysis.omitted
    assert all(analysis[name] is None for name in analysis.omitted)


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (nx.DiGraph([(0, 1)]), "directed"),
        (nx.Graph([(0, 0)]), "loop"),
        (nx.MultiGraph([(0, 1), (0, 1)]), "repeated"),
        (nx.Graph([(0, 1, {"weight": 2})]), "weight"),
        (nx.Graph(), "at least one vertex"),
        (nx.empty_graph(401), "limit of 400"),
        (7, "not int"),
    ],
)
def test_what_is_no_simple_graph_is_refused(graph, cause):
    with pytest.raises(graphdb.InputError, match=cause):
        graphdb.analyse(graph)


@given(st.integers(1, 4), st.integers(1, 4), st.data())
def test_rectangular_pseudo_inverse(rows, columns, data):
    entry = st.fractions(-2, 2, max_denominator=3)
    matrix = [[data.draw(entry) for _ in range(columns)] for _ in range(rows)]
    assert graphdb.pseudo_inverse(matrix) == sympy_pinv(matrix)


def test_decimals_are_read_exactly():
    result = graphdb.analyse_matrix([[0.1, 0.3], [0.3, 0.9]])
    assert (result.determinant, result.spectrum.eigenvalues) == (0, (1, 0))
    assert result.pinv[0][0] == Fraction(1, 10)


def test_a_tiny_eigenvalue_is_not_taken_for_zero():
    result = graphdb.analyse_matrix([[1, 1], [1, 1 + Fraction(1, 10**30)]])
    assert result.spectrum.lambda_plus == pytest.approx(5e-31, rel=1e-9, abs=0)
    assert result.spectrum.eigenvalues[0] > 2


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [([[0, 1], [2, 0]], "symmetric"), ([[1, 2]], "square"), ([["x"]], "rational"), ([], "empty"), ([1], "rows")],
)
def test_bad_matrices(matrix, cause):
    with pytest.raises(graphdb.InputError, match=cause):
        graphdb.analyse_matrix(matrix)
