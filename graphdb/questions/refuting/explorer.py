"""What every way of searching shares: scoring graphs, keeping the best, counting the work, and knowing when to stop."""

from __future__ import annotations

import math
import time
from bisect import insort
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from graphdb.invariants import Batch
from graphdb.questions.refuting.goal import OUTSIDE, Goal
from graphdb.questions.refuting.margins import TIE

# The model's microseconds for a batch, whatever its size, and the most that one graph may take.
BATCH_COST, _DEAREST = 400, 30_000
_KEPT, _KEPT_IF_LARGE, _LARGE = 4, 1, 62
# The model's microseconds between two looks at the clock; and the seconds, more than a compilation, that are too many.
_CHUNK, _TOO_LONG = 20_000, 10


class Record(NamedTuple):
    score: float
    order: int
    bits: bytes

    @classmethod
    def of(cls, score: float, graph: np.ndarray) -> Record:
        return cls(float(score), len(graph), np.packbits(graph).tobytes())

    @property
    def graph(self) -> np.ndarray:
        return np.unpackbits(np.frombuffer(self.bits, np.uint8), count=self.order**2).reshape(self.order, -1)

    @property
    def graph6(self) -> str:
        return Batch.of_adjacency(self.graph[None]).values("graph6")[0]


class Archive(dict[int, list[Record]]):
    """The best few chosen graphs of each order, best first, and no two of one score."""

    def add(self, record: Record) -> None:
        kept = [other for other in self.get(record.order, []) if abs(other.score - record.score) > 1e-12]
        insort(kept, record)
        self[record.order] = kept[: _KEPT if record.order <= _LARGE else _KEPT_IF_LARGE]

    def best(self, orders: Iterable[int]) -> list[Record]:
        return [self[order][0] for order in orders if order in self]


class Found(Exception):
    """Its argument is the record of a counterexample."""


class OutOfTime(Exception):
    pass


class Explorer:
    """Looks for graphs of some orders. Smaller ones are scored and kept too, as seeds."""

    def __init__(self, goal: Goal, orders: range, archive: Archive, seed: Iterable[int], seconds: float) -> None:
        self.goal, self.orders, self.archive = goal, orders, Archive(archive)
        self.random = np.random.default_rng(list(seed))
        self.tried = 0
        # In the model's microseconds: the work done, and by when the present way of searching should end.
        self.work, self.due = 0.0, math.inf
        self._deadline = time.monotonic() + seconds
        self._untried: list[int] = []
        self._chunks: dict[int, int] = {}

    @property
    def is_due(self) -> bool:
        return self.work >= self.due

    def spend(self, microseconds: float) -> None:
        self.work += microseconds
        if time.monotonic() > self._deadline:
            raise OutOfTime

    def affordable(self, order: int, microseconds: float, dearest: float = _DEAREST) -> int:
        """How many graphs to score for about this much; none, if one costs more than `dearest` and can be spared."""
        cost = self.goal.microseconds(order)
        is_needed = order in self.orders if self.goal.problem.sign else order == self.orders[0]
        return 0 if cost > dearest and not is_needed else int(microseconds / cost) + 1

    def some_order(self, spread: float) -> int:
        """For a counterexample, near the best so far, or the least times a factor whose mean logarithm is `spread`.

        For extremes, each in turn.
        """
        if self.goal.problem.sign:
            self._untried = self._untried or self.random.permutation(self.orders).tolist()
            return self._untried.pop()
        least = max(self.orders[0], 6)
        order = int(least * np.exp(self.random.exponential(spread)) + self.random.random())
        if self.random.random() < 0.3 and (records := self.archive.best(self.orders)):
            best = min(records).score + 1e-9
            leading = [each.order for each in records if each.score <= best]
            order = int(self.random.choice(leading) + self.random.integers(-1, 4))
        return order if order in self.orders else int(self.random.choice(self.orders))

    def elder(self, near: int) -> np.ndarray | None:
        """A good graph of about this order, if any is known."""
        if not self.archive:
            return None
        orders = sorted(self.archive, key=lambda order: (abs(order - near), order))[: self.random.integers(1, 8)]
        kept = min((self.archive[order] for order in orders), key=lambda records: records[0].score)
        return kept[int(len(kept) * self.random.random() ** 2)].graph

    def scores(self, graphs: np.ndarray) -> np.ndarray:
        """For connected graphs of one order, their scores and nudged scores. It raises `Found` at a counterexample."""
        if not len(graphs):
            return np.empty((2, 0))
        order = graphs.shape[1]
        self.spend(BATCH_COST + len(graphs) * self.goal.microseconds(order))
        both = self._in_chunks(graphs)
        scores = both[0]
        best = int(scores.argmin())
        if scores[best] < 0 and not self.goal.problem.sign and order in self.orders:
            if self.goal.is_refuted_by(Batch.of_adjacency(graphs[best : best + 1])):
                raise Found(Record.of(scores[best], graphs[best]))
            # Rounding has misled it, most likely about them all.
            self.spend(200 * self.goal.microseconds(order))
            both[:, scores < 0] = TIE
        if scores[best] < OUTSIDE and (order not in self.archive or self._has_room(order, scores[best])):
            self.archive.add(Record.of(scores[best], graphs[best]))
        return both

    def _has_room(self, order: int, score: float) -> bool:
        return len(self.archive[order]) < _KEPT or score <= self.archive[order][-1].score

    def _in_chunks(self, graphs: np.ndarray) -> np.ndarray:
        """So that the clock is read often. Their size moves last bits, so it follows the model while it can."""
        order, done, scores = graphs.shape[1], 0, []
        while done < len(graphs):
            self.spend(0)
            began = time.monotonic()
            chunk = graphs[done : done + self._chunks.get(order, 1 + int(_CHUNK / self.goal.microseconds(order)))]
            scores.append(self.goal.scores(chunk))
            done, self.tried = done + len(chunk), self.tried + len(chunk)
            if (seconds := time.monotonic() - began) > _TOO_LONG:
                self._chunks[order] = 1 + int(len(chunk) / seconds)
        return np.concatenate(scores, axis=1)

    def score_all(self, graphs: Iterable[np.ndarray]) -> None:
        """Connected graphs of any orders, the small ones first."""
        by_order: dict[int, dict[bytes, np.ndarray]] = {}
        for graph in graphs:
            by_order.setdefault(len(graph), {})[graph.tobytes()] = graph
        for order, same in sorted(by_order.items()):
            if order < self.orders.stop and (room := self.affordable(order, 10_000)):
                self.scores(np.array(list(same.values())[:room]))
