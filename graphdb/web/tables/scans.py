"""Answering the counts, facets and sorted pages of Datasette's tables from blocks.

Datasette has no hook for this, so its statements are known by their shape. Each becomes a statement with the same
result that reads next to nothing. Any other runs as written: slower, but still right.
"""

import json
import re
from collections import Counter
from collections.abc import Container, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from graphdb.catalog.batches import StoredColumns
from graphdb.invariants import INVARIANTS, Batch, stored_in
from graphdb.invariants.classes import CLASSES, EVERY_GRAPH
from graphdb.store import Catalog
from graphdb.web.tables.conditions import Condition, NeedsRows
from graphdb.web.tables.leaders import Leaders

Statement = tuple[str, tuple[Any, ...]]

# Further into a sort, the graphs ahead take too much memory.
DEEPEST_ROW = 1_000_000
_FEW_VALUES = 1 << 16
_CLASS_OF = {"invariants": EVERY_GRAPH, **{named.name: named for named in (EVERY_GRAPH, *CLASSES)}}
_NAME = r'["\[]?(?P<{}>\w+)["\]]?'
_FROM = rf"from {_NAME.format('table')}(?: where (?P<where>.+?))?"
_SELECT = r'select (?P<selected>(?:\w+|"\w+"|\[\w+\])(?:, (?:\w+|"\w+"|\[\w+\]))*)'
_SHAPES = {
    "count": re.compile(rf"select count\(\*\) {_FROM}"),
    "facet": re.compile(
        rf"select (?P<quoted>{_NAME.format('column')}) as value, count\(\*\) as count from \( {_SELECT} {_FROM} \)"
        r" where (?P=quoted) is not null group by (?P=quoted) order by count desc, value limit (?P<limit>\d{1,6})"
    ),
    "page": re.compile(
        rf"{_SELECT} {_FROM}(?: order by {_NAME.format('column')}(?P<descending> desc)?(?:, id)?)?"
        r" limit (?P<limit>\d{1,6})(?: offset (?P<offset>\d{1,18}))?"
    ),
}


class Scan(NamedTuple):
    shape: str
    parameters: tuple[tuple[str, Any], ...]
    table: str
    where: str = ""
    selected: str = ""
    column: str = ""
    descending: str = ""
    limit: str = "0"
    offset: str = "0"

    @property
    def columns(self) -> list[str]:
        return [each.name for each in stored_in("invariants" if self.table == "invariants" else "graphs")]


def recognised(sql: str, parameters: Any, tables: Container[str]) -> Scan | None:
    """The scan that this statement asks for, if blocks may be quicker at it than rows."""
    text, named = " ".join(sql.split()), parameters or {}
    if not isinstance(named, Mapping) or not {*map(type, named.values())} <= {str, int} or len(text) > 4000:
        return None
    for shape, pattern in _SHAPES.items():
        if (match := pattern.fullmatch(text)) and match["table"] in tables:
            parts = {name: part for name, part in match.groupdict().items() if part and name != "quoted"}
            scan = Scan(shape, tuple(named.items()), **parts)
            if (shape, scan.table, scan.where) == ("count", "edge_list", ""):
                return scan
            is_by_id = shape == "page" and scan.column in ("", "id") and not scan.where and int(scan.offset) < 10_000
            is_known = scan.table in _CLASS_OF and scan.column in ("", *scan.columns)
            return scan if is_known and not is_by_id else None
    return None


def answered(catalog: Catalog, scan: Scan) -> Statement | None:
    try:
        return {"count": _count, "facet": _facet, "page": _page}[scan.shape](catalog, scan)
    except NeedsRows:
        return None


def _chosen(catalog: Catalog, scan: Scan) -> Iterator[Batch]:
    connection, named = catalog._connection, _CLASS_OF[scan.table]
    tests = [] if named is EVERY_GRAPH else [named.holds]
    if scan.where:
        tests.append(Condition(scan.where, dict(scan.parameters), scan.columns, connection).mask)
    for batch in StoredColumns(connection).batches():
        for test in tests:
            if len(batch) and not (mask := test(batch)).all():
                batch = batch.take(np.flatnonzero(mask))
        if len(batch):
            yield batch


