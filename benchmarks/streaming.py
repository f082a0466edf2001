"""`geng -c 8 | graphdb lookup - --format json`, against an older checkout and against one graph at a time."""

import json
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Annotated

import typer

import graphdb
from benchmarks.measure import GRAPHDB, Run, report, run
from graphdb.catalog.files import starter
from graphdb.sources import nauty


def _lookups(graphs: Path, checkout: Path | None) -> Run:
    """The whole process, on its own starter catalog. Its start counts."""
    lookup = [
        *GRAPHDB,
        "lookup",
        "-",
        "--format",
        "json",
        "--db",
        checkout / "catalog.sqlite" if checkout else starter(),
    ]
    # The shell gives the command its input, and makes it import the checkout.
    script = 'cd "$1" && exec <"$2" && shift 2 && PYTHONPATH="$PWD" exec "$@"'
    folder = checkout or Path(graphdb.__file__).parent.parent
    done = run(["sh", "-c", script, "sh", folder, graphs, *lookup])
    assert done.output.count("\n") == graphs.read_text().count("\n")
    return done


def main(
    against: Annotated[
        Path | None, typer.Option(help="A checkout of another version, such as the first release.")
    ] = None,
    repeats: int = 3,
) -> None:
    """Look up every connected graph on 8 vertices."""
    texts = subprocess.check_output([nauty.program("geng"), "-cq", "8"], text=True).split()
    checkouts = [None, against.resolve()] if against else [None]
    with tempfile.TemporaryDirectory() as folder:
        graphs = Path(folder, "graphs.g6")
        graphs.write_text("".join(text + "\n" for text in texts))
        rounds = [[_lookups(graphs, checkout) for checkout in checkouts] for _ in range(repeats)]
    ours, *theirs = (statistics.median(each.seconds for each in runs) / len(texts) for runs in zip(*rounds))
    cpu = statistics.median(runs[0].cpu_seconds for runs in rounds) / len(texts)
    report(f"a stream of {len(texts):,} lookups, as JSON", f"{1e6 * ours:.0f} µs a graph, {1e6 * cpu:.0f} µs of CPU")
    for other in theirs:
        report(f"  against {against}", f"{other / ours:.1f}× quicker than its {1e6 * other:.0f} µs")

    sample = texts[::20]
    with graphdb.open_catalog(starter()) as catalog:
        began = time.perf_counter()
        for text in sample:
            json.dumps(catalog.lookup(text).as_dict())
        alone = time.perf_counter() - began
    report("  against Catalog.lookup, one graph at a time", f"{alone / len(sample) / ours:.1f}× quicker")


if __name__ == "__main__":
    typer.run(main)
