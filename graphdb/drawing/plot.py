"""Graphs placed by two formulas, and their hull, as a figure: dots where they are few, and a density where many."""

import textwrap
from typing import Any

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from graphdb.drawing.figures import STYLE, caption, saved
from graphdb.drawing.palette import BLUE, GREY, colour_of
from graphdb.formats.text import printable
from graphdb.questions.density import Axis, Plot
from graphdb.wording import counted

_PALE = "#E4E4E4"
# It darkens steadily, so it survives printing in grey, and one graph still shows on white.
_DENSITY = LinearSegmentedColormap.from_list("density", colormaps["YlGnBu"](np.linspace(0.36, 1, 16)))


def figure(plot: Plot, format: str, title: str = "") -> bytes:
    with rc_context(STYLE):
        if plot.labels and not plot.is_sparse:
            canvas = _panels(plot)
        else:
            canvas = Figure((4.8, 3.6), layout="constrained")
            axes = canvas.add_subplot(xlabel=_label(plot.hull.x), ylabel=_label(plot.hull.y, 55))
            (_labelled_dots if plot.labels else _shaded)(axes, plot)
            _frame(axes, plot)
        heading = counted(plot.hull.graphs, "graph") + (f": {title}" if title else "")
        canvas.suptitle(textwrap.fill(printable(heading), 80), fontsize=8)
        return saved(canvas, format)


def _label(heading: str, width: int = 70) -> str:
    return textwrap.fill(printable(caption(heading)), width)


def _dot_area(plot: Plot) -> float:
    return float(np.clip(4000 / len(plot.cells.graphs), 5, 26))


def _cells(axes: Axes, plot: Plot, chosen: Any = slice(None), **style: Any) -> Any:
    """Draw some of the cells, as dots or as boxes."""
    cells = plot.cells
    if plot.is_sparse:
        style["c"] = style.pop("array", None) if "array" in style else style.pop("facecolors")
        return axes.scatter(cells.x[chosen], cells.y[chosen], _dot_area(plot), linewidths=0, **style)
    (left, right), (bottom, top) = _sides(plot.x, cells.column[chosen]), _sides(plot.y, cells.row[chosen])
    boxes = np.array([(left, bottom), (right, bottom), (right, top), (left, top)]).transpose(2, 0, 1)
    # As an image, since tens of thousands of boxes make a file heavy, and viewers show seams between them.
    return axes.add_collection(PolyCollection(list(boxes), linewidths=0, antialiaseds=False, rasterized=True, **style))


def _sides(axis: Axis, at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """No graph lies between two integers, so their boxes are narrow."""
    middle, width = axis.low + (at + 0.5) * axis.step, min(0.7, axis.size / 25) if axis.is_whole else axis.step
    return middle - width / 2, middle + width / 2


def _density(plot: Plot) -> dict[str, Any]:
    return {"cmap": _DENSITY, "norm": LogNorm(1, max(2, plot.cells.graphs.max()))}


def _density_bar(canvas: Any, drawn: Any, axes: Any, plot: Plot) -> None:
    bar = canvas.colorbar(drawn, ax=axes, aspect=30, label="graphs at a dot" if plot.is_sparse else "graphs in a cell")
    bar.locator = LogLocator(subs=(1, 2, 5) if plot.cells.graphs.max() < 200 else (1,))
    bar.formatter = FuncFormatter(lambda value, _: f"{value:,.0f}")
    bar.minorlocator = NullLocator()
    bar.outline.set_visible(False)


def _shaded(axes: Axes, plot: Plot) -> None:
    """By the number of graphs, or by a formula's mean."""
    graphs, values = plot.cells.graphs, plot.cells.colour
    if values is None and graphs.max() == 1:
        _cells(axes, plot, facecolors=BLUE)
    elif values is None:
        _density_bar(axes.figure, _cells(axes, plot, array=graphs, **_density(plot)), axes, plot)
    else:
        has_value = ~np.isnan(values)
        _cells(axes, plot, ~has_value, facecolors=GREY)
        if has_value.any():
            drawn = _cells(axes, plot, has_value, array=values[has_value], cmap="viridis", norm=Normalize())
            label = "mean " * bool(graphs.max() > 1) + (caption(plot.colour or ""))
            label += "" if has_value.all() else " (grey: none)"
            bar: Any = axes.figure.colorbar(drawn, ax=axes, aspect=30, label=_label(label, 55))
            bar.outline.set_visible(False)


def _present(plot: Plot) -> list[tuple[str, np.ndarray]]:
    """The labels that some graph has, with their counts by cell."""
    assert plot.cells.colour is not None
    return [(label, counts) for label, counts in zip(plot.labels, plot.cells.colour.T) if counts.any()]


def _labelled_dots(axes: Axes, plot: Plot) -> None:
    """Where labels share a place, their dots nest, so that none hides another."""
    present = _present(plot)
    inside = np.sum([counts > 0 for _, counts in present], axis=0)
    for label, counts in present:
        here = counts > 0
        inside = inside - here
        areas = _dot_area(plot) * 0.7 * (1 + 0.55 * inside[here]) ** 2
        axes.scatter(plot.cells.x[here], plot.cells.y[here], areas, colour_of(label), linewidths=0)
    keys = [Line2D([], [], linestyle="", marker="o", markersize=4, color=colour_of(label)) for label, _ in present]
    names = [f"{label} ({counts.sum():,})" for label, counts in present]
    title = _label(plot.colour or "", 20)
    axes.legend(keys, names, title=title, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, handletextpad=0)


def _panels(plot: Plot) -> Figure:
    """A density for each label, over the shadow of all the graphs."""
    present = _present(plot)
    down, across = (2, 2) if len(present) == 4 else (1, len(present))
    canvas = Figure((6.8 if across > 1 else 4.8, 5.4 if down > 1 else 3.2), layout="constrained")
    panels = canvas.subplots(down, across, sharex=True, sharey=True, squeeze=False).ravel()
    for axes, (label, counts) in zip(panels, present):
        _cells(axes, plot, facecolors=_PALE)
        drawn = _cells(axes, plot, counts > 0, array=counts[counts > 0], **_density(plot))
        axes.set_title(_label(f"{caption(plot.colour or '')}: {label} ({counts.sum():,})", 110 // across), fontsize=8)
        _frame(axes, plot)
    _density_bar(canvas, drawn, panels, plot)
    canvas.supxlabel(_label(plot.hull.x), fontsize=8)
    canvas.supylabel(_label(plot.hull.y, 55), fontsize=8)
    return canvas


def _frame(axes: Axes, plot: Plot) -> None:
    """The hull with a ring at each corner, and the axes."""
    corners = np.array([(corner.x, corner.y) for corner in [*plot.hull.hull, plot.hull.hull[0]]], float)
    axes.plot(*corners.T, color="black", linewidth=0.6, zorder=0.5 if plot.is_sparse else 3)
    area = 2.2 * _dot_area(plot) if plot.is_sparse else 9
    axes.scatter(
        corners[:-1, 0], corners[:-1, 1], area, facecolors="none", edgecolors="black", linewidths=0.6, zorder=4
    )
    for ticks, axis in ((axes.xaxis, plot.x), (axes.yaxis, plot.y)):
        ticks.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=axis.is_whole, min_n_ticks=1))
    axes.autoscale_view()
    axes.spines[["top", "right"]].set_visible(False)
