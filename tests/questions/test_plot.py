"""Hulls against SymPy and against the formulas that they print, and the figure."""

import json
from collections import Counter
from fractions import Fraction
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
import sympy

from graphdb.questions import density, outline
from graphdb.questions.search import Search
from graphdb.sources.choice import Choice
from tests.helpers import STARTER, sql


def sympy_corners(points):
    # Only the ends of each upright line can be corners, and SymPy is slow.
    ends = {(x, end(v for u, v in points if u == x)) for x in {x for x, _ in points} for end in (min, max)}
    hull = sympy.convex_hull(*(sympy.Point(sympy.Rational(x), sympy.Rational(y)) for x, y in ends))
    corners = getattr(hull, "vertices", None) or getattr(hull, "points", [hull])
    return {tuple(Fraction(value.p, value.q) for value in corner) for corner in corners}


@pytest.mark.parametrize(
    ("x", "y", "in_sql"),
    [
        ("m", "diameter", "edges, 1, diameter, 1"),
        ("determinant", "automorphisms", "determinant, 1, automorphisms, 1"),
        ("m/n", "independence_number/chromatic_number", "edges, vertices, independence_number, chromatic_number"),
        ("1/girth", "m/1000003 - 0.5", "girth IS NOT NULL, coalesce(girth, 1), 2 * edges - 1000003, 2000006"),
        ("planar", "m > 2*n", "is_planar, 1, edges > 2 * vertices, 1"),
        ("m", "3*m - 1", "edges, 1, 3 * edges - 1, 1"),
        ("0*n", "leaves", "0, 1, leaves, 1"),
        ("0*n", "1/3", "0, 1, 1, 3"),
    ],
)
def test_a_rational_hull_is_exact(catalog, x, y, in_sql):
    rows = sql(STARTER, f"SELECT id, graph6, {in_sql} FROM graphs WHERE vertices < 8 ORDER BY id DESC")
    placed = [((Fraction(a, b), Fraction(c, d)), (id, graph6)) for id, graph6, a, b, c, d in rows]
    counts, first = Counter(point for point, _ in placed), dict(placed)
    found = catalog.hull(x, y, vertices="..7")
    corners = [(Fraction(corner.x_exact), Fraction(corner.y_exact)) for corner in found.hull]
    assert sorted(corners) == sorted(sympy_corners(counts))
    assert corners[0] == min(corners)
    assert [(c.graphs, c.id, c.graph6) for c in found.hull] == [(counts[point], *first[point]) for point in corners]
    assert len(found.facets) == (len(corners) if len(corners) > 2 else 4)
    for facet in found.facets:
        slack = {point: facet.c - facet.a * point[0] - facet.b * point[1] for point in counts}
        assert facet.exact
        assert min(slack.values()) == 0 == max(slack[corners[at]] for at in facet.corners)
        on_it = sum(count for point, count in counts.items() if not slack[point])
        assert catalog.count(vertices="..7", formula=facet.equality) == on_it
        assert catalog.count(vertices="..7", formula=facet.inequality) == found.graphs == 996


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ("lambda_max", "energy"),
        ("clique_number", "lambda_max"),
        ("lambda_min", "diameter"),
        ("energy", "energy/3 + 1"),
        ("(energy + pi) - energy", "lambda_max"),
        ("sqrt(m)", "-lambda_min"),
    ],
)
def test_a_real_hull_holds_every_graph_and_has_no_needless_corner(catalog, x, y):
    found = catalog.hull(x, y, vertices="2..8")
    xs, ys, ids = catalog.arrays(x, y, "id", vertices="2..8").values()
    for corner in found.hull:
        there = ids[(abs(xs - corner.x) < 1e-9) & (abs(ys - corner.y) < 1e-9)]
        assert (corner.graphs, corner.id) == (len(there), there[0])
        assert catalog.count(vertices="2..8", formula=found.formula_at(corner)) == corner.graphs
    for facet in found.facets:
        assert (facet.a * xs + facet.b * ys - facet.c).max() == pytest.approx(0, abs=1e-9)
        assert catalog.count(vertices="2..8", formula=facet.inequality) == found.graphs == len(ids)
        on_it = {row["id"] for row in catalog.query(vertices="2..8", formula=facet.equality, columns=["id"])}
        assert on_it & {corner.id for corner in found.hull} == {found.hull[at].id for at in facet.corners}


def test_a_known_bound_comes_out_with_its_exact_coefficients(catalog):
    found = catalog.hull("lambda_max", "energy", vertices=8)
    [facet] = (facet for facet in found.facets if facet.inequality == "energy >= 2*lambda_max")
    assert (facet.exact, found.hull[facet.corners[0]].x_exact) == (True, None)


