"""The first page: the census, the classes and the research questions."""

from typing import Any

from datasette.utils.asgi import Request, Response

from graphdb.catalog.canned import QUESTIONS
from graphdb.catalog.columns import CLASS_COUNTS, GRAPHS
from graphdb.formats.named.names import maker
from graphdb.store import Catalog, census_rows
from graphdb.web.parts.links import is_customised
from graphdb.web.serving import access, work
from graphdb.web.serving.visit import Visit

_SHOWN = ("petersen", "cube", "fulvene", "naphthalene", "K3,3", "golomb", "Moser spindle")


def _counts(catalog: Catalog, classes: tuple[str, ...]) -> dict[str, Any]:
    # A collection shows its own first graphs.
    first = list(catalog.sql("SELECT graph6, id, NULL FROM graphs ORDER BY id LIMIT ?", [len(_SHOWN)]).rows)
    named = ((make().graph6, None, name) for name in _SHOWN if (make := maker(name)))
    return {
        "shown": list(named) if catalog.complete_up_to else first,
        "total": catalog.count(),
        "complete_up_to": catalog.complete_up_to,
        "census": catalog.census(),
        "census_rows": census_rows(catalog),
        "class_counts": {name: catalog.count(name) for name in classes},
    }


async def view(visit: Visit) -> Response:
    db, datasette, actor = visit.db, visit.db.ds, visit.request.actor
    await datasette.ensure_permissions(actor, ["view-instance"])
    is_shown = await visit.may_view(GRAPHS.name) and await visit.may_view(CLASS_COUNTS.name)
    if not visit.text("db") and (not is_shown or is_customised(datasette, "index.html")):
        from datasette.views.index import IndexView  # heavy, and the site's workers import this module too

        scope = {**visit.request.scope, "url_route": {"kwargs": {"format": None}}}
        return await IndexView(datasette).dispatch_request(Request(scope, visit.request.receive))
    await visit.require(GRAPHS.name, CLASS_COUNTS.name)
    classes = await visit.classes()
    offered = await datasette.get_canned_queries(db.name, actor)
    return await visit.page(
        "home",
        classes=classes,
        questions=[each for each in QUESTIONS if each.name in offered and await access.may_ask(db, actor, each.name)],
        others=[
            name
            for name, other in datasette.databases.items()
            if name not in (db.name, "_internal") and await access.may_open(other, actor)
        ],
        command=visit.command("census"),
        **await db.recall(work.PAGES, _counts, tuple(named.name for named in classes)),
    )
