"""nauty as a source, and checks past the catalog."""

import json
import random

import networkx as nx
import numpy as np
import pytest

from graphdb.sources import planning
from graphdb.sources.bounds import Bounds
from graphdb.sources.generated import Family
from tests.helpers import STARTER, sql, to_nx

WAGNER = "lambda_max + matching_number >= sqrt(n - 1) + 1"


@pytest.mark.slow
def test_any_bounds_give_just_the_graphs_within_them():
    chance, sizes = random.Random(0), []
    for _ in range(300):
        n = chance.randint(1, 8)
        pairs = n * (n - 1) // 2
        kinds = (chance.random() < 0.2 for _ in range(3))
        loosest, drawn = (0, n - 1, 0, pairs), [chance.randint(0, top) for top in (n // 2 + 1, n - 1, pairs, pairs)]
        bounds = Bounds(*kinds, *map(chance.choice, zip(loosest, drawn)))
        [(right,)] = sql(
            STARTER,
            """SELECT count(*) FROM graphs WHERE vertices = ? AND (girth IS NULL) >= ? AND is_bipartite >= ?
               AND (triangles = 0) >= ? AND min_degree >= ? AND max_degree <= ? AND edges BETWEEN ? AND ?""",
            n,
            *bounds,
        )
        bounded = Family(n).within(bounds)
        sizes.append(sum(len(batch) for part in bounded.parts(chance.randint(1, 5)) for batch in part.batches()))
        assert sizes[-1] == right, bounds
        assert bounded.known_total in (None, right)
    assert 50 < sizes.count(0) < 200


@pytest.mark.parametrize("bounds", [{}, {"bipartite": True}, {"trees": True}])
def test_the_least_total_is_near_the_published_one_and_below_it(bounds, monkeypatch):
    family = Family(12, **bounds)
    published = family.known_total
    monkeypatch.setattr(Family, "known_total", None)
    assert published / 10 < family.least_total < published
    assert Family(62 if "trees" in bounds else 32, **bounds).least_total > 1e20


@pytest.mark.slow
def test_a_check_past_the_catalog_equals_one_within_it(cli, up_to_6, monkeypatch):
    monkeypatch.setattr(planning, "part_count", lambda *_: 3)
    command = ["check", "1/leaves < lambda_max - 2", "planar", "--if", "max_degree < 6"]
    command += ["-n", "5..8", "-j", 1, "-f", "json"]
    stored, past = (json.loads(cli.attempt(*command, "--db", path).out) for path in (STARTER, up_to_6))
    assert past["orders"] == stored["orders"]
    assert all(order["counterexamples"] and order["undefined"] for order in stored["orders"])
    assert past["smallest"] == stored["smallest"]
    assert past["worst"]["left"] == pytest.approx(stored["worst"]["left"])


@pytest.mark.slow
def test_wagners_conjecture_first_fails_at_18_vertices(cli):
    outcome = cli.attempt("check", WAGNER, "trees", "--vertices", "3..19", "--format", "json")
    verdict = json.loads(outcome.out)
    assert (outcome.status, verdict["checked"]) == (3, 522_957)
    assert {o["vertices"]: o["counterexamples"] for o in verdict["orders"] if o["counterexamples"]} == {18: 1, 19: 2}
    tree = to_nx(verdict["smallest"]["graph6"])
    assert nx.is_tree(tree)
    left = np.linalg.eigvalsh(nx.to_numpy_array(tree))[-1] + len(nx.max_weight_matching(tree))
    assert verdict["smallest"]["left"] == pytest.approx(left)
    assert left < 17**0.5 + 1
