"""A process that calls functions for the server, and that can be killed in the middle of one.

multiprocessing's pools cannot stop one task, and would import the main script of whoever embeds Datasette.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from typing import Any, TypeVar

from graphdb.errors import GraphdbError

T = TypeVar("T")

_MAIN = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import _main; _main()"


class Worker:
    def __init__(self) -> None:
        self._process: Any = None
        self._is_killed = False

    def start(self) -> Callable[[], None]:
        """Make sure that the process runs, and return what kills it."""
        if self._process and (self._is_killed or self._process.poll() is not None):
            with suppress(OSError), self._process:
                self._process = None
        if not self._process:
            command = [sys.executable, "-P", "-c", _MAIN, *sys.path]
            # Outside the terminal's process group, so that Ctrl-C reaches only the server.
            pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            self._process = subprocess.Popen(command, process_group=0 if os.name == "posix" else None, **pipes)
            self._is_killed = False
        return self._kill

    def _kill(self) -> None:
        self._is_killed = True
        self._process.kill()

    def call(self, function: Callable[..., T], arguments: tuple[Any, ...]) -> T:
        [result] = self.stream(_only, (function, *arguments))
        return result

    def stream(self, function: Callable[..., Iterator[T]], arguments: tuple[Any, ...]) -> Generator[T, None, None]:
        """What a generator yields. The process is killed unless all of it is taken."""
        try:
            pickle.dump((function, arguments), self._process.stdin)
            self._process.stdin.flush()
            while (reply := pickle.load(self._process.stdout))[0]:
                yield reply[1]
        except (OSError, EOFError, pickle.UnpicklingError):
            self._kill()
            raise RuntimeError("the process that computed this was stopped, perhaps for want of memory") from None
        except BaseException:
            self._kill()
            raise
        if reply[1]:
            raise reply[1]


def _only(function: Callable[..., T], *arguments: Any) -> Iterator[T]:
    yield function(*arguments)


def _main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows has no process groups
    if hasattr(os, "nice"):
        os.nice(3)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that a library's print cannot garble a reply
    calls: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)  # the server has gone, perhaps in the middle of a call

    def reply(has_more: bool, value: Any) -> None:
        replies.write(pickle.dumps((has_more, value)))
        replies.flush()

    threading.Thread(target=listen, daemon=True).start()
    while True:
        function, arguments = calls.get()
        try:
            for part in function(*arguments):
                reply(True, part)
            reply(False, None)
        except GraphdbError as error:
            reply(False, error)
        except Exception as error:
            traceback.print_exc()
            reply(False, RuntimeError(repr(error)))
