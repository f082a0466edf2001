"""Where the vertices' names go, so that none is written over another."""

from collections.abc import Sequence
from typing import NamedTuple
from unicodedata import east_asian_width

import numpy as np

from graphdb.drawing.geometry import distance_to_segment
from graphdb.drawing.scene import Scene, label_length, label_point

FITS_INSIDE = 3
# Heights of the text, as shares of the drawing's width. The first at which every caption has room is taken.
_SIZES = (0.036, 0.03, 0.025)
_SIDES = np.array([1j, -1j, 1, -1, 1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j])


class Caption(NamedTuple):
    """Its box runs from `at - reach` to `at + reach`."""

    text: str
    at: complex
    reach: complex


class Lettering(NamedTuple):
    inside: list[str]
    captions: list[Caption]
    size: float


def lettering(scene: Scene) -> Lettering:
    """A short name goes in its vertex and a long one beside it. Without room, vertices get numbers and a key."""
    names = [vertex.name for vertex in scene.vertices]
    for size in _SIZES:
        captions = beside(scene, [name if len(name) > FITS_INSIDE else "" for name in names], size)
        if captions is not None:
            return Lettering([name if len(name) <= FITS_INSIDE else "" for name in names], captions, size)
    numbers, size = [str(number) for number in range(1, len(names) + 1)], _SIZES[-1]
    return Lettering(numbers, _key(scene, [f"{number}: {name}" for number, name in zip(numbers, names)], size), size)


def _reach(text: str, size: float) -> complex:
    """Half the box of a text, on the generous side."""
    widths = (1 if east_asian_width(c) in "WF" or c in "MWmw@%" else 0.75 if c.isupper() else 0.58 for c in text)
    return size * complex(sum(widths) / 2, 0.6)


def beside(scene: Scene, texts: Sequence[str], size: float, radii: Sequence[float] = ()) -> list[Caption] | None:
    """A text by each vertex, off the edges where it can be; None if one would cover a vertex or another text."""
    points = np.array([vertex.at for vertex in scene.vertices])
    starts, ends = points[np.array([link[:2] for link in scene.links], int).reshape(-1, 2).T]
    weights = [link for link in scene.links if link.label]
    centres = [*points, *(label_point(scene, link) for link in weights)]
    reaches = [radius * (1 + 1j) for radius in radii or [scene.radius] * len(points)]
    reaches += [label_length(scene, link) * (0.5 + 0.5j) for link in weights]
    captions = []
    # The middle is the most crowded, so it chooses first.
    for at in sorted(filter(texts.__getitem__, range(len(points))), key=lambda at: abs(points[at])):
        reach = _reach(texts[at], size)
        step = reach + 1.05 * reaches[at]
        spots = points[at] + _SIDES.real * step.real + 1j * _SIDES.imag * step.imag
        apart, needed = spots[:, None] - centres, reach + np.array(reaches)
        is_free = ((abs(apart.real) >= needed.real) | (abs(apart.imag) >= needed.imag)).all(axis=1)
        if not is_free.any():
            return None
        along = spots[:, None, None] + reach.real * np.linspace(-1, 1, 7)[:, None]
        on_edges = (distance_to_segment(along, starts, ends) < reach.imag).any(axis=1).sum(axis=1)
        spot = complex(spots[np.where(is_free, on_edges, np.inf).argmin()])
        captions.append(Caption(texts[at], spot, reach))
        centres.append(spot)
        reaches.append(reach)
    return captions


def _key(scene: Scene, lines: Sequence[str], size: float) -> list[Caption]:
    """In columns under the drawing."""
    reaches = [_reach(line, size) for line in lines]
    width = 2 * max(reach.real for reach in reaches) + size
    columns = max(1, int(1.3 / width))
    rows, top = -(-len(lines) // columns), max(vertex.at.imag for vertex in scene.vertices) + 3 * scene.radius + size
    return [
        Caption(line, complex((at // rows - (columns - 1) / 2) * width, top + at % rows * 1.3 * size), reach)
        for at, (line, reach) in enumerate(zip(lines, reaches))
    ]
