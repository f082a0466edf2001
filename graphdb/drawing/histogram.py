"""A column's histograms as a figure, one panel for each order."""

import math
from collections.abc import Sequence

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from graphdb.drawing.figures import STYLE, caption, saved
from graphdb.formats.text import printable
from graphdb.questions.stats import OrderStats


def figure(column: str, orders: Sequence[OrderStats], format: str) -> bytes:
    across = min(len(orders), 2 if len(orders) == 4 else 3)
    down = math.ceil(len(orders) / across)
    with rc_context(STYLE):
        canvas = Figure((4.6, 2.9) if len(orders) == 1 else (6.8, 0.3 + 1.9 * down), layout="constrained")
        for at, order in enumerate(orders, 1):
            axes = canvas.add_subplot(down, across, at)
            lows, highs, counts = ([float(bar[part]) for bar in order.histogram] for part in range(3))
            widths = [high - low or 0.85 for low, high in zip(lows, highs)]
            axes.bar(
                lows,
                counts,
                widths,
                align="center" if lows == highs else "edge",
                color="#0072B2",
                edgecolor="white",
                linewidth=0.4,
            )
            axes.axvline(order.mean, color="#D55E00", linestyle="--", linewidth=1)
            graphs = f"{order.count:,} graph{'s' * (order.count != 1)}"
            axes.set_title(f"n = {order.vertices}: {graphs}", fontsize=8)
            axes.xaxis.set_major_locator(MaxNLocator(6, integer=lows == highs, min_n_ticks=1))
            axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
            axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
            axes.spines[["top", "right"]].set_visible(False)
        canvas.supxlabel(f"{printable(caption(column))} (dashed: the mean)", fontsize=9, wrap=True)
        canvas.supylabel("graphs", fontsize=9)
        return saved(canvas, format)
