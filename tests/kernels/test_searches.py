"""The searches that take over from the tables of subsets, against those tables and the one-graph route."""

import random

import networkx as nx
import numpy as np
import pytest

from graphdb.invariants import Batch, One, signability, spectrum, steps
from graphdb.kernels import UNSETTLED, routes, sparse_algebra
from graphdb.maths.graph import Graph
from tests.helpers import geng, to_graph6

pytestmark = pytest.mark.slow

SEARCHED = [
    *("circumference", "is_hamiltonian", "is_hypohamiltonian", "longest_path", "treewidth", "chromatic_number"),
    *("feedback_vertex_number", "longest_induced_path", "longest_induced_cycle", "is_chordal", "is_perfect"),
    "perfect_matchings",
]


def sparse(order, count):
    """Trees with a few more edges, some of them then cut apart."""
    seed = random.Random(order)
    for at in range(count):
        graph = nx.random_labeled_tree(order, seed=seed)
        graph.add_edges_from(seed.sample(range(order), 2) for _ in range(at % 6))
        graph.remove_edges_from(seed.sample(list(graph.edges), at % 3))
        yield to_graph6(graph)


def randoms(order, count):
    return [to_graph6(nx.gnp_random_graph(order, at / (count - 1), seed=at)) for at in range(count)]


@pytest.mark.parametrize("order", [8, 10, 13])
def test_the_searches_agree_with_the_tables(monkeypatch, order):
    texts = geng(8) if order == 8 else randoms(order, 500) + ["IheA@GUAo"] * (order == 10)
    expected = Batch.of_graph6(texts)
    expected = {name: expected.values(name) for name in SEARCHED}

    def search_alone(pack, table, reach, search):
        found = search(pack, routes.BUDGET)
        assert all(UNSETTLED not in found[name] for name in found if name != "is_hypohamiltonian")
        return found

    for module in ("cycles", "treewidth", "colouring"):
        monkeypatch.setattr(f"graphdb.kernels.{module}.by_table_or_search", search_alone)
    monkeypatch.setattr("graphdb.kernels.cycles.SLICE", len(texts) + 1)
    found = Batch.of_graph6(texts)
    for name in SEARCHED:
        assert found.values(name) == expected[name], name


@pytest.mark.parametrize(("order", "budget"), [(14, 0), (18, 0), (22, 0), (22, 40), (33, 0), (62, 0)])
def test_larger_graphs_agree_with_the_one_graph_route(monkeypatch, order, budget):
    monkeypatch.setattr(routes, "BUDGET", budget or routes.BUDGET)
    texts = [*sparse(order, 12), *(to_graph6(make(order)) for make in (nx.cycle_graph, nx.path_graph, nx.empty_graph))]
    if order < 30:
        texts += [*randoms(order, 4), *(to_graph6(nx.random_regular_graph(3, order, seed=at)) for at in range(4))]
    batch = Batch.of_graph6(texts)
    for name in SEARCHED:
        for at, value in enumerate(batch.values(name)):
            assert batch.one(at).get(name) in (value, None), (name, texts[at])


@pytest.mark.parametrize("order", [17, 30, 62])
def test_sparse_algebra_is_exact_or_says_that_it_is_not(order):
    texts = [*sparse(order, 24), *randoms(order, 5)]
    found = sparse_algebra.analyse_batch(Batch.of_graph6(texts).of(steps.pack))
    assert found.denominator[:24].all()
    assert found.denominator.all() == (order == 17)
    for at in np.flatnonzero(found.denominator):
        one = One(Graph(texts[at]))
        numerators, denominator = one.of(signability.pinv)
        assert (tuple(found.charpoly[at]), found.denominator[at]) == (one.of(spectrum.charpoly), denominator)
        assert found.numerators[at].tolist() == [entry for i, row in enumerate(numerators) for entry in row[: i + 1]]
        assert (found.nullity[at], found.core_vertices[at]) == (one["nullity"], one["core_vertices"])
        for mask, proof in zip((found.positive[at], found.negative[at]), one.of(signability.signings)):
            assert proof.signature == (None if mask < 0 else tuple(1 - 2 * (mask >> v & 1) for v in range(order)))
