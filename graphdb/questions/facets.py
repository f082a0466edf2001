"""How many chosen graphs have each value of some formulas."""

from collections.abc import Iterable, Sequence
from typing import Any

from graphdb.invariants import Batch
from graphdb.questions.grouping import Grouping, shown
from graphdb.questions.keeping import Table, length
from graphdb.questions.passes import Passes, Question

MOST_VALUES = 1000

# None if there are too many values.
Facet = list[tuple[Any, int]] | None


class Facets(Question[dict[str, Table | None]]):
    def __init__(self, search: Passes, texts: Sequence[str]) -> None:
        super().__init__(search, *map(search.formula, texts))
        self._groupings = {formula.text: Grouping(search, [formula]) for formula in self.formulas}

    def part(self, batch: Batch) -> dict[str, Table | None]:
        return {text: grouping.part(batch) for text, grouping in list(self._groupings.items())}

    def merge(self, part: dict[str, Table | None]) -> None:
        for text, table in part.items():
            if grouping := self._groupings.get(text):
                grouping.merge(table or {})
                if table is None or (grouping.rows > 8 * MOST_VALUES and _has_too_many(grouping)):
                    del self._groupings[text]

    def merged(self) -> Iterable[dict[str, Table | None]]:
        found = {text: next(iter(grouping.merged()), {}) for text, grouping in self._groupings.items()}
        return [{formula.text: found.get(formula.text) for formula in self.formulas}]

    def result(self) -> dict[str, Facet]:
        found: dict[str, Facet] = dict.fromkeys(formula.text for formula in self.formulas)
        for text, grouping in self._groupings.items():
            if not _has_too_many(grouping):
                table, _ = grouping.groups()
                values = shown(grouping.formulas[0], table, "key 0", grouping.keeper) if table else []
                found[text] = list(zip(values, table["graphs"].tolist())) if table else []
        return found


def _has_too_many(grouping: Grouping) -> bool:
    return sum(map(length, grouping.merged())) > MOST_VALUES
