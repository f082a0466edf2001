"""Graphs side by side, such as cospectral mates."""

from itertools import chain
from typing import Any

from datasette.utils.asgi import Response
from markupsafe import Markup

from graphdb import summary, wording
from graphdb.errors import GraphdbError, InputError
from graphdb.formats.named.naming import names_of, typeset
from graphdb.maths.eigenspaces import factors_of
from graphdb.maths.graph import Graph
from graphdb.store import Catalog
from graphdb.web.pages.graph_page import ANALYSED, queue_for
from graphdb.web.pages.lookup import one_graph
from graphdb.web.serving.failures import status_of
from graphdb.web.serving.visit import Visit

_MOST_COMPARED = 6
_LEFT_OUT = "left out"


def _compared(catalog: Catalog, graphs: tuple[Graph, ...]) -> dict[str, Any]:
    from graphdb.drawing import scene, writers

    analyses = [catalog.lookup(graph) for graph in graphs]
    rows = {"characteristic polynomial": [wording.factored(factors_of(each.charpoly)) for each in analyses]}
    for analysis in analyses:
        said = {name: str(analysis[name]) for name in ("vertices", "edges", "signability")}
        said["degrees"] = summary.listed(analysis.degree_sequence)
        entries = chain.from_iterable(summary.groups(analysis).values())
        for name, text in (said | {wording.label(each.name): each.reading or _LEFT_OUT for each in entries}).items():
            rows.setdefault(name, []).append(text)
    rows = {name: values for name, values in rows.items() if _LEFT_OUT not in values}
    return {
        "graphs": [
            (each, [*map(typeset, names_of(each.graph))], Markup(writers.svg(scene.graph_scene(each))))
            for each in analyses
        ],
        "different": {name: values for name, values in rows.items() if len(set(values)) > 1},
        "same": {name: values[0] for name, values in rows.items() if len(set(values)) == 1},
    }


async def view(visit: Visit) -> Response:
    await visit.require(*ANALYSED)
    texts = visit.texts("graph")
    form: dict[str, Any] = {"texts": texts, "most": _MOST_COMPARED}
    try:
        if len(texts) > _MOST_COMPARED:
            raise InputError(f"a comparison takes 2 to {_MOST_COMPARED} different graphs")
        graphs = tuple([await one_graph(visit, text) for text in texts])
    except GraphdbError as error:
        return await visit.page("compare", status_of(error), error=error, **form)
    if len(graphs) < 2:
        return await visit.page("compare", **form)
    context = await visit.db.compute(queue_for(*graphs), _compared, graphs)
    command = "; ".join(visit.command("lookup", graph.graph6) for graph in graphs)
    return await visit.page("compare", command=command, **form, **context)
