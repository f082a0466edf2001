"""Checks, folds and groups on the full catalog, against the last release and against plain scripts."""

import json
import math
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from itertools import combinations
from pathlib import Path
from typing import Annotated, Any

import networkx as nx
import numpy as np
import typer

import graphdb
from benchmarks.measure import GRAPHDB, report, run, seconds

_REPEATS = 3
_TURAN = "2*m*(1 - 1/clique_number)"
# Each with its condition. The first ten are the manual's.
_CHECKS = {
    "s_plus and s_minus": ("min(s_plus, s_minus) >= n - 1", None),
    "Brouwer": ("max(sum(laplacian_eigenvalue(i) for i in 1..k) - k*(k + 1)/2 for k in 1..n) <= m", None),
    "Bollobás and Nikiforov": (f"lambda_max^2 + lambda_2^2 <= {_TURAN}", "clique_number < n"),
    "Elphick, Linz and Wocjan": (f"sum(max(eigenvalue(k), 0)^2 for k in 1..clique_number) <= {_TURAN}", None),
    "Elphick and Wocjan": ("sqrt(s_plus) <= n*(1 - 1/clique_number)", None),
    "Akbari and Hosseinzadeh": ("energy >= max_degree + min_degree", "invertible"),
    "Fajtlowicz, on energy": ("energy/2 >= n - independence_number", None),
    "Fajtlowicz, on Randić": ("randic_index >= radius", "not (trees and max_degree <= 2 and n % 2 = 0)"),
    "Zagreb": ("zagreb_1/n <= zagreb_2/m", None),
    "Laplacian spread": ("algebraic_connectivity + complement(algebraic_connectivity) >= 1", None),
    "Wilf": ("lambda_max <= n*(1 - 1/clique_number)", None),
    "two integer columns": ("chromatic_number >= clique_number", None),
    "an identity": ("sum(eigenvalue(k)^2 for k in 1..n) = 2*m", None),
}
# Answers each line with the time of that check. It runs in either release.
_TIMER = """import graphdb, json, sys, time
catalog = graphdb.open_catalog(sys.argv[1])
for line in sys.stdin:
    claim, condition, vertices = json.loads(line)
    began = time.perf_counter()
    catalog.check(claim, formula=condition, vertices=vertices)
    print(time.perf_counter() - began, flush=True)"""


def _against(db: Path, release: Path) -> None:
    """The two take turns, so that a busy moment falls on both."""
    homes = Path(graphdb.__file__).parent.parent, release
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    timers = [subprocess.Popen([sys.executable, "-c", _TIMER, db], cwd=home, text=True, **pipes) for home in homes]

    def timed(timer: Any, *question: object) -> float:
        print(json.dumps(question), file=timer.stdin, flush=True)
        return float(timer.stdout.readline())

    for name, question in _CHECKS.items():
        for timer in timers:
            timed(timer, *question, "..9")  # compiles the kernels
        times = [[timed(timer, *question, None) for timer in timers] for _ in range(_REPEATS)]
        ours, theirs = map(statistics.median, zip(*times))
        report(name, f"{ours:.2f} s, {ours / theirs:.2f}× the release's {theirs:.2f} s")
    for timer in timers:
        timer.communicate()


def _command(db: Path, *arguments: object) -> tuple[float, float]:
    run([*GRAPHDB, *arguments, "-n", 9, "--db", db])  # compiles the kernels
    runs = [run([*GRAPHDB, *arguments, "--db", db]) for _ in range(_REPEATS)]
    return statistics.median(each.seconds for each in runs), max(each.megabytes for each in runs)


def _folds(catalog: graphdb.Catalog) -> None:
    sample = catalog.arrays("graph6", vertices=10, formula="id % 4000 = 0")["graph6"].tolist()

    def pinv_fold(graph: nx.Graph) -> float:
        entries = np.linalg.pinv(nx.to_numpy_array(graph), hermitian=True)
        return sum(abs(entries[pair]) for pair in combinations(graph, 2))

    scripts: dict[str, Callable[[nx.Graph], float]] = {
        "sum(sqrt(degree(u)^2 + degree(v)^2) for u, v in edges)": lambda graph: sum(
            math.hypot(graph.degree[u], graph.degree[v]) for u, v in graph.edges
        ),
        "eigenvalue(1, distance)": lambda graph: np.linalg.eigvalsh(nx.floyd_warshall_numpy(graph))[-1],
        "sum(abs(pinv(u, v)) for u, v in pairs)": pinv_fold,
    }
    for formula, script in scripts.items():
        began = time.perf_counter()
        for text in sample:
            script(nx.from_graph6_bytes(text.encode()))
        theirs = (time.perf_counter() - began) / len(sample) * catalog.count()
        ours, megabytes = _command(catalog.path, "query", "--count", "--if", f"{formula} > 20.5")
        report(formula, f"{ours:.1f} s and {megabytes:.0f} MB, {theirs / ours:.0f}× a script's {theirs:.0f} s")
    for name in ("chromatic_number", "lambda_max"):
        # On the complement, so that it is computed and not read.
        once, _ = _command(catalog.path, "query", "--count", "--if", f"complement({name}) > 3.1")
        each, megabytes = _command(
            catalog.path, "query", "--count", "--if", f"sum(deleted({name}, v) for v in vertices) > 31.1"
        )
        report(f"deleted({name}, v)", f"{each:.1f} s and {megabytes:.0f} MB, {each / once:.1f}× computing it once")


def _groups(catalog: graphdb.Catalog) -> None:
    count = seconds(lambda: catalog.count(formula="chromatic_number > 2 and diameter > 1"), repeats=3 * _REPEATS)
    ours = seconds(catalog.group, "chromatic_number, diameter", repeats=3 * _REPEATS)
    report("group by two stored columns", f"{ours:.2f} s, {ours / count:.1f}× a count by them")
    ours = seconds(lambda: catalog.group("n, m", greatest="energy"), repeats=_REPEATS)
    report("the greatest energy for each n and m", f"{ours:.2f} s")
    alone, _ = _command(catalog.path, "query", "--count", "--if", "spectrum(distance) = spectrum(distance)")
    ours, megabytes = _command(catalog.path, "group", "n", "--distinct", "spectrum(distance)")
    report("distinct distance spectra", f"{ours:.1f} s and {megabytes:.0f} MB, {ours / alone:.1f}× computing them")


def main(
    db: Path,
    against: Annotated[Path | None, typer.Option(help="A checkout of the last release.")] = None,
    folds: bool = True,
    groups: bool = True,
) -> None:
    """DB is the full catalog. Checks and stored groups are timed within Python, and the rest as whole commands."""
    if against:
        _against(db.resolve(), against)
    with graphdb.open_catalog(db) as catalog:
        if folds:
            _folds(catalog)
        if groups:
            _groups(catalog)


if __name__ == "__main__":
    typer.run(main)
