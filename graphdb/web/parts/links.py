"""The site's own addresses."""

import re
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from datasette.utils import tilde_decode

from graphdb.web.tables.database import CatalogDatabase, catalogs


def is_customised(datasette: Any, template: str) -> bool:
    folder = getattr(datasette, "template_dir", None)
    return folder is not None and Path(folder, template).exists()


def first_segment(path: str) -> str:
    return re.split("[/.]", path.removeprefix("/"))[0]


def routed_path(datasette: Any, scope: dict[str, Any]) -> str:
    """A request's path without `base_url`, which a proxy may or may not have removed."""
    path = (scope.get("raw_path") or scope["path"].encode()).decode("latin-1").partition("?")[0]
    return "/" + path.removeprefix(datasette.setting("base_url")).removeprefix("/")


def prefixed(datasette: Any, path: str) -> str:
    """The reverse of `routed_path`."""
    return datasette.urls.path(path.removeprefix("/"))


def database_at(datasette: Any, scope: dict[str, Any]) -> Any:
    route = tilde_decode(first_segment(routed_path(datasette, scope)))
    return next((db for db in datasette.databases.values() if db.route == route), None)


def placed(datasette: Any, path: str) -> str:
    """A page steps aside, to /-/…, for a database or a custom page of its name."""
    name = first_segment(path)
    is_taken = any(db.route == name for db in datasette.databases.values())
    return f"/-{path}" if is_taken or is_customised(datasette, f"pages/{name}.html") else path


def link(db: CatalogDatabase, path: str, /, **parameters: Any) -> str:
    """A plugin page. It is about the first catalog served, unless `db` names another."""
    if next(iter(catalogs(db.ds))) != db.name:
        parameters["db"] = db.name
    return _with_query(prefixed(db.ds, placed(db.ds, path)), parameters)


def table_link(db: CatalogDatabase, table: str, **filters: Any) -> str:
    return _with_query(db.ds.urls.table(db.name, table), filters)


def _with_query(path: str, parameters: dict[str, Any]) -> str:
    listed = {name: value if isinstance(value, list | tuple) else [value] for name, value in parameters.items()}
    query = urlencode([(name, each) for name, values in listed.items() for each in values if each not in (None, "")])
    return f"{path}?{query}" if query else str(path)
