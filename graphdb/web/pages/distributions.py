"""A histogram of one invariant, with the extreme graphs."""

from typing import Any

from datasette.utils.asgi import Response

from graphdb.errors import NotInCatalogError
from graphdb.questions.search import Search
from graphdb.questions.stats import OrderStats, stats
from graphdb.web.parts.choosing import Chooser
from graphdb.web.serving import work
from graphdb.web.serving.visit import Visit, as_file


def _stats(search: Search, text: str) -> tuple[str, list[OrderStats]]:
    return search.formula(text).heading, stats(search, text)


def _figure(heading: str, found: list[OrderStats], ending: str) -> bytes:
    from graphdb.drawing.histogram import figure

    return figure(heading, found, ending)


async def view(visit: Visit) -> Response:
    chooser, text = Chooser(visit), next(reversed(visit.texts("column")), "homo_lumo_gap")
    orders = chooser.edition.orders
    chooser.vertices = chooser.vertices or str(max((n for n in orders if n <= 8), default=min(orders, default=1)))

    async def ask() -> Response | dict[str, Any]:
        heading, found = await chooser.recall(await chooser.queue(text), _stats, text)
        if not visit.ending:
            return {"heading": heading, "found": found, "command": chooser.command("stats", text)}
        if not found:
            raise NotInCatalogError("no graph with a value matches, so there is no figure")
        key = chooser.edition, chooser.choice, text, visit.ending
        return as_file(await work.FIGURES.call(_figure, heading, found, visit.ending, key=key), visit.ending)

    return await chooser.answer("distributions", ask, column=text)
