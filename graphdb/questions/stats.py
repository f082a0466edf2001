"""The distribution of a formula over chosen graphs."""

from __future__ import annotations

import logging
import math
from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from graphdb.errors import InputError
from graphdb.formulas import Formula
from graphdb.formulas.arithmetic import EXACT
from graphdb.formulas.tree import TOLERANCE
from graphdb.invariants import Batch
from graphdb.questions.search import Search
from graphdb.wording import counted

EXAMPLES = 10
BINS = 20
# Whole numbers get a bar each while there are at most this many.
WHOLE_BINS = 50
# Stored values this close are the same algebraic number, for all that doubles can tell.
TIE = 1e-11


@dataclass(frozen=True)
class Extreme:
    """A least or greatest value, how many graphs attain it, and the first ten as (id, graph6)."""

    value: float
    count: int
    graphs: list[tuple[int, str]]


@dataclass(frozen=True)
class OrderStats:
    """One order's values, apart from the undefined and the infinite. The deviation is the population's.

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


class _End(NamedTuple):
    """The values at one end of a batch, and their graphs."""

    values: np.ndarray
    ids: np.ndarray


class _Share(NamedTuple):
    order: int
    left_out: int
    values: np.ndarray
    least: float
    greatest: float
    # By sign, the ends that no earlier batch has beaten.
    ends: dict[int, _End]


def stats(search: Search, text: str) -> list[OrderStats]:
    """For each order that has values."""
    formula = search.formula(text)
    if formula.kind == "text":
        raise InputError(f"{formula.heading} is not a number; `graphdb census` counts graphs by signability")
    by_order, left_out = defaultdict(list), 0
    records: dict[tuple[int, int], float] = {}
    for share in search.map(partial(_share, formula, records), formula):
        left_out += share.left_out
        if len(share.values):
            by_order[share.order].append(share)
            for sign, end in ((-1, -share.least), (1, share.greatest)):
                records[share.order, sign] = max(end, records.get((share.order, sign), end))
    if left_out and not formula.column:
        logging.getLogger("graphdb").warning(
            "%s is undefined or infinite for %s, left out here", formula.heading, counted(left_out, "graph")
        )
    return [_summary(search, formula, by_order[order]) for order in sorted(by_order)]


def _tie(formula: Formula) -> float:
    return TIE if formula.column else TOLERANCE


def _near(formula: Formula, values: np.ndarray, sign: int) -> tuple[Any, np.ndarray]:
    """The greatest value, or the least if the sign is negative, and the positions of those that equal it."""
    best = values.max() if sign > 0 else values.min()
    if isinstance(best, int | np.integer | np.bool):
        return best, np.flatnonzero(values == best)
    return best, np.flatnonzero(values >= best - _tie(formula) if sign > 0 else values <= best + _tie(formula))


def _share(formula: Formula, records: dict[tuple[int, int], float], batch: Batch) -> _Share:
    values = formula.values(batch)
    finite: slice | np.ndarray = slice(None)
    if values.dtype == object and any(isinstance(value, int) and abs(value) > 1e308 for value in values.tolist()):
        raise InputError(f"{formula.heading} is too large for statistics at {batch.order} vertices")
    numbers = values.astype(float, copy=False)
    least, greatest = float(numbers.min()), float(numbers.max())
    if not (math.isfinite(least) and math.isfinite(greatest)):
        finite = np.isfinite(numbers)
        values, numbers = values[finite], numbers[finite]
        if not len(values):
            return _Share(batch.order, len(batch), numbers, least, greatest, {})
        least, greatest = float(numbers.min()), float(numbers.max())
    ends = {}
    for sign, end in ((-1, -least), (1, greatest)):
        if end + TOLERANCE >= records.get((batch.order, sign), end):
            at = _near(formula, values, sign)[1]
            ends[sign] = _End(values[at], batch["id"][finite][at])
    return _Share(batch.order, len(batch) - len(values), numbers, least, greatest, ends)


def _summary(search: Search, formula: Formula, shares: list[_Share]) -> OrderStats:
    least, greatest = (
        _extreme(search, formula, [share.ends[sign] for share in shares if sign in share.ends], sign)
        for sign in (-1, 1)
    )
    size = max(abs(least.value), abs(greatest.value))
    if size >= EXACT and 0 < greatest.value - least.value < 1e-6 * size:
        logging.getLogger("graphdb").warning(
            "at %s the values of %s are so large and so close that rounding spoils the deviation and the histogram;"
            " subtract the minimum",
            counted(shares[0].order, "vertex"),
            formula.heading,
        )
    parts = [share.values for share in shares]
    count = sum(map(len, parts))
    # So that sums and squares of wide values stay finite.
    scale = 2.0 ** (math.frexp(size)[1] - 1)
    sums, squares = zip(*(_moments(part * (1 / scale)) for part in parts))
    mean = math.fsum(sums) / count
    between = (len(part) * (total / len(part) - mean) ** 2 for part, total in zip(parts, sums))
    deviation = math.sqrt(math.fsum([*squares, *between]) / count)
    histogram = _histogram(formula, shares, float(least.value), float(greatest.value))
    return OrderStats(shares[0].order, count, least, greatest, mean * scale, deviation * scale, histogram)


def _moments(values: np.ndarray) -> tuple[float, float]:
    """The sum, and the sum of squared distances from the mean."""
    total = float(values.sum())
    values -= total / len(values)
    return total, float(np.square(values, out=values).sum())


def _extreme(search: Search, formula: Formula, ends: list[_End], sign: int) -> Extreme:
    values = np.concatenate([end.values for end in ends])
    best, tied = _near(formula, values, sign)
    ids = np.concatenate([end.ids for end in ends])[tied[:EXAMPLES]].tolist()
    [value] = formula.plain(np.array([best], values.dtype))
    return Extreme(value, len(tied), list(zip(ids, search.source.graph6_of(ids))))


def _histogram(formula: Formula, shares: list[_Share], low: float, high: float) -> list[tuple[float, float, int]]:
    parts = [share.values for share in shares]
    if high - low <= max(_tie(formula), abs(high) * 1e-14):
        return [(low, low, sum(map(len, parts)))]
    edges: np.ndarray
    if formula.kind in ("rational", "real") or max(-low, high) >= EXACT:
        edges = np.linspace(low, high, BINS + 1)
    elif high - low < WHOLE_BINS:
        counts = sum(np.bincount(part.astype(np.int64) - int(low), minlength=int(high - low) + 1) for part in parts)
        return [(int(low) + at, int(low) + at, count) for at, count in enumerate(np.asarray(counts).tolist())]
    else:
        width = int(high - low) // BINS + 1
        edges = np.arange(int(low), int(high) + width + 1, width)
    below = [sum(_count_below(share, edge) for share in shares) for edge in edges[1:-1].tolist()]
    return list(zip(edges[:-1].tolist(), edges[1:].tolist(), np.diff([0, *below, sum(map(len, parts))]).tolist()))


def _count_below(share: _Share, edge: float) -> int:
    if share.least < edge <= share.greatest:
        return int(np.count_nonzero(share.values < edge))
    return len(share.values) * (share.greatest < edge)
