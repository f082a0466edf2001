"""Running a job over nauty's graphs, a shard at a time: on all cores or a cluster, and resuming where it stopped."""

import hashlib
import json
import logging
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import starmap
from pathlib import Path
from typing import Any, Protocol

import graphdb
from graphdb.catalog import files
from graphdb.errors import GraphdbError
from graphdb.invariants import Batch
from graphdb.pace import Forecast, duration
from graphdb.parallel import Progress, available_cores, local_workers
from graphdb.sources import cluster, nauty, planning
from graphdb.sources.beyond import Where
from graphdb.sources.checkpoint import Checkpoint, Shard, open_checkpoint
from graphdb.sources.generated import Family, Part
from graphdb.wording import counted

# No generator is quicker.
_LEAST_SECONDS_A_GRAPH = 2e-7


class Job(Protocol):
    """What to make of each shard. It is sent to the workers."""

    description: dict[str, Any]

    @property
    def cost(self) -> float:
        """Roughly the microseconds that it takes for a graph on 10 vertices."""

    @property
    def is_exact(self) -> bool:
        """Whether a result that left ties unsettled is of no use."""

    def of_shard(self, batches: Iterable[Batch], shards: int) -> tuple[Any, bool]:
        """Its result for one of so many shards, and whether every tie was settled."""


def default_checkpoint(question: dict[str, Any]) -> Path:
    digest = hashlib.sha256(json.dumps([question, cluster.edition()]).encode()).hexdigest()[:12]
    return files.data_directory() / "surveys" / f"vertices-{question['vertices']}-{digest}.sqlite"


def results(
    job: Job, families: Sequence[Family], question: dict[str, Any], where: Where, progress: Progress
) -> Generator[Any, None, None]:
    """Of every shard: those that the checkpoint has, then the others. `question` tells this run from any other."""
    for family in families:
        family.parts()  # refuses an order that is too large, before any file is made
    plan = {
        **question,
        "graphdb": graphdb.__version__,
        **{f"{family.generator} version": nauty.version(family.generator) for family in families},
    }
    assert where.checkpoint
    with open_checkpoint(where.checkpoint, plan) as saved:
        if job.is_exact:
            saved.drop_unsettled()
        if not where.scheduler:
            left = sum(family.least_total - saved.graphs(family.vertices) for family in families)
            _warn_if_vast(left, where.jobs or available_cores())
        if saved.shard_counts is None:
            progress.start("Timing nauty")
            saved.plan([planning.part_count(family, job.cost) for family in families])
        parts = {family.vertices: family.parts(count) for family, count in zip(families, saved.shard_counts or ())}
        yield from saved.results()
        yield from _run(job, families, parts, saved, where, progress)
        for family in families:
            if family.known_total not in (None, found := saved.graphs(family.vertices)):
                raise GraphdbError(
                    f"{family.generator} gave {found:,} graphs, and there are {family.known_total:,} of order"
                    f" {family.vertices}; delete {where.checkpoint} and try a sound nauty"
                )


def _run(
    job: Job,
    families: Sequence[Family],
    parts: dict[int, list[Part]],
    saved: Checkpoint,
    where: Where,
    progress: Progress,
) -> Iterator[Any]:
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
        forecast = Forecast(total - before, "Ctrl-C stops it, and the same command resumes")
        tasks = ((job, parts[order][at], len(done) + len(waiting)) for order, at in waiting)
        for (order, at), (shard, software) in zip(waiting, each_result(_work, tasks)):
            cluster.require_same(software, _software(parts[order][at]))
            saved.record(order, at, shard)
            progress.advance(amount := shard.graphs if in_graphs else 1)
            forecast.advance(amount)
            yield shard.result


def _software(part: Part) -> tuple[str, str]:
    return cluster.edition(), nauty.version(part.pipeline[0][0])


def _work(job: Job, part: Part, shards: int) -> tuple[Shard, tuple[str, str]]:
    """Runs alike in a local worker and on a cluster."""
    graphs = 0

    def batches() -> Iterator[Batch]:
        nonlocal graphs
        for batch in part.batches():
            graphs += len(batch)
            yield batch

    result, is_settled = job.of_shard(batches(), shards)
    return Shard(graphs, result, is_settled), _software(part)


def _warn_if_vast(graphs: float, cores: int) -> None:
    """A single shard of such a job may outlast the user's patience, so this cannot wait for one."""
    seconds = graphs * _LEAST_SECONDS_A_GRAPH / cores
    if seconds > 86_400:
        logging.getLogger("graphdb").warning(
            "generating these graphs alone takes more than %s on %s; choose fewer, or use --scheduler",
            duration(seconds),
            counted(cores, "core"),
        )
