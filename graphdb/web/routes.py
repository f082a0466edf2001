"""The plugin's routes."""

from collections.abc import Awaitable, Callable
from typing import Any

from datasette.utils.asgi import Response

from graphdb.errors import GraphdbError
from graphdb.web.pages import (
    check_page,
    compare,
    distributions,
    editor,
    glossary,
    group_page,
    home,
    lookup,
    plot_page,
    refute_page,
    search_page,
)
from graphdb.web.parts import thumbnails
from graphdb.web.parts.links import placed
from graphdb.web.serving import access, failures
from graphdb.web.serving.visit import Visit
from graphdb.web.serving.work import Unavailable

View = Callable[[Visit], Awaitable[Response]]

_GRAPH_ENDING = r"(?:\.(?P<ending>json|g6|svg|tex|dot|graphml))?$"
_PAGES: dict[str, tuple[str, View]] = {
    "/graph": (rf"/(?P<id>[^/]*?){_GRAPH_ENDING}", lookup.by_id),
    "/lookup": (_GRAPH_ENDING, lookup.view),
    "/search": (r"(?:\.(?P<ending>json|g6|csv))?$", search_page.view),
    "/check": (r"(?:\.(?P<ending>json))?$", check_page.view),
    "/refute": (r"(?:\.(?P<ending>json))?$", refute_page.view),
    "/group": (r"(?:\.(?P<ending>json))?$", group_page.view),
    "/plot": (r"(?:\.(?P<ending>json|svg|pdf))?$", plot_page.view),
    "/compare": ("$", compare.view),
    "/glossary": ("$", glossary.view),
    "/draw": ("$", editor.view),
    "/distributions": (r"(?:\.(?P<ending>svg|pdf))?$", distributions.view),
}


def routes(datasette: Any) -> list[tuple[str, Any]]:
    views: dict[str, View] = {
        r"^/$": home.view,
        **{f"^{placed(datasette, path)}{rest}": view for path, (rest, view) in _PAGES.items()},
        r"^/-/thumbnail\.svg$": thumbnails.view,
        r"^/-/eigenvector\.svg$": thumbnails.eigenvector,
        r"^/-/names\.(?P<ending>json)$": glossary.completions,
        r"^/-/drawn\.(?P<ending>json)$": editor.answer,
    }
    # Beside a database named "graph", which keeps its tables, the addresses that people cite still work.
    if placed(datasette, "/graph") != "/graph":
        views[rf"^/graph/(?P<id>[0-9]+){_GRAPH_ENDING}"] = lookup.by_id
    return [(pattern, _as_route(view)) for pattern, view in views.items()]


def _as_route(view: View) -> Callable[..., Awaitable[Response]]:
    async def route(datasette: Any, request: Any) -> Response:
        try:
            return await view(Visit(await access.chosen_catalog(datasette, request), request))
        except (GraphdbError, Unavailable) as error:
            return await failures.response(datasette, request, error)

    return route
