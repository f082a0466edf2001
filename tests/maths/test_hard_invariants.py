"""The one-graph searches past the orders that `test_oracles` exhausts."""

import math
import random
from itertools import product

import networkx as nx
import numpy as np
import pytest
from networkx.algorithms.isomorphism import GraphMatcher
from scipy.optimize import milp

from graphdb.formats.reader import as_graph
from graphdb.invariants import INVARIANTS, One
from graphdb.maths import spectrum
from graphdb.maths.budget import OverBudget
from graphdb.maths.containment import contains
from graphdb.maths.graph import rows_of
from tests.helpers import adjacency
from tests.invariants import oracles


def assert_has(graph, **values):
    one = One(as_graph(graph))
    close = {name: pytest.approx(value) for name, value in values.items() if isinstance(value, float)}
    assert {name: one[name] for name in values} == values | close


@pytest.mark.parametrize(("order", "density"), [(8, 0.4), (8, 0.6), (9, 0.25), (9, 0.4), (10, 0.3)])
def test_random_graphs_against_the_definitions(order, density):
    for seed in range(3):
        graph = nx.gnp_random_graph(order, density, seed=seed)
        assert_has(graph, **oracles.structure(graph))


def test_the_petersen_graph_and_its_relatives_need_the_searches_to_fail():
    petersen = nx.petersen_graph()
    assert_has(petersen, **oracles.structure(petersen))
    assert_has(petersen, is_hypohamiltonian=1, chromatic_index=4, treewidth=4)
    assert_has(petersen.subgraph(range(9)), chromatic_index=4)
    # Robertson: this generalised Petersen graph is not Hamiltonian, and Bondy: it is hypohamiltonian.
    larger = nx.Graph(edge for i in range(11) for edge in ((i, (i + 1) % 11), (i, 11 + i), (11 + i, 11 + (i + 2) % 11)))
    assert_has(larger, is_hypohamiltonian=1, circumference=21, chromatic_index=3)


def test_an_overfull_part_forces_another_colour():
    """Nine vertices hold 33 edges, and eight matchings cover only 32 of them."""
    graph = nx.disjoint_union(nx.complete_graph(9), nx.complete_graph(7))
    graph.remove_edges_from([(0, 1), (2, 3), (4, 5)])
    graph.add_edges_from((v, 9 + v) for v in range(6))
    assert_has(graph, max_degree=8, chromatic_index=9)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("P200", {"domination_number": 67, "independent_domination_number": 67, "longest_induced_path": 199}),
        ("P200", {"treewidth": 1, "cut_vertices": 198, "circumference": None, "wiener_index": math.comb(201, 3)}),
        ("C201", {"domination_number": 67, "independent_domination_number": 67, "longest_induced_path": 199}),
        ("C201", {"treewidth": 2, "chromatic_index": 3, "longest_induced_cycle": 201, "feedback_vertex_number": 1}),
        ("C201", {"is_perfect": 0, "is_line_graph": 1, "arc_orbits": 1, "edge_connectivity": 2, "longest_path": 200}),
        ("K80", {"treewidth": 79, "chromatic_index": 79, "feedback_vertex_number": 78, "spanning_trees": 80**78}),
        ("K81", {"chromatic_index": 81, "longest_induced_path": 1, "circumference": 81, "edge_connectivity": 80}),
        ("K30,50", {"treewidth": 30, "circumference": 60, "longest_path": 60, "feedback_vertex_number": 29}),
        ("K30,50", {"independent_domination_number": 30, "longest_induced_cycle": 4, "arc_orbits": 2}),
        ("K40,40", {"perfect_matchings": math.factorial(40), "arc_orbits": 1, "is_cograph": 1}),
        ("W60", {"treewidth": 3, "feedback_vertex_number": 2, "longest_induced_cycle": 59, "is_perfect": 0}),
        ("Q4", {"treewidth": 6, "longest_induced_path": 7, "longest_induced_cycle": 8, "feedback_vertex_number": 6}),
        ("tutte", {"is_hamiltonian": 0, "circumference": 45, "chromatic_index": 3}),
        ("fullerene", {"independence_number": 24, "feedback_vertex_number": 16, "circumference": 60}),
        ("fullerene", {"spanning_trees": 375291866372898816000, "wiener_index": 8340, "edge_orbits": 2}),
    ],
)
def test_known_values_of_larger_graphs(name, values):
    assert_has(name, **values)


