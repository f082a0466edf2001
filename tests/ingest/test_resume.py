"""A build that stops at any moment."""

import random
import shutil
import signal
import time

import pytest

from graphdb.catalog import files
from graphdb.parallel import Progress
from ingest import mckay
from tests.helpers import differences, start

pytestmark = pytest.mark.slow


class StopsIn(Progress):
    def __init__(self, stage):
        self._last, self._stage = stage, None

    def start(self, stage, *_, **__):
        self._stage = stage

    def advance(self, amount):
        if self._stage == self._last:
            raise KeyboardInterrupt


@pytest.mark.parametrize("order", [6, 7])
def test_a_build_that_stopped_among_the_families_resumes(tmp_path, up_to_6, order):
    """Some keys of that order are then written, and none of its rows."""
    path = tmp_path / "catalog.sqlite"
    with pytest.raises(KeyboardInterrupt):
        mckay.build(path, order, 1, StopsIn(f"Order {order}: finding cospectral families"))
    assert mckay.build(path, 6, 1, Progress()).resumed
    assert differences(path, up_to_6) == []


def test_a_build_that_is_killed_at_random_moments_resumes(cli, small, up_to_8):
    """Each kill comes soon after a scratch file of some kind is seen, and each run starts from what the last left."""
    chance, folder, left = random.Random(0), files.work_directory(small), []
    command = ["ingest", "--max-vertices", 8, "--jobs", 2, "--db", small]
    for awaited in ("draft.sqlite", "*.keys", "*.keys", "scratch-[0-9]*"):
        stale = _stamped(folder, awaited)
        with start(*command) as process:
            while process.poll() is None and not _stamped(folder, awaited) - stale:
                time.sleep(0.001)
            time.sleep(chance.uniform(0, 0.02))
            process.kill()
            assert process.wait() in (0, -signal.SIGKILL), process.stderr.read()
            process.communicate()  # the workers have then gone too
        left += folder.glob("scratch-*")
        if process.returncode == 0:
            break
    assert left
    cli(*command)
    assert differences(small, up_to_8) == []
    assert not folder.exists()


def _stamped(folder, pattern):
    try:
        return {(path, path.stat().st_mtime_ns) for path in folder.glob(pattern)}
    except FileNotFoundError:
        return set()


def test_scratch_files_of_a_killed_run_are_never_taken_for_new(cli, small, up_to_6):
    (folder := files.work_directory(small)).mkdir()
    shutil.copy(up_to_6, folder / "scratch-families-6.keys")
    cli("ingest", "--max-vertices", 7, "--jobs", 1, "--db", small)
    assert cli("query", "--count", "--db", small).out == "996\n"
