"""Two invariants against each other, with their convex hull."""

from dataclasses import asdict
from typing import Any

from datasette.utils.asgi import Response

from graphdb.errors import InputError
from graphdb.questions.density import Plot, plot
from graphdb.questions.search import Search
from graphdb.web.parts.chart import Chart
from graphdb.web.parts.choosing import Chooser
from graphdb.web.serving import work
from graphdb.web.serving.visit import Visit, as_file, as_json

_CELLS_ACROSS = 120


def _plotted(search: Search, x: str, y: str, colour: str | None) -> tuple[Plot, Chart]:
    found = plot(search, x, y, colour, _CELLS_ACROSS)
    return found, Chart(found)


def _figure(found: Plot, ending: str) -> bytes:
    from graphdb.drawing.plot import figure

    return figure(found, ending)


async def view(visit: Visit) -> Response:
    chooser = Chooser(visit)
    axes = {name: next(reversed(visit.texts(name)), None) for name in ("x", "y", "colour")}

    async def ask() -> Response | dict[str, Any]:
        x, y, colour = axes.values()
        if not (x or y or visit.ending):
            return {}
        if not (x and y):
            raise InputError("a plot needs both x and y, such as x=edges&y=energy")
        found, chart = await chooser.recall(await chooser.queue(x, y, colour), _plotted, x, y, colour)
        if visit.ending == "json":
            return as_json(visit.db.ds, asdict(found.hull))
        if visit.ending:
            key = chooser.edition, chooser.choice, x, y, colour, visit.ending
            return as_file(await work.FIGURES.call(_figure, found, visit.ending, key=key), visit.ending)
        return {"hull": found.hull, "chart": chart, "command": chooser.command("plot", x, y, colour=colour)}

    return await chooser.answer("plot", ask, axes=axes)
