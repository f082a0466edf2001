"""The command among a user's own files and settings."""

import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tests.helpers import sql, start

pytestmark = pytest.mark.slow


def test_data_formats_are_utf_8_whatever_the_locale():
    def written(*arguments):
        process = start(*arguments, env={**os.environ, "PYTHONIOENCODING": "cp1252"}, text=False)
        return process.communicate()[0]

    drawing = "".join(ElementTree.fromstring(written("draw", "Ján-b b-c c-d d-e", "--inverse")).itertext())
    assert "Ján" in drawing
    assert "−" in drawing
    assert written("sql", "SELECT 'λ Ján' AS x", "-f", "csv").decode() == "x\nλ Ján\n"
    assert json.loads(written("lookup", "Ján-λ λ-x", "-f", "json"))["vertex_names"] == ["Ján", "λ", "x"]


def test_a_users_own_modules_are_never_run(tmp_path):
    for name in ("ingest", "typer", "csv", "signal", "numpy"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the wrong file ran')")
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONSAFEPATH"}
    process = start("ingest", "--max-vertices", 3, "--jobs", 1, "--db", "new.sqlite", cwd=tmp_path, env=environment)
    assert "Stored 4 graphs" in process.communicate()[1]
    assert sql(tmp_path / "new.sqlite", "SELECT count(*) FROM graphs") == [(4,)]


@pytest.mark.parametrize(
    ("arguments", "spared"), [(["--help"], {"numpy", "flint"}), (["lookup", "P5"], {"graphdb.formulas", "numba"})]
)
def test_a_command_imports_only_what_it_needs(arguments, spared):
    program = f"import sys; from graphdb.cli.program import run; run({arguments}); print(*sys.modules)"
    loaded = set(subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout.split())
    assert "graphdb.cli.program" in loaded
    assert not spared & loaded
