import hashlib
import itertools
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
import sympy
from hypothesis import strategies as st

from graphdb.catalog import schema
from graphdb.sources import nauty

ROOT = Path(__file__).parent.parent
STARTER = ROOT / "catalog.sqlite"
GRAPHDB = [sys.executable, "-m", "graphdb"]


def needed(*names):
    """The first of these programs on PATH. Without any the test is skipped, except in CI."""
    found = next(filter(None, map(shutil.which, names)), None)
    return found or (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {names[0]} on PATH")


def geng(*arguments, program="geng"):
    return nauty.output([program, "-q", *map(str, arguments)]).decode().split()


def connected_up_to(order):
    return [text for n in range(1, order + 1) for text in geng("-c", n)]


def to_nx(graph6):
    return nx.from_graph6_bytes(graph6.encode())


def to_graph6(graph):
    return nx.to_graph6_bytes(graph, header=False).decode().strip()


def adjacency(graph):
    return nx.to_numpy_array(graph, dtype=int).tolist()


def relabelled(graph, order):
    """The same graph with its vertices in another order."""
    result = nx.empty_graph(order)
    result.add_edges_from(graph.edges)
    return result


@st.composite
def graphs(draw, least=1, most=9):
    graph = nx.empty_graph(draw(st.integers(least, most)))
    graph.add_edges_from(pair for pair in itertools.combinations(graph, 2) if draw(st.booleans()))
    return graph


def sympy_pinv(rows):
    pinv = sympy.Matrix(rows).pinv(method="RD")
    return [[Fraction(int(value.p), int(value.q)) for value in row] for row in pinv.tolist()]


def signs_to(matrix, signature, sign):
    return all(sign * d * e * x >= 0 for d, row in zip(signature, matrix) for e, x in zip(signature, row))


def signable_by_trying_all(matrix, sign):
    signs = [[(x > 0) - (x < 0) for x in row] for row in matrix]
    return any(signs_to(signs, (1, *rest), sign) for rest in itertools.product((1, -1), repeat=len(matrix) - 1))


def assert_proofs_hold(result):
    """Each sign has a true signature or a true obstruction."""
    pinv = result.pinv
    for sign, proof in ((1, result.positive), (-1, result.negative)):
        assert (proof.signature is None) != (proof.obstruction is None)
        if proof.signature:
            assert proof.signature[0] == 1
            assert signs_to(pinv, proof.signature, sign)
        else:
            cycle = proof.obstruction
            assert len(set(cycle)) == len(cycle)
            assert sympy.prod(sign * pinv[i][j] for i, j in zip(cycle, [*cycle[1:], cycle[0]])) < 0


def sql(path, statement, *parameters):
    """Bare sqlite3, with none of graphdb in between."""
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement, parameters).fetchall()


def digest(path):
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


# All but the facts on how the file was made.
_CONTENT = [table for table in schema.TABLES if table != "catalog_info"]


def content(path):
    """A digest of each table's rows."""
    with closing(sqlite3.connect(path)) as connection:
        statements = {
            t: f"SELECT * FROM {t} ORDER BY {'1, 2, 3' if t == 'column_blocks' else '1, 2'}" for t in _CONTENT
        }
        return {
            t: hashlib.sha256(repr(connection.execute(s).fetchall()).encode()).hexdigest()
            for t, s in statements.items()
        }


def differences(path, other):
    """The tables in which two catalogs differ, by the columns of the second. Quicker than `content` on large ones."""
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("ATTACH ? AS other", [str(other)])

        def differs(table):
            columns = connection.execute(f"PRAGMA other.table_info({table})").fetchall()
            same = " AND ".join(f"ours.{name} IS theirs.{name}" for _, name, *_ in columns)
            counts = [f"main.{table}", f"other.{table}", f"main.{table} AS ours JOIN other.{table} AS theirs ON {same}"]
            return len({connection.execute(f"SELECT count(*) FROM {rows}").fetchone() for rows in counts}) > 1

        return list(filter(differs, _CONTENT))


def start(*arguments, **options):
    """The real command, in a process group of its own as in a terminal."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
    return subprocess.Popen([*GRAPHDB, *map(str, arguments)], start_new_session=True, **options)


def wait_until(condition, process=None, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert process is None or process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.01)


def wrapped_geng(folder, script):
    """An environment in which a shell script stands in front of the real geng, which is $GENG."""
    folder.mkdir(exist_ok=True)
    (folder / "geng").write_text(f'#!/bin/sh\nGENG=\'{nauty.program("geng")}\'\n{script}\nexec "$GENG" "$@"\n')
    (folder / "geng").chmod(0o755)
    return {**os.environ, nauty.ENVIRONMENT_VARIABLE: str(folder)}


@contextmanager
def serving(command):
    """A real server on a free port. Yields its address."""
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as p:
        try:
            address = next(match[0] for line in p.stderr if (match := re.search(r"http://127\.0\.0\.1:\d+", line)))
            # A full pipe would stop the server, and one fault would look like many hangs.
            threading.Thread(target=sys.stderr.writelines, args=[p.stderr], daemon=True).start()
            yield address
        finally:
            p.kill()
