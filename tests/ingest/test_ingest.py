"""Building McKay's catalog, and every way of interrupting that, with real processes."""

import os
import re
import resource
import signal
import sqlite3
from contextlib import closing

import numpy as np
import psutil
import pytest

from graphdb import CatalogError, open_catalog
from graphdb.catalog.files import work_directory
from ingest import binding, collection_tasks, families, mckay
from ingest.draft import SHARD_SCHEMA
from tests.helpers import STARTER, connected_up_to, content, differences, digest, sql, start, wait_until, wrapped_geng

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def whole(up_to_8):
    return content(up_to_8)


@pytest.fixture
def half_way(tmp_path_factory):
    """Starts an ingest up to 8 vertices, whose geng waits at the last order until `open_gate`."""
    folder = tmp_path_factory.mktemp("nauty")
    reached, gate = folder / "reached", folder / "gate"

    def begin(path):
        script = (
            f'if [ "$2" = 8 ]; then touch {reached}; while [ ! -e {gate} ] && kill -0 $PPID; do sleep 0.05; done; fi'
        )
        process = start("ingest", "--max-vertices", 8, "--jobs", 1, "--db", path, env=wrapped_geng(folder, script))
        wait_until(reached.exists, process)
        process.open_gate = gate.touch
        return process

    yield begin
    gate.touch()


def workers_of(process):
    return [child for child in psutil.Process(process.pid).children() if "graphdb.worker" in " ".join(child.cmdline())]


def assert_resumes(cli, path, whole):
    assert "resuming after 853" in cli("ingest", "--max-vertices", 8, "--jobs", 1, "--db", path).err
    assert content(path) == whole
    assert [file.name for file in path.parent.iterdir() if file.name.startswith(path.name)] == [path.name]


def test_ids_follow_order_then_graph6(up_to_8):
    assert sql(up_to_8, "SELECT id, graph6 FROM graphs") == list(enumerate(sorted(connected_up_to(8)), 1))


def test_an_ingest_killed_within_an_order_resumes_with_other_jobs(cli, tmp_path, up_to_9):
    path = tmp_path / "new.sqlite"
    process, draft = (
        start("ingest", "--max-vertices", 9, "--jobs", 1, "--db", path),
        work_directory(path) / "draft.sqlite",
    )
    wait_until(lambda: draft.exists() and draft.stat().st_size > 50e6, process)
    process.kill()
    process.communicate()
    said = cli("ingest", "--max-vertices", 9, "--jobs", 3, "--db", path).err
    assert int(re.search(r"resuming after ([\d,]+)", said)[1].replace(",", "")) > 30_000
    assert differences(path, up_to_9) == []


def test_every_known_count_up_to_nine_vertices(cli, up_to_9):
    said = cli("verify", "--sample", 100, "--db", up_to_9).out
    assert "ok    9 counts (OEIS A001349): connected" in said
    assert "equals the rows in 9 of 9 runs" in said


def test_rows_bound_by_python_equal_those_bound_by_compiled_code(tmp_path, monkeypatch):
    assert binding.is_available() or not os.environ.get("CI")
    texts = sorted(connected_up_to(7))
    compiled, *_ = collection_tasks.write_shard(texts, 1, SHARD_SCHEMA, tmp_path / "compiled")
    monkeypatch.setattr(binding, "is_available", lambda: False)
    plain, *_ = collection_tasks.write_shard(texts, 1, SHARD_SCHEMA, tmp_path / "plain")
    assert content(compiled) == content(plain)


def test_families_do_not_rest_on_their_hash(monkeypatch):
    rows = np.array([[1, 2], [3, 4], [1, 2], [5, 6], [3, 4]])
    assert families.least_alike(rows).tolist() == [0, 1, 0, 3, 1]
    monkeypatch.setattr(families, "hashes", lambda rows: np.zeros(len(rows), np.uint64))
    assert families.least_alike(rows).tolist() == [0, 1, 0, 3, 1]


def test_a_finished_ingest_does_nothing(cli, small):
    before = digest(small), small.stat().st_mtime_ns
    for order in (6, 5):
        assert "Nothing to do" in cli("ingest", "--max-vertices", order, "--db", small).err
    assert (digest(small), small.stat().st_mtime_ns) == before


@pytest.mark.parametrize("journal", ["DELETE", "WAL"])
def test_extending_keeps_what_users_added(cli, small, up_to_8, journal):
    with closing(sqlite3.connect(small)) as connection:
        connection.executescript(
            f"""PRAGMA journal_mode = {journal}; CREATE TABLE notes AS SELECT 19 AS id, 'P5' AS note;
            CREATE VIEW noted AS SELECT note, graph6 FROM notes JOIN graphs USING (id);
            CREATE INDEX mine ON graphs (energy)"""
        )
    cli("ingest", "--max-vertices", 8, "--jobs", 1, "--db", small)
    assert sql(small, "SELECT * FROM noted") == [("P5", "DQo")]
    assert sql(small, "SELECT count(*) FROM graphs INDEXED BY mine WHERE energy >= 0") == [(12113,)]
    assert content(small) == content(up_to_8)


