"""What a drawing shows, apart from any file format."""

import cmath
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from graphdb.drawing.geometry import distance_to_segment
from graphdb.drawing.layout import layout
from graphdb.formats.text import printable
from graphdb.maths.analysis import Analysis
from graphdb.maths.graph import Graph, cycle_edges, from_edges
from graphdb.maths.signs import Signing

# From Okabe and Ito's palette for colour-blind readers. Shapes and dashes repeat what colours say.
FILLS = {1: "#56B4E9", -1: "#E69F00", 0: "#FFFFFF"}
MARK, INK = "#D55E00", "#333A45"

# More labels than this, or longer ones, would hide the drawing.
_MOST_LABELS, _LONGEST_LABEL = 70, 9


class Vertex(NamedTuple):
    name: str
    at: complex
    sign: int = 0
    marked: bool = False


class Link(NamedTuple):
    """An edge or a loop. `anchor` is where an edge's label goes, or the centre of a loop."""

    tail: int
    head: int
    weight: Fraction = Fraction(1)
    marked: bool = False
    label: str = ""
    anchor: complex = 0j


class Scene(NamedTuple):
    title: str
    vertices: list[Vertex]
    links: list[Link]
    radius: float


def default_sign(analysis: Analysis) -> str:
    """A sign that has a signature, if either does."""
    return "negative" if analysis.signability == "negative" else "positive"


def _proof(analysis: Analysis, sign: str | None) -> Signing:
    return getattr(analysis, sign or default_sign(analysis))


def _vertices(graph: Graph, points: tuple[complex, ...], proof: Signing) -> list[Vertex]:
    return [
        Vertex(
            printable(str(name)), point, proof.signature[at] if proof.signature else 0, at in (proof.obstruction or ())
        )
        for at, (name, point) in enumerate(zip(graph.names, points))
    ]


def plain_scene(graph: Graph, proof: Signing | None = None) -> Scene:
    points, radius = layout(graph.graph6)
    vertices = _vertices(graph, points, proof or Signing(None, None))
    return Scene("The graph", vertices, [Link(i, j) for i, j in graph.edges], radius)


def graph_scene(analysis: Analysis, sign: str | None = None) -> Scene:
    """The graph, coloured by a signature or with an obstruction's vertices marked."""
    return plain_scene(analysis.graph, _proof(analysis, sign))


def inverse_scene(analysis: Analysis, sign: str | None = None) -> Scene:
    """The pseudo-inverse graph; or, under an obstruction, A† with its signs and that cycle marked."""
    proof, pinv = _proof(analysis, sign), analysis.pinv
    pairs = [(i, j) for i, row in enumerate(pinv) for j in range(i, len(row)) if row[j]]
    edges = [(i, j) for i, j in pairs if i != j]
    points, radius = layout(from_edges(len(pinv), edges).graph6)
    cycle = proof.obstruction or ()
    marked = {frozenset(pair) for pair in cycle_edges(cycle)}
    links = [
        Link(i, j, abs(pinv[i][j]) if proof.signature else pinv[i][j], frozenset((i, j)) in marked) for i, j in pairs
    ]
    title = "The pseudo-inverse graph" if proof.signature else "The signed graph of the pseudo-inverse"
    return Scene(
        title,
        _vertices(analysis.graph, points, proof),
        _annotated(links, np.array(points), radius, bool(cycle)),
        radius,
    )


def _annotated(links: list[Link], points: np.ndarray, radius: float, only_marked_if_crowded: bool) -> list[Link]:
    """Turn each loop to its vertex's widest gap, and slide each label to the emptiest part of its edge."""
    edges = np.array([link[:2] for link in links if link.tail != link.head], int).reshape(-1, 2)
    is_crowded = len(links) > (16 if only_marked_if_crowded else _MOST_LABELS)
    taken = list(points)
    result = []
    for link in links:
        tail, head = points[link.tail], points[link.head]
        label = str(link.weight).replace("-", "−")
        if len(label) > _LONGEST_LABEL or (not link.marked and (is_crowded or link.weight == 1)):
            label = ""
        anchor = (tail + head) / 2
        if link.tail == link.head:
            neighbours = edges[(edges == link.tail).any(axis=1)].sum(axis=1) - link.tail
            angles = np.sort(np.angle(points[neighbours] - tail)) if len(neighbours) else np.array([math.pi / 2])
            gaps = np.diff(angles, append=angles[0] + math.tau)
            anchor = tail + cmath.rect(1.45 * radius, angles[gaps.argmax()] + gaps.max() / 2)
        elif label:
            spots = (tail + (head - tail) * np.array([0.5, 0.43, 0.57, 0.36, 0.64, 0.29, 0.71, 0.22, 0.78]))[:, None]
            others = edges[(edges != link[:2]).any(axis=1)]
            from_lines = distance_to_segment(spots, *points[others.T]).min(axis=1, initial=0.04)
            anchor = spots[(from_lines + np.minimum(abs(spots - taken).min(axis=1), 0.13)).round(6).argmax(), 0]
            taken.append(anchor)
        result.append(link._replace(label=label, anchor=complex(anchor)))
    return result


def label_point(scene: Scene, link: Link) -> complex:
    """An edge's label sits on it; a loop's, just beyond it."""
    if link.tail != link.head:
        return link.anchor
    outward = link.anchor - scene.vertices[link.tail].at
    return link.anchor + outward / abs(outward) * scene.radius * (1.2 + 0.13 * len(link.label))
