"""A catalog that other programs hold open, write to, or were killed writing to."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from graphdb import CatalogError, open_catalog
from graphdb.catalog import files
from ingest import replacing
from tests.helpers import GRAPHDB, content, needed, sql

pytestmark = pytest.mark.slow

# More than SQLite's cache holds, so that pages reach the file before any commit.
SPILL = "PRAGMA cache_size = 1; BEGIN; UPDATE graphs SET edges = 0; CREATE TABLE big AS SELECT randomblob(500000);"
_WRITER = """import sqlite3, sys
connection = sqlite3.connect(sys.argv[1], timeout=0, isolation_level=None)
for line in sys.stdin:
    try:
        rows = [connection.execute(statement).fetchall() for statement in line.rstrip(";\\n").split(";")]
        print(rows[-1], flush=True)
    except sqlite3.Error as error:
        print(error, flush=True)
"""


@contextmanager
def other_program(path):
    """A process with the file open. It answers SQL with the last rows or an error, and ends by kill -9."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-S", "-c", _WRITER, path], **pipes) as process:

        def ask(statements):
            print(statements, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        try:
            yield ask
        finally:
            process.kill()


def kill_a_write(path):
    with other_program(path) as ask:
        assert ask(SPILL) == "[]"
    assert Path(f"{path}-journal").stat().st_size


def test_opening_a_catalog_keeps_the_callers_locks(small):
    with closing(sqlite3.connect(small, isolation_level=None)) as mine, other_program(small) as ask:
        mine.execute("BEGIN IMMEDIATE")
        mine.execute("CREATE TABLE mine (x)")
        open_catalog(small).close()
        assert ask("CREATE TABLE theirs (x)") == "database is locked"
        mine.execute("COMMIT")
        assert ask("PRAGMA integrity_check") == "[('ok',)]"


def test_a_reader_in_wal_mode_sees_every_later_write(small):
    sql(small, "PRAGMA journal_mode = WAL")
    sql(small, "CREATE TABLE notes AS SELECT 0 AS id")
    with open_catalog(small) as first, open_catalog(small):
        for rows in (144, 287):
            subprocess.run([needed("sqlite3"), small, "INSERT INTO notes SELECT id FROM graphs"], check=True)
            assert list(first.sql("SELECT count(*) FROM notes").rows) == [(rows,)]


def test_a_killed_write_is_undone(cli, small, up_to_6):
    kill_a_write(small)
    assert cli("query", "--where", "edges = 0", "--count", "--db", small).out == "1\n"
    with open_catalog(small) as catalog:
        for read, right in [
            (lambda: catalog.count(where="edges = 0"), 1),
            (lambda: next(catalog.sql("SELECT count(*) FROM graphs WHERE edges < 1").rows), (1,)),
            (lambda: catalog.lookup("P5")["edges"], 4),
        ]:
            kill_a_write(small)
            assert read() == right
    assert content(small) == content(up_to_6)


def test_a_killed_write_that_cannot_be_undone_is_explained(small):
    kill_a_write(small)
    small.chmod(0o444)
    # Root may write anything until it gives that right up.
    plain_user = [needed("setpriv"), "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    said = subprocess.run([*plain_user, *GRAPHDB, "census", "--db", small], capture_output=True, text=True).stderr
    assert "was interrupted" in said
    assert "do not delete small.sqlite-journal" in said


@pytest.mark.parametrize("script", [SPILL, f"PRAGMA journal_mode = WAL; {SPILL} COMMIT"], ids=["journal", "wal"])
def test_what_a_deleted_catalog_left_is_not_replayed_into_the_next(cli, small, script):
    with other_program(small) as ask:
        ask(script)
    small.unlink()
    assert any(companion.exists() for companion in files.companions(small))
    cli("ingest", "--max-vertices", 4, "--jobs", 1, "--db", small)
    assert sql(small, "PRAGMA integrity_check") == [("ok",)]
    assert sql(small, "SELECT count(*), sum(edges) FROM graphs") == [(10, 31)]


@pytest.mark.parametrize("mode", ["delete", "wal"])
def test_a_program_that_has_the_catalog_open_carries_on_after_an_ingest(cli, small, mode):
    with other_program(small) as ask:
        ask(f"PRAGMA journal_mode = {mode}; CREATE TABLE notes AS SELECT 'before'")
        cli("ingest", "--max-vertices", 7, "--jobs", 1, "--db", small)
        assert ask("INSERT INTO notes VALUES ('after'); SELECT count(*) FROM graphs") == "[(996,)]"
        assert ask("PRAGMA journal_mode") == f"[('{mode}',)]"
    assert sql(small, "SELECT * FROM notes") == [("before",), ("after",)]
    assert sql(small, "PRAGMA integrity_check") == [("ok",)]
    assert cli("query", "--count", "--db", small).out == "996\n"
    assert not files.work_directory(small).exists()


def test_a_catalog_keeps_its_file_so_that_a_reader_and_a_link_see_the_ingest(cli, small, tmp_path):
    """A file that is mounted by itself cannot be renamed over either."""
    os.link(small, link := tmp_path / "link.sqlite")
    with open_catalog(small) as catalog:
        assert catalog.count() == 143
        cli("ingest", "--max-vertices", 7, "--jobs", 1, "--db", small)
        assert (catalog.complete_up_to, catalog.count(vertices=7), catalog.lookup("K7").id) == (7, 853, 996)
    assert sql(link, "SELECT count(*) FROM graphs") == [(996,)]


@pytest.mark.parametrize("mode", ["delete", "wal"])
def test_a_write_just_before_the_copy_is_not_overwritten(small, tmp_path, monkeypatch, mode):
    draft = shutil.copy(small, tmp_path / "draft")
    with other_program(small) as ask:
        ask(f"PRAGMA journal_mode = {mode}; SELECT count(*) FROM graphs")
        base = replacing.settled_state(small)
        monkeypatch.setattr(replacing, "require_space", lambda *_: ask("CREATE TABLE late AS SELECT 1"))
        with pytest.raises(replacing.ChangedMeanwhile):
            replacing.replace(small, draft, base)
    assert sql(small, "SELECT * FROM late") == [(1,)]


def test_a_file_cut_inside_its_last_page_is_refused(small):
    os.truncate(small, small.stat().st_size - 100)
    with pytest.raises(CatalogError, match="truncated"):
        open_catalog(small)


def test_an_old_sqlite_is_refused_by_name(cli, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 22, 0))
    for command in (["census"], ["ingest", "--db", "new.sqlite"]):
        assert "needs SQLite 3.31 or later" in cli.error(*command)
