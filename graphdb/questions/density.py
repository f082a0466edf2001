"""Chosen graphs placed by two formulas, counted in the cells of a grid."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from graphdb.errors import InputError
from graphdb.formulas import Formula
from graphdb.questions.hull import Hull, Sample, axis, hull_of, samples
from graphdb.questions.search import Search

_TRUTHS = ("false", "true", "undefined")
# Up to so many graphs, or else cells, each can have a dot.
_FEW_GRAPHS, _FEW_CELLS = 1500, 400


class Axis(NamedTuple):
    """Cell i runs from low + i·step to low + (i + 1)·step. If `is_whole`, each is centred on an integer."""

    low: float
    step: float
    size: int
    is_whole: bool

    @classmethod
    def spanning(cls, formula: Formula, values: list[float], resolution: int) -> Axis:
        least, span = float(min(values)), float(max(values) - min(values))
        if formula.kind in ("truth", "integer"):
            # Cells that held different numbers of integers would show as stripes.
            step = span // resolution + 1
            return cls(least - 0.5, step, int(span // step) + 1, step == 1)
        return cls(least, span / resolution, resolution, False) if span else cls(least - 0.5, 1, 1, False)

    def cells(self, values: np.ndarray) -> np.ndarray:
        places = np.subtract(values, self.low, dtype=float)
        places /= self.step
        return places.clip(0, self.size - 1, out=places).astype(np.intp)


class Cells(NamedTuple):
    """The cells that hold graphs. `x` and `y` are their graphs' mean, and so is `colour`, unless it has labels.

    Then it has a count for each cell and label.
    """

    column: np.ndarray
    row: np.ndarray
    x: np.ndarray
    y: np.ndarray
    graphs: np.ndarray
    colour: np.ndarray | None


class Plot(NamedTuple):
    hull: Hull
    x: Axis
    y: Axis
    cells: Cells
    colour: str | None
    labels: tuple[str, ...]

    @property
    def is_sparse(self) -> bool:
        return self.hull.graphs <= _FEW_GRAPHS or len(self.cells.graphs) <= _FEW_CELLS


def shading(search: Search, text: str) -> Formula:
    formula = search.formula(text)
    if formula.kind == "text" and not formula.labels:
        raise InputError(f"{formula.heading} is text; colour by signability, a condition or a number")
    return formula


def plot(search: Search, x: str, y: str, colour: str | None = None, resolution: int = 150) -> Plot:
    across, up, shade = axis(search, x), axis(search, y), None if colour is None else shading(search, colour)
    labels = () if not shade else _TRUTHS if shade.kind == "truth" else shade.labels
    # The grid needs the hull's extent, so there are two passes. Only what is quick to read is read twice.
    is_dear = search.is_dear or search.selection.where or across.is_dear or up.is_dear
    kept = list(samples(search, across, up, shade)) if is_dear else None
    outer = hull_of(search, across, up, samples(search, across, up) if kept is None else kept)
    # Cells finer than this would hold too few graphs to show a density.
    resolution = min(resolution, max(100, math.isqrt(outer.graphs)))
    columns = Axis.spanning(across, [corner.x for corner in outer.hull], resolution)
    rows = Axis.spanning(up, [corner.y for corner in outer.hull], resolution)
    cells = _counted(kept or samples(search, across, up, shade), columns, rows, len(labels), bool(shade))
    return Plot(outer, columns, rows, cells, shade.heading if shade else None, labels)


def _counted(found: Iterable[Sample], columns: Axis, rows: Axis, labels: int, has_colour: bool) -> Cells:
    size = columns.size * rows.size
    graphs, by_label = np.zeros(size, np.int64), np.zeros(size * labels, np.int64)
    x, y, colour, coloured = np.zeros((4, size))
    for sample in found:
        cells = columns.cells(sample.x) * rows.size + rows.cells(sample.y)
        graphs += np.bincount(cells, minlength=size)
        x += np.bincount(cells, sample.x, size)
        y += np.bincount(cells, sample.y, size)
        if sample.extra is not None and labels:
            codes = np.nan_to_num(sample.extra, nan=labels - 1).astype(np.intp)
            np.add.at(by_label, cells * labels + codes, 1)
        elif sample.extra is not None:
            has_value = np.isfinite(sample.extra)
            colour += np.bincount(cells[has_value], sample.extra[has_value], size)
            coloured += np.bincount(cells[has_value], minlength=size)
    used = np.flatnonzero(graphs)
    with np.errstate(invalid="ignore"):
        colours = (by_label.reshape(size, labels) if labels else colour / coloured)[used] if has_colour else None
    return Cells(*np.divmod(used, rows.size), x[used] / graphs[used], y[used] / graphs[used], graphs[used], colours)
