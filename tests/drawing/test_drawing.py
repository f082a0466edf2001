"""Drawings: readable, repeatable, and valid in each format."""

import re
import subprocess
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

from graphdb import analyse, read_graphs
from graphdb.drawing import scene
from graphdb.drawing.grid import sign_grid
from graphdb.drawing.layout import layout
from tests.helpers import connected_up_to, geng, needed, start, to_nx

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
