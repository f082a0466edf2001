"""Worker processes for long jobs, and the progress that those jobs report."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple, TypeVar

from graphdb.errors import GraphdbError
from graphdb.worker import Worker, WorkerDied

T = TypeVar("T")


class Progress:
    """Receives the course of a long job. This one ignores it."""

    def start(self, stage: str, total: int | None = None, done: int = 0, unit: str = "graphs") -> None:
        pass

    def advance(self, amount: int) -> None:
        pass


class Workers(NamedTuple):
    executor: Executor
    size: int

    def map(self, function: Callable[..., T], tasks: Iterable[tuple[Any, ...]]) -> Iterator[T]:
        """Results in the order of the tasks. Few are under way at once, which keeps memory flat."""
        under_way: deque[Future[T]] = deque()
        for task in tasks:
            under_way.append(self.executor.submit(function, *task))
            if len(under_way) > 2 * self.size + 1:
                yield under_way.popleft().result()
        while under_way:
            yield under_way.popleft().result()


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Pool(ThreadPoolExecutor):
    """Each thread hands its tasks to a worker, which starts with the first of them."""

    def __init__(self, size: int) -> None:
        super().__init__(size, "graphdb-worker")
        self._workers = [Worker() for _ in range(size)]
        self._idle, self._lock, self._is_closed = list(self._workers), threading.Lock(), False

    def submit(self, function: Callable[..., T], /, *arguments: Any, **options: Any) -> Future[T]:
        return super().submit(self._perform, partial(function, *arguments, **options))

    def _perform(self, task: Callable[[], T]) -> T:
        worker = self._idle.pop()
        try:
            with self._lock:
                if self._is_closed:
                    raise WorkerDied("the workers were stopped")
                worker.start()
            return worker.call(task, ())
        finally:
            self._idle.append(worker)

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
        for worker in self._workers:
            worker.kill()
        self.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.close()


@contextmanager
def local_workers(jobs: int | None) -> Iterator[Workers]:
    """The end of the block kills them, and with them any task that is still under way."""
    pool = _Pool(size := jobs or available_cores())
    try:
        yield Workers(pool, size)
    except WorkerDied as error:
        raise GraphdbError(f"{error}; run the command again") from None
    finally:
        pool.close()
