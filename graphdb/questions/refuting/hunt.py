"""A search as a series of short expeditions, here and in workers. Each starts from the best graphs of those before."""

from __future__ import annotations

import math
import random
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple

import numpy as np

from graphdb.errors import InputError
from graphdb.invariants import Batch
from graphdb.maths.graph import Graph
from graphdb.parallel import Workers, available_cores, local_workers
from graphdb.questions.passes import keep_freed_memory
from graphdb.questions.refuting import ways
from graphdb.questions.refuting.explorer import Archive, Explorer, Found, OutOfTime, Record
from graphdb.questions.refuting.goal import OUTSIDE, Problem, goals_of
from graphdb.questions.refuting.margins import TIE, is_graded
from graphdb.sources import cluster

# Short rounds come first, since most finds are easy. A long one now and then lets a walk go deep.
_SCALES = (0.3, 0.5, 1, 1, 1, 2)


class Findings(NamedTuple):
    goal: int
    tried: int
    records: list[Record]
    counterexample: Record | None


def expedition(problem: Problem, orders: range, archive: Archive, seed: int, number: int, seconds: float) -> Findings:
    """Its course depends on its arguments alone, unless the time runs out."""
    keep_freed_memory()
    goals, counterexample = goals_of(problem), None
    explorer = Explorer(goals[number % len(goals)], orders, archive, (seed, number), seconds)
    try:
        ways.take_turns(explorer, _SCALES[number // len(goals) % len(_SCALES)])
    except Found as found:
        [counterexample] = found.args
    except OutOfTime:
        pass
    news = [each for order, kept in explorer.archive.items() for each in kept if each not in archive.get(order, [])]
    return Findings(number % len(goals), explorer.tried, news, counterexample)


class Status(NamedTuple):
    """How a search is going. The closest graph's margin is an estimate, and negative once it is a counterexample."""

    stage: str
    seconds: float
    tried: int
    graph6: str | None = None
    vertices: int | None = None
    margin: float | None = None


# Called about once a second or more often. To cancel the search, raise an exception from it.
Watch = Callable[[Status], None]


class Hunt:
    """`orders` are those still worth searching, and may be narrowed as it goes."""

    def __init__(self, problem: Problem, seed: int | None, seconds: float, watch: Watch | None) -> None:
        if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not 0 < seconds < math.inf:
            raise InputError(f"the seconds must be a positive number, not {seconds!r}")
        if seed is not None and (not isinstance(seed, int) or seed < 0):
            raise InputError(f"a seed is a whole number from 0, not {seed!r}")
        self.problem, self.seconds, self.orders, self._watch = problem, seconds, problem.orders, watch
        self.seed = random.randrange(1_000_000) if seed is None else seed
        self.archives = [Archive() for _ in goals_of(problem)]
        self.tried = 0
        # With the number of the goal that it meets.
        self.counterexample: tuple[int, Record] | None = None
        self._began, self._numbers = time.monotonic(), count()
        self._workers: Workers | None = None
        self._under_way: list[Future[Findings]] = []

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def is_over(self) -> bool:
        return bool(self.counterexample) or not self.orders or self.elapsed >= self.seconds

    def run(self, expeditions: int | None = None) -> None:
        """Search in this process too, until it is over or for so many expeditions."""
        for _ in count() if expeditions is None else range(expeditions):
            self.report("Searching")
            if self.is_over:
                return
            self._take(expedition(*self._next()))

    def explorer(self, goal: int, seconds: float) -> Explorer:
        """One for work of the caller's own."""
        seed = (self.seed, goal, 0, 1)
        return Explorer(goals_of(self.problem)[goal], self.problem.orders, self.archives[goal], seed, seconds)

    def sow(self, graph6: Iterable[str]) -> None:
        """Let later expeditions start from these graphs."""
        for text in graph6:
            graph = np.array(Graph(text).adjacency, np.uint8)
            for goal, archive in zip(goals_of(self.problem), self.archives):
                if (score := goal.scores(graph[None])[0, 0]) < OUTSIDE:
                    archive.add(Record.of(score, graph))

    def closest(self) -> Record | None:
        """The graph with the least margin, if the claim has margins. Of equals, the least beyond what is exhausted."""
        graded = (archive for goal, archive in zip(goals_of(self.problem), self.archives) if is_graded(goal.objective))
        records = (record for archive in graded for record in archive.best(self.problem.orders))
        return min(
            records,
            key=lambda record: (round(record.score, 9), record.order not in self.orders, record.order),
            default=None,
        )

    def examine_closest(self) -> None:
        """It may fail by less than a double can show."""
        if not self.counterexample and (record := self.closest()) and record.score <= TIE:
            [goal, *_] = goals_of(self.problem)
            if record.order in self.orders and goal.is_refuted_by(Batch.of_graph6([record.graph6])):
                self.counterexample = 0, record

    def report(self, stage: str, record: Record | None = None) -> None:
        """Tend the workers, and tell how it is going."""
        self._tend_workers()
        if self._watch:
            record = record or (None if self.problem.sign else self.closest())
            closest = (record.graph6, record.order, round(math.sinh(record.score), 9) + 0.0) if record else ()
            self._watch(Status(stage, self.elapsed, self.tried, *closest))

    def _tend_workers(self) -> None:
        for task in [task for task in self._under_way if task.done()]:
            self._under_way.remove(task)
            self._take(task.result())
        # Several each, since this process looks only between its own expeditions.
        while self._workers and len(self._under_way) < 3 * self._workers.size and not self.is_over:
            self._under_way.append(self._workers.executor.submit(expedition, *self._next()))

    @contextmanager
    def helped(self, jobs: int | None, scheduler: str | None) -> Iterator[None]:
        """With workers on the other cores, or on a cluster."""
        others = (jobs or available_cores()) - 1
        if self.is_over or not (others or scheduler):
            yield
            return
        with cluster.workers(scheduler) if scheduler else local_workers(others) as self._workers:
            try:
                yield
            finally:
                self._workers, self._under_way = None, []

    def _next(self) -> tuple[Problem, range, Archive, int, int, float]:
        number = next(self._numbers)
        archive = Archive(self.archives[number % len(self.archives)])
        return self.problem, self.orders, archive, self.seed, number, self.seconds - self.elapsed

    def _take(self, findings: Findings) -> None:
        self.tried += findings.tried
        for record in findings.records:
            self.archives[findings.goal].add(record)
        if findings.counterexample and findings.counterexample.order in self.orders and not self.counterexample:
            self.counterexample = findings.goal, findings.counterexample
