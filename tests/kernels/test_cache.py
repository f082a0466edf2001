"""A cache that could not be written, or was damaged, costs a compilation and nothing else."""

import os
import subprocess
import sys

import pytest

from tests.helpers import ROOT

pytestmark = pytest.mark.slow
_KERNEL = "from graphdb.kernels.compiler import kernel\n@kernel\ndef plus(x):\n    return x + {}\n"


def answer(folder, largest_file=-1):
    """What the kernel makes of 1, and whether it came from the cache."""
    script = f"""import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({largest_file}, -1))
from numba.core import event
from mine import plus
with event.install_recorder("numba:compile") as compiled:
    print(plus(1), "compiled" if compiled.buffer else "cached")"""
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(folder / "cache")}
    done = subprocess.run([sys.executable, "-Bc", script], cwd=folder, env=environment, capture_output=True, text=True)
    return done.stdout.strip() + done.stderr


def test_a_changed_kernel_never_runs_its_old_code(tmp_path):
    (tmp_path / "mine.py").write_text(_KERNEL.format(1))
    assert answer(tmp_path) == "2 compiled"
    (tmp_path / "mine.py").write_text(_KERNEL.format(20))
    # There is room for an index, but not for code.
    assert [answer(tmp_path, 3000), answer(tmp_path)] == ["21 compiled"] * 2
    assert len(list(tmp_path.rglob("*.nbc"))) == 1


def test_damaged_files_are_made_again(tmp_path):
    (tmp_path / "mine.py").write_text(_KERNEL.format(1))
    answer(tmp_path)
    for share in (0, 0.5):
        for path in tmp_path.rglob("*.nb?"):
            os.truncate(path, int(share * path.stat().st_size))
        assert answer(tmp_path) == "2 compiled"
    assert answer(tmp_path) == "2 cached"
