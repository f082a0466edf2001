"""Analysing graphs with a catalog's help: their ids, their stored values and their mates."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from graphdb.catalog import finder, given_rows
from graphdb.catalog.encoding import load_value
from graphdb.catalog.statements import explain
from graphdb.catalog.unions import Union, unions_with
from graphdb.invariants import INVARIANTS, Batch, spectrum, stored_in
from graphdb.invariants.analysis import CATALOG_COLUMNS, Facts, analysis_from, positions_by_order, shared_algebra
from graphdb.maths import stacks
from graphdb.maths.analysis import Analysis, charpoly_of
from graphdb.maths.budget import OverBudget
from graphdb.maths.graph import Graph, rows_of
from graphdb.maths.parts import components, induced
from graphdb.maths.symmetry import are_isomorphic

# Real values are never taken from a row or a kernel, so that an answer has the same digits however it is reached.
_WHOLE = [name for name, each in INVARIANTS.items() if each.kind in ("integer", "wide") and not each.on_request]
_WIDE = [name for name in _WHOLE if INVARIANTS[name].kind == "wide"]
_DETERMINED = "is_determined_by_spectrum"
# A stream turns to the kernels once it has spent about as long without them as they may take to compile.
_GRAPHS_BEFORE_KERNELS = 8_000
_LEAST_BATCH = 32


class Lookups:
    """Answers one graph, or a stream of them a run at a time."""

    def __init__(self, connection: sqlite3.Connection, complete_up_to: int) -> None:
        self._connection, self._complete_up_to = connection, complete_up_to
        [(version,)] = connection.execute("PRAGMA user_version")
        self._tables = ("graphs", "invariants") if version > 1 else ("graphs",)
        self._stored = [each for table in self._tables for each in stored_in(table)[1:] if each.name in _WHOLE]
        self._computed = 0

    def of(self, graphs: Sequence[Graph]) -> Iterator[Analysis]:
        known = shared_algebra(graphs)
        for graph, facts in zip(graphs, known):
            if spectrum.charpoly not in facts:
                facts[spectrum.charpoly] = charpoly_of(graph)
        fields = self._consult(graphs, known)
        self._use_kernels(graphs, known)
        return (analysis_from(graph, facts, **own) for graph, facts, own in zip(graphs, known, fields))

    def completed(self, analysis: Analysis) -> Analysis:
        """The analysis with what only the catalog knows."""
        facts: Facts = {spectrum.charpoly: analysis.charpoly}
        [fields] = self._consult([analysis.graph], [facts])
        return replace(analysis, columns={**analysis.columns, **{n: facts.get(n) for n in CATALOG_COLUMNS}}, **fields)

    def _consult(self, graphs: Sequence[Graph], known: list[Facts]) -> list[dict[str, Any]]:
        """Add the stored columns to what is known, and give the fields of each `Analysis` that need a catalog."""
        try:
            families = finder.cospectral_families(self._connection, (facts[spectrum.charpoly] for facts in known))
            ids = list(map(finder.isomorphic_member, graphs, families))
            rows = self._rows(ids)
            mates = {matrix: self._mates(f"{matrix}_cospectral_id", rows) for matrix in ("laplacian", "signless")}
            given = {} if self._complete_up_to else given_rows.rows_by_id(self._connection, ids)
            fields = []
            for graph, facts, family, id in zip(graphs, known, families, ids):
                facts.update(rows.get(id, ()))
                others = tuple(other for other in family if other != id)
                unions = () if facts.get(_DETERMINED) else self._unions(graph, facts[spectrum.charpoly])
                is_covered = graph.vertices <= self._complete_up_to
                facts[_DETERMINED] = 0 if others or unions else 1 if is_covered else None
                fields.append(
                    {
                        "catalog_graph6": family[id].graph6 if id else None,
                        "cospectral_mate_ids": others,
                        "disconnected_mates": unions,
                        "all_mates_known": is_covered,
                        "laplacian_mate_ids": mates["laplacian"].get(id),
                        "signless_mate_ids": mates["signless"].get(id),
                        "given_rows": tuple(given.get(id or 0, ())),
                    }
                )
            return fields
        except sqlite3.Error as error:
            raise explain(self._connection, error) from error

    def _rows(self, ids: Iterable[int | None]) -> dict[int | None, Facts]:
        names = ["id", *(each.name for each in self._stored)]
        statement = f"""SELECT id, {", ".join(f"{each.table}.{each.name}" for each in self._stored)}
            FROM graphs {"JOIN invariants USING (id)" * (len(self._tables) > 1)}
            WHERE id IN (SELECT value FROM json_each(?))"""
        rows: dict[int | None, Facts] = {}
        for row in self._connection.execute(statement, [json.dumps(list(ids))]):
            rows[row[0]] = found = dict(zip(names, row))
            if row.count(None) > (found["inverse_id"] is None):
                # A stored NULL may be a value that was left out, and only a new try tells which.
                rows[row[0]] = found = {name: value for name, value in found.items() if value is not None}
            for name in _WIDE:
                if isinstance(found.get(name), bytes):
                    found[name] = load_value(found[name])
        return rows

    def _mates(self, column: str, rows: dict[int | None, Facts]) -> dict[int | None, tuple[int, ...]]:
        """For each row that has this column, the other ids with the same value."""
        firsts = {id: row[column] for id, row in rows.items() if column in row}
        later = defaultdict(list)
        # The index leaves out each family's first graph.
        statement = f"""SELECT {column}, id FROM invariants
                        WHERE {column} IN (SELECT value FROM json_each(?)) AND {column} <> id"""
        for first, other in self._connection.execute(statement, [json.dumps([*firsts.values()])]) if firsts else ():
            later[first].append(other)
        return {id: tuple(sorted({first, *later[first]} - {id})) for id, first in firsts.items()}

    def _unions(self, graph: Graph, charpoly: Sequence[int]) -> tuple[Union, ...]:
        found: list[Union] = []
        # Only a graph beyond the catalog can run out of budget, and its mates are never said to be all.
        with suppress(OverBudget):
            for union in unions_with(self._connection, charpoly, self._complete_up_to):
                if not _is_union(graph, union):
                    found.append(union)
        return tuple(found)

    def _use_kernels(self, graphs: Sequence[Graph], known: list[Facts]) -> None:
        """In a long stream, let batches supply the whole numbers that no row did."""
        lacking = [at for at, facts in enumerate(known) if "id" not in facts or len(self._tables) == 1]
        for order, positions in positions_by_order(graphs, lacking).items():
            if order > stacks.MAX_ORDER:
                continue
            if self._computed >= _GRAPHS_BEFORE_KERNELS and len(positions) >= _LEAST_BATCH:
                batch = Batch.of_graph6([graphs[at].graph6 for at in positions])
                for name in _WHOLE:
                    if INVARIANTS[name].many and any(name not in known[at] for at in positions):
                        for at, value in zip(positions, batch.values(name)):
                            known[at][name] = value
            self._computed += len(positions)


def _is_union(graph: Graph, union: Union) -> bool:
    rows = rows_of(graph)
    left = [induced(rows, component) for component in components(rows)]
    if len(left) != len(union):
        return False
    for component in union:
        theirs = rows_of(Graph(component.graph6))
        same = next((ours for ours in left if are_isomorphic(ours, theirs)), None)
        if same is None:
            return False
        left.remove(same)
    return True
