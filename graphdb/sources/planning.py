"""How many parts to cut a family into, found by timing its generator.

Every part repeats the top of the generator's search, and that overhead grows with the number of parts. In a sparse
family it soon outweighs the part's own work, which no count of graphs foretells.
"""

import math
import subprocess
import threading
import time
from functools import partial
from typing import NamedTuple

from graphdb.sources import nauty
from graphdb.sources.generated import Family

_SECONDS_A_PART = 0.5
# A part takes at least so many times its overhead.
_LEAST_YIELD = 4
# A longer overhead is not waited for.
_LONGEST_OVERHEAD = 10
_GROWTH = 4


class _Trial(NamedTuple):
    seconds: float
    has_failed: bool


def part_count(family: Family, cost: float) -> int:
    """A graph on 10 vertices takes `cost` microseconds of work, once it is generated."""
    if family.is_impossible:
        return 0
    seconds_a_graph = 1e-6 * max(1, cost) * (family.vertices / 10) ** 4
    count = 1
    while count < family.most_parts:
        more = min(_GROWTH * count, family.most_parts)
        # The first part is apt to be larger than the others.
        generator, _quiet, *arguments = family.part(more // 2, more).pipeline[0]
        overhead = _timed([generator, *_without_graphs(generator, arguments)], 0, _LONGEST_OVERHEAD)
        if overhead.has_failed or overhead.seconds >= _LONGEST_OVERHEAD:
            break
        enough = max(_SECONDS_A_PART, _LEAST_YIELD * overhead.seconds)
        part = _timed([generator, *arguments], seconds_a_graph, enough)
        if part.has_failed:  # the run itself will say why
            break
        if part.seconds < enough:
            return max(count, math.floor(more * (part.seconds - overhead.seconds) / enough))
        count = more
    return count


def _without_graphs(generator: str, arguments: list[str]) -> list[str]:
    """The same search, but for a part that is empty: by geng's switch for that, or past gentreeg's last branch."""
    return ["-$", *arguments] if generator == "geng" else [*arguments[:-1], "1999999999/2000000000"]


def _timed(command: nauty.Command, seconds_a_graph: float, limit: float) -> _Trial:
    """The command's time with that of the work on its graphs. It is stopped when they reach the limit."""
    began, work = time.monotonic(), 0.0
    line = [nauty.program(command[0]), *command[1:]]
    with subprocess.Popen(line, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        (alarm := threading.Timer(limit, process.kill)).start()
        try:
            for data in iter(partial(process.stdout.read1, 1 << 16), b""):  # type: ignore[attr-defined]
                work += data.count(b"\n") * seconds_a_graph
                if time.monotonic() - began + work >= limit:
                    break
            else:
                process.wait()
        finally:
            alarm.cancel()
            process.kill()
    seconds = time.monotonic() - began + work
    return _Trial(seconds, seconds < limit and process.returncode != 0)
