"""Counting without storing: locally, after a kill, and on a real Dask cluster."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack
from functools import partial

import pytest

import graphdb
from graphdb import pace
from graphdb.catalog.census import ROWS
from graphdb.sources import planning
from graphdb.sources.generated import Family
from tests.helpers import ROOT, STARTER, geng, sql, start, wait_until, wrapped_geng

pytestmark = pytest.mark.slow

KEYS = [row.key for row in ROWS]


@pytest.fixture
def many_parts(monkeypatch):
    monkeypatch.setattr(planning, "part_count", lambda *_: 11)


def counts(result):
    return {key: result[key] for key in KEYS}


def logging_geng(folder, seems_slow=True):
    """A geng that lists its shards, and holds each back long enough for a test to strike.

    While it is timed, it stalls on a part of 4 or 16, and so gets 16 shards.
    """
    stall = "2/4|8/16" if seems_slow else "never"
    script = f"""case "$*" in -q*) echo "$*" >> "{folder}/log"; sleep 0.3;; '-$'*) ;;
                 *) for last; do :; done; case "$last" in {stall}) exec sleep 60;; esac;; esac"""
    environment = wrapped_geng(folder, script)
    (folder / "log").touch()
    return environment, lambda: (folder / "log").read_text().splitlines()


@pytest.mark.parametrize("order", [1, 2, 3, 6, 9])
def test_a_survey_equals_the_census(cli, up_to_9, order):
    result = cli.json("survey", "--vertices", order, "--jobs", 1)
    with graphdb.open_catalog(up_to_9) as catalog:
        assert counts(result) == catalog.census()[order]
    nullities = sql(up_to_9, "SELECT nullity || '', count(*) FROM graphs WHERE vertices = ? GROUP BY 1", order)
    assert result["by_nullity"] == dict(nullities)


@pytest.mark.parametrize(
    ("options", "condition"),
    [
        (["--bipartite"], "is_bipartite"),
        (["--trees"], "edges = 8"),
        (["--max-degree", 3], "max_degree <= 3"),
        (["--trees", "--max-degree", 3], "edges = 8 AND max_degree <= 3"),
        (["--bipartite", "--max-degree", 4], "is_bipartite AND max_degree <= 4"),
    ],
)
def test_restrictions(cli, up_to_9, many_parts, options, condition):
    result = cli.json("survey", "--vertices", 9, *options, "--jobs", 1)
    statement = "SELECT count(*), sum(signability = 'none'), sum(nullity = 0) FROM graphs WHERE vertices = 9"
    assert [(result["connected"], result["none"], result["invertible"])] == sql(up_to_9, f"{statement} AND {condition}")


@pytest.mark.parametrize("order", [19, 33, 51, 61])
def test_orders_that_need_the_wider_paths(cli, order):
    result = cli.json("survey", "--vertices", order, "--trees", "--max-degree", 2, "--jobs", 1)
    assert (result["connected"], result["bipartite_unsignable"], result["by_nullity"]) == (1, 1, {"1": 1})


def test_a_shard_is_gengs_own_res_mod(cli, many_parts, tmp_path):
    cli("survey", "--vertices", 9, "--shard", "1/3", "--class", "graphs", "-o", "kept.g6", "-j", 1)
    assert sorted((tmp_path / "kept.g6").read_text().split()) == sorted(geng("-c", 9, "1/3"))


def test_shards_of_trees_add_up(cli, many_parts):
    whole, *shards = (
        cli.json("survey", "-n", 15, "--trees", "--shard", shard, "-j", 1) for shard in ("0/1", "0/2", "1/2")
    )
    assert sum((Counter(counts(shard)) for shard in shards), Counter()) == +Counter(counts(whole))
    assert whole["connected"] == 7741


@pytest.mark.parametrize("word", ["bipartite-unsignable", "self-inverse"])
def test_it_writes_the_graphs_of_a_class(cli, many_parts, tmp_path, word):
    cli("survey", "--vertices", 8, "--class", word, "-o", "kept.g6", "-j", 1)
    right = sql(STARTER, f"SELECT graph6 FROM {word.replace('-', '_')} WHERE vertices = 8")
    assert sorted((tmp_path / "kept.g6").read_text().split()) == sorted(text for (text,) in right)


def test_it_counts_and_writes_the_graphs_of_a_formula(cli, many_parts, tmp_path):
    result = cli.json(
        "survey", "-n", 8, "--if", "min_degree >= 2 and m <= 14 and 1/nullity = 1", "-o", "kept.g6", "-j", 1
    )
    chosen = "FROM graphs WHERE vertices = 8 AND min_degree >= 2 AND edges <= 14 AND nullity ="
    right = dict(sql(STARTER, f"SELECT graph6, signability {chosen} 1"))
    with graphdb.open_catalog(STARTER) as catalog:
        # Other bounds make geng label the same graphs otherwise.
        kept = [catalog.lookup(text).catalog_graph6 for text in (tmp_path / "kept.g6").read_text().split()]
    assert sorted(kept) == sorted(right)
    assert (result["connected"], result["none"]) == (len(right), list(right.values()).count("none"))
    assert [(result["undefined"],)] == sql(STARTER, f"SELECT count(*) {chosen} 0")
    assert cli.json("survey", "-n", 8, "--if", "trees and m > 7")["connected"] == 0


def test_a_long_run_says_early_how_long(cli, many_parts, monkeypatch):
    for name in ("_SECONDS_MEASURED", "_SECONDS_WORTH_A_WORD"):
        monkeypatch.setattr(pace, name, 0)
    assert cli("survey", "-n", 9, "--bipartite", "--jobs", 1).err.count("note: at this pace the rest takes about") == 1
    with start("survey", "-n", 14, "--jobs", 1) as process:
        said = process.stderr.readline()
        os.killpg(process.pid, signal.SIGKILL)
    assert re.search(r"takes more than \d+ years on 1 core", said)


def test_a_checkpoint_from_another_survey_is_refused(cli, tmp_path, monkeypatch):
    command = ["survey", "--vertices", 5, "--jobs", 1, "--checkpoint", "saved"]
    assert cli.json(*command) == cli.json(*command)
    assert "bipartite = False, not True" in cli.error(*command, "--bipartite")
    assert "if = None, not m > 5" in cli.error(*command, "--if", "m > 5")
    other = wrapped_geng(tmp_path / "nauty", '[ "$1" = --version ] && echo "Nauty 1.0" && exit')
    assert "geng version = " in start(*command, env=other).communicate()[1]
    assert "cannot use the checkpoint" in cli.error(*command[:-1], tmp_path / "nauty" / "geng")


def test_a_wrong_total_is_an_error(tmp_path):
    lossy = wrapped_geng(tmp_path / "nauty", '[ "$1" = -q ] && "$GENG" "$@" | sed 1d && exit')
    process = start("survey", "--vertices", 6, "--checkpoint", tmp_path / "saved", env=lossy)
    assert "gave 111 graphs, and there are 112" in process.communicate()[1]
    assert process.returncode == 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--vertices", 40], "1 to 32 vertices"),
        (["--vertices", 63, "--trees"], "trees on up to 62"),
        (["--vertices", 8, "--max-degree", 1], "no connected graph"),
        (["--vertices", 8, "--if", "enrgy > 1"], "did you mean 'energy'"),
        (["--vertices", 8, "--if", "cospectral_mates > 1"], "only for a catalog's graphs"),
        (["--vertices", 8, "--if", "true", "-o", "x", "--checkpoint", "x"], "both the output and the checkpoint"),
        (["--vertices", 8, "--shard", "4/4"], "0 ≤ I < N"),
        (["--vertices", 8, "--class", "trees"], "go together"),
        (["--vertices", 8, "--class", "cospectral", "-o", "x"], "one graph at a time"),
    ],
)
def test_mistakes(cli, arguments, cause):
    assert cause in cli.error("survey", *arguments)


@pytest.fixture(scope="module")
def long_survey():
    """A survey that `logging_geng` makes one of many shards, with its result from an undisturbed local run."""
    command = ["survey", "--vertices", 12, "--bipartite", "--max-degree", 4, "--format", "json"]
    result = json.loads(start(*command).communicate()[0])
    assert result["connected"] == len(geng("-cb", "-D4", 12))
    return command, result


def test_a_killed_survey_resumes_with_no_shard_lost_or_counted_twice(long_survey, tmp_path):
    command, right = long_survey
    environment, started = logging_geng(tmp_path / "nauty")
    process = start(*command, "--jobs", 1, env=environment)
    wait_until(lambda: len(started()) > 5, process)
    assert "another survey is using it" in start(*command).communicate()[1]
    process.kill()
    process.communicate()
    before, parts = len(started()), int(started()[0].rpartition("/")[2])
    # This geng seems quick, and by itself would get one shard.
    environment, started = logging_geng(tmp_path / "other", seems_slow=False)
    assert json.loads(start(*command, env=environment).communicate()[0]) == right
    assert parts - before <= len(started()) <= parts - 4


def test_a_sparse_family_gets_no_more_shards_than_its_work_is_worth(tmp_path):
    """The 149 cubic bipartite graphs on 18 vertices take geng a fraction of a second."""
    path, formula = tmp_path / "saved", "bipartite and min_degree = 3 and max_degree = 3"
    process = start("survey", "-n", 18, "--if", formula, "--checkpoint", path, "-f", "json")
    assert json.loads(process.communicate()[0])["connected"] == 149
    assert sql(path, "SELECT count(*) < 16 FROM shards") == [(1,)]


def test_a_dense_family_gets_shards_for_many_cores():
    assert planning.part_count(Family(11), 1) >= 256


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler, its address, and a way to give it a worker."""
    address_file = tmp_path / "scheduler.json"
    with ExitStack() as stack:

        def launch(module, *arguments, env=os.environ):
            shared = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            line = [sys.executable, "-m", f"distributed.cli.{module}", *shared, "--scheduler-file", address_file]
            process = stack.enter_context(subprocess.Popen([*line, *arguments], env=env, cwd=tmp_path))
            stack.callback(process.kill)
            return process

        scheduler = launch("dask_scheduler", "--port", "0")
        wait_until(lambda: address_file.exists() and address_file.read_text().endswith("}"), scheduler)
        address = json.loads(address_file.read_text())["address"]
        yield scheduler, address, partial(launch, "dask_worker", "--no-nanny", "--nthreads", "1")


