"""How values look in Datasette's tables."""

from typing import Any

from markupsafe import Markup

from graphdb.catalog.encoding import load_value
from graphdb.formats import graph6
from graphdb.web.database import CatalogDatabase
from graphdb.web.links import link
from graphdb.wording import number

# The site draws and analyses graphs from outside the catalog up to this order.
LARGEST_ON_THE_SPOT = 100


def graph_link(db: CatalogDatabase, text: str, id: int | None = None) -> Markup:
    """A valid graph6 string under its small drawing, linked to its page."""
    page = link(db, f"/graph/{id}") if id else link(db, "/lookup", graph=text, input_format="graph6")
    drawing = Markup()
    if graph6.parse(text).vertices <= LARGEST_ON_THE_SPOT:
        drawing = Markup('<img src="{}" alt="" width="64" height="64" loading="lazy">').format(
            link(db, "/-/thumbnail.svg", graph=text)
        )
    return Markup('<a class="graph6" href="{}">{}<code>{}</code></a>').format(page, drawing, text)


async def render(db: CatalogDatabase, row: Any, column: str, value: Any) -> Markup | None:
    if "graph6" in column and isinstance(value, str) and graph6.is_valid(value):
        # In a user's query, the id beside a graph need not be its own.
        id = row["id"] if "id" in row.keys() else None  # noqa: SIM118 - a sqlite3.Row iterates over values
        is_own = (
            isinstance(id, int)
            and (await db.execute("SELECT 1 FROM graphs WHERE id = ? AND graph6 = ?", [id, value])).first()
        )
        return graph_link(db, value, id if is_own else None)
    if column in ("cospectral_id", "inverse_id") and isinstance(value, int):
        return Markup('<a href="{}">{}</a>').format(link(db, f"/graph/{value}"), value)
    if isinstance(value, float):
        return Markup('<span title="{}">{}</span>').format(value, number(value))
    if isinstance(value, bytes) and isinstance(wide := load_value(value), int):
        return Markup("{}").format(wide)
    return None
