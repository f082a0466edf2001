"""Checking a catalog: its counts against published ones, and its rows against the definitions."""

import random
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cache
from math import comb, factorial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from graphdb.catalog import blocks, contents, files, freshness, recheck
from graphdb.catalog.batches import StoredColumns
from graphdb.catalog.columns import GRAPHS, INVARIANTS_TABLE
from graphdb.catalog.counts import stored as stored_counts
from graphdb.catalog.selection import Composed
from graphdb.catalog.statements import run
from graphdb.errors import CatalogError
from graphdb.invariants import INVARIANTS, Known
from graphdb.invariants.classes import CLASSES, EVERY_GRAPH, GraphClass, columns_named_in
from graphdb.parallel import Progress, Workers
from graphdb.wording import counted

_IDS_A_SCAN = 200_000
# With a sample of rows, the blocks of so many runs are compared: all of a catalog up to 9 vertices.
_RUNS_A_SAMPLE = 12
_LABELLINGS = "labellings"
_THEOREM = "(signability = 'both') <> (is_bipartite AND signability <> 'none')"

Counts = Counter[tuple[str, int, str]]


class Check(NamedTuple):
    what: str
    faults: list[str]
    # Whether it checks only copies of the rows, which `upgrade` makes again.
    is_of_copies: bool = False


def verify(
    path: Path, *, sample: int | None, structure: bool, seed: int, workers: Workers, progress: Progress
) -> Iterator[Check]:
    """Check the counts, then `sample` rows spread over the orders, or every row if that is None."""
    with closing(files.open_checked(path)) as connection:
        version, up_to = files.format_version(path, connection), contents.complete_up_to(connection)
        stored = {*GRAPHS.names, *(INVARIANTS_TABLE.names if version > 1 else ())}
        classes = [named for named in (EVERY_GRAPH, *CLASSES) if stored >= set(named.columns)]
        known = [k for each in INVARIANTS.values() for k in each.known if stored >= set(columns_named_in(k.condition))]
        conditions = [*(each.condition for each in classes), *(each.condition for each in known if up_to), _THEOREM]

        [last] = next(run(connection, "SELECT coalesce(max(id), 0) FROM graphs").rows)
        progress.start("Counting", last)
        counts: Counts = Counter()
        scans = [range(start, min(start + _IDS_A_SCAN, last + 1)) for start in range(1, last + 1, _IDS_A_SCAN)]
        tasks = ((path, ids, list(dict.fromkeys(conditions)), version) for ids in scans)
        for ids, found in zip(scans, workers.map(_count, tasks)):
            counts.update(found)
            progress.advance(len(ids))
        totals: Counter[tuple[str, int]] = Counter()
        for (condition, order, _), count in counts.items():
            totals[condition, order] += count

        if up_to:
            yield from _against_known_counts(known, totals, range(1, up_to + 1))
        yield _summary_check(connection, classes, counts)
        broken = [f"{n:,} graphs on {order} vertices" for (key, order), n in totals.items() if key == _THEOREM and n]
        yield Check("'both' holds exactly for the bipartite signable graphs", broken)
        sizes = {order: count for (condition, order), count in totals.items() if condition == EVERY_GRAPH.condition}
        yield _ids_check(connection, sum(sizes.values()), last, version)

        chosen = range(1, last + 1) if sample is None else _sample(connection, sample, seed)
        yield _row_check(path, chosen, max(map(int, filter(None, sizes)), default=1), structure, workers, progress)
        if version > 1:
            doubt = StoredColumns(connection).freshness.value
            yield Check("the schema vouches for the blocks and the class counts", [doubt] if doubt else [], True)
            yield block_check(path, None if sample is None else seed, workers, progress)
        if sample is None:
            progress.start("Checking the file")
            report = [line for (line,) in run(connection, "PRAGMA quick_check").rows]
            yield Check("SQLite finds the file sound", [line for line in report if line != "ok"])


def _ids_check(connection: sqlite3.Connection, graphs: int, last: int, version: int) -> Check:
    tables = {"details": "stored_details", **({"invariants": "invariants"} if version > 1 else {})}
    rows = {word: next(run(connection, f"SELECT count(*) FROM {table}").rows)[0] for word, table in tables.items()}
    found = " and ".join(f"{count:,} {word}" for word, count in {"graphs": graphs, **rows}.items())
    faults = [] if {graphs, *rows.values()} == {last} else [f"{found} for {last:,} ids"]
    return Check(f"ids run from 1 without a gap, each with its {' and '.join(tables)}", faults)


def _count(path: Path, ids: range, conditions: list[str], version: int) -> Counts:
    filters = ", ".join(f"count(*) FILTER (WHERE {condition})" for condition in conditions)
    # A graph has n! / |Aut| labellings.
    factorials = " ".join(f"WHEN {n} THEN {factorial(n)}" for n in range(1, contents.LARGEST_STORED_ORDER + 1))
    statement = f"""SELECT vertices, signability, {filters},
                      coalesce(sum(CASE vertices {factorials} END / automorphisms), 0)
                    FROM ({recheck.stored_rows(version)}) WHERE id >= ? AND id < ? GROUP BY +vertices, signability"""
    counts: Counts = Counter()
    with closing(files.connect_read_only(path)) as connection:
        for order, kind, *values in run(connection, Composed(statement), [ids.start, ids.stop]).rows:
            counts.update({(key, order, kind): value for key, value in zip([*conditions, _LABELLINGS], values)})
    return counts


