"""Random graphs, written by the real libraries and nauty in every format, are read back."""

import io
import random

import networkx as nx
import pytest

from graphdb import InputError, read_graphs
from graphdb.formats.reader import recognised
from graphdb.formats.registry import NAMES
from graphdb.sources import nauty
from tests.formats import writers
from tests.formats.test_formats import FORMS, INPUTS, SAVINGS
from tests.helpers import geng, to_graph6

pytestmark = pytest.mark.slow

ROUNDS = 4


def random_graphs(name, is_wanted):
    seed = random.Random(name)
    for _ in range(ROUNDS):
        graph = None
        while graph is None or not is_wanted(graph):
            graph = nx.gnp_random_graph(seed.randint(3, 12), seed.uniform(0.1, 0.7), seed)
        yield graph


def is_without_isolates(graph):
    return graph.number_of_edges() > 2 and not nx.number_of_isolates(graph)


def is_molecule(graph):
    return nx.is_connected(graph) and max(degree for _, degree in graph.degree) < 7


KINDS = [
    (writers.ANY_GRAPH, lambda graph: True),
    (writers.EDGES_ONLY, is_without_isolates),
    (writers.PLANAR, nx.is_planar),
    (writers.MOLECULES, is_molecule),
]
WRITERS = {name: (write, is_wanted) for kind, is_wanted in KINDS for name, write in kind.items()}


def written(name, graph):
    data = WRITERS[name][0](graph)
    return data.encode() if isinstance(data, str) else data


def read(data):
    return list(read_graphs(io.BytesIO(data)))


@pytest.mark.parametrize("name", WRITERS)
def test_what_is_written_is_read_back(name):
    for graph in random_graphs(name, WRITERS[name][1]):
        data = written(name, graph)
        [found] = read(data)
        assert nx.is_isomorphic(found.to_networkx(), graph), data
    with recognised(io.BytesIO(data), None, None, None) as (_, format):
        is_text = not format.is_binary and name not in ("gzip", "bzip2") and format.name != "dot"  # pydot is slow
    assert list(read_graphs(io.BytesIO(data), format.name)) == [found]
    for way, save in SAVINGS.items() if is_text else ():
        assert read(save(data.decode())) == [found], (way, data)


@pytest.mark.parametrize("name", ["npy", "savetxt", "NumPy's repr", "labelled CSV", "shuffled TSV", "gml", "mtx"])
def test_the_smallest_graphs(name):
    for graph in (nx.empty_graph(1), nx.empty_graph(2), nx.path_graph(2)):
        assert [found.graph6 for found in read(written(name, graph))] == [to_graph6(graph)]


def test_the_samples_leave_out_no_format():
    samples = [path.read_bytes() for path in INPUTS.iterdir()] + [text.encode() for text in FORMS]
    found = {"sparse6", "name"}  # read with graph6
    for data in samples:
        try:
            with recognised(io.BytesIO(data), None, None, None) as (_, format):
                found.add(format.name)
        except InputError:
            continue
    assert found == set(NAMES)


@pytest.mark.parametrize("order", [2, 3, 5])
def test_every_graph_of_an_order_in_one_file(order):
    texts = geng(order)
    data = "\n".join([*texts, ""]).encode()
    commands = [["copyg", "-qi"], ["copyg", "-qih"], *(["listg", *option.split()] for option in writers.LISTG)]
    for command in commands + [["listg", "-eq"]] * (order > 2):
        assert [graph.graph6 for graph in read(nauty.output(command, data))] == texts, command


def test_a_repeated_graph_in_incremental_sparse6():
    assert [graph.graph6 for graph in read(nauty.output(["copyg", "-qi"], b"DQo\nDQo\nDQo\nDCw\n"))] == [
        *["DQo"] * 3,
        "DCw",
    ]


@pytest.mark.parametrize("order", [255, 256, 257, 400])
def test_planar_code_with_entries_of_two_bytes(order):
    graph = nx.wheel_graph(order)
    assert [found.graph6 for found in read(written("planar_code", graph))] == [to_graph6(graph)]


@pytest.mark.parametrize(
    "name",
    [
        "gml",
        "gexf",
        "graphml",
        "igraph dot",
        "mtx",
        "dense mtx",
        "npy",
        "xlsx",
        "listg -b",
        "listg -a",
        "listg -e",
        "listg -m",
        "node-link",
        "SymPy's LaTeX",
        "NumPy's repr",
        "planar_code",
        "MOL",
        "InChI",
        "xz",
    ],
)
def test_a_file_that_is_cut_short_gives_no_other_graph(name):
    graph = nx.wheel_graph(5)
    data = written(name, graph)
    for length in range(len(data) - 1, len(data) // 3, -1 - len(data) // 60):
        try:
            found = read(data[:length])
        except InputError:
            continue
        assert [nx.is_isomorphic(each.to_networkx(), graph) for each in found] == [True], data[:length]
