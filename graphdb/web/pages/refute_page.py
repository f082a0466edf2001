"""A short search for a counterexample, beyond the catalog. Its page arrives in parts, to show how it is going."""

import asyncio
from collections.abc import Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue
from typing import Any
from weakref import WeakValueDictionary

from datasette.utils.asgi import Response

from graphdb.catalog.columns import GRAPH_DETAILS, GRAPHS
from graphdb.errors import InputError
from graphdb.sources.choice import Choice
from graphdb.store import Catalog
from graphdb.web.parts.choosing import Chooser
from graphdb.web.serving import work
from graphdb.web.serving.streaming import Unfolding
from graphdb.web.serving.visit import Visit, as_json
from graphdb.web.tables.cells import LARGEST_ON_THE_SPOT

_SECONDS, _MOST_SECONDS = 10, 20


class _Progress:
    status: Any = None

    def follow(self, reports: Iterator[Any]) -> Any:
        """The last report is the answer."""
        from graphdb.questions.refuting.hunt import Status

        for report in reports:
            if isinstance(report, Status):
                self.status = report
        return report


# Visitors who share a search share its progress.
_under_way: WeakValueDictionary[Hashable, _Progress] = WeakValueDictionary()


def _reports(catalog: Catalog, choice: Choice, claim: str, seconds: int, seed: int) -> Iterator[Any]:
    from graphdb.questions.refuting.refutation import refute

    statuses: SimpleQueue[Any] = SimpleQueue()
    with ThreadPoolExecutor(1) as thread:
        options: dict[str, Any] = {"seconds": seconds, "seed": seed, "jobs": 1, "watch": statuses.put}
        search = thread.submit(refute, catalog._source(), choice, claim, **options)
        search.add_done_callback(lambda _: statuses.put(None))
        yield from iter(statuses.get, None)
        yield search.result()


async def view(visit: Visit) -> Response:
    await visit.require(GRAPHS.name)
    chooser, claim, progress = Chooser(visit), visit.text("formula"), _Progress()
    chooser.vertices = chooser.vertices or f"1..{LARGEST_ON_THE_SPOT}"
    seconds, seed = visit.number("seconds", _SECONDS, _MOST_SECONDS), visit.number("seed", 1, 10**9)
    form = {"claim": claim, "seconds": seconds, "seed": seed}

    async def ask() -> Response | dict[str, Any]:
        nonlocal progress
        if not claim and visit.ending:
            raise InputError("give the conjecture as formula=, such as formula=radius<=diameter")
        if not claim:
            return {}
        await chooser.queue(claim, is_beyond=True)
        await visit.require(GRAPH_DETAILS.name)
        asked = chooser.choice, claim, seconds, seed
        progress = _under_way.setdefault((chooser.edition, asked), progress)
        found = await visit.db.saved(work.REFUTATIONS, progress.follow, _reports, *asked)
        if visit.ending:
            return as_json(visit.db.ds, found.as_dict())
        return {"found": found, "command": chooser.command("refute", claim, seconds=seconds, seed=seed)}

    async def nothing_yet() -> dict[str, Any]:
        return {}

    async def news() -> Response:
        return await visit.page("refuting", status=200, so_far=progress.status, **form)

    answer = asyncio.ensure_future(chooser.answer("refute", ask, **form))
    # A mistake, a refusal or a quick find gets a whole page, with its own status.
    await asyncio.wait([answer], timeout=None if visit.ending else 1)
    if answer.done():
        return answer.result()
    return Unfolding(await chooser.answer("refute", nothing_yet, **form), news, answer)
