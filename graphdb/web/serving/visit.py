"""One request for one of the plugin's pages, and the ways to answer it."""

import json
import re
import shlex
from collections.abc import Iterable
from functools import partial
from typing import Any, get_args

from datasette.utils import add_cors_headers
from datasette.utils.asgi import Response
from markupsafe import Markup, escape

from graphdb import wording
from graphdb.catalog import files
from graphdb.errors import InputError
from graphdb.formats.reader import InputFormat
from graphdb.formats.text import shown
from graphdb.invariants.classes import GraphClass
from graphdb.web.parts.citation import citation
from graphdb.web.parts.class_groups import grouped
from graphdb.web.parts.links import link, table_link
from graphdb.web.serving import access
from graphdb.web.tables.cells import LARGEST_ON_THE_SPOT, graph_link
from graphdb.web.tables.database import CatalogDatabase

_CONTENT_TYPES = {"svg": "image/svg+xml", "pdf": "application/pdf", "graphml": "application/xml"}


def _coded(message: object) -> Markup:
    """A message with its commands set as code."""
    return Markup(re.sub("`(graphdb [^`<>]*|fullerene)`", r"<code>\1</code>", str(escape(message))))


def _backticked(text: str) -> Markup:
    return Markup(re.sub("`([^`]*)`", r"<code>\1</code>", str(escape(text))))


class Visit:
    def __init__(self, db: CatalogDatabase, request: Any) -> None:
        self.db, self.request = db, request
        self.args = request.args
        self.ending: str | None = request.url_vars.get("ending")
        self.link = partial(link, db)

    def text(self, name: str) -> str | None:
        return self.args.get(name, "").strip() or None

    def texts(self, name: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(filter(None, map(str.strip, self.args.getlist(name)))))

    def number(self, name: str, default: int, most: int) -> int:
        text = self.text(name) or str(default)
        if not (text.isascii() and text.isdigit() and len(text) < 19 and 1 <= int(text) <= most):
            raise InputError(f"{name} must be a whole number from 1 to {most:,}, not {shown(text)}")
        return int(text)

    def one_of(self, name: str, choices: Iterable[str]) -> Any:
        """The first choice is the default."""
        first, *others = choices
        text = self.text(name) or first
        if text not in (first, *others):
            raise InputError(f"{name} must be one of {', '.join([first, *others])}, not {shown(text)}")
        return text

    async def require(self, *tables: str) -> None:
        await access.require(self.db, self.request.actor, *tables)

    async def may_view(self, table: str) -> bool:
        return await access.may_view(self.db, self.request.actor, table)

    async def classes(self) -> list[GraphClass]:
        return [named for named in self.db.edition().classes if await self.may_view(named.name)]

    def command(self, *words: object, **options: object) -> str:
        """The shell command that gives the same answer. An option that is None or False is left out."""
        if self.db.file.resolve() != files.path_to_read(None).resolve():
            options["db"] = self.db.file.name
        line, plain = ["graphdb", str(words[0])], [str(word) for word in words[1:]]
        flags = []
        for name, value in options.items():
            flag = "--" + name.rstrip("_").replace("_", "-")
            if value is True:
                flags.append(flag)
            elif value is not None and value is not False:
                flags += [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]
        is_like_a_flag = any(word.startswith("-") for word in plain)
        return shlex.join([*line, *flags, "--", *plain] if is_like_a_flag else [*line, *plain, *flags])

    async def page(self, template: str, status: int = 200, **context: Any) -> Response:
        helpers = {
            "catalog_name": self.db.name,
            "note": self.db.edition().note,
            "largest": LARGEST_ON_THE_SPOT,
            "input_formats": get_args(InputFormat),
            "link": self.link,
            "table_link": partial(table_link, self.db),
            "graph_link": partial(graph_link, self.db),
            "number": wording.number,
            "cite": partial(citation, self.db, self.request),
            "grouped": grouped,
            "label": wording.label,
            "meaning": wording.meaning,
            "backticked": _backticked,
            "coded": _coded,
            "counted": wording.counted,
        }
        text = await self.db.ds.render_template(f"graphdb_{template}.html", helpers | context, self.request)
        return Response.html(text, status)


def as_json(datasette: Any, data: Any, status: int = 200) -> Response:
    response = Response(json.dumps(data), status, content_type="application/json; charset=utf-8")
    if datasette.cors:
        add_cors_headers(response.headers)
    return response


def as_file(content: str | bytes, ending: str) -> Response:
    return Response(content, content_type=_CONTENT_TYPES.get(ending, "text/plain; charset=utf-8"))
