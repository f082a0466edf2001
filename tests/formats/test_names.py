"""Named graphs, against NetworkX, igraph and the published orders of their automorphism groups."""

import igraph
import networkx as nx
import pytest

from graphdb import InputError, read_graphs
from graphdb.formats.generators.graph6 import is_valid
from graphdb.formats.named.names import NAMED
from tests.helpers import to_nx


def named(name):
    [graph] = read_graphs(name)
    return graph.to_networkx()


def famous(name):
    return nx.Graph(igraph.Graph.Famous(name).get_edgelist())


def are_isomorphic(one, other):
    return igraph.Graph.from_networkx(one).isomorphic(igraph.Graph.from_networkx(other))


@pytest.mark.parametrize(
    ("name", "graph"),
    [
        ("p5", nx.path_graph(5)),
        ("C6", nx.cycle_graph(6)),
        ("K4", nx.complete_graph(4)),
        ("k3,3", nx.complete_bipartite_graph(3, 3)),
        ("K_{1,2,3}", nx.complete_multipartite_graph(1, 2, 3)),
        ("PETERSEN", nx.petersen_graph()),
        ("Fulvene", to_nx("ECpo")),
        ("benzene", nx.cycle_graph(6)),
        ("naphthalene", nx.hexagonal_lattice_graph(1, 2)),
        ("anthracene", nx.hexagonal_lattice_graph(3, 1)),
        ("star6", nx.star_graph(5)),
        ("W5", nx.wheel_graph(5)),
        ("Q4", nx.hypercube_graph(4)),
        ("K4-e", nx.diamond_graph()),
        ("K₅ − e", nx.complete_multipartite_graph(2, 1, 1, 1)),
        ("prism", nx.circular_ladder_graph(3)),
        ("prism7", nx.circular_ladder_graph(7)),
        ("5-prism", nx.circular_ladder_graph(5)),
        ("hexagonal prism", nx.circular_ladder_graph(6)),
        ("antiprism3", nx.octahedral_graph()),
        ("ladder4", nx.ladder_graph(4)),
        ("grid 3x4", nx.grid_2d_graph(3, 4)),
        ("GP(10,3)", nx.desargues_graph()),
        ("friendship3", nx.windmill_graph(3, 3)),
        ("Paley13", nx.Graph(nx.paley_graph(13))),
        ("the Wagner graph", nx.LCF_graph(8, [4], 8)),
        ("Hoffman–Singleton graph", nx.hoffman_singleton_graph()),
        ("Möbius-Kantor", nx.moebius_kantor_graph()),
        ("Grötzsch graph", famous("Grotzsch")),
        ("tutte_coxeter", famous("Levi")),
        *((name, famous(name)) for name in ["Coxeter", "Folkman", "Franklin", "Herschel", "McGee", "Robertson"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_name_is_the_graph_that_others_build(name, graph):
    assert are_isomorphic(named(name), nx.convert_node_labels_to_integers(graph))


@pytest.mark.parametrize(
    ("name", "order", "size", "girth", "automorphisms"),
    [
        ("Moser spindle", 7, 11, 3, 8),
        ("golomb", 10, 18, 3, 6),
        ("Dürer", 12, 18, 3, 12),
        ("clebsch", 16, 40, 4, 1920),
        ("shrikhande", 16, 48, 3, 192),
        ("nauru", 24, 36, 6, 144),
        ("Schläfli", 27, 216, 3, 51840),
        ("dyck", 32, 48, 6, 192),
        ("gray", 54, 81, 8, 1296),
        ("fullerene", 60, 90, 5, 120),
        ("foster", 90, 135, 10, 4320),
    ],
)
def test_a_name_has_its_published_figures(name, order, size, girth, automorphisms):
    graph = igraph.Graph.from_networkx(named(name))
    assert (graph.vcount(), graph.ecount(), graph.girth(), graph.count_automorphisms()) == (
        order,
        size,
        girth,
        automorphisms,
    )


@pytest.mark.parametrize(
    ("name", "degrees", "triangles"),
    [
        ("banner", "12223", 0),
        ("butterfly", "22224", 2),
        ("cricket", "11224", 1),
        ("dart", "12234", 2),
        ("fork", "11123", 0),
        ("gem", "22334", 3),
        ("net", "111333", 1),
    ],
)
def test_a_small_name_is_the_one_graph_with_its_degrees_and_triangles(name, degrees, triangles):
    def fits(graph):
        found = "".join(sorted(str(degree) for _, degree in graph.degree))
        return found == degrees and sum(nx.triangles(graph).values()) == 3 * triangles

    [expected] = filter(fits, nx.graph_atlas_g()[:209])
    assert nx.is_isomorphic(named(name), expected)


def test_every_name_is_a_connected_graph():
    assert [name for name in NAMED if not nx.is_connected(named(name))] == []


def test_no_further_name_takes_a_string_from_graph6():
    assert [name for name in NAMED if is_valid(name.title()) or is_valid(name.upper())] == ["heawood"]
    with pytest.raises(InputError, match="both a name and valid graph6"):
        list(read_graphs("DQo\nHeawood"))


@pytest.mark.parametrize(
    "name", ["prism2", "prism201", "GP(6,3)", "paley9", "K1-e", "C5-e", "grid 30x30", "K0,999999999999"]
)
def test_a_name_outside_its_family_is_refused(name):
    with pytest.raises(InputError):
        named(name)
