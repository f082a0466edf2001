"""Questions by formula on the full catalog, against the same questions in SQL and in nauty's pickg."""

import resource
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import typer

import graphdb
from benchmarks.measure import GRAPHDB, report, run, seconds, silently
from graphdb.sources import nauty

_REPEATS = 3
_WILF = "lambda_max <= n*(1 - 1/clique_number)"
_WILF_IN_SQL = """SELECT vertices, count(*), sum(excess > 1e-9), sum(abs(excess) <= 1e-9), max(excess)
  FROM (SELECT vertices, lambda_max - vertices*(1 - 1.0/clique_number) AS excess FROM graphs) GROUP BY vertices"""
_CSV_ROWS = 500_000


def _against_sql(catalog: graphdb.Catalog, what: str, question: Callable[[], object], statement: str) -> None:
    ours = seconds(question, repeats=_REPEATS)
    theirs = seconds(lambda: list(catalog.sql(statement).rows), repeats=_REPEATS)
    report(what, f"{ours:.2f} s, {theirs / ours:.0f}× SQL's {theirs:.1f} s")


def _stored(catalog: graphdb.Catalog) -> None:
    _against_sql(
        catalog,
        "count by two integer columns",
        lambda: catalog.count(formula="chromatic_number = 4 and diameter = 3"),
        "SELECT count(*) FROM graphs WHERE chromatic_number = 4 AND diameter = 3",
    )
    _against_sql(
        catalog,
        "count by an inequality in three columns",
        lambda: catalog.count(formula="energy > 2*(n - independence_number) + 3"),
        "SELECT count(*) FROM graphs WHERE energy > 2*(vertices - independence_number) + 3 + 1e-9",
    )
    _against_sql(catalog, "check Wilf's bound", lambda: catalog.check(_WILF), _WILF_IN_SQL)
    _against_sql(
        catalog,
        "the 100 largest energies",
        lambda: list(catalog.query(sort="-energy", limit=100)),
        "SELECT * FROM graphs ORDER BY energy DESC, id LIMIT 100",
    )
    _against_sql(
        catalog,
        "the hull of edges and lambda_max",
        lambda: catalog.hull("m", "lambda_max"),
        "SELECT edges, min(lambda_max), max(lambda_max) FROM graphs GROUP BY edges",
    )


def _computed(catalog: graphdb.Catalog) -> None:
    for formula in (
        "multiplicity(x^2 - 2) > 0",
        "has_eigenvalue(sqrt(2))",
        'not contains("C5")',
        'contains_induced("P5")',
        "complement(chromatic_number) = 3",
        "complement(energy) > 12",
    ):
        catalog.count(vertices=6, formula=formula)  # compiles the kernels
        first = seconds(lambda text: list(catalog.query(vertices=10, formula=text, limit=50)), formula)
        whole = seconds(lambda text: catalog.count(formula=text), formula, repeats=_REPEATS)
        report(formula, f"{whole:.1f} s; the first 50 on 10 vertices in {first:.2f} s")


def _commands(db: Path) -> None:
    whole = seconds(silently, [*GRAPHDB, "stats", "energy", "-n", 10, "--db", db], repeats=_REPEATS)
    report("stats energy --vertices 10, the whole process", f"{whole:.2f} s")
    listing = [*GRAPHDB, "query", "-n", 10, "--limit", _CSV_ROWS, "-f", "csv", "--db", db]
    report(
        "query --format csv, the whole process",
        f"{1e6 * seconds(silently, listing, repeats=_REPEATS) / _CSV_ROWS:.1f} µs a row",
    )
    with tempfile.TemporaryDirectory() as folder:
        silently([nauty.program("geng"), "-q", 10, graphs := Path(folder, "all.g6")])
        choice = ["query", "--if", "diameter = 3 and clique_number = 4", "--input"]
        silently([*GRAPHDB, *choice, "P5"])
        ours, theirs = run([*GRAPHDB, *choice, graphs]), run([nauty.program("pickg"), "-q", "-Z3", "-k4", graphs])
    if ours.output != theirs.output:
        sys.exit("graphdb and pickg choose different graphs")
    report(
        "--input, all graphs on 10 vertices",
        f"{ours.seconds:.1f} s, {theirs.seconds / ours.seconds:.1f}× pickg's {theirs.seconds:.0f} s",
    )
    report("  peak memory", f"{ours.megabytes:.0f} MB")


def main(db: Path, stored: bool = True, computed: bool = True, commands: bool = True) -> None:
    """DB is the full catalog. Times are without the start of Python, unless they say otherwise."""
    with graphdb.open_catalog(db) as catalog:
        if stored:
            _stored(catalog)
        if computed:
            _computed(catalog)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        report("peak memory so far", f"{peak:.0f} MB")
        columns = "n", "m", "energy", "lambda_max", "chromatic_number"
        report("arrays of five columns", f"{seconds(catalog.arrays, *columns, repeats=_REPEATS):.2f} s")
    if commands:
        _commands(db)


if __name__ == "__main__":
    typer.run(main)
