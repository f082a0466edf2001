"""Drawings: readable, repeatable, and valid in each format."""

import re
import subprocess
from itertools import combinations, product
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

from graphdb import analyse, read_graphs
from graphdb.drawing import scene
from graphdb.drawing.captions import lettering
from graphdb.drawing.grid import sign_grid
from graphdb.drawing.layout import layout
from graphdb.maths.graph import Graph
from tests.helpers import connected_up_to, geng, needed, relabelled, start, to_graph6, to_nx

MOLECULES = [next(read_graphs(name)).graph6 for name in ("naphthalene", "fullerene", "dodecahedron", "cube", "W9")]
HOSTILE = '<b>&"x\\,$_{y}%\n$_{y}%,z'


def crosses(a, b, c, d):
    def side(p, q, r):
        return ((q - p).conjugate() * (r - p)).imag

    return side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0


@pytest.mark.slow
def test_no_vertex_touches_another_or_a_foreign_edge():
    along = np.linspace(0, 1, 400)
    for text in [*connected_up_to(6), *geng(4), *geng("-c", 8)[::150], *geng("-c", 10, "7/3000")[::1000], *MOLECULES]:
        points, radius = layout(text)
        assert radius > (0.02 if len(points) <= 10 else 0.008), text
        assert all(abs(p - q) > 2 * radius for p, q in combinations(points, 2)), text
        for i, j in to_nx(text).edges:
            edge = points[i] + along * (points[j] - points[i])
            assert all(abs(edge - p).min() > radius for v, p in enumerate(points) if v not in (i, j)), text


@pytest.mark.slow
def test_small_planar_graphs_and_molecules_have_no_crossings():
    for text in [*connected_up_to(6), *MOLECULES]:
        graph, points = to_nx(text), layout(text).points
        if nx.is_planar(graph):
            pairs = (e + f for e, f in combinations(graph.edges, 2) if len({*e, *f}) == 4)
            assert not any(crosses(*(points[v] for v in ends)) for ends in pairs), text


@pytest.mark.slow
def test_a_drawing_is_the_same_in_another_process(cli):
    assert start("draw", "FCY[w", "--inverse").communicate()[0] == cli("draw", "FCY[w", "--inverse").out


def test_svg_shows_the_signature_or_the_obstruction(cli):
    def shapes(*arguments):
        return [
            (each.tag.partition("}")[2], each.get("class"))
            for each in ElementTree.fromstring(cli("draw", *arguments).out)
        ]

    assert shapes("fulvene").count(("rect", None)) == shapes("fulvene").count(("circle", None)) == 3
    assert shapes("P5").count(("circle", "obstruction")) == 4
    assert shapes("P5", "--inverse").count(("line", "obstruction")) == 4


def test_graphml_holds_the_graph_and_the_exact_weights(cli):
    cli("draw", "fulvene", "-o", "graph.graphml")
    assert cli.json("lookup", "graph.graphml") == cli.json("lookup", "fulvene")
    cli("draw", "K1,3", "--inverse", "-o", "inverse.graphml")
    assert [weight for *_, weight in nx.read_graphml("inverse.graphml").edges(data="exact_weight")] == ["1/3"] * 3


def test_names_stay_text_in_svg_and_dot(cli):
    cli("draw", HOSTILE, "-o", "graph.dot")
    by_graphviz = subprocess.run([needed("neato"), "-n", "-Tsvg", "graph.dot"], capture_output=True, check=True).stdout
    for svg in (cli("draw", HOSTILE).out, by_graphviz):
        texts = {each.text for each in ElementTree.fromstring(svg).iterfind(".//{*}text")}
        assert texts == {'<b>&"x\\', "$_{y}%", "z"}


@pytest.mark.slow
def test_tikz_compiles(cli, tmp_path):
    drawings = [[HOSTILE], ["P5", "--inverse"], ["fulvene", "--inverse"], ["K3", "--inverse"]]
    body = "\n".join(cli("draw", *arguments, "-f", "tikz").out for arguments in drawings)
    (tmp_path / "paper.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{tikz}}\\begin{{document}}\n{body}\\end{{document}}"
    )
    compiled = subprocess.run(
        [needed("pdflatex"), "-halt-on-error", "paper.tex"], stdin=subprocess.DEVNULL, capture_output=True
    )
    assert compiled.returncode == 0, compiled.stdout


