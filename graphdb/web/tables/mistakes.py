"""A mistake in a table's address is the visitor's, though Datasette answers many of them with the status 500."""

import re
import sqlite3
from typing import Any

from datasette.utils.asgi import BadRequest
from datasette.views.base import DatasetteError

from graphdb.formats.text import shown
from graphdb.web.tables.database import CatalogDatabase

_BY_ID = ("graphs", "invariants", "graph_details")
_UNUSABLE = (ValueError, LookupError, sqlite3.IntegrityError, sqlite3.ProgrammingError)


def check_next(db: CatalogDatabase, table: str, request: Any) -> None:
    """A page begins after an id, or after a sorted value and an id; in a view, after so many rows."""
    token, edition = request.args.get("_next"), db.edition()
    is_view = table in (named.name for named in edition.classes)
    if token and table in edition.relations and (is_view or table in _BY_ID):
        is_sorted = not is_view and (request.args.get("_sort") or request.args.get("_sort_desc"))
        if not re.fullmatch("[^,]*," * bool(is_sorted) + "[0-9]{1,18}", token):
            raise BadRequest(f"_next={shown(token)} is not a place in this table; follow the link to the next page")


def as_bad_request(request: Any, error: Exception) -> BadRequest | None:
    """For an error on a catalog's table, if the address's parameters can have caused it."""
    if not (request.url_vars.get("table") and request.query_string):
        return None
    if isinstance(error, DatasetteError) and error.status == 500:
        return BadRequest(error.message)
    if isinstance(error, OverflowError):
        return BadRequest("a number in the address is too large; SQLite's whole numbers have up to 18 digits")
    return BadRequest(f"a value in the address cannot be used: {error}") if isinstance(error, _UNUSABLE) else None
