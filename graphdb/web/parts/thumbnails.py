"""Small drawings, for tables and galleries."""

from datasette.utils.asgi import Response

from graphdb.catalog.columns import GRAPHS
from graphdb.formats.generators import graph6
from graphdb.maths.graph import Graph
from graphdb.web.serving import work
from graphdb.web.serving.visit import Visit, as_file
from graphdb.web.tables.cells import LARGEST_QUICK, within_limit


def _drawn(graph: Graph) -> str:
    from graphdb.drawing import scene, writers

    return writers.svg(scene.plain_scene(graph), thumbnail=True)


async def view(visit: Visit) -> Response:
    # It shows nothing but the graph in its own address, so any visitor who is let in at all may have it.
    if not await visit.db.ds.permission_allowed(visit.request.actor, "view-instance", default=True):
        await visit.require(GRAPHS.name)
    graph = within_limit(graph6.parse(visit.args.get("graph", "")))
    queue = work.THUMBNAILS if graph.vertices <= LARGEST_QUICK else work.FIGURES
    response = as_file(await queue.call(_drawn, graph), "svg")
    response.headers["Cache-Control"] = "max-age=86400"
    return response
