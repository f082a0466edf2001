import io
import json
import os
import shutil
from typing import NamedTuple

import pytest
from filelock import FileLock

from graphdb import open_catalog
from graphdb.cli.program import run
from graphdb.parallel import Progress
from ingest import mckay
from tests.helpers import GRAPHDB, STARTER, serving


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


class Cli:
    def __init__(self, capsys, monkeypatch):
        self._capsys, self._monkeypatch = capsys, monkeypatch

    def attempt(self, *arguments, stdin=""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        self._monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
        return Outcome(run(list(map(str, arguments))), *self._capsys.readouterr())

    def __call__(self, *arguments, **options):
        outcome = self.attempt(*arguments, **options)
        assert outcome.status == 0, outcome
        return outcome

    def json(self, *arguments, **options):
        return json.loads(self(*arguments, "--format", "json", **options).out)

    def error(self, *arguments, **options):
        """The one line that a mistake must get."""
        outcome = self.attempt(*arguments, **options)
        assert outcome.status != 0, outcome
        [line] = (line for line in outcome.err.splitlines() if not line.startswith("note: "))
        assert line.startswith("error: ")
        return line


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """The command line, run in this process from an empty folder."""
    monkeypatch.chdir(tmp_path)
    return Cli(capsys, monkeypatch)


def _built(factory, order):
    """Built once, however many processes run the tests."""
    base = factory.getbasetemp()
    path = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / f"up-to-{order}" / "catalog.sqlite"
    with FileLock(f"{path.parent}.lock"):
        mckay.build(path, order, 2 if order > 8 else 1, Progress())
    return path


@pytest.fixture(scope="session")
def up_to_6(tmp_path_factory):
    return _built(tmp_path_factory, 6)


@pytest.fixture(scope="session")
def up_to_8(tmp_path_factory):
    return _built(tmp_path_factory, 8)


@pytest.fixture(scope="session")
def up_to_9(tmp_path_factory):
    return _built(tmp_path_factory, 9)


@pytest.fixture
def small(up_to_6, tmp_path):
    """A catalog that the test may change."""
    return shutil.copy(up_to_6, tmp_path / "small.sqlite")


@pytest.fixture(scope="session")
def catalog():
    with open_catalog(STARTER) as opened:
        yield opened


@pytest.fixture(scope="session")
def site():
    with serving([*GRAPHDB, "serve", "--port", 0, "--time-limit", 2, "--db", STARTER]) as address:
        yield address
