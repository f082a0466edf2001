"""Counting without storing: locally, after a kill, and on a real Dask cluster."""

import json
import os
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack

import pytest

import graphdb
from graphdb.catalog.census import ROWS
from ingest import survey
from tests.helpers import STARTER, geng, sql, start, wait_until, wrapped_geng

KEYS = [row.key for row in ROWS]


@pytest.fixture
def many_parts(monkeypatch):
    monkeypatch.setattr(survey, "_GRAPHS_A_PART", 1000)


def counts(result):
    return {key: result[key] for key in KEYS}


def logging_geng(folder):
    """A geng that lists its shards, and holds each back long enough for a test to strike."""
    environment = wrapped_geng(folder, f'case "$*" in -q*) echo "$*" >> "{folder}/log"; sleep 0.3;; esac')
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
def test_restrictions(cli, up_to_9, monkeypatch, options, condition):
    monkeypatch.setattr(survey, "_GRAPHS_A_PART", 10)
    result = cli.json("survey", "--vertices", 9, *options, "--jobs", 1)
    statement = "SELECT count(*), sum(signability = 'none'), sum(nullity = 0) FROM graphs WHERE vertices = 9"
    assert [(result["connected"], result["none"], result["invertible"])] == sql(up_to_9, f"{statement} AND {condition}")


@pytest.mark.parametrize("order", [19, 33])
def test_orders_that_need_the_wider_paths(cli, order):
    result = cli.json("survey", "--vertices", order, "--trees", "--max-degree", 2, "--jobs", 1)
    assert (result["connected"], result["bipartite_unsignable"], result["by_nullity"]) == (1, 1, {"1": 1})


def test_a_shard_is_gengs_own_res_mod(cli, many_parts, tmp_path):
    assert survey.Family(9, shard="1/3").parts > 1
    cli("survey", "--vertices", 9, "--shard", "1/3", "--class", "graphs", "-o", "kept.g6")
    assert sorted((tmp_path / "kept.g6").read_text().split()) == sorted(geng("-c", 9, "1/3"))


def test_shards_of_trees_add_up(cli, monkeypatch):
    monkeypatch.setattr(survey, "_GRAPHS_A_PART", 10_000)
    whole, *shards = (cli.json("survey", "-n", 15, "--trees", "--shard", shard) for shard in ("0/1", "0/2", "1/2"))
    assert sum((Counter(counts(shard)) for shard in shards), Counter()) == +Counter(counts(whole))
    assert whole["connected"] == 7741


@pytest.mark.parametrize("word", ["bipartite-unsignable", "self-inverse"])
def test_it_writes_the_graphs_of_a_class(cli, many_parts, tmp_path, word):
    cli("survey", "--vertices", 8, "--class", word, "-o", "kept.g6")
    right = sql(STARTER, f"SELECT graph6 FROM {word.replace('-', '_')} WHERE vertices = 8")
    assert sorted((tmp_path / "kept.g6").read_text().split()) == sorted(text for (text,) in right)


def test_a_checkpoint_from_another_survey_is_refused(cli, tmp_path, monkeypatch):
    command = ["survey", "--vertices", 5, "--jobs", 1, "--checkpoint", "saved"]
    assert cli.json(*command) == cli.json(*command)
    assert "bipartite = False, not True" in cli.error(*command, "--bipartite")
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
        (["--vertices", 8, "--shard", "4/4"], "0 ≤ I < N"),
        (["--vertices", 8, "--class", "trees"], "go together"),
        (["--vertices", 8, "--class", "cospectral", "-o", "x"], "one graph at a time"),
    ],
)
def test_mistakes(cli, arguments, cause):
    assert cause in cli.error("survey", *arguments)


@pytest.fixture(scope="module")
def long_survey():
    """A survey of many shards, with its result from an undisturbed local run."""
    command = ["survey", "--vertices", 13, "--bipartite", "--format", "json"]
    result = json.loads(start(*command).communicate()[0])
    assert result["connected"] == 2241730
    return command, result, survey.Family(13, bipartite=True).parts


def test_a_killed_survey_resumes_with_no_shard_lost_or_counted_twice(long_survey, tmp_path):
    command, right, parts = long_survey
    environment, started = logging_geng(tmp_path / "nauty")
    process = start(*command, "--jobs", 1, env=environment)
    wait_until(lambda: len(started()) > 5, process)
    assert "another survey is using it" in start(*command).communicate()[1]
    process.kill()
    process.communicate()
    before = len(started())
    assert json.loads(start(*command, env=environment).communicate()[0]) == right
    assert 0 < len(started()) - before <= parts - 4


def test_a_dask_cluster_that_loses_a_worker(long_survey, tmp_path):
    command, right, _ = long_survey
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
        (doomed_env, doomed_shards), (spared_env, spared_shards) = (logging_geng(tmp_path / name) for name in "ab")
        doomed, _ = (
            launch("dask_worker", "--no-nanny", "--nthreads", "1", env=env) for env in (doomed_env, spared_env)
        )
        process = start(*command, "--scheduler", json.loads(address_file.read_text())["address"])
        wait_until(lambda: len(doomed_shards()) > 1, process)
        doomed.kill()
        assert json.loads(process.communicate(timeout=300)[0]) == right
    assert doomed_shards()[-1] in spared_shards()
