"""One catalog, shared by threads."""

import subprocess
import sys

import pytest

from tests.helpers import ROOT, STARTER

# In a process of its own, since a deadlock would hold the interpreter.
_SCRIPT = """
import sys
from concurrent.futures import ThreadPoolExecutor
from graphdb import open_catalog

catalog = open_catalog(sys.argv[1])
questions = [
    lambda k: catalog.count(where=f"edges = {k + 5} AND id < 1000"),
    lambda k: catalog.count("trees", vertices=k + 1),
    lambda k: list(catalog.sql("SELECT id FROM graphs WHERE id < 600 AND edges = ?", [k + 5]).rows),
    lambda k: list(catalog.query(vertices=6, formula=f"m = {k + 5}", columns="id, energy")),
    lambda k: catalog.get(100 + k)["cospectral_id"],
]
tasks = [(question, k) for question in questions for k in range(8)]
right = [question(k) for question, k in tasks]
sys.setswitchinterval(1e-5)
with ThreadPoolExecutor(4) as threads:
    print(list(threads.map(lambda task: task[0](task[1]), tasks * 10)) == right * 10)
"""


@pytest.mark.slow
def test_threads_get_the_answers_that_one_would():
    done = subprocess.run([sys.executable, "-c", _SCRIPT, STARTER], capture_output=True, timeout=60, cwd=ROOT)
    assert done.stdout == b"True\n", done.stderr.decode()
