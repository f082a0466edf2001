"""Catalogs that the format-1 release wrote: read as they are, and upgraded."""

import os
import re
import shutil
import subprocess
import sys

import networkx as nx
import pytest

from graphdb.catalog import files
from graphdb.sources import nauty
from ingest import upgrade
from tests.helpers import ROOT, STARTER, differences, digest, geng, sql, start, to_graph6, wait_until

pytestmark = pytest.mark.slow

FORMAT_1 = "f02734537c5b9c1ba6e976ba2cf6c922ddbae18d"
MIXED = [
    *geng(5),
    *geng(12, program="gentreeg")[::40],
    *geng(6),
    *(to_graph6(nx.gnp_random_graph(n, 0.2, seed=n)) for n in (13, 17)),
    to_graph6(nx.complete_graph(25)),
]
USERS_OWN = [
    "CREATE TABLE notes AS SELECT 19 AS id, 'P5' AS note",
    "CREATE VIEW noted AS SELECT note, graph6 FROM notes JOIN graphs USING (id)",
    "CREATE INDEX mine ON graphs (energy)",
    "ALTER TABLE graphs ADD COLUMN is_nut DEFAULT 'mine'",
    "CREATE TRIGGER nut AFTER UPDATE ON graphs BEGIN DELETE FROM notes; END",
]
DEFINITIONS = "SELECT type, name, sql FROM sqlite_master WHERE name NOT LIKE 'sqlite%' ORDER BY name"


@pytest.fixture(scope="module")
def release(request):
    """A folder with the format-1 commit. It stays in pytest's cache, with the kernels that it has compiled."""
    folder = request.config.cache.mkdir(f"graphdb-{FORMAT_1[:7]}")
    if not (folder / "pyproject.toml").exists():
        archive = shutil.which("git") and subprocess.run(["git", "archive", FORMAT_1], cwd=ROOT, capture_output=True)
        if not archive or archive.returncode:
            pytest.skip("needs git and the project's history")
        subprocess.run(["tar", "-xC", folder], input=archive.stdout, check=True)
    return folder


def released(folder, *arguments, stdin=""):
    command = [sys.executable, "-m", "graphdb", *map(str, arguments)]
    places = {"PYTHONPATH": str(folder), nauty.ENVIRONMENT_VARIABLE: os.path.dirname(nauty.program("geng"))}
    options = {"cwd": folder, "env": {**os.environ, **places}, "input": stdin, "text": True}
    return subprocess.run(command, stdout=subprocess.PIPE, check=True, **options).stdout


@pytest.fixture
def old(release, tmp_path):
    return shutil.copy(release / "catalog.sqlite", tmp_path / "old.sqlite")


def test_format_1_answers_as_it_did(cli, release, old):
    before = digest(old)
    for command in (
        "census",
        "query trees unsignable --sort -energy --format csv",
        "query planar --where diameter>3 --count",
        "stats homo_lumo_gap chemical",
    ):
        assert cli(*command.split(), "--db", old).out == released(release, *command.split(), "--db", old)
    assert cli.json("info", "--db", old)["format_version"] == 1
    assert cli.json("lookup", "P5", "--db", old)["id"] == 19
    assert "FAIL" not in cli("verify", "--sample", 20, "-j", 1, "--db", old).out
    for command in (
        "query nut",
        "query nut --count",
        "query --where is_nut",
        "query --sort treewidth",
        "stats lambda_2",
    ):
        assert "graphdb upgrade" in cli.error(*command.split(), "--db", old)
    for statement in ("SELECT * FROM nut", "SELECT * FROM invariants", "SELECT treewidth FROM graphs"):
        assert "graphdb upgrade" in cli.error("sql", statement, "--db", old)
    assert digest(old) == before


