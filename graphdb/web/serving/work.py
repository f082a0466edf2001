"""Bounded queues, so that nobody's slow request stalls anybody else.

Equal requests share one job, and a job stops when the last of its visitors has left.
"""

import asyncio
import threading
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from datasette.utils.asgi import Base400

from graphdb.worker import Worker

T = TypeVar("T")

SECONDS_A_JOB = 90
_departure: ContextVar["asyncio.Future[None] | None"] = ContextVar("departure", default=None)


class VisitorLeft(BaseException):
    """Nobody is left to answer. Not an Exception, which Datasette would make an error page of."""


class Unavailable(Base400):
    status = 503

    def __init__(self, title: str, message: str) -> None:
        super().__init__(message)
        self.title = title


async def while_visitor_stays(app: Any, scope: dict[str, Any], receive: Any, send: Any) -> None:
    """Run an ASGI app, and let the queues know if its connection closes."""
    messages: asyncio.Queue[dict[str, Any]] = asyncio.Queue(1)

    async def listen() -> None:
        while (message := await receive())["type"] != "http.disconnect":
            await messages.put(message)

    async def next_message() -> dict[str, Any]:
        return await _unless_visitor_leaves(asyncio.ensure_future(messages.get()))

    listener = asyncio.ensure_future(listen())
    token = _departure.set(listener)
    try:
        await app(scope, next_message, send)
    except VisitorLeft:
        pass
    finally:
        _departure.reset(token)
        listener.cancel()


def stop_if_visitor_left() -> None:
    if (departure := _departure.get()) and departure.done():
        raise VisitorLeft


async def _unless_visitor_leaves(answer: "asyncio.Future[T]", seconds: float | None = None) -> T:
    awaited: list[asyncio.Future[Any]] = [each for each in (answer, _departure.get()) if each]
    try:
        await asyncio.wait(awaited, timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
        if answer.done():
            return answer.result()
        stop_if_visitor_left()
        raise Unavailable(
            "That takes too long",
            f"The site stops any work after {seconds} seconds. Ask about fewer graphs, such as one class or"
            " fewer vertices, or use the graphdb command, which has no limit.",
        )
    finally:
        answer.cancel()


class Job:
    future: Future[Any]

    def __init__(self) -> None:
        self.visitors = 0
        self._lock = threading.Lock()
        self._is_stopped = False
        self._interrupt: Callable[[], object] | None = None

    @contextmanager
    def interrupted_by(self, interrupt: Callable[[], object]) -> Iterator[None]:
        with self._lock:
            if self._is_stopped:
                raise InterruptedError
            self._interrupt = interrupt
        try:
            yield
        finally:
            with self._lock:
                self._interrupt = None

    def stop(self) -> None:
        self.future.cancel()
        with self._lock:
            self._is_stopped = True
            if self._interrupt:
                self._interrupt()


class Queue:
    """`workers` jobs run at once, and `room` more may wait."""

    def __init__(self, name: str, workers: int, room: int) -> None:
        self.name, self.workers, self.room = name, workers, room
        self._threads = ThreadPoolExecutor(workers, name)
        self._jobs: dict[Hashable, Job] = {}

    async def run(self, work: Callable[[Job], T], key: Hashable = None) -> T:
        """The result of `work`, or of the job already queued under this key."""
        stop_if_visitor_left()
        key = object() if key is None else key
        if key not in self._jobs:
            if len(self._jobs) >= self.workers + self.room:
                raise Unavailable("The site is busy", f"The site is busy with other {self.name}. Try again shortly.")
            job = self._jobs[key] = Job()
            job.future = self._threads.submit(work, job)
        job = self._jobs[key]
        job.visitors += 1
        try:
            return await _unless_visitor_leaves(asyncio.shield(_quietly(job.future)), SECONDS_A_JOB)
        finally:
            job.visitors -= 1
            if not job.visitors:
                self._jobs.pop(key).stop()

    async def call(self, function: Callable[..., T], *arguments: Any, key: Hashable = None) -> T:
        """Calls are equal if their arguments are, unless a key stands for those."""
        return await self.run(lambda job: self.perform(job, function, arguments), (function, key or arguments))

    def perform(self, job: Job, function: Callable[..., T], arguments: tuple[Any, ...]) -> T:
        return function(*arguments)


def _quietly(future: Future[T]) -> "asyncio.Future[T]":
    """A stopped job ends in an error that nobody reads, which asyncio would log."""
    wrapped = asyncio.wrap_future(future)
    wrapped.add_done_callback(lambda done: done.cancelled() or done.exception())
    return wrapped


class ProcessQueue(Queue):
    """For work that would hold Python's lock, or that nothing short of killing stops."""

    def __init__(self, name: str, workers: int, room: int) -> None:
        super().__init__(name, workers, room)
        # The last one back is the first one out, so a quiet site keeps one process and not several.
        self._idle = [Worker(niceness=3) for _ in range(workers)]

    def perform(self, job: Job, function: Callable[..., T], arguments: tuple[Any, ...]) -> T:
        with self.worker(job) as worker:
            return worker.call(function, arguments)

    @contextmanager
    def worker(self, job: Job) -> Iterator[Worker]:
        worker = self._idle.pop()
        try:
            with job.interrupted_by(worker.start()):
                yield worker
        finally:
            self._idle.append(worker)


PAGES = Queue("pages", 2, 200)
THUMBNAILS = Queue("drawings", 1, 400)
SCANS = Queue("searches", 2, 40)
STATEMENTS = Queue("SQL queries", 3, 12)
DOWNLOADS = ProcessQueue("downloads", 1, 3)
COMPUTATIONS = ProcessQueue("slow searches", 2, 4)
LARGE_GRAPHS = ProcessQueue("large graphs", 1, 6)
FIGURES = ProcessQueue("large drawings", 1, 24)
REFUTATIONS = ProcessQueue("searches for counterexamples", 1, 3)
