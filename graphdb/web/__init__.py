"""The Datasette plugin. Every hook first asks whether a database is a catalog, and leaves others alone."""

import re
from collections.abc import Callable
from typing import Any

from datasette import hookimpl
from datasette.utils import path_with_added_args, tilde_encode

from graphdb.catalog.questions import QUESTIONS
from graphdb.web import cells, download, metadata, pages
from graphdb.web.database import CatalogDatabase, adopt_catalogs, begin_request, catalogs
from graphdb.web.summaries import FACETS


@hookimpl
def asgi_wrapper(datasette: Any) -> Callable[[Any], Any]:
    def wrap(app: Any) -> Any:
        async def wrapped(scope: dict[str, Any], receive: Any, send: Any) -> None:
            begin_request()
            if (
                scope["type"] == "http"
                and _is_catalog_table(datasette, scope)
                and b"_nosuggest=" not in scope["query_string"]
            ):
                # Suggesting facets costs a query for each column, and fails outright if a count times out.
                scope = {**scope, "query_string": (scope["query_string"] + b"&_nosuggest=1").lstrip(b"&")}
            await app(scope, receive, send)

        return wrapped

    return wrap


def _is_catalog_table(datasette: Any, scope: dict[str, Any]) -> bool:
    path = scope["path"].removeprefix(datasette.setting("base_url")).lstrip("/")
    return any(re.fullmatch(rf"{re.escape(tilde_encode(db.route))}/[^/]+", path) for db in catalogs(datasette).values())


@hookimpl
def register_routes(datasette: Any) -> list[tuple[str, Any]]:
    # The first hook that Datasette calls with its databases in place, before it counts any rows.
    adopt_catalogs(datasette)
    return pages.routes(datasette) if catalogs(datasette) else []


@hookimpl
def get_metadata(datasette: Any) -> dict[str, Any]:
    return {"databases": {name: metadata.describe(db.edition().note) for name, db in catalogs(datasette).items()}}


@hookimpl
def canned_queries(datasette: Any, database: str) -> dict[str, Any]:
    if database not in catalogs(datasette):
        return {}
    description = metadata.database_description(catalogs(datasette)[database].edition().note)
    return {q.name: {"title": q.title, "sql": q.sql, "description": description} for q in QUESTIONS}


@hookimpl
def render_cell(row: Any, value: Any, column: str, database: str, datasette: Any) -> Any:
    db: CatalogDatabase | None = catalogs(datasette).get(database)
    return db and cells.render(db, row, column, value)


@hookimpl
def register_output_renderer() -> dict[str, Any]:
    return {"extension": "g6", "render": download.render, "can_render": download.can_render}


@hookimpl
def extra_css_urls(datasette: Any, database: str | None, template: str | None) -> list[str]:
    is_ours = database in catalogs(datasette) or (template or "").startswith("graphdb_")
    return [datasette.urls.static_plugins("mckay-graphdb", "graphdb.css")] if is_ours else []


@hookimpl
def extra_template_vars(
    datasette: Any, database: str, table: str, columns: list[str], view_name: str, request: Any
) -> Any:
    if view_name != "table" or database not in catalogs(datasette) or not table:
        return {}
    facets = [name for name in FACETS if name in columns and name not in request.args.getlist("_facet")]
    return {
        "metadata": metadata.with_folded_columns(datasette.table_metadata(database, table)),
        "suggested_facets": [
            {"name": name, "toggle_url": datasette.urls.path(path_with_added_args(request, {"_facet": name}))}
            for name in facets
        ],
    }


@hookimpl
def menu_links(datasette: Any) -> list[dict[str, str]]:
    links = {"/": "Census and classes", "/lookup": "Look up a graph", "/distributions": "Distributions"}
    return [{"href": datasette.urls.path(path), "label": label} for path, label in links.items() if catalogs(datasette)]