@cache
def _labelled_connected(order: int) -> int:
    """All labelled graphs, less those in which the first vertex's component is smaller."""
    smaller = (comb(order - 1, k - 1) * _labelled_connected(k) * 2 ** comb(order - k, 2) for k in range(1, order))
    return 2 ** comb(order, 2) - sum(smaller)


def _against_known_counts(known: list[Known], totals: Counter[tuple[str, int]], orders: range) -> Iterator[Check]:
    by_source = defaultdict(list)
    for each in known:
        by_source[each.source].append(each)
    for source, rows in sorted(by_source.items()):
        cells = [
            (each.label, order, totals[each.condition, order], expected)
            for each in rows
            for order in orders
            if (expected := each.at(order)) is not None
        ]
        if cells:
            yield Check(
                f"{counted(len(cells), 'count')} ({source}): {'; '.join(each.label for each in rows)}",
                [
                    f"{label} on {n} vertices: {found:,}, not {right:,}"
                    for label, n, found, right in cells
                    if found != right
                ],
            )
    yield Check(
        "automorphism groups account for every labelled connected graph",
        [f"not on {order} vertices" for order in orders if totals[_LABELLINGS, order] != _labelled_connected(order)],
    )


def _summary_check(connection: sqlite3.Connection, classes: list[GraphClass], counts: Counts) -> Check:
    stored = {(name, order, kind): count for name, order, kind, count in stored_counts(connection)}
    recounted = {
        (named.name, order, kind): count
        for named in classes
        for (condition, order, kind), count in counts.items()
        if condition == named.condition and count
    }
    faults = [
        f"class_counts has {stored.get(key, 0)} for {key}, and the rows {recounted.get(key, 0)}"
        for key in sorted({*stored, *recounted}, key=str)
        if stored.get(key) != recounted.get(key)
    ]
    return Check("the census and class counts equal a recount of the rows", faults, True)


def _sample(connection: sqlite3.Connection, size: int, seed: int) -> list[int]:
    """Equal shares by order, so that small orders are seen; what one cannot use goes to the rest."""
    generator = random.Random(seed)
    statement = "SELECT vertices, count(*), min(id), max(id) FROM graphs GROUP BY vertices ORDER BY 2"
    orders = list(run(connection, statement).rows)
    chosen: list[int] = []
    for at, (order, count, first, last) in enumerate(orders):
        ids: Sequence[int] = range(first, last + 1)
        if len(ids) != count:
            ids = [found for (found,) in run(connection, "SELECT id FROM graphs WHERE vertices = ?", [order]).rows]
        chosen += generator.sample(ids, min(count, (size - len(chosen)) // (len(orders) - at)))
    return sorted(chosen)


def _recheck(path: Path, ids: Sequence[int], structure: bool) -> tuple[int, list[str]]:
    with closing(files.connect_read_only(path)) as connection:
        return recheck.faults(connection, ids, structure=structure)


def _row_check(
    path: Path, ids: Sequence[int], largest: int, structure: bool, workers: Workers, progress: Progress
) -> Check:
    progress.start("Rechecking rows", len(ids))
    step = max(1, (25_000 if structure else 200_000) // max(largest, 10) ** 2)
    tasks = ((path, ids[at : at + step], structure) for at in range(0, len(ids), step))
    checked, faults = 0, []
    for count, found in workers.map(_recheck, tasks):
        checked += count
        faults += found
        progress.advance(count)
    values = "every value" if structure else "pseudo-inverse, signatures, polynomial and spectrum"
    return Check(f"{checked:,} rows rechecked: {values}", faults)


def block_check(path: Path, seed: int | None, workers: Workers, progress: Progress) -> Check:
    """Every block is read. With a seed, only a sample of the runs is compared with the rows."""
    with closing(files.connect_read_only(path)) as connection:
        listed = {number for (number,) in run(connection, "SELECT run FROM column_blocks WHERE name = 'id'").rows}
        runs = sorted([*listed, *freshness.runs_without_blocks(connection, listed)])
    compared = set(runs if seed is None else random.Random(seed).sample(runs, min(len(runs), _RUNS_A_SAMPLE)))
    progress.start("Comparing blocks with rows", len(runs), unit="runs")
    faults = []
    for found in workers.map(_block_faults, ((path, number, number in compared) for number in runs)):
        faults += found
        progress.advance(1)
    share = f"{len(compared):,} of {counted(len(runs), 'run')}"
    return Check(f"every block is readable, and equals the rows in {share} of ids", faults, True)


def _block_faults(path: Path, number: int, compare: bool) -> list[str]:
    names, ids = [name for name, invariant in INVARIANTS.items() if invariant.stored], blocks.ids_of(number)
    where = f"the run of ids from {ids[0]:,}"
    with closing(files.connect_read_only(path)) as connection:
        columns = StoredColumns(connection)
        try:
            copies = {batch.order: {name: batch[name] for name in names} for batch in columns.blocks_of_run(number)}
            if not copies:
                return [f"{where} has no blocks, as after a change to its rows"]
            originals = {batch.order: batch for batch in columns.whole_rows(ids, names)} if compare else None
        except CatalogError as error:
            return [f"{where}: {error}"]
    if originals is None:
        return []
    if originals.keys() != copies.keys():
        return [f"{where} has other orders in its blocks than in its rows"]
    return [
        f"{where}: the block of {name} on {order} vertices differs from the rows"
        for order, batch in originals.items()
        for name, copy in copies[order].items()
        if not np.array_equal(copy, batch[name], equal_nan=copy.dtype == batch[name].dtype == float)
    ]
