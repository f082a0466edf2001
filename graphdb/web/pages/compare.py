"""Graphs side by side, such as cospectral mates."""

from itertools import chain
from typing import Any

from datasette.utils.asgi import Response
from markupsafe import Markup

from graphdb import summary, wording
from graphdb.errors import InputError
from graphdb.formats.generators import graph6
from graphdb.maths.graph import Graph
from graphdb.store import Catalog
from graphdb.web.pages.graph_page import ANALYSED, queue_for
from graphdb.web.serving.visit import Visit
from graphdb.web.tables.cells import within_limit

_MOST_COMPARED = 6
_LEFT_OUT = "left out"


def _compared(catalog: Catalog, graphs: tuple[Graph, ...]) -> dict[str, Any]:
    from graphdb.drawing import scene, writers

    analyses = [catalog.lookup(graph) for graph in graphs]
    rows = {"characteristic polynomial": [wording.polynomial(each.charpoly) for each in analyses]}
    for analysis in analyses:
        said = {name: str(analysis[name]) for name in ("vertices", "edges", "signability")}
        said["degrees"] = summary.listed(analysis.degree_sequence)
        entries = chain.from_iterable(summary.groups(analysis).values())
        for name, text in (said | {each.name: each.text or _LEFT_OUT for each in entries}).items():
            rows.setdefault(name, []).append(text)
    rows = {name: values for name, values in rows.items() if _LEFT_OUT not in values}
    return {
        "graphs": [(each.id, each.graph.graph6, Markup(writers.svg(scene.graph_scene(each)))) for each in analyses],
        "different": {name: values for name, values in rows.items() if len(set(values)) > 1},
        "same": {name: values[0] for name, values in rows.items() if len(set(values)) == 1},
    }


async def view(visit: Visit) -> Response:
    await visit.require(*ANALYSED)
    texts = visit.texts("graph")
    if not 2 <= len(texts) <= _MOST_COMPARED:
        raise InputError(f"a comparison takes 2 to {_MOST_COMPARED} different graphs, each as graph=GRAPH6")
    graphs = tuple(within_limit(graph6.parse(text)) for text in texts)
    context = await visit.db.compute(queue_for(*graphs), _compared, graphs)
    return await visit.page("compare", command="; ".join(visit.command("lookup", text) for text in texts), **context)
