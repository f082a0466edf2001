"""Directions, weights, loops and repeated edges, in each format that can hold them."""

import io
import json
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from graphdb import InputError, analyse, read_graphs
from graphdb.formats.reader import read_matrix
from graphdb.formats.text import collected_notes
from graphdb.sources import nauty
from tests.formats.test_formats import INPUTS
from tests.formats.writers import saved


def lines(generate):
    return lambda graph: "\n".join(generate(graph))


def rows(graph, pattern):
    return "".join(pattern.format(u + 1, v + 1, weight) for u, v, weight in graph.edges(data="weight", default=1))


def sizes(graph):
    return len(graph), graph.number_of_edges()


def market(graph):
    kind = "general" if graph.is_directed() else "symmetric"
    return "%%MatrixMarket matrix coordinate real {0}\n{1} {1} {2}\n".format(kind, *sizes(graph)) + rows(
        graph, "{} {} {}\n"
    )


def graphology(graph):
    edges = [{"source": u, "target": v, "attributes": values} for u, v, values in graph.edges(data=True)]
    options = {"type": "directed" if graph.is_directed() else "undirected"}
    return json.dumps({"options": options, "nodes": [{"key": v} for v in graph], "edges": edges})


WRITERS = {
    "graphml": lines(nx.generate_graphml),
    "gexf": lines(nx.generate_gexf),
    "gml": lines(nx.generate_gml),
    "pajek": lines(nx.generate_pajek),
    "dot": lambda graph: nx.nx_pydot.to_pydot(graph).to_string(),
    "node-link": lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
    "graphology": graphology,
    "mtx": market,
    "Gephi": lambda graph: (
        "Source,Target,Weight,Type\n"
        + rows(graph, "{},{},{}," + ("Directed\n" if graph.is_directed() else "Undirected\n"))
    ),
    "KONECT": lambda graph: (
        "% {0}sym weighted\n% {2} {1} {1}\n".format("a" * graph.is_directed(), *sizes(graph))
        + rows(graph, "{} {} {} 1262304000\n")
    ),
    "SNAP": lambda graph: (
        f"# {'Directed' if graph.is_directed() else 'Undirected'} graph: test.txt\n"
        + "# Nodes: {} Edges: {}\n".format(*sizes(graph))
        + rows(graph, "{}\t{}\t{}\n")
    ),
    "dimacs": lambda graph: (
        "p {} {} {}\n".format("sp" if graph.is_directed() else "edge", *sizes(graph))
        + rows(graph, "a {} {} {}\n" if graph.is_directed() else "e {} {} {}\n")
    ),
    "dashes": lambda graph: rows(graph, "{}->{}:{} " if graph.is_directed() else "{}-{}:{} "),
    "Sage": lambda graph: f"{'Di' * graph.is_directed()}Graph({list(graph.edges(data='weight', default=1))})",
    "matrix": lambda graph: saved(np.savetxt, nx.to_numpy_array(graph)).decode(),
}


def base(seed):
    return nx.connected_watts_strogatz_graph(7, 4, 0.5, seed=seed)


def weighted(graph):
    graph, seed = graph.copy(), random.Random(0)
    nx.set_edge_attributes(graph, {edge: seed.choice([2, 3, 0.5]) for edge in graph.edges}, "weight")
    return graph


def with_edge(kind, graph, edge):
    graph = kind(graph)
    graph.add_edge(*edge)
    return graph


def oriented(graph):
    arcs = nx.empty_graph(graph, nx.DiGraph)
    arcs.add_edges_from(graph.edges)
    return arcs


FAULTS = {
    "weight": (weighted, "14 weights"),
    "directed": (oriented, "14 directions"),
    "loop": (lambda graph: with_edge(nx.Graph, graph, (3, 3)), "1 loop"),
    "repeated": (lambda graph: with_edge(nx.MultiGraph, graph, next(iter(graph.edges))), "1 repeated edge"),
}


def assert_is(found, graph):
    assert nx.is_isomorphic(found.to_networkx(), graph)


@pytest.mark.parametrize("name", WRITERS)
def test_a_refusal_names_the_option_that_lifts_it(name):
    for seed, (cause, (spoil, dropped)) in enumerate(FAULTS.items()):
        if (name, cause) in (("matrix", "repeated"), ("dot", "repeated")):  # which their writers cannot say
            continue
        text = WRITERS[name](spoil(graph := base(seed)))
        with pytest.raises(InputError, match=f"{cause}.*--simplify"):
            list(read_graphs(text))
        with collected_notes() as notes:
            [found] = read_graphs(text, simplify=True)
        assert_is(found, graph)
        assert f"simplifying dropped {dropped}" in notes or (name, cause) == ("matrix", "weight")


