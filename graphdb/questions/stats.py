"""The distribution of a formula over chosen graphs."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from graphdb.errors import InputError
from graphdb.formulas import Formula
from graphdb.formulas.evaluation import Measured
from graphdb.formulas.formula import Omitted
from graphdb.formulas.numbers.arrays import EXACT
from graphdb.formulas.tree import NUMBERS
from graphdb.invariants import Batch
from graphdb.questions.grouping import shown
from graphdb.questions.keeping import Keeper, Table, length, sequence, stacked, taken
from graphdb.questions.passes import Passes, Question
from graphdb.questions.ranking import Codes, Key, best_rows, closer, may_be_best
from graphdb.sources.beyond import Beyond
from graphdb.wording import counted

EXAMPLES = 10
BINS = 20
# Whole numbers get a bar each while there are at most this many.
WHOLE_BINS = 50

_notes = logging.getLogger("graphdb")
_ONE_GROUP = Codes(np.zeros(1, np.intp), 1)


@dataclass(frozen=True)
class Extreme:
    """A least or greatest value, how many graphs attain it, and the first ten as (id, graph6).

    A graph from a file or from nauty has no id.
    """

    value: float
    count: int
    graphs: list[tuple[int | None, str]]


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


class Moments(NamedTuple):
    graphs: int
    mean: float
    deviation: float


class Spread(NamedTuple):
    """Of some graphs of one order."""

    order: int
    left_out: int
    moments: list[Moments]
    # By sign, the graphs at that end, unless an earlier one is beyond them. The last row stands for any not kept.
    ends: dict[int, Table]
    values: list[np.ndarray]


def _finite(formula: Formula, batch: Batch) -> tuple[Batch, Measured, np.ndarray, int]:
    """The graphs with a finite value, their values as they are and as doubles, and how many are unknown."""
    found = formula.counting(formula.measure(batch))
    if found.values.dtype == object and any(type(value) is int and abs(value) > 1e308 for value in found.values):
        raise InputError(f"{formula.heading} is too large for statistics at {batch.order} vertices")
    numbers, unknown = (
        found.values.astype(float, copy=False),
        Omitted.of(found).unknown if found.unknown is not None else 0,
    )
    if found.values.dtype.kind in "fO" and not (is_finite := np.isfinite(numbers)).all():
        rows = np.flatnonzero(is_finite)
        return batch.take(rows), found.take(rows), numbers[rows], unknown
    return batch, found, numbers, unknown


class Summarising(Question[Spread]):
    def __init__(self, search: Passes, formula: Formula) -> None:
        super().__init__(search, formula)
        self.key, self.keeper = Key(formula, "value"), Keeper(search.source, [formula])
        # nauty's graphs may be too many for that, so their histogram takes a second pass.
        self.keeps_values = not isinstance(search.source, Beyond)
        self.orders: dict[int, Spread] = {}
        self._bars: dict[tuple[int, int], float] = {}

    def part(self, batch: Batch) -> Spread:
        formula, size = self.key.formula, len(batch)
        batch, found, numbers, unknown = _finite(formula, batch)
        if not len(batch):
            return Spread(batch.order, size - unknown, [], {}, [])
        ends, extremes = dict[int, Table](), {-1: -numbers.min(), 1: numbers.max()}
        for sign, end in extremes.items():
            if end + np.max(found.radii) >= (bar := self._bars.get((batch.order, sign), -math.inf)):
                rows = may_be_best(found, _ONE_GROUP, sign, bar)
                table = self.key.columns(closer(formula, batch, found, rows)) | self.keeper.keep(batch, rows)
                ends |= {sign: self._end(table | {"graphs": np.ones(len(rows), np.int64)}, sign)} if len(rows) else {}
        # So that sums and squares of wide values stay finite.
        scale = 2.0 ** (math.frexp(max(extremes.values()))[1] - 1)
        scaled = numbers * (1 / scale)
        scaled -= (mean := float(scaled.mean()))
        moments = Moments(len(batch), mean * scale, math.sqrt(np.square(scaled, out=scaled).mean()) * scale)
        return Spread(batch.order, size - len(batch) - unknown, [moments], ends, [numbers] * self.keeps_values)

    def _end(self, table: Table, sign: int) -> Table:
        groups = Codes(np.zeros(length(table), np.intp), 1)
        table = taken(table, best_rows(self.key, table, self.keeper, groups, sign))
        first = taken(table, sequence(table)[:EXAMPLES])
        first["graphs"][-1] += table["graphs"].sum() - first["graphs"].sum()
        return first

    def merge(self, part: Spread) -> None:
        held = self.orders.get(part.order) or Spread(part.order, 0, [], {}, [])
        for sign, table in part.ends.items():
            end = held.ends[sign] = self._end(stacked([held.ends[sign], table]), sign) if sign in held.ends else table
            if end["value"].dtype != object:
                radii = self.key.radii(end)
                self._bars[part.order, sign] = sign * float(end["value"][0]) - (0 if radii is None else radii.max())
        held.moments.extend(part.moments)
        held.values.extend(part.values)
        self.orders[part.order] = held._replace(left_out=held.left_out + part.left_out)

    def merged(self) -> Iterable[Spread]:
        return (each._replace(moments=[_pooled(each.moments)] if each.moments else []) for each in self.orders.values())


def _pooled(parts: list[Moments]) -> Moments:
    graphs = sum(part.graphs for part in parts)
    mean = math.fsum(part.mean * (part.graphs / graphs) for part in parts)
    spreads = (math.hypot(part.deviation, part.mean - mean) * math.sqrt(part.graphs / graphs) for part in parts)
    return Moments(graphs, mean, math.hypot(*spreads))


class Binning(Question[dict[int, np.ndarray]]):
    """How many values of each order lie below each of its edges."""

    def __init__(self, search: Passes, formula: Formula, edges: dict[int, np.ndarray]) -> None:
        super().__init__(search, formula)
        self._edges, self.below = edges, {order: np.zeros(len(each), np.int64) for order, each in edges.items()}

    def part(self, batch: Batch) -> dict[int, np.ndarray]:
        return self.of_values(batch.order, _finite(self.formulas[0], batch)[2]) if batch.order in self._edges else {}

    def of_values(self, order: int, values: np.ndarray) -> dict[int, np.ndarray]:
        least, greatest = values.min(initial=math.inf), values.max(initial=-math.inf)
        counts = (
            np.count_nonzero(values < edge) if least < edge <= greatest else len(values) * (greatest < edge)
            for edge in self._edges[order].tolist()
        )
        return {order: np.fromiter(counts, np.int64)}

    def merge(self, part: dict[int, np.ndarray]) -> None:
        for order, counts in part.items():
            self.below[order] += counts

    def merged(self) -> Iterable[dict[int, np.ndarray]]:
        return [self.below]


def stats(search: Passes, text: str) -> list[OrderStats]:
    """For each order that has values."""
    formula = search.formula(text)
    if formula.kind not in (*NUMBERS, "truth"):
        raise InputError(f"{formula.heading} is not a number; `graphdb group` counts the graphs with each value")
    found = search.answer(lambda: Summarising(search, formula), lambda question: question)
    if (left_out := sum(each.left_out for each in found.orders.values())) and not formula.column:
        _notes.warning("%s is undefined or infinite for %s, left out here", formula.heading, counted(left_out, "graph"))
    spreads = {order: each for order, each in sorted(found.orders.items()) if each.moments}
    extremes = {order: [_extreme(found, each.ends[sign]) for sign in (-1, 1)] for order, each in spreads.items()}
    bars = {order: _bars(formula, ends, _pooled(spreads[order].moments).graphs) for order, ends in extremes.items()}
    # A value that is an edge in truth may be a little below it as a double.
    edges = {
        order: np.array([low - 1e-13 * abs(low) * (low != high) for low, high in each[1:]])
        for order, each in bars.items()
    }
    binning = Binning(search, formula, edges)
    if found.keeps_values:
        for order, each in spreads.items():
            for values in each.values:
                binning.merge(binning.of_values(order, values))
    elif spreads:
        binning = search.answer_again(lambda: Binning(search, formula, edges))
    return [
        _summary(formula, order, _pooled(each.moments), extremes[order], bars[order], binning.below[order])
        for order, each in spreads.items()
    ]


def _extreme(found: Summarising, end: Table) -> Extreme:
    first = taken(end, slice(1))
    formula = found.key.formula
    [value] = formula.plain(first["value"]) if formula.column else shown(formula, first, "value", found.keeper)
    return Extreme(value, int(end["graphs"].sum()), list(zip(found.keeper.ids(end), found.keeper.graph6(end))))


def _bars(formula: Formula, ends: list[Extreme], graphs: int) -> list[tuple[Any, Any]]:
    least, greatest = ends
    low, high = float(least.value), float(greatest.value)
    if least.count == graphs or high - low <= abs(high) * 1e-14:
        return [(low, low)]
    edges: np.ndarray
    if formula.kind in ("rational", "real") or max(-low, high) >= EXACT or low % 1 or high % 1:
        edges = np.linspace(low, high, BINS + 1)
    elif high - low < WHOLE_BINS:
        return [(value, value) for value in range(int(low), int(high) + 1)]
    else:
        width = int(high - low) // BINS + 1
        edges = np.arange(int(low), int(high) + width + 1, width)
    return list(zip(edges[:-1].tolist(), edges[1:].tolist()))


def _summary(
    formula: Formula, order: int, moments: Moments, ends: list[Extreme], bars: list[tuple[Any, Any]], below: np.ndarray
) -> OrderStats:
    least, greatest = ends
    size = max(abs(least.value), abs(greatest.value))
    if size >= EXACT and 0 < greatest.value - least.value < 1e-6 * size:
        _notes.warning(
            "at %s the values of %s are so large and so close that rounding spoils the deviation and the histogram;"
            " subtract the minimum",
            counted(order, "vertex"),
            formula.heading,
        )
    histogram = [(*bar, count) for bar, count in zip(bars, np.diff([0, *below, moments.graphs]).tolist())]
    mean, deviation = (float(least.value), 0.0) if least.count == moments.graphs else moments[1:]
    return OrderStats(order, moments.graphs, least, greatest, mean, deviation, histogram)
