"""nauty's programs, run as subprocesses."""

import os
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import cache
from importlib import metadata
from pathlib import Path

import numpy as np

from graphdb.errors import GraphdbError

ENVIRONMENT_VARIABLE = "GRAPHDB_NAUTY"
BATCH = 8192

Command = Sequence[str]


@cache
def _bundled() -> list[str]:
    """passagemath-nauty's folder, if that is installed, and the one that hatch_build.py fills from it."""
    homes = {"passagemath-nauty": "sage_wheels/bin", "mckay-graphdb": "graphdb_nauty"}
    return [str(each.locate_file(home)) for name, home in homes.items() for each in metadata.distributions(name=name)]


def program(name: str) -> str:
    """From $GRAPHDB_NAUTY if that is set, else from the install, else from PATH."""
    chosen = os.environ.get(ENVIRONMENT_VARIABLE)
    for folder in [chosen] if chosen else [*_bundled(), None]:
        for candidate in (name, f"nauty-{name}"):
            if found := shutil.which(candidate, path=folder):
                return found
    raise GraphdbError(
        f"nauty's {name} was not found{f' in {chosen}' if chosen else ''}; get it with `pip install passagemath-nauty`,"
        f" `apt install nauty` or `brew install nauty`, or set ${ENVIRONMENT_VARIABLE} to its folder"
    )


def _failure(command: Command, status: int, stderr: bytes) -> GraphdbError:
    said = stderr.decode(errors="replace").strip().partition("\n")[0]
    how = f"was killed by signal {-status}" if status < 0 else f"failed with status {status}"
    return GraphdbError(f"`{shlex.join(command)}` {how}{f': {said}' if said else ''}")


def output(command: Command, data: bytes = b"") -> bytes:
    done = subprocess.run([program(command[0]), *command[1:]], input=data, capture_output=True)
    if done.returncode:
        raise _failure(command, done.returncode, done.stderr)
    return done.stdout


@cache
def version(name: str = "geng") -> str:
    try:
        return output([name, "--version"]).decode(errors="replace").strip().partition("\n")[0]
    except GraphdbError:
        # Older releases cannot say; the executable's size still tells them apart.
        return f"nauty of unknown version ({Path(program(name)).stat().st_size} bytes)"


def banner(command: Command) -> str:
    """The first line of standard error, in which geng repeats its parameters with their defaults."""
    with subprocess.Popen(
        [program(command[0]), *command[1:]], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as process:
        assert process.stderr
        line = process.stderr.readline()
        process.kill()
    if not line.startswith(b">A"):
        raise _failure(command, 1, line)
    return line.decode(errors="replace")


def graph6_width(order: int) -> int:
    return 1 + (order * (order - 1) // 2 + 5) // 6


def batches(pipeline: Sequence[Command], order: int, size: int = BATCH) -> Iterator[np.ndarray]:
    """The graph6 output of a pipeline, as arrays with a row of bytes for each graph."""
    line = graph6_width(order) + 1
    with ExitStack() as stack:
        stderr = stack.enter_context(tempfile.TemporaryFile())
        processes: list[subprocess.Popen[bytes]] = []
        for command in pipeline:
            source = processes[-1].stdout if processes else subprocess.DEVNULL
            arguments = [program(command[0]), *command[1:]]
            processes.append(
                stack.enter_context(subprocess.Popen(arguments, stdin=source, stdout=subprocess.PIPE, stderr=stderr))
            )
            stack.callback(processes[-1].kill)
        assert processes[-1].stdout
        while (data := processes[-1].stdout.read(line * size)) and len(data) % line == 0:
            lines = np.frombuffer(data, np.uint8).reshape(-1, line)
            # Copying each line as one item is several times quicker than copying its bytes.
            graphs = lines[:, :-1].view(f"V{line - 1}").copy().view(np.uint8)
            if (lines[:, -1] != 10).any() or (graphs[:, 0] != order + 63).any() or (graphs - 63).max() > 63:
                raise GraphdbError(f"`{shlex.join(pipeline[0])}` wrote something other than graph6 of order {order}")
            yield graphs
        for command, process in reversed(list(zip(pipeline, processes))):
            if status := process.wait():
                stderr.seek(0)
                raise _failure(command, status, stderr.read())
        if data:
            raise GraphdbError(f"`{shlex.join(pipeline[0])}` stopped in the middle of a line")
