"""Ingest against the obvious script, by stage, and against the floor that geng and SQLite set."""

import json
import random
import sqlite3
import sys
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path

import typer

from benchmarks import obvious
from benchmarks.measure import report, run, seconds
from graphdb import open_catalog
from graphdb.parallel import available_cores
from ingest import nauty

_SAMPLE = 10_000


def _ingest(path: Path, order: int) -> tuple[float, Counter[str]]:
    """Returns the seconds a graph, and the seconds by stage."""
    done = run([sys.executable, "-m", "benchmarks.stages", path, order])
    with open_catalog(path) as catalog:
        graphs, largest = catalog.count(), catalog.count(vertices=order)
    timed: dict[str, float] = json.loads(done.output)
    own = sum(time for stage, time in timed.items() if stage.startswith(f"Order {order}:"))
    report(f"ingest up to {order} vertices", f"{done.seconds:.1f} s, {done.cpu_seconds:.0f} s of CPU")
    report(f"  a graph on {order} vertices", f"{1e6 * own / largest:.1f} µs")
    report("  peak memory, all processes", f"{done.megabytes:,.0f} MB")
    report("  on disk", f"{path.stat().st_size / 1e9:.2f} GB, {path.stat().st_size / graphs:.0f} bytes a graph")
    stages: Counter[str] = Counter()
    for stage, time in timed.items():
        stages.update({stage.rpartition(": ")[2].lower(): time})
    return done.seconds / graphs, stages


def _obvious_seconds(path: Path, scratch: Path) -> float:
    with open_catalog(path) as catalog:
        ids = random.Random(0).choices(range(1, catalog.count() + 1), k=_SAMPLE)
        lines = [next(catalog.sql("SELECT graph6 FROM graphs WHERE id = ?", [id]).rows)[0].encode() for id in ids]
    return seconds(obvious.store, lines, scratch / "obvious.sqlite") / _SAMPLE


def _copy_with_sqlite(path: Path, copy: Path) -> None:
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("VACUUM INTO ?", [str(copy)])


def main(db: Path, max_vertices: int = 10) -> None:
    """Build a new catalog at DB, and keep it for the other benchmarks."""
    if db.exists():
        raise typer.BadParameter(f"{db} exists, and the benchmark must start from nothing")
    with tempfile.TemporaryDirectory(dir=db.parent) as folder:
        scratch = Path(folder)
        run([sys.executable, "-m", "benchmarks.stages", scratch / "compiled.sqlite", 6])
        _ingest(scratch / "smaller.sqlite", max_vertices - 1)
        pace, stages = _ingest(db, max_vertices)
        for stage, time in stages.items():
            report(f"  {stage}", f"{time:.1f} s")
        yardstick = _obvious_seconds(db, scratch)
        report("the obvious script, on a random sample", f"{1e6 * yardstick:.0f} µs a graph")
        report("ingest", f"{1e6 * pace:.1f} µs a graph: {yardstick / pace:.1f}× as fast")
        geng = run([nauty.program("geng"), "-cq", max_vertices, scratch / "graphs.g6"]).seconds / available_cores()
        writes = seconds(_copy_with_sqlite, db, scratch / "copy.sqlite")
        report("floor: geng on all cores, then SQLite copying the rows", f"{geng:.1f} s + {writes:.1f} s")


if __name__ == "__main__":
    typer.run(main)
