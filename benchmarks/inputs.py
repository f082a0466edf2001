"""Reading graph6 against splitting its lines, and how soon input beyond the limits is refused."""

import gzip
import io
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import report, run, seconds
from graphdb import read_graphs
from graphdb.formats.bulk import read_chunks
from graphdb.sources import nauty

_REFUSE = """
import pathlib, resource, sys, graphdb
try:
    list(graphdb.read_graphs(pathlib.Path(sys.argv[1])))
except graphdb.InputError:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)
"""


def _streams() -> None:
    data = nauty.output(["geng", "-q", "9"])
    lines = data.count(b"\n")
    yardstick = seconds(data.splitlines, repeats=5)
    report("splitting graph6 into lines", f"{1e6 * yardstick / lines:.2f} µs a line")
    for what, read in {"read_graphs": read_graphs, "in bulk": read_chunks}.items():
        taken = seconds(lambda read=read: sum(1 for _ in read(io.BytesIO(data))), repeats=3)
        report(f"  {what}", f"{1e6 * taken / lines:.2f} µs a line, {taken / yardstick:.1f} times that")


def _refusals() -> None:
    edges = [(at, at + 1) for at in range(200_000)]
    files = {
        f"100 million lines {line!r}, gzipped": gzip.compress(line.encode() * 10**6) * 100
        for line in ("0 1\n", "\n", "#\n", "[0,1],\n")
    }
    files["a path on 200,000 vertices, an edge a line"] = "".join(f"{a} {b}\n" for a, b in edges).encode()
    files["the same as a Python list"] = str(edges).encode()
    with tempfile.TemporaryDirectory() as folder:
        for what, data in files.items():
            (path := Path(folder, "input")).write_bytes(data)
            done = run([sys.executable, "-c", _REFUSE, path])
            report(f"refusing {what}", f"{done.cpu_seconds:.2f} s of CPU, at most {int(done.output)} MB")


if __name__ == "__main__":
    _streams()
    _refusals()