@pytest.mark.parametrize("name", WRITERS)
def test_arcs_in_both_directions_are_a_graph(name):
    [found] = read_graphs(WRITERS[name]((graph := base(5)).to_directed()))
    assert_is(found, graph)


@pytest.mark.parametrize("name", WRITERS)
def test_the_matrix_of_a_weighted_graph(name):
    graph = with_edge(nx.Graph, weighted(base(6)), (2, 2))
    for written in (graph, graph.to_directed()):
        found = read_matrix(WRITERS[name](written))
        by_name = np.argsort(found.names or range(7))
        assert (np.array(found.entries, float)[by_name][:, by_name] == nx.to_numpy_array(graph)).all()
    with pytest.raises(InputError, match="not symmetric"):
        read_matrix(WRITERS[name](oriented(graph)))


@pytest.mark.parametrize(
    ("text", "entry"),
    [
        ("3 2 1\n2 5\n1 5 3 7\n2 7", 5),
        ("1\n2\n3\n#\n1 2 0.1\n2 3", Fraction(1, 10)),
        ("Graph[{1 <-> 2, 2 <-> 3}, EdgeWeight -> {4, 2}]", 4),
        ("{0: {1: {'weight': 3}}, 1: {0: {'weight': 3}}}", 3),
        ('{"nodes": [{}, {}], "links": [{"source": 0, "target": 1, "value": 6}]}', 6),
        ("%%MatrixMarket matrix array real symmetric\n2 2\n0\n1.0000000000000001e-01\n0", Fraction(1, 10)),
        (f"%%MatrixMarket matrix coordinate integer symmetric\n2 2 1\n2 1 {2**60 + 1}", 2**60 + 1),
    ],
)
def test_other_ways_to_write_a_weight(text, entry):
    assert read_matrix(text).entries[0][1] == entry
    with pytest.raises(InputError, match="weights; --simplify"):
        list(read_graphs(text))


@pytest.mark.parametrize(
    "text", ["1 2 3\n4 5 6\n7 8 9", "1 2\n3 4", "[[1, 2], [3, 4]]", "1 2 3\n2 5 6", "x,b\na,2,1\nb,1,2"]
)
def test_a_small_damaged_matrix_is_not_taken_for_edges(text):
    with pytest.raises(InputError, match=r"not symmetric|not square|labels"):
        read_matrix(text)


def test_nautys_own_multigraphs_and_digraphs():
    both = nauty.output(["copyg", "-qz"], b"DQo\nBw\n")
    assert [graph.graph6 for graph in read_graphs(io.BytesIO(both))] == ["DQo", "Bw"]
    loops = nx.to_sparse6_bytes(nx.MultiGraph([(0, 1), (0, 1), (1, 1), (1, 2)]), header=False).decode()
    with collected_notes() as notes:
        assert [graph.graph6 for graph in read_graphs(loops * 3, simplify=True)] == ["Bg"] * 3
    assert notes[1:] == ["in all, simplifying dropped 3 repeated edges, 3 loops from 3 graphs"]
    twice = b">>planar_code<<\2\2\0\1\0" + b"\2\2\2\0\1\1\0"
    with pytest.raises(InputError, match=r"in graph 2, the edge '1-2' is repeated; --simplify"):
        list(read_graphs(io.BytesIO(twice)))


def test_one_column_holds_the_weights():
    assert read_matrix("from,to,count,weight\na,b,5,1\nb,c,5,2").entries[1] == [1, 0, 2]
    with pytest.raises(InputError, match="the weight '1 5' is not a number"):
        read_matrix("from,to,cost,count\na,b,1,5")


def test_a_weight_of_zero_is_no_edge():
    with collected_notes() as notes:
        [graph] = read_graphs("from,to,weight\na,b,1\nb,c,0", simplify=True)
    assert (graph.names, graph.edges, notes) == (tuple("abc"), [(0, 1)], ["simplifying dropped 1 zero-weight edge"])


def test_networkx_graphs():
    for cause, (spoil, _) in FAULTS.items():
        with pytest.raises(InputError, match=f"{cause}.*simplify=True"):
            analyse(spoil(base(0)))
        assert_is(analyse(spoil(base(0)), simplify=True).graph, base(0))
    assert analyse(nx.path_graph(3).to_directed()).graph.graph6 == "Bg"


def test_the_commands(cli):
    path = INPUTS / "weighted.graphml"
    assert cli.json("matrix", path)["determinant"] == 100
    outcome = cli("lookup", path, "--simplify")
    assert "note: simplifying dropped 3 weights" in outcome.err
    assert "paw" in outcome.out
    assert cli.json("construct", "pendant-vertices", path, "--simplify")["vertices"] == 8
    assert "<svg" in cli("draw", path, "--simplify").out
