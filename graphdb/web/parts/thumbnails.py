"""Small drawings: of a graph, for tables and galleries, and of one of its eigenvectors."""

from collections.abc import Callable
from itertools import accumulate

from datasette.utils.asgi import Response

from graphdb.catalog.columns import GRAPHS
from graphdb.errors import InputError
from graphdb.formats.generators import graph6
from graphdb.maths.analysis import charpoly_of
from graphdb.maths.eigenspaces import eigenvalues_of, eigenvectors, is_apart
from graphdb.maths.graph import Graph
from graphdb.web.serving import work
from graphdb.web.serving.visit import Visit, as_file
from graphdb.web.tables.cells import LARGEST_QUICK, within_limit


def _drawn(graph: Graph) -> str:
    from graphdb.drawing import scene, writers

    return writers.svg(scene.plain_scene(graph), thumbnail=True)


def _orbital(graph: Graph, rank: int) -> str:
    from graphdb.drawing.orbitals import orbital

    eigenvalues = eigenvalues_of(charpoly_of(graph), graph.adjacency)
    ends = accumulate(each.multiplicity for each in eigenvalues)
    at, end = next((at, end) for at, end in enumerate(ends) if end >= rank)
    if not is_apart(eigenvalues, at):
        raise InputError("this eigenvalue is too close to the next for its vectors to be computed reliably")
    return orbital(graph, eigenvectors(graph.adjacency, eigenvalues, at)[rank - end - 1])


async def _graph_asked(visit: Visit) -> Graph:
    # A drawing shows nothing but the graph in its own address, so any visitor who is let in at all may have it.
    if not await visit.db.ds.permission_allowed(visit.request.actor, "view-instance", default=True):
        await visit.require(GRAPHS.name)
    return within_limit(graph6.parse(visit.args.get("graph", "")))


async def _image(draw: Callable[..., str], graph: Graph, *arguments: int) -> Response:
    queue = work.THUMBNAILS if graph.vertices <= LARGEST_QUICK else work.FIGURES
    response = as_file(await queue.call(draw, graph, *arguments), "svg")
    response.headers["Cache-Control"] = "max-age=86400"
    return response


async def view(visit: Visit) -> Response:
    return await _image(_drawn, await _graph_asked(visit))


async def eigenvector(visit: Visit) -> Response:
    graph = await _graph_asked(visit)
    return await _image(_orbital, graph, visit.number("rank", 1, graph.vertices))
