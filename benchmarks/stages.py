"""One ingest, which prints the seconds of each stage as JSON. `building` runs it as a process."""

import json
import sys
import time
from collections import defaultdict
from pathlib import Path

from graphdb.parallel import Progress
from ingest import mckay


class Stopwatch(Progress):
    def __init__(self) -> None:
        self.seconds: dict[str, float] = defaultdict(float)
        self._stage, self._since = "Starting", time.perf_counter()

    def start(self, stage: str, total: int | None = None, done: int = 0, unit: str = "graphs") -> None:
        now = time.perf_counter()
        self.seconds[self._stage] += now - self._since
        self._stage, self._since = stage, now


if __name__ == "__main__":
    stopwatch = Stopwatch()
    mckay.build(Path(sys.argv[1]), int(sys.argv[2]), None, stopwatch)
    stopwatch.start("Done")
    print(json.dumps(stopwatch.seconds))
