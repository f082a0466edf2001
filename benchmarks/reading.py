"""Lookups against starting Python, and SQL against a scan of the whole table."""

import sys
from pathlib import Path

import networkx as nx
import typer

from benchmarks.measure import GRAPHDB, report, seconds, silently
from graphdb import open_catalog
from graphdb.catalog.canned import QUESTIONS
from graphdb.catalog.columns import GRAPHS
from graphdb.invariants.classes import CLASSES


def _lookups(db: Path) -> None:
    yardstick = seconds(silently, [sys.executable, "-c", "import numpy, networkx"], repeats=5)
    report("starting Python with NumPy and NetworkX", f"{yardstick:.2f} s")
    sparse, dense = nx.random_regular_graph(3, 200, seed=0), nx.gnp_random_graph(200, 0.5, seed=0)
    for what, graph in {
        "the fullerene C60": "fullerene",
        "a cubic graph on 200 vertices": nx.to_graph6_bytes(sparse).decode(),
        "a dense graph on 200 vertices": nx.to_graph6_bytes(dense).decode(),
    }.items():
        time = seconds(silently, [*GRAPHDB, "lookup", graph, "--db", db], repeats=3)
        report(f"lookup of {what}", f"{time:.2f} s, {time / yardstick:.1f}×")


def main(db: Path) -> None:
    """Time reading the catalog at DB."""
    _lookups(db)
    with open_catalog(db) as catalog:

        def timed(statement: str, repeats: int = 1) -> float:
            return seconds(lambda: list(catalog.sql(statement).rows), repeats=repeats)

        def slowest(what: str, times: dict[str, float]) -> None:
            name = max(times, key=times.__getitem__)
            report(what, f"{1000 * times[name]:,.1f} ms, {times[name] / scan:.2g}× a scan ({name})")

        scan = timed("SELECT sum(edges) FROM graphs", repeats=3)
        report("a scan of graphs", f"{1000 * scan:,.0f} ms")
        cells = {f"{c.name} at {n}": (c.name, n) for c in CLASSES for n in catalog.census()}
        slowest("census", {"class_counts": seconds(catalog.census)})
        for what, statement in {
            "count in class_counts": "SELECT sum(graphs) FROM class_counts WHERE class = '{}' AND vertices = {}",
            "count(*) on a class view": "SELECT count(*) FROM {} WHERE vertices = {}",
            "first page of a class view": "SELECT * FROM {} WHERE vertices = {} ORDER BY id LIMIT 100",
        }.items():
            slowest(f"slowest {what}", {name: timed(statement.format(*cell)) for name, cell in cells.items()})
        filters = {name: timed(f"SELECT count(*) FROM graphs WHERE {name} = 3") for name in GRAPHS.names}
        slowest("slowest filter on one column", filters)
        slowest("slowest research question", {question.name: timed(question.sql) for question in QUESTIONS})


if __name__ == "__main__":
    typer.run(main)
