"""Testing a conjecture on every chosen graph."""

from typing import Any

from datasette.utils.asgi import Response

from graphdb.errors import InputError
from graphdb.questions.check import Verdict, check, failing, sentence, tight
from graphdb.questions.search import Search
from graphdb.web.parts.choosing import Chooser
from graphdb.web.serving.visit import Visit, as_json


def _checked(search: Search, claim: str) -> tuple[Verdict, str | None]:
    return check(search, claim), tight(search.formula(claim))


async def view(visit: Visit) -> Response:
    chooser, claim = Chooser(visit), visit.text("formula")

    async def ask() -> Response | dict[str, Any]:
        if not claim and visit.ending:
            raise InputError("give the conjecture as formula=, such as formula=radius<=diameter")
        if not claim:
            return {}
        verdict, equality = await chooser.recall(await chooser.queue(claim), _checked, claim)
        if visit.ending:
            return as_json(visit.db.ds, verdict.as_dict())
        return {
            "verdict": verdict,
            "sentence": sentence(verdict),
            "failing": failing(claim),
            "equality": equality,
            "command": chooser.command("check", claim),
        }

    return await chooser.answer("check", ask, claim=claim)
