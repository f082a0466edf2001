"""The one gate. A page names the tables whose content it shows, and Datasette's own rules for those decide."""

import re
from typing import Any

from datasette.utils.asgi import Forbidden

from graphdb.catalog.columns import GRAPHS
from graphdb.errors import NotInCatalogError
from graphdb.formats.text import shown
from graphdb.web.tables.database import CatalogDatabase, catalogs


async def _allowed(db: Any, actor: Any, *permissions: Any) -> bool:
    try:
        await db.ds.ensure_permissions(actor, [*permissions, ("view-database", db.name), "view-instance"])
    except Forbidden:
        return False
    return True


async def may_open(db: Any, actor: Any) -> bool:
    return await _allowed(db, actor)


async def may_view(db: CatalogDatabase, actor: Any, table: str) -> bool:
    return await _allowed(db, actor, ("view-table", (db.name, table)))


async def may_ask(db: CatalogDatabase, actor: Any, query: str) -> bool:
    return await _allowed(db, actor, ("view-query", (db.name, query)))


async def require(db: CatalogDatabase, actor: Any, *tables: str) -> None:
    for table in dict.fromkeys(tables):
        if not await may_view(db, actor, table):
            raise Forbidden(f"This page shows the table {table}, which you do not have permission to view.")


async def may_run(db: CatalogDatabase, actor: Any, statement: str) -> bool:
    """Whether every table that one of the plugin's own statements names may be viewed."""
    named = db.edition().tables & set(re.findall(r"\w+", statement))
    return all([await may_view(db, actor, table) for table in named])


async def first_visible(datasette: Any, actor: Any) -> CatalogDatabase | None:
    for db in catalogs(datasette).values():
        if await may_view(db, actor, GRAPHS.name):
            return db
    return None


async def chosen_catalog(datasette: Any, request: Any) -> CatalogDatabase:
    """The catalog that `db=` names, or else the first that the visitor may see. Its pages still `require`."""
    served, name = catalogs(datasette), request.args.get("db")
    if not name:
        return await first_visible(datasette, request.actor) or next(iter(served.values()))
    if name not in served:
        raise NotInCatalogError(f"no catalog here is named {shown(name)}")
    return served[name]