def test_a_table_added_during_an_ingest_is_kept(small, whole, half_way):
    process = half_way(small)
    sql(small, "CREATE TABLE late AS SELECT 1")
    process.open_gate()
    process.communicate()
    assert process.returncode == 0
    assert (sql(small, "SELECT * FROM late"), content(small)) == ([(1,)], whole)


def test_by_default_it_builds_in_the_data_directory(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    before = digest(STARTER)
    cli("ingest", "--max-vertices", 4)
    assert cli.json("info")["path"] == str(tmp_path / "graphdb" / "catalog.sqlite")
    assert digest(STARTER) == before


def test_other_files_are_never_overwritten(cli, tmp_path):
    (tmp_path / "thesis.tex").write_text("my thesis")
    sql("other.sqlite", "CREATE TABLE graphs (id)")
    for name in ("thesis.tex", "other.sqlite"):
        before = digest(name)
        assert "not a graphdb catalog" in cli.error("ingest", "--max-vertices", 3, "--db", name)
        assert digest(name) == before


@pytest.mark.parametrize("blow", ["ctrl-c", "kill -9", "dead worker"])
def test_an_interrupted_ingest_loses_nothing_and_resumes(cli, small, whole, half_way, blow):
    before, process = digest(small), half_way(small)
    [worker] = workers_of(process)
    if blow == "ctrl-c":
        os.killpg(process.pid, signal.SIGINT)
    else:
        (process if blow == "kill -9" else worker).kill()
    # The pipes close only when no worker is left behind.
    _, said = process.communicate(timeout=60)
    assert process.returncode != 0
    assert "Traceback" not in said
    assert {"ctrl-c": "interrupted", "kill -9": "", "dead worker": "a worker process died"}[blow] in said
    assert digest(small) == before
    assert_resumes(cli, small, whole)


def test_a_half_built_catalog_never_passes_for_whole(tmp_path, half_way):
    path = tmp_path / "new.sqlite"
    process = half_way(path)
    process.kill()
    process.communicate()
    for attempt in (path, work_directory(path) / "draft.sqlite"):
        with pytest.raises(CatalogError, match="unfinished"):
            open_catalog(attempt)


def test_a_second_ingest_is_refused_while_readers_go_on(cli, small, half_way):
    process = half_way(small)
    try:
        assert "another ingest is already running" in cli.error("ingest", "--max-vertices", 7, "--db", small)
        assert cli("query", "--count", "--db", small).out == "143\n"
    finally:
        process.open_gate()
    process.communicate()
    assert process.returncode == 0


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ('"$GENG" "$@" | head -100; echo broken >&2; exit 3', "failed with status 3: broken"),
        ('"$GENG" "$@" | head -100; exit 0', "geng gave 100 connected graphs on 8 vertices"),
        ('"$GENG" "$@" | head -c 100; exit 0', "in the middle of a line"),
        ('"$GENG" "$@" | sed \'1d;2p\'; exit 0', "twice"),
    ],
)
def test_a_failing_geng(cli, small, whole, tmp_path, fault, cause):
    before = digest(small)
    environment = wrapped_geng(tmp_path / "nauty", f'if [ "$2" = 8 ]; then {fault}; fi')
    process = start("ingest", "--max-vertices", 8, "--jobs", 1, "--db", small, env=environment)
    assert cause in process.communicate()[1]
    assert (process.returncode, digest(small)) == (1, before)
    assert_resumes(cli, small, whole)


def test_a_missing_geng_says_how_to_get_one(tmp_path):
    process = start("ingest", "--max-vertices", 3, "--db", tmp_path / "x", env={**os.environ, "GRAPHDB_NAUTY": "none"})
    assert "apt install nauty" in process.communicate()[1]


@pytest.mark.parametrize("room", [2_500_000, 6_500_000])
def test_a_disk_that_fills_up(cli, small, whole, room):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    before = digest(small)
    process = start("ingest", "--max-vertices", 8, "-j", 1, "--db", small, preexec_fn=limit_file_size)
    said = process.communicate()[1]
    assert "nothing is lost" in said
    assert "Traceback" not in said
    assert (process.returncode, digest(small)) == (1, before)
    assert_resumes(cli, small, whole)


def test_free_space_is_checked_first(cli, small, monkeypatch):
    monkeypatch.setattr(mckay, "_BYTES_A_GRAPH", 10**15)
    before = digest(small)
    assert "not enough free disk space" in cli.error("ingest", "--db", small)
    assert digest(small) == before


def test_progress_has_a_rate_and_the_time_left(cli, monkeypatch):
    monkeypatch.setattr("graphdb.cli.progress._SECONDS_A_LINE", 0)
    outcome = cli("ingest", "--max-vertices", 5, "--db", "new.sqlite")
    assert re.search(r"Order 5: storing: 21 of 21 graphs, [\d,.]+/s, 0:00:00 left", outcome.err)
    assert outcome.out == ""
