"""A survey against geng writing the same graphs, and what a whole order would cost."""

import json
import os
import tempfile
from pathlib import Path

import typer

from benchmarks.measure import GRAPHDB, report, run
from graphdb.invariants.degrees import CONNECTED
from graphdb.parallel import available_cores
from graphdb.sources import nauty

# About twelve million graphs a shard.
_SHARDS = {10: ["0/1"], 11: ["0/80", "40/80"], 12: ["0/12000", "3000/12000", "6000/12000", "9000/12000"]}


def _geng_cpu_seconds(*arguments: object) -> float:
    """With a copy on every core, as in a survey. Cores that share hardware are slower when all are busy."""
    cores, geng = available_cores(), [nauty.program("geng"), "-cq", *arguments, os.devnull]
    return run(["sh", "-c", '"$@" & ' * cores + "wait", "sh", *geng]).cpu_seconds / cores


def _sparse(checkpoint: Path) -> None:
    formula = "bipartite and min_degree = 3 and max_degree = 3"
    survey = run([*GRAPHDB, "survey", "-n", 22, "--if", formula, "--checkpoint", checkpoint, "-f", "json"])
    geng = _geng_cpu_seconds("-b", "-d3", "-D3", 22)
    graphs = json.loads(survey.output)["connected"]
    report(f"order 22, {graphs:,} cubic bipartite graphs", f"{survey.cpu_seconds:.0f} s of CPU")
    report("  against geng", f"{survey.cpu_seconds / geng:.1f}× its {geng:.0f} s")


def main() -> None:
    """Survey a sparse family, order 10, and shards of orders 11 and 12."""
    with tempfile.TemporaryDirectory() as folder:

        def survey(order: int, shard: str) -> list[object]:
            checkpoint = Path(folder, f"{order}-{shard.partition('/')[0]}")
            return [*GRAPHDB, "survey", "-n", order, "--shard", shard, "--checkpoint", checkpoint, "-f", "json"]

        run(survey(5, "0/1"))  # compiles the kernel
        _sparse(Path(folder, "sparse"))
        for order, shards in _SHARDS.items():
            runs = [run(survey(order, shard)) for shard in shards]
            geng = sum(_geng_cpu_seconds(order, shard) for shard in shards)
            graphs = sum(json.loads(each.output)["connected"] for each in runs)
            cpu = sum(each.cpu_seconds for each in runs)
            report(f"order {order}, {graphs:,} graphs", f"{1e6 * cpu / graphs:.2f} µs of CPU a graph")
            report("  against geng", f"{cpu / geng:.1f}× its {1e6 * geng / graphs:.2f} µs")
            report("  peak memory, all processes", f"{max(each.megabytes for each in runs):.0f} MB")
            report(
                "  the whole order at this pace", f"{cpu / graphs * (CONNECTED.at(order) or 0) / 3600:.3g} CPU hours"
            )


if __name__ == "__main__":
    typer.run(main)
