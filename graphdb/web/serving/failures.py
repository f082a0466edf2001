"""Errors, each with what to do next."""

from typing import Any

from datasette.utils.asgi import Response
from markupsafe import Markup

from graphdb.errors import GraphdbError, InputError, NotInCatalogError
from graphdb.web.parts import navigation
from graphdb.web.parts.links import database_at, is_customised
from graphdb.web.serving.visit import Visit, as_json
from graphdb.web.tables import mistakes
from graphdb.web.tables.database import CatalogDatabase, catalogs

_TITLES = {404: "Nothing is at this address", 500: "Something went wrong"}


def status_of(error: Exception) -> int:
    if isinstance(error, GraphdbError):
        return 404 if isinstance(error, NotInCatalogError) else 400 if isinstance(error, InputError) else 500
    return getattr(error, "status", 500)  # Datasette's errors carry theirs


def _message(datasette: Any, error: Any) -> str:
    message = str(getattr(error, "message", error))
    for db in catalogs(datasette).values():
        message = message.replace(str(db.file), db.file.name)
    return Markup(message) if getattr(error, "message_is_html", False) else message


async def response(datasette: Any, request: Any, error: Exception) -> Response:
    status, message = status_of(error), _message(datasette, error)
    db = await navigation.catalog_for(datasette, request)
    if request.path.endswith(".json") or not db:
        reply = as_json(datasette, {"ok": False, "error": message, "status": status}, status)
    else:
        title = getattr(error, "title", None) or _TITLES.get(status, "That could not be answered")
        reply = await Visit(db, request).page("error", status, title=title, error=message, code=status)
    if status == 503:
        reply.headers["Retry-After"] = "5"
    return reply


async def instead_of_datasettes(datasette: Any, request: Any, error: Exception) -> Response | None:
    is_catalogs = isinstance(database_at(datasette, request.scope), CatalogDatabase)
    if is_catalogs and (mistake := mistakes.as_bad_request(request, error)):
        return await response(datasette, request, mistake)
    is_left_alone = (
        request.path.endswith(".json")
        or navigation.is_another_databases(datasette, request)
        or any(is_customised(datasette, f"{name}.html") for name in ("error", status_of(error)))
        or not await navigation.catalog_for(datasette, request)
    )
    return None if is_left_alone else await response(datasette, request, error)
