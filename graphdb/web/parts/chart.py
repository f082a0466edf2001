"""Where a plot's marks go on the page, and in which colours."""

import math
from collections import defaultdict

import numpy as np

from graphdb.drawing.palette import colour_of
from graphdb.questions.density import Axis, Plot

# One blue, from light to dark.
_AMOUNTS = ("#9CC3E3", "#78AAD5", "#5490C4", "#3575AE", "#1D5A92", "#0E4071", "#072849")


class Scale:
    def __init__(self, axis: Axis, start: float, end: float) -> None:
        self._low, self._span = axis.low - axis.step * axis.size / 40, axis.step * axis.size * 1.05
        self._start, self._length = start, end - start
        self.cell = abs(axis.step * self._length / self._span)
        power = 10.0 ** math.floor(math.log10(self._span / 7))
        step = next(power * each for each in (1, 2, 5, 10) if power * each >= self._span / 7)
        step = max(step, 1) if axis.is_whole else step
        first = math.ceil(self._low / step)
        values = (each * step for each in range(first, min(first + 9, math.floor((self._low + self._span) / step) + 1)))
        self.ticks = [(self(value), f"{value:.7g}".replace("-", "−")) for value in values]

    def __call__(self, value: float) -> float:
        return round(self._start + (value - self._low) * self._length / self._span, 1)


class Chart:
    left, right, top, bottom = 78, 630, 10, 440

    def __init__(self, plot: Plot) -> None:
        self.x, self.y = Scale(plot.x, self.left, self.right), Scale(plot.y, self.bottom, self.top)
        colours, self.legend, self.legend_title = _coloured(plot)
        cells, marks = plot.cells, defaultdict(list)
        self.is_sparse = plot.is_sparse
        width, height = (min(scale.cell, 9) for scale in (self.x, self.y))
        if plot.is_sparse:
            places, mark = zip(cells.x.tolist(), cells.y.tolist()), "h0"
        else:
            middles = (axis.low + axis.step * (at + 0.5) for axis, at in ((plot.x, cells.column), (plot.y, cells.row)))
            places = zip(*(each.tolist() for each in middles))
            mark = f"m{-width / 2:.1f} {-height / 2:.1f}h{width:.1f}v{height:.1f}h{-width:.1f}z"
        for (x, y), colour in zip(places, colours):
            marks[colour].append(f"M{self.x(x)} {self.y(y)}{mark}")
        self.paths = {colour: "".join(each) for colour, each in marks.items()}


def _coloured(plot: Plot) -> tuple[list[str], list[tuple[str, str]], str]:
    """Each cell's colour, and the legend with its title."""
    cells = plot.cells
    if cells.colour is not None and plot.labels:
        kinds = list(map(colour_of, plot.labels))
        # A rare kind is what one looks for, so it shows wherever it occurs.
        rarest = np.where(cells.colour > 0, cells.colour.sum(axis=0), np.inf).argmin(axis=1)
        return [kinds[at] for at in rarest], list(zip(kinds, plot.labels)), f"{plot.colour}, the rarest on top"
    values = np.log(cells.graphs) if cells.colour is None else cells.colour
    is_known = np.isfinite(values)
    low, high = (float(pick(values[is_known])) if is_known.any() else 0.0 for pick in (np.min, np.max))
    shares = (np.where(is_known, values, low) - low) / (high - low or 1)
    shades = np.rint(shares * (len(_AMOUNTS) - 1)).astype(int) if high > low else np.full(len(values), 3)
    steps = {0: low, 3: (low + high) / 2, 6: high} if high > low else {3: low}
    legend = [
        (_AMOUNTS[at], f"{round(math.exp(value)):,}" if cells.colour is None else f"{value:.4g}")
        for at, value in steps.items()
    ]
    title = "graphs at a mark" if cells.colour is None else f"mean {plot.colour}"
    return [_AMOUNTS[at] if known else "#C9CED6" for at, known in zip(shades, is_known)], legend, title
