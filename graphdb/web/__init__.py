"""The Datasette plugin. Every hook first asks whether a database is a catalog, and leaves others alone."""

from collections.abc import Callable
from typing import Any

from datasette import hookimpl

from graphdb.catalog.canned import QUESTIONS
from graphdb.web import routes
from graphdb.web.pages import download
from graphdb.web.parts import navigation
from graphdb.web.parts.citation import citation
from graphdb.web.parts.links import database_at, is_customised, placed, routed_path
from graphdb.web.serving import access, failures, work
from graphdb.web.tables import cells, metadata, mistakes, table_page
from graphdb.web.tables.database import CatalogDatabase, adopt_catalogs, begin_request, catalogs


def _is_lookup(datasette: Any, scope: dict[str, Any]) -> bool:
    return bool(catalogs(datasette)) and routed_path(datasette, scope) == placed(datasette, "/lookup")


@hookimpl
def asgi_wrapper(datasette: Any) -> Callable[[Any], Any]:
    def wrap(app: Any) -> Any:
        async def wrapped(scope: dict[str, Any], receive: Any, send: Any) -> None:
            await begin_request(datasette)
            # A request that may write runs to its end, whoever leaves.
            if scope["type"] != "http" or not (scope["method"] == "GET" or _is_lookup(datasette, scope)):
                return await app(scope, receive, send)
            db, table = database_at(datasette, scope), routed_path(datasette, scope)[1:].partition("/")[2]
            if isinstance(db, CatalogDatabase) and table.partition(".")[0] in db.edition().relations:
                scope = {**scope, "query_string": table_page.adjusted_query(scope["query_string"])}
            await work.while_visitor_stays(app, scope, receive, send)

        return wrapped if catalogs(datasette) else app

    return wrap


@hookimpl
def skip_csrf(datasette: Any, scope: dict[str, Any]) -> bool:
    """A lookup is posted only for its length, and changes nothing."""
    return _is_lookup(datasette, scope)


@hookimpl
def register_routes(datasette: Any) -> list[tuple[str, Any]]:
    # The first hook that Datasette calls with its databases in place, before it counts any rows.
    adopt_catalogs(datasette)
    return routes.routes(datasette) if catalogs(datasette) else []


@hookimpl
def get_metadata(datasette: Any, key: str | None, database: str | None) -> dict[str, Any]:
    # Only where descriptions are sought. /-/metadata shows the rest to all, and ours must not shadow any rule.
    if key != "databases" and (key or not database):
        return {}
    return {"databases": {name: metadata.describe(db.edition().note) for name, db in catalogs(datasette).items()}}


@hookimpl
def canned_queries(datasette: Any, database: str) -> dict[str, Any]:
    db = catalogs(datasette).get(database)
    return metadata.canned_queries(db) if db else {}


@hookimpl
async def permission_allowed(datasette: Any, actor: Any, action: str, resource: Any) -> bool | None:
    """A research question is no way round a rule on the tables that it reads."""
    if action == "view-query" and (db := catalogs(datasette).get(resource[0])):
        query = await datasette.get_canned_query(*resource, actor) or {}
        is_ours = any((question.name, question.sql) == (resource[1], query.get("sql")) for question in QUESTIONS)
        if is_ours and not await access.may_run(db, actor, query["sql"]):
            return False
    return None


@hookimpl
def filters_from_request(request: Any, database: str, table: str, datasette: Any) -> None:
    if db := catalogs(datasette).get(database):
        mistakes.check_next(db, table, request)


@hookimpl
def render_cell(row: Any, value: Any, column: str, table: str | None, database: str, datasette: Any) -> Any:
    db = datasette.databases[database]
    return cells.render(db, table, row, column, value) if isinstance(db, CatalogDatabase) else None


@hookimpl
def register_output_renderer() -> list[dict[str, Any]]:
    return download.renderers()


@hookimpl
def handle_exception(datasette: Any, request: Any, exception: Exception) -> Any:
    return failures.instead_of_datasettes(datasette, request, exception)


async def _assets(datasette: Any, request: Any, database: str | None, name: str) -> list[str]:
    is_ours = database in catalogs(datasette) or (
        not navigation.is_another_databases(datasette, request) and await navigation.catalog_for(datasette, request)
    )
    return [datasette.urls.static_plugins("mckay-graphdb", name)] if is_ours else []


@hookimpl
def extra_css_urls(datasette: Any, request: Any, database: str | None) -> Any:
    return _assets(datasette, request, database, "graphdb.css")


@hookimpl
async def extra_js_urls(datasette: Any, request: Any, database: str | None) -> list[dict[str, Any]]:
    return [{"url": url, "module": True} for url in await _assets(datasette, request, database, "graphdb.js")]


@hookimpl
async def extra_template_vars(
    datasette: Any, database: str, table: str, columns: list[str], view_name: str, request: Any
) -> dict[str, Any]:
    if navigation.is_another_databases(datasette, request):
        return {}
    linked, db = await navigation.catalog_for(datasette, request), catalogs(datasette).get(database)
    context: dict[str, Any] = {"site_links": navigation.links(linked, request)} if linked else {}
    if db and view_name == "table" and table:
        context |= table_page.table_context(db, request, table, columns)
    elif db and columns and view_name in ("table", "database"):
        context |= table_page.query_context(db, request)
    if db and columns and view_name in ("table", "database"):
        context["table_citation"] = citation(db, request)
    return context


@hookimpl
async def menu_links(datasette: Any, request: Any) -> list[dict[str, str]]:
    """For pages that lack the links at their head."""
    is_needed = navigation.is_another_databases(datasette, request) or is_customised(datasette, "base.html")
    db = await navigation.catalog_for(datasette, request) if is_needed else None
    return [{"href": each.href, "label": each.label} for each in navigation.links(db, request)] if db else []
