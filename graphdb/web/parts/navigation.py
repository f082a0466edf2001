"""The site's links, which head every page that is not another database's."""

from typing import Any, NamedTuple

from graphdb.catalog.columns import GRAPHS
from graphdb.web.parts.links import database_at, link, prefixed, routed_path, table_link
from graphdb.web.serving import access
from graphdb.web.tables.database import CatalogDatabase, catalogs

_PAGES = {
    "/search": "Search",
    "/lookup": "Look up",
    "/draw": "Draw",
    "/compare": "Compare",
    "/check": "Check",
    "/refute": "Refute",
    "/group": "Group",
    "/plot": "Plot",
    "/distributions": "Distributions",
    "/glossary": "Glossary",
}


class Link(NamedTuple):
    href: str
    label: str
    is_current: bool


async def catalog_for(datasette: Any, request: Any) -> CatalogDatabase | None:
    """The catalog whose links this visitor gets on this page."""
    if request is None:
        return None
    if "graphdb_catalog" not in request.scope:
        db = database_at(datasette, request.scope)
        if not isinstance(db, CatalogDatabase):
            db = catalogs(datasette).get(request.args.get("db"))
        if not (db and await access.may_view(db, request.actor, GRAPHS.name)):
            db = await access.first_visible(datasette, request.actor)
        request.scope["graphdb_catalog"] = db
    return request.scope["graphdb_catalog"]


def is_another_databases(datasette: Any, request: Any) -> bool:
    db = request and "id" not in request.url_vars and database_at(datasette, request.scope)
    return bool(db) and not isinstance(db, CatalogDatabase)


def links(db: CatalogDatabase, request: Any) -> list[Link]:
    here = prefixed(db.ds, routed_path(db.ds, request.scope))
    targets = {link(db, "/"): "graphdb", **{link(db, path): label for path, label in _PAGES.items()}}
    targets |= {table_link(db, GRAPHS.name): "Table", db.ds.urls.database(db.name): "SQL"}
    return [Link(href, label, href.partition("?")[0] == here) for href, label in targets.items()]
