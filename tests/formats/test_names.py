"""Named graphs, against NetworkX, igraph and the published orders of their automorphism groups."""

import random
import subprocess
import sys

import igraph
import networkx as nx
import pytest

from graphdb import InputError, read_graphs
from graphdb.formats.generators.graph6 import is_valid
from graphdb.formats.named.names import NAMED
from graphdb.formats.named.naming import names_of, typeset
from graphdb.maths.graph import Graph
from tests.helpers import geng, relabelled, to_graph6, to_nx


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
        ("bull", nx.bull_graph()),
        ("house", nx.house_graph()),
        ("Krackhardt kite", nx.krackhardt_kite_graph()),
        ("C4 ∪ K1", nx.disjoint_union(nx.cycle_graph(4), nx.empty_graph(1))),
        ("K₁ ∨ 3K₂", nx.windmill_graph(3, 3)),
        ("K2 ∨ (P3 ∪ K1)", nx.full_join(nx.path_graph(2), nx.disjoint_union(nx.path_graph(3), nx.path_graph(1)), "ab")),
        ("complement of the Petersen graph", nx.line_graph(nx.complete_graph(5))),
        ("2 × bull", nx.disjoint_union(nx.bull_graph(), nx.bull_graph())),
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


@pytest.mark.parametrize("name", ["K1 ∨ K2 ∪ K3", "complement of K2 ∪ K3", "K3 ∪", "999K400", "K1 ∨ nothing"])
def test_a_compound_with_two_readings_or_none_is_refused(name):
    with pytest.raises(InputError):
        list(read_graphs(name, "name"))


def names_when_shuffled(graph):
    graph = nx.convert_node_labels_to_integers(graph)
    return names_of(Graph(to_graph6(relabelled(graph, random.Random(1).sample(list(graph), len(graph))))))


@pytest.mark.parametrize(
    ("graph", "first"),
    [
        (nx.petersen_graph(), "Petersen graph"),
        (nx.path_graph(3), "P3"),
        (nx.complete_graph(3), "K3"),
        (nx.complete_bipartite_graph(4, 2), "K2,4"),
        (nx.complete_multipartite_graph(3, 1, 2), "K1,2,3"),
        (nx.wheel_graph(9), "W9"),
        (nx.hypercube_graph(5), "Q5"),
        (nx.grid_2d_graph(5, 3), "grid 3×5"),
        (nx.complement(nx.cycle_graph(7)), "complement of C7"),
        (nx.empty_graph(4), "4K1"),
        (nx.full_join(nx.path_graph(1), nx.path_graph(6), "ab"), "K1 ∨ P6"),
        (nx.full_join(nx.complete_graph(4), nx.empty_graph(6), "ab"), "K4 ∨ 6K1"),
        (famous("Chvatal"), "Chvátal graph"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_first_name_is_the_usual_one(graph, first):
    assert names_when_shuffled(graph)[0] == first


@pytest.mark.slow
def test_every_graph_that_lookup_knows_gets_its_name_back():
    members = ["P30", "C31", "K12", "S9", "W12", "Q4", "K9-e", "K4,5-e", "11-prism", "7-antiprism", "ladder 6"]
    for name in [*members, "GP(11,3)", "friendship 5", "Paley 17", "grid 4×4", "K2,3,4"]:
        assert name in names_when_shuffled(named(name))
    spelt = {"fullerene": "buckminsterfullerene", "prism": "triangular prism"}
    plain = str.maketrans("áäöü–", "aaou-")
    for name in NAMED:
        found = [each.lower().translate(plain).removesuffix(" graph") for each in names_when_shuffled(named(name))]
        assert spelt.get(name, name) in found


def test_a_cospectral_mate_does_not_take_the_name():
    assert names_when_shuffled(nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4))) == []


@pytest.mark.slow
def test_every_name_reads_back_as_its_graph_and_ignores_the_labelling():
    for text in [text for order in range(1, 8) for text in geng(order)]:
        found = names_of(Graph(text))
        assert found == names_when_shuffled(to_nx(text))
        assert found or len(to_nx(text)) > 5
        for name in {*found, *map(typeset, found)}:
            assert are_isomorphic(named(name), to_nx(text)), name


@pytest.mark.slow
def test_naming_a_small_graph_imports_no_library():
    script = (
        "import sys; from graphdb.formats.named.naming import Graph, names_of;"
        "[names_of(Graph(text)) for text in sys.argv[1:]]; assert 'networkx' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, *(to_graph6(nx.path_graph(n)) for n in range(1, 11))], check=True)
