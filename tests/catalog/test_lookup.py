"""What `lookup` says beyond a graph's own algebra: mates, groups, streams and exports."""

import json
import select
import subprocess

import networkx as nx
import numpy as np
import pytest

import graphdb
from graphdb import summary
from graphdb.invariants import INVARIANTS
from tests.helpers import STARTER, adjacency, geng, start, to_graph6, to_nx
from tests.ingest.test_upgrade import old, release  # noqa: F401  (fixtures)


def components_of(mate):
    return [summary.component_name(component) for component in mate]


def test_the_star_and_the_square_find_each_other(cli, catalog):
    star, other = catalog.lookup("K1,4"), catalog.lookup(nx.disjoint_union(nx.cycle_graph(4), nx.empty_graph(1)))
    assert list(map(components_of, star.disconnected_mates)) == [["C4", "K1"]]
    assert (other.cospectral_mate_ids, other.disconnected_mates) == ((star.id,), ())
    assert star["is_determined_by_spectrum"] == other["is_determined_by_spectrum"] == 0
    assert "C4 (id 8) + K1 (id 1); there is no other" in cli("lookup", "K1,4").out
    assert "it is determined by its spectrum" in cli("lookup", "P5").out


def test_beyond_the_catalog_a_mate_settles_it_and_none_does_not(cli, catalog):
    star = catalog.lookup("K1,16")
    assert list(map(components_of, star.disconnected_mates)) == [["K4,4", *["K1"] * 9]]
    assert (star["is_determined_by_spectrum"], star.all_mates_known) == (0, False)  # it lacks K2,8 + 7 K1
    assert "cannot tell whether there are others" in cli("lookup", "K1,16").out
    petersen = catalog.lookup("petersen")
    assert (petersen["is_determined_by_spectrum"], petersen.laplacian_mate_ids) == (None, None)
    assert "cannot tell whether there is one" in cli("lookup", "petersen").out


def test_the_mates_of_a_large_union_are_cospectral_and_other_graphs(catalog):
    graph = nx.disjoint_union_all([nx.star_graph(4), nx.star_graph(4), nx.cycle_graph(6), nx.empty_graph(1)])
    mates = catalog.lookup(graph).disconnected_mates
    assert len(set(mates)) == len(mates) > 4
    for mate in mates:
        union = nx.disjoint_union_all(to_nx(component.graph6) for component in mate)
        assert np.linalg.eigvalsh(adjacency(union)) == pytest.approx(np.linalg.eigvalsh(adjacency(graph)), abs=1e-9)
        assert not nx.is_isomorphic(union, graph)


def test_format_1_gives_all_but_the_laplacian_mates(cli, old):  # noqa: F811
    texts = "\n".join(geng(6))
    answers = (cli("lookup", "-", "-f", "json", "--db", db, stdin=texts).out.splitlines() for db in (old, STARTER))
    unknown = dict.fromkeys(
        f"{matrix}_{key}" for matrix in ("laplacian", "signless") for key in ("mate_ids", "cospectral_id")
    )
    for before, after in zip(*answers, strict=True):
        assert json.loads(before) == json.loads(after) | unknown
    assert "not known until `graphdb upgrade`" in cli("lookup", "P5", "--db", old).out


def test_a_component_is_named_as_lookup_would_take_it(catalog):
    for row in catalog.query(vertices="..5"):
        assert catalog.lookup(summary.component_name(summary.Component(row["id"], row["graph6"]))).id == row["id"]


def test_the_huckel_gap_is_shown_only_where_it_differs(cli):
    square = cli("lookup", "C4").out
    assert "HOMO-LUMO     gap 4," in square
    assert "Hückel        gap 0," in square
    assert "Hückel" not in cli("lookup", "benzene").out


