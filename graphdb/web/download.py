"""Any table or query as a .g6 file. It comes whole or not at all: graph6 has no room for a notice."""

import re
import sqlite3
import tempfile
from typing import IO, Any

from datasette.utils import path_with_removed_args, sqlite_timelimit
from datasette.utils.asgi import Response

from graphdb.web.database import catalogs

_SECONDS, _BYTES = 60, 250_000_000
_GRAPH6_LINES = re.compile(r"[?-~\n]*")


class _Refused(Exception):
    pass


class _FileResponse(Response):
    def __init__(self, file: IO[bytes], name: str) -> None:
        headers = {"content-disposition": f'attachment; filename="{name}.g6"', "content-length": str(file.tell())}
        super().__init__(headers=headers)
        self._file = file

    async def asgi_send(self, send: Any) -> None:
        with self._file as file:
            headers = [(name.lower().encode(), value.encode()) for name, value in self.headers.items()]
            await send(
                {"type": "http.response.start", "status": 200, "headers": [*headers, (b"content-type", b"text/plain")]}
            )
            file.seek(0)
            while chunk := file.read(1 << 20):
                await send({"type": "http.response.body", "body": chunk, "more_body": True})
            await send({"type": "http.response.body"})


def _refusal(message: str) -> dict[str, Any]:
    # Not a Response, whose status Datasette would reset to 200 after a query.
    return {"body": message, "status_code": 400, "content_type": "text/plain; charset=utf-8"}


def can_render(datasette: Any, database: str, columns: list[str]) -> bool:
    return database in catalogs(datasette) and "graph6" in columns


async def render(datasette: Any, database: str, columns: list[str], table: str | None, request: Any, data: Any) -> Any:
    if not can_render(datasette, database, columns) or "query" not in data:
        return _refusal(data.get("error") or "A .g6 download needs a catalog's table or query with a graph6 column.")
    if "_next" in request.args:  # the whole table, not the rest of it
        return Response.redirect(datasette.urls.path(path_with_removed_args(request, {"_next"})))
    statement, parameters = data["query"]["sql"], data["query"]["params"]
    if table:
        statement = re.sub(r" limit \d+$", "", statement)
    statement = f"SELECT graph6 FROM ({statement.strip().rstrip(';')}\n) WHERE graph6 IS NOT NULL"

    def write(connection: sqlite3.Connection, file: IO[bytes]) -> None:
        with sqlite_timelimit(connection, 1000 * _SECONDS):
            cursor = connection.execute(statement, parameters)
            while rows := cursor.fetchmany(1000):
                text = "".join([f"{row[0]}\n" for row in rows])
                if not _GRAPH6_LINES.fullmatch(text):
                    raise _Refused("the graph6 column holds something other than graph6")
                file.write(text.encode())
                if file.tell() > _BYTES:
                    raise _Refused(f"it is larger than the limit of {_BYTES // 10**6} MB")

    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    try:
        await catalogs(datasette)[database].execute_fn(lambda connection: write(connection, file))
    except (_Refused, sqlite3.Error) as error:
        file.close()
        cause = f"it takes longer than the limit of {_SECONDS} seconds" if str(error) == "interrupted" else error
        return _refusal(f"Nothing was downloaded: {cause}. `graphdb sql --format graph6` has no limits.")
    return _FileResponse(file, re.sub(r"[^\w-]", "_", table or data.get("query_name") or "query", flags=re.ASCII))