def test_a_dask_cluster_that_loses_a_worker(long_survey, cluster, tmp_path):
    (command, right), (_, address, add_worker) = long_survey, cluster
    (doomed_env, doomed_shards), (spared_env, spared_shards) = (logging_geng(tmp_path / name) for name in "ab")
    doomed, _ = (add_worker(env=env) for env in (doomed_env, spared_env))
    process = start(*command, "--scheduler", address, env=logging_geng(tmp_path / "here")[0])
    wait_until(lambda: len(doomed_shards()) > 1, process)
    doomed.kill()
    assert json.loads(process.communicate(timeout=300)[0]) == right
    assert doomed_shards()[-1] in spared_shards()


def test_a_group_with_a_users_function_loses_nothing_with_a_dask_worker(cli, cluster, up_to_9, tmp_path):
    """The worker that first meets the complete graph dies in the middle of its shard."""
    (tmp_path / "mine.py").write_text(
        f"""import os
def size(graph):
    if graph.size() == 36 and not os.path.exists({str(tmp_path / "died")!r}):
        open({str(tmp_path / "died")!r}, "w").close()
        os.kill(os.getpid(), 9)
    return graph.size()
"""
    )
    _, address, add_worker = cluster
    workers = [add_worker(), add_worker()]
    asked = "-n", 9, "--if", "max_degree - min_degree < 2", "--least", "energy", "--distinct", "spectrum(laplacian)"
    found = cli.json("group", "size", *asked, "--generate", "--python", "mine.py", "--scheduler", address)
    assert [worker.poll() for worker in workers].count(-signal.SIGKILL) == 1
    assert [list(row.values()) for row in found] == [
        list(row.values()) for row in cli.json("group", "m", *asked, "--db", up_to_9)
    ]


