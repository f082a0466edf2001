"""Downloads come whole or not at all, within the limits that the operator set for Datasette's own."""

import csv
import io
import re
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import partial
from itertools import chain
from typing import IO, Any, NamedTuple

from datasette.utils import path_with_removed_args, sqlite_timelimit
from datasette.utils.asgi import Response

from graphdb.catalog.encoding import load_value
from graphdb.errors import InputError
from graphdb.web.parts.links import prefixed, routed_path
from graphdb.web.serving import work
from graphdb.web.tables.database import catalogs
from graphdb.wording import counted

Rows = Sequence[Sequence[Any]]

# Datasette keeps the ending .csv to itself.
WHOLE_CSV = "all_csv"
MEGABYTES = 250
_ROWS_AT_ONCE = 1000
_MOST_ROWS_SORTED = 2_000_000
_GRAPH6_LINES = re.compile(r"[?-~\n]*")


class Refused(InputError):
    def __str__(self) -> str:
        return f"Nothing was downloaded: {self.args[0]}. Ask for less, or use the graphdb command, which has no limits."


class Limits(NamedTuple):
    rows: int | None
    megabytes: int

    @classmethod
    def of(cls, datasette: Any) -> "Limits":
        rows = None if datasette.setting("allow_csv_stream") else datasette.max_returned_rows
        return cls(rows, min(datasette.setting("max_csv_mb") or MEGABYTES, MEGABYTES))

    def most_rows(self, ending: str, sample: Rows) -> int:
        """How many rows like these a download may have."""
        fitting = (self.megabytes << 20) * max(len(sample), 1) // max(len(_encoded(ending, sample)), 1)
        return min(fitting, self.rows or fitting)

    def check(self, ending: str, sample: Rows, count: int, is_sorted: bool = False) -> None:
        if self.rows and count > self.rows:
            raise Refused(f"this site gives at most {counted(self.rows, 'row')} at a time")
        if count > self.most_rows(ending, sample):
            raise self._too_large()
        if is_sorted and count > _MOST_ROWS_SORTED:
            raise Refused(f"the site sorts at most {counted(_MOST_ROWS_SORTED, 'row')} for a download")

    def saving(self, chunks: Iterable[bytes]) -> IO[bytes]:
        with ExitStack() as on_failure:
            file = on_failure.enter_context(tempfile.TemporaryFile())
            for chunk in chunks:
                file.write(chunk)
                if file.tell() > self.megabytes << 20:
                    raise self._too_large()
            on_failure.pop_all()
        return file

    def _too_large(self) -> Refused:
        return Refused(f"it would be larger than the limit of {self.megabytes} MB")


def _encoded(ending: str, rows: Rows) -> bytes:
    if ending == "g6":
        text = "".join([f"{row[0]}\n" for row in rows])
        if not _GRAPH6_LINES.fullmatch(text):
            raise Refused("the graph6 column holds something other than graph6")
        return text.encode()
    if bytes in map(type, chain.from_iterable(rows)):
        rows = [[_cell(value) for value in row] for row in rows]
    table = io.StringIO()
    csv.writer(table).writerows(rows)
    return table.getvalue().encode()


def _cell(value: Any) -> Any:
    loaded = load_value(value)
    return loaded.hex() if isinstance(loaded, bytes) else loaded


class FileResponse(Response):
    """A temporary file. Visitors who asked for the same download share it, and it goes with the last of them."""

    def __init__(self, file: IO[bytes], name: str, ending: str) -> None:
        name = re.sub(r"[^\w-]", "_", name, flags=re.ASCII)
        headers = {
            "content-disposition": f'attachment; filename="{name}.{ending}"',
            "content-length": str(file.seek(0, io.SEEK_END)),
        }
        super().__init__(headers=headers, content_type="text/csv; charset=utf-8" if ending == "csv" else "text/plain")
        self._file = file

    async def asgi_send(self, send: Any) -> None:
        fields = {**self.headers, "content-type": self.content_type}
        headers = [(name.lower().encode(), value.encode()) for name, value in fields.items()]
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        for start in range(0, int(self.headers["content-length"]), 1 << 20):
            self._file.seek(start)
            await send({"type": "http.response.body", "body": self._file.read(1 << 20), "more_body": True})
        await send({"type": "http.response.body"})


def can_render(datasette: Any, database: str, columns: list[str], view_name: str) -> bool:
    return database in catalogs(datasette) and "graph6" in columns and view_name != "row"


def renderers() -> list[dict[str, Any]]:
    def renderer(ending: str) -> Any:
        async def render(datasette: Any, database: str, request: Any, data: Any) -> Any:
            try:
                return await _render(ending, datasette, database, request, data)
            except Refused as refusal:
                # Not a Response, whose status Datasette would reset to 200 after a query.
                return {"body": str(refusal), "status_code": 400, "content_type": "text/plain; charset=utf-8"}

        return render

    return [
        {"extension": "g6", "render": renderer("g6"), "can_render": can_render},
        {"extension": WHOLE_CSV, "render": renderer("csv"), "can_render": lambda: False},
    ]


async def _render(ending: str, datasette: Any, database: str, request: Any, data: Any) -> Response:
    if data.get("error") or "query" not in data or database not in catalogs(datasette):
        raise Refused(data.get("error") or "it needs a catalog's table or query")
    if ending == "g6" and "graph6" not in data["columns"]:
        raise Refused("there is no graph6 column")
    if "_next" in request.args:  # the whole table, not the rest of it
        path = routed_path(datasette, request.scope)
        return Response.redirect(prefixed(datasette, path_with_removed_args(request, {"_next"}, path=path)))
    statement, parameters = data["query"]["sql"].strip().rstrip(";"), data["query"]["params"]
    count, sample, limits = data.get("filtered_table_rows_count"), data["rows"], Limits.of(datasette)
    if data.get("table"):
        statement = re.sub(r" limit \d+$", "", statement)
    elif not data["truncated"]:
        count = len(sample)
    if ending == "g6":
        statement = f"SELECT graph6 FROM ({statement}\n) WHERE graph6 IS NOT NULL"
        sample = [[row["graph6"]] for row in sample if row["graph6"] is not None]
    else:
        sample = [tuple(row) for row in sample]
    if count is not None:
        sort = request.args.get("_sort") or request.args.get("_sort_desc") or "id"
        limits.check(ending, sample, count, is_sorted=sort != "id")

    def save(connection: sqlite3.Connection) -> IO[bytes]:
        # Each stretch has the time of one statement, as each page of Datasette's own stream has.
        timed = partial(sqlite_timelimit, connection, datasette.sql_time_limit_ms)
        if count is None:
            most = limits.most_rows(ending, sample)
            with timed():
                counting = f"SELECT count(*) FROM (SELECT 1 FROM ({statement}\n) LIMIT {most + 1})"
                limits.check(ending, sample, connection.execute(counting, parameters).fetchone()[0])
        with timed():
            cursor = connection.execute(statement, parameters)

        def chunks() -> Iterator[bytes]:
            if ending == "csv":
                yield _encoded(ending, [data["columns"]])
            while True:
                with timed():
                    rows = cursor.fetchmany(_ROWS_AT_ONCE)
                if not rows:
                    return
                yield _encoded(ending, rows)

        with closing(cursor):
            return limits.saving(chunks())

    try:
        file = await catalogs(datasette)[database].queued(work.DOWNLOADS, save, repr((ending, statement, parameters)))
    except sqlite3.Error as error:
        raise Refused("its query takes longer than the time limit" if str(error) == "interrupted" else error) from None
    return FileResponse(file, data.get("table") or data.get("query_name") or "query", ending)