@pytest.mark.parametrize("kind", ["lattice", "wide lattice", "disc", "stripes"])
def test_the_sieve_keeps_every_corner_of_many_batches(kind):
    chance, size = np.random.default_rng(1), 300_000
    x, y = chance.normal(size=(2, size))
    if kind != "disc":
        x = np.rint(x * (3000 if kind == "wide lattice" else 2)).astype(np.int16)
        y = y if kind == "stripes" else np.rint(y * 9).astype(np.int8)
    sieve = outline.Outline(exact="lattice" in kind)
    for part in np.array_split(np.arange(size), 20):
        sieve.add(x[part], y[part], part)
    kept = sieve.candidates()
    assert len(kept.x) < 500
    for angle in np.linspace(0.001, 2 * np.pi, 200):
        best = (np.cos(angle) * x.astype(float) + np.sin(angle) * y.astype(float)).argmax()
        there, entries = (x == x[best]) & (y == y[best]), (kept.x == x[best]) & (kept.y == y[best])
        assert (kept.graphs[entries].sum(), kept.ids[entries].min()) == (there.sum(), there.argmax())


def test_integers_that_share_a_double_stay_apart(catalog):
    found = catalog.hull("m", "2^70 + diameter", vertices=6)
    plain = catalog.hull("m", "diameter", vertices=6)
    assert [(c.x, c.y - 2**70, c.graphs) for c in found.hull] == [(c.x, c.y, c.graphs) for c in plain.hull]


@pytest.mark.parametrize("shift", [2**50, 2**60, -(2**70)])
@pytest.mark.parametrize("moved", ["m", "m/n"])
@pytest.mark.parametrize("other", ["diameter", "triangles/2", "energy"])
def test_values_that_share_a_double_stay_apart(catalog, moved, other, shift):
    def corners(*axes):
        return {corner.id: corner.graphs for corner in catalog.hull(*axes, vertices="..7").hull}

    assert corners(f"{shift} + {moved}", other) == corners(other, f"{shift} + {moved}") == corners(moved, other)


def test_graphs_without_a_place_are_counted(cli):
    outcome = cli("plot", "girth", "1/leaves", "-n", 6, "-f", "json")
    [right] = sql(
        STARTER,
        """SELECT sum(girth AND leaves), sum(leaves = 0), sum(girth IS NULL) FROM graphs WHERE vertices = 6""",
    )
    assert tuple(json.loads(outcome.out)[key] for key in ("graphs", "undefined", "infinite")) == right
    assert f"undefined for {right[1]} graphs" in outcome.err
    assert f"infinite for {right[2]} graphs" in outcome.err


def test_cells_count_every_graph_under_its_colour(catalog):
    search = Search(catalog._source(), Choice(vertices=8))
    by_label, by_mean = (density.plot(search, "m", "diameter", colour) for colour in ("signability", "energy"))
    rows = sql(
        STARTER,
        """SELECT edges, diameter, count(*), sum(signability = 'both'), avg(energy) FROM graphs WHERE vertices = 8
           GROUP BY 1, 2""",
    )
    cells = by_label.cells
    found = zip(cells.x, cells.y, cells.graphs, cells.colour[:, by_label.labels.index("both")], by_mean.cells.colour)
    assert np.allclose(list(found), rows)
    assert np.array_equal(by_label.x.low + cells.column + 0.5, cells.x)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["m", "diameter", "-n", 8], ["graphs at a dot", "11,117 graphs: n = 8"]),
        (["lambda_max", "energy", "-n", 6, "--colour", "signability"], ["positive (27)", "both (13)"]),
        (["lambda_max", "energy", "-n", 8, "--colour", "signability"], ["signability: both (93)", "graphs in a cell"]),
        (["m", "energy", "-n", 8, "--colour", "girth", "--if", "graph6 != '$<b>$'"], ["mean girth", "'$<b>$'"]),
    ],
)
def test_the_figure_says_what_it_shows(cli, tmp_path, arguments, words):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        cli("plot", *arguments, "-o", "figure.svg")
    text = "".join(ElementTree.parse(tmp_path / "figure.svg").getroot().itertext())
    assert [word for word in words if word not in text] == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["signability", "m"], "can be the colour"),
        (["m", "enrgy"], "did you mean 'energy'"),
        (["m", "n", "--colour", "graph6"], "is text"),
        (["m", "n", "--if", "false"], "no graph is chosen"),
        (["m", "girth", "trees"], "no finite value for 48 graphs"),
        (["m", "n", "-n", 9], "stops at 8 vertices"),
        (["m", "n", "-o", "figure.doc"], ".pdf"),
        (["m", "n", "-o", "no/figure.pdf"], "folder does not exist"),
        (["energy", "energy^2"], "over 5,000 corners"),
    ],
)
def test_mistakes(cli, arguments, cause):
    assert cause in cli.error("plot", *arguments)