def _count(catalog: Catalog, scan: Scan) -> Statement:
    if scan.table == "edge_list":
        count = sum(int(batch["edges"].sum()) for batch in _chosen(catalog, scan._replace(table="graphs")))
    else:
        count = sum(map(len, _chosen(catalog, scan)))
    return 'SELECT ? AS "count(*)"', (count,)


def _page(catalog: Catalog, scan: Scan) -> Statement:
    statement = f"""SELECT {scan.selected} FROM (SELECT key AS "#place", value AS "#id" FROM json_each(?))
                    CROSS JOIN {scan.table} ON id = "#id" ORDER BY "#place" """
    return statement, (json.dumps(_ids(catalog, scan)),)


def _ids(catalog: Catalog, scan: Scan) -> list[int]:
    start, end = int(scan.offset), int(scan.offset) + int(scan.limit)
    # McKay's graphs are numbered in the order of their graph6.
    column = "id" if scan.column in ("", "graph6") else scan.column
    if column == "id" and not scan.descending:
        found, passed = [], 0
        for batch in _chosen(catalog, scan):
            if passed + len(batch) > start:
                found += batch["id"][max(start - passed, 0) : end - passed].tolist()
            if (passed := passed + len(batch)) >= end:
                break
        return found
    if not 0 < end <= DEEPEST_ROW:
        raise NeedsRows
    leaders = Leaders(end, bool(scan.descending))
    for batch in _chosen(catalog, scan):
        values = batch[column]
        if labels := INVARIANTS[column].labels:
            values = np.argsort(np.argsort(labels))[values]
        elif values.dtype.kind == "f":
            values = np.fmax(values, -np.inf)  # SQL has NULL below every number
        leaders.add(values, batch["id"])
    return leaders.handles()[start:].tolist()


def _facet(catalog: Catalog, scan: Scan) -> Statement:
    declared, limit = INVARIANTS[scan.column], int(scan.limit)
    if scan.column in ("id", "graph6"):
        return _page(catalog, scan._replace(selected=f"{scan.column} AS value, 1 AS count"))
    is_varied = declared.kind == "real" or scan.column.endswith("id")
    columns = (_present(batch[scan.column]) for batch in _chosen(catalog, scan))
    counts = _commonest(columns, catalog.count(), limit) if is_varied else _tallied(columns)
    plain = declared.labels.__getitem__ if declared.labels else float if declared.kind == "real" else int
    rows = sorted(((plain(value), count) for value, count in counts.items()), key=lambda row: (-row[1], row[0]))[:limit]
    listed = ", ".join(["(?, ?)"] * len(rows)) or "(0, 0)"
    statement = f"SELECT column1 AS value, column2 AS count FROM (VALUES {listed}) LIMIT {len(rows)}"
    return statement, tuple(each for row in rows for each in row)


def _present(values: np.ndarray) -> np.ndarray:
    return values[~missing] if values.dtype.kind == "f" and (missing := np.isnan(values)).any() else values


def _tallied(columns: Iterator[np.ndarray]) -> Counter[Any]:
    counts: Counter[Any] = Counter()
    for values in filter(len, columns):
        values, low = values.astype(np.int64, copy=False), int(values.min())
        if values.max() - low < _FEW_VALUES:
            found = np.bincount(values - low)
            distinct, found = np.flatnonzero(found) + low, found[found > 0]
        else:
            distinct, found = np.unique(values, return_counts=True)
        counts.update(dict(zip(distinct.tolist(), found.tolist())))
    return counts


def _commonest(columns: Iterator[np.ndarray], room: int, limit: int) -> dict[Any, int]:
    """Among millions of different values, with one copy of them in memory."""
    values, size = np.empty(room), 0
    for some in columns:
        if size + len(some) > room:
            raise NeedsRows
        values[size : size + len(some)] = some
        size += len(some)
    values = values[:size]
    values.sort()
    leaders, start = Leaders(limit, descending=True), 0
    while start < size:
        end = int(values.searchsorted(values[min(start + _FEW_VALUES, size) - 1], "right"))
        firsts = start + np.flatnonzero(np.r_[True, values[start + 1 : end] != values[start : end - 1]])
        leaders.add(np.diff(firsts, append=end), firsts)
        start = end
    best = leaders.handles()
    return dict(zip(values[best].tolist(), (values.searchsorted(values[best], "right") - best).tolist()))