def test_each_weight_lies_on_its_own_edge_and_on_no_other():
    for text in ("I?bB@qsxO", "fulvene", "K3", "petersen", "P5"):
        drawn = scene.inverse_scene(analyse(text))
        at, edges = [vertex.at for vertex in drawn.vertices], [link for link in drawn.links if link.tail != link.head]
        lines = {link: np.linspace(at[link.tail], at[link.head], 2000) for link in edges}
        assert any(link.label for link in drawn.links), text
        for link in filter(lambda link: link.label, edges):
            assert [each for each in edges if abs(lines[each] - link.anchor).min() < 0.005] == [link], text


def test_a_minus_sign_has_a_plate_between_it_and_the_dashes(cli):
    plates = ElementTree.fromstring(cli("draw", "petersen", "--inverse").out).findall("{*}g")
    assert sorted((plate.get("fill"), label.text) for plate, label in plates) == [
        ("#fff", weight) for weight in ("1/3", "1/3", "−1/6")
    ]


@pytest.mark.slow
def test_a_full_matrix_is_a_grid_of_its_signs():
    analysis = analyse("dodecahedron")
    assert scene.is_too_dense(analysis)
    assert not scene.is_too_dense(analyse("P20"))
    signs = np.zeros((20, 20))
    for path in ElementTree.fromstring(sign_grid(analysis)).findall("{*}path"):
        for j, i in re.findall(r"M(\d+)\.\d+ (\d+)", path.get("d")):
            signs[int(i), int(j)] = 1 if path.get("class") == "plus" else -1
    assert (signs == np.sign(np.linalg.pinv(analysis.graph.adjacency, 1e-9).round(9))).all()


def is_kept_by(text, move):
    """Whether this motion of the page, about the drawing's centre, is an automorphism."""
    points, graph = np.array(layout(text).points), to_nx(text)
    points -= points.mean()
    apart = abs(move(points)[:, None] - points)
    image = apart.argmin(axis=1)
    return apart.min(axis=1).max() < 1e-3 and all(graph.has_edge(image[i], image[j]) for i, j in graph.edges)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "turns"),
    [
        ("petersen", 5),
        ("K3,3", 6),
        ("K5", 5),
        ("cube", 4),
        ("heawood", 7),
        ("grotzsch", 5),
        ("desargues", 5),
        ("paley13", 13),
    ],
)
def test_a_symmetric_graph_is_drawn_so_however_it_is_labelled(name, turns):
    graph = next(read_graphs(name)).to_networkx()
    for seed in range(3):
        text = to_graph6(relabelled(graph, np.random.RandomState(seed).permutation(len(graph)).tolist()))
        assert is_kept_by(text, lambda points: points * np.exp(2j * np.pi / turns))


def test_a_mirror_is_used_where_no_rotation_is():
    assert is_kept_by(next(read_graphs("Moser spindle")).graph6, lambda points: -points.conj())


@pytest.mark.parametrize("name", ["petersen", "P12", "K8", "grid 5x6"])
@pytest.mark.parametrize("stem", ["Vertex", "Department of Applied Mathematics and Statistics "])
def test_long_names_cover_neither_each_other_nor_a_vertex(name, stem):
    graph = next(read_graphs(name))
    drawn = scene.plain_scene(Graph(graph.graph6, tuple(f"{stem}{at}" for at in range(graph.vertices))))
    _, captions, size = lettering(drawn)
    assert sorted(caption.text.rpartition(": ")[2] for caption in captions) == sorted(v.name for v in drawn.vertices)
    boxes = [(caption.at, complex(0.25 * len(caption.text), 0.5) * size) for caption in captions]
    discs = [(vertex.at, drawn.radius * (1 + 1j)) for vertex in drawn.vertices]
    for (p, a), (q, b) in [*combinations(boxes, 2), *product(boxes, discs)]:
        assert abs((p - q).real) >= (a + b).real or abs((p - q).imag) >= (a + b).imag
