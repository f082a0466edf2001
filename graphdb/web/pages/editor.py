"""The page for drawing a graph, and the answer that it asks for after each change."""

from dataclasses import asdict
from typing import Any

from datasette.utils.asgi import Response

from graphdb import wording
from graphdb.formats.generators import graph6
from graphdb.formats.named.naming import names_of, typeset
from graphdb.invariants.analysis import analysis_from
from graphdb.maths.graph import Graph
from graphdb.store import Catalog
from graphdb.web.pages.graph_page import ANALYSED, inverse_picture, queue_for
from graphdb.web.serving import work
from graphdb.web.serving.visit import Visit, as_json
from graphdb.web.tables.cells import LARGEST_QUICK, within_limit

_COLUMNS = ("id", "vertices", "edges", "determinant", "signability")


def _placed(graph: Graph) -> dict[str, Any]:
    from graphdb.drawing.layout import layout

    return {"points": [(point.real, point.imag) for point in layout(graph.graph6).points], "edges": graph.edges}


async def view(visit: Visit) -> Response:
    await visit.require(*ANALYSED)
    start: dict[str, Any] = {"points": [], "edges": []}
    if text := visit.text("graph"):
        graph = within_limit(graph6.parse(text))
        start = await (work.PAGES if graph.vertices <= LARGEST_QUICK else work.FIGURES).call(_placed, graph)
    return await visit.page("draw", start=start)


def _analysed(catalog: Catalog, graph: Graph) -> dict[str, Any]:
    from graphdb.drawing.scene import default_sign

    # A lookup computes every invariant, which only a small graph has time for.
    is_small = graph.vertices <= LARGEST_QUICK
    analysis = catalog.lookup(graph) if is_small else analysis_from(graph, {}, _COLUMNS)
    proof = getattr(analysis, default_sign(analysis))
    known_as = list(map(typeset, names_of(graph)))
    return {"a": analysis, "proof": proof, "inverse": inverse_picture(analysis), "known_as": known_as}


async def answer(visit: Visit) -> Response:
    await visit.require(*ANALYSED)
    graph = within_limit(graph6.parse(visit.args.get("graph", "")))
    found = await visit.db.compute(queue_for(graph), _analysed, graph)
    verdict, command = wording.VERDICTS[found["a"].signability], visit.command("lookup", graph.graph6)
    panel = await visit.page("drawn", verdict=verdict, command=command, **found)
    return as_json(visit.db.ds, {"html": panel.body, "verdict": verdict, **asdict(found["proof"])})
