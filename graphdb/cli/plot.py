"""The plot command."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from graphdb.cli import choosing, options
from graphdb.cli.output import print_json, print_table, say
from graphdb.cli.parameters import Argument, Option
from graphdb.errors import InputError
from graphdb.questions import density
from graphdb.questions.hull import Hull, hull
from graphdb.sources.choice import Choice
from graphdb.wording import counted, number


@choosing.asks
def plot(
    asking: choosing.Asking,
    x: Annotated[str, Argument(metavar="X", help="A column or a formula, for the horizontal axis.")],
    y: Annotated[str, Argument(metavar="Y", help="Another, for the vertical axis.")],
    colour: Annotated[
        str | None,
        Option("--colour", "--color", metavar="FORMULA", help="Colour the figure by signability or by any formula."),
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FIGURE", help="Write a .pdf, .svg, .png or .eps figure.")
    ] = None,
    format: options.TextOrJson = "text",
) -> None:
    """Place graphs by two formulas, and give their convex hull: its corners, and its sides as inequalities."""
    if output:
        from graphdb.drawing import figures
        from graphdb.drawing.plot import figure

        figure_format = figures.format_of(output.suffix)
        if not output.parent.is_dir():
            raise InputError(f"cannot write {output}: its folder does not exist")
    with asking.search(x, y, colour) as search:
        if output:
            drawn = density.plot(search, x, y, colour)
            output.write_bytes(figure(drawn, figure_format, _title(search.choice)))
        elif colour is not None:
            density.shading(search, colour)
            say("note: --colour shows only in a figure; name one with -o")
        found = drawn.hull if output else hull(search, x, y)
    if format == "json":
        print_json(asdict(found))
    else:
        _print_text(found)
    for count, why in ((found.undefined, "a formula is undefined"), (found.infinite, "a coordinate is infinite")):
        if count:
            say(f"note: {why} for {counted(count, 'graph')}, left out here")
    choosing.note_omissions(search, omitted=False)


def _title(choice: Choice) -> str:
    least, greatest = choice.selection().orders or (1, None)
    orders = f"n = {least}" if least == greatest else f"{least} ≤ n ≤ {greatest}" if greatest else f"n ≥ {least}"
    return ", ".join(filter(None, [orders if choice.vertices else None, *choice.classes, choice.formula, choice.where]))


def _print_text(found: Hull) -> None:
    print(f"The hull of {counted(found.graphs, 'graph')} has {counted(len(found.hull), 'corner')}.\n")
    has_ids = any(corner.id for corner in found.hull)
    rows = (
        (at, c.x_exact or number(c.x), c.y_exact or number(c.y), c.graphs, *[c.id] * has_ids, c.graph6)
        for at, c in enumerate(found.hull, 1)
    )
    print_table(["corner", found.x, found.y, "graphs", *["id"] * has_ids, "graph6"], rows, right=True)
    print()
    facets = (("–".join(str(at + 1) for at in facet.corners), facet.reading) for facet in found.facets)
    print_table(["corners", "facet"], facets)
