"""From an id, typed text or an uploaded file to a graph's page."""

import io
import json
import re
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from datasette.utils.asgi import Response

from graphdb.catalog.columns import GRAPHS
from graphdb.errors import InputError, NotInCatalogError
from graphdb.formats.generators import graph6
from graphdb.formats.reader import read_graphs
from graphdb.formats.simple import ADVICE
from graphdb.formats.text import collected_notes, shown
from graphdb.maths.graph import Graph
from graphdb.store import Catalog
from graphdb.web.pages import graph_page
from graphdb.web.parts import searchable
from graphdb.web.serving import uploads, work
from graphdb.web.serving.visit import Visit
from graphdb.web.tables.cells import within_limit

_MOST_GRAPHS = 200
# Text up to this length is read at once, and stays in the page's address.
_SHORT = 500
_ID = "[0-9]{1,18}"


def _stored(catalog: Catalog, id: int) -> Graph:
    for (text,) in catalog.sql("SELECT graph6 FROM graphs WHERE id = ?", [id]).rows:
        return Graph(text)
    return catalog.get(id).graph  # which says why there is none


async def by_id(visit: Visit) -> Response:
    await visit.require(GRAPHS.name)
    text = visit.request.url_vars["id"]
    if not re.fullmatch(_ID, text):
        raise NotInCatalogError(f"{shown(text)} is not an id; ids are whole numbers from 1")
    graph = await visit.db.compute(work.PAGES, _stored, int(text))
    return await graph_page.show(visit, graph, f"/graph/{int(text)}", {})


class _Reading(NamedTuple):
    """The form's fields that say how to read."""

    input_format: Any = None
    header: str | None = None
    simplify: str | None = None
    column: str | None = None


def _read(source: str | bytes, name: str | None, how: _Reading) -> tuple[list[Graph], list[str]]:
    # A string is only ever text to the reader, never a path.
    readable: Any = source
    if isinstance(source, bytes):
        readable = io.BytesIO(source)
        readable.name = name
    with collected_notes() as notes:
        header = {"yes": True, "no": False}.get(how.header or "")
        found = read_graphs(readable, how.input_format, header=header, simplify=bool(how.simplify), column=how.column)
        return list(islice(map(within_limit, found), _MOST_GRAPHS + 1)), notes


def _named(graph: Graph, text: str | None) -> Graph:
    if not text:
        return graph
    try:
        names = json.loads(text)
    except (ValueError, RecursionError):
        names = None
    if not (
        isinstance(names, list) and {*map(type, names)} <= {int, str} and len({*names}) == graph.vertices == len(names)
    ):
        raise InputError(f"names must be a JSON list of {graph.vertices} different names")
    return replace(graph, _names=tuple(names))


def address_of(graph: Graph) -> dict[str, Any]:
    """The parameters that look this graph up, however long the text that it came from."""
    is_named = graph.names != tuple(range(graph.vertices))
    return {"graph": graph.graph6, "input_format": "graph6", "names": json.dumps(graph.names) if is_named else None}


async def view(visit: Visit) -> Response:
    await visit.require(GRAPHS.name)
    is_posted = visit.request.method == "POST"
    if not is_posted and "graph" not in visit.args and not visit.ending:
        return await visit.page("lookup", asked={})
    form = await uploads.posted(visit.request) if is_posted else uploads.Form({at: visit.args[at] for at in visit.args})
    asked = {name: form.fields.get(name) or None for name in ("graph", *_Reading._fields, "names")}
    text = asked["graph"] or ""
    is_short = not form.file_name and len(text) <= _SHORT
    may_search = is_short and not asked["input_format"] and not visit.ending
    if may_search and (elsewhere := _not_a_graph(visit, text.strip())):
        return Response.redirect(elsewhere, 303)
    if is_posted and is_short and text:
        return Response.redirect(visit.link("/lookup", **asked), 303)
    source = form.content if form.file_name else text
    try:
        queue = work.PAGES if is_short else work.LARGE_GRAPHS
        graphs, notes = await queue.call(_read, source, form.file_name, _Reading(*map(asked.get, _Reading._fields)))
        if len(graphs) > (1 if visit.ending else _MOST_GRAPHS):
            raise InputError(
                f"a page lists up to {_MOST_GRAPHS} graphs, and a download takes one; `graphdb lookup` takes any number"
            )
    except InputError as error:
        if visit.ending == "json":
            raise
        if may_search and (elsewhere := _search_link(visit, searchable.degree_search(text.strip()))):
            return Response.redirect(elsewhere, 303)
        message = re.sub(r"with --(input-format|no-header|column).*", "below", str(error).removesuffix(f"; {ADVICE}"))
        offers = {"may_simplify": str(error).endswith(ADVICE), "needs_column": "--column" in str(error)}
        return await visit.page("lookup", 400, asked=asked, error=message, upload=form, **offers)
    if len(graphs) > 1:
        return await visit.page(
            "lookup", asked=asked, graphs=[(each, address_of(each)) for each in graphs], notes=notes
        )
    graph = _named(graphs[0], asked["names"])
    address = asked if is_short else address_of(graph)
    if is_posted and not notes and len(visit.link("/lookup", **address)) < 8000:
        return Response.redirect(visit.link("/lookup", **address), 303)
    return await graph_page.show(visit, graph, "/lookup", address, notes)


def _not_a_graph(visit: Visit, text: str) -> str | None:
    """Where to find the graphs that this text means, if it is an id or something to search for."""
    if id := id_in(text):
        return visit.link(f"/graph/{id}")
    return _search_link(visit, searchable.search_for(text))


def _search_link(visit: Visit, parameters: searchable.Parameters | None) -> str | None:
    return visit.link("/search", **parameters) + "#results" if parameters else None


def id_in(text: str) -> int:
    match = re.fullmatch(rf"(?:#|id\s*=?\s*)?({_ID})", text)
    return int(match[1]) if match else 0


async def one_graph(visit: Visit, text: str) -> Graph:
    """From graph6, an id, or any other short text that the lookup box takes."""
    if graph6.is_valid(text):
        return within_limit(graph6.parse(text))
    if id := id_in(text):
        return await visit.db.compute(work.PAGES, _stored, id)
    graphs, _ = await (work.PAGES if len(text) <= _SHORT else work.LARGE_GRAPHS).call(_read, text, None, _Reading())
    if len(graphs) > 1:
        raise InputError(f"{shown(text)} is several graphs; give each by itself")
    return graphs[0]
