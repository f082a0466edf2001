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


def _geng_cpu_seconds(order: int, shard: str) -> float:
    """With a copy on every core, as in a survey. Cores that share hardware are slower when all are busy."""
    cores, geng = available_cores(), [nauty.program("geng"), "-cq", order, shard, os.devnull]
    return run(["sh", "-c", '"$@" & ' * cores + "wait", "sh", *geng]).cpu_seconds / cores


def main() -> None:
    """Survey order 10, and shards of orders 11 and 12."""
    with tempfile.TemporaryDirectory() as folder:

        def survey(order: int, shard: str) -> list[object]:
            checkpoint = Path(folder, f"{order}-{shard.partition('/')[0]}")
            return [*GRAPHDB, "survey", "-n", order, "--shard", shard, "--checkpoint", checkpoint, "-f", "json"]

        run(survey(5, "0/1"))  # compiles the kernel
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
