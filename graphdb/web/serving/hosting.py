"""Datasette as `graphdb serve` runs it: fit to publish, at the root of a host or under a path."""

import re
import socket
from typing import Any

import uvicorn
from datasette.app import Datasette
from datasette.url_builder import Urls
from datasette.utils import InvalidSql, PrefixedUrlString
from datasette.utils.asgi import Response

from graphdb.errors import InputError
from graphdb.formats.text import shown


def base_path(text: str) -> str:
    """
    >>> base_path("maths/graphs"), base_path("https://example.org/graphs/"), base_path("/")
    ('/maths/graphs/', '/graphs/', '/')
    """
    path = re.sub("^https?://[^/]*", "", text).strip("/")
    if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", f"/{path}" if path else "", re.ASCII):
        raise InputError(f"--base-url takes a path such as /graphs/, of letters, digits and - _ . ~, not {shown(text)}")
    return f"/{path}/" if path else "/"


class _Urls(Urls):
    def path(self, path: str, format: str | None = None) -> str:
        # Datasette makes links from the request's own path, which has the prefix already.
        is_whole = path.startswith(self.ds.setting("base_url"))
        return super().path(PrefixedUrlString(path) if is_whole else path, format)


class Site(Datasette):
    @property
    def urls(self) -> Urls:
        return _Urls(self)

    def _connected_databases(self) -> list[dict[str, Any]]:
        return [each | {"path": None} for each in super()._connected_databases()]

    async def execute(self, db_name: str, sql: str, *arguments: Any, **options: Any) -> Any:
        if "pragma_database_list" in sql.lower():
            raise InvalidSql("This site does not tell where its files are")
        return await super().execute(db_name, sql, *arguments, **options)

    def app(self) -> Any:
        inner, base = super().app(), self.setting("base_url")
        robots = f"User-agent: *\nAllow: {base}$\nAllow: {base}glossary$\nDisallow: {base}\n"

        async def app(scope: dict[str, Any], receive: Any, send: Any) -> None:
            if scope["type"] != "http":
                return await inner(scope, receive, send)
            if scope["path"] in ("/robots.txt", f"{base}robots.txt"):
                return await Response.text(robots).asgi_send(send)
            if scope["path"] + "/" == base:
                return await Response.redirect(base).asgi_send(send)
            if not scope["path"].startswith(base):  # a proxy has taken the prefix off
                raw = scope.get("raw_path") or scope["path"].encode()
                scope = scope | {"path": base + scope["path"][1:], "raw_path": base.encode() + raw[1:]}
            if scope["path"].startswith(f"{base}-/threads"):  # it lists the paths of the program's files
                return await Response.text("Not found", 404).asgi_send(send)
            await inner(scope, receive, send)

        return app


class Server(uvicorn.Server):
    def __init__(self, site: Site) -> None:
        # A script may put a whole matrix in the address.
        longest: dict[str, Any] = {"http": "h11", "h11_max_incomplete_event_size": 2 << 20}
        super().__init__(uvicorn.Config(site.app(), log_level="warning", timeout_graceful_shutdown=5, **longest))

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Work stops when its visitor leaves, so hang up on them all. A cancelled request would log a traceback."""
        for connection in list(self.server_state.connections):
            connection.transport.abort()
        await super().shutdown(sockets)
