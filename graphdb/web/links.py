"""The site's own addresses."""

from typing import Any
from urllib.parse import urlencode

from graphdb.web.database import CatalogDatabase, catalogs


def link(db: CatalogDatabase, path: str, **parameters: Any) -> str:
    """A plugin page. It is about the first catalog served, unless `db` names another."""
    if next(iter(catalogs(db.ds))) != db.name:
        parameters["db"] = db.name
    return _with_query(db.ds.urls.path(path), parameters)


def table_link(db: CatalogDatabase, table: str, **filters: Any) -> str:
    return _with_query(db.ds.urls.table(db.name, table), filters)


def _with_query(path: str, parameters: dict[str, Any]) -> str:
    query = urlencode({name: value for name, value in parameters.items() if value is not None})
    return f"{path}?{query}" if query else str(path)
