"""How values look in Datasette's tables."""

from functools import lru_cache
from typing import Any

from markupsafe import Markup

from graphdb.catalog.encoding import load_value
from graphdb.errors import InputError
from graphdb.formats.generators import graph6
from graphdb.formats.named.naming import names_of, typeset
from graphdb.maths.graph import Graph
from graphdb.web.parts.links import link
from graphdb.web.tables.database import CatalogDatabase
from graphdb.wording import number

# The site draws and analyses graphs from outside the catalog up to this order.
LARGEST_ON_THE_SPOT = 100
# Up to this order that is too quick to hold anybody up.
LARGEST_QUICK = 12
# A list names its graphs outside the queues, and a larger regular graph would take a while.
_LARGEST_NAMED = 60


def within_limit(graph: Graph) -> Graph:
    if graph.vertices > LARGEST_ON_THE_SPOT:
        raise InputError(
            f"this graph has {graph.vertices} vertices, and the site takes up to {LARGEST_ON_THE_SPOT};"
            " `graphdb lookup` takes larger ones"
        )
    return graph


@lru_cache(maxsize=4096)
def _name(text: str) -> Markup:
    names = names_of(graph) if (graph := Graph(text)).vertices <= _LARGEST_NAMED else []
    return Markup('<span class="name">{}</span>').format(typeset(names[0])) if names else Markup()


def graph_link(db: CatalogDatabase, text: str, id: int | None = None, size: int = 64, page: str = "") -> Markup:
    """A valid graph6 string under its small drawing and any name, linked to its page."""
    page = page or (link(db, f"/graph/{id}") if id else link(db, "/lookup", graph=text, input_format="graph6"))
    drawing = Markup()
    if Graph(text).vertices <= LARGEST_ON_THE_SPOT:
        drawing = Markup('<img src="{}" alt="" width="{size}" height="{size}" loading="lazy">').format(
            link(db, "/-/thumbnail.svg", graph=text), size=size
        )
    return Markup('<a class="graph6" href="{}">{}{}<code>{}</code></a>').format(page, drawing, _name(text), text)


async def _graph_cell(db: CatalogDatabase, table: str | None, row: Any, text: str) -> Markup:
    id = row["id"] if "id" in row.keys() else None  # noqa: SIM118 - a sqlite3.Row iterates over values
    # In a user's query or table, the id beside a graph need not be its own.
    is_own = isinstance(id, int) and (
        table in db.edition().relations
        or (await db.execute("SELECT 1 FROM graphs WHERE id = ? AND graph6 = ?", [id, text])).first()
    )
    return graph_link(db, text, id if is_own else None)


def render(db: CatalogDatabase, table: str | None, row: Any, column: str, value: Any) -> Any:
    if "graph6" in column and isinstance(value, str) and graph6.is_valid(value):
        return _graph_cell(db, table, row, value)
    if column.endswith(("cospectral_id", "inverse_id")) and isinstance(value, int):
        return Markup('<a href="{}">{}</a>').format(link(db, f"/graph/{value}"), value)
    if isinstance(value, float):
        return Markup('<span title="{}">{}</span>').format(value, number(value))
    if isinstance(value, bytes) and isinstance(wide := load_value(value), int):
        return Markup("{}").format(wide)
    return None
