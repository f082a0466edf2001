"""Running a job over nauty's graphs, a shard at a time: on all cores or a cluster, and resuming where it stopped."""

import hashlib
import json
import logging
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import starmap
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import graphdb
from graphdb.catalog import files
from graphdb.errors import GraphdbError
from graphdb.formulas import Formula
from graphdb.invariants import Batch
from graphdb.parallel import Progress, available_cores, local_workers
from graphdb.sources import cluster, nauty, planning
from graphdb.sources.checkpoint import Checkpoint, Shard, open_checkpoint
from graphdb.sources.generated import Family, Part
from graphdb.wording import counted

# The pace is measured over at least so many seconds and shards.
_SECONDS_MEASURED, _SHARDS_MEASURED = 3, 4
_SECONDS_WORTH_A_WORD = 30
# No generator is quicker.
_LEAST_SECONDS_A_GRAPH = 2e-7
_DURATIONS = (("year", 31_557_600), ("day", 86_400), ("hour", 3600), ("minute", 60), ("second", 1))


class Job(Protocol):
    """What to make of each shard. It is sent to the workers, so it holds only plain values."""

    @property
    def cost(self) -> float:
        """Roughly the microseconds that it takes for a graph on 10 vertices."""

    def of(self, order: int, batches: Iterable[Batch]) -> tuple[Any, bytes]:
        """A result that JSON can hold, and any bytes to keep with it."""


def cost_of(*formulas: Formula | None) -> float:
    return sum(formula.tree.cost for formula in formulas if formula) / 1000


class Where(NamedTuple):
    """Where the work runs, and where it is recorded: by default on every core, and in the data directory."""

    scheduler: str | None = None
    jobs: int | None = None
    checkpoint: Path | None = None


@contextmanager
def finished(
    job: Job, families: Sequence[Family], question: dict[str, Any], where: Where, progress: Progress
) -> Iterator[Checkpoint]:
    """The checkpoint, once it holds every shard. `question` tells this run from any other."""
    for family in families:
        family.parts()  # refuses an order that is too large, before any file is made
    path = where.checkpoint or _default_checkpoint(question)
    plan = {
        **question,
        "graphdb": graphdb.__version__,
        **{f"{family.generator} version": nauty.version(family.generator) for family in families},
    }
    with open_checkpoint(path, plan) as saved:
        if not where.scheduler:
            left = sum(family.least_total - saved.graphs(family.vertices) for family in families)
            _warn_if_vast(left, where.jobs or available_cores())
        if saved.shard_counts is None:
            progress.start("Timing nauty")
            saved.plan([planning.part_count(family, job.cost) for family in families])
        parts = {family.vertices: family.parts(count) for family, count in zip(families, saved.shard_counts or ())}
        _run(job, families, parts, saved, where, progress)
        for family in families:
            if family.known_total not in (None, found := saved.graphs(family.vertices)):
                raise GraphdbError(
                    f"{family.generator} gave {found:,} graphs, and there are {family.known_total:,} of order"
                    f" {family.vertices}; delete {path} and try a sound nauty"
                )
        yield saved
    if not where.checkpoint:
        path.unlink(missing_ok=True)


def _default_checkpoint(question: dict[str, Any]) -> Path:
    digest = hashlib.sha256(json.dumps(question).encode()).hexdigest()[:12]
    return files.data_directory() / "surveys" / f"vertices-{question['vertices']}-{digest}.sqlite"


def _run(
    job: Job,
    families: Sequence[Family],
    parts: dict[int, list[Part]],
    saved: Checkpoint,
    where: Where,
    progress: Progress,
) -> None:
    done = saved.finished()
    waiting = [(order, at) for order, some in parts.items() for at in range(len(some)) if (order, at) not in done]
    if not waiting:
        return
    # With the orders interleaved, the first shards are a fair sample of all, and the tiny orders come later.
    waiting.sort(key=lambda shard: (shard[1] + 0.5) / len(parts[shard[0]]))
    stage = f"Order {min(parts)}" if len(parts) == 1 else f"Orders {min(parts)} to {max(parts)}"
    stage += f", resumed after {counted(len(done), 'shard')}" * bool(done)
    in_graphs = all(family.known_total is not None for family in families)
    if in_graphs:
        total, before = sum(family.known_total or 0 for family in families), sum(map(saved.graphs, parts))
    else:
        total, before = len(done) + len(waiting), len(done)
    with ExitStack() as stack:
        each_result: Callable[..., Iterator[Any]] = starmap
        if where.scheduler:
            each_result = stack.enter_context(cluster.workers(where.scheduler)).map
        elif (cores := min(where.jobs or available_cores(), len(waiting))) > 1:
            each_result = stack.enter_context(local_workers(cores)).map
        progress.start(stage, total, before, "graphs" if in_graphs else "shards")
        forecast = _Forecast(total - before)
        tasks = ((job, parts[order][at]) for order, at in waiting)
        for (order, at), (shard, software) in zip(waiting, each_result(_work, tasks)):
            cluster.require_same(software, _software(parts[order][at]))
            saved.record(order, at, shard)
            progress.advance(amount := shard.graphs if in_graphs else 1)
            forecast.advance(amount)


def _software(part: Part) -> tuple[str, str]:
    return cluster.edition(), nauty.version(part.pipeline[0][0])


def _work(job: Job, part: Part) -> tuple[Shard, tuple[str, str]]:
    """Runs alike in a local worker and on a cluster."""
    graphs = 0

    def batches() -> Iterator[Batch]:
        nonlocal graphs
        for batch in part.batches():
            graphs += len(batch)
            yield batch

    result, kept = job.of(part.order, batches())
    return Shard(graphs, result, kept), _software(part)


def _warn_if_vast(graphs: float, cores: int) -> None:
    """A single shard of such a job may outlast the user's patience, so this cannot wait for one."""
    seconds = graphs * _LEAST_SECONDS_A_GRAPH / cores
    if seconds > 86_400:
        logging.getLogger("graphdb").warning(
            "generating these graphs alone takes more than %s on %s; choose fewer, or use --scheduler",
            _duration(seconds),
            counted(cores, "core"),
        )


class _Forecast:
    """Says once how long the rest will take. The clock starts with the first shard, which waits for the compiler."""

    def __init__(self, left: int) -> None:
        self._left, self._measured, self._shards = left, 0, 0
        self._began: float | None = None
        self._is_made = False

    def advance(self, amount: int) -> None:
        self._left -= amount
        if self._began is None:
            self._began = time.monotonic()
            return
        self._measured, self._shards = self._measured + amount, self._shards + 1
        elapsed = time.monotonic() - self._began
        if self._is_made or elapsed < _SECONDS_MEASURED or self._shards < _SHARDS_MEASURED or not self._measured:
            return
        self._is_made = True
        if (seconds := self._left * elapsed / self._measured) >= _SECONDS_WORTH_A_WORD:
            logging.getLogger("graphdb").warning(
                "at this pace the rest takes about %s; Ctrl-C stops it, and the same command resumes",
                _duration(seconds),
            )


def _duration(seconds: float) -> str:
    """
    >>> _duration(45), _duration(5400), _duration(1e6), _duration(1e30)
    ('45 seconds', '90 minutes', '12 days', 'a million years')
    """
    unit, length = next((each for each in _DURATIONS if seconds >= 2 * each[1]), _DURATIONS[-1])
    return "a million years" if seconds / length > 1e6 else counted(round(seconds / length), unit)
