"""Workers inside other people's programs."""

import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from graphdb.errors import GraphdbError
from graphdb.parallel import local_workers
from tests.helpers import ROOT, wait_until

pytestmark = pytest.mark.slow


def powers(_=None):
    with local_workers(2) as workers:
        return list(workers.map(pow, ((2, k) for k in range(8))))


def script(folder, text):
    (folder / "script.py").write_text(text)
    command, environment = [sys.executable, folder / "script.py"], {**os.environ, "PYTHONPATH": str(ROOT)}
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder, env=environment)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_other_threads_see_no_change_to_the_process():
    before = sys.modules["__main__"], dict(os.environ)
    with ThreadPoolExecutor(4) as threads:
        runs = [threads.submit(powers) for _ in range(4)]
        while not all(run.done() for run in runs):
            assert (sys.modules["__main__"], dict(os.environ)) == before
            time.sleep(0.0001)
    assert [run.result() for run in runs] == [[1, 2, 4, 8, 16, 32, 64, 128]] * 4


def test_an_error_stops_the_workers_and_spares_the_callers_children():
    child = multiprocessing.get_context("spawn").Process(target=time.sleep, args=(600,), daemon=True)
    with pytest.raises(ZeroDivisionError), local_workers(2) as workers:
        pid = workers.executor.submit(os.getpid).result()
        workers.executor.submit(time.sleep, 600)
        child.start()
        workers.executor.submit(divmod, 1, 0).result()
    child.join(0.2)
    assert (child.is_alive(), psutil.pid_exists(pid)) == (True, False)
    child.kill()


def test_workers_start_inside_a_pool():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(powers)[-1] == 128


def test_a_worker_that_dies_gets_one_line():
    with pytest.raises(GraphdbError, match="a worker process died"), local_workers(1) as workers:
        workers.executor.submit(os._exit, 1).result()


def test_a_task_that_prints_reads_or_cannot_answer_leaves_its_worker_sound():
    with local_workers(1) as workers:
        assert workers.executor.submit(os.write, 1, b"\n").result() == 1
        assert workers.executor.submit(os.read, 0, 1).result() == b""
        with pytest.raises(TypeError, match="pickle"):
            workers.executor.submit(memoryview, b"").result()
        assert workers.executor.submit(int, "11", base=2).result() == 3


def test_a_killed_program_leaves_neither_a_worker_nor_what_that_ran(tmp_path):
    text = """import subprocess, graphdb.parallel
with graphdb.parallel.local_workers(1) as workers:
    workers.executor.submit(subprocess.run, ["sleep", "60"]).result()"""
    with script(tmp_path, text) as program:
        descendants = psutil.Process(program.pid).children
        wait_until(lambda: "sleep" in [each.name() for each in descendants(recursive=True)], program)
        started = descendants(recursive=True)
        program.kill()
    wait_until(lambda: all(map(has_ended, started)), seconds=20)


def test_a_check_past_the_catalog_runs_neither_the_script_again_nor_a_users_ingest(tmp_path):
    (tmp_path / "ingest.py").write_text("open('ran', 'w')")
    text = """import graphdb
open("runs", "a").write("once")
print(graphdb.open_catalog().check("n > 1", "trees", vertices="9..10", jobs=2).checked)"""
    assert script(tmp_path, text).communicate()[0] == "153\n"
    assert ((tmp_path / "runs").read_text(), (tmp_path / "ran").exists()) == ("once", False)


def test_a_forecast_never_imports_numba_beside_a_thread_that_is_doing_so():
    """Two threads that enter Numba by different modules can leave its lock held for ever."""
    script = """import sys, types, graphdb.pace
sys.modules["graphdb.kernels.compiler"] = types.ModuleType("begun, and not finished")
forecast = graphdb.pace.Forecast(9)
forecast.advance(1), forecast.advance(1)
sys.exit("numba" in sys.modules)"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
