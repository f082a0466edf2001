"""The stats command."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from graphdb.cli import choosing, options
from graphdb.cli.output import cell, print_json, print_table, say
from graphdb.cli.parameters import Argument, Option
from graphdb.questions import stats as statistics
from graphdb.wording import counted

_BAR_WIDTH = 40


@choosing.asks
def stats(
    asking: choosing.Asking,
    column: Annotated[str, Argument(metavar="FORMULA", help="A numeric column or a formula, such as energy/n.")],
    output: Annotated[
        Path | None, Option("--output", "-o", help="Write the histograms as a .pdf, .svg, .png or .eps figure.")
    ] = None,
    format: options.TextOrJson = "text",
) -> None:
    """Summarise a column or a formula by order: its extremes, mean, deviation and histogram."""
    if output:
        from graphdb.drawing import figures, histogram

        figure_format = figures.format_of(output.suffix)
    with asking.search(column) as search:
        orders = statistics.stats(search, column)
    choosing.note_omissions(search)
    if format == "json":
        print_json([asdict(order) for order in orders])
    elif orders:
        summary = (
            (o.vertices, o.count, o.minimum.value, o.maximum.value, o.mean, o.standard_deviation) for o in orders
        )
        print_table(["vertices", "count", "minimum", "maximum", "mean", "deviation"], summary)
        for order in orders:
            print(f"\n{counted(order.vertices, 'vertex')}")
            for word, extreme in (("minimum", order.minimum), ("maximum", order.maximum)):
                graphs = "  ".join(graph6 + f" (id {id})" * bool(id) for id, graph6 in extreme.graphs[:3])
                print(
                    f"  {word} {cell(extreme.value)}: {graphs}"
                    + (f"  and {extreme.count - 3:,} more" if extreme.count > 3 else "")
                )
            tallest = max(count for *_, count in order.histogram)
            bars = [
                (
                    "  " + (cell(low) if low == high else f"{low:.5g} to {high:.5g}"),
                    count,
                    "█" * -(-count * _BAR_WIDTH // tallest),
                )
                for low, high, count in order.histogram
            ]
            if not output and order.count > 2:
                print_table(None, bars)
    if not orders:
        say("no graph with a value matches" + (", so no figure is written" if output else ""))
    elif output:
        output.write_bytes(histogram.figure(search.formula(column).heading, orders, figure_format))
