"""How often and how soon `graphdb refute` refutes a table of conjectures, and how many graphs it tries a second.

The table is tab-separated, with the columns name, status (false, true or open), order (of a known counterexample),
vertices, condition and formula. Without one, only the rate is measured.
"""

import argparse
import csv
import json
import os
import re
import statistics
import subprocess
import time
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import GRAPHDB, report

SMALL = 36
RATE_ORDER, RATE_SECONDS, NEIGHBOURS = 20, 10, 200
# Theorems, so that no search ends early, and the matrix that each is about.
THEOREMS = {
    "lambda_max >= 2*m/n": "adjacency",
    "laplacian_max <= max(degree(v) + neighbour_degree(v) for v in vertices)": "laplacian",
}


def refute(formula: str, *options: object) -> tuple[dict[str, Any], float]:
    """The answer, and the time of the whole command."""
    began = time.perf_counter()
    done = subprocess.run(
        [*GRAPHDB, "refute", formula, "-f", "json", *map(str, options)], capture_output=True, text=True
    )
    if done.returncode not in (0, 3):
        raise SystemExit(done.stderr)
    return json.loads(done.stdout), time.perf_counter() - began


def run_table(rows: list[dict[str, str]], seeds: list[int], options: list[object]) -> None:
    groups: dict[str, list[tuple[bool, float]]] = {}
    for row in rows:
        is_small = row["status"] == "false" and int(row["order"].lstrip("≤ ")) <= SMALL
        group = (
            f"false, known on {'at most' if is_small else 'over'} {SMALL}"
            if row["status"] == "false"
            else row["status"]
        )
        chosen = ["--vertices", row["vertices"], *(["--if", row["condition"]] if row["condition"] else [])]
        figures = []
        for seed in seeds:
            answer, seconds = refute(row["formula"], *chosen, "--seed", seed, *options)
            groups.setdefault(group, []).append((answer["refuted"], seconds))
            found = answer["counterexample"]
            outcome = f"on {found['vertices']}" if found else f"stands after {answer['tried']:,} graphs"
            figures.append(f"{seconds:.1f} s, {outcome}")
            if row["status"] != "false":
                figures.append(json.dumps(found or answer["closest"]))
        report(f"{row['name']} ({row['status']} {row['order']})", "; ".join(figures))
    for group, runs in groups.items():
        times = [seconds for _, seconds in runs]
        refuted = sum(is_refuted for is_refuted, _ in runs)
        report(
            group, f"{refuted} of {len(runs)} refuted; median {statistics.median(times):.1f} s, most {max(times):.1f} s"
        )


def margins(graphs: np.ndarray, matrix: str) -> np.ndarray:
    """One call of `eigvalsh` a batch. It is spared any test of connectedness that the spectrum does not give."""
    degrees = graphs.sum(axis=2)
    if matrix == "adjacency":
        return np.linalg.eigvalsh(graphs)[:, -1] - degrees.mean(axis=1)
    spectra = np.linalg.eigvalsh(degrees[:, :, None] * np.eye(RATE_ORDER) - graphs)
    bounds = (degrees + (graphs @ degrees[:, :, None])[:, :, 0] / degrees.clip(1)).max(axis=1)
    return np.where(spectra[:, 1] > 1e-9, bounds - spectra[:, -1], np.inf)


def tabu_rate(matrix: str) -> float:
    """Graphs a second, on one core, of a plain tabu search that flips one or two pairs."""
    random, each = np.random.default_rng(0), np.arange(NEIGHBOURS)
    upper = np.triu(random.random((RATE_ORDER, RATE_ORDER)) < 0.3, 1)
    graph, pairs = (upper | upper.T).astype(float), np.array(np.triu_indices(RATE_ORDER, 1))
    flipped_at, step, began = np.full(pairs.shape[1], -10), 0, time.perf_counter()
    while time.perf_counter() - began < RATE_SECONDS:
        flips = random.choice(np.flatnonzero(flipped_at <= step - 10), (2, NEIGHBOURS))
        graphs = graph[None].repeat(NEIGHBOURS, axis=0)
        for at, (u, v) in ((each, pairs[:, flips[0]]), (each[::2], pairs[:, flips[1, ::2]])):
            graphs[at, u, v] = graphs[at, v, u] = 1 - graphs[at, u, v]
        best = margins(graphs, matrix).argmin()
        graph, flipped_at[flips[:, best]], step = graphs[best], step, step + 1
    return step * NEIGHBOURS / (time.perf_counter() - began)


def run_rates() -> None:
    for formula, matrix in THEOREMS.items():
        report(formula[:56], f"tabu search with eigvalsh on one core: {(plain := tabu_rate(matrix)):,.0f} graphs/s")
        for jobs in sorted({1, os.cpu_count() or 1}):
            answer, _ = refute(
                formula, "--vertices", RATE_ORDER, "--seconds", 2 * RATE_SECONDS, "--jobs", jobs, "--seed", 1
            )
            rate = answer["tried"] / answer["seconds"]
            report(f"  refute --jobs {jobs}", f"{rate:,.0f} graphs/s, {rate / plain:.1f}×")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, nargs="?")
    parser.add_argument("--only", default="", help="A regular expression for the rows' 'name status'.")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--db", type=Path)
    parser.add_argument("--jobs", type=int)
    given = parser.parse_args()
    if not given.table:
        run_rates()
        return
    with given.table.open(encoding="utf-8", newline="") as lines:
        table = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
        rows = [row for row in table if re.search(given.only, f"{row['name']} {row['status']}")]
    options = [
        word for name in ("seconds", "db", "jobs") if (value := vars(given)[name]) for word in (f"--{name}", value)
    ]
    run_table(rows, given.seeds, options)


if __name__ == "__main__":
    main()
