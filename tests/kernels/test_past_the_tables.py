"""The kernels that search one graph at a time, against NetworkX, igraph and integer programs."""

import random

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp
from scipy.spatial import Delaunay

from graphdb.invariants import Batch
from graphdb.kernels import NULL, UNSETTLED, branching, distance, flows, large, planarity
from graphdb.kernels.pack import Pack
from tests.helpers import geng, to_graph6


def pack_of(graphs):
    return Pack(np.array([nx.to_numpy_array(graph, dtype=np.uint8) for graph in graphs]))


def varied(order, count):
    """Random graphs, and pairs of dense ones that a few edges or a few vertices hold together."""
    seed, half = random.Random(order), order // 2
    found = [nx.complete_graph(order), nx.empty_graph(order), nx.path_graph(order), nx.cycle_graph(order)]
    for _ in range(count):
        found.append(nx.gnp_random_graph(order, seed.choice([2 / order, 4 / order, 0.3, 0.6, 0.9]), seed))
        pair = nx.disjoint_union(nx.gnp_random_graph(half, 0.7, seed), nx.gnp_random_graph(order - half, 0.7, seed))
        ends = seed.sample(range(half), min(half, seed.randint(1, 3)))
        pair.add_edges_from((seed.choice(ends), seed.randrange(half, order)) for _ in range(seed.randint(0, 6)))
        shuffled = nx.empty_graph(seed.sample(range(order), order))
        shuffled.add_edges_from(pair.edges)
        found.append(shuffled)
    return found


def least_cover(serves, apart=()):
    order = len(serves)
    limits = [LinearConstraint(np.eye(order)[list(apart)].sum(axis=1), ub=1)] if apart else []
    found = milp(np.ones(order), constraints=[LinearConstraint(serves, lb=1), *limits], integrality=1)
    return round(found.fun) if found.success else NULL


@pytest.mark.parametrize("size", [1, 7, 513])
def test_matrices_pack_as_graph6_does(size):
    graphs = [nx.gnp_random_graph(9, 0.5, seed) for seed in range(size)]
    assert (pack_of(graphs).adjacent == Pack(Batch.of_graph6(list(map(to_graph6, graphs))).graph6).adjacent).all()


@pytest.mark.slow
def test_they_agree_with_the_tables_on_all_small_graphs():
    for order in range(1, 8):
        batch = Batch.of_graph6(geng(order))
        pack = Pack(batch.graph6)
        assert (flows.vertex_connectivity(pack) == batch["vertex_connectivity"]).all()
        assert (flows.edge_connectivity(pack) == batch["edge_connectivity"]).all()
        assert (branching.largest_independent(pack) == batch["independence_number"]).all()
        assert (branching.largest_independent(pack, in_complement=True) == batch["clique_number"]).all()
        assert (branching.least_dominating(pack) == batch["domination_number"]).all()
        assert (branching.least_dominating(pack, independent=True) == batch["independent_domination_number"]).all()


@pytest.mark.parametrize("order", [13, 21, 40, 62])
def test_connectivity_and_cliques(order):
    graphs = varied(order, 600 // order if order < 40 else 3)
    pack, others = pack_of(graphs), [igraph.Graph.from_networkx(graph) for graph in graphs]
    assert flows.vertex_connectivity(pack).tolist() == [other.vertex_connectivity() for other in others]
    assert flows.edge_connectivity(pack).tolist() == [other.edge_connectivity() for other in others]
    cliques = [nx.max_weight_clique(graph, None)[1] for graph in graphs]
    assert branching.largest_independent(pack, in_complement=True).tolist() == cliques
    assert branching.largest_independent(pack_of(map(nx.complement, graphs))).tolist() == cliques


@pytest.mark.parametrize("order", [15, 62])
def test_distances_and_cycles(order):
    graphs = [*varied(order, 4), nx.random_labeled_tree(order, seed=1), nx.cycle_graph(order)]
    columns = distance.distance_columns(pack_of(graphs))
    for at, graph in enumerate(graphs):
        spans = (nx.diameter, nx.radius, nx.wiener_index)
        assert [column[at] for column in columns.values()] == [
            nx.number_connected_components(graph),
            *(span(graph) if nx.is_connected(graph) else NULL for span in spans),
            NULL if nx.is_forest(graph) else nx.girth(graph),
            nx.is_bipartite(graph),
            sum(nx.triangles(graph).values()) // 3,
        ]


@pytest.mark.parametrize("order", [63, 64, 65, 130])
def test_graphs_of_several_words(order):
    graphs = [nx.path_graph(order), nx.cycle_graph(order), nx.star_graph(order - 1), nx.wheel_graph(order)]
    graphs += [nx.compose(graphs[0], nx.gnm_random_graph(order, more, more)) for more in (2, 9, 200)]
    matrices = np.array([nx.to_numpy_array(graph, dtype=np.uint8) for graph in graphs])
    exact = Batch.of_adjacency(matrices).one_by_one()
    for name, column in (large.degree_columns(matrices) | large.search_columns(matrices)).items():
        np.testing.assert_array_equal(column, exact[name], name)


@pytest.mark.slow
@pytest.mark.parametrize("order", [15, 24, 62])
def test_domination(order):
    graphs = varied(order, 5) if order < 62 else [nx.path_graph(62), nx.empty_graph(62), nx.gnm_random_graph(62, 75, 1)]
    pack, own = pack_of(graphs), np.eye(order)
    assert branching.least_dominating(pack).tolist() == [least_cover(each + own) for each in pack.graphs]
    assert branching.least_dominating(pack, total=True).tolist() == [least_cover(each) for each in pack.graphs]
    independent = [least_cover(each + own, np.argwhere(np.triu(each)).tolist()) for each in pack.graphs]
    assert branching.least_dominating(pack, independent=True).tolist() == independent


def test_a_search_that_runs_out_gives_way(monkeypatch):
    monkeypatch.setattr(branching, "BUDGET", 2)
    graph = nx.dodecahedral_graph()
    assert branching.least_dominating(pack_of([graph]))[0] == UNSETTLED
    assert branching.largest_independent(pack_of([graph]))[0] == UNSETTLED
    batch = Batch.of_graph6([to_graph6(graph)])
    assert (batch.values("domination_number"), batch.values("independence_number")) == ([6], [8])


@pytest.mark.parametrize("order", [33, 45, 62])
def test_planarity_of_drawings_with_many_faces(order):
    seed, graphs = np.random.default_rng(order), []
    for trial in range(40):
        graph = nx.empty_graph(order)
        for triangle in Delaunay(seed.random((order, 2))).simplices.tolist():
            nx.add_cycle(graph, triangle)
        graph.remove_edges_from(seed.permutation(list(graph.edges))[: trial // 2].tolist())
        graph.add_edges_from([seed.choice(order, 2, replace=False).tolist()] * (trial % 2))
        graphs.append(graph)
    expected = [nx.is_planar(graph) for graph in graphs]
    assert set(expected) == {True, False}
    assert planarity.is_planar(pack_of(graphs)).tolist() == expected