def test_the_report_shows_every_invariant_or_says_that_it_is_left_out(cli):
    shown = {entry.name for entries in summary.groups(graphdb.analyse("K1")).values() for entry in entries}
    in_words = {"graph6", "vertices", "edges", "signability", "is_self_inverse"}
    assert shown | in_words == {
        name for name, each in INVARIANTS.items() if not each.needs_catalog and not each.on_request
    }
    text = cli("lookup", "fullerene").out
    for part in (
        "degree list   3 (60 times)",
        "chromatic_index=3",
        "left out      treewidth",
        "Q = D + A     spectrum 6,",
    ):
        assert part in text
    assert "treewidth=" not in text


@pytest.mark.slow
def test_a_long_stream_outside_the_catalog_gets_the_same_answers_from_the_kernels(cli, monkeypatch):
    texts = [to_graph6(nx.gnp_random_graph(9, 0.1 + seed / 50, seed=seed)) for seed in range(40)]
    alone = [cli("lookup", text, "-f", "json").out for text in texts]
    monkeypatch.setattr("graphdb.catalog.lookup._GRAPHS_BEFORE_KERNELS", 0)
    assert cli("lookup", "-", "-f", "json", stdin="\n".join(texts)).out.splitlines(keepends=True) == alone


@pytest.mark.slow
@pytest.mark.parametrize("format", ["json", "text"])
def test_workers_print_what_one_process_does(cli, monkeypatch, format):
    given = "\n".join([*geng(6), to_graph6(nx.path_graph(9)), "E"])
    monkeypatch.setattr("graphdb.cli.answers._CHARACTERS_A_PART", 80)
    monkeypatch.setattr("graphdb.cli.answers._LEAST_SHARED", 1)
    alone = cli.attempt("lookup", "-", "-f", format, "-j", 1, stdin=given)
    monkeypatch.setattr("graphdb.catalog.lookup.Lookups.of", None)  # only workers can answer now
    assert cli.attempt("lookup", "-", "-f", format, "-j", 2, stdin=given) == alone
    assert (alone.status, "line 158" in alone.err, "HhCGGC@" in alone.out) == (1, True, True)


def test_graphs_before_a_fault_are_answered(cli):
    texts = geng("-c", 5)
    outcome = cli.attempt("lookup", "-", "-f", "json", stdin="\n".join([*texts, "D", *texts]))
    assert [json.loads(line)["graph6"] for line in outcome.out.splitlines()] == texts
    assert (outcome.status, "line 22" in outcome.err) == (1, True)


@pytest.mark.slow
def test_a_slow_writer_gets_each_answer_before_it_goes_on():
    texts = geng("-c", 5)
    with start("lookup", "-", "-f", "json", "--db", STARTER, stdin=subprocess.PIPE, text=False, bufsize=0) as process:
        try:
            # The reader needs a few lines to tell the format.
            for sent in (texts[:10], *zip(texts[10:13])):
                process.stdin.write("".join(text + "\n" for text in sent).encode())
                for text in sent:
                    assert select.select([process.stdout], [], [], 60)[0]
                    assert json.loads(process.stdout.readline())["graph6"] == text
        finally:
            process.kill()


@pytest.mark.parametrize("arguments", [["lookup", "b-a b-c c-d"], ["matrix", "[1/2 1; 1 -3]"]], ids=lambda a: a[0])
def test_the_numpy_export_runs_and_is_right(cli, arguments):
    exec(cli(*arguments, "-f", "numpy").out, made := {})
    assert made["A"][0].tolist() == ([0, 1, 1, 0] if arguments[0] == "lookup" else [0.5, 1])
    assert made["A_pinv"] == pytest.approx(np.linalg.pinv(made["A"]))
    assert made["p"] == pytest.approx(np.poly(made["A"]))


def test_blocks_are_not_dropped_from_an_export_in_silence(cli):
    assert "--split goes with" in cli.error("matrix", "[0 1; 1 0]", "--split", 1, "-f", "latex")


def test_a_lookup_leaves_out_what_is_only_computed_on_request(cli):
    asked = {name for name, each in INVARIANTS.items() if each.on_request}
    assert asked == INVARIANTS.keys() - cli.json("lookup", "P5").keys()
    assert not any(name in cli("lookup", "P5").out for name in asked)
