"""How soon a command answers, against a Python that only imports NumPy and sqlite3."""

import statistics
import sys
from pathlib import Path

import typer

from benchmarks.measure import GRAPHDB, report, seconds, silently

_YARDSTICK = "Python with NumPy and sqlite3"


def main(db: Path, repeats: int = 21) -> None:
    """DB is the full catalog. The commands take turns, so that a busy moment falls on all."""
    commands = {
        _YARDSTICK: [sys.executable, "-c", "import numpy, sqlite3"],
        "--version": [*GRAPHDB, "--version"],
        "--help": [*GRAPHDB, "--help"],
        "query --help": [*GRAPHDB, "query", "--help"],
        "lookup of a graph on 10 vertices": [*GRAPHDB, "lookup", "IheA@GUAo", "--db", db],
        "the size of a class": [*GRAPHDB, "query", "trees", "--count", "--db", db],
    }
    rounds = [[seconds(silently, command) for command in commands.values()] for _ in range(repeats)]
    medians = dict(zip(commands, map(statistics.median, zip(*rounds))))
    for name, time in medians.items():
        report(name, f"{1000 * time:.0f} ms, {time / medians[_YARDSTICK]:.2f}×")


if __name__ == "__main__":
    typer.run(main)