def test_an_upgraded_catalog_equals_a_fresh_build_and_keeps_what_users_added(cli, old):
    for statement in USERS_OWN:
        sql(old, statement)
    before = sql(old, DEFINITIONS)
    assert "from format 1 to 2" in cli("upgrade", "--db", old).err
    assert differences(old, STARTER) == []
    assert set(sql(old, DEFINITIONS)) == {*before, *(row for row in sql(STARTER, DEFINITIONS) if row[1] != "graphs")}
    assert sql(old, "SELECT * FROM noted") == [("P5", "DQo")]
    assert sql(old, "SELECT is_nut, count(*) FROM nut") == [("mine", 16)]
    assert "FAIL" not in cli("verify", "--sample", 20, "-j", 1, "--db", old).out


def test_ingest_upgrades_a_collection_to_equal_a_fresh_one(cli, release, tmp_path):
    old, fresh, more = tmp_path / "old.sqlite", tmp_path / "fresh.sqlite", "\n".join(["P7", "C7", "P5"])
    released(release, "ingest", "-", "-j", 1, "--db", old, stdin="\n".join(MIXED))
    assert "from format 1 to 2" in cli("ingest", "-", "-j", 1, "--db", old, stdin=more).err
    cli("ingest", "-", "-j", 1, "--db", fresh, stdin="\n".join([*MIXED, more]))
    assert differences(old, fresh) == []


def test_a_killed_upgrade_resumes(cli, release, old, up_to_9):
    released(release, "ingest", "--max-vertices", 9, "-j", 1, "--db", old)
    before, size = digest(old), old.stat().st_size
    process, draft = start("upgrade", "-j", 1, "--db", old), files.work_directory(old) / "draft.sqlite"
    wait_until(lambda: draft.exists() and draft.stat().st_size > size + 20e6, process)
    process.kill()
    process.communicate()
    assert digest(old) == before
    reached = int(sql(draft, "SELECT value FROM catalog_info WHERE key = 'draft_upgraded_to'")[0][0])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("graphdb.cli.progress._SECONDS_A_LINE", 0)
        said = cli("ingest", "--max-vertices", 9, "--db", old).err
    assert int(re.search(r"upgrading: ([\d,]+)", said)[1].replace(",", "")) > reached - 12_113 > 0
    assert differences(old, up_to_9) == []
    assert sorted(sql(old, "SELECT * FROM catalog_info WHERE key <> 'graphdb_version'")) == sorted(
        sql(up_to_9, "SELECT * FROM catalog_info WHERE key <> 'graphdb_version'")
    )


@pytest.mark.parametrize(
    ("statement", "name"),
    [
        ("CREATE TABLE Invariants (id)", "table 'Invariants'"),
        ("CREATE VIEW perfect AS SELECT 1", "view 'perfect'"),
        ("CREATE INDEX edge_list ON graphs (edges)", "index 'edge_list'"),
    ],
)
def test_a_users_object_with_a_needed_name_stops_it(cli, old, statement, name):
    sql(old, statement)
    before = digest(old)
    for command in ("upgrade", "ingest"):
        assert name in cli.error(command, "--db", old)
    assert {path: digest(path) for path in old.parent.iterdir()} == {old: before}


def test_space_is_checked_before_anything_is_copied(cli, old, monkeypatch):
    monkeypatch.setattr(upgrade, "_BYTES_A_GRAPH", 10**12)
    assert "not enough free disk space" in cli.error("upgrade", "--db", old)
    assert list(old.parent.iterdir()) == [old]


def test_an_upgrade_that_failed_at_its_last_step_is_not_done_again(cli, old, monkeypatch):
    def fail(*_):
        raise OSError("no room")

    with monkeypatch.context() as patch:
        patch.setattr("ingest.replacing.replace", fail)
        assert "no room" in cli.attempt("upgrade", "-j", 1, "--db", old).err
    monkeypatch.setattr("ingest.mckay.complete", fail)
    cli("upgrade", "-j", 1, "--db", old)
    assert differences(old, STARTER) == []
