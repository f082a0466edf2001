"""Graphs that a question keeps after their batch has gone, as the rows of a table."""

from collections.abc import Iterable, Sequence

import numpy as np

from graphdb.formulas import Formula
from graphdb.formulas.numbers.arrays import joined
from graphdb.invariants import Batch
from graphdb.invariants.classes import graph_class
from graphdb.sources.catalog import CatalogSource
from graphdb.sources.runs import GENERATED, PLACE, Run
from graphdb.sources.source import Source

Table = dict[str, np.ndarray]


def taken(table: Table, at: np.ndarray | slice) -> Table:
    return {name: column[at] for name, column in table.items()}


def stacked(tables: list[Table]) -> Table:
    """It empties the list and its tables, a column at a time, since they may fill much of the memory."""
    found = {name: joined([table.pop(name) for table in tables]) for name in list(tables[0])}
    tables.clear()
    return found


def length(table: Table) -> int:
    return len(next(iter(table.values())))


def sequence(table: Table) -> np.ndarray:
    """The rows by id or by place in a file. nauty's graphs follow, by order and graph6."""
    if table[PLACE].max(initial=0) < GENERATED:
        return np.argsort(table[PLACE], kind="stable")
    return np.lexsort((table["graph6"], table[PLACE]))


class Keeper:
    """Keeps what these formulas need of a graph. Of a catalog's own that is the id alone."""

    def __init__(self, source: Source, formulas: Iterable[Formula | None]) -> None:
        given = list(filter(None, formulas))
        self._catalog = source if isinstance(source, CatalogSource) else None
        self._reads = set().union(*(formula.reads for formula in given))
        terms = [node.value for formula in given for node in formula.tree.walk() if node.operator == "name"]
        stored = (graph_class(term.name).columns if term.is_class else [term.key] for term in terms if term.is_stored)
        self._own = set().union(*stored) - {"graph6", "vertices", "id"}

    @property
    def is_by_id(self) -> bool:
        return self._catalog is not None

    def keep(self, batch: Batch, at: np.ndarray | slice = slice(None)) -> Table:
        if self._catalog:
            return {PLACE: batch["id"][at]}
        graph6, places, ids = batch["graph6"][at], batch.at_hand(PLACE), batch.at_hand("id")
        return {
            PLACE: np.full(len(graph6), GENERATED + batch.order) if places is None else places[at],
            "id": np.zeros(len(graph6), np.int32) if ids is None else ids[at],
            "vertices": np.full(len(graph6), batch.order, np.int16),
            "graph6": graph6,
            **{name: batch[name][at] for name in self._own},
        }

    def run(self, table: Table, reads: Iterable[str] = ()) -> Run:
        """The graphs again. Each has its row of the table for its place."""
        if self._catalog:
            return self._catalog.fetch(table[PLACE], self._reads.union(reads))
        found = []
        for order in np.unique(table["vertices"]).tolist():
            at = np.flatnonzero(table["vertices"] == order)
            graph6 = table["graph6"][at]
            known = {name: table[name][at] for name in self._own} | {PLACE: at}
            found.append(Batch(order, len(at), (known | {"graph6": graph6.astype(f"S{len(graph6[0])}")}).get))
        return found

    def graph6(self, table: Table) -> list[str]:
        return self._catalog.graph6_of(table[PLACE].tolist()) if self._catalog else table["graph6"].astype(str).tolist()

    def ids(self, table: Table) -> Sequence[int | None]:
        return table[PLACE].tolist() if self._catalog else [id or None for id in table["id"].tolist()]
