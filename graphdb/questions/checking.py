"""Checking a formula on orders that no catalog holds."""

from collections.abc import Iterable, Sequence
from functools import reduce
from pathlib import Path
from typing import Any, NamedTuple

from graphdb.formulas import parse
from graphdb.invariants import Batch
from graphdb.parallel import Progress
from graphdb.questions.tally import Tally
from graphdb.sources import runner
from graphdb.sources.choice import Choice
from graphdb.sources.generated import Family


class _Check(NamedTuple):
    claim: str
    choice: Choice

    @property
    def cost(self) -> float:
        return runner.cost_of(parse(self.claim), self.choice.condition())

    def of(self, order: int, batches: Iterable[Batch]) -> tuple[Any, bytes]:
        return _merged(Tally.of(self.claim, self.choice, batch) for batch in batches).as_json(), b""


def _merged(tallies: Iterable[Tally]) -> Tally:
    return reduce(Tally.merge, tallies, Tally())


def tally_orders(
    claim: str,
    choice: Choice,
    orders: Sequence[int],
    *,
    scheduler: str | None = None,
    jobs: int | None = None,
    checkpoint: Path | None = None,
    progress: Progress | None = None,
) -> Tally:
    """The claim's tally over the chosen connected graphs of these orders. nauty generates as few others as it can."""
    choice = choice._replace(classes=tuple(choice.classes), vertices=None)
    # An order that is too large is refused before any bounds are worked out.
    families = [family.within(choice.bounds(family.vertices)) for family in list(map(Family, orders))]
    question = {
        "vertices": f"{orders[0]}..{orders[-1]}",
        "formula": claim,
        "classes": " ".join(sorted(named.word for named in choice.selection().classes)),
        "if": choice.formula,
        "spectrum": choice.spectrum or choice.polynomial,
    }
    where = runner.Where(scheduler, jobs, checkpoint)
    with runner.finished(_Check(claim, choice), families, question, where, progress or Progress()) as saved:
        return _merged(map(Tally.from_json, saved.results()))
