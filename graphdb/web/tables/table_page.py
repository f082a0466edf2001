"""What the plugin adds to Datasette's pages for a table and for a query."""

import json
import re
from decimal import Decimal
from functools import partial
from typing import Any
from urllib.parse import parse_qsl, urlencode

from datasette.utils import path_with_added_args
from markupsafe import Markup

from graphdb.invariants import INVARIANTS
from graphdb.web.pages.download import WHOLE_CSV
from graphdb.web.parts.links import prefixed, routed_path
from graphdb.web.serving import access
from graphdb.web.tables.cells import graph_link
from graphdb.web.tables.database import CatalogDatabase

_FACETS = (
    *("vertices", "signability", "edges", "nullity", "diameter", "girth", "chromatic_number", "is_planar"),
    *("treewidth", "domination_number", "edge_connectivity", "vertex_orbits"),
)
# A real as a table shows it. One with more places than this is taken to be exact.
_ROUNDED = re.compile(r"-?[0-9]{1,9}\.[0-9]{6,10}")


def adjusted_query(query: bytes) -> bytes:
    """A table's query string, in which a rounded real means every value that is shown so."""
    pairs: list[tuple[str, str]] = []
    for name, value in parse_qsl(query.decode("latin-1"), keep_blank_values=True):
        column = name.removesuffix("__exact")
        if column in INVARIANTS and INVARIANTS[column].kind == "real" and _ROUNDED.fullmatch(value.strip()):
            middle = Decimal(value)
            half = Decimal(5).scaleb(-len(value.strip().partition(".")[2]) - 1)
            pairs += [(f"{column}__gte", f"{middle - half:f}"), (f"{column}__lte", f"{middle + half:f}")]
        elif name != "_nosuggest":
            pairs.append((name, value))
    # Suggesting facets costs a query for each column, and fails outright if a count times out.
    return urlencode([*pairs, ("_nosuggest", "1")]).encode()


async def _add_drawings(db: CatalogDatabase, actor: Any, rows: Any) -> str:
    """Put a drawing beside each id of a table that has no graph6."""
    cells = [cell for row in rows for cell in row if cell["column"] == "id" and str(cell["raw"]).isdigit()]
    if await access.may_view(db, actor, "graphs"):
        ids = json.dumps([int(cell["raw"]) for cell in cells])
        found = await db.execute("SELECT id, graph6 FROM graphs WHERE id IN (SELECT value FROM json_each(?))", [ids])
        drawn = {str(id): Markup("{} {}").format(id, graph_link(db, graph6, id)) for id, graph6 in found.rows}
        for cell in cells:
            cell["value"] = drawn.get(str(cell["raw"]), cell["value"])
    return ""


def _here(db: CatalogDatabase, request: Any, ending: str = "", **changes: Any) -> str:
    path = routed_path(db.ds, request.scope) + ending
    return prefixed(db.ds, path_with_added_args(request, changes, path))


def query_context(db: CatalogDatabase, request: Any) -> dict[str, Any]:
    return {"url_csv": _here(db, request, f".{WHOLE_CSV}", _next=None, _facet=None, _size=None)}


def table_context(db: CatalogDatabase, request: Any, table: str, columns: list[str]) -> dict[str, Any]:
    setting, context = db.ds.setting, query_context(db, request)
    metadata = dict(db.ds.table_metadata(db.name, table))
    db.ds.update_with_inherited_metadata(metadata)
    is_own = table in db.edition().relations
    downloads = "The CSV link gives every row or a refusal. JSON comes a page at a time"
    if is_own and setting("allow_csv_stream"):
        context["url_csv_path"] = context["url_csv"].partition("?")[0]
        context["settings"] = db.ds.settings_dict() | {"allow_csv_stream": False}  # hides a needless tick box
    else:
        downloads += f", and the advanced export stops at {db.ds.max_returned_rows:,} rows unless it streams"
    # Datasette lists the descriptions above the rows, and forty of them would fill the screen.
    entries = [Markup("<dt>{}</dt><dd>{}</dd>").format(*entry) for entry in (metadata.get("columns") or {}).items()]
    description = Markup('<p>{} <span class="quiet">{}.</span></p>').format(
        Markup(metadata.get("description_html", "")) or metadata.get("description", ""), downloads
    )
    if entries:
        description += Markup(
            '<details><summary>What the columns mean</summary><dl class="column-descriptions">{}</dl></details>'
        ).format(Markup().join(entries))
    context["metadata"] = metadata | {"columns": None, "description_html": description}
    if is_own and table in ("invariants", "graph_details"):
        context["custom_table_templates"] = ["graphdb_rows.html"]
        context["add_drawings"] = partial(_add_drawings, db, request.actor)
    if is_own and setting("allow_facet") and setting("suggest_facets"):
        context["suggested_facets"] = [
            {"name": name, "toggle_url": _here(db, request, _facet=name, _nosuggest=None)}
            for name in (_FACETS if db.edition().format_version > 1 else _FACETS[:2])
            if name in columns and name not in request.args.getlist("_facet")
        ]
    return context