def test_a_large_fullerene_is_settled():
    """The leapfrog of C₆₀ has a vertex for each side of each edge."""
    plane = nx.check_planarity(as_graph("fullerene").to_networkx())[1]
    graph = nx.Graph((arc, other) for arc in plane.edges for other in (arc[::-1], plane.next_face_half_edge(*arc)))
    assert_has(graph, vertices=180, automorphisms=120, is_hamiltonian=1, chromatic_index=3, feedback_vertex_number=46)


def test_a_hopeless_search_gives_up():
    with pytest.raises(OverBudget):
        One(as_graph("fullerene"))["treewidth"]


@pytest.mark.parametrize(
    "graph",
    [
        nx.random_labeled_tree(150, seed=1),
        nx.random_regular_graph(3, 36, seed=1),
        nx.gnm_random_graph(30, 55, seed=1),
        nx.gnp_random_graph(22, 0.4, seed=1),
    ],
    ids=str,
)
def test_domination_and_independence_against_integer_programming(graph):
    ones, closed = np.ones(len(graph)), np.array(adjacency(graph)) + np.eye(len(graph))
    dominating, independent = (closed, 1, np.inf), (nx.incidence_matrix(graph).T, 0, 1)

    def least(cost, *constraints):
        return round(milp(cost, integrality=ones, bounds=(0, 1), constraints=constraints).fun)

    assert_has(
        graph,
        domination_number=least(ones, dominating),
        independent_domination_number=least(ones, dominating, independent),
        independence_number=-least(-ones, independent),
    )


@pytest.mark.parametrize("seed", range(6))
def test_cuts_below_the_least_degree_against_networkx(seed):
    graph = nx.disjoint_union(*(nx.gnp_random_graph(11, 0.7, seed=seed + shift) for shift in (0, 9)))
    choose = random.Random(seed).randrange
    graph.add_edges_from((choose(3), 11 + choose(11)) for _ in range(seed))
    assert_has(graph, edge_connectivity=nx.edge_connectivity(graph), vertex_connectivity=nx.node_connectivity(graph))


@pytest.mark.slow
def test_subgraphs_against_vf2():
    choose = random.Random(1)
    atlas, answers = nx.graph_atlas_g(), set()
    for host, pattern in product(choose.sample(atlas[1:], 25), choose.sample(atlas[1:120], 25)):
        rows, matcher = (rows_of(as_graph(host)), rows_of(as_graph(pattern))), GraphMatcher(host, pattern)
        found = contains(*rows), contains(*rows, induced=True)
        assert found == (matcher.subgraph_is_monomorphic(), matcher.subgraph_is_isomorphic())
        answers.add(found)
    assert len(answers) == 3


def test_estimates_speed_roots_up_but_never_decide_them():
    graph = nx.gnp_random_graph(30, 0.3, seed=1)
    matrix = adjacency(graph)
    polynomial = spectrum.characteristic_polynomial(matrix)
    certified = spectrum.spectrum_of(polynomial).eigenvalues
    for hint in (matrix, adjacency(nx.path_graph(30))):
        assert spectrum.spectrum_of(polynomial, hint).eigenvalues == pytest.approx(certified, rel=3e-16, abs=0)


def test_every_invariant_has_a_definition_to_test_against():
    defined = oracles.structure(nx.path_graph(2)) | oracles.algebra(nx.path_graph(2))
    assert {name for name, each in INVARIANTS.items() if not each.needs_catalog} - set(defined) == {"graph6"}