def test_a_scheduler_that_dies_gets_one_line(cluster, tmp_path):
    scheduler, address, add_worker = cluster
    environment, started = logging_geng(tmp_path / "nauty")
    add_worker(env=environment)
    process = start("survey", "-n", 10, "--scheduler", address, "--checkpoint", tmp_path / "saved")
    wait_until(started, process)
    scheduler.kill()
    said = [line for line in process.communicate(timeout=120)[1].splitlines() if not re.match("note|Order", line)]
    assert said == [f"error: lost the Dask scheduler at {address}; start it again, and the same command resumes"]


def test_a_worker_of_another_version_is_refused(cli, cluster, tmp_path):
    _, address, add_worker = cluster
    other = shutil.copytree(ROOT / "graphdb", tmp_path / "other" / "graphdb", symlinks=True)
    with (other / "__init__.py").open("a") as file:
        file.write("__version__ = '0.9'\n")
    add_worker(env={**os.environ, "PYTHONPATH": os.pathsep.join([str(other.parent), str(ROOT)])})
    # At first the worker has yet to join, and its answer gives it away; then it is asked beforehand.
    for cause in (
        "a worker has graphdb 0.9",
        f"a worker has graphdb 0.9, and this machine graphdb {graphdb.__version__};",
    ):
        assert cause in cli.error("survey", "-n", 1, "--if", "graph6 = 'none'", "--scheduler", address)
