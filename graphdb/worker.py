"""A process that calls functions for this one, and that can be killed in the middle of a call.

multiprocessing's pools cannot stop one task, cannot start inside each other, and run the user's script again in each
worker. This one is a fresh interpreter at the end of two pipes. It imports a function by its name, so a function must
belong to a module other than `__main__`.
"""

import gc
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from typing import IO, Any, TypeVar

T = TypeVar("T")

# It takes this very graphdb, wherever the path leads by now, and all else from the path.
_MAIN = f"""import sys
niceness, home, *path = sys.argv[1:]
sys.path.insert(0, home); import graphdb; del sys.path[0]
from {__name__} import _serve
sys.path[:] = path; _serve(int(niceness))"""
_HOME = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
_ENVIRONMENT = {
    # The processes are the parallelism; BLAS threads on top of them only fight for the cores.
    "OPENBLAS_NUM_THREADS": "1",
    # glibc would hand each batch's arrays back to the system, and fault their pages in again for the next.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(128 << 20),
}
_HAS_GROUPS = os.name == "posix"


class WorkerDied(RuntimeError):
    pass


class Worker:
    """One thread at a time uses it, and any other may kill it."""

    def __init__(self, niceness: int = 0) -> None:
        self._niceness = niceness
        self._process: Any = None
        self._is_killed = False

    def start(self) -> Callable[[], None]:
        """Make sure that the process runs, and return what kills it."""
        import subprocess

        if self._process and (self._is_killed or self._process.poll() is not None):
            self.close()
        if not self._process:
            path = (entry for entry in sys.path if isinstance(entry, str))
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _MAIN, str(self._niceness), _HOME, *path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={**_ENVIRONMENT, **os.environ},
                # Ctrl-C then reaches only this process, and a kill also reaches the programs that the worker runs.
                process_group=0 if _HAS_GROUPS else None,
            )
            self._is_killed = False
        return self.kill

    def kill(self) -> None:
        self._is_killed = True
        if (process := self._process) and process.poll() is None:
            with suppress(ProcessLookupError, PermissionError):  # it has just ended
                os.killpg(process.pid, signal.SIGKILL) if _HAS_GROUPS else process.kill()

    def close(self) -> None:
        self.kill()
        if self._process:
            with suppress(OSError), self._process:
                self._process = None

    def call(self, function: Callable[..., T], arguments: tuple[Any, ...]) -> T:
        [result] = self._replies(function, arguments, is_generator=False)
        return result

    def stream(self, function: Callable[..., Iterator[T]], arguments: tuple[Any, ...]) -> Generator[T, None, None]:
        """What a generator yields. The process is killed unless all of it is taken."""
        return self._replies(function, arguments, is_generator=True)

    def _replies(self, function: Any, arguments: tuple[Any, ...], is_generator: bool) -> Generator[Any, None, None]:
        request = pickle.dumps((function, arguments, is_generator), pickle.HIGHEST_PROTOCOL)
        try:
            _send(self._process.stdin, request)
            while (reply := pickle.loads(_receive(self._process.stdout)))[0]:
                yield reply[1]
        except (OSError, EOFError):
            self.kill()
            raise WorkerDied("a worker process died, perhaps for lack of memory") from None
        except BaseException:
            self.kill()
            raise
        if reply[1] is not None:
            raise reply[1]


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.writelines([len(message).to_bytes(8), message])
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    size = int.from_bytes(pipe.read(8))
    if not size or len(message := pipe.read(size)) < size:
        raise EOFError
    return message


def _serve(niceness: int) -> None:
    if not _HAS_GROUPS:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    if niceness and hasattr(os, "nice"):
        os.nice(niceness)
    # So that no task's input or print can garble a message.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                waiting.put(_receive(requests))
        finally:
            _leave()

    def reply(has_more: bool, value: Any) -> None:
        message = pickle.dumps((has_more, value), pickle.HIGHEST_PROTOCOL)
        try:
            _send(replies, message)
        except OSError:
            _leave()

    def answer(request: bytes) -> None:
        function, arguments, is_generator = pickle.loads(request)
        if not gc.isenabled():
            gc.freeze()
            gc.enable()
        for part in function(*arguments) if is_generator else [function(*arguments)]:
            reply(True, part)

    threading.Thread(target=listen, daemon=True).start()
    # The first request imports the modules, which hold no garbage.
    gc.disable()
    while True:
        try:
            answer(waiting.get())
            reply(False, None)
        except Exception as error:
            reply(False, _portable(error))


def _leave() -> None:
    """The parent has gone, perhaps in the middle of a call."""
    if _HAS_GROUPS:
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)


def _portable(error: Exception) -> Exception:
    """The error, or one that can be pickled in its place, with its traceback as a note."""
    import traceback

    note = "In a worker:\n" + "".join(traceback.format_exception(error))
    try:
        error = pickle.loads(pickle.dumps(error))
    except Exception:
        error = RuntimeError(repr(error))
    error.add_note(note)
    return error
