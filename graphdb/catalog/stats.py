"""The distribution of a column over chosen graphs."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from graphdb.catalog.columns import Column
from graphdb.catalog.selection import Selection, numeric
from graphdb.errors import InputError

if TYPE_CHECKING:
    from graphdb.catalog.store import Catalog

EXAMPLES = 10
BINS = 20
# Whole numbers get a bar each while there are at most this many.
WHOLE_BINS = 50
# Real values this close are the same algebraic number, for all that doubles can tell.
TIE = 1e-11


@dataclass(frozen=True)
class Extreme:
    """A least or greatest value, how many graphs attain it, and the first ten as (id, graph6)."""

    value: float
    count: int
    graphs: list[tuple[int, str]]


@dataclass(frozen=True)
class OrderStats:
    """One order's values, NULLs apart. The deviation is the population's.

    `histogram` has (low, high, count) for each bar. Where low equals high the bar is that one value;
    otherwise it runs from low up to high, which only the last bar includes.
    """

    vertices: int
    count: int
    minimum: Extreme
    maximum: Extreme
    mean: float
    standard_deviation: float
    histogram: list[tuple[float, float, int]]


def column_stats(catalog: Catalog, column: Column, selection: Selection) -> list[OrderStats]:
    if column.kind == "text":
        raise InputError(f"{column.name} is not a number; `graphdb census` counts graphs by signability")
    least, greatest = selection.bounds
    where = f"{column.name} IS NOT NULL" + (f" AND ({selection.where}\n)" if selection.where else "")
    found = []
    for order in catalog.census():
        if least <= order <= greatest:
            chosen = selection._replace(orders=(order, order), where=where)
            rows = catalog.sql(chosen.sql(["id", numeric(column)])).rows
            ids, values = np.fromiter(chain.from_iterable(rows), float).reshape(-1, 2).T
            if not np.isfinite(values).all():
                raise InputError(f"{column.name} is too large for statistics at {order} vertices")
            if len(values):
                ends = (_extreme(catalog, column, ids, values, sign) for sign in (-1, 1))
                scale = 2.0 ** np.frexp(abs(values).max())[1]  # so that squares of wide values stay finite
                moments = float(values.mean()), float((values / scale).std() * scale)
                found.append(
                    OrderStats(order, len(values), next(ends), next(ends), *moments, _histogram(column, values))
                )
    return found


def _extreme(catalog: Catalog, column: Column, ids: np.ndarray, values: np.ndarray, sign: int) -> Extreme:
    best = values.max() if sign > 0 else values.min()
    tied = np.sort(ids[abs(values - best) <= TIE]).astype(int)
    # Beyond 2⁵³ different integers share a double, so the stored ones must decide.
    is_rounded = abs(best) >= 2**53
    statement = f"SELECT {column.name}, id, graph6 FROM graphs WHERE id = ?"
    rows = [next(catalog.sql(statement, [at]).rows) for at in tied[: None if is_rounded else EXAMPLES].tolist()]
    value = sign * max(sign * row[0] for row in rows)
    rows = [row for row in rows if row[0] == value or not is_rounded]
    return Extreme(value, len(rows) if is_rounded else len(tied), [row[1:] for row in rows[:EXAMPLES]])


def _histogram(column: Column, values: np.ndarray) -> list[tuple[float, float, int]]:
    low, high = float(values.min()), float(values.max())
    if high - low <= max(TIE, abs(high) * 1e-14):
        return [(low, low, len(values))]
    edges: np.ndarray
    if column.kind == "real" or abs(values).max() >= 2**53:
        edges = np.linspace(low, high, BINS + 1)
    elif high - low < WHOLE_BINS:
        counts = np.bincount((values - low).astype(int)).tolist()
        return [(int(low) + at, int(low) + at, count) for at, count in enumerate(counts)]
    else:
        width = int(high - low) // BINS + 1
        edges = np.arange(int(low), int(high) + width + 1, width)
    return list(zip(edges[:-1].tolist(), edges[1:].tolist(), np.histogram(values, edges)[0].tolist()))
